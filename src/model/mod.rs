//! A line that a program describes, machine by machine and job by job.

mod job;
mod machine;

use std::collections::BTreeSet;

use mombo_model::message::quoted;
use mombo_model::{Draw, Error, Family, Goal, Instance, Job, Law, Recipe, Rules, Shop, Variation};

pub use self::job::JobSpec;
pub use self::machine::MachineSpec;

/// Builds an [`Instance`] of any line. Nothing is checked before [`build`](Self::build).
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
#[derive(Debug, Clone, Default)]
pub struct Model {
    name: String,
    machines: Vec<MachineSpec>,
    jobs: Vec<JobSpec>,
    goal: Option<Goal>,
    unit: Option<String>,
    draw: Draw,
    bad_day: f64,
    order_variation: f64,
}

impl Model {
    /// A line without machines or jobs.
    pub fn new(name: impl Into<String>) -> Self {
        Self { name: name.into(), ..Self::default() }
    }

    /// Adds a machine at the end of the line.
    pub fn add_machine(&mut self, name: impl Into<String>) -> &mut MachineSpec {
        self.machines.push(MachineSpec::new(name.into()));
        self.machines.last_mut().expect("one was just added")
    }

    /// Adds a job, with one sublot's time on each machine: a number, or a [`Law`].
    pub fn add_job(&mut self, name: impl Into<String>, times: impl IntoIterator<Item: Into<Law>>) -> &mut JobSpec {
        self.jobs.push(JobSpec::new(name.into(), times.into_iter().map(Into::into).collect()));
        self.jobs.last_mut().expect("one was just added")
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
        self.jobs.iter().try_for_each(|job| job.check(self.machines.len()))?;
        let shop = Shop::new(self.jobs.iter().map(|job| job.sublots).collect(), self.machines.len())?;
        let times = self.jobs.iter().flat_map(|job| job.times.clone()).collect();
        let recipe = Recipe::new(shop.with_rules(self.rules()?)?, times)?.with_variation(self.variation())?;
        let running = (0..).zip(&self.jobs).filter(|(_, job)| job.is_running).map(|(number, _): (Job, _)| number);
        Instance::from_recipe(&self.name, recipe)
            .with_job_names(self.jobs.iter().map(|job| job.name.clone()).collect())?
            .with_machine_names(self.machines.iter().map(|machine| machine.name.clone()).collect())?
            .with_unit(self.unit.clone())
            .with_first(running.collect())?
            .with_goal(self.goal.unwrap_or(Goal::STEADY))
    }

    fn rules(&self) -> Result<Rules, Error> {
        let families = self.families();
        let station = |machine: &MachineSpec| {
            machine.station(&families).map_err(|error| error.at(format!("machine {}", quoted(&machine.name))))
        };
        let has_families =
            self.jobs.iter().any(|job| job.family.is_some()) || self.machines.iter().any(MachineSpec::names_families);
        let mut rules = Rules {
            stations: self.machines.iter().map(station).collect::<Result<_, _>>()?,
            setups: self.jobs.iter().flat_map(JobSpec::setup_times).collect(),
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

/// The names of a line's families, sorted.
struct Families<'a>(Vec<&'a str>);

impl Families<'_> {
    fn number(&self, name: &str) -> Result<Family, Error> {
        match self.0.binary_search(&name) {
            Ok(number) => Ok(number as Family),
            Err(_) => {
                let cause = format!("no job is of the family {}", quoted(name));
                Err(Error::new(cause, "check its spelling, or leave its changeovers out"))
            }
        }
    }
}
