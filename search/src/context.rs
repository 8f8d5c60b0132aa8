//! What an algorithm works with: pricing, the archive and a random stream.
//!
//! An algorithm is an `async fn` that loops for ever. There is no runtime and no I/O: `await` only marks the places
//! where its island may pause it, which lets it be written as the straight-line code of its paper.
//!
//! A pause is a future that is pending exactly once. The island polls the algorithm, which runs until enough work is
//! done, and then hands its [`RunState`] over through a mutex and returns. While it runs it owns that state, so pricing
//! an order takes no lock.
//!
//! The pricer remembers one order, its *base*, and prices any other from the part in which the two differ. To *settle*
//! on an order is to make it the base.

use std::ops::Range;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::task::Poll;

use mombo_kernel::{ActivityList, Change, Horizon, Landing, Pricer, SKIM};
use mombo_model::{Job, Stream, Values};

use crate::archive::{Archive, Bird};
use crate::arrangement::{Arrangement, WholePlan};
use crate::gain::Gain;
use crate::problem::Problem;
use crate::shard::Shard;

/// The effort between two pauses: about a tenth of a millisecond.
const PAUSE_EFFORT: u64 = 100_000;

/// The effort between two pauses. Engines count visits, and do not know that one may pass thousands of stops.
fn step_effort(problem: &Problem) -> u64 {
    ((PAUSE_EFFORT as f64 / problem.slowdown) as u64).max(1)
}

/// What passes between an island and its algorithm at a pause.
#[derive(Default)]
pub(crate) struct RunState {
    pub(crate) archive: Archive<Arrangement>,
    /// Migrants that entered the archive since the algorithm last looked.
    pub(crate) migrants: Vec<Bird>,
    /// Its gains since the last exchange, those that it heard of in that, and how many exchanges there have been.
    pub(crate) gains: Vec<Gain>,
    pub(crate) heard: Vec<Gain>,
    pub(crate) exchanges: u64,
    /// Orders priced, times the scenarios that each was priced on.
    pub(crate) priced: u64,
    /// Nothing more is priced once `priced` is here.
    pub(crate) pause_at: u64,
    /// The share of a time budget that is spent.
    pub(crate) time_spent: f64,
    /// Where `priced` ends, under a budget of evaluations.
    pub(crate) end: Option<u64>,
    /// Whether the archive is known to be the front of all orders.
    pub(crate) is_proved: bool,
    pub(crate) shard: Shard,
}

/// Holds the state while the algorithm is paused.
#[derive(Clone, Default)]
pub(crate) struct SharedState(Arc<Mutex<RunState>>);

impl SharedState {
    pub(crate) fn lock(&self) -> MutexGuard<'_, RunState> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

pub(crate) struct SearchContext {
    pub(crate) rng: Stream,
    pub(crate) problem: Problem,
    pricer: Pricer,
    mean_pricer: Pricer,
    state: RunState,
    shared: SharedState,
    every_slot: Vec<usize>,
    /// The jobs in the longest order that the pricer has settled on, and how many more one step may add.
    longest_base: usize,
    base_growth: usize,
    other_effort: u64,
    next_pause: u64,
}

impl SearchContext {
    pub(crate) fn new(problem: Problem, rng: Stream, shared: SharedState) -> Self {
        let pricer = Pricer::new(&problem.packed);
        Self {
            rng,
            longest_base: 0,
            base_growth: ((PAUSE_EFFORT / 8 / pricer.slot_effort()) as usize).max(problem.packed.jobs() / 64).max(2),
            pricer,
            mean_pricer: Pricer::new(&problem.mean_packed),
            state: RunState::default(),
            shared,
            every_slot: (0..problem.packed.jobs()).collect(),
            other_effort: 0,
            next_pause: step_effort(&problem),
            problem,
        }
    }

    /// The number of jobs to order. An algorithm that only permutes is run on two or more.
    pub(crate) fn jobs(&self) -> usize {
        self.problem.packed.jobs()
    }

    /// The archive, which has been offered every complete order that was priced, and every migrant.
    pub(crate) fn archive(&self) -> &Archive<Arrangement> {
        &self.state.archive
    }

    /// The island's place among the others. It may change at any pause, as they come and go.
    pub(crate) fn shard(&self) -> Shard {
        self.state.shard
    }

    /// The migrants that entered the archive since they were last taken.
    pub(crate) fn migrants(&self) -> &[Bird] {
        &self.state.migrants
    }

    pub(crate) fn take_migrants(&mut self) -> Vec<Bird> {
        std::mem::take(&mut self.state.migrants)
    }

