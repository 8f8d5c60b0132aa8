//! One annealing step on a general line. A move is looked at ever more closely, and dropped as soon as it is hopeless:
//! on the outline, then in a preview on a few scenarios, and then on all.

use mombo_kernel::Scanner;
use mombo_model::{Goal, Job, Statistic, Values};
use rand::RngExt;

use super::ingredients::Ingredients;
use crate::archive::Bird;
use crate::context::SearchContext;
use crate::moves::move_block;
use crate::pareto::{Bounds, least};
use crate::proposals::{Proposals, slots_near};

/// The moves that are previewed at the start, to learn what a move usually changes.
const FIRST_MOVES: usize = 12;
/// The chance that a move is drawn at random, though an outline could choose it.
const AT_RANDOM: f64 = 0.25;
/// The outline chooses the moves of a bird that puts more than this weight on criteria that it sees.
const GUIDED: f64 = 0.6;
/// A move that is drawn at random costs far more than a chosen one, so only this share sets the temperature.
const RANDOM_COST: f64 = 0.1;
/// The chance that the outline looks at all slots, and not only at those nearby.
const FAR: f64 = 0.35;
/// In the outline's usual errors: the noise in its choice of a slot, and by how much a move may seem too dear.
const NOISE: f64 = 4.0;
const DOUBT: f64 = 2.5;

/// A bird, its trade-off, and what it has learnt about the moves around it.
pub(super) struct Annealing {
    pub(super) bird: Bird,
    /// Its order's preview, once that is known.
    preview: Option<Values>,
    weight: f64,
    /// What a unit of each criterion costs it.
    prices: Values,
    /// The running median of what a move for the worse costs: the unit of its temperature.
    usual_cost: f64,
    /// The running means of how far the outline and a preview err.
    outline_error: f64,
    preview_error: f64,
    /// Its moves so far, which go down the order so that each begins near the last.
    moves: usize,
}

impl Annealing {
    pub(super) fn new(context: &SearchContext, weight: f64) -> Self {
        Self {
            bird: context.archive().members()[0].clone(),
            preview: None,
            weight,
            prices: Values::default(),
            usual_cost: 0.0,
            outline_error: 0.0,
            preview_error: 0.0,
            moves: 0,
        }
    }

    fn cost(&self, values: Values) -> f64 {
        self.prices.first * values.first + self.prices.second * values.second
    }

    /// Takes over the best of `others`, if it suits this bird better than its own order.
    pub(super) fn take_best(&mut self, others: &[Bird]) {
        let best = least(others, |other| self.cost(other.values));
        if let Some(best) = best.filter(|best| self.cost(best.values) < self.cost(self.bird.values)) {
            (self.bird, self.preview) = (best.clone(), None);
        }
    }

    fn note_cost(&mut self, cost: f64) {
        let pace = if self.moves < 64 { 1.2 } else { 1.03 };
        self.usual_cost = match self.usual_cost {
            usual if cost <= 0.0 => usual,
            0.0 => cost,
            usual => usual * if cost > usual { pace } else { 1.0 / pace },
        };
    }
}

pub(super) struct Screener {
    goal: Goal,
    proposals: Proposals,
    scanner: Option<Scanner>,
    /// Whether the outline sees most of what the bird whose turn it is cares for. It sees no deviation.
    is_guided: bool,
    previews: bool,
    usual_change: Values,
    trial: Vec<Job>,
    rows: Vec<Job>,
    costs: Vec<f32>,
}

impl Screener {
    pub(super) async fn new(context: &mut SearchContext, scanner: Option<Scanner>, with: Ingredients) -> Self {
        let mut screener = Self {
            goal: context.problem.packed.goal(),
            proposals: Proposals::new(&context.problem, with.blocks),
            scanner: scanner.filter(|_| with.guessing),
            is_guided: false,
            previews: with.skimming && context.problem.packed.scenarios() > 1,
            usual_change: Values::default(),
            trial: Vec::new(),
            rows: Vec::new(),
            costs: Vec::new(),
        };
        let order = context.archive().members()[0].order.clone();
        context.settle(&order).await;
        let before = context.preview(&order).await;
        for count in 1..=FIRST_MOVES {
            screener.draw(context, &order);
            let after = context.preview(&screener.trial).await;
            screener.note_change(before, after, 1.0 / count as f64);
        }
        screener
    }

    /// Counts each criterion in the front's extent, or in what a move usually changes if that is more.
    pub(super) fn rescale(&self, context: &SearchContext, flock: &mut [Annealing]) {
        let (range, change) = (Bounds::of(context.archive().points()).range, self.usual_change);
        let is_front = context.archive().members().len() > 1;
        let scale = |range: f64, change: f64| if is_front || change == 0.0 { range.max(change) } else { change };
        for bird in flock {
            bird.prices = Values {
                first: (1.0 - bird.weight) / scale(range.first, change.first),
                second: bird.weight / scale(range.second, change.second),
            };
            // A usual move always costs 1, so that what the bird has learnt stays true.
            let usual = bird.cost(change);
            bird.prices = bird.prices.scaled(if usual > 0.0 { usual.recip() } else { 1.0 });
        }
    }

