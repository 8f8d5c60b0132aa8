//! The criteria that have a meaning of their own, whatever the goal is.

use mombo_model::{Criterion, Goal, Measure, Statistic};

/// How long a plan takes on average.
pub const MEAN_MAKESPAN: Criterion = Criterion::mean(Measure::Makespan);
/// How much that varies.
pub const STD_MAKESPAN: Criterion = Criterion { statistic: Statistic::Std, measure: Measure::Makespan };

/// The value that is kept 19 times in 20.
pub(crate) const SAFE: Statistic = Statistic::Quantile(95);

/// The measure whose mean `goal` trades against its own deviation, if it is such a goal.
pub fn steadied_measure(goal: Goal) -> Option<Measure> {
    let measure = goal.first().measure;
    let deviation = Criterion { statistic: Statistic::Std, measure };
    (goal.first() == Criterion::mean(measure) && goal.second() == Some(deviation)).then_some(measure)
}
