//! The times of one scenario.

use mombo_model::rows::Row;
use mombo_model::walk::blocking::advance;
use mombo_model::{Job, Sample, Shop};

use crate::scale::Scale;
use crate::vector::Isa;

/// Times in ticks, by job and machine.
pub(crate) struct Matrix {
    pub(super) shop: Shop,
    pub(super) times: Vec<Row<i64, 1>>,
    pub(super) top: u64,
    pub(super) isa: Isa,
}

impl Matrix {
    pub(crate) fn pack(sample: &Sample, scale: Scale, isa: Isa) -> Self {
        Self {
            shop: sample.shop().clone(),
            times: sample.scenario(0).map(|time| [scale.ticks(time)]).collect(),
            top: scale.top,
            isa,
        }
    }

    /// Runs `job`, and gives the effort.
    pub(super) fn run<const MIRRORED: bool>(&self, leave: &mut [Row<i64, 1>], job: Job) -> u64 {
        let (machines, sublots) = (leave.len(), self.shop.sublots()[usize::from(job)]);
        advance::<_, 1, MIRRORED>(leave, &self.times[usize::from(job) * machines..][..machines], sublots);
        (machines * (sublots as usize).min(2 * machines)) as u64 + 4
    }
}
