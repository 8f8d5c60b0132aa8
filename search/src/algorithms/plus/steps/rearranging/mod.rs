//! The search in a shop with a choice of machines. A bird rearranges a whole plan: machines, lists and the crew's order.
//!
//! It anneals on estimates, which cost a small part of a price. Only where its turn ends, and a few of the plans that
//! it has passed, are priced and offered to the archive. So the flock's step is here a whole turn.

mod editor;
mod enumeration;
mod index;
mod kinds;
mod moves;
mod routing;

use mombo_kernel::{ActivityList, Estimate, EstimatedTimes, Estimator, Stages, Weights};
use mombo_model::{Measure, Statistic, Values};
use rand::RngExt;

use self::enumeration::Enumeration;
use self::kinds::Kinds;
use self::moves::Mover;
use super::trade_offs::{Role, UsualChange, UsualCost};
use crate::algorithms::plus::cooling::Schedule;
use crate::algorithms::plus::flock::{self, Annealer, Stepper};
use crate::algorithms::plus::ingredients::Ingredients;
use crate::annealing::{Heat, allowed_rise};
use crate::archive::{Archive, Bird};
use crate::arrangement::WholePlan;
use crate::context::SearchContext;

/// Up to so many plans whose lists follow one order are all priced at once.
const FEW_PLANS: usize = 2_000;
/// Up to so many are priced after some coolings, each with this part of the budget that is left.
const COUNTABLE_PLANS: usize = 1_000_000;
const COOLINGS_BEFORE_COUNTING: usize = 3;
const PART_BEFORE_COUNTING: f64 = 0.2;

/// The moves of one tour, for each job, in a shop of at least so many.
const MOVES: usize = 40;
const LEAST_JOBS: usize = 12;
/// A tour is cut short so that a budget has at least so many, but a turn not below so many moves.
const LEAST_TOURS: f64 = 24.0;
const LEAST_MOVES: usize = 24;

/// As shares of what a move for the worse usually costs.
const HOT: f64 = 0.1;
const COLD: f64 = 0.003;
/// From this far into a cooling, ever more blocks of scenarios come into focus.
const WIDEN_FROM: f64 = 0.8;
/// The moves go down the plan with about so many for each job.
const MOVES_IN_PASSING: usize = 2;
/// The activities are sorted by time again after so many moves have been made.
const MOVES_PER_SORT: usize = 32;

/// The moves that are estimated at the start, to learn what a move usually changes.
const FIRST_MOVES: usize = 24;
/// A bird that cares more than this for criteria which a projection sees breaks hopeless walks off.
const PROJECTED: f64 = 0.9;
/// Of the plans that a turn has passed, one is priced for so many of its moves.
const MOVES_PER_PRICE: usize = 500;
/// About the nanoseconds to make a move, and to take it over for each operation of the plan.
const MOVE_EFFORT: u64 = 300;
const INDEX_EFFORT: u64 = 3;

/// Searches until the budget ends, or the front is proved.
pub(crate) async fn search_stages(
    context: &mut SearchContext,
    stages: &Stages,
    times: &EstimatedTimes,
    with: Ingredients,
) {
    if let Some(enumeration) = Enumeration::new(stages.operations(), COUNTABLE_PLANS) {
        if enumeration.count > FEW_PLANS {
            let stepper = Rearranging::new(context, stages, times, with, PART_BEFORE_COUNTING).await;
            flock::anneal(context, stepper, with, COOLINGS_BEFORE_COUNTING).await;
        }
        if enumeration.price_all(context, stages.operations()).await {
            return context.note_all_priced();
        }
    }
    let stepper = Rearranging::new(context, stages, times, with, 1.0).await;
    flock::anneal(context, stepper, with, usize::MAX).await;
}

/// A bird's part in the flock, and what it has learnt about its moves.
#[derive(Default)]
struct Memory {
    role: Role,
    usual_cost: UsualCost,
    /// Its moves so far. They go down the plan, so that each begins near the last.
    moves: usize,
}

struct Rearranging {
    stages: Stages,
    estimator: Estimator,
    mover: Mover,
    kinds: Kinds,
    usual_change: UsualChange,
    /// The plans of this turn that may belong in the archive, by their estimated values.
    passed: Archive<ActivityList>,
    turns: usize,
    /// A cooling's part of the budget that is left.
    part: f64,
    with: Ingredients,
}

impl Stepper for Rearranging {
    type Memory = Memory;
    /// Every turn offers the plans that it has passed.
    const TOURS_PER_FILL_IN: Option<u64> = None;

