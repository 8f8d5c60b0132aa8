//! Makes a trial plan by taking a few jobs out of a plan and putting them back elsewhere. Every trial is valid.

use std::ops::Range;

use mombo_kernel::{Activity, ActivityList, Operations};
use mombo_model::Job;

use super::index::IndexedPlan;

/// A place in the plan as it is. The activity at position `p` has the key `2p + 1`, with `2p` before it.
pub(super) type Key = usize;

pub(super) fn key_at(position: usize) -> Key {
    2 * position + 1
}

/// Where one job is to go.
#[derive(Default)]
pub(super) struct Placement {
    /// By the job's operations.
    pub(super) machines: Vec<u16>,
    pub(super) keys: Vec<Key>,
    /// The operation, counted within the job, whose key must hold. The others give way to keep the job's legs in turn.
    pub(super) pivot: usize,
    /// Whether the job is parked where it can be, if the next operation has a later key.
    pub(super) may_park: bool,
}

pub(super) struct Editor {
    pub(super) trial: ActivityList,
    moved: Vec<Job>,
    is_moved: Vec<bool>,
    added: Vec<(Key, Activity)>,
    /// The positions of the plan in which anything is taken out or put in.
    window: Range<usize>,
    adds_hold: bool,
    /// By machine: the position of the activity that holds it.
    holders: Vec<Option<usize>>,
}

impl Editor {
    pub(super) fn new(operations: &Operations) -> Self {
        let shop = operations.shop();
        Self {
            trial: ActivityList::default(),
            moved: Vec::new(),
            is_moved: vec![false; shop.jobs()],
            added: Vec::new(),
            window: 0..0,
            adds_hold: false,
            holders: vec![None; shop.machines()],
        }
    }

    /// Begins a trial that is the same as `plan`.
    pub(super) fn begin(&mut self, plan: &IndexedPlan) {
        self.moved.drain(..).for_each(|job| self.is_moved[usize::from(job)] = false);
        self.added.clear();
        self.trial.machines.clone_from(&plan.list.machines);
        (self.window.start, self.window.end, self.adds_hold) = (plan.list.activities.len(), 0, false);
    }

    /// Moves a job, as near to `placement` as its precedences allow. Jobs that get the same key keep the order of
    /// these calls. It fails if the job must go before or after another that has been moved.
    pub(super) fn place(
        &mut self,
        operations: &Operations,
        plan: &IndexedPlan,
        job: Job,
        placement: &Placement,
    ) -> Option<()> {
        let (own, allowed) = (operations.of(job), self.allowed_keys(operations, plan, job)?);
        let Placement { machines, keys, pivot, may_park } = placement;
        self.trial.machines[own.clone()].copy_from_slice(machines);
        self.is_moved[usize::from(job)] = true;
        self.moved.push(job);
        self.widen(plan.position(own.start)..plan.position(own.end - 1) + 1);

        let pivot_key = keys[*pivot].clamp(allowed.start, allowed.end);
        let (mut first, mut least) = (0, allowed.start);
        for (step, &machine) in machines.iter().enumerate() {
            let goes_on = step + 1 < machines.len() && !operations.has_store(machine);
            let parks = goes_on && *may_park && keys[step + 1] > keys[step] && operations.can_park(job, machine);
            if goes_on && !parks {
                continue;
            }
            let key = match (first..=step).contains(pivot) {
                true => pivot_key,
                false => keys[step].clamp(least, if step < *pivot { pivot_key } else { allowed.end }),
            };
            self.add(key, Activity::leg(own.start + first..own.start + step + 1));
            self.adds_hold |= parks;
            (first, least) = (step + 1, key);
        }
        Some(())
    }

