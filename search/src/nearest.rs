//! Among equally good orders, the one nearest to an order that is already prepared.

use std::ops::ControlFlow;

use mombo_kernel::Pricer;
use mombo_model::{Job, Order, Stream, Values, stream};
use rand::RngExt;
use rand::seq::IndexedRandom;

use crate::annealing::{Heat, allowed_rise};
use crate::moves::move_block;
use crate::problem::Problem;
use crate::proposals::Proposals;

/// In moved jobs.
const HEAT: Heat = Heat { hot: 0.5, cold: 0.1 };
/// Most trials are turned down for their distance alone, which costs no evaluation. So many are made for each.
const TRIALS: usize = 8;
/// So many moved jobs weigh as much as being one tolerance too bad.
const EXCESS_WEIGHT: f64 = 4.0;

/// The fewest jobs of `order` that must be moved to have those of `previous` in its order. Other jobs do not count.
pub fn moved_jobs(previous: &[Job], order: &[Job]) -> Vec<Job> {
    let ranks = ranks(previous, order.len());
    let known: Vec<(usize, Job)> = order.iter().filter_map(|&job| Some((ranks[usize::from(job)]?, job))).collect();
    // The jobs that stay are a longest run of rising ranks. `ends` has the least last entry of a run of each length.
    let (mut ends, mut before) = (Vec::<usize>::new(), Vec::new());
    for (place, &(rank, _)) in known.iter().enumerate() {
        let length = ends.partition_point(|&end| known[end].0 < rank);
        before.push(length.checked_sub(1).map(|shorter| ends[shorter]));
        match ends.get_mut(length) {
            Some(end) => *end = place,
            None => ends.push(place),
        }
    }
    let mut stays = vec![false; known.len()];
    std::iter::successors(ends.last().copied(), |&place| before[place]).for_each(|place| stays[place] = true);
    known.into_iter().zip(stays).filter(|&(_, stays)| !stays).map(|((_, job), _)| job).collect()
}

fn ranks(previous: &[Job], jobs: usize) -> Vec<Option<usize>> {
    let mut ranks = vec![None; jobs];
    previous.iter().enumerate().for_each(|(rank, &job)| ranks[usize::from(job)] = Some(rank));
    ranks
}

/// The order that moves the fewest jobs of `previous`, among those found with no `excess`.
///
/// `excess` says by how many tolerances an order's values are too bad. One annealing of up to `evaluations` begins at
/// each of `starts`, of which the first must be good enough. `go_on` is asked before each evaluation.
pub fn nearest(
    problem: &Problem,
    previous: &[Job],
    starts: &[&Order],
    evaluations: usize,
    excess: &dyn Fn(Values) -> f64,
    go_on: &mut dyn FnMut() -> ControlFlow<()>,
) -> Order {
    let pinned = problem.packed.pinned();
    let free = |row: &Job| pinned.free().binary_search(row).ok().map(|job| job as Job);
    let mut search = Nearest {
        previous: previous.iter().filter_map(free).collect(),
        pricer: Pricer::new(&problem.packed),
        proposals: Proposals::new(problem, true),
        rng: stream(&[1]),
        excess,
        best: None,
        fewest_moved: usize::MAX,
    };
    for start in starts.iter().filter_map(|start| pinned.free_part(start)).filter(|start| start.len() > 1) {
        search.anneal(start, evaluations, go_on);
    }
    search.best.map_or_else(|| starts[0].clone(), |best| pinned.whole(&best))
}

struct Nearest<'a> {
    previous: Vec<Job>,
    pricer: Pricer,
    proposals: Proposals,
    rng: Stream,
    excess: &'a dyn Fn(Values) -> f64,
    /// Of the orders that are good enough, the one with the fewest moved jobs.
    best: Option<Vec<Job>>,
    fewest_moved: usize,
}

impl Nearest<'_> {
    fn anneal(&mut self, mut order: Vec<Job>, evaluations: usize, go_on: &mut dyn FnMut() -> ControlFlow<()>) {
        let mut moved = moved_jobs(&self.previous, &order);
        let (mut cost, mut priced) = (self.cost(&order, moved.len()), 0);
        for trials in 0..TRIALS * evaluations {
            if priced >= evaluations || self.fewest_moved == 0 {
                break;
            }
            let mut trial = order.clone();
            match moved.choose(&mut self.rng).filter(|_| self.rng.random_ratio(1, 4)) {
                Some(&job) => self.put_back(&mut trial, job, &moved),
                None => self.proposals.change(&mut trial, &mut self.rng),
            }
            let spent = (TRIALS * priced).max(trials) as f64 / (TRIALS * evaluations) as f64;
            let allowed = cost + allowed_rise(HEAT.at(spent), &mut self.rng);
            let trial_moved = moved_jobs(&self.previous, &trial);
            if trial == order || trial_moved.len() as f64 > allowed {
                continue;
            }
            if go_on().is_break() {
                break;
            }
            priced += 1;
            self.pricer.settle(&order);
            let trial_cost = self.cost(&trial, trial_moved.len());
            if trial_cost <= allowed {
                (order, moved, cost) = (trial, trial_moved, trial_cost);
            }
        }
    }

    /// Puts `job` behind the nearest one before it in the previous order that has stayed.
    fn put_back(&self, order: &mut [Job], job: Job, moved: &[Job]) {
        let position = |job: Job| order.iter().position(|&other| other == job).expect("the order holds every job");
        let ahead = self.previous.iter().take_while(|&&other| other != job).filter(|other| !moved.contains(other));
        let (home, slot) = (position(job), ahead.last().map_or(0, |&ahead| position(ahead) + 1));
        if slot != home {
            move_block(order, home..home + 1, slot);
        }
    }

    fn cost(&mut self, order: &[Job], moved: usize) -> f64 {
        let excess = (self.excess)(self.pricer.price(order).scaled(self.pricer.packed().unit()));
        if excess <= 0.0 && moved < self.fewest_moved {
            (self.best, self.fewest_moved) = (Some(order.to_vec()), moved);
        }
        moved as f64 + if excess > 0.0 { 1.0 + EXCESS_WEIGHT * excess } else { 0.0 }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_fewest_jobs_count_as_moved_and_new_ones_never_do() {
        assert_eq!(moved_jobs(&[0, 1, 2, 3, 4], &[1, 2, 5, 3, 4, 0]), [0]);
        assert_eq!(moved_jobs(&[0, 1, 2, 3, 4], &[4, 0, 1, 2, 3]), [4]);
        assert_eq!(moved_jobs(&[3, 2, 1, 0], &[0, 1, 2, 3]).len(), 3);
    }
}
