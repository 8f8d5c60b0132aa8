//! The gap to the best-known values of public instances with fixed times: `cargo bench --bench public -- --help`.

use std::collections::BTreeMap;
use std::fs::read_to_string;
use std::path::PathBuf;

use clap::{Parser, ValueEnum};
use cpu_time::ThreadTime;
use mombo_kernel::Kernel;
use mombo_model::{Buffer, Changeovers, Instance, Job, Law, Rules, Sample, Sequencing, Shop, Station};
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
    /// Naderi and Ruiz: the makespan on like lines
    Distributed,
    /// Pan, Ruiz and Alfaro-Fernández: the makespan with a pool in each stage
    Hybrid,
}

/// In the sets with stages, a run on so many jobs or more has a tenth of the time.
const MANY_JOBS: usize = 200;

/// Runs each instance on one thread. For each size it prints the mean gap, or for tardiness the gap of the sums, and
/// how many best-known values were reached. Each run goes to standard error.
#[derive(Parser)]
struct Options {
    /// The algorithms to compare
    #[arg(default_value = "mombo-plus")]
    algorithms: Vec<Algorithm>,
    #[arg(long, value_enum, default_value = "blocking")]
    set: Set,
    /// The directory with taillard/, setups/, tardiness/, distributed/ and hybrid/
    #[arg(long, default_value = concat!(env!("CARGO_MANIFEST_DIR"), "/../../shared/data"))]
    data: PathBuf,
    /// A run has alpha x jobs x stages milliseconds of CPU time. In the distributed and hybrid sets it has a tenth of
    /// that from 200 jobs up
    #[arg(long, default_value_t = 30.0)]
    alpha: f64,
    /// Only these sizes, such as 20x5,50x10
    #[arg(long, value_delimiter = ',')]
    sizes: Vec<String>,
    /// Only the instances whose names begin so, such as ta041,ta054
    #[arg(long, value_delimiter = ',')]
    names: Vec<String>,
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
            Self::Distributed => ("distributed", "best-known.csv"),
            Self::Hybrid => ("hybrid", "best-known.csv"),
        }
    }

    fn has_stages(self) -> bool {
        matches!(self, Self::Distributed | Self::Hybrid)
    }

    /// The row of the table that sums an instance up with others of its kind, if the set has kinds.
    fn kind(self, jobs: usize, is_proven: bool) -> Option<&'static str> {
        match self {
            Self::Distributed if jobs < MANY_JOBS => Some("up to 100 jobs"),
            Self::Distributed => Some("from 200 jobs"),
            Self::Hybrid if is_proven => Some("proven optima"),
            Self::Hybrid => Some("the others"),
            _ => None,
        }
    }

    fn read(self, text: &str) -> Instance {
        let mut numbers = text.split_whitespace().filter_map(|word| word.parse::<f64>().ok());
        let mut take = |count: usize| numbers.by_ref().take(count).collect::<Vec<_>>();
        let [jobs, machines] = [(); 2].map(|()| take(1)[0] as usize);
        if self.has_stages() {
            let widths = take(if self == Self::Hybrid { machines } else { 1 });
            return self.with_stages(jobs, machines, &widths, take(jobs * machines));
        }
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
        instance(shop, times, goal)
    }

    /// `widths` are the machines of each stage, or else the number of lines.
    fn with_stages(self, jobs: usize, stages: usize, widths: &[f64], times: Vec<f64>) -> Instance {
        let lines = if self == Self::Distributed { widths[0] as usize } else { 1 };
        let machines = stages * lines;
        let station = |machine: usize| Station {
            buffer: Some(Buffer::Unlimited),
            count: if self == Self::Hybrid { widths[machine] as u32 } else { 1 },
            is_alternative: !machine.is_multiple_of(lines),
            feeds: (lines > 1 && machine + lines < machines).then(|| vec![machine + lines]),
            ..Station::default()
        };
        let rules = Rules { stations: (0..machines).map(station).collect(), ..Rules::default() };
        let shop = Shop::new(vec![1; jobs], machines).unwrap().with_rules(rules).unwrap();
        instance(shop, times.into_iter().flat_map(|time| vec![time; lines]).collect(), "mean:makespan")
    }
}

