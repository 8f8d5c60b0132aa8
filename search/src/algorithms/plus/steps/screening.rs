//! The step on a general line. One move is looked at ever more closely, and dropped as soon as it is hopeless: on the
//! outline, then in a preview on a few scenarios, and then on all.

use mombo_kernel::Scanner;
use mombo_model::{Job, Statistic, Values};
use rand::RngExt;

use super::order_edit::{edited, spell};
use super::trade_offs::{Role, UsualChange, UsualCost};
use crate::algorithms::plus::cooling::Schedule;
use crate::algorithms::plus::flock::{Annealer, Stepper};
use crate::algorithms::plus::ingredients::Ingredients;
use crate::annealing::{Heat, allowed_rise, update_mean};
use crate::context::SearchContext;
use crate::moves::move_block;
use crate::pareto::least;
use crate::proposals::{Proposals, slots_near};

/// The steps of one tour, for each job.
const STEPS: usize = 4;

/// As shares of what a move for the worse usually costs.
const HEAT: Heat = Heat { hot: 1.0, cold: 0.02 };
/// The same after a start on the outline, which more heat would undo.
const HEAT_AFTER_START: Heat = Heat { hot: 0.2, ..HEAT };
/// A move that is drawn at random costs far more than a chosen one, so only this share sets the temperature.
const RANDOM_COST: f64 = 0.1;

/// The outline chooses the moves of a bird that cares more than this for criteria that it sees. It sees no deviation.
const GUIDED: f64 = 0.6;
/// The chance that a move is drawn at random all the same.
const AT_RANDOM: f64 = 0.25;
/// The chance that the outline looks at all slots, and not only at those nearby.
const FAR: f64 = 0.35;
/// In the outline's usual errors: the noise in its choice of a slot, and by how much a move may seem too dear.
const NOISE: f64 = 4.0;
const DOUBT: f64 = 2.5;

/// The moves that are previewed at the start, to learn what a move usually changes.
const FIRST_MOVES: usize = 12;
/// What each later move counts for in that, and in the usual errors.
const CHANGE_RATE: f64 = 0.002;
const ERROR_RATE: f64 = 0.05;

/// A bird's part in the flock, and what it has learnt about its moves.
#[derive(Default)]
pub(crate) struct Memory {
    leaning: f64,
    usual_cost: UsualCost,
    /// The running means of how far the outline and a preview err.
    outline_error: f64,
    preview_error: f64,
    /// Its steps so far. They go down the order, so that each begins near the last and can reuse its heads.
    steps: usize,
}

pub(crate) struct Screening {
    proposals: Proposals,
    /// Where in the order the steps begin. Islands that began in one place would find the same moves.
    first_position: usize,
    first_heat: Heat,
    scanner: Option<Scanner>,
    /// Whether the outline chooses the moves in this turn.
    is_guided: bool,
    previews: bool,
    usual_change: UsualChange,
    trial: Vec<Job>,
    rows: Vec<Job>,
    costs: Vec<f32>,
}

impl Stepper for Screening {
    type Memory = Memory;
    /// All slots of a job can cost as much here as a tour does.
    const TOURS_PER_FILL_IN: Option<u64> = Some(32);

    fn annealers(&self, context: &SearchContext) -> Vec<Annealer<Memory>> {
        let annealer = |Role { leaning, share }| {
            Annealer::new(context, Values::default(), share, Memory { leaning, ..Memory::default() })
        };
        Role::all_for(context.problem.packed.goal()).into_iter().map(annealer).collect()
    }

    fn schedule(&mut self, context: &mut SearchContext, number: usize) -> Schedule {
        let heat = if number == 0 { self.first_heat } else { HEAT };
        Schedule { starts_at_random: false, heat, part: 1.0, most_tours: (context.jobs() as u64).pow(2) }
    }

