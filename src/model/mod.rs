//! A shop that a program describes, machine by machine and job by job.

mod job;
mod machine;
mod names;

use std::collections::{BTreeSet, HashSet};
use std::ops::Range;

use mombo_model::message::quoted;
use mombo_model::{Draw, Error, Goal, Instance, Job, Labels, Law, Recipe, Rules, Shop, Variation};

pub use self::job::JobSpec;
use self::job::Times;
pub use self::machine::MachineSpec;
use self::names::{Families, Names};

/// Builds an [`Instance`] of any shop. Nothing is checked before [`build`](Self::build).
///
/// ```
/// use mombo::{Buffer, Goal, Law, Model};
///
/// let mut model = Model::new("bakery");
/// model.add_machine("Mix").buffer(Buffer::Places(1)).changeover("rye", "wheat", 15.0).changeover("wheat", "rye", 5.0);
/// model.add_machine("Bake").capacity(2);
/// model.add_job("Rye", [12.0, 40.0]).sublots(3).family("rye").due(240.0);
/// model.add_job("Bun", [Law::Fixed(8.0), Law::Normal { mean: 15.0, sd: 2.0 }]).family("wheat").due(60.0);
/// let instance = model.goal(Goal::ON_TIME).unit("min").build()?;
/// assert_eq!(instance.job_names(), ["Rye", "Bun"]);
/// # Ok::<(), mombo::Error>(())
/// ```
///
/// Machines of one stage are alternatives, and a job names those that it may use:
///
/// ```
/// use mombo::{Buffer, Model};
///
/// let mut model = Model::new("workshop");
/// model.add_machine("Old press").stage("Press").buffer(Buffer::Unlimited);
/// model.add_machine("New press").stage("Press").buffer(Buffer::Unlimited);
/// model.add_machine("Weld").count(2);
/// model.add_job_on("Door", [("Old press", 9.0), ("New press", 5.0)]);
/// model.add_job_on("Frame", [("New press", 4.0), ("Weld", 6.0)]);
/// model.add_job_on("Cabinet", [("Weld", 8.0)]).after(["Door", "Frame"]);
/// assert!(model.build()?.shop().has_lists());
/// # Ok::<(), mombo::Error>(())
/// ```
#[derive(Debug, Clone, Default)]
pub struct Model {
    name: String,
    machines: Vec<MachineSpec>,
    jobs: Vec<JobSpec>,
    crew: Option<u32>,
    goal: Option<Goal>,
    unit: Option<String>,
    draw: Draw,
    bad_day: f64,
    order_variation: f64,
}

impl Model {
    /// A shop without machines or jobs.
    pub fn new(name: impl Into<String>) -> Self {
        Self { name: name.into(), ..Self::default() }
    }

    /// Adds a machine behind all so far.
    pub fn add_machine(&mut self, name: impl Into<String>) -> &mut MachineSpec {
        self.machines.push(MachineSpec::new(name.into()));
        self.machines.last_mut().expect("one was just added")
    }

    /// Adds a job, with one sublot's time on each machine: a number, or a [`Law`].
    pub fn add_job(&mut self, name: impl Into<String>, times: impl IntoIterator<Item: Into<Law>>) -> &mut JobSpec {
        self.add(name.into(), Times::OnEachMachine(times.into_iter().map(Into::into).collect()))
    }

    /// Adds a job that may use only the machines that it names, each with one sublot's time. It takes one of them in
    /// each stage, and skips the stages in which it names none.
    pub fn add_job_on(
        &mut self,
        name: impl Into<String>,
        times: impl IntoIterator<Item = (impl Into<String>, impl Into<Law>)>,
    ) -> &mut JobSpec {
        let times = times.into_iter().map(|(machine, time)| (machine.into(), time.into()));
        self.add(name.into(), Times::Named(times.collect()))
    }

    fn add(&mut self, name: String, times: Times) -> &mut JobSpec {
        self.jobs.push(JobSpec::new(name, times));
        self.jobs.last_mut().expect("one was just added")
    }

    /// How many changeovers can be made at once on the machines that [need the crew](MachineSpec::needs_crew); by
    /// default, 1.
    pub fn crew(&mut self, members: u32) -> &mut Self {
        self.crew = Some(members);
        self
    }

    /// What to minimise; by default, the mean makespan and its deviation.
    pub fn goal(&mut self, goal: Goal) -> &mut Self {
        self.goal = Some(goal);
        self
    }

    /// The unit of all times: `ms`, `s`, `min`, `h` or `d`. A plan needs one to give times by the clock.
    pub fn unit(&mut self, unit: impl Into<String>) -> &mut Self {
        self.unit = Some(unit.into());
        self
    }

    /// Whether the sublots of a job share one draw of their time, which is the default, or each has its own.
    pub fn draw(&mut self, draw: Draw) -> &mut Self {
        self.draw = draw;
        self
    }

    /// The deviation of one factor on all processing times of a scenario: 0.1 for days that differ by about 10 %.
    pub fn bad_day(&mut self, deviation: f64) -> &mut Self {
        self.bad_day = deviation;
        self
    }

    /// The deviation of one factor for each job, on all its processing times: 0.1 for jobs that differ by about 10 %.
    pub fn order_variation(&mut self, deviation: f64) -> &mut Self {
        self.order_variation = deviation;
        self
    }

