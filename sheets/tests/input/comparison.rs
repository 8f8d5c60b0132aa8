//! Plan against actual, on weeks that are worked out here by the equations of a line with room between its machines.

use mombo_formats::{read_result, result_json};
use mombo_plan::{Comparison, Prepared, Questions, Solution, StoredSolution, unwatched};
use mombo_sheets::compare;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

use super::*;

const ORDERS: usize = 24;
const PRODUCTS: [(&str, [f64; 2]); 4] =
    [("Rye", [50.0, 30.0]), ("Bun", [20.0, 45.0]), ("Bap", [60.0, 25.0]), ("Pie", [25.0, 40.0])];
/// Each time lies evenly within this share of its estimate, and the plan is told so.
const SPREAD: f64 = 0.05;

fn options(order_variation: f64) -> Options {
    with(|options| {
        options.set("buffers", "unlimited").and(options.set("spread", &SPREAD.to_string())).unwrap();
        options.shape.applied.order_variation = Some(order_variation);
    })
}

fn table(cell: impl Fn(usize) -> String) -> String {
    let row = |order: usize| {
        let (product, [mix, bake]) = PRODUCTS[order % PRODUCTS.len()];
        format!("O{order},{product},{mix},{bake},{}\n", cell(order))
    };
    "Order,Product,Mix (min),Bake (min),Actual end (min)\n".to_owned() + &String::from_iter((0..ORDERS).map(row))
}

/// The result of running the orders in the sequence of their rows.
fn planned(order_variation: f64) -> StoredSolution {
    let instance = reading(table(|_| String::new()), &options(order_variation)).instance;
    let (rows, prepared) = (instance.row_order().into(), Prepared::new(instance, mombo_kernel::Kernel::detect()));
    let solution = Solution::of_given(&prepared, &rows, &Questions::default(), &mut unwatched).unwrap();
    read_result(result_json(&solution).as_bytes()).unwrap()
}

/// Each order's end, if the orders differ by `variation`, and `factor` is on each order's time on each machine.
fn week(rng: &mut Pcg64, variation: f64, factor: impl Fn(usize, usize) -> f64) -> Vec<f64> {
    let mut free = [0.0f64; 2];
    let end = |order: usize| {
        let normal = (0..12).map(|_| rng.random::<f64>()).sum::<f64>() - 6.0;
        let mut time = |machine: usize| {
            let estimate = PRODUCTS[order % PRODUCTS.len()].1[machine] * (1.0 + rng.random_range(-SPREAD..SPREAD));
            estimate * (1.0 + variation * normal) * factor(order, machine)
        };
        free[0] += time(0);
        free[1] = free[1].max(free[0]) + time(1);
        free[1]
    };
    (0..ORDERS).map(end).collect()
}

fn compared(earlier: &StoredSolution, ends: &[f64]) -> Comparison {
    let file = table(|order| ends.get(order).map(|end| format!("{end:.1}")).unwrap_or_default());
    compare("plan", file.as_bytes(), &options(0.0), earlier, None).unwrap().comparison
}

#[test]
fn variation_that_the_plan_was_not_told_is_noticed_and_its_correction_holds() {
    let (earlier, mut rng) = (planned(0.0), Pcg64::seed_from_u64(1));
    let mut weeks = |count, variation| Vec::from_iter((0..count).map(|_| week(&mut rng, variation, |_, _| 1.0)));
    let alarms = weeks(8, 0.0).iter().filter(|ends| compared(&earlier, ends).is_unusual()).count();
    assert!(alarms <= 1, "{alarms}");

    let found = weeks(5, 0.08).into_iter().map(|ends| compared(&earlier, &ends).correction.order_variation.unwrap());
    let mut found: Vec<f64> = found.collect();
    found.sort_by(f64::total_cmp);
    let later = weeks(2000, 0.08);
    let held = |plan: &StoredSolution| {
        let kept = later.iter().flat_map(|ends| ends.iter().zip(&plan.promises).filter(|(end, it)| **end <= it.p95));
        kept.count() as f64 / (later.len() * ORDERS) as f64
    };
    let (before, after) = (held(&earlier), held(&planned(found[2])));
    assert!(before < 0.75 && (0.92..0.985).contains(&after), "{before} {after} {found:?}");
}

#[test]
fn an_estimate_that_is_off_is_named() {
    let (earlier, mut rng) = (planned(0.0), Pcg64::seed_from_u64(2));
    let cases: [(&dyn Fn(usize, usize) -> bool, _, _); 3] = [
        (&|_, _| true, None, None),
        (&|order, _| order % PRODUCTS.len() == 2, Some("Bap"), None),
        (&|_, machine| machine == 1, None, Some("Bake")),
    ];
    for (is_off, product, machine) in cases {
        let ends = week(&mut rng, 0.0, |order, machine| if is_off(order, machine) { 1.25 } else { 1.0 });
        let comparison = compared(&earlier, &ends);
        let found = comparison.correction.factor.unwrap();
        assert_eq!((found.product.as_deref(), found.machine.as_deref(), found.factor), (product, machine, 1.25));
        assert!(comparison.too_few_held && comparison.is_exact);
    }
}

#[test]
fn an_unfinished_order_that_is_past_its_promise_has_broken_it_and_a_finished_one_leaves_the_plan() {
    let earlier = planned(0.0);
    let ends = [earlier.promises[0].median, earlier.promises[4].p95 + 5.0];
    let comparison = compared(&earlier, &ends);
    let held: Vec<_> = comparison.orders.iter().take(6).map(|order| order.held).collect();
    assert_eq!(held, [Some(true), Some(false), Some(false), Some(false), Some(false), None]);
    assert_eq!((comparison.held, comparison.promises), (1, 5));
    let file = table(|order| if order < 2 { "80".into() } else { String::new() });
    assert_eq!(reading(file, &options(0.0)).instance.job_names()[0], "O2");
}
