//! The runs that a study still lacks, and making them on this machine.

use std::collections::BTreeSet;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::{Arc, Mutex, OnceLock};

use cpu_time::ThreadTime;
use mombo_kernel::Kernel;
use mombo_model::{Error, Order, Sample};
use mombo_search::{Algorithm, Budget, Problem, Replication, replicate};
use rayon::prelude::*;

use crate::definition::{Case, RunBudget, Study};
use crate::directory::Directory;
use crate::record::{Completed, Effort, Provenance, Record, RunKey, RunResult, Snapshot};

/// The shares of its budget at which a run's front is noted. The paper's curves span a factor of 50 too.
pub const SNAPSHOTS: [f64; 7] = [0.02, 0.05, 0.1, 0.2, 0.35, 0.5, 0.75];

/// The evaluations that are timed to estimate a budget of evaluations.
const TIMED_EVALUATIONS: u64 = 300;

/// Runs that have not been made, or that failed.
#[derive(Debug)]
pub struct Backlog<'a> {
    pub(crate) study: &'a Study,
    pub(crate) runs: Vec<(&'a Case, BTreeSet<RunKey>)>,
}

/// An instance, ready to be searched. It lives as long as its runs do.
struct Loaded {
    problem: Problem,
    searched: Arc<Sample>,
}

impl<'a> Backlog<'a> {
    /// What `study` has and `directory` lacks.
    pub fn left(study: &'a Study, directory: Option<&Directory>) -> Result<Self, Error> {
        let lacking = |case: &'a Case| {
            let records = directory.map(|directory| directory.records(case)).transpose()?.unwrap_or_default();
            let keys = study.contenders.iter().filter(|each| !each.outside).flat_map(|each| study.keys(each));
            Ok((case, keys.filter(|key| records.get(key).and_then(Record::done).is_none()).collect()))
        };
        let mut runs: Vec<(_, BTreeSet<_>)> = study.cases.par_iter().map(lacking).collect::<Result<_, Error>>()?;
        runs.retain(|(_, keys)| !keys.is_empty());
        // Every size's first instance comes before any second one, so a study that is cut short still covers them all.
        runs.sort_by_key(|(case, _)| case.number());
        Ok(Self { study, runs })
    }

    /// The number of runs.
    pub fn count(&self) -> usize {
        self.runs.iter().map(|(_, keys)| keys.len()).sum()
    }

    /// The sum of the runs' weights, which are in proportion to their CPU time.
    pub fn weight(&self) -> u64 {
        self.runs.iter().map(|(case, keys)| self.study.weight(case) * keys.len() as u64).sum()
    }

    /// The most CPU time that the searches take. For a budget of evaluations, it is estimated by timing some.
    pub fn cpu_seconds(&self, kernel: Kernel) -> Result<f64, Error> {
        let Some((case, _)) = self.runs.iter().min_by_key(|(case, _)| case.size.operations()) else { return Ok(0.0) };
        let seconds_for_each_weight = match self.study.budget {
            RunBudget::Alpha(alpha) => alpha / 1000.0,
            RunBudget::Seconds(seconds) => seconds,
            RunBudget::Evaluations(evaluations) => {
                let (problem, budget) = (Loaded::of(case, kernel)?.problem, Budget::Evaluations(TIMED_EVALUATIONS));
                let timed = search(&problem, &"random".parse()?, 1, budget);
                timed.seconds * evaluations as f64 / timed.evaluations.max(1) as f64 / self.study.weight(case) as f64
            }
        };
        Ok(seconds_for_each_weight * self.weight() as f64)
    }

    /// Makes the runs on rayon's threads, and stores each as it ends. `ended` hears its weight.
    pub fn run(
        &self,
        directory: &Directory,
        kernel: Kernel,
        cpu: &str,
        ended: impl Fn(u64) + Sync,
    ) -> Result<(), Error> {
        let queue = self.runs.iter().flat_map(|(case, keys)| {
            let loaded = Arc::new(OnceLock::new());
            keys.iter().map(move |key| (*case, key, Arc::clone(&loaded)))
        });
        let queue = Mutex::new(Some(queue));
        let next = || queue.lock().ok()?.as_mut()?.next();
        let drain = || {
            while let Some((case, key, loaded)) = next() {
                let loaded = loaded.get_or_init(|| Loaded::of(case, kernel)).as_ref().map_err(Error::clone)?;
                let outcome = self.attempt(case, key, loaded, cpu);
                directory.add_record(case, &Record { run: key.clone(), outcome })?;
                ended(self.study.weight(case));
            }
            Ok(())
        };
        // The first error empties the queue for all.
        let drain = || drain().inspect_err(|_| drop(queue.lock().map(|mut queue| queue.take())));
        std::thread::scope(|scope| {
            let threads: Vec<_> = (0..rayon::current_num_threads()).map(|_| scope.spawn(drain)).collect();
            threads.into_iter().try_for_each(|thread| thread.join().unwrap_or_else(|panic| resume_unwind(panic)))
        })
    }

    fn attempt(&self, case: &Case, key: &RunKey, loaded: &Loaded, cpu: &str) -> RunResult {
        let algorithm: Algorithm = match key.algorithm.parse() {
            Ok(algorithm) => algorithm,
            Err(error) => return RunResult::Failed(error.to_string()),
        };
        let (seed, budget) = (self.study.seed_of(key.replication), self.study.budget.on(case.size));
        let version = env!("CARGO_PKG_VERSION").into();
        let provenance = Provenance { seed, version, kernel: loaded.problem.kernel().to_string(), cpu: cpu.into() };
        match catch_unwind(AssertUnwindSafe(|| search(&loaded.problem, &algorithm, seed, budget))) {
            Ok(replication) => outcome(replication, provenance, &loaded.searched),
            Err(panic) => {
                let message = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref().copied());
                RunResult::Failed(format!("the search crashed: {}", message.unwrap_or("no message")))
            }
        }
    }
}

impl Loaded {
    fn of(case: &Case, kernel: Kernel) -> Result<Self, Error> {
        // Listed, the scenarios are drawn once for both uses.
        let instance = case.instance()?.with_listing();
        Ok(Self {
            problem: Problem::new(&instance, &instance.searched(), kernel, mombo_search::Aim::Searched),
            searched: instance.searched(),
        })
    }
}

fn search(problem: &Problem, algorithm: &Algorithm, seed: u64, budget: Budget) -> Replication {
    let start = ThreadTime::now();
    replicate(problem, algorithm, seed, budget, &SNAPSHOTS, |_| Some(start.elapsed().as_secs_f64()))
        .expect("this clock never abandons a run")
}

/// What is stored of a search, wherever it ran.
pub(crate) fn outcome(replication: Replication, provenance: Provenance, searched: &Sample) -> RunResult {
    let Replication { front, evaluations, seconds, snapshots, .. } = replication;
    if front.is_empty() {
        return RunResult::Failed("its budget ended before a first order was built".into());
    }
    let snapshots = snapshots.into_iter().map(|snapshot| Snapshot {
        seconds: snapshot.seconds,
        evaluations: snapshot.evaluations,
        front: snapshot.points.iter().map(|figures| [figures.first, figures.second]).collect(),
    });
    let effort = Effort { provenance, seconds, evaluations, snapshots: snapshots.collect() };
    let orders: Vec<Order> = front.into_iter().map(|member| member.order).collect();
    RunResult::Done(Completed::price(&orders, searched, Some(effort)))
}
