//! Figures on fresh scenarios, with 95 % confidence intervals.

use mombo_model::MeanStd;
use statrs::distribution::{ContinuousCDF, StudentsT};

pub(crate) const Z: f64 = 1.959_963_984_540_054;

/// A figure, and the interval that holds its true value about 95 times in 100.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Estimate {
    /// The figure on the sample.
    pub value: f64,
    /// The interval's lower end.
    pub low: f64,
    /// The interval's upper end.
    pub high: f64,
}

impl Estimate {
    /// The mean of two or more independent values, with Student's interval.
    pub fn mean(values: &[f64]) -> Self {
        let MeanStd { mean, std } = MeanStd::of(values);
        let margin = student(values.len().saturating_sub(1)) * std / (values.len() as f64).sqrt();
        Self { value: mean, low: mean - margin, high: mean + margin }
    }

    /// The mean of `a - b`, scenario by scenario.
    pub fn mean_difference(a: &[f64], b: &[f64]) -> Self {
        Self::mean(&a.iter().zip(b).map(|(a, b)| a - b).collect::<Vec<_>>())
    }

    /// The standard deviation. The interval is that of the variance's logarithm, and assumes no normality.
    pub fn std(values: &[f64]) -> Self {
        let (value, pulls) = pulls(values);
        let count = values.len() as f64;
        // Bonett's (2006) small-sample form, since a few values understate the kurtosis.
        let kurtosis_less_one = MeanStd::of(&pulls).std.powi(2) + 3.0 / count;
        let factor = libm::exp(student(values.len().saturating_sub(1)) * (kurtosis_less_one / count).sqrt() / 2.0);
        Self { value, low: value / factor, high: value * factor }
    }

    /// The deviation of `a` less that of `b`, on the same scenarios, by the delta method.
    pub fn std_difference(a: &[f64], b: &[f64]) -> Self {
        let ((std_a, pulls_a), (std_b, pulls_b)) = (pulls(a), pulls(b));
        let pulls: Vec<_> = pulls_a.iter().zip(pulls_b).map(|(a, b)| (std_a * a - std_b * b) / 2.0).collect();
        let (value, pull) = (std_a - std_b, Self::mean(&pulls));
        Self { value, low: value - (pull.value - pull.low), high: value + (pull.high - pull.value) }
    }

    /// The least value that `share` of the values do not pass. The interval lies between two order statistics.
    pub fn quantile(values: &[f64], share: f64) -> Self {
        let mut sorted = values.to_vec();
        sorted.sort_by(f64::total_cmp);
        let at = |rank: f64| sorted[(rank.ceil() as usize).clamp(1, sorted.len()) - 1];
        let middle = share * sorted.len() as f64;
        let margin = Z * (middle * (1.0 - share)).sqrt();
        Self { value: at(middle), low: at(middle - margin), high: at(middle + margin + 1.0) }
    }
}

/// The deviation, and each value's squared distance from the mean as a multiple of the variance.
fn pulls(values: &[f64]) -> (f64, Vec<f64>) {
    let MeanStd { mean, std } = MeanStd::of(values);
    (std, values.iter().map(|value| if std > 0.0 { (value - mean) / std } else { 0.0 }).map(|z| z * z).collect())
}

/// The 97.5 % point of Student's t.
fn student(freedom: usize) -> f64 {
    StudentsT::new(0.0, 1.0, freedom.max(1) as f64).expect("its freedom is above zero").inverse_cdf(0.975)
}

/// A makespan's figures on scenarios that neither the search nor the choice saw.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Validation {
    /// How many scenarios.
    pub scenarios: usize,
    /// The mean makespan.
    pub mean: Estimate,
    /// Its standard deviation.
    pub std: Estimate,
    /// The makespan that is kept 19 times in 20.
    pub p95: Estimate,
}

impl Validation {
    /// From one makespan for each scenario, and at least two.
    pub fn of(makespans: &[f64]) -> Self {
        Self {
            scenarios: makespans.len(),
            mean: Estimate::mean(makespans),
            std: Estimate::std(makespans),
            p95: Estimate::quantile(makespans, 0.95),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The large ones are z + (z³ + z) / 4ν, which is right to these digits.
    #[test]
    fn students_t_is_that_of_the_tables_for_the_least_and_the_largest_samples() {
        for (freedom, point) in [(1, 12.706_205), (9, 2.262_157), (9_999, 1.960_201), (99_999, 1.959_988)] {
            assert!((student(freedom) - point).abs() < 1e-5, "{freedom}: {}", student(freedom));
        }
        let points: Vec<f64> = (1..2000).chain((2000..1_000_000).step_by(100)).map(student).collect();
        assert!(points.is_sorted_by(|fewer, more| fewer + 1e-3 > *more && *more > Z - 1e-3));
    }
}
