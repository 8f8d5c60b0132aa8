//! A plan as one sequence of activities, which can be walked from front to back without ever waiting.

use std::ops::Range;

use mombo_model::{Job, Routes};

use super::operations::Operations;

/// The low bits of an activity hold the length of its leg. The limits allow 1,000 stages and 2 million operations.
const LENGTH_BITS: u32 = 10;

/// A **leg**, which takes all sublots of a job through some of its operations, or an **early changeover**.
///
/// A leg makes its own changeovers as it begins, so the crew takes them in the order of the legs. To give the crew
/// another order, a changeover is listed as an activity of its own, ahead of its leg.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Activity(u32);

impl Activity {
    /// The leg of these operations, which are one job's.
    #[inline]
    pub fn leg(operations: Range<usize>) -> Self {
        Self((operations.start as u32) << LENGTH_BITS | operations.len() as u32)
    }

    /// The changeover for an operation.
    #[inline]
    pub fn changeover(operation: usize) -> Self {
        Self::leg(operation..operation)
    }

    /// Whether it is an early changeover.
    #[inline]
    pub fn is_changeover(self) -> bool {
        self.operations().is_empty()
    }

    /// The first operation of a leg, or the one that a changeover is for.
    #[inline]
    pub fn first(self) -> usize {
        (self.0 >> LENGTH_BITS) as usize
    }

    /// The operations of a leg. A changeover has none.
    #[inline]
    pub fn operations(self) -> Range<usize> {
        self.first()..self.first() + (self.0 & ((1 << LENGTH_BITS) - 1)) as usize
    }

    /// A number that is 0 only if the two are the same. Unlike `==`, many of these can be worked out at once.
    #[inline]
    pub(super) fn difference(self, other: Self) -> u32 {
        self.0 ^ other.0
    }
}

/// A plan: a machine for each operation, and a sequence of activities that every list follows.
///
/// Jobs overtake where their legs come in different orders. Whoever makes a list must keep to these rules, and then
/// it never waits in a circle:
///
/// - A job's legs come in turn, behind those of its predecessors.
/// - A leg ends at the first store or at the job's end, or else [parks](Operations::can_park) the job.
/// - An early changeover or a parked job **holds** its machine: no other job uses it until the job's leg has come.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct ActivityList {
    /// By operation.
    pub machines: Vec<u16>,
    /// In turn.
    pub activities: Vec<Activity>,
}

/// A search copies lists all the time, and a derived `clone_from` would not reuse their memory.
impl Clone for ActivityList {
    fn clone(&self) -> Self {
        Self { machines: self.machines.clone(), activities: self.activities.clone() }
    }

    fn clone_from(&mut self, other: &Self) {
        self.machines.clone_from(&other.machines);
        self.activities.clone_from(&other.activities);
    }
}

impl ActivityList {
    /// The plan whose lists all follow `order`, which respects the precedences and may leave jobs out.
    pub fn following(operations: &Operations, order: &[Job], routes: &Routes) -> Self {
        let mut list = Self { machines: vec![0; operations.count()], activities: Vec::new() };
        for &job in order {
            let own = operations.of(job);
            let mut first = own.start;
            for (operation, &machine) in own.clone().zip(&routes[usize::from(job)]) {
                list.machines[operation] = machine as u16;
                if operations.has_store(machine as u16) || operation + 1 == own.end {
                    list.activities.push(Activity::leg(first..operation + 1));
                    first = operation + 1;
                }
            }
        }
        list
    }

    /// The jobs, in the order of their first legs.
    pub fn jobs<'a>(&'a self, operations: &'a Operations) -> impl Iterator<Item = Job> + 'a {
        let starts = |activity: &&Activity| !activity.is_changeover() && operations.is_first(activity.first());
        self.activities.iter().filter(starts).map(|leg| operations.job(leg.first()))
    }

    /// The operation at which the job of this leg has been parked, if it has.
    #[inline]
    pub fn parked_before(&self, operations: &Operations, leg: Activity) -> Option<usize> {
        let first = leg.first();
        (!operations.is_first(first) && !operations.has_store(self.machines[first - 1])).then(|| first - 1)
    }

