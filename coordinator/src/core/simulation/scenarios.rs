//! One behaviour at a time, with no other fault.

use mombo_model::Sequencing;
use mombo_proto::ToWorker;
use mombo_proto::v1::assignment::Role;
use mombo_search::Budget::{Evaluations, Seconds};
use mombo_search::migration::Topology;

use super::node::Task;
use super::{LEASE_SECONDS, POISON, STEP_SECONDS, World, solve, trial};
use crate::core::{Ending, SolveSpec, Spec};

const LONG: f64 = 100_000.0;

fn world(threads: &[usize]) -> World {
    let mut world = World::new(1);
    for &threads in threads {
        world.join(threads);
    }
    world
}

fn task(world: &World, node: usize) -> &Task {
    world.nodes[node].tasks.values().next().unwrap()
}

fn start(task: &Task) -> Vec<Sequencing> {
    let Some(Role::Island(role)) = &task.assignment.role else { panic!("not an island") };
    role.start.iter().map(|sequence| sequence.clone().try_into().unwrap()).collect()
}

fn ending(world: &World, id: u64) -> &Ending {
    &world.disk.submissions[&id].record.end.as_ref().unwrap().ending
}

#[test]
fn a_short_solve_is_not_starved_by_long_solves_or_long_runs() {
    let long_solve = || Spec::Solve(solve(6, Seconds(LONG)));
    let long_runs = || Spec::Batch(vec![trial(100..1000, LONG)]);
    let hogs: [&[&dyn Fn() -> Spec]; 4] =
        [&[&long_solve], &[&long_runs], &[&long_solve, &long_runs], &[&long_solve, &long_solve, &long_runs]];
    for (hogs, threads) in hogs.into_iter().flat_map(|hogs| [(hogs, 1), (hogs, 4)]) {
        for budget in [Seconds(1.0), Evaluations(400)] {
            let mut world = world(&[threads]);
            for hog in hogs {
                world.submit(hog());
            }
            world.calm(20.0);
            let short = world.submit(Spec::Solve(solve(7, budget)));
            assert!(world.seconds_to_end(short) <= 2.0, "{} hogs on {threads} threads", hogs.len());
        }
    }
}

#[test]
fn islands_divide_the_work_again_as_workers_come_and_go() {
    let shards = |world: &World| {
        let tasks = world.nodes.iter().flat_map(|node| node.tasks.values());
        let mut shards: Vec<_> = tasks.map(|task| task.assignment.shard.unwrap()).map(|s| (s.index, s.count)).collect();
        shards.sort_unstable();
        shards
    };
    let mut world = world(&[2]);
    world.submit(Spec::Solve(solve(6, Seconds(LONG))));
    world.calm(1.0);
    assert_eq!(shards(&world), [(0, 2), (1, 2)]);
    world.join(1);
    world.calm(1.0);
    assert_eq!(shards(&world), [(0, 3), (1, 3), (2, 3)]);
    world.kill(0);
    world.calm(3.0 * LEASE_SECONDS);
    assert_eq!(shards(&world), [(0, 1)]);

    // In a crowd, a worker that joins disturbs nobody.
    let crowd = world.join(300);
    world.calm(1.0);
    world.join(10);
    world.advance();
    world.commit();
    assert!(!world.nodes[crowd].down.iter().any(|message| matches!(message, ToWorker::Rebudget(..))));
}

#[test]
fn a_batch_gets_on_beside_a_long_solve_and_gives_its_threads_back() {
    for threads in [1, 4] {
        let mut world = world(&[threads]);
        world.submit(Spec::Solve(solve(6, Seconds(LONG))));
        world.calm(5.0);
        let batch = world.submit(Spec::Batch(vec![trial(0..4, 1.0)]));
        assert!(world.seconds_to_end(batch) <= 5.0);
        world.calm(1.0);
        assert_eq!(world.core.status(1).unwrap().running as usize, threads);
    }
}

#[test]
fn equal_solves_on_one_thread_go_one_after_the_other() {
    let mut world = world(&[1]);
    for _ in 0..3 {
        world.submit(Spec::Solve(solve(6, Seconds(10.0))));
    }
    for id in 1..=3 {
        assert!((9.5..=10.5).contains(&world.seconds_to_end(id)));
    }
}

#[test]
fn waiting_for_a_worker_costs_a_solve_no_time() {
    let mut world = world(&[]);
    let id = world.submit(Spec::Solve(solve(6, Seconds(3.0))));
    world.calm(60.0);
    world.join(1);
    assert!(world.seconds_to_end(id) >= 3.0);
}

#[test]
fn evaluations_are_the_total_over_all_islands() {
    let mut world = world(&[3, 4]);
    let id = world.submit(Spec::Solve(solve(6, Evaluations(10_007))));
    world.seconds_to_end(id);
    assert_eq!((world.disk.submissions[&id].record.evaluations, world.made[&6]), (10_007, 10_007));
}

#[test]
fn a_joining_worker_starts_from_the_merged_front() {
    for budget in [Seconds(LONG), Evaluations(1_000_000)] {
        let mut world = world(&[2]);
        world.submit(Spec::Solve(solve(9, budget)));
        world.calm(5.0);
        let front: Vec<_> = world.disk.submissions[&1].front.iter().map(|member| member.order.clone()).collect();
        let joiner = world.join(1);
        world.calm(0.25);
        assert!(front.len() > 1);
        assert_eq!(start(task(&world, joiner)), front);
    }
}

