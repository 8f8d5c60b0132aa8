//! Plans with lists against the equations, and the plans and shops that are refused.

use std::collections::HashSet;

use mombo_model::walk::Floor;
use mombo_model::{
    Buffer, Calendar, Changeovers, Criterion, Goal, Instance, Job, Law, Lists, Measure, Outcomes, Routed, Rules,
    Sample, Sequencing, Shop, Station, Suite, stream,
};
use rand::RngExt;
use rand::seq::SliceRandom;

use crate::lines::RandomLine;
use crate::recurrence::{Circle, Recurrence};
use crate::shops::RandomShop;

fn outcomes(sample: &Sample, measure: Measure, plan: &Sequencing) -> Outcomes {
    let goal = Goal::new(&[Criterion::mean(measure)]).unwrap();
    let mut outcomes = [Outcomes::new(goal).with_completions(sample.shop().jobs())];
    let _ = sample.walk(std::slice::from_ref(plan), &mut outcomes, &mut ());
    outcomes[0].clone()
}

/// Whether two jobs stand in one order in one list, and in the other in another.
fn has_overtaking(lists: &Lists) -> bool {
    let pairs = |list: &Vec<Job>| -> Vec<_> {
        (0..list.len()).flat_map(|later| list[..later].iter().map(move |&job| (job, list[later]))).collect()
    };
    let pairs: HashSet<(Job, Job)> = lists.machines.iter().flat_map(pairs).collect();
    pairs.iter().any(|&(a, b)| pairs.contains(&(b, a)))
}

/// Two unlike machines that share a crew, and a pool. The third job comes after the second.
fn example() -> Instance {
    let unlike = |time: f64, set_for, buffer| Station {
        changeovers: Some(Changeovers::new(2, [0.0, time, time, 0.0].map(Law::Fixed)).unwrap()),
        set_for: Some(set_for),
        buffer: Some(buffer),
        needs_crew: true,
        ..Station::default()
    };
    let second = Station { is_alternative: true, ..unlike(4.0, 0, Buffer::Places(0)) };
    let rules = Rules {
        stations: vec![unlike(5.0, 1, Buffer::Unlimited), second, Station { count: 2, ..Station::default() }],
        families: vec![0, 1, 0],
        barred: (0..9).map(|cell| cell == 3 || cell == 8).collect(),
        after: vec![vec![], vec![], vec![1]],
        crew: 1,
        ..Rules::default()
    };
    let shop = Shop::new(vec![2, 1, 1], 3).unwrap().with_rules(rules).unwrap();
    Instance::from_sample("example", Sample::new(shop, vec![3.0, 4.0, 10.0, 0.0, 2.0, 6.0, 2.0, 2.0, 0.0]).unwrap())
}

fn lists(machines: [&[Job]; 3], crew: &[(Job, usize)]) -> Lists {
    Lists { machines: machines.map(Vec::from).into(), crew: crew.into() }
}

#[test]
fn the_documented_example_has_its_completions() {
    let plan = example().plan_of_lists(lists([&[0, 2], &[1], &[1, 0]], &[(1, 1), (0, 0)])).unwrap();
    assert_eq!(outcomes(&example().searched(), Measure::Makespan, &plan).completions(), [[32.0], [12.0], [17.0]]);
    assert_eq!(**plan.sequence(), [1, 0, 2]);
}

#[test]
fn lists_follow_the_equations_under_every_mix_of_rules_and_measures() {
    let mut with_overtaking = 0;
    for seed in 0..600 {
        let scenarios = [1, 2, 33][seed as usize % 3];
        let shop = RandomShop::random(seed, 1 + seed as usize % 7, scenarios);
        let (plan, sample) = (shop.plan(&mut stream(&[seed])), shop.instance.searched());
        with_overtaking += usize::from(has_overtaking(plan.lists().unwrap()));
        for scenario in [0, scenarios - 1] {
            let mut equations = Recurrence::new(&shop, scenario, plan.lists().unwrap());
            for measure in Measure::ALL {
                let found = outcomes(&sample, measure, &plan);
                let completions = found.completions().iter().map(|of_job| of_job[scenario]).collect();
                assert_eq!(Ok(completions), equations.completions(), "seed {seed}");
                assert_eq!(found.of(measure)[scenario], equations.measure(measure), "seed {seed}, {measure:?}");
            }
        }
    }
    assert!(with_overtaking > 150, "only {with_overtaking} plans have overtaking");
}

