//! Lists that are checked as they stream by, so that a fault has a place and nothing past a limit is held.

use std::cell::Cell;
use std::fmt;

use mombo_model::{Error, Law, limits};
use serde::de::{self, Deserialize, DeserializeSeed, Deserializer, SeqAccess, Visitor};

use crate::input::message::counted;

/// Carries a fault of ours past serde, whose errors hold the place but have no room for the fix.
#[derive(Default)]
pub(super) struct Raised(pub(super) Cell<Option<Error>>);

impl Raised {
    pub(super) fn raise<E: de::Error>(&self, fault: impl Into<Error>) -> E {
        self.0.set(Some(fault.into()));
        E::custom("")
    }
}

/// What a matrix holds for one job on one machine.
pub(super) trait Entry: for<'de> Deserialize<'de> {
    fn check(&self) -> Result<(), mombo_model::ModelError>;
}

/// A number, called a time in serde's messages.
pub(super) struct Time(pub(super) f64);

impl<'de> Deserialize<'de> for Time {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Number;
        impl Visitor<'_> for Number {
            type Value = Time;

            fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str("a number")
            }

            fn visit_f64<E>(self, value: f64) -> Result<Time, E> {
                Ok(Time(value))
            }

            fn visit_u64<E>(self, value: u64) -> Result<Time, E> {
                Ok(Time(value as f64))
            }

            fn visit_i64<E>(self, value: i64) -> Result<Time, E> {
                Ok(Time(value as f64))
            }
        }
        deserializer.deserialize_f64(Number)
    }
}

impl Entry for Time {
    fn check(&self) -> Result<(), mombo_model::ModelError> {
        limits::check_time(self.0)
    }
}

impl Entry for Law {
    fn check(&self) -> Result<(), mombo_model::ModelError> {
        Law::check(self)
    }
}

/// Nested lists, flattened: scenarios of jobs of machines, or jobs of machines.
pub(super) struct Block<T> {
    pub(super) entries: Vec<T>,
    /// The machines, jobs and scenarios, as the first list at each depth has them.
    pub(super) lengths: [usize; 3],
    /// Where the reader is, at each depth.
    at: [usize; 3],
    depth: usize,
}

const NOUNS: [&str; 3] = ["machine", "job", "scenario"];

impl<T: Entry> Block<T> {
    /// An empty block of lists `depth` deep.
    pub(super) fn new(depth: usize) -> Self {
        Self { entries: Vec::new(), lengths: [0; 3], at: [0; 3], depth }
    }

    pub(super) fn seed<'a>(&'a mut self, raised: &'a Raised) -> Level<'a, T> {
        Level { level: self.depth - 1, block: self, raised }
    }

    /// `scenario 2, job 3`, down to `level`.
    fn position(&self, level: usize) -> String {
        let steps = (level..self.depth).rev().map(|level| format!("{} {}", NOUNS[level], self.at[level] + 1));
        steps.collect::<Vec<_>>().join(", ")
    }

    fn ragged(&self, level: usize, found: &str) -> Error {
        let (noun, expected) = (NOUNS[level], self.lengths[level]);
        let cause = format!("{} has {found}, but the first has {expected}", self.position(level + 1));
        Error::new(cause, format!("give each {} one entry for each {noun}", NOUNS[level + 1]))
    }
}

/// One list of a [`Block`]. Level 0 holds the entries.
pub(super) struct Level<'a, T> {
    block: &'a mut Block<T>,
    level: usize,
    raised: &'a Raised,
}

impl<'de, T: Entry> DeserializeSeed<'de> for Level<'_, T> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        deserializer.deserialize_seq(self)
    }
}

impl<'de, T: Entry> Visitor<'de> for Level<'_, T> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "a list with an entry for each {}", NOUNS[self.level])
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<(), A::Error> {
        let Self { block, level, raised } = self;
        let expected = block.lengths[level];
        let check_size = |block: &Block<T>, count| {
            let mut lengths = block.lengths.map(|length| length.max(1));
            lengths[level] = count;
            limits::check_size(lengths[1], lengths[0], lengths[2]).map_err(|error| raised.raise::<A::Error>(error))
        };
        let mut count = 0;
        loop {
            block.at[level] = count;
            if level == 0 {
                let Some(entry) = list.next_element::<T>()? else { break };
                let placed =
                    |error: mombo_model::ModelError| Error::new(format!("{}: {error}", block.position(0)), error.help);
                entry.check().map_err(|error| raised.raise::<A::Error>(placed(error)))?;
                block.entries.push(entry);
            } else if list.next_element_seed(Level { block: &mut *block, level: level - 1, raised })?.is_none() {
                break;
            }
            count += 1;
            if expected == 0 {
                check_size(block, count)?;
            } else if count > expected {
                return Err(raised.raise(block.ragged(level, &format!("more {}s", NOUNS[level]))));
            }
        }
        if expected == 0 {
            block.lengths[level] = count;
            check_size(block, count)
        } else if count < expected {
            Err(raised.raise(block.ragged(level, &counted(count, NOUNS[level]))))
        } else {
            Ok(())
        }
    }
}

/// A list with no more entries than there may be jobs.
pub(super) struct Short<T>(pub(super) Vec<T>);

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Short<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_seq(Self(Vec::new()))
    }
}

impl<'de, T: Deserialize<'de>> Visitor<'de> for Short<T> {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a list")
    }

    fn visit_seq<A: SeqAccess<'de>>(mut self, mut list: A) -> Result<Self, A::Error> {
        while let Some(entry) = list.next_element()? {
            if self.0.len() == limits::JOBS {
                return Err(de::Error::custom(format_args!("the list is past the limit of {} jobs", limits::JOBS)));
            }
            self.0.push(entry);
        }
        Ok(self)
    }
}
