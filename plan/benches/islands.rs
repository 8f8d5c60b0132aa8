//! What more threads and more islands buy: `cargo bench --bench islands -- threads|scaling`.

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
fn run(problem: &Problem, islands: usize, threads: usize, budget: Budget, seed: u64) -> (Vec<Values>, u64) {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
    let (mut archipelago, start) = (Archipelago::new(problem, &Algorithm::default(), seed, islands), Instant::now());
    pool.install(|| while archipelago.epoch(budget, &|| Some(start.elapsed().as_secs_f64())) == StepStatus::Running {});
    (archipelago.front().points().collect(), archipelago.evaluations())
}

/// Two threads against one, for the same wall time of T/100, and with different seeds.
fn threads() {
    println!("| size | two threads have more hypervolume | orders priced, two threads to one |\n|---|---|---|");
    for (jobs, machines) in [(50, 10), (110, 20)] {
        let (budget, mut wins, mut ratios) = (Budget::Seconds(0.0003 * (jobs * machines) as f64), 0, Vec::new());
        for (suite, seed) in Suite::BLOCKING.into_iter().cycle().zip(101..121) {
            let problem = problem(suite, (jobs, machines), seed);
            let [one, two] = [1, 2].map(|threads| run(&problem, threads, threads, budget, threads as u64));
            ratios.push(two.1 as f64 / one.1 as f64);
            let pair = volumes(&[one.0, two.0]);
            wins += usize::from(pair[1] > pair[0]);
        }
        println!("| {jobs}x{machines} | {wins} of {} | {:.2} |", ratios.len(), median(ratios));
    }
}

/// Equal evaluations for each island, so that the figures do not depend on this machine.
fn scaling(evaluations: u64, most: usize) {
    let counts: Vec<usize> = (0..).map(|power| 1 << power).take_while(|&count| count <= most).collect();
    let threads = std::thread::available_parallelism().map_or(1, usize::from);
    let case = |(suite, seed)| {
        let problem = problem(suite, (50, 10), seed);
        let front = |islands: usize, each: u64| {
            run(&problem, islands, threads, Budget::Evaluations(each * islands as u64), 1).0
        };
        let fronts = counts.iter().flat_map(|&count| [front(count, evaluations), front(1, evaluations * count as u64)]);
        volumes(&fronts.collect::<Vec<_>>())
    };
    let cases: Vec<_> = Suite::BLOCKING.into_iter().cycle().zip(101..107).map(case).collect();
    println!("| islands | hypervolume | one island with all their evaluations |\n|---|---|---|");
    for (row, count) in counts.iter().enumerate() {
        let [many, one] = [0, 1].map(|column| median(cases.iter().map(|case| case[2 * row + column]).collect()));
        println!("| {count} | {many:.3} | {one:.3} |");
    }
}

fn main() {
    let asked: Vec<String> = std::env::args().skip(1).filter(|word| word != "--bench").collect();
    let wants = |part: &str| asked.is_empty() || asked.iter().any(|word| word == part);
    if wants("threads") {
        threads();
    }
    if wants("scaling") {
        scaling(100_000, 64);
    }
}
