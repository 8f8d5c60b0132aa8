//! The record of a search.

use std::collections::BTreeMap;

use mombo_model::Values;
use mombo_search::{Aim, Algorithm};
use serde::{Deserialize, Serialize};

/// How a front was searched for. Its fields are keys of a stored result, which lays `progress` out itself.
#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
pub struct SearchRecord {
    /// The algorithm's name.
    pub algorithm: String,
    /// Its settings that are not the defaults.
    #[serde(default)]
    pub settings: BTreeMap<String, String>,
    /// What it tried to do well on. The first release did not say.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub aim: Option<Aim>,
    /// The seed of the search.
    #[serde(default)]
    pub seed: u64,
    /// The kernel that priced the orders.
    #[serde(default)]
    pub kernel: String,
    /// The number of islands.
    #[serde(default)]
    pub islands: usize,
    /// The orders priced.
    #[serde(default)]
    pub evaluations: u64,
    /// The wall time of the search.
    #[serde(default)]
    pub seconds: f64,
    /// Why it stopped: `budget`, `finished` or `interrupted`, or a cluster's word for its state.
    #[serde(default)]
    pub stopped: String,
    /// Whether it tried every order, so that its front is proved optimal on the searched scenarios.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub proved: bool,
    /// How it converged. May be empty.
    #[serde(skip)]
    pub progress: Trace,
}

impl SearchRecord {
    /// The record of a search by `algorithm`, with the rest still to be filled in.
    pub fn of(algorithm: &Algorithm, aim: Aim) -> Self {
        let settings = algorithm.changed().map(|(key, value)| (key.into(), value.into())).collect();
        Self { algorithm: algorithm.name().into(), settings, aim: Some(aim), ..Self::default() }
    }

    /// Whether it was cut off before it could have tried each of `jobs` jobs in each slot once.
    pub(crate) fn was_too_short(&self, jobs: usize) -> bool {
        !matches!(self.stopped.as_str(), "" | "finished") && self.evaluations < (jobs * jobs.saturating_sub(1)) as u64
    }
}

/// The least of each value so far, on the searched scenarios, at rising times.
#[derive(Debug, Clone, PartialEq, Default)]
pub struct Trace(Vec<(f64, Values)>);

impl Trace {
    /// A step is kept for good if it comes at least so many times as late as the one before.
    const SPACING: f64 = 1.2;

    /// Adds a step. One that follows closely takes the place of the last, so that a year's search keeps some hundreds.
    pub fn record(&mut self, seconds: f64, best: Values) {
        if matches!(self.0[..], [.., (before, _), (last, _)] if last < Self::SPACING * before) {
            self.0.pop();
        }
        self.0.push((seconds, best));
    }

    /// Each time, with the least values by then.
    pub fn steps(&self) -> impl Iterator<Item = (f64, Values)> {
        self.0.iter().copied()
    }
}

impl FromIterator<(f64, Values)> for Trace {
    fn from_iter<Steps: IntoIterator<Item = (f64, Values)>>(steps: Steps) -> Self {
        Self(steps.into_iter().collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_search_keeps_its_first_step_its_last_and_few_between() {
        let mut trace = Trace::default();
        (1..=100_000).map(f64::from).for_each(|step| trace.record(step, [1.0 / step, 0.0].into()));
        assert_eq!((trace.0[0].0, trace.0.last().unwrap().1.first), (1.0, 1e-5));
        assert!((40..80).contains(&trace.steps().count()));
    }
}
