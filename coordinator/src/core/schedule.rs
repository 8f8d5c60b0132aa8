//! Who gets which thread.
//!
//! A free thread goes to the submission that has the fewest. When none is free, a submission that lacks its share
//! takes threads from a solve, whose islands can go on elsewhere. A run is never stopped, since it would have to
//! start again; it shares its thread with a guest instead, which costs its budget of CPU time nothing.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use mombo_proto::{LeaseId, SessionId, SubmissionId, ToWorker};

use super::Core;
use super::lease::LeaseState;
use super::record::{LeaseRecord, Task};
use super::submission::{Submission, Work};
use super::worker::Worker;

/// With more solves than threads, one gives way once it has had this long, plus twice what the waiting one has had.
/// The doubling keeps the number of restarts down to the logarithm of a budget.
const TURN_SECONDS: f64 = 2.0;

impl Core {
    pub(super) fn schedule(&mut self) {
        let first_new = self.next_lease;
        self.fill_free_threads(first_new);
        self.share_busy_threads(first_new);
        self.split_budgets(first_new);
    }

    fn fill_free_threads(&mut self, first_new: LeaseId) {
        let mut free: BinaryHeap<_> = (self.workers.iter())
            .filter(|(_, worker)| self.is_willing(worker) && worker.held.count(LeaseState::Running) < worker.threads)
            .map(|(&session, worker)| (worker.threads - worker.held.count(LeaseState::Running), Reverse(session)))
            .collect();
        while let Some((threads, Reverse(session))) = free.pop()
            && let Some(id) = self.wanting(first_new).min_by(|a, b| by_need(a, b)).map(|neediest| neediest.id)
        {
            self.grant(id, session);
            free.extend((threads > 1).then_some((threads - 1, Reverse(session))));
        }
    }

    fn share_busy_threads(&mut self, first_new: LeaseId) {
        let mut wanting: Vec<_> = self.wanting(first_new).collect();
        wanting.sort_by(|a, b| by_need(a, b));
        for id in wanting.into_iter().map(|submission| submission.id).collect::<Vec<_>>() {
            while let Some(needy) = self.submissions.get(&id).filter(|needy| self.wants(needy, first_new)) {
                let starved = needy.running() == 0;
                if let Some(island) = self.island_of(first_new, |rich| rich.running() > needy.running() + 1) {
                    self.replace(island, id);
                } else if starved && let Some(host) = self.host_for(needy) {
                    self.grant(id, host);
                } else if starved && let Some(island) = self.island_of(first_new, |old| has_had_its_turn(old, needy)) {
                    self.replace(island, id);
                } else {
                    break;
                }
            }
        }
    }

    /// A worker whose results wait to be checked gets no more work, which bounds that wait.
    fn is_willing(&self, worker: &Worker) -> bool {
        worker.attached
            && !worker.draining
            && worker.paused_until <= self.now
            && worker.held.count(LeaseState::Leaving) <= 4 * worker.threads
    }

    fn wanting(&self, first_new: LeaseId) -> impl Iterator<Item = &Submission> {
        self.submissions.values().filter(move |submission| self.wants(submission, first_new))
    }

    fn wants(&self, Submission { record, work, held, .. }: &Submission, first_new: LeaseId) -> bool {
        record.end.is_none()
            && match work {
                Work::Batch(batch) => batch.queued() > 0,
                Work::Solve(solve) => {
                    // Until its last islands have reported, it is not known what is left.
                    let starting = held.count(LeaseState::Leaving) == 0
                        && held.of(LeaseState::Running).first().is_none_or(|&oldest| oldest >= first_new);
                    let running = held.count(LeaseState::Running);
                    (starting || running > 0) && solve.wants_island(record, running, starting)
                }
            }
    }

    /// The newest island of the solve that has most threads, among those that `may_give` one.
    fn island_of(&self, first_new: LeaseId, may_give: impl Fn(&Submission) -> bool) -> Option<LeaseId> {
        let givers = self.submissions.values().filter(|giver| giver.is_solve() && may_give(giver));
        let islands = givers.filter_map(|giver| {
            let mut islands = giver.held.of(LeaseState::Running).range(..first_new).rev();
            Some((giver, *islands.find(|id| self.is_willing(&self.workers[&self.leases[id].record.session]))?))
        });
        islands.max_by(|a, b| by_need(a.0, b.0)).map(|(_, island)| island)
    }

