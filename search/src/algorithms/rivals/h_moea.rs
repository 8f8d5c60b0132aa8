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
use crate::context::SearchContext;
use crate::settings::SettingValues;

pub(super) const H_MOEA: Entry = Entry {
    name: "h-moea",
    about: "decomposition beside a local search of the archive (a reconstruction)",
    settings: SETTINGS,
    run: |context, settings| Box::pin(evolve(context, settings)),
};

/// The generations for which an entry into the archive is remembered.
const MEMORY: usize = 10;
/// The size of the second population.
const CLIMBERS: usize = 10;

async fn evolve(context: &mut SearchContext, settings: &SettingValues) {
    let mut subproblems = Subproblems::at_random(context, settings).await;
    let mut successes = VecDeque::new();
    loop {
        // A subproblem has one ticket, and one more for each recent child of its that entered the archive.
        let tickets: Vec<usize> = (0..subproblems.count()).chain(successes.iter().flatten().copied()).collect();
        successes.push_front(search_globally(context, &mut subproblems, &tickets).await);
        successes.truncate(MEMORY);

        let mut found = context.take_migrants();
        for climber in uncrowded(context) {
            found.push(climb(context, climber).await);
        }
        subproblems.rescale(context);
        for bird in &found {
            subproblems.adopt(bird);
        }
    }
}

/// One generation of MOEA/D. Gives the subproblem of each child that entered the archive.
async fn search_globally(context: &mut SearchContext, subproblems: &mut Subproblems, tickets: &[usize]) -> Vec<usize> {
    let mut successes = Vec::new();
    for _ in 0..subproblems.count() {
        let subproblem = tickets[context.rng.random_range(0..tickets.len())];
        let mate = subproblems.neighbour(subproblem, &mut context.rng);
        let order = subproblems.breed(subproblem, mate, &mut context.rng);
        let is_new = context.archive().members().iter().all(|member| *member.order != order);
        let child = price(context, order).await;
        successes.extend((is_new && context.archive().members().contains(&child)).then_some(subproblem));

        let mut improved: Vec<usize> = subproblems
            .neighbourhood(subproblem)
            .filter(|&neighbour| subproblems.gain(neighbour, &child) > 0.0)
            .collect();
        improved.shuffle(&mut context.rng);
        improved.into_iter().take(REPLACEMENTS).for_each(|neighbour| subproblems.replace(neighbour, &child));
    }
    successes
}

fn uncrowded(context: &SearchContext) -> Vec<Bird> {
    let places = by_fitness(&context.archive().points().collect::<Vec<_>>());
    places.into_iter().take(CLIMBERS).map(|place| context.archive().members()[place].clone()).collect()
}

/// Tries as many mutations as there are jobs, and takes each that dominates.
async fn climb(context: &mut SearchContext, mut bird: Bird) -> Bird {
    context.settle(&bird.order).await;
    for _ in 0..context.jobs() {
        let order = mutant(&bird.order, &mut context.rng);
        let neighbour = price(context, order).await;
        if neighbour.values.dominates(bird.values) {
            bird = neighbour;
            context.settle(&bird.order).await;
        }
    }
    bird
}
