//! The ways through a shop: its stages, and the machines that a job may take in each.

use std::ops::Range;

use crate::{Error, Job, Rules};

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

    /// Each machine's stage, counted from 0.
    pub fn stage_numbers(&self) -> Vec<usize> {
        self.stages().enumerate().flat_map(|(number, stage)| stage.map(move |_| number)).collect()
    }

    /// The same for one machine, which takes as long as for all before it.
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
            machines.retain(|&machine| is_open(machine));
            if let Some(fed) = choices.last().and_then(|last| self.fed_by(last)) {
                machines.retain(|machine| fed.binary_search(machine).is_ok());
            }
            if machines.is_empty() {
                return Err(if choices.is_empty() { NoRoute::NoMachine } else { NoRoute::NotFed { from, to } });
            }
            choices.push(machines);
            from = to;
        }
        // Every machine that is left can be reached. From the back, drop those that lead nowhere.
        for stage in (1..choices.len()).rev() {
            let (earlier, later) = choices.split_at_mut(stage);
            let leads_on = |fed: &Vec<usize>| fed.iter().any(|next| later[0].binary_search(next).is_ok());
            earlier[stage - 1].retain(|&machine| self.stations[machine].feeds.as_ref().is_none_or(leads_on));
        }
        if choices.is_empty() { Err(NoRoute::NoMachine) } else { Ok(choices) }
    }

    /// The machines that any of these feeds, rising, unless one of them feeds all.
    fn fed_by(&self, machines: &[usize]) -> Option<Vec<usize>> {
        let mut fed = Vec::new();
        for &machine in machines {
            fed.extend(self.stations[machine].feeds.as_ref()?);
        }
        fed.sort_unstable();
        Some(fed)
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
        Ok(())
    }
}
