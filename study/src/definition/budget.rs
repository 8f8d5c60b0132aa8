//! The budget of a study's runs, which may grow with the instance.

use mombo_search::Budget;
use serde::{Deserialize, Serialize};

use super::case::Size;
use super::study::Study;

/// What one run may spend.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum RunBudget {
    /// Milliseconds of CPU time for each job and stage.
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

impl Study {
    /// What one run may spend, in words.
    pub(crate) fn budget_text(&self) -> String {
        match self.budget {
            RunBudget::Alpha(alpha) => format!("{alpha} × jobs × {} ms of CPU time", self.size_noun()),
            RunBudget::Seconds(seconds) => format!("{seconds} s of CPU time"),
            RunBudget::Evaluations(evaluations) => format!("{evaluations} evaluations"),
        }
    }
}
