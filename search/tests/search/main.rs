//! The searches against brute force, and against their promises.

mod archive;
mod fixed;
#[path = "../../../kernel/tests/kernel/fixed_shops.rs"]
mod fixed_shops;
mod fronts;
mod general;
mod greedy;
mod islands;
#[path = "../../../model/tests/model/lines.rs"]
mod lines;
mod records;
#[path = "../../../model/tests/model/shops.rs"]
mod shops;
mod stages;

use mombo_kernel::Kernel;
use mombo_model::{Instance, Job, Order, Values};
use mombo_search::{Aim, Algorithm, Archipelago, Budget, Member, Problem, Replication, StepStatus, replicate};

fn problem(instance: &Instance, kernel: Kernel) -> Problem {
    Problem::new(instance, &instance.searched(), kernel, Aim::for_solve(instance))
}

fn run(instance: &Instance, algorithm: &Algorithm, kernel: Kernel, evaluations: u64) -> Replication {
    replicate(&crate::problem(instance, kernel), algorithm, 1, Budget::Evaluations(evaluations), &[], |_| Some(0.0))
        .unwrap()
}

/// The merged front of so many islands, with so many evaluations each.
fn run_islands(instance: &Instance, algorithm: &Algorithm, islands: usize, each: u64) -> Vec<Member> {
    let mut archipelago = Archipelago::new(&crate::problem(instance, Kernel::detect()), algorithm, 1, islands);
    while archipelago.epoch(Budget::Evaluations(each * islands as u64), &|| Some(0.0)) == StepStatus::Running {}
    archipelago.front().into_iter().collect()
}

fn every_order(jobs: usize) -> Vec<Order> {
    let mut orders = vec![Vec::new()];
    for job in 0..jobs as Job {
        let grow = |order: &Vec<Job>, slot| [&order[..slot], &[job], &order[slot..]].concat();
        orders = orders.iter().flat_map(|order| (0..=order.len()).map(move |slot| grow(order, slot))).collect();
    }
    orders.into_iter().map(|order| Order::new(order, jobs).unwrap()).collect()
}

/// The distinct non-dominated points by rising mean, found without an archive.
fn undominated(mut points: Vec<Values>) -> Vec<Values> {
    points.sort_by(|a, b| a.first.total_cmp(&b.first).then(a.second.total_cmp(&b.second)));
    let mut lowest = f64::INFINITY;
    points.retain(|point| {
        let is_lower = point.second < lowest;
        lowest = lowest.min(point.second);
        is_lower
    });
    points
}
