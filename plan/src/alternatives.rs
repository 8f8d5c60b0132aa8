//! What is worth setting beside the recommended sequence.
//!
//! A front holds every trade, however bad: its far end may be days late to save an hour. A result keeps them all, and a
//! planner is shown those that she might make.

use mombo_model::Statistic;

use crate::recommend::MARGIN;
use crate::solution::{RuleComparison, Solution};

/// The most alternatives on each side of the recommended sequence.
const MOST_ON_A_SIDE: usize = 3;
/// A sensible trade loses at most so many times what it gains.
const WORST_PRICE: f64 = 3.0;
/// A minute less of deviation counts for so many minutes of a mean.
const WORTH_OF_STEADINESS: f64 = 10.0;
/// Nobody sorts by a rule that does so many times worse than the sequence that she has.
const USELESS_RULE: f64 = 2.0;

impl Solution {
    /// The places in the front of the sensible alternatives to the recommended sequence, rising.
    pub fn alternatives(&self) -> Vec<usize> {
        if self.criteria().len() < 2 {
            return Vec::new();
        }
        // Along a front the first value rises, and the second falls.
        let recommended = self.verdict.recommended;
        let mut places = self.sensible_trades((0..recommended).rev(), [0, 1]);
        places.extend(self.sensible_trades(recommended + 1..self.verdict.front.len(), [1, 0]));
        places.sort_unstable();
        places
    }

    /// Goes outwards along `places`, which gain in one criterion and lose in the other, and keeps each that is a
    /// sensible trade for the last one kept. Too many are thinned evenly, so that the farthest stays.
    fn sensible_trades(&self, places: impl Iterator<Item = usize>, [gaining, losing]: [usize; 2]) -> Vec<usize> {
        let front = &self.verdict.front;
        let mut kept = vec![self.verdict.recommended];
        for place in places {
            let (from, to) = (&front[kept[kept.len() - 1]], &front[place]);
            let gain = (from.value(gaining) - to.value(gaining)) / self.scale(gaining);
            let loss = (to.value(losing) - from.value(losing)) / self.scale(losing);
            if gain >= MARGIN && loss <= WORST_PRICE * gain {
                kept.push(place);
            }
        }
        let found = kept.len() - 1;
        let shown = found.min(MOST_ON_A_SIDE);
        (1..=shown).map(|rank| kept[rank * found / shown]).collect()
    }

    /// What a change in a criterion is measured against: the plan's length, or for a count its number of jobs.
    ///
    /// The value itself will not do while it is small. A lateness of 8 minutes for 2 is four times as much, and nothing
    /// to a plan of two days.
    fn scale(&self, index: usize) -> f64 {
        let (criterion, recommended) = (self.criteria()[index], &self.verdict.front[self.verdict.recommended]);
        let mut whole =
            if criterion.measure.is_time() { recommended.makespan().mean } else { self.instance.shop().jobs() as f64 };
        if criterion.statistic == Statistic::Std {
            whole /= WORTH_OF_STEADINESS;
        }
        whole.max(recommended.value(index))
    }

    /// The place in [`rules`](Self::rules) of the one that a planner would use here: the best, unless it is useless.
    pub fn best_rule(&self) -> Option<usize> {
        let value = |rule: &RuleComparison| rule.finalist.value(0);
        let (place, best) = self.rules.iter().enumerate().min_by(|a, b| value(a.1).total_cmp(&value(b.1)))?;
        (value(best) <= USELESS_RULE * self.current.value(0)).then_some(place)
    }
}