    fn annealers(&self, context: &SearchContext) -> Vec<Annealer<Memory>> {
        let annealer = |role| Annealer::new(context, Values::default(), Memory { role, ..Memory::default() });
        Role::all_for(context.problem.packed.goal()).into_iter().map(annealer).collect()
    }

    fn schedule(&mut self, context: &mut SearchContext, _: usize) -> Schedule {
        let most_tours = (context.jobs().max(LEAST_JOBS) as u64).pow(2) / 2;
        Schedule { starts_at_random: false, heat: Heat { hot: HOT, cold: COLD }, part: self.part, most_tours }
    }

    fn reweigh(&self, context: &SearchContext, annealers: &mut [Annealer<Memory>]) {
        for annealer in annealers {
            self.usual_change.weigh(context, annealer, annealer.memory.role.leaning);
        }
    }

    fn begin_turn(&mut self, _: &SearchContext, _: &Annealer<Memory>, _: u64) -> usize {
        self.turns += 1;
        1
    }

    async fn step(&mut self, context: &mut SearchContext, annealer: &mut Annealer<Memory>, heat: f64) {
        let progress = libm::log(heat / HOT) / libm::log(COLD / HOT);
        let widening = (progress - WIDEN_FROM) / (1.0 - WIDEN_FROM);
        let blocks = if self.with.skimming { 1.0 + widening * self.estimator.blocks() as f64 } else { f64::INFINITY };
        self.load(context, &mut annealer.bird, blocks as usize).await;

        let share = annealer.memory.role.share;
        let most_moves = (share * (MOVES * context.jobs().max(LEAST_JOBS)) as f64) as usize;
        let until = context.spent() + share * self.part / LEAST_TOURS;
        let weights = self.projected_weights(context, annealer);
        let (mut values, mut moves, mut made) = (annealer.bird.values, 0, 0);
        self.sort();
        while moves < LEAST_MOVES || (moves < most_moves && context.spent() < until) {
            moves += 1;
            if self.try_move(context, annealer, &mut values, heat, weights).await {
                made += 1;
                if made % MOVES_PER_SORT == 0 {
                    self.sort();
                }
            }
        }
        if made > 0 {
            annealer.bird = context.price_plan(&self.mover.plan.list).await;
        }
        self.price_passed(context, annealer, 1 + moves / MOVES_PER_PRICE).await;
    }
}

impl Rearranging {
    async fn new(
        context: &mut SearchContext,
        stages: &Stages,
        times: &EstimatedTimes,
        with: Ingredients,
        part: f64,
    ) -> Self {
        let mut stepper = Self {
            stages: stages.clone(),
            estimator: Estimator::new(times, context.problem.packed.goal()),
            mover: Mover::new(stages.operations().clone(), stages.router().means()),
            kinds: Kinds::new(stages.operations(), with),
            usual_change: UsualChange::default(),
            passed: Archive::default(),
            turns: 0,
            part,
            with,
        };
        stepper.load(context, &mut context.archive().members()[0].clone(), 1).await;
        let mut count = 0.0;
        for _ in 0..FIRST_MOVES {
            let (position, effort) = (stepper.mover.plan.list.activities.len(), stepper.estimator.effort());
            let (position, number) = (context.rng.random_range(0..position), stepper.kinds.draw(&mut context.rng));
            if stepper.mover.propose(stepper.kinds.kinds[number], position, &mut context.rng).is_some()
                && let Estimate::Change(change) = stepper.estimator.estimate(stepper.mover.trial(), None)
            {
                count += 1.0;
                stepper.usual_change.note(Values::default(), change, 1.0 / count);
            }
            context.count_partial(stepper.estimator.scenarios(), (stepper.estimator.effort() - effort) as usize).await;
        }
        stepper
    }

    /// Makes the bird's plan the one that moves are made on, with so many blocks of scenarios in focus.
    async fn load(&mut self, context: &mut SearchContext, bird: &mut Bird, blocks: usize) {
        let own = match bird.order.plan() {
            Some(WholePlan::Found(list)) => Some(ActivityList::clone(list)),
            Some(WholePlan::Given(plan)) => {
                plan.lists().and_then(|lists| ActivityList::of(lists, self.stages.operations()))
            }
            None => None,
        };
        let list = match own {
            Some(list) => list,
            // A bare order; or, seldom, lists that no activities follow. Those stay in the archive as they are.
            None => {
                let list = self.stages.decode(&context.problem.packed.pinned().whole(&bird.order));
                *bird = context.price_plan(&list).await;
                list
            }
        };
        // Each turn looks at other scenarios, so that no plan is fitted to a few.
        let effort = self.estimator.effort();
        self.estimator.focus(self.turns, blocks, &list);
        self.mover.load(list);
        context.add_effort((self.estimator.effort() - effort) as usize).await;
    }

