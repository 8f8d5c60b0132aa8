//! The search on one scenario, where there is no trade-off and the lanes hold blocks instead of scenarios.

use mombo_kernel::{LONGEST_BLOCK, Landing, SWEEP};
use rand::RngExt;

use super::cooling::Cooling;
use super::ingredients::Ingredients;
use crate::archive::Bird;
use crate::context::SearchContext;
use crate::moves::move_block;

/// The coolings take turns. Each has its part of the remaining budget, and temperatures as shares of the usual cost of
/// a move. A cool one keeps what is good in a long order; a hot one finds another valley for a short order.
const COOLINGS: [(f64, (f64, f64)); 3] = [(0.3, (0.08, 0.04)), (0.75, (0.14, 0.06)), (1.0, (0.08, 0.03))];
/// The swaps that are tried after each sweep, once the coolings repeat. Moves to a block's best other slot do not reach
/// every valley, which shows only when a search has had the time to exhaust them.
const SWAPS: usize = 4;

pub(super) async fn anneal(context: &mut SearchContext, with: Ingredients) {
    let mut annealer = Annealer { with, usual_cost: 0.0, starts: [0; SWEEP], landings: Vec::new() };
    for (count, (part, heat)) in COOLINGS.into_iter().cycle().enumerate() {
        let mut bird = context.archive().members()[0].clone();
        let mut cooling = Cooling::begin(context, part, (context.jobs() as u64).pow(3) * 2);
        let boost = if heat.0 > 0.1 { 1.0 + context.rng.random::<f64>() * extra_heat(context.jobs()) } else { 1.0 };
        while cooling.next(context) {
            bird = context.arrivals().pop().unwrap_or(bird);
            let heat = cooling.cool(context, (heat.0 * boost, heat.1));
            annealer.step(context, &mut bird, heat).await;
            for _ in 0..if count < COOLINGS.len() { 0 } else { SWAPS } {
                swap(context, &mut bird, heat * annealer.usual_cost).await;
            }
        }
    }
}

/// How much hotter than usual a cooling may start. A short order has few moves, and needs more heat to leave a valley.
fn extra_heat(jobs: usize) -> f64 {
    400.0 / (jobs * jobs) as f64
}

/// Metropolis's test.
fn passes(context: &mut SearchContext, cost: f64, temperature: f64) -> bool {
    cost <= 0.0 || cost < 14.0 * temperature && context.rng.random::<f64>() < libm::exp(-cost / temperature)
}

/// Swaps two random jobs, if that passes.
async fn swap(context: &mut SearchContext, bird: &mut Bird, temperature: f64) {
    let [one, other] = [context.jobs(); 2].map(|jobs| context.rng.random_range(0..jobs));
    bird.order.swap(one, other);
    let price = context.price_in_place(&bird.order).await;
    if passes(context, price.first - bird.values.first, temperature) {
        bird.values = price;
    } else {
        bird.order.swap(one, other);
    }
}

struct Annealer {
    with: Ingredients,
    usual_cost: f64,
    starts: [usize; SWEEP],
    landings: Vec<Landing>,
}

impl Annealer {
    /// Finds the best other slot of 32 random blocks at once, and makes the first move that passes Metropolis's test.
    async fn step(&mut self, context: &mut SearchContext, bird: &mut Bird, heat: f64) {
        let (jobs, now) = (context.jobs(), bird.values.first);
        let is_block = self.with.blocks && context.rng.random_bool(0.5);
        let length = if is_block { context.rng.random_range(2..=LONGEST_BLOCK).min(jobs - 1) } else { 1 };
        self.starts.fill_with(|| context.rng.random_range(0..=jobs - length));
        context.sweep(&bird.order, &self.starts, length, &mut self.landings).await;
        if self.landings.is_empty() {
            // Too few evaluations are left for a sweep.
            context.price_in_place(&bird.order).await;
            return;
        }
        if length == 1 {
            let cost = self.landings.iter().map(|landing| (landing.makespan - now).abs()).sum::<f64>()
                / self.landings.len() as f64;
            self.usual_cost += if self.usual_cost == 0.0 { cost } else { 0.01 * (cost - self.usual_cost) };
        }
        let temperature = heat * self.usual_cost;
        if let Some((landing, &start)) = self
            .landings
            .iter()
            .zip(&self.starts)
            .find(|(landing, _)| passes(context, landing.makespan - now, temperature))
        {
            move_block(&mut bird.order, start..start + length, landing.slot);
            bird.values.first = landing.makespan;
            context.offer(bird);
        }
    }
}
