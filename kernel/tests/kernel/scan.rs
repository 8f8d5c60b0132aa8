//! Scans of an outline against the equations.

use mombo_kernel::{Chance, Kernel, Scanner};
use mombo_model::{Instance, Job, Measure, Rules, Sample, Shop, stream};
use rand::RngExt;
use rand::seq::SliceRandom;

use crate::lines::RandomLine;

/// The line's rules and times in whole numbers, without the rules that an outline only comes close to.
pub(crate) fn whole(line: &RandomLine) -> Instance {
    let (shop, times) = (line.instance.shop(), line.instance.searched());
    let quadruple = |times: &[f64]| times.iter().map(|time| 4.0 * time).collect();
    let mut rules = Rules { setups: quadruple(&shop.rules().setups), ..shop.rules().clone() };
    for station in &mut rules.stations {
        (station.capacity, station.calendar) = (1, Default::default());
        station.changeovers = station.changeovers.as_ref().map(|matrix| matrix.scaled(4.0));
    }
    let shop = Shop::new(shop.sublots().to_vec(), shop.machines()).unwrap().with_rules(rules).unwrap();
    Instance::from_sample(
        "whole",
        Sample::new(shop, times.operation_times(0).map(|time| (4.0 * time).round()).collect()).unwrap(),
    )
}

#[test]
fn an_exact_outline_gives_every_slot_its_true_cost_with_every_kernel() {
    let measures = [Measure::Makespan, Measure::Tardiness, Measure::Late, Measure::Flowtime, Measure::Changeover];
    for seed in 0..120 {
        let (jobs, measure, rng) = (4 + seed as usize % 37, measures[seed as usize / 2 % 5], &mut stream(&[seed]));
        let instance = whole(&RandomLine::random(seed, jobs, 1));
        let instance = instance.with_goal(format!("mean:{}", measure.name()).parse().unwrap()).unwrap();
        let mut exact = crate::general::pricer(&instance, Kernel::PLAIN);
        for kernel in Kernel::available() {
            let mut scanner = Scanner::new(&instance.searched(), Chance::NONE, &[(measure, 1.0)], kernel);
            assert!(scanner.is_exact());
            let mut order: Vec<Job> = (0..jobs as Job).collect();
            order.shuffle(rng);
            for _ in 0..4 {
                let home = rng.random_range(0..jobs);
                let block: Vec<Job> = order.drain(home..jobs.min(home + rng.random_range(1..4usize))).collect();
                let (slots, mut costs) = (rng.random_range(0..=order.len() / 2)..order.len() + 1, Vec::new());
                scanner.scan(&order, &block, slots.clone(), &mut costs);
                let with = |slot: usize| [&order[..slot], &block, &order[slot..]].concat();
                let expected: Vec<f32> =
                    slots.clone().map(|slot| (exact.price(&with(slot)).first * exact.packed().unit()) as f32).collect();
                assert_eq!(costs, expected, "seed {seed}, {kernel}");
                order = with(rng.random_range(slots));
            }
        }
    }
}

#[test]
fn a_line_with_stops_or_parallel_places_has_no_exact_outline() {
    for seed in 0..50 {
        let line = RandomLine::random(seed, 3, 1);
        let rules = line.instance.shop().rules();
        let is_loose = rules.has_stops() || rules.stations.iter().any(|station| station.capacity > 1);
        let scanner =
            Scanner::new(&line.instance.searched(), Chance::NONE, &[(Measure::Makespan, 1.0)], Kernel::detect());
        assert_eq!(scanner.is_exact(), !is_loose && !line.instance.searched().is_split(), "seed {seed}");
    }
}
