//! The suites with a choice of machines.

use mombo_model::{Buffer, Goal, Job, Law, Suite};

#[test]
fn the_lines_suite_keeps_each_job_to_one_of_three_lines() {
    let instance = Suite::Lines.instance(50, 8, 2, 1).unwrap();
    let (rules, laws) = (instance.shop().rules(), instance.recipe().unwrap().laws());
    assert!(rules.stages().map(|stage| stage.len()).eq([3; 8]));
    assert_eq!((rules.crew, instance.goal()), (1, Goal::ON_TIME));
    assert_eq!(rules.stations.iter().filter(|station| station.needs_crew).count(), 2 * 3);
    assert!(rules.stations.iter().all(|station| station.places_behind().is_some_and(|places| places <= 4)));
    for route in instance.plan_of(&instance.row_order()).lists().unwrap().routes(50) {
        assert!(route.iter().copied().eq((route[0]..24).step_by(3)), "{route:?}");
    }
    let mut compared = 0;
    for stage in laws.chunks(3).filter(|stage| !stage.contains(&Law::Fixed(0.0))) {
        let slowness = [1, 2].map(|line| format!("{:.6}", stage[line].mean() / stage[0].mean()));
        assert_eq!(slowness, ["1.300000", "1.700000"]);
        compared += 1;
    }
    assert!((1..50 * 8).contains(&compared), "some families may use every line, and some not");
}

#[test]
fn the_stages_suite_mixes_unlike_machines_pools_and_single_ones() {
    let instance = Suite::Stages.instance(1000, 7, 2, 1).unwrap();
    let rules = instance.shop().rules();
    assert!(instance.shop().machines() <= Suite::Stages.most_machines(7));
    for (number, stage) in rules.stages().enumerate() {
        let first = &rules.stations[stage.start];
        let found = (stage.len() > 1, first.is_pool(), first.changeovers.is_some(), first.buffer.unwrap());
        let expected = [
            (true, false, true, Buffer::Unlimited),
            (false, true, false, Buffer::Unlimited),
            (false, false, false, Buffer::Places(2)),
        ];
        assert_eq!(found, expected[number % 3]);
    }
    let visited: usize = (0..1000 as Job).map(|job| rules.choices(job).unwrap().len()).sum();
    let waiting = rules.after.iter().filter(|others| others.len() == 2).count();
    assert!((5450..5750).contains(&visited) && (70..130).contains(&waiting), "{visited} {waiting}");
}

#[test]
fn the_smallest_sizes_work_and_one_past_a_limit_is_refused() {
    for suite in [Suite::Lines, Suite::Stages] {
        for (jobs, stages) in [(1, 1), (2, 1), (1, 2), (3, 3)] {
            let instance = suite.instance(jobs, stages, 2, 1).unwrap();
            instance.check(&instance.plan_of(&instance.row_order())).unwrap();
        }
        assert!(suite.instance(10, 900, 2, 1).unwrap_err().cause().contains("machines are past the limit of 1000"));
        assert!(suite.instance(10_000, 300, 1, 1).unwrap_err().cause().contains("for 300 stages"));
    }
}
