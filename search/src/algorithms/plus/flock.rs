//! The flock: a row of birds that each anneal a weighted sum of the two values, and share orders with their neighbours.
//!
//! Several islands divide the birds between them. Each holds the whole flock, but gives turns only to its own part.

use mombo_model::{Job, Values};

use super::cooling::{Cooling, Schedule};
use super::exhaustive::fill_in;
use super::ingredients::Ingredients;
use super::replay::Replay;
use crate::annealing::update_mean;
use crate::archive::Bird;
use crate::context::SearchContext;
use crate::moves::shuffled;
use crate::pareto::least;

/// What one turn counts for in a bird's [`independence`](Annealer::independence).
const INDEPENDENCE_RATE: f64 = 0.1;
/// However many islands share a bird, its turn on each is at least this share of a whole flock's tour.
const LEAST_SHARE: f64 = 0.1;

/// What a bird does on one kind of engine. The flock calls the methods in this order.
pub(super) trait Stepper {
    /// What each bird learns about its own moves.
    type Memory;
    /// Until this far into a cooling, the birds ignore migrants and the gains of other islands.
    const ADOPT_FROM: f64 = 0.0;
    /// A flock of several birds [fills in](fill_in) its front once in so many tours, or never.
    const TOURS_PER_FILL_IN: Option<u64> = Some(1);
    /// Whether a turn can be divided between islands. If not, each takes the whole of it.
    const IS_DIVISIBLE: bool = true;

    /// The birds, by rising weight on the second value.
    fn annealers(&self, context: &SearchContext) -> Vec<Annealer<Self::Memory>>;
    /// How the cooling with this number, from 0, is to go.
    fn schedule(&mut self, context: &mut SearchContext, number: usize) -> Schedule;
    /// May change the birds' weights, before each cooling and each tour.
    fn reweigh(&self, _context: &SearchContext, _annealers: &mut [Annealer<Self::Memory>]) {}
    /// Gets ready for a bird's turn in the cooling's `tour`, from 1, and gives the steps of a whole turn.
    fn begin_turn(&mut self, context: &SearchContext, annealer: &Annealer<Self::Memory>, tour: u64) -> usize;
    /// Tries to move the bird once.
    fn step(
        &mut self,
        context: &mut SearchContext,
        annealer: &mut Annealer<Self::Memory>,
        heat: f64,
    ) -> impl Future<Output = ()> + Send;
}

/// Anneals for so many coolings.
pub(super) async fn anneal(context: &mut SearchContext, stepper: impl Stepper, with: Ingredients, coolings: usize) {
    let mut flock = Flock { annealers: stepper.annealers(context), stepper, with };
    for (place, annealer) in (0..).zip(&mut flock.annealers) {
        annealer.replay.place = place;
    }
    for number in 0..coolings {
        let mut schedule = flock.stepper.schedule(context, number);
        // An island with few birds has short tours. Its cooling takes as many steps, so each of its birds cools slower.
        schedule.most_tours *= flock.divide(context);
        flock.restart(context, schedule).await;
        let mut cooling = Cooling::begin(context, schedule);
        while cooling.next_tour(context) {
            flock.tour(context, &mut cooling).await;
        }
    }
}

struct Flock<S: Stepper> {
    annealers: Vec<Annealer<S::Memory>>,
    stepper: S,
    with: Ingredients,
}

impl<S: Stepper> Flock<S> {
    /// Each bird in turn looks at its neighbours, and then takes some steps.
    async fn tour(&mut self, context: &mut SearchContext, cooling: &mut Cooling) {
        self.stepper.reweigh(context, &mut self.annealers);
        let (tours_per_whole, adopts) = (self.divide(context), cooling.progress(context) > S::ADOPT_FROM);
        if adopts {
            self.adopt_migrants(context);
        }
        for place in 0..self.annealers.len() {
            if self.annealers[place].part == 0.0 {
                continue;
            }
            if self.with.sharing {
                self.follow_neighbours(place);
            }
            self.annealers[place].replay.is_on = adopts && self.with.replays(context);
            let (annealer, heat) = (&self.annealers[place], cooling.heat(context));
            let steps = annealer.part * self.stepper.begin_turn(context, annealer, cooling.tours()) as f64;
            for _ in 0..steps.ceil() as usize {
                self.stepper.step(context, &mut self.annealers[place], heat).await;
                if adopts {
                    self.adopt_migrants(context);
                }
            }
        }
        let is_due = |tours: u64| cooling.tours().is_multiple_of(tours * tours_per_whole);
        if self.annealers.len() > 1 && S::TOURS_PER_FILL_IN.is_some_and(is_due) {
            fill_in(context).await;
        }
    }

