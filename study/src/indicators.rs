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
    /// With one criterion, its value.
    Value,
    /// The relative percentage deviation: 100 × (value − reference) / reference. There is none from a reference of 0.
    Rpd,
}

impl Indicator {
    /// Every indicator.
    pub const ALL: [Self; 7] =
        [Self::Hypervolume, Self::WideHypervolume, Self::D, Self::R, Self::IgdPlus, Self::Value, Self::Rpd];
    /// Those that apply to two criteria.
    pub const OF_FRONTS: [Self; 5] = [Self::Hypervolume, Self::WideHypervolume, Self::D, Self::R, Self::IgdPlus];

    /// Its name in column headers and file names.
    pub fn key(self) -> &'static str {
        match self {
            Self::Hypervolume => "hv",
            Self::WideHypervolume => "hv11",
            Self::D => "d",
            Self::R => "r",
            Self::IgdPlus => "igd_plus",
            Self::Value => "value",
            Self::Rpd => "rpd",
        }
    }

    /// The indicators that the CSV files have.
    pub(crate) fn measured(goal: Goal) -> &'static [Self] {
        if goal.second().is_some() { &Self::OF_FRONTS } else { &Self::ALL }
    }

    /// The indicator that the headline rests on, given the instances' [reference values](Reference::value).
    pub(crate) fn chief(goal: Goal, references: impl Iterator<Item = f64>) -> Self {
        match (goal.second(), references.reduce(f64::max)) {
            (Some(_), _) => Self::Hypervolume,
            (None, Some(0.0)) => Self::Value,
            (None, _) => Self::Rpd,
        }
    }

    /// Its name in a sentence.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Hypervolume => "hypervolume",
            Self::WideHypervolume => "hypervolume at (1.1, 1.1)",
            Self::D => "D-metric",
            Self::R => "R-metric",
            Self::IgdPlus => "IGD+",
            Self::Value => "value",
            Self::Rpd => "relative percentage deviation",
        }
    }

    pub(crate) fn larger_is_better(self) -> bool {
        matches!(self, Self::Hypervolume | Self::WideHypervolume | Self::R)
    }

    /// The value as it is ranked: with the sign that makes larger better, and to 12 digits. The same runs in another
    /// order give a mean that differs in the last place, which must be a tie and not a win.
    pub(crate) fn merit(self, value: f64) -> f64 {
        let rounded: f64 = format!("{value:.11e}").parse().unwrap_or(value);
        // Subtracting from 0 never gives -0, which would sort apart from 0.
        if self.larger_is_better() { rounded } else { 0.0 - rounded }
    }
}

/// The relative percentage deviation of a value.
pub(crate) fn rpd(value: f64, reference: f64) -> Option<f64> {
    (reference > 0.0).then(|| 100.0 * (value - reference) / reference)
}

/// What the fronts of one instance are measured against: their common scale, their joint front and, with one
/// criterion, the value that deviations are taken from.
#[derive(Debug, Clone)]
pub struct Reference {
    low: Point,
    high: Point,
    reference_set: Vec<Point>,
    best_known: Option<f64>,
}

impl Reference {
    /// Scales each criterion to 0..1 over the non-dominated points of every front. `None` if there is no point.
    pub fn over<'a>(fronts: impl IntoIterator<Item = &'a [Point]>) -> Option<Self> {
        let pooled: Vec<Point> = fronts.into_iter().flat_map(non_dominated).collect();
        let bound =
            |pick: fn(f64, f64) -> f64| pooled.iter().copied().reduce(|a, b| [pick(a[0], b[0]), pick(a[1], b[1])]);
        let mut reference =
            Self { low: bound(f64::min)?, high: bound(f64::max)?, reference_set: Vec::new(), best_known: None };
        reference.reference_set = reference.scaled(&pooled);
        Some(reference)
    }

    /// The points that are scaled to (0, 0) and to (1, 1).
    pub(crate) fn bounds(&self) -> [Point; 2] {
        [self.low, self.high]
    }

    /// Takes deviations from a published value, if there is one, rather than from the best found.
    pub fn with_best_known(self, best_known: Option<f64>) -> Self {
        Self { best_known, ..self }
    }

    /// The least value of the first criterion in any front.
    pub(crate) fn best_found(&self) -> f64 {
        self.low[0]
    }

    /// What deviations are taken from.
    pub(crate) fn value(&self) -> f64 {
        self.best_known.unwrap_or(self.best_found())
    }

    pub(crate) fn is_beaten_by(&self, value: f64) -> bool {
        Indicator::Value.merit(value) > Indicator::Value.merit(self.value())
    }

    /// One indicator of a front. An empty front has none but its volumes, which are 0.
    pub fn measure(&self, indicator: Indicator, front: &[Point]) -> Option<f64> {
        let volume = |corner: f64| hypervolume(self.scaled(front).into_iter().map(Values::from), [corner; 2].into());
        let least = front.iter().map(|point| point[0]).reduce(f64::min);
        match indicator {
            Indicator::Hypervolume => Some(volume(1.0)),
            Indicator::WideHypervolume => Some(volume(1.1)),
            _ if front.is_empty() => None,
            Indicator::D => Some(self.mean_distance(&self.scaled(front), |gap| gap)),
            Indicator::IgdPlus => Some(self.mean_distance(&self.scaled(front), |gap| gap.max(0.0))),
            Indicator::R => Some(self.unbeaten_share(&self.scaled(front))),
            Indicator::Value => least,
            Indicator::Rpd => rpd(least?, self.value()),
        }
    }

    fn unbeaten_share(&self, front: &[Point]) -> f64 {
        let beaten = |point: Point| self.reference_set.iter().any(|&best| Values::from(best).dominates(point.into()));
        front.iter().filter(|&&point| !beaten(point)).count() as f64 / front.len() as f64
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
        Indicator::OF_FRONTS.map(|indicator| (reference.measure(indicator, fronts[front]).unwrap() * 1e4).round() / 1e4)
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
    fn a_deviation_is_from_the_best_known_or_else_the_best_found_and_never_from_zero() {
        let found = Reference::over([&[[250.0, 0.0]][..], &[[200.0, 0.0]]]).unwrap();
        let deviation = |known| found.clone().with_best_known(known).measure(Indicator::Rpd, &[[250.0, 0.0]]);
        assert_eq!(
            [None, Some(125.0), Some(500.0), Some(0.0)].map(deviation),
            [Some(25.0), Some(100.0), Some(-50.0), None]
        );
    }

    #[test]
    fn means_that_differ_only_by_rounding_have_the_same_merit() {
        let [a, b] = [0.1 + 0.2 + 0.3, 0.3 + 0.2 + 0.1];
        assert!(a != b && Indicator::Rpd.merit(a) == Indicator::Rpd.merit(b));
        assert!(Indicator::Value.merit(1e9) > Indicator::Value.merit(1e9 + 1.0));
    }

    #[test]
    fn a_fronts_own_dominated_points_do_not_stretch_the_scale() {
        let reference = Reference::over([&[[1.0, 4.0], [3.0, 2.0], [90.0, 90.0]][..]]).unwrap();
        assert_eq!(reference.bounds(), [[1.0, 2.0], [3.0, 4.0]]);
    }
}
