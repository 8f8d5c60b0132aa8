//! Lines on which one scenario is dear still hear a monitor often, and make do with little when it breaks off.

use std::ops::ControlFlow;

use mombo_kernel::Kernel;
use mombo_model::{Breakdowns, Calendar, Instance, Law, Order, Recipe, Repeating, Rules, Shop, Station, Variation};
use mombo_plan::{Prepared, Questions, Solution, ValidationSettings};
use mombo_search::{Aim, Algorithm, Budget, Island};

/// Ten jobs on four machines with this calendar, whose sublots take about 30.
fn recipe(sublots: u32, calendar: Calendar) -> Recipe {
    let rules = Rules { stations: vec![Station { calendar, ..Station::default() }; 4], ..Rules::default() };
    let shop = Shop::new(vec![sublots; 10], 4).unwrap().with_rules(rules).unwrap();
    Recipe::new(shop, vec![Law::Uniform { low: 25.0, high: 35.0 }; 40]).unwrap()
}

/// So many stops in each period, which take half of it.
fn calendar(every: f64, stops: u32) -> Calendar {
    let gap = every / f64::from(stops);
    let stops = (0..stops).map(|stop| [gap * f64::from(stop), gap * (f64::from(stop) + 0.5)]).collect();
    Calendar::new(vec![[100.0, 200.0]], Some(Repeating { every, stops })).unwrap()
}

#[test]
fn drawing_frequent_failures_is_heard_of_every_few_sublots_and_can_be_broken_off() {
    let breakdowns = Breakdowns { mtbf: 0.04, repair: Law::Fixed(0.01) };
    let variation = Variation { breakdowns: (0..4).map(|m| (m, breakdowns.clone())).collect(), ..Variation::default() };
    let recipe = recipe(20, Calendar::default()).with_variation(variation).unwrap();
    let instance = Instance::from_recipe("fragile", recipe).with_scenarios(64).unwrap();

    let mut shares = Vec::new();
    let prepared = Prepared::watched(instance, Kernel::detect(), &mut |_, share| {
        shares.push(share);
        if shares.len() < 10 { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    });
    // The sample meets 38 million failures, of which a million at most have come by the tenth call.
    assert!(shares.len() == 10 && shares[9] < 1.0 / 38.0, "{shares:?}");
    assert!(prepared.instance().scenarios() < 64);
}

#[test]
fn a_line_of_many_sublots_is_searched_and_checked_on_few_scenarios_with_few_orders() {
    let instance = Budget::Seconds(1.0).fit(Instance::from_recipe("long", recipe(20_000, calendar(1000.0, 1))));
    let settings = ValidationSettings::default();
    let front = settings.affordable(&instance, &vec![Order::rows(10).into(); 100]);
    assert!(instance.scenarios() == 1 && (1..20).contains(&front.len()), "{}", front.len());

    let mut calls = 0;
    let solution = Solution::of(
        &Prepared::new(instance, Kernel::detect()),
        &front[..1],
        None,
        &Questions::default(),
        &settings,
        &mut |_, _| {
            calls += 1;
            ControlFlow::Continue(())
        },
    );
    // Two orders of ten jobs, in the searched scenario and the fresh ones: a call for each job of 80,000 visits.
    assert!((2..32).contains(&solution.fresh_scenarios()));
    assert!(calls >= 20 * (1 + solution.fresh_scenarios()), "{calls}");
}

#[test]
fn an_island_pauses_after_each_order_if_every_sublot_passes_thousands_of_stops() {
    let instance = Instance::from_recipe("stops", recipe(1, calendar(60.0, 10_000))).with_scenarios(1).unwrap();
    let problem = Prepared::new(instance, Kernel::detect()).problem(Aim::Searched);
    let mut island = Island::new(&problem, &"nsga2".parse::<Algorithm>().unwrap(), 1, 0);
    for _ in 0..20 {
        island.step(Budget::Seconds(1.0), 0.0);
    }
    assert!(island.evaluations() <= 40, "{}", island.evaluations());
}

#[test]
fn a_stop_that_covers_billions_of_tiny_periods_is_passed_in_one_go() {
    let calendar = calendar(1e-9, 1);
    assert!((calendar.resume(100.0) - 200.0).abs() < 1e-6);
    // Half of the time is free, but for the stop from 100 to 200.
    assert!((calendar.work(10.0, 95.0) - 300.0).abs() < 0.01, "{}", calendar.work(10.0, 95.0));
    assert!((calendar.open_between(10.0, 90.0) - 40.0).abs() < 0.01);
}
