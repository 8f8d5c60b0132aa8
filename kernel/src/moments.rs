//! The mean and the deviation of whole makespans.

use mombo_model::Values;

/// Sums of whole makespans. Integer sums do not depend on their order, so every kernel agrees to the last bit.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Moments {
    pub(crate) sum: u64,
    pub(crate) squares: u128,
}

impl Moments {
    #[inline(always)]
    pub(crate) fn add(&mut self, makespan: u64) {
        self.sum += makespan;
        self.squares += u128::from(makespan) * u128::from(makespan);
    }

    /// The sample variance.
    #[inline(always)]
    pub(crate) fn variance(self, scenarios: usize) -> f64 {
        // S × Σx² - (Σx)² is S × (S - 1) times the variance. In floats it would cancel; in integers it is exact.
        let spread = scenarios as u128 * self.squares - u128::from(self.sum) * u128::from(self.sum);
        // Converting 128 bits is a library call; both ways round alike.
        let spread = i64::try_from(spread).map_or_else(|_| wide_to_float(spread), |narrow| narrow as f64);
        spread / (scenarios as f64 * (scenarios as f64 - 1.0)).max(1.0)
    }

    #[inline(always)]
    pub(crate) fn values(self, scenarios: usize) -> Values {
        Values { first: self.sum as i64 as f64 / scenarios as f64, second: self.variance(scenarios).sqrt() }
    }
}

#[cold]
#[inline(never)]
fn wide_to_float(wide: u128) -> f64 {
    wide as f64
}
