//! What a worker and the coordinator say to each other, checked.

use std::collections::BTreeMap;

use mombo_model::{Job, Order, limits};
use mombo_search::{Aim, Budget, Footprint, Member, Snapshot};
use tonic::Status;

use crate::capabilities::Capabilities;
use crate::convert::{aim_of, checked_seconds, clipped, order_of, point, required, try_all};
use crate::error::{invalid, rejected};
use crate::ids::{LeaseId, SessionId};
use crate::{handshake, v1};

/// The most threads of one worker.
const THREADS: u32 = 4096;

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
    /// What it can be given.
    pub capabilities: Capabilities,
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
pub enum Stage {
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
    pub stage: Stage,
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
}

impl Report {
    /// The report of a task that has nothing to show.
    pub fn bare(lease: LeaseId, stage: Stage) -> Self {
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
    pub role: Role,
}

/// The two kinds of task.
#[derive(Debug, Clone)]
pub enum Role {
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

impl From<FromWorker> for v1::FromWorker {
    fn from(message: FromWorker) -> Self {
        use v1::from_worker::Message;
        let message = match message {
            FromWorker::Hello(Hello { session, platform, threads, leases, capabilities }) => {
                Message::Hello(v1::Hello {
                    session,
                    platform: Some(platform),
                    threads: threads as u32,
                    leases,
                    ..handshake::offer(capabilities)
                })
            }
            FromWorker::Heartbeat(steps) => Message::Heartbeat(v1::Heartbeat { steps }),
            FromWorker::Report(report) => Message::Report(report.into()),
            FromWorker::Draining => Message::Draining(v1::Draining {}),
        };
        Self { message: Some(message) }
    }
}

impl TryFrom<v1::FromWorker> for FromWorker {
    type Error = Status;

    fn try_from(message: v1::FromWorker) -> Result<Self, Status> {
        use v1::from_worker::Message;
        Ok(match required(message.message, "message")? {
            Message::Hello(hello) => {
                let capabilities = handshake::check(&hello)?;
                if !(1..=THREADS).contains(&hello.threads) {
                    return Err(invalid(
                        format!("{} threads are offered", hello.threads),
                        format!("offer 1 to {THREADS}"),
                    ));
                }
                let v1::Platform { name, version, kernel, cpu } = hello.platform.unwrap_or_default();
                let [name, version, kernel, cpu] = [name, version, kernel, cpu].map(|text| clipped(&text, 200));
                let platform = v1::Platform { name, version, kernel, cpu };
                let v1::Hello { session, threads, leases, .. } = hello;
                Self::Hello(Hello { session, platform, threads: threads as usize, leases, capabilities })
            }
            Message::Heartbeat(heartbeat) => Self::Heartbeat(heartbeat.steps),
            Message::Report(report) => Self::Report(report.try_into()?),
            Message::Draining(_) => Self::Draining,
        })
    }
}

impl From<Report> for v1::Report {
    fn from(report: Report) -> Self {
        let (stage, failure) = match report.stage {
            Stage::Searching => (v1::Stage::Searching, String::new()),
            Stage::Spent => (v1::Stage::Spent, String::new()),
            Stage::Complete => (v1::Stage::Complete, String::new()),
            Stage::HandedBack => (v1::Stage::HandedBack, String::new()),
            Stage::Failed(reason) => (v1::Stage::Failed, reason),
        };
        let mut archive: Vec<v1::Member> = report.archive.iter().map(Into::into).collect();
        // Only a coordinator that knows this field lets islands report together.
        let packed = archive.iter_mut().filter(|_| !report.islands.is_empty());
        let numbers = packed.flat_map(|member| std::mem::take(&mut member.sequence));
        let sequences = numbers.flat_map(|number| (number as Job).to_le_bytes()).collect();
        Self {
            lease: report.lease,
            stage: stage.into(),
            failure,
            seconds: report.seconds,
            evaluations: report.evaluations,
            archive,
            sequences,
            snapshots: report.snapshots.iter().map(Into::into).collect(),
            wants_migrants: report.wants_migrants,
            migrants_accepted: report.migrants_accepted,
            islands: report.islands,
        }
    }
}

impl TryFrom<v1::Report> for Report {
    type Error = Status;

