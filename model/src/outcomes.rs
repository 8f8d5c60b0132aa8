//! What one order gives in each scenario.

use crate::rows::nearest;
use crate::{Criterion, Goal, Job, Measure, Objectives, Statistic, Values, Walk};

/// Values are rounded to so many digits. Sums in another order differ beyond them, and must not count as better.
const DIGITS: f64 = 11.0;
/// The most completions that are kept, over all jobs.
const COMPLETIONS: usize = 16_000_000;

/// One order's makespan, and the measures of a goal, scenario by scenario.
#[derive(Debug, Clone, PartialEq)]
pub struct Outcomes {
    goal: Goal,
    /// By measure. Those that nobody asked for stay empty.
    measures: [Vec<f64>; Measure::ALL.len()],
    /// By job, if they are asked for.
    completions: Vec<Vec<f64>>,
}

impl Outcomes {
    /// No scenarios yet.
    pub fn new(goal: Goal) -> Self {
        Self { goal, measures: Default::default(), completions: Vec::new() }
    }

    /// Keeps the completions of a shop's `jobs` jobs too, in as many scenarios as fit 128 MB; or, for 0, none.
    pub fn with_completions(self, jobs: usize) -> Self {
        Self { completions: vec![Vec::new(); jobs], ..self }
    }

    /// The number of scenarios.
    pub fn scenarios(&self) -> usize {
        self.makespans().len()
    }

    /// The makespan in each.
    pub fn makespans(&self) -> &[f64] {
        self.of(Measure::Makespan)
    }

    /// A measure of the goal in each.
    pub fn of(&self, measure: Measure) -> &[f64] {
        &self.measures[measure as usize]
    }

    /// Each job's completion in each, if they are kept.
    pub fn completions(&self) -> &[Vec<f64>] {
        &self.completions
    }

    /// The value of one criterion, on one or more scenarios.
    pub fn value(&self, Criterion { statistic, measure }: Criterion) -> f64 {
        let (values, value) = (self.of(measure), statistic.of(self.of(measure)));
        // A deviation carries the rounding of the values themselves.
        rounded(value, if statistic == Statistic::Std { value.max(values[0] / 100.0) } else { value })
    }

    /// The values under the goal.
    pub fn values(&self) -> Values {
        Values { first: self.value(self.goal.first()), second: self.goal.second().map_or(0.0, |c| self.value(c)) }
    }

    /// The makespan's mean and deviation, rounded as values are.
    pub fn objectives(&self) -> Objectives {
        let [mean, std] = [Statistic::Mean, Statistic::Std]
            .map(|statistic| self.value(Criterion { statistic, measure: Measure::Makespan }));
        Objectives { mean, std }
    }

    /// Adds scenarios of which only the makespan is known, for a goal that needs no more.
    pub fn push_makespans(&mut self, makespans: impl IntoIterator<Item = f64>) {
        self.measures[Measure::Makespan as usize].extend(makespans);
    }

    /// Adds the first `lanes` scenarios of a walk that is at its end.
    #[inline]
    pub fn push<const N: usize>(&mut self, walk: &Walk<N>, lanes: usize) {
        for (measure, values) in Measure::ALL.into_iter().zip(&mut self.measures) {
            if measure == Measure::Makespan || self.goal.has(measure) {
                values.extend(&walk.measure(measure)[..lanes]);
            }
        }
    }

    /// Adds the completion of the job that `walk` has just run.
    pub(crate) fn push_completion<const N: usize>(&mut self, job: Job, walk: &Walk<N>, lanes: usize) {
        let room = COMPLETIONS / self.completions.len().max(1);
        if let Some(completions) = self.completions.get_mut(usize::from(job)).filter(|kept| kept.len() < room) {
            completions.extend(&walk.measure(Measure::Makespan)[..lanes]);
        }
    }

    /// Keeps the first `scenarios`.
    pub fn truncate(&mut self, scenarios: usize) {
        self.measures.iter_mut().chain(&mut self.completions).for_each(|values| values.truncate(scenarios));
    }
}

/// `value`, to the last of the [`DIGITS`] that a number of this `size` has.
fn rounded(value: f64, size: f64) -> f64 {
    let decimals = DIGITS - 1.0 - libm::floor(libm::log10(size));
    let factor = libm::pow(10.0, decimals.abs());
    match decimals {
        _ if !factor.is_finite() => value,
        0.0.. => nearest(value * factor) / factor,
        _ => nearest(value / factor) * factor,
    }
}
