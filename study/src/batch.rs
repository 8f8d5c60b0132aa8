//! Runs that are handed to a cluster.
//!
//! The batch is stored before it is sent. A client that is started again sends the same batch under the same key,
//! and so finds the submission that went on without it.

use std::collections::{HashMap, HashSet};
use std::fs;

use mombo_kernel::Kernel;
use mombo_model::{Error, Instance, Suite};
use mombo_plan::Prepared;
use mombo_search::{Aim, Algorithm, Budget, Replication};
use serde::{Deserialize, Serialize};

use crate::backlog::Backlog;
use crate::definition::{Case, CaseSource, Study};
use crate::directory::Directory;
use crate::record::{Platform, Provenance, RunKey, RunRecord, RunResult};
use crate::sent::new_name;

const FILE: &str = "batch.json";

#[derive(Serialize, Deserialize)]
struct StoredBatch {
    key: String,
    instances: Vec<(String, Vec<RunKey>)>,
}

impl StoredBatch {
    fn of(backlog: &Backlog, key: String) -> Self {
        let instances = backlog.runs.iter().map(|(case, keys)| (case.name.clone(), keys.iter().cloned().collect()));
        Self { key, instances: instances.collect() }
    }
}

/// How a worker comes by an instance.
#[derive(Debug, Clone)]
#[allow(missing_docs, reason = "the arguments of `Suite::instance`")]
pub enum InstanceOrigin {
    /// It makes the instance itself.
    Suite { suite: Suite, jobs: usize, machines: usize, scenarios: usize, seed: u64 },
    /// It is sent the instance.
    Sent(Box<Instance>),
}

/// The runs of a batch on one instance.
#[derive(Debug)]
pub struct InstanceRuns {
    /// The instance.
    pub origin: InstanceOrigin,
    /// What its runs and its merged front go by.
    pub name: String,
    /// A word that every batch of the study's directory has, so that a coordinator merges their fronts.
    pub series: String,
    /// The aim of each run.
    pub aim: Aim,
    /// The budget of each run.
    pub budget: Budget,
    /// Each algorithm, and the seeds to run it with.
    pub runs: Vec<(Algorithm, Vec<u64>)>,
}

impl InstanceRuns {
    fn of(study: &Study, case: &Case, keys: &[&RunKey], series: String) -> Result<Self, Error> {
        let origin = match &case.source {
            &CaseSource::Generated { ref suite, scenarios, seed } if case.overrides.is_empty() => {
                InstanceOrigin::Suite {
                    suite: suite.parse()?,
                    jobs: case.size.jobs,
                    machines: case.size.machines,
                    scenarios,
                    seed,
                }
            }
            _ => InstanceOrigin::Sent(Box::new(case.instance()?)),
        };
        let runs = keys.chunk_by(|a, b| a.algorithm == b.algorithm).map(|keys| {
            let seeds = keys.iter().map(|key| study.seed_of(key.replication));
            keys[0].algorithm.parse().map(|algorithm| (algorithm, seeds.collect()))
        });
        let (name, budget) = (case.name.clone(), study.budget.on(case.size));
        Ok(Self { origin, name, series, aim: study.aim, budget, runs: runs.collect::<Result<_, _>>()? })
    }
}

impl Backlog<'_> {
    /// All of it, as the runs of a batch in this series.
    pub fn instances(&self, series: &str) -> impl Iterator<Item = Result<InstanceRuns, Error>> {
        self.runs
            .iter()
            .map(move |(case, keys)| InstanceRuns::of(self.study, case, &Vec::from_iter(keys), series.into()))
    }
}

