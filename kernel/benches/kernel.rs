//! Orders priced a second by each kernel, as multiples of `plain` in the same run: `cargo bench --bench kernel`.

use std::hint::black_box;
use std::time::{Duration, Instant};

use mombo_kernel::{Kernel, Packed, Pricer};
use mombo_model::{Goal, Job, Pinned, Sample, Suite, Values, stream};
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

fn packed(sample: &Sample, kernel: Kernel) -> Packed {
    Packed::new(sample, &Pinned::none(sample.shop().jobs()), Goal::STEADY, kernel)
}

/// Orders a second: unrelated whole orders, all slots of a job in unrelated orders, and all slots move after move.
fn rates(sample: &Sample, kernel: Kernel, orders: &[Vec<Job>]) -> [f64; 3] {
    let mut pricer = Pricer::new(&packed(sample, kernel));
    let (mut next, jobs) = (orders.iter().cycle(), sample.shop().jobs());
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

fn main() {
    println!(
        "| kernel | size | `plain`, orders/s | a whole order | all slots | all slots, in a search | share of peak |"
    );
    println!("|---|---|---|---|---|---|---|");
    for kernel in Kernel::available().into_iter().skip(1).rev() {
        let peak = rate(|| kernel.spin(100_000));
        for (jobs, machines) in [(30, 5), (110, 20), (500, 20)] {
            let sample = Suite::Nominal.instance(jobs, machines, SCENARIOS, 1).unwrap().searched();
            let mut rng = stream(&[1]);
            let mut orders = vec![(0..jobs as Job).collect::<Vec<_>>(); 64];
            orders.iter_mut().for_each(|order| order.shuffle(&mut rng));
            let price = |kernel| -> Values { Pricer::new(&packed(&sample, kernel)).price(&orders[0]) };
            assert_eq!(price(kernel), price(Kernel::PLAIN), "a fast wrong answer is no result");

            let [plain, ..] = rates(&sample, Kernel::PLAIN, &orders);
            let [whole, cold, warm] = rates(&sample, kernel, &orders);
            let operations = 2 * sample.shop().total_sublots() as usize * machines * SCENARIOS;
            println!(
                "| {kernel} | {jobs}x{machines} | {plain:.0} | {:.0}x | {:.0}x | {:.0}x | {:.0} % |",
                whole / plain,
                cold / plain,
                warm / plain,
                100.0 * whole * operations as f64 / peak
            );
        }
    }
}
