//! The runs that a study still lacks, and making them on this machine.

use std::collections::BTreeSet;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, OnceLock};

use cpu_time::ThreadTime;
use mombo_kernel::Kernel;
use mombo_model::{Error, option};
use mombo_plan::Prepared;
use mombo_search::{Algorithm, Budget, Footprint, Problem, Replication, mib_needed, replicate, usable_memory};
use rayon::prelude::*;

use crate::definition::{Case, Contender, RunBudget, Study};
use crate::directory::Directory;
use crate::record::{Provenance, RunKey, RunRecord, RunResult};

/// The shares of its budget at which a run's front is noted. The paper's curves span a factor of 50 too.
pub const SNAPSHOTS: [f64; 7] = [0.02, 0.05, 0.1, 0.2, 0.35, 0.5, 0.75];

/// The evaluations that are timed to estimate a budget of evaluations.
const TIMED_EVALUATIONS: u64 = 300;

/// Runs that have not been made, or that failed.
#[derive(Debug)]
pub struct Backlog<'a> {
    pub(crate) study: &'a Study,
    pub(crate) runs: Vec<(&'a Case, BTreeSet<RunKey>)>,
    interrupt: Arc<AtomicBool>,
}

impl<'a> Backlog<'a> {
    /// What `study` has and `directory` lacks.
    pub fn left(study: &'a Study, directory: Option<&Directory>) -> Result<Self, Error> {
        Self::of(study, directory, |contender| !contender.outside)
    }

    pub(crate) fn of(
        study: &'a Study,
        directory: Option<&Directory>,
        is_wanted: impl Fn(&Contender) -> bool + Sync,
    ) -> Result<Self, Error> {
        let lacking = |case: &'a Case| {
            let records = directory.map(|directory| directory.records(case)).transpose()?.unwrap_or_default();
            let keys = study.contenders.iter().filter(|each| is_wanted(each)).flat_map(|each| study.keys(each));
            Ok((case, keys.filter(|key| records.get(key).and_then(RunRecord::done).is_none()).collect()))
        };
        let mut runs: Vec<(_, BTreeSet<_>)> = study.cases.par_iter().map(lacking).collect::<Result<_, Error>>()?;
        runs.retain(|(_, keys)| !keys.is_empty());
        // Every size's first instance comes before any second one, so a study that is cut short still covers them all.
        runs.sort_by_key(|(case, _)| case.number());
        Ok(Self { study, runs, interrupt: Arc::default() })
    }

    /// Set this to make [`run`](Self::run) end at once. The runs that are under way are not stored.
    pub fn interrupt(&self) -> &AtomicBool {
        &self.interrupt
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
                let (prepared, budget) = (case.prepare_to_search(kernel)?, Budget::Evaluations(TIMED_EVALUATIONS));
                let timed = self.search(&prepared.problem(self.study.aim), &"random".parse()?, 1, budget);
                let Some(timed) = timed else { return Ok(0.0) };
                timed.seconds * evaluations as f64 / timed.evaluations.max(1) as f64 / self.study.weight(case) as f64
            }
        };
        Ok(seconds_for_each_weight * self.weight() as f64)
    }

    /// How many runs fit at once into `memory` bytes, even if each is on the largest instance and has its own copy.
    pub fn runs_at_once(&self, memory: u64) -> Result<usize, Error> {
        let mut runs = rayon::current_num_threads() as u64;
        for (case, _) in &self.runs {
            let needed = Footprint::of(&case.instance()?, 0).total();
            runs = runs.min(usable_memory(memory) / needed);
            if runs == 0 {
                let (needed, memory) = (mib_needed(needed), memory >> 20);
                let cause = format!("a run needs {needed} MiB of memory, and the process may take {memory}");
                let help = format!("give it more memory, or begin a study with fewer {}", option("scenarios"));
                return Err(Error::new(cause, help).within(&case.name));
            }
        }
        Ok(runs as usize)
    }

    /// Makes the runs on as many threads as rayon has and `memory` allows, and stores each as it ends.
    /// `ended` hears its weight.
    pub fn run(
        &self,
        directory: &Directory,
        kernel: Kernel,
        cpu: &str,
        memory: Option<u64>,
        ended: impl Fn(u64) + Sync,
    ) -> Result<(), Error> {
        let threads = self.runs_at_once(memory.unwrap_or(u64::MAX))?;
        let queue = self.runs.iter().flat_map(|(case, keys)| {
            // It lives as long as its runs do.
            let prepared = Arc::new(OnceLock::new());
            keys.iter().map(move |key| (*case, key, Arc::clone(&prepared)))
        });
        let queue = Mutex::new(Some(queue));
        let next = || queue.lock().ok()?.as_mut()?.next();
        let drain = || {
            while let Some((case, key, prepared)) = next() {
                let prepared =
                    prepared.get_or_init(|| case.prepare_to_search(kernel)).as_ref().map_err(Error::clone)?;
                let Some(outcome) = self.attempt(case, key, prepared, cpu) else { break };
                directory.add_record(case, key.clone(), outcome)?;
                ended(self.study.weight(case));
            }
            Ok(())
        };
        // The first error empties the queue for all.
        let drain = || drain().inspect_err(|_| drop(queue.lock().map(|mut queue| queue.take())));
        std::thread::scope(|scope| {
            let threads: Vec<_> = (0..threads).map(|_| scope.spawn(drain)).collect();
            threads.into_iter().try_for_each(|thread| thread.join().unwrap_or_else(|panic| resume_unwind(panic)))
        })
    }

    fn attempt(&self, case: &Case, key: &RunKey, prepared: &Prepared, cpu: &str) -> Option<RunResult> {
        let algorithm: Algorithm = match key.algorithm.parse() {
            Ok(algorithm) => algorithm,
            Err(error) => return Some(RunResult::Failed(error.to_string())),
        };
        let (study, problem) = (self.study, prepared.problem(self.study.aim));
        let (seed, budget) = (study.seed_of(key.replication), study.budget.on(case.size));
        let provenance = Provenance::here(seed, study.aim, prepared.kernel(), cpu);
        match catch_unwind(AssertUnwindSafe(|| self.search(&problem, &algorithm, seed, budget))) {
            Ok(replication) => Some(RunResult::of(replication?, provenance, prepared)),
            Err(panic) => {
                let message = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref().copied());
                Some(RunResult::Failed(format!("the search crashed: {}", message.unwrap_or("no message"))))
            }
        }
    }

    fn search(&self, problem: &Problem, algorithm: &Algorithm, seed: u64, budget: Budget) -> Option<Replication> {
        let start = ThreadTime::now();
        let clock = |_: &_| (!self.interrupt.load(Ordering::Relaxed)).then(|| start.elapsed().as_secs_f64());
        replicate(problem, algorithm, seed, budget, &SNAPSHOTS, clock)
    }
}