    /// Gives each bird the part of its turn that is this island's. Tells how many such tours make a whole one.
    fn divide(&mut self, context: &SearchContext) -> u64 {
        if !S::IS_DIVISIBLE {
            return 1;
        }
        let shares: Vec<f64> = self.annealers.iter().map(|annealer| annealer.share).collect();
        let mut own = 0.0;
        for (annealer, overlap) in self.annealers.iter_mut().zip(self.with.shard(context).overlaps(&shares)) {
            annealer.part = if overlap > 0.0 { (overlap.max(LEAST_SHARE) / annealer.share).min(1.0) } else { 0.0 };
            own += annealer.part * annealer.share;
        }
        own.recip().round() as u64
    }

    /// Puts every bird where the next cooling starts.
    async fn restart(&mut self, context: &mut SearchContext, schedule: Schedule) {
        self.stepper.reweigh(context, &mut self.annealers);
        if schedule.starts_at_random {
            let order = shuffled(context.jobs(), &mut context.rng);
            let start = context.price(order).await;
            self.annealers.iter_mut().for_each(|annealer| annealer.take(&start));
        } else {
            self.annealers.iter_mut().for_each(|annealer| annealer.take(annealer.best_in_archive(context)));
        }
    }

    /// A bird takes a migrant that suits it better than anything that its own island has found.
    fn adopt_migrants(&mut self, context: &mut SearchContext) {
        if context.migrants().is_empty() {
            return;
        }
        let migrants = context.take_migrants();
        for annealer in &mut self.annealers {
            let best = annealer.best_in_archive(context);
            if migrants.iter().any(|migrant| migrant.values == best.values) {
                annealer.take_if_better(best);
            }
        }
    }

    /// The bird takes over the order of the bird ahead or behind, if that suits it better than its own.
    fn follow_neighbours(&mut self, place: usize) {
        let (ahead, rest) = self.annealers.split_at_mut(place);
        let (annealer, behind) = rest.split_first_mut().expect("the place is in the flock");
        let mut has_followed = false;
        for neighbour in ahead.last().into_iter().chain(behind.first()) {
            has_followed |= annealer.take_if_better(&neighbour.bird);
        }
        update_mean(&mut annealer.independence, f64::from(!has_followed), INDEPENDENCE_RATE);
    }
}

/// A bird with its own trade-off.
pub(super) struct Annealer<M> {
    pub(super) bird: Bird,
    /// The price of its order on a few scenarios, if a step has worked that out.
    pub(super) preview: Option<Values>,
    /// What a unit of each value costs it.
    pub(super) weights: Values,
    /// Its share of a whole flock's tour, and the part of that which it takes on this island.
    pub(super) share: f64,
    pub(super) part: f64,
    /// The share of its recent turns that it began with its own order, and not with a neighbour's.
    pub(super) independence: f64,
    pub(super) replay: Replay,
    pub(super) memory: M,
}

impl<M> Annealer<M> {
    pub(super) fn new(context: &SearchContext, weights: Values, share: f64, memory: M) -> Self {
        let bird = context.archive().members()[0].clone();
        Self { bird, preview: None, weights, share, part: 1.0, independence: 1.0, replay: Replay::default(), memory }
    }

    /// What it minimises.
    pub(super) fn cost(&self, values: Values) -> f64 {
        self.weights.first * values.first + self.weights.second * values.second
    }

    /// By how much its cost would rise with an order of these values.
    pub(super) fn rise_to(&self, values: Values) -> f64 {
        self.cost(values) - self.cost(self.bird.values)
    }

    /// Moves to the order `trial`, and leaves its old one there as scratch space.
    pub(super) fn move_to(&mut self, trial: &mut Vec<Job>, values: Values) {
        std::mem::swap(&mut *self.bird.order, trial);
        (self.bird.values, self.preview) = (values, None);
    }

    fn take(&mut self, other: &Bird) {
        self.bird.order.clone_from(&other.order);
        (self.bird.values, self.preview) = (other.values, None);
    }

    fn take_if_better(&mut self, other: &Bird) -> bool {
        let is_better = self.rise_to(other.values) < 0.0;
        if is_better {
            self.take(other);
        }
        is_better
    }

    fn best_in_archive<'a>(&self, context: &'a SearchContext) -> &'a Bird {
        least(context.archive().members(), |member| self.cost(member.values)).expect("an order has been priced")
    }
}
