//! Iterated greedy (Ruiz and Stützle 2007) on the outline of a general line, where many slots are looked at at once.

use std::ops::{Range, RangeInclusive};

use mombo_kernel::{SCAN, Scanner};
use mombo_model::{Job, Measure, Statistic};
use rand::RngExt;
use rand::seq::{IteratorRandom, SliceRandom};

use crate::algorithms::plus::ingredients::Ingredients;
use crate::algorithms::starts::by_falling_work;
use crate::annealing::{accepts, lowest};
use crate::context::SearchContext;
use crate::dispatch_rule::DispatchRule;
use crate::proposals::{Proposals, slots_near};

/// How many blocks a round takes out.
const TAKEN: RangeInclusive<usize> = 2..=8;
/// The temperature, as a share of the usual gap between a job's best slot and the one of rank [`GAP_RANK`].
const HEAT: f32 = 0.2;
const GAP_RANK: usize = 4;
/// What one insertion counts for in that gap.
const GAP_RATE: f32 = 0.005;
/// The second criterion only breaks ties, such as between all the orders that are never late. It weighs next to nothing
/// if it is a time and the first is a count.
const TIE_BREAK: f64 = 0.05;
const TIME_TIE_BREAK: f64 = 1e-6;
/// A price on all scenarios can cost as much as several rounds, so the best order gets one only once in so many.
const ROUNDS_PER_PRICE: u64 = 8;
/// With no tails, all slots are scanned one time in so many, and otherwise only those near the block.
const FAR_EVERY: u32 = 3;
/// From this share of the budget on, a descent stops at once if it has a best order, so that there is time to price it.
const LAST_CALL: f64 = 0.95;
/// A smaller share of a cost is the rounding of its sum.
const ROUNDING: f32 = 1e-6;

/// An order of the shop's rows, which begins with the pinned jobs, and its cost on the outline.
#[derive(Clone)]
pub(super) struct Candidate {
    pub(super) order: Vec<Job>,
    pub(super) cost: f32,
}

/// Tells when a search has been in one valley for so long that another is the better bet.
struct Patience {
    rounds: usize,
    /// The valley's least cost, and the rounds since that was found.
    least: f32,
    idle: usize,
}

impl Patience {
    fn new(jobs: usize) -> Self {
        Self { rounds: jobs.pow(3) / 32, least: f32::INFINITY, idle: 0 }
    }

    /// Counts a round that left the search at `cost`.
    fn is_exhausted(&mut self, cost: f32) -> bool {
        if cost < self.least {
            (self.least, self.idle) = (cost, 0);
        } else {
            self.idle += 1;
        }
        let is_exhausted = self.idle > self.rounds;
        if is_exhausted {
            self.least = f32::INFINITY;
        }
        is_exhausted
    }
}

/// It also keeps the best order of the beam. `until` is always the share of the budget at which to stop.
pub(super) struct IteratedGreedy {
    pub(super) scanner: Scanner,
    weights: Vec<(Measure, f64)>,
    proposals: Proposals,
    pinned: usize,
    /// The order that is being taken apart and put together.
    order: Vec<Job>,
    pub(super) best: Candidate,
    /// The least cost whose order has been priced on the scenarios.
    priced: f32,
    /// The unit of the temperature.
    gap: f32,
    costs: Vec<f32>,
}

impl IteratedGreedy {
    pub(super) fn new(context: &SearchContext, with: Ingredients) -> Self {
        let problem = &context.problem;
        let (goal, pinned) = (problem.packed.goal(), problem.packed.pinned());
        let mut weights = vec![(goal.first().measure, 1.0)];
        if let Some(second) = goal.second().filter(|second| second.statistic != Statistic::Std) {
            let is_time_after_count = second.measure.is_time() && !goal.first().measure.is_time();
            weights.push((second.measure, if is_time_after_count { TIME_TIE_BREAK } else { TIE_BREAK }));
        }
        let start: Vec<Job> = pinned.rows(&context.archive().members()[0].order).collect();
        let proposals = Proposals::of_rows(problem, with.blocks);
        Self {
            scanner: problem.scanner(&start, &weights),
            weights,
            proposals,
            pinned: pinned.first().len(),
            order: start.clone(),
            best: Candidate { order: start, cost: f32::INFINITY },
            priced: f32::INFINITY,
            gap: 0.0,
            costs: Vec::new(),
        }
    }

    /// Puts each job in turn into its best slot (Nawaz, Enscore and Ham 1983), and keeps that order if it is better.
    pub(super) async fn build(&mut self, context: &mut SearchContext, until: f64) {
        self.offer(context, &self.order.clone()).await;
        let (rules, pinned) = (context.problem.shop().rules(), context.problem.packed.pinned());
        let is_dated = context.problem.packed.goal().first().measure.needs_due_dates();
        let jobs = if is_dated { DispatchRule::ByDueDate.sort(rules, pinned) } else { by_falling_work(context) };
        let (rows, mut cost): (Vec<Job>, _) = (pinned.rows(&jobs).skip(self.pinned).collect(), f32::INFINITY);
        self.order.truncate(self.pinned);
        for job in rows {
            if context.spent() >= until {
                return self.price_best(context).await;
            }
            // Jobs come by due date, so each belongs near the end.
            let end = self.order.len() + 1;
            let first = if is_dated { end.saturating_sub(2 * SCAN).max(self.pinned) } else { self.pinned };
            cost = self.insert(context, &[job], first..end).await;
        }
        if cost < self.best.cost {
            self.best = Candidate { order: self.order.clone(), cost };
        }
        self.price_best(context).await;
    }

