//! Jobs that wait for others.

use crate::message::some_of;
use crate::{Error, Job, Rules, limits};

impl Rules {
    /// The jobs that must be complete before `job` enters its first machine.
    #[inline]
    pub fn predecessors(&self, job: Job) -> &[Job] {
        self.after.get(usize::from(job)).map_or(&[], Vec::as_slice)
    }

    /// `jobs` with all that they wait for, each brought forward to just before the first job that needs it.
    ///
    /// If precedences form a circle, the error holds its jobs, each of which waits for the next.
    pub fn with_predecessors(&self, jobs: impl IntoIterator<Item = Job>) -> Result<Vec<Job>, Vec<Job>> {
        with_predecessors(&self.after, jobs)
    }

    pub(crate) fn check_precedences(&self, jobs: usize) -> Result<(), Error> {
        let count: usize = self.after.iter().map(Vec::len).sum();
        if count > limits::PRECEDENCES {
            let cause = format!("{count} precedences are past the limit of {}", limits::PRECEDENCES);
            return Err(Error::new(cause, "leave out those that follow from others"));
        }
        for (job, predecessors) in self.after.iter().enumerate() {
            if let Some(&unknown) = predecessors.iter().find(|&&other| usize::from(other) >= jobs) {
                let cause = format!("job {} comes after job {}, and there are {jobs}", job + 1, u32::from(unknown) + 1);
                return Err(Error::new(cause, "name jobs of this shop"));
            }
        }
        let Err(circle) = self.with_predecessors(0..jobs as Job) else { return Ok(()) };
        let cause = match circle[..] {
            [job] => format!("job {} comes after itself", job + 1),
            _ => format!("jobs {} wait for each other in a circle", some_of(circle.iter().map(|job| job + 1), 10)),
        };
        Err(Error::new(cause, "take one of those precedences away"))
    }
}

/// [`Rules::with_predecessors`], where `after` has the jobs that each one waits for, or is empty.
pub(crate) fn with_predecessors(after: &[Vec<Job>], jobs: impl IntoIterator<Item = Job>) -> Result<Vec<Job>, Vec<Job>> {
    #[derive(Clone, Copy, PartialEq)]
    enum Mark {
        Unseen,
        OnPath,
        Placed,
    }
    if after.is_empty() {
        return Ok(jobs.into_iter().collect());
    }
    let (mut marks, mut order) = (vec![Mark::Unseen; after.len()], Vec::new());
    // A chain may be thousands of jobs long, so the path is a stack: a job, and its predecessors still to look at.
    let mut path: Vec<(Job, &[Job])> = Vec::new();
    for job in jobs {
        let mut next = Some(job);
        loop {
            match next.map(|job| (job, marks[usize::from(job)])) {
                Some((job, Mark::Unseen)) => {
                    marks[usize::from(job)] = Mark::OnPath;
                    path.push((job, &after[usize::from(job)]));
                }
                Some((job, Mark::OnPath)) => {
                    return Err(path.iter().map(|step| step.0).skip_while(|&other| other != job).collect());
                }
                Some((_, Mark::Placed)) | None => {}
            }
            let Some((job, rest)) = path.last_mut() else { break };
            next = rest.split_off_first().copied();
            if next.is_none() {
                marks[usize::from(*job)] = Mark::Placed;
                order.push(*job);
                path.pop();
            }
        }
    }
    Ok(order)
}
