//! The columns of a table with a row for each time.

use std::collections::HashSet;

use mombo_model::message::{Result, some_of};
use mombo_model::{Error, limits, option};
use mombo_notation::cell;
use mombo_notation::words::{TIME, Vocabulary, is_number, words};

use super::choices::Choices;
use super::field::{Field, setup_stem};
use super::frame::Frame;
use super::heading::Heading;
use super::kind::{KIND_OF_TIME, Kind};
use super::parts::{self, Source};
use super::span::Span;

/// May stand beside a word for time, and leave it the time of the work itself.
const OF_THE_WORK: Vocabulary = Vocabulary(
    "std standard average avg mean planned plan target norm nominal estimated est expected machine work op total net",
);
const GLUED_TIME: Vocabulary = Vocabulary("runtime cycletime proctime processingtime ct laufzeit taktzeit vorgabezeit");
/// With a number, heads one of several measurements.
const OBSERVATION: Vocabulary = Vocabulary("obs observation sample trial run cycle reading measurement messung time t");
/// Counts something, or times something else.
const NOT_THE_WORK: Vocabulary = Vocabulary(
    "operator operators worker workers people persons crew staff samples sample panel board piece counter cycle cycles \
     scrap defects rejects good waiting wait queue idle down downtime delay lead transport move travel energy start \
     begin stop end finish",
);

/// Where the times stand.
pub(super) enum Timing {
    Cells(Source),
    Span(Span),
    /// A column for each measurement.
    Observations(Vec<u32>),
}

impl Timing {
    pub(super) fn columns(&self) -> Vec<u32> {
        match self {
            Self::Cells(Source { columns, .. }) | Self::Observations(columns) => columns.clone(),
            Self::Span(span) => vec![span.end, span.start],
        }
    }
}

/// What a table is expected to be.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Expected {
    Any,
    Orders,
    Log,
}

pub(super) struct Columns {
    pub(super) job: u32,
    /// In a log, beside the job.
    pub(super) product: Option<u32>,
    pub(super) machine: u32,
    pub(super) timing: Timing,
    pub(super) sublots: Option<u32>,
    pub(super) step: Option<u32>,
    pub(super) unit: Option<u32>,
}

impl Columns {
    /// `None` if the table is not a long one.
    pub(super) fn find(frame: &Frame<'_>, choices: &Choices, expected: Expected) -> Result<Option<Self>> {
        let of = |kind| frame.columns_of(kind).filter(|&column| !choices.settles(column));
        let is_text =
            |&column: &u32| frame.body.first().and_then(|row| row.get(column)).is_some_and(|cell| !cell::is_time(cell));
        let is_product = |column: &u32| Field::Product.rank(&frame.headings[column]).is_some();
        let orders = of(Kind::Name).filter(|column| expected != Expected::Any && !is_product(column));
        let job = choices
            .job
            .or_else(|| of(Kind::Job).chain(orders).chain(of(Kind::Name)).chain(of(Kind::Identifier)).next());
        let machine =
            of(Kind::Machine).next().or_else(|| of(Kind::Step).find(is_text)).or_else(|| of(Kind::Step).next());
        let is_surely_long = of(Kind::Machine).next().is_some() && of(Kind::Time).next().is_some();
        let job = job.or_else(|| of(Kind::Unknown).find(is_text).filter(|_| is_surely_long));
        let (Some(job), Some(machine)) = (job, machine) else {
            let help = format!("head the column that names the jobs `job`, or name it with {}", option("job-column"));
            let error = Error::new("there are columns for machine and time, but none for the job", help);
            return if is_surely_long { Err(error) } else { Ok(None) };
        };
        let (sublots, unit) = (choices.sublots.or_else(|| of(Kind::Sublots).next()), of(Kind::Unit).next());
        let step = of(Kind::Step).find(|step| *step != machine && !is_text(step));
        let taken = [Some(job), Some(machine), sublots, unit, step];
        let free: Vec<u32> = frame
            .headings
            .keys()
            .copied()
            .filter(|&column| !choices.settles(column) && !taken.contains(&Some(column)))
            .collect();
        let product = free.iter().copied().find(is_product).filter(|_| expected == Expected::Log);

        // A job that comes once for each machine tells a long table from a wide one with a stray column.
        let names: Vec<_> =
            frame.body.iter().take(2 * limits::JOBS).filter_map(|row| Some(row.get(job)?.shown())).collect();
        let is_long = expected == Expected::Log || names.iter().collect::<HashSet<_>>().len() < names.len();
        let timing = timing(frame, &free, is_long)?;
        Ok(timing.map(|timing| Self { job, product, machine, timing, sublots, step, unit }))
    }
}

