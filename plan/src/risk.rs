//! When a job's due date deserves a warning.

/// How likely a job is to miss its due date.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Risk {
    /// It keeps its date at least 19 times in 20, or has none.
    Safe,
    /// It keeps its date more often than not.
    AtRisk,
    /// It is more often late than not.
    Late,
}

impl Risk {
    /// For a job with this chance of being on time.
    pub fn of(on_time: f64) -> Self {
        match on_time {
            ..0.5 => Self::Late,
            0.5..0.95 => Self::AtRisk,
            _ => Self::Safe,
        }
    }
}
