//! From the names that a program gives to the numbers that a shop has.

use std::collections::HashMap;

use mombo_model::message::quoted;
use mombo_model::{Error, Family, Job};

/// The names of a shop's machines, or of its jobs.
pub(super) struct Names<'a> {
    noun: &'static str,
    count: usize,
    /// A name that several share has no number.
    numbers: HashMap<&'a str, Option<usize>>,
}

impl<'a> Names<'a> {
    pub(super) fn new(noun: &'static str, names: impl ExactSizeIterator<Item = &'a String>) -> Self {
        let (count, mut numbers) = (names.len(), HashMap::new());
        for (number, name) in names.enumerate() {
            numbers.entry(name.as_str()).and_modify(|shared| *shared = None).or_insert(Some(number));
        }
        Self { noun, count, numbers }
    }

    pub(super) fn len(&self) -> usize {
        self.count
    }

    pub(super) fn number(&self, name: &str) -> Result<usize, Error> {
        let noun = self.noun;
        match self.numbers.get(name) {
            Some(&Some(number)) => Ok(number),
            Some(None) => {
                Err(Error::new(format!("two {noun}s are called {}", quoted(name)), "give each a name of its own"))
            }
            None => Err(Error::new(format!("there is no {noun} {}", quoted(name)), "check its spelling, or add it")),
        }
    }

    pub(super) fn numbers(&self, names: &[String]) -> Result<Vec<usize>, Error> {
        names.iter().map(|name| self.number(name)).collect()
    }

    /// The same, if these are the names of jobs.
    pub(super) fn jobs(&self, names: &[String]) -> Result<Vec<Job>, Error> {
        names.iter().map(|name| Ok(self.number(name)? as Job)).collect()
    }
}

/// The names of a shop's families, sorted.
pub(super) struct Families<'a>(pub(super) Vec<&'a str>);

impl Families<'_> {
    pub(super) fn number(&self, name: &str) -> Result<Family, Error> {
        match self.0.binary_search(&name) {
            Ok(number) => Ok(number as Family),
            Err(_) => {
                let cause = format!("no job is of the family {}", quoted(name));
                Err(Error::new(cause, "check its spelling, or leave its changeovers out"))
            }
        }
    }
}