    /// Keeps a gain for the next exchange.
    pub(crate) fn tell(&mut self, gain: Gain) {
        if self.state.gains.len() == 2 * Gain::MOST {
            Gain::keep_largest(&mut self.state.gains);
        }
        self.state.gains.push(gain);
    }

    /// The number of the last exchange, and the gains of all islands that it brought.
    pub(crate) fn heard(&self) -> (u64, &[Gain]) {
        (self.state.exchanges, &self.state.heard)
    }

    /// Says that every order has been priced. That proves the front, unless it was too large for the archive.
    pub(crate) fn note_all_priced(&mut self) {
        self.state.is_proved = !self.state.archive.was_thinned();
    }

    /// Prices a complete order.
    pub(crate) async fn price(&mut self, order: Vec<Job>) -> Bird {
        Bird { values: self.price_in_place(&order).await, order: order.into() }
    }

    /// Prices a complete order, and copies it only if the archive wants it.
    pub(crate) async fn price_in_place(&mut self, order: &[Job]) -> Values {
        self.checkpoint().await;
        let values = self.pricer.price(order);
        self.state.priced += self.scenarios();
        self.state.archive.offer_with(values, || order.to_vec().into());
        values
    }

    /// Prices a whole plan of a shop with a choice of machines.
    pub(crate) async fn price_plan(&mut self, list: &ActivityList) -> Bird {
        self.checkpoint().await;
        let (stages, plans) = self.problem.packed.stages().zip(self.pricer.plans()).expect("the shop has lists");
        let jobs = self.problem.free_jobs(list.jobs(stages.operations()));
        let order = Arrangement::with_plan(jobs, WholePlan::Found(Arc::new(list.clone())));
        let bird = Bird { values: plans.outcomes(list).values(), order };
        self.state.priced += self.scenarios();
        self.offer(&bird);
        bird
    }

    /// The price of a complete order on a few scenarios. It counts for their share, and the archive never sees it.
    pub(crate) async fn preview(&mut self, order: &[Job]) -> Values {
        self.checkpoint().await;
        self.state.priced += self.pricer.previewed() as u64;
        self.pricer.preview(order)
    }

    /// Says that many orders near `order` will be priced next, which then cost only the part that differs.
    pub(crate) async fn settle(&mut self, order: &[Job]) {
        // The first heads and tails of a long order touch much fresh memory, which is too slow for one step.
        while self.longest_base + self.base_growth < order.len() {
            self.longest_base += self.base_growth;
            self.pricer.settle(&order[..self.longest_base]);
            self.add_effort(PAUSE_EFFORT as usize).await;
        }
        self.longest_base = self.longest_base.max(order.len());
        self.pricer.settle(order);
    }

    /// Prices `job` in every slot of `rest`, which lacks it.
    pub(crate) async fn all_slots(&mut self, rest: &[Job], job: Job, prices: &mut Vec<Values>) {
        let every_slot = std::mem::take(&mut self.every_slot);
        self.slots(rest, job, &every_slot[..=rest.len()], prices).await;
        self.every_slot = every_slot;
    }

    /// Prices `job` in some slots of `rest`.
    pub(crate) async fn slots(&mut self, rest: &[Job], job: Job, mut slots: &[usize], prices: &mut Vec<Values>) {
        prices.clear();
        while let Some(batch) = self.next_batch(rest, &mut slots, self.scenarios()).await {
            let done = prices.len();
            self.pricer.slots(job, batch, prices);
            if rest.len() + 1 == self.jobs() {
                for (&slot, &price) in batch.iter().zip(&prices[done..]) {
                    self.state.archive.offer_with(price, || crate::moves::inserted(rest, slot, job).into());
                }
            }
        }
    }

    /// How much a copy of `block` in each slot of `order` delays it, on a few scenarios. Each counts for its share.
    ///
    /// Like `guess` and `sweep`, it finds nothing unless the blocking engine prices the problem.
    pub(crate) async fn skim(
        &mut self,
        order: &[Job],
        block: Range<usize>,
        mut slots: &[usize],
        delays: &mut Vec<f64>,
    ) {
        let scenarios = self.scenarios().min(SKIM as u64);
        delays.clear();
        while let Some(batch) = self.next_batch(order, &mut slots, scenarios).await {
            let Some(mut moves) = self.pricer.blocking() else { return };
            moves.skim(block.clone(), batch, delays);
        }
    }

    /// Estimates moving `block` to each slot of `order`: see [`guess`](mombo_kernel::BlockingMoves::guess).
    pub(crate) async fn guess(
        &mut self,
        order: &[Job],
        block: Range<usize>,
        mut slots: &[usize],
        horizon: Option<Horizon>,
        changes: &mut Vec<Change>,
    ) {
        changes.clear();
        while let Some(batch) = self.next_batch(order, &mut slots, self.scenarios()).await {
            let Some(mut moves) = self.pricer.blocking() else { return };
            moves.guess(block.clone(), batch, horizon, changes);
        }
    }

