//! The jobs that every order must begin with.

use std::sync::Arc;

use crate::{Error, Job, Order};

/// A shop's jobs, parted into those that are pinned to the front and those that are free to move.
///
/// A search sees only the free jobs, numbered from 0.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Pinned {
    first: Arc<[Job]>,
    free: Arc<[Job]>,
}

impl Pinned {
    /// All of `jobs` jobs are free.
    pub fn none(jobs: usize) -> Self {
        Self { first: Arc::default(), free: (0..jobs as Job).collect() }
    }

    /// Pins `first`, among the jobs of these names.
    pub fn new(first: Vec<Job>, names: &[String]) -> Result<Self, Error> {
        let mut is_pinned = vec![false; names.len()];
        for job in first.iter().map(|&job| usize::from(job)) {
            let Some(name) = names.get(job) else {
                return Err(Error::new(format!("there is no job {}", job + 1), "name jobs of this shop"));
            };
            if std::mem::replace(&mut is_pinned[job], true) {
                return Err(Error::new(format!("job {name:?} is to go first twice"), "name each job once"));
            }
        }
        let free = (0..names.len() as Job).filter(|&job| !is_pinned[usize::from(job)]).collect();
        Ok(Self { first: first.into(), free })
    }

    /// The pinned jobs, in their order.
    #[inline]
    pub fn first(&self) -> &[Job] {
        &self.first
    }

    /// The shop's row of each free job.
    #[inline]
    pub fn free(&self) -> &[Job] {
        &self.free
    }

    /// Whether `order` is of this shop, and begins with the pinned jobs.
    pub fn allows(&self, order: &Order) -> bool {
        order.len() == self.first.len() + self.free.len() && order.starts_with(&self.first)
    }

    /// Refuses an order that is not [allowed](Self::allows).
    pub fn check(&self, order: &Order) -> Result<(), Error> {
        match self.allows(order) {
            true => Ok(()),
            false if order.len() != self.first.len() + self.free.len() => {
                Err(Error::new("the sequence is of another shop", "list each job once"))
            }
            false => Err(Error::new(
                "the sequence does not begin with the jobs that must go first",
                "put them first, or do not pin them",
            )),
        }
    }

    /// The pinned jobs' rows, and then those of `order`, which holds free jobs.
    #[inline]
    pub fn rows<'a>(&'a self, order: &'a [Job]) -> impl Iterator<Item = Job> + 'a {
        self.first.iter().copied().chain(order.iter().map(|&job| self.free[usize::from(job)]))
    }

    /// The shop's order for an order of all free jobs.
    pub fn whole(&self, order: &[Job]) -> Order {
        Order::new(self.rows(order).collect(), self.first.len() + self.free.len()).expect("an order of all free jobs")
    }

    /// The free jobs of an order that is allowed.
    pub fn free_part(&self, order: &Order) -> Option<Vec<Job>> {
        let rest = self.allows(order).then(|| &order[self.first.len()..])?;
        rest.iter().map(|row| self.free.binary_search(row).ok().map(|job| job as Job)).collect()
    }
}
