//! A reconstruction of h-MOEA (Fu, Wang, Tian, Li and Hu, Journal of Intelligent Manufacturing,
//! DOI 10.1007/s10845-017-1385-4).

use std::collections::VecDeque;

use rand::RngExt;
use rand::seq::SliceRandom;

use super::breeding::{mutant, price};
use super::decomposition::{REPLACEMENTS, SETTINGS, Subproblems};
use super::population::by_fitness;
use crate::algorithms::entry::Entry;
use crate::archive::Bird;
use crate::evaluator::Evaluator;
use crate::parameters::Parameters;

pub(super) const H_MOEA: Entry = Entry {
    name: "h-moea",
    about: "decomposition beside a local search of the archive (a reconstruction)",
    settings: SETTINGS,
    run: |evaluator, parameters| Box::pin(evolve(evaluator, parameters)),
};

/// The generations for which an entry into the archive is remembered.
const MEMORY: usize = 10;
/// The size of the second population.
const CLIMBERS: usize = 10;

async fn evolve(evaluator: &mut Evaluator, parameters: &Parameters) {
    let mut subproblems = Subproblems::at_random(evaluator, parameters).await;
    let mut successes = VecDeque::new();
    loop {
        // A subproblem has one ticket, and one more for each recent child of its that entered the archive.
        let tickets: Vec<usize> = (0..subproblems.count()).chain(successes.iter().flatten().copied()).collect();
        successes.push_front(search_globally(evaluator, &mut subproblems, &tickets).await);
        successes.truncate(MEMORY);

        let mut found = evaluator.arrivals();
        for climber in uncrowded(evaluator) {
            found.push(climb(evaluator, climber).await);
        }
        subproblems.rescale(evaluator);
        for bird in &found {
            subproblems.adopt(bird);
        }
    }
}

/// One generation of MOEA/D. Gives the subproblem of each child that entered the archive.
async fn search_globally(evaluator: &mut Evaluator, subproblems: &mut Subproblems, tickets: &[usize]) -> Vec<usize> {
    let mut successes = Vec::new();
    for _ in 0..subproblems.count() {
        let subproblem = tickets[evaluator.rng.random_range(0..tickets.len())];
        let mate = subproblems.neighbour(subproblem, &mut evaluator.rng);
        let order = subproblems.breed(subproblem, mate, &mut evaluator.rng);
        let is_new = evaluator.archive().members().iter().all(|member| member.order != order);
        let child = price(evaluator, order).await;
        successes.extend((is_new && evaluator.archive().members().contains(&child)).then_some(subproblem));

        let mut improved: Vec<usize> = subproblems
            .neighbourhood(subproblem)
            .filter(|&neighbour| subproblems.gain(neighbour, &child) > 0.0)
            .collect();
        improved.shuffle(&mut evaluator.rng);
        improved.into_iter().take(REPLACEMENTS).for_each(|neighbour| subproblems.replace(neighbour, &child));
    }
    successes
}

fn uncrowded(evaluator: &Evaluator) -> Vec<Bird> {
    let places = by_fitness(&evaluator.archive().points().collect::<Vec<_>>());
    places.into_iter().take(CLIMBERS).map(|place| evaluator.archive().members()[place].clone()).collect()
}

/// Tries as many mutations as there are jobs, and takes each that dominates.
async fn climb(evaluator: &mut Evaluator, mut bird: Bird) -> Bird {
    evaluator.settle(&bird.order).await;
    for _ in 0..evaluator.jobs() {
        let order = mutant(&bird.order, &mut evaluator.rng);
        let neighbour = price(evaluator, order).await;
        if neighbour.values.dominates(bird.values) {
            bird = neighbour;
            evaluator.settle(&bird.order).await;
        }
    }
    bird
}
