//! What a worker holds and what it owes the coordinator, with no socket, thread or clock.

use std::collections::BTreeMap;

use mombo_model::Sequencing;
use mombo_proto::v1::Assignment;
use mombo_proto::v1::assignment::Role;
use mombo_proto::{FromWorker, LeaseId, Report, TaskStage, ToWorker};
use mombo_search::{Budget, Gain, Shard};

use crate::group::IslandGroup;

/// What the session wants done.
#[derive(Debug)]
pub enum Action {
    /// Say this on the stream.
    Send(FromWorker),
    /// Start a thread.
    Start(Assignment),
    /// Pass this to a task's thread, if it still runs.
    Forward(LeaseId, Control),
}

/// What a running task can be told.
#[derive(Debug)]
pub enum Control {
    /// Take in these migrants, and try these gains.
    Receive(Vec<Sequencing>, Vec<Gain>),
    /// Spend this instead, on this part of the work.
    Spend(Budget, Shard),
    /// Make a last report and end.
    Stop,
}

/// A worker's tasks. It outlives any number of streams, and forgets a task only when the coordinator says so.
#[derive(Debug, Default)]
pub struct Session {
    tasks: BTreeMap<LeaseId, HeldTask>,
    groups: BTreeMap<GroupKey, IslandGroup>,
    attached: bool,
    draining: bool,
    actions: Vec<Action>,
}

#[derive(Debug, Default)]
struct HeldTask {
    /// The newest report that has not been sent, or the last one, which is kept until the release.
    report: Option<Report>,
    /// A report is on its way. The next waits, so that a slow coordinator is sent less and not more.
    awaiting: bool,
    /// While it searches, an island of a group reports through that.
    group: Option<GroupKey>,
}

/// The group's number, and the instance. Islands that still search a solve's earlier sample price differently.
type GroupKey = (u64, String);

impl HeldTask {
    fn has_ended(&self) -> bool {
        self.report.as_ref().is_some_and(|report| report.stage != TaskStage::Searching)
    }
}

impl Session {
    /// The leases to name in a hello.
    pub fn leases(&self) -> Vec<LeaseId> {
        self.tasks.keys().copied().collect()
    }

    /// The leases to name in a heartbeat.
    pub fn at_work(&self) -> impl Iterator<Item = LeaseId> {
        self.tasks.iter().filter(|(_, task)| !task.has_ended()).map(|(&lease, _)| lease)
    }

    /// Whether it holds nothing.
    pub fn is_idle(&self) -> bool {
        self.tasks.is_empty()
    }

    /// Takes a message from the coordinator.
    pub fn on_message(&mut self, message: ToWorker) {
        match message {
            ToWorker::Welcome(_) => {
                self.attached = true;
                if self.draining {
                    self.actions.push(Action::Send(FromWorker::Draining));
                }
                self.leases().into_iter().for_each(|lease| self.deliver(lease));
            }
            ToWorker::Assign(assignment) if self.tasks.contains_key(&assignment.lease) => {}
            ToWorker::Assign(assignment) if self.draining => self.decline(assignment.lease, TaskStage::HandedBack),
            ToWorker::Assign(assignment) => {
                let mut task = HeldTask::default();
                if let Some(Role::Island(role)) = &assignment.role
                    && role.group != 0
                {
                    let key = task.group.insert((role.group, assignment.instance_hash.clone()));
                    self.groups.entry(key.clone()).or_default().join(assignment.lease, role.migrants);
                }
                self.tasks.insert(assignment.lease, task);
                self.actions.push(Action::Start(assignment));
            }
            ToWorker::Receipt(lease, migrants, gains) => {
                let deliveries = match self.group_of(lease) {
                    Some(group) if group.awaits(lease) => group.on_answer(&migrants),
                    Some(_) => Vec::new(),
                    None => vec![(lease, migrants)],
                };
                for (lease, migrants) in deliveries {
                    if !migrants.is_empty() || !gains.is_empty() {
                        self.actions.push(Action::Forward(lease, Control::Receive(migrants, gains.clone())));
                    }
                }
                self.tasks.entry(lease).and_modify(|task| task.awaiting = false);
                self.deliver(lease);
            }
            ToWorker::Rebudget(lease, budget, shard) => {
                self.actions.push(Action::Forward(lease, Control::Spend(budget, shard)));
            }
            ToWorker::Recall(lease) => self.actions.push(Action::Forward(lease, Control::Stop)),
            ToWorker::Release(lease) => {
                if let Some(group) = self.group_of(lease) {
                    group.leave(lease);
                    if group.awaits(lease) {
                        group.give_up();
                    }
                }
                self.tasks.remove(&lease);
                self.groups.retain(|_, group| !group.is_empty());
                self.actions.push(Action::Forward(lease, Control::Stop));
            }
        }
    }

    /// Ends a task that this worker will not, or cannot, work on.
    pub fn decline(&mut self, lease: LeaseId, stage: TaskStage) {
        self.tasks.entry(lease).or_default();
        self.on_report(Report::bare(lease, stage));
        self.actions.push(Action::Forward(lease, Control::Stop));
    }

    /// Takes a report from a task's thread.
    pub fn on_report(&mut self, mut report: Report) {
        let lease = report.lease;
        let Some(task) = self.tasks.get_mut(&lease).filter(|task| !task.has_ended()) else { return };
        match task.group.as_ref().and_then(|group| self.groups.get_mut(group)) {
            Some(group) if report.stage == TaskStage::Searching => group.on_report(report),
            group => {
                group.into_iter().for_each(|group| group.leave(lease));
                report.supersede(task.report.take().unwrap_or_default());
                task.report = Some(report);
            }
        }
        self.deliver(lease);
    }

    /// The stream has broken. The tasks go on.
    pub fn on_stream_closed(&mut self) {
        self.attached = false;
        self.tasks.values_mut().for_each(|task| task.awaiting = false);
        self.groups.values_mut().for_each(IslandGroup::give_up);
    }

    /// Hands every task back, and takes no other.
    pub fn drain(&mut self) {
        self.draining = true;
        if self.attached {
            self.actions.push(Action::Send(FromWorker::Draining));
        }
        self.actions.extend(self.tasks.keys().map(|&lease| Action::Forward(lease, Control::Stop)));
    }

    /// What is to be done because of the calls since the last time.
    pub fn actions(&mut self) -> Vec<Action> {
        std::mem::take(&mut self.actions)
    }

    fn group_of(&mut self, lease: LeaseId) -> Option<&mut IslandGroup> {
        self.groups.get_mut(self.tasks.get(&lease)?.group.as_ref()?)
    }

    /// Sends what is due from a task, and from its group.
    fn deliver(&mut self, lease: LeaseId) {
        if self.attached
            && let Some(merged) = self.group_of(lease).and_then(IslandGroup::next_report)
        {
            // The coordinator takes one report at a time under a lease, so that island's last one must wait.
            self.tasks.entry(merged.lease).and_modify(|task| task.awaiting = true);
            self.actions.push(Action::Send(FromWorker::Report(merged)));
        }
        let Some(task) = self.tasks.get_mut(&lease).filter(|task| self.attached && !task.awaiting) else { return };
        if let Some(report) = if task.has_ended() { task.report.clone() } else { task.report.take() } {
            task.awaiting = true;
            self.actions.push(Action::Send(FromWorker::Report(report)));
        }
    }
}
