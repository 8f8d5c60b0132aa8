//! The search on a general line, where an order has no tails and every move costs a walk to its end.
//!
//! So each move is drawn at random, and is first previewed on a few scenarios. Few survive that, and only those are
//! priced on all.

use mombo_kernel::SKIM;
use mombo_model::{Job, Values};
use rand::RngExt;

use super::cooling::Cooling;
use super::exhaustive::{COUNTABLE_JOBS, fill_in, try_every_order};
use super::ingredients::Ingredients;
use super::on_means;
use crate::archive::Bird;
use crate::evaluator::Evaluator;
use crate::pareto::{Bounds, least};
use crate::proposals::Proposals;

/// Each bird's weight on the second criterion, and its share of a tour. The first criterion decides what is
/// recommended, so it gets the most.
const BIRDS: [(f64, f64); 5] = [(0.03, 0.45), (0.2, 0.15), (0.45, 0.12), (0.7, 0.12), (0.97, 0.16)];
/// The temperature at the start and at the end of a cooling, as a share of what a move for the worse usually costs.
const HEAT: (f64, f64) = (0.12, 0.004);
/// The temperature to begin with after a good start, which more heat would melt.
const WARM: f64 = 0.04;
/// The moves of one tour, for each job.
const MOVES: usize = 8;
/// Up to so many jobs, every order is tried at once.
const FEW_JOBS: usize = 7;

pub(super) async fn anneal(evaluator: &mut Evaluator, with: Ingredients) {
    let jobs = evaluator.jobs();
    let has_start = with.beam && jobs > COUNTABLE_JOBS && on_means::iterate(evaluator, with).await;
    let trade_offs = if evaluator.problem.packed.goal().second().is_some() { &BIRDS[..] } else { &[(0.0, 1.0)] };
    let mut annealer = Annealer::new(evaluator, with);
    let mut flock: Vec<_> = trade_offs.iter().map(|&(weight, _)| Annealing::new(evaluator, weight)).collect();
    let coolings = if jobs > COUNTABLE_JOBS { u64::MAX } else { u64::from(jobs > FEW_JOBS) };
    for count in 0..coolings {
        let heat = if has_start && count == 0 { (WARM, HEAT.1) } else { HEAT };
        let mut cooling = Cooling::begin(evaluator, 1.0, (jobs * jobs) as u64);
        flock.iter_mut().for_each(|bird| bird.take_best(evaluator.archive().members(), annealer.scale));
        while cooling.next(evaluator) {
            annealer.rescale(evaluator);
            let arrivals = evaluator.arrivals();
            for (place, &(_, share)) in trade_offs.iter().enumerate() {
                let neighbours =
                    flock[place.saturating_sub(1)..flock.len().min(place + 2)].iter().filter(|_| with.sharing);
                let others: Vec<_> =
                    neighbours.map(|other| other.bird.clone()).chain(arrivals.iter().cloned()).collect();
                flock[place].take_best(&others, annealer.scale);
                for _ in 0..(share * (MOVES * jobs) as f64).ceil() as usize {
                    let now = cooling.cool(evaluator, heat);
                    annealer.step(evaluator, &mut flock[place], now).await;
                }
            }
            if flock.len() > 1 && cooling.rounds().is_multiple_of(32) {
                fill_in(evaluator).await;
            }
        }
    }
    try_every_order(evaluator).await;
}

/// A bird, its trade-off, and what it has learnt about the moves around it.
struct Annealing {
    bird: Bird,
    /// Its order's price on the scenarios of a preview, once that is known.
    preview: Option<Values>,
    weight: f64,
    /// The running median of what a move for the worse costs: the unit of its temperature.
    usual_cost: f64,
    /// The running mean of how far a preview errs.
    usual_error: f64,
}

impl Annealing {
    fn new(evaluator: &Evaluator, weight: f64) -> Self {
        Self {
            bird: evaluator.archive().members()[0].clone(),
            preview: None,
            weight,
            usual_cost: 0.0,
            usual_error: 0.0,
        }
    }