    /// From the least key to the greatest.
    fn allowed_keys(&self, operations: &Operations, plan: &IndexedPlan, job: Job) -> Option<Range<Key>> {
        let (predecessors, successors) = (operations.rules().predecessors(job), operations.successors(job));
        if predecessors.iter().chain(successors).chain([&job]).any(|&other| self.is_moved[usize::from(other)]) {
            return None;
        }
        let ends = predecessors.iter().map(|&other| key_at(plan.position(operations.of(other).end - 1)) + 1);
        let starts = successors.iter().map(|&other| key_at(plan.position(operations.of(other).start)) - 1);
        Some(ends.max().unwrap_or(0)..starts.min().unwrap_or(2 * plan.list.activities.len()))
    }

    /// Has the crew change over for `operation` just before the activity at `position`, which is not behind its leg.
    pub(super) fn change_over_early(&mut self, plan: &IndexedPlan, operation: usize, position: usize) {
        self.widen(position..plan.position(operation) + 1);
        self.add(key_at(position) - 1, Activity::changeover(operation));
        self.adds_hold = true;
    }

    fn add(&mut self, key: Key, activity: Activity) {
        self.added.push((key, activity));
        self.widen(key / 2..key / 2);
    }

    fn widen(&mut self, positions: Range<usize>) {
        self.window = self.window.start.min(positions.start)..self.window.end.max(positions.end);
    }

    /// Completes the trial, unless it would break a hold or a pin.
    pub(super) fn finish(&mut self, operations: &Operations, plan: &IndexedPlan) -> Option<()> {
        let (old, new) = (&plan.list.activities, &mut self.trial.activities);
        self.added.first()?;
        self.added.sort_by_key(|&(key, _)| key);
        let (window, has_holds) = plan.around_holds(self.window.clone());
        new.clear();
        new.extend_from_slice(&old[..window.start]);
        let mut added = &self.added[..];
        for position in window.clone() {
            while let Some(((key, activity), rest)) = added.split_first()
                && *key <= key_at(position)
            {
                new.push(*activity);
                added = rest;
            }
            if !self.is_moved[usize::from(operations.job(old[position].first()))] {
                new.push(old[position]);
            }
        }
        new.extend(added.iter().map(|&(_, activity)| activity));
        if has_holds || self.adds_hold {
            self.mend_holds(operations, window.start)?;
        }
        self.trial.activities.extend_from_slice(&old[window.end..]);
        (window.start >= plan.pins_end || keeps_pins(operations, &self.trial)).then_some(())
    }

    /// Drops the early changeovers that another job has come in between. A parked job cannot give way like that.
    fn mend_holds(&mut self, operations: &Operations, from: usize) -> Option<()> {
        let (trial, mut dropped) = (&mut self.trial, Vec::new());
        self.holders.fill(None);
        for (position, &activity) in trial.activities.iter().enumerate().skip(from) {
            if let Some(parked) = trial.parked_before(operations, activity).filter(|_| !activity.is_changeover()) {
                self.holders[usize::from(trial.machines[parked])] = None;
            }
            let used = activity.first()..activity.operations().end.max(activity.first() + 1);
            for operation in used.clone() {
                let Some(holder) = self.holders[usize::from(trial.machines[operation])].take() else { continue };
                match trial.activities[holder] {
                    early if !early.is_changeover() => return None,
                    // Of two for the same operation, the earlier stays.
                    early if early == activity => {
                        dropped.push(position);
                        self.holders[usize::from(trial.machines[operation])] = Some(holder);
                    }
                    early if early.first() != operation => dropped.push(holder),
                    _ => {}
                }
            }
            if activity.is_changeover() || trial.parks(operations, activity) {
                self.holders[usize::from(trial.machines[used.end - 1])].get_or_insert(position);
            }
        }
        dropped.sort_unstable();
        for position in dropped.into_iter().rev() {
            trial.activities.remove(position);
        }
        Some(())
    }
}

/// Whether every machine's list begins with the jobs that are pinned.
pub(super) fn keeps_pins(operations: &Operations, list: &ActivityList) -> bool {
    let pinned = operations.pinned();
    if pinned.first().is_empty() && pinned.lists().is_empty() {
        return true;
    }
    list.lists(operations).machines.iter().enumerate().all(|(machine, jobs)| pinned.allows_list(machine, jobs))
}