    /// A worker that has no guest, and a task of the other kind than the guest's.
    fn host_for(&self, guest: &Submission) -> Option<SessionId> {
        let is_unlike = |id| matches!(self.leases[id].record.task, Task::Run(_)) == guest.is_solve();
        let mut hosts = self.workers.iter().filter(|(_, worker)| self.is_willing(worker));
        let host = hosts.find(|(_, worker)| {
            let running = worker.held.of(LeaseState::Running);
            running.len() <= worker.threads && running.iter().any(is_unlike)
        });
        host.map(|(&session, _)| session)
    }

    fn replace(&mut self, island: LeaseId, needy: SubmissionId) {
        self.recall(island);
        self.grant(needy, self.leases[&island].record.session);
    }

    /// An island's assignment waits for [`Self::split_budgets`], since its budget depends on how many others start.
    fn grant(&mut self, id: SubmissionId, session: SessionId) {
        let Some(submission) = self.submissions.get_mut(&id) else { return };
        let lease = self.next_lease;
        let running = submission.running() as u32;
        submission.started.get_or_insert((self.now, submission.record.progress));
        let task = match &mut submission.work {
            Work::Batch(batch) => {
                let Some(run) = batch.next() else { return };
                self.effects.sends.push((session, ToWorker::Assign(batch.assignment(lease, run))));
                Task::Run(run)
            }
            Work::Solve(solve) => {
                let number = solve.counts.islands_started;
                solve.counts.islands_started = number.wrapping_add(1);
                solve.counts.islands_at_once = solve.counts.islands_at_once.max(running + 1);
                solve.budgets_stale = true;
                if running == 0 {
                    solve.clock_at = self.now;
                }
                self.unwritten.insert(id);
                Task::Island(number)
            }
        };
        self.next_lease += 1;
        let (evaluations, migrants_accepted) = (0, 0);
        let record =
            LeaseRecord { id: lease, submission: id, session, task, lapsed: false, evaluations, migrants_accepted };
        self.open_lease(record);
    }

    /// Splits what is left of each solve's budget among its islands, if they or it have changed.
    fn split_budgets(&mut self, first_new: LeaseId) {
        for Submission { record, work, held, .. } in self.submissions.values_mut() {
            let Work::Solve(solve) = work else { continue };
            if !std::mem::take(&mut solve.budgets_stale) {
                continue;
            }
            for (place, &id) in held.of(LeaseState::Running).iter().enumerate() {
                let Some(lease) = self.leases.get_mut(&id) else { continue };
                let budget = solve.share(record, place, held.count(LeaseState::Running), lease.record.evaluations);
                let message = match (lease.budget.replace(budget), lease.record.task) {
                    (_, Task::Island(number)) if id >= first_new => {
                        ToWorker::Assign(solve.assignment(record, id, number, budget, self.now))
                    }
                    (told, _) if told != Some(budget) => ToWorker::Rebudget(id, budget),
                    _ => continue,
                };
                self.effects.sends.push((lease.record.session, message));
            }
        }
    }
}

/// The one with fewer threads comes first, then the one that has had less, then the older.
fn by_need(a: &Submission, b: &Submission) -> std::cmp::Ordering {
    a.running().cmp(&b.running()).then(a.served.total_cmp(&b.served)).then(a.id.cmp(&b.id))
}

fn has_had_its_turn(holder: &Submission, waiting: &Submission) -> bool {
    let (Work::Solve(held), Work::Solve(awaited)) = (&holder.work, &waiting.work) else { return false };
    let lefts = held.seconds_left(&holder.record).zip(awaited.seconds_left(&waiting.record));
    holder.served > 2.0 * waiting.served + TURN_SECONDS && lefts.is_none_or(|(held, awaited)| held > awaited)
}
