//! What would help most, on lines where the gains can be worked out by hand.

use mombo_kernel::Kernel;
use mombo_model::{Breakdowns, Instance, Law, Recipe, Rules, Shop, Variation};
use mombo_plan::{Improvement, LineChange, Prepared, Questions, Solution, unwatched};

fn improvements(recipe: Recipe) -> Vec<Improvement> {
    let prepared = Prepared::new(Instance::from_recipe("line", recipe), Kernel::detect());
    let order = prepared.instance().row_order().into();
    Solution::of_given(&prepared, &order, &Questions::default(), &mut unwatched).unwrap().improvements()
}

#[test]
fn only_real_gains_are_listed_and_the_best_comes_first() {
    // Job 2 waits on machine 1 until job 1 is through machine 2, at 4 + 1 + 10, and job 3 waits behind it: 15 + 12 + 1.
    let shop = Shop::new(vec![1; 3], 2).unwrap();
    let rules = Rules { setups: vec![4.0, 0.0, 0.0, 0.0, 0.0, 0.0], ..Rules::default() };
    let times = [1.0, 10.0, 1.0, 1.0, 12.0, 1.0].map(Law::Fixed).to_vec();
    let found = improvements(Recipe::new(shop.with_rules(rules).unwrap(), times).unwrap());
    let found: Vec<_> = found.iter().map(|each| (each.change, each.machine.unwrap(), each.gain.value)).collect();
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
