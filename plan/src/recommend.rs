//! Which order to run. Every front end gets its recommendation here.
//!
//! All orders meet the same scenarios: the choosing sample, or the searched ones if there is no other. One order is
//! *clearly* better than another if its lead is at least half a per cent and, on a sample, more than noise.

use mombo_model::{Criterion, Goal, Outcomes, Statistic};

use crate::criteria::{SAFE, steadied_measure};
use crate::estimate::Estimate;
use crate::intervals::{difference, in_time};

/// A smaller gain is not worth changing a plan for.
pub(crate) const MARGIN: f64 = 0.005;

/// Compares orders by their outcomes in the same scenarios.
pub(crate) struct Chooser {
    pub(crate) goal: Goal,
    pub(crate) deadline: Option<f64>,
    /// Whether the scenarios are a sample of others, rather than all that there are.
    pub(crate) is_sample: bool,
}

impl Chooser {
    /// The place of the order to recommend among the `eligible` of `front`, and of the likeliest to meet the deadline.
    pub(crate) fn pick(&self, front: &[&Outcomes], eligible: &[usize]) -> (usize, usize) {
        let (first, second) = self.criteria();
        let mut by_goal = least(front, eligible.iter().copied(), [first, second]);
        // Where the goal has two ends to trade, a lead that is not clear does not count against the second.
        if steadied_measure(self.goal).is_none() {
            let best = front[by_goal];
            let close = eligible.iter().copied().filter(|&place| !self.beats(first, best, front[place]));
            by_goal = least(front, close, [second, first]);
        }
        let Some(deadline) = self.deadline else { return (by_goal, by_goal) };
        let hits: Vec<f64> = front.iter().map(|order| in_time(order.makespans(), deadline).iter().sum()).collect();
        let likeliest = (0..front.len()).fold(by_goal, |best, next| if hits[next] > hits[best] { next } else { best });
        (if self.is_likelier(front[likeliest], front[by_goal]) { likeliest } else { by_goal }, likeliest)
    }

    /// Whether it is worth giving up the `current` order for `other`.
    pub(crate) fn replaces(&self, other: &Outcomes, current: &Outcomes) -> bool {
        if self.is_likelier(other, current) || self.is_likelier(current, other) {
            return self.is_likelier(other, current);
        }
        let (first, second) = self.criteria();
        self.beats(first, other, current) || self.beats(second, other, current) && !self.beats(first, current, other)
    }

    /// What decides, and what decides where that does not.
    ///
    /// A mean and its deviation are not weighed against each other: the value that is kept 19 times in 20 holds both.
    fn criteria(&self) -> (Criterion, Criterion) {
        match steadied_measure(self.goal) {
            Some(measure) => (Criterion { statistic: SAFE, measure }, Criterion::mean(measure)),
            None => (self.goal.first(), self.goal.second().unwrap_or(self.goal.first())),
        }
    }

    /// Whether `ours` is clearly better than `theirs`.
    fn beats(&self, criterion: Criterion, ours: &Outcomes, theirs: &Outcomes) -> bool {
        let lead = difference(criterion.statistic, theirs.of(criterion.measure), ours.of(criterion.measure));
        self.is_real(lead) && lead.value >= MARGIN * theirs.value(criterion)
    }

    /// Whether `ours` is clearly likelier to meet the deadline.
    fn is_likelier(&self, ours: &Outcomes, theirs: &Outcomes) -> bool {
        self.deadline.is_some_and(|deadline| {
            let [ours, theirs] = [ours, theirs].map(|order| in_time(order.makespans(), deadline));
            let lead = difference(Statistic::Mean, &ours, &theirs);
            self.is_real(lead) && lead.value >= MARGIN
        })
    }

    fn is_real(&self, lead: Estimate) -> bool {
        if self.is_sample { lead.low > 0.0 } else { lead.value > 0.0 }
    }
}

/// The first of `places` that is least in one criterion, and then in the other.
fn least(front: &[&Outcomes], places: impl Iterator<Item = usize>, criteria: [Criterion; 2]) -> usize {
    let ranked = places.map(|place| (criteria.map(|criterion| front[place].value(criterion)), place));
    ranked.min_by(|a, b| a.0[0].total_cmp(&b.0[0]).then(a.0[1].total_cmp(&b.0[1]))).map_or(0, |(_, place)| place)
}
