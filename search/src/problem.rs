//! An instance, made ready to search.

use std::sync::Arc;

use mombo_kernel::{
    Chance, EngineKind, EstimatedTimes, Fitting, FixedShop, Kernel, Packed, Precision, Pricer, Scanner,
};
use mombo_model::{
    BLOCK, Criterion, Goal, Instance, Job, Measure, Order, Outcomes, Profile, Sample, Sequencing, Shop, Values,
};

use crate::aim::Aim;
use crate::archive::{Bird, Member};
use crate::arrangement::{Arrangement, WholePlan};
use crate::cost::Cost;

/// The searched scenarios of an instance, packed for a kernel. Cloning is cheap, and islands share the times.
#[derive(Clone)]
pub struct Problem {
    pub(crate) packed: Packed,
    pub(crate) mean_packed: Packed,
    means: Arc<Sample>,
    /// What moves are estimated on, if the shop has a choice of machines.
    pub(crate) estimated: Option<EstimatedTimes>,
    /// It checks the plans that come from outside.
    instance: Instance,
    /// The first few scenarios, if the line goes to the general engine.
    first_block: Sample,
    /// Whether a change in variance is judged on the jobs near a move alone.
    pub(crate) has_horizon: bool,
    /// See [`Cost::search_slowdown`].
    pub(crate) slowdown: f64,
}

impl Problem {
    /// Packs `searched`, the scenarios of `instance` that are searched.
    pub fn new(instance: &Instance, searched: &Sample, kernel: Kernel, aim: Aim) -> Self {
        let (means, packed) = (searched.means(), Packed::of(instance, searched, kernel, Precision::Search));
        Self {
            first_block: if packed.engine() == EngineKind::Blocking {
                means.clone()
            } else {
                searched.part(0..BLOCK.min(searched.scenarios()))
            },
            estimated: packed.stages().map(EstimatedTimes::new),
            packed,
            mean_packed: Packed::new(&means, instance.pinned(), on_one_scenario(instance.goal()), kernel),
            instance: instance.clone(),
            means: Arc::new(means),
            has_horizon: false,
            slowdown: Cost::of(instance).search_slowdown(),
        }
        .aimed(instance, aim)
    }

    /// The same times, searched with another aim.
    pub fn aimed(self, instance: &Instance, aim: Aim) -> Self {
        // The horizon takes times to be independent, and a bad day moves them all together.
        let is_independent = instance.recipe().is_none_or(|recipe| recipe.variation().bad_day == 0.0);
        Self { has_horizon: aim == Aim::Fresh && is_independent, ..self }
    }

    /// The kernel.
    pub fn kernel(&self) -> Kernel {
        self.packed.kernel()
    }

    /// The length of a tick, if the blocking engine prices it.
    pub fn tick(&self) -> Option<f64> {
        (self.packed.engine() == EngineKind::Blocking).then(|| self.packed.unit())
    }

    /// Something to price other people's orders with.
    pub fn repricer(&self) -> Repricer {
        Repricer { pricer: Pricer::new(&self.packed), problem: self.clone() }
    }

    pub(crate) fn shop(&self) -> &Shop {
        self.means.shop()
    }

    /// The mean times, for a beam search.
    pub(crate) fn fitting(&self) -> Fitting {
        Fitting::new(&self.means, self.packed.pinned(), self.kernel())
    }

    /// The times of the one scenario, if the shop and the goal have a path for fixed times.
    pub(crate) fn fixed_shop(&self) -> Option<FixedShop> {
        if self.packed.scenarios() > 1 {
            return None;
        }
        FixedShop::new(&self.means, self.packed.pinned(), self.packed.goal(), self.kernel())
    }

    /// The same, also for a single line, unless the blocking engine prices that.
    pub(crate) fn fixed_shop_or_line(&self) -> Option<FixedShop> {
        if self.packed.scenarios() > 1 || self.packed.engine() == EngineKind::Blocking {
            return None;
        }
        FixedShop::of_any(&self.means, self.packed.pinned(), self.packed.goal(), self.kernel())
    }

    /// The outline of the line on mean times, which gives orders a cost by these weights.
    ///
    /// Chance makes a line slower than its mean times say, and its completions uncertain. Due dates feel both, by as
    /// much as the jobs of `rows` do.
    pub(crate) fn scanner(&self, rows: &[Job], weights: &[(Measure, f64)]) -> Scanner {
        let order = Order::new(rows.to_vec(), rows.len()).expect("an order of all jobs");
        let is_dated = weights.iter().any(|(measure, _)| measure.needs_due_dates());
        let chance = if is_dated { Chance::of(&self.first_block, &self.means, &order) } else { Chance::NONE };
        Scanner::new(&self.means, chance, weights, self.kernel())
    }

