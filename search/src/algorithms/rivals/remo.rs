//! A reconstruction of REMO (Han, Gong, Jin and Pan, IEEE Transactions on Cybernetics 49(1), 2019).

use mombo_model::{Job, Stream};
use rand::RngExt;
use rand::seq::IteratorRandom;

use super::breeding::{cross_keeping, fill_at_random, price, vary};
use super::population::Population;
use super::settings::{crossover, population};
use crate::algorithms::entry::Entry;
use crate::algorithms::local_search::pls;
use crate::algorithms::starts::{by_falling_work, last_insertions};
use crate::archive::Bird;
use crate::context::SearchContext;
use crate::pareto::ranks;
use crate::settings::SettingValues;

pub(super) const REMO: Entry = Entry {
    name: "remo",
    about: "evolution that keeps what the archive agrees on, with PLS (a reconstruction)",
    settings: &[population("20"), crossover("0.6")],
    run: |context, settings| Box::pin(evolve(context, settings)),
};

async fn evolve(context: &mut SearchContext, settings: &SettingValues) {
    let (size, crossover_rate): (usize, f64) = (settings.get("population"), settings.get("crossover"));
    let built = last_insertions(context, &by_falling_work(context), size / 2).await;
    let mut population = Population::of(fill_at_random(context, built, size).await, size);
    loop {
        let consensus = Consensus::of(context.archive().members(), context.jobs());
        let mut children = context.take_migrants();
        for _ in 0..size {
            let rng = &mut context.rng;
            let [a, b] = [(); 2].map(|()| population.parent(rng));
            let child = if rng.random_bool(crossover_rate) { consensus.cross(a, b, rng) } else { a.to_vec() };
            let child = vary(child, [a, b], 0.0, rng);
            children.push(price(context, child).await);
        }
        let ranks = ranks(&children.iter().map(|child| child.values).collect::<Vec<_>>());
        if let Some(best) = (0..children.len()).filter(|&child| ranks[child] == 0).choose(&mut context.rng) {
            pls(context, &mut children[best]).await;
        }
        population = population.survive(children);
    }
}

/// What the non-dominated orders have in common.
struct Consensus {
    /// Each position's most frequent job, of those that no earlier position has.
    jobs: Vec<Option<Job>>,
    /// Each job's most frequent successor.
    successors: Vec<Option<Job>>,
}

impl Consensus {
    fn of(members: &[Bird], jobs: usize) -> Self {
        let mut used = vec![false; jobs];
        let at_position = |position: usize| {
            let unused = members.iter().map(|member| member.order[position]).filter(|&job| !used[usize::from(job)]);
            most_frequent(unused.collect()).inspect(|&job| used[usize::from(job)] = true)
        };
        let mut followers = vec![Vec::new(); jobs];
        for pair in members.iter().flat_map(|member| member.order.windows(2)) {
            followers[usize::from(pair[0])].push(pair[1]);
        }
        Self {
            jobs: (0..jobs).map(at_position).collect(),
            successors: followers.into_iter().map(most_frequent).collect(),
        }
    }

    /// One of two crossovers, at random: they keep the jobs of `a`, or its adjacent pairs, that agree with this.
    fn cross(&self, a: &[Job], b: &[Job], rng: &mut Stream) -> Vec<Job> {
        let leads = |position: usize| {
            a.get(position + 1).is_some_and(|&next| self.successors[usize::from(a[position])] == Some(next))
        };
        if rng.random_bool(0.5) {
            cross_keeping(a, b, |position| self.jobs[position] == Some(a[position]), rng)
        } else {
            cross_keeping(a, b, |position| leads(position) || position.checked_sub(1).is_some_and(leads), rng)
        }
    }
}

fn most_frequent(mut jobs: Vec<Job>) -> Option<Job> {
    jobs.sort_unstable();
    jobs.chunk_by(Job::eq).max_by_key(|same| same.len()).map(|same| same[0])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_consensus_uses_each_job_once() {
        let orders = [[0, 1, 2, 3], [0, 1, 3, 2], [0, 3, 1, 2], [2, 3, 1, 0], [2, 1, 0, 3]];
        let members = orders.map(|order| Bird { order: order.to_vec().into(), values: Default::default() });
        let consensus = Consensus::of(&members, 4);
        assert_eq!(consensus.jobs[..2], [Some(0), Some(1)]);
        assert!(consensus.jobs[2..] == [Some(2), Some(3)] || consensus.jobs[2..] == [Some(3), Some(2)]);
        assert_eq!(consensus.successors[2..], [Some(3), Some(1)]);
    }
}
