//! Scaling and ranking of points with two values.

use mombo_model::Values;

/// The first item of least `cost`.
pub(crate) fn least<T>(items: impl IntoIterator<Item = T>, mut cost: impl FnMut(&T) -> f64) -> Option<T> {
    items.into_iter().map(|item| (cost(&item), item)).min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, item)| item)
}

/// The box around some points, which scales each value to 0..1. A zero range counts as 1.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Bounds {
    /// The least of each value.
    pub(crate) ideal: Values,
    pub(crate) range: Values,
}

impl Bounds {
    pub(crate) fn of(points: impl IntoIterator<Item = Values>) -> Self {
        let (mut ideal, mut worst) = (Values { first: f64::INFINITY, second: f64::INFINITY }, Values::default());
        for point in points {
            ideal = ideal.least(point);
            worst = Values { first: worst.first.max(point.first), second: worst.second.max(point.second) };
        }
        let range = |low: f64, high: f64| if high > low { high - low } else { 1.0 };
        Self {
            ideal,
            range: Values { first: range(ideal.first, worst.first), second: range(ideal.second, worst.second) },
        }
    }

    pub(crate) fn normalise(&self, point: Values) -> Values {
        Values {
            first: (point.first - self.ideal.first) / self.range.first,
            second: (point.second - self.ideal.second) / self.range.second,
        }
    }

    /// The squared distance between two points, once scaled.
    pub(crate) fn distance(&self, a: Values, b: Values) -> f64 {
        let (across, up) = ((a.first - b.first) / self.range.first, (a.second - b.second) / self.range.second);
        across * across + up * up
    }
}

/// Each point's non-dominated rank, from 0. Equal points share a rank.
pub(crate) fn ranks(points: &[Values]) -> Vec<usize> {
    let mut sorted: Vec<usize> = (0..points.len()).collect();
    sorted.sort_by(|&a, &b| points[a].total_cmp(&points[b]));
    // In this order, a point is dominated by a rank exactly if that rank's latest point dominates it.
    let (mut ranks, mut latest) = (vec![0; points.len()], Vec::<Values>::new());
    for index in sorted {
        let rank = latest.partition_point(|last| last.dominates(points[index]));
        match latest.get_mut(rank) {
            Some(last) => *last = points[index],
            None => latest.push(points[index]),
        }
        ranks[index] = rank;
    }
    ranks
}
