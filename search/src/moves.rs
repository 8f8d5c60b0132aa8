//! Random changes to an order of two or more jobs.

use std::ops::Range;

use mombo_model::{Job, Stream};
use rand::RngExt;
use rand::seq::SliceRandom;

/// The jobs in random order.
pub(crate) fn shuffled(jobs: usize, rng: &mut Stream) -> Vec<Job> {
    let mut order: Vec<Job> = (0..jobs as Job).collect();
    order.shuffle(rng);
    order
}

/// `rest` with `job` before position `slot`.
pub(crate) fn inserted(rest: &[Job], slot: usize, job: Job) -> Vec<Job> {
    [&rest[..slot], &[job], &rest[slot..]].concat()
}

/// Takes `job` out of `order`, and gives the position that it had.
pub(crate) fn lift(order: &mut Vec<Job>, job: Job) -> usize {
    let position = order.iter().position(|&other| other == job).expect("the order holds the job");
    order.remove(position);
    position
}

/// Moves `block` to before position `slot`, which lies outside it.
pub(crate) fn move_block(order: &mut [Job], block: Range<usize>, slot: usize) {
    if slot > block.start {
        order[block.start..slot].rotate_left(block.len());
    } else {
        order[slot..block.end].rotate_right(block.len());
    }
}

/// Two different positions.
pub(crate) fn two_positions(jobs: usize, rng: &mut Stream) -> (usize, usize) {
    let first = rng.random_range(0..jobs);
    (first, (first + rng.random_range(1..jobs)) % jobs)
}

#[derive(Debug, Clone, Copy)]
pub(crate) enum Move {
    Insert,
    Swap,
    Reverse,
}

impl Move {
    /// A copy of `order`, changed by one of `moves` at random positions.
    pub(crate) fn neighbour(moves: &[Self], order: &[Job], rng: &mut Stream) -> Vec<Job> {
        let (mut order, (from, to)) = (order.to_vec(), two_positions(order.len(), rng));
        match moves[rng.random_range(0..moves.len())] {
            Self::Insert if from < to => order[from..=to].rotate_left(1),
            Self::Insert => order[to..=from].rotate_right(1),
            Self::Swap => order.swap(from, to),
            Self::Reverse => order[from.min(to)..=from.max(to)].reverse(),
        }
        order
    }
}
