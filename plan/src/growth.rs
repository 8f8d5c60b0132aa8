//! When a solve goes on to a larger sample, on one machine and on a cluster alike.
//!
//! A search soon fits a small sample, and only more scenarios then make its orders better on fresh ones. A solve starts
//! with the sample that its budget buys one thread. An extended one goes straight to the sample that its new budget
//! buys. Through more threads it comes to more work than that, and passes through stages. A larger sample begins with
//! the smaller one.

use mombo_model::Instance;
use mombo_search::{Budget, Sizing};
use serde::{Deserialize, Serialize};

/// Beyond what one thread is sure to do, a sample is sized for at most so many times the work that has been spent.
/// Threads that come for a moment thus buy no sample that is too large for the others, and most of the work is still
/// done on the last one.
const LEAD: f64 = 16.0;
/// The least factor of growth, since each stage starts the islands again: on the way, and to the last sample.
const LEAST_STEP: f64 = 2.0;
const LEAST_LAST_STEP: f64 = 1.5;

/// What so many threads count for in a second. Each island must still take its own steps, so on the sample that all
/// their time would buy one thread, they do worse than on a smaller one.
fn pace(threads: f64) -> f64 {
    (threads * threads).cbrt()
}

/// What a solve has used so far.
#[derive(Debug, Clone, Copy, Default)]
pub struct Spent {
    /// Its own clock.
    pub seconds: f64,
    /// The seconds of all its threads together.
    pub thread_seconds: f64,
    /// The orders priced.
    pub evaluations: u64,
}

/// The rule for one instance. A coordinator stores it.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Growth {
    sizing: Sizing,
    /// What one evaluation counts for.
    evaluation_seconds: f64,
}

impl Growth {
    /// None if the instance lists or states its scenarios, which then never change.
    pub fn of(instance: &Instance) -> Option<Self> {
        let evaluation_seconds = Budget::Evaluations(1).nominal_seconds(instance.shop());
        Sizing::of(instance).map(|sizing| Self { sizing, evaluation_seconds })
    }

    /// The same rule, for a sample that has room for at most so many scenarios.
    pub fn up_to(self, scenarios: usize) -> Self {
        Self { sizing: self.sizing.up_to(scenarios), ..self }
    }

    /// Whether a long enough budget would buy more than these `scenarios`.
    pub fn can_grow(self, scenarios: usize) -> bool {
        self.sizing.scenarios_at_once(f64::MAX) as f64 >= LEAST_LAST_STEP * scenarios as f64
    }

    /// The larger number of scenarios that is due, for a solve that searches `scenarios` on `threads` threads.
    ///
    /// A budget of evaluations is the total of all threads, so its sample grows only if it is extended.
    pub fn next(self, scenarios: usize, budget: Budget, spent: Spent, threads: usize) -> Option<usize> {
        // The work that has been done, what the budget gives one thread, and what it comes to with all.
        let [done, sure, planned] = match budget {
            Budget::Seconds(limit) => {
                let done = spent.seconds * pace(spent.thread_seconds / spent.seconds.max(f64::MIN_POSITIVE)).min(1e9);
                let left = limit - spent.seconds;
                [done, limit, done + left * pace(threads as f64)]
            }
            // One less, so that no rounding can make the first budget pass for a larger one.
            Budget::Evaluations(limit) => {
                let limit = limit.saturating_sub(1);
                [spent.evaluations, limit, limit].map(|count| count as f64 * self.evaluation_seconds)
            }
        };
        let (last, earned) =
            (self.sizing.scenarios_at_once(planned), self.sizing.scenarios_at_once(sure.max(LEAD * done)));
        let (next, step) = if earned < last { (earned, LEAST_STEP) } else { (last, LEAST_LAST_STEP) };
        (done < planned && next as f64 >= step * scenarios as f64).then_some(next)
    }
}