    fn cost(&self, values: Values, scale: Values) -> f64 {
        (1.0 - self.weight) * (values.first / scale.first) + self.weight * (values.second / scale.second)
    }

    /// Takes over the best of `others`, if it suits this bird better than its own order.
    fn take_best(&mut self, others: &[Bird], scale: Values) {
        let best = least(others, |other| self.cost(other.values, scale));
        if let Some(best) = best.filter(|best| self.cost(best.values, scale) < self.cost(self.bird.values, scale)) {
            (self.bird, self.preview) = (best.clone(), None);
        }
    }

    fn note_cost(&mut self, cost: f64) {
        self.usual_cost = match self.usual_cost {
            usual if cost <= 0.0 => usual,
            0.0 => cost,
            usual => usual * if cost > usual { 1.03 } else { 1.0 / 1.03 },
        };
    }
}

struct Annealer {
    proposals: Proposals,
    previews: bool,
    /// What each criterion is counted in: the front's extent, or what a move usually changes if that is more.
    scale: Values,
    usual_change: Values,
    trial: Vec<Job>,
}

impl Annealer {
    fn new(evaluator: &Evaluator, with: Ingredients) -> Self {
        let mut annealer = Self {
            proposals: Proposals::new(&evaluator.problem, with.blocks),
            previews: with.skimming && evaluator.problem.packed.scenarios() > SKIM,
            scale: Values::default(),
            usual_change: Values::default(),
            trial: Vec::new(),
        };
        annealer.rescale(evaluator);
        annealer
    }

    fn rescale(&mut self, evaluator: &Evaluator) {
        let (range, is_front) =
            (Bounds::of(evaluator.archive().points()).range, evaluator.archive().members().len() > 1);
        let scale = |range: f64, change: f64| if is_front || change == 0.0 { range.max(change) } else { change };
        self.scale = Values {
            first: scale(range.first, self.usual_change.first),
            second: scale(range.second, self.usual_change.second),
        };
    }

    /// Draws one move, and makes it if it passes Metropolis's test. `heat` is a share of the bird's usual cost.
    async fn step(&mut self, evaluator: &mut Evaluator, weighted: &mut Annealing, heat: f64) {
        self.trial.clone_from(&weighted.bird.order);
        while self.trial == weighted.bird.order {
            self.proposals.change(&mut self.trial, &mut evaluator.rng);
        }
        // Drawn first, so that a preview can tell whether the move has a chance.
        let allowed = -heat * weighted.usual_cost * libm::log(1.0 - evaluator.rng.random::<f64>());
        evaluator.settle(&weighted.bird.order).await;
        let mut glimpse = None;
        if self.previews {
            let before = match weighted.preview {
                Some(known) => known,
                None => *weighted.preview.insert(evaluator.preview(&weighted.bird.order).await),
            };
            let after = evaluator.preview(&self.trial).await;
            let cost = self.note(weighted, before, after);
            if cost > allowed + weighted.usual_error {
                return;
            }
            glimpse = Some((after, cost));
        }
        let (before, values) = (weighted.bird.values, evaluator.price_in_place(&self.trial).await);
        let cost = match glimpse {
            Some(_) => weighted.cost(values, self.scale) - weighted.cost(before, self.scale),
            None => self.note(weighted, before, values),
        };
        if let Some((_, expected)) = glimpse {
            weighted.usual_error += 0.05 * ((cost - expected).abs() - weighted.usual_error);
        }
        if cost <= allowed {
            std::mem::swap(&mut weighted.bird.order, &mut self.trial);
            (weighted.bird.values, weighted.preview) = (values, glimpse.map(|(after, _)| after));
        }
    }

    /// Learns from one move, and gives its cost.
    fn note(&mut self, weighted: &mut Annealing, before: Values, after: Values) -> f64 {
        let Values { first, second } = &mut self.usual_change;
        *first += 0.01 * ((after.first - before.first).abs() - *first);
        *second += 0.01 * ((after.second - before.second).abs() - *second);
        let cost = weighted.cost(after, self.scale) - weighted.cost(before, self.scale);
        weighted.note_cost(cost);
        cost
    }
}
