//! Who gets which thread.
//!
//! A free thread goes to the submission that has the fewest. When none is free, a submission that lacks its share
//! takes threads from a solve, whose islands can go on elsewhere. A run is never stopped, since it would have to
//! start again; it shares its thread with a guest instead, which costs its budget of CPU time nothing.
//! A worker is only ever given what fits its memory beside its other tasks.

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap};

use mombo_proto::v1::assignment::Role;
use mombo_proto::{LeaseId, SessionId, SubmissionId, ToWorker, v1};
use mombo_search::Shard;

use super::Core;
use super::lease::LeaseState;
use super::record::{LeaseRecord, Task};
use super::submission::{LiveSubmission, Work};

/// With more solves than threads, one gives way once it has had this long, plus twice what the waiting one has had.
/// The doubling keeps the number of restarts down to the logarithm of a budget.
const TURN_SECONDS: f64 = 2.0;
/// A solve's work is divided into at most so many parts.
const MOST_SHARDS: usize = 256;

/// The one with fewer threads comes first, then the one that has had less, then the older.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Rank {
    running: usize,
    /// The bits of a float of zero or more, which sort as it does.
    served: u64,
    id: SubmissionId,
}

impl Rank {
    fn of(submission: &LiveSubmission) -> Self {
        Self { running: submission.running(), served: submission.served.to_bits(), id: submission.id }
    }
}

impl Core {
    /// The queue is gone through once. Whatever is done for each submission in it looks only at those that run.
    pub(super) fn schedule(&mut self) {
        let first_new = self.next_lease;
        self.isolate_suspects();
        if self.workers.values().any(|worker| worker.is_willing(self.now)) {
            let wanting = self.submissions.values().filter(|submission| submission.wants_thread(first_new));
            let mut wanting =
                wanting.filter(|submission| !self.may_just_have_killed(submission)).map(Rank::of).collect();
            self.fill_free_threads(&mut wanting, first_new);
            self.share_busy_threads(wanting, first_new);
        }
        self.split_budgets(first_new);
    }

    fn fill_free_threads(&mut self, wanting: &mut BTreeSet<Rank>, first_new: LeaseId) {
        let mut free: BinaryHeap<_> = (self.workers.iter())
            .filter(|(_, worker)| worker.is_willing(self.now) && worker.running() < worker.threads)
            .map(|(&session, worker)| (worker.threads - worker.running(), Reverse(session)))
            .collect();
        while let Some((threads, Reverse(session))) = free.pop() {
            let task_of =
                |&rank: &Rank| Some((rank, self.submissions[&rank.id].next_for(&self.workers[&session], None)?));
            let Some((rank, run)) = wanting.iter().find_map(task_of) else { continue };
            self.grant(rank.id, run, session);
            wanting.remove(&rank);
            let served = &self.submissions[&rank.id];
            wanting.extend(served.wants_thread(first_new).then(|| Rank::of(served)));
            free.extend((threads > 1).then_some((threads - 1, Reverse(session))));
        }
    }

    fn share_busy_threads(&mut self, wanting: BTreeSet<Rank>, first_new: LeaseId) {
        let solves = |that: fn(&LiveSubmission) -> bool| -> Vec<_> {
            self.submissions.values().filter(|live| live.is_solve() && that(live)).map(|live| live.id).collect()
        };
        let rich = solves(|solve| solve.running() > 1);
        let old = solves(|solve| solve.running() > 0 && solve.served > TURN_SECONDS);
        let has_starved =
            |solves| wanting.iter().any(|rank| rank.running == 0 && self.submissions[&rank.id].is_solve() == solves);
        let mut hosts =
            [false, true].map(|solves| if has_starved(solves) { self.hosts(solves) } else { BTreeSet::new() });
        for Rank { id, .. } in wanting {
            while let Some(needy) = self.submissions.get(&id).filter(|needy| needy.wants_thread(first_new)) {
                let is_starved = needy.running() == 0;
                let offer = |host: &SessionId| Some((*host, needy.next_for(&self.workers[host], None)?));
                if let Some(swap) =
                    self.island_for(needy, &rich, first_new, |rich| rich.running() > needy.running() + 1)
                {
                    self.replace(swap, id);
                } else if is_starved
                    && let Some((host, run)) = hosts[usize::from(needy.is_solve())].iter().find_map(offer)
                {
                    hosts.iter_mut().for_each(|hosts| _ = hosts.remove(&host));
                    self.grant(id, run, host);
                } else if is_starved
                    && let Some(swap) = self.island_for(needy, &old, first_new, |old| has_had_its_turn(old, needy))
                {
                    self.replace(swap, id);
                } else {
                    break;
                }
            }
        }
    }

