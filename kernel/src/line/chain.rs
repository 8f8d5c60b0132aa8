//! The heads, or the tails, of the base order in one block of scenarios.

use super::tick::Tick;
use super::walker::Walker;

/// The line after no job, after one, and so on. Each is worked out when an order first needs it.
pub(super) struct Chain<T> {
    walkers: Vec<Walker<T>>,
    /// Up to so many jobs, they are up to date.
    known: usize,
    /// Up to so many jobs, there is memory for them.
    most: usize,
}

impl<T: Tick> Chain<T> {
    pub(super) fn new(empty: Walker<T>, most: usize) -> Self {
        Self { walkers: vec![empty], known: 0, most }
    }

    /// The base has changed, but for so many jobs at this end.
    pub(super) fn keep(&mut self, jobs: usize) {
        self.known = self.known.min(jobs);
    }

    /// Works them out up to `jobs`, or as far as there is memory, and says how far. `step` adds the job at a position.
    #[inline(always)]
    pub(super) fn extend(
        &mut self,
        jobs: usize,
        empty: impl Fn() -> Walker<T>,
        mut step: impl FnMut(&mut Walker<T>, usize),
    ) -> usize {
        while self.known < jobs.min(self.most) {
            if self.walkers.len() == self.known + 1 {
                self.walkers.push(empty());
            }
            let (known, next) = self.walkers.split_at_mut(self.known + 1);
            next[0].resume(&known[self.known]);
            step(&mut next[0], self.known);
            self.known += 1;
        }
        jobs.min(self.most)
    }

    #[inline(always)]
    pub(super) fn after(&self, jobs: usize) -> &Walker<T> {
        &self.walkers[jobs]
    }
}
