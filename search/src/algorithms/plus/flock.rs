//! The V of mombo-plus: from the bird that wants speed alone to the one that wants little but steadiness.

use mombo_model::{Job, Values};

use super::block_lengths::BlockLengths;
use crate::archive::Archive;
use crate::archive::Bird;
use crate::context::SearchContext;
use crate::pareto::least;

/// The least and the greatest weight on the deviation, after the first bird's 0.
const WEIGHTS: (f64, f64) = (0.4, 60.0);

/// A bird, its trade-off, and what it has learnt about searching for it.
pub(super) struct WeightedBird {
    pub(super) bird: Bird,
    /// It minimises mean + weight × deviation.
    pub(super) weight: f64,
    /// The usual gap in cost between its best and its fifth-best choice: the unit of its temperature.
    pub(super) gap: f64,
    /// How many of the skimmed slots it looks at closely.
    pub(super) shortlist: f64,
    pub(super) block_lengths: BlockLengths,
    /// How often lately it did better than its neighbours, for its own trade-off.
    lead: f64,
}

impl WeightedBird {
    pub(super) fn cost(&self, point: Values) -> f64 {
        point.first + self.weight * point.second
    }

    /// The length of its turn. A bird that keeps taking over its neighbours' orders has little of its own to add.
    pub(super) fn effort(&self) -> f64 {
        0.4 + 0.6 * self.lead
    }

    fn take_if_better(&mut self, other: &Bird) -> bool {
        let is_better = self.cost(other.values) < self.cost(self.bird.values);
        if is_better {
            self.bird.order.clone_from(&other.order);
            self.bird.values = other.values;
        }
        is_better
    }
}

pub(super) struct Flock(Vec<WeightedBird>);

impl Flock {
    pub(super) const SIZE: usize = 11;

    /// Each bird starts from the member of the archive that suits it best.
    pub(super) fn new(context: &SearchContext) -> Self {
        let (low, high) = WEIGHTS;
        let weighted = |place: usize| WeightedBird {
            bird: context.archive().members()[0].clone(),
            weight: if place == 0 {
                0.0
            } else {
                low * libm::pow(high / low, (place - 1) as f64 / (Self::SIZE - 2) as f64)
            },
            gap: 0.0,
            shortlist: 8.0,
            block_lengths: BlockLengths::new(),
            lead: 1.0,
        };
        let mut flock = Self((0..Self::SIZE).map(weighted).collect());
        flock.return_to(context.archive());
        flock
    }

    pub(super) fn weighted(&mut self, place: usize) -> &mut WeightedBird {
        &mut self.0[place]
    }

    /// The bird takes over the order of the bird ahead or behind, if that suits it better than its own.
    pub(super) fn share(&mut self, place: usize) {
        let (ahead, rest) = self.0.split_at_mut(place);
        let (weighted, behind) = rest.split_first_mut().expect("the place is in the flock");
        let neighbours = ahead.last().into_iter().chain(behind.first());
        let followed =
            neighbours.fold(false, |followed, neighbour| weighted.take_if_better(&neighbour.bird) | followed);
        weighted.lead += 0.1 * (f64::from(!followed) - weighted.lead);
    }

    /// A bird takes a migrant that suits it better than anything that its own island has found.
    pub(super) fn adopt(&mut self, migrants: &[Bird], archive: &Archive<Vec<Job>>) {
        self.take_best(archive, |best| migrants.iter().any(|migrant| migrant.values == best.values));
    }

    pub(super) fn return_to(&mut self, archive: &Archive<Vec<Job>>) {
        self.take_best(archive, |_| true);
    }

    fn take_best(&mut self, archive: &Archive<Vec<Job>>, is_wanted: impl Fn(&Bird) -> bool) {
        for weighted in &mut self.0 {
            if let Some(best) =
                least(archive.members(), |member| weighted.cost(member.values)).filter(|best| is_wanted(best))
            {
                weighted.take_if_better(best);
            }
        }
    }

    pub(super) fn gather_at(&mut self, bird: &Bird) {
        self.0.iter_mut().for_each(|weighted| weighted.bird = bird.clone());
    }
}
