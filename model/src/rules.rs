//! The rules of a shop, which turn a plan and its times into a timetable. The defaults are the paper's shop.

use crate::{Buffer, Error, Family, Job, Station, limits};

/// The rules of a shop and its jobs. A list that is empty has its default throughout; a [`Shop`](crate::Shop) holds
/// checked ones.
#[derive(Debug, Clone, PartialEq, Default)]
pub struct Rules {
    /// One for each machine.
    pub stations: Vec<Station>,
    /// Each job's family; by default, its own.
    pub families: Vec<Family>,
    /// What people call the families; by default, their numbers.
    pub family_names: Vec<String>,
    /// By job and machine: a time that is added to the changeover, whatever came before.
    pub setups: Vec<f64>,
    /// When each job may enter the first machine.
    pub release: Vec<f64>,
    /// When each job is due, if it is. A job that is overdue at the start has a negative date.
    pub due: Vec<Option<f64>>,
    /// What each job's tardiness, lateness and flow time count for; by default, 1.
    pub weights: Vec<f64>,
    /// By job and machine: whether the job cannot use the machine. Recipes and samples hold a time of 0 there.
    pub barred: Vec<bool>,
    /// For each job, those that must be complete before it enters its first machine.
    pub after: Vec<Vec<Job>>,
    /// How many changeovers can be made at once, of those that need the crew; 0 if none does.
    pub crew: u32,
}

impl Rules {
    /// A job's family.
    #[inline]
    pub fn family_of(&self, job: Job) -> Family {
        self.families.get(usize::from(job)).copied().unwrap_or(job)
    }

    /// A job's release date.
    #[inline]
    pub fn release_of(&self, job: Job) -> f64 {
        self.release.get(usize::from(job)).copied().unwrap_or(0.0)
    }

    /// A job's due date.
    #[inline]
    pub fn due_of(&self, job: Job) -> Option<f64> {
        self.due.get(usize::from(job)).copied().flatten()
    }

    /// A job's weight.
    #[inline]
    pub fn weight_of(&self, job: Job) -> f64 {
        self.weights.get(usize::from(job)).copied().unwrap_or(1.0)
    }

    /// A job's setup on a machine.
    #[inline]
    pub fn setup_of(&self, job: Job, machine: usize) -> f64 {
        self.setups.get(usize::from(job) * self.stations.len() + machine).copied().unwrap_or(0.0)
    }

    /// The mean changeover and setup of a machine before `job`, which follows `previous` or is its first.
    #[inline]
    pub fn changeover_of(&self, machine: usize, previous: Option<Job>, job: Job) -> f64 {
        let Station { changeovers, set_for, .. } = &self.stations[machine];
        let from = previous.map(|previous| self.family_of(previous)).or(*set_for);
        let between = changeovers.as_ref().zip(from).map(|(matrix, from)| matrix.mean(from, self.family_of(job)));
        self.setup_of(job, machine) + between.unwrap_or(0.0)
    }

    /// Whether that changeover belongs in the crew's list.
    #[inline]
    pub fn needs_crew(&self, machine: usize, previous: Option<Job>, job: Job) -> bool {
        self.stations[machine].needs_crew && self.changeover_of(machine, previous, job) > 0.0
    }

    /// The machines that have a later stage behind them.
    pub(crate) fn before_last_stage(&self) -> &[Station] {
        &self.stations[..self.stations.iter().rposition(|station| !station.is_alternative).unwrap_or(0)]
    }

    /// Whether any job has a due date.
    pub fn has_due_dates(&self) -> bool {
        !self.due.is_empty()
    }

    /// Whether any machine takes time between jobs, for a changeover or for a setup.
    pub fn has_changeovers_or_setups(&self) -> bool {
        self.has_changeovers() || !self.setups.is_empty()
    }

    /// Whether any machine has changeovers between families.
    pub fn has_changeovers(&self) -> bool {
        self.stations.iter().any(|station| station.changeovers.is_some())
    }

    /// Whether any machine stops.
    pub fn has_stops(&self) -> bool {
        self.stations.iter().any(|station| !station.calendar.is_empty())
    }

    /// Whether a sublot can wait between any two machines.
    pub fn has_buffers(&self) -> bool {
        self.before_last_stage().iter().any(|station| station.places_behind() != Some(0))
    }

    /// Whether there are several machines and nobody has said what room lies between them, so that there is none.
    pub fn states_no_buffer(&self) -> bool {
        let mut single = self.before_last_stage().iter().filter(|station| !station.is_pool()).peekable();
        single.peek().is_some() && single.all(|station| station.buffer.is_none())
    }

    /// Whether a full buffer, or the lack of one, can hold up any machine.
    pub fn can_block(&self) -> bool {
        self.before_last_stage().iter().any(|station| station.places_behind().is_some())
    }

