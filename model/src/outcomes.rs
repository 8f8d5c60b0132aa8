//! What one order gives in each scenario.

use crate::rows::nearest;
use crate::walk::Floor;
use crate::{Criterion, Goal, Job, Measure, Statistic, Values};

/// Values are rounded to so many digits. Sums in another order differ beyond them, and must not count as better.
const DIGITS: f64 = 11.0;
/// Equal sums that were added up in different orders deviate by up to this share of their size. That is no deviation.
const LEAST_DEVIATION: f64 = 1e-14;
/// The most completions that are kept, over all jobs.
const COMPLETIONS: usize = 16_000_000;

/// One order's makespan, and the measures of a goal, scenario by scenario.
#[derive(Debug, Clone, PartialEq)]
pub struct Outcomes {
    goal: Goal,
    /// The makespan, and then the goal's other measures.
    measures: Vec<(Measure, Vec<f64>)>,
    /// By job, if they are asked for.
    completions: Vec<Vec<f64>>,
}

impl Outcomes {
    /// No scenarios yet.
    pub fn new(goal: Goal) -> Self {
        let is_kept = |&measure: &Measure| measure == Measure::Makespan || goal.has(measure);
        let measures = Measure::ALL.into_iter().filter(is_kept).map(|measure| (measure, Vec::new())).collect();
        Self { goal, measures, completions: Vec::new() }
    }

    /// Keeps the completions of a shop's `jobs` jobs too, in as many scenarios as fit 128 MB; or, for 0, none.
    pub fn with_completions(self, jobs: usize) -> Self {
        Self { completions: vec![Vec::new(); jobs], ..self }
    }

    /// The number of scenarios.
    pub fn scenarios(&self) -> usize {
        self.makespans().len()
    }

    /// The measures that it keeps: the makespan, and then the goal's others.
    pub fn measures(&self) -> impl Iterator<Item = Measure> + '_ {
        self.measures.iter().map(|(measure, _)| *measure)
    }

    /// The makespan in each.
    pub fn makespans(&self) -> &[f64] {
        self.of(Measure::Makespan)
    }

    /// A measure of the goal in each. Any other is empty.
    #[inline]
    pub fn of(&self, measure: Measure) -> &[f64] {
        self.measures.iter().find(|(kept, _)| *kept == measure).map_or(&[], |(_, values)| values)
    }

    /// Each job's completion in each, if they are kept.
    pub fn completions(&self) -> &[Vec<f64>] {
        &self.completions
    }

    /// The value of one criterion, on one or more scenarios.
    pub fn value(&self, Criterion { statistic, measure }: Criterion) -> f64 {
        let (values, value) = (self.of(measure), statistic.of(self.of(measure)));
        if statistic == Statistic::Std && value < LEAST_DEVIATION * values[0] { 0.0 } else { rounded(value) }
    }

    /// The values under the goal.
    pub fn values(&self) -> Values {
        Values { first: self.value(self.goal.first()), second: self.goal.second().map_or(0.0, |c| self.value(c)) }
    }

    /// Adds some scenarios. `values_of` gives a measure's value in each of them.
    #[inline(always)]
    pub fn push<'a>(&mut self, values_of: impl Fn(Measure) -> &'a [f64]) {
        for (measure, values) in &mut self.measures {
            values.extend_from_slice(values_of(*measure));
        }
    }

    /// Adds the scenarios of `other`, which has the same goal.
    pub fn append(&mut self, other: &Self) {
        self.push(|measure| other.of(measure));
    }

    /// Changes the unit of the measures that are times.
    pub fn convert_times(&mut self, convert: impl Fn(f64) -> f64) {
        for (_, values) in self.measures.iter_mut().filter(|(measure, _)| measure.is_time()) {
            values.iter_mut().for_each(|value| *value = convert(*value));
        }
    }

    /// Adds the first `lanes` scenarios of a floor on which a plan has been run.
    #[inline(always)]
    pub fn push_floor<const N: usize>(&mut self, floor: &Floor<N>, lanes: usize) {
        for (measure, values) in &mut self.measures {
            values.extend_from_slice(&floor.measure(*measure)[..lanes]);
        }
        for &job in floor.completed() {
            self.push_completion(job, &floor.completion(job)[..lanes]);
        }
    }

    /// Adds a job's completions in some scenarios.
    #[inline]
    pub(crate) fn push_completion(&mut self, job: Job, completion: &[f64]) {
        let room = COMPLETIONS / self.completions.len().max(1);
        if let Some(completions) = self.completions.get_mut(usize::from(job)).filter(|kept| kept.len() < room) {
            completions.extend(completion);
        }
    }

    /// Keeps the first `scenarios`.
    #[inline]
    pub fn truncate(&mut self, scenarios: usize) {
        let measures = self.measures.iter_mut().map(|(_, values)| values);
        measures.chain(&mut self.completions).for_each(|values| values.truncate(scenarios));
    }
}

/// `value`, to [`DIGITS`] significant digits.
fn rounded(value: f64) -> f64 {
    let decimals = DIGITS - 1.0 - libm::floor(libm::log10(value));
    let factor = libm::pow(10.0, decimals.abs());
    match decimals {
        _ if !factor.is_finite() => value,
        // A float holds no larger power of ten exactly, and scaling by one would spoil even a round number.
        _ if factor > 1e22 => format!("{value:.0$e}", DIGITS as usize - 1).parse().unwrap_or(value),
        0.0.. => nearest(value * factor) / factor,
        _ => nearest(value / factor) * factor,
    }
}
