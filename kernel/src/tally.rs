//! From each scenario's measures to an order's values, for the engines that take any goal.

use mombo_model::{Criterion, Goal, Job, MeanStd, Outcomes, Statistic, Values};

use crate::accuracy::{Guard, extremes};
use crate::completions::Completions;
use crate::engine::GoalEngine;
use crate::kernel::Kernel;
use crate::pricer::Pricing;

/// Sums are kept in so many parts, which vectors add side by side.
const PARTS: usize = 16;

/// Prices orders by an engine that only measures. Its values are in the sample's unit.
pub(crate) struct Tally {
    pub(crate) engine: Box<dyn GoalEngine>,
    /// The engine's ticks in one unit, unless it works on the original times.
    factor: Option<f64>,
    guard: Option<Guard>,
    /// Prices the orders that the guard doubts. It is made when the first comes.
    finer: Option<Box<Pricing>>,
    goal: Goal,
    kernel: Kernel,
    outcomes: Outcomes,
    trial: Vec<Job>,
}

impl Tally {
    /// For an engine on the original times.
    pub(crate) fn new(engine: Box<dyn GoalEngine>, goal: Goal, kernel: Kernel) -> Self {
        let outcomes = Outcomes::new(goal);
        Self { engine, factor: None, guard: None, finer: None, goal, kernel, outcomes, trial: Vec::new() }
    }

    /// For an engine with `factor` ticks in a unit instead.
    pub(crate) fn in_ticks(self, factor: f64, guard: Option<Guard>) -> Self {
        Self { factor: Some(factor), guard, ..self }
    }

    pub(crate) fn price(&mut self, order: &[Job]) -> Values {
        self.outcomes.truncate(0);
        self.engine.measure(order, &mut self.outcomes);
        match self.trusted_values() {
            Some(values) => values,
            None => self.finer().price(order),
        }
    }

    /// The same, with the completions on the very ticks that the price is from.
    pub(crate) fn complete(&mut self, order: &[Job], completions: &mut Completions<'_>) -> Values {
        self.outcomes.truncate(0);
        let tick = self.factor.map_or(1.0, f64::recip);
        self.engine.complete(order, &mut self.outcomes, &mut completions.in_ticks(tick));
        match self.trusted_values() {
            Some(values) => values,
            None => self.finer().complete(order, completions),
        }
    }

    /// The values of the outcomes at hand, unless the guard doubts them.
    #[inline(always)]
    fn trusted_values(&self) -> Option<Values> {
        let (values, deviations) = self.statistics();
        let (Some(guard), Some(factor)) = (&self.guard, self.factor) else { return Some(values.into()) };
        let is_trusted = |(place, Criterion { statistic, measure })| {
            let in_unit = || extremes(self.outcomes.of(measure)).map(|ticks| ticks / factor);
            guard.trusts(place, statistic, values[place], deviations[place], in_unit)
        };
        self.goal.criteria().enumerate().all(is_trusted).then(|| values.into())
    }

    fn finer(&mut self) -> &mut Pricing {
        let (guard, goal, kernel) = (self.guard.as_ref().expect("only a guard doubts"), self.goal, self.kernel);
        let finer = self.finer.get_or_insert_with(|| Box::new(guard.finer(goal, kernel).pricing(goal, kernel)));
        finer.engine_mut().settle(self.engine.base());
        finer
    }

    /// Appends the price of the base with `job` in each of `slots`.
    pub(crate) fn slots(&mut self, job: Job, slots: &[usize], prices: &mut Vec<Values>) {
        let mut trial = std::mem::take(&mut self.trial);
        for &slot in slots {
            self.engine.base().clone_into(&mut trial);
            trial.insert(slot, job);
            prices.push(self.price(&trial));
        }
        self.trial = trial;
    }

    pub(crate) fn preview(&mut self, order: &[Job]) -> Values {
        self.outcomes.truncate(0);
        self.engine.preview(order, &mut self.outcomes);
        self.statistics().0.into()
    }

    pub(crate) fn effort(&self) -> u64 {
        self.engine.effort() + self.finer.as_ref().map_or(0, |finer| finer.effort())
    }

    /// By criterion, on the outcomes at hand: its value and, for the guard, the deviation of its measure.
    fn statistics(&self) -> ([f64; 2], [f64; 2]) {
        let (mut values, mut deviations, mut moments) = ([0.0; 2], [0.0; 2], MeanStd::default());
        let Some(factor) = self.factor else { return (self.outcomes.values().into(), deviations) };
        for (place, Criterion { statistic, measure }) in self.goal.criteria().enumerate() {
            let ticks = self.outcomes.of(measure);
            if place == 0 || measure != self.goal.first().measure {
                moments = mean_and_std(self.kernel, ticks);
            }
            let value = match statistic {
                Statistic::Mean => moments.mean,
                Statistic::Std => moments.std,
                Statistic::Quantile(_) | Statistic::Cvar(_) => statistic.of(ticks),
            };
            let ticks_in_unit = if measure.is_time() { factor } else { 1.0 };
            (values[place], deviations[place]) = (value / ticks_in_unit, moments.std / ticks_in_unit);
        }
        (values, deviations)
    }
}

/// [`MeanStd::of`] in one pass of vectors. Its three passes, one value at a time, would take as long as pricing a slot.
///
/// One pass needs the sum of squares less the square of the sum, which cancels badly for large values with a small
/// spread. So the values are counted from the first of them, and those differences are about as large as the spread.
/// The parts are the same on every kernel, so all add in the same order and agree to the last bit.
fn mean_and_std(kernel: Kernel, values: &[f64]) -> MeanStd {
    kernel.vectorised(
        #[inline(always)]
        || {
            let (origin, count) = (values[0], values.len() as f64);
            let (whole, rest) = values.as_chunks::<PARTS>();
            let ([mut sums, mut squares], mut last) = ([[0.0; PARTS]; 2], [origin; PARTS]);
            last[..rest.len()].copy_from_slice(rest);
            for values in whole.iter().chain([&last]) {
                for part in 0..PARTS {
                    sums[part] += values[part] - origin;
                    squares[part] += (values[part] - origin) * (values[part] - origin);
                }
            }
            let (sum, squares): (f64, f64) = (sums.iter().sum(), squares.iter().sum());
            let variance = (count * squares - sum * sum).max(0.0) / (count * (count - 1.0)).max(1.0);
            MeanStd { mean: (sum + count * origin) / count, std: variance.sqrt() }
        },
    )
}
