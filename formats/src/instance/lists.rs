//! Lists that are checked as they stream by, so that a fault has a place and nothing past a limit is held.

use std::cell::Cell;
use std::fmt;

use mombo_model::message::counted;
use mombo_model::{Error, Law, limits};
use serde::de::{self, DeserializeSeed, Deserializer, SeqAccess, Visitor};

use super::values::WrittenLaw;

/// Carries a fault of ours past serde, whose errors hold the place but have no room for the fix.
#[derive(Default)]
pub(super) struct Raised(pub(super) Cell<Option<Error>>);

impl Raised {
    pub(super) fn raise<E: de::Error>(&self, fault: impl Into<Error>) -> E {
        self.0.set(Some(fault.into()));
        E::custom("")
    }
}

/// Takes what a matrix holds for each job and machine.
pub(super) trait Entries: Default {
    /// Takes the next of `list`, if there is one. It may break a rule of the model.
    fn take<'de, A: SeqAccess<'de>>(&mut self, list: &mut A) -> Result<Option<Result<(), Error>>, A::Error>;
}

impl Entries for Vec<Law> {
    fn take<'de, A: SeqAccess<'de>>(&mut self, list: &mut A) -> Result<Option<Result<(), Error>>, A::Error> {
        Ok(list.next_element()?.map(|WrittenLaw(law)| law.check().map(|()| self.push(law))))
    }
}

/// Nested lists, flattened: scenarios of jobs of machines, or jobs of machines.
pub(super) struct Block<T> {
    pub(super) entries: T,
    /// The machines, jobs and scenarios, as the first list at each depth has them.
    pub(super) lengths: [usize; 3],
    /// Where the reader is, at each depth.
    at: [usize; 3],
    depth: usize,
}

const NOUNS: [&str; 3] = ["machine", "job", "scenario"];

impl<T: Entries> Block<T> {
    /// An empty block of lists `depth` deep.
    pub(super) fn new(depth: usize) -> Self {
        Self { entries: T::default(), lengths: [0; 3], at: [0; 3], depth }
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

impl<'de, T: Entries> DeserializeSeed<'de> for Level<'_, T> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        deserializer.deserialize_seq(self)
    }
}

impl<'de, T: Entries> Visitor<'de> for Level<'_, T> {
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
                let Some(taken) = block.entries.take(&mut list)? else { break };
                taken.map_err(|error| raised.raise::<A::Error>(error.within(block.position(0))))?;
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
