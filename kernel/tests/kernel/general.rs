//! The line engine and the general engine on random lines.

use mombo_kernel::{Kernel, Packed, Pricer};
use mombo_model::{Instance, Job, Suite, Values, stream};
use rand::RngExt;
use rand::seq::SliceRandom;

use crate::lines::{RandomLine, are_close};

pub(crate) fn pricer(instance: &Instance, kernel: Kernel) -> Pricer {
    Pricer::new(&Packed::new(&instance.searched(), instance.pinned(), instance.goal(), kernel))
}

/// Walks from order to order, and records every answer that the pricer gives on the way.
fn walk(instance: &Instance, kernel: Kernel, seed: u64) -> Vec<Values> {
    let (mut rng, mut pricer, mut prices) = (stream(&[seed]), pricer(instance, kernel), Vec::new());
    let mut order: Vec<Job> = (0..pricer.packed().jobs() as Job).collect();
    for _ in 0..10 {
        let [a, b] = [(); 2].map(|()| rng.random_range(0..order.len()));
        match rng.random_range(0..5) {
            0 => order.shuffle(&mut rng),
            1 => order.swap(a, b),
            2 => pricer.settle(&order),
            3 => prices.push(pricer.price(&order[..a])),
            _ => {
                let job = order.remove(a);
                pricer.settle(&order);
                pricer.slots(job, &[b, 0, order.len()], &mut prices);
                order.insert(b, job);
            }
        }
        prices.extend([pricer.preview(&order), pricer.price(&order)]);
    }
    prices
}

#[track_caller]
pub(crate) fn assert_kernels_agree(instance: &Instance, seed: u64) {
    let expected = walk(instance, Kernel::PLAIN, seed);
    for kernel in Kernel::available().into_iter().skip(1) {
        assert!(walk(instance, kernel, seed) == expected, "{kernel} differs from plain on {}", instance.name());
    }
}

#[test]
fn every_kernel_equals_plain_and_the_equations_under_every_mix_of_rules() {
    for seed in 0..200 {
        let line = RandomLine::random(seed, 3 + seed as usize % 9, [1, 2, 31, 40, 64, 65, 130][seed as usize % 7]);
        let instance = line.instance.clone().with_first(if seed % 3 == 0 { vec![2] } else { vec![] }).unwrap();
        assert_kernels_agree(&instance, seed);
        let (mut pricer, order) = (pricer(&line.instance, Kernel::detect()), line.instance.row_order());
        let found = pricer.price(&order).scaled(pricer.packed().unit());
        assert!(are_close(found.into(), line.values(&order)), "seed {seed}");
    }
}

#[test]
fn every_kernel_equals_plain_on_decimal_times_and_long_orders() {
    for (seed, suite) in (1..).zip(["changeover", "due", "factory"]) {
        assert_kernels_agree(&suite.parse::<Suite>().unwrap().instance(60, 6, 40, seed).unwrap(), seed);
    }
}
