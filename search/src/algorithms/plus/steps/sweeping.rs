//! The step on one scenario of the paper's shop. There is no trade-off, so one bird is enough, and the engine's lanes
//! hold blocks instead of scenarios.

use mombo_kernel::{LONGEST_BLOCK, Landing, SWEEP};
use mombo_model::Values;
use rand::RngExt;

use crate::algorithms::plus::cooling::Schedule;
use crate::algorithms::plus::flock::{Annealer, Stepper};
use crate::algorithms::plus::ingredients::Ingredients;
use crate::annealing::{Heat, accepts, update_mean};
use crate::archive::Bird;
use crate::context::SearchContext;
use crate::moves::move_block;

/// The kinds of cooling, which repeat: a cool one keeps what is good in a long order, a hot one finds another valley
/// for a short order, and the third ends the budget cold.
const KINDS: usize = 3;
/// A short order has few moves, and needs more heat to leave a valley. One of so many jobs gets up to twice as much.
const SHORT: f64 = 20.0;
/// The swaps that are tried after each sweep, once the coolings repeat. Moves to a block's best other slot do not reach
/// every valley, which shows only when a search has had the time to exhaust them.
const SWAPS: usize = 4;
/// What one sweep counts for in the usual cost of a move.
const COST_RATE: f64 = 0.01;

pub(crate) struct Sweeping {
    with: Ingredients,
    swaps: usize,
    /// By how much a job's best other slot usually changes the makespan: the unit of the temperature.
    usual_cost: f64,
    starts: [usize; SWEEP],
    landings: Vec<Landing>,
}

impl Stepper for Sweeping {
    type Memory = ();
    /// It is one step.
    const IS_DIVISIBLE: bool = false;

    fn annealers(&self, context: &SearchContext) -> Vec<Annealer<()>> {
        vec![Annealer::new(context, Values { first: 1.0, second: 0.0 }, 1.0, ())]
    }

    fn schedule(&mut self, context: &mut SearchContext, number: usize) -> Schedule {
        let jobs = context.jobs();
        let (part, heat) = match number % KINDS {
            0 => (0.3, Heat { hot: 0.08, cold: 0.04 }),
            1 => {
                let most_extra = SHORT * SHORT / (jobs * jobs) as f64;
                (0.75, Heat { hot: 0.14 * (1.0 + context.rng.random::<f64>() * most_extra), cold: 0.06 })
            }
            _ => (1.0, Heat { hot: 0.08, cold: 0.03 }),
        };
        self.swaps = if number < KINDS { 0 } else { SWAPS };
        Schedule { starts_at_random: false, heat, part, most_tours: 2 * (jobs as u64).pow(3) }
    }

    fn begin_turn(&mut self, _: &SearchContext, _: &Annealer<()>, _: u64) -> usize {
        1
    }

    async fn step(&mut self, context: &mut SearchContext, annealer: &mut Annealer<()>, heat: f64) {
        self.sweep(context, &mut annealer.bird, heat).await;
        for _ in 0..self.swaps {
            swap(context, &mut annealer.bird, heat * self.usual_cost).await;
        }
    }
}

impl Sweeping {
    pub(crate) fn new(with: Ingredients) -> Self {
        Self { with, swaps: 0, usual_cost: 0.0, starts: [0; SWEEP], landings: Vec::new() }
    }

    /// Finds the best other slot of 32 random blocks at once, and makes the first move that passes Metropolis's test.
    async fn sweep(&mut self, context: &mut SearchContext, bird: &mut Bird, heat: f64) {
        let (jobs, now) = (context.jobs(), bird.values.first);
        let is_block = self.with.blocks && context.rng.random_bool(0.5);
        let length = if is_block { context.rng.random_range(2..=LONGEST_BLOCK).min(jobs - 1) } else { 1 };
        self.starts.fill_with(|| context.rng.random_range(0..=jobs - length));
        context.sweep(&bird.order, &self.starts, length, &mut self.landings).await;
        if self.landings.is_empty() {
            // Too few evaluations are left for a sweep. They must still be used up, or the search would never pause.
            context.price_in_place(&bird.order).await;
            return;
        }
        if length == 1 {
            let changes = self.landings.iter().map(|landing| (landing.makespan - now).abs());
            let cost = changes.sum::<f64>() / self.landings.len() as f64;
            let rate = if self.usual_cost == 0.0 { 1.0 } else { COST_RATE };
            update_mean(&mut self.usual_cost, cost, rate);
        }
        for (landing, &start) in self.landings.iter().zip(&self.starts) {
            if accepts(landing.makespan - now, heat * self.usual_cost, &mut context.rng) {
                move_block(&mut bird.order, start..start + length, landing.slot);
                bird.values.first = landing.makespan;
                return context.offer(bird);
            }
        }
    }
}

/// Swaps two random jobs, if that passes Metropolis's test.
async fn swap(context: &mut SearchContext, bird: &mut Bird, temperature: f64) {
    let [one, other] = [context.jobs(); 2].map(|jobs| context.rng.random_range(0..jobs));
    bird.order.swap(one, other);
    let values = context.price_in_place(&bird.order).await;
    if accepts(values.first - bird.values.first, temperature, &mut context.rng) {
        bird.values = values;
    } else {
        bird.order.swap(one, other);
    }
}
