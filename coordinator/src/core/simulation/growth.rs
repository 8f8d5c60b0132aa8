//! Samples that grow with the work that is spent.

use mombo_proto::ToWorker;
use mombo_proto::v1::Assignment;
use mombo_proto::v1::assignment::Role;
use mombo_search::Budget::{self, Evaluations, Seconds};

use super::{SCENARIOS, STEP_SECONDS, World, growing, instance, solve, trial};
use crate::core::{SolveSpec, Spec};

/// The scenarios that a solve ends with, on one worker.
fn last_sample(threads: usize, memory: Option<u64>, spec: SolveSpec, more: Option<Budget>) -> usize {
    let mut world = World::new(1);
    let node = world.join(threads);
    world.nodes[node].memory = memory;
    let id = world.submit(Spec::Solve(spec));
    world.seconds_to_end(id);
    if let Some(more) = more {
        world.extend(id, more);
        world.seconds_to_end(id);
    }
    assert_eq!((world.core.totals.false_reports, world.core.totals.leases_lost), (0, 0));
    assert_eq!(world.disk.submissions[&id].record.solve.as_ref().unwrap().scenarios as usize, world.disk.scenarios(id));
    world.disk.scenarios(id)
}

#[test]
fn more_threads_and_extensions_buy_more_scenarios_unless_they_are_stated() {
    // As `Budget::fit` sizes it: 2.5 s buy three groups of 160, 16 times as much 12, and 100 times the most, 22.
    let fitted = || SolveSpec { instance: instance(9, 480), ..growing(9, Seconds(2.5)) };
    assert_eq!(last_sample(1, None, fitted(), None), 480);
    assert!((8 * 160..=12 * 160).contains(&last_sample(64, None, fitted(), None)));
    assert_eq!(last_sample(1, None, fitted(), Some(Seconds(247.5))), 22 * 160);
    assert_eq!(last_sample(64, None, solve(9, Seconds(2.5)), Some(Seconds(10.0))), SCENARIOS);
    assert_eq!(last_sample(64, None, growing(9, Evaluations(100_000)), None), SCENARIOS);
    assert!(last_sample(64, None, growing(9, Evaluations(100_000)), Some(Evaluations(1_900_000))) > SCENARIOS);
}

#[test]
fn a_sample_grows_only_as_far_as_its_islands_still_fit() {
    // Eight islands take 18 bytes on the first sample.
    let scenarios = last_sample(8, Some(18 * 5), growing(9, Seconds(20.0)), None);
    assert!((2 * SCENARIOS..=5 * SCENARIOS).contains(&scenarios), "{scenarios}");
}

#[test]
fn a_growing_solve_keeps_its_threads_beside_long_runs() {
    let mut world = World::new(1);
    world.join(8);
    let id = world.submit(Spec::Solve(growing(9, Seconds(20.0))));
    world.submit(Spec::Batch(vec![trial(100..200, 1000.0)]));
    world.calm(1.0);
    let before = world.disk.scenarios(id);
    world.extend(id, Seconds(1000.0));
    for _ in 0..40 {
        world.calm(STEP_SECONDS);
        assert_eq!(world.core.status(id).unwrap().running, 4);
    }
    assert!(world.disk.scenarios(id) > before);
}

#[test]
fn plans_that_come_while_the_sample_grows_outlive_a_crash() {
    let mut world = World::new(1);
    world.join(8);
    let id = world.submit(Spec::Solve(growing(9, Seconds(1000.0))));
    // Held back, while the islands go on reporting.
    let asked = loop {
        world.calm(STEP_SECONDS);
        world.advance();
        world.commit();
        if let Some(asked) = world.resamplings.pop() {
            break asked;
        }
    };
    let mut late = Vec::new();
    while late.is_empty() {
        assert!(!world.has_ended(id));
        world.calm(STEP_SECONDS);
        late = world.disk.submissions[&id].front.to_vec();
        late.retain(|member| !asked.orders.contains(&member.order));
    }
    world.resamplings.push(asked);
    world.resample();
    world.commit();
    world.nodes.clear();
    world.crash_coordinator();

    let node = world.join(1);
    world.advance();
    world.commit();
    let starts = world.nodes[node].down.iter().filter_map(|message| match message {
        ToWorker::Assign(Assignment { role: Some(Role::Island(role)), .. }) => Some(&role.start),
        _ => None,
    });
    let start: Vec<_> = starts.flatten().collect();
    assert!(late.iter().all(|member| start.contains(&&(&member.order).into())));
}
