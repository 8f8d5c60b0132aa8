//! A worker: the real session, over tasks that draw random orders.

use std::collections::BTreeMap;

use mombo_model::Sequencing;
use mombo_proto::v1::assignment::Role;
use mombo_proto::v1::{Assignment, Hello};
use mombo_proto::{FromWorker, LeaseId, Report, SessionId, TaskStage, ToWorker};
use mombo_search::{Archive, Budget, Member};
use mombo_worker::{Action, Control, Session};
use rand::SeedableRng;
use rand_pcg::Pcg64;

use super::shop::{POISON, SCENARIOS, STEP_SECONDS, price, random_member, size_of};

const EVALUATIONS_A_STEP: u64 = 100;

#[derive(Default)]
pub(super) struct Node {
    pub(super) id: SessionId,
    threads: usize,
    pub(super) memory: Option<u64>,
    pub(super) session: Session,
    pub(super) tasks: BTreeMap<LeaseId, Task>,
    pub(super) connected: bool,
    /// Messages on their way to the coordinator, and from it.
    pub(super) up: Vec<FromWorker>,
    pub(super) down: Vec<ToWorker>,
    pub(super) frozen_until: f64,
    /// Its threads stand still, though it still beats.
    pub(super) stalled: bool,
    pub(super) lies: bool,
}

pub(super) struct Task {
    pub(super) assignment: Assignment,
    pub(super) archive: Archive,
    pub(super) received: Vec<Sequencing>,
    steps: u64,
    evaluations: u64,
    stopped: bool,
}

/// The one right result of a run.
pub(super) fn result_of(seed: u64) -> Member {
    random_member((5, SCENARIOS), &mut Pcg64::seed_from_u64(seed))
}

impl Node {
    pub(super) fn new(id: SessionId, threads: usize) -> Self {
        Self { id, threads, ..Self::default() }
    }

    pub(super) fn connect(&mut self) -> FromWorker {
        let hello = Hello {
            session: self.id,
            threads: self.threads as u32,
            leases: self.session.leases(),
            memory_bytes: self.memory,
            ..Default::default()
        };
        self.connected = true;
        self.hear(ToWorker::Welcome(STEP_SECONDS));
        FromWorker::Hello(hello)
    }

    pub(super) fn disconnect(&mut self) {
        (self.connected, self.up, self.down) = (false, Vec::new(), Vec::new());
        self.session.on_stream_closed();
    }

    pub(super) fn hear(&mut self, message: ToWorker) {
        self.session.on_message(message);
        self.act();
    }

    pub(super) fn compute(&mut self, rng: &mut Pcg64, made: &mut BTreeMap<usize, u64>) {
        for task in self.tasks.values_mut().filter(|_| !self.stalled) {
            if let Some(mut report) = task.step(rng, made) {
                report.archive.iter_mut().filter(|_| self.lies).for_each(|member| member.values.first = 0.0);
                task.stopped = report.stage != TaskStage::Searching;
                self.session.on_report(report);
            }
        }
        let at_work: Vec<_> = self.session.at_work().collect();
        self.tasks.retain(|lease, _| at_work.contains(lease));
        self.act();
        self.up.push(FromWorker::Heartbeat(self.tasks.iter().map(|(&lease, task)| (lease, task.steps)).collect()));
    }

    pub(super) fn act(&mut self) {
        for action in self.session.actions() {
            match action {
                Action::Send(message) => self.up.push(message),
                Action::Start(assignment) => drop(self.tasks.insert(assignment.lease, Task::new(assignment))),
                Action::Forward(lease, control) => {
                    self.tasks.get_mut(&lease).into_iter().for_each(|task| task.obey(&control))
                }
            }
        }
    }
}

impl Task {
    fn new(assignment: Assignment) -> Self {
        let start = if let Some(Role::Island(role)) = &assignment.role { role.start.clone() } else { Vec::new() };
        let start: Vec<Sequencing> = start.into_iter().map(|sequence| sequence.try_into().unwrap()).collect();
        let mut task = Self {
            assignment,
            archive: Archive::default(),
            received: Vec::new(),
            steps: 0,
            evaluations: 0,
            stopped: false,
        };
        task.take_in(&start);
        task
    }

    pub(super) fn jobs(&self) -> usize {
        size_of(&self.assignment.instance_hash).0
    }

    fn take_in(&mut self, orders: &[Sequencing]) {
        assert!(orders.iter().all(|order| order.sequence().len() == self.jobs()), "a member came from another solve");
        let (_, scenarios) = size_of(&self.assignment.instance_hash);
        self.archive
            .extend(orders.iter().map(|order| Member { order: order.clone(), values: price(order, scenarios) }));
    }

    fn obey(&mut self, control: &Control) {
        match control {
            Control::Receive(migrants, _) => {
                assert!(matches!(self.assignment.role, Some(Role::Island(_))), "a member passed to a run");
                self.take_in(migrants);
                self.received.extend_from_slice(migrants);
            }
            &Control::Spend(budget, shard) => {
                (self.assignment.budget, self.assignment.shard) = (Some(budget.into()), Some(shard.into()));
            }
            Control::Stop => self.stopped = true,
        }
    }

    fn step(&mut self, rng: &mut Pcg64, made: &mut BTreeMap<usize, u64>) -> Option<Report> {
        self.steps += 1;
        let Assignment { lease, seed, ref role, .. } = self.assignment;
        let (budget, role) = (self.assignment.share().unwrap(), role.as_ref().unwrap());
        let seconds = self.steps as f64 * STEP_SECONDS + if let Role::Island(role) = role { role.seconds } else { 0.0 };
        let allowed = if let Budget::Evaluations(count) = budget { count } else { u64::MAX };
        let more = EVALUATIONS_A_STEP.min(allowed.saturating_sub(self.evaluations));
        self.evaluations += more;
        *made.entry(self.jobs()).or_default() += more;
        let stage = match budget {
            _ if self.stopped => TaskStage::HandedBack,
            _ if seed == POISON => return Some(Report::bare(lease, TaskStage::Failed("poison".into()))),
            Budget::Seconds(limit) if seconds >= limit => TaskStage::Spent,
            _ if self.evaluations >= allowed => TaskStage::Spent,
            _ => TaskStage::Searching,
        };
        match (role, &stage) {
            (Role::Island(_), _) => self.archive.offer(random_member(size_of(&self.assignment.instance_hash), rng)),
            (Role::Run(_), TaskStage::Spent) => self.archive.offer(result_of(seed)),
            (Role::Run(_), TaskStage::Searching) => return None,
            (Role::Run(_), _) => return Some(Report::bare(lease, stage)),
        };
        let (archive, evaluations) = (self.archive.members().to_vec(), self.evaluations);
        Some(Report { seconds, evaluations, archive, wants_migrants: true, ..Report::bare(lease, stage) })
    }
}
