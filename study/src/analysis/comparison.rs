//! The contenders by one indicator: over all instances, and over those of each size.

use std::collections::BTreeMap;

use super::ranking::{Ranking, RunValues};
use super::scores::Basis;
use crate::definition::Size;
use crate::indicators::Indicator;

pub(crate) struct Comparison {
    pub(crate) basis: Basis,
    pub(crate) indicator: Indicator,
    /// Whether the headline rests on this indicator.
    pub(crate) is_chief: bool,
    pub(crate) overall: Ranking,
    pub(crate) sizes: Vec<(Size, Ranking)>,
    /// By the number of lines. Empty unless the instances differ in it.
    pub(crate) lines: Vec<(usize, Ranking)>,
}

impl Comparison {
    pub(crate) fn of(
        instances: &[RunValues],
        contenders: usize,
        basis: Basis,
        indicator: Indicator,
        chief: Indicator,
    ) -> Self {
        let has_runs = |&contender: &usize| instances.iter().any(|each| !each.values[contender].is_empty());
        let entrants = (0..contenders).filter(has_runs).count();
        let rank = |instances: Vec<&RunValues>| {
            let ranking = Ranking::of(instances, contenders, entrants, indicator);
            // A test of the values would be a second answer to the question that the test of their deviations settles.
            if indicator == Indicator::Value && chief == Indicator::Rpd { ranking } else { ranking.tested() }
        };
        let mut lines = grouped(instances, |each| each.lines.unwrap_or(1));
        if lines.len() == 1 {
            lines.clear();
        }
        Self {
            basis,
            indicator,
            is_chief: indicator == chief,
            overall: rank(instances.iter().collect()),
            sizes: grouped(instances, |each| each.size).into_iter().map(|(size, group)| (size, rank(group))).collect(),
            lines: lines.into_iter().map(|(lines, group)| (lines, rank(group))).collect(),
        }
    }

    /// The sizes at which the contender has the best mean.
    pub(crate) fn best_at(&self, contender: usize) -> impl Iterator<Item = Size> {
        self.sizes.iter().filter(move |(_, ranking)| ranking.standings[contender].best).map(|(size, _)| *size)
    }
}

fn grouped<K: Ord>(instances: &[RunValues], key: impl Fn(&RunValues) -> K) -> BTreeMap<K, Vec<&RunValues>> {
    let mut groups: BTreeMap<K, Vec<_>> = BTreeMap::new();
    for instance in instances {
        groups.entry(key(instance)).or_default().push(instance);
    }
    groups
}
