//! The step on the scenarios of the paper's shop: lift a block, look at its slots ever more closely, and draw one.

use std::ops::Range;

use mombo_kernel::{Change, Horizon, LONGEST_BLOCK, SKIM};
use mombo_model::{Job, Values};
use rand::RngExt;
use rand::seq::SliceRandom;

use super::block_lengths::BlockLengths;
use super::order_edit::{edited, spell};
use crate::algorithms::plus::cooling::Schedule;
use crate::algorithms::plus::flock::{Annealer, Stepper};
use crate::algorithms::plus::ingredients::Ingredients;
use crate::annealing::{Heat, accepts, boltzmann_weight, draw_index, lowest, update_mean};
use crate::context::SearchContext;
use crate::moves::move_block;
use crate::pareto::least;

/// A bird minimises mean + weight × deviation. The first has a weight of 0, and the others rise geometrically.
const BIRDS: usize = 11;
const LEAST_WEIGHT: f64 = 0.4;
const GREATEST_WEIGHT: f64 = 60.0;

/// As shares of a bird's usual gap in cost between its best choice and the one of rank [`GAP_RANK`].
const HEAT: Heat = Heat { hot: 0.16, cold: 0.04 };
const GAP_RANK: usize = 5;
/// What one step counts for in that gap.
const GAP_RATE: f64 = 0.02;

/// Turns grow by so many steps a tour, so that on a long order even a short budget reaches every bird.
const TURN_GROWTH: usize = 50;
/// A bird that keeps taking over its neighbours' orders has little of its own to add, and gets this part of a turn.
const LEAST_TURN: f64 = 0.4;

const FIRST_SHORTLIST: f64 = 8.0;
const LEAST_SHORTLIST: f64 = 4.0;
/// A shortlist grows when the best slot is in its second half, and otherwise shrinks. Since 1.15 × 0.95³ is about 1, it
/// settles where that happens one time in four.
const SHORTLIST_GROWTH: f64 = 1.15;
const SHORTLIST_DECAY: f64 = 0.95;

/// In an order this short the two places of a move always affect each other, so a guess is poor. Pricing every slot
/// exactly costs next to nothing there.
const SHORT: usize = 12;

/// What a bird has learnt about its moves.
pub(crate) struct Memory {
    /// The unit of its temperature.
    gap: f64,
    /// How many of the skimmed slots it looks at closely.
    shortlist: f64,
    block_lengths: BlockLengths,
}

/// It holds the buffers, so that a step allocates nothing.
pub(crate) struct Guessing {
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
    rises: Vec<f64>,
    chances: Vec<f64>,
    trial: Vec<Job>,
}

impl Stepper for Guessing {
    type Memory = Memory;
    /// Islands that adopted sooner would all end in one valley.
    const ADOPT_FROM: f64 = 0.6;

    fn annealers(&self, context: &SearchContext) -> Vec<Annealer<Memory>> {
        let ratio = GREATEST_WEIGHT / LEAST_WEIGHT;
        let weights = (0..BIRDS - 1).map(|rank| LEAST_WEIGHT * libm::pow(ratio, rank as f64 / (BIRDS - 2) as f64));
        let annealer = |weight| {
            let memory = Memory { gap: 0.0, shortlist: FIRST_SHORTLIST, block_lengths: BlockLengths::default() };
            Annealer::new(context, Values { first: 1.0, second: weight }, 1.0 / BIRDS as f64, memory)
        };
        std::iter::once(0.0).chain(weights).map(annealer).collect()
    }

    /// Only a long budget has several coolings. They take turns to work on the front and to start afresh.
    fn schedule(&mut self, context: &mut SearchContext, number: usize) -> Schedule {
        let most_tours = (context.jobs() as u64).pow(2);
        Schedule { starts_at_random: number % 2 == 1, heat: HEAT, part: 1.0, most_tours }
    }

    fn begin_turn(&mut self, context: &SearchContext, annealer: &Annealer<Memory>, tour: u64) -> usize {
        let whole_turn = context.jobs().min(TURN_GROWTH * tour as usize);
        let part = if self.with.adapting { LEAST_TURN + (1.0 - LEAST_TURN) * annealer.independence } else { 1.0 };
        (part * whole_turn as f64).ceil() as usize
    }

