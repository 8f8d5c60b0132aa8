//! Overtime, on a machine that works from 06:00 to 14:00 on five days of the week. Times are hours from Monday 06:00.

use mombo_model::{Calendar, Goal, Instance, Law, Recipe, Repeating, Rules, Shop, Station, stream};
use mombo_plan::{Improvement, LineChange, Overtime};
use rand::RngExt;

use crate::delays::solution;

fn week(work: Law, due: f64, stops: Vec<[f64; 2]>) -> Instance {
    let nights = [[8.0, 24.0], [32.0, 48.0], [56.0, 72.0], [80.0, 96.0], [104.0, 168.0]].into();
    let calendar = Calendar::new(stops, Some(Repeating { every: 168.0, stops: nights })).unwrap();
    let rules =
        Rules { stations: vec![Station { calendar, ..Station::default() }], due: vec![Some(due)], ..Rules::default() };
    let recipe = Recipe::new(Shop::new(vec![1], 1).unwrap().with_rules(rules).unwrap(), vec![work]).unwrap();
    Instance::from_recipe("week", recipe).with_unit(Some("h".into())).with_goal(Goal::ON_TIME).unwrap()
}

fn advice(instance: &Instance) -> Vec<(Overtime, Improvement)> {
    let hours = |each: &Improvement| match &each.change {
        LineChange::Overtime(overtime) => (overtime.clone(), each.clone()),
        other => panic!("{other:?}"),
    };
    solution(instance, &instance.row_order().into()).overtime().iter().map(hours).collect()
}

#[test]
fn the_fewest_hours_that_save_a_weekend_come_first_and_more_are_not_named() {
    // 41.5 hours end on Monday at 07:30, which is 65.5 after Friday's close. One hour more saves only itself.
    let instance = week(Law::Fixed(41.5), 104.0, Vec::new());
    let found = advice(&instance);
    let gains: Vec<_> = found.iter().map(|(overtime, each)| (overtime.hours, each.gain.value)).collect();
    assert_eq!(gains, [(2.0, 65.5), (1.0, 1.0)]);
    let opened = found[0].1.apply(&instance).unwrap();
    assert_eq!(opened.mean_times().makespans(&opened.row_order()), [103.5]);
    // The next week has no overtime.
    let calendar = &opened.shop().rules().stations[0].calendar;
    assert_eq!([0.0, 168.0].map(|monday| calendar.open_between(monday, monday + 168.0)), [42.0, 40.0]);
}

#[test]
fn an_extra_shift_on_a_day_off_begins_when_the_plant_usually_opens() {
    // The machine is down on the first four nights, which no overtime changes.
    let down = vec![[8.0, 24.0], [32.0, 48.0], [56.0, 72.0], [80.0, 96.0]];
    let (best, each) = advice(&week(Law::Fixed(47.0), 104.0, down)).swap_remove(0);
    assert_eq!((best.from, best.to, best.is_shift, each.gain.value), (120.0, 128.0, true, 175.0 - 127.0));
}

#[test]
fn the_interval_of_a_gain_holds_that_of_plain_arithmetic() {
    let lateness = |work: f64, extra: f64| if work > 40.0 + extra { 64.0 + work - 40.0 - extra } else { 0.0 };
    let (rng, mut held, mut all) = (&mut stream(&[1]), 0, 0);
    for seed in 1..=12 {
        let instance = week(Law::Uniform { low: 38.0, high: 44.0 }, 104.0, Vec::new()).with_scenario_seed(seed);
        for (overtime, each) in advice(&instance) {
            assert!(overtime.to <= 104.0, "{overtime:?}");
            let gains = (0..100_000).map(|_| rng.random_range(38.0..44.0));
            let gain = gains.map(|work| lateness(work, 0.0) - lateness(work, overtime.hours)).sum::<f64>() / 1e5;
            (held, all) = (held + u32::from((each.gain.low..=each.gain.high).contains(&gain)), all + 1);
        }
    }
    assert!(all == 36 && held >= 30, "{held} of {all}");
}
