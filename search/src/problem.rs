//! An instance, made ready to search.

use std::sync::Arc;

use mombo_kernel::{Chance, EngineKind, Fitting, Kernel, Packed, Pricer, Scanner};
use mombo_model::{
    BLOCK, Criterion, Goal, Instance, Job, Measure, Order, Outcomes, Profile, Router, Sample, Sequencing, Shop, Values,
};

use crate::aim::Aim;
use crate::archive::{Bird, Member};
use crate::cost::Cost;

/// The searched scenarios of an instance, packed for a kernel. Cloning is cheap, and islands share the times.
#[derive(Clone)]
pub struct Problem {
    pub(crate) packed: Packed,
    pub(crate) mean_packed: Packed,
    means: Arc<Sample>,
    /// Makes plans of orders, if the shop has a choice of machines.
    router: Option<Router>,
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
        let router = instance.shop().has_lists().then(|| instance.router());
        let pack = |sample: &Sample, goal: Goal| match &router {
            Some(router) => Packed::decoded(sample, instance.pinned(), router.clone(), goal, kernel),
            None => Packed::new(sample, instance.pinned(), goal, kernel),
        };
        let (means, packed) = (searched.means(), pack(searched, instance.goal()));
        Self {
            first_block: if packed.engine() == EngineKind::Blocking {
                means.clone()
            } else {
                searched.part(0..BLOCK.min(searched.scenarios()))
            },
            packed,
            mean_packed: pack(&means, on_one_scenario(instance.goal())),
            router,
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
        Repricer(Pricer::new(&self.packed))
    }

    pub(crate) fn shop(&self) -> &Shop {
        self.means.shop()
    }

    /// The mean times, for a beam search.
    pub(crate) fn fitting(&self) -> Fitting {
        Fitting::new(&self.means, self.packed.pinned(), self.kernel())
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
        let mut profile = Profile::new(&self.means);
        self.packed.pinned().first().iter().for_each(|&job| profile.append(job));
        profile
    }

    /// A bird as the outside sees it: an order of all jobs, priced in the instance's unit.
    pub(crate) fn publish(&self, bird: &Bird) -> Member {
        let order = self.packed.pinned().whole(&bird.order);
        let order = self.router.as_ref().map_or_else(|| order.clone().into(), |router| router.plan_of(&order));
        Member { order, values: bird.values.scaled(self.packed.unit()) }
    }
}

/// What the constructive starts minimise. One scenario has no spread, so it is the first measure, then the makespan.
fn on_one_scenario(goal: Goal) -> Goal {
    let [first, makespan] = [goal.first().measure, Measure::Makespan].map(Criterion::mean);
    let criteria = if first == makespan { &[makespan][..] } else { &[first, makespan] };
    Goal::new(criteria).expect("the criteria differ")
}

/// Prices whole orders on the searched scenarios, to the last bit as any island on any CPU does.
///
/// Where times had to be rounded to ticks, this differs a little from the exact figures that are reported.
pub struct Repricer(Pricer);

impl Repricer {
    /// The price, or nothing if the order is of another shop or does not begin with the pinned jobs.
    pub fn price(&mut self, order: &Sequencing) -> Option<Values> {
        let unit = self.0.packed().unit();
        self.bird(order).map(|bird| bird.values.scaled(unit))
    }

    /// Its measures in each scenario; or nothing, as for a price.
    pub fn outcomes(&mut self, order: &Sequencing) -> Option<Outcomes> {
        let order = self.0.packed().pinned().free_part(order.sequence())?;
        Some(self.0.outcomes(&order))
    }

    pub(crate) fn bird(&mut self, order: &Sequencing) -> Option<Bird> {
        let order = self.0.packed().pinned().free_part(order.sequence())?;
        Some(Bird { values: self.0.price(&order), order })
    }
}
