//! A job of a [`Model`](crate::Model).

use std::ops::Range;

use mombo_model::message::{counted, quoted};
use mombo_model::{Error, Law};

use super::names::Names;

/// A job that is being described. [`Model::add_job`](crate::Model::add_job) gives one.
#[derive(Debug, Clone)]
pub struct JobSpec {
    pub(super) name: String,
    times: Times,
    pub(super) after: Vec<String>,
    pub(super) sublots: u32,
    pub(super) family: Option<String>,
    setups: Vec<f64>,
    pub(super) release: f64,
    pub(super) due: Option<f64>,
    pub(super) weight: f64,
    pub(super) last_sublot: Vec<f64>,
    pub(super) passed: Vec<u32>,
    pub(super) is_running: bool,
}

/// One sublot's times.
#[derive(Debug, Clone)]
pub(super) enum Times {
    OnEachMachine(Vec<Law>),
    /// On the machines of these names, and on no other.
    Named(Vec<(String, Law)>),
}

impl JobSpec {
    pub(super) fn new(name: String, times: Times) -> Self {
        let (after, family, setups, release, due, last_sublot, passed, is_running) = Default::default();
        Self {
            name,
            times,
            after,
            sublots: 1,
            family,
            setups,
            release,
            due,
            weight: 1.0,
            last_sublot,
            passed,
            is_running,
        }
    }

    /// How many sublots it travels as; by default, 1.
    pub fn sublots(&mut self, count: u32) -> &mut Self {
        self.sublots = count;
        self
    }

    /// The family that changeovers know it by. By default it is a family of its own, under the job's name.
    pub fn family(&mut self, name: impl Into<String>) -> &mut Self {
        self.family = Some(name.into());
        self
    }

    /// For each machine, a time that is added to the changeover, whatever came before.
    pub fn setups(&mut self, times: impl Into<Vec<f64>>) -> &mut Self {
        self.setups = times.into();
        self
    }

    /// It enters the first machine no sooner than this.
    pub fn release(&mut self, time: f64) -> &mut Self {
        self.release = time;
        self
    }

    /// The jobs that must be complete before it enters its first machine.
    pub fn after(&mut self, jobs: impl IntoIterator<Item: Into<String>>) -> &mut Self {
        self.after = jobs.into_iter().map(Into::into).collect();
        self
    }

    /// When it is due. A job that is overdue at the start has a negative date.
    pub fn due(&mut self, time: f64) -> &mut Self {
        self.due = Some(time);
        self
    }

    /// What its lateness and its flow time count for; by default, 1.
    pub fn weight(&mut self, weight: f64) -> &mut Self {
        self.weight = weight;
        self
    }

    /// For each machine, the share of a full sublot's time that its last sublot takes.
    pub fn last_sublot(&mut self, shares: impl Into<Vec<f64>>) -> &mut Self {
        self.last_sublot = shares.into();
        self
    }

    /// It is under way: for each machine, so many of its sublots have passed already. Every sequence begins with the
    /// running jobs, in the order in which they were added. In a stage where it has passed a machine, it stays on that one.
    pub fn running(&mut self, passed: impl Into<Vec<u32>>) -> &mut Self {
        (self.passed, self.is_running) = (passed.into(), true);
        self
    }

    pub(super) fn family_name(&self) -> &str {
        self.family.as_deref().unwrap_or(&self.name)
    }

    pub(super) fn setup_times(&self, machines: usize) -> Vec<f64> {
        if self.setups.is_empty() { vec![0.0; machines] } else { self.setups.clone() }
    }

    /// An error about this job.
    pub(super) fn locate(&self, error: Error) -> Error {
        error.at(format!("job {}", quoted(&self.name)))
    }

    /// Its time on each machine that it may use. Each list that it was given must have an entry for each machine.
    pub(super) fn laws(&self, machines: &Names, stages: &[Range<usize>]) -> Result<Vec<Option<Law>>, Error> {
        let mut laws = self.times.by_machine(machines)?;
        let optional = [("setup", self.setups.len()), ("share", self.last_sublot.len()), ("count", self.passed.len())];
        let mut lists = optional.into_iter().filter(|&(_, length)| length > 0).chain([("time", laws.len())]);
        if let Some((noun, length)) = lists.find(|&(_, length)| length != machines.len()) {
            let cause = format!("it has {} for {}", counted(length, noun), counted(machines.len(), "machine"));
            return Err(Error::new(cause, "give one for each machine"));
        }
        let has_passed = |machine: usize| self.passed.get(machine).is_some_and(|&count| count > 0);
        for stage in stages.iter().filter(|&stage| stage.clone().any(has_passed)) {
            stage.clone().filter(|&machine| !has_passed(machine)).for_each(|machine| laws[machine] = None);
            if laws[stage.clone()].iter().all(Option::is_none) {
                let cause = "its sublots have passed a machine on which it has no time";
                return Err(Error::new(cause, "give it a time there, or count them on another machine"));
            }
        }
        Ok(laws)
    }
}

impl Times {
    fn by_machine(&self, machines: &Names) -> Result<Vec<Option<Law>>, Error> {
        let named = match self {
            Self::OnEachMachine(laws) => return Ok(laws.iter().cloned().map(Some).collect()),
            Self::Named(named) => named,
        };
        let mut laws = vec![None; machines.len()];
        for (name, law) in named {
            if laws[machines.number(name)?].replace(law.clone()).is_some() {
                return Err(Error::new(format!("it has two times on {}", quoted(name)), "keep one"));
            }
        }
        Ok(laws)
    }
}
