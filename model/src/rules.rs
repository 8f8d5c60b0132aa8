//! The rules of a shop, which turn a plan and its times into a timetable. The defaults are the paper's shop.

use std::fmt;
use std::str::FromStr;

use crate::{Calendar, Changeovers, Error, Family, Job, limits};

/// The room behind a machine. As text it is a number or `unlimited`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Buffer {
    /// So many sublots can wait there.
    Places(u32),
    /// Any number can.
    Unlimited,
}

impl FromStr for Buffer {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        match text.trim() {
            word if word.eq_ignore_ascii_case("unlimited") => Ok(Self::Unlimited),
            digits => digits.parse().map(Self::Places).map_err(|_| {
                Error::new(format!("{text:?} is not a buffer"), "write a whole number of places, or unlimited")
            }),
        }
    }
}

impl fmt::Display for Buffer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Places(places) => write!(f, "{places}"),
            Self::Unlimited => f.write_str("unlimited"),
        }
    }
}

impl serde::Serialize for Buffer {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match *self {
            Self::Places(places) => serializer.serialize_u32(places),
            Self::Unlimited => serializer.collect_str(self),
        }
    }
}

impl<'de> serde::Deserialize<'de> for Buffer {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        #[derive(serde::Deserialize)]
        #[serde(untagged, expecting = "a buffer is a whole number of places, or \"unlimited\"")]
        enum Written {
            Number(f64),
            Text(String),
        }
        let text = match Written::deserialize(deserializer)? {
            Written::Number(places) => places.to_string(),
            Written::Text(text) => text,
        };
        text.parse().map_err(|error: Error| serde::de::Error::custom(format_args!("{error}; {}", error.remedy())))
    }
}

/// The rules of one machine.
#[derive(Debug, Clone, PartialEq)]
pub struct Station {
    /// The sublots that it works on at once. They leave in the order in which they came.
    pub capacity: u32,
    /// The room behind it; none unless it is stated.
    pub buffer: Option<Buffer>,
    /// What it needs between two jobs.
    pub changeovers: Option<Changeovers>,
    /// The family that it is set up for at the start. Without one, the first job pays no changeover.
    pub set_for: Option<Family>,
    /// When it stands still.
    pub calendar: Calendar,
    /// Whether it is an alternative to the machine before it, and so of that machine's stage.
    pub is_alternative: bool,
    /// The machines that a job may go to next; by default, all of later stages.
    pub feeds: Option<Vec<usize>>,
    /// The like machines that share its list. More than one make it a pool.
    pub count: u32,
    /// Whether work that has begun runs through a stop, as in an oven.
    pub runs_on: bool,
    /// Whether its changeovers need one of the crew.
    pub needs_crew: bool,
}

impl Default for Station {
    fn default() -> Self {
        Self {
            capacity: 1,
            buffer: None,
            changeovers: None,
            set_for: None,
            calendar: Calendar::default(),
            is_alternative: false,
            feeds: None,
            count: 1,
            runs_on: false,
            needs_crew: false,
        }
    }
}

impl Station {
    /// The places behind it, unless they are unlimited.
    #[inline]
    pub fn places_behind(&self) -> Option<u32> {
        match self.buffer {
            None if self.is_pool() => None,
            None => Some(0),
            Some(Buffer::Places(places)) => Some(places),
            Some(Buffer::Unlimited) => None,
        }
    }

    /// Whether it stands for several like machines with one list.
    #[inline]
    pub fn is_pool(&self) -> bool {
        self.count > 1
    }

    /// A pool's machines take jobs in an order that differs from scenario to scenario. So nothing about a pool may
    /// depend on which job went before, or on the order in which sublots leave.
    fn check_pool(&self) -> Result<(), Error> {
        let fault = if !(1..=limits::PLACES).contains(&self.count) {
            let cause = format!("a count of {} is not between 1 and {}", self.count, limits::PLACES);
            return Err(Error::new(cause, "write how many like machines there are"));
        } else if !self.is_pool() {
            return Ok(());
        } else if self.places_behind().is_some() {
            ("a finite buffer", "make its buffer unlimited")
        } else if self.changeovers.is_some() {
            ("changeovers between families", "give it setups")
        } else if self.capacity > 1 {
            ("a capacity", "leave the capacity out")
        } else {
            return Ok(());
        };
        let help = format!("{}, or list its machines one by one in one stage", fault.1);
        Err(Error::new(format!("a pool of {} machines cannot have {}", self.count, fault.0), help))
    }

    fn check(&self, rules: &Rules, jobs: usize) -> Result<(), Error> {
        let Self { capacity, changeovers, set_for, needs_crew, .. } = self;
        self.check_pool()?;
        if *needs_crew && rules.crew == 0 {
            return Err(Error::new(
                "its changeovers need the crew, and the shop has none",
                "give the size of the crew",
            ));
        }
        let most = limits::PLACES;
        if !(1..=most).contains(capacity) {
            let cause = format!("a capacity of {capacity} is not between 1 and {most}");
            return Err(Error::new(cause, "write how many sublots it works on at once"));
        }
        if let Some(places) = self.places_behind().filter(|&places| places > most) {
            let cause = format!("a buffer of {places} places is past the limit of {most}");
            return Err(Error::new(cause, "write unlimited for a buffer that never fills"));
        }
        let Some(size) = changeovers.as_ref().map(Changeovers::families) else { return Ok(()) };
        let matrix = format!("the changeovers are for {size} families");
        if rules.families.is_empty() && size != jobs {
            let cause = format!("{matrix}, but no families are given, so each of the {jobs} jobs is its own");
            return Err(Error::new(cause, format!("give each job a family, or a matrix of {jobs} x {jobs}")));
        }
        let help = "give a row and a column for each family";
        if let Some(job) = rules.families.iter().position(|&family| usize::from(family) >= size) {
            let family = u32::from(rules.families[job]) + 1;
            return Err(Error::new(format!("{matrix}, but job {} is of family {family}", job + 1), help));
        }
        match set_for.map(usize::from).filter(|&family| family >= size) {
            Some(family) => Err(Error::new(format!("{matrix}, but it is set for family {}", family + 1), help)),
            None => Ok(()),
        }
    }
}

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
        self.check_routes(jobs)?;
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
