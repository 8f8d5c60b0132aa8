//! A machine of a [`Model`](crate::Model).

use std::collections::BTreeMap;

use mombo_model::message::quoted;
use mombo_model::{Breakdowns, Buffer, Calendar, Changeovers, Error, Family, Law, Repeating, Station};

use super::names::{Families, Names};

/// A machine that is being described. [`Model::add_machine`](crate::Model::add_machine) gives one.
#[derive(Debug, Clone)]
pub struct MachineSpec {
    pub(super) name: String,
    pub(super) stage: Option<String>,
    feeds: Option<Vec<String>>,
    count: u32,
    runs_on: bool,
    needs_crew: bool,
    pub(super) pinned: Vec<String>,
    capacity: u32,
    buffer: Option<Buffer>,
    /// The family before, the family after, and the time.
    changeovers: Vec<(String, String, Law)>,
    pub(super) set_for: Option<String>,
    stops: Vec<[f64; 2]>,
    repeating: Option<Repeating>,
    pub(super) breakdowns: Option<Breakdowns>,
}

impl MachineSpec {
    pub(super) fn new(name: String) -> Self {
        Self {
            name,
            stage: None,
            feeds: None,
            count: 1,
            runs_on: false,
            needs_crew: false,
            pinned: Vec::new(),
            capacity: 1,
            buffer: None,
            changeovers: Vec::new(),
            set_for: None,
            stops: Vec::new(),
            repeating: None,
            breakdowns: None,
        }
    }

    /// The stage that it belongs to; by default, one of its own. A job takes one machine of a stage. Add a stage's
    /// machines one after the other.
    pub fn stage(&mut self, name: impl Into<String>) -> &mut Self {
        self.stage = Some(name.into());
        self
    }

    /// The machines that a job may go to next; by default, all of later stages.
    pub fn feeds(&mut self, machines: impl IntoIterator<Item: Into<String>>) -> &mut Self {
        self.feeds = Some(machines.into_iter().map(Into::into).collect());
        self
    }

    /// It is a pool of so many like machines with one list. The next job goes to the one that is free first.
    pub fn count(&mut self, machines: u32) -> &mut Self {
        self.count = machines;
        self
    }

    /// Work that has begun runs through its stops, as in an oven.
    pub fn runs_on(&mut self) -> &mut Self {
        self.runs_on = true;
        self
    }

    /// Its changeovers and setups need one of the [crew](crate::Model::crew).
    pub fn needs_crew(&mut self) -> &mut Self {
        self.needs_crew = true;
        self
    }

    /// Pins these jobs to the start of its list, behind any that are running. That is for a shop with a choice of machines.
    pub fn begins_with(&mut self, jobs: impl IntoIterator<Item: Into<String>>) -> &mut Self {
        self.pinned = jobs.into_iter().map(Into::into).collect();
        self
    }

    /// How many sublots it works on at once; by default, 1.
    pub fn capacity(&mut self, sublots: u32) -> &mut Self {
        self.capacity = sublots;
        self
    }

    /// The room behind it. By default there is none, and a finished sublot blocks it until the next machine is free.
    pub fn buffer(&mut self, buffer: Buffer) -> &mut Self {
        self.buffer = Some(buffer);
        self
    }

    /// The time that it needs from one family to another. A pair that is not given needs none.
    pub fn changeover(&mut self, from: impl Into<String>, to: impl Into<String>, time: impl Into<Law>) -> &mut Self {
        self.changeovers.push((from.into(), to.into(), time.into()));
        self
    }

    /// The family that it is ready for at the start. Without one, the first job pays no changeover.
    pub fn set_for(&mut self, family: impl Into<String>) -> &mut Self {
        self.set_for = Some(family.into());
        self
    }

    /// It stands still once, between these two times.
    pub fn stop(&mut self, from: f64, to: f64) -> &mut Self {
        self.stops.push([from, to]);
        self
    }

    /// It stands still in every `period`, as at night. Each stop is `[from, to]` in the first period, which begins at 0.
    pub fn stops_every(&mut self, period: f64, stops: impl Into<Vec<[f64; 2]>>) -> &mut Self {
        self.repeating = Some(Repeating { every: period, stops: stops.into() });
        self
    }

    /// It fails at random, after a mean working time of `mtbf`, and each failure adds a `repair`.
    pub fn breakdowns(&mut self, mtbf: f64, repair: impl Into<Law>) -> &mut Self {
        self.breakdowns = Some(Breakdowns { mtbf, repair: repair.into() });
        self
    }

    pub(super) fn names_families(&self) -> bool {
        self.set_for.is_some() || !self.changeovers.is_empty()
    }

    /// An error about this machine.
    pub(super) fn locate(&self, error: Error) -> Error {
        error.at(format!("machine {}", quoted(&self.name)))
    }

    pub(super) fn station(
        &self,
        is_alternative: bool,
        families: &Families,
        machines: &Names,
    ) -> Result<Station, Error> {
        Ok(Station {
            is_alternative,
            feeds: self.feeds.as_ref().map(|names| machines.numbers(names)).transpose()?,
            count: self.count,
            runs_on: self.runs_on,
            needs_crew: self.needs_crew,
            capacity: self.capacity,
            buffer: self.buffer,
            changeovers: self.matrix(families)?,
            set_for: self.set_for.as_deref().map(|name| families.number(name)).transpose()?,
            calendar: Calendar::new(self.stops.clone(), self.repeating.clone())?,
        })
    }

    fn matrix(&self, families: &Families) -> Result<Option<Changeovers>, Error> {
        if self.changeovers.is_empty() {
            return Ok(None);
        }
        let mut given = BTreeMap::new();
        for (from, to, time) in &self.changeovers {
            given.insert((families.number(from)?, families.number(to)?), time.clone());
        }
        let numbers = 0..families.0.len() as Family;
        let pairs = numbers.clone().flat_map(|from| numbers.clone().map(move |to| (from, to)));
        Changeovers::new(families.0.len(), pairs.map(|pair| given.remove(&pair).unwrap_or(Law::Fixed(0.0)))).map(Some)
    }
}
