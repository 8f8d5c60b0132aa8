//! Whether a shop can run a plan, and if not, why.

use std::collections::HashSet;

use crate::changeover_draws::ChangeoverSource;
use crate::message::{counted, quoted, some_of};
use crate::walk::dispatch::Wait;
use crate::walk::{Dispatch, JobTimes};
use crate::{Error, Instance, Job, Lists, Sequencing};

/// A message names so many steps of a circle.
const NAMED_STEPS: usize = 8;

impl Instance {
    /// Refuses a plan that this shop cannot run, or that does not keep to what is pinned.
    pub fn check(&self, plan: &Sequencing) -> Result<(), Error> {
        self.check_runs(plan)?;
        self.check_pinned(plan)
    }

    /// Refuses a plan, which this shop can run, if it does not keep to what is pinned.
    #[doc(hidden)]
    pub fn check_pinned(&self, plan: &Sequencing) -> Result<(), Error> {
        let Some(lists) = plan.lists() else { return self.pinned().check(plan.sequence()) };
        match (0..self.shop().machines()).find(|&machine| !self.pinned().allows_list(machine, &lists.machines[machine]))
        {
            None => Ok(()),
            Some(machine) => Err(Error::new(
                format!("the list of {} does not begin with the jobs that are pinned", self.machine(machine)),
                "put them first, or do not pin them",
            )),
        }
    }

    /// Refuses a plan that this shop cannot run, whatever is pinned.
    #[doc(hidden)]
    pub fn check_runs(&self, plan: &Sequencing) -> Result<(), Error> {
        if plan.sequence().len() != self.shop().jobs() {
            return Err(Error::new("the sequence is of another shop", "list each job once"));
        }
        match plan.lists() {
            Some(lists) => self.check_lists(lists),
            None if self.shop().has_lists() => {
                Err(Error::new("the plan has no lists, and this shop needs them", "give each machine a list"))
            }
            None => Ok(()),
        }
    }

    /// The same for a plan's lists alone.
    #[doc(hidden)]
    pub fn check_lists(&self, lists: &Lists) -> Result<(), Error> {
        if !self.shop().has_lists() {
            return Err(Error::new("a single line has one sequence, and no lists", "give that sequence"));
        }
        self.check_routes(lists)?;
        self.check_crew_list(lists)?;
        self.check_for_circle(lists)
    }

    /// Refuses lists that name what the shop lacks, or that do not give each job one of its routes.
    pub(crate) fn check_routes(&self, lists: &Lists) -> Result<(), Error> {
        let (jobs, machines) = (self.shop().jobs(), self.shop().machines());
        if lists.machines.len() != machines {
            let cause =
                format!("there are {} for {}", counted(lists.machines.len(), "list"), counted(machines, "machine"));
            return Err(Error::new(cause, "give each machine a list, which may be empty"));
        }
        let listed = lists.machines.iter().flatten().chain(lists.crew.iter().map(|(job, _)| job));
        if listed.max().is_some_and(|&job| usize::from(job) >= jobs) || lists.crew.iter().any(|turn| turn.1 >= machines)
        {
            return Err(Error::new("the lists are of another shop", "list only this shop's jobs and machines"));
        }
        (0..).zip(lists.routes(jobs)).try_for_each(|(job, route)| self.check_route(job, &route))
    }

    fn check_route(&self, job: Job, route: &[usize]) -> Result<(), Error> {
        let (rules, name) = (self.shop().rules(), || self.job(job));
        let help = "give each job one machine that it may use, in each stage where it has a time";
        let refuse = |cause: String| Err(Error::new(cause, help));
        let mut rest = route;
        for stage in rules.stages() {
            let here = rest.split_off(..rest.partition_point(|&machine| machine < stage.end)).unwrap_or_default();
            let mut usable = stage.filter(|&machine| rules.may_use(job, machine)).peekable();
            match *here {
                [] if usable.peek().is_some() => {
                    let names = some_of(usable.map(|machine| self.machine(machine)), 4);
                    return refuse(format!("{} is missing from the stage of {names}", name()));
                }
                [machine, ..] if !rules.may_use(job, machine) => {
                    return refuse(format!("{} cannot be made on {}", name(), self.machine(machine)));
                }
                [a, b, ..] if a == b => {
                    return refuse(format!("{} is twice in the list of {}", name(), self.machine(a)));
                }
                [a, b, ..] => {
                    return refuse(format!("{} is on both {} and {}", name(), self.machine(a), self.machine(b)));
                }
                _ => {}
            }
        }
        match route.windows(2).find(|pair| !rules.feeds(pair[0], pair[1])) {
            None => Ok(()),
            Some(pair) => Err(Error::new(
                format!(
                    "{} comes from {}, which does not feed {}",
                    name(),
                    self.machine(pair[0]),
                    self.machine(pair[1])
                ),
                "keep each job to machines that feed each other",
            )),
        }
    }