    /// Checks all that was said, and gives the instance.
    pub fn build(&self) -> Result<Instance, Error> {
        let machines = Names::new("machine", self.machines.iter().map(|machine| &machine.name));
        let jobs = Names::new("job", self.jobs.iter().map(|job| &job.name));
        let (stages, mut laws) = (self.stages()?, Vec::new());
        for job in &self.jobs {
            laws.extend(job.laws(&machines, &stages).map_err(|error| job.locate(error))?);
        }
        let shop = Shop::new(self.jobs.iter().map(|job| job.sublots).collect(), self.machines.len())?;
        let rules =
            Rules { barred: laws.iter().map(Option::is_none).collect(), ..self.rules(&stages, &machines, &jobs)? };
        let laws = laws.into_iter().map(|law| law.unwrap_or(Law::Fixed(0.0))).collect();
        let recipe = Recipe::new(shop.with_rules(rules)?, laws)?.with_variation(self.variation())?;
        let pinned =
            self.machines.iter().map(|machine| jobs.jobs(&machine.pinned).map_err(|error| machine.locate(error)));
        let running = (0..).zip(&self.jobs).filter(|(_, job)| job.is_running).map(|(number, _): (Job, _)| number);
        Instance::from_recipe(&self.name, recipe)
            .with_job_names(self.jobs.iter().map(|job| job.name.clone()).collect())?
            .with_machine_names(self.machines.iter().map(|machine| machine.name.clone()).collect())?
            .with_unit(self.unit.clone())
            .with_labels(Labels { stages: self.stage_names(&stages), ..Labels::default() })?
            .with_first(running.collect())?
            .with_pinned_lists(pinned.collect::<Result<_, _>>()?)?
            .with_goal(self.goal.unwrap_or(Goal::STEADY))
    }

    /// The machines of each stage.
    fn stages(&self) -> Result<Vec<Range<usize>>, Error> {
        let (mut stages, mut seen, mut start) = (Vec::new(), HashSet::new(), 0);
        for machines in self.machines.chunk_by(|a, b| a.stage.is_some() && a.stage == b.stage) {
            if let Some(name) = machines[0].stage.as_ref().filter(|&name| !seen.insert(name)) {
                let cause = format!("another stage lies between it and the other machines of {}", quoted(name));
                return Err(machines[0].locate(Error::new(cause, "add the machines stage by stage")));
            }
            stages.push(start..start + machines.len());
            start += machines.len();
        }
        Ok(stages)
    }

    /// If any stage has a name, each of the others goes by its machine's.
    fn stage_names(&self, stages: &[Range<usize>]) -> Vec<String> {
        if self.machines.iter().all(|machine| machine.stage.is_none()) {
            return Vec::new();
        }
        let firsts = stages.iter().map(|stage| &self.machines[stage.start]);
        firsts.map(|first| first.stage.as_ref().unwrap_or(&first.name).clone()).collect()
    }

    fn rules(&self, stages: &[Range<usize>], machines: &Names, jobs: &Names) -> Result<Rules, Error> {
        let (families, mut stations) = (self.families(), Vec::new());
        for (place, machine) in stages.iter().flat_map(|stage| self.machines[stage.clone()].iter().enumerate()) {
            stations.push(machine.station(place > 0, &families, machines).map_err(|error| machine.locate(error))?);
        }
        let after = self.jobs.iter().map(|job| jobs.jobs(&job.after).map_err(|error| job.locate(error)));
        let has_families =
            self.jobs.iter().any(|job| job.family.is_some()) || self.machines.iter().any(MachineSpec::names_families);
        let mut rules = Rules {
            stations,
            after: after.collect::<Result<_, _>>()?,
            crew: self.crew.unwrap_or(1),
            setups: self.jobs.iter().flat_map(|job| job.setup_times(machines.len())).collect(),
            release: self.jobs.iter().map(|job| job.release).collect(),
            due: self.jobs.iter().map(|job| job.due).collect(),
            weights: self.jobs.iter().map(|job| job.weight).collect(),
            ..Rules::default()
        };
        if has_families {
            rules.families =
                self.jobs.iter().map(|job| families.number(job.family_name())).collect::<Result<_, _>>()?;
            rules.family_names = families.0.iter().map(|&name| name.to_owned()).collect();
        }
        Ok(rules)
    }

    /// Those of the jobs, and those that the machines are set for, which no job need be of.
    fn families(&self) -> Families<'_> {
        let set_for = self.machines.iter().filter_map(|machine| machine.set_for.as_deref());
        let names: BTreeSet<&str> = self.jobs.iter().map(JobSpec::family_name).chain(set_for).collect();
        Families(names.into_iter().collect())
    }

    fn variation(&self) -> Variation {
        let Self { draw, bad_day, order_variation, .. } = *self;
        let mut variation = Variation { draw, bad_day, order_variation, ..Variation::default() };
        for (number, machine) in self.machines.iter().enumerate() {
            variation.breakdowns.extend(machine.breakdowns.clone().map(|breakdowns| (number, breakdowns)));
        }
        for (number, job) in self.jobs.iter().enumerate() {
            let operations = number * self.machines.len()..;
            let shares = operations.clone().zip(job.last_sublot.iter().copied());
            variation.last_sublot.extend(shares.filter(|&(_, share)| share != 1.0));
            variation.passed.extend(operations.zip(job.passed.iter().copied()).filter(|&(_, passed)| passed > 0));
        }
        variation
    }
}

#[cfg(test)]
mod tests;
