//! What outlives the process. The store keeps these types as JSON, so a change to them is a change of its schema.

use mombo_model::{Job, Order};
use mombo_proto::{Footprint, LeaseId, Migration, SessionId, SubmissionId, v1};
use mombo_search::{Budget, Member, Snapshot};
use serde::{Deserialize, Serialize};

/// What was asked for. It never changes.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Spec {
    Solve(SolveSpec),
    Batch(Vec<TrialSpec>),
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct SolveSpec {
    pub(crate) instance: InstanceRef,
    pub(crate) algorithm: String,
    pub(crate) seed: u64,
    #[serde(with = "StoredBudget")]
    pub(crate) budget: Budget,
    pub(crate) most_islands: Option<u32>,
    pub(crate) migration: Migration,
    pub(crate) keep_all: bool,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct TrialSpec {
    pub(crate) instance: InstanceRef,
    pub(crate) algorithms: Vec<String>,
    pub(crate) seeds: Vec<u64>,
    #[serde(with = "StoredBudget")]
    pub(crate) budget: Budget,
    pub(crate) snapshots: Vec<f64>,
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "Budget", rename_all = "snake_case")]
enum StoredBudget {
    Seconds(f64),
    Evaluations(u64),
}

/// What the core knows of an instance: where to find it, and which orders are valid.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct InstanceRef {
    pub(crate) hash: String,
    pub(crate) jobs: usize,
    pub(crate) first: Vec<Job>,
    #[serde(default)]
    pub(crate) footprint: Footprint,
}

impl InstanceRef {
    pub(crate) fn allows(&self, order: &Order) -> bool {
        order.len() == self.jobs && order.starts_with(&self.first)
    }
}

impl TrialSpec {
    pub(crate) fn runs(&self) -> usize {
        self.algorithms.len().saturating_mul(self.seeds.len())
    }
}

impl Spec {
    pub(crate) fn instances(&self) -> impl Iterator<Item = &InstanceRef> {
        let (solve, trials) = match self {
            Self::Solve(solve) => (Some(&solve.instance), &[][..]),
            Self::Batch(trials) => (None, &trials[..]),
        };
        solve.into_iter().chain(trials.iter().map(|trial| &trial.instance))
    }

    /// The tasks that it puts in the queue.
    pub(crate) fn tasks(&self) -> usize {
        match self {
            Self::Solve(_) => 1,
            Self::Batch(trials) => trials.iter().map(TrialSpec::runs).fold(0, usize::saturating_add),
        }
    }
}

/// How far a submission has come.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Record {
    pub(crate) name: String,
    pub(crate) submitted_at: f64,
    pub(crate) end: Option<End>,
    pub(crate) progress: f64,
    pub(crate) evaluations: u64,
    pub(crate) seconds: f64,
    pub(crate) solve: Option<SolveCounts>,
    pub(crate) batch: Option<BatchCounts>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct End {
    pub(crate) at: f64,
    pub(crate) ending: Ending,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Ending {
    Done,
    Cancelled,
    Failed(String),
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct SolveCounts {
    pub(crate) algorithm: String,
    /// The spec's budget, with every extension.
    #[serde(with = "StoredBudget")]
    pub(crate) budget: Budget,
    /// An island has said that the algorithm has nothing more to do.
    pub(crate) complete: bool,
    pub(crate) islands_started: u32,
    pub(crate) islands_at_once: u32,
    pub(crate) front_size: u32,
    pub(crate) migrants_sent: u64,
    pub(crate) migrants_accepted: u64,
    /// The kernel of the worker that last reported.
    pub(crate) kernel: String,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct BatchCounts {
    pub(crate) runs: u32,
    pub(crate) done: u32,
    pub(crate) failed: u32,
}

impl Record {
    /// The status of a submission on which nobody works.
    pub(crate) fn status(&self, id: SubmissionId) -> v1::Submission {
        let (state, failure) = match self.end.as_ref().map(|end| &end.ending) {
            None => (v1::State::Queued, ""),
            Some(Ending::Done) => (v1::State::Done, ""),
            Some(Ending::Cancelled) => (v1::State::Cancelled, ""),
            Some(Ending::Failed(reason)) => (v1::State::Failed, reason.as_str()),
        };
        v1::Submission {
            id,
            name: self.name.clone(),
            state: state.into(),
            failure: failure.to_owned(),
            submitted_at: self.submitted_at,
            ended_at: self.end.as_ref().map(|end| end.at),
            progress: self.progress,
            // No two lives of a state share a moment, and one life never gives an id twice.
            uid: format!("{:016x}", self.submitted_at.to_bits()),
            waiting: String::new(),
            seconds_left: None,
            evaluations: self.evaluations,
            seconds: self.seconds,
            running: 0,
            solve: self.solve.as_ref().map(|counts| v1::SolveProgress {
                algorithm: counts.algorithm.clone(),
                budget: Some(counts.budget.into()),
                islands: counts.islands_at_once,
                front_size: counts.front_size,
                migrants_sent: counts.migrants_sent,
                migrants_accepted: counts.migrants_accepted,
            }),
            batch: self.batch.map(|BatchCounts { runs, done, failed }| v1::BatchProgress { runs, done, failed }),
        }
    }
}

/// All that the store has on one submission, and that the core needs to go on with it.
#[derive(Debug, Clone)]
pub(crate) struct Stored {
    pub(crate) id: SubmissionId,
    pub(crate) spec: Spec,
    pub(crate) record: Record,
    pub(crate) front: Vec<Member>,
    pub(crate) ended_runs: Vec<u32>,
}

impl Stored {
    pub(crate) fn new(id: SubmissionId, name: String, spec: Spec, now: f64) -> Self {
        let record = Record { name, submitted_at: now, ..Record::default() };
        Self { id, spec, record, front: Vec::new(), ended_runs: Vec::new() }
    }
}

/// What a lease is for.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Task {
    Island(u32),
    Run(u32),
}

impl Task {
    pub(crate) fn run(self) -> Option<u32> {
        if let Self::Run(run) = self { Some(run) } else { None }
    }
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct LeaseRecord {
    pub(crate) id: LeaseId,
    pub(crate) submission: SubmissionId,
    pub(crate) session: SessionId,
    pub(crate) task: Task,
    pub(crate) lapsed: bool,
    /// The running totals that have been counted, so that a repeated report adds nothing.
    pub(crate) evaluations: u64,
    pub(crate) migrants_accepted: u64,
}

/// One change to the store.
#[derive(Debug, Clone)]
pub(crate) enum Write {
    Record(SubmissionId, Record),
    Front(SubmissionId, Vec<Member>),
    History(SubmissionId, Snapshot),
    /// A run that has ended, and how many of its batch ended before it.
    Run(SubmissionId, u32, v1::Run),
    Lease(LeaseRecord),
    Release(LeaseId),
}
