//! Which of a scenario's times are whose.

use std::ops::Range;
use std::sync::Arc;

use crate::{Error, Job, Shop, limits};

/// Where each job's times lie among a scenario's. A job has one for each machine, or, if it is *split*, one for each
/// sublot and machine.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Layout(Arc<[usize]>);

impl Layout {
    pub(crate) fn new(shop: &Shop, is_split: impl Fn(usize) -> bool) -> Result<Self, Error> {
        let sublots = |job: usize| if is_split(job) { shop.sublots()[job] as usize } else { 1 };
        limits::check_visits((0..shop.jobs()).map(|job| sublots(job) as u64).sum(), shop.machines())?;
        let ends = (0..shop.jobs()).scan(0, |end, job| {
            *end += sublots(job) * shop.machines();
            Some(*end)
        });
        Ok(Self(std::iter::once(0).chain(ends).collect()))
    }

    /// The times in one scenario.
    #[inline]
    pub(crate) fn rows(&self) -> usize {
        self.0[self.0.len() - 1]
    }

    #[inline]
    pub(crate) fn of(&self, job: Job) -> Range<usize> {
        self.0[usize::from(job)]..self.0[usize::from(job) + 1]
    }

    /// The job that a row belongs to.
    pub(super) fn job_of(&self, row: usize) -> usize {
        self.0.partition_point(|&start| start <= row) - 1
    }

    /// For each row, whether its job cannot use its machine. Empty if there is none such.
    pub(super) fn barred(&self, shop: &Shop) -> Vec<bool> {
        let jobs = shop.rules().barred.chunks(shop.machines()).zip(0..);
        jobs.flat_map(|(marks, job)| marks.iter().copied().cycle().take(self.of(job).len())).collect()
    }
}
