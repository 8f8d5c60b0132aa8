//! The columns of a table with a row for each time.

use std::collections::HashSet;

use mombo_model::message::Result;
use mombo_model::{Error, limits, option};
use mombo_notation::cell::{self, Cell, Measure, Scale};
use mombo_notation::names::Names;
use mombo_notation::words::{TIME, Vocabulary, is_number};

use super::frame::Frame;
use super::heading::Heading;
use super::jobs::Context;
use super::parts::{self, Source};
use super::span::Span;
use super::steps;
use crate::vocabulary::{self, KIND_OF_TIME, Kind, setup_stem};
use crate::{Ground, Part, Role};

/// May stand beside a word for time, and leave it the time of the work itself.
const OF_THE_WORK: Vocabulary = Vocabulary(
    "std standard average avg mean planned plan target norm nominal estimated est expected machine work op total net \
     unit",
);
const GLUED_TIME: Vocabulary = Vocabulary("runtime cycletime proctime processingtime ct laufzeit taktzeit vorgabezeit");
const RATE: Vocabulary = Vocabulary("rate speed output throughput capacity production leistung");
/// With a number, heads one of several measurements.
const OBSERVATION: Vocabulary = Vocabulary("obs observation sample trial run cycle reading measurement messung time t");
/// Among measurements, numbers the rows or times something else.
const NOT_THE_WORK: Vocabulary = Vocabulary(
    "panel board piece sublot rack tray counter scrap defects rejects waiting wait queue idle down downtime delay lead \
     transport move travel start begin stop end finish",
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
    /// As their roles say.
    pub(super) fn of(frame: &Frame<'_>) -> Result<Self> {
        let product = frame.column(Role::Product);
        let job = frame.column(Role::Job).or(product).map_or_else(|| frame.required(frame.part.naming_role()), Ok)?;
        let machine = frame.required(Role::MachineName)?;
        let mut sources = parts::sources(frame, Role::Time)?;
        let timing = match (sources.len(), frame.column(Role::From).zip(frame.column(Role::To))) {
            (0, Some((start, end))) => Timing::Span(Span { start, end, date: frame.column(Role::Date) }),
            (0, None) => Timing::Observations(vec![frame.required(Role::Time)?]),
            (1, _) => Timing::Cells(sources.remove(0)),
            _ => Timing::Observations(frame.columns(Role::Time).collect()),
        };
        let product = product.filter(|&column| frame.part == Part::Log && column != job);
        let [sublots, step, unit] = [Role::Sublots, Role::Step, Role::Unit].map(|role| frame.filled(role));
        Ok(Self { job, product, machine, timing, sublots, step, unit })
    }
}

