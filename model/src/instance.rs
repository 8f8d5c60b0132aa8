//! A shop with its names, its times and its goal: what a user asks about.

use std::collections::HashSet;
use std::ops::{ControlFlow, Range};
use std::sync::Arc;

use crate::applied::ReadingChanges;
use crate::changeover_draws::tabled_changeovers;
use crate::hash::hash_of_parts;
use crate::rows::BLOCK;
use crate::scenarios::Scenarios;
use crate::{
    Applied, Buffer, Draw, Error, Goal, Job, Labels, Lists, Order, Pinned, Purpose, Recipe, Router, Rules, Sample,
    Sequencing, Shop, Variation, limits,
};

/// A sample that is not held comes in pieces of about so many numbers, and of at most so many scenarios.
const PIECE_NUMBERS: usize = 1 << 19;
const PIECE_SCENARIOS: usize = 4096;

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

    /// Sets the recipe. Listed scenarios stay, and with a random recipe none need be held back.
    pub fn with_recipe(self, recipe: Recipe) -> Result<Self, Error> {
        if recipe.shop() != self.shop() {
            return Err(Error::new("the recipe is for another shop", "give it the same jobs and machines"));
        }
        Ok(Self { scenarios: self.scenarios.with_recipe(recipe)?, ..self })
    }

    /// Takes every fixed time as an estimate that may be off by up to ± `spread` of itself. One draw serves all of a
    /// job's sublots on a machine, so the doubt does not average out over them.
    pub fn with_spread(self, spread: f64) -> Result<Self, Error> {
        let Some(recipe) = self.scenarios.as_recipe() else {
            let help = "a spread is for one time for each job and machine; leave it out";
            return Err(Error::new("this instance already lists scenarios that differ", help));
        };
        let drawn = Scenarios::Drawn { recipe: recipe.clone(), count: self.stated_scenarios() };
        let applied =
            Applied { spread: self.applied.spread.filter(|&first| first > 0.0).or(Some(spread)), ..self.applied };
        Ok(Self { scenarios: drawn.with_recipe(recipe.spread(spread)?)?, applied, ..self })
    }

    /// Says whether the sublots of a job share one draw of the [spread](Self::with_spread), as they do at first.
    pub fn with_spread_draw(self, draw: Draw) -> Result<Self, Error> {
        if self.recipe().is_none_or(|recipe| recipe.variation().estimates.is_empty()) {
            return Ok(self);
        }
        self.varied(|variation| variation.spread_draw = draw, |applied| applied.spread_draw = Some(draw))
    }

    /// Says whether the sublots of a job share one draw of a time that has a distribution of its own.
    pub fn with_draw(self, draw: Draw) -> Result<Self, Error> {
        if self.changeable_recipe().is_none() {
            return Ok(self);
        }
        self.varied(|variation| variation.draw = draw, |applied| applied.draw = Some(draw))
    }

    /// Multiplies all processing times of a scenario by one factor, of mean 1 and this `deviation`.
    pub fn with_bad_day(self, deviation: f64) -> Result<Self, Error> {
        self.varied(|variation| variation.bad_day = deviation, |applied| applied.bad_day = Some(deviation))
    }

    /// Multiplies each job's processing times, on all machines, by one factor of mean 1 and this `deviation`.
    pub fn with_order_variation(self, deviation: f64) -> Result<Self, Error> {
        self.varied(
            |variation| variation.order_variation = deviation,
            |applied| applied.order_variation = Some(deviation),
        )
    }

    /// Changes the sources of chance, and records that if it changes anything. Scenarios that are listed beside a
    /// recipe are then drawn anew.
    fn varied(mut self, change: impl FnOnce(&mut Variation), record: impl FnOnce(&mut Applied)) -> Result<Self, Error> {
        let Some(recipe) = self.changeable_recipe() else {
            let help = "this is for times that are drawn; leave it out";
            return Err(Error::new("this instance already lists scenarios that differ", help));
        };
        let mut variation = recipe.variation().clone();
        change(&mut variation);
        if variation == *recipe.variation() {
            return Ok(self);
        }
        record(&mut self.applied);
        let count = self.stated_scenarios().or((self.is_random() && !self.is_open()).then(|| self.scenarios()));
        let changed = recipe.clone().with_variation(variation)?;
        Ok(Self { scenarios: Scenarios::Drawn { recipe, count }.with_recipe(changed)?, ..self })
    }

    fn changeable_recipe(&self) -> Option<Recipe> {
        self.scenarios.random_recipe().cloned().or_else(|| self.scenarios.as_recipe())
    }

    /// Gives `buffer` to every machine that states none.
    pub fn with_buffers(self, buffer: Buffer) -> Result<Self, Error> {
        let mut rules = self.shop().rules().clone();
        rules.stations.iter_mut().for_each(|station| station.buffer = station.buffer.or(Some(buffer)));
        let applied = Applied { buffers: self.applied.buffers.or(Some(buffer)), ..self.applied };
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

    /// Searches `count` scenarios: drawn if there is a random recipe, else the first of those listed.
    pub fn with_scenarios(self, count: usize) -> Result<Self, Error> {
        limits::check_size(self.shop().jobs(), self.shop().machines(), count)?;
        let scenarios = match self.clone().redrawn().scenarios {
            Scenarios::Drawn { recipe, .. } => {
                Scenarios::Drawn { recipe: recipe.clone(), count: Some(count) }.with_recipe(recipe)?
            }
            Scenarios::Listed { sample, .. } if count > sample.scenarios() => {
                let cause = format!("{count} scenarios are asked for, but only {} are listed", sample.scenarios());
                return Err(Error::new(cause, "ask for fewer, or give a spread or distributions to draw from"));
            }
            Scenarios::Listed { sample, recipe, .. } => {
                Scenarios::Listed { sample: sample.part(0..count), recipe, holdout: 0 }
            }
        };
        Ok(Self { scenarios, ..self })
    }

    /// Sets which scenarios are drawn. Listed ones stay.
    pub fn with_scenario_seed(self, scenario_seed: u64) -> Self {
        Self { scenario_seed, ..self }
    }

    /// Forgets the listed scenarios if there is a random recipe to draw others from.
    pub fn redrawn(self) -> Self {
        let Some(recipe) = self.scenarios.random_recipe().cloned() else { return self };
        Self { scenarios: Scenarios::Drawn { recipe, count: self.stated_scenarios() }, ..self }
    }

    /// Lists the scenarios that are searched, so that a file can hold them. The recipe stays.
    pub fn with_listing(self) -> Self {
        let Scenarios::Drawn { recipe, .. } = &self.scenarios else { return self };
        let sample = Arc::unwrap_or_clone(self.searched()).on(self.shop().clone());
        Self { scenarios: Scenarios::Listed { sample, recipe: Some(recipe.clone()), holdout: 0 }, ..self }
    }

    /// Keeps the last `holdout` listed scenarios from the search: half to choose on, and half to report on.
    pub fn with_holdout(mut self, holdout: usize) -> Result<Self, Error> {
        let listed = self.listed().map_or(0, Sample::scenarios);
        if holdout > 0 && (listed == 0 || self.is_random()) {
            let cause = "nothing need be held back, since this instance is not just a list of scenarios";
            return Err(Error::new(cause, "leave the holdout out"));
        }
        if holdout > 0 && (holdout < 4 || holdout.saturating_add(2) > listed) {
            let cause = format!("{holdout} of {listed} scenarios cannot be held back");
            return Err(Error::new(cause, "hold back at least 4, and leave at least 2 to search"));
        }
        if let Scenarios::Listed { holdout: held, .. } = &mut self.scenarios {
            *held = holdout;
        }
        Ok(self)
    }

    /// Pins jobs that are already running to the front of every order.
    pub fn with_first(self, first: Vec<Job>) -> Result<Self, Error> {
        let pinned = Pinned::new(first, &self.job_names)?.with_lists(self.pinned.lists().to_vec());
        Self { pinned, ..self }.with_pins_checked()
    }

    /// Pins some jobs to the start of each machine's list, in a shop with a choice of machines.
    pub fn with_pinned_lists(self, lists: Vec<Vec<Job>>) -> Result<Self, Error> {
        if !lists.is_empty() && lists.len() != self.shop().machines() {
            return Err(Error::new("the pinned lists are of another shop", "give one for each machine"));
        }
        for (machine, list) in lists.iter().enumerate().filter(|(_, list)| !list.is_empty()) {
            Pinned::new(list.clone(), &self.job_names).map_err(|error| error.within(&self.machine_names[machine]))?;
        }
        Self { pinned: self.pinned.clone().with_lists(lists), ..self }.with_pins_checked()
    }

    /// A search needs one order of all jobs that keeps to every pin, to start from.
    fn with_pins_checked(self) -> Result<Self, Error> {
        let has_pinned_lists = !self.pinned.lists().is_empty();
        if has_pinned_lists && !self.shop().has_lists() {
            return Err(Error::new("a single line has no lists to pin jobs to", "let those jobs go first instead"));
        }
        if self.shop().has_lists() && (has_pinned_lists || !self.first().is_empty()) {
            self.check_pins()?;
        }
        Ok(self)
    }

    /// The plan that runs the jobs in this `order`. Where there is a choice of machines, each job in turn takes the
    /// route that finishes it first on mean times, behind the pinned jobs and those that it waits for.
    pub fn plan_of(&self, order: &Order) -> Sequencing {
        if self.shop().has_lists() { self.router().plan_of(order) } else { order.clone().into() }
    }

    /// The plan of these `lists`, unless the shop cannot run them.
    pub fn plan_of_lists(&self, lists: Lists) -> Result<Sequencing, Error> {
        if !self.shop().has_lists() {
            return Err(Error::new("a single line has one sequence, and no lists", "give that sequence"));
        }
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

    /// Whether there is a recipe from which differing scenarios can be drawn.
    pub fn is_random(&self) -> bool {
        self.scenarios.random_recipe().is_some()
    }

    /// The number of scenarios to draw, if one has been set.
    pub fn stated_scenarios(&self) -> Option<usize> {
        if let Scenarios::Drawn { count, .. } = self.scenarios { count } else { None }
    }

    /// Whether the number of scenarios is still the solver's to choose.
    pub fn is_open(&self) -> bool {
        matches!(self.scenarios, Scenarios::Drawn { count: None, .. }) && self.is_random()
    }

    /// The number of scenarios that are searched.
    pub fn scenarios(&self) -> usize {
        self.scenarios.count()
    }

    /// The scenarios that are searched. Those that are not listed are drawn anew on each call.
    pub fn searched(&self) -> Arc<Sample> {
        Arc::new(to_the_end(|go_on| self.sample(Purpose::Search, 0..self.scenarios(), go_on)))
    }

    /// Whether there are scenarios that the search never sees.
    pub fn has_fresh(&self) -> bool {
        self.holdout() > 0 || self.is_random()
    }

    /// The SHA-256, in hexadecimal, of the sublots, the rules and the searched times, however they were listed or drawn.
    pub fn hash(&self) -> String {
        to_the_end(|go_on| match self.is_drawn() {
            true => hash_of_parts(self.scenarios(), self.fresh(Purpose::Search, self.scenarios()), go_on),
            false => self.searched().hash(go_on),
        })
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

    /// Whether the searched scenarios differ and are not listed, so that they can be drawn part by part as fresh ones are.
    pub fn is_drawn(&self) -> bool {
        self.is_random() && self.listed().is_none()
    }

    /// The times in one searched scenario.
    pub fn rows(&self) -> usize {
        self.scenarios.rows()
    }

    /// One scenario of mean times: the distributions' own means where there are any.
    pub fn mean_times(&self) -> Sample {
        self.scenarios.random_recipe().map_or_else(|| self.searched().means(), Recipe::means)
    }

    /// The scenarios of `range` in the sample for `purpose`. Several must begin with a block. `go_on` hears how many
    /// times are drawn.
    pub fn sample(
        &self,
        purpose: Purpose,
        range: Range<usize>,
        go_on: &mut dyn FnMut(usize) -> ControlFlow<()>,
    ) -> ControlFlow<(), Sample> {
        self.scenarios.sample(self.scenario_seed, purpose, range, go_on)
    }

    /// How many fresh scenarios there are when `count` are asked for: a holdout gives what it has.
    pub fn fresh_count(&self, purpose: Purpose, count: usize) -> usize {
        self.scenarios.fresh_count(purpose, count)
    }

    /// The times in one fresh scenario.
    pub fn fresh_rows(&self) -> usize {
        self.scenarios.random_recipe().map_or(self.rows(), |recipe| recipe.layout().rows())
    }

    /// The uncertain changeovers of which every sample keeps a table. The others are drawn when a walk meets them.
    pub fn tabled_changeovers(&self) -> usize {
        tabled_changeovers(self.shop(), self.fresh_rows())
    }

    /// The scenarios in one piece of a sample that is not held: whole blocks, or a lone one if a block is too large.
    pub fn piece_scenarios(&self) -> usize {
        match PIECE_NUMBERS / (self.fresh_rows() + self.tabled_changeovers()) {
            0 => 1,
            count => count.min(PIECE_SCENARIOS).next_multiple_of(BLOCK),
        }
    }

    /// The pieces that make up `count` scenarios of the sample for `purpose`, or as many as a holdout has.
    pub fn pieces(&self, purpose: Purpose, count: usize) -> impl Iterator<Item = Range<usize>> + use<> {
        let (count, piece) = (self.fresh_count(purpose, count), self.piece_scenarios());
        (0..count).step_by(piece).map(move |start| start..count.min(start + piece))
    }

    /// Scenarios that the search never sees, in [pieces](Self::pieces), each made when it is asked for.
    pub fn fresh(&self, purpose: Purpose, count: usize) -> impl Iterator<Item = Sample> + Send + '_ {
        self.pieces(purpose, count).map(move |range| to_the_end(|go_on| self.sample(purpose, range, go_on)))
    }
}

fn to_the_end<T>(work: impl FnOnce(&mut dyn FnMut(usize) -> ControlFlow<()>) -> ControlFlow<(), T>) -> T {
    work(&mut |_| ControlFlow::Continue(())).continue_value().expect("nothing breaks the work off")
}

fn check_count(names: usize, wanted: usize, what: &str) -> Result<(), Error> {
    if names == wanted {
        return Ok(());
    }
    Err(Error::new(format!("there are {names} names for {wanted} {what}s"), format!("name each {what} once")))
}
