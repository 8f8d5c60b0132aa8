//! Orders priced a second by each kernel, as multiples of `plain` in the same run: `cargo bench --bench kernel`.
//!
//! That is for the paper's shop. Add `stages` for shops with a choice of machines, or `lines` for general lines. The lines
//! run on the kernel that `MOMBO_KERNEL` names, or else the fastest.

use std::hint::black_box;
use std::time::{Duration, Instant};

use mombo_kernel::{EstimatedTimes, Estimator, Kernel, Packed, PlanPricer, Pricer};
use mombo_model::{Calendar, Changeovers, Family, Instance, Job, Law, Repeating, Shop, Suite, Values, stream};
use rand::seq::SliceRandom;

const SCENARIOS: usize = 300;
const ROUNDS: usize = 9;
const ROUND: Duration = Duration::from_millis(25);

/// The best rate of several rounds, since noise only ever slows a round. `work` gives how many things it did.
fn rate(mut work: impl FnMut() -> usize) -> f64 {
    let round = |_| {
        let (start, mut done) = (Instant::now(), 0);
        while start.elapsed() < ROUND {
            done += work();
        }
        done as f64 / start.elapsed().as_secs_f64()
    };
    (0..ROUNDS).map(round).fold(0.0, f64::max)
}

fn packed(instance: &Instance, kernel: Kernel) -> Packed {
    Packed::new(&instance.searched(), instance.pinned(), instance.goal(), kernel)
}

/// Orders a second: unrelated whole orders, all slots of a job in unrelated orders, and all slots move after move.
fn rates(instance: &Instance, kernel: Kernel, orders: &[Vec<Job>]) -> [f64; 3] {
    let mut pricer = Pricer::new(&packed(instance, kernel));
    let (mut next, jobs) = (orders.iter().cycle(), instance.shop().jobs());
    let whole = rate(|| {
        black_box(pricer.price(next.next().unwrap()));
        1
    });
    if kernel == Kernel::PLAIN {
        return [whole; 3];
    }
    let slots: Vec<usize> = (0..jobs).collect();
    let mut prices = Vec::new();
    let mut all_slots = |rest: &[Job], job| {
        prices.clear();
        pricer.settle(rest);
        pricer.slots(job, &slots, &mut prices);
        black_box(&prices).len()
    };
    let cold = rate(|| {
        let order = next.next().unwrap();
        all_slots(&order[1..], order[0])
    });
    let (mut order, mut places) = (orders[0].clone(), orders.iter().flatten().cycle().map(|&place| usize::from(place)));
    let warm = rate(|| {
        let job = order.remove(places.next().unwrap());
        let priced = all_slots(&order, job);
        order.insert(places.next().unwrap(), job);
        priced
    });
    [whole, cold, warm]
}

fn instance(suite: &str, (jobs, machines): (usize, usize)) -> Instance {
    suite.parse::<Suite>().unwrap().instance(jobs, machines, SCENARIOS, 1).unwrap()
}

/// The rate of `plain`, and the kernel's [`rates`].
fn beside_plain(instance: &Instance, kernel: Kernel) -> (f64, [f64; 3]) {
    let (mut orders, mut rng) = (vec![instance.row_order().to_vec(); 64], stream(&[1]));
    orders.iter_mut().for_each(|order| order.shuffle(&mut rng));
    let price = |kernel| -> Values { Pricer::new(&packed(instance, kernel)).price(&orders[0]) };
    assert_eq!(price(kernel), price(Kernel::PLAIN), "a fast wrong answer is no result");
    (rates(instance, Kernel::PLAIN, &orders)[0], rates(instance, kernel, &orders))
}

fn the_papers_shop() {
    println!(
        "| kernel | size | `plain`, orders/s | a whole order | all slots | all slots, in a search | share of peak |"
    );
    println!("|---|---|---|---|---|---|---|");
    for kernel in Kernel::available().into_iter().skip(1).rev() {
        let peak = rate(|| kernel.spin(100_000));
        for (jobs, machines) in [(30, 5), (110, 20), (500, 20)] {
            let instance = instance("nominal", (jobs, machines));
            let (plain, [whole, cold, warm]) = beside_plain(&instance, kernel);
            println!(
                "| {kernel} | {jobs}x{machines} | {plain:.0} | {:.0}x | {:.0}x | {:.0}x | {:.0} % |",
                whole / plain,
                cold / plain,
                warm / plain,
                100.0 * whole * operations(instance.shop()) / peak
            );
        }
    }
}

/// The same line, with one shift of eight hours a day.
fn in_shifts(instance: Instance) -> Instance {
    let night = Calendar::new(Vec::new(), Some(Repeating { every: 1440.0, stops: vec![[480.0, 1440.0]] })).unwrap();
    let mut rules = instance.shop().rules().clone();
    rules.stations.iter_mut().for_each(|station| station.calendar = night.clone());
    instance.with_rules(rules).unwrap()
}