/// Gives the roles of a table with a row for each time, if it is one.
pub(super) fn assign(frame: &mut Frame<'_>, context: Context<'_>) -> Result<bool> {
    let is_text = |&column: &u32| frame.cells(column).next().is_some_and(|cell| !cell::is_time(cell));
    let (of, naming) = (|kind| frame.free_of(kind), frame.part.naming_role());
    let known = Names::new(context.machines);
    let names_machines = |column: &u32| frame.cells(*column).take(20).all(|cell| known.find(&cell.shown()).is_some());
    let machine = frame.columns(Role::MachineName).chain(of(Kind::Machine)).chain(of(Kind::Step).filter(is_text));
    let machine = machine.chain(of(Kind::Step)).chain(of(Kind::Unknown).filter(is_text).filter(names_machines));
    // The sheet Line may list whole lines as its machines.
    let lines = frame.columns(Role::Line).filter(|column| frame.part == Part::Products && names_machines(column));
    let machine = machine.chain(lines.filter(|&column| frame.cells(column).next().is_some())).next();
    let Some(machine) = machine.filter(|_| frame.column(Role::Machine).is_none()) else { return Ok(false) };

    let is_stated = frame.column(Role::MachineName).is_some();
    let is_sure = is_stated || of(Kind::Machine).next().is_some() && of(Kind::Time).next().is_some();
    let job = frame.columns(naming).chain(of(Kind::Job)).chain(of(Kind::Name)).chain(frame.columns(Role::Product));
    let unknown =
        of(Kind::Unknown).filter(is_text).filter(|&it| it != machine && (is_sure || names_machines(&machine)));
    let Some(job) = job.chain(of(Kind::Identifier)).chain(unknown).next() else {
        let help = format!("head the column that names the jobs `job`, or name it with {}", option("job-column"));
        let error = Error::new("there are columns for machine and time, but none for the job", help);
        return if is_sure { Err(frame.sheet.locate(error)) } else { Ok(false) };
    };

    // A job that comes once for each machine tells a long table from a wide one with a stray column.
    let names: Vec<_> = frame.cells(job).take(2 * limits::JOBS).map(Cell::shown).collect();
    let is_long = is_stated || frame.part == Part::Log || names.iter().collect::<HashSet<_>>().len() < names.len();
    let (roles, keeps_role) = (frame.roles.clone(), frame.part == Part::Log && frame.role(job).is_some());
    for (column, role) in [(Some(job).filter(|_| !keeps_role), naming), (Some(machine), Role::MachineName)] {
        if let Some(column) = column.filter(|&column| !frame.is_answered(column)) {
            frame.assign(column, role, Ground::Heading);
        }
    }
    let is_headed = is_long && frame.kind(machine) == Some(Kind::Machine);
    if !assign_times(frame, is_long) && !is_stated && !is_headed && frame.part != Part::Log {
        frame.roles = roles;
        return Ok(false);
    }
    if frame.part != Part::Log {
        steps::assign(frame, job, context);
    }
    let is_measured = frame.part == Part::Log || frame.column(Role::To).is_some();
    let is_note = |heading: &Heading| {
        heading.kind == Kind::Step || is_measured && heading.phrase.split(' ').any(|word| NOT_THE_WORK.has(word))
    };
    let notes: Vec<u32> = frame.free().filter(|(_, heading)| is_note(heading)).map(|(column, _)| column).collect();
    notes.into_iter().for_each(|column| frame.assign(column, Role::Note, Ground::Heading));
    Ok(true)
}

/// Takes the columns with the best evidence of holding the times. Without `is_long`, the table may yet be a wide one.
fn assign_times(frame: &mut Frame<'_>, is_long: bool) -> bool {
    parts::assign(frame, Role::Time, |_| true);
    if [Role::Time, Role::Low, Role::To].iter().any(|&role| frame.column(role).is_some()) {
        return true;
    }
    let holds_times = |column: u32| frame.cells(column).take(20).any(cell::is_time);
    let filled = |fits: &dyn Fn(&Heading) -> bool| -> Vec<u32> {
        frame.free().filter(|&(column, heading)| fits(heading) && holds_times(column)).map(|it| it.0).collect()
    };
    let may_be_work = |heading: &Heading| {
        heading.kind == Kind::Unknown
            && setup_stem(&heading.label).is_none()
            && !vocabulary::is_note(frame.part, heading)
            && !heading.phrase.split(' ').any(|word| NOT_THE_WORK.has(word))
    };
    let mut named: Vec<u32> = frame.free_of(Kind::Time).collect();
    let unknown = filled(&|heading| matches!(heading.kind, Kind::Unknown | Kind::NumberedMachine));
    let standard = filled(&|heading| heading.kind != Kind::Time && is_time_of_work(heading));
    if !is_long && (unknown.len() > 1 || named.is_empty() && standard.is_empty()) {
        return false;
    }
    let (span, observations) = (span(frame), filled(&is_observation));
    let with_unit = filled(&|heading| may_be_work(heading) && heading.unit().is_some());
    // A log's `time` may be when it happened, beside how long it took.
    let mut moments = Vec::new();
    if named.len() > 1 || span.is_some() || !standard.is_empty() || !with_unit.is_empty() {
        let is_duration = |column: &u32| frame.headings[column].phrase.starts_with("dur");
        let has_duration = named.iter().any(|column| is_duration(column) && holds_times(*column));
        let is_moment = |column: &mut u32| {
            !holds_times(*column) || !is_duration(column) && (has_duration || holds_times_of_day(frame, *column))
        };
        moments.extend(named.extract_if(.., is_moment));
    }
    let rivals = match span {
        _ if !named.is_empty() => named,
        Some(_) => Vec::new(),
        _ if observations.len() > 1 => observations.clone(),
        _ if !standard.is_empty() => standard,
        _ if !with_unit.is_empty() => with_unit,
        _ => filled(&may_be_work),
    };
    let others = filled(&|heading| !vocabulary::is_note(frame.part, heading) && heading.kind != Kind::Quantity);
    moments.into_iter().for_each(|column| frame.assign(column, Role::Note, Ground::Cells));
    let ask = |frame: &mut Frame<'_>, column| {
        frame.assume(column, "may or may not hold the times", &[Role::Time.into(), Role::Ignore.into()]);
    };
    match (&rivals[..], span) {
        ([], Some(span)) => span.into_iter().for_each(|(column, role)| frame.assign(column, role, Ground::Heading)),
        ([], None) if others.is_empty() => return false,
        ([], None) => ask(frame, others[0]),
        ([first, _, ..], _) if rivals != observations => ask(frame, *first),
        _ => rivals.iter().for_each(|&column| frame.assign(column, Role::Time, Ground::Heading)),
    }
    true
}

