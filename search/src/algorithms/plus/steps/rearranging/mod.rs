//! The search in a shop with a choice of machines. A bird rearranges a whole plan: machines, lists and the crew's order.
//!
//! It anneals on estimates, which cost a small part of a price. Only where its turn ends, and a few of the plans that
//! it has passed, are priced and offered to the archive. So the flock's step is here a whole turn.

mod editor;
mod enumeration;
mod index;
mod kinds;
mod moves;
mod placer;
mod rates;
mod routing;
mod sweep;

use mombo_kernel::{ActivityList, Estimate, EstimatedTimes, Estimator, Stages, Weights};
use mombo_model::{Measure, Statistic, Values};
use rand::RngExt;

use self::enumeration::Enumeration;
use self::kinds::Kind;
use self::moves::Mover;
use self::rates::Rates;
use self::sweep::Sweep;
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
const LEAST_TOURS: f64 = 12.0;
const LEAST_MOVES: usize = 100;

/// In a whole flock, each bird but the first has a turn in only one of so many tours, since every turn ends with a
/// price. That turn is so many times its share.
const TOURS_PER_TURN: usize = 4;
const LONGER_TURN: f64 = 2.8;

/// As shares of what a move for the worse usually costs.
const HEAT: Heat = Heat { hot: 0.25, cold: 0.01 };
/// A budget is **ample** if it has so many moves for each leg. With fewer, a plan could not recover from the full heat.
const AMPLE_MOVES: f64 = 400.0;
/// With more, a cooling begins so many times as hot as the budget is ample, up to this.
const MOST_HEAT: f64 = 10.0;
/// By the end of a cooling, so many more blocks of scenarios are in focus for each time that the budget is ample.
const WIDENING: f64 = 2.0;
/// The chance that a move is made which changes nothing. Some must be, to cross a plateau, but each costs a new base.
const NEUTRAL: f64 = 0.1;
/// The activities are sorted by time again after so many moves have been made.
const MOVES_PER_SORT: usize = 12;

/// The moves that are estimated at the start, to learn what a move usually changes.
const FIRST_MOVES: usize = 24;
/// A bird that cares more than this for criteria which a projection sees breaks hopeless walks off.
const PROJECTED: f64 = 0.9;
/// Pricing the plans that turns have passed may take this share of the work on moves.
const PRICING_SHARE: f64 = 0.04;
/// About the nanoseconds to make a move, and to take it over for each operation of the plan.
const MOVE_EFFORT: u64 = 600;
const INDEX_EFFORT: u64 = 6;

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
    leaning: f64,
    usual_cost: UsualCost,
    /// Its moves so far.
    moves: usize,
}

struct Rearranging {
    stages: Stages,
    estimator: Estimator,
    mover: Mover,
    by_kind: Rates,
    sweep: Sweep,
    /// The effort that may be spent on pricing the plans that turns have passed.
    credit: f64,
    usual_change: UsualChange,
    /// The plans of this turn that may belong in the archive, by their estimated values.
    passed: Archive<ActivityList>,
    /// The moves of all birds.
    moves: usize,
    /// A cooling's part of the budget that is left.
    part: f64,
    with: Ingredients,
}

impl Stepper for Rearranging {
    type Memory = Memory;
    /// Every turn offers the plans that it has passed.
    const TOURS_PER_FILL_IN: Option<u64> = None;

    fn annealers(&self, context: &SearchContext) -> Vec<Annealer<Memory>> {
        let annealer = |Role { leaning, share }| {
            Annealer::new(context, Values::default(), share, Memory { leaning, ..Memory::default() })
        };
        Role::all_for(context.problem.packed.goal()).into_iter().map(annealer).collect()
    }

    fn schedule(&mut self, context: &mut SearchContext, _: usize) -> Schedule {
        let most_tours = (context.jobs().max(LEAST_JOBS) as u64).pow(2) / 2;
        Schedule { starts_at_random: false, heat: HEAT, part: self.part, most_tours }
    }

    fn reweigh(&self, context: &SearchContext, annealers: &mut [Annealer<Memory>]) {
        for annealer in annealers {
            self.usual_change.weigh(context, annealer, annealer.memory.leaning);
        }
    }

    fn begin_turn(&mut self, context: &SearchContext, annealer: &Annealer<Memory>, tour: u64) -> usize {
        let is_due = annealer.replay.place as usize % TOURS_PER_TURN == tour as usize % TOURS_PER_TURN;
        usize::from(is_due || !self.has_rare_turns(context, annealer))
    }

