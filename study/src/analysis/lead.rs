//! Which contender won a comparison, and how surely.

use crate::statistics::{LEVEL, rank_sum, signed_rank};

/// The contender with the best mean, beside the others.
pub(crate) struct Lead {
    pub(crate) leader: usize,
    /// The others that have a value, from the second best, each with the p-value of its lag.
    pub(crate) rivals: Vec<(usize, f64)>,
    /// Whether the values are the instances' means, rather than the runs of the only instance.
    pub(crate) paired: bool,
    /// How many values the leader has.
    pub(crate) count: usize,
    /// The fewest values with which a lead over so many rivals can be significant.
    pub(crate) needed: usize,
}

impl Lead {
    /// From each contender's merits, where larger is better. `None` unless two contenders have any.
    pub(super) fn of(merits: &[Vec<f64>], paired: bool) -> Option<Self> {
        let mean = |contender: usize| merits[contender].iter().sum::<f64>() / merits[contender].len() as f64;
        let mut ranking: Vec<usize> = (0..merits.len()).filter(|&contender| !merits[contender].is_empty()).collect();
        ranking.sort_by(|&a, &b| mean(b).total_cmp(&mean(a)));
        let (&leader, others) = ranking.split_first().filter(|(_, others)| !others.is_empty())?;

        // The leader is picked after the fact, so its tests are corrected for every pair that might have been tested.
        let pairs = (ranking.len() * others.len() / 2) as f64;
        let corrected = |ours: &[f64], theirs: &[f64]| {
            let test = match paired {
                true => signed_rank(&ours.iter().zip(theirs).map(|(a, b)| a - b).collect::<Vec<_>>()),
                false => rank_sum(ours, theirs),
            };
            test.filter(|test| test.effect > 0.5).map_or(1.0, |test| (test.p * pairs).min(1.0))
        };
        let can_show = |count: usize| {
            let run = |from: usize| (from..from + count).map(|value| value as f64).collect::<Vec<_>>();
            corrected(&run(count), &run(0)) < LEVEL
        };
        Some(Self {
            leader,
            rivals: others.iter().map(|&rival| (rival, corrected(&merits[leader], &merits[rival]))).collect(),
            paired,
            count: merits[leader].len(),
            needed: (1..).find(|&count| can_show(count))?,
        })
    }
}
