//! How good a front is, beside the other fronts of its instance. Both objectives are minimised.

use std::fmt;

/// A mean makespan and its standard deviation, raw or scaled.
pub type Point = [f64; 2];

/// One measure of a front.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Indicator {
    /// The area that the front dominates up to (1, 1), as Han et al. (2019) have it.
    Hypervolume,
    /// The same up to (1.1, 1.1), where the extreme points count too.
    WideHypervolume,
    /// The mean distance from a point of the reference set to the nearest point of the front.
    D,
    /// The share of the front that no point of the reference set dominates.
    R,
    /// D, but counting only the objectives in which the front is worse (Ishibuchi et al. 2015).
    IgdPlus,
}

impl Indicator {
    /// Every indicator, in the order of the report.
    pub const ALL: [Self; 5] = [Self::Hypervolume, Self::WideHypervolume, Self::D, Self::R, Self::IgdPlus];

    /// Its name in column headers and file names.
    pub fn key(self) -> &'static str {
        match self {
            Self::Hypervolume => "hv",
            Self::WideHypervolume => "hv11",
            Self::D => "d",
            Self::R => "r",
            Self::IgdPlus => "igd_plus",
        }
    }

    pub(crate) fn larger_is_better(self) -> bool {
        !matches!(self, Self::D | Self::IgdPlus)
    }

    /// The value with the sign that makes larger better.
    pub(crate) fn merit(self, value: f64) -> f64 {
        if self.larger_is_better() { value } else { -value }
    }
}

impl fmt::Display for Indicator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Hypervolume => "Hypervolume at (1, 1)",
            Self::WideHypervolume => "Hypervolume at (1.1, 1.1)",
            Self::D => "D-metric",
            Self::R => "R-metric",
            Self::IgdPlus => "IGD+",
        })
    }
}

/// What the fronts of one instance are measured against: their common scale and their joint front.
#[derive(Debug, Clone)]
pub struct Reference {
    low: Point,
    high: Point,
    reference_set: Vec<Point>,
}

impl Reference {
    /// Scales each objective to 0..1 over the non-dominated points of every front. `None` if there is no point.
    pub fn over<'a>(fronts: impl IntoIterator<Item = &'a [Point]>) -> Option<Self> {
        let pooled: Vec<Point> = fronts.into_iter().flat_map(non_dominated).collect();
        let bound =
            |pick: fn(f64, f64) -> f64| pooled.iter().copied().reduce(|a, b| [pick(a[0], b[0]), pick(a[1], b[1])]);
        let mut reference = Self { low: bound(f64::min)?, high: bound(f64::max)?, reference_set: Vec::new() };
        reference.reference_set = reference.scaled(&pooled);
        Some(reference)
    }

    /// The points that are scaled to (0, 0) and to (1, 1).
    pub(crate) fn bounds(&self) -> [Point; 2] {
        [self.low, self.high]
    }

    /// One indicator of a front. An empty front has no distance and no share, only a volume of 0.
    pub fn measure(&self, indicator: Indicator, front: &[Point]) -> f64 {
        let front = self.scaled(front);
        match indicator {
            Indicator::Hypervolume => hypervolume(&front, 1.0),
            Indicator::WideHypervolume => hypervolume(&front, 1.1),
            Indicator::D => self.mean_distance(&front, |gap| gap),
            Indicator::IgdPlus => self.mean_distance(&front, |gap| gap.max(0.0)),
            Indicator::R => {
                let beaten = |point: &Point| self.reference_set.iter().any(|best| dominates(best, point));
                front.iter().filter(|point| !beaten(point)).count() as f64 / front.len() as f64
            }
        }
    }

    fn scaled(&self, points: &[Point]) -> Vec<Point> {
        // An objective that never varies keeps its unit, so that it scales to 0 and not to NaN.
        let range = |k: usize| if self.high[k] > self.low[k] { self.high[k] - self.low[k] } else { 1.0 };
        non_dominated(points).iter().map(|point| [0, 1].map(|k| (point[k] - self.low[k]) / range(k))).collect()
    }

    fn mean_distance(&self, front: &[Point], counted: impl Fn(f64) -> f64) -> f64 {
        let nearest = |best: &Point| {
            let squared = |point: &Point| counted(point[0] - best[0]).powi(2) + counted(point[1] - best[1]).powi(2);
            front.iter().map(squared).fold(f64::INFINITY, f64::min).sqrt()
        };
        self.reference_set.iter().map(nearest).sum::<f64>() / self.reference_set.len() as f64
    }
}

/// The places of the distinct non-dominated points, by rising mean.
pub(crate) fn front_of(points: &[Point]) -> Vec<usize> {
    let mut places: Vec<usize> = (0..points.len()).collect();
    places.sort_by(|&a, &b| points[a][0].total_cmp(&points[b][0]).then(points[a][1].total_cmp(&points[b][1])));
    let mut steadiest = f64::INFINITY;
    places.retain(|&place| {
        let steadier = points[place][1] < steadiest;
        steadiest = steadiest.min(points[place][1]);
        steadier
    });
    places
}

pub(crate) fn non_dominated(points: &[Point]) -> Vec<Point> {
    front_of(points).into_iter().map(|place| points[place]).collect()
}

fn dominates(a: &Point, b: &Point) -> bool {
    a[0] <= b[0] && a[1] <= b[1] && a != b
}

/// Sweeps a sorted front, one horizontal strip a point.
fn hypervolume(front: &[Point], corner: f64) -> f64 {
    let inside = front.iter().filter(|point| point[0] < corner && point[1] < corner);
    inside.fold((0.0, corner), |(area, top), point| (area + (corner - point[0]) * (top - point[1]), point[1])).0
}

#[cfg(test)]
mod tests {
    use super::*;

    fn measures(fronts: &[&[Point]], front: usize) -> [f64; 5] {
        let reference = Reference::over(fronts.iter().copied()).unwrap();
        Indicator::ALL.map(|indicator| (reference.measure(indicator, fronts[front]) * 1e4).round() / 1e4)
    }

    #[test]
    #[allow(clippy::approx_constant, reason = "the figure as it is published")]
    fn one_end_of_the_reference_set_has_a_full_share_and_no_volume() {
        assert_eq!(measures(&[&[[10.0, 7.0]], &[[30.0, 2.0]]], 0), [0.0, 0.11, 0.7071, 1.0, 0.5]);
    }

    #[test]
    fn constant_objectives_and_duplicates_give_no_nan() {
        assert_eq!(measures(&[&[[5.0, 0.0], [5.0, 0.0]], &[[5.0, 0.0]]], 0), [1.0, 1.21, 0.0, 1.0, 0.0]);
        assert_eq!(measures(&[&[[5.0, 0.0]], &[[9.0, 0.0]]], 1), [0.0, 0.11, 1.0, 0.0, 1.0]);
    }

    #[test]
    fn a_fronts_own_dominated_points_do_not_stretch_the_scale() {
        let reference = Reference::over([&[[1.0, 4.0], [3.0, 2.0], [90.0, 90.0]][..]]).unwrap();
        assert_eq!(reference.bounds(), [[1.0, 2.0], [3.0, 4.0]]);
    }
}