    fn reweigh(&self, context: &SearchContext, annealers: &mut [Annealer<Memory>]) {
        for annealer in annealers {
            self.usual_change.weigh(context, annealer, annealer.memory.leaning);
        }
    }

    fn begin_turn(&mut self, context: &SearchContext, annealer: &Annealer<Memory>, _: u64) -> usize {
        let (Values { first, second }, leaning) = (annealer.weights, annealer.memory.leaning);
        if let Some(scanner) = &mut self.scanner {
            let (mut weights, mut seen) = (Vec::new(), 0.0);
            let criteria = context.problem.packed.goal().criteria();
            for (criterion, (weight, care)) in criteria.zip([(first, 1.0 - leaning), (second, leaning)]) {
                if criterion.statistic != Statistic::Std {
                    weights.push((criterion.measure, weight));
                    seen += care;
                }
            }
            scanner.weigh(&weights);
            self.is_guided = seen > GUIDED;
        }
        (annealer.share * (STEPS * context.jobs()) as f64).ceil() as usize
    }

    async fn step(&mut self, context: &mut SearchContext, annealer: &mut Annealer<Memory>, heat: f64) {
        if let Some(spelling) = annealer.replay.next(context) {
            if let Some(trial) = edited(&annealer.bird.order, &spelling) {
                self.trial = trial;
                self.try_move(context, annealer, None, 0.0).await;
            }
            return;
        }
        let allowed = allowed_rise(heat * annealer.memory.usual_cost.0, &mut context.rng);
        annealer.memory.steps += 1;
        let outlined = self.propose(context, annealer).await;
        if outlined.is_none_or(|rise| rise <= allowed + DOUBT * annealer.memory.outline_error)
            && let Some(rise) = self.try_move(context, annealer, outlined, allowed).await
        {
            annealer.replay.tell(context, rise, || spell(&self.trial, &annealer.bird.order));
        }
    }
}

impl Screening {
    /// `scanner` has the outline that the start has worked on, if there was one.
    pub(crate) async fn new(context: &mut SearchContext, scanner: Option<Scanner>, with: Ingredients) -> Self {
        let shard = with.shard(context);
        let mut screening = Self {
            first_position: if shard.count() > 1 { context.rng.random_range(0..context.jobs()) } else { 0 },
            proposals: Proposals::new(&context.problem, with.blocks),
            first_heat: if scanner.is_some() { HEAT_AFTER_START } else { HEAT },
            scanner: scanner.filter(|_| with.guessing),
            is_guided: false,
            previews: with.skimming && context.problem.packed.scenarios() > 1,
            usual_change: UsualChange::default(),
            trial: Vec::new(),
            rows: Vec::new(),
            costs: Vec::new(),
        };
        let order = context.archive().members()[0].order.clone();
        context.settle(&order).await;
        let before = context.preview(&order).await;
        for count in 1..=FIRST_MOVES {
            screening.draw_move(context, &order);
            let after = context.preview(&screening.trial).await;
            screening.usual_change.note(before, after, 1.0 / count as f64);
        }
        screening
    }

    /// Previews the trial, prices it if there is hope, and moves there if its rise is `allowed`. It then gives that rise,
    /// and leaves the old order in the trial.
    async fn try_move(
        &mut self,
        context: &mut SearchContext,
        annealer: &mut Annealer<Memory>,
        outlined: Option<f64>,
        allowed: f64,
    ) -> Option<f64> {
        context.settle(&annealer.bird.order).await;
        let previewed = self.preview(context, annealer, outlined).await;
        if previewed.is_some_and(|rise| rise > allowed + annealer.memory.preview_error) {
            return None;
        }

        let values = context.price_in_place(&self.trial).await;
        let rise = annealer.rise_to(values);
        match previewed {
            Some(expected) => update_mean(&mut annealer.memory.preview_error, (rise - expected).abs(), ERROR_RATE),
            None => self.learn(annealer, annealer.bird.values, values, outlined),
        }
        (rise <= allowed).then(|| {
            annealer.move_to(&mut self.trial, values);
            rise
        })
    }

