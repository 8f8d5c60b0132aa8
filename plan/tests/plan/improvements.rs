//! What would help most, on lines where the gains can be worked out by hand.

use mombo_model::{Breakdowns, Buffer, Changeovers, Instance, Law, Recipe, Rules, Shop, Station, Variation};
use mombo_plan::{Improvement, LineChange, NewFamily};

use crate::delays::{shop_of_times, solution};

fn improvements(recipe: Recipe) -> Vec<Improvement> {
    let instance = Instance::from_recipe("line", recipe);
    solution(&instance, &instance.row_order().into()).improvements()
}

#[test]
fn only_real_gains_are_listed_and_the_best_comes_first() {
    // Job 2 waits on machine 1 until job 1 is through machine 2, at 4 + 1 + 10, and job 3 waits behind it: 15 + 12 + 1.
    let shop = Shop::new(vec![1; 3], 2).unwrap();
    let rules = Rules { setups: vec![4.0, 0.0, 0.0, 0.0, 0.0, 0.0], ..Rules::default() };
    let times = [1.0, 10.0, 1.0, 1.0, 12.0, 1.0].map(Law::Fixed).to_vec();
    let found = improvements(Recipe::new(shop.with_rules(rules).unwrap(), times).unwrap());
    let found: Vec<_> =
        found.iter().map(|each| (each.change.clone(), each.machine.unwrap(), each.gain.value)).collect();
    let expected = [
        (LineChange::Machine, 0, 10.0),
        (LineChange::BufferPlace, 0, 9.0),
        (LineChange::Machine, 1, 9.0),
        (LineChange::HalfChangeovers, 0, 2.0),
    ];
    assert_eq!(found, expected);
}

#[test]
fn halved_breakdowns_gain_half_of_the_mean_repairs() {
    let breakdowns = [(0, Breakdowns { mtbf: 20.0, repair: Law::Exponential { mean: 8.0 } })].into();
    let recipe = Recipe::new(Shop::new(vec![1], 1).unwrap(), vec![Law::Fixed(100.0)]).unwrap();
    let found = improvements(recipe.with_variation(Variation { breakdowns, ..Variation::default() }).unwrap());
    let [Improvement { change: LineChange::HalfBreakdowns, gain, .. }] = found[..] else { panic!("{found:?}") };
    assert!((gain.value - 20.0).abs() < gain.high - gain.low && gain.high - gain.low < 1.0, "{gain:?}");
}

/// Each change with its machine and its gain, where jobs of one sublot have these fixed times. 0 bars a machine.
fn gains(rules: Rules, times: &[f64]) -> Vec<(LineChange, Option<usize>, f64)> {
    let shop = shop_of_times(rules, times);
    let found = improvements(Recipe::new(shop, times.iter().copied().map(Law::Fixed).collect()).unwrap());
    found.iter().map(|each| (each.change.clone(), each.machine, each.gain.value)).collect()
}

fn alternative() -> Station {
    Station { is_alternative: true, ..Station::default() }
}

#[test]
fn a_second_member_of_the_crew_gains_the_wait_for_the_first() {
    // Both machines need a setup of 6 at once: 6 + 6 + 10 with one member, and 6 + 10 with two.
    let stations = [Station::default(), alternative()].map(|station| Station { needs_crew: true, ..station }).to_vec();
    let found = gains(Rules { stations, crew: 1, setups: vec![6.0; 4], ..Rules::default() }, &[10.0, 0.0, 0.0, 10.0]);
    assert_eq!(found[0], (LineChange::CrewMember, None, 6.0));
}

#[test]
fn a_pool_gains_a_member_and_never_a_buffer() {
    // Three jobs of 10 take two turns in a pool of two, and then 1 each: 21. In one turn they take 13.
    let stations = vec![Station { count: 2, ..Station::default() }, Station::default()];
    let found = gains(Rules { stations, ..Rules::default() }, &[10.0, 1.0].repeat(3));
    assert_eq!(found, [(LineChange::Machine, Some(0), 8.0)]);
}

#[test]
fn a_machine_learns_a_family_at_its_own_speed_and_with_a_changeover() {
    // Machine 2 takes twice as long over the job that both can run. It ends that at 4, and would then change over for 3
    // and run one of the other family in 20. Machine 1 is left with three jobs of 10, in the place of four.
    let changeovers = Changeovers::new(3, [0.0, 0.0, 3.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0].map(Law::Fixed)).ok();
    let stations = vec![Station::default(), Station { changeovers, ..alternative() }];
    let rules = Rules { stations, families: vec![1, 1, 1, 1, 0], ..Rules::default() };
    let times = |last: f64| [&[last, 0.0].repeat(4)[..], &[2.0, 4.0]].concat();
    let family = LineChange::Family(NewFamily { family: 1, like: 0, factor: 2.0, with_line: false });
    assert!(gains(rules.clone(), &times(10.0)).contains(&(family.clone(), Some(1), 10.0)));
    // With jobs of 2, it would end at 2 × 2 + 3 + 4, which is later than 8.
    assert!(gains(rules, &times(2.0)).iter().all(|found| found.0 != family));
}

#[test]
fn a_whole_line_learns_a_family_where_one_machine_would_lead_nowhere() {
    let feeding = |next, station| Station { feeds: Some(vec![next]), buffer: Some(Buffer::Places(1)), ..station };
    let stations = vec![feeding(2, Station::default()), feeding(3, alternative()), Station::default(), alternative()];
    let found = gains(Rules { stations, families: vec![0, 0], ..Rules::default() }, &[10.0, 0.0, 5.0, 0.0].repeat(2));
    let families: Vec<_> = found.into_iter().filter(|found| matches!(found.0, LineChange::Family(_))).collect();
    let family = NewFamily { family: 0, like: 0, factor: 1.0, with_line: true };
    assert_eq!(families, [(LineChange::Family(family), Some(1), 10.0)]);
}

#[test]
fn each_change_that_is_applied_gives_a_shop_whose_best_plan_gains_at_least_as_much() {
    let changeovers = Changeovers::new(2, [0.0, 3.0, 1.0, 0.0].map(Law::Fixed)).ok();
    let stations = vec![Station { changeovers, ..Station::default() }, alternative()];
    let times = [10.0, 0.0, 10.0, 0.0, 10.0, 0.0, 2.0, 4.0];
    let rules = Rules {
        stations,
        families: vec![1, 1, 1, 0],
        barred: times.map(|time| time == 0.0).into(),
        ..Rules::default()
    };
    let shop = Shop::new(vec![1; 4], 2).unwrap().with_rules(rules).unwrap();
    let recipe = Recipe::new(shop.clone(), times.map(Law::Fixed).into()).unwrap();
    let drawn = Instance::from_recipe("drawn", recipe.clone());
    let listed = Instance::from_sample("listed", mombo_model::Sample::new(shop, times.repeat(2)).unwrap());
    let makespan = |instance: &Instance| instance.mean_times().makespans(&instance.row_order())[0];
    let found = improvements(recipe);
    assert!(found.iter().any(|each| matches!(each.change, LineChange::Family(_))) && found.len() > 1, "{found:?}");
    for (each, today) in found.iter().flat_map(|each| [(each, &drawn), (each, &listed)]) {
        assert!(makespan(&each.apply(today).unwrap()) <= makespan(today) - each.gain.value, "{each:?}");
    }
}
