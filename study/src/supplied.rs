//! Algorithms that the calling program supplies, such as a Python function.
//!
//! Whatever such an algorithm prices is booked on a [`SuppliedRun`], which counts, keeps the archive and notes the
//! progress as one of our islands does. A run may be made in another process: a [`SuppliedRunner`] needs only the study's
//! directory, and the outcome comes back as text. It is then stored and scored like any other.

use mombo_kernel::Kernel;
use mombo_model::{Error, Sequencing, Values};
use mombo_plan::Prepared;
use mombo_search::{Archive, Budget, Member, Replication, Snapshot};

use crate::backlog::{Backlog, SNAPSHOTS};
use crate::definition::{Case, Contender, Study};
use crate::directory::Directory;
use crate::record::{Provenance, RunKey, RunResult};

/// An algorithm sees that its time is up only between two of its steps. So it may answer late, by this share of the
/// budget or by so many seconds.
const GRACE_SHARE: f64 = 0.1;
const GRACE_SECONDS: f64 = 0.05;

/// Gives the CPU seconds since a run began.
pub type RunClock = Box<dyn FnMut() -> f64 + Send>;

/// One run's account: what it has spent, and what it has found within its budget.
pub struct SuppliedRun {
    prepared: Prepared,
    provenance: Provenance,
    budget: Budget,
    clock: RunClock,
    /// Its bare orders are decoded at the end, since most leave it before then.
    archive: Archive,
    snapshots: Vec<Snapshot>,
    evaluations: u64,
    has_ended: bool,
}

impl SuppliedRun {
    /// The orders priced so far.
    pub fn evaluations(&self) -> u64 {
        self.evaluations
    }

    /// The share of the budget that is spent, from 0 to 1.
    pub fn spent(&mut self) -> f64 {
        match self.budget {
            _ if self.has_ended => 1.0,
            Budget::Seconds(limit) => ((self.clock)() / limit).min(1.0),
            Budget::Evaluations(limit) => (self.evaluations as f64 / limit as f64).min(1.0),
        }
    }

    /// Books one evaluation, unless the budget is spent. The algorithm must then not learn its values.
    pub fn book(&mut self) -> bool {
        let spent = self.spent();
        self.note_up_to(spent);
        let has_budget = spent < 1.0;
        self.evaluations += u64::from(has_budget);
        has_budget
    }

    /// Books evaluations that have been made at once, and tells whether the run may still use what they found.
    pub fn book_made(&mut self, evaluations: u64) -> bool {
        self.evaluations += evaluations;
        self.may_answer()
    }

    /// Whether the run has kept to its budget, even if it has spent it all.
    pub fn may_answer(&mut self) -> bool {
        match self.budget {
            _ if self.has_ended => false,
            Budget::Seconds(limit) => (self.clock)() <= limit + (GRACE_SHARE * limit).max(GRACE_SECONDS),
            Budget::Evaluations(limit) => self.evaluations <= limit,
        }
    }

    /// Offers a plan of all jobs to the run's front.
    pub fn offer(&mut self, values: Values, plan: impl FnOnce() -> Sequencing) {
        self.archive.offer_with(values, plan);
    }

    /// Notes the front at each share of the budget that has been passed.
    fn note_up_to(&mut self, share: f64) {
        while SNAPSHOTS.get(self.snapshots.len()).is_some_and(|&due| due <= share) {
            let points = self.archive.points().collect();
            self.snapshots.push(Snapshot { seconds: (self.clock)(), evaluations: self.evaluations, points });
        }
    }

    /// Ends the run, and gives its outcome for [`Backlog::store_supplied`]. The budget is then spent.
    pub fn end(&mut self) -> String {
        let outcome = if self.archive.members().is_empty() { RunResult::Failed(self.failure()) } else { self.found() };
        self.has_ended = true;
        serde_json::to_string(&outcome).expect("an outcome is plain data")
    }

    fn found(&mut self) -> RunResult {
        self.note_up_to(1.0);
        let (seconds, snapshots) = ((self.clock)(), self.snapshots.clone());
        let decoded = |member: &Member| match member.order.lists() {
            Some(_) => member.clone(),
            None => Member { order: self.prepared.instance().plan_of(member.order.sequence()), values: member.values },
        };
        let front = self.archive.members().iter().map(decoded).collect();
        let replication = Replication { front, evaluations: self.evaluations, seconds, snapshots };
        RunResult::of(replication, self.provenance.clone(), &self.prepared)
    }

