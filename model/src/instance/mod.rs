//! A shop with its names, its times and its goal: what a user asks about.

mod chance;
mod pins;
mod samples;

use std::collections::HashSet;
use std::sync::Arc;

use crate::applied::ReadingChanges;
use crate::scenarios::Scenarios;
use crate::{
    Applied, Buffer, Error, Goal, Job, Labels, Lists, Order, Pinned, Recipe, Router, Rules, Sample, Sequencing, Shop,
};

/// A shop, the names of its jobs and machines, its goal, and its scenarios: listed, drawn from a recipe, or both.
///
/// Listed scenarios are searched as they are, and a recipe beside them gives the fresh ones. Cloning is cheap.
#[derive(Debug, Clone, PartialEq)]
pub struct Instance {
    name: String,
    job_names: Arc<[String]>,
    machine_names: Arc<[String]>,
    unit: Option<String>,
    scenarios: Scenarios,
    scenario_seed: u64,
    pinned: Pinned,
    goal: Goal,
    applied: Applied,
    labels: Arc<Labels>,
    reading_changes: ReadingChanges,
}

impl Instance {
    /// An instance that lists its scenarios.
    pub fn from_sample(name: impl Into<String>, sample: Sample) -> Self {
        let (shop, listed) = (sample.shop().clone(), Scenarios::Listed { sample, recipe: None, holdout: 0 });
        Self::new(name.into(), listed.on(&shop).expect("without a recipe there is nothing to check"))
    }

    /// An instance whose scenarios are drawn. A recipe of fixed times gives one scenario.
    pub fn from_recipe(name: impl Into<String>, recipe: Recipe) -> Self {
        Self::new(name.into(), Scenarios::Drawn { recipe, count: None })
    }

    fn new(name: String, scenarios: Scenarios) -> Self {
        let shop = scenarios.shop();
        Self {
            name,
            job_names: (1..=shop.jobs()).map(|job| job.to_string()).collect(),
            machine_names: (1..=shop.machines()).map(|machine| format!("M{machine}")).collect(),
            unit: None,
            scenario_seed: 1,
            pinned: Pinned::none(shop.jobs()),
            goal: Goal::STEADY,
            applied: Applied::default(),
            labels: Arc::default(),
            reading_changes: ReadingChanges::default(),
            scenarios,
        }
    }

    /// Names the jobs, which otherwise go by their row numbers. No two may share a name.
    pub fn with_job_names(self, names: Vec<String>) -> Result<Self, Error> {
        check_count(names.len(), self.shop().jobs(), "job")?;
        let mut seen = HashSet::new();
        if let Some(name) = names.iter().find(|name| !seen.insert(name.as_str())) {
            return Err(Error::new(format!("two jobs are called {name:?}"), "give each job a name of its own"));
        }
        Ok(Self { job_names: names.into(), ..self })
    }

    /// Names the machines, which are otherwise M1, M2 and so on.
    pub fn with_machine_names(self, names: Vec<String>) -> Result<Self, Error> {
        check_count(names.len(), self.shop().machines(), "machine")?;
        Ok(Self { machine_names: names.into(), ..self })
    }

    /// States the unit of the times.
    pub fn with_unit(self, unit: Option<String>) -> Self {
        Self { unit, ..self }
    }

    /// Gives `buffer` to every machine that states none.
    pub fn with_buffers(self, buffer: Buffer) -> Result<Self, Error> {
        let mut rules = self.shop().rules().clone();
        rules.stations.iter_mut().for_each(|station| station.buffer = station.buffer.or(Some(buffer)));
        let applied = Applied { buffers: self.applied.buffers.or(Some(buffer)), ..self.applied };
        self.with_applied(applied).with_rules(rules)
    }

    /// Lets the crew make `size` changeovers at once. A shop in which no machine needs it stays as it is.
    pub fn with_crew(self, size: u32) -> Result<Self, Error> {
        let rules = Rules { crew: size, ..self.shop().rules().clone() };
        let applied = Applied { crew: Some(size), ..self.applied };
        self.with_applied(applied).with_rules(rules)
    }

    /// Sets what is minimised.
    pub fn with_goal(self, goal: Goal) -> Result<Self, Error> {
        match goal.criteria().find(|criterion| criterion.measure.needs_due_dates()) {
            Some(criterion) if !self.shop().rules().has_due_dates() => Err(Error::new(
                format!("the goal {criterion} needs due dates, and no job has one"),
                "give the jobs due dates, or choose a goal such as steady or mean:flowtime",
            )),
            _ => Ok(Self { goal, ..self }),
        }
    }

