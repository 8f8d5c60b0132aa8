//! The operations of a shop, numbered once so that plans and walks can be flat arrays.

use std::ops::Range;

use mombo_model::{Job, Pinned, Rules, Shop};

/// An **operation** is one job in one of the stages that it visits. They are numbered job by job, and stage by stage.
pub struct Operations {
    shop: Shop,
    pinned: Pinned,
    /// Each job's first operation, and then their number.
    firsts: Vec<u32>,
    places: Vec<Place>,
    /// Where each operation's machines begin in `choices`, and then their number.
    first_choices: Vec<u32>,
    choices: Vec<u16>,
    has_store: Vec<bool>,
    successors: Vec<Vec<Job>>,
}

#[derive(Clone, Copy)]
struct Place {
    job: Job,
    stage: u16,
    is_first: bool,
    is_last: bool,
}

impl Operations {
    pub(super) fn new(shop: &Shop, pinned: &Pinned) -> Self {
        let rules = shop.rules();
        let stage_of = rules.stage_numbers();
        let mut operations = Self {
            shop: shop.clone(),
            pinned: pinned.clone(),
            firsts: vec![0],
            places: Vec::new(),
            first_choices: vec![0],
            choices: Vec::new(),
            has_store: rules.stations.iter().map(|station| station.places_behind().is_none()).collect(),
            successors: vec![Vec::new(); shop.jobs()],
        };
        for job in 0..shop.jobs() as Job {
            rules.predecessors(job).iter().for_each(|&other| operations.successors[usize::from(other)].push(job));
            let pins: Vec<usize> = pinned.machines_of(job).collect();
            let is_open = |machine: usize| pins.iter().all(|&pin| pin == machine || stage_of[pin] != stage_of[machine]);
            let choices = rules.choices_among(job, is_open).expect("a job has a route through its pins");
            for (step, machines) in choices.iter().enumerate() {
                let (stage, is_last) = (stage_of[machines[0]] as u16, step + 1 == choices.len());
                operations.places.push(Place { job, stage, is_first: step == 0, is_last });
                operations.choices.extend(machines.iter().map(|&machine| machine as u16));
                operations.first_choices.push(operations.choices.len() as u32);
            }
            operations.firsts.push(operations.places.len() as u32);
        }
        operations
    }

    /// The shop.
    #[inline]
    pub fn shop(&self) -> &Shop {
        &self.shop
    }

    /// Its rules.
    #[inline]
    pub fn rules(&self) -> &Rules {
        self.shop.rules()
    }

    /// What every plan must begin with.
    #[inline]
    pub fn pinned(&self) -> &Pinned {
        &self.pinned
    }

    /// How many there are.
    #[inline]
    pub fn count(&self) -> usize {
        self.places.len()
    }

    /// Those of a job, in turn.
    #[inline]
    pub fn of(&self, job: Job) -> Range<usize> {
        self.firsts[usize::from(job)] as usize..self.firsts[usize::from(job) + 1] as usize
    }

    /// An operation's job.
    #[inline]
    pub fn job(&self, operation: usize) -> Job {
        self.places[operation].job
    }

    /// An operation's stage.
    #[inline]
    pub fn stage(&self, operation: usize) -> u16 {
        self.places[operation].stage
    }

    /// Whether it is its job's first.
    #[inline]
    pub fn is_first(&self, operation: usize) -> bool {
        self.places[operation].is_first
    }

    /// Whether it is its job's last.
    #[inline]
    pub fn is_last(&self, operation: usize) -> bool {
        self.places[operation].is_last
    }

    /// The machines that an operation may take: those that lie on a route of its job and keep to its pins.
    #[inline]
    pub fn choices(&self, operation: usize) -> &[u16] {
        &self.choices[self.first_choices[operation] as usize..self.first_choices[operation + 1] as usize]
    }

    /// The jobs that come after `job`.
    #[inline]
    pub fn successors(&self, job: Job) -> &[Job] {
        &self.successors[usize::from(job)]
    }

    /// Whether a machine's buffer is unlimited. Every leg ends there.
    #[inline]
    pub fn has_store(&self, machine: u16) -> bool {
        self.has_store[usize::from(machine)]
    }

    /// Whether all of a job fits into a machine of one place and its finite buffer. A leg may then end there, and
    /// leave the job **parked** while the machines before it go on to other jobs.
    #[inline]
    pub fn can_park(&self, job: Job, machine: u16) -> bool {
        let (station, sublots) = (&self.rules().stations[usize::from(machine)], self.shop.sublots()[usize::from(job)]);
        station.capacity == 1 && station.places_behind().is_some_and(|places| sublots <= places + 1)
    }
}
