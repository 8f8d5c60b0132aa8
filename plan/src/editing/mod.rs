//! Editing a plan: by a planner's hand, and when it is made again.

mod draft;

use mombo_model::message::{Result, quoted};
use mombo_model::{Error, Instance, Job, Lists, Order, Rules, Sequencing};

pub(crate) use self::draft::{Draft, Stand, finished};

/// Editing lists and checking them costs about as much as so many walks through one scenario.
pub(crate) const WALKS_OF_AN_EDIT: f64 = 6.0;

/// `plan`, which `instance` can run, with `job` at a `place` in the list of a `machine`: its own, or another of that stage.
///
/// Without a place, the job goes where it fits by its start. It keeps its other machines, unless those do not feed the
/// new one or are not fed by it. It keeps its places there too, unless a finite buffer or a precedence ties them to this
/// one. A single line has one list for all machines.
pub fn move_job(
    instance: &Instance,
    plan: &Sequencing,
    job: Job,
    machine: usize,
    place: Option<usize>,
) -> Result<Sequencing> {
    if usize::from(job) >= instance.shop().jobs() || machine >= instance.shop().machines() {
        return Err(Error::new("the shop has no such job or machine", "choose one of this plan"));
    }
    let edit = Move { instance, plan, job, machine };
    edit.check_free()?;
    match plan.lists() {
        Some(lists) => edit.in_lists(lists, place),
        None => edit.on_line(place),
    }
}

/// `plan` with `job` on a `route`, and as near as the rules allow to just ahead of the job that starts at a `rank`;
/// unless that breaks a pin. A single line needs no route.
pub(crate) fn started_at(
    instance: &Instance,
    plan: &Sequencing,
    job: Job,
    route: &[usize],
    rank: usize,
) -> Option<Sequencing> {
    let ranks = ranks(plan.sequence());
    let Some(lists) = plan.lists() else {
        let place = rank - usize::from(ranks[usize::from(job)] < rank);
        return move_job(instance, plan, job, 0, Some(place.max(instance.first().len()))).ok();
    };
    let mut draft = Draft::new(instance, lists.machines.clone());
    draft.remove(job);
    draft.insert(job, &draft.stands_by_start(route, &ranks, rank), |_| true);
    finished(instance, draft.into_lists(), lists).ok()
}

/// One job on its way to a machine's list.
struct Move<'a> {
    instance: &'a Instance,
    plan: &'a Sequencing,
    job: Job,
    machine: usize,
}