    /// Whether this leg parks its job.
    #[inline]
    pub fn parks(&self, operations: &Operations, leg: Activity) -> bool {
        let last = leg.operations().end - 1;
        !operations.has_store(self.machines[last]) && !operations.is_last(last)
    }

    /// The changeovers that need the crew, in turn: the position of the activity that makes each, and its operation.
    pub fn crew_turns(&self, operations: &Operations) -> Vec<(usize, usize)> {
        let (rules, mut turns) = (operations.rules(), Vec::new());
        if rules.crew == 0 {
            return turns;
        }
        let mut last_jobs = vec![None; operations.shop().machines()];
        for (position, activity) in self.activities.iter().enumerate() {
            let job = operations.job(activity.first());
            for operation in activity.first()..activity.operations().end.max(activity.first() + 1) {
                let machine = usize::from(self.machines[operation]);
                let previous = last_jobs[machine].replace(job);
                if previous != Some(job) && rules.needs_crew(machine, previous, job) {
                    turns.push((position, operation));
                }
            }
        }
        turns
    }

    /// Sorts the activities by the `starts` of their first operations, as far as the plan stays the same. Activities
    /// that are near in the list are then near in time.
    pub fn sort_by_start(&mut self, operations: &Operations, starts: &[f32]) {
        let (shop, turns) = (operations.shop(), self.crew_turns(operations));
        let (mut of_machines, mut of_jobs, mut of_crew) = (vec![0.0; shop.machines()], vec![0.0; shop.jobs()], 0.0);
        // No activity's key is less than that of one which it must follow, and a stable sort keeps the order of ties.
        let mut keyed: Vec<(f32, Activity)> = Vec::with_capacity(self.activities.len());
        for (position, &activity) in self.activities.iter().enumerate() {
            let job = operations.job(activity.first());
            let (mut key, mut used) = (0.0, activity.first()..activity.first() + 1);
            if !activity.is_changeover() {
                let jobs = shop.rules().predecessors(job).iter().chain([&job]);
                key = jobs.map(|&job| of_jobs[usize::from(job)]).fold(starts[activity.first()], f32::max);
                used = self.parked_before(operations, activity).unwrap_or(activity.first())..activity.operations().end;
            }
            let machines = &self.machines[used];
            key = machines.iter().map(|&machine| of_machines[usize::from(machine)]).fold(key, f32::max);
            if turns.binary_search_by_key(&position, |turn| turn.0).is_ok() {
                key = key.max(of_crew);
                of_crew = key;
            }
            machines.iter().for_each(|&machine| of_machines[usize::from(machine)] = key);
            if !activity.is_changeover() {
                of_jobs[usize::from(job)] = key;
            }
            keyed.push((key, activity));
        }
        keyed.sort_by(|a, b| a.0.total_cmp(&b.0));
        self.activities = keyed.into_iter().map(|(_, activity)| activity).collect();
        self.delay_changeovers(operations);
    }

    /// Puts each early changeover just before the crew's next turn, so that it holds its machine no longer than it
    /// must. One that its leg would make in the same turn anyway is dropped.
    fn delay_changeovers(&mut self, operations: &Operations) {
        if !self.activities.iter().any(|activity| activity.is_changeover()) {
            return;
        }
        let mut legs = vec![0; operations.count()];
        for (position, activity) in self.activities.iter().enumerate() {
            legs[activity.operations()].fill(position);
        }
        // A place is the position of a leg, and for what stands before that leg, `false`.
        let mut placed: Vec<((usize, bool), Activity)> = Vec::new();
        let mut next_turn = (usize::MAX, 0);
        for (position, operation) in self.crew_turns(operations).into_iter().rev() {
            let own_turn = (legs[operation], operation);
            if !self.activities[position].is_changeover() || own_turn < next_turn {
                next_turn = own_turn;
            } else {
                placed.push(((next_turn.0, false), self.activities[position]));
                // An earlier changeover can no longer be left to that leg, whatever its operation.
                next_turn.1 = 0;
            }
        }
        placed.reverse();
        let all = self.activities.iter().copied().enumerate().filter(|(_, activity)| !activity.is_changeover());
        placed.extend(all.map(|(position, leg)| ((position, true), leg)));
        placed.sort_by_key(|&(place, _)| place);
        self.activities = placed.into_iter().map(|(_, activity)| activity).collect();
    }
}
