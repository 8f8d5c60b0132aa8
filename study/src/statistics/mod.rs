//! Confidence intervals, and tests by ranks. Ties share their mean rank, and every p-value is two-sided.

mod friedman;
mod intervals;
mod ranks;
mod wilcoxon;

pub use friedman::{Friedman, friedman};
pub use intervals::{margin, margin_between};
pub use wilcoxon::{Test, rank_sum, signed_rank};

/// The level of significance.
pub(crate) const LEVEL: f64 = 0.05;

/// Holm's step-down correction (1979): the p-values of one family, adjusted, in their own order.
pub fn holm(p_values: &[f64]) -> Vec<f64> {
    let mut adjusted = vec![0.0; p_values.len()];
    let mut floor: f64 = 0.0;
    for (step, test) in ranks::rising(p_values).into_iter().enumerate() {
        floor = floor.max(p_values[test] * (p_values.len() - step) as f64).min(1.0);
        adjusted[test] = floor;
    }
    adjusted
}

pub(crate) fn mean(values: &[f64]) -> Option<f64> {
    (!values.is_empty()).then(|| values.iter().sum::<f64>() / values.len() as f64)
}

/// The sample standard deviation, which takes two values.
pub(crate) fn deviation(values: &[f64]) -> Option<f64> {
    let mean = mean(values).filter(|_| values.len() > 1)?;
    Some((values.iter().map(|value| (value - mean).powi(2)).sum::<f64>() / (values.len() - 1) as f64).sqrt())
}

/// The least value, the three quartiles and the greatest, interpolated as R and NumPy do.
pub(crate) fn quartiles(values: &[f64]) -> Option<[f64; 5]> {
    let (places, last) = (ranks::rising(values), values.len().checked_sub(1)?);
    Some([0, 1, 2, 3, 4].map(|quarter| {
        let [low, high] = [quarter * last / 4, (quarter * last).div_ceil(4)].map(|rank| values[places[rank]]);
        low + (high - low) * (quarter * last % 4) as f64 / 4.0
    }))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn holm_steps_down_and_never_reorders() {
        assert_eq!(holm(&[0.25, 0.03125, 0.0625, 0.078125, 0.75]), [0.5, 0.15625, 0.25, 0.25, 0.75]);
        assert_eq!(holm(&[0.6, 0.7]), [1.0, 1.0]);
    }

    #[test]
    fn five_runs_wholly_ahead_of_five_are_one_draw_in_252_each_way() {
        let test = rank_sum(&[6.0, 7.0, 8.0, 9.0, 10.0], &[1.0, 2.0, 3.0, 4.0, 5.0]).unwrap();
        assert_eq!((test.p, test.effect, test.exact), (2.0 / 252.0, 1.0, true));
    }

    #[test]
    fn equal_samples_show_no_difference() {
        for size in [1, 5, 60] {
            let same = vec![0.5; size];
            for test in [rank_sum(&same, &same), signed_rank(&vec![0.0; size])] {
                assert_eq!(test.map(|test| (test.p, test.effect)), Some((1.0, 0.5)));
            }
            assert_eq!(friedman(&vec![vec![0.5; 3]; size]).unwrap().p, 1.0);
        }
    }

    #[test]
    fn quartiles_lie_between_the_nearest_values() {
        assert_eq!(quartiles(&[7.0, 1.0, 3.0, 15.0]), Some([1.0, 2.5, 5.0, 9.0, 15.0]));
        assert_eq!((quartiles(&[2.0]), quartiles(&[])), (Some([2.0; 5]), None));
    }

    #[test]
    fn an_empty_sample_is_not_tested() {
        assert!(rank_sum(&[], &[1.0]).is_none() && signed_rank(&[]).is_none() && friedman(&[]).is_none());
    }
}
