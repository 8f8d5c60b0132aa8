//! An order of all jobs.

use std::ops::Deref;

use crate::Error;

/// A job's row, counted from 0. People and files count from 1.
pub type Job = u16;

/// Every job of a shop exactly once.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Order(Vec<Job>);

impl Order {
    /// The jobs in the order of their rows.
    pub fn rows(jobs: usize) -> Self {
        Self((0..jobs as Job).collect())
    }

    /// Checks that `order`, counted from 0, holds each of `jobs` jobs once.
    pub fn new(order: Vec<Job>, jobs: usize) -> Result<Self, Error> {
        Self::from_numbers(order.into_iter().map(|job| u64::from(job) + 1), jobs)
    }

    /// Checks that `numbers`, counted from 1, hold each of `jobs` jobs once.
    pub fn from_numbers(numbers: impl IntoIterator<Item = u64>, jobs: usize) -> Result<Self, Error> {
        let refuse = |cause| Err(Error::new(cause, format!("list each job from 1 to {jobs} exactly once")));
        let mut seen = vec![false; jobs];
        let mut order = Vec::with_capacity(jobs);
        for number in numbers {
            let place = order.len() + 1;
            if !(1..=jobs as u64).contains(&number) {
                return refuse(format!("there is no job {number} (position {place})"));
            }
            if std::mem::replace(&mut seen[number as usize - 1], true) {
                return refuse(format!("job {number} is repeated at position {place}"));
            }
            order.push((number - 1) as Job);
        }
        match seen.iter().position(|&seen| !seen) {
            Some(missing) => refuse(format!("job {} is missing", missing + 1)),
            None => Ok(Self(order)),
        }
    }

    /// Reads the jobs' numbers, from 1, between commas, semicolons or spaces, and perhaps in brackets.
    pub fn parse(text: &str, jobs: usize) -> Result<Self, Error> {
        let number = |word: &str| {
            word.parse().map_err(|_| {
                let shown: String = word.chars().take(40).collect();
                Error::new(format!("{shown:?} is not a row number"), "write numbers from 1, as in 3,1,2")
            })
        };
        let words = text.split(|c: char| c.is_whitespace() || ",;[]".contains(c)).filter(|word| !word.is_empty());
        Self::from_numbers(words.map(number).collect::<Result<Vec<u64>, _>>()?, jobs)
    }

    /// The jobs as people count them, from 1.
    pub fn numbers(&self) -> impl Iterator<Item = u32> + '_ {
        self.0.iter().map(|&job| u32::from(job) + 1)
    }
}

impl Deref for Order {
    type Target = [Job];

    fn deref(&self) -> &[Job] {
        &self.0
    }
}
