//! The engine for shops with a choice of machines. `docs/kernel.md` explains it with an example.
//!
//! A plan is held as an [`ActivityList`]: one sequence of legs, each of which takes a whole job through some machines.
//! One walk runs such a list on two kinds of times. On the original times it gives [prices](PlanPricer), which are the
//! model's own to the last bit. On ticks in narrow lanes it gives the [estimates](Estimator) that a search steers by.

mod activities;
mod base;
mod blocks;
mod conversion;
mod estimator;
mod floor;
mod operations;
mod pricer;
mod projection;
mod tails;
mod ticks;
mod times;
mod walker;

use std::sync::Arc;

use mombo_model::{BLOCK, Job, Pinned, Router, Sample};

pub use self::activities::{Activity, ActivityList};
pub use self::estimator::{Estimate, EstimatedTimes, Estimator};
pub use self::operations::Operations;
pub(crate) use self::pricer::Decoding;
pub use self::pricer::PlanPricer;
pub use self::tails::Weights;
use crate::kernel::Kernel;

/// About the nanoseconds of an exact price for one sublot on one machine, and how many times as long it takes with stops.
const LONE_VISIT: u64 = 4;
const BLOCK_VISIT: u64 = 12;
const STOPS_FACTOR: u64 = 8;

/// A sample of a shop with a choice of machines, with what every engine needs to know of it. Cloning is cheap.
#[derive(Clone)]
pub struct Stages {
    operations: Arc<Operations>,
    router: Router,
    sample: Sample,
    kernel: Kernel,
}

impl Stages {
    pub(crate) fn new(sample: &Sample, pinned: &Pinned, router: Router, kernel: Kernel) -> Self {
        Self { operations: Arc::new(Operations::new(sample.shop(), pinned)), router, sample: sample.clone(), kernel }
    }

    /// The shop's operations.
    pub fn operations(&self) -> &Arc<Operations> {
        &self.operations
    }

    /// What gives the jobs of a bare order their routes.
    pub fn router(&self) -> &Router {
        &self.router
    }

    /// About the nanoseconds that one exact price takes, on any kernel but the plain one.
    pub fn price_effort(&self) -> u64 {
        let (shop, scenarios) = (self.sample.shop(), self.sample.scenarios());
        let visit = if scenarios == 1 { LONE_VISIT } else { BLOCK_VISIT * scenarios.div_ceil(BLOCK) as u64 };
        shop.visits() * visit * if shop.rules().has_stops() { STOPS_FACTOR } else { 1 }
    }

    /// The plan of a bare order of the shop's rows, in which each job in turn takes the route that finishes it first.
    pub fn decode(&self, order: &[Job]) -> ActivityList {
        let routed = self.router.route(order);
        ActivityList::following(&self.operations, &routed.order, &routed.routes)
    }
}
