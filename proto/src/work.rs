//! What a client asks for, and the runs that it gets back.

use mombo_model::{Instance, Sequencing, StoredSequencing};
use mombo_notation::WallTime;
use mombo_plan::{Asked, DEFAULT_SEED, Remarks, Request};
use mombo_search::migration::Topology;
use mombo_search::{Aim, Algorithm, Budget, Replication};
use serde::{Deserialize, Serialize};
use tonic::Status;

use crate::convert::{aim_of, clipped, required, try_all};
use crate::error::{invalid, rejected};
use crate::plans::most_plans;
use crate::source::Source;
use crate::v1;

/// The most snapshots of one run.
const SNAPSHOTS: usize = 1000;
/// The most notes of a reading, and the most things that it left out.
const READING_LINES: usize = 200;
/// The most plans that a solve starts from, which is as many as a merged front holds.
const START_PLANS: usize = 1000;

/// One search, on as many islands as there are threads.
#[derive(Debug, Clone)]
pub struct Solve {
    /// What to search.
    pub instance: Source,
    /// Wall time while an island searches, or evaluations over all islands.
    pub budget: Budget,
    /// How to search.
    pub algorithm: Algorithm,
    /// The seed of the search.
    pub seed: u64,
    /// The most islands at one time.
    pub islands: Option<u32>,
    /// How they exchange members.
    pub migration: Migration,
    /// Keep in the result the orders that fresh scenarios show to be dominated.
    pub keep_all: bool,
    /// What to do well on; by default, as the instance suggests.
    pub aim: Option<Aim>,
    /// Plans to start from, which the coordinator checks.
    pub start: Vec<StoredSequencing>,
    /// What its result answers.
    pub questions: v1::Questions,
    /// The earlier plan that its result stays near.
    pub previous: Option<v1::Previous>,
    /// What the reader of its file had to say, for the report.
    pub reading: Option<v1::Reading>,
}

impl Solve {
    /// The default search under this budget.
    pub fn new(instance: Source, budget: Budget) -> Self {
        Self::of_source(instance, &Request { budget: Some(budget), ..Request::default() })
    }

    /// What `request` asks for, with the usual migration.
    pub fn of(instance: &Instance, request: &Request) -> Self {
        Self::of_source(Source::of(&request.asked.posed(instance)), request)
    }

    fn of_source(instance: Source, request: &Request) -> Self {
        let current_plan = request.current.as_ref().map(|plan| plan.stored().into());
        let most_starts = request.start.first().map_or(0, most_plans).min(START_PLANS);
        let Remarks { file, ignored, notes } = request.remarks.clone();
        Self {
            instance,
            budget: request.budget(),
            algorithm: request.algorithm(),
            seed: request.seed(),
            // Each island takes one thread of a worker, so the threads limit the islands too.
            islands: request.islands.into_iter().chain(request.threads).min().map(|count| count as u32),
            migration: Migration::suiting(request.budget()),
            keep_all: request.keep_all,
            aim: request.aim,
            start: request.start.iter().take(most_starts).map(Sequencing::stored).collect(),
            questions: v1::Questions { current_plan, ..request.asked.clone().into() },
            previous: request.previous.clone().map(Into::into),
            reading: (!file.is_empty()).then_some(v1::Reading { file, ignored, notes }),
        }
    }
}

impl From<Asked> for v1::Questions {
    fn from(Asked { current, deadline, quote, expedite, start }: Asked) -> Self {
        let [current, deadline, start] = [current, deadline, start.map(WallTime::stamp)].map(Option::unwrap_or_default);
        let [quote, expedite] = [quote, expedite].map(Option::unwrap_or_default);
        Self { current, deadline, start, current_plan: None, quote, expedite }
    }
}

/// How the islands of a solve exchange members.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Migration {
    /// Whom an island hears from.
    pub topology: Topology,
    /// The time between an island's exchanges.
    pub interval_seconds: f64,
    /// The most members that it receives in one.
    pub migrants: u32,
}