#[test]
fn a_dead_workers_island_goes_on_from_its_last_archive() {
    let mut world = world(&[1, 1]);
    let mut spec = SolveSpec { most_islands: Some(2), ..solve(9, Seconds(LONG)) };
    spec.migration.migrants = 0;
    world.submit(Spec::Solve(spec));
    world.calm(5.0);
    let archive: Vec<_> = task(&world, 0).archive.members().iter().map(|member| member.order.clone()).collect();
    world.kill(0);
    let heir = world.join(1);
    world.calm(LEASE_SECONDS);
    assert_eq!(start(task(&world, heir)), archive);
    assert!(task(&world, 0).received.is_empty());
}

#[test]
fn on_a_ring_an_island_hears_only_from_the_one_before_it() {
    for (topology, hears_others) in [(Topology::Ring, false), (Topology::AllToAll, true)] {
        let mut world = world(&[1, 1, 1]);
        let mut spec = solve(12, Seconds(LONG));
        spec.migration.topology = topology;
        world.submit(Spec::Solve(spec));
        world.calm(0.5);
        let mut ring: Vec<&Task> = (0..3).map(|node| task(&world, node)).collect();
        ring.sort_by_key(|task| task.assignment.lease);
        // After one step, each has one member of its own.
        let own = |task: &Task, order: &Sequencing| {
            !task.received.contains(order) && task.archive.members().iter().any(|member| member.order == *order)
        };
        let heard_from =
            |back| (0..3).any(|at| ring[at].received.iter().any(|order| own(ring[(at + 3 - back) % 3], order)));
        assert_eq!((heard_from(1), heard_from(2)), (true, hears_others));
    }
}

#[test]
fn a_frozen_island_does_not_hold_up_the_end() {
    let mut world = world(&[1, 1]);
    let id = world.submit(Spec::Solve(solve(6, Seconds(1.0))));
    world.calm(0.5);
    world.nodes[0].frozen_until = LONG;
    assert!(world.seconds_to_end(id) < LEASE_SECONDS);
}

#[test]
fn a_worker_that_beats_but_stands_still_loses_its_lease() {
    let mut world = world(&[1]);
    let id = world.submit(Spec::Batch(vec![trial([1], 5.0)]));
    world.calm(1.0);
    world.nodes[0].stalled = true;
    world.join(2);
    world.seconds_to_end(id);
    assert_eq!((ending(&world, id), world.core.totals.leases_lost), (&Ending::Done, 1));
}

#[test]
fn a_run_outlives_a_restart_and_a_long_silence_without_starting_again() {
    let mut world = world(&[1]);
    let id = world.submit(Spec::Batch(vec![trial([1], 10.0)]));
    world.calm(2.0);
    world.crash_coordinator();
    world.calm(2.0);
    world.nodes[0].frozen_until = world.now + 2.0 * LEASE_SECONDS;
    world.seconds_to_end(id);
    assert_eq!(world.core.totals.leases_lost, 1);
    assert_eq!(world.made[&5], world.disk.runs[&(id, 0)].evaluations);
}

#[test]
fn a_task_that_keeps_failing_ends_as_failed_with_its_reason() {
    let mut world = world(&[2, 2]);
    let batch = world.submit(Spec::Batch(vec![trial([1, POISON], 1.0)]));
    let lone = world.submit(Spec::Solve(SolveSpec { seed: POISON, ..solve(6, Seconds(LONG)) }));
    world.calm(10.0);
    assert_eq!(*ending(&world, batch), Ending::Failed("1 of 2 runs failed".into()));
    assert_eq!(world.disk.runs[&(batch, 1)].failure, "poison");
    assert_eq!(*ending(&world, lone), Ending::Failed("poison".into()));
}

#[test]
fn losing_many_islands_at_once_does_not_fail_a_solve() {
    let mut world = world(&[50]);
    let id = world.submit(Spec::Solve(solve(6, Seconds(2.0))));
    world.calm(0.25);
    world.kill(0);
    world.calm(2.0 * LEASE_SECONDS);
    world.join(1);
    world.seconds_to_end(id);
    assert_eq!((ending(&world, id), world.core.totals.leases_lost), (&Ending::Done, 50));
}

#[test]
fn a_coordinator_that_was_held_up_blames_no_worker() {
    let mut world = world(&[1]);
    world.submit(Spec::Batch(vec![trial([1], LONG)]));
    world.calm(1.0);
    world.now += 100.0 * LEASE_SECONDS;
    world.calm(1.0);
    assert_eq!(world.core.totals.leases_lost, 0);
}

#[test]
fn a_workers_islands_report_as_one_exchange_among_themselves_and_are_counted_once() {
    let mut world = world(&[64]);
    let id = world.submit(Spec::Solve(solve(12, Seconds(LONG))));
    world.calm(5.0);
    let steps = (5.0 / STEP_SECONDS) as u64;
    assert!((1..=steps).contains(&world.core.totals.reports), "{:?}", world.core.totals);
    assert!(world.nodes[0].tasks.values().all(|task| !task.received.is_empty()));
    for node in [None, Some(0)] {
        // What the stored rows say of each island must be whole, whichever row says it.
        node.into_iter().for_each(|_| world.core.recall(*world.nodes[0].tasks.keys().next().unwrap()));
        world.calm(STEP_SECONDS);
        world.crash_coordinator();
        world.calm(1.0);
        assert_eq!(world.disk.submissions[&id].record.evaluations, world.made[&12]);
    }
}
