//! The jobs that every order, or one machine's list, must begin with.

use std::sync::Arc;

use crate::{Error, Job, Order};

/// A shop's jobs, parted into those that are pinned to the front and those that are free to move.
///
/// A search sees only the free jobs, numbered from 0.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Pinned {
    first: Arc<[Job]>,
    free: Arc<[Job]>,
    /// For each machine, the free jobs that its list must go on with, behind those that go first. Empty if none has any.
    lists: Arc<[Vec<Job>]>,
    /// The same pins as pairs of a job and a machine, rising.
    by_job: Arc<[(Job, usize)]>,
}

impl Pinned {
    /// All of `jobs` jobs are free.
    pub fn none(jobs: usize) -> Self {
        Self { first: Arc::default(), free: (0..jobs as Job).collect(), lists: Arc::default(), by_job: Arc::default() }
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
        Ok(Self { first: first.into(), free, lists: Arc::default(), by_job: Arc::default() })
    }

    /// Pins some jobs to the start of each machine's list too. Those that go first anyway are left out.
    pub(crate) fn with_lists(self, mut lists: Vec<Vec<Job>>) -> Self {
        lists.iter_mut().for_each(|list| list.retain(|job| self.free.binary_search(job).is_ok()));
        let pins = lists.iter().enumerate().flat_map(|(machine, list)| list.iter().map(move |&job| (job, machine)));
        let mut by_job: Vec<(Job, usize)> = pins.collect();
        by_job.sort_unstable();
        Self { lists: if by_job.is_empty() { Arc::default() } else { lists.into() }, by_job: by_job.into(), ..self }
    }

    /// For each machine, the jobs that are pinned to it, in their order. Empty if none has any.
    pub fn lists(&self) -> &[Vec<Job>] {
        &self.lists
    }

    /// Those of one machine.
    #[inline]
    pub fn on(&self, machine: usize) -> &[Job] {
        self.lists.get(machine).map_or(&[], Vec::as_slice)
    }

    /// The machines that `job` is pinned to, rising.
    pub fn machines_of(&self, job: Job) -> impl Iterator<Item = usize> + '_ {
        let pins = &self.by_job[self.by_job.partition_point(|pin| pin.0 < job)..];
        pins.iter().take_while(move |pin| pin.0 == job).map(|pin| pin.1)
    }

    /// Whether `job` goes first, or is pinned to a machine.
    pub fn holds(&self, job: Job) -> bool {
        self.free.binary_search(&job).is_err() || self.machines_of(job).next().is_some()
    }

    /// The jobs that are pinned to machines, those at the head of their lists first. One may come several times.
    pub(crate) fn on_machines(&self) -> Vec<Job> {
        let mut places: Vec<(usize, &Job)> = self.lists.iter().flat_map(|list| list.iter().enumerate()).collect();
        places.sort_by_key(|&(place, _)| place);
        places.into_iter().map(|(_, &job)| job).collect()
    }

    /// Whether a machine's `list` begins with those of its jobs that go first, in their order, and then with its own pins.
    pub fn allows_list(&self, machine: usize, list: &[Job]) -> bool {
        let is_free = |job: &Job| self.free.binary_search(job).is_ok();
        let (first, rest) = list.split_at(list.iter().position(is_free).unwrap_or(list.len()));
        let mut pinned = self.first.iter();
        first.iter().all(|job| pinned.any(|other| other == job))
            && rest.iter().all(is_free)
            && rest.starts_with(self.on(machine))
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
