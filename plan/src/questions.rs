//! What a planner asks of a plan.

use mombo_model::{Error, Instance, Job, Order, Pinned, option};

/// The order to compare with, and the deadline.
#[derive(Debug, Clone, PartialEq, Default)]
#[non_exhaustive]
pub struct Questions {
    /// The order in use today; by default, that of the rows. It is kept unless another is clearly better.
    pub current: Option<Order>,
    /// The time allowed from the start, in the instance's unit.
    pub deadline: Option<f64>,
    /// An order that the floor has prepared. It is the current one by default, and a new order stays near it.
    #[doc(hidden)]
    pub previous: Option<Previous>,
}

impl Questions {
    /// Refuses questions that make no sense for `instance`.
    pub fn check(&self, instance: &Instance) -> Result<(), Error> {
        if let Some(current) = &self.current {
            instance.pinned().check(current).map_err(|error| error.at(option("current")))?;
        }
        if let Some(previous) = &self.previous {
            let names = instance.job_names();
            Pinned::new(previous.jobs.clone(), names).map_err(|error| error.at(option("from")))?;
        }
        match self.deadline {
            None | Some(f64::MIN_POSITIVE..=f64::MAX) => Ok(()),
            Some(time) => {
                Err(Error::new(format!("{time} is not after the start"), "give a later one").at(option("deadline")))
            }
        }
    }

    /// The order in use today, unless that is just the order of the rows.
    pub(crate) fn stated_current(&self, instance: &Instance) -> Option<Order> {
        self.current.clone().or_else(|| Some(self.previous.as_ref()?.completed(instance)))
    }
}

/// An earlier order, in terms of the jobs that there are now.
#[derive(Debug, Clone, PartialEq)]
pub struct Previous {
    /// Those of its jobs that are still to be done, in its order.
    pub jobs: Vec<Job>,
    /// The names of the others.
    pub dropped: Vec<String>,
}

impl Previous {
    /// As an order of the instance. Pinned jobs go first, and each new job before the first that is due after it.
    pub(crate) fn completed(&self, instance: &Instance) -> Order {
        let (pinned, rules) = (instance.pinned(), instance.shop().rules());
        let free = |row: &Job| pinned.free().binary_search(row).ok().map(|job| job as Job);
        let due = |job: Job| rules.due_of(pinned.free()[usize::from(job)]).unwrap_or(f64::INFINITY);
        let mut order: Vec<Job> = self.jobs.iter().filter_map(free).collect();
        for job in 0..pinned.free().len() as Job {
            if !order.contains(&job) {
                order.insert(order.iter().position(|&other| due(other) > due(job)).unwrap_or(order.len()), job);
            }
        }
        pinned.whole(&order)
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
