//! A solution as it is stored and sent: the result's JSON.
//!
//! The structs here only lay it out. Each field is a key, which `docs/results.md` describes.

mod lateness;
mod layout;
mod point;
mod progress;
mod quotes;
mod replanned;
mod stored;

use std::collections::BTreeMap;

use mombo_model::{Goal, Instance};
use mombo_plan::{Comparison, Deadline, JobOutlook, Reread, SearchRecord, Shape, Solution, batch_sizes};
use serde::Serialize;

use self::lateness::{DelayKeys, OvertimeKeys};
use self::point::{EstimateKeys, PointKeys};
use self::progress::ProgressKeys;
use self::quotes::{ExpeditedKeys, QuoteKeys, QuotedKeys};
use self::replanned::Replanned;
pub use self::stored::{read_plans, read_result};
use crate::release;

/// The formats that are written: for a single line, and for plans with lists. Every earlier one is read too.
const LINE_FORMAT: u64 = 2;
const LISTS_FORMAT: u64 = 3;

#[derive(Serialize)]
struct ResultKeys<'a> {
    format: u64,
    version: &'static str,
    commit: &'static str,
    instance: &'a str,
    instance_hash: &'a str,
    recipe: Shape,
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    batch_sizes: BTreeMap<&'a str, f64>,
    job_names: &'a [String],
    machine_names: &'a [String],
    #[serde(skip_serializing_if = "Option::is_none")]
    unit: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    time_zone: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    start: Option<&'a str>,
    goal: Goal,
    #[serde(flatten)]
    search: Option<&'a SearchRecord>,
    #[serde(skip_serializing_if = "Option::is_none")]
    progress: Option<ProgressKeys>,
    front: Vec<PointKeys>,
    recommended: usize,
    keep_current: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    chosen: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    choice: Option<ChoiceKeys>,
    current: PointKeys,
    #[serde(skip_serializing_if = "Option::is_none")]
    deadline: Option<Deadline>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    rules: Vec<RuleKeys>,
    jobs: Vec<JobKeys<'a>>,
    #[serde(flatten)]
    answers: AnswerKeys<'a>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    overtime: Vec<OvertimeKeys<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    replan: Option<Replanned>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    too_short: bool,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    heavy_tails: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    reread: Option<&'a Reread>,
}

/// The answers about single jobs.
#[derive(Serialize)]
struct AnswerKeys<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    quoted: Option<QuotedKeys<'a>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    quotes: Vec<QuoteKeys<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    expedited: Option<ExpeditedKeys<'a>>,
}

#[derive(Serialize)]
struct ChoiceKeys {
    scenarios: usize,
    dropped: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    steadiness_gain: Option<EstimateKeys>,
    #[serde(skip_serializing_if = "Option::is_none")]
    steadiness_differs: Option<bool>,
}

#[derive(Serialize)]
struct RuleKeys {
    rule: &'static str,
    #[serde(flatten)]
    point: PointKeys,
}

#[derive(Serialize)]
struct JobKeys<'a> {
    name: &'a str,
    /// From 1.
    job: u32,
    /// Its route, from 1, if the plan has lists.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    machines: Vec<usize>,
    median: f64,
    mean: f64,
    p95: f64,
    due: Option<f64>,
    on_time: f64,
    delays: Vec<DelayKeys<'a>>,
}

#[derive(Serialize)]
struct EvaluationKeys<'a> {
    goal: Goal,
    #[serde(flatten)]
    point: PointKeys,
    makespans: &'a [f64],
    jobs: Vec<JobKeys<'a>>,
    #[serde(flatten)]
    answers: AnswerKeys<'a>,
}

#[derive(Serialize)]
struct ComparisonKeys<'a> {
    unit: Option<&'a str>,
    start: Option<&'a str>,
    #[serde(flatten)]
    comparison: &'a Comparison,
}

/// Plan against actual, with the unit and the start of the earlier plan's `instance`.
pub fn comparison_json(comparison: &Comparison, instance: &Instance) -> String {
    layout::json(&ComparisonKeys { unit: instance.unit(), start: instance.labels().start.as_deref(), comparison })
}

