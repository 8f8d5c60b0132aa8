//! One annealing step: lift a block, look at its slots ever more closely, and draw one.

use std::ops::Range;

use mombo_kernel::{Change, Horizon, LONGEST_BLOCK, SKIM};
use mombo_model::{Job, Values};
use rand::RngExt;
use rand::seq::SliceRandom;

use super::block_lengths::draw;
use super::flock::WeightedBird;
use super::ingredients::Ingredients;
use crate::context::SearchContext;
use crate::moves::move_block;
use crate::pareto::least;

/// In an order this short the line never forgets, and pricing every slot exactly costs next to nothing.
const FEW_JOBS: usize = 12;
/// A choice that costs more than so many temperatures is never drawn.
const HOPELESS: f64 = 14.0;

/// Holds the buffers, so that a step allocates nothing.
pub(super) struct Stepper {
    with: Ingredients,
    horizon: Option<Horizon>,
    /// The jobs that have not yet had their step in this round.
    waiting: Vec<Job>,
    slots: Vec<usize>,
    delays: Vec<f64>,
    ranked: Vec<u64>,
    changes: Vec<Change>,
    prices: Vec<Values>,
    /// What each slot adds to the bird's cost, and last a 0 for staying.
    costs: Vec<f64>,
    weights: Vec<f64>,
    trial: Vec<Job>,
}

impl Stepper {
    pub(super) fn new(context: &SearchContext, with: Ingredients) -> Self {
        let machines = context.problem.shop().machines();
        let horizon = Horizon { before: 1 + machines / 4, behind: 2 + machines / 2 };
        Self {
            with: Ingredients { guessing: with.guessing && context.jobs() > FEW_JOBS, ..with },
            horizon: (with.horizon && context.problem.has_horizon).then_some(horizon),
            waiting: Vec::new(),
            slots: Vec::new(),
            delays: Vec::new(),
            ranked: Vec::new(),
            changes: Vec::new(),
            prices: Vec::new(),
            costs: Vec::new(),
            weights: Vec::new(),
            trial: Vec::new(),
        }
    }

    /// `heat` is the temperature as a share of the bird's gap.
    pub(super) async fn step(&mut self, context: &mut SearchContext, weighted: &mut WeightedBird, heat: f64) {
        if self.waiting.is_empty() {
            self.waiting.extend(0..context.jobs() as Job);
            self.waiting.shuffle(&mut context.rng);
        }
        let job = self.waiting.pop();
        let home = weighted.bird.order.iter().position(|&other| Some(other) == job).expect("the order holds every job");
        if !self.with.guessing {
            return self.step_exactly(context, weighted, home, heat).await;
        }
        let block = self.block(context, weighted, home);
        self.slots.clear();
        self.slots.extend((0..block.start).chain(block.end + 1..=context.jobs()));
        let skimmed = self.shortlist(context, weighted, block.clone()).await;

        let now = weighted.bird.values;
        context.guess(&weighted.bird.order, block.clone(), &self.slots, self.horizon, &mut self.changes).await;
        self.prices.clear();
        self.prices.extend(self.changes.iter().map(|change| Values {
            first: now.first + change.mean,
            second: (now.second * now.second + change.variance).max(0.0).sqrt(),
        }));
        let (choice, temperature) = self.choose(context, weighted, heat, block.len() == 1);
        if skimmed && self.with.adapting {
            self.resize_shortlist(weighted, context.jobs());
        }
        let gain = match choice {
            Some(choice) => self.try_move(context, weighted, block.clone(), choice, temperature).await,
            None => 0.0,
        };
        weighted.block_lengths.record(block.len(), gain);
    }

    /// The block that begins at `home`.
    fn block(&self, context: &mut SearchContext, weighted: &WeightedBird, home: usize) -> Range<usize> {
        let length = match (self.with.blocks, self.with.adapting) {
            (false, _) => 1,
            (true, false) => context.rng.random_range(1..=LONGEST_BLOCK),
            (true, true) => weighted.block_lengths.draw(&mut context.rng),
        };
        let mut ends = (home + 2..=(home + length).min(context.jobs())).rev();
        home..ends.find(|&end| context.problem.packed.fits(&weighted.bird.order[home..end])).unwrap_or(home + 1)
    }

