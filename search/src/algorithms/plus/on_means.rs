//! Iterated greedy (Ruiz and Stützle 2007) on the outline of a general line, where many slots are looked at at once.
//!
//! It minimises the first criterion's measure on mean times. That is the whole search if the times are fixed and there
//! is one criterion, and otherwise a start that costs a small part of a search on the scenarios.

use std::ops::{Range, RangeInclusive};

use mombo_kernel::{LONGEST_BLOCK, SCAN, Scanner};
use mombo_model::{Job, Measure, Statistic};
use rand::RngExt;
use rand::seq::{IteratorRandom, SliceRandom};

use super::ingredients::Ingredients;
use crate::algorithms::starts::by_falling_work;
use crate::dispatch_rule::DispatchRule;
use crate::evaluator::Evaluator;
use crate::proposals::Proposals;

/// The part of the budget for the start of a front on many scenarios, and for any other start.
const SHARES: (f64, f64) = (0.25, 0.5);
/// How many blocks a round takes out.
const TAKEN: RangeInclusive<usize> = 2..=8;
/// The temperature, as a share of the usual gap between a job's best slots.
const HEAT: f32 = 0.2;
/// The chance that more than one job is lifted: where families matter, and elsewhere.
const BLOCKS: (f64, f64) = (0.6, 0.1);
/// With no tails, all slots are scanned one time in so many, and otherwise only those near the block.
const FAR_EVERY: u32 = 3;
/// From this share of the budget on, a descent stops at once if it has a best order, so that there is time to price it.
const LAST_CALL: f64 = 0.95;
/// A smaller share of a cost is the rounding of its sum.
const ROUNDING: f32 = 1e-6;

/// Tells whether it did anything: mean times say nothing about a deviation, and a huge line has no outline.
pub(super) async fn iterate(evaluator: &mut Evaluator, with: Ingredients) -> bool {
    let (goal, is_single) = (evaluator.problem.packed.goal(), evaluator.problem.packed.scenarios() == 1);
    if goal.first().statistic == Statistic::Std || !Scanner::suits(evaluator.problem.shop()) {
        return false;
    }
    let mut search = Greedy::new(evaluator, with);
    search.share = match goal.second().filter(|second| second.statistic != Statistic::Std) {
        None if is_single && search.scanner.is_exact() => f64::INFINITY,
        _ if is_single || goal.second().is_none() => SHARES.1,
        _ => SHARES.0,
    };
    search.build(evaluator).await;
    let (mut kept, mut published) = (search.best.clone(), f32::INFINITY);
    for round in 0u64.. {
        search.order.clone_from(&kept.1);
        let cost = if round == 0 { kept.0 } else { search.rebuild(evaluator).await };
        let cost = search.descend(evaluator, cost).await;
        if cost <= kept.0 || evaluator.rng.random::<f32>() < libm::expf((kept.0 - cost) / (HEAT * search.gap)) {
            kept = (cost, search.order.clone());
        }
        if cost < search.best.0 {
            search.best.clone_from(&kept);
        }
        // A price on all scenarios can cost as much as several rounds.
        let is_over = evaluator.spent() >= search.share;
        if search.best.0 < published && (is_single || is_over || round.is_multiple_of(8)) {
            published = search.best.0;
            evaluator.price(free_jobs(evaluator, &search.best.1)).await;
        }
        if is_over {
            break;
        }
    }
    true
}

fn free_jobs(evaluator: &Evaluator, rows: &[Job]) -> Vec<Job> {
    let free = evaluator.problem.packed.pinned().free();
    rows.iter().filter_map(|row| free.binary_search(row).ok()).map(|job| job as Job).collect()
}

/// Orders here are of the shop's rows, and begin with the pinned jobs.
struct Greedy {
    scanner: Scanner,
    proposals: Proposals,
    block_chance: f64,
    pinned: usize,
    /// It ends when this share of the budget is spent.
    share: f64,
    order: Vec<Job>,
    /// The least cost so far, and its order.
    best: (f32, Vec<Job>),
    /// The running mean of the gap between a job's best and its fourth-best slot: the unit of the temperature.
    gap: f32,
    costs: Vec<f32>,
}

impl Greedy {
    fn new(evaluator: &Evaluator, with: Ingredients) -> Self {
        let problem = &evaluator.problem;
        let (goal, pinned) = (problem.packed.goal(), problem.packed.pinned());
        // The second criterion only breaks ties, such as between all the orders that are never late.
        let slight = |measure: Measure| if measure.is_time() && !goal.first().measure.is_time() { 1e-6 } else { 0.05 };
        let second = goal.second().filter(|second| second.statistic != Statistic::Std);
        let second = second.map(|second| (second.measure, slight(second.measure)));
        let weights: Vec<_> = [(goal.first().measure, 1.0)].into_iter().chain(second).collect();
        let start: Vec<Job> = pinned.rows(&evaluator.archive().members()[0].order).collect();
        let proposals = Proposals::of_rows(problem, with.blocks);
        Self {
            scanner: problem.scanner(&start, &weights),
            block_chance: if !with.blocks {
                0.0
            } else if proposals.knows_families() {
                BLOCKS.0
            } else {
                BLOCKS.1
            },
            proposals,
            pinned: pinned.first().len(),
            share: 0.0,
            order: start.clone(),
            best: (f32::INFINITY, start),
            gap: 0.0,
            costs: Vec::new(),
        }
    }

