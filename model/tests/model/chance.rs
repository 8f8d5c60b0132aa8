//! Each source of chance against its moments, worked out by hand.

use std::ops::ControlFlow;

use mombo_model::{
    Breakdowns, Changeovers, Draw, Instance, Law, MeanStd, Order, Purpose, Recipe, Rules, Sample, Shop, Station, Suite,
    Variation,
};

const SCENARIOS: usize = 20_000;

/// One job on one machine, whose makespan is the sum of its sublots' times.
fn one_job(sublots: u32, law: Law, variation: Variation) -> Instance {
    let recipe = Recipe::new(Shop::new(vec![sublots], 1).unwrap(), vec![law]).unwrap();
    Instance::from_recipe("one", recipe.with_variation(variation).unwrap()).with_scenarios(SCENARIOS).unwrap()
}

#[track_caller]
fn assert_moments(instance: &Instance, mean: f64, std: f64) {
    let order = Order::rows(instance.shop().jobs());
    let found = MeanStd::of(&instance.searched().makespans(&order));
    assert!(
        (found.mean - mean).abs() <= 4.0 * std / (SCENARIOS as f64).sqrt() + 1e-9,
        "{found:?} has no mean of {mean}"
    );
    assert!((found.std - std).abs() <= 0.03 * std, "{found:?} has no deviation of {std}");
    assert!((instance.mean_times().makespans(&order)[0] - mean).abs() < 1e-9);
}

#[test]
fn a_draw_for_each_of_a_hundred_sublots_has_a_tenth_of_the_deviation() {
    let shared = one_job(100, Law::Exponential { mean: 1.0 }, Variation::default());
    assert_moments(&shared, 100.0, 100.0);
    assert_moments(&shared.with_draw(Draw::Sublot).unwrap(), 100.0, 10.0);
}

#[test]
fn a_log_keeps_the_variation_between_its_jobs_and_within_them() {
    // Two logged jobs have means of 2 and 12, and each a variance of 1: 10² × 25 between them, and 10 × 1 within.
    let variation = Variation { draw: Draw::Sublot, logged_jobs: [(0, vec![2, 4])].into(), ..Variation::default() };
    let log = Law::Measured([1.0, 3.0, 11.0, 13.0, 11.0, 13.0].into());
    assert_moments(&one_job(10, log, variation), 70.0, 2510f64.sqrt());
}

#[test]
fn breakdowns_add_a_compound_poisson_time() {
    // 60 of work meets 3 failures, each with a repair of mean 5 and mean square 50.
    let breakdowns = [(0, Breakdowns { mtbf: 20.0, repair: Law::Exponential { mean: 5.0 } })].into();
    assert_moments(
        &one_job(6, Law::Fixed(10.0), Variation { breakdowns, ..Variation::default() }),
        75.0,
        150f64.sqrt(),
    );
}

#[test]
fn a_bad_day_moves_all_times_together() {
    let recipe = Recipe::new(Shop::new(vec![2; 5], 1).unwrap(), vec![Law::Fixed(10.0); 5]).unwrap();
    let recipe = recipe.with_variation(Variation { bad_day: 0.2, ..Variation::default() }).unwrap();
    assert_moments(&Instance::from_recipe("day", recipe).with_scenarios(SCENARIOS).unwrap(), 100.0, 20.0);
}

#[test]
fn a_factor_for_each_job_holds_on_all_its_machines_and_is_independent_of_the_others() {
    let line = |jobs: usize, machines: usize| {
        let recipe = Recipe::new(Shop::new(vec![1; jobs], machines).unwrap(), vec![Law::Fixed(25.0); 4]).unwrap();
        Instance::from_recipe("orders", recipe).with_order_variation(0.2).unwrap().with_scenarios(SCENARIOS).unwrap()
    };
    assert_moments(&line(1, 4), 100.0, 20.0);
    assert_moments(&line(4, 1), 100.0, 10.0);
    // The mean square of a product of independent factors is the product of theirs.
    assert_moments(&line(4, 1).with_bad_day(0.2).unwrap(), 100.0, 100.0 * (1.01f64 * 1.04 - 1.0).sqrt());
}

#[test]
fn a_spread_does_not_average_out_over_a_hundred_sublots() {
    let by_sublot = Variation { draw: Draw::Sublot, ..Variation::default() };
    let order = one_job(100, Law::Fixed(6.0), by_sublot).with_spread(0.2).unwrap();
    // It ends anywhere from 480 to 720, and so by 630 five times in eight.
    let deviation = 240.0 / 12f64.sqrt();
    assert_moments(&order, 600.0, deviation);
    let on_time = order.searched().makespans(&Order::rows(1)).iter().filter(|&&end| end <= 630.0).count();
    assert!((on_time as f64 / SCENARIOS as f64 - 0.625).abs() < 0.01, "{on_time}");
    assert_moments(&order.with_spread_draw(Draw::Sublot).unwrap(), 600.0, deviation / 10.0);
}

