//! A planner's pins on their way into a search. They go by name, since the workbook may have changed meanwhile.

use std::collections::HashMap;

use mombo_model::{Error, Instance, Job, printable};
use serde::{Deserialize, Serialize};

/// The name of each list that has pins, and the names of those jobs in turn.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct NamedPins(Vec<(String, Vec<String>)>);

/// What has become of [`NamedPins`] in an instance.
pub(crate) struct Pinning {
    /// With the pins.
    pub(crate) instance: Instance,
    /// How many of them each list has.
    pub(crate) counts: Vec<usize>,
    /// The jobs that are still to be made, but can no longer be where they were pinned.
    pub(crate) lost: Vec<String>,
}

/// A single line has one list for all of its machines.
pub(crate) fn list_count(instance: &Instance) -> usize {
    if instance.shop().has_lists() { instance.shop().machines() } else { 1 }
}

/// Its machine's name. A single line's one list has none.
pub(crate) fn list_name(instance: &Instance, list: usize) -> &str {
    if instance.shop().has_lists() { &instance.machine_names()[list] } else { "" }
}

/// `instance` with these jobs pinned on each list, behind those that it pins itself.
pub(crate) fn with_pins(instance: &Instance, lists: &[Vec<Job>]) -> Result<Instance, Error> {
    if !instance.shop().has_lists() {
        return instance.clone().with_first([instance.first(), &lists[0]].concat());
    }
    let whole = lists.iter().enumerate().map(|(machine, jobs)| [instance.pinned().on(machine), jobs].concat());
    instance.clone().with_pinned_lists(whole.collect())
}

/// Takes as many pins off the end of each list as [`with_pins`] has put there.
pub(crate) fn without_pins(instance: Instance, counts: &[usize]) -> Result<Instance, Error> {
    let kept = |jobs: &[Job], list: usize| jobs[..jobs.len().saturating_sub(*counts.get(list).unwrap_or(&0))].to_vec();
    if !instance.shop().has_lists() {
        let first = kept(instance.first(), 0);
        return instance.with_first(first);
    }
    let lists = instance.pinned().lists().iter().enumerate().map(|(list, jobs)| kept(jobs, list)).collect();
    instance.with_pinned_lists(lists)
}

impl NamedPins {
    pub(crate) fn of<'a>(instance: &Instance, lists: impl Iterator<Item = &'a [Job]>) -> Self {
        let names = |jobs: &[Job]| jobs.iter().map(|&job| instance.job_name(job).to_owned()).collect();
        let with_pins = lists.enumerate().filter(|(_, jobs)| !jobs.is_empty());
        Self(with_pins.map(|(list, jobs)| (list_name(instance, list).into(), names(jobs))).collect())
    }

    /// Pins all that `instance` allows. A job that is done or running by now needs no pin.
    pub(crate) fn apply_to(&self, instance: &Instance) -> Pinning {
        let rows: HashMap<&String, Job> = instance.job_names().iter().zip(0..).collect();
        let name_of = |job: Job| printable(instance.job_name(job));
        let (mut lists, mut lost) = (vec![Vec::new(); list_count(instance)], Vec::new());
        for (machine, names) in &self.0 {
            let open = names.iter().filter_map(|name| rows.get(name).copied());
            let open = open.filter(|job| !instance.first().contains(job));
            match (0..lists.len()).find(|&list| list_name(instance, list) == machine) {
                Some(list) => lists[list].extend(open.filter(|job| !instance.pinned().on(list).contains(job))),
                None => lost.extend(open.map(name_of)),
            }
        }
        let pinned = with_pins(instance, &lists).unwrap_or_else(|_| {
            // One at a time, from the heads of the lists on, so that a pin which cannot hold costs no other.
            let wanted = std::mem::replace(&mut lists, vec![Vec::new(); list_count(instance)]);
            let places =
                |(list, jobs): (usize, Vec<Job>)| jobs.into_iter().zip(0..).map(move |(job, at)| (at, list, job));
            let mut turns: Vec<(usize, usize, Job)> = wanted.into_iter().enumerate().flat_map(places).collect();
            turns.sort_unstable();
            let mut pinned = instance.clone();
            for (_, list, job) in turns {
                lists[list].push(job);
                match with_pins(instance, &lists) {
                    Ok(more) => pinned = more,
                    Err(_) => lost.extend(lists[list].pop().map(name_of)),
                }
            }
            pinned
        });
        lost.sort();
        lost.dedup();
        Pinning { instance: pinned, counts: lists.iter().map(Vec::len).collect(), lost }
    }
}
