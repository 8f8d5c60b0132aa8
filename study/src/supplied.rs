//! Algorithms that the calling program supplies, such as a Python function.
//!
//! They price through a [`CountingEvaluator`], which counts, keeps the archive and notes the progress as one of our islands
//! does. Their runs are then stored and scored like any other.

use cpu_time::ProcessTime;
use mombo_kernel::{Kernel, Precision};
use mombo_model::{Error, Instance, Job, Outcomes, Sequencing, Values};
use mombo_plan::Evaluator;
use mombo_search::{Archive, Budget, Member, Replication, Snapshot};

use crate::backlog::{Backlog, SNAPSHOTS};
use crate::definition::Study;
use crate::directory::Directory;
use crate::record::{Provenance, RunResult};

/// An evaluator that counts, in a study against one run's budget. Once that is spent, each method gives `None`.
///
/// Time is the CPU time of the whole process, so that an algorithm's other threads count too.
pub struct CountingEvaluator {
    evaluator: Evaluator,
    /// Outside a study there is none, and the archive stays empty.
    budget: Option<Budget>,
    /// Its bare orders are decoded at the end, since most leave it before then.
    archive: Archive,
    snapshots: Vec<Snapshot>,
    evaluations: u64,
    started: ProcessTime,
    has_ended: bool,
}

impl CountingEvaluator {
    /// A budget of time counts from now.
    pub fn new(evaluator: Evaluator, budget: Option<Budget>) -> Self {
        let (archive, snapshots) = Default::default();
        Self { evaluator, budget, archive, snapshots, evaluations: 0, started: ProcessTime::now(), has_ended: false }
    }

    /// The instance.
    pub fn instance(&self) -> &Instance {
        self.evaluator.instance()
    }

    /// The orders priced so far.
    pub fn evaluations(&self) -> u64 {
        self.evaluations
    }

    /// The share of the budget that is spent, from 0 to 1.
    pub fn spent(&self) -> f64 {
        match self.budget {
            _ if self.has_ended => 1.0,
            None => 0.0,
            Some(Budget::Seconds(limit)) => (self.seconds() / limit).min(1.0),
            Some(Budget::Evaluations(limit)) => self.evaluations as f64 / limit as f64,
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

    /// [`Evaluator::evaluate_plan`], which is one evaluation.
    pub fn evaluate_plan(&mut self, plan: &Sequencing) -> Result<Option<Values>, Error> {
        if !self.goes_on() {
            return Ok(None);
        }
        let values = self.evaluator.evaluate_plan(plan)?;
        self.evaluations += 1;
        if self.budget.is_some() {
            self.archive.offer_with(values, || plan.clone());
        }
        Ok(Some(values))
    }

    /// [`Evaluator::outcomes`], which is one evaluation.
    pub fn outcomes(&mut self, order: &[Job]) -> Result<Option<Outcomes>, Error> {
        if self.budget.is_none() {
            return self.evaluator.outcomes(order).inspect(|_| self.evaluations += 1).map(Some);
        }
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
            if matches!(self.budget, Some(Budget::Evaluations(_))) && !self.goes_on() {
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
        if self.budget.is_some() && self.archive.admits(values) {
            self.archive.offer(Member { order: self.evaluator.order(&order())?.into(), values });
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

    /// Ends the run, and gives what it found, unless it gave up without a whole order. The budget is then spent.
    pub fn end(&mut self) -> Option<Replication> {
        let gave_up = self.archive.members().is_empty() && self.spent() < 1.0;
        self.has_ended = true;
        self.note_up_to(1.0);
        let (seconds, snapshots) = (self.seconds(), self.snapshots.clone());
        let decoded = |member: &Member| match member.order.lists() {
            Some(_) => member.clone(),
            None => Member { order: self.instance().plan_of(member.order.sequence()), values: member.values },
        };
        let front = self.archive.members().iter().map(decoded).collect();
        (!gave_up).then_some(Replication { front, evaluations: self.evaluations, seconds, snapshots })
    }
}

impl<'a> Backlog<'a> {
    /// What `directory` lacks of the supplied algorithms of these names.
    pub fn supplied(study: &'a Study, directory: &Directory, names: &[&str]) -> Result<Self, Error> {
        Self::of(study, Some(directory), |contender| contender.supplied && names.contains(&contender.id.as_str()))
    }

    /// Makes those runs one after another, and stores each as it ends.
    ///
    /// `search` runs the algorithm of a name with an evaluator and a seed, and [ends](CountingEvaluator::end) the run.
    /// Its error ends the work.
    pub fn run_supplied<E: From<Error>>(
        &self,
        directory: &Directory,
        kernel: Kernel,
        cpu: &str,
        mut search: impl FnMut(&str, CountingEvaluator, u64) -> Result<Option<Replication>, E>,
    ) -> Result<(), E> {
        for (case, keys) in &self.runs {
            let (prepared, budget) = (case.prepare(kernel)?, self.study.budget.on(case.size));
            for key in keys {
                let seed = self.study.seed_of(key.replication);
                let evaluator = CountingEvaluator::new(Evaluator::of(&prepared, Precision::Search), Some(budget));
                let outcome = match search(&key.algorithm, evaluator, seed)? {
                    Some(found) => RunResult::of(found, Provenance::here(seed, self.study.aim, kernel, cpu), &prepared),
                    None => RunResult::Failed("it ended without pricing an order of all jobs".into()),
                };
                directory.add_record(case, key.clone(), outcome)?;
            }
        }
        Ok(())
    }
}
