//! A walker for all blocks of scenarios, with a base for each that is in use.

use std::sync::Arc;

use mombo_model::rows::Row;
use mombo_model::{BLOCK, Outcomes};

use super::Stages;
use super::activities::ActivityList;
use super::base::Base;
use super::tails::Weights;
use super::times::{Floats, Times};
use super::walker::{Purpose, Task, Walked, Walker};
use crate::completions::Completions;

/// The most bytes that the heads of all blocks take.
const HEAD_BYTES: usize = 64 << 20;

/// A walker of any kind of times.
pub(super) trait Walk: Send {
    fn blocks(&self) -> usize;
    /// The scenarios of a block.
    fn lanes(&self, block: usize) -> usize;
    /// Walks `list` whole, and adds the block to `outcomes`.
    fn measure(&mut self, block: usize, list: &ActivityList, outcomes: &mut Outcomes);
    /// Writes the completions of the block that has just been measured.
    fn write(&self, block: usize, completions: &mut Completions<'_>);
    /// Makes `list` a block's base, and adds the block to any `outcomes`. The blocks before it must have bases.
    fn settle(&mut self, block: usize, list: &ActivityList, outcomes: Option<&mut Outcomes>) -> Walked;
    /// Walks `list` near a block's base.
    fn compare(
        &mut self,
        block: usize,
        list: &ActivityList,
        limit: Option<(Weights, f64)>,
        to: &mut Outcomes,
    ) -> Walked;
    /// The mean start of each leg of the first block's base, by its first operation.
    fn starts(&self) -> &[f32];
    /// How much the cost under `weights` hangs on each of its operations.
    fn criticality(&mut self, weights: Weights) -> &[f64];
    /// The work done so far, in very roughly nanoseconds. It is the same on every kernel.
    fn effort(&self) -> u64;
}

/// A walker of the original times.
pub(super) fn on_floats(stages: &Stages) -> Box<dyn Walk> {
    let times = Arc::new(Floats::new(&stages.sample));
    if stages.sample.scenarios() == 1 {
        Box::new(Blocks::<_, 1>::new(stages, times))
    } else {
        Box::new(Blocks::<_, BLOCK>::new(stages, times))
    }
}

pub(super) struct Blocks<T: Times<N>, const N: usize> {
    walker: Walker<T, N>,
    bases: Vec<Base<T::Moment, N>>,
    /// A base that never has a plan.
    empty: Base<T::Moment, N>,
}

impl<T: Times<N>, const N: usize> Blocks<T, N> {
    pub(super) fn new(stages: &Stages, times: Arc<T>) -> Self {
        Self { walker: Walker::new(stages, times), bases: Vec::new(), empty: Base::new(&stages.operations, 0) }
    }
}

impl<T: Times<N>, const N: usize> Walk for Blocks<T, N> {
    fn blocks(&self) -> usize {
        self.walker.times.scenarios().div_ceil(N)
    }

    fn lanes(&self, block: usize) -> usize {
        self.walker.times.lanes(block)
    }

    fn measure(&mut self, block: usize, list: &ActivityList, outcomes: &mut Outcomes) {
        self.walker.walk(Task { block, list, base: &mut self.empty, purpose: Purpose::Measure }, Some(outcomes));
    }

    fn write(&self, block: usize, completions: &mut Completions<'_>) {
        self.walker.write(block, &self.empty, completions);
    }

    fn settle(&mut self, block: usize, list: &ActivityList, outcomes: Option<&mut Outcomes>) -> Walked {
        let Walker { operations, layout, .. } = &self.walker;
        if block == self.bases.len() {
            let has_room = (block + 1) * layout.rows * size_of::<Row<T::Moment, N>>() <= HEAD_BYTES;
            self.bases.push(Base::new(operations, if has_room { layout.rows } else { 0 }));
        }
        let base = &mut self.bases[block];
        self.walker.walk(Task { block, list, base, purpose: Purpose::Save }, outcomes)
    }

    fn compare(
        &mut self,
        block: usize,
        list: &ActivityList,
        limit: Option<(Weights, f64)>,
        to: &mut Outcomes,
    ) -> Walked {
        let base = &mut self.bases[block];
        let purpose = limit.map_or(Purpose::Measure, |(weights, limit)| Purpose::Screen(weights, limit));
        self.walker.walk(Task { block, list, base, purpose }, Some(to))
    }

    fn starts(&self) -> &[f32] {
        &self.bases[0].starts
    }

    fn criticality(&mut self, weights: Weights) -> &[f64] {
        self.bases[0].weigh(&self.walker.operations, weights);
        &self.bases[0].tails.criticality
    }

    fn effort(&self) -> u64 {
        self.walker.effort
    }
}