    async fn step(&mut self, context: &mut SearchContext, annealer: &mut Annealer<Memory>, heat: f64) {
        replay(context, annealer).await;
        let home = self.next_position(context, &annealer.bird.order);
        if !self.with.guessing {
            return self.step_exactly(context, annealer, home, heat).await;
        }
        let block = self.block(context, annealer, home);
        let has_skimmed = self.shortlist(context, annealer, block.clone()).await;
        self.guess(context, annealer, block.clone()).await;
        let temperature = self.weigh_choices(annealer, heat, block.len() == 1);
        if has_skimmed && self.with.adapting {
            self.resize_shortlist(&mut annealer.memory, context.jobs());
        }
        let gain = match self.draw_choice(context) {
            Some(choice) => self.try_move(context, annealer, block.clone(), choice, temperature).await,
            None => 0.0,
        };
        annealer.memory.block_lengths.record(block.len(), gain);
    }
}

/// Makes those moves of other islands that gain here too.
async fn replay(context: &mut SearchContext, annealer: &mut Annealer<Memory>) {
    while let Some(spelling) = annealer.replay.next(context) {
        let Some(mut trial) = edited(&annealer.bird.order, &spelling) else { continue };
        let values = context.price_in_place(&trial).await;
        if annealer.rise_to(values) < 0.0 {
            annealer.move_to(&mut trial, values);
        }
    }
}

impl Guessing {
    pub(crate) fn new(context: &SearchContext, with: Ingredients) -> Self {
        let machines = context.problem.shop().machines();
        let horizon = Horizon { before: 1 + machines / 4, behind: 2 + machines / 2 };
        Self {
            with: Ingredients { guessing: with.guessing && context.jobs() > SHORT, ..with },
            horizon: (with.horizon && context.problem.has_horizon).then_some(horizon),
            waiting: Vec::new(),
            slots: Vec::new(),
            delays: Vec::new(),
            ranked: Vec::new(),
            changes: Vec::new(),
            prices: Vec::new(),
            rises: Vec::new(),
            chances: Vec::new(),
            trial: Vec::new(),
        }
    }

    /// Where the next job stands. Each job has one step, in random order, before any has another.
    fn next_position(&mut self, context: &mut SearchContext, order: &[Job]) -> usize {
        if self.waiting.is_empty() {
            self.waiting.extend(0..context.jobs() as Job);
            self.waiting.shuffle(&mut context.rng);
        }
        let job = self.waiting.pop();
        order.iter().position(|&other| Some(other) == job).expect("the order holds every job")
    }

    /// The block that begins at `home`, cut to what the engine can guess.
    fn block(&self, context: &mut SearchContext, annealer: &Annealer<Memory>, home: usize) -> Range<usize> {
        let length = match (self.with.blocks, self.with.adapting) {
            (false, _) => 1,
            (true, false) => context.rng.random_range(1..=LONGEST_BLOCK),
            (true, true) => annealer.memory.block_lengths.draw(&mut context.rng),
        };
        let mut end = (home + length).min(context.jobs());
        while end > home + 1 && !context.problem.packed.fits(&annealer.bird.order[home..end]) {
            end -= 1;
        }
        home..end
    }

    /// Lists the block's other slots. If a skim pays, it keeps those that delay a few scenarios least, best first, and
    /// tells that it did.
    async fn shortlist(
        &mut self,
        context: &mut SearchContext,
        annealer: &Annealer<Memory>,
        block: Range<usize>,
    ) -> bool {
        self.slots.clear();
        self.slots.extend((0..block.start).chain(block.end + 1..=context.jobs()));
        let keep = annealer.memory.shortlist as usize;
        // A shortlist of two thirds saves less than skimming costs. It is still tried now and then, so that it can shrink.
        let pays = 2 * self.slots.len() > 3 * keep || context.rng.random_ratio(1, 10);
        if !(self.with.skimming && pays && self.slots.len() > keep && context.problem.packed.scenarios() > SKIM) {
            return false;
        }
        context.skim(&annealer.bird.order, block, &self.slots, &mut self.delays).await;
        // Whole numbers sort faster than pairs. A float that is not negative sorts as its bits do, and the last 16 of
        // those hardly matter, so they carry the slot.
        let keys = self.delays.iter().zip(&self.slots).map(|(delay, &slot)| delay.to_bits() >> 16 << 16 | slot as u64);
        self.ranked.clear();
        self.ranked.extend(keys);
        self.ranked.select_nth_unstable(keep);
        self.ranked[..keep].sort_unstable();
        self.slots.clear();
        self.slots.extend(self.ranked[..keep].iter().map(|&key| usize::from(key as u16)));
        true
    }

