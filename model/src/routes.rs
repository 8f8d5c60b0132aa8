//! The ways through a shop: its stages, the machines that a job may take in each, and the jobs that it waits for.

use std::ops::Range;

use crate::message::some_of;
use crate::{Error, Job, Rules, limits};

/// Why a job cannot get through a shop.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum NoRoute {
    /// It may use no machine at all.
    NoMachine,
    /// None of the machines that it can reach in one stage feeds one that it may use in its next. Stages count from 0.
    #[allow(missing_docs)]
    NotFed { from: usize, to: usize },
}

impl Rules {
    /// The machines of each stage, in turn.
    pub fn stages(&self) -> impl Iterator<Item = Range<usize>> + Clone + '_ {
        self.stations.chunk_by(|_, next| next.is_alternative).scan(0, |end, stage| {
            *end += stage.len();
            Some(*end - stage.len()..*end)
        })
    }

    /// The stage of a machine, counted from 0.
    pub fn stage_of(&self, machine: usize) -> usize {
        self.stations[1..=machine].iter().filter(|station| !station.is_alternative).count()
    }

    /// The first machine of a machine's stage.
    pub(crate) fn stage_start(&self, machine: usize) -> usize {
        self.stations[..=machine].iter().rposition(|station| !station.is_alternative).unwrap_or(0)
    }

    /// Whether a job has a time on a machine.
    #[inline]
    pub fn may_use(&self, job: Job, machine: usize) -> bool {
        !self.is_barred(usize::from(job) * self.stations.len() + machine)
    }

    /// The opposite, by `job × machines + machine`.
    #[inline]
    pub(crate) fn is_barred(&self, operation: usize) -> bool {
        self.barred.get(operation) == Some(&true)
    }

    /// Whether a job may go from one machine straight to another of a later stage.
    #[inline]
    pub fn feeds(&self, from: usize, to: usize) -> bool {
        self.stations[from].feeds.as_ref().is_none_or(|fed| fed.contains(&to))
    }

    /// The jobs that must be complete before `job` enters its first machine.
    #[inline]
    pub fn predecessors(&self, job: Job) -> &[Job] {
        self.after.get(usize::from(job)).map_or(&[], Vec::as_slice)
    }

    /// For each stage in which `job` has a time, the machines that lie on one of its routes.
    pub fn choices(&self, job: Job) -> Result<Vec<Vec<usize>>, NoRoute> {
        self.choices_among(job, |_| true)
    }

    /// The same, for routes of machines that are `open` alone.
    pub fn choices_among(&self, job: Job, is_open: impl Fn(usize) -> bool) -> Result<Vec<Vec<usize>>, NoRoute> {
        let (mut choices, mut from) = (Vec::<Vec<usize>>::new(), 0);
        for (to, stage) in self.stages().enumerate() {
            let mut machines: Vec<usize> = stage.filter(|&machine| self.may_use(job, machine)).collect();
            if machines.is_empty() {
                continue;
            }
            let is_fed = |next| choices.last().is_none_or(|last| last.iter().any(|&before| self.feeds(before, next)));
            machines.retain(|&machine| is_open(machine) && is_fed(machine));
            if machines.is_empty() {
                return Err(if choices.is_empty() { NoRoute::NoMachine } else { NoRoute::NotFed { from, to } });
            }
            choices.push(machines);
            from = to;
        }
        // Every machine that is left can be reached. From the back, drop those that lead nowhere.
        for stage in (1..choices.len()).rev() {
            let (earlier, later) = choices.split_at_mut(stage);
            earlier[stage - 1].retain(|&machine| later[0].iter().any(|&next| self.feeds(machine, next)));
        }
        if choices.is_empty() { Err(NoRoute::NoMachine) } else { Ok(choices) }
    }

    /// `jobs` with all that they wait for, each brought forward to just before the first job that needs it.
    ///
    /// If precedences form a circle, the error holds its jobs, each of which waits for the next.
    pub fn with_predecessors(&self, jobs: impl IntoIterator<Item = Job>) -> Result<Vec<Job>, Vec<Job>> {
        #[derive(Clone, Copy, PartialEq)]
        enum Mark {
            Unseen,
            OnPath,
            Placed,
        }
        if self.after.is_empty() {
            return Ok(jobs.into_iter().collect());
        }
        let (mut marks, mut order) = (vec![Mark::Unseen; self.after.len()], Vec::new());
        // A chain may be thousands of jobs long, so the path is a stack: a job, and its predecessors still to look at.
        let mut path: Vec<(Job, &[Job])> = Vec::new();
        for job in jobs {
            let mut next = Some(job);
            loop {
                match next.map(|job| (job, marks[usize::from(job)])) {
                    Some((job, Mark::Unseen)) => {
                        marks[usize::from(job)] = Mark::OnPath;
                        path.push((job, self.predecessors(job)));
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

    /// Refuses a shop that some job can never get through.
    pub(crate) fn check_routes(&self, jobs: usize) -> Result<(), Error> {
        for stage in self.stages() {
            for machine in stage.clone() {
                let is_later = |next: &usize| (stage.end..self.stations.len()).contains(next);
                if let Some(next) = self.stations[machine].feeds.iter().flatten().find(|next| !is_later(next)) {
                    let cause =
                        format!("machine {} feeds machine {}, which is in no later stage", machine + 1, next + 1);
                    return Err(Error::new(cause, "list the machines stage by stage, and let each feed later ones"));
                }
            }
        }
        let is_restricted = !self.barred.is_empty() || self.stations.iter().any(|station| station.feeds.is_some());
        for job in (0..jobs as Job).filter(|_| is_restricted) {
            let error = match self.choices(job) {
                Ok(_) => continue,
                Err(NoRoute::NoMachine) => Error::new("it has no time on any machine", "give it one, or leave it out"),
                Err(NoRoute::NotFed { from, to }) => Error::new(
                    format!("none of its machines in stage {} feeds one of those in stage {}", from + 1, to + 1),
                    "give it a time on a machine that is fed, or let one of its machines feed another",
                ),
            };
            return Err(error.within(format_args!("job {}", job + 1)));
        }
        self.check_precedences(jobs)
    }

    fn check_precedences(&self, jobs: usize) -> Result<(), Error> {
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
