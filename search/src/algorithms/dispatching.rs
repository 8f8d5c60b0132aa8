//! The planners' two rules, as algorithms and as starts.

use mombo_model::Job;

use crate::algorithms::entry::Entry;
use crate::dispatch_rule::DispatchRule::{self, ByDueDate, ByFamily};
use crate::evaluator::Evaluator;
use crate::problem::Problem;

pub(super) static ALL: [Entry; 2] = [
    Entry {
        name: ByDueDate.name(),
        about: "one order: the earliest due date first",
        settings: &[],
        run: |evaluator, _| Box::pin(follow(evaluator, ByDueDate)),
    },
    Entry {
        name: ByFamily.name(),
        about: "one order: family by family, the most urgent first, and then by due date",
        settings: &[],
        run: |evaluator, _| Box::pin(follow(evaluator, ByFamily)),
    },
];

async fn follow(evaluator: &mut Evaluator, rule: DispatchRule) {
    let order = rule.sort(evaluator.problem.shop().rules(), evaluator.problem.packed.pinned());
    evaluator.price(order).await;
}

/// The order of each rule that says something about this line. The paper's shop has none.
pub(super) fn starts(problem: &Problem) -> Vec<Vec<Job>> {
    let rules = problem.shop().rules();
    DispatchRule::all_for(rules).map(|rule| rule.sort(rules, problem.packed.pinned())).collect()
}
