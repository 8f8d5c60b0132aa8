//! What the page's script draws from.

use mombo_model::{Calendar, Criterion, Job, Lists, printable};
use mombo_notation::Clock;
use mombo_notation::times::DAY;
use mombo_plan::{Finalist, JobOutlook, RuleComparison, Solution, Subject};
use mombo_present::{Places, Sentences, capitalised, carried_columns, change_marks, varies};
use serde::Serialize;

use super::bars::Bars;
use super::histogram::Bins;
use super::lanes::{Lane, List, lanes, lists};
use super::packed::Packed;
use super::sequences::{Sequence, tick};

/// The most stops that are drawn, over all machines that differ in them.
const STOPS: usize = 20_000;
/// So many jobs, the least safe ones, have a sentence on where their time goes.
const REASONS: usize = 2_000;
/// Of the input's own columns, so many are shown.
const CARRIED_COLUMNS: usize = 4;

/// Jobs and machines count from 0.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
struct ReportData<'a> {
    jobs: Vec<String>,
    /// What a job is called.
    noun: &'static str,
    sublots: Vec<u32>,
    /// Empty if no job has a due date.
    due: Vec<Option<f64>>,
    /// The input's own.
    columns: Vec<ColumnData>,
    /// By job: those that it waits for. Empty if none does.
    after: Vec<Vec<Job>>,
    /// By job: its family. Empty if there are none, and on a single line.
    families: Vec<String>,
    /// By job: a word for what the subject changes since an earlier plan. Empty without one.
    marks: Vec<&'static str>,
    /// By job: where its time goes in the subject, in a sentence; or nothing.
    reasons: Vec<String>,
    machines: Vec<String>,
    /// Whether each machine has a list of its own, and the shop is no single line.
    has_lists: bool,
    lists: Vec<List>,
    lanes: Vec<Lane>,
    /// By machine: the family that it is set for at the start.
    set_for: Vec<Option<String>>,
    capacities: Vec<u32>,
    /// Packed lists of stops.
    calendars: Vec<String>,
    /// By machine.
    calendar_of: Vec<Option<usize>>,
    /// The length of one step of a packed time.
    tick: f64,
    unit: Option<String>,
    /// 0 if the unit is unknown.
    unit_seconds: f64,
    start: Option<StartData>,
    deadline: Option<f64>,
    criteria: Vec<CriterionData>,
    sequences: Vec<SequenceData<'a>>,
    rules: Vec<RuleData>,
    /// The place of the sequence that the page opens on.
    subject: usize,
    /// The places of the sequence to run and of its sensible alternatives.
    sensible: Vec<usize>,
    /// The place of the current sequence.
    current: usize,
    /// What the histograms span.
    range: [f64; 2],
    /// The best of each criterion, and the seconds that it took.
    progress: Vec<[f64; 3]>,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
