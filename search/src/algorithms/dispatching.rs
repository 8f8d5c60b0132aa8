//! The planners' two rules, as algorithms and as starts.

use mombo_model::Job;

use crate::algorithms::entry::Entry;
use crate::context::SearchContext;
use crate::dispatch_rule::DispatchRule::{self, ByDueDate, ByFamily};
use crate::problem::Problem;

pub(super) static ALL: [Entry; 2] = [
    Entry {
        name: ByDueDate.name(),
        about: "one order: the earliest due date first",
        settings: &[],
        run: |context, _| Box::pin(follow(context, ByDueDate)),
    },
    Entry {
        name: ByFamily.name(),
        about: "one order: family by family, the most urgent first, and then by due date",
        settings: &[],
        run: |context, _| Box::pin(follow(context, ByFamily)),
    },
];

async fn follow(context: &mut SearchContext, rule: DispatchRule) {
    let order = rule.sort(context.problem.shop().rules(), context.problem.packed.pinned());
    context.price(order).await;
}

/// The order of each rule that says something about this line. The paper's shop has none.
pub(super) fn starts(problem: &Problem) -> Vec<Vec<Job>> {
    let rules = problem.shop().rules();
    DispatchRule::all_for(rules).map(|rule| rule.sort(rules, problem.packed.pinned())).collect()
}
