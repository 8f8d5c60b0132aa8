//! What a worker and the coordinator say to each other, checked.

use std::collections::BTreeMap;

use mombo_model::Order;
use mombo_search::{Aim, Budget, Footprint, Member, Snapshot};

use crate::ids::{LeaseId, SessionId};
use crate::v1;

/// A worker's first message on a stream. Only a compatible worker's can be decoded.
#[derive(Debug, Clone)]
pub struct Hello {
    /// What it is known by.
    pub session: SessionId,
    /// What it runs on.
    pub platform: v1::Platform,
    /// How many tasks it runs at once.
    pub threads: usize,
    /// What it holds from earlier streams.
    pub leases: Vec<LeaseId>,
    /// The bytes that its tasks may take together, if it knows a limit.
    pub memory: Option<u64>,
}

/// What a worker sends.
#[derive(Debug, Clone)]
pub enum FromWorker {
    /// Opens a stream.
    Hello(Hello),
    /// For each task at work, a count that rises while its thread does.
    Heartbeat(BTreeMap<LeaseId, u64>),
    /// A task's progress or its end.
    Report(Report),
    /// It wants no more tasks.
    Draining,
}

/// How far a task has come.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum TaskStage {
    /// An island searches on. Every other stage is a task's last.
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
#[derive(Debug, Clone)]
pub struct Report {
    /// The task.
    pub lease: LeaseId,
    /// Whether it goes on.
    pub stage: TaskStage,
    /// For an island, the solve's clock. For a run, CPU time.
    pub seconds: f64,
    /// Orders priced under this lease.
    pub evaluations: u64,
    /// Each order is a permutation, though not yet known to be of the right instance.
    pub archive: Vec<Member>,
    /// A run's fronts on the way.
    pub snapshots: Vec<Snapshot>,
    /// An island's exchange is due.
    pub wants_migrants: bool,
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
        Self {
            lease,
            stage,
            seconds: 0.0,
            evaluations: 0,
            archive: Vec::new(),
            snapshots: Vec::new(),
            wants_migrants: false,
            migrants_accepted: 0,
            islands: Vec::new(),
            proved: false,
        }
    }
}

/// What the coordinator sends.
#[derive(Debug, Clone)]
pub enum ToWorker {
    /// Accepts a hello, and says how many seconds to leave between heartbeats.
    Welcome(f64),
    /// A new task.
    Assign(Assignment),
    /// An island's report is stored, and these migrants are for it.
    Receipt(LeaseId, Vec<Order>),
    /// An island's budget has changed.
    Rebudget(LeaseId, Budget),
    /// Stop this island and hand it back.
    Recall(LeaseId),
    /// Forget this task.
    Release(LeaseId),
}

/// One thread's work.
#[derive(Debug, Clone)]
pub struct Assignment {
    /// What reports on it go by.
    pub lease: LeaseId,
    /// The hash by which the instance is fetched.
    pub instance: String,
    /// What to run, with its settings.
    pub algorithm: String,
    /// The solve's seed, or the run's.
    pub seed: u64,
    /// Its own share.
    pub budget: Budget,
    /// What to do well on. Without one, as for a solve that states none.
    pub aim: Option<Aim>,
    /// The memory to set aside for it.
    pub footprint: Footprint,
    /// What kind of task it is.
    pub role: TaskRole,
}

/// The two kinds of task.
#[derive(Debug, Clone)]
pub enum TaskRole {
    /// A part of a solve.
    Island(IslandRole),
    /// A replication.
    Run {
        /// The shares of the budget at which it notes its front.
        snapshots: Vec<f64>,
    },
}

/// Where an island stands in its solve.
#[derive(Debug, Clone)]
pub struct IslandRole {
    /// Picks its stream of random numbers.
    pub number: u32,
    /// Where the solve's clock stands.
    pub seconds: f64,
    /// The orders to start from.
    pub start: Vec<Order>,
    /// The longest time between reports.
    pub report_seconds: f64,
    /// The time between exchanges.
    pub migration_seconds: f64,
    /// Unless it is 0, the islands of one group on one worker may report together.
    pub group: u64,
    /// The most members that it receives in one exchange.
    pub migrants: u32,
}
