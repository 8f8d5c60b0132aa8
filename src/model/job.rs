//! A job of a [`Model`](crate::Model).

use mombo_model::message::{counted, quoted};
use mombo_model::{Error, Law};

/// A job that is being described. [`Model::add_job`](crate::Model::add_job) gives one.
#[derive(Debug, Clone)]
pub struct JobSpec {
    pub(super) name: String,
    pub(super) times: Vec<Law>,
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

impl JobSpec {
    pub(super) fn new(name: String, times: Vec<Law>) -> Self {
        let (family, setups, release, due, last_sublot, passed, is_running) = Default::default();
        Self { name, times, sublots: 1, family, setups, release, due, weight: 1.0, last_sublot, passed, is_running }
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
    /// running jobs, in the order in which they were added.
    pub fn running(&mut self, passed: impl Into<Vec<u32>>) -> &mut Self {
        (self.passed, self.is_running) = (passed.into(), true);
        self
    }

    pub(super) fn family_name(&self) -> &str {
        self.family.as_deref().unwrap_or(&self.name)
    }

    pub(super) fn setup_times(&self) -> Vec<f64> {
        if self.setups.is_empty() { vec![0.0; self.times.len()] } else { self.setups.clone() }
    }

    /// Each list that is given has an entry for each machine.
    pub(super) fn check(&self, machines: usize) -> Result<(), Error> {
        let optional = [("setup", self.setups.len()), ("share", self.last_sublot.len()), ("count", self.passed.len())];
        let mut lists = optional.into_iter().filter(|&(_, length)| length > 0).chain([("time", self.times.len())]);
        let Some((noun, length)) = lists.find(|&(_, length)| length != machines) else { return Ok(()) };
        let cause = format!("it has {} for {}", counted(length, noun), counted(machines, "machine"));
        Err(Error::new(cause, "give one for each machine").at(format!("job {}", quoted(&self.name))))
    }
}
