//! NSGA-II (Deb, Pratap, Agarwal and Meyarivan, IEEE Transactions on Evolutionary Computation 6(2), 2002).

use rand::RngExt;

use super::breeding::{cross, fill_at_random, price, vary};
use super::population::Population;
use super::settings::{crossover, mutation, population};
use crate::algorithms::entry::Entry;
use crate::context::SearchContext;
use crate::settings::SettingValues;

pub(super) const NSGA2: Entry = Entry {
    name: "nsga2",
    about: "the non-dominated sorting genetic algorithm",
    settings: &[population("52"), crossover("0.9"), mutation("0.2")],
    run: |context, settings| Box::pin(evolve(context, settings)),
};

async fn evolve(context: &mut SearchContext, settings: &SettingValues) {
    let size = settings.get("population");
    let (crossover_rate, mutation_rate) = (settings.get("crossover"), settings.get("mutation"));
    let mut population = Population::of(fill_at_random(context, Vec::new(), size).await, size);
    loop {
        let mut children = context.take_migrants();
        for _ in 0..size {
            let rng = &mut context.rng;
            let [a, b] = [(); 2].map(|()| population.parent(rng));
            let child = if rng.random_bool(crossover_rate) { cross(a, b, rng) } else { a.to_vec() };
            let child = vary(child, [a, b], mutation_rate, rng);
            children.push(price(context, child).await);
        }
        population = population.survive(children);
    }
}
