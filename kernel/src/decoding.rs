//! The engine for bare orders in a shop with a choice of machines: it gives each job its route, and walks the floor.

use std::sync::Arc;

use mombo_model::walk::Floor;
use mombo_model::{Job, Outcomes, Routed, Router, Sample};

use crate::engine::{Engine, GoalEngine, SKIM};
use crate::kernel::Kernel;

/// `N` is the number of scenarios that are walked at once.
pub(crate) struct Decoding<const N: usize> {
    /// One sample for each scenario if `N` is 1, and otherwise one for all.
    samples: Arc<[Sample]>,
    scenarios: usize,
    router: Router,
    kernel: Kernel,
    floor: Floor<N>,
    base: Vec<Job>,
    effort: u64,
}

impl<const N: usize> Decoding<N> {
    pub(crate) fn new(samples: Arc<[Sample]>, router: Router, kernel: Kernel) -> Self {
        let (floor, scenarios) = (Floor::new(samples[0].shop()), samples.iter().map(Sample::scenarios).sum());
        Self { samples, scenarios, router, kernel, floor, base: Vec::new(), effort: 0 }
    }

    fn measure_first(&mut self, scenarios: usize, order: &[Job], outcomes: &mut Outcomes) {
        let Routed { order, routes } = self.router.route(order);
        for block in 0..scenarios.div_ceil(N) {
            let (sample, own_block) = if N == 1 { (&self.samples[block], 0) } else { (&self.samples[0], block) };
            self.floor.restart();
            self.kernel.vectorised(
                #[inline(always)]
                || {
                    for &job in &order {
                        self.floor.run(job, &routes[usize::from(job)], sample.job_times(own_block, job));
                    }
                },
            );
            outcomes.push_floor(&self.floor, N.min(scenarios - block * N));
        }
        self.effort += self.slot_effort();
    }
}

impl<const N: usize> Engine for Decoding<N> {
    fn settle(&mut self, order: &[Job]) {
        order.clone_into(&mut self.base);
    }

    fn measure(&mut self, order: &[Job], outcomes: &mut Outcomes) {
        self.measure_first(self.scenarios, order, outcomes);
    }

    fn effort(&self) -> u64 {
        self.effort
    }

    fn slot_effort(&self) -> u64 {
        let shop = self.samples[0].shop();
        shop.total_sublots() * shop.rules().stages().count() as u64 * (100 + self.scenarios as u64)
    }
}

impl<const N: usize> GoalEngine for Decoding<N> {
    fn base(&self) -> &[Job] {
        &self.base
    }

    fn preview(&mut self, order: &[Job], outcomes: &mut Outcomes) {
        self.measure_first(self.previewed(), order, outcomes);
    }

    fn previewed(&self) -> usize {
        self.scenarios.min(SKIM)
    }
}
