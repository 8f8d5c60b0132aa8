//! One cooling from hot to cold.

use crate::context::SearchContext;

/// It ends after so many rounds or with its share of the budget, whichever comes first.
///
/// Cooling by the share spent suits a budget of any length. When a budget is extended, that share falls, and the
/// search warms up again.
pub(super) struct Cooling {
    /// The share of the budget that was spent when it began.
    start: f64,
    /// Its part of what was left then.
    part: f64,
    rounds: u64,
    most_rounds: u64,
}

impl Cooling {
    pub(super) fn begin(context: &SearchContext, part: f64, most_rounds: u64) -> Self {
        Self { start: context.spent(), part, rounds: 0, most_rounds }
    }

    /// Counts a round, and tells whether it still belongs to this cooling.
    pub(super) fn next(&mut self, context: &SearchContext) -> bool {
        self.rounds += 1;
        self.rounds == 1 || self.progress(context) < 1.0
    }

    /// The rounds that have begun.
    pub(super) fn rounds(&self) -> u64 {
        self.rounds
    }

    /// The value between `hot` and `cold`, falling geometrically, that is due now.
    pub(super) fn cool(&mut self, context: &SearchContext, (hot, cold): (f64, f64)) -> f64 {
        hot * libm::pow(cold / hot, self.progress(context).min(1.0))
    }

    /// From 0 at its start to 1 at its end.
    pub(super) fn progress(&mut self, context: &SearchContext) -> f64 {
        self.start = self.start.min(context.spent());
        let by_budget = (context.spent() - self.start) / (self.part * (1.0 - self.start)).max(f64::MIN_POSITIVE);
        by_budget.max(self.rounds as f64 / self.most_rounds as f64)
    }
}
