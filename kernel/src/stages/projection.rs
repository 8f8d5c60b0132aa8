//! Tells part-way through a walk that a move is hopeless.
//!
//! Behind the stretch that a move has changed, the legs come as they did in the base, only later or earlier. Each
//! machine and each job on its way then has a shift, and the base's [tails](super::tails) say what that costs. The
//! **projected** rise is the sum of those costs, and of what the jobs that have ended have caused.

use super::tails::{Ending, Weights};

/// The tails are rough, so a delay is counted at only this share of its cost. A gain counts in full.
const LASTING: f64 = 0.7;

/// Follows one walk at a time.
pub(super) struct Projection {
    weights: Weights,
    /// The greatest rise in cost that is of any use.
    limit: f64,
    /// The rise that the jobs which have ended have caused, apart from the makespan.
    caused: f64,
    /// The rise that is expected beside that, and each machine's and job's part in it.
    expected: f64,
    of_machines: Vec<f64>,
    of_jobs: Vec<f64>,
    /// The machines whose lists have changed, and whose shifts are not yet known; and how many they are.
    is_in_doubt: Vec<bool>,
    doubts: usize,
}

impl Projection {
    pub(super) fn new(jobs: usize, machines: usize) -> Self {
        Self {
            weights: Weights::default(),
            limit: 0.0,
            caused: 0.0,
            expected: 0.0,
            of_machines: vec![0.0; machines],
            of_jobs: vec![0.0; jobs],
            is_in_doubt: vec![false; machines],
            doubts: 0,
        }
    }

    pub(super) fn restart(&mut self, weights: Weights, limit: f64) {
        (self.weights, self.limit, self.caused, self.expected, self.doubts) = (weights, limit, 0.0, 0.0, 0);
        self.of_machines.fill(0.0);
        self.of_jobs.fill(0.0);
        self.is_in_doubt.fill(false);
    }

    /// A machine's list has changed, so its shift is not known until a leg behind the changed stretch has left it.
    #[inline(always)]
    pub(super) fn doubt(&mut self, machine: u16) {
        self.doubts += usize::from(!std::mem::replace(&mut self.is_in_doubt[usize::from(machine)], true));
    }

    /// Such a leg has.
    #[inline(always)]
    pub(super) fn trust(&mut self, machine: u16) {
        self.doubts -= usize::from(std::mem::take(&mut self.is_in_doubt[usize::from(machine)]));
    }

    /// A leg has left a machine with a shift that has this `cost` there.
    #[inline(always)]
    pub(super) fn set_machine(&mut self, machine: u16, cost: f64) {
        let cost = guarded(cost);
        self.expected += cost - std::mem::replace(&mut self.of_machines[usize::from(machine)], cost);
    }

    /// The same for a job.
    #[inline(always)]
    pub(super) fn set_job(&mut self, job: usize, cost: f64) {
        let cost = guarded(cost);
        self.expected += cost - std::mem::replace(&mut self.of_jobs[job], cost);
    }

    /// A job of this weight has ended. The makespan's cost has this slope in its completion.
    #[inline(always)]
    pub(super) fn end_job(&mut self, weight: f64, makespan_slope: f64, before: Ending, now: Ending) {
        let Weights { tardiness, flowtime, .. } = self.weights;
        let (later, tardier) = (now.completion - before.completion, now.tardiness - before.tardiness);
        self.caused += weight * (tardiness * tardier + flowtime * later);
        self.expected += guarded(makespan_slope * later);
    }

    /// The projected rise behind the changed stretch, if that is known to be too much.
    #[inline(always)]
    pub(super) fn excess(&self) -> Option<f64> {
        Some(self.caused + self.expected).filter(|&rise| rise > self.limit && self.doubts == 0)
    }

    /// The rise of a walk that has ended with a mean makespan that is so much `longer`, if that is too much.
    #[inline(always)]
    pub(super) fn final_excess(&self, longer: f64) -> Option<f64> {
        Some(self.caused + self.weights.makespan * longer).filter(|&rise| rise > self.limit)
    }
}

#[inline(always)]
fn guarded(cost: f64) -> f64 {
    if cost > 0.0 { LASTING * cost } else { cost }
}