    fn failure(&mut self) -> String {
        if self.may_answer() {
            return "it ended without pricing or returning an order of all jobs".into();
        }
        let (taken, limit) = match self.budget {
            Budget::Seconds(limit) => (format!("{:.2} s of CPU time", (self.clock)()), limit.to_string()),
            Budget::Evaluations(limit) => (format!("{} evaluations", self.evaluations), limit.to_string()),
        };
        format!("it took {taken} where its budget is {limit}, and had no order of all jobs within that")
    }
}

/// Begins the supplied runs of a stored study, one after another.
pub struct SuppliedRunner {
    study: Study,
    kernel: Kernel,
    cpu: String,
    /// The instance of the latest run, by its name.
    held: Option<(String, Prepared)>,
}

impl SuppliedRunner {
    /// It only reads `directory`, which another process may have claimed.
    pub fn open(directory: &Directory, kernel: Kernel, cpu: String) -> Result<Self, Error> {
        let study = directory.stored_study()?.ok_or_else(|| changed().in_file(directory.path().display()))?;
        Ok(Self { study, kernel, cpu, held: None })
    }

    /// The instance of this name, made ready.
    pub fn prepare(&mut self, instance: &str) -> Result<Prepared, Error> {
        let prepared = match self.held.take().filter(|(name, _)| name == instance) {
            Some((_, prepared)) => prepared,
            None => case_named(&self.study, instance)?.prepare(self.kernel)?,
        };
        self.held = Some((instance.into(), prepared.clone()));
        Ok(prepared)
    }

    /// A replication's run on the instance of this name, and its seed.
    pub fn begin(&mut self, instance: &str, replication: u32, clock: RunClock) -> Result<(SuppliedRun, u64), Error> {
        let seed = self.study.seed_of(replication);
        let run = SuppliedRun {
            prepared: self.prepare(instance)?,
            provenance: Provenance::here(seed, self.study.aim, self.kernel, &self.cpu),
            budget: self.study.budget.on(case_named(&self.study, instance)?.size),
            clock,
            archive: Archive::default(),
            snapshots: Vec::new(),
            evaluations: 0,
            has_ended: false,
        };
        Ok((run, seed))
    }
}

/// Names a run: its instance, its algorithm with any settings, and its replication.
pub type RunName = (String, String, u32);

impl<'a> Backlog<'a> {
    /// What `directory` lacks of the supplied algorithms of these names, under any settings.
    pub fn supplied(study: &'a Study, directory: &Directory, names: &[String]) -> Result<Self, Error> {
        let is_named = |Contender { id, .. }: &Contender| {
            let mut settings = names.iter().filter_map(|name| id.strip_prefix(name));
            settings.any(|settings| settings.is_empty() || (settings.starts_with(':') && settings.contains('=')))
        };
        Self::of(study, Some(directory), |contender| contender.supplied && is_named(contender))
    }

    /// Its runs, an instance at a time.
    pub fn names(&self) -> Vec<RunName> {
        let name = |case: &Case, key: &RunKey| (case.name.clone(), key.algorithm.clone(), key.replication);
        self.runs.iter().flat_map(|(case, keys)| keys.iter().map(move |key| name(case, key))).collect()
    }

    /// Stores what [`SuppliedRun::end`] gave.
    pub fn store_supplied(&self, directory: &Directory, name: RunName, outcome: &str) -> Result<(), Error> {
        let (instance, algorithm, replication) = name;
        let outcome = serde_json::from_str(outcome).unwrap_or_else(|error| RunResult::Failed(error.to_string()));
        directory.add_record(case_named(self.study, &instance)?, RunKey { algorithm, replication }, outcome)
    }
}

fn case_named<'a>(study: &'a Study, name: &str) -> Result<&'a Case, Error> {
    study.cases.iter().find(|case| case.name == name).ok_or_else(changed)
}

fn changed() -> Error {
    Error::other("the study's directory was changed while it ran", "run the study again")
}
