//! The sequences of a solution, with their figures.

use mombo_model::{Criterion, Instance, MeanStd, Measure, Order, Outcomes, Sequencing};

use crate::criteria::SAFE;
use crate::estimate::{Estimate, Validation};
use crate::intervals::{chance, difference, estimate, in_time};
use crate::outlook::MEDIAN;

/// A smaller share of the deviation is no difference that a planner would notice.
const NOTICEABLE: f64 = 0.01;
/// Fewer scenarios say nothing about what happens 19 times in 20.
const LEAST_FOR_P95: usize = 20;

/// A member of the front, or a sequence that the front is compared with.
///
/// Its figures are reported on fresh scenarios if there are any, and else on the searched ones.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Finalist {
    /// What it runs.
    pub order: Sequencing,
    /// Its value for each criterion of the goal, on the searched scenarios.
    pub values: Vec<f64>,
    /// The same on the fresh scenarios. Empty if there are none.
    pub fresh_values: Vec<Estimate>,
    /// Its makespan on the fresh scenarios, whatever the goal is.
    pub validation: Option<Validation>,
    /// For each criterion, the current sequence's value less this one's. Empty unless it is of the front.
    pub gains: Vec<Estimate>,
    /// Its chance of meeting the deadline, if there is one.
    pub on_time: Option<Estimate>,
    searched: Outcomes,
    /// May hold no scenario.
    fresh: Outcomes,
}

impl Finalist {
    pub(crate) fn new(
        instance: &Instance,
        order: Sequencing,
        searched: Outcomes,
        fresh: Outcomes,
        deadline: Option<f64>,
    ) -> Self {
        let criteria = instance.goal().criteria();
        let is_validated = fresh.scenarios() > 0;
        let reported = if is_validated { &fresh } else { &searched };
        let fresh_value = |criterion: Criterion| estimate(criterion.statistic, fresh.of(criterion.measure));
        Self {
            order,
            values: criteria.clone().map(|criterion| searched.value(criterion)).collect(),
            fresh_values: criteria.filter(|_| is_validated).map(fresh_value).collect(),
            validation: is_validated.then(|| Validation::of(fresh.makespans())),
            gains: Vec::new(),
            on_time: deadline.map(|time| chance(&in_time(reported.makespans(), time))),
            searched,
            fresh,
        }
    }

    /// Its jobs in the sequence in which they start.
    pub fn sequence(&self) -> &Order {
        self.order.sequence()
    }

    /// The reported value of the goal's criterion at `index`.
    pub fn value(&self, index: usize) -> f64 {
        self.fresh_values.get(index).map_or(self.values[index], |fresh| fresh.value)
    }

    /// The reported mean and deviation of its makespan.
    pub fn makespan(&self) -> MeanStd {
        match self.validation {
            Some(fresh) => MeanStd { mean: fresh.mean.value, std: fresh.std.value },
            None => MeanStd::of(self.makespans()),
        }
    }

    /// Its makespan in each scenario that is reported on.
    pub fn makespans(&self) -> &[f64] {
        self.reported().makespans()
    }

    /// The makespan that is kept in half of those scenarios. Unlike the mean, it is a moment at which the line works.
    pub fn median_time(&self) -> f64 {
        MEDIAN.of(self.makespans())
    }

    /// The makespan that is kept 19 times in 20, if there are enough scenarios to tell.
    pub fn safe_time(&self) -> Option<f64> {
        (self.makespans().len() >= LEAST_FOR_P95).then(|| SAFE.of(self.makespans()))
    }

    /// What it gives in each searched scenario.
    #[doc(hidden)]
    pub fn searched(&self) -> &Outcomes {
        &self.searched
    }

    /// The value of `other` less this one's, scenario by scenario. The measure is the makespan or one of the goal's.
    #[doc(hidden)]
    pub fn gain_on(&self, other: &Self, Criterion { statistic, measure }: Criterion) -> Estimate {
        difference(statistic, other.reported().of(measure), self.reported().of(measure))
    }

    /// The same for each criterion of the goal.
    pub(crate) fn gains_on(&self, other: &Self, instance: &Instance) -> Vec<Estimate> {
        instance.goal().criteria().map(|criterion| self.gain_on(other, criterion)).collect()
    }

    fn reported(&self) -> &Outcomes {
        if self.validation.is_some() { &self.fresh } else { &self.searched }
    }
}

/// Whether a worse mean really buys steadiness, under a goal that trades a mean against its deviation.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Steadiness {
    /// The deviation of the sequence with the best mean, less that of the steadiest, on the fresh scenarios.
    pub gain: Estimate,
    /// Whether that gain is surely above zero, and at least a hundredth of the deviation.
    pub differs: bool,
}

impl Steadiness {
    pub(crate) fn between(best: &Finalist, steadiest: &Finalist, measure: Measure) -> Option<Self> {
        let deviation = best.fresh_values.get(1)?.value;
        let gain = Estimate::std_difference(best.fresh.of(measure), steadiest.fresh.of(measure));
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
    /// Known under a goal such as `steady`, when there are fresh scenarios.
    pub steadiness: Option<Steadiness>,
}
