//! What an engine must do, and the terms in which it answers.

use std::ops::Range;

use mombo_model::{Job, Values};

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

/// A way of pricing orders. They may leave jobs out, but hold none twice.
pub(crate) trait Engine: Send {
    /// Makes `order` the base, near which orders are cheaper to price.
    fn settle(&mut self, order: &[Job]);
    fn price(&mut self, order: &[Job]) -> Values;
    /// Appends the price of the base with `job` in each of `slots`.
    fn slots(&mut self, job: Job, slots: &[usize], prices: &mut Vec<Values>);
    fn effort(&self) -> u64;
    fn slot_effort(&self) -> u64;
}

/// An engine for any line and goal. Its values are in the sample's own unit.
pub(crate) trait GeneralEngine: Engine {
    /// The price on the first few scenarios, or an estimate of that from the base.
    fn preview(&mut self, order: &[Job]) -> Values;
    /// How many those are.
    fn previewed(&self) -> usize;
}

/// An engine for the makespan of the paper's shop, in ticks. Its values are the mean and the deviation.
pub(crate) trait FastEngine: Engine {
    /// Appends the makespan in each scenario.
    fn makespans(&mut self, order: &[Job], makespans: &mut Vec<f64>);
    /// Appends how much a copy of the base's `block` in each of `slots` delays the base, on average over the first scenarios.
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
    let start = a.iter().zip(b).take_while(|(a, b)| a == b).count();
    (start, a[start..].iter().rev().zip(b[start..].iter().rev()).take_while(|(a, b)| a == b).count())
}

pub(crate) fn sweep_one_by_one<E: Engine + ?Sized>(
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
