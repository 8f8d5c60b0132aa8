//! The guides of the beam on general lines, against brute force.

use mombo_kernel::{BothEnds, Chance, Emphasis, Forecast, Guide, Kernel, Node, Scanner};
use mombo_model::{Instance, Job, Measure};

use crate::general::pricer;
use crate::lines::RandomLine;
use crate::scan::whole;

const JOBS: usize = 5;

/// Every order that the guide does not rule out, with its finish. The first job of the rows is pinned.
fn orders<G: Guide>(guide: &mut G) -> Vec<(Vec<Job>, i32)> {
    let (numbers, last) = guide.root();
    let (mut waiting, mut orders) = (vec![(numbers, last, (1 << JOBS) - 2, vec![0], Vec::new())], Vec::new());
    while let Some((numbers, last, open, start, end)) = waiting.pop() {
        let (node, mut found) =
            (Node { numbers: &numbers, open: &[open], cost: 0, last, placed: start.len() + end.len() - 1 }, Vec::new());
        if open == 0 {
            orders.push(([start, end].concat(), guide.finish(node)));
            continue;
        }
        guide.children(node, i32::MAX, &mut found);
        for (step, _) in found {
            let (mut numbers, mut start, mut end) = (numbers.clone(), start.clone(), end.clone());
            guide.extend(&mut numbers, last, step);
            if step.is_at_end {
                end.insert(0, step.job)
            } else {
                start.push(step.job)
            }
            waiting.push((numbers, Some(step.job), open & !(1 << step.job), start, end));
        }
    }
    orders
}

/// The scanner of a line for one measure, and that measure by the plain equations.
fn scanned(instance: Instance, measure: Measure) -> (Scanner, impl FnMut(&[Job]) -> f32) {
    let instance = instance.with_goal(format!("mean:{}", measure.name()).parse().unwrap()).unwrap();
    let mut plain = pricer(&instance, Kernel::PLAIN);
    let scanner = Scanner::new(&instance.searched(), Chance::NONE, &[(measure, 1.0)], Kernel::detect());
    (scanner, move |order: &[Job]| (plain.price(order).first * plain.packed().unit()) as f32)
}

#[test]
fn a_forecast_reaches_every_order_and_ends_with_its_true_cost() {
    let measures = [Measure::Makespan, Measure::Tardiness, Measure::Late, Measure::Flowtime, Measure::Changeover];
    for seed in 0..100 {
        let (scanner, mut exact) = scanned(whole(&RandomLine::random(seed, JOBS, 1)), measures[seed as usize / 2 % 5]);
        let mut forecast = Forecast::new(&scanner, &[0]).unwrap();
        forecast.learn(&[0, 1, 2, 3, 4], 1.0);
        forecast.aim(Emphasis { start: -1.0, end: 1.0, load: 2.0, wait: 0.1 });
        let orders = orders(&mut forecast);
        assert_eq!(orders.len(), 24);
        for (order, finish) in orders {
            assert_eq!(f32::from_bits(finish as u32), exact(&order), "seed {seed}");
        }
    }
}

#[test]
fn from_both_ends_exactly_the_orders_that_beat_the_aim_are_reached() {
    for seed in 0..100 {
        let instance = whole(&RandomLine::random(seed, JOBS, 1));
        let mut rules = instance.shop().rules().clone();
        rules.stations.iter_mut().for_each(|station| station.changeovers = None);
        (rules.setups, rules.release) = Default::default();
        let (scanner, mut exact) = scanned(instance.with_rules(rules).unwrap(), Measure::Makespan);
        let mut both_ends = BothEnds::new(&scanner, &[0]).unwrap();
        both_ends.beat(1e6, 1.0);
        let all = orders(&mut both_ends);
        assert_eq!(all.len(), 24);
        assert!(all.iter().all(|(order, finish)| f32::from_bits(*finish as u32) == exact(order)), "seed {seed}");
        let aim = exact(&all[7].0);
        both_ends.beat(aim, 1.0);
        let better = all.iter().filter(|(order, _)| exact(order) < aim).count();
        assert_eq!(orders(&mut both_ends).len(), better, "seed {seed}");
    }
}
