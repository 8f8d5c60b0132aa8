//! What a result changes in the plan that it started from.

use mombo_model::{Instance, Job};
use mombo_plan::Replan;
use serde::{Deserialize, Serialize};

/// Jobs go by name.
#[derive(Serialize, Deserialize)]
pub(super) struct Replanned {
    moved: Vec<MovedJob>,
    pub(super) added: Vec<String>,
    pub(super) dropped: Vec<String>,
}

/// Places count from 1.
#[derive(Serialize, Deserialize)]
struct MovedJob {
    name: String,
    from: usize,
    to: usize,
}

impl Replanned {
    pub(super) fn of(instance: &Instance, replan: &Replan) -> Self {
        let name = |job: Job| instance.job_names()[usize::from(job)].clone();
        let moved =
            replan.moves.iter().map(|moved| MovedJob { name: name(moved.job), from: moved.from + 1, to: moved.to + 1 });
        Self {
            moved: moved.collect(),
            added: replan.added.iter().copied().map(name).collect(),
            dropped: replan.previous.dropped.clone(),
        }
    }
}
