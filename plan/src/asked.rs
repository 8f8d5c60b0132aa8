//! A planner's questions in her own words, and what they mean for an instance.

use mombo_model::{Error, Instance, Order, option};
use mombo_notation::{Clock, WallTime, jobs_named};

use crate::{Questions, runnable};

/// What was asked, before the instance is known.
#[derive(Debug, Clone, Default)]
pub struct Asked {
    /// The order in use today, by the jobs' names.
    pub current: Option<String>,
    /// A length of time, or with a start a time of day.
    pub deadline: Option<String>,
    /// When the line starts.
    pub start: Option<WallTime>,
}

impl Asked {
    /// The questions, understood for one instance, and the clock to answer them by.
    pub fn about(&self, instance: &Instance) -> Result<(Questions, Clock), Error> {
        let at = |name| move |error: Error| error.at(option(name));
        let clock = Clock::of(instance, self.start)?;
        let current = self.current.as_deref().map(|names| runnable(instance, &order_named(instance, names)?.into()));
        let deadline = self.deadline.as_deref().map(|text| clock.deadline(text));
        let questions = Questions {
            current: current.transpose().map_err(at("current"))?,
            deadline: deadline.transpose().map_err(at("deadline"))?,
            previous: None,
        };
        questions.check(instance)?;
        Ok((questions, clock))
    }
}

/// An order of all jobs, from a list of their names.
pub fn order_named(instance: &Instance, names: &str) -> Result<Order, Error> {
    let jobs = jobs_named(instance, names)?;
    let mut missing: Vec<_> = instance.job_names().iter().map(Some).collect();
    jobs.iter().for_each(|&job| missing[usize::from(job)] = None);
    let missing: Vec<_> = missing.into_iter().flatten().collect();
    let cause = match missing[..] {
        [] => return Order::new(jobs, instance.shop().jobs()),
        [one] => format!("job {one:?} is missing"),
        [one, ..] => format!("job {one:?} and {} more are missing", missing.len() - 1),
    };
    Err(Error::new(cause, format!("name each of the {} jobs once", instance.shop().jobs())))
}
