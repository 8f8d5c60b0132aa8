//! Every decision of the coordinator, with no socket, no disk and no clock.
//!
//! An event is a method call, and time moves only in [`Core::tick`]. After some events, [`Core::take_effects`] gives the
//! [`Effects`]: the caller commits the writes, and only then sends the messages. The core holds the submissions
//! that are live; one that has ended is in the store alone.
//!
//! `leasing`, `membership`, `reports`, `schedule`, `isolation` and `growth` handle the events. `prospect` advises, and
//! the other files hold the data.

mod batch;
mod effects;
mod front;
mod growth;
mod isolation;
mod lease;
mod leasing;
mod membership;
mod prospect;
mod record;
mod reports;
mod schedule;
#[cfg(test)]
mod simulation;
mod solve;
mod spec;
mod stored_plan;
mod submission;
mod worker;

use std::collections::{BTreeMap, BTreeSet, HashMap};

use mombo_proto::{LeaseId, SessionId, SubmissionId, v1};
use mombo_search::Budget;

pub(crate) use self::effects::{Check, Disconnect, Effects, Verification};
pub(crate) use self::front::MergedFront;
pub(crate) use self::growth::{NewSample, Resampling};
use self::lease::{Lease, LeaseState};
use self::prospect::Staffing;
pub(crate) use self::record::*;
pub(crate) use self::spec::{InstanceRef, SolveSpec, Spec, TrialSpec};
pub(crate) use self::stored_plan::StoredPlan;
use self::submission::{LiveSubmission, Work};
use self::worker::KnownWorker;

/// Counts since the coordinator started.
#[derive(Debug, Default, Clone, Copy)]
pub(crate) struct Totals {
    pub(crate) reports: u64,
    pub(crate) false_reports: u64,
    pub(crate) leases_lost: u64,
    pub(crate) evaluations: u64,
    pub(crate) migrants_sent: u64,
    pub(crate) migrants_accepted: u64,
    pub(crate) runs_done: u64,
    pub(crate) runs_failed: u64,
    pub(crate) instances_sent: u64,
    pub(crate) results: u64,
}

#[derive(Default)]
pub(crate) struct Core {
    /// How long a worker may be silent.
    lease_seconds: f64,
    /// In seconds since 1970.
    now: f64,
    next_lease: LeaseId,
    submissions: BTreeMap<SubmissionId, LiveSubmission>,
    workers: BTreeMap<SessionId, KnownWorker>,
    leases: HashMap<LeaseId, Lease>,
    /// No lease's deadline is before this, so that a tick need not look at them all.
    first_deadline: f64,
    /// Whether a thread or a task may have come free since tasks were last dealt.
    needs_scheduling: bool,
    /// The submissions whose records are to be written.
    unwritten: BTreeSet<SubmissionId>,
    effects: Effects,
    /// Those that the caller has yet to take.
    resamplings: Vec<Resampling>,
    pub(crate) totals: Totals,
}

impl Core {
    /// Takes up what was stored. Its leases hold for one period, in which their workers can come back.
    pub(crate) fn new(lease_seconds: f64, now: f64, live: Vec<StoredSubmission>, leases: Vec<LeaseRecord>) -> Self {
        // Ids start from the clock, so that they are new even to a worker that knew a state which has been replaced.
        let next_lease = leases.iter().map(|lease| lease.id + 1).fold((now * 1e6) as LeaseId, LeaseId::max);
        let mut core = Self { lease_seconds, now, next_lease, needs_scheduling: true, ..Self::default() };
        live.into_iter().for_each(|stored| core.admit(stored));
        let others: Vec<_> = leases.iter().flat_map(|lease| lease.others.clone()).collect();
        leases.into_iter().for_each(|lease| core.restore_lease(lease));
        for (id, totals) in others {
            core.leases.entry(id).and_modify(|lease| _ = lease.record.counted.advance(totals));
        }
        // Nothing is new to the store, and a full disk must not keep the state from being read.
        core.effects.writes.clear();
        core.unwritten.retain(|id| core.submissions[id].is_closing());
        core
    }

    pub(crate) fn now(&self) -> f64 {
        self.now
    }

    /// Takes on a submission that is in the store.
    pub(crate) fn admit(&mut self, stored: StoredSubmission) {
        let id = stored.id;
        self.submissions.insert(id, LiveSubmission::new(stored));
        self.mark_changed(id);
    }

