//! One scenario: the classic blocking flow shop.

mod matrix;
mod sweep;

use std::ops::Range;
use std::sync::Arc;

use mombo_model::rows::Row;
use mombo_model::{Job, Outcomes, Values};

pub(crate) use self::matrix::Matrix;
use self::sweep::{Sweep, sweeper};
use crate::completions::Completions;
use crate::engine::{BlockingEngine, Change, Engine, Horizon, Landing, SWEEP, shared_ends, sweep_one_by_one};

pub(crate) struct Single {
    matrix: Arc<Matrix>,
    base: Vec<Job>,
    /// The departures after each number of the base's jobs, from its start and from its end.
    heads: Vec<Row<i64, 1>>,
    tails: Vec<Row<i64, 1>>,
    leave: Vec<Row<i64, 1>>,
    sweeper: Option<Box<dyn Sweep>>,
    effort: u64,
}

impl Single {
    pub(crate) fn new(matrix: Arc<Matrix>) -> Self {
        let rows = |jobs| vec![[0]; jobs * matrix.shop.machines()];
        let (heads, tails, leave) = (rows(matrix.shop.jobs() + 1), rows(matrix.shop.jobs() + 1), rows(1));
        Self { sweeper: sweeper(&matrix), matrix, base: Vec::new(), heads, tails, leave, effort: 0 }
    }

    /// The makespan of `window` between the base's first `start` jobs and its last `end`.
    fn between(&mut self, start: usize, window: &[Job], end: usize) -> f64 {
        let machines = self.leave.len();
        self.leave.copy_from_slice(&self.heads[start * machines..][..machines]);
        self.effort += window.iter().map(|&job| self.matrix.run::<false>(&mut self.leave, job)).sum::<u64>() + 20;
        let tail = self.tails[end * machines..][..machines].iter().rev();
        self.leave.iter().zip(tail).map(|([head], [tail])| head + tail).max().unwrap_or(0) as f64
    }
}

impl Engine for Single {
    fn settle(&mut self, order: &[Job]) {
        let (machines, (start, end)) = (self.leave.len(), shared_ends(order, &self.base));
        for (done, &job) in order.iter().enumerate().skip(start) {
            self.heads.copy_within(done * machines..(done + 1) * machines, (done + 1) * machines);
            self.effort += self.matrix.run::<false>(&mut self.heads[(done + 1) * machines..][..machines], job);
        }
        let stale = if order == self.base { order.len() } else { end };
        for (done, &job) in order.iter().rev().enumerate().skip(stale) {
            self.tails.copy_within(done * machines..(done + 1) * machines, (done + 1) * machines);
            self.effort += self.matrix.run::<true>(&mut self.tails[(done + 1) * machines..][..machines], job);
        }
        order.clone_into(&mut self.base);
    }

    fn measure(&mut self, order: &[Job], outcomes: &mut Outcomes) {
        let makespan = [self.price(order).first];
        outcomes.push(|_| &makespan);
    }

    fn effort(&self) -> u64 {
        self.effort
    }

    fn slot_effort(&self) -> u64 {
        4 * self.leave.len() as u64 + 24
    }
}

impl BlockingEngine for Single {
    fn price(&mut self, order: &[Job]) -> Values {
        let (start, end) = shared_ends(order, &self.base);
        Values { first: self.between(start, &order[start..order.len() - end], end), second: 0.0 }
    }

    fn complete(&mut self, order: &[Job], completions: &mut Completions<'_>) -> Values {
        let last = self.leave.len() - 1;
        self.leave.fill([0]);
        for &job in order {
            self.effort += self.matrix.run::<false>(&mut self.leave, job);
            completions.write(job, 0, std::iter::once(self.leave[last][0] as f64));
        }
        Values { first: self.leave[last][0] as f64, second: 0.0 }
    }

    fn slots(&mut self, job: Job, slots: &[usize], prices: &mut Vec<Values>) {
        let jobs = self.base.len();
        prices.extend(slots.iter().map(|&slot| Values { first: self.between(slot, &[job], jobs - slot), second: 0.0 }));
    }

    fn skim(&mut self, block: Range<usize>, slots: &[usize], delays: &mut Vec<f64>) {
        let (jobs, block, before) = (self.base.len(), self.base[block].to_vec(), self.between(self.base.len(), &[], 0));
        delays.extend(slots.iter().map(|&slot| self.between(slot, &block, jobs - slot) - before));
    }

    fn guess(&mut self, block: Range<usize>, slots: &[usize], _: Option<Horizon>, changes: &mut Vec<Change>) {
        let (jobs, mut delays) = (self.base.len(), Vec::new());
        let saved = self.between(jobs, &[], 0) - self.between(block.start, &[], jobs - block.end);
        self.skim(block, slots, &mut delays);
        changes.extend(delays.iter().map(|delay| Change { mean: delay - saved, variance: 0.0 }));
    }

    fn sweep(&mut self, order: &[Job], pinned: usize, starts: &[usize], length: usize, landings: &mut Vec<Landing>) {
        let Some(sweeper) = &mut self.sweeper else {
            return sweep_one_by_one(self, order, pinned, starts, length, landings);
        };
        sweeper.run(order, pinned, starts, length, landings);
        self.effort += self.matrix.shop.total_sublots() * (self.leave.len() * (2 + length)) as u64;
    }

    fn sweep_width(&self) -> usize {
        if self.sweeper.is_some() { SWEEP } else { 1 }
    }
}
