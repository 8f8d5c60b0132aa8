//! One cooling of one kind of move, and the plans that it hands to the archive.

use mombo_kernel::{ActivityList, Assignment, FixedShop};
use mombo_model::Stream;

use crate::algorithms::plus::cooling::{Cooling, Schedule};
use crate::annealing::Heat;
use crate::context::SearchContext;

/// The temperature falls in so many stairs.
const STAIRS: f64 = 64.0;
/// About the nanoseconds to turn a plan into lists and price it, for each operation.
const PRICING_EFFORT: usize = 60;
/// Between two such prices lies so many times their effort, until this share of the budget is spent.
const PRICING_INTERVAL: usize = 20;
const PRICE_AT_ONCE_FROM: f64 = 0.98;
/// Where jobs hardly differ, the unit of the heat is this share of the usual time.
const LEAST_DIFFERENCE: f64 = 0.02;

/// How a phase cools. It ends with its part of the budget that is left, or after its steps.
#[derive(Clone, Copy)]
pub(super) struct Course {
    /// As shares of the usual difference between jobs' times.
    pub(super) heat: Heat,
    pub(super) part: f64,
    pub(super) steps: f64,
}

impl Course {
    pub(super) fn heated(self, factor: f64) -> Self {
        Self { heat: Heat { hot: factor * self.heat.hot, cold: factor * self.heat.cold }, ..self }
    }
}

/// What a step has done.
pub(super) struct Step {
    /// What it counts for in a budget of evaluations.
    pub(super) evaluations: usize,
    /// About its nanoseconds.
    pub(super) effort: usize,
    /// Whether the phase has a new best plan.
    pub(super) has_improved: bool,
}

/// An annealing that steers by figures of its own.
pub(super) trait Phase {
    /// Sets the temperature, in the shop's unit of time, for this far into a cooling.
    fn adjust(&mut self, temperature: f64, progress: f64);
    fn step(&mut self, rng: &mut Stream) -> Step;
    /// The best plan that it has met.
    fn best(&self) -> Assignment;
}

/// The length that heats are shares of.
pub(super) fn heat_unit(shop: &FixedShop) -> f64 {
    shop.usual_difference().max(LEAST_DIFFERENCE * shop.usual_time())
}

/// Takes phases through their coolings.
pub(super) struct Runner<'a> {
    shop: &'a FixedShop,
    heat_unit: f64,
    pricing_effort: usize,
}

impl<'a> Runner<'a> {
    pub(super) fn new(shop: &'a FixedShop) -> Self {
        let pricing_effort = PRICING_EFFORT * shop.shop().jobs() * shop.stages().len();
        Self { shop, heat_unit: heat_unit(shop), pricing_effort }
    }

    /// Anneals for at most `size` times the course's steps.
    pub(super) async fn cool(&self, context: &mut SearchContext, phase: &mut impl Phase, course: Course, size: f64) {
        let Course { heat, part, steps } = course;
        let schedule = Schedule { starts_at_random: false, heat, part, most_tours: (steps * size) as u64 };
        let mut cooling = Cooling::begin(context, schedule);
        let (mut stair, mut has_news, mut effort) = (None, false, 0);
        while cooling.next_tour(context) {
            let progress = cooling.progress(context).min(1.0);
            if stair != Some((progress * STAIRS) as u32) {
                stair = Some((progress * STAIRS) as u32);
                phase.adjust(cooling.heat(context) * self.heat_unit, progress);
            }
            let step = phase.step(&mut context.rng);
            has_news |= step.has_improved;
            effort += step.effort;
            if has_news && (effort > PRICING_INTERVAL * self.pricing_effort || context.spent() > PRICE_AT_ONCE_FROM) {
                self.offer(context, phase.best()).await;
                (has_news, effort) = (false, 0);
            }
            context.count_partial(step.evaluations, step.effort).await;
        }
        if has_news {
            self.offer(context, phase.best()).await;
        }
        // Islands anneal apart. The archive has taken the migrants in already.
        context.take_migrants();
    }

    /// Has a plan priced, unless it is no better than the archive's.
    async fn offer(&self, context: &mut SearchContext, plan: Assignment) {
        if self.shop.makespan(&plan) < context.archive().members()[0].values.first {
            let stages = context.problem.packed.stages().expect("the shop has lists");
            let list = ActivityList::of(&self.shop.lists(&plan), stages.operations());
            context.price_plan(&list.expect("jobs overtake only behind stores")).await;
        }
        context.add_effort(self.pricing_effort).await;
    }
}