fn instance(shop: Shop, times: Vec<f64>, goal: &str) -> Instance {
    Instance::from_sample("public", Sample::new(shop, times).unwrap()).with_goal(goal.parse().unwrap()).unwrap()
}

/// A plan as the records in `docs/` have it: its order, or else the machines' lists with a `|` between them. If every
/// stage has the same lists, as on lines, they stand once.
fn written(plan: &Sequencing, shop: &Shop) -> String {
    let numbers = |list: &[Job]| list.iter().map(|job| (job + 1).to_string()).collect::<Vec<_>>().join(" ");
    let Some(lists) = plan.lists() else { return numbers(plan.sequence()) };
    let mut stages: Vec<_> = shop.rules().stages().map(|stage| &lists.machines[stage]).collect();
    if stages.iter().all(|stage| *stage == stages[0]) {
        stages.truncate(1);
    }
    stages.into_iter().flatten().map(|list| numbers(list)).collect::<Vec<_>>().join("|")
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
    let header = rows.next().unwrap();
    let column = header.iter().position(|name| !["instance", "jobs", "machines"].contains(name)).unwrap();
    let proven = header.iter().position(|&name| name == "proven");
    let mut kinds: BTreeMap<String, Vec<Run>> = BTreeMap::new();
    let mut runs: BTreeMap<(usize, usize), Vec<Run>> = BTreeMap::new();
    let mut seen = BTreeMap::new();
    for row in rows {
        let (instance, record): (_, f64) =
            (options.set.read(&file(&format!("{}.txt", row[0]))), row[column].parse().unwrap());
        let shop = instance.shop().clone();
        let (jobs, stages) = (shop.jobs(), shop.rules().stages().count());
        let is_wanted = (options.sizes.is_empty() || options.sizes.contains(&format!("{jobs}x{stages}")))
            && (options.names.is_empty() || options.names.iter().any(|name| row[0].starts_with(name)));
        let met = seen.entry((jobs, stages)).and_modify(|met| *met += 1).or_insert(0);
        if !is_wanted || !(options.skip..options.skip + options.first).contains(met) {
            continue;
        }
        let alpha = if options.set.has_stages() && jobs >= MANY_JOBS { options.alpha / 10.0 } else { options.alpha };
        let budget = Budget::Seconds(alpha * (jobs * stages) as f64 / 1000.0);
        let prepared = Prepared::new(instance, Kernel::detect());
        let value = |algorithm, seed| {
            let (problem, start) = (prepared.problem(Aim::Searched), ThreadTime::now());
            let run =
                replicate(&problem, algorithm, seed, budget, &[], |_| Some(start.elapsed().as_secs_f64())).unwrap();
            let order = [run.front[0].order.clone()];
            let value = prepared.exact(&order)[0].values.first;
            let plan = if value < record { written(&order[0], &shop) } else { String::new() };
            eprintln!("{},{record},{value},{plan}", row[0]);
            value
        };
        let run = |seed| (record, options.algorithms.iter().map(|algorithm| value(algorithm, seed)).collect());
        let own: Vec<Run> = (1..=options.seeds).map(run).collect();
        if let Some(kind) = options.set.kind(jobs, proven.is_some_and(|column| row[column] == "1")) {
            kinds.entry(kind.into()).or_default().extend(own.clone());
        }
        runs.entry((jobs, stages)).or_default().extend(own);
    }
    let names: Vec<_> = options.algorithms.iter().map(Algorithm::to_string).collect();
    println!("| size | {} |\n{}|", names.join(" | "), "|---".repeat(names.len() + 1));
    let all = runs.values().flatten().cloned().collect();
    let sizes = runs.into_iter().map(|((n, m), runs)| (format!("{n}x{m}"), runs));
    for (size, runs) in sizes.chain(kinds).chain([("all".into(), all)]) {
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
