//! Planning again: the floor has prepared the previous plan, so a new one should stay near it.

mod earlier;
mod near;
mod previous;

use mombo_model::{Instance, Job, Routes, Sequencing};
use mombo_search::moved_jobs;

pub use self::earlier::Earlier;
pub(crate) use self::near::near_and_as_good;
use self::previous::Carried;
pub use self::previous::{EarlierLists, Previous};
use crate::editing::ranks;

/// How a solution's subject differs from the previous plan.
#[derive(Debug, Clone, PartialEq)]
pub struct Replan {
    /// The previous plan.
    pub previous: Previous,
    /// The fewest jobs that must be moved in the lists, by their new start. One that changes machine is not among them.
    pub moves: Vec<Moved>,
    /// One for each job and stage in which it has another machine, by the jobs' new start.
    pub machine_changes: Vec<MachineChange>,
    /// The jobs that the previous plan lacked.
    pub added: Vec<Job>,
}

/// A job that has another place.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Moved {
    /// The job.
    pub job: Job,
    /// The first machine in whose list it moves. None on a single line, which has one list.
    pub machine: Option<usize>,
    /// Its place, from 0, in that list as the floor was given it: with the jobs that are now gone, and without new ones.
    pub from: usize,
    /// Its place in the new list.
    pub to: usize,
}

/// A job that takes another machine of a stage.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct MachineChange {
    /// The job.
    pub job: Job,
    /// The name of the machine that it had, which may be gone.
    pub from: String,
    /// The machine that it has now.
    pub to: usize,
}

impl Replan {
    pub(crate) fn between(instance: &Instance, previous: Previous, plan: &Sequencing) -> Self {
        let (carried, order) = (previous.carried(instance), plan.sequence());
        let machine_changes = plan.lists().map_or_else(Vec::new, |lists| {
            let (routes, mut changes) = (lists.routes(order.len()), Vec::new());
            let times: Vec<f64> = instance.mean_times().operation_times(0).collect();
            for &job in order.iter() {
                // A running job has a machine even in a stage that it is through with, but no work there.
                let has_work = |to: usize| times[usize::from(job) * instance.shop().machines() + to] > 0.0;
                let changed = carried.changes(instance, job, &routes).into_iter().filter(|&(_, to)| has_work(to));
                changes.extend(changed.map(|(from, to)| MachineChange { job, from: from.into(), to }));
            }
            changes
        });
        let changing: Vec<Job> = machine_changes.iter().map(|change| change.job).collect();
        let moved = |(job, machine): (Job, usize)| Moved {
            job,
            machine: plan.lists().map(|_| machine),
            from: carried.lists[machine].iter().take_while(|&&other| other != Some(job)).count(),
            to: plan.list(machine).iter().take_while(|&&other| other != job).count(),
        };
        let moves = carried.moves(instance, |machine| plan.list(machine), &changing);
        let (mut moves, ranks) = (Vec::from_iter(moves.into_iter().map(moved)), ranks(order));
        moves.sort_by_key(|moved| ranks[usize::from(moved.job)]);
        let added = order.iter().copied().filter(|job| !previous.jobs.contains(job)).collect();
        Self { previous, moves, machine_changes, added }
    }
}

impl<'a> Carried<'a> {
    /// Each machine that `job` has left, by name, with the one that takes its place on the job's new route.
    fn changes(&self, instance: &Instance, job: Job, routes: &Routes) -> Vec<(&'a str, usize)> {
        let (rules, earlier) = (instance.shop().rules(), &self.routes[usize::from(job)]);
        // Nobody knows the stage of a machine that is gone. Those pair off in turn with the machines that are left over.
        let mut gone = earlier.iter().filter(|(_, row)| row.is_none());
        let left_for = |&to: &usize| {
            let is_alternative = |row: usize| rules.stage_of(row) == rules.stage_of(to);
            let alternative = earlier.iter().find(|(_, row)| row.is_some_and(is_alternative));
            alternative.or_else(|| gone.next()).map(|&(from, _)| (from, to))
        };
        routes[usize::from(job)].iter().filter(|&&machine| !self.had(job, machine)).filter_map(left_for).collect()
    }

    /// Few jobs that, with those that are `changing` machine, account for every list's new order. Each comes with the
    /// first machine on which it is out of turn. On a single line they are the fewest.
    fn moves<'p>(&self, instance: &Instance, list: impl Fn(usize) -> &'p [Job], changing: &[Job]) -> Vec<(Job, usize)> {
        let (mut is_counted, mut moves) = (vec![false; instance.shop().jobs()], Vec::new());
        changing.iter().for_each(|&job| is_counted[usize::from(job)] = true);
        for machine in 0..self.lists.len() {
            let earlier: Vec<Job> = self.jobs_on(machine).filter(|&job| !is_counted[usize::from(job)]).collect();
            for job in moved_jobs(&earlier, list(machine)) {
                is_counted[usize::from(job)] = true;
                moves.push((job, machine));
            }
        }
        moves
    }
}
