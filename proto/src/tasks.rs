//! What a worker and the coordinator say to each other, with its plans and budgets checked.

use std::collections::BTreeMap;

use mombo_model::Sequencing;
use mombo_search::{Budget, Gain, Member, Shard, Snapshot};

use crate::ids::LeaseId;
use crate::v1;

/// What a worker sends.
#[derive(Debug, Clone)]
pub enum FromWorker {
    /// Opens a stream. Only a compatible worker's can be decoded.
    Hello(v1::Hello),
    /// For each task at work, a count that rises while its thread does.
    Heartbeat(BTreeMap<LeaseId, u64>),
    /// A task's progress or its end.
    Report(Report),
    /// It wants no more tasks.
    Draining,
}

/// How far a task has come.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub enum TaskStage {
    /// An island searches on. Every other stage is a task's last.
    #[default]
    Searching,
    /// The budget is spent.
    Spent,
    /// The algorithm has nothing more to do.
    Complete,
    /// It was stopped, and should go on elsewhere.
    HandedBack,
    /// With the reason.
    Failed(String),
}

/// All that a task has done so far.
#[derive(Debug, Clone, Default)]
pub struct Report {
    /// The task.
    pub lease: LeaseId,
    /// Whether it goes on.
    pub stage: TaskStage,
    /// For an island, the solve's clock. For a run, CPU time.
    pub seconds: f64,
    /// Orders priced under this lease.
    pub evaluations: u64,
    /// Each plan's sequence is a permutation, but the plan is not yet known to be one that the instance can run.
    pub archive: Vec<Member>,
    /// A run's fronts on the way.
    pub snapshots: Vec<Snapshot>,
    /// An island's exchange is due.
    pub wants_migrants: bool,
    /// What it has to tell the others of in that exchange.
    pub gains: Vec<Gain>,
    /// Migrants that have entered the island's archive.
    pub migrants_accepted: u64,
    /// If it speaks for several islands, whose archives are merged: the counts of each.
    pub islands: Vec<v1::IslandCounts>,
    /// The island has priced every order.
    pub proved: bool,
}

impl Report {
    /// The report of a task that has nothing to show.
    pub fn bare(lease: LeaseId, stage: TaskStage) -> Self {
        Self { lease, stage, ..Self::default() }
    }

    /// Takes over the exchange that an `unsent` report has asked for, since it goes in that one's place.
    pub fn supersede(&mut self, unsent: Self) {
        self.wants_migrants |= unsent.wants_migrants;
        self.gains.extend(unsent.gains);
        Gain::keep_largest(&mut self.gains);
    }
}

/// What the coordinator sends.
#[derive(Debug, Clone)]
pub enum ToWorker {
    /// Accepts a hello, and says how many seconds to leave between heartbeats.
    Welcome(f64),
    /// A new task.
    Assign(v1::Assignment),
    /// An island's report is stored, and these migrants and gains are for it.
    Receipt(LeaseId, Vec<Sequencing>, Vec<Gain>),
    /// An island's budget or its shard has changed.
    Rebudget(LeaseId, Budget, Shard),
    /// Stop this island and hand it back.
    Recall(LeaseId),
    /// Forget this task.
    Release(LeaseId),
}
