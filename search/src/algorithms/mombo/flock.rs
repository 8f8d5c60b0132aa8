//! The V: a leader and two wings.

use mombo_model::{Job, Values};

use crate::archive::Bird;
use crate::context::SearchContext;
use crate::moves::two_positions;
use crate::pareto::{Bounds, least, ranks};

/// A bird and its own trade-off, which settles what dominance leaves open and so keeps the flock spread out.
struct WeightedBird {
    bird: Bird,
    /// From 0, for the mean alone, to 1, for the deviation alone.
    caution: f64,
}

impl WeightedBird {
    fn cost(&self, point: Values, bounds: &Bounds) -> f64 {
        let point = bounds.normalise(point);
        (1.0 - self.caution) * point.first + self.caution * point.second
    }

    fn is_improved_by(&self, point: Values, bounds: &Bounds) -> bool {
        let now = self.bird.values;
        point.dominates(now) || self.cost(point, bounds) < self.cost(now, bounds)
    }
}

/// The leader comes first. Odd places are one wing and even places the other, each from front to back.
pub(super) struct Flock {
    birds: Vec<WeightedBird>,
    next_wing: usize,
}

impl Flock {
    pub(super) const LEADER: usize = 0;

    /// Faster birds get less caution. The non-dominated bird nearest the ideal point leads.
    pub(super) fn form(mut birds: Vec<Bird>) -> Self {
        birds.sort_by(|a, b| a.values.total_cmp(&b.values));
        let last = (birds.len() - 1) as f64;
        let weighted =
            birds.into_iter().zip(0..).map(|(bird, place)| WeightedBird { bird, caution: f64::from(place) / last });
        let mut flock = Self { birds: weighted.collect(), next_wing: 0 };
        let (points, bounds): (Vec<_>, _) = (flock.points().collect(), Bounds::of(flock.points()));
        let best = least(0..points.len(), |&place| bounds.distance(points[place], bounds.ideal)).unwrap_or(0);
        flock.birds[..=best].rotate_right(1);
        flock
    }

    pub(super) fn bird(&self, place: usize) -> &Bird {
        &self.birds[place].bird
    }

    pub(super) fn bird_mut(&mut self, place: usize) -> &mut Bird {
        &mut self.birds[place].bird
    }

    pub(super) fn points(&self) -> impl Iterator<Item = Values> + '_ {
        self.birds.iter().map(|weighted| weighted.bird.values)
    }

    /// The places of wing 0 or 1, from front to back.
    pub(super) fn wing(&self, wing: usize) -> impl Iterator<Item = usize> + use<> {
        (1 + wing..self.birds.len()).step_by(2)
    }

    /// The bird takes the best of `neighbours` if that improves it. Gives the unused ones, best first.
    pub(super) fn consider(&mut self, place: usize, neighbours: Vec<Bird>, bounds: &Bounds) -> Vec<Bird> {
        let weighted = &mut self.birds[place];
        let ranks = ranks(&neighbours.iter().map(|bird| bird.values).collect::<Vec<_>>());
        let mut ranked: Vec<_> = ranks.into_iter().zip(neighbours).collect();
        let cost = |bird: &Bird| weighted.cost(bird.values, bounds);
        ranked.sort_by(|a, b| a.0.cmp(&b.0).then(cost(&a.1).total_cmp(&cost(&b.1))));
        let mut unused: Vec<Bird> = ranked.into_iter().map(|(_, bird)| bird).collect();
        if weighted.is_improved_by(unused[0].values, bounds) {
            weighted.bird = unused.remove(0);
        }
        unused
    }

    /// Each migrant replaces the bird that it improves most.
    pub(super) fn adopt(&mut self, migrants: Vec<Bird>, bounds: &Bounds) {
        for migrant in migrants {
            let improved = self.birds.iter_mut().filter(|weighted| weighted.is_improved_by(migrant.values, bounds));
            let change = |weighted: &&mut WeightedBird| {
                weighted.cost(migrant.values, bounds) - weighted.cost(weighted.bird.values, bounds)
            };
            if let Some(weighted) = least(improved, change) {
                weighted.bird = migrant;
            }
        }
    }

    /// The leader drops to the end of a wing, whose first bird leads. The wings take turns.
    pub(super) fn change_leader(&mut self) {
        let mut ahead = Self::LEADER;
        for place in self.wing(self.next_wing) {
            self.birds.swap(ahead, place);
            ahead = place;
        }
        self.next_wing = 1 - self.next_wing;
    }

    /// As many good orders as there are birds: the archive topped up by binary tournaments in the flock, or
    /// tournaments in the archive if that is larger.
    pub(super) fn elite(&self, context: &mut SearchContext, bounds: &Bounds) -> Vec<Vec<Job>> {
        let (size, archived) = (self.birds.len(), context.archive().members().len());
        let (kept, pool) = if archived > size { (0, archived) } else { (archived, size) };
        let pairs: Vec<_> = (kept..size).map(|_| two_positions(pool, &mut context.rng)).collect();
        let archive = context.archive().members();
        let entrant = |index| if archived > size { &archive[index] } else { self.bird(index) };
        let winners = pairs.into_iter().map(|(a, b)| {
            let distance = |bird: &Bird| bounds.distance(bird.values, bounds.ideal);
            // Every point lies above the ideal one, so an entrant that dominates is also the nearer.
            if distance(entrant(b)) < distance(entrant(a)) { entrant(b) } else { entrant(a) }
        });
        archive[..kept].iter().chain(winners).map(|bird| bird.order.to_vec()).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn bird(name: Job, first: f64, second: f64) -> Bird {
        Bird { order: vec![name].into(), values: Values { first, second } }
    }

    fn names(flock: &Flock) -> Vec<Job> {
        flock.birds.iter().map(|weighted| weighted.bird.order[0]).collect()
    }

    #[test]
    fn the_leader_drops_to_the_end_of_each_wing_in_turn() {
        let mut flock = Flock::form((0..5).map(|name| bird(name, name.into(), name.into())).collect());
        assert_eq!(names(&flock), [0, 1, 2, 3, 4]);
        flock.change_leader();
        assert_eq!(names(&flock), [1, 3, 2, 0, 4]);
        flock.change_leader();
        assert_eq!(names(&flock), [2, 3, 4, 0, 1]);
    }

    #[test]
    fn a_bird_takes_its_best_neighbour_and_hands_back_the_rest() {
        let mut flock = Flock::form(vec![bird(0, 5.0, 5.0), bird(1, 6.0, 6.0), bird(2, 7.0, 7.0)]);
        let bounds = Bounds::of(flock.points());
        let unused = flock.consider(0, vec![bird(3, 9.0, 9.0), bird(4, 4.0, 4.0), bird(5, 4.5, 4.5)], &bounds);
        assert_eq!(names(&flock)[0], 4);
        assert_eq!(unused, [bird(5, 4.5, 4.5), bird(3, 9.0, 9.0)]);
        assert_eq!(flock.consider(0, unused.clone(), &bounds), unused);
    }
}
