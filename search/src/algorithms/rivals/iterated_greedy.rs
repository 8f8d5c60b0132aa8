//! Iterated greedy with local search (Ruiz and Stützle, European Journal of Operational Research 177(3), 2007).
//!
//! It minimises the goal's first criterion. With a second, the archive keeps the front of the orders that it passes.
//! Its one move is to put a job into its best slot, and [`Inserter`] knows how to find that in each kind of shop.

use mombo_model::Measure;
use rand::seq::SliceRandom;

use super::insertion::{Inserter, Schedule};
use crate::algorithms::entry::Entry;
use crate::annealing::accepts;
use crate::context::SearchContext;
use crate::moves::shuffled;
use crate::settings::Domain::{Count, Share};
use crate::settings::{Setting, SettingValues};

pub(super) const ITERATED_GREEDY: Entry = Entry {
    name: "iterated-greedy",
    about: "Ruiz and Stützle's iterated greedy, for the first criterion",
    settings: &[
        Setting { key: "removed", default: "4", domain: Count(1, 100), about: "d: jobs taken out and put back" },
        Setting {
            key: "temperature",
            default: "0.4",
            domain: Share,
            about: "T: the temperature, as a share of a tenth of an operation's mean time",
        },
    ],
    run: |context, settings| Box::pin(search(context, settings)),
};

async fn search(context: &mut SearchContext, settings: &SettingValues) {
    let mut inserter = Inserter::new(context).await;
    let removed = settings.get::<usize>("removed").min(context.jobs() - 1);
    let temperature = settings.get::<f64>("temperature") * scale(context, &inserter) / 10.0;

    let mut current = inserter.neh(context).await;
    improve_by_insertion(context, &mut inserter, &mut current).await;
    loop {
        let mut candidate = current.clone();
        destroy_and_construct(context, &mut inserter, &mut candidate, removed).await;
        improve_by_insertion(context, &mut inserter, &mut candidate).await;
        if accepts(candidate.cost - current.cost, temperature, &mut context.rng) {
            current = candidate;
        }
    }
}

/// The paper's total time / (n × m). A count of late jobs is no time, so there it is one job.
fn scale(context: &SearchContext, inserter: &Inserter) -> f64 {
    if context.problem.packed.goal().first().measure == Measure::Late { 1.0 } else { inserter.mean_time(context) }
}

/// Takes random jobs out, and puts each back into its best slot, in the order in which they were taken.
async fn destroy_and_construct(
    context: &mut SearchContext,
    inserter: &mut Inserter,
    schedule: &mut Schedule,
    removed: usize,
) {
    let mut jobs = schedule.orders.concat();
    let (taken, _) = jobs.partial_shuffle(&mut context.rng, removed);
    for &job in taken.iter() {
        schedule.remove(job);
    }
    for &job in taken.iter() {
        inserter.insert(context, schedule, job).await;
    }
}

/// Moves every job to its best slot, in random order, until a whole pass gains nothing.
async fn improve_by_insertion(context: &mut SearchContext, inserter: &mut Inserter, schedule: &mut Schedule) {
    loop {
        let before = schedule.cost;
        for job in shuffled(context.jobs(), &mut context.rng) {
            schedule.remove(job);
            inserter.insert(context, schedule, job).await;
        }
        if schedule.cost >= before {
            return;
        }
    }
}