    /// The plan that runs the jobs in this `order`. Where there is a choice of machines, each job in turn takes the
    /// route that finishes it first on mean times, behind the pinned jobs and those that it waits for.
    pub fn plan_of(&self, order: &Order) -> Sequencing {
        if self.shop().has_lists() { self.router().plan_of(order) } else { order.clone().into() }
    }

    /// The plan of these `lists`, unless the shop cannot run them.
    pub fn plan_of_lists(&self, lists: Lists) -> Result<Sequencing, Error> {
        self.check_lists(&lists)?;
        Ok(self.router().sequencing(lists))
    }

    /// The instance's name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The shop.
    pub fn shop(&self) -> &Shop {
        self.scenarios.shop()
    }

    /// What is minimised.
    pub fn goal(&self) -> Goal {
        self.goal
    }

    /// Each job's name.
    pub fn job_names(&self) -> &[String] {
        &self.job_names
    }

    /// One job's name.
    #[doc(hidden)]
    pub fn job_name(&self, job: Job) -> &str {
        &self.job_names[usize::from(job)]
    }

    /// Each machine's name.
    pub fn machine_names(&self) -> &[String] {
        &self.machine_names
    }

    /// The unit of the times, if it is known.
    pub fn unit(&self) -> Option<&str> {
        self.unit.as_deref()
    }

    /// The listed scenarios, those held back included.
    pub fn listed(&self) -> Option<&Sample> {
        if let Scenarios::Listed { sample, .. } = &self.scenarios { Some(sample) } else { None }
    }

    /// The recipe.
    pub fn recipe(&self) -> Option<&Recipe> {
        self.scenarios.recipe()
    }

    /// The seed of the drawn scenarios.
    pub fn scenario_seed(&self) -> u64 {
        self.scenario_seed
    }

    /// How many listed scenarios are held back.
    pub fn holdout(&self) -> usize {
        if let Scenarios::Listed { holdout, .. } = self.scenarios { holdout } else { 0 }
    }

    /// The jobs that every order begins with.
    pub fn first(&self) -> &[Job] {
        self.pinned.first()
    }

    /// The pinned jobs, and then the others in the order of their rows.
    pub fn row_order(&self) -> Order {
        self.pinned.whole(&Order::rows(self.pinned.free().len()))
    }
}

/// What the other crates of the workspace need.
#[doc(hidden)]
impl Instance {
    /// Listed scenarios beside the recipe that they were drawn from, which is for the same shop.
    pub fn from_listing(name: impl Into<String>, sample: Sample, recipe: Option<Recipe>) -> Self {
        match recipe {
            Some(recipe) => Self::new(name.into(), Scenarios::Listed { sample, recipe: Some(recipe), holdout: 0 }),
            None => Self::from_sample(name, sample),
        }
    }

    /// The same times and goal under other rules.
    pub fn with_rules(self, rules: Rules) -> Result<Self, Error> {
        let (shop, goal) = (self.shop().clone().with_rules(rules)?, self.goal);
        Self { scenarios: self.scenarios.on(&shop)?, ..self }.with_goal(goal)?.with_pins_checked()
    }

    /// What makes its plans, if it has a choice of machines. That takes its mean times, so keep it for many plans.
    pub fn router(&self) -> Router {
        Router::new(self.mean_times(), self.pinned.clone())
    }

    /// Notes what was done to it before it was written to the file that it is now read from.
    pub fn with_applied(self, applied: Applied) -> Self {
        Self { applied, ..self }
    }

    /// What was done to it after it was read.
    pub fn applied(&self) -> Applied {
        self.applied
    }

    /// Notes what its file holds that release 0.1.0 may have read in another way, each as a clause.
    pub fn with_reading_changes(self, changes: Vec<String>) -> Self {
        Self { reading_changes: ReadingChanges(changes.into()), ..self }
    }

    /// Those clauses. With none, a result of that release must fit the instance exactly.
    pub fn reading_changes(&self) -> &[String] {
        &self.reading_changes.0
    }

    /// Sets what the outputs show beside its names.
    pub fn with_labels(self, labels: Labels) -> Result<Self, Error> {
        labels.check(self.shop())?;
        Ok(Self { labels: labels.into(), ..self })
    }

    /// What the outputs show beside its names.
    pub fn labels(&self) -> &Labels {
        &self.labels
    }

    /// Its jobs, as pinned and free.
    pub fn pinned(&self) -> &Pinned {
        &self.pinned
    }
}

fn check_count(names: usize, wanted: usize, what: &str) -> Result<(), Error> {
    if names == wanted {
        return Ok(());
    }
    Err(Error::new(format!("there are {names} names for {wanted} {what}s"), format!("name each {what} once")))
}
