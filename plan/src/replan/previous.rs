//! The plan that the floor has prepared, in terms of the jobs that there are now.

use std::collections::HashSet;

use mombo_model::message::Result;
use mombo_model::{Error, Instance, Job, Lists, Order, Pinned, Routed, Rules, Sequencing, limits};
use serde::{Deserialize, Serialize};

use crate::editing::{Draft, Stand, choices_keeping, finished, ranks};
use crate::given::rows_by_name;

/// Putting a job into the lists looks through all of them at each step of its route. This many looks take about 0.2 s.
const MOST_LOOKS: usize = 50_000_000;

/// An earlier plan.
#[derive(Debug, Clone, PartialEq)]
pub struct Previous {
    /// Those of its jobs that are still to be done, by their start.
    pub jobs: Vec<Job>,
    /// Its lists, if they are known.
    pub lists: Option<EarlierLists>,
    /// The names of its other jobs.
    pub dropped: Vec<String>,
}

/// The lists of an earlier plan, as the floor was given them. Its fields are keys of a result.
///
/// Jobs have today's numbers from 1, and 0 holds the place of one that is gone. Machines have the numbers that they had.
#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
pub struct EarlierLists {
    /// What its machines were called. Empty if that is not known.
    pub machine_names: Vec<String>,
    /// A list for each machine, or one that all of them followed.
    pub lists: Vec<Vec<u32>>,
    /// The job and the machine of each changeover that needed the crew.
    pub crew_list: Vec<[u32; 2]>,
}

impl EarlierLists {
    fn check(&self, jobs: usize) -> Result<()> {
        let refuse = |cause: String| Err(Error::new(cause, "give a result as mombo wrote it"));
        let (lists, machines) = (self.lists.len(), self.machine_names.len());
        if lists == 0 || lists > 1 && lists != machines {
            return refuse(format!("the earlier plan has {lists} lists for {machines} machines"));
        }
        limits::check_size(self.lists.iter().map(Vec::len).fold(jobs, usize::max), machines.max(1), 1)?;
        for (number, list) in (1..).zip(&self.lists) {
            let mut seen = HashSet::new();
            if let Some(job) = list.iter().find(|&&job| job as usize > jobs || job > 0 && !seen.insert(job)) {
                return refuse(format!("job {job} is unknown, or twice in list {number} of the earlier plan"));
            }
        }
        Ok(())
    }
}

/// An earlier plan on the machines that there are now.
pub(super) struct Carried<'a> {
    /// What each machine was to do, with `None` for a job that is gone. A single line has one list.
    pub(super) lists: Vec<Vec<Option<Job>>>,
    /// For each job, the machines that it was to take: their names, and their rows unless they are gone.
    pub(super) routes: Vec<Vec<(&'a str, Option<usize>)>>,
    crew: Vec<(Job, usize)>,
}

impl Previous {
    /// Refuses jobs that `instance` lacks, or that come twice.
    pub(crate) fn check(&self, instance: &Instance) -> Result<()> {
        Pinned::new(self.jobs.clone(), instance.job_names())?;
        self.lists.iter().try_for_each(|lists| lists.check(instance.shop().jobs()))
    }

    /// As a plan that `instance` can run, and that keeps to its pins.
    ///
    /// Each new job goes before the first that is due after it. A job keeps its machines where it still may use them, and
    /// else takes the route that finishes it first. The lists keep their order as far as they can.
    pub fn completed(&self, instance: &Instance) -> Sequencing {
        let order = self.order(instance);
        if !instance.shop().has_lists() {
            return order.into();
        }
        let (carried, router) = (self.carried(instance), instance.router());
        // Holding a pinned job to its other machines may leave it no way past another's pins.
        let held = carried.held(instance, &[]).or_else(|| carried.held(instance, &router.route(&[]).order));
        let routed = held.as_ref().unwrap_or(instance).router().route(&order);

        // The earlier lists may break a new pin or precedence. Then more of their jobs are put in anew, one by one.
        let is_free = |job: Job| !instance.pinned().holds(job);
        let attempts: [&dyn Fn(Job) -> bool; 3] = [&|_| true, &is_free, &|_| false];
        let mended = attempts.into_iter().find_map(|may_stay| carried.mended(instance, &routed, may_stay));
        mended.unwrap_or_else(|| {
            router.sequencing(Lists::following(instance.shop().rules(), &routed.order, &routed.routes))
        })
    }

