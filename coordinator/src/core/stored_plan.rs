//! A plan in the store's JSON.

use mombo_model::{Error, Job, Order, Sequencing, StoredSequencing};
use serde::{Deserialize, Serialize};

/// A plan to start from, or one of an island's last archive.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(into = "StoredSequencing", try_from = "AnyStoredPlan")]
pub(crate) struct StoredPlan(pub(crate) Sequencing);

#[derive(Deserialize)]
#[serde(untagged)]
enum AnyStoredPlan {
    /// Up to schema 3, a plan was its jobs, counted from 0.
    Rows(Vec<Job>),
    Whole(StoredSequencing),
}

impl From<StoredPlan> for StoredSequencing {
    fn from(plan: StoredPlan) -> Self {
        plan.0.stored()
    }
}

impl TryFrom<AnyStoredPlan> for StoredPlan {
    type Error = Error;

    fn try_from(stored: AnyStoredPlan) -> Result<Self, Error> {
        Ok(Self(match stored {
            AnyStoredPlan::Rows(rows) => Order::new(rows.clone(), rows.len())?.into(),
            AnyStoredPlan::Whole(plan) => plan.checked(plan.sequence.len())?,
        }))
    }
}
