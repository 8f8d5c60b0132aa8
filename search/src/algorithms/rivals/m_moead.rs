//! A reconstruction of m-MOEA/D (Shen, Han and Fu, Soft Computing 21, 2017).

use rand::RngExt;

use super::breeding::price;
use super::decomposition::{REPLACEMENTS, SETTINGS, Subproblems};
use crate::algorithms::entry::Entry;
use crate::archive::Bird;
use crate::context::SearchContext;
use crate::settings::SettingValues;

pub(super) const M_MOEAD: Entry = Entry {
    name: "m-moead",
    about: "decomposition in which idle subproblems sleep (a reconstruction)",
    settings: SETTINGS,
    run: |context, settings| Box::pin(evolve(context, settings)),
};

const ARCHIVE_MATE_RATE: f64 = 0.2;
/// The generations without a new order after which a subproblem sleeps.
const PATIENCE: u32 = 10;
/// All wake when fewer than one in so many are awake.
const AWAKE_ONE_IN: usize = 5;

async fn evolve(context: &mut SearchContext, settings: &SettingValues) {
    let mut subproblems = Subproblems::at_random(context, settings).await;
    let mut idle = vec![0; subproblems.count()];
    loop {
        for subproblem in awake(&mut idle) {
            idle[subproblem] += 1;
            let mate = if context.rng.random_bool(ARCHIVE_MATE_RATE) {
                let members = context.archive().members().len();
                let member = context.rng.random_range(0..members);
                context.archive().members()[member].order.to_vec()
            } else {
                subproblems.neighbour(subproblem, &mut context.rng).to_vec()
            };
            let child = subproblems.breed(subproblem, &mate, &mut context.rng);
            spread(&price(context, child).await, &mut subproblems, &mut idle);
        }
        context.take_migrants().iter().for_each(|migrant| spread(migrant, &mut subproblems, &mut idle));
        subproblems.rescale(context);
    }
}

/// A child replaces the orders that it improves on most, wherever they are, and wakes their subproblems.
fn spread(child: &Bird, subproblems: &mut Subproblems, idle: &mut [u32]) {
    for replaced in std::iter::from_fn(|| subproblems.adopt(child)).take(REPLACEMENTS) {
        idle[replaced] = 0;
    }
}

/// The subproblems that breed in this generation. The two extremes never sleep.
fn awake(idle: &mut [u32]) -> Vec<usize> {
    let count = idle.len();
    (idle[0], idle[count - 1]) = (0, 0);
    if idle.iter().filter(|&&idle| idle < PATIENCE).count() * AWAKE_ONE_IN < count {
        idle.fill(0);
    }
    (0..count).filter(|&subproblem| idle[subproblem] < PATIENCE).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn idle_subproblems_sleep_until_too_few_are_awake() {
        let mut idle = [PATIENCE; 15];
        idle[7] = PATIENCE - 1;
        assert_eq!(awake(&mut idle), [0, 7, 14]);
        idle[7] += 1;
        assert_eq!(awake(&mut idle).len(), 15);
    }
}