    /// The pinned jobs, and then the others as they were, with each new one before the first that is due after it.
    fn order(&self, instance: &Instance) -> Order {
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

    pub(super) fn carried(&self, instance: &Instance) -> Carried<'_> {
        let shop = instance.shop();
        let row = |number: &u32| number.checked_sub(1).and_then(|job| Job::try_from(job).ok());
        let mut routes = vec![Vec::new(); shop.jobs()];
        let Some(earlier) = self.lists.as_ref().filter(|earlier| shop.has_lists() && !earlier.machine_names.is_empty())
        else {
            let order = match self.lists.as_ref().map(|earlier| &earlier.lists[..]) {
                Some([list]) => list.iter().map(row).collect(),
                _ => self.jobs.iter().copied().map(Some).collect(),
            };
            let lists = vec![order; if shop.has_lists() { shop.machines() } else { 1 }];
            return Carried { lists, routes, crew: Vec::new() };
        };
        let machines = rows_by_name(&earlier.machine_names, instance.machine_names());
        let mut lists = vec![Vec::new(); shop.machines()];
        for ((name, &machine), list) in earlier.machine_names.iter().zip(&machines).zip(earlier.lists.iter().cycle()) {
            list.iter().filter_map(row).for_each(|job| routes[usize::from(job)].push((name.as_str(), machine)));
            if let Some(machine) = machine {
                lists[machine] = list.iter().map(row).collect();
            }
        }
        let changeover = |[job, machine]: &[u32; 2]| Some((row(job)?, (*machines.get(usize::from(row(machine)?))?)?));
        Carried { lists, routes, crew: earlier.crew_list.iter().filter_map(changeover).collect() }
    }
}

impl Carried<'_> {
    /// The jobs of a machine's list that are still to be done.
    pub(super) fn jobs_on(&self, machine: usize) -> impl Iterator<Item = Job> {
        self.lists[machine].iter().flatten().copied()
    }

    /// Whether `job` was to take this machine.
    pub(super) fn had(&self, job: Job, machine: usize) -> bool {
        self.routes[usize::from(job)].iter().any(|&(_, row)| row == Some(machine))
    }

    /// `instance` with each job, but for the `spared`, barred from the alternatives to the machines that it can keep.
    fn held(&self, instance: &Instance, spared: &[Job]) -> Option<Instance> {
        let (shop, mut barred) = (instance.shop(), Vec::new());
        for (job, route) in (0..).zip(&self.routes) {
            let earlier = route.iter().filter_map(|&(_, machine)| machine).filter(|_| !spared.contains(&job));
            let open = choices_keeping(shop.rules(), job, instance.pinned().machines_of(job).chain(earlier)).concat();
            barred.extend((0..shop.machines()).map(|machine| open.binary_search(&machine).is_err()));
        }
        instance.clone().with_rules(Rules { barred, ..shop.rules().clone() }).ok()
    }

    /// The earlier lists of the jobs that `may_stay` and have no new machine, with the others put in; if that can be run.
    fn mended(&self, instance: &Instance, routed: &Routed, may_stay: &dyn Fn(Job) -> bool) -> Option<Sequencing> {
        let (Routed { order, routes }, pinned) = (routed, instance.pinned());
        let has_old_route = |job: Job| routes[usize::from(job)].iter().all(|&machine| self.had(job, machine));
        let stays: Vec<bool> = (0..order.len() as Job).map(|job| has_old_route(job) && may_stay(job)).collect();
        let others: Vec<Job> = order.iter().copied().filter(|&job| !stays[usize::from(job)]).collect();
        let steps = |jobs: &[Job]| jobs.iter().map(|&job| routes[usize::from(job)].len()).sum::<usize>();
        if steps(&others).saturating_mul(steps(order)) > MOST_LOOKS {
            return None;
        }
        let earlier: Vec<Vec<Job>> = (0..self.lists.len()).map(|machine| self.jobs_on(machine).collect()).collect();
        let mut lists = earlier.clone();
        for (machine, list) in lists.iter_mut().enumerate() {
            list.retain(|&job| stays[usize::from(job)] && routes[usize::from(job)].contains(&machine));
        }

        let (mut draft, ranks) = (Draft::new(instance, lists), ranks(order));
        for job in others {
            let is_pinned = |machine: usize| pinned.first().contains(&job) || pinned.on(machine).contains(&job);
            let stand = |&machine: &usize| {
                let (list, earlier) = (draft.list(machine), &earlier[machine]);
                let place = match earlier.iter().position(|&other| other == job) {
                    _ if is_pinned(machine) => draft.pinned_ahead(job, machine),
                    Some(place) => place_behind(list, &earlier[..place]),
                    None => draft.place_by_start(machine, &ranks, ranks[usize::from(job)]),
                };
                Stand { machine, place }
            };
            let wanted: Vec<Stand> = routes[usize::from(job)].iter().map(stand).collect();
            draft.insert(job, &wanted, is_pinned);
        }
        finished(instance, draft.into_lists(), &Lists { machines: earlier, crew: self.crew.clone() }).ok()
    }
}

/// The place in `list` behind the last of the jobs `ahead` that it holds.
pub(super) fn place_behind(list: &[Job], ahead: &[Job]) -> usize {
    let place = |job: &Job| list.iter().position(|other| other == job);
    ahead.iter().rev().find_map(place).map_or(0, |place| place + 1)
}
