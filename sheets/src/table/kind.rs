//! What a heading says about its column, in English and a few other languages.
//!
//! A word that is also a common name for a station (finish, ship, label, colour) is in none of these lists.

use mombo_notation::Unit;
use mombo_notation::cell::Cell;
use mombo_notation::words::{TIME, Vocabulary, is_number, words};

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
pub(super) const MACHINE: Vocabulary = Vocabulary(
    "machine machines station stations workstation workcenter workcentre resource equipment m mc \
     maschine maschinen anlage arbeitsplatz poste maquina macchina 机器 设备 機械 станок",
);
pub(super) const STEP: Vocabulary = Vocabulary(
    "step steps stage stages operation operations op process sequence seq position pos schritt arbeitsgang etape \
     etapa 工序 工程",
);
/// May stand beside a word for time.
pub(super) const KIND_OF_TIME: Vocabulary =
    Vocabulary("processing proc process cycle run operation actual measured elapsed observed value");
const SUBLOTS: Vocabulary = Vocabulary("sublots sublot lots batches teillose lose sublotes lotes lotti 子批 子批数");
const COUNT: Vocabulary = Vocabulary("number no nr num n count # anzahl nombre numero transfer");
const QUANTITY: Vocabulary = Vocabulary(
    "quantity qty amount count units pieces pcs trays racks pallets crates cartons bins totes boxes \
     cases loads demand volume menge anzahl stuck stuckzahl quantite cantidad quantita quantidade 数量",
);
pub(super) const TOTAL: Vocabulary = Vocabulary(
    "total totals subtotal sum sums Σ σ ∑ overall summe gesamt gesamtzeit gesamtdauer insgesamt \
     zwischensumme somme suma soma totale totaal summa 合计 总计 合計 합계 итого всего",
);
const STATISTIC: Vocabulary = Vocabulary(
    "average avg mean median minimum maximum min max capacity utilisation utilization mittelwert \
     durchschnitt moyenne promedio 平均",
);
/// Makes a column no machine if the heading ends with it: `Ship date`, but not `Date stamp`.
const DECISIVE: Vocabulary = Vocabulary(
    "due deadline dd edd eta date dates day week month year shift timestamp customer client priority \
     prio rank notes note comment comments remark remarks description status type family group \
     category class price cost costs margin profit penalty rate operator owner planner version \
     revision scenario late overdue phone makespan tardiness lateness kunde frist prioritat bemerkung \
     notiz preis echeance cliente fecha prazo scadenza 交期 日期 客户 备注 納期 срок",
);
/// Makes a column no machine if no other word names a station: `Batch size`, but not `Cut to size`.
const ATTRIBUTE: Vocabulary = Vocabulary(
    "weight size length width height temperature temp speed yield stock value unit release released ready arrival \
     promised required requested needed wanted gewicht kw poids peso",
);
/// Could be a station or not.
const DOUBTFUL: Vocabulary = Vocabulary(
    "setup changeover start started end ended finished completion delivery lead slack target wait buffer sd std \
     stdev deviation variance sigma spread cv rustzeit",
);
const FILLER: Vocabulary = Vocabulary("of the by in on at for all grand de du der");

/// What a heading says.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Kind {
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
    pub(super) fn of(label: &str) -> Self {
        let words = words(label);
        // `Ship by`
        let is_deadline =
            words.len() > 1 && words.last().is_some_and(|last| matches!(last.as_str(), "by" | "until" | "bis"));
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
            ["unit" | "uom" | "einheit" | "unite" | "unidad" | "单位"] | ["time", "unit"] => Self::Unit,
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
                || numbers.is_empty()
                    && (DECISIVE.has(last) || IDENTIFIER.has(last) || is_compound_attribute(last))
                || all(&[DECISIVE, ATTRIBUTE, IDENTIFIER, STATISTIC, TIME, QUANTITY, JOB, NAME, SUBLOTS])
                    && !all(&[NAME, TIME]) =>
            {
                Self::NoMachine
            }
            _ if [DECISIVE, ATTRIBUTE, DOUBTFUL, TOTAL, QUANTITY, SUBLOTS].into_iter().any(any) => Self::Doubtful,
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
    pub(super) fn corner_begins_with_machines(label: &str) -> bool {
        words(label).first().is_some_and(|word| MACHINE.has(word) || STEP.has(word))
    }

    pub(super) fn names_jobs(self) -> bool {
        self <= Self::Corner
    }
}

/// German joins its words: `Liefertermin`, `Auftragsnummer`.
fn is_compound_attribute(word: &str) -> bool {
    ["datum", "termin", "nummer", "snr", "summe", "menge", "date"].into_iter().any(|ending| word.ends_with(ending))
        && !matches!(word, "validate" | "update" | "consolidate")
}

/// `JOBID`, `orderno`
fn is_glued_identifier(word: &str) -> bool {
    let stem = ["id", "no", "nr", "number"].into_iter().find_map(|ending| word.strip_suffix(ending));
    stem.is_some_and(|stem| stem.len() > 1 && (JOB.has(stem) || NAME.has(stem) || DECISIVE.has(stem)))
}

/// Whether a row's label says that it sums others up: `Total`, `Grand total (min)`, `Average`. A job may well be called Max.
pub(super) fn is_total(cell: Cell<'_>) -> bool {
    let words = words(cell.text().unwrap_or_default());
    let sums_up = |word: &String| TOTAL.has(word) || STATISTIC.has(word) && !matches!(word.as_str(), "min" | "max");
    let may_follow = |word: &String| TIME.has(word) || Unit::named(word).is_some() || AROUND_TOTAL.has(word);
    words.iter().any(sums_up) && words.iter().all(|word| sums_up(word) || may_follow(word))
}

const AROUND_TOTAL: Vocabulary =
    Vocabulary("grand sub per of all in the for machine station column jobs load work processing general");
