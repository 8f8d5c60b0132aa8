//! The search on the scenarios of a general line: a few annealers, each with its own trade-off.

use mombo_model::Statistic;

use super::cooling::Cooling;
use super::exhaustive::{COUNTABLE_JOBS, fill_in, try_every_order};
use super::ingredients::Ingredients;
use super::on_means;
use super::screening::{Annealing, Screener};
use crate::context::SearchContext;

/// Each bird's weight on the second criterion, and its share of a tour. The first criterion decides what is
/// recommended, so it gets the most.
const BIRDS: [(f64, f64); 5] = [(0.01, 0.56), (0.2, 0.12), (0.45, 0.1), (0.7, 0.1), (0.97, 0.12)];
/// The same if the second criterion is a deviation, which no start has worked on.
const STEADY_BIRDS: [(f64, f64); 5] = [(0.01, 0.34), (0.2, 0.1), (0.45, 0.14), (0.7, 0.18), (0.97, 0.24)];
/// The temperature at the start and at the end of a cooling, as a share of what a move for the worse usually costs.
const HEAT: (f64, f64) = (1.0, 0.02);
/// The temperature to begin with after a good start, which more heat would melt.
const WARM: f64 = 0.6;
/// The moves of one tour, for each job.
const MOVES: usize = 4;
/// Up to so many jobs, every order is tried at once.
const FEW_JOBS: usize = 7;

pub(super) async fn anneal(context: &mut SearchContext, with: Ingredients) {
    let jobs = context.jobs();
    if jobs <= FEW_JOBS {
        return try_every_order(context).await;
    }
    let scanner = if with.outline && jobs > COUNTABLE_JOBS { on_means::search(context, with).await } else { None };
    let first_heat = if scanner.is_some() { (WARM, HEAT.1) } else { HEAT };
    let trade_offs = match context.problem.packed.goal().second() {
        Some(second) if second.statistic == Statistic::Std => &STEADY_BIRDS[..],
        Some(_) => &BIRDS,
        None => &[(0.0, 1.0)],
    };
    let mut screener = Screener::new(context, scanner, with).await;
    let mut flock: Vec<_> = trade_offs.iter().map(|&(weight, _)| Annealing::new(context, weight)).collect();
    for count in 0..if jobs > COUNTABLE_JOBS { u64::MAX } else { 1 } {
        let heat = if count == 0 { first_heat } else { HEAT };
        let mut cooling = Cooling::begin(context, 1.0, (jobs * jobs) as u64);
        screener.rescale(context, &mut flock);
        flock.iter_mut().for_each(|bird| bird.take_best(context.archive().members()));
        while cooling.next(context) {
            screener.rescale(context, &mut flock);
            let arrivals = context.arrivals();
            for (place, &(_, share)) in trade_offs.iter().enumerate() {
                let neighbours =
                    flock[place.saturating_sub(1)..flock.len().min(place + 2)].iter().filter(|_| with.sharing);
                let others: Vec<_> =
                    neighbours.map(|other| other.bird.clone()).chain(arrivals.iter().cloned()).collect();
                flock[place].take_best(&others);
                screener.turn_to(&flock[place]);
                let now = cooling.cool(context, heat);
                for _ in 0..(share * (MOVES * jobs) as f64).ceil() as usize {
                    screener.step(context, &mut flock[place], now).await;
                }
            }
            if flock.len() > 1 && cooling.rounds().is_multiple_of(32) {
                fill_in(context).await;
            }
        }
    }
    try_every_order(context).await;
}