    async fn step(&mut self, context: &mut SearchContext, annealer: &mut Annealer<Memory>, heat: f64) {
        let progress = libm::log(heat / HEAT.hot) / libm::log(HEAT.cold / HEAT.hot);
        let ampleness = self.ampleness(context);
        let blocks = if self.with.skimming { 1.0 + WIDENING * ampleness * progress * progress } else { f64::INFINITY };
        let first = self.load(context, &mut annealer.bird, blocks as usize).await;
        let (weights, is_projected) = projected_weights(context, annealer);
        let heat = heat * heat_factor(ampleness, progress);
        let mut turn = Turn { first, values: first, heat, weights, is_projected: is_projected && self.with.guessing };

        let share = annealer.share * if self.has_rare_turns(context, annealer) { LONGER_TURN } else { annealer.part };
        let most_moves = (share * (MOVES * context.jobs().max(LEAST_JOBS)) as f64) as usize;
        let until = context.spent() + share * self.part / LEAST_TOURS;
        let (mut moves, mut made) = (0, 0);
        self.sort(weights);
        while moves < LEAST_MOVES || (moves < most_moves && context.spent() < until) {
            let cost = annealer.cost(turn.expected(turn.values, annealer));
            if context.migrants().iter().any(|migrant| annealer.cost(migrant.values) < cost) {
                break;
            }
            moves += 1;
            let is_made = match annealer.replay.next(context) {
                Some(spelling) => {
                    let has_trial = self.mover.replay(&spelling).is_some();
                    self.judge(context, annealer, &mut turn, has_trial, 0.0).await.is_made
                }
                None => self.try_move(context, annealer, &mut turn).await,
            };
            if is_made {
                made += 1;
                if made % MOVES_PER_SORT == 0 {
                    self.sort(weights);
                }
            }
        }
        self.moves += moves;
        if made > 0 {
            annealer.bird = context.price_plan(&self.mover.plan.list).await;
        }
        self.price_passed(context, annealer).await;
    }
}

/// One bird's turn.
struct Turn {
    /// The estimated values of the plan at its start, and now.
    first: Values,
    values: Values,
    heat: f64,
    weights: Weights,
    /// Whether those weights say enough to break walks off.
    is_projected: bool,
}

impl Turn {
    /// The price that an estimate stands for. It errs much as that of the turn's first plan did, whose price is known.
    fn expected(&self, estimate: Values, annealer: &Annealer<Memory>) -> Values {
        let price = annealer.bird.values;
        Values {
            first: estimate.first + price.first - self.first.first,
            second: estimate.second + price.second - self.first.second,
        }
    }
}

/// What came of a trial.
struct Verdict {
    /// In the bird's cost, as far as it was estimated.
    rise: f64,
    is_made: bool,
    effort: u64,
}

impl Rearranging {
    async fn new(
        context: &mut SearchContext,
        stages: &Stages,
        times: &EstimatedTimes,
        with: Ingredients,
        part: f64,
    ) -> Self {
        let kinds = Kind::all_for(stages.operations(), with);
        let mut stepper = Self {
            stages: stages.clone(),
            estimator: Estimator::new(times, context.problem.packed.goal()),
            by_kind: Rates::new(kinds.len()),
            mover: Mover::new(stages.operations().clone(), stages.router().means(), kinds),
            sweep: Sweep::default(),
            credit: 0.0,
            moves: 0,
            usual_change: UsualChange::default(),
            passed: Archive::default(),
            part,
            with,
        };
        let before = stepper.load(context, &mut context.archive().members()[0].clone(), 1).await;
        if with.shard(context).count() > 1 {
            // Islands that began in one place would find the same moves.
            stepper.sweep = Sweep::starting_at(context.rng.random_range(0..stepper.mover.plan.list.activities.len()));
        }
        let mut count = 0.0;
        for _ in 0..FIRST_MOVES {
            let (position, effort) = (stepper.mover.plan.list.activities.len(), stepper.estimator.effort());
            let (position, number) = (context.rng.random_range(0..position), stepper.by_kind.draw(&mut context.rng));
            if stepper.mover.propose(number, position, &mut context.rng).is_some()
                && let Estimate::Values(after) = stepper.estimator.estimate(stepper.mover.trial(), None)
            {
                count += 1.0;
                stepper.usual_change.note(before, after, 1.0 / count);
            }
            context.count_partial(stepper.estimator.scenarios(), (stepper.estimator.effort() - effort) as usize).await;
        }
        stepper
    }

    /// Makes the bird's plan the one that moves are made on, with so many blocks of scenarios in focus.
    async fn load(&mut self, context: &mut SearchContext, bird: &mut Bird, blocks: usize) -> Values {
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
        let effort = self.estimator.effort();
        let values = self.estimator.focus(blocks, &list);
        self.mover.load(list, self.estimator.starts());
        context.add_effort((self.estimator.effort() - effort) as usize).await;
        values
    }

    /// Sorts the activities by time, and finds the critical ones.
    fn sort(&mut self, weights: Weights) {
        let mut list = std::mem::take(&mut self.mover.plan.list);
        list.sort_by_start(self.stages.operations(), self.estimator.starts());
        self.estimator.advance(&list);
        self.sweep.weigh(&list, self.stages.operations().shop().jobs(), self.estimator.criticality(weights));
        self.mover.load(list, self.estimator.starts());
    }