    /// Fits the outline to the scenarios again, now that there is a better order to compare them on.
    pub(super) async fn refit(&mut self, context: &mut SearchContext) {
        self.price_best(context).await;
        self.scanner = context.problem.scanner(&self.best.order, &self.weights);
        self.best.cost = f32::INFINITY;
        self.priced = self.offer(context, &self.best.order.clone()).await;
    }

    /// Prices an order that comes from elsewhere on the outline, and keeps it if it is the best. Gives its cost.
    pub(super) async fn offer(&mut self, context: &mut SearchContext, order: &[Job]) -> f32 {
        let (rest, last) = order.split_at(order.len() - 1);
        rest.clone_into(&mut self.order);
        let cost = self.insert(context, last, rest.len()..order.len()).await;
        if cost < self.best.cost {
            self.best = Candidate { order: order.to_vec(), cost };
        }
        cost
    }

    /// Prices the best order on the scenarios, unless that has been done.
    pub(super) async fn price_best(&mut self, context: &mut SearchContext) {
        if self.best.cost < self.priced {
            self.priced = self.best.cost;
            let free = context.problem.packed.pinned().free();
            let jobs = self.best.order.iter().filter_map(|row| free.binary_search(row).ok());
            context.price(jobs.map(|job| job as Job).collect()).await;
        }
    }

    /// Takes the best order apart and improves it again, round after round.
    pub(super) async fn iterate(&mut self, context: &mut SearchContext, until: f64) {
        let (mut kept, mut patience) = (self.best.clone(), Patience::new(context.jobs()));
        for round in 0u64.. {
            if patience.is_exhausted(kept.cost) {
                kept.order[self.pinned..].shuffle(&mut context.rng);
                kept.cost = f32::INFINITY;
            }
            self.order.clone_from(&kept.order);
            let cost = if round == 0 { kept.cost } else { self.rebuild(context).await };
            let cost = self.descend(context, cost, until).await;
            if accepts(f64::from(cost - kept.cost), f64::from(HEAT * self.gap), &mut context.rng) {
                kept = Candidate { order: self.order.clone(), cost };
            }
            if cost < self.best.cost {
                self.best.clone_from(&kept);
            }
            let is_over = context.spent() >= until;
            if context.problem.packed.scenarios() == 1 || is_over || round.is_multiple_of(ROUNDS_PER_PRICE) {
                self.price_best(context).await;
            }
            if is_over {
                break;
            }
        }
    }

    /// Takes a few blocks out, and puts each back into its best slot. Gives the cost.
    async fn rebuild(&mut self, context: &mut SearchContext) -> f32 {
        let (mut blocks, mut cost) = (Vec::new(), f32::INFINITY);
        for _ in 0..context.rng.random_range(TAKEN) {
            if self.order.len() > self.pinned {
                let home = context.rng.random_range(self.pinned..self.order.len());
                let (_, block) = self.lift(context, home);
                blocks.push(block);
            }
        }
        for block in blocks {
            cost = self.insert(context, &block, self.pinned..self.order.len() + 1).await;
        }
        cost
    }

    /// Moves each job in turn to its best slot, until none has gained for a whole turn. Gives the cost.
    async fn descend(&mut self, context: &mut SearchContext, mut cost: f32, until: f64) -> f32 {
        let (mut jobs, mut idle) = (self.order[self.pinned..].to_vec(), 0);
        jobs.shuffle(&mut context.rng);
        for job in jobs.iter().cycle() {
            let end = if cost < self.best.cost { until.min(LAST_CALL) } else { until };
            if idle == jobs.len() || context.spent() >= end {
                break;
            }
            let home = self.order.iter().position(|other| other == job).expect("the order holds every job");
            let (home, block) = self.lift(context, home);
            let all = self.pinned..self.order.len() + 1;
            let is_far = self.scanner.has_tails() || context.rng.random_ratio(1, FAR_EVERY);
            let slots = if is_far { all } else { slots_near(home, all, &mut context.rng) };
            let moved = self.insert(context, &block, slots).await;
            idle = if moved < cost * (1.0 - ROUNDING) { 0 } else { idle + 1 };
            cost = moved;
        }
        cost
    }

    /// Takes the job at `home` out of the order, perhaps with its neighbours. Gives where they began, and them.
    fn lift(&mut self, context: &mut SearchContext, home: usize) -> (usize, Vec<Job>) {
        let block = self.proposals.block(&self.order[self.pinned..], home - self.pinned, &mut context.rng);
        let block = block.start + self.pinned..block.end + self.pinned;
        (block.start, self.order.drain(block).collect())
    }

    /// Puts `block` into the best of `slots`, and among equals into any. Gives the cost.
    async fn insert(&mut self, context: &mut SearchContext, block: &[Job], slots: Range<usize>) -> f32 {
        self.costs.clear();
        self.scanner.scan(&self.order, block, slots.clone(), &mut self.costs);
        context.count_partial(self.costs.len(), self.scanner.take_effort()).await;
        let [least, .., ranked] = lowest::<_, GAP_RANK>(&self.costs, f32::INFINITY);
        if block.len() == 1 && ranked.is_finite() {
            self.gap += GAP_RATE * (ranked - least - self.gap);
        }
        let best = slots.clone().zip(&self.costs).filter(|&(_, &cost)| cost == least).map(|(slot, _)| slot);
        let slot = best.choose(&mut context.rng).unwrap_or(slots.start);
        self.order.splice(slot..slot, block.iter().copied());
        least
    }
}