    /// Checks the rules for a shop of this size. Every machine gets a station, and lists of defaults are emptied.
    pub(crate) fn checked(mut self, jobs: usize, machines: usize) -> Result<Self, Error> {
        for (name, length, wanted, each) in [
            ("machines of the line", self.stations.len(), machines, "machine"),
            ("families", self.families.len(), jobs, "job"),
            ("setups", self.setups.len(), jobs * machines, "job on each machine"),
            ("release dates", self.release.len(), jobs, "job"),
            ("due dates", self.due.len(), jobs, "job"),
            ("weights", self.weights.len(), jobs, "job"),
            ("marks for barred machines", self.barred.len(), jobs * machines, "job on each machine"),
            ("lists of predecessors", self.after.len(), jobs, "job"),
        ] {
            if length != 0 && length != wanted {
                let cause =
                    format!("there are {length} {name}, where {jobs} jobs on {machines} machines need {wanted}");
                return Err(Error::new(cause, format!("give one for each {each}")));
            }
        }
        self.stations.resize(machines, Station::default());
        self.stations[0].is_alternative = false;
        for (machine, station) in self.stations.iter().enumerate() {
            station.check(&self, jobs).map_err(|error| error.within(format_args!("machine {}", machine + 1)))?;
        }
        for job in 0..jobs as Job {
            self.check_job(job).map_err(|error| error.within(format_args!("job {}", job + 1)))?;
        }
        self.check_totals()?;
        clear_if_all(&mut self.barred, false);
        clear_if_all(&mut self.after, Vec::new());
        for fed in self.stations.iter_mut().filter_map(|station| station.feeds.as_mut()) {
            fed.sort_unstable();
            fed.dedup();
        }
        self.check_routes(jobs)?;
        self.check_precedences(jobs)?;
        for pool in self.stations.iter_mut().filter(|station| station.is_pool()) {
            pool.buffer = Some(Buffer::Unlimited);
        }
        if !self.stations.iter().any(|station| station.needs_crew) {
            self.crew = 0;
        }
        clear_if_all(&mut self.setups, 0.0);
        clear_if_all(&mut self.release, 0.0);
        clear_if_all(&mut self.due, None);
        clear_if_all(&mut self.weights, 1.0);
        Ok(self)
    }

    fn check_job(&self, job: Job) -> Result<(), Error> {
        for machine in 0..if self.setups.is_empty() { 0 } else { self.stations.len() } {
            limits::check_time(self.setup_of(job, machine))
                .map_err(|error| error.within(format_args!("its setup on machine {}", machine + 1)))?;
        }
        limits::check_time(self.release_of(job)).map_err(|error| error.within("its release date"))?;
        limits::check_time(self.due_of(job).unwrap_or(0.0).abs()).map_err(|error| error.within("its due date"))?;
        if !(0.0..=limits::WEIGHT).contains(&self.weight_of(job)) {
            let cause = format!("a weight of {} is not between 0 and {}", self.weight_of(job), limits::WEIGHT);
            return Err(Error::new(cause, "write 1 for an ordinary job, and more for one that matters more"));
        }
        if !self.family_names.is_empty() && usize::from(self.family_of(job)) >= self.family_names.len() {
            let cause = format!("its family {} has no name", u32::from(self.family_of(job)) + 1);
            return Err(Error::new(cause, "name every family, or none"));
        }
        Ok(())
    }

    fn check_totals(&self) -> Result<(), Error> {
        let matrices = || self.stations.iter().filter_map(|station| station.changeovers.as_ref());
        let places =
            |station: &Station| u64::from(station.count * station.capacity + station.places_behind().unwrap_or(0));
        let cells: usize = matrices().map(|matrix| matrix.means().len()).sum();
        let uncertain: usize = matrices().map(|matrix| matrix.uncertain().len()).sum();
        for (count, limit, what, help) in [
            (self.stations.iter().map(places).sum(), limits::ALL_PLACES, "places", "make large buffers unlimited"),
            (self.crew.into(), limits::PLACES.into(), "members in its crew", "leave out a crew that is never short"),
            (cells as u64, limits::CHANGEOVERS as u64, "changeovers", "use fewer families"),
            (uncertain as u64, limits::UNCERTAIN_CHANGEOVERS as u64, "uncertain changeovers", "fix some of them"),
        ] {
            if count > limit {
                return Err(Error::new(format!("the line has {count} {what}, past the limit of {limit}"), help));
            }
        }
        Ok(())
    }
}

fn clear_if_all<T: PartialEq>(list: &mut Vec<T>, default: T) {
    if list.iter().all(|entry| *entry == default) {
        list.clear();
    }
}
