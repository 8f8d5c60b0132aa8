//! Laws, draws, suites and limits.

use mombo_model::{Instance, Law, MeanStd, Order, Purpose, Recipe, Sample, Shop, Suite, limits};

fn one_operation(law: Law) -> Instance {
    Instance::from_recipe("one", Recipe::new(Shop::new(vec![1], 1).unwrap(), vec![law]).unwrap())
}

fn times(sample: &Sample) -> Vec<f64> {
    (0..sample.scenarios()).flat_map(|scenario| sample.scenario(scenario)).collect()
}

#[test]
fn each_law_has_its_textbook_mean_and_deviation() {
    for (law, mean, std) in [
        (Law::Uniform { low: 2.0, high: 8.0 }, 5.0, 3f64.sqrt()),
        (Law::Whole { low: 1, high: 31 }, 16.0, 80f64.sqrt()),
        (Law::Triangular { low: 3.0, likely: 4.0, high: 8.0 }, 5.0, (21.0f64 / 18.0).sqrt()),
        (Law::Normal { mean: 10.0, sd: 2.0 }, 10.0, 2.0),
        (Law::Normal { mean: 1.0, sd: 1.0 }, 1.2876, 0.7935),
        (Law::LogNormal { mean: 10.0, sd: 4.0 }, 10.0, 4.0),
        (Law::Gamma { mean: 10.0, sd: 12.0 }, 10.0, 12.0),
        (Law::Exponential { mean: 3.0 }, 3.0, 3.0),
        (Law::Measured([1.0, 1.0, 4.0].into()), 2.0, 2f64.sqrt()),
    ] {
        assert!((law.mean() / mean - 1.0).abs() < 1e-4, "{law:?}");
        let drawn = MeanStd::of(&times(&one_operation(law.clone()).with_scenarios(100_000).unwrap().searched()));
        assert!((drawn.mean / mean - 1.0).abs() < 0.015 && (drawn.std / std - 1.0).abs() < 0.02, "{law:?}: {drawn:?}");
    }
}

#[test]
fn a_longer_sample_begins_with_the_shorter_one() {
    let instance = Suite::Plant.instance(4, 3, 50, 1).unwrap();
    let longer = instance.clone().with_scenarios(130).unwrap();
    assert!(times(&longer.searched()).starts_with(&times(&instance.searched())));
}

#[test]
fn the_three_samples_share_no_scenario() {
    let instance = one_operation(Law::Exponential { mean: 1.0 }).with_scenarios(100).unwrap();
    let fresh = |purpose| instance.fresh(purpose, 100).flat_map(|part| times(&part));
    let mut all: Vec<f64> =
        fresh(Purpose::Choose).chain(fresh(Purpose::Report)).chain(times(&instance.searched())).collect();
    all.sort_by(f64::total_cmp);
    all.dedup();
    assert_eq!(all.len(), 300);
}

#[test]
fn a_holdout_is_split_between_choosing_and_reporting() {
    let sample = Sample::new(Shop::new(vec![1], 1).unwrap(), (0..9).map(f64::from).collect()).unwrap();
    let instance = Instance::from_sample("listed", sample).with_holdout(5).unwrap();
    let fresh =
        |purpose| instance.fresh(purpose, 1000).flat_map(|part| part.makespans(&Order::rows(1))).collect::<Vec<_>>();
    assert_eq!(times(&instance.searched()), [0.0, 1.0, 2.0, 3.0]);
    assert_eq!((fresh(Purpose::Choose), fresh(Purpose::Report)), (vec![4.0, 5.0], vec![6.0, 7.0, 8.0]));
}

#[test]
fn listing_the_scenarios_keeps_the_hash() {
    let instance = Suite::Nominal.instance(5, 2, 40, 7).unwrap();
    let listed = Sample::new(instance.shop().clone(), times(&instance.searched())).unwrap();
    assert_eq!(Instance::from_sample("copy", listed).hash(), instance.hash());
    assert_ne!(instance.clone().with_scenario_seed(2).hash(), instance.hash());
}

/// Stored results name their scenarios by recipe and seed, so a new release of a crate must not change the draws.
#[test]
fn draws_are_pinned() {
    let laws = vec![
        Law::Normal { mean: 5.0, sd: 3.0 },
        Law::LogNormal { mean: 5.0, sd: 3.0 },
        Law::Gamma { mean: 5.0, sd: 3.0 },
        Law::Exponential { mean: 5.0 },
        Law::Measured([1.0, 2.0, 4.0].into()),
    ];
    let named = Instance::from_recipe("named", Recipe::new(Shop::new(vec![1], 5).unwrap(), laws).unwrap());
    let suites = Suite::BLOCKING.map(|suite| suite.instance(30, 5, 300, 1).unwrap());
    let hashes: Vec<_> = suites.iter().chain([&named]).map(|instance| instance.hash()[..8].to_owned()).collect();
    assert_eq!(hashes, ["e2fe9f93", "979a5a78", "3a4bef39", "5217d2d4"]);
}

#[test]
fn suites_keep_to_their_ranges() {
    for (suite, low, high, factor) in
        [(Suite::Paper, 1.0, 31.0, 1.0), (Suite::Nominal, 0.7, 40.3, 10.0), (Suite::Plant, 0.5, 108.5, 10.0)]
    {
        let instance = suite.instance(50, 10, 100, 3).unwrap();
        assert!(instance.shop().sublots().iter().all(|count| (1..=6).contains(count)));
        let fits = |&time: &f64| (low..=high).contains(&time) && (time * factor).round() / factor == time;
        assert!(times(&instance.searched()).iter().all(fits), "{suite}");
    }
}

#[test]
fn refusals_name_the_place_and_the_limit() {
    let shop = Shop::new(vec![1, 1], 2).unwrap();
    let cause = Sample::new(shop, vec![1.0, 1.0, 1.0, 1.0, 1.0, 1.0, f64::NAN, 1.0]).unwrap_err().to_string();
    assert!(cause.starts_with("scenario 2, job 2, machine 1:"), "{cause}");
    assert!(limits::check_size(1_000_000_000, 5, 1).unwrap_err().cause().contains("limit of 10000"));
    assert!(limits::check_size(5000, 200, 100_000).unwrap_err().cause().contains("limit of 400000000"));
    assert_eq!(Order::from_numbers([1, 2, 1], 3).unwrap_err().cause(), "job 1 is repeated at position 3");
    assert_eq!(Order::from_numbers([1, 3], 3).unwrap_err().cause(), "job 2 is missing");
}
