//! Who holds which task, and what becomes of a task whose holder lets go of it.

use std::collections::BTreeMap;

use mombo_proto::{LeaseId, SubmissionId, ToWorker, v1};

use super::Core;
use super::lease::{Interruption, Lease, LeaseState, MOST_STRIKES};
use super::record::{Ending, LeaseRecord, Task, Write};
use super::submission::Work;
use super::worker::KnownWorker;

/// How long a recalled island has for its last report. A slow one must not hold up the end of a solve.
const RECALL_SECONDS: f64 = 2.0;
/// The lease periods for which a live worker's task may stand still.
const STALL_PERIODS: f64 = 6.0;
/// The lease periods for which a lapsed lease is remembered, so that a late report can still count.
const MEMORY_PERIODS: f64 = 240.0;

const DEATHS: &str =
    "it was lost again and again, with a worker that had nothing else; see whether the workers run out of memory";

impl Core {
    pub(super) fn open_lease(&mut self, record: LeaseRecord) {
        let (id, state) = (record.id, if record.lapsed { LeaseState::Lapsed } else { LeaseState::Running });
        self.leases.insert(id, Lease::new(record, state));
        self.set_lease_state(id, state);
    }

    pub(super) fn restore_lease(&mut self, record: LeaseRecord) {
        if let (Task::Run(run), false) = (record.task, record.lapsed) {
            self.unqueue(record.submission, run);
        }
        self.workers.entry(record.session).or_insert_with(|| KnownWorker::awaited(self.now + self.lease_seconds));
        self.open_lease(record);
    }

    /// Changes a lease's state, and starts the time that it has in it.
    pub(super) fn set_lease_state(&mut self, id: LeaseId, state: LeaseState) {
        let allowed = self.time_allowed(state);
        let Some(lease) = self.leases.get_mut(&id) else { return };
        (lease.state, lease.deadline, lease.record.lapsed) = (state, self.now + allowed, state == LeaseState::Lapsed);
        self.first_deadline = self.first_deadline.min(lease.deadline);
        let record = lease.record.clone();
        self.index_lease(&record, Some(state));
        if state != LeaseState::Leaving {
            self.effects.writes.push(Write::Lease(record));
        }
    }

    pub(super) fn time_allowed(&self, state: LeaseState) -> f64 {
        match state {
            LeaseState::Running => STALL_PERIODS * self.lease_seconds,
            LeaseState::Leaving => RECALL_SECONDS,
            LeaseState::Lapsed => MEMORY_PERIODS * self.lease_seconds,
        }
    }

    /// Forgets a lease, and tells its worker to do the same.
    pub(super) fn release(&mut self, id: LeaseId) {
        let Some(Lease { record, .. }) = self.leases.remove(&id) else { return };
        self.index_lease(&record, None);
        self.write_leases(record.others.iter().map(|&(other, _)| other));
        self.effects.writes.push(Write::Release(id));
        self.effects.sends.push((record.session, ToWorker::Release(id)));
    }

    /// Gives islands rows of their own again, when the one that held their totals no longer does.
    pub(super) fn write_leases(&mut self, ids: impl Iterator<Item = LeaseId>) {
        let leases = ids.filter_map(|id| self.leases.get(&id));
        self.effects.writes.extend(leases.map(|lease| Write::Lease(lease.record.clone())));
    }

    fn index_lease(&mut self, lease: &LeaseRecord, state: Option<LeaseState>) {
        let Some(submission) = self.submissions.get_mut(&lease.submission) else { return };
        submission.held.set(lease.id, state);
        if let Some(worker) = self.workers.get_mut(&lease.session) {
            let instance = submission.demand(lease.task.run()).instance;
            match (worker.held.of(LeaseState::Running).contains(&lease.id), state == Some(LeaseState::Running)) {
                (false, true) => worker.load.add(instance),
                (true, false) => worker.load.remove(instance),
                _ => {}
            }
            worker.held.set(lease.id, state);
        }
        self.needs_scheduling = true;
    }

    /// Asks for an island back. Its thread counts as free at once, since it stops within a step.
    pub(super) fn recall(&mut self, id: LeaseId) {
        self.set_lease_state(id, LeaseState::Leaving);
        self.effects.sends.push((self.leases[&id].record.session, ToWorker::Recall(id)));
    }

