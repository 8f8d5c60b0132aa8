//! Where everything stands in the plan that moves are made on.

use mombo_kernel::{ActivityList, Operations};

/// A plan, with the look-ups that a move needs.
#[derive(Default)]
pub(super) struct IndexedPlan {
    pub(super) list: ActivityList,
    /// By operation: the position of its leg.
    positions: Vec<u32>,
    /// Each machine's operations, in turn.
    lists: Vec<Vec<u32>>,
    /// The crew's changeovers, in turn: the position of the activity that makes each, and its operation.
    pub(super) crew_turns: Vec<(usize, usize)>,
    /// Whether any changeover is early, or any job parked.
    pub(super) has_holds: bool,
    /// From this position on, no job is pinned.
    pub(super) pins_end: usize,
}

impl IndexedPlan {
    /// Brings the look-ups up to date with the list.
    pub(super) fn index(&mut self, operations: &Operations) {
        self.positions.resize(operations.count(), 0);
        self.lists.resize(operations.shop().machines(), Vec::new());
        self.lists.iter_mut().for_each(Vec::clear);
        self.has_holds = false;
        for (position, &activity) in (0..).zip(&self.list.activities) {
            for operation in activity.operations() {
                self.positions[operation] = position;
                self.lists[usize::from(self.list.machines[operation])].push(operation as u32);
            }
            self.has_holds |= activity.is_changeover() || self.list.parks(operations, activity);
        }
        self.crew_turns = self.list.crew_turns(operations);
        let pinned = operations.pinned();
        let pinned_jobs = pinned.first().iter().chain(pinned.lists().iter().flatten());
        self.pins_end = pinned_jobs.map(|&job| self.position(operations.of(job).end - 1) + 1).max().unwrap_or(0);
    }

    pub(super) fn position(&self, operation: usize) -> usize {
        self.positions[operation] as usize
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
