//! A plan for a shop with a choice of machines: a list of jobs for each machine, and one of changeovers for the crew.

use crate::{Job, Rules};

/// The machines that each job takes, in turn. A job that is left out has none.
pub type Routes = Vec<Vec<usize>>;

/// What each machine and the crew do, in turn. The floor keeps to the lists, and does everything as soon as it can.
///
/// Only a shop can tell whether they can be run: see [`Instance::check`](crate::Instance::check).
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Lists {
    /// For each machine or pool, its jobs.
    pub machines: Vec<Vec<Job>>,
    /// The changeovers that need the crew: the job that each is for, and the machine.
    pub crew: Vec<(Job, usize)>,
}

impl Lists {
    /// The lists that all follow one `order`, with each job on its route. They never wait in a circle, provided that the
    /// order respects the precedences.
    #[doc(hidden)]
    pub fn following(rules: &Rules, order: &[Job], routes: &Routes) -> Self {
        let mut lists = Self { machines: vec![Vec::new(); rules.stations.len()], crew: Vec::new() };
        for &job in order {
            for &machine in &routes[usize::from(job)] {
                if rules.needs_crew(machine, lists.machines[machine].last().copied(), job) {
                    lists.crew.push((job, machine));
                }
                lists.machines[machine].push(job);
            }
        }
        lists
    }

    /// The route of each of a shop's `jobs` jobs.
    pub fn routes(&self, jobs: usize) -> Routes {
        let mut routes = vec![Vec::new(); jobs];
        for (machine, list) in self.machines.iter().enumerate() {
            list.iter().for_each(|&job| routes[usize::from(job)].push(machine));
        }
        routes
    }

    /// The changeovers that need the crew, machine by machine. The crew's list must hold just these.
    #[doc(hidden)]
    pub fn crew_work<'a>(&'a self, rules: &'a Rules) -> impl Iterator<Item = (Job, usize)> + 'a {
        self.machines.iter().enumerate().flat_map(move |(machine, list)| {
            let previous = std::iter::once(None).chain(list.iter().copied().map(Some));
            let needed =
                list.iter().zip(previous).filter(move |&(&job, before)| rules.needs_crew(machine, before, job));
            needed.map(move |(&job, _)| (job, machine))
        })
    }
}
