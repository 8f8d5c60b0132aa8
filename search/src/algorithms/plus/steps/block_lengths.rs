//! How often to move blocks of each length.

use mombo_kernel::LONGEST_BLOCK;
use mombo_model::Stream;

use crate::annealing::draw_index;

/// About so many steps of each length are remembered.
const MEMORY: f64 = 200.0;
/// A mean begins as if so many steps had gained nothing, so that one lucky step does not decide.
const FIRST_STEPS: f64 = 10.0;
/// No length falls below this share of the best one's weight, so that it can prove itself again.
const FLOOR: f64 = 0.03;
/// The same for single jobs, which are most moves, and all there is to go on at first.
const SINGLE_FLOOR: f64 = 0.5;

/// Draws a length by what its recent steps gained for their work. The arrays go by length, from 1.
#[derive(Default)]
pub(super) struct BlockLengths {
    mean_gains: [f64; LONGEST_BLOCK],
    /// How many steps each is the mean of.
    steps: [f64; LONGEST_BLOCK],
}

impl BlockLengths {
    pub(super) fn draw(&self, rng: &mut Stream) -> usize {
        // A step with a block of k jobs takes about as long as k + 1 jobs do.
        let rates: [f64; LONGEST_BLOCK] = std::array::from_fn(|index| self.mean_gains[index] / (index + 2) as f64);
        let best = rates.into_iter().fold(f64::MIN_POSITIVE, f64::max);
        let mut weights = rates.map(|rate| rate / best).map(|share| (share * share).max(FLOOR));
        weights[0] = weights[0].max(SINGLE_FLOOR);
        1 + draw_index(&weights, rng)
    }

    pub(super) fn record(&mut self, length: usize, gain: f64) {
        let (mean, steps) = (&mut self.mean_gains[length - 1], &mut self.steps[length - 1]);
        *steps = (*steps + 1.0).clamp(FIRST_STEPS, MEMORY);
        *mean += (gain - *mean) / *steps;
    }
}
