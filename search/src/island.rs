//! One search that can be stepped, stopped and resumed.

use std::task::{Context, Waker};

use mombo_model::{Sequencing, Values, stream};

use crate::algorithm::Algorithm;
use crate::algorithms::Running;
use crate::archive::{Archive, Bird};
use crate::arrangement::Arrangement;
use crate::budget::Budget;
use crate::context::{SearchContext, SharedState};
use crate::gain::Gain;
use crate::problem::{Problem, Repricer};
use crate::shard::Shard;

/// Where an island stands after a step.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum StepStatus {
    /// There is budget left.
    Running,
    /// The budget is spent. A larger one lets it go on.
    Spent,
    /// The algorithm has nothing more to do, whatever the budget.
    Finished,
}

/// One algorithm with its own archive and random stream.
pub struct Island {
    problem: Problem,
    run: Option<Running<'static>>,
    shared: SharedState,
    repricer: Option<Repricer>,
}

impl Island {
    /// An island that has done nothing yet. Islands with different `id`s search differently.
    pub fn new(problem: &Problem, algorithm: &Algorithm, seed: u64, id: u64) -> Self {
        let shared = SharedState::default();
        shared.lock().archive = Archive::with_capacity(algorithm.archive_capacity());
        let (mut context, algorithm) =
            (SearchContext::new(problem.clone(), stream(&[seed, id]), shared.clone()), algorithm.clone());
        let run = Box::pin(async move {
            context.swap_state();
            algorithm.run(&mut context).await;
            context.swap_state();
        });
        Self { problem: problem.clone(), run: Some(run), shared, repricer: None }
    }

    /// Tells it its place among the islands that search side by side, at any time. Until then it does all the work.
    pub fn set_shard(&mut self, shard: Shard) {
        self.shared.lock().shard = shard;
    }

    /// Searches for about a tenth of a millisecond, or for one order if that takes longer.
    ///
    /// `seconds` is the time spent so far, on the caller's clock. The budget may change from step to step.
    pub fn step(&mut self, budget: Budget, seconds: f64) -> StepStatus {
        self.step_until(budget, seconds, u64::MAX)
    }

    /// Like [`step`](Self::step), but counts the budget as spent at `evaluations` in all.
    pub(crate) fn step_until(&mut self, budget: Budget, seconds: f64, evaluations: u64) -> StepStatus {
        let Some(run) = &mut self.run else { return StepStatus::Finished };
        let scenarios = self.problem.packed.scenarios() as u64;
        {
            let mut state = self.shared.lock();
            (state.time_spent, state.end) = match budget {
                Budget::Seconds(limit) if seconds >= limit => return StepStatus::Spent,
                Budget::Seconds(limit) => (seconds / limit, None),
                Budget::Evaluations(limit) => (0.0, Some(limit.saturating_mul(scenarios))),
            };
            state.pause_at = evaluations.saturating_mul(scenarios).min(state.end.unwrap_or(u64::MAX));
            if state.priced >= state.pause_at {
                return StepStatus::Spent;
            }
        }
        if run.as_mut().poll(&mut Context::from_waker(Waker::noop())).is_pending() {
            return StepStatus::Running;
        }
        self.run = None;
        StepStatus::Finished
    }

    /// The orders priced on all scenarios so far. One that was priced on fewer counts for its share.
    pub fn evaluations(&self) -> u64 {
        self.shared.lock().priced / self.problem.packed.scenarios() as u64
    }

    /// The non-dominated orders so far, in the instance's unit. It is empty until a first order has been priced.
    pub fn archive(&self) -> Archive {
        self.published(&self.shared.lock().archive)
    }

    /// Birds of its problem, as the outside sees them.
    pub(crate) fn published(&self, birds: &Archive<Arrangement>) -> Archive {
        let mut archive = Archive::with_capacity(birds.members().len().max(Archive::<Sequencing>::CAPACITY));
        archive.extend(birds.members().iter().map(|bird| self.problem.publish(bird)));
        archive
    }

    /// The archive's figures, without the cost of copying its orders.
    pub fn points(&self) -> Vec<Values> {
        self.shared.lock().archive.points().map(|point| point.scaled(self.problem.packed.unit())).collect()
    }

    /// Whether it has priced every order, so that no other front is better on the searched scenarios.
    pub fn is_proved(&self) -> bool {
        self.shared.lock().is_proved
    }

    /// Takes in migrants, also before the first step, and tells how many entered the archive.
    ///
    /// They may come from anywhere, so each is priced here, at no cost to the budget. A plan with lists is kept
    /// whole. One that the shop cannot run, or that breaks a pin, is ignored.
    pub fn receive<'a>(&mut self, migrants: impl IntoIterator<Item = &'a Sequencing>) -> usize {
        let repricer = self.repricer.get_or_insert_with(|| self.problem.repricer());
        let birds: Vec<Bird> = migrants.into_iter().filter_map(|order| repricer.bird(order)).collect();
        self.accept(&birds)
    }

    /// Its largest gains since they were last taken, for the other islands.
    pub fn take_gains(&mut self) -> Vec<Gain> {
        let mut gains = std::mem::take(&mut self.shared.lock().gains);
        Gain::keep_largest(&mut gains);
        gains
    }

    /// Gives it the gains of one exchange to try, in the place of those of the last.
    pub fn hear(&mut self, gains: Vec<Gain>) {
        let state = &mut *self.shared.lock();
        (state.heard, state.exchanges) = (gains, state.exchanges + 1);
    }

    /// Takes in migrants whose prices are known to be right.
    fn accept(&mut self, migrants: &[Bird]) -> usize {
        let state = &mut *self.shared.lock();
        let waiting = state.migrants.len();
        let entered = migrants.iter().filter(|bird| state.archive.offer_with(bird.values, || bird.order.clone()));
        state.migrants.extend(entered.cloned());
        let entered = state.migrants.len() - waiting;
        // An algorithm that reads only the archive never collects them.
        let stale = state.migrants.len().saturating_sub(Archive::<Sequencing>::CAPACITY);
        state.migrants.drain(..stale);
        entered
    }

    /// Offers its members to an archive that it shares with other islands, and takes in theirs.
    pub(crate) fn exchange(&mut self, common: &mut Archive<Arrangement>) {
        self.offer_to(common);
        self.accept(common.members());
    }

    pub(crate) fn offer_to(&self, common: &mut Archive<Arrangement>) {
        for bird in self.shared.lock().archive.members() {
            common.offer_with(bird.values, || bird.order.clone());
        }
    }

    pub(crate) fn is_finished(&self) -> bool {
        self.run.is_none()
    }
}
