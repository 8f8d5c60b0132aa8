//! The followers' model of good orders.

use mombo_model::{Job, Stream};
use rand::RngExt;
use rand::seq::index;

/// The jobs that were seen in one place, and how often. Most jobs never are, so a full table would be mostly zeros.
type Counts = Vec<(Job, u64)>;

pub(super) struct OrderModel {
    /// The paper's ρ: by position.
    at: Vec<Counts>,
    /// The paper's β: by the job before.
    after: Vec<Counts>,
    draws: usize,
    /// Scratch: ξ of each job, up to a common factor.
    weights: Vec<u64>,
}

/// The jobs that have no position yet.
struct Unplaced {
    jobs: Vec<Job>,
    index: Vec<Option<usize>>,
}

impl Unplaced {
    fn all(jobs: usize) -> Self {
        Self { jobs: (0..jobs as Job).collect(), index: (0..jobs).map(Some).collect() }
    }

    fn holds(&self, job: Job) -> bool {
        self.index[usize::from(job)].is_some()
    }

    fn place(&mut self, job: Job) {
        let index = self.index[usize::from(job)].take().expect("a job is placed once");
        self.jobs.swap_remove(index);
        if let Some(&moved) = self.jobs.get(index) {
            self.index[usize::from(moved)] = Some(index);
        }
    }
}

impl OrderModel {
    pub(super) fn fit(elite: &[Vec<Job>], draws: usize) -> Self {
        let jobs = elite[0].len();
        let (mut at, mut after) = (vec![Counts::new(); jobs], vec![Counts::new(); jobs]);
        let count = |counts: &mut Counts, job| match counts.iter_mut().find(|(seen, _)| *seen == job) {
            Some((_, count)) => *count += 1,
            None => counts.push((job, 1)),
        };
        for order in elite {
            order.iter().zip(&mut at).for_each(|(&job, counts)| count(counts, job));
            order.windows(2).for_each(|pair| count(&mut after[usize::from(pair[0])], pair[1]));
        }
        Self { at, after, draws: draws.min(jobs), weights: vec![0; jobs] }
    }

    /// The first job is the likeliest of a few drawn at random, and each later one the likeliest of all.
    pub(super) fn sample(&mut self, rng: &mut Stream) -> Vec<Job> {
        let jobs = self.at.len();
        let (mut order, mut unplaced, mut likeliest) = (Vec::with_capacity(jobs), Unplaced::all(jobs), Vec::new());
        let times_first = |&job: &Job| self.at[0].iter().find(|(seen, _)| *seen == job).map(|(_, count)| count);
        order.extend(index::sample(rng, jobs, self.draws).into_iter().map(|job| job as Job).max_by_key(times_first));
        for position in 1..jobs {
            let previous = order[position - 1];
            unplaced.place(previous);
            self.weigh(position, previous, &unplaced);
            let mut most = 1;
            likeliest.clear();
            for &(job, _) in self.at[position].iter().chain(&self.after[usize::from(previous)]) {
                let weight = std::mem::take(&mut self.weights[usize::from(job)]);
                if weight > most {
                    most = weight;
                    likeliest.clear();
                }
                if weight == most {
                    likeliest.push(job);
                }
            }
            let tied = if likeliest.is_empty() { &unplaced.jobs } else { &likeliest };
            order.push(tied[if tied.len() > 1 { rng.random_range(0..tied.len()) } else { 0 }]);
        }
        order
    }

    /// ξ is the average of the two normalised counts. On a common denominator it is whole, so ties are exact.
    fn weigh(&mut self, position: usize, previous: Job, unplaced: &Unplaced) {
        let terms = [&self.at[position], &self.after[usize::from(previous)]];
        let open = |term: usize| terms[term].iter().filter(|(job, _)| unplaced.holds(*job));
        let totals = [0, 1].map(|term| open(term).map(|(_, count)| count).sum::<u64>().max(1));
        for term in [0, 1] {
            open(term).for_each(|&(job, count)| self.weights[usize::from(job)] += count * totals[1 - term]);
        }
    }
}

#[cfg(test)]
mod tests {
    use mombo_model::stream;

    use super::*;

    /// The example of Han et al. 2019, whose jobs count from 1.
    fn example(draws: usize) -> OrderModel {
        let elite = ["1573246", "6531274", "2351476", "6125743", "2764351", "3514672"];
        OrderModel::fit(&elite.map(|order| order.bytes().map(|job| Job::from(job - b'1')).collect()), draws)
    }

    #[test]
    fn the_papers_example_gives_its_probabilities() {
        let mut model = example(5);
        model.at[0].sort();
        assert_eq!(model.at[0], [(0, 1), (1, 2), (2, 1), (5, 2)], "sixths");

        let mut unplaced = Unplaced::all(7);
        unplaced.place(5);
        model.weigh(1, 5, &unplaced);
        let total: u64 = model.weights.iter().sum();
        let thousandths: Vec<_> = model.weights.iter().map(|&weight| (1000 * weight + total / 2) / total).collect();
        assert_eq!(thousandths, [208, 0, 83, 125, 375, 0, 208]);
    }

    #[test]
    fn samples_are_orders_that_follow_the_likeliest_jobs() {
        let (mut model, mut rng) = (example(7), stream(&[1]));
        for _ in 0..50 {
            let mut order = model.sample(&mut rng);
            assert!(order[0] == 1 || order[..2] == [5, 4], "{order:?}");
            order.sort();
            assert_eq!(order, [0, 1, 2, 3, 4, 5, 6]);
        }
    }
}
