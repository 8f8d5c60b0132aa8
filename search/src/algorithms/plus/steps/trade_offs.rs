//! How the birds share out the trade-offs between any two criteria, and how they learn what a move costs.

use mombo_model::{Goal, Statistic, Values};

use crate::algorithms::plus::flock::Annealer;
use crate::annealing::update_mean;
use crate::context::SearchContext;
use crate::pareto::Bounds;

/// How much each bird cares for the second criterion, from 0 to 1.
const LEANINGS: [f64; 5] = [0.01, 0.2, 0.45, 0.7, 0.97];
/// Each bird's share of a tour. The first criterion decides what is recommended, so it gets the most.
const SHARES: [f64; 5] = [0.56, 0.12, 0.1, 0.1, 0.12];
/// The same if the second criterion is a deviation, which no start has worked on.
const DEVIATION_SHARES: [f64; 5] = [0.34, 0.1, 0.14, 0.18, 0.24];

/// The factor by which a move shifts a bird's usual cost: large in its first steps, to find the scale, and then small.
const EARLY_STEPS: usize = 64;
const EARLY_PACE: f64 = 1.2;
const PACE: f64 = 1.03;

/// A bird's part in the flock.
#[derive(Clone, Copy, Default)]
pub(super) struct Role {
    pub(super) leaning: f64,
    pub(super) share: f64,
}

impl Role {
    /// One for each bird, by rising leaning.
    pub(super) fn all_for(goal: Goal) -> Vec<Self> {
        let Some(second) = goal.second() else { return vec![Self { leaning: 0.0, share: 1.0 }] };
        let shares = if second.statistic == Statistic::Std { DEVIATION_SHARES } else { SHARES };
        LEANINGS.into_iter().zip(shares).map(|(leaning, share)| Self { leaning, share }).collect()
    }
}

/// By how much a random move usually changes each value.
#[derive(Clone, Copy, Default)]
pub(super) struct UsualChange(Values);

impl UsualChange {
    pub(super) fn note(&mut self, before: Values, after: Values, rate: f64) {
        update_mean(&mut self.0.first, (after.first - before.first).abs(), rate);
        update_mean(&mut self.0.second, (after.second - before.second).abs(), rate);
    }

    /// The two values may be as unlike as hours and late jobs. So each is counted in the front's extent, or in what a
    /// move usually changes if that is more.
    pub(super) fn weigh<M>(self, context: &SearchContext, annealer: &mut Annealer<M>, leaning: f64) {
        let (range, change) = (Bounds::of(context.archive().points()).range, self.0);
        let is_front = context.archive().members().len() > 1;
        let unit = |range: f64, change: f64| if is_front || change == 0.0 { range.max(change) } else { change };
        annealer.weights = Values {
            first: (1.0 - leaning) / unit(range.first, change.first),
            second: leaning / unit(range.second, change.second),
        };
        // A usual move always costs 1, so that the costs and errors that the bird has learnt stay true.
        let usual = annealer.cost(change);
        if usual > 0.0 {
            annealer.weights = annealer.weights.scaled(usual.recip());
        }
    }
}

/// The running median of what a move for the worse costs: the unit of a bird's temperature.
#[derive(Clone, Copy, Default)]
pub(super) struct UsualCost(pub(super) f64);

impl UsualCost {
    /// An estimate that goes up and down by the same factor comes to rest where half of the costs lie above it. That
    /// is the median, which the few ruinous moves cannot inflate as they would a mean.
    pub(super) fn note(&mut self, cost: f64, steps: usize) {
        if cost <= 0.0 {
            return;
        }
        let pace = if steps < EARLY_STEPS { EARLY_PACE } else { PACE };
        if self.0 == 0.0 {
            self.0 = cost;
        } else {
            self.0 *= if cost > self.0 { pace } else { 1.0 / pace };
        }
    }
}
