//! The gap to the best-known blocking makespans of Taillard's 120 instances: `cargo bench --bench taillard -- --help`.

use std::collections::BTreeMap;
use std::fs::read_to_string;
use std::path::PathBuf;

use clap::Parser;
use cpu_time::ThreadTime;
use mombo_kernel::Kernel;
use mombo_model::{Instance, Sample, Shop};
use mombo_plan::Prepared;
use mombo_search::{Aim, Algorithm, Budget, replicate};

/// Runs each instance on one thread, and prints the mean gap for each size. Each run goes to standard error.
#[derive(Parser)]
struct Options {
    /// The algorithms to compare
    #[arg(default_value = "mombo-plus")]
    algorithms: Vec<Algorithm>,
    /// The directory with ta001.txt to ta120.txt and best-known.csv
    #[arg(long, default_value = concat!(env!("CARGO_MANIFEST_DIR"), "/../../shared/data/taillard"))]
    data: PathBuf,
    /// A run has alpha x jobs x machines milliseconds of CPU time
    #[arg(long, default_value_t = 30.0)]
    alpha: f64,
    /// Only these sizes, such as 20x5,50x10
    #[arg(long, value_delimiter = ',')]
    sizes: Vec<String>,
    /// Only the first so many instances of each size
    #[arg(long, default_value_t = 10)]
    first: usize,
    /// Runs on each instance
    #[arg(long, default_value_t = 1)]
    seeds: u64,
    #[arg(long, hide = true)]
    bench: bool,
}

/// A header of five numbers, and then a row of times for each machine.
fn read(text: &str) -> Instance {
    let numbers: Vec<usize> = text.split_whitespace().filter_map(|word| word.parse().ok()).collect();
    let (jobs, machines, rows) = (numbers[0], numbers[1], &numbers[5..]);
    let times = (0..jobs * machines).map(|at| rows[at % machines * jobs + at / machines] as f64).collect();
    Instance::from_sample("taillard", Sample::new(Shop::new(vec![1; jobs], machines).unwrap(), times).unwrap())
}

fn main() {
    let options = Options::parse();
    let file = |name: &str| read_to_string(options.data.join(name)).expect("--data names the instances' directory");
    let mut gaps: BTreeMap<(usize, usize), Vec<Vec<f64>>> = BTreeMap::new();
    for (index, line) in file("best-known.csv").lines().skip(1).enumerate() {
        let [name, jobs, machines, record] = line.split(',').collect::<Vec<_>>()[..] else { panic!("four columns") };
        let is_wanted = options.sizes.is_empty() || options.sizes.contains(&format!("{jobs}x{machines}"));
        if !is_wanted || index % 10 >= options.first {
            continue;
        }
        let (instance, record): (_, f64) = (read(&file(&format!("{name}.txt"))), record.parse().unwrap());
        let (problem, budget) = (
            Prepared::new(instance.clone(), Kernel::detect()).problem(Aim::for_solve(&instance)),
            Budget::alpha(options.alpha, instance.shop()),
        );
        let gap = |algorithm, seed| {
            let start = ThreadTime::now();
            let run =
                replicate(&problem, algorithm, seed, budget, &[], |_| Some(start.elapsed().as_secs_f64())).unwrap();
            let order = &run.front[0].order;
            let makespan = instance.searched().makespans(order)[0];
            let numbers: Vec<_> = order.numbers().filter(|_| makespan < record).map(|job| job.to_string()).collect();
            eprintln!("{name},{record},{makespan},{}", numbers.join(" "));
            100.0 * (makespan / record - 1.0)
        };
        let size = (instance.shop().jobs(), instance.shop().machines());
        let row = |seed| options.algorithms.iter().map(|algorithm| gap(algorithm, seed)).collect();
        gaps.entry(size).or_default().extend((1..=options.seeds).map(row));
    }
    let names: Vec<_> = options.algorithms.iter().map(Algorithm::to_string).collect();
    println!("| size | {} |\n{}|", names.join(" | "), "|---".repeat(names.len() + 1));
    let all = gaps.values().flatten().cloned().collect();
    for (size, rows) in gaps.into_iter().map(|((n, m), rows)| (format!("{n}x{m}"), rows)).chain([("all".into(), all)]) {
        let cells = (0..names.len()).map(|column| {
            let reached = rows.iter().filter(|row| row[column] <= 0.0).count();
            let mean = rows.iter().map(|row| row[column]).sum::<f64>() / rows.len() as f64;
            format!("{mean:.2} % ({reached}/{})", rows.len())
        });
        println!("| {size} | {} |", cells.collect::<Vec<_>>().join(" | "));
    }
}