#[test]
fn beside_a_spread_a_distribution_is_still_drawn_for_each_sublot() {
    let laws = vec![Law::Fixed(1.0), Law::Exponential { mean: 1.0 }];
    let recipe = Recipe::new(Shop::new(vec![100; 2], 1).unwrap(), laws).unwrap();
    let both = Instance::from_recipe("both", recipe).with_spread(0.3).unwrap().with_draw(Draw::Sublot).unwrap();
    // The variances are 60² / 12 and 100.
    assert_moments(&both.with_scenarios(SCENARIOS).unwrap(), 200.0, 20.0);
}

#[test]
fn a_spread_has_the_draws_of_a_range_that_is_drawn_alike() {
    for draw in [Draw::Job, Draw::Sublot] {
        let range = one_job(3, Law::Uniform { low: 6.0, high: 10.0 }, Variation { draw, ..Variation::default() });
        let spread = one_job(3, Law::Fixed(8.0), Variation::default()).with_spread(0.25).unwrap();
        assert_eq!(spread.with_spread_draw(draw).unwrap().hash(), range.hash());
    }
}

#[test]
fn a_last_sublot_is_smaller_and_those_that_have_passed_take_no_time() {
    let variation = Variation { last_sublot: [(0, 0.5)].into(), passed: [(0, 2)].into(), ..Variation::default() };
    assert_moments(&one_job(5, Law::Exponential { mean: 4.0 }, variation), 10.0, 10.0);
}

#[test]
fn an_uncertain_changeover_is_drawn_once_for_each_scenario() {
    // Three jobs of one family pay the same cell twice.
    let changeovers = Some(Changeovers::new(1, [Law::Exponential { mean: 3.0 }]).unwrap());
    let stations = vec![Station { changeovers, ..Station::default() }];
    let recipe = Recipe::new(Shop::new(vec![1; 3], 1).unwrap(), vec![Law::Fixed(1.0); 3]).unwrap();
    let instance = Instance::from_recipe("cell", recipe).with_listing();
    let instance = instance.with_rules(Rules { stations, families: vec![0; 3], ..Rules::default() }).unwrap();
    assert_moments(&instance.clone().with_scenarios(SCENARIOS).unwrap(), 9.0, 6.0);
    assert_eq!(instance.clone().with_listing().hash(), instance.hash());
}

#[test]
fn a_longer_sample_of_a_factory_begins_with_the_shorter_one() {
    let sample = |scenarios| Suite::Factory.instance(9, 4, scenarios, 1).unwrap().searched();
    assert_eq!(sample(100).part(0..45), *sample(45));
    assert_eq!(sample(100).part(0..1), *sample(1));
}

#[test]
fn a_shop_too_large_for_blocks_meets_the_same_fresh_scenarios_one_by_one() {
    let laws = vec![Law::Uniform { low: 1.0, high: 3.0 }; 12];
    let recipe = Recipe::new(Shop::new(vec![50_000; 3], 4).unwrap(), laws).unwrap();
    let instance = Instance::from_recipe("long", recipe).with_draw(Draw::Sublot).unwrap();
    let block = instance.sample(Purpose::Report, 0..3, &mut |_| ControlFlow::Continue(())).continue_value().unwrap();
    assert!(instance.fresh(Purpose::Report, 3).eq((0..3).map(|scenario| block.part(scenario..scenario + 1))));
}

#[test]
fn changeovers_that_are_drawn_when_they_are_met_are_those_of_a_table() {
    let law = |cell: usize| Law::LogNormal { mean: 1.0 + (cell % 7) as f64, sd: 2.0 };
    let changeovers = Some(Changeovers::new(40, (0..1600).map(law)).unwrap());
    let stations = vec![Station { changeovers, ..Station::default() }; 2];
    let shop = Shop::new(vec![1; 40], 2).unwrap().with_rules(Rules { stations, ..Rules::default() }).unwrap();
    let instance = Instance::from_recipe("many", Recipe::new(shop, vec![Law::Fixed(1.0); 80]).unwrap());
    assert_eq!(instance.tabled_changeovers(), 0);

    let (sample, order) = (instance.with_scenarios(70).unwrap().searched(), Order::rows(40));
    let expected = Sample::clone(&sample).with_changeover_table().makespans(&order);
    assert!(expected[0] != expected[1]);
    for range in [0..70, 20..67, 45..46] {
        assert_eq!(sample.part(range.clone()).makespans(&order), expected[range]);
    }
}
