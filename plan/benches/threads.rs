//! What a second thread buys: `cargo bench --bench threads`.

#[path = "race/scores.rs"]
mod scores;

use std::time::Instant;

use mombo_kernel::Kernel;
use mombo_model::{Suite, Values};
use mombo_plan::Prepared;
use mombo_search::{Aim, Algorithm, Archipelago, Budget, Problem, StepStatus};

use crate::scores::{median, volumes};

fn problem(suite: Suite, (jobs, machines): (usize, usize), seed: u64) -> Problem {
    Prepared::new(suite.instance(jobs, machines, 300, seed).unwrap(), Kernel::detect()).problem(Aim::Searched)
}

/// The merged front and the evaluations.
fn run(problem: &Problem, threads: usize, budget: Budget, seed: u64) -> (Vec<Values>, u64) {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
    let (mut archipelago, start) = (Archipelago::new(problem, &Algorithm::default(), seed, threads), Instant::now());
    pool.install(|| while archipelago.epoch(budget, &|| Some(start.elapsed().as_secs_f64())) == StepStatus::Running {});
    (archipelago.front().points().collect(), archipelago.evaluations())
}

/// Two threads against one, for the same wall time of T/100, and with different seeds.
fn main() {
    println!("| size | two threads have more hypervolume | orders priced, two threads to one |\n|---|---|---|");
    for (jobs, machines) in [(50, 10), (110, 20)] {
        let (budget, mut wins, mut ratios) = (Budget::Seconds(0.0003 * (jobs * machines) as f64), 0, Vec::new());
        for (suite, seed) in Suite::BLOCKING.into_iter().cycle().zip(101..121) {
            let problem = problem(suite, (jobs, machines), seed);
            let [one, two] = [1, 2].map(|threads| run(&problem, threads, budget, threads as u64));
            ratios.push(two.1 as f64 / one.1 as f64);
            let pair = volumes(&[one.0, two.0]);
            wins += usize::from(pair[1] > pair[0]);
        }
        println!("| {jobs}x{machines} | {wins} of {} | {:.2} |", ratios.len(), median(ratios));
    }
}
