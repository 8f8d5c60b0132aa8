//! Friedman's test (1937): do several treatments, each ranked within every block, differ?

use statrs::distribution::{ChiSquared, ContinuousCDF};

use super::ranks::Ranks;

/// The outcome of Friedman's test.
#[derive(Debug, Clone, PartialEq)]
pub struct Friedman {
    /// Each treatment's mean rank. The least value of a block has rank 1.
    pub ranks: Vec<f64>,
    /// How many blocks were ranked.
    pub blocks: usize,
    /// The χ² statistic, corrected for ties.
    pub statistic: f64,
    /// Its p-value.
    pub p: f64,
}

/// Tests blocks that each hold one value of every treatment. `None` without a block, or with one treatment.
pub fn friedman(blocks: &[Vec<f64>]) -> Option<Friedman> {
    let treatments = blocks.first().map(Vec::len).filter(|&treatments| treatments > 1)?;
    let (n, k) = (blocks.len() as f64, treatments as f64);
    let ranked: Vec<Ranks> = blocks.iter().map(|block| Ranks::of(block)).collect();
    let mean_rank = |treatment| ranked.iter().map(|block| block.doubled[treatment]).sum::<usize>() as f64 / (2.0 * n);
    let ranks: Vec<f64> = (0..treatments).map(mean_rank).collect();
    let spread: f64 = ranks.iter().map(|rank| (rank - (k + 1.0) / 2.0).powi(2)).sum();
    let untied = 1.0 - ranked.iter().map(|block| block.ties).sum::<f64>() / (n * k * (k * k - 1.0));
    let statistic = if untied > 0.0 { 12.0 * n / (k * (k + 1.0)) * spread / untied } else { 0.0 };
    let p = ChiSquared::new(k - 1.0).ok()?.sf(statistic);
    Some(Friedman { ranks, blocks: blocks.len(), statistic, p })
}
