//! What a user asks of a search. The command, Python, the app and a workbook's settings all fill in this one request.

use mombo_model::{Error, Sequencing};
use mombo_search::{Aim, Algorithm, Budget};

use crate::{Asked, Earlier, Previous};

/// The budget when none is given.
const DEFAULT_BUDGET: Budget = Budget::Seconds(5.0);
/// The seed of a search when none is given.
pub const DEFAULT_SEED: u64 = 1;
/// A year.
const MOST_SECONDS: f64 = 31_536_000.0;

/// A search as it was asked for. What the user left open is `None`, so that a workbook's settings can still fill it.
#[derive(Debug, Clone, Default)]
pub struct Request {
    /// Wall time, or evaluations over all islands.
    pub budget: Option<Budget>,
    /// The algorithm, with its parameters.
    pub algorithm: Option<Algorithm>,
    /// What to do well on.
    pub aim: Option<Aim>,
    /// The seed of the search. It never changes the scenarios.
    pub seed: Option<u64>,
    /// The most threads to use.
    pub threads: Option<usize>,
    /// The number of islands.
    pub islands: Option<usize>,
    /// Keep the orders that fresh scenarios show to be dominated.
    pub keep_all: bool,
    /// The planner's questions, in her own words.
    pub asked: Asked,
    /// The plan in use today, where a list of names cannot say it. It takes the place of one that is `asked` about.
    pub current: Option<Sequencing>,
    /// Plans to start from.
    pub start: Vec<Sequencing>,
    /// An earlier plan, which the new one stays near.
    pub previous: Option<Previous>,
    /// What the reader of the instance's file had to say.
    pub remarks: Remarks,
}

/// What a reader said about a file, for the report to repeat.
#[derive(Debug, Clone, Default)]
pub struct Remarks {
    /// The file's name.
    pub file: String,
    /// What it left out.
    pub ignored: Vec<String>,
    /// What it assumed.
    pub notes: Vec<String>,
}

impl Request {
    /// The budget, or its default.
    pub fn budget(&self) -> Budget {
        self.budget.unwrap_or(DEFAULT_BUDGET)
    }

    /// The algorithm, or the default one.
    pub fn algorithm(&self) -> Algorithm {
        self.algorithm.clone().unwrap_or_default()
    }

    /// The seed, or its default.
    pub fn seed(&self) -> u64 {
        self.seed.unwrap_or(DEFAULT_SEED)
    }

    /// Plans again: starts from an earlier result's plans, and stays near the one that it ran.
    pub fn follow(&mut self, earlier: Earlier) {
        self.start_from(earlier.orders);
        self.previous = Some(earlier.previous);
    }

    /// Also starts from these plans.
    pub fn start_from(&mut self, orders: Vec<Sequencing>) {
        for order in orders {
            if !self.start.contains(&order) {
                self.start.push(order);
            }
        }
    }
}

/// Reads a length of wall time.
pub fn seconds(text: &str) -> Result<f64, Error> {
    text.parse().ok().filter(|&seconds: &f64| seconds > 0.0 && seconds <= MOST_SECONDS).ok_or_else(|| {
        Error::new("this is not a budget", "write a number of seconds above 0 and up to a year, such as 5 or 0.25")
    })
}
