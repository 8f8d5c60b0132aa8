//! Where in the plan the next move is made.

use mombo_kernel::ActivityList;

/// The share of the moves that go to all legs alike, however little the cost hangs on them.
const EVEN_SHARE: f64 = 0.15;
/// One pass down the plan makes about so many moves for each job.
const MOVES_PER_JOB: f64 = 2.0;

/// Goes down the plan again and again, so that each move begins near the last, and lingers at the critical legs.
#[derive(Default)]
pub(super) struct Sweep {
    /// By operation: how many moves its leg gets in one pass.
    shares: Vec<f64>,
    position: usize,
    /// The moves that are owed to the leg there, and to those that have been passed.
    owed: f64,
}

impl Sweep {
    pub(super) fn starting_at(position: usize) -> Self {
        Self { position, ..Self::default() }
    }

    pub(super) fn weigh(&mut self, list: &ActivityList, jobs: usize, criticality: &[f64]) {
        criticality.clone_into(&mut self.shares);
        let all: f64 = list.activities.iter().map(|activity| self.shares[activity.first()]).sum();
        let (moves, even) = (MOVES_PER_JOB * jobs as f64, 1.0 / list.activities.len() as f64);
        for share in &mut self.shares {
            let critical = if all.is_normal() { *share / all } else { even };
            *share = moves * (EVEN_SHARE * even + (1.0 - EVEN_SHARE) * critical);
        }
    }

    pub(super) fn next_position(&mut self, list: &ActivityList) -> usize {
        while self.owed < 1.0 || self.position >= list.activities.len() {
            self.position = if self.position + 1 < list.activities.len() { self.position + 1 } else { 0 };
            self.owed += self.shares[list.activities[self.position].first()];
        }
        self.owed -= 1.0;
        self.position
    }
}
