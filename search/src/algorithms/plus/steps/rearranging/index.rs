//! Where everything stands in the plan that moves are made on.

use std::ops::Range;

use mombo_kernel::{ActivityList, Operations};

/// A plan, with the look-ups that a move needs.
#[derive(Default)]
pub(super) struct IndexedPlan {
    pub(super) list: ActivityList,
    /// By operation, for the first of each leg: its mean start.
    starts: Vec<f32>,
    /// By operation: the position of its leg.
    positions: Vec<u32>,
    /// Each machine's operations, in turn.
    lists: Vec<Vec<u32>>,
    /// The crew's changeovers, in turn: the position of the activity that makes each, and its operation.
    pub(super) crew_turns: Vec<(usize, usize)>,
    /// By position, and at the end: how many machines are held before it, by an early changeover or a parked job.
    holds: Vec<u16>,
    /// From this position on, no job is pinned.
    pub(super) pins_end: usize,
}

impl IndexedPlan {
    /// Brings the look-ups up to date with the list.
    pub(super) fn index(&mut self, operations: &Operations, starts: &[f32]) {
        starts.clone_into(&mut self.starts);
        self.positions.resize(operations.count(), 0);
        self.lists.resize(operations.shop().machines(), Vec::new());
        self.lists.iter_mut().for_each(Vec::clear);
        self.holds.clear();
        self.holds.resize(self.list.activities.len() + 1, 0);
        for (position, &activity) in (0..).zip(&self.list.activities) {
            for operation in activity.operations() {
                self.positions[operation] = position;
                self.lists[usize::from(self.list.machines[operation])].push(operation as u32);
            }
        }
        for (position, &activity) in self.list.activities.iter().enumerate() {
            if activity.is_changeover() || self.list.parks(operations, activity) {
                let released = self.position(activity.operations().end);
                self.holds[position + 1..=released].iter_mut().for_each(|count| *count += 1);
            }
        }
        self.crew_turns = self.list.crew_turns(operations);
        let pinned = operations.pinned();
        let pinned_jobs = pinned.first().iter().chain(pinned.lists().iter().flatten());
        self.pins_end = pinned_jobs.map(|&job| self.position(operations.of(job).end - 1) + 1).max().unwrap_or(0);
    }

    /// The least range around these `positions` that no hold reaches into or out of, and whether it has any.
    pub(super) fn around_holds(&self, mut positions: Range<usize>) -> (Range<usize>, bool) {
        while self.holds[positions.start] > 0 {
            positions.start -= 1;
        }
        while self.holds[positions.end] > 0 {
            positions.end += 1;
        }
        (positions.clone(), self.holds[positions].iter().any(|&count| count > 0))
    }

    pub(super) fn position(&self, operation: usize) -> usize {
        self.positions[operation] as usize
    }

    /// About when an operation's leg starts.
    pub(super) fn start(&self, operation: usize) -> f64 {
        self.starts[self.list.activities[self.position(operation)].first()].into()
    }

    /// About the first position whose activity starts at `time` or later.
    pub(super) fn position_at(&self, time: f64) -> usize {
        self.list.activities.partition_point(|activity| self.start(activity.first()) < time)
    }

    pub(super) fn machine(&self, operation: usize) -> u16 {
        self.list.machines[operation]
    }

    /// A machine's operations, in turn.
    pub(super) fn on(&self, machine: u16) -> &[u32] {
        &self.lists[usize::from(machine)]
    }

    /// How many of them come before `position`.
    pub(super) fn slot(&self, machine: u16, position: usize) -> usize {
        self.on(machine).partition_point(|&operation| self.position(operation as usize) < position)
    }
}
