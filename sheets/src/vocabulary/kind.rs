//! What a heading says about its column, in English and a few other languages.
//!
//! A word that is also a common name for a station (finish, ship, label, colour) is in none of these lists.

use mombo_notation::cell::Cell;
use mombo_notation::words::{TIME, Vocabulary, is_number, words};
use mombo_notation::{Dimension, QuantityUnit, Unit};

use crate::Part;
use crate::table::Heading;

const JOB: Vocabulary = Vocabulary(
    "job jobs j task tasks auftrag auftrage tache trabajo tarea lavoro tarefa 工件 作业 任务 订单 ジョブ работа \
     заказ",
);
const NAME: Vocabulary = Vocabulary(
    "name names product products item items order orders part article sku recipe model batch lot wo \
     po work production produkt artikel bezeichnung charge produit commande nom producto pedido orden \
     nombre prodotto ordine nome produto 产品 名称 品名 製品 изделие",
);
const IDENTIFIER: Vocabulary = Vocabulary(
    "id ids no nr num number code ref reference index idx key row serial unnamed # nummer numero \
     codigo 编号 序号",
);
pub(crate) const MACHINE: Vocabulary = Vocabulary(
    "machine machines station stations workstation workcenter workcentre resource equipment m mc \
     maschine maschinen anlage arbeitsplatz poste maquina macchina 机器 设备 機械 станок",
);
pub(crate) const STEP: Vocabulary = Vocabulary(
    "step steps stage stages operation operations op process sequence seq position pos schritt arbeitsgang etape \
     etapa 工序 工程",
);
/// May stand beside a word for time.
pub(crate) const KIND_OF_TIME: Vocabulary =
    Vocabulary("processing proc process cycle run operation actual measured elapsed observed value");
const SUBLOTS: Vocabulary = Vocabulary("sublots sublot lots batches teillose lose sublotes lotes lotti 子批 子批数");
const COUNT: Vocabulary = Vocabulary("number no nr num n count # anzahl nombre numero transfer");
const QUANTITY: Vocabulary = Vocabulary(
    "quantity qty amount count units pieces pcs trays racks pallets crates cartons bins totes boxes \
     cases loads demand volume menge anzahl stuck stuckzahl quantite cantidad quantita quantidade 数量",
);
pub(crate) const TOTAL: Vocabulary = Vocabulary(
    "total totals subtotal sum sums Σ σ ∑ overall summe gesamt gesamtzeit gesamtdauer insgesamt \
     zwischensumme somme suma soma totale totaal summa 合计 总计 合計 합계 итого всего",
);
const STATISTIC: Vocabulary = Vocabulary(
    "average avg mean median minimum maximum min max capacity utilisation utilization mittelwert \
     durchschnitt moyenne promedio 平均",
);
/// Makes a column a note if the heading ends with it: `Unit price`, but not `Customer inspection`.
const NOTE: Vocabulary = Vocabulary(
    "customer client notes note comment comments remark remarks description reason cause price cost costs margin \
     profit revenue discount penalty currency operator operators people workers owner planner author version revision \
     scenario phone address city country makespan tardiness lateness kunde bemerkung notiz kommentar grund preis \
     cliente 客户 备注",
);
/// The same, of a column that is no machine on other grounds.
const REMARK: Vocabulary = Vocabulary(
    "name title text info colour color material used samples energy consumption category contact person technician \
     responsible by created modified updated printed exported holiday event action fault problem value company plant \
     site department location bezeichnung beschreibung",
);
/// Keeps a heading from being a note on a sheet of rules, whatever it ends with: `Week no`.
const RULE: Vocabulary = Vocabulary("week day line stage step crew machine status priority qty quantity");
/// Makes a column no machine if the heading ends with it: `Ship date`, but not `Date stamp`.
const DECISIVE: Vocabulary = Vocabulary(
    "due deadline dd edd eta date dates day week month year shift timestamp priority prio rank status type family \
     group category class rate late overdue frist prioritat echeance fecha prazo scadenza 交期 日期 納期 срок",
);
/// What a product measures.
const PHYSICAL: Vocabulary =
    Vocabulary("weight mass length width height depth thickness diameter area temperature temp gewicht poids peso");
/// Makes a column no machine if no other word names a station: `Batch size`, but not `Cut to size`.
const ATTRIBUTE: Vocabulary = Vocabulary(
    "size speed yield stock value unit release released ready arrival promised required requested needed wanted kw",
);
/// Could be a station or not.
const DOUBTFUL: Vocabulary = Vocabulary(
    "setup changeover start started end ended finished completion delivery lead slack target wait waiting queue delay \
     idle buffer sd std stdev deviation variance sigma spread cv rustzeit max maximum minimum limit tolerance hold \
     shelf life age expiry purge flush cleanup cleanout cip teardown downtime viscosity density ph humidity moisture \
     pressure hardness concentration gauge grade score factor ratio percent scrap waste efficiency oee remaining done \
     crew cavities energy consumption",
);
const FILLER: Vocabulary = Vocabulary("of the by in on at for all grand de du der");

