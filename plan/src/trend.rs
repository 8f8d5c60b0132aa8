//! What the latest part of a search's work has gained.

use mombo_model::Values;
use serde::{Deserialize, Serialize};

/// A front is judged by its best member for each of so many evenly spaced trade-offs between its two criteria.
const TRADE_OFFS: u32 = 11;
/// Each checkpoint has had so many times the work of the one before, so about eight lie in the last half.
const CHECKPOINT_SPACING: f64 = 1.1;

/// A front, reduced to what it takes to tell how much better another is.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Baseline {
    /// The front's largest value of each criterion.
    scale: [f64; 2],
    level: f64,
}

impl Baseline {
    /// `front` has at least one point, and none that another dominates.
    pub fn of(front: &[Values]) -> Self {
        let largest = |value: fn(&Values) -> f64| front.iter().map(value).fold(0.0, f64::max);
        let scale = [largest(|point| point.first), largest(|point| point.second)];
        Self { scale, level: level(front, scale) }
    }

    /// By what share the values of `front` are lower, on average over the trade-offs.
    ///
    /// A lone plan that goes from (100, 10) to (99, 9) has gained 1 % and 10 %, and so 0.055. A criterion that was 0
    /// throughout does not count, so with one criterion this is the plain share.
    pub fn gain(self, front: &[Values]) -> f64 {
        self.level - level(front, self.scale)
    }
}

/// The mean over the trade-offs of the best weighted sum in `front`. It is 1 for a lone point at `scale`.
fn level(front: &[Values], scale: [f64; 2]) -> f64 {
    let criteria = scale.iter().filter(|&&largest| largest > 0.0).count() as f64;
    let [first, second] = scale.map(|largest| if largest > 0.0 { 2.0 / (criteria * largest) } else { 0.0 });
    let best = |step: u32| {
        let weight = f64::from(step) / f64::from(TRADE_OFFS - 1);
        let sums = front.iter().map(|point| (1.0 - weight) * first * point.first + weight * second * point.second);
        sums.fold(f64::INFINITY, f64::min)
    };
    (0..TRADE_OFFS).map(best).sum::<f64>() / f64::from(TRADE_OFFS)
}

/// What a search has gained lately, on the scenarios that it searches now.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct RecentGain {
    /// As [`Baseline::gain`] gives it.
    pub gain: f64,
    /// The share of all its work that gained it. It is a half or, since fronts come only now and then, somewhat more.
    pub work_share: f64,
}

/// Follows a search's front, in a few dozen numbers. A coordinator stores it.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Trend {
    evaluations: u64,
    scenarios: usize,
    /// Evaluations, each times its scenarios. Seconds would also count a thread that has died or stands still.
    work: f64,
    /// The work so far and the front by then, from the last one before half of the work on. All are on one sample.
    checkpoints: Vec<(f64, Baseline)>,
    recent: Option<RecentGain>,
    least: Option<[f64; 2]>,
}

impl Trend {
    /// Takes in the front after so many `evaluations` in all, priced on so many `scenarios`.
    pub fn note(&mut self, evaluations: u64, scenarios: usize, front: &[Values]) {
        self.work += evaluations.saturating_sub(self.evaluations) as f64 * scenarios.max(1) as f64;
        if scenarios != self.scenarios {
            // Figures on two samples cannot be compared.
            self.checkpoints.clear();
        }
        (self.evaluations, self.scenarios) = (evaluations, scenarios);
        self.least = front.iter().copied().reduce(Values::least).map(Into::into);
        if !front.is_empty() && self.checkpoints.last().is_none_or(|&(work, _)| self.work > CHECKPOINT_SPACING * work) {
            self.checkpoints.push((self.work, Baseline::of(front)));
        }
        let in_first_half = self.checkpoints.partition_point(|&(work, _)| 2.0 * work <= self.work);
        self.checkpoints.drain(..in_first_half.saturating_sub(1));
        self.recent = (in_first_half > 0 && self.work > 0.0).then(|| {
            let (work, baseline) = self.checkpoints[0];
            RecentGain { gain: baseline.gain(front).max(0.0), work_share: 1.0 - work / self.work }
        });
    }

    /// None until its work has doubled since its first front on this sample.
    pub fn recent(&self) -> Option<RecentGain> {
        self.recent
    }

    /// The least of each value in the latest front, if there is one.
    pub fn least(&self) -> Option<[f64; 2]> {
        self.least
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[track_caller]
    fn assert_gain(before: &[[f64; 2]], after: &[[f64; 2]], expected: f64) {
        let [before, after] = [before, after].map(|front| Vec::from_iter(front.iter().copied().map(Values::from)));
        let gain = Baseline::of(&before).gain(&after);
        assert!((gain - expected).abs() < 1e-12, "{gain}");
    }

    #[test]
    fn a_gain_is_the_share_by_which_the_values_fell() {
        assert_gain(&[[100.0, 10.0]], &[[99.0, 9.0]], 0.055);
        assert_gain(&[[200.0, 0.0]], &[[190.0, 0.0]], 0.05);
        assert_gain(&[[0.0, 200.0]], &[[0.0, 190.0]], 0.05);
        assert_gain(&[[8.0, 0.0]], &[[0.0, 0.0]], 1.0);
        assert_gain(&[[0.0, 0.0]], &[[0.0, 0.0]], 0.0);
        // The new member is the best for the weights 0.4, 0.5 and 0.6, by 0.05, 0.15 and 0.05.
        assert_gain(&[[0.0, 20.0], [20.0, 0.0]], &[[0.0, 20.0], [7.0, 7.0], [20.0, 0.0]], 0.25 / 11.0);
    }

    #[test]
    fn only_the_last_half_of_the_work_counts_and_few_checkpoints_are_kept() {
        let mut trend = Trend::default();
        for evaluations in 1..=10_000 {
            let value = match evaluations {
                ..4_000 => 500.0,
                4_000..5_100 => 100.0,
                _ => 98.0,
            };
            trend.note(evaluations, 32, &[[value, 0.0].into()]);
        }
        let RecentGain { gain, work_share } = trend.recent().unwrap();
        assert!((gain - 0.02).abs() < 1e-12 && (0.5..0.55).contains(&work_share) && trend.checkpoints.len() < 10);
    }

    #[test]
    fn a_larger_sample_starts_the_comparison_again() {
        let mut trend = Trend::default();
        let mut gain_at = |evaluations, scenarios, value| {
            trend.note(evaluations, scenarios, &[[value, 0.0].into()]);
            trend.recent().map(|recent| (recent.gain * 100.0).round())
        };
        assert_eq!([gain_at(0, 32, 100.0), gain_at(100, 32, 90.0)], [None, Some(10.0)]);
        // On four times the scenarios, 25 evaluations are as much work as the first 100.
        assert_eq!([gain_at(100, 128, 50.0), gain_at(124, 128, 49.0)], [None, None]);
        assert_eq!(gain_at(125, 128, 49.0), Some(2.0));
    }
}
