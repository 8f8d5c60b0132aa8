//! The one way to make an instance ready: a solve, a study, a coordinator and a worker all hold it so.

use std::ops::ControlFlow;
use std::sync::{Arc, OnceLock};

use mombo_kernel::Kernel;
use mombo_model::rows::nearest;
use mombo_model::{BLOCK, Instance, Order, Outcomes, Purpose, Sample, Sequencing};
use mombo_search::{Aim, Problem, Repricer};

use crate::monitor::{Meter, Monitor, Stage, unwatched};
use crate::pricing::{Figures, walk, walk_drawn};

/// A sample of fewer times is prepared too quickly to be worth cutting short.
const QUICK: usize = 4_000_000;
/// The orders whose outcomes are held at once, times their scenarios.
const MOST_OUTCOMES: usize = 4_000_000;

/// An instance with its searched scenarios drawn. Cloning is cheap.
#[derive(Clone)]
pub struct Prepared {
    instance: Instance,
    /// Empty if they are drawn in pieces each time.
    searched: Arc<OnceLock<Sample>>,
    kernel: Kernel,
    /// Made when they are first needed: a report needs no problem, and a worker no hash.
    problem: Arc<OnceLock<Problem>>,
    hash: Arc<OnceLock<String>>,
    /// Whether every time is a whole number.
    is_whole: Arc<OnceLock<bool>>,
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
        Self { searched: Arc::new(searched.into()), ..Self::in_pieces(instance, kernel) }
    }

    /// For pricing alone, in little memory: drawn scenarios are not held, but drawn again piece by piece.
    pub fn in_pieces(instance: Instance, kernel: Kernel) -> Self {
        let (searched, problem, hash, is_whole) = Default::default();
        Self { instance, searched, kernel, problem, hash, is_whole }
    }

    /// The same instance with only its first few scenarios, on which an answer can be had at once.
    pub fn shrunk(&self) -> Self {
        if self.can_shrink() { Self::new(first_block(self.instance.clone()), self.kernel) } else { self.clone() }
    }

    /// Whether the sample is large enough for [`shrunk`](Self::shrunk) to change it.
    pub(crate) fn can_shrink(&self) -> bool {
        self.instance.scenarios() > BLOCK
    }

    /// The instance.
    pub fn instance(&self) -> &Instance {
        &self.instance
    }

    /// The scenarios that are searched.
    pub fn searched(&self) -> &Sample {
        self.searched.get_or_init(|| Arc::unwrap_or_clone(self.instance.searched()))
    }

    fn is_unheld(&self) -> bool {
        self.searched.get().is_none() && self.instance.is_drawn()
    }

    /// The kernel.
    pub fn kernel(&self) -> Kernel {
        self.kernel
    }

    /// What islands search. The first call packs the scenarios, and every aim shares them.
    pub fn problem(&self, aim: Aim) -> Problem {
        let packed = self.problem.get_or_init(|| Problem::new(&self.instance, self.searched(), self.kernel, aim));
        packed.clone().aimed(&self.instance, aim)
    }

    /// The instance's [hash](Instance::hash).
    pub fn hash(&self) -> &str {
        self.hash.get_or_init(|| match self.searched.get() {
            Some(searched) => searched.hash(&mut |_| ControlFlow::Continue(())).continue_value().unwrap_or_default(),
            None => self.instance.hash(),
        })
    }

    /// Adds the searched scenarios to each order's outcomes, exactly.
    pub(crate) fn walk(
        &self,
        orders: &[Sequencing],
        outcomes: &mut [Outcomes],
        stage: Stage,
        monitor: Monitor,
    ) -> ControlFlow<()> {
        match self.is_unheld() {
            true => {
                walk_drawn(&self.instance, Purpose::Search, self.instance.scenarios(), orders, outcomes, stage, monitor)
            }
            false => walk(self.searched(), orders, outcomes, stage, monitor),
        }
    }

    /// Each order's outcomes in the searched scenarios, in 64-bit floats.
    pub fn outcomes(&self, orders: &[Order]) -> Vec<Outcomes> {
        let mut outcomes = vec![Outcomes::new(self.instance.goal()); orders.len()];
        let orders: Vec<Sequencing> = orders.iter().cloned().map(Into::into).collect();
        let _ = self.walk(&orders, &mut outcomes, Stage::Pricing, &mut unwatched);
        outcomes
    }

    /// Each order's exact figures on the searched scenarios.
    pub fn exact(&self, orders: &[Order]) -> Vec<Figures> {
        self.exact_by(orders, None)
    }

    /// The same. A `repricer` of its [problem](Self::problem) makes it several times as fast where no time is rounded.
    pub fn exact_by(&self, orders: &[Order], repricer: Option<&mut Repricer>) -> Vec<Figures> {
        let mut in_ticks = repricer.filter(|_| self.has_exact_ticks());
        let mut outcomes_of = |orders: &[Order]| {
            let fast =
                in_ticks.as_mut().and_then(|repricer| orders.iter().map(|order| repricer.outcomes(order)).collect());
            fast.unwrap_or_else(|| self.outcomes(orders))
        };
        let outcomes = orders.chunks((MOST_OUTCOMES / self.instance.scenarios()).max(1)).flat_map(&mut outcomes_of);
        outcomes.map(|outcomes| Figures::of(&outcomes)).collect()
    }

    /// Whether every time is a whole number, and is packed as so many ticks.
    fn has_exact_ticks(&self) -> bool {
        let is_whole = || {
            let mut is_whole = true;
            self.searched().for_each_block(|_, _, times| {
                is_whole &= times.iter().fold(true, |all, &time| all & (time == nearest(time)));
            });
            is_whole
        };
        self.problem.get().is_some_and(|problem| problem.tick() == Some(1.0)) && *self.is_whole.get_or_init(is_whole)
    }
}

fn first_block(instance: Instance) -> Instance {
    instance.with_scenarios(BLOCK).expect("it had more")
}
