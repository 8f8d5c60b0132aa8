//! A solve on one machine, step by step, on the caller's clock and threads.

use mombo_model::{Error, Sequencing, Values};
use mombo_search::{Aim, Algorithm, Archipelago, Budget, StepStatus};

use crate::growth::{Growth, Spent};
use crate::monitor::Stage;
use crate::prepared::Prepared;
use crate::record::{SearchRecord, Trace};

const MOST_ISLANDS: usize = 1024;
/// A budget of evaluations gets an island for each so many, up to the second number.
const EVALUATION_ISLANDS: (u64, u64) = (100_000, 8);

/// The number of islands for a solve on `threads` threads: those that are `asked` for, or else the usual.
///
/// By default there is one for each thread. Under a budget of evaluations the number depends on that budget alone,
/// so that the front does not depend on the machine. An [`Allocation`](crate::Allocation) says how many of them fit.
pub fn usual_islands(budget: Budget, threads: usize, asked: Option<usize>) -> Result<usize, Error> {
    let usual = match budget {
        Budget::Seconds(f64::MIN_POSITIVE..=f64::MAX) => threads,
        Budget::Evaluations(count @ 1..) => (count / EVALUATION_ISLANDS.0).clamp(1, EVALUATION_ISLANDS.1) as usize,
        _ => return Err(Error::new("the budget is not a finite number above zero", "give the search some time")),
    };
    match asked.unwrap_or(usual.min(MOST_ISLANDS)) {
        islands if (1..=MOST_ISLANDS).contains(&islands) && threads > 0 => Ok(islands),
        islands => Err(Error::new(
            format!("{islands} islands on {threads} threads are outside the limits"),
            format!("use at least 1 thread, and 1 to {MOST_ISLANDS} islands"),
        )),
    }
}

/// Where a search stands.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
#[non_exhaustive]
pub struct Progress {
    /// The wall time spent.
    pub seconds: f64,
    /// The orders priced.
    pub evaluations: u64,
    /// The share of the budget that is spent, from 0 to 1.
    pub share: f64,
    /// The least of each value so far, on the searched scenarios, once an order has been priced.
    pub best_values: Option<Values>,
    /// Whether every order has been tried, so that the front is proved optimal on the searched scenarios.
    pub proved: bool,
    /// What is being done. The other fields are about the search alone.
    pub stage: Stage,
    /// The share of that stage that is done, from 0 to 1.
    pub stage_share: f64,
}

impl Progress {
    /// The same search, in another stage.
    #[doc(hidden)]
    pub fn at(self, stage: Stage, stage_share: f64) -> Self {
        Self { stage, stage_share, ..self }
    }
}

/// Why a search ended.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stop {
    /// Its budget was spent.
    Budget,
    /// The algorithm had nothing more to do.
    Finished,
    /// It was interrupted.
    Interrupted,
}

/// Islands on a prepared instance, and the record of their search.
pub struct Solver {
    prepared: Prepared,
    algorithm: Algorithm,
    aim: Aim,
    archipelago: Archipelago,
    /// With the threads that the islands share.
    growth: Option<(Growth, usize)>,
    /// The evaluations on smaller samples.
    earlier_evaluations: u64,
    budget: Budget,
    status: StepStatus,
    record: SearchRecord,
}

impl Solver {
    /// A solve that has done nothing yet.
    pub fn new(
        prepared: &Prepared,
        algorithm: &Algorithm,
        aim: Aim,
        seed: u64,
        islands: usize,
        budget: Budget,
    ) -> Self {
        Self {
            prepared: prepared.clone(),
            algorithm: algorithm.clone(),
            aim,
            archipelago: Archipelago::new(&prepared.problem(aim), algorithm, seed, islands),
            growth: None,
            earlier_evaluations: 0,
            budget,
            status: StepStatus::Running,
            record: SearchRecord {
                seed,
                islands,
                kernel: prepared.kernel().to_string(),
                ..SearchRecord::of(algorithm, aim)
            },
        }
    }

