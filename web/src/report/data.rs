//! What the page's script draws from. `assets/report/data.js` declares the same shape.

use mombo_model::{Calendar, printable};
use mombo_notation::Clock;
use mombo_plan::{Finalist, Plan, Subject};
use mombo_present::{Sentences, capitalised, carried_columns, varies};
use serde_json::{Value, json};

use super::bars::Bars;
use super::histogram::Bins;
use super::packed::Packed;
use super::sequences::{Sequence, tick};

/// The most stops that are drawn, over all machines that differ in them.
const STOPS: usize = 20_000;
/// Of the input's own columns, so many are shown.
const CARRIED_COLUMNS: usize = 4;

/// JSON that is safe inside a `<script>` element.
pub(super) fn json(plan: &Plan, sentences: Sentences, clock: &Clock, sequences: &[Sequence]) -> String {
    let (instance, rules, tick) = (&plan.instance, plan.instance.shop().rules(), tick(plan));
    let names = |names: &[String]| -> Vec<_> { names.iter().map(|name| printable(name)).collect() };
    let deadline = plan.deadline.map(|deadline| deadline.time);
    let samples: Vec<_> = sequences.iter().map(|sequence| plan.finalist(sequence.subject).makespans()).collect();
    let bins = Bins::over(&samples, deadline);
    let place_of = |subject| {
        sequences.iter().position(|sequence| plan.finalist(sequence.subject).order == plan.finalist(subject).order)
    };
    let sequence = |sequence: &Sequence| {
        let (finalist, sentences) = (plan.finalist(sequence.subject), sentences.about(sequence.subject));
        let (outlooks, mut order) = (sequence.outlooks.as_ref().filter(|_| varies(instance)), Packed::default());
        finalist.order.iter().for_each(|&job| order.push(job.into()));
        let risk = |risk: Option<_>| risk.map_or(0, |risk| risk as u8).to_string();
        json!({
            "id": id(sequence.subject),
            "label": format!("{}: {}", sentences.label(), sentences.values()),
            "tag": match sequence.subject {
                Subject::Current => "Current",
                _ if plan.search.is_none() && plan.verdict.front.len() == 1 => "Given",
                subject => if subject == plan.to_run() { "Recommended" } else { "" },
            },
            "order": order.0,
            "values": values(finalist),
            "intervals": finalist.fresh_values.iter().map(|value| [value.low, value.high]).collect::<Vec<_>>(),
            "p95": finalist.safe_time(),
            "histogram": bins.count(finalist.makespans()),
            "risks": sequence.risks(plan).map(|risks| risks.into_iter().map(risk).collect::<String>()),
            "outlook": outlooks.map(|jobs| json!({
                "mean": Packed::of_times(tick, jobs.iter().map(|job| job.mean)),
                "p95": finalist.safe_time().map(|_| Packed::of_times(tick, jobs.iter().map(|job| job.p95))),
                "chances": rules.has_due_dates().then(|| jobs.iter().map(|job| sentences.odds(job.on_time)).collect::<Value>()),
            })),
            "timetable": sequence.bars.as_ref().map(|bars| timetable(bars, tick)),
        })
    };
    let criterion =
        |criterion| json!({"name": capitalised(&sentences.name(criterion)), "isTime": criterion.measure.is_time()});
    let rule = |rule: &mombo_plan::RuleComparison| json!({"tag": capitalised(&rule.rule.name().replace('-', " ")), "values": values(&rule.finalist)});
    let steps = plan.search.iter().flat_map(|search| search.progress.steps());
    let columns = carried_columns(instance, true).take(CARRIED_COLUMNS);
    let (calendars, calendar_of) = calendars(plan, sequences);
    let data = json!({
        "jobs": names(instance.job_names()),
        "noun": sentences.terms.job,
        "sublots": instance.shop().sublots(),
        "due": rules.due,
        "columns": columns.map(|(name, texts)| json!({"name": printable(name), "texts": names(texts)})).collect::<Value>(),
        "machines": names(instance.machine_names()),
        "capacities": rules.stations.iter().map(|station| station.capacity).collect::<Value>(),
        "calendars": calendars.iter().map(|stops| Packed::of_times(tick, stops.concat())).collect::<Value>(),
        "calendarOf": calendar_of,
        "tick": tick,
        "unit": clock.symbol(),
        "unitSeconds": clock.unit_seconds().unwrap_or(0.0),
        "start": clock.start().map(|start| json!({"seconds": start.seconds(), "dated": start.is_dated()})),
        "deadline": deadline,
        "criteria": instance.goal().criteria().map(criterion).collect::<Value>(),
        "sequences": sequences.iter().map(sequence).collect::<Value>(),
        "rules": plan.rules.iter().map(rule).collect::<Value>(),
        "subject": place_of(plan.subject),
        "current": place_of(Subject::Current),
        "range": [bins.from, bins.to],
        "progress": steps.map(|(seconds, best)| json!([best.first, best.second, seconds])).collect::<Value>(),
    });
    data.to_string().replace('<', "\\u003c")
}

/// What a sequence is called in the page's address, and on the command line.
pub(super) fn id(subject: Subject) -> String {
    if let Subject::Front(place) = subject { (place + 1).to_string() } else { "current".into() }
}

/// The values to plan by: the fresh ones, if there are any.
fn values(finalist: &Finalist) -> Vec<f64> {
    let fresh: Vec<_> = finalist.fresh_values.iter().map(|value| value.value).collect();
    if fresh.is_empty() { finalist.values.clone() } else { fresh }
}

fn timetable(bars: &Bars, tick: f64) -> Value {
    json!({
        "spans": Packed::of_times(tick, bars.spans.concat()),
        "jobsPerBar": bars.detail.jobs_per_bar,
        "jobs": bars.jobs,
        "sublots": bars.sublots,
        "loads": bars.loads.iter().map(|load| load.percents()).collect::<Vec<_>>(),
    })
}

/// The different lists of stops up to the end of the longest timetable, and each machine's place among them.
///
/// A machine whose stops are too many to draw has none.
pub(super) fn calendars(plan: &Plan, sequences: &[Sequence]) -> (Vec<Vec<[f64; 2]>>, Vec<Option<usize>>) {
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
    let places = plan.instance.shop().rules().stations.iter().map(|station| &station.calendar).map(place_of).collect();
    (lists, places)
}
