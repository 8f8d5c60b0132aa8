//! What the page shows of one version of an open plan: its lists, and what they give.

use mombo_model::{Criterion, Error, Goal, Job, Wording, printable};
use mombo_plan::{Finalist, JobOutlook, MEAN_MAKESPAN, Risk, STD_MAKESPAN, Solution};
use mombo_present::{KeyFigure, Sentences, capitalised, varies};
use serde::Serialize;

use crate::record::Revision;
use crate::workspace::{Precision, Workspace};

/// A smaller share of the time to finish is no change that a planner would notice.
const NOTICEABLE_SHARE: f64 = 1e-4;
/// Nor is a smaller change in a count of jobs.
const NOTICEABLE_COUNT: f64 = 0.005;

/// A plan's lists, and what they give beside the recommended ones. Jobs and lists count from 0.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub struct FiguresView {
    lists: Vec<ListView>,
    /// The job and the machine of each changeover that the crew makes, in turn.
    crew: Vec<(Job, usize)>,
    is_recommended: bool,
    key: Vec<KeyFigureView>,
    lead: FirstCriterion,
    lateness: Option<String>,
    /// Empty for the recommended plan.
    changes: Vec<Difference>,
    /// Just after an adjustment, a sentence for each risk that jobs have come to by it.
    effect: Option<Vec<String>>,
    /// By job.
    outlooks: Vec<OutlookView>,
    is_estimate: bool,
    /// The changes that were tried, and cannot be made.
    pub(crate) refused: Vec<RefusedChange>,
    /// With unsaved changes, the key by which this plan's files can be asked for.
    pub(crate) preview: Option<u32>,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
struct ListView {
    jobs: Vec<Job>,
    /// How many of the first the workbook holds there.
    fixed: usize,
    /// How many she has pinned behind those.
    pins: usize,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub(crate) struct RefusedChange {
    /// Among the changes that were tried.
    place: usize,
    reason: String,
}

impl RefusedChange {
    pub(crate) fn of(place: usize, error: &Error) -> Self {
        let reason = format!("{}; {}.", error.message(Wording::Labels), error.help(Wording::Labels));
        Self { place, reason: capitalised(&reason) }
    }
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
struct KeyFigureView {
    title: String,
    value: String,
    note: String,
    /// Just after an adjustment, the value before it.
    was: Option<String>,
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
    /// The list on which it has another place than in the earlier plan, and that place.
    moved: Option<(usize, usize)>,
    /// Each list that it was not on in the earlier plan, and the machine that it had there.
    machine_changes: Vec<(usize, String)>,
    is_new: bool,
}

impl Workspace {
    /// The lists of a version of the plan, and what they give.
    pub(crate) fn figures(&self, revision: &Revision, precision: Precision) -> Result<FiguresView, Error> {
        let arrangement = self.arrangement(revision)?;
        let plan = &arrangement.plan;
        let is_estimate = precision == Precision::Estimate && self.known(plan).is_none();
        let solution = self.solution_of(plan, precision);
        let sentences = Sentences::new(&solution, &self.clock);
        let is_due = solution.instance.shop().rules().has_due_dates();
        let risks = solution.jobs.iter().filter(|job| job.due.is_some()).map(|job| Risk::of(job.on_time));
        let (goal, first) = (solution.instance.goal(), solution.instance.goal().first());
        let unit = self.clock.symbol().filter(|_| first.measure.is_time()).map(|unit| format!(" ({unit})"));
        let before = self.search.before.as_ref().filter(|_| revision.own_plan.is_none());
        let key_figure = |KeyFigure { title, value, note }| KeyFigureView {
            was: before.and_then(|before| before.figure(&title)),
            title,
            value,
            note,
        };
        let list = |(list, &pins)| ListView { jobs: plan.list(list).to_vec(), fixed: arrangement.fixed(list), pins };
        let mut outlooks: Vec<&JobOutlook> = solution.jobs.iter().collect();
        outlooks.sort_by_key(|outlook| outlook.job);
        Ok(FiguresView {
            lists: arrangement.pins.iter().enumerate().map(list).collect(),
            crew: plan.lists().map(|lists| lists.crew.clone()).unwrap_or_default(),
            is_recommended: revision.own_plan.is_none(),
            key: sentences.key_figures().into_iter().map(key_figure).collect(),
            lead: FirstCriterion {
                title: capitalised(&sentences.name(first)) + &unit.unwrap_or_default(),
                value: value(solution.shown(), goal, first),
            },
            lateness: is_due.then(|| sentences.lateness(risks)),
            changes: differences(&solution, sentences),
            effect: before.map(|before| before.changed_risks(&solution)),
            outlooks: outlooks.into_iter().map(|outlook| outlook_view(outlook, &solution, sentences)).collect(),
            is_estimate: is_estimate && solution.instance.is_random(),
            refused: Vec::new(),
            preview: None,
        })
    }
}

fn outlook_view(outlook: &JobOutlook, solution: &Solution, sentences: Sentences) -> OutlookView {
    let replan = solution.replan.as_ref();
    let moved = replan.and_then(|replan| replan.moves.iter().find(|moved| moved.job == outlook.job));
    let changes = replan.iter().flat_map(|replan| &replan.machine_changes).filter(|change| change.job == outlook.job);
    OutlookView {
        done: sentences.terms.moment(outlook.median),
        risk: Risk::of(outlook.on_time) as u8,
        chance: outlook.due.filter(|_| varies(&solution.instance)).map(|_| sentences.odds(outlook.on_time)),
        moved: moved.map(|moved| (moved.machine.unwrap_or(0), moved.from)),
        machine_changes: changes.map(|change| (change.to, printable(&change.from))).collect(),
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
