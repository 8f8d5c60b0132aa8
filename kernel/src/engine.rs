//! What an engine must do, and the terms in which it answers.

use std::ops::Range;

use mombo_model::{Job, Outcomes, Values};

use crate::completions::Completions;
use crate::moments::Moments;

/// The scenarios that a skim looks at.
pub const SKIM: usize = 32;

/// The most blocks in one sweep.
pub const SWEEP: usize = 32;
/// The most jobs in a block.
pub const LONGEST_BLOCK: usize = 4;

/// The best other place for a block of jobs.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Landing {
    /// The position, in the order as it is, that the block goes before.
    pub slot: usize,
    /// The mean makespan after the move.
    pub makespan: f64,
}

/// What a move does to the makespan.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Change {
    /// The change in its mean.
    pub mean: f64,
    /// The change in its variance.
    pub variance: f64,
}

impl Change {
    pub(crate) fn between(before: Moments, after: Moments, scenarios: usize) -> Self {
        let mean = (after.sum as i64 - before.sum as i64) as f64 / scenarios as f64;
        Self { mean, variance: after.variance(scenarios) - before.variance(scenarios) }
    }
}

/// How many jobs before and behind a slot have times that bear on what happens there.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Horizon {
    /// The jobs before it.
    pub before: usize,
    /// The jobs behind it.
    pub behind: usize,
}

impl Horizon {
    /// The positions in and near `place`. Position `jobs` stands for the last sublot's way down the line.
    pub(crate) fn around(self, place: Range<usize>, jobs: usize) -> Range<usize> {
        place.start.saturating_sub(self.before)..(place.end + self.behind).min(jobs + 1)
    }
}

/// Works out an order's measures in every scenario, in its own ticks. An order may leave jobs out, but holds none
/// twice.
pub(crate) trait Engine: Send {
    /// Makes `order` the base, near which orders are cheaper to measure.
    fn settle(&mut self, order: &[Job]);
    /// Adds every scenario to `outcomes`.
    fn measure(&mut self, order: &[Job], outcomes: &mut Outcomes);
    /// The work done so far, in very roughly nanoseconds.
    fn effort(&self) -> u64;
    /// The usual effort of one slot.
    fn slot_effort(&self) -> u64;
}

/// An engine for any goal. It takes no statistic: a [`Tally`](crate::tally::Tally) does.
pub(crate) trait GoalEngine: Engine {
    fn base(&self) -> &[Job];
    /// [`measure`](Engine::measure), by a walk of the whole order that writes each job's completions on its way.
    fn complete(&mut self, order: &[Job], outcomes: &mut Outcomes, completions: &mut Completions<'_>);
    /// Adds the first few scenarios to `outcomes`, or an estimate of them from the base.
    fn preview(&mut self, order: &[Job], outcomes: &mut Outcomes);
    /// How many those are.
    fn previewed(&self) -> usize;
}

/// An engine for the makespan of the paper's shop. Its prices are the mean and the deviation, in ticks.
pub(crate) trait BlockingEngine: Engine {
    fn price(&mut self, order: &[Job]) -> Values;
    /// The same, by a walk of the whole order that writes each job's completions on its way.
    fn complete(&mut self, order: &[Job], completions: &mut Completions<'_>) -> Values;
    /// Appends the price of the base with `job` in each of `slots`.
    fn slots(&mut self, job: Job, slots: &[usize], prices: &mut Vec<Values>);
    /// Appends how much a copy of the base's `block` in each of `slots` delays the base, on average over the first
    /// scenarios.
    fn skim(&mut self, block: Range<usize>, slots: &[usize], delays: &mut Vec<f64>);
    /// Appends an estimate of moving the base's `block` to each of `slots`.
    fn guess(&mut self, block: Range<usize>, slots: &[usize], horizon: Option<Horizon>, changes: &mut Vec<Change>);
    /// Appends the first best slot, behind the `pinned` jobs, for the block of `length` jobs at each of `starts`.
    fn sweep(&mut self, order: &[Job], pinned: usize, starts: &[usize], length: usize, landings: &mut Vec<Landing>) {
        sweep_one_by_one(self, order, pinned, starts, length, landings);
    }
    fn sweep_width(&self) -> usize {
        1
    }
}

/// How many jobs two orders share at their start, and how many more at their end.
pub(crate) fn shared_ends(a: &[Job], b: &[Job]) -> (usize, usize) {
    // Every price begins here, so long orders are first compared a vector at a time.
    const AT_ONCE: usize = 16;
    let start = AT_ONCE * alike(a.as_chunks::<AT_ONCE>().0.iter(), b.as_chunks().0.iter());
    let start = start + alike(a[start..].iter(), b[start..].iter());
    let (a, b) = (&a[start..], &b[start..]);
    let end = AT_ONCE * alike(a.as_rchunks::<AT_ONCE>().1.iter().rev(), b.as_rchunks().1.iter().rev());
    (start, end + alike(a[..a.len() - end].iter().rev(), b[..b.len() - end].iter().rev()))
}

/// How many items are equal, before the first that are not.
#[inline(always)]
fn alike<T: PartialEq>(a: impl Iterator<Item = T>, b: impl Iterator<Item = T>) -> usize {
    a.zip(b).take_while(|(a, b)| a == b).count()
}

pub(crate) fn sweep_one_by_one<E: BlockingEngine + ?Sized>(
    engine: &mut E,
    order: &[Job],
    pinned: usize,
    starts: &[usize],
    length: usize,
    landings: &mut Vec<Landing>,
) {
    let mut trial = Vec::new();
    for &start in starts {
        let (block, rest) = (&order[start..start + length], [&order[..start], &order[start + length..]].concat());
        engine.settle(&rest);
        let mut best = Landing { slot: start, makespan: f64::INFINITY };
        for slot in (pinned..=rest.len()).filter(|&slot| slot != start) {
            trial.clear();
            trial.extend([&rest[..slot], block, &rest[slot..]].into_iter().flatten());
            let makespan = engine.price(&trial).first;
            if makespan < best.makespan {
                best = Landing { slot: if slot > start { slot + length } else { slot }, makespan };
            }
        }
        landings.push(best);
    }
}