/// The columns with the best evidence of holding the times. Without `is_long`, the table may yet be a wide one.
fn timing(frame: &Frame<'_>, free: &[u32], is_long: bool) -> Result<Option<Timing>> {
    let holds_times = |column: &u32| frame.body.iter().take(20).filter_map(|row| row.get(*column)).any(cell::is_time);
    let headed = |fits: &dyn Fn(&Heading) -> bool| -> Vec<u32> {
        free.iter().copied().filter(|column| fits(&frame.headings[column])).collect()
    };
    let filled =
        |fits: &dyn Fn(&Heading) -> bool| -> Vec<u32> { headed(fits).into_iter().filter(holds_times).collect() };
    let only = |sources: Vec<Source>| match &sources[..] {
        [one, other, ..] => {
            let [one_name, other_name] = [one, other].map(|source| frame.column_name(source.columns[0]));
            let help = format!("leave one out with {}, or in a log rename it", option("ignore"));
            Err(Error::new(format!("{one_name} and {other_name} could both hold the times"), help)
                .at(frame.top_of(other.columns[0])))
        }
        _ => Ok(sources.into_iter().next().map(Timing::Cells)),
    };
    let single =
        |columns: Vec<u32>| only(columns.into_iter().map(|column| Source::single(String::new(), column)).collect());

    let mut groups = parts::groups(frame);
    groups.retain(|group| group.columns.iter().all(|column| free.contains(column)));
    if !groups.is_empty() {
        return only(groups);
    }
    let unknown = filled(&|heading| matches!(heading.kind, Kind::Unknown | Kind::NumberedMachine));
    let mut named = headed(&|heading| heading.kind == Kind::Time);
    if !is_long && (unknown.len() > 1 || named.is_empty()) {
        return Ok(None);
    }
    let (span, standard) = (Span::find(frame, free)?, filled(&is_time_of_work));
    if named.len() > 1 || span.is_some() || !standard.is_empty() {
        // A log's `time` may be when it happened, and its `duration` how long it took.
        let is_duration = |column: &u32| frame.headings[column].label.to_lowercase().starts_with("dur");
        named.retain(holds_times);
        if named.iter().any(is_duration) {
            named.retain(is_duration);
        }
    }
    let observations = filled(&is_observation);
    let may_be_work = |heading: &Heading| {
        heading.kind == Kind::Unknown
            && setup_stem(&heading.label).is_none()
            && !words(&heading.label).iter().any(|word| NOT_THE_WORK.has(word))
    };
    let with_unit = filled(&|heading| may_be_work(heading) && heading.unit().is_some());
    match span {
        _ if !named.is_empty() => single(named),
        Some(span) => Ok(Some(Timing::Span(span))),
        _ if observations.len() > 1 => Ok(Some(Timing::Observations(observations))),
        _ if !standard.is_empty() => single(standard),
        _ if !with_unit.is_empty() => single(with_unit),
        // A heading in another language: the one column of numbers that the table has left.
        _ => {
            match filled(&|heading| !matches!(heading.kind, Kind::NoMachine | Kind::Quantity) || mentions_time(heading))
                [..]
            {
                [column] if may_be_work(&frame.headings[&column]) => single(vec![column]),
                [] => Ok(None),
                ref columns => {
                    let cause = format!(
                        "no heading says where the times are: {}",
                        some_of(columns.iter().map(|&column| frame.column_name(column)), 6)
                    );
                    let help = "head the column of times `duration`, or give the columns `start` and `end`";
                    Err(Error::new(cause, help).at(frame.top_of(columns[0])))
                }
            }
        }
    }
}

fn mentions_time(heading: &Heading) -> bool {
    words(&heading.label).iter().any(|word| TIME.has(word))
}

/// `Std time`, `Average time`, `PlannedRunTime`.
fn is_time_of_work(heading: &Heading) -> bool {
    let words: Vec<String> = words(&heading.label).into_iter().take_while(|word| word != "per").collect();
    let is_time = |word: &String| TIME.has(word) || GLUED_TIME.has(word);
    (words.iter().any(is_time) || heading.unit().is_some())
        && words.iter().all(|word| is_time(word) || KIND_OF_TIME.has(word) || OF_THE_WORK.has(word))
}

fn is_observation(heading: &Heading) -> bool {
    matches!(&words(&heading.label)[..], [word, number] if OBSERVATION.has(word) && is_number(number))
}