    /// Gives a live solve more to spend. One that has ended must be admitted again first.
    pub(crate) fn extend(&mut self, id: SubmissionId, more: Budget) {
        if let Some(LiveSubmission { record, work: Work::Solve(solve), .. }) = self.submissions.get_mut(&id) {
            let cut_short = record.end.take().is_some_and(|end| end.ending != Ending::Done);
            solve.extend(record, more, cut_short);
            self.mark_changed(id);
        }
    }

    pub(crate) fn cancel(&mut self, id: SubmissionId) {
        self.end(id, Ending::Cancelled);
    }

    /// Whether it has ended, or was never here.
    pub(crate) fn is_over(&self, id: SubmissionId) -> bool {
        self.submissions.get(&id).is_none_or(|live| live.record.end.is_some())
    }

    pub(crate) fn has_lease(&self, lease: LeaseId) -> bool {
        self.leases.contains_key(&lease)
    }

    /// Moves the clock, and takes the work of those who have gone quiet.
    pub(crate) fn tick(&mut self, now: f64) {
        let passed = (now - self.now).max(0.0);
        self.now += passed;
        // A coordinator that was itself held up has heard nobody, which is not the workers' fault.
        if passed > self.lease_seconds / 4.0 {
            self.workers.values_mut().for_each(|worker| worker.deadline += passed);
            self.leases.values_mut().for_each(|lease| lease.deadline += passed);
        }
        for submission in self.submissions.values_mut() {
            let served = passed * submission.running() as f64;
            submission.served += served;
            if let Work::Solve(solve) = &mut submission.work {
                solve.counts.thread_seconds += served;
            }
        }
        self.expire_workers();
        self.expire_leases();
        self.needs_scheduling = true;
    }

    /// Deals tasks to free threads, and hands over what must be written and sent.
    pub(crate) fn take_effects(&mut self) -> Effects {
        for id in self.unwritten.clone() {
            self.conclude(id);
        }
        if std::mem::take(&mut self.needs_scheduling) {
            self.plan_resamplings();
            self.schedule();
        }
        for id in std::mem::take(&mut self.unwritten) {
            let Some(submission) = self.submissions.get_mut(&id) else { continue };
            submission.write(&mut self.effects.writes);
            if submission.record.end.is_some() {
                self.submissions.remove(&id);
            }
        }
        std::mem::take(&mut self.effects)
    }

    /// How a live submission stands.
    pub(crate) fn status(&self, id: SubmissionId) -> Option<v1::Submission> {
        let submission = self.submissions.get(&id)?;
        let waiting = self.waiting(submission).unwrap_or_default();
        Some(v1::Submission { waiting, ..submission.status(self.now, self.staffing(submission)) })
    }

    /// How all live submissions stand, the oldest first. Unlike `status`, this does not look at the workers.
    pub(crate) fn statuses(&self) -> impl ExactSizeIterator<Item = v1::Submission> {
        self.submissions.values().map(|submission| submission.status(self.now, Staffing::default()))
    }

    /// The merged front of a live solve.
    pub(crate) fn front(&self, id: SubmissionId) -> Option<(&SolveSpec, &MergedFront)> {
        match &self.submissions.get(&id)?.work {
            Work::Solve(solve) => Some((&solve.spec, &solve.front)),
            Work::Batch(_) => None,
        }
    }

    /// The trials of a live batch.
    pub(crate) fn trials(&self, id: SubmissionId) -> Option<&[TrialSpec]> {
        match &self.submissions.get(&id)?.work {
            Work::Solve(_) => None,
            Work::Batch(batch) => Some(&batch.trials),
        }
    }

    /// Runs that wait for a thread, and solves that have none.
    pub(crate) fn queued(&self) -> usize {
        self.submissions.values().map(LiveSubmission::queued).sum()
    }

    /// Notes that a submission has changed in a way that may free a thread or a task.
    fn mark_changed(&mut self, id: SubmissionId) {
        self.unwritten.insert(id);
        self.needs_scheduling = true;
    }

    /// Ends a submission that has nothing left to do.
    fn conclude(&mut self, id: SubmissionId) {
        let Some(submission) = self.submissions.get(&id) else { return };
        if submission.is_closing() {
            submission.held.ids(LeaseState::Running).into_iter().for_each(|lease| self.recall(lease));
        }
        if let Some(ending) = self.submissions[&id].ending() {
            self.end(id, ending);
        }
    }

    fn end(&mut self, id: SubmissionId, ending: Ending) {
        let Some(submission) = self.submissions.get_mut(&id).filter(|live| live.record.end.is_none()) else { return };
        tracing::info!(submission = id, ?ending, "submission ended");
        submission.record.end = Some(End { at: self.now, ending });
        submission.held.all().into_iter().for_each(|lease| self.release(lease));
        self.mark_changed(id);
    }
}