/// What a heading says.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Kind {
    /// `Job`, `Job no`. This and the next two can name the jobs, and are preferred in this order.
    Job,
    /// `Product`, `Order no`
    Name,
    /// `ID`, `#`
    Identifier,
    /// `Job \ Machine`
    Corner,
    Sublots,
    Quantity,
    /// `Machine`: its cells name machines.
    Machine,
    /// `Operation`: its cells name machines, or number them.
    Step,
    /// `Duration`
    Time,
    /// `Unit`: its cells say what the times are in.
    Unit,
    /// `M2`, `Machine 2`, `2`
    NumberedMachine,
    /// `J2`, `Job 2`
    NumberedJob,
    /// A due date, a customer, a total.
    NoMachine,
    /// `Setup`, `Weight check`
    Doubtful,
    Unknown,
}

impl Kind {
    /// `label` is the heading without its unit.
    pub(crate) fn of(label: &str) -> Self {
        let words = words(label);
        // `Ship by`
        let is_deadline =
            words.len() > 1 && words.last().is_some_and(|last| matches!(last.as_str(), "by" | "until" | "bis"));
        // `Boards per panel`
        let is_ratio = words.windows(2).any(|pair| pair[1] == "per" && pair[0].ends_with('s') && !TIME.has(&pair[0]));
        // What follows "per" only says what is timed, as in `Mix per batch`.
        let words = words.iter().map(String::as_str).take_while(|&word| word != "per");
        let (numbers, words): (Vec<&str>, Vec<&str>) =
            words.filter(|word| !FILLER.has(word)).partition(|word| is_number(word));
        let all = |lists: &[Vocabulary]| words.iter().all(|word| lists.iter().any(|list| list.has(word)));
        let any = |list: Vocabulary| words.iter().any(|word| list.has(word));
        let (first, last) = (words.first().copied().unwrap_or_default(), words.last().copied().unwrap_or_default());

        if !numbers.is_empty() {
            if all(&[MACHINE, STEP, TIME, KIND_OF_TIME, IDENTIFIER])
                && first != "unnamed"
                && !matches!(first, "id" | "ref" | "code")
            {
                return Self::NumberedMachine;
            } else if all(&[JOB]) {
                return Self::NumberedJob;
            }
        }
        match words[..] {
            _ if is_deadline => Self::NoMachine,
            // The paper's letter for sublots, or a machine like any other letter.
            ["w" | "line" | "plant" | "site"] if numbers.is_empty() => Self::Doubtful,
            [] | ["j" | "m" | "p"] => Self::Unknown,
            [word] if is_glued_identifier(word) => Self::Name,
            [word] if numbers.is_empty() && !SUBLOTS.has(word) && counts_things(word) => Self::Quantity,
            ["unit" | "uom" | "einheit" | "unite" | "unidad" | "单位"] | ["time", "unit"] => Self::Unit,
            ["unit" | "piece", "time"] | ["stuckzeit"] => Self::Time,
            ["sub" | "sous", "lots" | "lot"] | ["batch" | "lot", "count"] => Self::Sublots,
            ["work", "center" | "centre" | "station", ref rest @ ..]
                if rest.iter().all(|&word| IDENTIFIER.has(word) || word == "name") =>
            {
                Self::Machine
            }
            [
                "sequence" | "seq" | "step" | "stage" | "operation" | "op" | "route" | "routing",
                "order" | "sequence" | "seq" | "step",
            ] => Self::Step,
            _ if any(SUBLOTS) && all(&[SUBLOTS, COUNT, TOTAL]) => Self::Sublots,
            _ if any(JOB) && any(MACHINE) && all(&[JOB, MACHINE]) => Self::Corner,
            _ if label.contains(['/', '\\'])
                && (any(JOB) || any(NAME))
                && (any(MACHINE) || any(STEP))
                && all(&[JOB, NAME, MACHINE, STEP]) =>
            {
                Self::Corner
            }
            _ if any(JOB) && all(&[JOB, NAME, IDENTIFIER]) => Self::Job,
            _ if any(NAME) && all(&[NAME, IDENTIFIER]) => Self::Name,
            _ if all(&[IDENTIFIER]) => Self::Identifier,
            _ if any(MACHINE) && all(&[MACHINE, IDENTIFIER, Vocabulary("name")]) => Self::Machine,
            _ if any(STEP) && all(&[STEP, IDENTIFIER, Vocabulary("name")]) => Self::Step,
            _ if any(TIME) && all(&[TIME, KIND_OF_TIME]) => Self::Time,
            _ if any(QUANTITY) && all(&[QUANTITY, NAME, JOB, COUNT]) => Self::Quantity,
            _ if first == "due"
                || TOTAL.has(first)
                || TOTAL.has(last)
                || is_ratio
                || numbers.is_empty()
                    && (DECISIVE.has(last)
                        || NOTE.has(last)
                        || IDENTIFIER.has(last)
                        || is_compound_attribute(last))
                || all(&[
                    DECISIVE, NOTE, PHYSICAL, ATTRIBUTE, IDENTIFIER, STATISTIC, TIME, QUANTITY, JOB, NAME, SUBLOTS,
                ]) && !all(&[NAME, TIME]) =>
            {
                Self::NoMachine
            }
            _ if [DECISIVE, NOTE, PHYSICAL, ATTRIBUTE, DOUBTFUL, TOTAL, QUANTITY, SUBLOTS].into_iter().any(any) => {
                Self::Doubtful
            }
            _ if first == "id"
                || is_glued_identifier(first)
                || first.starts_with('s') && strsim::osa_distance(first, "sublots") <= 2 =>
            {
                Self::Doubtful
            }
            _ => Self::Unknown,
        }
    }

