//! Crossover and mutation.

use mombo_model::{Job, Stream};
use rand::RngExt;

use crate::archive::Bird;
use crate::context::SearchContext;
use crate::moves::{Move, shuffled};

/// Order crossover: `a` up to a random cut and wherever `kept` says, and the other jobs in the order of `b`.
pub(super) fn cross_keeping(a: &[Job], b: &[Job], kept: impl Fn(usize) -> bool, rng: &mut Stream) -> Vec<Job> {
    let cut = rng.random_range(1..a.len());
    let mut open = vec![false; a.len()];
    (cut..a.len()).for_each(|position| open[usize::from(a[position])] = !kept(position));
    let (mut child, fillers) = (a.to_vec(), b.iter().filter(|&&job| open[usize::from(job)]));
    for (place, &job) in child[cut..].iter_mut().filter(|job| open[usize::from(**job)]).zip(fillers) {
        *place = job;
    }
    child
}

pub(super) fn cross(a: &[Job], b: &[Job], rng: &mut Stream) -> Vec<Job> {
    cross_keeping(a, b, |_| false, rng)
}

/// One random insert or swap.
pub(super) fn mutant(order: &[Job], rng: &mut Stream) -> Vec<Job> {
    Move::neighbour(&[Move::Insert, Move::Swap], order, rng)
}

/// Mutates a child with chance `rate`, and always if it is a parent's copy, which would waste an evaluation.
pub(super) fn vary(child: Vec<Job>, parents: [&[Job]; 2], rate: f64, rng: &mut Stream) -> Vec<Job> {
    if rng.random_bool(rate) || parents.contains(&&child[..]) { mutant(&child, rng) } else { child }
}

/// Prices an order, and declares the work of making it.
pub(super) async fn price(context: &mut SearchContext, order: Vec<Job>) -> Bird {
    context.add_effort(200 + 4 * order.len()).await;
    context.price(order).await
}

/// Adds random orders until there are `size`.
pub(super) async fn fill_at_random(context: &mut SearchContext, mut birds: Vec<Bird>, size: usize) -> Vec<Bird> {
    while birds.len() < size {
        let order = shuffled(context.jobs(), &mut context.rng);
        birds.push(price(context, order).await);
    }
    birds
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use mombo_model::stream;

    use super::*;

    fn children(kept: impl Fn(usize) -> bool) -> Vec<Vec<Job>> {
        let mut rng = stream(&[1]);
        let children = (0..100).map(|_| cross_keeping(&[0, 1, 2, 3, 4], &[4, 2, 0, 3, 1], &kept, &mut rng));
        children.collect::<BTreeSet<_>>().into_iter().collect()
    }

    #[test]
    fn a_child_has_one_parents_head_and_the_others_order() {
        assert_eq!(children(|_| false), [[0, 1, 2, 3, 4], [0, 1, 2, 4, 3], [0, 1, 4, 2, 3], [0, 4, 2, 3, 1]]);
    }

    #[test]
    fn kept_jobs_stay_in_their_positions() {
        assert_eq!(children(|position| position == 3), [[0, 1, 2, 3, 4], [0, 1, 4, 3, 2], [0, 4, 2, 3, 1]]);
    }
}
