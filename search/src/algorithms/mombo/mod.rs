//! MOMBO as published (Han, Li, Gong and Sang, IEEE Access 7, 2019), and the basic migrating birds that it extends.

mod flock;
mod model;
mod settings;

use rand::RngExt;

use self::flock::Flock;
use self::model::OrderModel;
use self::settings::{LocalSearch, Settings, Start};
use super::local_search::{pls, rpals};
use crate::algorithms::entry::Entry;
use crate::algorithms::starts;
use crate::archive::Bird;
use crate::evaluator::Evaluator;
use crate::moves::{Move, shuffled};
use crate::pareto::Bounds;

pub(super) const MOMBO: Entry = Entry {
    name: "mombo",
    about: "multi-objective migrating birds, as published",
    settings: settings::ALL,
    run: |evaluator, parameters| Box::pin(fly(evaluator, Settings::mombo(parameters))),
};

pub(super) const MBO: Entry = Entry {
    name: "mbo",
    about: "basic migrating birds: a random start and swaps",
    settings: settings::ALL.split_at(settings::BASIC).0,
    run: |evaluator, parameters| Box::pin(fly(evaluator, Settings::basic(parameters))),
};

const LEADER_MOVES: &[Move] = &[Move::Insert, Move::Swap, Move::Reverse];

async fn fly(evaluator: &mut Evaluator, settings: Settings) {
    let mut flock = Flock::form(first_birds(evaluator, &settings).await);
    loop {
        for _ in 0..settings.tours {
            tour(evaluator, &mut flock, &settings).await;
        }
        flock.change_leader();
    }
}

/// The start's orders, and random neighbours of them to fill the flock.
async fn first_birds(evaluator: &mut Evaluator, settings: &Settings) -> Vec<Bird> {
    let mut birds = match settings.start {
        Start::Random => Vec::new(),
        Start::Neh => vec![starts::neh(evaluator).await],
        Start::Pfe => vec![starts::pfe(evaluator).await],
        Start::MPfe { keep } => starts::m_pfe(evaluator, keep.min(settings.flock)).await,
    };
    let built = birds.len();
    while birds.len() < settings.flock {
        let order = match built {
            0 => shuffled(evaluator.jobs(), &mut evaluator.rng),
            _ => Move::neighbour(LEADER_MOVES, &birds[birds.len() % built].order, &mut evaluator.rng),
        };
        birds.push(evaluator.price(order).await);
    }
    birds
}

async fn tour(evaluator: &mut Evaluator, flock: &mut Flock, settings: &Settings) {
    let bounds = Bounds::of(flock.points().chain(evaluator.archive().points()));
    flock.adopt(evaluator.arrivals(), &bounds);
    let spare = improve_leader(evaluator, flock, &bounds, settings).await;
    let model = settings.model_draws.map(|draws| OrderModel::fit(&flock.elite(evaluator, &bounds), draws));
    improve_wings(evaluator, flock, spare, model, &bounds, settings).await;
    search_locally(evaluator, flock, &bounds, settings).await;
}

/// Gives the neighbours that the leader did not use, best first.
async fn improve_leader(
    evaluator: &mut Evaluator,
    flock: &mut Flock,
    bounds: &Bounds,
    settings: &Settings,
) -> Vec<Bird> {
    let moves = if settings.model_draws.is_some() { LEADER_MOVES } else { &[Move::Swap] };
    let mut neighbours = Vec::new();
    for _ in 0..settings.neighbours {
        let order = Move::neighbour(moves, &flock.bird(Flock::LEADER).order, &mut evaluator.rng);
        neighbours.push(evaluator.price(order).await);
    }
    flock.consider(Flock::LEADER, neighbours, bounds)
}

async fn improve_wings(
    evaluator: &mut Evaluator,
    flock: &mut Flock,
    spare: Vec<Bird>,
    mut model: Option<OrderModel>,
    bounds: &Bounds,
    settings: &Settings,
) {
    for wing in 0..2 {
        let mut handed: Vec<Bird> = spare.iter().skip(wing).step_by(2).cloned().collect();
        for follower in flock.wing(wing) {
            handed.truncate(settings.shared.min(settings.neighbours - 1));
            while handed.len() < settings.neighbours {
                let order = match &mut model {
                    Some(model) => model.sample(&mut evaluator.rng),
                    None => Move::neighbour(&[Move::Swap], &flock.bird(follower).order, &mut evaluator.rng),
                };
                handed.push(evaluator.price(order).await);
            }
            handed = flock.consider(follower, handed, bounds);
        }
    }
}

async fn search_locally(evaluator: &mut Evaluator, flock: &mut Flock, bounds: &Bounds, settings: &Settings) {
    let Some(local_search) = settings.local_search else { return };
    let one = evaluator.rng.random_range(0..settings.flock);
    for place in if settings.local_search_each_bird { 0..settings.flock } else { one..one + 1 } {
        if evaluator.rng.random_bool(settings.local_search_rate) {
            let ideal = Bounds::of(flock.points()).ideal;
            match local_search {
                LocalSearch::Rpals => rpals(evaluator, flock.bird_mut(place), ideal, bounds).await,
                LocalSearch::Pls => pls(evaluator, flock.bird_mut(place)).await,
            }
        }
    }
}