    /// Lets the sample grow with the work of `threads` threads, by the rule of the instance before its budget settled it.
    pub fn growing(self, growth: Option<Growth>, threads: usize) -> Self {
        // A budget of evaluations is known from the start, and has the sample that suits it.
        let growth = growth.filter(|_| matches!(self.budget, Budget::Seconds(_)));
        Self { growth: growth.map(|growth| (growth, threads.min(self.record.islands))), ..self }
    }

    /// The instance, with the scenarios that are searched by now.
    pub fn prepared(&self) -> &Prepared {
        &self.prepared
    }

    /// Gives the search orders to start from.
    pub fn start_from(&mut self, orders: &[Sequencing]) {
        self.archipelago.start_from(orders);
    }

    /// Searches on the current rayon pool: briefly at first, and later for up to a fifth of a second.
    ///
    /// `clock` gives the seconds spent so far, and the step ends at once when `is_interrupted` says so.
    pub fn step(&mut self, clock: impl Fn() -> f64 + Sync, is_interrupted: impl Fn() -> bool + Sync) {
        if let Some(scenarios) = self.next_sample().filter(|_| !is_interrupted()) {
            self.move_to(scenarios);
        }
        self.status = self.archipelago.epoch(self.budget, &|| (!is_interrupted()).then(&clock));
        (self.record.seconds, self.record.evaluations) =
            (clock(), self.earlier_evaluations + self.archipelago.evaluations());
        if let Some(best) = self.progress().best_values {
            self.record.progress.record(self.record.seconds, best);
        }
    }

    fn next_sample(&self) -> Option<usize> {
        let SearchRecord { seconds, evaluations, .. } = self.record;
        let (growth, threads) = self.growth.filter(|_| self.status == StepStatus::Running)?;
        let spent = Spent { seconds, thread_seconds: seconds * threads as f64, evaluations };
        growth.next(self.prepared.instance().scenarios(), self.budget, spent, threads)
    }

    /// New islands go on from the front, which they price on the larger sample.
    fn move_to(&mut self, scenarios: usize) {
        let instance =
            self.prepared.instance().clone().with_scenarios(scenarios).expect("a growth keeps to the limits");
        let (orders, seed) = (self.orders(), self.record.seed.wrapping_add((scenarios as u64) << 32));
        self.prepared = Prepared::new(instance, self.prepared.kernel());
        self.archipelago =
            Archipelago::new(&self.prepared.problem(self.aim), &self.algorithm, seed, self.record.islands);
        self.archipelago.start_from(&orders);
        // Figures on two samples cannot be compared.
        (self.earlier_evaluations, self.record.progress) = (self.record.evaluations, Trace::default());
    }

    /// Why it has ended, or would have if it were stepped no more.
    pub fn stop(&self) -> Stop {
        match self.status {
            StepStatus::Running => Stop::Interrupted,
            StepStatus::Spent => Stop::Budget,
            StepStatus::Finished => Stop::Finished,
        }
    }

    /// Where it stands.
    pub fn progress(&self) -> Progress {
        let SearchRecord { seconds, evaluations, .. } = self.record;
        let share = match self.budget {
            Budget::Seconds(limit) => seconds / limit,
            Budget::Evaluations(limit) => evaluations as f64 / limit as f64,
        };
        let best_values = self.archipelago.points().reduce(Values::least);
        Progress {
            seconds,
            evaluations,
            share: share.min(1.0),
            best_values,
            proved: self.archipelago.is_proved(),
            stage: Stage::Searching,
            stage_share: share.min(1.0),
        }
    }

    /// The merged front so far.
    pub fn orders(&self) -> Vec<Sequencing> {
        self.archipelago.front().into_iter().map(|member| member.order).collect()
    }

    /// What it has done so far.
    pub fn record(&self) -> SearchRecord {
        let stopped = match self.stop() {
            Stop::Budget => "budget",
            Stop::Finished => "finished",
            Stop::Interrupted => "interrupted",
        };
        SearchRecord { stopped: stopped.into(), proved: self.archipelago.is_proved(), ..self.record.clone() }
    }
}
