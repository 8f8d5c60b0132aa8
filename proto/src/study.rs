//! A study's runs as a batch's trials.

use mombo_study::{InstanceRuns, Origin, SNAPSHOTS};

use crate::source::Source;
use crate::work::Trial;

impl Trial {
    /// Algorithms that lack the same seeds share a trial, so that the instance is usually sent once.
    pub fn all_of(instance_runs: &InstanceRuns) -> impl Iterator<Item = Self> {
        let instance = match &instance_runs.origin {
            &Origin::Suite { suite, jobs, machines, scenarios, seed } => {
                Source::suite(suite, jobs, machines, scenarios, seed)
            }
            Origin::Sent(instance) => Source::of(instance),
        };
        instance_runs.runs.chunk_by(|a, b| a.1 == b.1).map(move |alike| Self {
            algorithms: alike.iter().map(|(algorithm, _)| algorithm.clone()).collect(),
            seeds: alike[0].1.clone(),
            snapshots: SNAPSHOTS.to_vec(),
            aim: instance_runs.aim,
            name: instance_runs.name.clone(),
            series: instance_runs.series.clone(),
            ..Self::new(instance.clone(), instance_runs.budget)
        })
    }
}
