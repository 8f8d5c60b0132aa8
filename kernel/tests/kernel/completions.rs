//! Each job's completions from every engine, against the model's own walk.

use std::collections::BTreeSet;

use mombo_kernel::{Kernel, Packed, Precision, Pricer};
use mombo_model::{Instance, Job, Order, Outcomes, Sample, Sequencing, Shop, Suite, stream};
use rand::RngExt;
use rand::seq::SliceRandom;

use crate::lines::RandomLine;
use crate::shops::RandomShop;

/// By job and scenario.
fn walked(instance: &Instance, plan: Sequencing) -> Vec<f64> {
    let mut outcomes = [Outcomes::new(instance.goal()).with_completions(instance.shop().jobs())];
    let _ = instance.searched().walk(&[plan], &mut outcomes, &mut ());
    outcomes[0].completions().concat()
}

/// Holds the completions of a random order to the walk's, within this share of each. Names the engine and its lanes.
#[track_caller]
fn assert_completions(instance: &Instance, precision: Precision, tolerance: f64, seed: u64) -> String {
    let mut free: Vec<Job> = (0..instance.pinned().free().len() as Job).collect();
    free.shuffle(&mut stream(&[seed]));
    let order = Order::new(instance.pinned().rows(&free).collect(), instance.shop().jobs()).unwrap();
    let (expected, mut engine) = (walked(instance, instance.plan_of(&order)), String::new());
    for kernel in Kernel::available() {
        let packed = Packed::of(instance, &instance.searched(), kernel, precision);
        let (mut pricer, mut table) = (Pricer::new(&packed), vec![f64::NAN; expected.len()]);
        // The base shares both ends with the order, so a price would skip them.
        pricer.settle(&free);
        assert_eq!(pricer.completions(&free, &mut table), pricer.price(&free), "seed {seed} on {kernel}");
        for (found, expected) in table.iter().zip(&expected) {
            assert!((found - expected).abs() <= tolerance * expected, "seed {seed} on {kernel}: {found}, {expected}");
        }
        engine = format!("{:?} {}", packed.engine(), packed.lane_bits());
    }
    engine
}

#[test]
fn the_papers_shop_has_the_walks_completions_in_lanes_of_every_width() {
    let mut engines = BTreeSet::new();
    for seed in 0..60 {
        let rng = &mut stream(&[seed]);
        let (scenarios, longest) = ([1, 2, 33, 161][seed as usize % 4], [300u32, 1 << 18, 1 << 29][seed as usize % 3]);
        let (jobs, machines) = (rng.random_range(3..60), rng.random_range(1..8));
        let shop = Shop::new((0..jobs).map(|_| rng.random_range(1..12)).collect(), machines).unwrap();
        let times = (0..jobs * machines * scenarios).map(|_| f64::from(rng.random_range(0..longest)) / 4.0).collect();
        let instance = Instance::from_sample("shop", Sample::new(shop, times).unwrap());
        let instance = instance.with_first(if seed % 5 == 0 { vec![2, 0] } else { vec![] }).unwrap();
        engines.insert(assert_completions(&instance, Precision::Exact, 1e-12, seed));
    }
    assert!(["Blocking 16", "Blocking 32", "Blocking 64"].iter().all(|&kind| engines.contains(kind)), "{engines:?}");
}

#[test]
fn lines_have_the_walks_completions_under_every_mix_of_rules() {
    let mut engines = BTreeSet::new();
    for seed in 0..200 {
        let line = RandomLine::random(seed, 3 + seed as usize % 9, [1, 2, 31, 40, 64, 65, 130][seed as usize % 7]);
        let instance = line.instance.with_first(if seed % 3 == 0 { vec![2] } else { vec![] }).unwrap();
        for precision in [Precision::Exact, Precision::Search] {
            engines.insert(assert_completions(&instance, precision, 1e-12, seed));
        }
    }
    assert!(engines.contains("Line 16") && engines.contains("General 64"), "{engines:?}");
}

#[test]
fn completions_on_rounded_ticks_are_near_the_walks() {
    for (seed, suite) in (1..).zip(["plant", "changeover", "due"]) {
        let instance = suite.parse::<Suite>().unwrap().instance(30, 5, 100, seed).unwrap();
        assert_completions(&instance, Precision::Exact, 1e-12, seed);
        assert_completions(&instance, Precision::Search, 0.02, seed);
    }
}

#[test]
fn plans_with_lists_and_decoded_orders_have_the_walks_completions() {
    for seed in 0..200 {
        let shop = RandomShop::random(seed, 1 + seed as usize % 9, [1, 3, 35][seed as usize % 3]);
        let (instance, plan) = (&shop.instance, shop.plan(&mut stream(&[seed])));
        assert_completions(instance, Precision::Search, 0.0, seed);
        let expected = walked(instance, plan.clone());
        for kernel in Kernel::available() {
            let mut pricer = Pricer::new(&Packed::of(instance, &instance.searched(), kernel, Precision::Search));
            let mut table = vec![f64::NAN; expected.len()];
            let values = pricer.completions_of_lists(plan.lists().unwrap(), &mut table);
            assert_eq!((values, &table), (Some(pricer.plan_outcomes(&plan).values()), &expected), "seed {seed}");
        }
    }
}
