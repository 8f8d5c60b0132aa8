//! How good a front is, beside the other fronts of its instance. Both criteria are minimised.

use mombo_model::pareto::{front_of, hypervolume};
use mombo_model::{Goal, Values};

/// The values of a goal's two criteria, raw or scaled. With one criterion, the second is 0.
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
    /// D, but counting only the criteria in which the front is worse (Ishibuchi et al. 2015).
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

    /// The indicators that a report shows, the chief one first. With one criterion, the rest repeat D.
    pub(crate) fn shown(goal: Goal) -> &'static [Self] {
        if goal.second().is_some() { &Self::ALL } else { &[Self::D, Self::R] }
    }

    /// Its name in a sentence. With one criterion, D and R are known by other names.
    pub(crate) fn name(self, goal: Goal) -> &'static str {
        match (self, goal.second()) {
            (Self::Hypervolume, _) => "hypervolume",
            (Self::WideHypervolume, _) => "hypervolume at (1.1, 1.1)",
            (Self::D, Some(_)) => "D-metric",
            (Self::D, None) => "relative deviation index",
            (Self::R, Some(_)) => "R-metric",
            (Self::R, None) => "share of runs at the best value",
            (Self::IgdPlus, _) => "IGD+",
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

/// What the fronts of one instance are measured against: their common scale and their joint front.
#[derive(Debug, Clone)]
pub struct Reference {
    low: Point,
    high: Point,
    reference_set: Vec<Point>,
}

impl Reference {
    /// Scales each criterion to 0..1 over the non-dominated points of every front. `None` if there is no point.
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
        let volume = |corner: f64| hypervolume(front.iter().copied().map(Values::from), [corner; 2].into());
        match indicator {
            Indicator::Hypervolume => volume(1.0),
            Indicator::WideHypervolume => volume(1.1),
            Indicator::D => self.mean_distance(&front, |gap| gap),
            Indicator::IgdPlus => self.mean_distance(&front, |gap| gap.max(0.0)),
            Indicator::R => {
                let beaten =
                    |point: Point| self.reference_set.iter().any(|&best| Values::from(best).dominates(point.into()));
                front.iter().filter(|&&point| !beaten(point)).count() as f64 / front.len() as f64
            }
        }
    }

    fn scaled(&self, points: &[Point]) -> Vec<Point> {
        // A criterion that never varies keeps its unit, so that it scales to 0 and not to NaN.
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

/// The distinct non-dominated points, by rising first value.
pub(crate) fn non_dominated(points: &[Point]) -> Vec<Point> {
    let values: Vec<Values> = points.iter().copied().map(Values::from).collect();
    front_of(&values).into_iter().map(|place| points[place]).collect()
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
