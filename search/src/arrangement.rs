//! What a search keeps of a plan.

use std::ops::{Deref, DerefMut};
use std::sync::Arc;

use mombo_kernel::ActivityList;
use mombo_model::{Job, Sequencing};

/// An order of the free jobs, and perhaps the whole plan that it is the start of.
///
/// An algorithm that knows only permutations reads and changes it as one. A change drops the plan, and leaves a bare
/// order. Where there is a choice of machines, that stands for the plan which the decoder makes of it.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Arrangement {
    jobs: Vec<Job>,
    plan: Option<WholePlan>,
}

/// A plan for a shop with a choice of machines.
#[derive(Debug, Clone, PartialEq)]
pub(crate) enum WholePlan {
    /// From outside, and checked.
    Given(Sequencing),
    Found(Arc<ActivityList>),
}

impl Arrangement {
    pub(crate) fn with_plan(jobs: Vec<Job>, plan: WholePlan) -> Self {
        Self { jobs, plan: Some(plan) }
    }

    pub(crate) fn plan(&self) -> Option<&WholePlan> {
        self.plan.as_ref()
    }
}

impl From<Vec<Job>> for Arrangement {
    fn from(jobs: Vec<Job>) -> Self {
        Self { jobs, plan: None }
    }
}

impl Deref for Arrangement {
    type Target = Vec<Job>;

    fn deref(&self) -> &Vec<Job> {
        &self.jobs
    }
}

impl DerefMut for Arrangement {
    fn deref_mut(&mut self) -> &mut Vec<Job> {
        self.plan = None;
        &mut self.jobs
    }
}
