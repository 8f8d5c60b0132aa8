//! What a user says about a search, with a workbook's settings and then the defaults behind it.

use std::num::NonZero;

use mombo_model::Error;
use mombo_search::{Aim, Algorithm, Budget};

use crate::Settings;
use mombo_model::message::Result;

/// The budget when none is given.
const DEFAULT_SECONDS: f64 = 5.0;
/// A year.
const MOST_SECONDS: f64 = 31_536_000.0;

/// The choices of a search that a workbook may make too.
#[derive(Debug, Clone, Default)]
pub struct SearchChoices {
    /// The wall time.
    pub seconds: Option<f64>,
    /// The orders to price, in the place of a time.
    pub evaluations: Option<u64>,
    /// The algorithm, with any settings.
    pub algorithm: Option<String>,
    /// What to do well on.
    pub aim: Option<Aim>,
    /// The seed of the search.
    pub seed: Option<u64>,
}

impl SearchChoices {
    /// These, with a workbook's settings where they say nothing.
    pub fn or_settings(mut self, settings: &Settings) -> Result<Self> {
        if self.seconds.is_none() && self.evaluations.is_none() {
            self.seconds = settings.read_as("seconds", seconds)?;
            self.evaluations = settings.parse("evaluations")?.map(NonZero::get);
        }
        let algorithm = settings.read_as("algorithm", |name| name.parse::<Algorithm>().map(|_| name.to_owned()))?;
        self.algorithm = self.algorithm.or(algorithm);
        self.aim = self.aim.or(settings.read_as("aim", str::parse)?);
        self.seed = self.seed.or(settings.parse("seed")?);
        Ok(self)
    }

    /// The budget.
    pub fn budget(&self) -> Budget {
        self.evaluations.map_or(Budget::Seconds(self.seconds.unwrap_or(DEFAULT_SECONDS)), Budget::Evaluations)
    }

    /// The algorithm.
    pub fn algorithm(&self) -> Result<Algorithm, Error> {
        self.algorithm.as_deref().map_or(Ok(Algorithm::default()), str::parse)
    }

    /// The seed.
    pub fn seed(&self) -> u64 {
        self.seed.unwrap_or(1)
    }
}

/// A budget of wall time.
pub fn seconds(text: &str) -> Result<f64, Error> {
    text.parse().ok().filter(|&seconds: &f64| seconds > 0.0 && seconds <= MOST_SECONDS).ok_or_else(|| {
        Error::new("this is not a budget", "write a number of seconds above 0 and up to a year, such as 5 or 0.25")
    })
}
