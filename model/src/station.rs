//! The rules of one machine.

use std::fmt;
use std::str::FromStr;

use crate::{Calendar, Changeovers, Error, Family, Rules, limits};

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
        if !(1..=limits::PLACES).contains(&self.count) {
            let cause = format!("a count of {} is not between 1 and {}", self.count, limits::PLACES);
            return Err(Error::new(cause, "write how many like machines there are"));
        }
        let (fault, fix) = if !self.is_pool() {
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
        let help = format!("{fix}, or list its machines one by one in one stage");
        Err(Error::new(format!("a pool of {} machines cannot have {fault}", self.count), help))
    }

    pub(crate) fn check(&self, rules: &Rules, jobs: usize) -> Result<(), Error> {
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
