//! The gap to the best-known values of public instances with fixed times: `cargo bench --bench public -- --help`.

use std::collections::BTreeMap;
use std::fs::read_to_string;
use std::path::PathBuf;

use clap::{Parser, ValueEnum};
use cpu_time::ThreadTime;
use mombo_kernel::Kernel;
use mombo_model::{Buffer, Changeovers, Instance, Law, Rules, Sample, Shop, Station};
use mombo_plan::Prepared;
use mombo_search::{Aim, Algorithm, Budget, replicate};

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Set {
    /// Taillard's instances with no buffers: the makespan
    Blocking,
    /// With unlimited buffers: the makespan
    Makespan,
    /// With unlimited buffers: the flow time
    Flowtime,
    /// Ruiz, Maroto and Alcaraz: the makespan with changeovers
    Setups,
    /// Vallada, Ruiz and Minella: the total tardiness
    Tardiness,
}

/// Runs each instance on one thread. For each size it prints the mean gap, or for tardiness the gap of the sums, and how
/// many best-known values were reached. Each run goes to standard error.
#[derive(Parser)]
struct Options {
    /// The algorithms to compare
    #[arg(default_value = "mombo-plus")]
    algorithms: Vec<Algorithm>,
    #[arg(long, value_enum, default_value = "blocking")]
    set: Set,
    /// The directory with taillard/, setups/ and tardiness/
    #[arg(long, default_value = concat!(env!("CARGO_MANIFEST_DIR"), "/../../shared/data"))]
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
    /// Leave out so many instances of each size before those. The first three of Taillard's are for tuning
    #[arg(long, default_value_t = 0)]
    skip: usize,
    /// Runs on each instance
    #[arg(long, default_value_t = 1)]
    seeds: u64,
    #[arg(long, hide = true)]
    bench: bool,
}

impl Set {
    /// The directory, and the list of best-known values in it.
    fn files(self) -> (&'static str, &'static str) {
        match self {
            Self::Blocking => ("taillard", "best-known.csv"),
            Self::Makespan => ("taillard", "unlimited-makespan.csv"),
            Self::Flowtime => ("taillard", "unlimited-flowtime.csv"),
            Self::Setups => ("setups", "best-known.csv"),
            Self::Tardiness => ("tardiness", "best-known.csv"),
        }
    }

    fn read(self, text: &str) -> Instance {
        let mut numbers = text.split_whitespace().filter_map(|word| word.parse::<f64>().ok());
        let mut take = |count: usize| numbers.by_ref().take(count).collect::<Vec<_>>();
        let [jobs, machines] = [(); 2].map(|()| take(1)[0] as usize);
        let due = take(if self == Self::Tardiness { jobs } else { 0 }).into_iter().map(Some).collect();
        let times = if self.files().0 == "taillard" {
            let by_machine = take(3 + jobs * machines);
            (0..jobs * machines).map(|at| by_machine[3 + at % machines * jobs + at / machines]).collect()
        } else {
            take(jobs * machines)
        };
        let station = |_| Station {
            buffer: (self != Self::Blocking).then_some(Buffer::Unlimited),
            changeovers: (self == Self::Setups)
                .then(|| Changeovers::new(jobs, take(jobs * jobs).into_iter().map(Law::Fixed)).unwrap()),
            ..Station::default()
        };
        let rules = Rules { stations: (0..machines).map(station).collect(), due, ..Rules::default() };
        let shop = Shop::new(vec![1; jobs], machines).unwrap().with_rules(rules).unwrap();
        let goal = match self {
            Self::Flowtime => "mean:flowtime",
            Self::Tardiness => "mean:tardiness",
            _ => "mean:makespan",
        };
        Instance::from_sample("public", Sample::new(shop, times).unwrap()).with_goal(goal.parse().unwrap()).unwrap()
    }
}

/// The best-known value, and each algorithm's.
type Run = (f64, Vec<f64>);

fn main() {
    let options = Options::parse();
    let (directory, list) = options.set.files();
    let file =
        |name: &str| read_to_string(options.data.join(directory).join(name)).expect("--data names the directory");
    let list = file(list);
    let mut rows = list.lines().map(|line| line.split(',').collect::<Vec<_>>());
    let column = rows
        .next()
        .and_then(|header| header.iter().position(|name| !["instance", "jobs", "machines"].contains(name)))
        .unwrap();
    let mut runs: BTreeMap<(usize, usize), Vec<Run>> = BTreeMap::new();
    let mut seen = BTreeMap::new();
    for row in rows {
        let (instance, record): (_, f64) =
            (options.set.read(&file(&format!("{}.txt", row[0]))), row[column].parse().unwrap());
        let (jobs, machines) = (instance.shop().jobs(), instance.shop().machines());
        let is_wanted = options.sizes.is_empty() || options.sizes.contains(&format!("{jobs}x{machines}"));
        let met = seen.entry((jobs, machines)).and_modify(|met| *met += 1).or_insert(0);
        if !is_wanted || !(options.skip..options.skip + options.first).contains(met) {
            continue;
        }
        let budget = Budget::alpha(options.alpha, instance.shop());
        let prepared = Prepared::new(instance, Kernel::detect());
        let value = |algorithm, seed| {
            let (problem, start) = (prepared.problem(Aim::Searched), ThreadTime::now());
            let run =
                replicate(&problem, algorithm, seed, budget, &[], |_| Some(start.elapsed().as_secs_f64())).unwrap();
            let order = [run.front[0].order.clone()];
            let value = prepared.exact(&order)[0].values.first;
            let numbers: Vec<_> = order[0].numbers().filter(|_| value < record).map(|job| job.to_string()).collect();
            eprintln!("{},{record},{value},{}", row[0], numbers.join(" "));
            value
        };
        let run = |seed| (record, options.algorithms.iter().map(|algorithm| value(algorithm, seed)).collect());
        runs.entry((jobs, machines)).or_default().extend((1..=options.seeds).map(run));
    }
    let names: Vec<_> = options.algorithms.iter().map(Algorithm::to_string).collect();
    println!("| size | {} |\n{}|", names.join(" | "), "|---".repeat(names.len() + 1));
    let all = runs.values().flatten().cloned().collect();
    for (size, runs) in runs.into_iter().map(|((n, m), runs)| (format!("{n}x{m}"), runs)).chain([("all".into(), all)]) {
        let cells = (0..names.len()).map(|column| {
            let sum = |term: &dyn Fn(f64, f64) -> f64| {
                runs.iter().map(|(record, values)| term(*record, values[column])).sum::<f64>()
            };
            let ratio = match options.set {
                Set::Tardiness => sum(&|_, value| value).max(1.0) / sum(&|record, _| record).max(1.0),
                _ => sum(&|record, value| value / record) / runs.len() as f64,
            };
            format!(
                "{:.2} % ({}/{})",
                100.0 * (ratio - 1.0),
                sum(&|record, value| f64::from(value <= record)),
                runs.len()
            )
        });
        println!("| {size} | {} |", cells.collect::<Vec<_>>().join(" | "));
    }
}
