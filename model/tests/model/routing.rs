//! From a bare order to a plan, and pins.

use mombo_model::walk::Floor;
use mombo_model::{Instance, Job, Lists, Order, Routed, Rules, Sample, Shop, Station, Suite, TRIED_ROUTES, stream};

use crate::recurrence::Recurrence;
use crate::shops::{RandomShop, routes_of};

#[test]
fn choices_are_the_machines_of_all_routes() {
    for seed in 0..300 {
        let shop = RandomShop::random(seed, 4, 1);
        for job in 0..4 {
            let mut machines = shop.routes_of(job).concat();
            machines.sort_unstable();
            machines.dedup();
            assert_eq!(shop.instance.shop().rules().choices(job).unwrap().concat(), machines, "seed {seed}");
        }
    }
}

#[test]
fn a_job_with_few_routes_takes_the_one_that_finishes_it_first() {
    // On one scenario without uncertain changeovers, the mean times are the times.
    for seed in (0..300).filter(|seed| seed % 4 != 3) {
        let shop = RandomShop::random(seed, 5, 1);
        let wanted = shop.routed(&mut stream(&[seed])).order;
        let Routed { order, routes } = shop.instance.router().route(&wanted);
        assert_eq!(order, wanted);
        for (turn, &job) in order.iter().enumerate().filter(|(_, job)| shop.routes_of(**job).len() <= TRIED_ROUTES) {
            let completion = |route: &Vec<usize>| {
                let mut routes = routes.clone();
                routes[usize::from(job)].clone_from(route);
                let lists = Lists::following(shop.instance.shop().rules(), &order[..=turn], &routes);
                Recurrence::new(&shop, 0, &lists).completion(job).unwrap()
            };
            let best = shop.routes_of(job).into_iter().min_by(|a, b| completion(a).total_cmp(&completion(b)));
            assert_eq!(Some(&routes[usize::from(job)]), best.as_ref(), "seed {seed}, job {job}");
        }
    }
}

#[test]
fn a_job_with_many_routes_nearly_always_does() {
    let (mut with_many, mut missed) = (0, 0);
    for seed in 0..10 {
        let instance = Suite::Stages.instance(60, 16, 1, seed).unwrap();
        let router = instance.router();
        let (Routed { order, routes }, mut floor) = (router.route(&instance.row_order()), Floor::new(instance.shop()));
        for job in order {
            let (all, times) = (routes_of(instance.shop().rules(), job), router.means().job_times::<1>(0, job));
            let earliest = all.iter().map(|route| floor.try_route(job, route, times)[0]).fold(f64::INFINITY, f64::min);
            floor.run(job, &routes[usize::from(job)], times);
            with_many += usize::from(all.len() > TRIED_ROUTES);
            missed += usize::from(floor.completion(job)[0] > earliest + 1e-9);
        }
    }
    assert!(with_many > 100 && missed * 50 <= with_many, "{missed} of {with_many} jobs miss their best route");
}

#[test]
fn every_order_gives_a_plan_that_keeps_to_the_pins() {
    for seed in 0..600 {
        let (shop, rng) = (RandomShop::random(seed, 7, 1), &mut stream(&[seed]));
        let instance = shop.pinned(rng);
        let backwards = Order::new(shop.routed(rng).order.into_iter().rev().collect(), 7).unwrap();
        let plan = instance.plan_of(&backwards);
        instance.check(&plan).unwrap();
        assert!(plan.sequence().starts_with(instance.first()), "seed {seed}");
        for (machine, list) in plan.lists().unwrap().machines.iter().enumerate() {
            let first = instance.first().iter().filter(|job| list.contains(job));
            let head: Vec<Job> = first.chain(instance.pinned().on(machine)).copied().collect();
            assert!(list.starts_with(&head), "seed {seed}: {list:?} does not begin with {head:?}");
        }
    }
}

#[test]
fn pins_that_cannot_be_kept_and_plans_that_break_them_are_refused() {
    let stations = [false, true, false].map(|is_alternative| Station { is_alternative, ..Station::default() }).into();
    let (barred, after) = ((0..9).map(|cell| cell == 1).collect(), vec![vec![], vec![], vec![1]]);
    let shop = Shop::new(vec![1; 3], 3).unwrap().with_rules(Rules { stations, barred, after, ..Rules::default() });
    let instance = Instance::from_sample("pins", Sample::new(shop.unwrap(), vec![1.0; 9]).unwrap());
    let pinned = |lists: [&[Job]; 3]| instance.clone().with_pinned_lists(lists.map(Vec::from).into());
    for (refused, cause) in [
        (pinned([&[], &[0], &[]]), r#"job "1" is pinned to "M2", but cannot be made there"#),
        (pinned([&[1], &[1], &[]]), r#"job "2" is pinned to "M1", but is pinned to "M2" too"#),
        (pinned([&[0, 1], &[], &[1, 0]]), "cannot go where it is pinned"),
        (pinned([&[], &[], &[2]]), "cannot go where it is pinned"),
        (instance.clone().with_first(vec![2, 1]), r#"job "3" is to go first, but comes after job "2""#),
    ] {
        let error = refused.unwrap_err();
        assert!(error.cause().contains(cause), "{error}");
    }
    let plan = instance.plan_of(&Order::rows(3));
    let error = pinned([&[], &[], &[1]]).unwrap().check(&plan).unwrap_err();
    assert!(error.cause().contains(r#"the list of "M3" does not begin"#), "{error}");
}