impl Move<'_> {
    fn check_free(&self) -> Result<()> {
        let (pinned, rules) = (self.instance.pinned(), self.instance.shop().rules());
        let cause = match pinned.machines_of(self.job).find(|&pin| rules.stage_of(pin) == rules.stage_of(self.machine))
        {
            _ if pinned.first().contains(&self.job) => "is running, or pinned to go first".into(),
            Some(pin) => format!("is pinned on {}", self.machine_name(pin)),
            None => return Ok(()),
        };
        Err(Error::new(format!("{} {cause}", self.name(self.job)), "only what is neither running nor pinned can move"))
    }

    fn on_line(&self, place: Option<usize>) -> Result<Sequencing> {
        let Some(place) = place else { return Ok(self.plan.clone()) };
        let mut order: Vec<Job> = self.plan.sequence().iter().copied().filter(|&other| other != self.job).collect();
        if let Some(&first) = self.instance.first().get(place) {
            let cause = format!("{} cannot go ahead of {}", self.name(self.job), self.name(first));
            return Err(Error::new(cause + ", which is running or pinned", "put it behind the pinned ones"));
        }
        order.insert(place.min(order.len()), self.job);
        Ok(Order::new(order, self.instance.shop().jobs())?.into())
    }

    fn in_lists(&self, lists: &Lists, place: Option<usize>) -> Result<Sequencing> {
        let mut draft = Draft::new(self.instance, lists.machines.clone());
        let before = draft.remove(self.job);
        let route = route_over(self.instance, lists, self.job, self.machine).ok_or_else(|| self.no_route())?;
        let target = place.map(|place| place.min(draft.list(self.machine).len()));
        let wanted = self.wanted(&draft, &before, &route, target);

        // If the lists can be run with the job just where it is wanted, nothing else need give way.
        let mut as_wanted: Vec<Vec<Job>> =
            (0..lists.machines.len()).map(|machine| draft.list(machine).into()).collect();
        wanted.iter().for_each(|stand| as_wanted[stand.machine].insert(stand.place, self.job));
        if let Ok(plan) = finished(self.instance, as_wanted, lists) {
            return Ok(plan);
        }
        draft.insert(self.job, &wanted, |machine| machine == self.machine);
        if let Some(place) = target.filter(|&place| draft.list(self.machine)[place] != self.job) {
            draft.remove(self.job);
            return Err(self.obstacle(&draft, Stand { machine: self.machine, place }));
        }
        let cannot = format!("{} cannot go there", self.name(self.job));
        finished(self.instance, draft.into_lists(), lists).map_err(|error| error.within(cannot))
    }

    /// The job's places along `route`: the target, those that it had, and on other machines those that suit its start.
    fn wanted(&self, draft: &Draft, before: &[Stand], route: &[usize], target: Option<usize>) -> Vec<Stand> {
        let ranks = ranks(self.plan.sequence());
        let rank_of = |job: &Job| ranks[usize::from(*job)];
        // With a target, the job is taken to start just before the one that it goes ahead of.
        let rank = match target {
            Some(place) => draft.list(self.machine).get(place).map_or(ranks.len(), rank_of),
            None => rank_of(&self.job),
        };
        let stand = |&machine: &usize| {
            let old = before.iter().find(|stand| stand.machine == machine).map(|stand| stand.place);
            let by_start = || draft.place_by_start(machine, &ranks, rank);
            Stand { machine, place: target.filter(|_| machine == self.machine).or(old).unwrap_or_else(by_start) }
        };
        route.iter().map(stand).collect()
    }

    fn no_route(&self) -> Error {
        let (rules, job, machine) =
            (self.instance.shop().rules(), self.name(self.job), self.machine_name(self.machine));
        let is_on_a_route = choices_keeping(rules, self.job, []).iter().any(|stage| stage.contains(&self.machine));
        let cause = match self.instance.pinned().machines_of(self.job).next() {
            _ if !rules.may_use(self.job, self.machine) => format!("{job} cannot be made on {machine}"),
            Some(pin) if is_on_a_route => {
                format!("{job} is pinned on {}, and no way leads over both that and {machine}", self.machine_name(pin))
            }
            _ => format!("no way over {machine} joins machines on which {job} can be made"),
        };
        Error::new(cause, "choose another machine")
    }

    /// Why the job, which is out of the `draft`, cannot have a place.
    fn obstacle(&self, draft: &Draft, target: Stand) -> Error {
        let (job, list, machine) = (self.name(self.job), draft.list(self.machine), self.machine_name(self.machine));
        if let Some(successor) = draft.successor_against(self.job, target) {
            let (passed, successor) = (self.name(list[target.place - 1]), self.name(successor));
            let cause = format!("{job} cannot go behind {passed} on {machine}, since {successor} comes after it");
            return Error::new(cause, format!("move {successor} later first"));
        }
        let passed = list.get(target.place).map_or_else(|| "the others".into(), |&other| self.name(other));
        let cannot = format!("{job} cannot go ahead of {passed} on {machine}");
        match draft.predecessor_against(self.job, target).map(|predecessor| self.name(predecessor)) {
            Some(other) => {
                Error::new(format!("{cannot}, since it comes after {other}"), format!("move {other} earlier first"))
            }
            None => {
                Error::new(cannot + ", since it would pass what is running or pinned", "put it behind the pinned ones")
            }
        }
    }

    fn name(&self, job: Job) -> String {
        quoted(self.instance.job_name(job))
    }

    fn machine_name(&self, machine: usize) -> String {
        quoted(&self.instance.machine_names()[machine])
    }
}

/// A route of `job` over `machine` that keeps its pins and, as far as it can, the machines that it has in `lists`.
/// Where it must take another, that is the one with the shortest list.
pub(crate) fn route_over(instance: &Instance, lists: &Lists, job: Job, machine: usize) -> Option<Vec<usize>> {
    let mut others: Vec<usize> = (0..lists.machines.len()).collect();
    others.sort_by_cached_key(|&other| (!lists.machines[other].contains(&job), lists.machines[other].len()));
    let preferred = instance.pinned().machines_of(job).chain([machine]).chain(others);
    let route = choices_keeping(instance.shop().rules(), job, preferred).concat();
    route.contains(&machine).then_some(route)
}

/// The machines that `job` may take in each of its stages, once it is held to each of `machines` in turn that still lies
/// on one of its routes.
pub(crate) fn choices_keeping(rules: &Rules, job: Job, machines: impl IntoIterator<Item = usize>) -> Vec<Vec<usize>> {
    let mut choices = rules.choices(job).expect("each job of a shop has a route");
    for machine in machines {
        let Some(stage) = choices.iter().position(|stage| stage.len() > 1 && stage.contains(&machine)) else {
            continue;
        };
        choices[stage] = vec![machine];
        let open = choices.concat();
        choices = rules.choices_among(job, |other| open.binary_search(&other).is_ok()).expect("it lay on a route");
    }
    choices
}

/// Each job's place in an order of all jobs.
pub(crate) fn ranks(order: &[Job]) -> Vec<usize> {
    let mut ranks = vec![0; order.len()];
    order.iter().enumerate().for_each(|(rank, &job)| ranks[usize::from(job)] = rank);
    ranks
}
