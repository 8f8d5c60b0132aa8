//! The made-up shop that the simulated workers search.

use mombo_model::{Order, Sequencing, Values};
use mombo_plan::Figures;
use mombo_search::Member;
use rand::seq::SliceRandom;
use rand_pcg::Pcg64;

pub(super) const STEP_SECONDS: f64 = 0.25;
/// The scenarios that every instance starts with.
pub(super) const SCENARIOS: usize = 160;
/// A run with this seed fails wherever it is tried.
pub(super) const POISON: u64 = 13;

/// An instance's hash is its number of jobs and its number of scenarios.
pub(super) fn size_of(hash: &str) -> (usize, usize) {
    let (jobs, scenarios) = hash.split_once('x').unwrap();
    (jobs.parse().unwrap(), scenarios.parse().unwrap())
}

/// Stands in for pricing. The two figures pull against each other, so fronts have several members. No order has the
/// same price on two samples.
pub(super) fn price(plan: &Sequencing, scenarios: usize) -> Values {
    let order = plan.sequence();
    let weigh = |weight: fn(usize) -> usize| (0..).zip(order.iter()).map(|(at, &job)| weight(at) * job as usize).sum();
    let (rising, uneven): (usize, usize) = (weigh(|at| at), weigh(|at| at * at % 5));
    Values {
        first: (rising + uneven + scenarios + usize::from(order[0]) * (scenarios % 7)) as f64,
        second: (1000 - rising) as f64,
    }
}

pub(super) fn figures(values: Values) -> Figures {
    Figures { values, makespan: Default::default() }
}

pub(super) fn random_member((jobs, scenarios): (usize, usize), rng: &mut Pcg64) -> Member {
    let mut order = Order::rows(jobs).to_vec();
    order.shuffle(rng);
    let order = Order::new(order, jobs).unwrap().into();
    Member { values: price(&order, scenarios), order }
}
