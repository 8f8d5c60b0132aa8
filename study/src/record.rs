//! A run as it is stored. This is a format: every later release must read it.

use mombo_model::{ModelError, Order, Sample};
use serde::{Deserialize, Serialize};

use crate::indicators::{Point, front_of};

/// Which run of an instance.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) struct RunKey {
    /// The contender's id.
    pub(crate) algorithm: String,
    pub(crate) replication: u32,
}

#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Record {
    pub(crate) run: RunKey,
    pub(crate) outcome: RunResult,
}

impl Record {
    pub(crate) fn done(&self) -> Option<&Completed> {
        match &self.outcome {
            RunResult::Done(done) if !done.front.is_empty() => Some(done),
            _ => None,
        }
    }
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[allow(clippy::large_enum_variant, reason = "nearly every run is done")]
pub(crate) enum RunResult {
    Done(Completed),
    Failed(String),
}

#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Completed {
    /// By rising mean.
    pub(crate) front: Vec<StoredOrder>,
    /// `None` for a front from another solver.
    pub(crate) effort: Option<Effort>,
}

impl Completed {
    /// Prices the orders exactly, whoever found them, and keeps their front.
    pub(crate) fn price(orders: &[Order], searched: &Sample, effort: Option<Effort>) -> Self {
        let points: Vec<Point> = searched.exact(orders).iter().map(|figures| [figures.mean, figures.std]).collect();
        let priced = |place: usize| {
            let sequence = orders[place].numbers().map(|job| job.to_string()).collect::<Vec<_>>().join(" ");
            StoredOrder { mean: points[place][0], std: points[place][1], sequence }
        };
        Self { front: front_of(&points).into_iter().map(priced).collect(), effort }
    }

    pub(crate) fn points(&self) -> Vec<Point> {
        self.front.iter().map(|order| [order.mean, order.std]).collect()
    }

    /// Names these orders among the fronts of their instance, so that fresh prices never outlive them.
    pub(crate) fn fingerprint(&self) -> String {
        fingerprint(self.front.iter().flat_map(|order| [order.sequence.as_str(), "\n"]))
    }
}

#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct StoredOrder {
    pub(crate) mean: f64,
    pub(crate) std: f64,
    /// The jobs' numbers, between spaces. The analysis never looks inside, so it need not parse them.
    pub(crate) sequence: String,
}

/// What a search spent, and how it got on.
#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Effort {
    pub(crate) provenance: Provenance,
    pub(crate) seconds: f64,
    pub(crate) evaluations: u64,
    pub(crate) snapshots: Vec<Snapshot>,
}

/// The machine and the program that made a run.
#[derive(Debug, Clone)]
pub struct Platform {
    /// The version of mombo.
    pub version: String,
    /// The kernel.
    pub kernel: String,
    /// The model of the CPU.
    pub cpu: String,
}

/// What it takes to make a run again.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Provenance {
    pub(crate) seed: u64,
    pub(crate) version: String,
    pub(crate) kernel: String,
    pub(crate) cpu: String,
}

impl Provenance {
    pub(crate) fn of(seed: u64, Platform { version, kernel, cpu }: Platform) -> Self {
        Self { seed, version, kernel, cpu }
    }
}

#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Snapshot {
    pub(crate) seconds: f64,
    pub(crate) evaluations: u64,
    pub(crate) front: Vec<Point>,
}

/// A front's figures on fresh scenarios, in the front's own order.
#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct FreshPrices {
    pub(crate) fingerprint: String,
    pub(crate) points: Vec<Point>,
}

/// Reads job numbers, from 1, between spaces, commas or semicolons.
pub(crate) fn parse_sequence(text: &str, jobs: usize) -> Result<Order, ModelError> {
    let words = text.split([' ', ',', ';', '[', ']']).filter(|word| !word.is_empty());
    let number = |word: &str| {
        word.parse().map_err(|_| {
            let shown: String = word.chars().take(40).collect();
            ModelError::new(format!("{shown:?} is not a job's number"), "write numbers from 1, as in 3 1 2")
        })
    };
    Order::from_numbers(words.map(number).collect::<Result<Vec<u64>, _>>()?, jobs)
}

/// The 64-bit FNV-1a hash, which unlike the standard library's is the same in every release.
pub(crate) fn fingerprint<'a>(texts: impl IntoIterator<Item = &'a str>) -> String {
    let bytes = texts.into_iter().flat_map(str::bytes);
    let hash =
        bytes.fold(0xcbf2_9ce4_8422_2325, |hash: u64, byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3));
    format!("{hash:016x}")
}
