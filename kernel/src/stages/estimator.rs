//! What a move would change, on a few scenarios and in narrow lanes.

use std::sync::Arc;

use mombo_model::{Goal, Outcomes, Values};

use super::activities::ActivityList;
use super::blocks::{Blocks, Walk, on_floats};
use super::tails::Weights;
use super::ticks::{LANES, Ticks};
use super::walker::Walked;
use super::{PlanPricer, Stages};

/// Lanes hold so many times the longest makespan of the jobs in the order of their rows. Good plans are shorter.
const ROOM: f64 = 1.25;
/// The most blocks in focus. Each has a base, and so many scenarios leave no noise that a search would notice.
const MOST_BLOCKS: usize = 64;

/// The times that estimates are made on: ticks where those suit, and else the original ones. Cloning is cheap.
#[derive(Clone)]
pub struct EstimatedTimes {
    stages: Stages,
    ticks: Option<Arc<Ticks>>,
}

impl EstimatedTimes {
    /// They are the same for every kernel.
    pub fn new(stages: &Stages) -> Self {
        let rows: Vec<_> = (0..stages.sample.shop().jobs() as u16).collect();
        let outcomes = PlanPricer::new(stages, Goal::STEADY).outcomes(&stages.decode(&rows));
        let longest = outcomes.makespans().iter().copied().fold(0.0, f64::max);
        Self { stages: stages.clone(), ticks: Ticks::pack(&stages.sample, ROOM * longest, stages.kernel).map(Arc::new) }
    }

    /// Whether they are ticks in narrow lanes.
    pub fn are_ticks(&self) -> bool {
        self.ticks.is_some()
    }
}

/// What an estimate has found.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Estimate {
    /// The goal's values on the blocks in focus.
    Values(Values),
    /// The cost would rise by about so much, which is past the limit.
    Hopeless(f64),
    /// The plan is the base's, or is far too long.
    Useless,
}

/// One thread's means of comparing plans with a **base**, on the blocks of scenarios that it has in **focus**.
///
/// It runs only the legs that a move touches. No estimate depends on earlier bases.
pub struct Estimator {
    stages: Stages,
    walker: Box<dyn Walk>,
    /// So many blocks are in focus, from the first on.
    count: usize,
    outcomes: Outcomes,
    /// That of walkers which have been replaced.
    earlier_effort: u64,
}

impl Estimator {
    /// It has the first block in focus, and must be [settled](Self::settle) before it can estimate.
    pub fn new(times: &EstimatedTimes, goal: Goal) -> Self {
        let stages = times.stages.clone();
        let walker = match times.ticks.clone() {
            Some(ticks) => Box::new(Blocks::<_, LANES>::new(&stages, ticks)),
            None => on_floats(&stages),
        };
        Self { stages, walker, count: 1, outcomes: Outcomes::new(goal), earlier_effort: 0 }
    }

    /// The scenarios in focus.
    pub fn scenarios(&self) -> usize {
        (0..self.count).map(|block| self.walker.lanes(block)).sum()
    }

    /// Takes up to `count` blocks into focus, and makes `list` the base. Gives its values there.
    pub fn focus(&mut self, count: usize, list: &ActivityList) -> Values {
        self.count = count.clamp(1, self.walker.blocks().min(MOST_BLOCKS));
        self.settle(list)
    }

    /// Makes `list` the base, and gives its values on the blocks in focus.
    pub fn settle(&mut self, list: &ActivityList) -> Values {
        self.outcomes.truncate(0);
        for block in 0..self.count {
            if self.walker.settle(block, list, Some(&mut self.outcomes)) == Walked::Overflow {
                // Some goals lead to plans that are far longer than usual, and floats hold any.
                self.earlier_effort = self.effort();
                self.walker = on_floats(&self.stages);
                return self.settle(list);
            }
        }
        self.outcomes.values()
    }

    /// The same, but quicker, for a plan whose values are known.
    pub fn advance(&mut self, list: &ActivityList) {
        for block in 0..self.count {
            self.walker.settle(block, list, None);
        }
    }

    /// Compares `list` with the base. With a `limit`, it breaks off as soon as the cost under those weights looks like
    /// rising by more than that in the first block.
    pub fn estimate(&mut self, list: &ActivityList, limit: Option<(Weights, f64)>) -> Estimate {
        self.outcomes.truncate(0);
        for block in 0..self.count {
            match self.walker.compare(block, list, limit.filter(|_| block == 0), &mut self.outcomes) {
                Walked::Measured => {}
                Walked::Hopeless(rise) => return Estimate::Hopeless(rise),
                // The first block has heads whenever any has, so it tells.
                Walked::Same | Walked::Overflow => return Estimate::Useless,
            }
        }
        Estimate::Values(self.outcomes.values())
    }

    /// The mean start of each of the base's legs, by its first operation.
    pub fn starts(&self) -> &[f32] {
        self.walker.starts()
    }

    /// For each operation of the base: how much the cost under `weights` hangs on its place in its machine's list.
    pub fn criticality(&mut self, weights: Weights) -> &[f64] {
        self.walker.criticality(weights)
    }

    /// The work done so far, in very roughly nanoseconds. It is the same on every kernel.
    pub fn effort(&self) -> u64 {
        self.earlier_effort + self.walker.effort()
    }
}
