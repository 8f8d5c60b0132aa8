//! One cooling from hot to cold.

use crate::annealing::Heat;
use crate::context::SearchContext;

/// How a cooling is to go. It ends with its part of the budget or after its tours, whichever comes first.
#[derive(Clone, Copy)]
pub(super) struct Schedule {
    /// Whether the birds start from one random order. If not, each starts from its best in the archive.
    pub(super) starts_at_random: bool,
    /// In a unit that the step chooses, such as the usual cost of a move.
    pub(super) heat: Heat,
    /// Its part of the budget that is left.
    pub(super) part: f64,
    pub(super) most_tours: u64,
}

/// Cooling by the share spent suits a budget of any length. When a budget is extended, that share falls, and the
/// search warms up again.
pub(super) struct Cooling {
    schedule: Schedule,
    /// The share of the budget that was spent when it began.
    start: f64,
    tours: u64,
}

impl Cooling {
    pub(super) fn begin(context: &SearchContext, schedule: Schedule) -> Self {
        Self { schedule, start: context.spent(), tours: 0 }
    }

    /// Counts a tour, and tells whether it still belongs to this cooling. The first always does.
    pub(super) fn next_tour(&mut self, context: &SearchContext) -> bool {
        self.tours += 1;
        self.tours == 1 || self.progress(context) < 1.0
    }

    /// The tours that have begun.
    pub(super) fn tours(&self) -> u64 {
        self.tours
    }

    /// The heat that is due now.
    pub(super) fn heat(&mut self, context: &SearchContext) -> f64 {
        self.schedule.heat.at(self.progress(context))
    }

    /// From 0 at its start to 1 at its end.
    pub(super) fn progress(&mut self, context: &SearchContext) -> f64 {
        self.start = self.start.min(context.spent());
        let length = (self.schedule.part * (1.0 - self.start)).max(f64::MIN_POSITIVE);
        let by_budget = (context.spent() - self.start) / length;
        let by_tours = self.tours as f64 / self.schedule.most_tours as f64;
        by_budget.max(by_tours)
    }
}
