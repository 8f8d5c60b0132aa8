//! The search on the outline of a general line: an insertion start, a beam, and iterated greedy.
//!
//! It minimises the first criterion's measure on mean times. That is the whole search if the times are fixed and there
//! is one criterion, and otherwise a start that costs a small part of a search on the scenarios.

use mombo_kernel::Scanner;
use mombo_model::Statistic;

use super::beam::Allowance;
use super::greedy::Greedy;
use super::ingredients::Ingredients;
use super::widening;
use crate::context::SearchContext;

/// The part of the budget for a start on many scenarios, and on one.
const SHARES: (f64, f64) = (0.3, 0.5);
/// The beam's part of that, and its memory on many scenarios and on one.
const BEAM: f64 = 0.7;
const BYTES: (usize, usize) = (8 << 20, 64 << 20);
/// In an order of fewer jobs, iterated greedy soon overtakes the beam, which therefore gets less.
const LONG: f64 = 50.0;
/// With due dates, the outline is fitted again after this part of the beam's time.
const FIRST_FIT: f64 = 0.25;

/// Gives the outline, unless it did nothing: mean times say nothing about a deviation, and a huge line has no outline.
pub(super) async fn search(context: &mut SearchContext, with: Ingredients) -> Option<Scanner> {
    let (goal, is_single) = (context.problem.packed.goal(), context.problem.packed.scenarios() == 1);
    if goal.first().statistic == Statistic::Std || !Scanner::suits(context.problem.shop()) {
        return None;
    }
    let mut greedy = Greedy::new(context, with);
    greedy.share = match goal.second().filter(|second| second.statistic != Statistic::Std) {
        None if is_single && greedy.scanner.is_exact() => f64::INFINITY,
        _ if is_single => SHARES.1,
        _ => SHARES.0,
    };
    greedy.build(context).await;
    greedy.publish(context).await;
    if with.beam {
        let bytes = if is_single { BYTES.1 } else { BYTES.0 };
        let share = BEAM * greedy.share.min(1.0) * (context.jobs() as f64 / LONG).min(1.0).powi(2);
        if !greedy.share.is_infinite() && goal.criteria().any(|criterion| criterion.measure.needs_due_dates()) {
            widening::widen(context, &mut greedy, Allowance { share: FIRST_FIT * share, bytes }).await;
            greedy.refit(context).await;
        }
        widening::widen(context, &mut greedy, Allowance { share, bytes }).await;
    }
    greedy.iterate(context).await;
    Some(greedy.scanner)
}
