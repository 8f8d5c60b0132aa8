//! No submission hurts another: memory, and tasks that kill their workers.

use std::collections::BTreeMap;

use mombo_search::Budget::Seconds;
use mombo_search::Footprint;

use super::{KILLER, STEP_SECONDS, World, solve, trial};
use crate::core::{Ending, SolveSpec, Spec};

fn large(jobs: usize, instance: u64, task: u64) -> Spec {
    let mut spec = solve(jobs, Seconds(3.0));
    spec.instance.footprint = Footprint { instance: instance << 20, task: task << 20 };
    Spec::Solve(spec)
}

impl World {
    fn join_with(&mut self, threads: usize, mib: u64) {
        let node = self.join(threads);
        self.nodes[node].memory = Some(mib << 20);
    }

    fn ending(&self, id: u64) -> &Ending {
        &self.disk.submissions[&id].record.end.as_ref().unwrap().ending
    }
}

#[test]
fn a_large_solve_waits_for_a_large_worker_says_so_and_holds_nobody_up() {
    let mut world = World::new(1);
    world.join_with(4, 1000);
    let large = world.submit(large(6, 2000, 100));
    let batch = world.submit(Spec::Batch(vec![trial(0..8, 1.0)]));
    assert!(world.seconds_to_end(batch) <= 3.0);
    assert!(world.core.status(large).unwrap().waiting.contains("no attached worker has the 2405 MiB of memory"));
    world.join_with(8, 2350);
    world.seconds_to_end(large);
    assert_eq!(world.disk.submissions[&large].record.solve.as_ref().unwrap().islands_at_once, 3);
}

#[test]
fn a_workers_tasks_never_pass_its_memory_together() {
    let mut world = World::new(1);
    world.join_with(4, 1000);
    let ids =
        [(6, 600, 100), (7, 500, 50), (8, 100, 300), (9, 10, 1)].map(|(jobs, a, b)| world.submit(large(jobs, a, b)));
    while !ids.iter().all(|&id| world.has_ended(id)) {
        assert!(world.now < 1100.0);
        world.calm(STEP_SECONDS);
        let running = world.core.leases.values().filter(|lease| lease.state == crate::core::lease::LeaseState::Running);
        let tasks: Vec<_> = running.map(|lease| &world.nodes[0].tasks[&lease.record.id].assignment).collect();
        let instances: BTreeMap<_, _> = tasks.iter().map(|task| (&task.instance_hash, task.instance_bytes)).collect();
        assert!(instances.values().chain(tasks.iter().map(|task| &task.task_bytes)).sum::<u64>() <= 1000 << 20);
    }
}

#[test]
fn a_task_that_kills_its_workers_fails_alone() {
    let killers = [
        Spec::Solve(SolveSpec { seed: KILLER, ..solve(6, Seconds(5.0)) }),
        Spec::Batch(vec![trial([1, KILLER, 2], 5.0)]),
    ];
    for (killer, workers) in killers.iter().flat_map(|killer| [(killer, 1), (killer, 3)]) {
        let mut world = World::new(1);
        (0..workers).for_each(|_| _ = world.join(4));
        let batch = world.submit(Spec::Batch(vec![trial(20..28, 10.0)]));
        let lone = world.submit(Spec::Solve(solve(7, Seconds(10.0))));
        let killer = world.submit(killer.clone());
        let mut deaths = 0;
        while ![batch, lone, killer].iter().all(|&id| world.has_ended(id)) {
            assert!(world.now < 1300.0, "it never ends");
            world.calm(STEP_SECONDS);
            while let Some(node) =
                world.nodes.iter().position(|node| node.tasks.values().any(|task| task.assignment.seed == KILLER))
            {
                world.kill(node);
                world.join(4);
                deaths += 1;
            }
        }
        assert_eq!([world.ending(batch), world.ending(lone)], [&Ending::Done; 2]);
        let failed: Vec<_> = world.disk.runs.values().filter(|run| !run.failure.is_empty()).collect();
        let reason = match (world.ending(killer), &failed[..]) {
            (Ending::Failed(reason), []) => reason,
            (_, [run]) if run.seed == KILLER => &run.failure,
            other => panic!("{other:?}"),
        };
        assert!(reason.contains("memory") && deaths <= 3 + 3 * workers, "{deaths} deaths: {reason}");
    }
}

#[test]
fn workers_that_keep_dying_under_several_runs_fail_none_of_them() {
    let mut world = World::new(1);
    let batch = world.submit(Spec::Batch(vec![trial(20..24, 3.0)]));
    world.join(4);
    while !world.has_ended(batch) {
        assert!(world.now < 1300.0, "it never ends");
        world.calm(STEP_SECONDS);
        if world.nodes[0].tasks.len() > 1 {
            world.kill(0);
            world.join(4);
        }
    }
    assert_eq!(world.ending(batch), &Ending::Done);
}
