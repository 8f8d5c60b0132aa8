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

/// What a matrix says of a job on a machine.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Entry {
    Time,
    /// `null`: the job cannot use the machine.
    Barred,
}

/// An entry, unless it breaks a rule of the model.
pub(super) type Taken = Result<Entry, Error>;

/// Takes what a matrix holds for each job and machine.
pub(super) trait Entries: Default {
    /// Takes the next of `list`, if there is one.
    fn take<'de, A: SeqAccess<'de>>(&mut self, list: &mut A) -> Result<Option<Taken>, A::Error>;
}

impl Entries for Vec<Law> {
    fn take<'de, A: SeqAccess<'de>>(&mut self, list: &mut A) -> Result<Option<Taken>, A::Error> {
        let Some(written) = list.next_element::<Option<WrittenLaw>>()? else { return Ok(None) };
        let (law, entry) = written.map_or((Law::Fixed(0.0), Entry::Barred), |WrittenLaw(law)| (law, Entry::Time));
        Ok(Some(law.check().map(|()| self.push(law)).map(|()| entry)))
    }
}

/// Nested lists, flattened: scenarios of jobs of machines, or jobs of machines.
pub(super) struct Block<T> {
    pub(super) entries: T,
    /// By job and machine: whether the entry is `null`.
    pub(super) barred: Vec<bool>,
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
        Self { entries: T::default(), barred: Vec::new(), lengths: [0; 3], at: [0; 3], depth }
    }

    pub(super) fn seed<'a>(&'a mut self, raised: &'a Raised) -> Level<'a, T> {
        Level { level: self.depth - 1, block: self, raised }
    }

    /// The first scenario says which machines a job can use, and the others must agree.
    fn note(&mut self, entry: Entry) -> Result<(), Error> {
        let ([machine, job, scenario], is_barred) = (self.at, entry == Entry::Barred);
        if scenario == 0 {
            self.barred.push(is_barred);
        } else if self.barred.get(job * self.lengths[0] + machine).is_some_and(|&first| first != is_barred) {
            let cause = if is_barred { "it is null, but has a time" } else { "it has a time, but is null" };
            let help = "give it a time in every scenario; or, if the job cannot use the machine, null in every one";
            return Err(Error::new(format!("{cause} in the first scenario"), help));
        }
        Ok(())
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
                let noted = taken.and_then(|entry| block.note(entry));
                noted.map_err(|error| raised.raise::<A::Error>(error.within(block.position(0))))?;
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
