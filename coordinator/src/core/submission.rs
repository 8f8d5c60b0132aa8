//! A live submission: what solves and batches have in common.

use mombo_proto::{LeaseId, SubmissionId, v1};

use super::batch::LiveBatch;
use super::lease::{LeaseSet, LeaseState, SUSPECT_DEATHS};
use super::prospect::Staffing;
use super::record::{Ending, StoredSubmission, SubmissionRecord, Write};
use super::solve::LiveSolve;
use super::spec::{InstanceRef, Spec};
use super::worker::{Demand, KnownWorker};

pub(super) struct LiveSubmission {
    pub(super) id: SubmissionId,
    pub(super) record: SubmissionRecord,
    pub(super) work: Work,
    pub(super) held: LeaseSet,
    /// The seconds of all threads that have worked on it.
    pub(super) served: f64,
    /// The time and the progress from which its pace is measured.
    pub(super) started: Option<(f64, f64)>,
}

pub(super) enum Work {
    Solve(Box<LiveSolve>),
    Batch(LiveBatch),
}

impl LiveSubmission {
    pub(super) fn new(StoredSubmission { id, spec, record, front, ended_runs }: StoredSubmission) -> Self {
        let work = match spec {
            Spec::Solve(spec) => Work::Solve(Box::new(LiveSolve::new(spec, &record, front))),
            Spec::Batch(trials) => Work::Batch(LiveBatch::new(trials, record.batch, &ended_runs)),
        };
        Self { id, served: record.seconds, record, work, held: LeaseSet::default(), started: None }
    }

    pub(super) fn running(&self) -> usize {
        self.held.count(LeaseState::Running)
    }

    pub(super) fn is_solve(&self) -> bool {
        matches!(self.work, Work::Solve(_))
    }

    pub(super) fn queued(&self) -> usize {
        match &self.work {
            Work::Solve(solve) => usize::from(self.running() == 0 && !self.is_closing() && !solve.is_resampling),
            Work::Batch(batch) => batch.queued(),
        }
    }

    /// What a task asks of a worker: a run of a batch, or any island of a solve.
    pub(super) fn demand(&self, run: Option<u32>) -> Demand<'_> {
        match &self.work {
            Work::Solve(solve) => solve.demand(),
            Work::Batch(batch) => batch.demand(run.unwrap_or_default()),
        }
    }

    pub(super) fn first_waiting(&self) -> Option<Demand<'_>> {
        match &self.work {
            Work::Solve(solve) => (self.queued() > 0).then(|| solve.demand()),
            Work::Batch(batch) => batch.first_waiting().map(|run| batch.demand(run)),
        }
    }

    /// Leases from `first_new` on are being granted just now.
    pub(super) fn wants_thread(&self, first_new: LeaseId) -> bool {
        self.record.end.is_none()
            && match &self.work {
                Work::Batch(batch) => batch.queued() > 0,
                Work::Solve(solve) => {
                    // Until its last islands have reported, it is not known what is left.
                    let starting = self.held.count(LeaseState::Leaving) == 0
                        && self.held.of(LeaseState::Running).first().is_none_or(|&oldest| oldest >= first_new);
                    (starting || self.running() > 0) && solve.wants_island(&self.record, self.running(), starting)
                }
            }
    }

    /// Its next task that `worker` can take, and that is no suspect: a run, or `None` for an island.
    pub(super) fn next_for(&self, worker: &KnownWorker, replacing: Option<&InstanceRef>) -> Option<Option<u32>> {
        let fits = |demand: Demand| worker.obstacle(demand, replacing).is_none();
        match &self.work {
            Work::Solve(solve) => (solve.deaths < SUSPECT_DEATHS && fits(solve.demand())).then_some(None),
            Work::Batch(batch) => batch.next(fits).map(Some),
        }
    }

    /// The deaths of workers that a task may have caused.
    pub(super) fn deaths(&self, run: Option<u32>) -> u32 {
        match &self.work {
            Work::Solve(solve) => solve.deaths,
            Work::Batch(batch) => batch.deaths(run.unwrap_or_default()),
        }
    }

    /// Its tasks that wait for a worker of their own.
    pub(super) fn waiting_suspects(&self) -> Vec<Option<u32>> {
        match &self.work {
            _ if self.record.end.is_some() => Vec::new(),
            Work::Solve(solve) => {
                let waits = solve.deaths >= SUSPECT_DEATHS && self.running() == 0 && self.wants_thread(LeaseId::MAX);
                waits.then_some(None).into_iter().collect()
            }
            Work::Batch(batch) => batch.waiting_suspects().map(Some).collect(),
        }
    }

    /// A solve whose islands should now hand in what they have.
    pub(super) fn is_closing(&self) -> bool {
        matches!(&self.work, Work::Solve(solve) if solve.is_spent(&self.record))
    }

    /// How it ends, if nothing is left to wait for.
    pub(super) fn ending(&self) -> Option<Ending> {
        match &self.work {
            Work::Solve(_) => (self.is_closing() && self.held.count(LeaseState::Leaving) == 0).then_some(Ending::Done),
            Work::Batch(batch) => batch.ending(),
        }
    }

    /// Adds the writes that bring the store up to date.
    pub(super) fn write(&mut self, writes: &mut Vec<Write>) {
        if let Work::Solve(solve) = &mut self.work {
            solve.write(self.id, &self.record, writes);
        }
        self.record = self.counted();
        writes.push(Write::Record(self.id, self.record.clone()));
    }

    fn counted(&self) -> SubmissionRecord {
        let record = self.record.clone();
        match &self.work {
            Work::Solve(solve) => {
                SubmissionRecord { progress: solve.progress(&record), solve: Some(solve.counts.clone()), ..record }
            }
            Work::Batch(batch) => SubmissionRecord { progress: batch.progress(), batch: Some(batch.counts), ..record },
        }
    }

    pub(super) fn status(&self, now: f64, staffing: Staffing) -> v1::Submission {
        let mut status = self.counted().status_with(self.id, staffing);
        if self.running() + self.held.count(LeaseState::Leaving) > 0 {
            status.set_state(v1::State::Running);
            status.running = self.running() as u32;
            status.seconds_left = match &self.work {
                Work::Solve(solve) => solve.seconds_left(&self.record),
                Work::Batch(_) => self.started.filter(|&(_, then)| status.progress > then).map(|(since, then)| {
                    (now - since) * (1.0 - status.progress) / (status.progress - then) // at the pace so far
                }),
            };
        }
        status
    }
}
