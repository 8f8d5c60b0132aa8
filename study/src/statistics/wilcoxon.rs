//! Wilcoxon's two tests (1945). Small samples get the exact permutation distribution of their own ranks, ties and all.

use std::f64::consts::SQRT_2;

use super::ranks::Ranks;

/// The most values, of both samples together, for an exact rank-sum test.
const EXACT_RANK_SUM: usize = 40;
/// The most differences other than 0 for an exact signed-rank test.
const EXACT_SIGNED_RANK: usize = 50;

/// The outcome of a test of two samples.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Test {
    /// Mann and Whitney's U of the first sample, or the sum of the ranks of the positive differences.
    pub statistic: f64,
    /// The statistic as a share of its greatest value: 0.5 for no effect, 1 if the first sample is always larger.
    /// For the rank-sum test this is the A of Vargha and Delaney (2000).
    pub effect: f64,
    /// The two-sided p-value.
    pub p: f64,
    /// Whether `p` is exact, or from the normal approximation.
    pub exact: bool,
}

/// Tests two independent samples. The approximation corrects for ties and for continuity.
pub fn rank_sum(first: &[f64], second: &[f64]) -> Option<Test> {
    if first.is_empty() || second.is_empty() {
        return None;
    }
    let ranks = Ranks::of(&[first, second].concat());
    let observed: usize = ranks.doubled[..first.len()].iter().sum();
    let statistic = (observed - first.len() * (first.len() + 1)) as f64 / 2.0;
    let (pairs, all) = (first.len() as f64 * second.len() as f64, ranks.doubled.len() as f64);
    let exact = ranks.doubled.len() <= EXACT_RANK_SUM;
    let p = if exact {
        exact_p(&sums_of_draws(&ranks.doubled, first.len()), observed)
    } else {
        let variance = pairs / 12.0 * (all + 1.0 - ranks.ties / (all * (all - 1.0)));
        normal_p((statistic - pairs / 2.0).abs() - 0.5, variance)
    };
    Some(Test { statistic, effect: statistic / pairs, p, exact })
}

/// Tests paired differences, leaving out those that are 0. The approximation corrects for ties.
pub fn signed_rank(differences: &[f64]) -> Option<Test> {
    if differences.is_empty() {
        return None;
    }
    let signed: Vec<f64> = differences.iter().copied().filter(|&difference| difference != 0.0).collect();
    let ranks = Ranks::of(&signed.iter().map(|difference| difference.abs()).collect::<Vec<_>>());
    let observed: usize = ranks.doubled.iter().zip(&signed).filter(|(_, d)| **d > 0.0).map(|(rank, _)| rank).sum();
    let (statistic, count) = (observed as f64 / 2.0, signed.len() as f64);
    let greatest = count * (count + 1.0) / 2.0;
    let exact = signed.len() <= EXACT_SIGNED_RANK;
    let p = if exact {
        exact_p(&sums_of_subsets(&ranks.doubled), observed)
    } else {
        normal_p((statistic - greatest / 2.0).abs(), greatest * (2.0 * count + 1.0) / 12.0 - ranks.ties / 48.0)
    };
    Some(Test { statistic, effect: if signed.is_empty() { 0.5 } else { statistic / greatest }, p, exact })
}

/// For each sum, in how many ways `drawn` of the ranks add up to it.
fn sums_of_draws(ranks: &[usize], drawn: usize) -> Vec<u64> {
    let mut ways = vec![vec![0; ranks.iter().sum::<usize>() + 1]; drawn + 1];
    ways[0][0] = 1;
    for &rank in ranks {
        for taken in (1..=drawn).rev() {
            let (fewer, these) = ways.split_at_mut(taken);
            for (with, without) in these[0][rank..].iter_mut().zip(&fewer[taken - 1]) {
                *with += without;
            }
        }
    }
    ways.swap_remove(drawn)
}

/// For each sum, how many subsets of the ranks add up to it.
fn sums_of_subsets(ranks: &[usize]) -> Vec<u64> {
    let mut ways = vec![0; ranks.iter().sum::<usize>() + 1];
    ways[0] = 1;
    let mut greatest = 0;
    for &rank in ranks {
        greatest += rank;
        for sum in (rank..=greatest).rev() {
            ways[sum] += ways[sum - rank];
        }
    }
    ways
}

/// Twice the smaller tail, as SciPy's `permutation_test` has it.
fn exact_p(ways: &[u64], observed: usize) -> f64 {
    let tail = ways[..=observed].iter().sum::<u64>().min(ways[observed..].iter().sum());
    (2.0 * tail as f64 / ways.iter().sum::<u64>() as f64).min(1.0)
}

fn normal_p(distance: f64, variance: f64) -> f64 {
    if distance > 0.0 { libm::erfc(distance / variance.sqrt() / SQRT_2) } else { 1.0 }
}
