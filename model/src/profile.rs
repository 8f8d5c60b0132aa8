//! The departure profile of a line that is being filled, for constructive heuristics.

use crate::rows::Row;
use crate::walk::blocking::advance;
use crate::{Job, Sample, Shop};

/// When the last sublot left each machine, in one scenario. It takes any line for one without rules.
pub struct Profile {
    shop: Shop,
    times: Vec<Row<f64, 1>>,
    leave: Vec<Row<f64, 1>>,
    trial: Vec<Row<f64, 1>>,
}

impl Profile {
    /// An empty line with the times of the sample's first scenario.
    pub fn new(sample: &Sample) -> Self {
        let (shop, leave) = (sample.shop().clone(), vec![[0.0]; sample.shop().machines()]);
        Self { shop, times: sample.operation_times(0).map(|time| [time]).collect(), trial: leave.clone(), leave }
    }

    /// The time that all of a job's sublots take on all machines.
    pub fn work(&self, job: Job) -> f64 {
        let times = &self.times[usize::from(job) * self.leave.len()..][..self.leave.len()];
        f64::from(self.shop.sublots()[usize::from(job)]) * times.as_flattened().iter().sum::<f64>()
    }

    /// The idle and blocked time, over all machines, that appending `job` would add.
    pub fn waste(&mut self, job: Job) -> f64 {
        let (row, machines) = (usize::from(job), self.leave.len());
        self.trial.copy_from_slice(&self.leave);
        advance::<_, 1, false>(&mut self.trial, &self.times[row * machines..][..machines], self.shop.sublots()[row]);
        self.trial.iter().zip(&self.leave).map(|([after], [before])| after - before).sum::<f64>() - self.work(job)
    }

    /// Appends `job`.
    pub fn append(&mut self, job: Job) {
        self.waste(job);
        std::mem::swap(&mut self.leave, &mut self.trial);
    }
}
