//! Nemenyi's test (1963), which follows Friedman's: which treatments differ?

use std::f64::consts::{SQRT_2, TAU};

/// The least difference between two mean ranks that is significant at `level`, among two or more treatments.
pub fn critical_difference(treatments: usize, blocks: usize, level: f64) -> f64 {
    let (mut low, mut high) = (0.0, 16.0);
    for _ in 0..48 {
        let range = (low + high) / 2.0;
        *if range_within(treatments, range) < 1.0 - level { &mut low } else { &mut high } = range;
    }
    let k = treatments as f64;
    high * (k * (k + 1.0) / (12.0 * blocks as f64)).sqrt()
}

/// The chance that `count` standard normal values lie within `range` of each other.
fn range_within(count: usize, range: f64) -> f64 {
    // The trapezoid rule, over the least value. For so smooth a function it is exact to the last digits.
    const STEP: f64 = 0.05;
    let below = |z: f64| libm::erfc(-z / SQRT_2) / 2.0;
    let least_at = |z: f64| libm::exp(-z * z / 2.0) * libm::pow(below(z + range) - below(z), (count - 1) as f64);
    count as f64 * STEP / TAU.sqrt() * (-200..=200).map(|step| least_at(f64::from(step) * STEP)).sum::<f64>()
}
