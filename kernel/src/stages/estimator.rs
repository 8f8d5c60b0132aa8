//! What a move would change, on a few scenarios and in narrow lanes.

use std::sync::Arc;

use mombo_model::{Goal, Outcomes, Values};

use super::activities::ActivityList;
use super::projection::{Projection, Weights};
use super::ticks::{LANES, Ticks};
use super::walker::{Seats, Walk, Walked, on_floats};
use super::{PlanPricer, Stages};

/// Lanes hold so many times the longest makespan of the jobs in the order of their rows. Good plans are shorter.
const ROOM: f64 = 1.25;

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
    /// By how much each of the goal's values differs from the base's.
    Change(Values),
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
    /// The first block in focus, and how many there are. Past the last block comes the first.
    first: usize,
    count: usize,
    base_values: Values,
    outcomes: Outcomes,
    /// That of walkers which have been replaced.
    earlier_effort: u64,
}

impl Estimator {
    /// It has the first block in focus, and must be [settled](Self::settle) before it can estimate.
    pub fn new(times: &EstimatedTimes, goal: Goal) -> Self {
        let stages = times.stages.clone();
        let walker = match times.ticks.clone() {
            Some(ticks) => Box::new(Seats::<_, LANES>::new(&stages, ticks)),
            None => on_floats(&stages),
        };
        let (base_values, outcomes) = (Values::default(), Outcomes::new(goal));
        Self { stages, walker, first: 0, count: 1, base_values, outcomes, earlier_effort: 0 }
    }

    /// How many blocks there are.
    pub fn blocks(&self) -> usize {
        self.walker.blocks()
    }

    /// The scenarios in focus.
    pub fn scenarios(&self) -> usize {
        (0..self.count).map(|seat| self.walker.lanes(self.block(seat))).sum()
    }

    /// Takes `count` blocks into focus, from the block `first` on, and makes `list` the base. Gives its values there.
    pub fn focus(&mut self, first: usize, count: usize, list: &ActivityList) -> Values {
        self.count = count.clamp(1, self.blocks());
        // Changing the seats of the same blocks would only lose their heads.
        self.first = if self.count == self.blocks() { 0 } else { first };
        self.settle(list)
    }

    /// Makes `list` the base, and gives its values on the blocks in focus.
    pub fn settle(&mut self, list: &ActivityList) -> Values {
        self.outcomes.truncate(0);
        for seat in 0..self.count {
            if self.walker.settle(seat, self.block(seat), list, &mut self.outcomes) == Walked::Overflow {
                // Some goals lead to plans that are far longer than usual, and floats hold any.
                self.earlier_effort = self.effort();
                self.walker = on_floats(&self.stages);
                return self.settle(list);
            }
        }
        self.base_values = self.outcomes.values();
        self.base_values
    }

    /// Compares `list` with the base. With a `limit`, it breaks off as soon as the cost under those weights looks like
    /// rising by more than that in the first block.
    pub fn estimate(&mut self, list: &ActivityList, limit: Option<(Weights, f64)>) -> Estimate {
        self.outcomes.truncate(0);
        let mut projection = limit.map(|(weights, limit)| Projection::new(weights, limit));
        for seat in 0..self.count {
            match self.walker.compare(seat, list, projection.take(), &mut self.outcomes) {
                Walked::Measured => {}
                Walked::Hopeless(rise) => return Estimate::Hopeless(rise),
                // The first seat has heads whenever any has, so it tells.
                Walked::Same | Walked::Overflow => return Estimate::Useless,
            }
        }
        let (values, base) = (self.outcomes.values(), self.base_values);
        Estimate::Change(Values { first: values.first - base.first, second: values.second - base.second })
    }

    /// The mean start of each of the base's legs, by its first operation.
    pub fn starts(&self) -> &[f32] {
        self.walker.starts()
    }

    /// The work done so far, in very roughly nanoseconds. It is the same on every kernel.
    pub fn effort(&self) -> u64 {
        self.earlier_effort + self.walker.effort()
    }

    fn block(&self, seat: usize) -> usize {
        (self.first + seat) % self.blocks()
    }
}
