//! A list for the crew, where only the machines' lists are known.

use std::collections::HashMap;

use crate::walk::Dispatch;
use crate::walk::dispatch::Wait;
use crate::{Error, Instance, Job, Lists, Router, Sequencing};

impl Instance {
    /// The plan of the `machines`' lists in which the crew always takes the changeover that can begin first, on mean
    /// times; unless the shop cannot run it.
    pub fn plan_with_crew(&self, machines: Vec<Vec<Job>>) -> Result<Sequencing, Error> {
        let lists = Lists { machines, crew: Vec::new() };
        self.check_routes(&lists)?;
        self.plan_of_lists(self.router().with_crew(lists.machines, &[]))
    }
}

impl Router {
    /// The `machines`' lists, which give each job a route, with a list for the crew that adds no circle to them.
    ///
    /// The changeovers in `kept` stay in that order as far as they can. The others go in by when they can begin on mean
    /// times. Sorting by that moment would not do: a job may overtake another in a pool, and still count as waiting for
    /// it. So the lists are run, and whenever no machine can move, the crew goes to one that waits for nothing else.
    pub fn with_crew(&self, machines: Vec<Vec<Job>>, kept: &[(Job, usize)]) -> Lists {
        let (means, mut lists) = (self.means(), Lists { machines, crew: Vec::new() });
        let rules = means.shop().rules();
        if rules.crew == 0 {
            return lists;
        }
        let ranks: HashMap<(Job, usize), usize> = kept.iter().copied().zip(0..).collect();
        let (mut dispatch, mut turns) = (Dispatch::<1>::new(means.shop(), &lists), HashMap::new());
        loop {
            while dispatch.round(means, 0) {}
            let waiting = (0..lists.machines.len()).filter_map(|machine| {
                let job = dispatch.next_job(machine)?;
                matches!(dispatch.wait(machine, job), Some(Wait::Crew { .. })).then_some((job, machine))
            });
            let (old, new): (Vec<_>, Vec<_>) = waiting.partition(|changeover| ranks.contains_key(changeover));
            let next_old = old.into_iter().min_by_key(|changeover| ranks[changeover]);
            let begin = |machine: usize| rules.stations[machine].calendar.resume(dispatch.floor().empty(machine)[0]);
            let next = next_old.into_iter().chain(new).min_by(|a, b| begin(a.1).total_cmp(&begin(b.1)));
            let Some((job, machine)) = next else { break };
            dispatch.make_move(machine, job, means.job_times(0, job), &mut |_| {});
            turns.insert((job, machine), turns.len());
        }
        // If the machines wait in a circle of their own, the changeovers that were never reached come last.
        let mut crew: Vec<(Job, usize)> = lists.crew_work(rules).collect();
        crew.sort_by_key(|changeover| turns.get(changeover).copied().unwrap_or(usize::MAX));
        lists.crew = crew;
        lists
    }
}
