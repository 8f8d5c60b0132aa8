//! From each scenario's measures to an order's values, for the engines that take any goal.

use mombo_model::{Criterion, Goal, Job, MeanStd, Outcomes, Statistic, Values};

use crate::engine::GoalEngine;
use crate::kernel::Kernel;

/// Sums are kept in so many parts, which vectors add side by side.
const PARTS: usize = 16;

/// Prices orders by an engine that only measures. Its values are in the sample's unit.
pub(crate) struct Tally {
    pub(crate) engine: Box<dyn GoalEngine>,
    /// The engine's ticks in one unit, unless it works on the original times.
    factor: Option<f64>,
    goal: Goal,
    kernel: Kernel,
    outcomes: Outcomes,
    trial: Vec<Job>,
}

impl Tally {
    pub(crate) fn new(engine: Box<dyn GoalEngine>, factor: Option<f64>, goal: Goal, kernel: Kernel) -> Self {
        Self { engine, factor, goal, kernel, outcomes: Outcomes::new(goal), trial: Vec::new() }
    }

    pub(crate) fn price(&mut self, order: &[Job]) -> Values {
        self.outcomes.truncate(0);
        self.engine.measure(order, &mut self.outcomes);
        self.values()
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
        self.values()
    }

    /// The goal's statistics of the outcomes at hand.
    fn values(&self) -> Values {
        let Some(factor) = self.factor else { return self.outcomes.values() };
        let mut values = [0.0; 2];
        for (value, Criterion { statistic, measure }) in values.iter_mut().zip(self.goal.criteria()) {
            let ticks = self.outcomes.of(measure);
            *value = match statistic {
                Statistic::Mean => mean_and_std(self.kernel, ticks).mean,
                Statistic::Std => mean_and_std(self.kernel, ticks).std,
                Statistic::Quantile(_) | Statistic::Cvar(_) => statistic.of(ticks),
            };
            *value /= if measure.is_time() { factor } else { 1.0 };
        }
        values.into()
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
