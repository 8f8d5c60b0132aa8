//! Among equally good plans, the one nearest to a plan that is already prepared.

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
    let ranks = ranks(previous);
    let ranked = |&job: &Job| Some(((*ranks.get(usize::from(job))?)?, job));
    let known: Vec<(usize, Job)> = order.iter().filter_map(ranked).collect();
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

/// The place of each job in `previous`, by its row. Later rows are left off.
fn ranks(previous: &[Job]) -> Vec<Option<usize>> {
    let mut ranks = vec![None; previous.iter().max().map_or(0, |&job| usize::from(job) + 1)];
    previous.iter().enumerate().for_each(|(rank, &job)| ranks[usize::from(job)] = Some(rank));
    ranks
}

/// Plans of one kind, as the search for a near one needs to know them.
pub trait Neighbourhood {
    /// A plan.
    type Plan: Clone;

    /// The jobs that `plan` does not have where the previous plan had them.
    fn moved(&self, plan: &Self::Plan) -> Vec<Job>;

    /// `plan` after a random move, which now and then puts one of its `moved` jobs back. None if nothing changed.
    fn changed(&self, plan: &Self::Plan, moved: &[Job], rng: &mut Stream) -> Option<Self::Plan>;

    /// The values of `trial`, which was made `from` another plan or is that plan; unless it cannot be run.
    fn price(&mut self, from: &Self::Plan, trial: &mut Self::Plan) -> Option<Values>;
}

/// The plan that moves the fewest jobs, among those found with no `excess`.
///
/// `excess` says by how many tolerances a plan's values are too bad. One annealing of up to `evaluations` begins at each
/// of `starts`. `go_on` is asked before each evaluation.
pub fn nearest<N: Neighbourhood>(
    plans: &mut N,
    starts: impl IntoIterator<Item = N::Plan>,
    evaluations: usize,
    excess: &dyn Fn(Values) -> f64,
    go_on: &mut dyn FnMut() -> ControlFlow<()>,
) -> Option<N::Plan> {
    let mut search = Nearest { plans, rng: stream(&[1]), excess, best: None, fewest_moved: usize::MAX };
    for start in starts {
        search.anneal(start, evaluations, go_on);
    }
    search.best
}

/// The [`nearest`] order to `previous` on a single line. The first of `starts` must be good enough.
pub fn nearest_order(
    problem: &Problem,
    previous: &[Job],
    starts: &[&Order],
    evaluations: usize,
    excess: &dyn Fn(Values) -> f64,
    go_on: &mut dyn FnMut() -> ControlFlow<()>,
) -> Order {
    let pinned = problem.packed.pinned();
    let free = |row: &Job| pinned.free().binary_search(row).ok().map(|job| job as Job);
    let mut orders = Orders {
        previous: previous.iter().filter_map(free).collect(),
        pricer: Pricer::new(&problem.packed),
        proposals: Proposals::new(problem, true),
    };
    let free_starts = starts.iter().filter_map(|start| pinned.free_part(start)).filter(|start| start.len() > 1);
    let best = nearest(&mut orders, free_starts, evaluations, excess, go_on);
    best.map_or_else(|| starts[0].clone(), |best| pinned.whole(&best))
}

struct Nearest<'a, N: Neighbourhood> {
    plans: &'a mut N,
    rng: Stream,
    excess: &'a dyn Fn(Values) -> f64,
    /// Of the plans that are good enough, the one with the fewest moved jobs.
    best: Option<N::Plan>,
    fewest_moved: usize,
}

impl<N: Neighbourhood> Nearest<'_, N> {
    fn anneal(&mut self, mut plan: N::Plan, evaluations: usize, go_on: &mut dyn FnMut() -> ControlFlow<()>) {
        let mut moved = self.plans.moved(&plan);
        let (mut cost, mut priced) = (self.cost(&plan.clone(), &mut plan, moved.len()), 0);
        for trials in 0..TRIALS * evaluations {
            if priced >= evaluations || self.fewest_moved == 0 {
                break;
            }
            let Some(mut trial) = self.plans.changed(&plan, &moved, &mut self.rng) else { continue };
            let spent = (TRIALS * priced).max(trials) as f64 / (TRIALS * evaluations) as f64;
            let allowed = cost + allowed_rise(HEAT.at(spent), &mut self.rng);
            let trial_moved = self.plans.moved(&trial);
            if trial_moved.len() as f64 > allowed {
                continue;
            }
            if go_on().is_break() {
                break;
            }
            priced += 1;
            let trial_cost = self.cost(&plan, &mut trial, trial_moved.len());
            if trial_cost <= allowed {
                (plan, moved, cost) = (trial, trial_moved, trial_cost);
            }
        }
    }

    fn cost(&mut self, from: &N::Plan, trial: &mut N::Plan, moved: usize) -> f64 {
        let Some(excess) = self.plans.price(from, trial).map(self.excess) else { return f64::INFINITY };
        if excess <= 0.0 && moved < self.fewest_moved {
            (self.best, self.fewest_moved) = (Some(trial.clone()), moved);
        }
        moved as f64 + if excess > 0.0 { 1.0 + EXCESS_WEIGHT * excess } else { 0.0 }
    }
}

/// The orders of a single line's free jobs.
struct Orders {
    previous: Vec<Job>,
    pricer: Pricer,
    proposals: Proposals,
}

impl Neighbourhood for Orders {
    type Plan = Vec<Job>;

    fn moved(&self, order: &Vec<Job>) -> Vec<Job> {
        moved_jobs(&self.previous, order)
    }

    fn changed(&self, order: &Vec<Job>, moved: &[Job], rng: &mut Stream) -> Option<Vec<Job>> {
        let mut trial = order.clone();
        match moved.choose(rng).filter(|_| rng.random_ratio(1, 4)) {
            Some(&job) => self.put_back(&mut trial, job, moved),
            None => self.proposals.change(&mut trial, rng),
        }
        (trial != *order).then_some(trial)
    }

    fn price(&mut self, from: &Vec<Job>, trial: &mut Vec<Job>) -> Option<Values> {
        self.pricer.settle(from);
        Some(self.pricer.price(trial).scaled(self.pricer.packed().unit()))
    }
}

impl Orders {
    /// Puts `job` behind the nearest one before it in the previous order that has stayed.
    fn put_back(&self, order: &mut [Job], job: Job, moved: &[Job]) {
        let position = |job: Job| order.iter().position(|&other| other == job).expect("the order holds every job");
        let ahead = self.previous.iter().take_while(|&&other| other != job).filter(|other| !moved.contains(other));
        let (home, slot) = (position(job), ahead.last().map_or(0, |&ahead| position(ahead) + 1));
        if slot != home {
            move_block(order, home..home + 1, slot);
        }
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
