//! What a plan with lists costs as a shop grows, in CPU time: `cargo bench --bench shops`.
//!
//! Each figure is in nanoseconds for one visit. It stays about the same if ten times the jobs or the stages cost ten
//! times as much. A wider stage adds no visit, so there a figure may grow as the machines do.

use std::hint::black_box;
use std::time::Duration;

use cpu_time::ThreadTime;
use mombo_model::{BLOCK, Buffer, Instance, Law, Lists, Recipe, Rules, Sequencing, Shop, Station, Suite, passages};

const ROUNDS: usize = 3;
const ROUND: Duration = Duration::from_millis(10);

/// The least of several rounds, since noise only ever slows a round.
fn nanoseconds<T>(work: impl Fn() -> T) -> f64 {
    let round = |_| {
        let (start, mut done) = (ThreadTime::now(), 0.0);
        while start.elapsed() < ROUND {
            black_box(work());
            done += 1.0;
        }
        start.elapsed().as_nanos() as f64 / done
    };
    (0..ROUNDS).map(round).fold(f64::INFINITY, f64::min)
}

/// So many like lines with stores, on which every job needs the crew at every machine.
fn like_lines(jobs: usize, stages: usize, lines: usize) -> Instance {
    let machines = stages * lines;
    let station = |machine: usize| Station {
        is_alternative: !machine.is_multiple_of(lines),
        feeds: (machine + lines < machines).then(|| vec![machine + lines]),
        buffer: Some(Buffer::Unlimited),
        needs_crew: true,
        ..Station::default()
    };
    let (stations, setups) = ((0..machines).map(station).collect(), vec![1.0; jobs * machines]);
    let shop =
        Shop::new(vec![1; jobs], machines).unwrap().with_rules(Rules { stations, setups, crew: 1, ..Rules::default() });
    let laws = vec![Law::Uniform { low: 1.0, high: 99.0 }; jobs * machines];
    let instance =
        Instance::from_recipe(format!("{lines} lines, {jobs}x{stages}"), Recipe::new(shop.unwrap(), laws).unwrap());
    instance.with_scenarios(BLOCK).unwrap()
}

/// The crew sets each job up from its last machine to its first, against the order in which a dispatch looks at them.
fn with_the_crew_going_backwards(instance: &Instance, plan: &Sequencing) -> Sequencing {
    let mut lists: Lists = plan.lists().unwrap().clone();
    lists.crew.chunk_by_mut(|a, b| a.0 == b.0).for_each(<[_]>::reverse);
    instance.plan_of_lists(lists).unwrap()
}

fn print_row(instance: &Instance, plan: Sequencing) {
    let (block, router, order) = (instance.searched(), instance.router(), instance.row_order());
    let (lone, plans) = (router.means(), [plan]);
    let figures = [
        nanoseconds(|| lone.outcomes(instance.goal(), &plans)),
        nanoseconds(|| block.outcomes(instance.goal(), &plans)),
        nanoseconds(|| passages(lone, &plans[0]).count()),
        nanoseconds(|| instance.check(&plans[0])),
        if instance.shop().has_lists() { nanoseconds(|| router.route(&order)) } else { 0.0 },
    ];
    let cells = figures.map(|figure| format!("{:.0}", figure / instance.shop().visits() as f64));
    println!("| {} | {} | {} |", instance.name(), instance.shop().machines(), cells.join(" | "));
}

fn main() {
    println!(
        "| shop | machines | 1 scenario | {BLOCK} scenarios | passages | checking | routing |\n|---|---|---|---|---|---|---|"
    );
    for suite in [Suite::Due, Suite::Lines, Suite::Stages] {
        for (jobs, stages) in [(50, 10), (500, 10), (5000, 10), (500, 100)] {
            let instance = suite.instance(jobs, stages, BLOCK, 1).unwrap();
            print_row(&instance, instance.plan_of(&instance.row_order()));
        }
    }
    for (jobs, stages, lines) in [(500, 10, 4), (5000, 10, 4), (500, 100, 4), (500, 10, 40)] {
        let instance = like_lines(jobs, stages, lines);
        print_row(&instance, with_the_crew_going_backwards(&instance, &instance.plan_of(&instance.row_order())));
    }
}
