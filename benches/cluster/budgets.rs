//! What a long budget buys on fresh scenarios, when it comes by `extend` or by more islands.

use cpu_time::ProcessTime;
use mombo::{Algorithm, Budget, Instance, Kernel, Sequencing};
use mombo_model::{Purpose, Suite};
use mombo_plan::{Growth, Prepared, Solver, Stop, fresh_values};
use mombo_proto::{Solve, Source};
use mombo_search::{Aim, Member};

use crate::harness::{Cluster, block_on};
use crate::migration::volumes;

const FRESH_SCENARIOS: usize = 3000;
const SEEDS: u64 = 2;
/// The suite, the jobs and the machines.
const CASES: [(&str, usize, usize); 6] = [
    ("plant", 30, 10),
    ("plant", 50, 10),
    ("plant", 70, 5),
    ("factory", 20, 5),
    ("factory", 30, 5),
    ("factory", 30, 10),
];
/// A hundredth of the whole budget, on a `plant` line and on a `factory` line, whose evaluations cost far more.
const FIRST_EVALUATIONS: (u64, u64) = (4_000, 500);
/// The CPU time of each of the 64 islands.
const ISLAND_SECONDS: f64 = 0.05;

/// The orders that a search found, and the scenarios that it ended with.
type Found = (Vec<Sequencing>, usize);

/// A solve that is extended a hundredfold, against one that has the whole budget from the start, on a real cluster.
pub(crate) fn extension() {
    let cluster = Cluster::start(&[]);
    let (client, _worker) = (cluster.client(), cluster.worker(1));
    let solve = |instance: &Instance, seed, first, more: Option<u64>| {
        let solve = Solve { seed, ..Solve::new(Source::of(instance), Budget::Evaluations(first)) };
        let id = block_on(client.submit("", "", solve)).unwrap();
        block_on(client.watch(id, |_| ())).unwrap();
        if let Some(more) = more {
            block_on(client.extend(id, Budget::Evaluations(more))).unwrap();
            block_on(client.watch(id, |_| ())).unwrap();
        }
        let front = block_on(client.front(id, 0)).unwrap();
        let orders = front.members.into_iter().map(|member| Member::try_from(member).unwrap().order);
        (orders.collect(), front.scenarios as usize)
    };
    compare(["first hundredth", "extended, fixed sample", "extended", "whole"], |instance, seed| {
        let first = if instance.shop().is_blocking() { FIRST_EVALUATIONS.0 } else { FIRST_EVALUATIONS.1 };
        let fixed = Budget::Evaluations(first).fit(instance.clone());
        [
            solve(instance, seed, first, None),
            solve(&fixed, seed, first, Some(99 * first)),
            solve(instance, seed, first, Some(99 * first)),
            solve(instance, seed, 100 * first, None),
        ]
    });
}

/// 64 islands against one that has many times as long. Each has a thread, and the clock is their mean CPU time.
pub(crate) fn islands() {
    let solve = |instance: &Instance, seed, islands: usize, times: f64, growth| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(islands).build().unwrap();
        let budget = Budget::Seconds(times * ISLAND_SECONDS);
        let prepared = Prepared::new(budget.fit(instance.clone()), Kernel::detect());
        let mut solver =
            Solver::new(&prepared, &Algorithm::default(), Aim::Fresh, seed, islands, budget).growing(growth, islands);
        let start = ProcessTime::now();
        while solver.stop() == Stop::Interrupted {
            pool.install(|| solver.step(|| start.elapsed().as_secs_f64() / islands as f64, || false));
        }
        (solver.orders(), solver.prepared().instance().scenarios())
    };
    compare(["one", "one, 10 times", "one, 40 times", "64, fixed sample", "64"], |instance, seed| {
        let [one, ten, forty] = [1.0, 10.0, 40.0].map(|times| solve(instance, seed, 1, times, None));
        let [fixed, growing] = [None, Growth::of(instance)].map(|growth| solve(instance, seed, 64, 1.0, growth));
        [one, ten, forty, fixed, growing]
    });
}

/// Prints each variant's mean hypervolume on fresh scenarios, on one scale for each instance, and its sample.
fn compare<const N: usize>(variants: [&str; N], race: impl Fn(&Instance, u64) -> [Found; N]) {
    println!("  instance | {}", variants.join(" | "));
    let mut all = Vec::new();
    for (suite, jobs, machines) in CASES {
        let stated = suite.parse::<Suite>().unwrap().instance(jobs, machines, 300, 1).unwrap();
        let open = Instance::from_recipe(stated.name(), stated.recipe().unwrap().clone());
        let open = open.with_goal(stated.goal()).unwrap();
        let found: Vec<Found> = (1..=SEEDS).flat_map(|seed| race(&open, seed)).collect();
        let fresh = found.iter().map(|(orders, _)| fresh_values(&open, Purpose::Report, FRESH_SCENARIOS, orders));
        let volumes = volumes(fresh.collect());
        let cell = |place: usize| format!("{:.3} ({})", mean(&column::<N>(&volumes, place)), found[place].1);
        println!("  {} | {}", open.name(), (0..N).map(cell).collect::<Vec<_>>().join(" | "));
        all.extend(volumes);
    }
    // Each against the last, pair by pair, with the standard error of that difference.
    let cell = |place: usize| {
        let gaps: Vec<f64> = all.chunks(N).map(|race| race[place] - race[N - 1]).collect();
        let error = mombo::MeanStd::of(&gaps).std / (gaps.len() as f64).sqrt();
        format!("{:.3} ({:+.3} ± {error:.3})", mean(&column::<N>(&all, place)), mean(&gaps))
    };
    println!("  mean | {}", (0..N).map(cell).collect::<Vec<_>>().join(" | "));
}

fn column<const N: usize>(volumes: &[f64], place: usize) -> Vec<f64> {
    volumes.chunks(N).map(|race| race[place]).collect()
}

fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}
