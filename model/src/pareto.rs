//! Pairs of values that are minimised, and which of them no other beats.

use std::cmp::Ordering;

/// An order's values under a [`Goal`](crate::Goal). With one criterion, the second is 0.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub struct Values {
    /// The value of the first criterion.
    pub first: f64,
    /// The value of the second.
    pub second: f64,
}

impl Values {
    /// No worse in either value.
    #[inline]
    pub fn covers(self, other: Self) -> bool {
        self.first <= other.first && self.second <= other.second
    }

    /// No worse in either value, and better in one.
    #[inline]
    pub fn dominates(self, other: Self) -> bool {
        self.covers(other) && self != other
    }

    /// Both values times `factor`.
    #[inline]
    pub fn scaled(self, factor: f64) -> Self {
        Self { first: self.first * factor, second: self.second * factor }
    }

    /// The lesser of each value.
    #[inline]
    pub fn least(self, other: Self) -> Self {
        Self { first: self.first.min(other.first), second: self.second.min(other.second) }
    }

    /// By the first value, and then by the second.
    #[inline]
    pub fn total_cmp(&self, other: &Self) -> Ordering {
        self.first.total_cmp(&other.first).then(self.second.total_cmp(&other.second))
    }
}

impl From<[f64; 2]> for Values {
    fn from([first, second]: [f64; 2]) -> Self {
        Self { first, second }
    }
}

impl From<Values> for [f64; 2] {
    fn from(values: Values) -> Self {
        [values.first, values.second]
    }
}

/// The places of the points that no other beats, by rising first value. Of equal points, the earliest stays.
pub fn front_of(points: &[Values]) -> Vec<usize> {
    let mut places: Vec<usize> = (0..points.len()).collect();
    places.sort_by(|&a, &b| points[a].total_cmp(&points[b]));
    places.dedup_by(|later, kept| points[*later].second >= points[*kept].second);
    places
}

/// The area that `points` dominate, up to `reference`. Dominated and repeated points are allowed.
pub fn hypervolume(points: impl IntoIterator<Item = Values>, reference: Values) -> f64 {
    let inside = |point: &Values| point.first < reference.first && point.second < reference.second;
    let points: Vec<_> = points.into_iter().filter(inside).collect();
    let (mut volume, mut ceiling) = (0.0, reference.second);
    for point in front_of(&points).into_iter().map(|place| points[place]) {
        volume += (reference.first - point.first) * (ceiling - point.second);
        ceiling = point.second;
    }
    volume
}
