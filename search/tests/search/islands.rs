//! Stepping, stopping, resuming and migrating.

use mombo_kernel::Kernel;
use mombo_model::{Order, Suite, Values, stream};
use mombo_search::{Algorithm, Archipelago, Budget, Gain, Island, Shard, StepStatus, replicate};
use rand::RngExt;

use crate::lines::RandomLine;
use crate::{run, run_islands};

fn finish(island: &mut Island, evaluations: u64) {
    while island.step(Budget::Evaluations(evaluations), 0.0) == StepStatus::Running {}
}

#[test]
fn every_kernel_gives_the_same_front_after_exactly_the_budget() {
    let drawn = Suite::Plant.instance(24, 4, 40, 1).unwrap();
    for instance in [drawn.clone().with_listing(), drawn.clone().with_scenarios(1).unwrap(), drawn] {
        for algorithm in Algorithm::all() {
            let expected = run(&instance, &algorithm, Kernel::PLAIN, 2501);
            assert!(
                expected.evaluations == 2501
                    || ["neh", "pfe", "m-pfe", "by-due-date", "by-family"].contains(&algorithm.name()),
                "{algorithm}"
            );
            for kernel in Kernel::available().into_iter().skip(1) {
                assert_eq!(run(&instance, &algorithm, kernel, 2501), expected, "{algorithm} on {kernel}");
            }
        }
    }
}

#[test]
fn pausing_for_snapshots_changes_nothing() {
    for scenarios in [1, 40] {
        let problem = crate::problem(&Suite::Nominal.instance(20, 3, scenarios, 1).unwrap(), Kernel::detect());
        let shares: Vec<f64> = (1..50).map(|part| f64::from(part) / 50.0).collect();
        for algorithm in Algorithm::all() {
            let front = |shares| {
                replicate(&problem, &algorithm, 1, Budget::Evaluations(5000), shares, |_| Some(0.0)).unwrap().front
            };
            assert_eq!(front(&shares), front(&[]), "{algorithm}");
        }
    }
}

#[test]
fn an_extended_budget_goes_on_to_a_better_front() {
    let problem = crate::problem(&Suite::Nominal.instance(40, 5, 30, 1).unwrap(), Kernel::detect());
    let mut island = Island::new(&problem, &Algorithm::default(), 1, 0);
    finish(&mut island, 2000);
    let early = island.points();
    finish(&mut island, 100_000);
    assert_eq!(island.evaluations(), 100_000);
    assert!(island.points()[0].first < early[0].first);
}

#[test]
fn migrants_are_priced_on_arrival_and_strangers_are_ignored() {
    let instance = Suite::Plant.instance(20, 4, 30, 1).unwrap();
    let best = run(&instance, &Algorithm::default(), Kernel::detect(), 30_000).front;
    let mut island = Island::new(&crate::problem(&instance, Kernel::detect()), &Algorithm::default(), 2, 0);
    assert_eq!(island.receive(best.iter().map(|member| &member.order).chain([&Order::rows(19).into()])), best.len());
    assert_eq!(island.archive().members(), best);
    finish(&mut island, 100);
    assert!(best.iter().all(|member| !island.archive().admits(member.values)));
}

#[test]
fn islands_that_replay_their_gains_get_further() {
    let least_flow_time = |algorithm: &str| -> f64 {
        let goal = "mean:flowtime".parse().unwrap();
        let instances = (1..=4).map(|seed| Suite::Stages.instance(80, 5, 32, seed).unwrap().with_goal(goal).unwrap());
        instances.map(|instance| run_islands(&instance, &algorithm.parse().unwrap(), 16, 2000)[0].values.first).sum()
    };
    let (with, without) = (least_flow_time("mombo-plus"), least_flow_time("mombo-plus:without=replaying"));
    assert!(with < 0.995 * without, "{with} against {without}");
}

#[test]
fn garbled_gains_lead_to_no_invalid_plan() {
    for suite in [Suite::Plant, Suite::Factory, Suite::Lines, Suite::Stages] {
        let (instance, mut rng) = (suite.instance(16, 3, 32, 1).unwrap(), stream(&[1]));
        let mut island = Island::new(&crate::problem(&instance, Kernel::detect()), &Algorithm::default(), 1, 0);
        island.set_shard(Shard::new(0, 2).unwrap());
        let mut garbled = 0;
        for exchange in 1..=60 {
            finish(&mut island, 200 * exchange);
            // The island's own gains, cut short or drawn out, and with a number changed.
            let garble = |mut gain: Gain| {
                let number = if rng.random_bool(0.9) { rng.random_range(0..50) } else { rng.random() };
                gain.spelling.resize(gain.spelling.len() + rng.random_range(0..3) - 1, number);
                let place = rng.random_range(0..gain.spelling.len());
                gain.spelling[place] = number;
                gain
            };
            let gains: Vec<Gain> = island.take_gains().iter().cycle().take(40).cloned().map(garble).collect();
            garbled += gains.len();
            island.hear(gains);
        }
        assert!(garbled > 0, "{suite:?}");
        island.archive().members().iter().for_each(|member| assert_eq!(instance.check(&member.order), Ok(())));
    }
}

#[test]
fn an_island_works_on_its_own_end_of_the_front() {
    let problem = crate::problem(&Suite::Plant.instance(30, 5, 40, 1).unwrap(), Kernel::detect());
    let least = |index| {
        let mut island = Island::new(&problem, &Algorithm::default(), 1, 0);
        island.set_shard(Shard::new(index, 11).unwrap());
        finish(&mut island, 30_000);
        island.points().into_iter().reduce(Values::least).unwrap()
    };
    let (first, last) = (least(0), least(10));
    assert!(first.first < last.first && last.second < first.second, "{first:?} and {last:?}");
}

#[test]
fn a_front_is_proved_only_once_every_order_was_priced() {
    let paper = |scenarios| Suite::Paper.instance(6, 3, scenarios, 1).unwrap();
    for instance in [paper(1), paper(20), RandomLine::random(1, 6, 3).instance] {
        let problem = crate::problem(&instance, Kernel::detect());
        let outcome = |algorithm: &str, evaluations| {
            let mut islands = Archipelago::new(&problem, &algorithm.parse().unwrap(), 1, 2);
            loop {
                let status = islands.epoch(Budget::Evaluations(evaluations), &|| Some(0.0));
                if status != StepStatus::Running {
                    return (status, islands.is_proved());
                }
            }
        };
        assert_eq!(outcome("mombo-plus", 100_000), (StepStatus::Finished, true));
        // Six jobs have 720 orders.
        assert_eq!(outcome("mombo-plus", 700), (StepStatus::Spent, false));
        assert_eq!(outcome("neh", 100_000), (StepStatus::Finished, false));
    }
}
