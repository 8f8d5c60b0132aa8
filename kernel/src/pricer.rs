//! Prices orders for a search.

use std::ops::Range;

use mombo_model::{Job, Lists, Outcomes, Sequencing, Values};

use crate::completions::Completions;
use crate::engine::{BlockingEngine, Change, Engine, Horizon, LONGEST_BLOCK, Landing, SWEEP};
use crate::packed::Packed;
use crate::stages::PlanPricer;
use crate::tally::Tally;

/// One thread's means of pricing orders, in units of [`Packed::unit`].
///
/// It has a **base**: an order whose heads and tails it remembers, so that it works only on what differs from it. No
/// price depends on the base. An order may leave jobs out, but must hold none twice.
pub struct Pricer {
    pricing: Pricing,
    rows: ShopRows,
    /// Made when the first plan with lists comes.
    plans: Option<PlanPricer>,
}

/// An engine, and where the statistics of its scenarios are taken.
pub(crate) enum Pricing {
    /// It sums whole makespans in its lanes, since writing them out would take longer than pricing a slot.
    Blocking(Box<dyn BlockingEngine>),
    Tallied(Box<Tally>),
}

impl Pricing {
    pub(crate) fn price(&mut self, order: &[Job]) -> Values {
        match self {
            Self::Blocking(engine) => engine.price(order),
            Self::Tallied(tally) => tally.price(order),
        }
    }

    pub(crate) fn complete(&mut self, order: &[Job], completions: &mut Completions<'_>) -> Values {
        match self {
            Self::Blocking(engine) => engine.complete(order, completions),
            Self::Tallied(tally) => tally.complete(order, completions),
        }
    }

    pub(crate) fn effort(&self) -> u64 {
        match self {
            Self::Blocking(engine) => engine.effort(),
            Self::Tallied(tally) => tally.effort(),
        }
    }

    fn engine(&self) -> &dyn Engine {
        match self {
            Self::Blocking(engine) => &**engine,
            Self::Tallied(tally) => &*tally.engine,
        }
    }

    pub(crate) fn engine_mut(&mut self) -> &mut dyn Engine {
        match self {
            Self::Blocking(engine) => &mut **engine,
            Self::Tallied(tally) => &mut *tally.engine,
        }
    }
}

/// Turns a search's orders and slots, which know only the free jobs, into an engine's, which begin with the pinned.
struct ShopRows {
    packed: Packed,
    order: Vec<Job>,
    slots: Vec<usize>,
}

impl ShopRows {
    fn pinned(&self) -> usize {
        self.packed.pinned().first().len()
    }

    fn order<'a>(&'a mut self, order: &'a [Job]) -> &'a [Job] {
        if self.pinned() == 0 {
            return order;
        }
        self.order.clear();
        self.order.extend(self.packed.pinned().rows(order));
        &self.order
    }

    fn slots(&mut self, slots: &[usize]) -> &[usize] {
        let pinned = self.pinned();
        self.slots.clear();
        self.slots.extend(slots.iter().map(|slot| slot + pinned));
        &self.slots
    }

    fn block(&self, block: Range<usize>) -> Range<usize> {
        block.start + self.pinned()..block.end + self.pinned()
    }

    /// The blocking engine gives the deviation even where the goal does not ask for it.
    fn has_one_criterion(&self) -> bool {
        self.packed.goal().second().is_none()
    }
}

impl Pricer {
    /// A pricer whose base is empty.
    pub fn new(packed: &Packed) -> Self {
        let rows = ShopRows { packed: packed.clone(), order: Vec::new(), slots: Vec::new() };
        Self { pricing: packed.layout().pricing(packed.goal(), packed.kernel()), rows, plans: None }
    }

    /// The times that it prices on.
    pub fn packed(&self) -> &Packed {
        &self.rows.packed
    }

    /// Makes `order` the base. That costs up to two whole orders, and far less near the previous base.
    pub fn settle(&mut self, order: &[Job]) {
        self.pricing.engine_mut().settle(self.rows.order(order));
    }

    /// Prices any order, from the part between what it shares with the base at its start and at its end.
    pub fn price(&mut self, order: &[Job]) -> Values {
        let mut price = self.pricing.price(self.rows.order(order));
        if self.rows.has_one_criterion() {
            price.second = 0.0;
        }
        price
    }

    /// The same price, by a walk of the whole order that writes each job's completions to `table`. That is by the
    /// shop's row and by scenario, and in the sample's unit.
    pub fn completions(&mut self, order: &[Job], table: &mut [f64]) -> Values {
        let (mut completions, tick) = (Completions::new(table, self.packed().scenarios()), self.packed().unit());
        let mut price = self.pricing.complete(self.rows.order(order), &mut completions.in_ticks(tick));
        if self.rows.has_one_criterion() {
            price.second = 0.0;
        }
        price
    }

    /// The same for lists that have been checked. Nothing if the shop is a single line, which has none.
    pub fn completions_of_lists(&mut self, lists: &Lists, table: &mut [f64]) -> Option<Values> {
        let mut completions = Completions::new(table, self.packed().scenarios());
        Some(self.plans()?.run_lists(lists, Some(&mut completions)).values())
    }

    /// The makespan and the goal's measures in each scenario, on the engine's ticks but in the sample's unit.
    pub fn outcomes(&mut self, order: &[Job]) -> Outcomes {
        let (layout, goal) = (self.packed().layout().clone(), self.packed().goal());
        layout.outcomes(self.pricing.engine_mut(), self.rows.order(order), goal)
    }