    fn check_crew_list(&self, lists: &Lists) -> Result<(), Error> {
        let refuse = |&(job, machine): &(Job, usize), fault: &str| {
            let cause = format!("the changeover of {} for {} {fault}", self.machine(machine), self.job(job));
            Err(Error::new(cause, "list each changeover that needs the crew once, as its job and its machine"))
        };
        let needed: Vec<(Job, usize)> = lists.crew_work(self.shop().rules()).collect();
        let mut unlisted: HashSet<&(Job, usize)> = needed.iter().collect();
        if let Some(spare) = lists.crew.iter().find(|turn| !unlisted.remove(turn)) {
            let fault = if needed.contains(spare) { "is twice in the crew's list" } else { "needs no crew" };
            return refuse(spare, fault);
        }
        needed
            .iter()
            .find(|turn| unlisted.contains(turn))
            .map_or(Ok(()), |turn| refuse(turn, "is not in the crew's list"))
    }

    /// Runs the lists, with no times, until no machine can move. Each that has work left then waits for another, and
    /// following those waits must come round to a machine that was met before.
    fn check_for_circle(&self, lists: &Lists) -> Result<(), Error> {
        let (no_times, means) = (vec![[0.0]; self.shop().machines()], ChangeoverSource::default());
        let mut dispatch = Dispatch::<1>::new(self.shop(), lists);
        while dispatch.reported_round(|_| JobTimes { rows: &no_times, changeovers: means.block(0, 1) }, &mut |_| {}) {}
        let Some(mut machine) = (0..no_times.len()).find(|&machine| dispatch.next_job(machine).is_some()) else {
            return Ok(());
        };
        let mut path: Vec<(usize, Job, Wait)> = Vec::new();
        while !path.iter().any(|step| step.0 == machine) {
            let job = dispatch.next_job(machine).expect("a machine that is waited for has work left");
            let wait = dispatch.wait(machine, job).expect("no machine can move");
            path.push((machine, job, wait));
            machine = wait.machine();
        }
        let circle = path.iter().skip_while(|step| step.0 != machine);
        let mut steps: Vec<String> = circle.map(|&(machine, job, wait)| self.describe(machine, job, wait)).collect();
        if steps.len() > NAMED_STEPS {
            let more = format!("and so on for {} more", steps.len() - NAMED_STEPS);
            steps.splice(NAMED_STEPS.., [more]);
        }
        let cause = format!("the lists wait for each other in a circle: {}", steps.join("; "));
        Err(Error::new(cause, "put those jobs in one order in each of those lists"))
    }

    fn describe(&self, machine: usize, job: Job, wait: Wait) -> String {
        let other = self.machine(wait.machine());
        let reason = match wait {
            Wait::Arrival { .. } => format!("which has yet to come from {other}"),
            Wait::Queue { job, .. } => format!("which stands in the queue behind {}, bound for {other}", self.job(job)),
            Wait::Room { job, .. } => format!("but is full until {other} takes {}", self.job(job)),
            Wait::Predecessor { job, .. } => format!("which comes after {}, and that waits for {other}", self.job(job)),
            Wait::Crew { job, .. } => format!("but the crew must first change {other} over for {}", self.job(job)),
        };
        format!("{} is to run {} next, {reason}", self.machine(machine), self.job(job))
    }

    pub(crate) fn job(&self, job: Job) -> String {
        format!("job {}", quoted(self.job_name(job)))
    }

    pub(crate) fn machine(&self, machine: usize) -> String {
        quoted(&self.machine_names()[machine])
    }
}
