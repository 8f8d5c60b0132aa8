//! What the page shows of an open plan.

use mombo_model::{Criterion, Goal, Order, printable};
use mombo_plan::{Finalist, JobOutlook, MEAN_MAKESPAN, Risk, STD_MAKESPAN, Solution};
use mombo_present::{KeyFigure, Sentences, Terms, capitalised, carried_columns, varies};
use serde::Serialize;

use crate::workspace::{Precision, Workspace};

/// Of the input's own columns, so many stand beside a job's name.
const CARRIED_COLUMNS: usize = 2;
/// A smaller share of the time to finish is no change that a planner would notice.
const NOTICEABLE_SHARE: f64 = 1e-4;
/// Nor is a smaller change in a count of jobs.
const NOTICEABLE_COUNT: f64 = 0.005;

/// What is known of the jobs whatever the sequence. A sequence counts them from 1.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct JobsView {
    /// What a job is called.
    noun: &'static str,
    start: Option<String>,
    jobs: Vec<JobView>,
    /// How many are running, and so stay at the front.
    running: usize,
    recommended: Option<Vec<u32>>,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
struct JobView {
    name: String,
    detail: String,
    due: Option<String>,
}

/// What a sequence gives, beside the recommended one.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub struct FiguresView {
    sequence: Vec<u32>,
    key: Vec<KeyFigureView>,
    lead: FirstCriterion,
    lateness: Option<String>,
    /// Empty for the recommended sequence.
    changes: Vec<Difference>,
    /// By position.
    turns: Vec<OutlookView>,
    is_estimate: bool,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
struct KeyFigureView {
    title: String,
    value: String,
    note: String,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
struct FirstCriterion {
    title: String,
    value: f64,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
struct Difference {
    name: String,
    /// -1 for better, 0 for the same, and 1 for worse.
    sign: i8,
    amount: String,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
struct OutlookView {
    done: String,
    /// 0 for safe, 1 for at risk, and 2 for late.
    risk: u8,
    chance: Option<String>,
    /// Its place in the earlier plan, from 1.
    moved_from: Option<usize>,
    is_new: bool,
}

impl Workspace {
    /// The jobs, by their rows.
    pub fn jobs(&self) -> JobsView {
        let instance = self.prepared.instance();
        let rules = instance.shop().rules();
        let columns: Vec<_> = carried_columns(instance, true).take(CARRIED_COLUMNS).collect();
        let terms = Terms::new(instance, &self.clock);
        let job = |(job, name): (usize, &String)| {
            let texts = columns.iter().map(|(_, texts)| printable(&texts[job])).filter(|text| !text.is_empty());
            let due = rules.due.get(job).copied().flatten().map(|due| terms.moment(due));
            JobView { name: printable(name), detail: texts.collect::<Vec<_>>().join(" · "), due }
        };
        JobsView {
            noun: terms.job,
            start: self.clock.start_in_words(),
            jobs: instance.job_names().iter().enumerate().map(job).collect(),
            running: self.search.running,
            recommended: self.recommended().map(|order| order.numbers().collect()),
        }
    }

    /// What a sequence gives, beside the recommended one.
    pub fn figures(&self, order: &Order, precision: Precision) -> FiguresView {
        let is_estimate = precision == Precision::Estimate && self.known(order).is_none();
        let solution = self.plan_of(order, precision);
        let sentences = Sentences::new(&solution, &self.clock);
        let is_due = solution.instance.shop().rules().has_due_dates();
        let risks = solution.jobs.iter().filter(|job| job.due.is_some()).map(|job| Risk::of(job.on_time));
        let (goal, first) = (solution.instance.goal(), solution.instance.goal().first());
        let unit = self.clock.symbol().filter(|_| first.measure.is_time()).map(|unit| format!(" ({unit})"));
        let key_figures = sentences.key_figures().into_iter();
        FiguresView {
            sequence: order.numbers().collect(),
            key: key_figures.map(|KeyFigure { title, value, note }| KeyFigureView { title, value, note }).collect(),
            lead: FirstCriterion {
                title: capitalised(&sentences.name(first)) + &unit.unwrap_or_default(),
                value: value(solution.shown(), goal, first),
            },
            lateness: is_due.then(|| sentences.lateness(risks)),
            changes: differences(&solution, sentences),
            turns: solution.jobs.iter().map(|outlook| outlook_view(outlook, &solution, sentences)).collect(),
            is_estimate: is_estimate && solution.instance.is_random(),
        }
    }
}

fn outlook_view(outlook: &JobOutlook, solution: &Solution, sentences: Sentences) -> OutlookView {
    let replan = solution.replan.as_ref();
    let moved = replan.and_then(|replan| replan.moves.iter().find(|moved| moved.job == outlook.job));
    OutlookView {
        done: sentences.terms.moment(outlook.median),
        risk: Risk::of(outlook.on_time) as u8,
        chance: outlook.due.filter(|_| varies(&solution.instance)).map(|_| sentences.odds(outlook.on_time)),
        moved_from: moved.map(|moved| moved.from + 1),
        is_new: replan.is_some_and(|replan| replan.added.contains(&outlook.job)),
    }
}

/// How the plan's subject differs from the recommended sequence: in the goal's criteria, and in the finish.
fn differences(solution: &Solution, sentences: Sentences) -> Vec<Difference> {
    let (subject, goal) = (solution.shown(), solution.instance.goal());
    let recommended = solution.search.as_ref().map(|_| solution.finalist(solution.to_run()));
    let rival = recommended.or(solution.verdict.guests.first());
    let Some(rival) = rival.filter(|rival| rival.order != subject.order) else { return Vec::new() };
    let finish = MEAN_MAKESPAN;
    let difference = |criterion: Criterion| {
        let gap = value(subject, goal, criterion) - value(rival, goal, criterion);
        let least =
            if criterion.measure.is_time() { NOTICEABLE_SHARE * value(rival, goal, finish) } else { NOTICEABLE_COUNT };
        Difference {
            name: sentences.terms.criterion(criterion, false),
            sign: if gap.abs() <= least { 0 } else { gap.signum() as i8 },
            amount: sentences.terms.amount(criterion.measure, gap.abs()),
        }
    };
    let own = goal.criteria().filter(|&criterion| criterion != finish && criterion != STD_MAKESPAN);
    own.chain([finish]).map(difference).collect()
}

/// The value to plan by, in one of the goal's criteria or else in the mean makespan.
fn value(finalist: &Finalist, goal: Goal, criterion: Criterion) -> f64 {
    match goal.criteria().position(|own| own == criterion) {
        Some(place) => finalist.value(place),
        None => finalist.makespan().mean,
    }
}
