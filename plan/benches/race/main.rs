//! Races algorithms at equal CPU time on one thread: `cargo bench --bench race -- --help`.

mod contender;
mod scores;

use clap::Parser;
use mombo_kernel::Kernel;
use mombo_model::{Goal, Purpose, Suite, Values};
use mombo_plan::{Prepared, Questions, SearchRecord, Solution, ValidationSettings, fresh_values, unwatched};

use crate::contender::{Contender, Found, RaceInstance};
use crate::scores::{median, volumes};

/// Prints median hypervolumes, each on a scale shared by the contenders of one instance and seed. In brackets is how
/// often a contender matched or beat the first one, on a scale of those two alone. T is 30 x jobs x stages ms.
#[derive(Parser)]
struct Race {
    /// `baseline` (MOMBO on the plain kernel for T), `outside@DIRECTORY`, or ALGORITHM@D for a budget of T/D.
    /// Add @KERNEL for another kernel, or @auto to draw as many scenarios as suit the budget instead of 300.
    #[arg(default_values = ["baseline", "mombo@100", "mombo-plus@1000", "mombo-plus@300", "mombo-plus@100"])]
    contenders: Vec<Contender>,
    #[arg(long, value_delimiter = ',', default_value = "paper,nominal,plant")]
    suites: Vec<Suite>,
    #[arg(long, value_delimiter = ',', default_value = "30x5,50x10,110x20,200x20", value_parser = size)]
    sizes: Vec<(usize, usize)>,
    /// The instances' seeds. Those below 100 are for tuning.
    #[arg(long, value_delimiter = ',', default_value = "101,102,103")]
    instances: Vec<u64>,
    /// Runs on each instance
    #[arg(long, default_value_t = 3)]
    seeds: u64,
    /// Judge on fresh scenarios, after choosing, and also compare the fastest and the steadiest order
    #[arg(long)]
    fresh: bool,
    /// Another goal than the suite's
    #[arg(long)]
    goal: Option<Goal>,
    /// Compare only the least value of the first criterion, as the median and mean excess over the first contender's
    #[arg(long)]
    first: bool,
    #[arg(long, hide = true)]
    bench: bool,
}

fn size(text: &str) -> Result<(usize, usize), &'static str> {
    let parsed = text.split_once('x').and_then(|(jobs, machines)| Some((jobs.parse().ok()?, machines.parse().ok()?)));
    parsed.ok_or("write JOBSxMACHINES")
}

/// The share by which `value` is above `reference`. A tardiness may be 0 on both sides.
fn excess(value: f64, reference: f64) -> f64 {
    if value == reference { 0.0 } else { value / reference - 1.0 }
}

fn main() {
    let race = Race::parse();
    let labels: Vec<_> = race.contenders.iter().map(|contender| contender.label.as_str()).collect();
    println!("| instances | {} |\n{}|", labels.join(" | "), "|---".repeat(labels.len() + 1));
    let mut all = Vec::new();
    for &(jobs, machines) in &race.sizes {
        for suite in &race.suites {
            let mut cases = Vec::new();
            for &number in &race.instances {
                let instance = suite.instance(jobs, machines, 300, number).expect("a size within the limits");
                let goal = race.goal.unwrap_or(instance.goal());
                let shared = RaceInstance::new(instance.with_goal(goal).expect("a goal that suits the suite"));
                cases.extend((1..=race.seeds).filter_map(|seed| race.case(&shared, seed)));
            }
            race.print(&format!("{suite} {jobs}x{machines}"), &cases);
            all.extend(cases);
        }
    }
    race.print("all", &all);
}

/// Each contender's front on one instance and seed.
type Case = Vec<Vec<Values>>;

impl Race {
    fn case(&self, shared: &RaceInstance, seed: u64) -> Option<Case> {
        self.contenders.iter().map(|contender| Some(self.points(&contender.run(shared, seed)?))).collect()
    }

    fn points(&self, Found { instance, orders }: &Found) -> Vec<Values> {
        if !self.fresh {
            let exact = Prepared::new(instance.clone(), Kernel::detect()).exact(orders);
            return exact.iter().map(|figures| figures.values).collect();
        }
        let (prepared, search) = (Prepared::new(instance.clone(), Kernel::detect()), Some(SearchRecord::default()));
        let finalists = Solution::of(
            &prepared,
            orders,
            search,
            &Questions::default(),
            &ValidationSettings::default(),
            &mut unwatched,
        )
        .verdict
        .front;
        // The same large sample for all contenders, whatever the size of their fronts.
        let orders: Vec<_> = finalists.into_iter().map(|finalist| finalist.order).collect();
        let points = fresh_values(instance, Purpose::Report, 10_000, &orders);
        points.iter().filter(|point| !points.iter().any(|other| other.dominates(**point))).copied().collect()
    }

    fn print(&self, label: &str, cases: &[Case]) {
        if cases.is_empty() {
            return;
        }
        let cells = (0..self.contenders.len()).map(|entry| {
            let median_of = |figure: &dyn Fn(&Case) -> f64| median(cases.iter().map(figure).collect());
            if self.first || self.goal.is_some_and(|goal| goal.second().is_none()) {
                let least = |front: &[Values]| front.iter().map(|point| point.first).fold(f64::INFINITY, f64::min);
                let excesses: Vec<f64> =
                    cases.iter().map(|case| excess(least(&case[entry]), least(&case[0]))).collect();
                let (wins, mean) =
                    (excesses.iter().filter(|&&more| more <= 1e-9).count(), excesses.iter().sum::<f64>());
                let (count, middle) = (cases.len(), median(excesses));
                return format!("{:+.2} % / {:+.2} % ({wins}/{count})", 100.0 * middle, 100.0 * mean / count as f64);
            }
            let volume = median_of(&|case| volumes(case)[entry]);
            if entry == 0 {
                return format!("{volume:.3}");
            }
            let pair = |case: &Case| volumes(&[case[0].clone(), case[entry].clone()]);
            let wins = cases.iter().map(pair).filter(|pair| pair[1] >= pair[0]).count();
            let mut cell = format!("{volume:.3} ({wins}/{})", cases.len());
            if self.fresh {
                let change = |figure: fn(&Values) -> f64| {
                    let least = |front: &[Values]| front.iter().map(figure).fold(f64::INFINITY, f64::min);
                    median_of(&|case| 100.0 * excess(least(&case[entry]), least(&case[0])))
                };
                cell += &format!(
                    ", mean {:+.1} %, std {:+.1} %",
                    change(|point| point.first),
                    change(|point| point.second)
                );
            }
            cell
        });
        println!("| {label} | {} |", cells.collect::<Vec<_>>().join(" | "));
    }
}
