//! From each scenario's measures in ticks to an order's values.

use mombo_model::{Goal, Measure, Statistic, Values};

/// Sums are kept in so many parts, which vectors add side by side.
const PARTS: usize = 16;

/// Each criterion's measure in every scenario.
pub(super) struct Tally {
    goal: Goal,
    /// The ticks in one unit.
    factor: f64,
    measures: [Vec<f64>; 2],
}

impl Tally {
    pub(super) fn new(goal: Goal, factor: f64) -> Self {
        Self { goal, factor, measures: Default::default() }
    }

    pub(super) fn clear(&mut self) {
        self.measures.iter_mut().for_each(Vec::clear);
    }

    /// Adds scenarios, whose measures `of` gives.
    #[inline(always)]
    pub(super) fn push<'a>(&mut self, of: impl Fn(Measure) -> &'a [f64]) {
        for (criterion, values) in self.goal.criteria().zip(&mut self.measures) {
            values.extend_from_slice(of(criterion.measure));
        }
    }

    /// The values, in the sample's own unit.
    #[inline(always)]
    pub(super) fn values(&self) -> Values {
        let mut values = [0.0; 2];
        for ((value, criterion), all) in values.iter_mut().zip(self.goal.criteria()).zip(&self.measures) {
            let count = all.len() as f64;
            *value = match criterion.statistic {
                Statistic::Mean => sums(all, 0.0).0 / count,
                Statistic::Std => {
                    let (sum, squares) = sums(all, all[0]);
                    ((count * squares - sum * sum).max(0.0) / (count * (count - 1.0)).max(1.0)).sqrt()
                }
                ranked => ranked.of(all),
            };
            *value /= if criterion.measure.is_time() { self.factor } else { 1.0 };
        }
        values.into()
    }
}

/// The sum of the values less `origin`, and that of their squares.
#[inline(always)]
fn sums(values: &[f64], origin: f64) -> (f64, f64) {
    let (whole, rest) = values.as_chunks::<PARTS>();
    let ([mut sums, mut squares], mut last) = ([[0.0; PARTS]; 2], [origin; PARTS]);
    last[..rest.len()].copy_from_slice(rest);
    for values in whole.iter().chain([&last]) {
        for part in 0..PARTS {
            sums[part] += values[part] - origin;
            squares[part] += (values[part] - origin) * (values[part] - origin);
        }
    }
    (sums.iter().sum(), squares.iter().sum())
}
