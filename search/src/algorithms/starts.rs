//! The constructive heuristics: NEH, PFE and m-PFE. They build on the mean times.

use mombo_model::Job;
use rand::seq::SliceRandom;

use crate::algorithms::entry::Entry;
use crate::algorithms::rivals::Inserter;
use crate::archive::Bird;
use crate::context::SearchContext;
use crate::moves::inserted;
use crate::pareto::{least, ranks};

pub(super) static ALL: [Entry; 3] = [
    Entry {
        name: "neh",
        about: "one order by NEH insertion",
        settings: &[],
        run: |context, _| Box::pin(neh_alone(context)),
    },
    Entry {
        name: "pfe",
        about: "one order by profile fitting, then NEH insertion",
        settings: &[],
        run: |context, _| Box::pin(async { drop(pfe(context).await) }),
    },
    Entry {
        name: "m-pfe",
        about: "MOMBO's start: PFE with the last job in every slot",
        settings: &[],
        run: |context, _| Box::pin(async { drop(m_pfe(context, 0).await) }),
    },
];

/// Nawaz, Enscore and Ham 1983.
pub(super) async fn neh(context: &mut SearchContext) -> Bird {
    let order = enumerate(context, &by_falling_work(context)).await;
    context.price(order).await
}

/// Parallel lines and hybrid shops with fixed times have a NEH of their own in the literature, which needs no decoder.
async fn neh_alone(context: &mut SearchContext) {
    if context.problem.shop().has_lists() && context.problem.fixed_shop().is_some() {
        Inserter::new(context).await.neh(context).await;
    } else {
        neh(context).await;
    }
}

/// Profile fitting (McCormick et al. 1989), then NEH's insertion (Ronconi 2004).
pub(super) async fn pfe(context: &mut SearchContext) -> Bird {
    let fitted = fit_profile(context).await;
    let order = enumerate(context, &fitted).await;
    context.price(order).await
}

/// Han et al. 2019: up to `keep` orders.
pub(super) async fn m_pfe(context: &mut SearchContext, keep: usize) -> Vec<Bird> {
    let fitted = fit_profile(context).await;
    last_insertions(context, &fitted, keep).await
}

/// NEH's order of insertion.
pub(super) fn by_falling_work(context: &SearchContext) -> Vec<Job> {
    let profile = context.problem.profile();
    let mut jobs: Vec<_> =
        (0..context.jobs() as Job).map(|job| (profile.work(context.problem.packed.row(job)), job)).collect();
    jobs.sort_by(|a, b| b.0.total_cmp(&a.0));
    jobs.into_iter().map(|(_, job)| job).collect()
}

/// Inserts all of `jobs` but the last, and tries that one in every slot on all scenarios.
///
/// Keeps `keep` of those orders by non-dominated rank, drawing at random within a rank.
pub(super) async fn last_insertions(context: &mut SearchContext, jobs: &[Job], keep: usize) -> Vec<Bird> {
    let (&last, others) = jobs.split_last().expect("there are jobs");
    let (rest, mut prices) = (enumerate(context, others).await, Vec::new());
    context.all_slots(&rest, last, &mut prices).await;
    let (ranks, mut slots) = (ranks(&prices), (0..jobs.len()).collect::<Vec<_>>());
    slots.shuffle(&mut context.rng);
    slots.sort_by_key(|&slot| ranks[slot]);
    slots
        .into_iter()
        .take(keep)
        .map(|slot| Bird { order: inserted(&rest, slot, last).into(), values: prices[slot] })
        .collect()
}

/// Begins with the job of least work, and keeps appending the one that adds least idle and blocked time.
pub(super) async fn fit_profile(context: &mut SearchContext) -> Vec<Job> {
    let (packed, mut profile) = (context.problem.packed.clone(), context.problem.profile());
    let (mut order, mut waiting) = (Vec::new(), (0..context.jobs() as Job).collect::<Vec<_>>());
    let line_is_empty = packed.pinned().first().is_empty();
    while let Some(index) = least(0..waiting.len(), |&index| match packed.row(waiting[index]) {
        row if order.is_empty() && line_is_empty => profile.work(row),
        row => profile.waste(row),
    }) {
        let job = waiting.remove(index);
        profile.append(packed.row(job));
        order.push(job);
        context.add_effort(waiting.len() * 100).await;
    }
    order
}

/// Puts each of `jobs` in turn into its best slot on the mean times.
pub(super) async fn enumerate(context: &mut SearchContext, jobs: &[Job]) -> Vec<Job> {
    let (mut order, mut prices) = (Vec::new(), Vec::new());
    for &job in jobs {
        context.mean_slots(&order, job, &mut prices).await;
        order.insert((0..prices.len()).min_by(|&a, &b| prices[a].total_cmp(&prices[b])).unwrap_or(0), job);
    }
    order
}