struct ColumnData {
    name: String,
    texts: Vec<String>,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
struct StartData {
    /// From 1970, on the shop's clock.
    seconds: f64,
    dated: bool,
    /// When the clock is changed, in seconds from the start, and how many seconds it has been put forward by then.
    changes: Vec<[f64; 2]>,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
struct CriterionData {
    name: String,
    is_time: bool,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
struct RuleData {
    tag: String,
    values: Vec<f64>,
}

/// Its lists that are text are packed, and run by position.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
struct SequenceData<'a> {
    /// What it is called in the page's address.
    id: String,
    label: String,
    /// A word for it on the chart, or empty.
    tag: &'static str,
    order: String,
    /// By machine: the length of its list, and its jobs. Then a job and a machine for each changeover of the crew.
    lists: Option<String>,
    /// By criterion.
    values: Vec<f64>,
    intervals: Vec<[f64; 2]>,
    p95: Option<f64>,
    histogram: Vec<u32>,
    /// A digit for each job: 0 for safe, 1 for at risk, and 2 for late.
    risks: Option<String>,
    outlook: Option<OutlookData>,
    timetable: Option<&'a Bars>,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
struct OutlookData {
    median: String,
    p95: Option<String>,
    chances: Option<Vec<String>>,
}

/// JSON that is safe inside a `<script>` element.
pub(super) fn json(solution: &Solution, sentences: Sentences, clock: &Clock, sequences: &[Sequence]) -> String {
    let (instance, rules, tick) = (&solution.instance, solution.instance.shop().rules(), tick(solution));
    let names = |names: &[String]| -> Vec<_> { names.iter().map(|name| printable(name)).collect() };
    let (places, has_lists) = (Places::new(instance), instance.shop().has_lists());
    let deadline = solution.deadline.map(|deadline| deadline.time);
    let samples: Vec<_> = sequences.iter().map(|sequence| solution.finalist(sequence.subject).makespans()).collect();
    let bins = Bins::over(&samples, deadline);
    let place_of = |subject| {
        let is_it = |sequence: &Sequence| solution.finalist(sequence.subject).order == solution.finalist(subject).order;
        sequences.iter().position(is_it).expect("the subject and the current sequence are always offered")
    };
    let criterion = |criterion: Criterion| CriterionData {
        name: capitalised(&sentences.name(criterion)),
        is_time: criterion.measure.is_time(),
    };
    let rule = |rule: &RuleComparison| RuleData { tag: capitalised(&rule.words()), values: values(&rule.finalist) };
    let steps = solution.search.iter().flat_map(|search| search.progress.steps());
    let columns = carried_columns(instance, true).take(CARRIED_COLUMNS);
    let (calendars, calendar_of) = calendars(solution, sequences);
    let alternatives = solution.alternatives().into_iter().map(Subject::Front);
    let sensible: Vec<_> = alternatives.chain([solution.to_run()]).collect();
    let data = ReportData {
        jobs: names(instance.job_names()),
        noun: sentences.terms.job,
        sublots: instance.shop().sublots().to_vec(),
        due: rules.due.clone(),
        columns: columns.map(|(name, texts)| ColumnData { name: printable(name), texts: names(texts) }).collect(),
        after: rules.after.clone(),
        families: rules.families.iter().filter(|_| has_lists).map(|&family| places.family(family)).collect(),
        machines: names(instance.machine_names()),
        marks: change_marks(solution),
        reasons: reasons(solution, sentences),
        has_lists,
        lists: lists(instance, sentences.terms.job),
        lanes: lanes(instance),
        set_for: (0..rules.stations.len()).map(|machine| places.family_after(machine, None)).collect(),
        capacities: rules.stations.iter().map(|station| station.capacity).collect(),
        calendars: calendars.iter().map(|stops| Packed::of_times(tick, stops.concat())).collect(),
        calendar_of,
        tick,
        unit: clock.symbol().map(String::from),
        unit_seconds: clock.unit_seconds().unwrap_or(0.0),
        start: start_data(clock, rules.due.iter().flatten().chain(&deadline).chain([&bins.to]).copied()),
        deadline,
        criteria: instance.goal().criteria().map(criterion).collect(),
        sequences: sequences.iter().map(|sequence| sequence_data(sequence, solution, sentences, &bins)).collect(),
        rules: solution.best_rule().iter().map(|&place| rule(&solution.rules[place])).collect(),
        subject: place_of(solution.subject),
        sensible: (0..sequences.len()).filter(|&place| sensible.contains(&sequences[place].subject)).collect(),
        current: place_of(Subject::Current),
        range: [bins.from, bins.to],
        progress: steps.map(|(seconds, best)| [best.first, best.second, seconds]).collect(),
    };
    serde_json::to_string(&data).expect("it holds no map").replace('<', "\\u003c")
}

fn reasons(solution: &Solution, sentences: Sentences) -> Vec<String> {
    let mut reasons = vec![String::new(); solution.jobs.len()];
    for outlook in solution.least_safe().into_iter().take(REASONS) {
        reasons[usize::from(outlook.job)] = sentences.why(outlook.job).unwrap_or_default();
    }
    reasons
}

/// The start, with the changes of the clock around all `times`.
fn start_data(clock: &Clock, times: impl Iterator<Item = f64>) -> Option<StartData> {
    const MOST_SECONDS: f64 = 100.0 * 365.0 * DAY;
    let (start, zone) = (clock.start()?, clock.zone());
    // A sequence that is not shown at first may take longer than those that are.
    let reach = (2.0 * times.fold(0.0, |far, time| time.abs().max(far)) * clock.unit_seconds()?).min(MOST_SECONDS);
    let (origin, first) = (start.instant(zone), start.after(-reach.ceil(), zone)?);
    let behind = start.seconds() - first.seconds() - reach.ceil();
    let changes = [[origin - reach.ceil(), 0.0]].into_iter().chain(zone.changes(origin - reach.ceil(), origin + reach));
    let changes = changes.map(|[instant, ahead]| [instant - origin, ahead - behind]).collect();
    Some(StartData { seconds: start.seconds(), dated: start.is_dated(), changes })
}

fn sequence_data<'a>(sequence: &'a Sequence, solution: &Solution, words: Sentences, bins: &Bins) -> SequenceData<'a> {
    let (finalist, sentences, tick) =
        (solution.finalist(sequence.subject), words.about(sequence.subject), tick(solution));
    let mut order = Packed::default();
    finalist.sequence().iter().for_each(|&job| order.push(job.into()));
    let risk = |risk: Option<_>| risk.map_or(0, |risk| risk as u8).to_string();
    let has_due_dates = solution.instance.shop().rules().has_due_dates();
    let outlook = |jobs: &[JobOutlook]| OutlookData {
        median: Packed::of_times(tick, jobs.iter().map(|job| job.median)),
        p95: finalist.safe_time().map(|_| Packed::of_times(tick, jobs.iter().map(|job| job.p95))),
        chances: has_due_dates.then(|| jobs.iter().map(|job| sentences.odds(job.on_time)).collect()),
    };
    SequenceData {
        id: id(sequence.subject),
        label: format!("{}: {}", sentences.label(), sentences.values()),
        tag: match sequence.subject {
            Subject::Current => "Current",
            _ if solution.is_given() => "Given",
            subject if subject == solution.to_run() => "Recommended",
            _ => "",
        },
        order: order.0,
        lists: finalist.order.lists().map(packed_lists),
        values: values(finalist),
        intervals: finalist.fresh_values.iter().map(|value| [value.low, value.high]).collect(),
        p95: finalist.safe_time(),
        histogram: bins.count(finalist.makespans()),
        risks: sequence.risks(solution).map(|risks| risks.into_iter().map(risk).collect()),
        outlook: sequence.outlooks.as_deref().filter(|_| varies(&solution.instance)).map(outlook),
        timetable: sequence.bars.as_ref(),
    }
}

fn packed_lists(lists: &Lists) -> String {
    let mut packed = Packed::default();
    for list in &lists.machines {
        packed.push(list.len() as i64);
        list.iter().for_each(|&job| packed.push(job.into()));
    }
    for &(job, machine) in &lists.crew {
        packed.push(job.into());
        packed.push(machine as i64);
    }
    packed.0
}

/// What a sequence is called in the page's address, and on the command line.
pub(super) fn id(subject: Subject) -> String {
    if let Subject::Front(place) = subject { (place + 1).to_string() } else { "current".into() }
}

/// The values to plan by: the fresh ones, if there are any.
fn values(finalist: &Finalist) -> Vec<f64> {
    (0..finalist.values.len()).map(|index| finalist.value(index)).collect()
}

/// The different lists of stops up to the end of the longest timetable, and each machine's place among them.
///
/// A machine whose stops are too many to draw has none.
pub(super) fn calendars(solution: &Solution, sequences: &[Sequence]) -> (Vec<Vec<[f64; 2]>>, Vec<Option<usize>>) {
    let end = sequences.iter().filter_map(|sequence| sequence.bars.as_ref()).map(Bars::makespan).fold(0.0, f64::max);
    let (mut known, mut lists, mut room) = (Vec::<(&Calendar, _)>::new(), Vec::new(), STOPS);
    let place_of = |calendar| {
        if let Some(&(_, place)) = known.iter().find(|(other, _)| *other == calendar) {
            return place;
        }
        let stops: Vec<_> = Calendar::between(calendar, 0.0, end).take(room + 1).collect();
        let place = (stops.len() <= room).then(|| {
            room -= stops.len();
            lists.push(stops);
            lists.len() - 1
        });
        known.push((calendar, place));
        place
    };
    let places =
        solution.instance.shop().rules().stations.iter().map(|station| &station.calendar).map(place_of).collect();
    (lists, places)
}

#[test]
fn the_scripts_types_are_current() {
    crate::declarations::Declarations::default().with::<ReportData>().assert_match("report.d.ts");
}