    /// The next steps are this bird's.
    pub(super) fn turn_to(&mut self, bird: &Annealing) {
        let criteria =
            self.goal.criteria().zip([(bird.prices.first, 1.0 - bird.weight), (bird.prices.second, bird.weight)]);
        let known = criteria.filter(|(criterion, _)| criterion.statistic != Statistic::Std);
        let weights: Vec<_> = known.clone().map(|(criterion, (price, _))| (criterion.measure, price)).collect();
        self.scanner.iter_mut().for_each(|scanner| scanner.weigh(&weights));
        self.is_guided = self.scanner.is_some() && known.map(|(_, (_, weight))| weight).sum::<f64>() > GUIDED;
    }

    /// Chooses one move, and makes it if it passes Metropolis's test. `heat` is a share of the bird's usual cost.
    pub(super) async fn step(&mut self, context: &mut SearchContext, weighted: &mut Annealing, heat: f64) {
        // Drawn first, so that a cheap look can tell whether the move has a chance.
        let allowed = -heat * weighted.usual_cost * libm::log(1.0 - context.rng.random::<f64>());
        weighted.moves += 1;
        let outlined = if !self.is_guided || context.rng.random_bool(AT_RANDOM) {
            None
        } else {
            self.choose(context, weighted).await
        };
        match outlined {
            Some(cost) if cost > allowed + DOUBT * weighted.outline_error => return,
            Some(_) => {}
            None => self.draw(context, &weighted.bird.order),
        }
        context.settle(&weighted.bird.order).await;
        let (before, mut expected) = (weighted.bird.values, None);
        if self.previews {
            let known = match weighted.preview {
                Some(known) => known,
                None => *weighted.preview.insert(context.preview(&weighted.bird.order).await),
            };
            let after = context.preview(&self.trial).await;
            let cost = self.note(weighted, (known, after), outlined);
            if cost > allowed + weighted.preview_error {
                return;
            }
            expected = Some(cost);
        }
        let values = context.price_in_place(&self.trial).await;
        let cost = weighted.cost(values) - weighted.cost(before);
        match expected {
            Some(expected) => weighted.preview_error += 0.05 * ((cost - expected).abs() - weighted.preview_error),
            None => _ = self.note(weighted, (before, values), outlined),
        }
        if cost <= allowed {
            std::mem::swap(&mut weighted.bird.order, &mut self.trial);
            (weighted.bird.values, weighted.preview) = (values, None);
        }
    }

    fn draw(&mut self, context: &mut SearchContext, order: &[Job]) {
        order.clone_into(&mut self.trial);
        while self.trial == order {
            self.proposals.change(&mut self.trial, &mut context.rng);
        }
    }

    /// Lifts a block, and takes another slot that is about the best on the outline. Gives its cost there.
    async fn choose(&mut self, context: &mut SearchContext, weighted: &mut Annealing) -> Option<f64> {
        let (scanner, order, pinned) = (self.scanner.as_mut()?, &weighted.bird.order, context.problem.packed.pinned());
        let block = self.proposals.block(order, weighted.moves % order.len(), &mut context.rng);
        let (first, end) = (pinned.first().len(), order.len() - block.len() + 1);
        self.rows.clear();
        self.rows.extend(pinned.rows(order));
        self.rows[first + block.start..].rotate_left(block.len());
        let (rest, lifted) = self.rows.split_at(self.rows.len() - block.len());
        let is_far = context.rng.random_bool(FAR);
        let slots = if is_far { 0..end } else { slots_near(block.start, 0..end, &mut context.rng) };
        self.costs.clear();
        scanner.scan(rest, lifted, first + slots.start..first + slots.end, &mut self.costs);
        context.count_partial(self.costs.len(), scanner.take_effort()).await;

        let (now, noise) = (self.costs[block.start - slots.start], NOISE * weighted.outline_error);
        let others = slots.zip(&self.costs).filter(|&(slot, _)| slot != block.start);
        let blurred = others.map(|(slot, cost)| (slot, f64::from(cost - now), noise * context.rng.random::<f64>()));
        let (slot, cost, _) = blurred.min_by(|a, b| (a.1 + a.2).total_cmp(&(b.1 + b.2)))?;
        self.trial.clone_from(order);
        move_block(&mut self.trial, block.clone(), if slot > block.start { slot + block.len() } else { slot });
        weighted.note_cost(cost);
        Some(cost)
    }

    /// Learns from the first look at a move on the scenarios, and gives its cost there.
    fn note(&mut self, weighted: &mut Annealing, (before, after): (Values, Values), outlined: Option<f64>) -> f64 {
        let cost = weighted.cost(after) - weighted.cost(before);
        match outlined {
            Some(expected) => weighted.outline_error += 0.05 * ((cost - expected).abs() - weighted.outline_error),
            None => self.note_change(before, after, 0.002),
        }
        if !self.is_guided {
            weighted.note_cost(RANDOM_COST * cost);
        }
        cost
    }

    fn note_change(&mut self, before: Values, after: Values, part: f64) {
        let Values { first, second } = &mut self.usual_change;
        *first += part * ((after.first - before.first).abs() - *first);
        *second += part * ((after.second - before.second).abs() - *second);
    }
}