    fn try_from(report: v1::Report) -> Result<Self, Status> {
        let stage = match report.stage() {
            v1::Stage::Unspecified => return Err(invalid("the report has no stage", "set one")),
            v1::Stage::Searching => Stage::Searching,
            v1::Stage::Spent => Stage::Spent,
            v1::Stage::Complete => Stage::Complete,
            v1::Stage::HandedBack => Stage::HandedBack,
            v1::Stage::Failed if report.failure.is_empty() => Stage::Failed("no reason was given".to_owned()),
            v1::Stage::Failed => Stage::Failed(clipped(&report.failure, 1000)),
        };
        Ok(Self {
            lease: report.lease,
            stage,
            seconds: checked_seconds(report.seconds)?,
            evaluations: report.evaluations,
            archive: if report.sequences.is_empty() {
                try_all(report.archive)?
            } else {
                unpacked(&report.archive, &report.sequences)?
            },
            snapshots: try_all(report.snapshots)?,
            wants_migrants: report.wants_migrants,
            migrants_accepted: report.migrants_accepted,
            islands: report.islands,
        })
    }
}

impl From<ToWorker> for v1::ToWorker {
    fn from(message: ToWorker) -> Self {
        use v1::to_worker::Message;
        let message = match message {
            ToWorker::Welcome(heartbeat_seconds) => Message::Welcome(v1::Welcome { heartbeat_seconds }),
            ToWorker::Assign(assignment) => Message::Assignment(assignment.into()),
            ToWorker::Receipt(lease, migrants) => {
                Message::Receipt(v1::Receipt { lease, migrants: sequences(&migrants) })
            }
            ToWorker::Rebudget(lease, budget) => Message::Rebudget(v1::Rebudget { lease, budget: Some(budget.into()) }),
            ToWorker::Recall(lease) => Message::Recall(lease),
            ToWorker::Release(lease) => Message::Release(lease),
        };
        Self { message: Some(message) }
    }
}

impl v1::ToWorker {
    /// The checked message, or none if it is of a kind that came after this version.
    /// An error names the lease that cannot be served.
    pub fn checked(self) -> Option<Result<ToWorker, (LeaseId, Status)>> {
        use v1::to_worker::Message;
        let (lease, checked) = match self.message? {
            Message::Welcome(welcome) => (0, Ok(ToWorker::Welcome(welcome.heartbeat_seconds))),
            Message::Assignment(assignment) => (assignment.lease, assignment.try_into().map(ToWorker::Assign)),
            Message::Receipt(v1::Receipt { lease, migrants }) => {
                (lease, orders(&migrants).map(|migrants| ToWorker::Receipt(lease, migrants)))
            }
            Message::Rebudget(v1::Rebudget { lease, budget }) => {
                (lease, share(budget).map(|budget| ToWorker::Rebudget(lease, budget)))
            }
            Message::Recall(lease) => (lease, Ok(ToWorker::Recall(lease))),
            Message::Release(lease) => (lease, Ok(ToWorker::Release(lease))),
        };
        Some(checked.map_err(|status| (lease, status)))
    }
}

impl From<Assignment> for v1::Assignment {
    fn from(Assignment { lease, instance, algorithm, seed, budget, aim, footprint, role }: Assignment) -> Self {
        let role = match role {
            Role::Island(IslandRole { number, seconds, start, report_seconds, migration_seconds, group, migrants }) => {
                let start = sequences(&start);
                v1::assignment::Role::Island(v1::IslandRole {
                    number,
                    seconds,
                    start,
                    report_seconds,
                    migration_seconds,
                    group,
                    migrants,
                })
            }
            Role::Run { snapshots } => v1::assignment::Role::Run(v1::RunRole { snapshots }),
        };
        Self {
            lease,
            instance_hash: instance,
            algorithm,
            seed,
            budget: Some(budget.into()),
            role: Some(role),
            aim: v1::Aim::from(aim).into(),
            instance_bytes: footprint.instance,
            task_bytes: footprint.task,
        }
    }
}

impl TryFrom<v1::Assignment> for Assignment {
    type Error = Status;