    fn sort(&mut self) {
        let mut list = std::mem::take(&mut self.mover.plan.list);
        list.sort_by_start(self.stages.operations(), self.estimator.starts());
        self.estimator.settle(&list);
        self.mover.load(list);
    }

    /// What a projection is to weigh, unless the bird cares too much for criteria that it cannot see.
    fn projected_weights(&self, context: &SearchContext, annealer: &Annealer<Memory>) -> Option<Weights> {
        let (mut weights, mut seen, leaning) = (Weights::default(), 0.0, annealer.memory.role.leaning);
        let cares = [(annealer.weights.first, 1.0 - leaning), (annealer.weights.second, leaning)];
        for (criterion, (weight, care)) in context.problem.packed.goal().criteria().zip(cares) {
            // A quantile of the makespan moves much as its mean does.
            let own = match (criterion.statistic, criterion.measure) {
                (Statistic::Std, _) => continue,
                (_, Measure::Makespan) => &mut weights.makespan,
                (Statistic::Mean, Measure::Tardiness) => &mut weights.tardiness,
                (Statistic::Mean, Measure::Flowtime) => &mut weights.flowtime,
                _ => continue,
            };
            *own += weight;
            seen += care;
        }
        (seen > PROJECTED && self.with.guessing).then_some(weights)
    }

    /// Tells whether the move was made. `values` are the estimated ones of the plan as it is.
    async fn try_move(
        &mut self,
        context: &mut SearchContext,
        annealer: &mut Annealer<Memory>,
        values: &mut Values,
        heat: f64,
        weights: Option<Weights>,
    ) -> bool {
        let (effort, number) = (self.estimator.effort(), self.kinds.draw(&mut context.rng));
        let allowed = allowed_rise(heat * annealer.memory.usual_cost.0, &mut context.rng);
        annealer.memory.moves += 1;
        let activities = self.mover.plan.list.activities.len();
        let position =
            annealer.memory.moves * activities.div_ceil(MOVES_IN_PASSING * context.jobs().max(1)) % activities;

        let estimate = match self.mover.propose(self.kinds.kinds[number], position, &mut context.rng) {
            Some(()) => self.estimator.estimate(self.mover.trial(), weights.map(|weights| (weights, allowed))),
            None => Estimate::Useless,
        };
        let (mut rise, mut is_made) = (0.0, false);
        match estimate {
            Estimate::Change(change) => {
                let new = Values { first: values.first + change.first, second: values.second + change.second };
                if context.archive().admits(new) {
                    self.passed.offer_with(new, || self.mover.trial().clone());
                }
                rise = annealer.cost(change);
                is_made = rise <= allowed;
                if is_made {
                    self.estimator.settle(self.mover.trial());
                    self.mover.accept();
                    *values = new;
                }
            }
            Estimate::Hopeless(projected) => rise = projected,
            Estimate::Useless => {}
        }
        annealer.memory.usual_cost.note(rise, annealer.memory.moves);

        let indexed = if is_made { self.stages.operations().count() as u64 } else { 0 };
        let effort = self.estimator.effort() - effort + MOVE_EFFORT + INDEX_EFFORT * indexed;
        let gain = if is_made && rise < 0.0 { -rise / annealer.memory.usual_cost.0.max(-rise) } else { 0.0 };
        self.kinds.record(number, effort, gain);
        context.count_partial(self.estimator.scenarios(), effort as usize).await;
        is_made
    }

    /// Prices up to `count` of the plans that the turn has passed: the best for the bird, and then any.
    async fn price_passed(&mut self, context: &mut SearchContext, annealer: &Annealer<Memory>, count: usize) {
        let mut passed: Vec<_> = std::mem::take(&mut self.passed).into_iter().collect();
        for priced in 0..count {
            passed.retain(|member| context.archive().admits(member.values) && member.order != self.mover.plan.list);
            let Some(best) = crate::pareto::least(0..passed.len(), |&place| annealer.cost(passed[place].values)) else {
                return;
            };
            let place = if priced == 0 { best } else { context.rng.random_range(0..passed.len()) };
            context.price_plan(&passed.swap_remove(place).order).await;
        }
    }
}
