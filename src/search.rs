//! The settings of a solve.

use std::num::NonZero;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use mombo_kernel::Kernel;
use mombo_model::{Error, Instance, Sequencing};
use mombo_notation::Clock;
use mombo_plan::{DEFAULT_SEED, Questions, Request};
use mombo_search::{Aim, Algorithm, Budget};

/// How to search.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Search {
    /// Wall time, or evaluations over all islands.
    pub budget: Budget,
    /// The algorithm and its settings.
    pub algorithm: Algorithm,
    /// What to do well on; by default `Fresh` if the scenarios are drawn, and `Searched` if they are listed.
    pub aim: Option<Aim>,
    /// The current order and the deadline, which bear on what is recommended.
    pub questions: Questions,
    /// Plans to start from, such as an earlier front. A bare order is given as `order.into()`.
    pub start: Vec<Sequencing>,
    /// The seed of the search. It never changes the scenarios.
    pub seed: u64,
    /// The threads to use; all cores at first.
    pub threads: usize,
    /// The number of islands. By default there is one for each thread; under a budget of evaluations, one for each
    /// 100,000 of them and at most 8, so that the front does not depend on the threads.
    pub islands: Option<usize>,
    /// The kernel; the fastest at first.
    pub kernel: Kernel,
    /// Keep the orders that are dominated on the choosing sample.
    pub keep_all: bool,
    /// Plans to price beside the front, on the same scenarios.
    pub guests: Vec<Sequencing>,
    /// Set this, from any thread or a signal handler, to end the search and get the front so far.
    pub interrupt: Arc<AtomicBool>,
}

impl Search {
    /// The default search under this budget.
    pub fn new(budget: Budget) -> Self {
        Self {
            budget,
            algorithm: Algorithm::default(),
            aim: None,
            questions: Questions::default(),
            start: Vec::new(),
            seed: DEFAULT_SEED,
            threads: std::thread::available_parallelism().map_or(1, NonZero::get),
            islands: None,
            kernel: Kernel::detect(),
            keep_all: false,
            guests: Vec::new(),
            interrupt: Arc::default(),
        }
    }

    /// What `request` asks for on this computer, and the clock to answer it by.
    #[doc(hidden)]
    pub fn of(request: &Request, instance: &Instance) -> Result<(Self, Clock), Error> {
        let (mut questions, clock) = request.asked.about(instance)?;
        questions.current = request.current.clone().or(questions.current);
        questions.previous.clone_from(&request.previous);
        let usual = Self::new(request.budget());
        let search = Self {
            algorithm: request.algorithm(),
            aim: request.aim,
            questions,
            start: request.start.clone(),
            seed: request.seed(),
            threads: request.threads.unwrap_or(usual.threads),
            islands: request.islands,
            kernel: Kernel::from_env()?,
            keep_all: request.keep_all,
            ..usual
        };
        Ok((search, clock))
    }
}
