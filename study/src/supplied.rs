//! Algorithms that the calling program supplies, such as a Python function.
//!
//! They price through a [`SuppliedRun`], which counts, keeps the archive and notes the progress as one of our islands
//! does. Their runs are then stored and scored like any other.

use cpu_time::ProcessTime;
use mombo_kernel::{Kernel, Precision};
use mombo_model::{Error, Instance, Job, Outcomes, Values};
use mombo_plan::{Evaluator, Prepared};
use mombo_search::{Archive, Budget, Member, Replication, Snapshot};

use crate::backlog::{Backlog, SNAPSHOTS};
use crate::definition::{Contender, Study};
use crate::directory::Directory;
use crate::record::{Provenance, RunResult};

/// One run's evaluator, under the run's budget. Once that is spent, each method gives `None`.
///
/// Time is the CPU time of the whole process, so that an algorithm's other threads count too.
pub struct SuppliedRun {
    evaluator: Evaluator,
    seed: u64,
    budget: Budget,
    archive: Archive,
    snapshots: Vec<Snapshot>,
    evaluations: u64,
    started: ProcessTime,
}

impl SuppliedRun {
    fn new(prepared: &Prepared, seed: u64, budget: Budget) -> Self {
        let (evaluator, archive, snapshots) =
            (Evaluator::of(prepared, Precision::Search), Archive::default(), Vec::new());
        Self { evaluator, seed, budget, archive, snapshots, evaluations: 0, started: ProcessTime::now() }
    }

    /// The instance.
    pub fn instance(&self) -> &Instance {
        self.evaluator.instance()
    }

    /// The seed that our algorithms have in this replication.
    pub fn seed(&self) -> u64 {
        self.seed
    }

    /// The orders priced so far.
    pub fn evaluations(&self) -> u64 {
        self.evaluations
    }

    /// The share of the budget that is spent, from 0 to 1.
    pub fn spent(&self) -> f64 {
        match self.budget {
            Budget::Seconds(limit) => (self.seconds() / limit).min(1.0),
            Budget::Evaluations(limit) => self.evaluations as f64 / limit as f64,
        }
    }

    /// [`Evaluator::evaluate`], which is one evaluation.
    pub fn evaluate(&mut self, order: &[Job]) -> Result<Option<Values>, Error> {
        if !self.goes_on() {
            return Ok(None);
        }
        let values = self.evaluator.evaluate(order)?;
        self.count(values, || order.to_vec())?;
        Ok(Some(values))
    }

    /// [`Evaluator::outcomes`], which is one evaluation.
    pub fn outcomes(&mut self, order: &[Job]) -> Result<Option<Outcomes>, Error> {
        self.evaluate(order)?.map(|_| self.evaluator.outcomes(order)).transpose()
    }

    /// [`Evaluator::insertions`]. Each position that `job` may take is one evaluation.
    pub fn insertions(&mut self, rest: &[Job], job: Job) -> Result<Option<Vec<Values>>, Error> {
        if !self.goes_on() {
            return Ok(None);
        }
        let prices = self.evaluator.insertions(rest, job)?;
        let is_whole = rest.len() + 1 == self.instance().shop().jobs();
        for (slot, &values) in prices.iter().enumerate().skip(self.instance().first().len()) {
            if matches!(self.budget, Budget::Evaluations(_)) && !self.goes_on() {
                return Ok(None);
            }
            match is_whole {
                true => self.count(values, || [&rest[..slot], &[job], &rest[slot..]].concat())?,
                false => self.evaluations += 1,
            }
        }
        Ok(Some(prices))
    }

    fn count(&mut self, values: Values, order: impl FnOnce() -> Vec<Job>) -> Result<(), Error> {
        self.evaluations += 1;
        if self.archive.admits(values) {
            self.archive.offer(Member { order: self.evaluator.order(&order())?, values });
        }
        Ok(())
    }

    fn seconds(&self) -> f64 {
        self.started.elapsed().as_secs_f64()
    }

    /// Notes the front at each share of the budget that has been passed, and tells whether any budget is left.
    fn goes_on(&mut self) -> bool {
        let spent = self.spent();
        self.note_up_to(spent);
        spent < 1.0
    }

    fn note_up_to(&mut self, share: f64) {
        while SNAPSHOTS.get(self.snapshots.len()).is_some_and(|&due| due <= share) {
            let points = self.archive.points().collect();
            self.snapshots.push(Snapshot { seconds: self.seconds(), evaluations: self.evaluations, points });
        }
    }

    fn into_replication(mut self) -> Replication {
        self.note_up_to(1.0);
        let (seconds, Self { archive, evaluations, snapshots, .. }) = (self.seconds(), self);
        Replication { front: archive.into_iter().collect(), evaluations, seconds, snapshots }
    }
}

/// The runs of supplied algorithms that have not been made, or that failed.
#[derive(Debug)]
pub struct SuppliedBacklog<'a>(Backlog<'a>);

impl<'a> SuppliedBacklog<'a> {
    /// What `directory` lacks of the supplied algorithms of these names.
    pub fn left(study: &'a Study, directory: &Directory, names: &[&str]) -> Result<Self, Error> {
        let is_named = |contender: &Contender| contender.supplied && names.contains(&contender.id.as_str());
        Backlog::of(study, Some(directory), is_named).map(Self)
    }

    /// The number of runs.
    pub fn count(&self) -> usize {
        self.0.count()
    }

    /// Makes the runs one after another, and stores each as it ends.
    ///
    /// `search` runs the algorithm of the name that it is given, and hands the run back. Its error ends the work.
    pub fn run<E: From<Error>>(
        &self,
        directory: &Directory,
        kernel: Kernel,
        cpu: &str,
        mut search: impl FnMut(&str, SuppliedRun) -> Result<SuppliedRun, E>,
    ) -> Result<(), E> {
        let study = self.0.study;
        for (case, keys) in &self.0.runs {
            let prepared = case.prepare(kernel)?;
            for key in keys {
                let seed = study.seed_of(key.replication);
                let run = search(&key.algorithm, SuppliedRun::new(&prepared, seed, study.budget.on(case.size)))?;
                let outcome = if run.archive.members().is_empty() && run.spent() < 1.0 {
                    RunResult::Failed("it ended without pricing an order of all jobs".into())
                } else {
                    RunResult::of(run.into_replication(), Provenance::here(seed, study.aim, kernel, cpu), &prepared)
                };
                directory.add_record(case, key.clone(), outcome)?;
            }
        }
        Ok(())
    }
}