impl Migration {
    /// The defaults for a budget.
    pub fn suiting(budget: Budget) -> Self {
        let interval_seconds = match budget {
            Budget::Seconds(seconds) => (seconds / 50.0).clamp(0.05, 1.0),
            Budget::Evaluations(_) => 0.1,
        };
        Self { topology: Topology::AllToAll, interval_seconds, migrants: 16 }
    }

    fn checked(wire: v1::Migration, budget: Budget) -> Result<Self, Status> {
        let usual = Self::suiting(budget);
        let topology = match v1::Topology::try_from(wire.topology) {
            Ok(v1::Topology::Unspecified) => usual.topology,
            Ok(v1::Topology::Ring) => Topology::Ring,
            Ok(v1::Topology::AllToAll) => Topology::AllToAll,
            Err(_) => return Err(invalid("the topology is unknown", "choose ring or all-to-all")),
        };
        let interval_seconds = wire.interval_seconds.unwrap_or(usual.interval_seconds);
        if !(0.01..=f64::MAX).contains(&interval_seconds) {
            return Err(invalid(format!("islands cannot exchange every {interval_seconds} s"), "give 0.01 or more"));
        }
        Ok(Self { topology, interval_seconds, migrants: wire.migrants.unwrap_or(usual.migrants) })
    }
}

/// Each algorithm once with each seed, on one instance.
#[derive(Debug, Clone)]
pub struct Trial {
    /// What to search.
    pub instance: Source,
    /// At least one.
    pub algorithms: Vec<Algorithm>,
    /// One for each replication.
    pub seeds: Vec<u64>,
    /// For each run: its thread's CPU time, or evaluations.
    pub budget: Budget,
    /// Rising shares of the budget at which each run notes its front.
    pub snapshots: Vec<f64>,
    /// What to do well on; by default, the searched scenarios.
    pub aim: Option<Aim>,
    /// What its runs and its front go by; if empty, the instance's name.
    pub name: String,
    /// Trials on one instance with the same word here have one merged front, across batches.
    pub series: String,
}

impl Trial {
    /// One run of the default algorithm under this budget.
    pub fn new(instance: Source, budget: Budget) -> Self {
        let (snapshots, aim, name, series) = Default::default();
        Self { instance, algorithms: vec![Algorithm::default()], seeds: vec![1], budget, snapshots, aim, name, series }
    }
}

/// A run of a batch that has ended.
#[derive(Debug, Clone)]
pub struct Run {
    /// From 0: by trial, then by algorithm, then by seed.
    pub number: usize,
    /// The trial's place in the batch.
    pub trial: usize,
    /// The algorithm's place in the trial.
    pub algorithm: usize,
    /// Its seed.
    pub seed: u64,
    /// The name of its trial.
    pub instance_name: String,
    /// Its algorithm, with the settings.
    pub algorithm_name: String,
    /// What it tried to do well on. A stored batch may not have recorded it.
    pub aim: Option<Aim>,
    /// What it found, with exact figures in its front, or why it failed.
    pub outcome: Result<Replication, String>,
    /// The worker that made it.
    pub platform: v1::Platform,
}

/// Runs in the order in which they ended.
#[derive(Debug, Clone)]
pub struct RunPage {
    /// Perhaps none.
    pub runs: Vec<Run>,
    /// Where the next page begins.
    pub next: u32,
    /// The batch has ended, and no run follows these.
    pub ended: bool,
}

impl From<Solve> for v1::Solve {
    fn from(solve: Solve) -> Self {
        let Migration { topology, interval_seconds, migrants } = solve.migration;
        let topology = match topology {
            Topology::Ring => v1::Topology::Ring,
            Topology::AllToAll => v1::Topology::AllToAll,
        };
        Self {
            instance: Some(solve.instance.0),
            budget: Some(solve.budget.into()),
            algorithm: solve.algorithm.to_string(),
            seed: Some(solve.seed),
            islands: solve.islands.unwrap_or(0),
            migration: Some(v1::Migration {
                topology: topology.into(),
                interval_seconds: Some(interval_seconds),
                migrants: Some(migrants),
            }),
            keep_all: solve.keep_all,
            aim: v1::Aim::from(solve.aim).into(),
            start: solve.start.into_iter().map(Into::into).collect(),
            questions: Some(solve.questions),
            previous: solve.previous,
            reading: solve.reading,
        }
    }
}