    /// Finds the best other slot for the block of `length` jobs at each of `starts`: see
    /// [`sweep`](mombo_kernel::BlockingMoves::sweep).
    ///
    /// Blocks that would overrun a budget of evaluations are left out. Nothing is offered to the archive.
    pub(crate) async fn sweep(&mut self, order: &[Job], starts: &[usize], length: usize, landings: &mut Vec<Landing>) {
        let each = (order.len() - length) as u64 * self.scenarios();
        landings.clear();
        while landings.len() < starts.len() {
            self.checkpoint().await;
            let RunState { priced, pause_at, end, .. } = self.state;
            let affordable = (pause_at - priced).div_ceil(each).min(end.map_or(u64::MAX, |end| (end - priced) / each));
            let Some(mut moves) = self.pricer.blocking() else { return };
            let batch = (starts.len() - landings.len()).min(moves.sweep_width()).min(affordable as usize);
            if batch == 0 {
                return;
            }
            moves.sweep(order, &starts[landings.len()..][..batch], length, landings);
            self.state.priced += batch as u64 * each;
        }
    }

    /// Counts partial orders that were priced elsewhere on one scenario, at about so many nanoseconds in all.
    pub(crate) async fn count_partial(&mut self, orders: usize, effort: usize) {
        self.state.priced = (self.state.priced + orders as u64).min(self.state.end.unwrap_or(u64::MAX));
        self.add_effort(effort).await;
    }

    /// Offers the archive a bird whose price is known.
    pub(crate) fn offer(&mut self, bird: &Bird) {
        self.state.archive.offer_with(bird.values, || bird.order.clone());
    }

    /// Settles on `base`, and takes off `slots` as many as may be priced before the next pause.
    async fn next_batch<'a>(&mut self, base: &[Job], slots: &mut &'a [usize], scenarios: u64) -> Option<&'a [usize]> {
        if slots.is_empty() {
            return None;
        }
        self.settle(base).await;
        self.checkpoint().await;
        let batch = slots.split_off(..self.affordable(scenarios).min(slots.len()))?;
        self.state.priced += batch.len() as u64 * scenarios;
        Some(batch)
    }

    /// The share of the budget that is spent.
    pub(crate) fn spent(&self) -> f64 {
        self.state.end.map_or(self.state.time_spent, |end| self.state.priced as f64 / end as f64)
    }

    /// The price on mean times of `job` in every slot of `rest`. This counts as no evaluation.
    pub(crate) async fn mean_slots(&mut self, rest: &[Job], job: Job, prices: &mut Vec<Values>) {
        prices.clear();
        self.mean_pricer.settle(rest);
        while prices.len() <= rest.len() {
            self.checkpoint().await;
            let batch = (step_effort(&self.problem) / self.mean_pricer.slot_effort()).max(1) as usize;
            let slots = &self.every_slot[prices.len()..(prices.len() + batch).min(rest.len() + 1)];
            self.mean_pricer.slots(job, slots, prices);
        }
    }

    /// Declares about so many nanoseconds of work other than pricing, so that a pause can come in time.
    pub(crate) async fn add_effort(&mut self, effort: usize) {
        self.other_effort += effort as u64;
        self.checkpoint().await;
    }

    fn scenarios(&self) -> u64 {
        self.problem.packed.scenarios() as u64
    }

    fn effort(&self) -> u64 {
        self.pricer.effort() + self.mean_pricer.effort() + self.other_effort
    }

    /// How many orders may be priced, on so many scenarios each, before a pause is due. A batch may be a few pauses
    /// long, since slots that are priced together share their work.
    fn affordable(&self, scenarios: u64) -> usize {
        let by_budget = (self.state.pause_at - self.state.priced).div_ceil(scenarios);
        by_budget.min((4 * step_effort(&self.problem) / self.pricer.slot_effort()).max(1)) as usize
    }

    /// Pauses if a step's work is done or the evaluations have run out.
    async fn checkpoint(&mut self) {
        while self.state.priced >= self.state.pause_at || self.effort() >= self.next_pause {
            self.swap_state();
            let mut paused = false;
            std::future::poll_fn(
                |_| if std::mem::replace(&mut paused, true) { Poll::Ready(()) } else { Poll::Pending },
            )
            .await;
            self.swap_state();
            self.next_pause = self.effort() + step_effort(&self.problem);
        }
    }

    /// Takes the state from where the island can see it, or puts it back.
    pub(crate) fn swap_state(&mut self) {
        std::mem::swap(&mut self.state, &mut self.shared.lock());
    }
}
