//! Prices orders for a search.

use std::ops::Range;

use mombo_model::{BLOCK, Job, Values};

use crate::engine::{Change, Engine, FastEngine, GeneralEngine, Horizon, LONGEST_BLOCK, Landing, SWEEP};
use crate::general::General;
use crate::lanes::Lanes;
use crate::packed::{Layout, Packed};
use crate::plain::Plain;
use crate::single::Single;
use crate::vector::dispatch;

/// One thread's means of pricing orders, in units of [`Packed::unit`].
///
/// It remembers the heads and tails of a base order, and works only on what differs from it. No price depends on
/// what it remembers. An order may leave jobs out, but must hold none twice.
pub struct Pricer {
    packed: Packed,
    engine: AnyEngine,
    rows: Vec<Job>,
    slots: Vec<usize>,
}

enum AnyEngine {
    Fast(Box<dyn FastEngine>),
    General(Box<dyn GeneralEngine>),
}

impl AnyEngine {
    fn any(&mut self) -> &mut dyn Engine {
        match self {
            Self::Fast(engine) => &mut **engine,
            Self::General(engine) => &mut **engine,
        }
    }

    fn shared(&self) -> &dyn Engine {
        match self {
            Self::Fast(engine) => &**engine,
            Self::General(engine) => &**engine,
        }
    }

    fn fast(&mut self) -> &mut dyn FastEngine {
        let Self::Fast(engine) = self else { panic!("only a sample in ticks has a fast engine") };
        &mut **engine
    }
}

impl Pricer {
    /// A pricer with no base order.
    pub fn new(packed: &Packed) -> Self {
        macro_rules! lanes {
            ($strips:ident) => {
                AnyEngine::Fast(dispatch!($strips.isa, token => Box::new(Lanes::new(token, $strips))))
            };
        }
        let (kernel, goal) = (packed.kernel(), packed.goal());
        let engine = match packed.layout().clone() {
            Layout::Plain(matrices) => AnyEngine::Fast(Box::new(Plain::new(matrices))),
            Layout::Single(matrix) => AnyEngine::Fast(Box::new(Single::new(matrix))),
            Layout::Narrow(strips) => lanes!(strips),
            Layout::Middle(strips) => lanes!(strips),
            Layout::Wide(strips) => lanes!(strips),
            Layout::Line(line) => AnyEngine::General(line.engine(goal, kernel)),
            Layout::Scenarios(samples) => AnyEngine::General(Box::new(General::<1>::new(samples, goal, kernel))),
            Layout::Blocks(sample) => {
                AnyEngine::General(Box::new(General::<BLOCK>::new([sample].into(), goal, kernel)))
            }
        };
        Self { packed: packed.clone(), engine, rows: Vec::new(), slots: Vec::new() }
    }

    /// The times that it prices on.
    pub fn packed(&self) -> &Packed {
        &self.packed
    }

    /// Makes `order` the base. That costs up to two whole orders, and far less near the previous base.
    pub fn settle(&mut self, order: &[Job]) {
        self.engine.any().settle(with_pinned(&self.packed, order, &mut self.rows));
    }

    /// Prices any order, from the part between what it shares with the base at its start and at its end.
    pub fn price(&mut self, order: &[Job]) -> Values {
        let mut price = self.engine.any().price(with_pinned(&self.packed, order, &mut self.rows));
        if self.is_single_minded() {
            price.second = 0.0;
        }
        price
    }

    /// Appends to `prices` the price of the base with `job`, which it lacks, before each position in `slots`.
    pub fn slots(&mut self, job: Job, slots: &[usize], prices: &mut Vec<Values>) {
        self.shift(slots);
        let done = prices.len();
        self.engine.any().slots(self.packed.row(job), &self.slots, prices);
        if self.is_single_minded() {
            prices[done..].iter_mut().for_each(|price| price.second = 0.0);
        }
    }

    /// The scenarios that a preview looks at.
    pub fn previewed(&self) -> usize {
        match &self.engine {
            AnyEngine::General(engine) => engine.previewed(),
            AnyEngine::Fast(_) => self.packed.scenarios(),
        }
    }

