//! The words for the places of a shop: its machines, pools, stages and crew.

use mombo_model::{Family, Instance, Job, Rules, printable};

use crate::{Operation, listed};

/// The most jobs that are named as waited for.
const MOST_NAMED: usize = 3;

/// What a plant calls the places where its work is done. Machines, stages and members count from 0.
#[derive(Clone, Copy)]
pub struct Places<'a> {
    instance: &'a Instance,
    rules: &'a Rules,
}

impl<'a> Places<'a> {
    /// Those of `instance`.
    pub fn new(instance: &'a Instance) -> Self {
        Self { instance, rules: instance.shop().rules() }
    }

    /// A machine's or a pool's bare name.
    pub fn name(self, machine: usize) -> String {
        printable(&self.instance.machine_names()[machine])
    }

    /// The same as the title of its list: `Press 1`, or `Brakes (3 machines)`.
    pub fn machine(self, machine: usize) -> String {
        match self.rules.stations[machine].count {
            1 => self.name(machine),
            count => format!("{} ({count} machines)", self.name(machine)),
        }
    }

    /// One machine of a pool: `Brakes #2`.
    pub fn pool_member(self, machine: usize, member: u32) -> String {
        numbered(self.name(machine), member, self.rules.stations[machine].count)
    }

    /// `Filling`, or `Stage 2`.
    pub fn stage(self, stage: usize) -> String {
        let name = self.instance.labels().stages.get(stage).filter(|name| !name.is_empty());
        name.map_or_else(|| format!("Stage {}", stage + 1), |name| printable(name))
    }

    /// The crew's name, or `Crew`.
    pub fn crew(self) -> String {
        self.instance.labels().crew.as_deref().map_or("Crew".into(), printable)
    }

    /// One of the crew: `Crew #2`.
    pub fn crew_member(self, member: u32) -> String {
        numbered(self.crew(), member, self.rules.crew)
    }

    /// How a pool works through its list.
    pub fn pool_rule(self, machine: usize, noun: &str) -> Option<String> {
        let is_pool = self.rules.stations[machine].is_pool();
        is_pool.then(|| format!("The next {noun} goes to whichever machine is free first."))
    }

    /// How a crew of several works through its list.
    pub fn crew_rule(self) -> Option<String> {
        (self.rules.crew > 1).then(|| "The next changeover goes to whoever is free first.".into())
    }

    /// Where an operation's job comes from: a machine, the jobs that it waits for, or nowhere.
    pub(crate) fn origin(self, operation: &Operation) -> String {
        let name = |&job: &Job| printable(self.instance.job_name(job));
        match (operation.from, self.rules.predecessors(operation.job)) {
            (Some(machine), _) => self.name(machine),
            (None, []) => "-".into(),
            (None, jobs) => format!("after {}", listed(jobs.iter().map(name), MOST_NAMED)),
        }
    }

    /// Where it goes to.
    pub(crate) fn destination(self, operation: &Operation) -> String {
        operation.to.map_or("finished".into(), |machine| self.name(machine))
    }

    /// A family's name. Where no families are given, each job is its own.
    pub fn family(self, family: Family) -> String {
        let names = if self.rules.families.is_empty() { self.instance.job_names() } else { &self.rules.family_names };
        let name = names.get(usize::from(family));
        name.map_or_else(|| format!("family {}", u32::from(family) + 1), |name| printable(name))
    }

    /// The family that a machine is set for after the job `previous`, or else at the start. A pool has none to tell.
    pub fn family_after(self, machine: usize, previous: Option<Job>) -> Option<String> {
        let station = &self.rules.stations[machine];
        let family = previous.map(|job| self.rules.family_of(job)).or(station.set_for);
        family.filter(|_| !station.is_pool()).map(|family| self.family(family))
    }
}

fn numbered(name: String, member: u32, count: u32) -> String {
    if count == 1 { name } else { format!("{name} #{}", member + 1) }
}