    /// `Machine \ Job`
    pub(crate) fn corner_begins_with_machines(label: &str) -> bool {
        words(label).first().is_some_and(|word| MACHINE.has(word) || STEP.has(word))
    }

    pub(crate) fn names_jobs(self) -> bool {
        self <= Self::Corner
    }
}

/// `Panels`, `Racks`
fn counts_things(word: &str) -> bool {
    let unit = QuantityUnit::named(word).filter(|_| word.ends_with('s'));
    unit.is_some_and(|unit| unit.is_container() || unit.dimension() == Dimension::Things)
}

/// Whether a heading that has no role on such a sheet is plainly that of a note.
pub(crate) fn is_note(part: Part, heading: &Heading) -> bool {
    let words: Vec<&str> = heading.phrase.split(' ').filter(|word| !is_number(word)).collect();
    let (Some(&first), Some(&last)) = (words.first(), words.last()) else { return false };
    let is_record = matches!(part, Part::Orders | Part::Products | Part::Log | Part::Breakdowns);
    let is_label = NOTE.has(last) || IDENTIFIER.has(last) || REMARK.has(last) && (is_record || last != "value");
    match (part, heading.phrase.as_str()) {
        (Part::Orders, "priority" | "prio" | "rank" | "order date" | "created on" | "creation date" | "entry date") => {
            true
        }
        (Part::Shifts | Part::Overtime, "shift") => true,
        (Part::Stops | Part::Line, "type") => true,
        (Part::Products, _) if last == "type" => true,
        (Part::Log | Part::Breakdowns, "shift" | "type" | "family") => true,
        (Part::Orders, _) if matches!(last, "by" | "value") => NOTE.has(first) || REMARK.has(first) || last == "value",
        _ if is_record && (heading.kind.names_jobs() || heading.kind == Kind::Step) => true,
        _ if is_record && (TOTAL.has(first) || TOTAL.has(last)) => !words.iter().any(|word| QUANTITY.has(word)),
        _ => is_label && (NOTE.has(last) || part.has_times() || !words.iter().any(|word| RULE.has(word))),
    }
}

/// `Width`, `Net weight (kg)`
pub(crate) fn is_physical(heading: &Heading) -> bool {
    let is_of_no_use =
        heading.measure == Some(mombo_notation::cell::Measure::Other) && heading.title.contains(['(', '[']);
    is_of_no_use || heading.phrase.rsplit(' ').next().is_some_and(|last| PHYSICAL.has(last))
}

/// German joins its words: `Liefertermin`, `Auftragsnummer`.
fn is_compound_attribute(word: &str) -> bool {
    ["datum", "termin", "nummer", "snr", "summe", "menge", "date"].into_iter().any(|ending| word.ends_with(ending))
        && !matches!(word, "validate" | "update" | "consolidate")
}

/// `JOBID`, `orderno`
fn is_glued_identifier(word: &str) -> bool {
    let stem = ["id", "no", "nr", "number"].into_iter().find_map(|ending| word.strip_suffix(ending));
    stem.is_some_and(|stem| stem.len() > 1 && (JOB.has(stem) || NAME.has(stem) || DECISIVE.has(stem) || NOTE.has(stem)))
}

/// Whether a row's label says that it sums others up: `Total`, `Grand total (min)`, `Average`. A job may well be called Max.
pub(crate) fn is_total(cell: Cell<'_>) -> bool {
    let words = words(cell.text().unwrap_or_default());
    let sums_up = |word: &String| TOTAL.has(word) || STATISTIC.has(word) && !matches!(word.as_str(), "min" | "max");
    let may_follow = |word: &String| TIME.has(word) || Unit::named(word).is_some() || AROUND_TOTAL.has(word);
    words.iter().any(sums_up) && words.iter().all(|word| sums_up(word) || may_follow(word))
}

const AROUND_TOTAL: Vocabulary =
    Vocabulary("grand sub per of all in the for machine station column jobs load work processing general");
