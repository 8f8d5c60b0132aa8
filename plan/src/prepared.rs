//! The one way to make an instance ready: a solve, a study, a coordinator and a worker all hold it so.

use std::ops::ControlFlow;
use std::sync::{Arc, OnceLock};

use mombo_kernel::Kernel;
use mombo_model::{BLOCK, Instance, Order, Outcomes, Purpose, Sample};
use mombo_search::{Aim, Problem};

use crate::monitor::{Meter, Monitor, Stage, unwatched};
use crate::pricing::{Figures, walk};

/// A sample of fewer times is prepared too quickly to be worth cutting short.
const QUICK: usize = 4_000_000;

/// An instance with its searched scenarios drawn. Cloning is cheap.
#[derive(Clone)]
pub struct Prepared {
    instance: Instance,
    searched: Sample,
    kernel: Kernel,
    /// Made when they are first needed: a report needs no problem, and a worker no hash.
    problem: Arc<OnceLock<Problem>>,
    hash: Arc<OnceLock<String>>,
}

impl Prepared {
    /// Draws the scenarios that are searched, unless the instance lists them.
    pub fn new(instance: Instance, kernel: Kernel) -> Self {
        Self::holding(Arc::unwrap_or_clone(instance.searched()), instance, kernel)
    }

    /// Like [`new`](Self::new), for work that will end in a plan. If `monitor` breaks off, it is [shrunk](Self::shrunk).
    pub fn watched(instance: Instance, kernel: Kernel, monitor: Monitor) -> Self {
        let times = instance.rows() * instance.scenarios();
        let mut meter = Meter::new(monitor, Stage::Preparing, 2 * times as u64);
        let mut go_on = |work: usize| match meter.add(work as u64) {
            _ if times < QUICK || instance.scenarios() <= BLOCK => ControlFlow::Continue(()),
            flow => flow,
        };
        let mut prepare = || {
            let searched = instance.sample(Purpose::Search, 0..instance.scenarios(), &mut go_on)?;
            let hash = Arc::new(searched.hash(&mut go_on)?.into());
            ControlFlow::Continue(Self { hash, ..Self::holding(searched, instance.clone(), kernel) })
        };
        prepare().continue_value().unwrap_or_else(|| Self::new(first_block(instance), kernel))
    }

    fn holding(searched: Sample, instance: Instance, kernel: Kernel) -> Self {
        Self { instance, searched, kernel, problem: Arc::default(), hash: Arc::default() }
    }

    /// The same instance with only its first few scenarios, on which an answer can be had at once.
    pub fn shrunk(&self) -> Self {
        if self.can_shrink() { Self::new(first_block(self.instance.clone()), self.kernel) } else { self.clone() }
    }

    /// Whether the sample is large enough for [`shrunk`](Self::shrunk) to change it.
    pub(crate) fn can_shrink(&self) -> bool {
        self.searched.scenarios() > BLOCK
    }

    /// The instance.
    pub fn instance(&self) -> &Instance {
        &self.instance
    }

    /// The scenarios that are searched.
    pub fn searched(&self) -> &Sample {
        &self.searched
    }

    /// The kernel.
    pub fn kernel(&self) -> Kernel {
        self.kernel
    }

    /// What islands search. The first call packs the scenarios, and every aim shares them.
    pub fn problem(&self, aim: Aim) -> Problem {
        let packed = self.problem.get_or_init(|| Problem::new(&self.instance, &self.searched, self.kernel, aim));
        packed.clone().aimed(&self.instance, aim)
    }

    /// The instance's [hash](Instance::hash).
    pub fn hash(&self) -> &str {
        self.hash
            .get_or_init(|| self.searched.hash(&mut |_| ControlFlow::Continue(())).continue_value().unwrap_or_default())
    }

    /// Each order's outcomes in the searched scenarios, in 64-bit floats.
    pub fn outcomes(&self, orders: &[Order]) -> Vec<Outcomes> {
        let mut outcomes = vec![Outcomes::new(self.instance.goal()); orders.len()];
        let _ = walk(&self.searched, orders, &mut outcomes, Stage::Pricing, &mut unwatched);
        outcomes
    }

    /// Each order's exact figures on the searched scenarios.
    pub fn exact(&self, orders: &[Order]) -> Vec<Figures> {
        self.outcomes(orders).iter().map(|outcomes| Figures::of(&self.instance, outcomes)).collect()
    }
}

fn first_block(instance: Instance) -> Instance {
    instance.with_scenarios(BLOCK).expect("it had more")
}
