//! How often to move blocks of each length.

use mombo_kernel::LONGEST_BLOCK;
use mombo_model::Stream;
use rand::RngExt;

/// About so many steps of each length are remembered.
const MEMORY: f64 = 200.0;
/// No length falls below this share of the best one's weight, so that it can prove itself again.
const FLOOR: f64 = 0.03;

/// Draws a length by what its recent steps gained for their work.
pub(super) struct BlockLengths {
    /// By length: the mean gain of a step, and the steps that it is the mean of.
    gains: [(f64, f64); LONGEST_BLOCK],
}

impl BlockLengths {
    pub(super) fn new() -> Self {
        Self { gains: [(0.0, 0.0); LONGEST_BLOCK] }
    }

    pub(super) fn draw(&self, rng: &mut Stream) -> usize {
        let pay: [f64; LONGEST_BLOCK] = std::array::from_fn(|index| self.gains[index].0 / (2 + index) as f64);
        let best = pay.iter().fold(f64::MIN_POSITIVE, |best, &pay| best.max(pay));
        let mut weights = pay.map(|pay| (pay / best * (pay / best)).max(FLOOR));
        // Single jobs are the staple, and all there is to go on at first.
        weights[0] = weights[0].max(0.5);
        1 + draw(&weights, rng)
    }

    pub(super) fn record(&mut self, length: usize, gain: f64) {
        let (mean, steps) = &mut self.gains[length - 1];
        *steps = (*steps + 1.0).clamp(10.0, MEMORY);
        *mean += (gain - *mean) / *steps;
    }
}

/// An index, with a chance in proportion to its weight.
pub(super) fn draw(weights: &[f64], rng: &mut Stream) -> usize {
    let mut left = rng.random::<f64>() * weights.iter().sum::<f64>();
    let reached = |weight: &f64| {
        left -= weight;
        left < 0.0
    };
    weights.iter().position(reached).unwrap_or(weights.len() - 1)
}