    pub(super) fn expire_leases(&mut self) {
        if self.now <= self.first_deadline {
            return;
        }
        let overdue = self.leases.values().filter(|lease| lease.deadline < self.now && !lease.checking);
        let overdue: BTreeMap<_, _> = overdue.map(|lease| (lease.record.id, lease.state)).collect();
        for (id, state) in overdue {
            match state {
                LeaseState::Running => self.take_back(id, Interruption::Lost("it made no progress")),
                LeaseState::Leaving => self.take_back(id, Interruption::HandedBack),
                LeaseState::Lapsed => self.release(id),
            }
        }
        self.first_deadline = self.leases.values().map(|lease| lease.deadline).fold(f64::INFINITY, f64::min);
    }

    /// Lets a lease lapse, so that its task goes to another. Every way of losing a task comes through here.
    pub(super) fn take_back(&mut self, id: LeaseId, interruption: Interruption) {
        let Some(lease) = self.leases.get_mut(&id).filter(|lease| lease.state != LeaseState::Lapsed) else { return };
        let LeaseRecord { submission, task, .. } = lease.record;
        let archive = std::mem::take(&mut lease.archive);
        let (strikes, reason) = match &interruption {
            Interruption::HandedBack | Interruption::DiedWithOthers => (0, String::new()),
            Interruption::Lost(why) => (1, format!("it was lost again and again, the last time because {why}")),
            Interruption::DiedAlone => (1, DEATHS.to_owned()),
            Interruption::DiedInIsolation => (MOST_STRIKES / 3, DEATHS.to_owned()),
            Interruption::Failed(reason) => (MOST_STRIKES / 3, reason.clone()),
        };
        // A solve takes every worker, so one that dies before it has reported must not be let loose on them again.
        let is_suspicious = matches!(
            (&interruption, task),
            (Interruption::DiedWithOthers, _) | (Interruption::DiedAlone, Task::Island(_))
        );
        if !matches!(interruption, Interruption::HandedBack) {
            tracing::warn!(submission, ?task, ?interruption, "task taken back");
            self.totals.leases_lost += u64::from(!matches!(interruption, Interruption::Failed(_)));
        }
        self.set_lease_state(id, LeaseState::Lapsed);
        self.mark_changed(submission);
        let Some(live) = self.submissions.get_mut(&submission) else { return };
        match (&mut live.work, task) {
            (Work::Batch(batch), Task::Run(run)) => {
                if is_suspicious {
                    batch.note_death(run);
                }
                if !batch.retry(run, strikes) {
                    let failed = v1::Run { failure: reason, ..batch.describe(run) };
                    self.end_run(submission, failed);
                }
            }
            (Work::Solve(solve), _) => {
                solve.budgets_stale = true;
                solve.orphans.extend((!archive.is_empty()).then_some((self.now, archive)));
                let others_report =
                    live.held.of(LeaseState::Running).iter().any(|other| !self.leases[other].archive.is_empty());
                if !others_report && !solve.strike(id, self.next_lease, strikes, is_suspicious) {
                    self.end(submission, Ending::Failed(reason));
                }
            }
            (Work::Batch(_), Task::Island(_)) => {}
        }
    }

    /// Records a run's one outcome. With all its leases gone, no report on it can count again.
    pub(super) fn end_run(&mut self, id: SubmissionId, run: v1::Run) {
        let Some(submission) = self.submissions.get_mut(&id) else { return };
        let Work::Batch(batch) = &mut submission.work else { return };
        let position = batch.end(&run);
        submission.record.evaluations = submission.record.evaluations.saturating_add(run.evaluations);
        submission.record.seconds += run.seconds;
        self.totals.evaluations = self.totals.evaluations.saturating_add(run.evaluations);
        *if run.failure.is_empty() { &mut self.totals.runs_done } else { &mut self.totals.runs_failed } += 1;
        let mut attempts = submission.held.all();
        attempts.retain(|lease| self.leases[lease].record.task == Task::Run(run.number));
        attempts.into_iter().for_each(|lease| self.release(lease));
        self.effects.writes.push(Write::Run(id, position, run));
        self.mark_changed(id);
    }
}