    /// The line on mean times, with the pinned jobs on it.
    pub(crate) fn profile(&self) -> Profile {
        let line = if self.shop().has_lists() { &as_line(&self.means) } else { &*self.means };
        let mut profile = Profile::new(line);
        self.packed.pinned().first().iter().for_each(|&job| profile.append(job));
        profile
    }

    /// Of these rows, the jobs that are free, by the numbers that a search gives them.
    pub(crate) fn free_jobs(&self, rows: impl Iterator<Item = Job>) -> Vec<Job> {
        rows.filter_map(|row| self.packed.pinned().free().binary_search(&row).ok()).map(|job| job as Job).collect()
    }

    /// A bird as the outside sees it: a plan of all jobs, priced in the instance's unit.
    pub(crate) fn publish(&self, bird: &Bird) -> Member {
        let whole = || self.packed.pinned().whole(&bird.order);
        let order = match (self.packed.stages(), bird.order.plan()) {
            (None, _) => whole().into(),
            (Some(stages), None) => stages.router().plan_of(&whole()),
            (Some(stages), Some(WholePlan::Found(list))) => stages.router().sequencing(list.lists(stages.operations())),
            (Some(_), Some(WholePlan::Given(plan))) => plan.clone(),
        };
        Member { order, values: bird.values.scaled(self.packed.unit()) }
    }
}

/// One scenario of a shop with a choice of machines, as a single line with a machine for each stage. A job's time there
/// is its mean on the machines that it may use, shared between all that the stage has.
fn as_line(means: &Sample) -> Sample {
    let (shop, rules) = (means.shop(), means.shop().rules());
    let (times, mut shared): (Vec<f64>, _) = (means.operation_times(0).collect(), Vec::new());
    for (job, times) in (0..).zip(times.chunks_exact(shop.machines())) {
        for stage in rules.stages() {
            let machines: u32 = rules.stations[stage.clone()].iter().map(|station| station.count).sum();
            let usable = stage.filter(|&machine| rules.may_use(job, machine));
            let sum: f64 = usable.clone().map(|machine| times[machine]).sum();
            shared.push(sum / usable.count().max(1) as f64 / f64::from(machines));
        }
    }
    let line = Shop::new(shop.sublots().to_vec(), rules.stages().count());
    line.and_then(|line| Sample::new(line, shared)).expect("it is no larger than the shop")
}

/// What the constructive starts minimise. One scenario has no spread, so it is the first measure, then the makespan.
fn on_one_scenario(goal: Goal) -> Goal {
    let [first, makespan] = [goal.first().measure, Measure::Makespan].map(Criterion::mean);
    let criteria = if first == makespan { &[makespan][..] } else { &[first, makespan] };
    Goal::new(criteria).expect("the criteria differ")
}

/// Prices whole plans on the searched scenarios, to the last bit as any island on any CPU does.
///
/// Where times had to be rounded to ticks, this differs a little from the exact figures that are reported.
pub struct Repricer {
    pricer: Pricer,
    problem: Problem,
}

impl Repricer {
    /// The price, or nothing if the shop cannot run the plan or it breaks a pin. A plan with lists is priced by those.
    pub fn price(&mut self, plan: &Sequencing) -> Option<Values> {
        self.bird(plan).map(|bird| bird.values.scaled(self.problem.packed.unit()))
    }

    /// Its measures in each scenario; or nothing, as for a price.
    pub fn outcomes(&mut self, plan: &Sequencing) -> Option<Outcomes> {
        self.problem.instance.check(plan).ok()?;
        Some(self.pricer.plan_outcomes(plan))
    }

    pub(crate) fn bird(&mut self, plan: &Sequencing) -> Option<Bird> {
        self.problem.instance.check(plan).ok()?;
        let jobs = self.problem.free_jobs(plan.sequence().iter().copied());
        if plan.lists().is_none() {
            return Some(Bird { values: self.pricer.price(&jobs), order: jobs.into() });
        }
        let order = Arrangement::with_plan(jobs, WholePlan::Given(plan.clone()));
        Some(Bird { values: self.pricer.plan_outcomes(plan).values(), order })
    }
}