    /// Puts each job in turn into its best slot (Nawaz, Enscore and Ham 1983), and keeps that order if it is better.
    async fn build(&mut self, evaluator: &mut Evaluator) {
        let last = self.order.split_off(self.order.len() - 1);
        self.best.0 = self.insert(evaluator, &last, self.order.len()..self.order.len() + 1).await;

        let (rules, pinned) = (evaluator.problem.shop().rules(), evaluator.problem.packed.pinned());
        let is_dated = evaluator.problem.packed.goal().first().measure.needs_due_dates();
        let jobs = if is_dated { DispatchRule::ByDueDate.sort(rules, pinned) } else { by_falling_work(evaluator) };
        let (rows, mut cost): (Vec<Job>, _) = (pinned.rows(&jobs).skip(self.pinned).collect(), f32::INFINITY);
        self.order.truncate(self.pinned);
        for job in rows {
            if evaluator.spent() >= self.share {
                return;
            }
            let end = self.order.len() + 1;
            let first = if is_dated { end.saturating_sub(2 * SCAN).max(self.pinned) } else { self.pinned };
            cost = self.insert(evaluator, &[job], first..end).await;
        }
        if cost < self.best.0 {
            self.best = (cost, self.order.clone());
        }
    }

    /// Takes a few blocks out, and puts each back into its best slot. Gives the cost.
    async fn rebuild(&mut self, evaluator: &mut Evaluator) -> f32 {
        let (mut blocks, mut cost) = (Vec::new(), f32::INFINITY);
        for _ in 0..evaluator.rng.random_range(TAKEN) {
            if self.order.len() > self.pinned {
                let home = evaluator.rng.random_range(self.pinned..self.order.len());
                blocks.push(self.lift(evaluator, home).1);
            }
        }
        for block in blocks {
            cost = self.insert(evaluator, &block, self.pinned..self.order.len() + 1).await;
        }
        cost
    }

    /// Moves each job in turn to its best slot, until none has gained for a whole turn. Gives the cost.
    async fn descend(&mut self, evaluator: &mut Evaluator, mut cost: f32) -> f32 {
        let (mut jobs, mut idle) = (self.order[self.pinned..].to_vec(), 0);
        jobs.shuffle(&mut evaluator.rng);
        for job in jobs.iter().cycle() {
            let end = if cost < self.best.0 { self.share.min(LAST_CALL) } else { self.share };
            if idle == jobs.len() || evaluator.spent() >= end {
                break;
            }
            let home = self.order.iter().position(|other| other == job).expect("the order holds every job");
            let (home, block) = self.lift(evaluator, home);
            let (end, is_far) =
                (self.order.len() + 1, self.scanner.has_tails() || evaluator.rng.random_ratio(1, FAR_EVERY));
            let near = home.saturating_sub(evaluator.rng.random_range(SCAN / 4..3 * SCAN / 4));
            let near = near.min(end.saturating_sub(SCAN)).max(self.pinned);
            let moved = self
                .insert(evaluator, &block, if is_far { self.pinned..end } else { near..end.min(near + SCAN) })
                .await;
            idle = if moved < cost * (1.0 - ROUNDING) { 0 } else { idle + 1 };
            cost = moved;
        }
        cost
    }

    /// Takes the job at `home` out of the order, perhaps with its neighbours. Gives where they began, and them.
    fn lift(&mut self, evaluator: &mut Evaluator, home: usize) -> (usize, Vec<Job>) {
        let (rng, free, home) = (&mut evaluator.rng, &self.order[self.pinned..], home - self.pinned);
        let block = match rng.random_bool(self.block_chance) {
            false => home..home + 1,
            true => (self.proposals.family_block(free, home, rng))
                .unwrap_or_else(|| home..free.len().min(home + rng.random_range(2..=LONGEST_BLOCK))),
        };
        let block = block.start + self.pinned..block.end + self.pinned;
        (block.start, self.order.drain(block).collect())
    }

    /// Puts `block` into the best of `slots`, and among equals into any. Gives the cost.
    async fn insert(&mut self, evaluator: &mut Evaluator, block: &[Job], slots: Range<usize>) -> f32 {
        self.costs.clear();
        self.scanner.scan(&self.order, block, slots.clone(), &mut self.costs);
        evaluator.count_partial(self.costs.len(), self.scanner.take_effort()).await;
        let mut lowest = [f32::INFINITY; 4];
        for mut cost in self.costs.iter().copied() {
            if cost < lowest[3] {
                lowest.iter_mut().for_each(|low| (*low, cost) = (cost.min(*low), cost.max(*low)));
            }
        }
        if block.len() == 1 && lowest[3].is_finite() {
            self.gap += 0.005 * (lowest[3] - lowest[0] - self.gap);
        }
        let best = slots.clone().zip(&self.costs).filter(|&(_, &cost)| cost == lowest[0]).map(|(slot, _)| slot);
        let slot = best.choose(&mut evaluator.rng).unwrap_or(slots.start);
        self.order.splice(slot..slot, block.iter().copied());
        lowest[0]
    }
}
