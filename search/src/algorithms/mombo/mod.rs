//! MOMBO as published (Han, Li, Gong and Sang, IEEE Access 7, 2019), and the basic migrating birds that it extends.

mod flock;
mod model;
mod settings;

use rand::RngExt;

use self::flock::Flock;
use self::model::OrderModel;
use self::settings::{LocalSearch, MomboSettings, Start};
use super::local_search::{pls, rpals};
use crate::algorithms::entry::Entry;
use crate::algorithms::starts;
use crate::archive::Bird;
use crate::context::SearchContext;
use crate::moves::{Move, shuffled};
use crate::pareto::Bounds;

pub(super) const MOMBO: Entry = Entry {
    name: "mombo",
    about: "multi-objective migrating birds, as published",
    settings: settings::ALL,
    run: |context, settings| Box::pin(fly(context, MomboSettings::mombo(settings))),
};

pub(super) const MBO: Entry = Entry {
    name: "mbo",
    about: "basic migrating birds: a random start and swaps",
    settings: settings::ALL.split_at(settings::BASIC).0,
    run: |context, settings| Box::pin(fly(context, MomboSettings::basic(settings))),
};

const LEADER_MOVES: &[Move] = &[Move::Insert, Move::Swap, Move::Reverse];

async fn fly(context: &mut SearchContext, settings: MomboSettings) {
    let mut flock = Flock::form(first_birds(context, &settings).await);
    loop {
        for _ in 0..settings.tours {
            tour(context, &mut flock, &settings).await;
        }
        flock.change_leader();
    }
}

/// The start's orders, and random neighbours of them to fill the flock.
async fn first_birds(context: &mut SearchContext, settings: &MomboSettings) -> Vec<Bird> {
    let mut birds = match settings.start {
        Start::Random => Vec::new(),
        Start::Neh => vec![starts::neh(context).await],
        Start::Pfe => vec![starts::pfe(context).await],
        Start::MPfe { keep } => starts::m_pfe(context, keep.min(settings.flock)).await,
    };
    let built = birds.len();
    while birds.len() < settings.flock {
        let order = match built {
            0 => shuffled(context.jobs(), &mut context.rng),
            _ => Move::neighbour(LEADER_MOVES, &birds[birds.len() % built].order, &mut context.rng),
        };
        birds.push(context.price(order).await);
    }
    birds
}

async fn tour(context: &mut SearchContext, flock: &mut Flock, settings: &MomboSettings) {
    let bounds = Bounds::of(flock.points().chain(context.archive().points()));
    flock.adopt(context.take_migrants(), &bounds);
    let spare = improve_leader(context, flock, &bounds, settings).await;
    let model = settings.model_draws.map(|draws| OrderModel::fit(&flock.elite(context, &bounds), draws));
    improve_wings(context, flock, spare, model, &bounds, settings).await;
    search_locally(context, flock, &bounds, settings).await;
}

/// Gives the neighbours that the leader did not use, best first.
async fn improve_leader(
    context: &mut SearchContext,
    flock: &mut Flock,
    bounds: &Bounds,
    settings: &MomboSettings,
) -> Vec<Bird> {
    let moves = if settings.model_draws.is_some() { LEADER_MOVES } else { &[Move::Swap] };
    let mut neighbours = Vec::new();
    for _ in 0..settings.neighbours {
        let order = Move::neighbour(moves, &flock.bird(Flock::LEADER).order, &mut context.rng);
        neighbours.push(context.price(order).await);
    }
    flock.consider(Flock::LEADER, neighbours, bounds)
}

async fn improve_wings(
    context: &mut SearchContext,
    flock: &mut Flock,
    spare: Vec<Bird>,
    mut model: Option<OrderModel>,
    bounds: &Bounds,
    settings: &MomboSettings,
) {
    for wing in 0..2 {
        let mut handed: Vec<Bird> = spare.iter().skip(wing).step_by(2).cloned().collect();
        for follower in flock.wing(wing) {
            handed.truncate(settings.shared.min(settings.neighbours - 1));
            while handed.len() < settings.neighbours {
                let order = match &mut model {
                    Some(model) => model.sample(&mut context.rng),
                    None => Move::neighbour(&[Move::Swap], &flock.bird(follower).order, &mut context.rng),
                };
                handed.push(context.price(order).await);
            }
            handed = flock.consider(follower, handed, bounds);
        }
    }
}

async fn search_locally(context: &mut SearchContext, flock: &mut Flock, bounds: &Bounds, settings: &MomboSettings) {
    let Some(local_search) = settings.local_search else { return };
    let one = context.rng.random_range(0..settings.flock);
    for place in if settings.local_search_each_bird { 0..settings.flock } else { one..one + 1 } {
        if context.rng.random_bool(settings.local_search_rate) {
            let ideal = Bounds::of(flock.points()).ideal;
            match local_search {
                LocalSearch::Rpals => rpals(context, flock.bird_mut(place), ideal, bounds).await,
                LocalSearch::Pls => pls(context, flock.bird_mut(place)).await,
            }
        }
    }
}
