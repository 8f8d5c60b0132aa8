//! The one way to make an instance ready: a solve, a study, a coordinator and a worker all hold it so.

use std::ops::ControlFlow;
use std::sync::{Arc, OnceLock};

use mombo_kernel::Kernel;
use mombo_model::rows::nearest;
use mombo_model::{Instance, Outcomes, Purpose, Sample, Sequencing};
use mombo_search::{Aim, Cost, Footprint, Problem, Repricer, has_changeover_table};

use crate::monitor::{Meter, Monitor, Stage, unwatched};
use crate::pricing::{Figures, walk, walk_searched};
use crate::validation::OTHER_ORDERS;

/// A sample that is prepared in fewer seconds is not worth cutting short.
const QUICK_SECONDS: f64 = 0.05;
/// The memory for a short search on the side, while a plan is made.
const SIDE_SEARCH_BYTES: u64 = 48 << 20;
/// The orders whose outcomes are held at once, times their scenarios. Each batch may have to draw those again, so it is
/// never very small.
const MOST_OUTCOMES: usize = 1 << 19;
const FEWEST_ORDERS: usize = 64;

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

    /// Like [`new`](Self::new), unless `monitor` breaks off.
    pub fn unless_stopped(instance: Instance, kernel: Kernel, monitor: Monitor) -> Option<Self> {
        let (scenarios, cost) = (instance.scenarios(), Cost::of(&instance));
        let mut meter = Meter::new(monitor, Stage::Preparing, cost.prepare(scenarios));
        let each = if instance.is_drawn() { cost.draw(1) / instance.rows() as f64 } else { 0.0 };
        let searched = instance.sample(Purpose::Search, 0..scenarios, &mut |times| meter.add(each * times as f64));
        Some(Self::holding(searched.continue_value()?, instance, kernel))
    }

    /// Like [`new`](Self::new), for work that will end in a plan. If `monitor` breaks off, it is [shrunk](Self::shrunk).
    pub fn watched(instance: Instance, kernel: Kernel, monitor: Monitor) -> Self {
        let (unheld, cost) = (Self::in_pieces(instance.clone(), kernel), Cost::of(&instance));
        let is_quick = cost.prepare(instance.scenarios()) < QUICK_SECONDS;
        if is_quick || unheld.scenarios_at_once(1 + OTHER_ORDERS) == instance.scenarios() {
            return Self::new(instance, kernel);
        }
        let each = cost.hash(1) / (instance.rows() + instance.shop().uncertain_changeover_count()) as f64;
        let hashed = Self::unless_stopped(instance, kernel, monitor).and_then(|prepared| {
            let mut meter = Meter::new(monitor, Stage::Preparing, cost.hash(prepared.instance.scenarios()));
            let hash = prepared.searched().hash(&mut |numbers| meter.add(each * numbers as f64)).continue_value()?;
            Some(Self { hash: Arc::new(hash.into()), ..prepared })
        });
        hashed.unwrap_or_else(|| unheld.shrunk())
    }

    fn holding(searched: Sample, instance: Instance, kernel: Kernel) -> Self {
        let searched = if has_changeover_table(&instance) { searched.with_changeover_table() } else { searched };
        Self { searched: Arc::new(searched.into()), ..Self::in_pieces(instance, kernel) }
    }

    /// For pricing alone, in little memory: drawn scenarios are not held, but drawn again piece by piece.
    pub fn in_pieces(instance: Instance, kernel: Kernel) -> Self {
        let (searched, problem, hash, is_whole) = Default::default();
        Self { instance, searched, kernel, problem, hash, is_whole }
    }

    /// The same instance with only its first few scenarios, on which an answer can be had at once.
    pub fn shrunk(&self) -> Self {
        self.shrunk_for(1 + OTHER_ORDERS)
    }

    /// The same for an answer with so many orders.
    pub(crate) fn shrunk_for(&self, orders: usize) -> Self {
        match self.scenarios_at_once(orders) {
            count if count < self.instance.scenarios() => Self::new(self.with_scenarios(count), self.kernel),
            _ => self.clone(),
        }
    }

    /// How many scenarios that leaves.
    pub(crate) fn scenarios_at_once(&self, orders: usize) -> usize {
        Cost::of(&self.instance).scenarios_at_once(orders).min(self.instance.scenarios())
    }

    /// The instance with few enough scenarios for a short search on the side, which must draw and pack them anew.
    pub(crate) fn for_side_search(&self) -> Instance {
        let small = self.with_scenarios(self.scenarios_at_once(1 + OTHER_ORDERS));
        if Footprint::of(&small, 0).total() <= SIDE_SEARCH_BYTES { small } else { self.with_scenarios(1) }
    }

    /// Itself, unless it is in pieces and too large to be packed for a search on the side.
    pub(crate) fn searchable(&self) -> Self {
        if self.problem.get().is_some() || Footprint::of(&self.instance, 0).total() <= SIDE_SEARCH_BYTES {
            self.clone()
        } else {
            Self::new(self.for_side_search(), self.kernel)
        }
    }

    fn with_scenarios(&self, count: usize) -> Instance {
        self.instance.clone().with_scenarios(count).expect("it has at least as many")
    }

    /// The instance.
    pub fn instance(&self) -> &Instance {
        &self.instance
    }

    /// The scenarios that are searched.
    pub fn searched(&self) -> &Sample {
        self.searched.get_or_init(|| Arc::unwrap_or_clone(self.instance.searched()))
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
        match self.searched.get() {
            Some(searched) => walk(&self.instance, searched, orders, outcomes, stage, monitor),
            None => walk_searched(&self.instance, orders, outcomes, stage, monitor),
        }
    }

    /// Each order's outcomes in the searched scenarios, in 64-bit floats.
    pub fn outcomes(&self, orders: &[Sequencing]) -> Vec<Outcomes> {
        self.outcomes_unless_stopped(orders, &mut unwatched).expect("nothing breaks the work off")
    }

    fn outcomes_unless_stopped(&self, orders: &[Sequencing], monitor: Monitor) -> Option<Vec<Outcomes>> {
        let mut outcomes = vec![Outcomes::new(self.instance.goal()); orders.len()];
        self.walk(orders, &mut outcomes, Stage::Pricing, monitor).is_continue().then_some(outcomes)
    }

    /// Each order's exact figures on the searched scenarios.
    pub fn exact(&self, orders: &[Sequencing]) -> Vec<Figures> {
        self.exact_by(orders, None, &mut unwatched).expect("nothing breaks the work off")
    }

    /// The same, unless `monitor` breaks off. A `repricer` of its [problem](Self::problem) makes it several times as
    /// fast where no time is rounded.
    pub fn exact_by(
        &self,
        orders: &[Sequencing],
        repricer: Option<&mut Repricer>,
        monitor: Monitor,
    ) -> Option<Vec<Figures>> {
        let (mut in_ticks, mut figures) = (repricer.filter(|_| self.has_exact_ticks()), Vec::new());
        for orders in orders.chunks((MOST_OUTCOMES / self.instance.scenarios()).max(FEWEST_ORDERS)) {
            let fast = |order| {
                monitor(Stage::Pricing, 0.0).continue_value()?;
                in_ticks.as_mut()?.outcomes(order)
            };
            let fast: Option<Vec<_>> = orders.iter().map(fast).collect();
            let outcomes = fast.or_else(|| self.outcomes_unless_stopped(orders, monitor))?;
            figures.extend(outcomes.iter().map(Figures::of));
        }
        Some(figures)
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