    fn try_from(assignment: v1::Assignment) -> Result<Self, Status> {
        let role = match required(assignment.role, "role")? {
            v1::assignment::Role::Island(v1::IslandRole {
                number,
                seconds,
                start,
                report_seconds,
                migration_seconds,
                group,
                migrants,
            }) => Role::Island(IslandRole {
                number,
                seconds,
                start: orders(&start)?,
                report_seconds,
                migration_seconds,
                group,
                migrants,
            }),
            v1::assignment::Role::Run(run) => Role::Run { snapshots: run.snapshots },
        };
        Ok(Self {
            lease: assignment.lease,
            instance: assignment.instance_hash,
            algorithm: assignment.algorithm,
            seed: assignment.seed,
            budget: share(assignment.budget)?,
            aim: aim_of(assignment.aim)?,
            footprint: Footprint { instance: assignment.instance_bytes, task: assignment.task_bytes },
            role,
        })
    }
}

/// Members whose sequences stand apart from them.
fn unpacked(members: &[v1::Member], sequences: &[u8]) -> Result<Vec<Member>, Status> {
    let jobs = sequences.len() / (2 * members.len()).max(1);
    if 2 * jobs * members.len() != sequences.len() {
        return Err(invalid("the sequences do not fit the members", "give each one as many jobs"));
    }
    let member = |(member, sequence): (&v1::Member, &[[u8; 2]])| {
        let numbers = sequence.iter().map(|&bytes| Job::from_le_bytes(bytes).into());
        let order = Order::from_numbers(numbers, jobs.min(limits::JOBS)).map_err(rejected)?;
        Ok(Member { order, values: point(member.mean, member.std)? })
    };
    members.iter().zip(sequences.as_chunks().0.chunks(jobs)).map(member).collect()
}

/// An island's share of a budget, which unlike a whole budget may be nothing.
fn share(budget: Option<v1::Budget>) -> Result<Budget, Status> {
    match required(budget, "budget")? {
        v1::Budget { limit: Some(v1::budget::Limit::Evaluations(count)) } => Ok(Budget::Evaluations(count)),
        budget => budget.try_into(),
    }
}

fn sequences(orders: &[Order]) -> Vec<v1::Sequence> {
    orders.iter().map(|order| v1::Sequence { jobs: order.numbers().collect() }).collect()
}

fn orders(sequences: &[v1::Sequence]) -> Result<Vec<Order>, Status> {
    sequences.iter().map(|sequence| order_of(&sequence.jobs)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_merged_report_keeps_its_members_and_one_whose_sequences_are_cut_is_refused() {
        let member = |jobs: Vec<Job>| Member { order: Order::new(jobs, 300).unwrap(), values: [2.0, 1.0].into() };
        let archive = vec![member((0..300).collect()), member((0..300).rev().collect())];
        let report = Report { archive, islands: vec![Default::default()], ..Report::bare(1, Stage::Searching) };
        let wire = v1::Report::from(report.clone());
        assert_eq!((wire.sequences.len(), &wire.sequences[598..602]), (1200, &[44, 1, 44, 1][..]));
        assert_eq!(Report::try_from(wire.clone()).unwrap().archive, report.archive);
        for length in [1, 2, 1196, 1199] {
            assert!(
                Report::try_from(v1::Report { sequences: wire.sequences[..length].into(), ..wire.clone() }).is_err()
            );
        }
        assert!(Report::try_from(v1::Report { archive: Vec::new(), ..wire }).is_err());
    }
}
