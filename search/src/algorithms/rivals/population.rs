//! Selection by non-dominated rank and crowding (Deb, Pratap, Agarwal and Meyarivan 2002).

use mombo_model::{Job, Stream, Values};
use rand::RngExt;

use crate::archive::Bird;
use crate::pareto::{Bounds, ranks};

/// Orders from the fittest down.
pub(super) struct Population(Vec<Bird>);

impl Population {
    /// The `size` fittest of `birds`.
    pub(super) fn of(birds: Vec<Bird>, size: usize) -> Self {
        let points: Vec<Values> = birds.iter().map(|bird| bird.values).collect();
        let mut birds: Vec<Option<Bird>> = birds.into_iter().map(Some).collect();
        Self(by_fitness(&points).into_iter().take(size).filter_map(|place| birds[place].take()).collect())
    }

    /// The next generation. A child goes before an equal parent, so that the search drifts across a plateau.
    pub(super) fn survive(self, mut children: Vec<Bird>) -> Self {
        let size = self.0.len();
        children.extend(self.0);
        Self::of(children, size)
    }

    /// The winner of a binary tournament.
    pub(super) fn parent(&self, rng: &mut Stream) -> &[Job] {
        let [first, second] = [(); 2].map(|()| rng.random_range(0..self.0.len()));
        &self.0[first.min(second)].order
    }
}

/// The places of the points, by rank and then by falling crowding distance.
///
/// Repeated points come last of all: copies of a short front would otherwise fill a population.
pub(super) fn by_fitness(points: &[Values]) -> Vec<usize> {
    let ranks = ranks(points);
    let mut sorted: Vec<usize> = (0..points.len()).collect();
    sorted.sort_by(|&a, &b| ranks[a].cmp(&ranks[b]).then(points[a].total_cmp(&points[b])));
    let ties = || sorted.chunk_by(|&a, &b| points[a] == points[b]);
    let mut distinct: Vec<usize> = ties().map(|tie| tie[0]).collect();

    let mut room = vec![f64::INFINITY; points.len()];
    for front in distinct.chunk_by(|&a, &b| ranks[a] == ranks[b]) {
        let range = Bounds::of(front.iter().map(|&place| points[place])).range;
        for three in front.windows(3) {
            let (before, after) = (points[three[0]], points[three[2]]);
            room[three[1]] = (after.first - before.first) / range.first + (before.second - after.second) / range.second;
        }
    }
    distinct.sort_by(|&a, &b| ranks[a].cmp(&ranks[b]).then(room[b].total_cmp(&room[a])));
    distinct.extend(ties().flat_map(|tie| &tie[1..]));
    distinct
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn fitness_is_rank_then_room_and_copies_come_last() {
        let points = [(5.0, 9.0), (2.0, 8.0), (1.0, 9.0), (9.0, 1.0), (1.0, 9.0), (3.0, 7.0)];
        assert_eq!(by_fitness(&points.map(|(first, second)| Values { first, second })), [2, 3, 5, 1, 0, 4]);
    }
}
