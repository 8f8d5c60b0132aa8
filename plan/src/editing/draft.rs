//! The machines' lists while jobs are taken out and put in.
//!
//! A job cannot go just anywhere. A finite buffer is a queue, so a job that leaves one machine ahead of another job must
//! also enter the next machine ahead of it. Call the machines of a route that such queues join a *leg*: the job goes
//! through a leg in one piece, and can be overtaken only in the store at its end.
//!
//! One leg *waits for* another if it stands behind it in a list, comes later on the same route, or is of a job that comes
//! after the other's. Lists in which no leg waits for itself can be run, one leg at a time. So in each list a job must go
//! behind all that its leg waits for, and ahead of all that waits for its leg. Whatever waits for a job in a list also
//! waits for those ahead of it there, so each of the two sets is given by one place in each list.

use std::collections::HashSet;
use std::ops::RangeInclusive;

use mombo_model::message::Result;
use mombo_model::{Instance, Job, Lists, Rules, Sequencing};

/// Where a job stands in one machine's list.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Stand {
    pub(crate) machine: usize,
    pub(crate) place: usize,
}

/// Lists that may lack some jobs, and have no crew yet.
pub(crate) struct Draft<'a> {
    instance: &'a Instance,
    lists: Vec<Vec<Job>>,
    /// For each job, along its route. Empty while it is out.
    stands: Vec<Vec<Stand>>,
    /// For each job, those that come after it.
    successors: Vec<Vec<Job>>,
}

impl<'a> Draft<'a> {
    /// Each job in `lists` has a whole route there.
    pub(crate) fn new(instance: &'a Instance, lists: Vec<Vec<Job>>) -> Self {
        let jobs = instance.shop().jobs();
        let (mut stands, mut successors) = (vec![Vec::new(); jobs], vec![Vec::new(); jobs]);
        for (machine, list) in lists.iter().enumerate() {
            for (place, &job) in list.iter().enumerate() {
                stands[usize::from(job)].push(Stand { machine, place });
            }
        }
        for (job, predecessors) in (0..).zip(&instance.shop().rules().after) {
            predecessors.iter().for_each(|&other| successors[usize::from(other)].push(job));
        }
        Self { instance, lists, stands, successors }
    }

    pub(crate) fn list(&self, machine: usize) -> &[Job] {
        &self.lists[machine]
    }

    /// The place in a machine's list for a job that starts at `rank`, where `ranks` say when each other job does.
    pub(crate) fn place_by_start(&self, machine: usize, ranks: &[usize], rank: usize) -> usize {
        self.lists[machine].iter().filter(|&&other| ranks[usize::from(other)] < rank).count()
    }

    /// The same for each machine of a `route`.
    pub(crate) fn stands_by_start(&self, route: &[usize], ranks: &[usize], rank: usize) -> Vec<Stand> {
        route.iter().map(|&machine| Stand { machine, place: self.place_by_start(machine, ranks, rank) }).collect()
    }

    pub(crate) fn into_lists(self) -> Vec<Vec<Job>> {
        self.lists
    }

    /// Takes `job` out of every list, and tells where it stood.
    pub(crate) fn remove(&mut self, job: Job) -> Vec<Stand> {
        let stands = std::mem::take(&mut self.stands[usize::from(job)]);
        for &Stand { machine, place } in &stands {
            self.lists[machine].remove(place);
            self.renumber(machine, place);
        }
        stands
    }

    /// Puts `job` in along a route, in each list as near to the `wanted` place as it can be without a circle.
    ///
    /// The places on the machines that are `firm` are settled first, and the others give way to them.
    pub(crate) fn insert(&mut self, job: Job, wanted: &[Stand], firm: impl Fn(usize) -> bool) {
        let lead = wanted.iter().position(|stand| firm(stand.machine)).unwrap_or(0);
        let mut steps: Vec<usize> = (0..wanted.len()).collect();
        steps.sort_by_key(|&step| (!firm(wanted[step].machine), step.abs_diff(lead)));
        let (mut stands, mut is_settled) = (wanted.to_vec(), vec![false; wanted.len()]);
        for step in steps {
            let (leg, machine) = (self.leg(wanted, step), wanted[step].machine);
            // Where its place is still open, the job will at least stand behind those that are pinned.
            let at_least = |step: usize| match stands[step] {
                stand if is_settled[step] => stand,
                Stand { machine, .. } => Stand { machine, place: self.pinned_ahead(job, machine) },
            };
            let least = self.waited_for((0..=*leg.end()).map(at_least).chain(self.ends_before(job)))[machine];
            let settled = (*leg.start()..stands.len()).filter(|&step| is_settled[step]).map(|step| stands[step]);
            let most = self.waiting(settled.chain(self.starts_after(job)))[machine];
            stands[step].place = wanted[step].place.min(most).max(least);
            is_settled[step] = true;
        }
        self.stands[usize::from(job)].clone_from(&stands);
        for Stand { machine, place } in stands {
            self.lists[machine].insert(place, job);
            self.renumber(machine, place);
        }
    }

    /// How many jobs at the head of a machine's list are pinned ahead of `job`, which is out.
    pub(crate) fn pinned_ahead(&self, job: Job, machine: usize) -> usize {
        let (pinned, list) = (self.instance.pinned(), &self.lists[machine]);
        let first: HashSet<&Job> = pinned.first().iter().take_while(|&&other| other != job).collect();
        let running = list.iter().take_while(|other| first.contains(other)).count();
        if pinned.first().contains(&job) {
            return running;
        }
        let pins = pinned.on(machine).iter().take_while(|&&other| other != job);
        running + pins.zip(&list[running..]).take_while(|(pin, other)| pin == other).count()
    }

