//! What a task's thread does.

use std::collections::VecDeque;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Instant;

use cpu_time::ThreadTime;
use mombo_model::{Instance, Sequencing};
use mombo_plan::Prepared;
use mombo_proto::v1::assignment::Role;
use mombo_proto::{LeaseId, Report, TaskStage, invalid, rejected, v1};
use mombo_search::{Aim, Algorithm, Budget, Island, Replication, StepStatus, replicate};
use tokio::sync::mpsc::error::TryRecvError;
use tokio::sync::mpsc::{UnboundedReceiver, UnboundedSender};
use tonic::Status;

use crate::session::Control;

/// An island's first report comes this soon, and the gaps then double, since a young front moves fastest.
const FIRST_REPORT_SECONDS: f64 = 0.05;

/// How a task's thread hears from the session, and reports to it.
pub(crate) struct TaskChannels {
    pub(crate) controls: UnboundedReceiver<Control>,
    pub(crate) reports: UnboundedSender<Report>,
    /// Read by the heartbeat, which thus shows that the thread is moving and not just that the process lives.
    pub(crate) steps: Arc<AtomicU64>,
}

impl TaskChannels {
    pub(crate) fn step(&self) {
        self.steps.fetch_add(1, Ordering::Relaxed);
    }

    /// Counts a step, and gives a control message if one waits.
    fn poll(&mut self) -> Option<Control> {
        self.step();
        match self.controls.try_recv() {
            Ok(control) => Some(control),
            Err(TryRecvError::Empty) => None,
            Err(TryRecvError::Disconnected) => Some(Control::Stop),
        }
    }
}

/// Does a task, and gives its last report.
pub(crate) fn search(prepared: &Prepared, task: v1::Assignment, mut channels: TaskChannels) -> Result<Report, Status> {
    let (lease, seed, budget) = (task.lease, task.seed, task.share()?);
    let problem = prepared.problem(task.aim().stated().unwrap_or(Aim::for_solve(prepared.instance())));
    let algorithm: Algorithm = task.algorithm.parse().map_err(rejected)?;
    Ok(match task.role.ok_or_else(|| invalid("the role is missing", "set it"))? {
        Role::Island(role) => {
            let mut island = Island::new(&problem, &algorithm, seed, role.number.into());
            island.set_shard(task.shard.unwrap_or_default().into());
            let leased = LeasedIsland { lease, island, budget, migrants_accepted: 0 };
            leased.run(role, prepared.instance(), channels)?
        }
        Role::Run(v1::RunRole { snapshots }) => {
            let start = ThreadTime::now();
            let clock =
                |_: &Island| (!matches!(channels.poll(), Some(Control::Stop))).then(|| start.elapsed().as_secs_f64());
            match replicate(&problem, &algorithm, seed, budget, &snapshots, clock) {
                Some(Replication { front, evaluations, seconds, snapshots }) => {
                    Report { archive: front, evaluations, seconds, snapshots, ..Report::bare(lease, TaskStage::Spent) }
                }
                None => Report::bare(lease, TaskStage::HandedBack),
            }
        }
    })
}

/// An island, for as long as this worker holds it.
struct LeasedIsland {
    lease: LeaseId,
    island: Island,
    budget: Budget,
    migrants_accepted: u64,
}

impl LeasedIsland {
    fn run(mut self, role: v1::IslandRole, instance: &Instance, mut channels: TaskChannels) -> Result<Report, Status> {
        let started = Instant::now();
        // They are priced one at a time, so that a stop is heard between two. Only migrants are counted.
        let start = role.start.into_iter().map(|plan| Ok((Sequencing::try_from(plan)?, false)));
        let mut arrivals = start.collect::<Result<VecDeque<_>, Status>>()?;
        let (mut report_at, mut exchange_at) = (FIRST_REPORT_SECONDS, role.migration_seconds);
        let stage = loop {
            match channels.poll() {
                Some(Control::Receive(migrants, gains)) => {
                    arrivals.extend(migrants.into_iter().map(|plan| (plan, true)));
                    self.island.hear(gains);
                }
                Some(Control::Spend(budget, shard)) => {
                    self.budget = budget;
                    self.island.set_shard(shard);
                }
                Some(Control::Stop) => break TaskStage::HandedBack,
                None => {}
            }
            if let Some((plan, is_migrant)) = arrivals.pop_front() {
                // A client may have given a bare sequence to start from.
                let plan = if plan.lists().is_none() { instance.plan_of(plan.sequence()) } else { plan };
                let entered = self.island.receive([&plan]) as u64;
                self.migrants_accepted += if is_migrant { entered } else { 0 };
                continue;
            }
            let elapsed = started.elapsed().as_secs_f64();
            match self.island.step(self.budget, role.seconds + elapsed) {
                StepStatus::Running => {}
                StepStatus::Spent => break TaskStage::Spent,
                StepStatus::Finished => break TaskStage::Complete,
            }
            let wants_migrants = elapsed >= exchange_at;
            if wants_migrants || elapsed >= report_at {
                let report = self.report(TaskStage::Searching, role.seconds + elapsed);
                let gains = if wants_migrants { self.island.take_gains() } else { Vec::new() };
                let _ = channels.reports.send(Report { wants_migrants, gains, ..report });
                report_at = elapsed + elapsed.min(role.report_seconds);
                if wants_migrants {
                    exchange_at = elapsed + role.migration_seconds;
                }
            }
        };
        // The budget may have ended before the algorithm had a first order.
        if stage == TaskStage::Spent && self.island.points().is_empty() {
            self.island.receive([&instance.plan_of(&instance.row_order())]);
        }
        Ok(self.report(stage, role.seconds + started.elapsed().as_secs_f64()))
    }

    fn report(&self, stage: TaskStage, seconds: f64) -> Report {
        Report {
            seconds,
            evaluations: self.island.evaluations(),
            archive: self.island.archive().into_iter().collect(),
            migrants_accepted: self.migrants_accepted,
            proved: self.island.is_proved(),
            ..Report::bare(self.lease, stage)
        }
    }
}