/// The columns of a start and an end, and of their date, under the headings that they have in a log of breakdowns.
fn span(frame: &Frame<'_>) -> Option<Vec<(u32, Role)>> {
    let find = |role, taken: Option<u32>| {
        let entry = vocabulary::entries(Part::Breakdowns).find(|entry| entry.0 == role)?;
        // Where nothing else gives the times, each row's actual start and end do.
        let is_free = |column| matches!(frame.role(column), None | Some(Role::ActualStart | Role::ActualEnd));
        let headings = frame.headings.iter().map(|(&column, heading)| (column, heading));
        let free = headings.filter(|&(column, _)| is_free(column) && Some(column) != taken);
        let ranked = free.filter_map(|(column, heading)| Some((vocabulary::rank(entry, heading)?, column)));
        ranked.min().map(|(_, column)| (column, role))
    };
    let (start, end) = (find(Role::From, None)?, find(Role::To, None)?);
    Some([start, end].into_iter().chain(find(Role::Date, Some(start.0))).collect())
}

/// Clocks without a unit, of which some show an hour or more.
fn holds_times_of_day(frame: &Frame<'_>, column: u32) -> bool {
    let is_late = |cell: Cell<'_>| match cell::amount(cell, Default::default()) {
        Ok(amount) => amount.scale == Scale::Clock && amount.value >= 3600.0 && cell.shown().contains(':'),
        Err(error) => error == cell::CellError::UnclearClock,
    };
    frame.headings[&column].measure.is_none() && frame.cells(column).take(20).any(is_late)
}

/// `Std time`, `Average time`, `PlannedRunTime`.
fn is_time_of_work(heading: &Heading) -> bool {
    let words = || heading.phrase.split(' ').take_while(|&word| word != "per");
    let is_time = |word: &str| TIME.has(word) || GLUED_TIME.has(word);
    let is_rate = |word: &str| matches!(heading.measure, Some(Measure::Rate(..))) && RATE.has(word);
    (words().any(is_time) || heading.measure.is_some_and(|measure| measure.is_work()))
        && words().all(|word| is_time(word) || is_rate(word) || KIND_OF_TIME.has(word) || OF_THE_WORK.has(word))
}

fn is_observation(heading: &Heading) -> bool {
    heading.phrase.split_once(' ').is_some_and(|(word, number)| OBSERVATION.has(word) && is_number(number))
}