    /// A predecessor of `job`, which is out, that keeps it from a place by waiting for the job that stands there.
    pub(crate) fn predecessor_against(&self, job: Job, Stand { machine, place }: Stand) -> Option<Job> {
        let mut predecessors = self.rules().predecessors(job).iter().copied();
        predecessors.find(|&other| self.waited_for(self.end_of(other))[machine] > place)
    }

    /// A successor of `job`, which is out, that keeps it from a place because the job ahead of that place waits for it.
    pub(crate) fn successor_against(&self, job: Job, Stand { machine, place }: Stand) -> Option<Job> {
        let mut successors = self.successors[usize::from(job)].iter().copied();
        successors.find(|&other| self.waiting(self.start_of(other))[machine] < place)
    }

    /// The jobs ahead of some places, and all that those wait for. Gives where they end in each list.
    fn waited_for(&self, places: impl IntoIterator<Item = Stand>) -> Vec<usize> {
        let (mut ends, mut open) = (vec![0; self.lists.len()], Vec::from_iter(places));
        while let Some(Stand { machine, place }) = open.pop() {
            for &job in self.lists[machine].get(ends[machine]..place).unwrap_or_default() {
                let (route, step) = self.route_at(job, machine);
                match step.checked_sub(1) {
                    Some(before) => open.push(behind(route[before])),
                    None => open.extend(self.ends_before(job)),
                }
                if self.has_queue(machine) {
                    open.extend(route.get(step + 1).copied().map(behind));
                }
            }
            ends[machine] = ends[machine].max(place);
        }
        ends
    }

    /// The jobs from some places on, and all that wait for those. Gives where they begin in each list.
    fn waiting(&self, places: impl IntoIterator<Item = Stand>) -> Vec<usize> {
        let (mut starts, mut open) = (Vec::from_iter(self.lists.iter().map(Vec::len)), Vec::from_iter(places));
        while let Some(Stand { machine, place }) = open.pop() {
            for &job in self.lists[machine].get(place..starts[machine]).unwrap_or_default() {
                let (route, step) = self.route_at(job, machine);
                match route.get(step + 1) {
                    Some(&next) => open.push(next),
                    None => open.extend(self.starts_after(job)),
                }
                open.extend(route[..step].last().filter(|before| self.has_queue(before.machine)));
            }
            starts[machine] = starts[machine].min(place);
        }
        starts
    }

    /// The steps of a route that are of one leg with `step`.
    fn leg(&self, route: &[Stand], step: usize) -> RangeInclusive<usize> {
        let queues = |stand: &&Stand| self.has_queue(stand.machine);
        let before = route[..step].iter().rev().take_while(queues).count();
        let after = route[step..route.len() - 1].iter().take_while(queues).count();
        step - before..=step + after
    }

    fn route_at(&self, job: Job, machine: usize) -> (&[Stand], usize) {
        let route = &self.stands[usize::from(job)];
        (route, route.partition_point(|stand| stand.machine < machine))
    }

    fn start_of(&self, job: Job) -> Option<Stand> {
        self.stands[usize::from(job)].first().copied()
    }

    /// The place behind a job on its last machine.
    fn end_of(&self, job: Job) -> Option<Stand> {
        self.stands[usize::from(job)].last().copied().map(behind)
    }

    /// Where the jobs end that `job` comes after.
    fn ends_before(&self, job: Job) -> impl Iterator<Item = Stand> {
        self.rules().predecessors(job).iter().filter_map(|&other| self.end_of(other))
    }

    /// Where those start that come after it.
    fn starts_after(&self, job: Job) -> impl Iterator<Item = Stand> {
        self.successors[usize::from(job)].iter().filter_map(|&other| self.start_of(other))
    }

    fn has_queue(&self, machine: usize) -> bool {
        self.rules().stations[machine].places_behind().is_some()
    }

    fn rules(&self) -> &'a Rules {
        self.instance.shop().rules()
    }

    fn renumber(&mut self, machine: usize, from: usize) {
        for (place, &job) in self.lists[machine].iter().enumerate().skip(from) {
            let (_, step) = self.route_at(job, machine);
            self.stands[usize::from(job)][step].place = place;
        }
    }
}

fn behind(stand: Stand) -> Stand {
    Stand { place: stand.place + 1, ..stand }
}

/// The plan of the `machines`' lists, which came of editing those of `before`, unless it cannot be run or breaks a pin.
///
/// A changeover that is still between the same two jobs keeps its turn with the crew.
pub(crate) fn finished(instance: &Instance, machines: Vec<Vec<Job>>, before: &Lists) -> Result<Sequencing> {
    let mut lists = Lists { machines, crew: Vec::new() };
    if instance.shop().rules().crew > 0 {
        let (now, then): (HashSet<_>, Vec<_>) = (successions(&lists).collect(), successions(before).collect());
        let same: HashSet<_> = then.into_iter().filter(|pair| now.contains(pair)).map(|(_, turn)| turn).collect();
        let kept: Vec<_> = before.crew.iter().copied().filter(|turn| same.contains(turn)).collect();
        lists = instance.router().with_crew(lists.machines, &kept);
    }
    let plan = instance.plan_of_lists(lists)?;
    instance.check_pinned(&plan)?;
    Ok(plan)
}

/// Each job with each of its machines, and the job that goes before it there.
fn successions(lists: &Lists) -> impl Iterator<Item = (Option<Job>, (Job, usize))> {
    lists.machines.iter().enumerate().flat_map(|(machine, list)| {
        let previous = std::iter::once(None).chain(list.iter().copied().map(Some));
        previous.zip(list.iter().map(move |&job| (job, machine)))
    })
}
