//! Estimates of any statistic of a goal, of the difference between two orders in it, and of a chance.

use mombo_model::walk::is_late;
use mombo_model::{MeanStd, Statistic};

use crate::estimate::{Estimate, Z};

/// A quantile's difference is taken in so many sections of the sample, whose spread gives its interval.
const SECTIONS: usize = 10;
/// Sums of decimal times carry this much rounding, which must not count as a difference.
const ROUNDING: f64 = 1e-12;
/// Tails are heavy where the kurtosis is above this. That of an exponential time is 9.
const HEAVY_KURTOSIS: f64 = 12.0;
/// They do no harm once the variance rests on so many scenarios.
const ENOUGH_WILD_SCENARIOS: f64 = 500.0;

/// `statistic` of two or more independent values.
pub(crate) fn estimate(statistic: Statistic, values: &[f64]) -> Estimate {
    match statistic {
        Statistic::Mean => Estimate::mean(values),
        Statistic::Std => Estimate::std(values),
        Statistic::Quantile(percent) => {
            around(statistic.of(values), Estimate::quantile(values, f64::from(percent) / 100.0))
        }
        Statistic::Cvar(percent) => centred(statistic.of(values), Estimate::mean(&tail_pulls(percent, values))),
    }
}

/// `statistic` of `a` less that of `b`, which are from the same scenarios.
pub(crate) fn difference(statistic: Statistic, a: &[f64], b: &[f64]) -> Estimate {
    let value = statistic.of(a) - statistic.of(b);
    let estimate = match statistic {
        _ if a.len() == 1 => Estimate { value, low: value, high: value },
        Statistic::Mean => Estimate::mean_difference(a, b),
        Statistic::Std => Estimate::std_difference(a, b),
        Statistic::Quantile(_) => {
            let length = a.len().div_ceil(SECTIONS);
            let gaps = a.chunks(length).zip(b.chunks(length)).map(|(a, b)| statistic.of(a) - statistic.of(b));
            centred(value, Estimate::mean(&gaps.collect::<Vec<_>>()))
        }
        Statistic::Cvar(percent) => {
            centred(value, Estimate::mean_difference(&tail_pulls(percent, a), &tail_pulls(percent, b)))
        }
    };
    let rounding = ROUNDING * MeanStd::of(b).mean;
    if estimate.low.abs().max(estimate.high.abs()) <= rounding {
        Estimate { value: 0.0, low: 0.0, high: 0.0 }
    } else if estimate.high - estimate.low <= rounding {
        Estimate { low: estimate.value, high: estimate.value, ..estimate }
    } else {
        estimate
    }
}

/// 1 for each completion that keeps `due`, and 0 for each that does not.
pub(crate) fn in_time(completions: &[f64], due: f64) -> Vec<f64> {
    completions.iter().map(|&completion| f64::from(!is_late(completion, due))).collect()
}

/// The share of ones, with Wilson's (1927) interval, which holds near 0 and 1. One scenario leaves no doubt.
pub(crate) fn chance(hits: &[f64]) -> Estimate {
    let count = hits.len() as f64;
    let value = hits.iter().sum::<f64>() / count;
    let pull = if hits.len() > 1 { Z * Z / count } else { 0.0 };
    let margin = (pull * (value * (1.0 - value) + pull / 4.0)).sqrt();
    let [low, high] = [-margin, margin].map(|side| (value + pull / 2.0 + side) / (1.0 + pull));
    Estimate { value, low: low.clamp(0.0, value), high: high.clamp(value, 1.0) }
}

/// Whether a few wild values carry the variance. A sample then tends to miss the wildest, and the deviation's
/// interval is too narrow.
pub(crate) fn has_heavy_tail(values: &[f64]) -> bool {
    let MeanStd { mean, std } = MeanStd::of(values);
    let count = values.len() as f64;
    let kurtosis = values.iter().map(|value| ((value - mean) / std).powi(4)).sum::<f64>() / count;
    std > ROUNDING * mean && kurtosis > HEAVY_KURTOSIS && count / kurtosis < ENOUGH_WILD_SCENARIOS
}

/// Values whose mean is the CVaR, and whose spread is its error (Rockafellar and Uryasev 2000).
fn tail_pulls(percent: u8, values: &[f64]) -> Vec<f64> {
    let quantile = Statistic::Quantile(percent).of(values);
    let tail = (1.0 - f64::from(percent) / 100.0).max(1.0 / values.len() as f64);
    values.iter().map(|value| quantile + (value - quantile).max(0.0) / tail).collect()
}

fn centred(value: f64, like: Estimate) -> Estimate {
    Estimate { value, low: value - (like.value - like.low), high: value + (like.high - like.value) }
}

fn around(value: f64, like: Estimate) -> Estimate {
    Estimate { value, low: like.low.min(value), high: like.high.max(value) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_difference_that_is_the_same_in_every_scenario_has_no_margin() {
        let shorter: Vec<f64> = (1..100).map(|scenario| f64::from(scenario) / 7.0).collect();
        let longer: Vec<f64> = shorter.iter().map(|time| time + 3.1).collect();
        let Estimate { value, low, high } = difference(Statistic::Mean, &longer, &shorter);
        assert!((value - 3.1).abs() < 1e-12 && low == high, "{value} in {low}..{high}");
    }

    /// Newcombe (1998), "Two-sided confidence intervals for the single proportion", the score method.
    #[test]
    fn a_chance_has_the_published_wilson_interval() {
        for (ones, count, interval) in [(81, 263, [0.2553, 0.3662]), (0, 20, [0.0, 0.1611])] {
            let Estimate { low, high, .. } =
                chance(&(0..count).map(|index| f64::from(index < ones)).collect::<Vec<_>>());
            assert_eq!([low, high].map(|end| (end * 1e4).round() / 1e4), interval);
        }
    }
}
