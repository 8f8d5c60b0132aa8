//! A plan as it is stored and sent: the result's JSON. `docs/results.md` has its keys.

mod layout;
mod point;
mod replanned;
mod stored;

use mombo_model::Goal;
use mombo_plan::{Deadline, JobOutlook, Plan, SearchRecord, Shape, Subject};
use serde::{Deserialize, Serialize};

pub use self::point::Figure;
pub use self::point::Point;
use self::replanned::Replanned;
pub use self::stored::read_result;

/// A front, what it was found on, and the answers to the planner's questions.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Solution {
    /// 1 for the paper's problem, and 2 for any other line or goal.
    format: u32,
    pub version: String,
    pub instance: String,
    instance_hash: String,
    pub recipe: Shape,
    pub job_names: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub unit: Option<String>,
    /// In format 2.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub goal: Option<Goal>,
    /// None if the order was given rather than searched for.
    #[serde(flatten)]
    pub run: Option<SearchRecord>,
    pub front: Vec<Point>,
    /// A place in `front`.
    pub recommended: usize,
    #[serde(default)]
    pub keep_current: bool,
    /// The order that was chosen in the place of the one to run: a place in `front`, or its length for the current one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub chosen: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub choice: Option<Choice>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub current: Option<Point>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub deadline: Option<Deadline>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub rules: Vec<RulePoint>,
    /// In format 2.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub jobs: Vec<JobFigures>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub replan: Option<Replanned>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub too_short: bool,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub heavy_tails: bool,
}

/// How the front was chosen on fresh scenarios.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Choice {
    pub scenarios: usize,
    pub dropped: usize,
    /// The fastest order's deviation less the steadiest one's, on the reporting scenarios. Under the goal `steady`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub steadiness_gain: Option<Figure>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub steadiness_differs: Option<bool>,
}

/// The order of one of the planners' rules. Its `gains` are what the plan's own order gains on it.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct RulePoint {
    pub rule: String,
    #[serde(flatten)]
    pub point: Point,
}

/// When one job is complete.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct JobFigures {
    pub name: String,
    /// From 1.
    pub job: u32,
    pub mean: f64,
    pub p95: f64,
    pub due: Option<f64>,
    pub on_time: f64,
}

impl Solution {
    /// Writes a plan down.
    pub fn of(plan: &Plan) -> Self {
        let Plan { instance, verdict, .. } = plan;
        let is_general = !instance.is_classic();
        let job = |&JobOutlook { job, mean, p95, due, on_time, .. }: &JobOutlook| {
            let name = instance.job_names()[usize::from(job)].clone();
            JobFigures { name, job: u32::from(job) + 1, mean, p95, due, on_time }
        };
        let rules = plan.rules.iter().map(|rule| RulePoint {
            rule: rule.rule.name().into(),
            point: Point {
                gains: rule.gains.iter().map(|&gain| gain.into()).collect(),
                ..Point::of(&rule.finalist, true)
            },
        });
        Self {
            format: if is_general { 2 } else { 1 },
            version: env!("CARGO_PKG_VERSION").into(),
            instance: instance.name().into(),
            instance_hash: plan.hash.clone(),
            recipe: Shape::of(instance),
            job_names: instance.job_names().to_vec(),
            unit: instance.unit().map(Into::into),
            goal: is_general.then(|| instance.goal()),
            run: plan.search.clone(),
            front: verdict.front.iter().map(|finalist| Point::of(finalist, is_general)).collect(),
            recommended: verdict.recommended,
            keep_current: plan.keep_current,
            chosen: (plan.subject != plan.to_run()).then_some(match plan.subject {
                Subject::Front(place) => place,
                Subject::Current => verdict.front.len(),
            }),
            choice: (!plan.current.fresh.is_empty()).then(|| Choice {
                scenarios: verdict.choosing_scenarios,
                dropped: verdict.dropped,
                steadiness_gain: verdict.steadiness.map(|steadiness| steadiness.gain.into()),
                steadiness_differs: verdict.steadiness.map(|steadiness| steadiness.differs),
            }),
            current: Some(Point::of(&plan.current, is_general)),
            deadline: plan.deadline,
            rules: rules.collect(),
            jobs: plan.jobs.iter().filter(|_| is_general).map(job).collect(),
            replan: plan.replan.as_ref().map(|replan| Replanned::of(instance, replan)),
            too_short: plan.too_short,
            heavy_tails: plan.heavy_tails,
        }
    }

    /// The result as JSON, with a closing line break.
    pub fn to_json(&self) -> String {
        layout::json(self)
    }

    /// The subject alone as JSON, with its makespan in each searched scenario.
    pub fn subject_to_json(&self, makespans: &[f64]) -> String {
        #[derive(Serialize)]
        struct Evaluation<'a> {
            #[serde(skip_serializing_if = "Option::is_none")]
            goal: Option<Goal>,
            #[serde(flatten)]
            point: &'a Point,
            makespans: &'a [f64],
            #[serde(skip_serializing_if = "<[_]>::is_empty")]
            jobs: &'a [JobFigures],
        }
        layout::json(&Evaluation { goal: self.goal, point: self.subject(), makespans, jobs: &self.jobs })
    }

    /// The place, among the front and then the current order, of the one that every output shows and exports.
    pub fn subject_place(&self) -> usize {
        self.chosen.unwrap_or(self.place_to_run())
    }

    /// The place of the order to run.
    pub fn place_to_run(&self) -> usize {
        if self.keep_current { self.front.len() } else { self.recommended }
    }

    /// The order at a place.
    pub fn point(&self, place: usize) -> &Point {
        self.points().nth(place).unwrap_or(&self.front[0])
    }

    /// The order that every output shows and exports.
    pub fn subject(&self) -> &Point {
        self.point(self.subject_place())
    }

    /// The deadline, if one was asked about.
    pub fn deadline(&self) -> Option<f64> {
        self.deadline.map(|deadline| deadline.time)
    }

    /// The front, and then the current order.
    pub fn points(&self) -> impl Iterator<Item = &Point> {
        self.front.iter().chain(&self.current)
    }

    /// The current order, unless it is `point` itself.
    pub fn rival_of(&self, point: &Point) -> Option<&Point> {
        self.current.as_ref().filter(|current| current.sequence != point.sequence)
    }

    /// How many scenarios were searched.
    pub fn searched_scenarios(&self) -> usize {
        self.recipe.scenarios.unwrap_or(1)
    }

    /// How many fresh scenarios the figures are reported on; 0 if there are none.
    pub fn fresh_scenarios(&self) -> usize {
        self.front[0].validation.as_ref().map_or(0, |validation| validation.scenarios)
    }

    /// How many scenarios the figures are reported on.
    pub fn reported_scenarios(&self) -> usize {
        if self.fresh_scenarios() > 0 { self.fresh_scenarios() } else { self.searched_scenarios() }
    }

    pub fn goal(&self) -> Goal {
        self.goal.unwrap_or_default()
    }

    pub fn is_steady(&self) -> bool {
        self.goal() == Goal::STEADY
    }

    /// Whether it is of the paper's problem.
    pub fn is_classic(&self) -> bool {
        self.goal.is_none()
    }

    /// Whether its one order was given rather than searched for.
    pub fn is_given(&self) -> bool {
        self.run.is_none() && self.front.len() == 1
    }

    pub fn has_due_dates(&self) -> bool {
        self.jobs.iter().any(|job| job.due.is_some())
    }

    /// Whether the figures come from more than one scenario.
    pub fn varies(&self) -> bool {
        self.searched_scenarios() > 1 || self.fresh_scenarios() > 0
    }
}