impl TryFrom<v1::Solve> for Solve {
    type Error = Status;

    fn try_from(solve: v1::Solve) -> Result<Self, Status> {
        let budget = solve.budget.unwrap_or_default().try_into()?;
        if solve.start.len() > START_PLANS {
            return Err(invalid(
                format!("there are {} plans to start from", solve.start.len()),
                format!("give up to {START_PLANS}"),
            ));
        }
        Ok(Self {
            instance: Source(required(solve.instance, "instance")?),
            budget,
            algorithm: algorithm(&solve.algorithm)?,
            seed: solve.seed.unwrap_or(DEFAULT_SEED),
            islands: Some(solve.islands).filter(|&most| most > 0),
            migration: Migration::checked(solve.migration.unwrap_or_default(), budget)?,
            keep_all: solve.keep_all,
            aim: aim_of(solve.aim)?,
            start: solve.start.iter().map(v1::Member::plan).collect(),
            questions: solve.questions.unwrap_or_default(),
            previous: solve.previous,
            reading: solve.reading.map(shortened),
        })
    }
}

impl From<&Trial> for v1::Trial {
    fn from(trial: &Trial) -> Self {
        Self {
            instance: Some(trial.instance.0.clone()),
            budget: Some(trial.budget.into()),
            algorithms: trial.algorithms.iter().map(Algorithm::to_string).collect(),
            seeds: trial.seeds.clone(),
            snapshots: trial.snapshots.clone(),
            aim: v1::Aim::from(trial.aim).into(),
            name: trial.name.clone(),
            series: trial.series.clone(),
        }
    }
}

impl TryFrom<v1::Trial> for Trial {
    type Error = Status;

    fn try_from(trial: v1::Trial) -> Result<Self, Status> {
        let v1::Trial { instance, budget, mut algorithms, seeds, snapshots, aim, name, series } = trial;
        if seeds.is_empty() {
            return Err(invalid("there are no seeds", "give one for each replication"));
        }
        let are_shares = snapshots.is_sorted() && snapshots.iter().all(|share| (0.0..=1.0).contains(share));
        if !are_shares || snapshots.len() > SNAPSHOTS {
            let help = format!("give up to {SNAPSHOTS} rising numbers from 0 to 1");
            return Err(invalid("the snapshots are not shares of the budget", help));
        }
        if algorithms.is_empty() {
            algorithms.push(String::new());
        }
        Ok(Self {
            instance: Source(required(instance, "instance")?),
            algorithms: algorithms.iter().map(|text| algorithm(text)).collect::<Result<_, _>>()?,
            seeds,
            budget: budget.unwrap_or_default().try_into()?,
            snapshots,
            aim: aim_of(aim)?,
            name,
            series,
        })
    }
}

impl TryFrom<v1::Run> for Run {
    type Error = Status;

    fn try_from(run: v1::Run) -> Result<Self, Status> {
        let v1::Run { evaluations, seconds, .. } = run;
        let found =
            Replication { front: try_all(run.front)?, evaluations, seconds, snapshots: try_all(run.snapshots)? };
        Ok(Self {
            number: run.number as usize,
            trial: run.trial as usize,
            algorithm: run.algorithm as usize,
            seed: run.seed,
            instance_name: run.instance_name,
            algorithm_name: run.algorithm_name,
            aim: aim_of(run.aim)?,
            outcome: if run.failure.is_empty() { Ok(found) } else { Err(run.failure) },
            platform: run.platform.unwrap_or_default(),
        })
    }
}

/// It is held for as long as the solve is, and a report names only a few.
fn shortened(v1::Reading { file, ignored, notes }: v1::Reading) -> v1::Reading {
    let some = |texts: Vec<String>| texts.iter().take(READING_LINES).map(|text| clipped(text, 1000)).collect();
    v1::Reading { file: clipped(&file, 1000), ignored: some(ignored), notes: some(notes) }
}

fn algorithm(text: &str) -> Result<Algorithm, Status> {
    if text.is_empty() { Ok(Algorithm::default()) } else { text.parse().map_err(rejected) }
}