    fn resize_shortlist(&self, memory: &mut Memory, jobs: usize) {
        let best = least(0..self.slots.len(), |&rank| self.rises[rank]).unwrap_or(0);
        let factor = if 2 * best >= self.slots.len() { SHORTLIST_GROWTH } else { SHORTLIST_DECAY };
        memory.shortlist = (memory.shortlist * factor).clamp(LEAST_SHORTLIST, (jobs - 2) as f64);
    }

    /// Estimates the price of the order with the block in each listed slot.
    async fn guess(&mut self, context: &mut SearchContext, annealer: &Annealer<Memory>, block: Range<usize>) {
        context.guess(&annealer.bird.order, block, &self.slots, self.horizon, &mut self.changes).await;
        let Values { first: mean, second: deviation } = annealer.bird.values;
        self.prices.clear();
        self.prices.extend(self.changes.iter().map(|change| Values {
            first: mean + change.mean,
            second: (deviation * deviation + change.variance).max(0.0).sqrt(),
        }));
    }

    /// Gives each price, and staying, its Boltzmann weight. Returns the temperature.
    ///
    /// Only single jobs set the gap, so that the temperature does not depend on how often blocks are drawn.
    fn weigh_choices(&mut self, annealer: &mut Annealer<Memory>, heat: f64, sets_gap: bool) -> f64 {
        self.rises.clear();
        self.rises.extend(self.prices.iter().map(|&price| annealer.rise_to(price)).chain([0.0]));
        let lowest: [f64; GAP_RANK] = lowest(&self.rises, f64::INFINITY);
        let (gap, usual_gap) = (lowest[self.rises.len().min(GAP_RANK) - 1] - lowest[0], &mut annealer.memory.gap);
        if *usual_gap == 0.0 {
            *usual_gap = gap;
        } else if sets_gap {
            update_mean(usual_gap, gap, GAP_RATE);
        }
        // Where all choices tie, the gap is 0, and they must still have a weight.
        let temperature = (heat * *usual_gap).max(1e-9);
        self.chances.clear();
        self.chances.extend(self.rises.iter().map(|rise| boltzmann_weight(rise - lowest[0], temperature)));
        temperature
    }

    /// The index of a slot, or nothing for staying.
    fn draw_choice(&self, context: &mut SearchContext) -> Option<usize> {
        Some(draw_index(&self.chances, &mut context.rng)).filter(|&choice| choice < self.slots.len())
    }

    /// Prices the chosen move, and makes it unless the guess was too kind. Gives what it gained.
    async fn try_move(
        &mut self,
        context: &mut SearchContext,
        annealer: &mut Annealer<Memory>,
        block: Range<usize>,
        choice: usize,
        temperature: f64,
    ) -> f64 {
        let (slot, guessed) = (self.slots[choice], self.prices[choice]);
        self.trial.clone_from(&annealer.bird.order);
        move_block(&mut self.trial, block.clone(), slot);
        // A far move was guessed well and will be made, so its heads and tails are needed anyway.
        if slot.abs_diff(block.start) >= context.problem.shop().machines() {
            context.settle(&self.trial).await;
        }
        let real = context.price_in_place(&self.trial).await;
        // With a horizon the guessed deviation is meant to differ from the real one, so only the mean can be in error.
        let error = if self.horizon.is_some() {
            real.first - guessed.first
        } else {
            annealer.cost(real) - annealer.cost(guessed)
        };
        // The draw gave this move a weight of exp(-guessed rise/T), where it deserved exp(-rise/T). Metropolis's test on
        // the error supplies the factor between the two. A move is never refused more often than its own rise warrants.
        let rise = self.rises[choice] + error;
        if !accepts(error.min(rise), temperature, &mut context.rng) {
            return 0.0;
        }
        annealer.replay.tell(context, rise / annealer.memory.gap, || spell(&annealer.bird.order, &self.trial));
        annealer.move_to(&mut self.trial, real);
        (-rise).max(0.0)
    }

    /// The step without guessing: every other slot of one job is priced, and offered to the archive.
    async fn step_exactly(
        &mut self,
        context: &mut SearchContext,
        annealer: &mut Annealer<Memory>,
        home: usize,
        heat: f64,
    ) {
        self.trial.clone_from(&annealer.bird.order);
        let job = self.trial.remove(home);
        self.slots.clear();
        self.slots.extend((0..context.jobs()).filter(|&slot| slot != home));
        context.slots(&self.trial, job, &self.slots, &mut self.prices).await;
        self.weigh_choices(annealer, heat, true);
        if let Some(choice) = self.draw_choice(context) {
            self.trial.insert(self.slots[choice], job);
            annealer.move_to(&mut self.trial, self.prices[choice]);
        }
    }
}
