//! How a search converged, as a result has it.

use mombo_model::{Goal, Values};
use mombo_plan::Trace;
use serde::{Deserialize, Serialize};

/// Lists of one length, with an item for each step.
#[derive(Default, Serialize, Deserialize)]
pub(super) struct ProgressKeys {
    seconds: Vec<f64>,
    /// The least value of each criterion.
    #[serde(skip_deserializing)]
    values: Vec<Vec<f64>>,
    /// The same as every release has written it: the first criterion and the second, whatever the goal is.
    #[serde(rename = "mean")]
    first: Vec<f64>,
    #[serde(rename = "std")]
    second: Vec<f64>,
}

impl ProgressKeys {
    pub(super) fn of(trace: &Trace, goal: Goal) -> Self {
        let mut keys = Self::default();
        for (seconds, Values { first, second }) in trace.steps() {
            keys.seconds.push(seconds);
            keys.values.push([first, second][..goal.criteria().count()].to_vec());
            keys.first.push(first);
            keys.second.push(second);
        }
        keys
    }
}

impl From<ProgressKeys> for Trace {
    fn from(keys: ProgressKeys) -> Self {
        let values = keys.first.into_iter().zip(keys.second).map(|(first, second)| Values { first, second });
        keys.seconds.into_iter().zip(values).collect()
    }
}