    /// A cheap look at `order`: its price on the first few scenarios, or an estimate of that from the base.
    pub fn preview(&mut self, order: &[Job]) -> Values {
        match &mut self.engine {
            AnyEngine::General(engine) => engine.preview(with_pinned(&self.packed, order, &mut self.rows)),
            AnyEngine::Fast(_) => self.price(order),
        }
    }

    /// The work done so far, in units of very roughly a nanosecond. It tells a search when to pause.
    pub fn effort(&self) -> u64 {
        self.engine.shared().effort()
    }

    /// The usual effort of pricing one slot.
    pub fn slot_effort(&self) -> u64 {
        self.engine.shared().slot_effort().max(1)
    }

    /// A fast engine gives the deviation even where the goal does not ask for it.
    fn is_single_minded(&self) -> bool {
        self.packed.goal().second().is_none()
    }

    fn behind_pinned(&self, block: Range<usize>) -> Range<usize> {
        let pinned = self.packed.pinned().first().len();
        block.start + pinned..block.end + pinned
    }

    fn shift(&mut self, slots: &[usize]) {
        let pinned = self.packed.pinned().first().len();
        self.slots.clear();
        self.slots.extend(slots.iter().map(|slot| slot + pinned));
    }
}

/// What only a sample that [is in ticks](Packed::is_in_ticks) can do. On any other, these panic.
impl Pricer {
    /// Appends to `makespans` that of `order` in each scenario.
    pub fn makespans(&mut self, order: &[Job], makespans: &mut Vec<f64>) {
        self.engine.fast().makespans(with_pinned(&self.packed, order, &mut self.rows), makespans);
    }

    /// Appends to `delays` the mean time that a copy of the base's `block` adds in each slot, on the first [`SKIM`](crate::SKIM)
    /// scenarios. The block must be one that [`Packed::fits`].
    pub fn skim(&mut self, block: Range<usize>, slots: &[usize], delays: &mut Vec<f64>) {
        self.shift(slots);
        let block = self.behind_pinned(block);
        self.engine.fast().skim(block, &self.slots, delays);
    }

    /// Appends to `changes` an estimate of moving the base's `block` to before each position in `slots`.
    ///
    /// The estimate is what taking the block out saves, plus what a copy of it costs in the slot. That needs no new
    /// heads or tails, and is exact if the line forgets one place before it reaches the other.
    ///
    /// With a `horizon`, the variance is that of the time spent on the jobs near the two places. If times are
    /// independent, the other jobs only add a chance correlation, which a search would fit.
    pub fn guess(&mut self, block: Range<usize>, slots: &[usize], horizon: Option<Horizon>, changes: &mut Vec<Change>) {
        self.shift(slots);
        let (block, done) = (self.behind_pinned(block), changes.len());
        self.engine.fast().guess(block, &self.slots, horizon, changes);
        if self.is_single_minded() {
            changes[done..].iter_mut().for_each(|change| change.variance = 0.0);
        }
    }

    /// Appends to `landings` the other slot of least mean for the block of `length` jobs at each of `starts`.
    ///
    /// There are at most [`SWEEP`] blocks, of at most [`LONGEST_BLOCK`] jobs and not the whole order. This is the fast
    /// path for one scenario, and may change the base.
    pub fn sweep(&mut self, order: &[Job], starts: &[usize], length: usize, landings: &mut Vec<Landing>) {
        assert!(starts.len() <= SWEEP && length <= LONGEST_BLOCK && length < order.len());
        self.shift(starts);
        let (pinned, done) = (self.packed.pinned().first().len(), landings.len());
        self.engine.fast().sweep(
            with_pinned(&self.packed, order, &mut self.rows),
            pinned,
            &self.slots,
            length,
            landings,
        );
        landings[done..].iter_mut().for_each(|landing| landing.slot -= pinned);
    }

    /// How many blocks a sweep takes in the time of one.
    pub fn sweep_width(&mut self) -> usize {
        self.engine.fast().sweep_width()
    }
}

fn with_pinned<'a>(packed: &Packed, order: &'a [Job], rows: &'a mut Vec<Job>) -> &'a [Job] {
    if packed.pinned().first().is_empty() {
        return order;
    }
    rows.clear();
    rows.extend(packed.pinned().rows(order));
    rows
}