    /// Makes the trial order. If the outline chose the move, it gives the rise in cost there.
    async fn propose(&mut self, context: &mut SearchContext, annealer: &mut Annealer<Memory>) -> Option<f64> {
        let is_chosen = self.is_guided && !context.rng.random_bool(AT_RANDOM);
        let outlined = if is_chosen { self.choose_move(context, annealer).await } else { None };
        if outlined.is_none() {
            self.draw_move(context, &annealer.bird.order);
        }
        outlined
    }

    fn draw_move(&mut self, context: &mut SearchContext, order: &[Job]) {
        order.clone_into(&mut self.trial);
        while self.trial == order {
            self.proposals.change(&mut self.trial, &mut context.rng);
        }
    }

    /// Lifts a block, and takes another slot that is about the best on the outline, if it has one.
    async fn choose_move(&mut self, context: &mut SearchContext, annealer: &mut Annealer<Memory>) -> Option<f64> {
        let (scanner, order, memory) = (self.scanner.as_mut()?, &annealer.bird.order, &mut annealer.memory);
        let block = self.proposals.block(order, (self.first_position + memory.steps) % order.len(), &mut context.rng);
        let all = 0..order.len() - block.len() + 1;
        let slots = if context.rng.random_bool(FAR) { all } else { slots_near(block.start, all, &mut context.rng) };

        // The outline has the pinned jobs too. With the block rotated to the end, the rest is one slice before it.
        let pinned = context.problem.packed.pinned();
        let first = pinned.first().len();
        self.rows.clear();
        self.rows.extend(pinned.rows(order));
        self.rows[first + block.start..].rotate_left(block.len());
        let (rest, lifted) = self.rows.split_at(self.rows.len() - block.len());
        self.costs.clear();
        scanner.scan(rest, lifted, first + slots.start..first + slots.end, &mut self.costs);
        context.count_partial(self.costs.len(), scanner.take_effort()).await;

        // Without noise, the same slot would be tried again and again where the outline errs.
        let (now, noise) = (self.costs[block.start - slots.start], NOISE * memory.outline_error);
        let rises = slots.zip(&self.costs).map(|(slot, cost)| (slot, f64::from(cost - now)));
        let others = rises.filter(|&(slot, _)| slot != block.start);
        let (slot, rise) = least(others, |(_, rise)| rise + noise * context.rng.random::<f64>())?;
        self.trial.clone_from(order);
        move_block(&mut self.trial, block.clone(), if slot > block.start { slot + block.len() } else { slot });
        memory.usual_cost.note(rise, memory.steps);
        Some(rise)
    }

    /// The trial's rise in cost on a few scenarios, unless there are no previews.
    async fn preview(
        &mut self,
        context: &mut SearchContext,
        annealer: &mut Annealer<Memory>,
        outlined: Option<f64>,
    ) -> Option<f64> {
        if !self.previews {
            return None;
        }
        let before = match annealer.preview {
            Some(known) => known,
            None => *annealer.preview.insert(context.preview(&annealer.bird.order).await),
        };
        let after = context.preview(&self.trial).await;
        self.learn(annealer, before, after, outlined);
        Some(annealer.cost(after) - annealer.cost(before))
    }

    /// Learns from the first look at a move on the scenarios.
    fn learn(&mut self, annealer: &mut Annealer<Memory>, before: Values, after: Values, outlined: Option<f64>) {
        let rise = annealer.cost(after) - annealer.cost(before);
        match outlined {
            Some(expected) => update_mean(&mut annealer.memory.outline_error, (rise - expected).abs(), ERROR_RATE),
            None => self.usual_change.note(before, after, CHANGE_RATE),
        }
        if !self.is_guided {
            annealer.memory.usual_cost.note(RANDOM_COST * rise, annealer.memory.steps);
        }
    }
}
