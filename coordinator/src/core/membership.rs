//! Workers as they come, beat and go.

use std::collections::{BTreeMap, BTreeSet};

use mombo_proto::{LeaseId, SessionId, SubmissionId, ToWorker, v1};

use super::Core;
use super::effects::Disconnect;
use super::lease::{Interruption, LeaseState};
use super::record::{LeaseRecord, Task};
use super::submission::Work;
use super::worker::{Isolation, KnownWorker};

/// How long a worker whose stream broke has to open another. A killed one should not cost a whole lease.
const RECONNECT_SECONDS: f64 = 3.0;

impl Core {
    pub(crate) fn on_hello(&mut self, hello: v1::Hello) {
        let v1::Hello { session, platform, threads, leases, memory_bytes: memory, .. } = hello;
        let (platform, threads) = (platform.unwrap_or_default(), threads as usize);
        let deadline = self.now + self.lease_seconds;
        let known = self.workers.remove(&session).unwrap_or_default();
        let worker = KnownWorker { platform, threads, memory, attached: true, draining: false, deadline, ..known };
        let granted = worker.held.all();
        self.workers.insert(session, worker);
        // What was sent on the old stream may never have arrived.
        for id in granted {
            let Some(lease) = self.leases.get(&id) else { continue };
            let LeaseRecord { submission, task, .. } = lease.record;
            match (lease.state, task, lease.told) {
                _ if !leases.contains(&id) => {
                    self.take_back(id, Interruption::HandedBack);
                    self.release(id);
                }
                // A run that nobody has started again is better finished where it is.
                (LeaseState::Lapsed, Task::Run(run), _) if self.unqueue(submission, run) => {
                    self.set_lease_state(id, LeaseState::Running)
                }
                (LeaseState::Running, _, Some((budget, shard))) => {
                    self.effects.sends.push((session, ToWorker::Rebudget(id, budget, shard)))
                }
                (LeaseState::Leaving, ..) => self.effects.sends.push((session, ToWorker::Recall(id))),
                _ => {}
            }
        }
        self.needs_scheduling = true;
    }

    pub(crate) fn on_heartbeat(&mut self, session: SessionId, steps: &BTreeMap<LeaseId, u64>) {
        self.note_alive(session);
        let allowed = self.time_allowed(LeaseState::Running);
        for (&id, &steps) in steps {
            let Some(lease) = self.leases.get_mut(&id).filter(|lease| lease.record.session == session) else {
                self.effects.sends.push((session, ToWorker::Release(id)));
                continue;
            };
            let moving = std::mem::replace(&mut lease.steps, steps) < steps;
            match (lease.state, lease.record.task) {
                (LeaseState::Running, _) if moving => lease.deadline = self.now + allowed,
                (LeaseState::Lapsed, Task::Island(_)) => self.effects.sends.push((session, ToWorker::Recall(id))),
                (LeaseState::Lapsed, Task::Run(_)) if !lease.checking => self.release(id),
                _ => {}
            }
        }
    }

    /// Takes a run out of its batch's queue, and says whether it was there.
    pub(super) fn unqueue(&mut self, id: SubmissionId, run: u32) -> bool {
        match self.submissions.get_mut(&id).map(|live| &mut live.work) {
            Some(Work::Batch(batch)) => batch.take(run),
            _ => false,
        }
    }

    pub(crate) fn on_draining(&mut self, session: SessionId) {
        if let Some(worker) = self.workers.get_mut(&session) {
            worker.draining = true;
        }
    }

    pub(crate) fn on_stream_closed(&mut self, session: SessionId) {
        if let Some(worker) = self.workers.get_mut(&session) {
            worker.attached = false;
            let grace = if worker.draining { 0.0 } else { RECONNECT_SECONDS };
            worker.deadline = worker.deadline.min(self.now + grace);
        }
    }

    pub(crate) fn on_false_report(&mut self, session: SessionId, what: String) {
        tracing::error!(session, what, "false report");
        self.totals.false_reports += 1;
        self.lose_worker(session, Interruption::Lost("its worker made a false report"));
        for lease in self.workers.get(&session).map(|worker| worker.held.all()).unwrap_or_default() {
            self.take_back(lease, Interruption::HandedBack);
            self.release(lease);
        }
        self.effects.disconnects.push((session, Disconnect::FalseReport(what)));
    }

    pub(super) fn note_alive(&mut self, session: SessionId) {
        if let Some(worker) = self.workers.get_mut(&session).filter(|worker| worker.attached) {
            worker.deadline = self.now + self.lease_seconds;
        }
    }

    pub(super) fn expire_workers(&mut self) {
        let overdue = self.workers.iter().filter(|(_, worker)| worker.deadline < self.now);
        for (session, attached) in overdue.map(|(&session, worker)| (session, worker.attached)).collect::<Vec<_>>() {
            if attached {
                self.effects.disconnects.push((session, Disconnect::Silent));
            }
            self.lose_worker(session, self.death_of(&self.workers[&session]));
        }
        self.workers.retain(|_, worker| worker.deadline >= self.now || !worker.held.all().is_empty());
    }

    fn death_of(&self, worker: &KnownWorker) -> Interruption {
        let records = worker.held.of(LeaseState::Running).iter().map(|lease| &self.leases[lease].record);
        let tasks: BTreeSet<_> = records.map(|lease| (lease.submission, lease.task.run())).collect();
        match worker.isolation {
            Some(Isolation { until: Some(_), .. }) => Interruption::DiedInIsolation,
            _ if tasks.len() > 1 => Interruption::DiedWithOthers,
            _ => Interruption::DiedAlone,
        }
    }

    /// Its leases lapse, but are remembered: it may yet come back with their results.
    fn lose_worker(&mut self, session: SessionId, interruption: Interruption) {
        let Some(worker) = self.workers.get_mut(&session) else { return };
        (worker.attached, worker.deadline, worker.isolation) = (false, 0.0, None);
        let interruption = if worker.draining { Interruption::HandedBack } else { interruption };
        for lease in worker.held.ids(LeaseState::Running) {
            self.take_back(lease, interruption.clone());
        }
    }

    /// The workers that have a stream.
    pub(crate) fn workers(&self) -> impl Iterator<Item = v1::Worker> {
        self.workers.values().filter(|worker| worker.attached).map(|worker| v1::Worker {
            platform: Some(worker.platform.clone()),
            threads: worker.threads as u32,
            running: worker.running() as u32,
            memory_bytes: worker.memory.unwrap_or(0),
        })
    }
}
