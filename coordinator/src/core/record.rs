//! What outlives the process. The store keeps these types as JSON, so a change to them is a change of its schema.

use mombo_model::Goal;
use mombo_plan::Trend;
use mombo_proto::{LeaseId, SessionId, SubmissionId, criteria, v1};
use mombo_search::{Aim, Budget, Snapshot};
use serde::{Deserialize, Serialize};

use super::front::MergedFront;
use super::prospect::{Staffing, prospect};
use super::spec::Spec;
use super::stored_plan::StoredPlan;

/// How far a submission has come.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct SubmissionRecord {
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
    pub(crate) budget: Budget,
    /// An island has said that the algorithm has nothing more to do.
    pub(crate) complete: bool,
    /// An island has priced every order, on the sample that is searched now.
    #[serde(default)]
    pub(crate) proved: bool,
    pub(crate) islands_started: u32,
    pub(crate) islands_at_once: u32,
    pub(crate) front_size: u32,
    pub(crate) migrants_sent: u64,
    pub(crate) migrants_accepted: u64,
    /// The kernel of the worker that last reported.
    pub(crate) kernel: String,
    #[serde(default)]
    pub(crate) goal: Goal,
    #[serde(default)]
    pub(crate) unit: String,
    pub(crate) aim: Option<Aim>,
    #[serde(default)]
    pub(crate) scenarios: u32,
    /// The seconds of all its islands together.
    #[serde(default)]
    pub(crate) thread_seconds: f64,
    #[serde(default)]
    pub(crate) jobs: usize,
    /// Whether a longer solve would go on to a larger sample.
    #[serde(default)]
    pub(crate) can_grow: bool,
    #[serde(default)]
    pub(crate) trend: Trend,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct BatchCounts {
    pub(crate) runs: u32,
    pub(crate) done: u32,
    pub(crate) failed: u32,
}

impl SubmissionRecord {
    /// The status of a submission on which nobody works.
    pub(crate) fn status(&self, id: SubmissionId) -> v1::Submission {
        self.status_with(id, Staffing::default())
    }

    pub(super) fn status_with(&self, id: SubmissionId, staffing: Staffing) -> v1::Submission {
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
            evaluations: self.evaluations,
            seconds: self.seconds,
            solve: self.solve.as_ref().map(|counts| v1::SolveProgress {
                algorithm: counts.algorithm.clone(),
                budget: Some(counts.budget.into()),
                islands: counts.islands_at_once,
                front_size: counts.front_size,
                migrants_sent: counts.migrants_sent,
                migrants_accepted: counts.migrants_accepted,
                goal: criteria(counts.goal),
                aim: v1::Aim::from(counts.aim).into(),
                scenarios: counts.scenarios,
                unit: counts.unit.clone(),
                prospect: prospect(self, staffing),
            }),
            batch: self.batch.map(|BatchCounts { runs, done, failed }| v1::BatchProgress { runs, done, failed }),
            ..Default::default()
        }
    }
}

/// All that the store has on one submission, and that the core needs to go on with it.
#[derive(Debug, Clone)]
pub(crate) struct StoredSubmission {
    pub(crate) id: SubmissionId,
    pub(crate) spec: Spec,
    pub(crate) record: SubmissionRecord,
    pub(crate) front: MergedFront,
    pub(crate) ended_runs: Vec<u32>,
}

impl StoredSubmission {
    pub(crate) fn new(id: SubmissionId, name: String, spec: Spec, now: f64) -> Self {
        let record = SubmissionRecord { name, submitted_at: now, ..SubmissionRecord::default() };
        Self { id, spec, record, front: MergedFront::default(), ended_runs: Vec::new() }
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
    #[serde(flatten)]
    pub(crate) counted: Counted,
    /// The same for the islands that this one's last report spoke for, which saves writing a row for each.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) others: Vec<(LeaseId, [u64; 3])>,
}

/// The running totals of an island that have been counted, so that a repeated report adds nothing.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Counted {
    pub(crate) evaluations: u64,
    #[serde(default)]
    pub(crate) migrants_received: u64,
    pub(crate) migrants_accepted: u64,
}

impl Counted {
    pub(crate) fn totals(self) -> [u64; 3] {
        [self.evaluations, self.migrants_received, self.migrants_accepted]
    }

    /// Moves the totals forward, and gives the steps.
    pub(crate) fn advance(&mut self, reported: [u64; 3]) -> [u64; 3] {
        let steps = std::array::from_fn(|at| reported[at].saturating_sub(self.totals()[at]));
        self.evaluations += steps[0];
        self.migrants_received += steps[1];
        self.migrants_accepted += steps[2];
        steps
    }
}

/// One change to the store.
#[derive(Debug, Clone)]
pub(crate) enum Write {
    Record(SubmissionId, SubmissionRecord),
    Front(SubmissionId, MergedFront),
    /// The last archive of an island that did a whole solve alone.
    Archive(SubmissionId, Vec<StoredPlan>),
    /// A front at one moment, and its number of scenarios.
    History(SubmissionId, Snapshot, u32),
    /// A solve's spec with a larger sample, that instance's bytes, and the front on it.
    Sample(SubmissionId, Box<Spec>, Vec<u8>, MergedFront),
    /// A run that has ended, and how many of its batch ended before it.
    Run(SubmissionId, u32, v1::Run),
    Lease(LeaseRecord),
    Release(LeaseId),
}