/// The same line, with each changeover between 0.7 and 1.6 times as long.
fn with_uncertain_changeovers(instance: Instance) -> Instance {
    let mut rules = instance.shop().rules().clone();
    for matrix in rules.stations.iter_mut().filter_map(|station| station.changeovers.as_mut()) {
        let families = || 0..matrix.families() as Family;
        let cells = families().flat_map(|from| families().map(move |to| (from, to)));
        let times = cells.map(|(from, to)| matrix.mean(from, to));
        let laws: Vec<_> =
            times.map(|likely| Law::Triangular { low: 0.7 * likely, likely, high: 1.6 * likely }).collect();
        *matrix = Changeovers::new(matrix.families(), laws).unwrap();
    }
    instance.with_rules(rules).unwrap()
}

/// The adds and maxes that the equations need for one order in all scenarios, without its changeovers, stops and measures.
///
/// Each visit has one of each. A buffer with places takes one more max, and a machine that holds several sublots two.
fn operations(shop: &Shop) -> f64 {
    let stations = &shop.rules().stations;
    let buffers = stations[..stations.len() - 1].iter().filter(|station| station.places_behind() > Some(0)).count();
    let shared = stations.iter().filter(|station| station.capacity > 1).count();
    (shop.total_sublots() as usize * (2 * stations.len() + buffers + 2 * shared) * SCENARIOS) as f64
}

fn general_lines() {
    println!(
        "| line | size | bits | a whole order | share of peak | all slots | the same, as a share of the paper's shop |"
    );
    println!("|---|---|---|---|---|---|---|");
    let kernel = Kernel::from_env().unwrap();
    let peak = rate(|| kernel.spin(100_000));
    for size @ (jobs, machines) in [(30, 5), (50, 10), (110, 10), (110, 20), (200, 20)] {
        let (_, [_, on_the_papers, _]) = beside_plain(&instance("plant", size), kernel);
        for (name, instance) in [
            ("`changeover`", instance("changeover", size)),
            ("`changeover`, in shifts", in_shifts(instance("changeover", size))),
            ("`changeover`, uncertain", with_uncertain_changeovers(instance("changeover", size))),
            ("`due`", instance("due", size)),
            ("`factory`", instance("factory", size)),
            ("`plant`, `cvar95`", instance("plant", size).with_goal("cvar95:makespan".parse().unwrap()).unwrap()),
        ] {
            let (bits, (plain, [whole, slots, _])) =
                (packed(&instance, kernel).lane_bits(), beside_plain(&instance, kernel));
            let of_peak = 100.0 * whole * operations(instance.shop()) / peak;
            let (whole, share, slots) = (whole / plain, slots / on_the_papers, slots / plain);
            println!(
                "| {name} | {jobs}x{machines} | {bits} | {whole:.0}x | {of_peak:.0} % | {slots:.0}x | {share:.2} |"
            );
        }
    }
}

/// Whole plans a second: priced on all scenarios, and estimated on the first block of them.
fn plan_rates(instance: &Instance, kernel: Kernel) -> [f64; 2] {
    let packed = packed(instance, kernel);
    let stages = packed.stages().expect("a shop with a choice of machines");
    let mut order = instance.row_order().to_vec();
    let plan = stages.decode(&order);
    order.reverse();
    let mut pricer = PlanPricer::new(stages, instance.goal());
    let mut estimator = Estimator::new(&EstimatedTimes::new(stages), instance.goal());
    estimator.settle(&stages.decode(&order));
    let priced = rate(|| {
        black_box(pricer.outcomes(&plan));
        1
    });
    let estimated = rate(|| {
        black_box(estimator.estimate(&plan, None));
        1
    });
    [priced, estimated]
}

fn shops_with_stages() {
    println!("| shop | size | `plain`, plans/s | a whole plan | its estimate |\n|---|---|---|---|---|");
    for size @ (jobs, stages) in [(30, 5), (50, 10), (110, 10)] {
        for (name, instance) in [
            ("`lines`", instance("lines", size)),
            ("`stages`", instance("stages", size)),
            ("`stages`, in shifts", in_shifts(instance("stages", size))),
        ] {
            let ([plain, _], rates) = (plan_rates(&instance, Kernel::PLAIN), plan_rates(&instance, Kernel::detect()));
            let (priced, estimated) = (rates[0] / plain, 1e6 / rates[1]);
            println!("| {name} | {jobs}x{stages} | {plain:.0} | {priced:.0}x | {estimated:.0} µs |");
        }
    }
}

fn main() {
    match std::env::args().find(|argument| argument == "lines" || argument == "stages").as_deref() {
        Some("lines") => general_lines(),
        Some(_) => shops_with_stages(),
        None => the_papers_shop(),
    }
}
