//! What a planner asks of a plan.

use mombo_model::{Error, Instance, Job, Sequencing, option};

use crate::given::whole_plan;
use crate::quoting::{check_due_date, check_job, without_due_date};
use crate::replan::Previous;

/// The plan to compare with, the deadline, and the jobs that are asked about.
#[derive(Debug, Clone, PartialEq, Default)]
#[non_exhaustive]
pub struct Questions {
    /// The plan in use today, or `order.into()`; by default, the order of the rows. It is kept unless another is clearly
    /// better, or it breaks a pin.
    pub current: Option<Sequencing>,
    /// The time allowed from the start, in the instance's unit.
    pub deadline: Option<f64>,
    /// A job for which to find the dates that can be promised. A search takes it to have no due date.
    pub quote: Option<Job>,
    /// A job for which to find what it costs the others to have it on time.
    pub expedite: Option<Job>,
    /// A plan that the floor has prepared. It is the current one by default, and a new plan stays near it.
    #[doc(hidden)]
    pub previous: Option<Previous>,
}

impl Questions {
    /// Refuses questions that make no sense for `instance`.
    pub fn check(&self, instance: &Instance) -> Result<(), Error> {
        if let Some(current) = &self.current {
            whole_plan(instance, current).map_err(|error| error.at(option("current")))?;
        }
        if let Some(previous) = &self.previous {
            previous.check(instance).map_err(|error| error.at(option("from")))?;
        }
        if let Some(job) = self.quote {
            check_job(instance, job).map_err(|error| error.at(option("quote")))?;
        }
        if let Some(job) = self.expedite {
            check_due_date(&self.posed(instance), job).map_err(|error| error.at(option("expedite")))?;
        }
        match self.deadline {
            None | Some(f64::MIN_POSITIVE..=f64::MAX) => Ok(()),
            Some(time) => {
                Err(Error::new(format!("{time} is not after the start"), "give a later one").at(option("deadline")))
            }
        }
    }

    /// The instance to search for these questions: a job that is quoted has no due date there.
    #[doc(hidden)]
    pub fn posed(&self, instance: &Instance) -> Instance {
        self.quote.map_or_else(|| instance.clone(), |job| without_due_date(instance, job))
    }

    /// The plan in use today, unless that is just the order of the rows. The questions have been checked.
    pub(crate) fn stated_current(&self, instance: &Instance) -> Option<Sequencing> {
        let current = self.current.as_ref().and_then(|current| whole_plan(instance, current).ok());
        current.or_else(|| Some(self.previous.as_ref()?.completed(instance)))
    }
}

/// A deadline, and the order that suits it best.
#[derive(Debug, Clone, Copy, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct Deadline {
    /// The time allowed from the start.
    pub time: f64,
    /// The place in the front of the order that met it most often on the choosing sample.
    pub best: usize,
}
