//! A planner's questions in her own words, and what they mean for an instance.

use mombo_model::{Error, Instance, Job, Order, option};
use mombo_notation::{Clock, WallTime, jobs_named};

use crate::{Questions, runnable, without_due_date};

/// What was asked, before the instance is known.
#[derive(Debug, Clone, Default)]
pub struct Asked {
    /// The order in use today, by the jobs' names.
    pub current: Option<String>,
    /// A length of time, or with a start a time of day.
    pub deadline: Option<String>,
    /// The name of a job to quote.
    pub quote: Option<String>,
    /// The name of a job to have on time.
    pub expedite: Option<String>,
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
        let job = |name: &Option<String>| name.as_deref().map(|name| job_named(instance, name)).transpose();
        let questions = Questions {
            current: current.transpose().map_err(at("current"))?,
            deadline: deadline.transpose().map_err(at("deadline"))?,
            quote: job(&self.quote).map_err(at("quote"))?,
            expedite: job(&self.expedite).map_err(at("expedite"))?,
            previous: None,
        };
        questions.check(instance)?;
        Ok((questions, clock))
    }

    /// [`Questions::posed`], for whoever sends the instance elsewhere to be searched.
    pub fn posed(&self, instance: &Instance) -> Instance {
        let job = self.quote.as_deref().and_then(|name| job_named(instance, name).ok());
        job.map_or_else(|| instance.clone(), |job| without_due_date(instance, job))
    }
}

/// The one job that has this name.
pub fn job_named(instance: &Instance, name: &str) -> Result<Job, Error> {
    match jobs_named(instance, name)?[..] {
        [job] => Ok(job),
        ref jobs => Err(Error::new(format!("this names {} jobs", jobs.len()), "name one")),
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
