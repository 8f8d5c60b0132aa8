//! The table to which engines write each job's completion in each scenario.

use mombo_model::Job;

use crate::vector::prefetch;

/// The cells in a cache line.
const LINE: usize = 8;

/// By job and scenario, in the sample's unit. An engine has a job's scenarios side by side in its lanes, so in this
/// order it writes whole vectors.
pub(crate) struct Completions<'a> {
    table: &'a mut [f64],
    scenarios: usize,
    /// What a 1 of the engine is in the sample's unit.
    tick: f64,
}

impl<'a> Completions<'a> {
    pub(crate) fn new(table: &'a mut [f64], scenarios: usize) -> Self {
        Self { table, scenarios, tick: 1.0 }
    }

    /// The same table, for an engine whose ticks have this length.
    pub(crate) fn in_ticks(&mut self, tick: f64) -> Completions<'_> {
        Completions { table: self.table, scenarios: self.scenarios, tick }
    }

    /// Fetches the cells of a job's next `lanes` scenarios into the cache, while the engine works out what goes there.
    /// Jobs come in no order that the CPU could foresee, so each write would otherwise wait for the memory.
    #[inline(always)]
    pub(crate) fn prefetch(&self, job: Job, first: usize, lanes: usize) {
        let row = &self.table[usize::from(job) * self.scenarios..][..self.scenarios];
        row[first..self.scenarios.min(first + lanes + LINE)].iter().step_by(LINE).for_each(prefetch);
    }

    /// Writes a job's completions from the scenario `first` on. Spare lanes, past the last scenario, are dropped.
    #[inline(always)]
    pub(crate) fn write(&mut self, job: Job, first: usize, lanes: impl Iterator<Item = f64>) {
        let (row, tick) = (&mut self.table[usize::from(job) * self.scenarios..][..self.scenarios], self.tick);
        for (cell, ticks) in row[first..].iter_mut().zip(lanes) {
            *cell = ticks * tick;
        }
    }
}
