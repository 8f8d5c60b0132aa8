//! The start on a general line: insertion, a beam and iterated greedy, all on the line's outline.
//!
//! It minimises the first criterion's measure on mean times. That is the whole search if the times are fixed and there
//! is one criterion. Otherwise it is a start, which costs a small part of a search on the scenarios.

use mombo_kernel::Scanner;
use mombo_model::Statistic;

use super::greedy::IteratedGreedy;
use super::outline_beam::widen;
use crate::algorithms::plus::exhaustive::COUNTABLE_JOBS;
use crate::algorithms::plus::ingredients::Ingredients;
use crate::context::SearchContext;

/// The share of the budget for a start.
const SHARE: f64 = 0.3;
const ONE_SCENARIO_SHARE: f64 = 0.5;
/// The beam's part of that.
const BEAM_PART: f64 = 0.35;
const ONE_SCENARIO_BEAM_PART: f64 = 0.7;
/// In an order of fewer jobs, iterated greedy soon overtakes the beam, which therefore gets less.
const LONG: f64 = 50.0;
/// With due dates, the outline is fitted again after this part of the beam's time.
const FIRST_FIT: f64 = 0.25;

/// Gives the outline, unless it did nothing: mean times say nothing about a deviation, and a huge line has no outline.
pub(crate) async fn search_outline(context: &mut SearchContext, with: Ingredients) -> Option<Scanner> {
    let goal = context.problem.packed.goal();
    let is_useful = with.outline && context.jobs() > COUNTABLE_JOBS && goal.first().statistic != Statistic::Std;
    if !is_useful || !Scanner::suits(context.problem.shop(), context.problem.packed.goal()) {
        return None;
    }
    let mut greedy = IteratedGreedy::new(context, with);
    let until = share(context, &greedy.scanner, with);
    greedy.build(context, until).await;
    if with.beam {
        let part = if context.problem.packed.scenarios() > 1 { BEAM_PART } else { ONE_SCENARIO_BEAM_PART };
        let beam_until = part * until.min(1.0) * (context.jobs() as f64 / LONG).min(1.0).powi(2);
        if until.is_finite() && goal.criteria().any(|criterion| criterion.measure.needs_due_dates()) {
            widen(context, &mut greedy, FIRST_FIT * beam_until).await;
            greedy.refit(context).await;
        }
        widen(context, &mut greedy, beam_until).await;
    }
    greedy.iterate(context, until).await;
    Some(greedy.scanner)
}

/// The share of the budget for the outline. It has no end if the outline is the problem itself.
fn share(context: &SearchContext, scanner: &Scanner, with: Ingredients) -> f64 {
    let has_trade_off = context.problem.packed.goal().second().is_some_and(|second| second.statistic != Statistic::Std);
    if context.problem.packed.scenarios() > 1 {
        // Every island makes a start of its own, but the gains of their flocks add up. So the more, the shorter.
        SHARE / (with.shard(context).count() as f64).sqrt().sqrt()
    } else if has_trade_off || !scanner.is_exact() {
        ONE_SCENARIO_SHARE
    } else {
        f64::INFINITY
    }
}
