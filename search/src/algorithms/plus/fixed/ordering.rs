//! A hybrid shop: the order of its first stage, with first come, first served behind it.

use mombo_kernel::{Assignment, CANDIDATES, Direction, FixedShop, OrderLanes, OrderMove};
use mombo_model::{Job, Stream};
use rand::RngExt;

use super::phase::{Phase, Step};
use crate::annealing::allowed_rise;

/// The share of the moves that go no further than so many positions.
const NEAR_MOVES: f64 = 0.3;
const NEAR: usize = 8;
/// The makespan's share in the cost. The rest is the mean end of the last stage's machines, which is the smoother
/// guide: moves of single operations even those ends out afterwards.
const MAKESPAN_SHARE: f64 = 0.2;
/// About the nanoseconds for one job in one stage, in all lanes.
const VISIT_EFFORT: usize = 12;

pub(super) struct Ordering<'a> {
    shop: &'a FixedShop,
    direction: Direction,
    lanes: OrderLanes,
    order: Vec<Job>,
    cost: f64,
    best: Vec<Job>,
    least_cost: f64,
    temperature: f64,
}

impl<'a> Ordering<'a> {
    pub(super) fn new(shop: &'a FixedShop, direction: Direction, order: Vec<Job>) -> Self {
        let (lanes, best) = (OrderLanes::new(shop, direction), order.clone());
        Self { shop, direction, lanes, order, cost: f64::INFINITY, best, least_cost: f64::INFINITY, temperature: 0.0 }
    }

    /// Forgets how good its best order was, so that the next round ends in another.
    pub(super) fn restart(&mut self) {
        (self.cost, self.least_cost) = (f64::INFINITY, f64::INFINITY);
    }

    pub(super) fn least_cost(&self) -> f64 {
        self.least_cost
    }

    fn draw_move(&self, rng: &mut Stream) -> OrderMove {
        let jobs = self.order.len();
        let from = rng.random_range(0..jobs);
        let span = if rng.random_bool(NEAR_MOVES) { NEAR } else { jobs };
        let other = rng.random_range(from.saturating_sub(span)..(from + span).min(jobs - 1));
        let to = if other < from { other } else { other + 1 };
        if rng.random() { OrderMove::Swap(from, to) } else { OrderMove::Shift(from, to) }
    }
}

impl Phase for Ordering<'_> {
    fn adjust(&mut self, temperature: f64, _: f64) {
        self.temperature = temperature;
    }

    /// Makes the best of some random moves, if that passes Metropolis's test.
    fn step(&mut self, rng: &mut Stream) -> Step {
        let moves = std::array::from_fn(|_| self.draw_move(rng));
        self.lanes.run(&self.order, &moves);
        let (mut chosen, mut limit) = (None, self.cost + allowed_rise(self.temperature, rng));
        for (lane, change) in moves.into_iter().enumerate() {
            let (makespan, mean_end) = self.lanes.ends(lane);
            let cost = MAKESPAN_SHARE * makespan + (1.0 - MAKESPAN_SHARE) * mean_end;
            if cost < limit {
                (chosen, limit) = (Some(change), cost);
            }
        }
        if let Some(change) = chosen {
            change.apply(&mut self.order);
            self.cost = limit;
        }
        let has_improved = self.cost < self.least_cost;
        if has_improved {
            self.least_cost = self.cost;
            self.best.clone_from(&self.order);
        }
        Step {
            evaluations: CANDIDATES,
            effort: VISIT_EFFORT * self.order.len() * self.shop.stages().len(),
            has_improved,
        }
    }

    fn best(&self) -> Assignment {
        self.shop.first_come_first_served(&self.best, self.direction)
    }
}