/// Runs for a cluster, numbered from 0 in the order of [`instances`](Self::instances).
pub struct SentBatch<'a> {
    study: &'a Study,
    directory: &'a Directory,
    key: String,
    runs: Vec<(&'a Case, RunKey)>,
    /// The numbers of the runs that the directory still lacks.
    awaited: HashSet<usize>,
    /// Results come nearly in order, so the next is most often priced on these scenarios too.
    latest: Option<(&'a Case, Prepared)>,
}

impl<'a> SentBatch<'a> {
    /// The batch that an earlier client left in `directory`, if any of its runs is still lacking.
    pub fn resume(study: &'a Study, directory: &'a Directory) -> Result<Option<Self>, Error> {
        let batch = directory.load(FILE)?.map(|stored| Self::of(stored, study, directory)).transpose()?;
        Ok(batch.filter(|batch| !batch.awaited.is_empty()))
    }

    /// A new batch of all of `backlog`, if there is any.
    pub fn begin(backlog: &Backlog<'a>, directory: &'a Directory) -> Result<Option<Self>, Error> {
        if backlog.runs.is_empty() {
            return Ok(None);
        }
        let stored = StoredBatch::of(backlog, new_name(directory));
        directory.store(FILE, &stored)?;
        Self::of(stored, backlog.study, directory).map(Some)
    }

    /// The runs of `backlog`, to be taken from a batch that someone else sent. Nothing is stored.
    pub fn awaiting(backlog: &Backlog<'a>, directory: &'a Directory) -> Result<Self, Error> {
        Self::of(StoredBatch::of(backlog, String::new()), backlog.study, directory)
    }

    /// Each run's number here, by its instance, its algorithm and its seed.
    pub fn numbers(&self) -> HashMap<(String, String, u64), usize> {
        let name = |(case, key): &(&Case, RunKey)| {
            (case.name.clone(), key.algorithm.clone(), self.study.seed_of(key.replication))
        };
        self.runs.iter().map(name).zip(0..).collect()
    }

    fn of(stored: StoredBatch, study: &'a Study, directory: &'a Directory) -> Result<Self, Error> {
        let (mut runs, mut awaited) = (Vec::new(), HashSet::new());
        for (name, keys) in stored.instances {
            let case = study.cases.iter().find(|case| case.name == name).ok_or_else(|| {
                Error::new("this is the batch of another study", "delete the file")
                    .in_file(directory.path().join(FILE).display())
            })?;
            let records = directory.records(case)?;
            for key in keys {
                awaited.extend(records.get(&key).and_then(RunRecord::done).is_none().then_some(runs.len()));
                runs.push((case, key));
            }
        }
        Ok(Self { study, directory, key: stored.key, runs, awaited, latest: None })
    }

    /// What tells this batch from any other, however often it is sent.
    pub fn key(&self) -> &str {
        &self.key
    }

    /// The number of runs that have yet to be received.
    pub fn awaited(&self) -> usize {
        self.awaited.len()
    }

    /// The weight of those runs, as [`Backlog::weight`] has it.
    pub fn weight(&self) -> u64 {
        self.awaited.iter().map(|&run| self.study.weight(self.runs[run].0)).sum()
    }

    /// What to send.
    pub fn instances(&self) -> impl Iterator<Item = Result<InstanceRuns, Error>> {
        self.runs.chunk_by(|a, b| a.0.name == b.0.name).map(|runs| {
            let keys: Vec<_> = runs.iter().map(|(_, key)| key).collect();
            InstanceRuns::of(self.study, runs[0].0, &keys, self.directory.series()?.name)
        })
    }

    /// Stores the result of a run, or why it failed, and gives its weight. One that is not awaited is passed over.
    pub fn receive(
        &mut self,
        run: usize,
        result: Result<Replication, String>,
        aim: Option<Aim>,
        platform: Platform,
    ) -> Result<Option<u64>, Error> {
        if !self.awaited.remove(&run) {
            return Ok(None);
        }
        let (case, key) = self.runs[run].clone();
        let outcome = match result {
            Ok(found) => {
                let provenance = Provenance { seed: self.study.seed_of(key.replication), aim, platform };
                let prepared = self.prepared(case)?;
                match found.front.iter().try_for_each(|member| prepared.instance().check(&member.order)) {
                    Ok(()) => RunResult::of(found, provenance, prepared),
                    Err(error) => RunResult::Failed(format!("the cluster sent an invalid plan: {}", error.cause())),
                }
            }
            Err(reason) => RunResult::Failed(reason),
        };
        self.directory.add_record(case, key, outcome)?;
        Ok(Some(self.study.weight(case)))
    }

    fn prepared(&mut self, case: &'a Case) -> Result<&Prepared, Error> {
        let prepared = match self.latest.take() {
            Some((latest, prepared)) if latest == case => prepared,
            _ => case.prepare(Kernel::detect())?,
        };
        Ok(&self.latest.insert((case, prepared)).1)
    }

    /// Forgets a batch from which nothing more will come.
    pub fn close(self) {
        // One that stays is harmless: the next client finds nothing new in it, and closes it again.
        let _ = fs::remove_file(self.directory.path().join(FILE));
    }
}