    /// Keeps the slots that delay a few scenarios least, best first, and tells whether it did.
    async fn shortlist(&mut self, context: &mut SearchContext, weighted: &WeightedBird, block: Range<usize>) -> bool {
        let keep = weighted.shortlist as usize;
        // A long shortlist saves less than skimming costs. It is still tried now and then, so that it can shrink.
        let pays = 2 * self.slots.len() > 3 * keep || context.rng.random_ratio(1, 10);
        if !(self.with.skimming && pays && self.slots.len() > keep && context.problem.packed.scenarios() > SKIM) {
            return false;
        }
        context.skim(&weighted.bird.order, block, &self.slots, &mut self.delays).await;
        // Delays are not negative, so their bits sort as they do. The slot takes the place of the last 16.
        self.ranked.clear();
        self.ranked.extend(
            self.delays.iter().zip(&self.slots).map(|(delay, &slot)| delay.to_bits() >> 16 << 16 | slot as u64),
        );
        self.ranked.select_nth_unstable(keep).0.sort_unstable();
        self.slots.clear();
        self.slots.extend(self.ranked[..keep].iter().map(|&key| usize::from(key as u16)));
        true
    }

    /// Aims for the best slot to be in the shortlist's second half one time in four.
    fn resize_shortlist(&self, weighted: &mut WeightedBird, jobs: usize) {
        let best = least(0..self.slots.len(), |&rank| self.costs[rank]).unwrap_or(0);
        let factor = if 2 * best >= self.slots.len() { 1.15 } else { 0.95 };
        weighted.shortlist = (weighted.shortlist * factor).clamp(4.0, (jobs - 2) as f64);
    }

    /// Draws one of the prices, or staying, with Boltzmann weights. Also gives the temperature.
    fn choose(
        &mut self,
        context: &mut SearchContext,
        weighted: &mut WeightedBird,
        heat: f64,
        sets_gap: bool,
    ) -> (Option<usize>, f64) {
        let now = weighted.cost(weighted.bird.values);
        self.costs.clear();
        self.costs.extend(self.prices.iter().map(|&price| weighted.cost(price) - now).chain([0.0]));
        let mut lowest = [f64::INFINITY; 5];
        for mut cost in self.costs.iter().copied() {
            for low in &mut lowest {
                (*low, cost) = if cost < *low { (cost, *low) } else { (*low, cost) };
            }
        }
        let gap = lowest[self.costs.len().min(5) - 1] - lowest[0];
        if weighted.gap == 0.0 {
            weighted.gap = gap;
        } else if sets_gap {
            weighted.gap += 0.02 * (gap - weighted.gap);
        }
        let temperature = (heat * weighted.gap).max(1e-9);
        let weight = |excess: f64| if excess < HOPELESS * temperature { libm::exp(-excess / temperature) } else { 0.0 };
        self.weights.clear();
        self.weights.extend(self.costs.iter().map(|cost| weight(cost - lowest[0])));
        (Some(draw(&self.weights, &mut context.rng)).filter(|&choice| choice < self.prices.len()), temperature)
    }

    /// Prices the chosen move, and makes it unless the guess was too kind. Gives what it gained.
    async fn try_move(
        &mut self,
        context: &mut SearchContext,
        weighted: &mut WeightedBird,
        block: Range<usize>,
        choice: usize,
        temperature: f64,
    ) -> f64 {
        let (slot, guessed) = (self.slots[choice], self.prices[choice]);
        self.trial.clone_from(&weighted.bird.order);
        move_block(&mut self.trial, block.clone(), slot);
        // A far move was guessed well and will be made, so its heads and tails are needed anyway.
        if slot.abs_diff(block.start) >= context.problem.shop().machines() {
            context.settle(&self.trial).await;
        }
        let real = context.price_in_place(&self.trial).await;
        let surprise = if self.horizon.is_some() {
            real.first - guessed.first
        } else {
            weighted.cost(real) - weighted.cost(guessed)
        };
        let change = self.costs[choice] + surprise;
        let risk = surprise.min(change);
        if risk > 0.0 && context.rng.random::<f64>() >= libm::exp(-risk / temperature) {
            return 0.0;
        }
        std::mem::swap(&mut weighted.bird.order, &mut self.trial);
        weighted.bird.values = real;
        (-change).max(0.0)
    }

    /// The step without guessing: every slot of one job is priced, and offered to the archive.
    async fn step_exactly(&mut self, context: &mut SearchContext, weighted: &mut WeightedBird, home: usize, heat: f64) {
        let job = weighted.bird.order.remove(home);
        self.slots.clear();
        self.slots.extend((0..context.jobs()).filter(|&slot| slot != home));
        context.slots(&weighted.bird.order, job, &self.slots, &mut self.prices).await;
        let (choice, _) = self.choose(context, weighted, heat, true);
        weighted.bird.order.insert(choice.map_or(home, |choice| self.slots[choice]), job);
        weighted.bird.values = choice.map_or(weighted.bird.values, |choice| self.prices[choice]);
    }
}
