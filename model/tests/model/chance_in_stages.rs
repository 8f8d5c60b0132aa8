//! The sources of chance, and the options, on a shop with a choice of machines.

use mombo_model::{
    Breakdowns, Buffer, Draw, Error, Instance, Law, MeanStd, Order, Recipe, Rules, Sample, Shop, Station, Variation,
};

use crate::shops::RandomShop;

fn times(sample: &Sample) -> Vec<f64> {
    (0..sample.scenarios()).flat_map(|scenario| sample.scenario(scenario)).collect()
}

/// One job of three sublots. It takes 10 on either of two machines, skips the third, and takes 10 on the last.
fn skipping(variation: Variation) -> Result<Instance, Error> {
    let stations = (0..4).map(|machine| Station { is_alternative: machine == 1, ..Station::default() }).collect();
    let rules = Rules { stations, barred: vec![false, false, true, false], ..Rules::default() };
    let recipe = Recipe::new(Shop::new(vec![3], 4)?.with_rules(rules)?, vec![Law::Fixed(10.0); 4])?;
    Ok(Instance::from_recipe("skipping", recipe.with_variation(variation)?))
}

#[test]
fn barring_a_machine_leaves_every_other_draw_as_it_was() {
    for seed in 0..60 {
        let rules = RandomShop::random(seed, 4, 1).instance.shop().rules().clone();
        let (machines, operations) = (rules.stations.len(), 0..4 * rules.stations.len());
        let variation = Variation {
            draw: Draw::Sublot,
            bad_day: 0.1,
            order_variation: 0.2,
            breakdowns: [(0, Breakdowns { mtbf: 9.0, repair: Law::Exponential { mean: 2.0 } })].into(),
            logged_jobs: operations.clone().map(|operation| (operation, vec![1, 2])).collect(),
            last_sublot: operations.clone().map(|operation| (operation, 0.5)).collect(),
            ..Variation::default()
        };
        let laws = vec![Law::Measured([3.0, 5.0, 8.0].into()); operations.len()];
        let recipe = Recipe::new(Shop::new(vec![2; 4], machines).unwrap(), laws).unwrap().with_variation(variation);
        let open = Instance::from_recipe("open", recipe.unwrap()).with_scenarios(40).unwrap();
        let may_use = |row: usize| rules.may_use((row / machines / 2 % 4) as u16, row % machines);
        let mut expected = times(&open.searched());
        (0..expected.len()).filter(|&row| !may_use(row)).for_each(|row| expected[row] = 0.0);
        for instance in [open.clone(), open.with_listing()] {
            assert_eq!(times(&instance.with_rules(rules.clone()).unwrap().searched()), expected, "seed {seed}");
        }
    }
}

#[test]
fn a_spread_widens_only_the_times_that_a_job_has() {
    let instance = skipping(Variation::default()).unwrap().with_spread(0.2).unwrap();
    let spread = Law::Uniform { low: 8.0, high: 12.0 };
    assert_eq!(instance.recipe().unwrap().laws(), [spread.clone(), spread.clone(), Law::Fixed(0.0), spread]);
}

#[test]
fn sublots_that_have_passed_are_counted_along_the_route() {
    let passed = |counts: [u32; 4]| {
        let passed = (0..).zip(counts).filter(|&(_, count)| count > 0).collect();
        skipping(Variation { passed, last_sublot: [(3, 0.5)].into(), ..Variation::default() })
    };
    // The second sublot is on the last machine until 10, and the third, which is half a one, until 15.
    for counts in [[2, 0, 0, 1], [0, 2, 0, 1]] {
        assert_eq!(passed(counts).unwrap().searched().makespans(&Order::rows(1)), [15.0]);
    }
    let error = passed([0, 1, 0, 2]).unwrap_err();
    assert!(error.cause().contains("machine 4: 2 sublots have passed it, but only 1 have reached it"), "{error}");
}

#[test]
fn each_machine_of_a_pool_fails_by_its_own_work() {
    let rules = Rules { stations: vec![Station { count: 2, ..Station::default() }], ..Rules::default() };
    let recipe = Recipe::new(Shop::new(vec![1; 2], 1).unwrap().with_rules(rules).unwrap(), vec![Law::Fixed(10.0); 2]);
    let breakdowns = [(0, Breakdowns { mtbf: 20.0, repair: Law::Fixed(4.0) })].into();
    let recipe = recipe.unwrap().with_variation(Variation { breakdowns, ..Variation::default() }).unwrap();
    let sample = Instance::from_recipe("pool", recipe).with_scenarios(20_000).unwrap().searched();
    let makespans = sample.makespans(&Order::rows(2));
    // Each of the two meets no failure with a chance of e^-0.5.
    let unbroken = makespans.iter().filter(|&&makespan| makespan == 10.0).count() as f64 / 20_000.0;
    assert!((unbroken - (-1.0f64).exp()).abs() < 0.01, "{unbroken}");
    assert!((MeanStd::of(&times(&sample)).mean - 12.0).abs() < 0.05);
}

#[test]
fn buffers_for_all_machines_leave_a_pool_its_store() {
    let stations = [1, 2, 1].map(|count| Station { count, ..Station::default() }).into();
    let shop = Shop::new(vec![1], 3).unwrap().with_rules(Rules { stations, ..Rules::default() }).unwrap();
    let instance = Instance::from_sample("pool", Sample::new(shop, vec![1.0; 3]).unwrap());
    let buffered = instance.with_buffers(Buffer::Places(2)).unwrap();
    assert!(buffered.shop().rules().stations.iter().map(Station::places_behind).eq([Some(2), None, Some(2)]));
}
