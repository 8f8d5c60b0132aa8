//! Why a study cannot go on.

use mombo_kernel::{Error, ModelError};

/// A fault, by who must put it right.
#[derive(Debug, thiserror::Error)]
pub enum StudyError {
    /// The study as it was described cannot be run.
    #[error(transparent)]
    Plan(#[from] ModelError),
    /// A file that the study reads is at fault.
    #[error(transparent)]
    Input(#[from] Error),
    /// The directory cannot be written to. What it holds is safe.
    #[error(transparent)]
    Storage(Error),
}
