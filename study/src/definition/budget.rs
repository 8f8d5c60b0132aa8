//! The budget of a study's runs, which may grow with the instance.

use std::fmt;

use mombo_search::Budget;
use serde::{Deserialize, Serialize};

use super::case::Size;

/// What one run may spend.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum RunBudget {
    /// Milliseconds of CPU time for each job and machine.
    Alpha(f64),
    /// CPU time, whatever the size.
    Seconds(f64),
    Evaluations(u64),
}

impl RunBudget {
    pub(crate) fn on(self, size: Size) -> Budget {
        match self {
            Self::Alpha(alpha) => Budget::Seconds(alpha * size.operations() as f64 / 1000.0),
            Self::Seconds(seconds) => Budget::Seconds(seconds),
            Self::Evaluations(evaluations) => Budget::Evaluations(evaluations),
        }
    }
}

impl fmt::Display for RunBudget {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Alpha(alpha) => write!(f, "{alpha} × jobs × machines ms of CPU time"),
            Self::Seconds(seconds) => write!(f, "{seconds} s of CPU time"),
            Self::Evaluations(evaluations) => write!(f, "{evaluations} evaluations"),
        }
    }
}