    fn has_rare_turns(&self, context: &SearchContext, annealer: &Annealer<Memory>) -> bool {
        annealer.replay.place > 0 && self.with.shard(context).count() == 1
    }

    /// How many times over the budget is ample, by the pace of the moves so far.
    fn ampleness(&self, context: &SearchContext) -> f64 {
        let expected = self.moves as f64 / context.spent().max(f64::EPSILON);
        expected / self.mover.plan.list.activities.len() as f64 / AMPLE_MOVES
    }

    /// Tells whether the move was made.
    async fn try_move(
        &mut self,
        context: &mut SearchContext,
        annealer: &mut Annealer<Memory>,
        turn: &mut Turn,
    ) -> bool {
        let number = self.by_kind.draw(&mut context.rng);
        let allowed = allowed_rise(turn.heat * annealer.memory.usual_cost.0, &mut context.rng);
        annealer.memory.moves += 1;
        let position = self.sweep.next_position(&self.mover.plan.list);
        let has_trial = self.mover.propose(number, position, &mut context.rng).is_some();
        let Verdict { rise, is_made, effort } = self.judge(context, annealer, turn, has_trial, allowed).await;
        if is_made {
            annealer.replay.tell(context, rise, || self.mover.spell());
        }

        annealer.memory.usual_cost.note(rise, annealer.memory.moves);
        let gain = if is_made && rise < 0.0 { -rise / annealer.memory.usual_cost.0.max(-rise) } else { 0.0 };
        if self.with.adapting {
            self.by_kind.record(number, effort, gain);
            if let Some(sort) = self.mover.switch_sort {
                self.mover.by_switches.record(sort, effort, gain);
            }
        }
        is_made
    }

    /// Estimates the mover's trial, if it has one, and moves there if its rise is `allowed`.
    async fn judge(
        &mut self,
        context: &mut SearchContext,
        annealer: &mut Annealer<Memory>,
        turn: &mut Turn,
        has_trial: bool,
        allowed: f64,
    ) -> Verdict {
        let (earlier_effort, limit) = (self.estimator.effort(), turn.is_projected.then_some((turn.weights, allowed)));
        let estimate = if has_trial { self.estimator.estimate(self.mover.trial(), limit) } else { Estimate::Useless };
        let (mut rise, mut is_made) = (0.0, false);
        match estimate {
            Estimate::Values(values) => {
                let expected = turn.expected(values, annealer);
                if context.archive().admits(expected) {
                    self.passed.offer_with(expected, || self.mover.trial().clone());
                }
                rise = annealer.cost(values) - annealer.cost(turn.values);
                is_made = rise <= allowed && (rise != 0.0 || context.rng.random_bool(NEUTRAL));
                if is_made {
                    self.estimator.advance(self.mover.trial());
                    self.mover.accept(self.estimator.starts());
                    turn.values = values;
                }
            }
            Estimate::Hopeless(projected) => rise = projected,
            Estimate::Useless => {}
        }

        let indexed = if is_made { self.stages.operations().count() as u64 } else { 0 };
        let effort = self.estimator.effort() - earlier_effort + MOVE_EFFORT + INDEX_EFFORT * indexed;
        self.credit += PRICING_SHARE * effort as f64;
        context.count_partial(self.estimator.scenarios(), effort as usize).await;
        Verdict { rise, is_made, effort }
    }

    /// Prices some of the plans that the turn has passed: the best for the bird, and then any.
    async fn price_passed(&mut self, context: &mut SearchContext, annealer: &Annealer<Memory>) {
        let mut passed: Vec<_> = std::mem::take(&mut self.passed).into_iter().collect();
        let price = self.stages.price_effort() as f64;
        self.credit = self.credit.min(price * Archive::<ActivityList>::CAPACITY as f64);
        for priced in 0..(self.credit / price) as usize {
            passed.retain(|member| context.archive().admits(member.values) && member.order != self.mover.plan.list);
            let Some(best) = crate::pareto::least(0..passed.len(), |&place| annealer.cost(passed[place].values)) else {
                return;
            };
            self.credit -= price;
            let place = if priced == 0 { best } else { context.rng.random_range(0..passed.len()) };
            context.price_plan(&passed.swap_remove(place).order).await;
        }
    }
}

fn heat_factor(ampleness: f64, progress: f64) -> f64 {
    if ampleness < 1.0 { ampleness.sqrt() } else { libm::pow(ampleness.min(MOST_HEAT), 1.0 - progress) }
}

/// The part of a bird's cost that a projection can see, and whether that is nearly all that the bird cares for.
fn projected_weights(context: &SearchContext, annealer: &Annealer<Memory>) -> (Weights, bool) {
    let (mut weights, mut seen, leaning) = (Weights::default(), 0.0, annealer.memory.leaning);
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
    (weights, seen > PROJECTED)
}