    /// Of the `givers` that `may_give`, takes the one with most threads. Gives its newest island whose worker can
    /// take a task of `needy` instead, and that task.
    fn island_for(
        &self,
        needy: &LiveSubmission,
        givers: &[SubmissionId],
        first_new: LeaseId,
        may_give: impl Fn(&LiveSubmission) -> bool,
    ) -> Option<(LeaseId, Option<u32>)> {
        let givers = givers.iter().map(|id| &self.submissions[id]).filter(|giver| may_give(giver));
        let swaps = givers.filter_map(|giver| {
            let swap = giver.held.of(LeaseState::Running).range(..first_new).rev().find_map(|&island| {
                let worker = Some(&self.workers[&self.leases[&island].record.session]);
                let worker = worker.filter(|worker| worker.is_willing(self.now))?;
                Some((island, needy.next_for(worker, Some(giver.demand(None).instance))?))
            });
            Some((Rank::of(giver), swap?))
        });
        swaps.max().map(|(_, swap)| swap)
    }

    /// The workers that have no guest, and a task of the other kind than the guest's.
    fn hosts(&self, for_solve: bool) -> BTreeSet<SessionId> {
        let is_unlike = |id| matches!(self.leases[id].record.task, Task::Run(_)) == for_solve;
        let hosts = self.workers.iter().filter(|(_, worker)| {
            let running = worker.held.of(LeaseState::Running);
            worker.is_willing(self.now) && running.len() <= worker.threads && running.iter().any(is_unlike)
        });
        hosts.map(|(&session, _)| session).collect()
    }

    fn replace(&mut self, (island, run): (LeaseId, Option<u32>), needy: SubmissionId) {
        self.recall(island);
        self.grant(needy, run, self.leases[&island].record.session);
    }

    /// Why nothing of a submission runs, if that is not just because the workers are busy.
    pub(super) fn waiting(&self, submission: &LiveSubmission) -> Option<String> {
        let demand = submission.first_waiting().filter(|_| submission.running() == 0)?;
        let attached = self.workers.values().filter(|worker| worker.is_present());
        match attached.map(|worker| worker.obstacle(demand, None)).collect::<Option<Vec<_>>>()?.into_iter().max() {
            Some(obstacle) => Some(obstacle.explain(demand)),
            None => Some("no worker is attached".to_owned()),
        }
    }

    /// Leases `run` of a batch, or else an island of a solve.
    ///
    /// An island's assignment waits for [`Self::split_budgets`], since its budget depends on how many others start.
    pub(super) fn grant(&mut self, id: SubmissionId, run: Option<u32>, session: SessionId) {
        let Some(submission) = self.submissions.get_mut(&id) else { return };
        let lease = self.next_lease;
        let running = submission.running() as u32;
        submission.started.get_or_insert((self.now, submission.record.progress));
        let task = match &mut submission.work {
            Work::Batch(batch) => {
                let Some(run) = run.filter(|&run| batch.take(run)) else { return };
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
        let (counted, others) = Default::default();
        self.open_lease(LeaseRecord { id: lease, submission: id, session, task, lapsed: false, counted, others });
    }

    /// Splits each solve's work, and what is left of its budget, among its islands, if they or it have changed.
    fn split_budgets(&mut self, first_new: LeaseId) {
        for LiveSubmission { id: submission, record, work, held, .. } in self.submissions.values_mut() {
            let Work::Solve(solve) = work else { continue };
            if !std::mem::take(&mut solve.budgets_stale) {
                continue;
            }
            let running = held.count(LeaseState::Running);
            for (place, &id) in held.of(LeaseState::Running).iter().enumerate() {
                let Some(lease) = self.leases.get_mut(&id) else { continue };
                let Task::Island(number) = lease.record.task else { continue };
                let budget = solve.share(record, place, running, lease.record.counted.evaluations);
                let shard = shard_of(place, number, running);
                let was_told = lease.told.replace((budget, shard));
                let message = if id >= first_new {
                    let role = Role::Island(solve.role(*submission, record, number, self.now));
                    let assignment = solve.demand().assignment(id, solve.spec.seed, budget, role);
                    ToWorker::Assign(v1::Assignment { shard: Some(shard.into()), ..assignment })
                } else if was_told != lease.told {
                    ToWorker::Rebudget(id, budget, shard)
                } else {
                    continue;
                };
                self.effects.sends.push((lease.record.session, message));
            }
        }
    }
}

/// A few islands divide the work exactly, by their places. In a crowd each goes by its number, which never changes, or
/// every worker that came or went would cause a message to every island.
fn shard_of(place: usize, number: u32, running: usize) -> Shard {
    let index = if running <= MOST_SHARDS { place } else { number as usize % MOST_SHARDS };
    Shard::new(index, running.min(MOST_SHARDS)).unwrap_or_default()
}

fn has_had_its_turn(holder: &LiveSubmission, waiting: &LiveSubmission) -> bool {
    let (Work::Solve(held), Work::Solve(awaited)) = (&holder.work, &waiting.work) else { return false };
    let lefts = held.seconds_left(&holder.record).zip(awaited.seconds_left(&waiting.record));
    holder.served > 2.0 * waiting.served + TURN_SECONDS && lefts.is_none_or(|(held, awaited)| held > awaited)
}
