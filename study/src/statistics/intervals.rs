//! Confidence intervals by Student's t. Each function gives the margin: half the width of the 95 % interval.

use statrs::distribution::{ContinuousCDF, StudentsT};

use super::{LEVEL, deviation};

/// Of the mean of two or more independent values.
pub fn margin(values: &[f64]) -> Option<f64> {
    Some(variance_of_mean(values)?.sqrt() * student(values.len() as f64 - 1.0)?)
}

/// Of the difference between the means of two independent samples, whose variances may differ (Welch 1947).
pub fn margin_between(first: &[f64], second: &[f64]) -> Option<f64> {
    let (a, b) = (variance_of_mean(first)?, variance_of_mean(second)?);
    if a + b == 0.0 {
        return Some(0.0);
    }
    let freedom = (a + b).powi(2) / (a * a / (first.len() - 1) as f64 + b * b / (second.len() - 1) as f64);
    Some((a + b).sqrt() * student(freedom)?)
}

fn variance_of_mean(values: &[f64]) -> Option<f64> {
    Some(deviation(values)?.powi(2) / values.len() as f64)
}

fn student(freedom: f64) -> Option<f64> {
    Some(StudentsT::new(0.0, 1.0, freedom).ok()?.inverse_cdf(1.0 - LEVEL / 2.0))
}
