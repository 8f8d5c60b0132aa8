//! The algorithms in shops with a choice of machines.

use mombo_kernel::Kernel;
use mombo_model::{Buffer, Instance, Job, Lists, Routes, Rules, Sample, Sequencing, Shop, Station, Suite, stream};
use mombo_search::{Algorithm, Budget, DispatchRule, Island, Member, StepStatus};

use crate::shops::RandomShop;
use crate::{every_order, problem, run, run_islands, undominated};

fn assert_valid_and_true(instance: &Instance, front: &[Member], what: &str) {
    assert!(!front.is_empty(), "{what}");
    for Member { order, values } in front {
        assert_eq!(instance.check(order), Ok(()), "{what}");
        assert_eq!(instance.searched().values(instance.goal(), std::slice::from_ref(order)), [*values], "{what}");
    }
}

fn finished(instance: &Instance, evaluations: u64) -> Island {
    let mut island = Island::new(&problem(instance, Kernel::detect()), &Algorithm::default(), 1, 0);
    while island.step(Budget::Evaluations(evaluations), 0.0) == StepStatus::Running {}
    island
}

/// One scenario of jobs of one sublot. `times` has a row for each job, with a negative time where it cannot go.
fn small_shop(stations: Vec<Station>, times: &[&[f64]], rules: Rules) -> Instance {
    let (machines, cells) = (stations.len(), times.concat());
    let rules = Rules { stations, barred: cells.iter().map(|&time| time < 0.0).collect(), ..rules };
    let shop = Shop::new(vec![1; times.len()], machines).unwrap().with_rules(rules).unwrap();
    let sample = Sample::new(shop, cells.iter().map(|time| time.max(0.0)).collect()).unwrap();
    Instance::from_sample("small", sample).with_goal("mean:makespan".parse().unwrap()).unwrap()
}

/// Every valid plan whose lists follow one order, unless there are too many.
fn plans_of_one_order(shop: &RandomShop, instance: &Instance) -> Option<Vec<Sequencing>> {
    let (rules, jobs) = (instance.shop().rules(), instance.shop().jobs());
    let mut all: Vec<Routes> = vec![Vec::new()];
    for job in 0..jobs as Job {
        let own = shop.routes_of(job);
        all = all
            .iter()
            .flat_map(|routes| own.iter().map(move |route| [&routes[..], std::slice::from_ref(route)].concat()))
            .collect();
        if all.len() > 200 {
            return None;
        }
    }
    let orders = every_order(jobs);
    let lists = orders.iter().flat_map(|order| all.iter().map(|routes| Lists::following(rules, order, routes)));
    let plans = lists.filter_map(|lists| instance.plan_of_lists(lists).ok());
    Some(plans.filter(|plan| instance.check(plan).is_ok()).collect())
}

#[test]
fn mombo_plus_keeps_every_rule_and_pin_and_covers_the_planners_rule() {
    for seed in 0..150 {
        let shop = RandomShop::random(seed, 1 + seed as usize % 14, [1, 3, 35][seed as usize % 3]);
        let instance = if seed % 5 < 2 { shop.pinned(&mut stream(&[seed])) } else { shop.instance };
        let front = run(&instance, &Algorithm::default(), Kernel::detect(), 3000).front;
        assert_valid_and_true(&instance, &front, &format!("seed {seed}"));
        let rule = instance.searched().values(instance.goal(), &[DispatchRule::ByDueDate.order(&instance)])[0];
        assert!(front.iter().any(|member| member.values.covers(rule)), "seed {seed}");
    }
}

#[test]
fn moves_that_are_replayed_on_migrants_keep_every_rule_and_pin() {
    for seed in 0..60 {
        let shop = RandomShop::random(seed, 8 + seed as usize % 20, [1, 3, 35][seed as usize % 3]);
        let instance = if seed % 5 < 2 { shop.pinned(&mut stream(&[seed])) } else { shop.instance };
        let front = run_islands(&instance, &Algorithm::default(), 2 + seed as usize % 7, 1500);
        assert_valid_and_true(&instance, &front, &format!("seed {seed}"));
    }
}

#[test]
fn every_algorithm_runs_on_every_shop_and_prices_truly() {
    for seed in 0..12 {
        let shop = RandomShop::random(seed, 1 + seed as usize % 8, [1, 3, 35][seed as usize % 3]);
        let instance = if seed % 2 == 1 { shop.pinned(&mut stream(&[seed])) } else { shop.instance };
        for algorithm in Algorithm::all() {
            let front = run(&instance, &algorithm, Kernel::detect(), 100).front;
            assert_valid_and_true(&instance, &front, &format!("{algorithm} at seed {seed}"));
        }
    }
}

#[test]
fn on_four_jobs_or_fewer_no_plan_that_follows_one_order_is_better() {
    let mut compared = 0;
    for seed in 0..60 {
        let shop = RandomShop::random(seed, 1 + seed as usize % 4, [1, 3][seed as usize / 4 % 2]);
        let instance = if seed % 3 == 0 { shop.pinned(&mut stream(&[seed])) } else { shop.instance.clone() };
        let Some(plans) = plans_of_one_order(&shop, &instance) else { continue };
        let found = finished(&instance, 12_000).points();
        for best in undominated(instance.searched().values(instance.goal(), &plans)) {
            assert!(found.iter().any(|point| point.covers(best)), "seed {seed}");
        }
        compared += 1;
    }
    assert!(compared >= 30, "{compared}");
}