    /// The same for a plan of all the shop's jobs, which has been checked. One with lists is priced by those.
    pub fn plan_outcomes(&mut self, plan: &Sequencing) -> Outcomes {
        if let Some(lists) = plan.lists()
            && let Some(plans) = self.plans()
        {
            return plans.outcomes_of_lists(lists);
        }
        let packed = &self.rows.packed;
        packed.layout().outcomes(self.pricing.engine_mut(), plan.sequence(), packed.goal())
    }

    /// What prices whole plans, if the shop has a choice of machines.
    pub fn plans(&mut self) -> Option<&mut PlanPricer> {
        let (stages, goal) = (self.rows.packed.stages()?, self.rows.packed.goal());
        Some(self.plans.get_or_insert_with(|| PlanPricer::new(stages, goal)))
    }

    /// Appends to `prices` the price of the base with `job`, which it lacks, before each position in `slots`.
    pub fn slots(&mut self, job: Job, slots: &[usize], prices: &mut Vec<Values>) {
        let (job, done) = (self.packed().row(job), prices.len());
        let slots = self.rows.slots(slots);
        match &mut self.pricing {
            Pricing::Blocking(engine) => engine.slots(job, slots, prices),
            Pricing::Tallied(tally) => tally.slots(job, slots, prices),
        }
        if self.rows.has_one_criterion() {
            prices[done..].iter_mut().for_each(|price| price.second = 0.0);
        }
    }

    /// The scenarios that a preview looks at.
    pub fn previewed(&self) -> usize {
        match &self.pricing {
            Pricing::Blocking(_) => self.packed().scenarios(),
            Pricing::Tallied(tally) => tally.engine.previewed(),
        }
    }

    /// A cheap look at `order`: its price on the first few scenarios, or an estimate of that from the base.
    pub fn preview(&mut self, order: &[Job]) -> Values {
        match &mut self.pricing {
            Pricing::Blocking(_) => self.price(order),
            Pricing::Tallied(tally) => tally.preview(self.rows.order(order)),
        }
    }

    /// What only the [blocking engine](crate::EngineKind::Blocking) can do, if that is the engine.
    pub fn blocking(&mut self) -> Option<BlockingMoves<'_>> {
        match &mut self.pricing {
            Pricing::Blocking(engine) => Some(BlockingMoves { engine: &mut **engine, rows: &mut self.rows }),
            Pricing::Tallied(_) => None,
        }
    }

    /// The work done so far, in units of very roughly a nanosecond. It tells a search when to pause.
    pub fn effort(&self) -> u64 {
        self.pricing.effort() + self.plans.as_ref().map_or(0, PlanPricer::effort)
    }

    /// The usual effort of pricing one slot.
    pub fn slot_effort(&self) -> u64 {
        self.pricing.engine().slot_effort().max(1)
    }
}

/// Quick ways to judge the move of a block of jobs in a [`Pricer`]'s base, on the paper's shop.
pub struct BlockingMoves<'a> {
    engine: &'a mut dyn BlockingEngine,
    rows: &'a mut ShopRows,
}

impl BlockingMoves<'_> {
    /// Appends to `delays` the mean time that a copy of the base's `block` adds in each slot, on the first
    /// [`SKIM`](crate::SKIM) scenarios. The block must be one that [`Packed::fits`].
    pub fn skim(&mut self, block: Range<usize>, slots: &[usize], delays: &mut Vec<f64>) {
        self.engine.skim(self.rows.block(block), self.rows.slots(slots), delays);
    }

    /// Appends to `changes` an estimate of moving the base's `block` to before each position in `slots`.
    ///
    /// The estimate is what taking the block out saves, plus what a copy of it costs in the slot. That needs no new
    /// heads or tails, and is exact if the line forgets one place before it reaches the other.
    ///
    /// With a `horizon`, the variance is that of the time spent on the jobs near the two places. If times are
    /// independent, the other jobs only add a chance correlation, which a search would fit.
    pub fn guess(&mut self, block: Range<usize>, slots: &[usize], horizon: Option<Horizon>, changes: &mut Vec<Change>) {
        let done = changes.len();
        self.engine.guess(self.rows.block(block), self.rows.slots(slots), horizon, changes);
        if self.rows.has_one_criterion() {
            changes[done..].iter_mut().for_each(|change| change.variance = 0.0);
        }
    }

    /// Appends to `landings` the other slot of least mean for the block of `length` jobs at each of `starts`.
    ///
    /// There are at most [`SWEEP`] blocks, of at most [`LONGEST_BLOCK`] jobs and not the whole order. This is the fast
    /// path for one scenario, and may change the base.
    pub fn sweep(&mut self, order: &[Job], starts: &[usize], length: usize, landings: &mut Vec<Landing>) {
        assert!(starts.len() <= SWEEP && length <= LONGEST_BLOCK && length < order.len());
        let (pinned, done, mut shifted) = (self.rows.pinned(), landings.len(), [0; SWEEP]);
        shifted[..starts.len()].copy_from_slice(self.rows.slots(starts));
        self.engine.sweep(self.rows.order(order), pinned, &shifted[..starts.len()], length, landings);
        landings[done..].iter_mut().for_each(|landing| landing.slot -= pinned);
    }

    /// How many blocks a sweep takes in the time of one.
    pub fn sweep_width(&self) -> usize {
        self.engine.sweep_width()
    }
}