#[test]
fn each_lane_equals_its_scenario_alone_to_the_last_bit() {
    for seed in 0..150 {
        let shop = RandomShop::random(seed, 8, 1);
        // Drawn times, unlike the listed quarters, are rounded when they are added up.
        let laws = vec![Law::Exponential { mean: 7.0 }; shop.instance.shop().operations()];
        let recipe = mombo_model::Recipe::new(shop.instance.shop().clone(), laws).unwrap();
        let sample = Instance::from_recipe("drawn", recipe).with_scenarios(35).unwrap().searched();
        let (plan, measure) = (shop.plan(&mut stream(&[seed])), Measure::ALL[seed as usize % Measure::ALL.len()]);
        let together = outcomes(&sample, measure, &plan);
        for scenario in 0..35 {
            let alone = outcomes(&sample.part(scenario..scenario + 1), measure, &plan);
            assert_eq!(alone.of(measure)[0].to_bits(), together.of(measure)[scenario].to_bits(), "seed {seed}");
        }
    }
}

#[test]
fn the_floor_gives_a_single_line_the_moments_of_its_walk() {
    for seed in 0..400 {
        let instance = RandomLine::random(seed, 6, 1).instance;
        let (sample, shop, mut order) = (instance.searched(), instance.shop(), Vec::from_iter(0..6));
        order.shuffle(&mut stream(&[seed]));
        let (mut floor, route) = (Floor::<1>::new(shop), Vec::from_iter(0..shop.machines()));
        order.iter().for_each(|&job| floor.run(job, &route, sample.job_times(0, job)));
        let plan = mombo_model::Order::new(order, 6).unwrap().into();
        for measure in Measure::ALL {
            let walked = outcomes(&sample, measure, &plan);
            assert_eq!(floor.measure(measure), walked.of(measure), "seed {seed}");
            assert!((0..6).all(|job| *floor.completion(job) == *walked.completions()[usize::from(job)]), "seed {seed}");
        }
    }
}

#[test]
fn running_whole_jobs_follows_the_equations_whatever_was_tried_between() {
    for seed in 0..300 {
        let (shop, rng) = (RandomShop::random(seed, 6, 1), &mut stream(&[seed]));
        let (Routed { order, routes }, sample) = (shop.routed(rng), shop.instance.searched());
        let mut floor = Floor::<1>::new(sample.shop());
        for &job in &order {
            let others = shop.routes_of(job);
            floor.try_route(job, &others[rng.random_range(0..others.len())], sample.job_times(0, job));
            floor.run(job, &routes[usize::from(job)], sample.job_times(0, job));
        }
        let lists = Lists::following(sample.shop().rules(), &order, &routes);
        let found = (0..6).map(|job| floor.completion(job)[0]).collect();
        assert_eq!(Ok(found), Recurrence::new(&shop, 0, &lists).completions(), "seed {seed}");
    }
}

#[test]
fn lists_are_refused_just_when_the_equations_are_circular_and_a_true_circle_is_named() {
    let (mut refused, mut reasons) = (0, HashSet::new());
    for seed in 0..1500 {
        let shop = RandomShop::random(seed, 2 + seed as usize % 5, 1);
        let lists = shop.any_lists(&mut stream(&[seed]));
        let mut equations = Recurrence::new(&shop, 0, &lists);
        let checked = shop.instance.plan_of_lists(lists.clone());
        assert_eq!(checked.is_ok(), equations.completions().is_ok(), "seed {seed}: {checked:?}");
        let Err(error) = checked else { continue };
        refused += 1;
        let circle = error.cause().strip_prefix("the lists wait for each other in a circle: ").unwrap();
        let steps: Vec<Vec<&str>> = circle.split("; ").map(|step| step.split('"').collect()).collect();
        for (step, next) in steps.iter().zip(steps.iter().cycle().skip(1)) {
            let (machine, job) = (step[1][1..].parse::<usize>().unwrap() - 1, step[3].parse::<Job>().unwrap() - 1);
            assert_eq!(equations.enter(equations.last_sublot(job), machine), Err(Circle), "seed {seed}: {error}");
            assert!(step[4..].contains(&next[1]), "seed {seed}: {error}");
            reasons.insert(step[4].to_owned());
        }
    }
    assert!((200..1300).contains(&refused) && reasons.len() == 5, "{refused} were refused, for {reasons:?}");
}

