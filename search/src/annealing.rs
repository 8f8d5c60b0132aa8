//! What every annealing shares: a falling temperature, Metropolis's test, and small statistics to scale them by.

use mombo_model::Stream;
use rand::RngExt;

/// A rise of so many temperatures has a chance below one in a million, and is refused without a draw.
const HOPELESS: f64 = 14.0;

/// The temperatures at the start and at the end of a cooling.
#[derive(Clone, Copy)]
pub(crate) struct Heat {
    pub(crate) hot: f64,
    pub(crate) cold: f64,
}

impl Heat {
    /// The temperature falls geometrically as `progress` goes from 0 to 1.
    pub(crate) fn at(self, progress: f64) -> f64 {
        self.hot * libm::pow(self.cold / self.hot, progress.min(1.0))
    }
}

/// Draws the greatest rise in cost that Metropolis's test lets pass.
///
/// The test accepts a rise `r` if an even draw `u` from (0, 1] is at most `exp(-r/T)`, which is to say `r ≤ -T·ln u`.
/// In this form the draw can come before the move is priced, so that a cheap estimate may already rule the move out.
pub(crate) fn allowed_rise(temperature: f64, rng: &mut Stream) -> f64 {
    -temperature * libm::log(1.0 - rng.random::<f64>())
}

/// Metropolis's test, for a rise that is already known.
pub(crate) fn accepts(rise: f64, temperature: f64, rng: &mut Stream) -> bool {
    rise <= 0.0 || (rise < HOPELESS * temperature && rise <= allowed_rise(temperature, rng))
}

/// How likely a choice is that costs `excess` more than the best one, relative to that one.
pub(crate) fn boltzmann_weight(excess: f64, temperature: f64) -> f64 {
    if excess < HOPELESS * temperature { libm::exp(-excess / temperature) } else { 0.0 }
}

/// An index, with a chance in proportion to its weight.
pub(crate) fn draw_index(weights: &[f64], rng: &mut Stream) -> usize {
    let mut left = rng.random::<f64>() * weights.iter().sum::<f64>();
    for (index, weight) in weights.iter().enumerate() {
        left -= weight;
        if left < 0.0 {
            return index;
        }
    }
    weights.len() - 1
}

/// Moves a running mean by the share `rate` of the way to a new value.
pub(crate) fn update_mean(mean: &mut f64, value: f64, rate: f64) {
    *mean += rate * (value - *mean);
}

/// The `N` lowest of `costs`, in rising order. If there are fewer, the rest is `infinity`.
pub(crate) fn lowest<T: Copy + PartialOrd, const N: usize>(costs: &[T], infinity: T) -> [T; N] {
    let mut lowest = [infinity; N];
    for mut cost in costs.iter().copied() {
        if cost < lowest[N - 1] {
            for low in &mut lowest {
                (*low, cost) = if cost < *low { (cost, *low) } else { (*low, cost) };
            }
        }
    }
    lowest
}

#[cfg(test)]
mod tests {
    use mombo_model::stream;

    use super::*;

    #[test]
    fn a_rise_passes_with_the_chance_that_metropolis_gives_it() {
        let mut rng = stream(&[1]);
        for (rise, chance) in [(-1.0, 1.0), (0.0, 1.0), (1.0, 0.607), (4.0, 0.135), (30.0, 0.0)] {
            let passed = (0..20_000).filter(|_| accepts(rise, 2.0, &mut rng)).count();
            assert!((passed as f64 / 20_000.0 - chance).abs() < 0.015, "{passed} for {rise}");
        }
        assert!(accepts(0.0, 0.0, &mut rng) && !accepts(1e-9, 0.0, &mut rng));
    }
}