#[test]
fn a_front_is_proved_only_where_no_job_can_overtake() {
    let alternative = || Station { is_alternative: true, ..Station::default() };
    let one_stage = || vec![Station::default(), alternative()];
    let two_stages = || [one_stage(), one_stage()].concat();
    let is_proved =
        |stations, times: &[&[f64]]| finished(&small_shop(stations, times, Rules::default()), 500).is_proved();
    assert!(is_proved(one_stage(), &[&[3.0, 4.0], &[2.0, 5.0], &[1.0, 1.0]]));
    assert!(is_proved(two_stages(), &[&[3.0, 4.0, 2.0, 1.0]]));
    assert!(!is_proved(two_stages(), &[&[3.0, 4.0, 2.0, 1.0], &[1.0, 2.0, 3.0, 4.0]]));
}

#[test]
fn a_job_overtakes_behind_a_store_and_where_ways_part_and_meet() {
    // The first job has a long step that the second skips. In one order, one of them would wait for 10 at either end.
    for buffer in [Buffer::Unlimited, Buffer::Places(0)] {
        let stations = vec![Station { buffer: Some(buffer), ..Station::default() }; 3];
        let instance = small_shop(stations, &[&[1.0, 10.0, 1.0], &[5.0, -1.0, 5.0]], Rules::default());
        let best = finished(&instance, 2000).archive().members()[0].clone();
        assert_eq!(best.order.lists().unwrap().machines, [vec![0, 1], vec![0], vec![1, 0]], "{buffer}");
        assert_eq!(best.values.first, 12.0);
    }
}

#[test]
fn the_crew_goes_back_and_forth_between_two_lines() {
    // Each job has a line of its own, whose second machine can be set up while the first works.
    let station = |is_alternative| Station { is_alternative, needs_crew: true, ..Station::default() };
    let stations = vec![station(false), station(true), station(false), station(true)];
    let rules = Rules { crew: 1, setups: vec![5.0; 8], ..Rules::default() };
    let instance = small_shop(stations, &[&[10.0, -1.0, 1.0, -1.0], &[-1.0, 10.0, -1.0, 1.0]], rules);
    let best = finished(&instance, 2000).archive().members()[0].clone();
    assert_eq!(best.values.first, 21.0, "{:?}", best.order);
}

#[test]
fn any_valid_plan_is_taken_in_whole_and_an_invalid_one_is_not() {
    let mut refused = 0;
    for seed in 0..80 {
        let (shop, rng) = (RandomShop::random(seed, 6, [1, 3, 35][seed as usize % 3]), &mut stream(&[seed]));
        let (instance, plan) = (&shop.instance, shop.plan(rng));
        let (problem, values) = (
            problem(instance, Kernel::detect()),
            instance.searched().values(instance.goal(), std::slice::from_ref(&plan))[0],
        );
        assert_eq!(problem.repricer().price(&plan), Some(values));

        let algorithm = Algorithm::all().nth(seed as usize % 6).unwrap();
        let mut island = Island::new(&problem, &algorithm, 1, 0);
        assert_eq!(island.receive([&plan]), 1);
        assert_eq!(island.archive().members(), [Member { order: plan.clone(), values }]);
        while island.step(Budget::Evaluations(100), 0.0) == StepStatus::Running {}
        assert_valid_and_true(instance, island.archive().members(), &format!("{algorithm} at seed {seed}"));
        assert!(island.points().iter().any(|point| point.covers(values)));

        let mut stored = plan.stored();
        stored.lists.iter_mut().step_by(2).for_each(|list| list.reverse());
        for doubtful in [stored.checked(6).unwrap(), plan.sequence().clone().into()] {
            let is_valid = instance.check(&doubtful).is_ok();
            assert_eq!(problem.repricer().price(&doubtful).is_some(), is_valid);
            assert_eq!(problem.repricer().outcomes(&doubtful).is_some(), is_valid);
            refused += u32::from(!is_valid);
        }
    }
    assert!(refused > 100, "{refused}");
}

#[test]
fn the_start_lets_other_jobs_run_while_one_waits_for_its_predecessors() {
    // The rule puts a job right behind those that it comes after, so the whole shop waits until they are through.
    let instance = Suite::Stages.instance(60, 6, 32, 2).unwrap();
    let best = |name: &str| run(&instance, &name.parse().unwrap(), Kernel::detect(), 150).front[0].values.first;
    assert!(best("mombo-plus") < 0.5 * best("mombo-plus:without=dispatching"));
}

#[test]
fn mombo_plus_soon_beats_the_rule_and_gives_one_front_on_every_kernel() {
    for suite in [Suite::Lines, Suite::Stages] {
        let instance = suite.instance(20, 4, 70, 1).unwrap();
        let front = |kernel| run(&instance, &Algorithm::default(), kernel, 3000).front;
        let (expected, rule) = (front(Kernel::PLAIN), DispatchRule::ByDueDate.order(&instance));
        assert!(Kernel::available().into_iter().skip(1).all(|kernel| front(kernel) == expected));
        assert!(expected[0].values.first < 0.8 * instance.searched().values(instance.goal(), &[rule])[0].first);
    }
}
