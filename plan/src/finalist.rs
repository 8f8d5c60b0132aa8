//! The orders of a plan, with their figures.

use mombo_model::{Criterion, Instance, Job, Measure, Objectives, Order, Outcomes, Statistic};

use crate::estimate::{Estimate, Validation};
use crate::intervals::{chance, difference, estimate, in_time};
use crate::pricing::Figures;

/// A smaller share of the deviation is no difference that a planner would notice.
const NOTICEABLE: f64 = 0.01;

/// An order of the front, or one that it is compared with.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Finalist {
    /// The order.
    pub order: Order,
    /// Its makespan's exact figures on the searched scenarios.
    pub searched: Objectives,
    /// Its makespan in each reporting scenario. Empty if there are none.
    pub fresh: Vec<f64>,
    /// Its makespan's figures on the reporting scenarios.
    pub validation: Option<Validation>,
    /// Its value for each criterion of the goal, on the searched scenarios.
    pub values: Vec<f64>,
    /// The same on the reporting scenarios. Empty if there are none.
    pub fresh_values: Vec<Estimate>,
    /// The current order's makespan less this one's, scenario by scenario. None for the current order itself.
    pub saving: Option<Estimate>,
    /// For each criterion, the current order's value less this one's. Empty for the current order itself.
    pub gains: Vec<Estimate>,
    /// Its chance of meeting the deadline, if there is one.
    pub on_time: Option<Estimate>,
    /// In the reporting scenarios, or else the searched ones.
    pub(crate) outcomes: Outcomes,
}

impl Finalist {
    /// Fewer scenarios say nothing about what happens 19 times in 20.
    #[doc(hidden)]
    pub const LEAST_FOR_P95: usize = 20;

    /// `fresh` holds no scenario if the instance has none to report on.
    pub(crate) fn new(
        instance: &Instance,
        order: Order,
        searched: Outcomes,
        fresh: Outcomes,
        deadline: Option<f64>,
    ) -> Self {
        let (Figures { makespan, values }, criteria) = (Figures::of(instance, &searched), instance.goal().criteria());
        let is_validated = fresh.scenarios() > 0;
        let fresh_value = |criterion: Criterion| estimate(criterion.statistic, fresh.of(criterion.measure));
        let fresh_values = criteria.clone().filter(|_| is_validated).map(fresh_value).collect();
        Self {
            order,
            searched: makespan,
            fresh: fresh.makespans().to_vec(),
            validation: is_validated.then(|| Validation::of(fresh.makespans())),
            values: [values.first, values.second][..criteria.count()].to_vec(),
            fresh_values,
            saving: None,
            gains: Vec::new(),
            on_time: deadline
                .map(|time| chance(&in_time(if is_validated { &fresh } else { &searched }.makespans(), time))),
            outcomes: if is_validated { fresh } else { searched },
        }
    }

    /// Notes how much better it is than the current order.
    pub(crate) fn compare_with(&mut self, instance: &Instance, current: &Self) {
        self.saving = Some(self.gain(Criterion::mean(Measure::Makespan), current));
        self.gains = self.gains_on(instance, current);
    }

    /// For each criterion, the value of `other` less this one's.
    pub(crate) fn gains_on(&self, instance: &Instance, other: &Self) -> Vec<Estimate> {
        instance.goal().criteria().map(|criterion| self.gain(criterion, other)).collect()
    }

    fn gain(&self, Criterion { statistic, measure }: Criterion, other: &Self) -> Estimate {
        difference(statistic, other.outcomes.of(measure), self.outcomes.of(measure))
    }

    /// Its makespan in each scenario that its figures are reported on: the fresh ones, or else the searched ones.
    pub fn makespans(&self) -> &[f64] {
        self.outcomes.makespans()
    }

    /// The makespan that is kept 19 times in 20 in those scenarios, if there are enough to tell.
    pub fn safe_time(&self) -> Option<f64> {
        (self.makespans().len() >= Self::LEAST_FOR_P95).then(|| Statistic::Quantile(95).of(self.makespans()))
    }
}

/// When one job of an order is complete, on the scenarios that the order's figures are reported on.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct JobOutlook {
    /// The job.
    pub job: Job,
    /// Its mean completion.
    pub mean: f64,
    /// The completion that it keeps 19 times in 20.
    pub p95: f64,
    /// Its due date, if it has one.
    pub due: Option<f64>,
    /// Its chance of keeping that date; 1 without one.
    pub on_time: f64,
}

impl JobOutlook {
    /// One for each job of `order`, whose `outcomes` hold its completions.
    pub(crate) fn all(instance: &Instance, order: &Order, outcomes: &Outcomes) -> Vec<Self> {
        let outlook = |&job: &Job| {
            let (completions, due) = (&outcomes.completions()[usize::from(job)], instance.shop().rules().due_of(job));
            let [mean, p95] = [Statistic::Mean, Statistic::Quantile(95)].map(|statistic| statistic.of(completions));
            Self { job, mean, p95, due, on_time: due.map_or(1.0, |due| chance(&in_time(completions, due)).value) }
        };
        order.iter().map(outlook).collect()
    }
}

/// Whether giving up speed really buys steadiness.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Steadiness {
    /// The fastest order's deviation less the steadiest one's, on the reporting scenarios.
    pub gain: Estimate,
    /// Whether that gain is surely above zero, and at least a hundredth of the deviation.
    pub differs: bool,
}

impl Steadiness {
    pub(crate) fn between(fastest: &Finalist, steadiest: &Finalist) -> Option<Self> {
        let deviation = fastest.validation?.std.value;
        let gain = Estimate::std_difference(&fastest.fresh, &steadiest.fresh);
        Some(Self { gain, differs: gain.low > 0.0 && gain.value >= NOTICEABLE * deviation })
    }
}

/// The front as it is handed to the user.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Verdict {
    /// By rising first value, with none dominated on the searched scenarios. Never empty.
    pub front: Vec<Finalist>,
    /// The place in `front` of the best order, going by the choosing sample. Under the goal `steady`, that is the one
    /// that finishes earliest 19 times in 20.
    pub recommended: usize,
    /// The orders that were given to be priced beside the front, in their order.
    pub guests: Vec<Finalist>,
    /// The size of the choosing sample; 0 if there are no fresh scenarios.
    pub choosing_scenarios: usize,
    /// How many orders were dropped as dominated on the choosing sample.
    pub dropped: usize,
    /// Known under the goal `steady`, when there are fresh scenarios.
    pub steadiness: Option<Steadiness>,
}
