//! mombo-plus: a quick start on mean times, and then a flock of annealers, each with its own trade-off.
//!
//! The flock is the same on every shop. What differs with the engine is the start (`starts/`) and the step that a bird
//! takes (`steps/`). Where there is a choice of machines, a bird holds a whole plan and not only an order.
//! `docs/mombo-plus.md` describes the method, and `docs/benchmarks.md` what each ingredient adds.

mod cooling;
mod exhaustive;
mod fixed;
mod flock;
mod ingredients;
mod replay;
mod starts;
mod steps;

use mombo_kernel::EngineKind;
use mombo_model::Job;

use self::exhaustive::{COUNTABLE_JOBS, FEW_JOBS, try_every_order};
use self::fixed::search_fixed;
use self::ingredients::Ingredients;
use self::steps::{Guessing, Screening, Sweeping, search_stages};
use crate::algorithms::dispatching;
use crate::algorithms::entry::Entry;
use crate::context::SearchContext;

pub(super) const PLUS: Entry = Entry {
    name: "mombo-plus",
    about: "our own search: a beam start, and a flock of annealers",
    settings: &[Ingredients::SETTING],
    run: |context, settings| Box::pin(search(context, Ingredients::of(settings))),
};

async fn search(context: &mut SearchContext, with: Ingredients) {
    price_planners_orders(context).await;
    // With few jobs, the search for stages tries every plan.
    if with.fixed
        && context.jobs() > COUNTABLE_JOBS
        && let Some(shop) = context.problem.fixed_shop()
    {
        return search_fixed(context, &shop, with).await;
    }
    if let Some((stages, times)) = context.problem.packed.stages().cloned().zip(context.problem.estimated.clone()) {
        if with.dispatching {
            starts::dispatch(context, &stages, &times, with.shard(context)).await;
        }
        return search_stages(context, &stages, &times, with).await;
    }
    if context.jobs() > FEW_JOBS {
        start_and_anneal(context, with).await;
    }
    // The flock anneals for ever, unless there are few enough orders to try them all.
    try_every_order(context).await;
}

/// Gives an answer at once, and ensures that none is worse than the order of the rows or a rule of thumb.
async fn price_planners_orders(context: &mut SearchContext) {
    context.price((0..context.jobs() as Job).collect()).await;
    for order in dispatching::starts(&context.problem) {
        context.price(order).await;
    }
}

/// Picks the start and the step that suit the engine of a single line.
async fn start_and_anneal(context: &mut SearchContext, with: Ingredients) {
    let coolings = if context.jobs() <= COUNTABLE_JOBS { 1 } else { usize::MAX };
    match context.problem.packed.engine() {
        EngineKind::Blocking if context.problem.packed.scenarios() == 1 => {
            starts::fit_profiles(context, with).await;
            flock::anneal(context, Sweeping::new(with), with, coolings).await;
        }
        EngineKind::Blocking => {
            starts::fit_profiles(context, with).await;
            flock::anneal(context, Guessing::new(context, with), with, coolings).await;
        }
        EngineKind::Line | EngineKind::General | EngineKind::Stages => {
            let scanner = starts::search_outline(context, with).await;
            let stepper = Screening::new(context, scanner, with).await;
            flock::anneal(context, stepper, with, coolings).await;
        }
    }
}
