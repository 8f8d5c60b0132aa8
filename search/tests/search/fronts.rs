//! What the algorithms find.

use mombo_kernel::Kernel;
use mombo_model::{Instance, Order, Sample, Shop, Suite, Values};
use mombo_search::{Algorithm, Archive, Budget, replicate};

use crate::{every_order, run, undominated};

fn assert_finds_the_true_front(name: &str, instance: &Instance, flocks: u64, evaluations: u64) {
    let sample = instance.searched();
    // Rounding keeps two sums of the same decimals from differing in their last bit.
    let tidy = |point: Values| Values { first: (point.first * 1e7).round(), second: (point.second * 1e7).round() };
    let exact = |orders: &[Order]| sample.values(instance.goal(), orders).into_iter().map(tidy).collect::<Vec<_>>();
    let allowed: Vec<_> =
        every_order(instance.shop().jobs()).into_iter().filter(|o| o.starts_with(instance.first())).collect();
    let (problem, mut merged) = (crate::problem(instance, Kernel::detect()), Archive::default());
    for seed in 1..=flocks {
        let run =
            replicate(&problem, &name.parse().unwrap(), seed, Budget::Evaluations(evaluations), &[], |_| Some(0.0));
        merged.extend(run.unwrap().front);
    }
    let found: Vec<Order> = merged.into_iter().map(|member| member.order.sequence().clone()).collect();
    assert_eq!(exact(&found), undominated(exact(&allowed)), "{name} on {}", instance.name());
}

/// The published search stalls, so one flock may miss a lone point; flocks from many random starts must not.
#[test]
fn mombo_finds_the_brute_force_front_of_seven_jobs() {
    for (suite, seed) in Suite::BLOCKING.into_iter().flat_map(|suite| (1..=3).map(move |seed| (suite, seed))) {
        assert_finds_the_true_front("mombo:lambda=0", &suite.instance(7, 4, 30, seed).unwrap(), 60, 5000);
    }
}

#[test]
fn mombo_plus_finds_the_brute_force_front_of_eight_jobs() {
    for (suite, seed) in Suite::BLOCKING.into_iter().flat_map(|suite| (1..=4).map(move |seed| (suite, seed))) {
        let instance = suite.instance(8, 5, 30, seed).unwrap();
        assert_finds_the_true_front("mombo-plus", &instance.clone().with_listing(), 1, 100_000);
        assert_finds_the_true_front("mombo-plus", &instance.with_scenarios(1).unwrap(), 1, 100_000);
    }
}

#[test]
fn pinned_jobs_stay_in_front_of_the_best_order_behind_them() {
    for scenarios in [1, 30] {
        let instance = Suite::Plant.instance(8, 4, scenarios, 1).unwrap().with_first(vec![5, 2]).unwrap();
        assert_finds_the_true_front("mombo-plus", &instance, 1, 30_000);
    }
}

#[test]
fn every_algorithm_copes_with_degenerate_shops() {
    let shop = |jobs: usize, machines, scenarios, time| {
        let sample = Sample::new(Shop::new(vec![2; jobs], machines).unwrap(), vec![time; jobs * machines * scenarios]);
        (Instance::from_sample("alike", sample.unwrap()), time * (2 * jobs + machines - 1) as f64)
    };
    let all_pinned = (shop(3, 2, 2, 1.0).0.with_first(vec![2, 1, 0]).unwrap(), 7.0);
    let shops = [
        shop(1, 3, 2, 1.0),
        shop(2, 1, 1, 2.0),
        shop(2, 2, 2, 1.0),
        shop(14, 3, 3, 0.0),
        shop(14, 3, 1, 5.0),
        all_pinned,
    ];
    for algorithm in Algorithm::all() {
        for (instance, makespan) in &shops {
            let front = run(instance, &algorithm, Kernel::detect(), 3000).front;
            let points: Vec<_> = front.iter().map(|member| member.values).collect();
            assert_eq!(points, [Values { first: *makespan, second: 0.0 }], "{algorithm}");
        }
    }
}

#[test]
fn each_setting_of_mombo_changes_its_search() {
    let instance = Suite::Paper.instance(25, 4, 20, 1).unwrap();
    let front = |text: &str| run(&instance, &text.parse().unwrap(), Kernel::detect(), 20_000).front;
    let usual = front("mombo");
    let changes = "flock=9 neighbours=5 shared=0 tours=1 archive=3 start=neh start=pfe lambda=0 lambda=2 draws=1 \
                   local-search=pls local-search=none pls=0.1 pls-for=bird";
    for change in changes.split_whitespace() {
        assert_ne!(front(&format!("mombo:{change}")), usual, "{change}");
    }
}

#[test]
fn algorithms_are_written_one_way_and_mistakes_get_the_nearest_name() {
    assert_eq!("mombo:pls=0.30:flock=51".parse::<Algorithm>().unwrap().to_string(), "mombo:pls=0.3");
    let help = |text: &str| text.parse::<Algorithm>().unwrap_err().remedy().to_owned();
    assert!(help("mombo_plus").starts_with("did you mean mombo-plus?"));
    assert!(help("mombo:lamda=3").starts_with("did you mean lambda?"));
    assert_eq!(help("mombo:pls=NaN"), "write a number from 0 to 1");
}