/// The whole result, with a closing line break.
pub fn result_json(solution: &Solution) -> String {
    let Solution { instance, verdict, current, search, .. } = solution;
    let choice = ChoiceKeys {
        scenarios: verdict.choosing_scenarios,
        dropped: verdict.dropped,
        steadiness_gain: verdict.steadiness.map(|steadiness| steadiness.gain.into()),
        steadiness_differs: verdict.steadiness.map(|steadiness| steadiness.differs),
    };
    let rules = solution.rules.iter();
    let rules =
        rules.map(|rule| RuleKeys { rule: rule.rule.name(), point: PointKeys::of(&rule.finalist, &rule.gains) });
    layout::json(&ResultKeys {
        format: if instance.shop().has_lists() { LISTS_FORMAT } else { LINE_FORMAT },
        version: release::VERSION,
        commit: release::COMMIT,
        instance: instance.name(),
        instance_hash: &solution.hash,
        recipe: Shape::of(instance),
        batch_sizes: batch_sizes(instance),
        job_names: instance.job_names(),
        machine_names: instance.machine_names(),
        unit: instance.unit(),
        time_zone: instance.labels().time_zone.as_deref(),
        start: instance.labels().start.as_deref(),
        goal: instance.goal(),
        search: search.as_ref(),
        progress: search.as_ref().map(|search| ProgressKeys::of(&search.progress, instance.goal())),
        front: verdict.front.iter().map(|finalist| PointKeys::of_front(finalist, current)).collect(),
        recommended: verdict.recommended,
        keep_current: solution.keep_current,
        chosen: (solution.subject != solution.to_run()).then(|| solution.place_of(solution.subject)),
        choice: (solution.fresh_scenarios() > 0).then_some(choice),
        current: PointKeys::of(current, &[]),
        deadline: solution.deadline,
        rules: rules.collect(),
        jobs: jobs(solution),
        answers: answers(solution),
        overtime: solution.advised_overtime().iter().filter_map(|each| OvertimeKeys::of(instance, each)).collect(),
        replan: solution.replan.as_ref().map(|replan| Replanned::of(instance, replan)),
        too_short: solution.too_short,
        heavy_tails: solution.heavy_tails,
        reread: solution.reread.as_ref(),
    })
}

/// The sequence that is shown alone, with its makespan in each searched scenario.
pub fn evaluation_json(solution: &Solution) -> String {
    layout::json(&EvaluationKeys {
        goal: solution.instance.goal(),
        point: PointKeys::of_front(solution.shown(), &solution.current),
        makespans: solution.shown().searched().makespans(),
        jobs: jobs(solution),
        answers: answers(solution),
    })
}

fn answers(Solution { instance, quotes, expedited, .. }: &Solution) -> AnswerKeys<'_> {
    AnswerKeys {
        quoted: quotes.as_ref().map(|quotes| QuotedKeys::of(instance, quotes)),
        quotes: quotes.iter().flat_map(|quotes| &quotes.dates).map(|quote| QuoteKeys::of(instance, quote)).collect(),
        expedited: expedited.as_ref().map(|expedited| ExpeditedKeys::of(instance, expedited)),
    }
}

fn jobs(solution: &Solution) -> Vec<JobKeys<'_>> {
    let routes = solution.shown().order.lists().map_or_else(Vec::new, |lists| lists.routes(solution.jobs.len()));
    let keys = |&JobOutlook { job, median, mean, p95, due, on_time, .. }: &JobOutlook| {
        let name = solution.instance.job_name(job);
        let machines = routes.get(usize::from(job)).into_iter().flatten().map(|machine| machine + 1).collect();
        let delays = solution.delays()[usize::from(job)].iter().map(|delay| DelayKeys::of(&solution.instance, delay));
        JobKeys { name, job: u32::from(job) + 1, machines, median, mean, p95, due, on_time, delays: delays.collect() }
    };
    solution.jobs.iter().map(keys).collect()
}
