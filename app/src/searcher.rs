//! What the plans ask of whoever searches for them. That is the coordinator's queue.

use mombo_model::{Error, Instance};
use mombo_plan::Request;
use mombo_search::Budget;

use crate::record::{PlanRecord, SubmissionRef};
use crate::views::SearchProgress;

/// How a search has ended.
pub enum SearchOutcome {
    /// With this result, as JSON.
    Found(String),
    /// It was stopped before its first sequence.
    NothingFound,
    /// For this reason.
    Failed(String),
    /// Somebody has deleted its submission.
    Deleted,
}

/// Runs searches. Each call waits for its answer, and an error means that it is worth asking again later.
pub trait Searcher: Send + Sync {
    /// Queues a search for `plan`.
    fn start(&self, plan: &PlanRecord, instance: &Instance, request: &Request) -> Result<SubmissionRef, Error>;

    /// How far a search has come, or `None` once it has ended.
    fn progress(&self, search: &SubmissionRef) -> Result<Option<SearchProgress>, Error>;

    /// Gives a search more to spend.
    fn extend(&self, search: &SubmissionRef, more: Budget) -> Result<(), Error>;

    /// Ends a search, and keeps what it has found.
    fn stop(&self, search: &SubmissionRef) -> Result<(), Error>;

    /// What came of a search that has ended. The result is worked out now, which may take seconds.
    fn outcome(&self, search: &SubmissionRef) -> Result<SearchOutcome, Error>;

    /// Deletes a search that its plan no longer needs. If that fails, the search goes when its plan does.
    fn discard(&self, search: &SubmissionRef);
}
