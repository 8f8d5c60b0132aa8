//! Tasks that may be killing their workers.
//!
//! When a worker dies with several tasks, nobody knows which was to blame, so none gets a strike. One that was there
//! at two such deaths is a suspect, and gets a worker to itself. If that dies too, the strike is its own.

use mombo_proto::{SessionId, SubmissionId};

use super::Core;
use super::lease::LeaseState;
use super::record::Task;
use super::submission::LiveSubmission;
use super::worker::{Isolation, KnownWorker, Obstacle};

/// The lease periods for which a suspect runs alone. They double with each further death that it shares.
const PROBATION_PERIODS: f64 = 3.0;

impl Core {
    pub(super) fn isolate_suspects(&mut self) {
        let mut waiting: Vec<_> = (self.submissions.values())
            .flat_map(|live| live.waiting_suspects().into_iter().map(|run| (live.id, run)))
            .collect();
        for worker in self.workers.values_mut() {
            let is_held = worker.is_present();
            let is_running = worker.running() > 0;
            worker.isolation = worker.isolation.filter(|isolation| match isolation.until {
                Some(until) => is_running && self.now < until,
                None => {
                    let place = waiting.iter().position(|&task| task == (isolation.submission, isolation.run));
                    place.filter(|_| is_held).map(|place| waiting.remove(place)).is_some()
                }
            });
        }
        waiting.into_iter().for_each(|(id, run)| self.clear_a_worker(id, run));
        let cleared =
            self.workers.iter().filter(|(_, worker)| worker.running() + worker.held.count(LeaseState::Leaving) == 0);
        let cleared: Vec<_> = cleared.filter_map(|(&session, worker)| Some((session, worker.isolation?))).collect();
        cleared.into_iter().for_each(|(session, isolation)| self.start_alone(session, isolation));
    }

    /// Whether none of a solve's islands has reported yet, and the stream of one's worker has broken. Until that
    /// worker is back or given up, the solve should not reach another.
    pub(super) fn may_just_have_killed(&self, submission: &LiveSubmission) -> bool {
        let islands = || submission.held.of(LeaseState::Running).iter().map(|lease| &self.leases[lease]);
        // One that is awaited after a restart has no threads yet.
        let has_gone = |worker: &KnownWorker| !worker.attached && worker.threads > 0;
        submission.is_solve()
            && islands().all(|island| island.archive.is_empty())
            && islands().any(|island| has_gone(&self.workers[&island.record.session]))
    }

    /// Takes the worker that has least to finish. Its islands go on elsewhere, and its runs end first.
    fn clear_a_worker(&mut self, submission: SubmissionId, run: Option<u32>) {
        let demand = self.submissions[&submission].demand(run);
        let able = self.workers.iter_mut().filter(|(_, worker)| {
            worker.is_willing(self.now) && matches!(worker.obstacle(demand, None), None | Some(Obstacle::MemoryInUse))
        });
        let Some((_, worker)) = able.min_by_key(|(_, worker)| worker.running()) else { return };
        worker.isolation = Some(Isolation { submission, run, until: None });
        for lease in worker.held.ids(LeaseState::Running) {
            if matches!(self.leases[&lease].record.task, Task::Island(_)) {
                self.recall(lease);
            }
        }
    }

    fn start_alone(&mut self, session: SessionId, isolation: Isolation) {
        let deaths = self.submissions[&isolation.submission].deaths(isolation.run);
        let until =
            Some(self.now + PROBATION_PERIODS * self.lease_seconds * f64::from(deaths.saturating_sub(2)).exp2());
        self.workers.entry(session).and_modify(|worker| worker.isolation = Some(Isolation { until, ..isolation }));
        self.grant(isolation.submission, isolation.run, session);
    }
}
