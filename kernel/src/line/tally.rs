//! From each scenario's measures in ticks to an order's values.

use mombo_model::{Goal, Measure, Statistic, Values};

/// Sums are kept in so many parts, which vectors add side by side.
const PARTS: usize = 16;

/// The goal's measures in every scenario.
pub(super) struct Tally {
    goal: Goal,
    /// The ticks in one unit.
    factor: f64,
    /// One for each criterion, or one for both.
    measures: Vec<(Measure, Vec<f64>)>,
}

impl Tally {
    pub(super) fn new(goal: Goal, factor: f64) -> Self {
        let mut measures: Vec<_> = goal.criteria().map(|criterion| (criterion.measure, Vec::new())).collect();
        measures.dedup();
        Self { goal, factor, measures }
    }

    pub(super) fn clear(&mut self) {
        self.measures.iter_mut().for_each(|(_, values)| values.clear());
    }

    /// Adds scenarios, whose measures `of` gives.
    #[inline(always)]
    pub(super) fn push<'a>(&mut self, of: impl Fn(Measure) -> &'a [f64]) {
        for (measure, values) in &mut self.measures {
            values.extend_from_slice(of(*measure));
        }
    }

    /// The values, in the sample's own unit.
    #[inline(always)]
    pub(super) fn values(&self) -> Values {
        let (mut values, mut moments) = ([0.0; 2], (0.0, 0.0));
        for (place, criterion) in self.goal.criteria().enumerate() {
            let all = &self.measures[place.min(self.measures.len() - 1)].1;
            if place < self.measures.len() {
                moments = sums(all, all[0]);
            }
            let ((sum, squares), count) = (moments, all.len() as f64);
            let value = match criterion.statistic {
                Statistic::Mean => (sum + count * all[0]) / count,
                Statistic::Std => ((count * squares - sum * sum).max(0.0) / (count * (count - 1.0)).max(1.0)).sqrt(),
                ranked => ranked.of(all),
            };
            values[place] = if criterion.measure.is_time() { value / self.factor } else { value };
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
