//! Local searches that lift each job in turn and try it in every slot.

use mombo_model::Values;
use rand::RngExt;
use rand::seq::IteratorRandom;

use crate::archive::Bird;
use crate::context::SearchContext;
use crate::moves::{lift, shuffled};
use crate::pareto::{Bounds, least};

/// RPALS (Han et al. 2019): moves towards `reference`, taking the jobs in the order of a random archive member.
pub(super) async fn rpals(context: &mut SearchContext, bird: &mut Bird, mut reference: Values, bounds: &Bounds) {
    let guide = context.archive().members().len();
    let guide = context.rng.random_range(0..guide);
    let guide = context.archive().members()[guide].order.to_vec();
    let mut prices = Vec::new();
    for job in guide {
        let home = lift(&mut bird.order, job);
        context.all_slots(&bird.order, job, &mut prices).await;
        // The reference stays an ideal point, or a plain distance would punish an order for passing it.
        reference = Bounds::of(prices.iter().copied().chain([reference])).ideal;
        let distance = |&slot: &usize| bounds.distance(prices[slot], reference);
        let slot = least(std::iter::once(home).chain(0..prices.len()), distance).unwrap_or(home);
        bird.order.insert(slot, job);
        bird.values = prices[slot];
    }
}

/// PLS (Gong, Han and Sun 2018): takes the jobs in random order, and moves to a random slot that dominates.
pub(super) async fn pls(context: &mut SearchContext, bird: &mut Bird) {
    let mut prices = Vec::new();
    for job in shuffled(context.jobs(), &mut context.rng) {
        let home = lift(&mut bird.order, job);
        context.all_slots(&bird.order, job, &mut prices).await;
        let dominating = (0..prices.len()).filter(|&slot| prices[slot].dominates(bird.values));
        let slot = dominating.choose(&mut context.rng).unwrap_or(home);
        bird.order.insert(slot, job);
        bird.values = prices[slot];
    }
}