#[test]
fn lists_that_do_not_fit_the_shop_are_refused_by_name() {
    let crew = [(1, 1), (0, 0)];
    for (lists, cause) in [
        (lists([&[0, 2], &[1], &[1]], &crew), r#"job "1" is missing from the stage of "M3""#),
        (lists([&[0, 2, 1], &[], &[1, 0]], &crew), r#"job "2" cannot be made on "M1""#),
        (lists([&[0, 2], &[1, 2], &[1, 0]], &crew), r#"job "3" is on both "M1" and "M2""#),
        (lists([&[0, 2, 2], &[1], &[1, 0]], &crew), r#"job "3" is twice in the list of "M1""#),
        (lists([&[0, 3], &[1], &[1, 0]], &crew), "the lists are of another shop"),
        (lists([&[0, 2], &[1], &[1, 0]], &crew[..1]), r#""M1" for job "1" is not in the crew's list"#),
        (lists([&[0, 2], &[1], &[1, 0]], &[(1, 1), (0, 0), (2, 0)]), r#""M1" for job "3" needs no crew"#),
        (lists([&[0, 2], &[1], &[1, 0]], &[(1, 1), (0, 0), (1, 1)]), "is twice in the crew's list"),
        (lists([&[0], &[2, 1], &[1, 0]], &crew), r#""M2" is to run job "3" next, which comes after job "2""#),
    ] {
        let error = example().plan_of_lists(lists).unwrap_err();
        assert!(error.cause().contains(cause), "{error}");
    }
    assert!(example().check(&example().row_order().into()).unwrap_err().cause().contains("has no lists"));
}

#[test]
fn every_rule_of_stages_changes_the_hash() {
    let calendar = Calendar::new(vec![[1.0, 2.0]], None).unwrap();
    let station = Station { calendar, buffer: Some(Buffer::Unlimited), ..Station::default() };
    let base = Rules { stations: vec![station; 4], ..Rules::default() };
    let changes: [fn(&mut Rules); 16] = [
        |_| {},
        |rules| rules.stations[1].is_alternative = true,
        |rules| rules.stations[2].is_alternative = true,
        |rules| rules.stations[0].feeds = Some(vec![1]),
        |rules| rules.stations[0].feeds = Some(vec![1, 2]),
        |rules| rules.stations[0].count = 2,
        |rules| rules.stations[0].count = 3,
        |rules| rules.stations[0].runs_on = true,
        |rules| rules.stations[1].runs_on = true,
        |rules| (rules.stations[0].needs_crew, rules.crew) = (true, 1),
        |rules| (rules.stations[0].needs_crew, rules.crew) = (true, 2),
        |rules| (rules.stations[1].needs_crew, rules.crew) = (true, 1),
        |rules| rules.barred = (0..8).map(|cell| cell == 0).collect(),
        |rules| rules.barred = (0..8).map(|cell| cell == 1).collect(),
        |rules| rules.after = vec![vec![1], vec![]],
        |rules| rules.after = vec![vec![], vec![0]],
    ];
    let idle = Instance::from_sample("idle", Sample::new(Shop::new(vec![1; 2], 4).unwrap(), vec![0.0; 8]).unwrap());
    let hash = |change: fn(&mut Rules)| {
        let mut rules = base.clone();
        change(&mut rules);
        idle.clone().with_rules(rules).unwrap().hash()
    };
    assert_eq!(changes.map(hash).into_iter().collect::<HashSet<_>>().len(), changes.len());
    assert_eq!(
        hash(|rules| (rules.barred, rules.after, rules.crew) = (vec![false; 8], vec![vec![]; 2], 3)),
        hash(|_| {})
    );
    assert_eq!(hash(|rules| rules.stations[0].feeds = Some(vec![2, 1, 1])), hash(changes[4]));
}

/// Stored results and studies name these instances by their suite, size and seed.
#[test]
fn the_hashes_of_the_suites_with_rules_are_pinned() {
    let suites = [Suite::Changeover, Suite::Due, Suite::Factory, Suite::Lines, Suite::Stages];
    let hashes = suites.map(|suite| suite.instance(30, 5, 40, 1).unwrap().hash()[..8].to_owned());
    assert_eq!(hashes, ["3b38108f", "dc35a16c", "ff381e4b", "4ad8a48b", "ed9f9a70"]);
}
