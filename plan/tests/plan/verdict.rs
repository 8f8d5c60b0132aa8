//! Choosing and reporting on fresh scenarios.

use mombo_kernel::Kernel;
use mombo_model::{Instance, Law, MeanStd, Order, Purpose, Recipe, Sequencing, Shop, Suite};
use mombo_plan::{
    Estimate, Prepared, Questions, SearchRecord, Solution, Validation, ValidationSettings, Verdict, fresh_values,
    unwatched,
};
use mombo_search::{Aim, Algorithm, Budget, replicate};

fn verdict(instance: &Instance, orders: &[Sequencing], keep_all: bool) -> Verdict {
    let (prepared, search) = (Prepared::new(instance.clone(), Kernel::detect()), Some(SearchRecord::default()));
    let settings = ValidationSettings { keep_all, ..ValidationSettings::default() };
    Solution::of(&prepared, orders, search, &Questions::default(), &settings, &mut unwatched).verdict
}

fn found(instance: &Instance) -> Vec<Sequencing> {
    let problem = Prepared::new(instance.clone(), Kernel::detect()).problem(Aim::for_solve(instance));
    let run = replicate(&problem, &Algorithm::default(), 1, Budget::Evaluations(50_000), &[], |_| Some(0.0));
    run.unwrap().front.into_iter().map(|member| member.order).collect()
}

/// The makespans of the rows' order in fresh scenarios.
fn fresh(instance: &Instance, purpose: Purpose, count: usize) -> Vec<f64> {
    instance.fresh(purpose, count).flat_map(|part| part.makespans(&instance.row_order())).collect()
}

#[test]
fn intervals_cover_the_truth_about_95_times_in_100() {
    // On one machine the makespan is a sum, here of four exponentials: a gamma with these figures.
    let recipe = Recipe::new(Shop::new(vec![1; 4], 1).unwrap(), vec![Law::Exponential { mean: 1.0 }; 4]).unwrap();
    let (truths, mut covered) = ([4.0, 2.0, 7.753_657], [0; 3]);
    for seed in 0..1000 {
        let instance = Instance::from_recipe("sum", recipe.clone()).with_scenario_seed(seed);
        let Validation { mean, std, p95, .. } = Validation::of(&fresh(&instance, Purpose::Report, 1000));
        for ((covered, truth), estimate) in covered.iter_mut().zip(truths).zip([mean, std, p95]) {
            *covered += usize::from((estimate.low..=estimate.high).contains(&truth));
        }
    }
    assert!(covered.iter().all(|covered| (930..=970).contains(covered)), "{covered:?} of 1000");
}

#[test]
fn a_fresh_sample_is_as_large_as_a_precise_promise_needs_unless_there_is_time_to_spare() {
    let validation = |sd: f64, spare_seconds: f64| {
        let recipe = Recipe::new(Shop::new(vec![1], 1).unwrap(), vec![Law::Normal { mean: 100.0, sd }]).unwrap();
        let prepared = Prepared::new(Instance::from_recipe("one", recipe), Kernel::detect());
        let settings = ValidationSettings { spare_seconds, ..ValidationSettings::default() };
        let solution = Solution::of(&prepared, &[], None, &Questions::default(), &settings, &mut unwatched);
        solution.current.validation.unwrap()
    };
    assert_eq!([validation(1.0, 0.0).scenarios, validation(1.0, 0.5).scenarios], [2000, 10_000]);
    // On 2,000 scenarios this interval would be ± 0.83.
    let Validation { scenarios, p95, .. } = validation(9.0, 0.0);
    assert!(scenarios < 10_000 && (p95.high - p95.low) / 2.0 < 0.65, "{scenarios}: {p95:?}");
}

#[test]
fn a_promise_from_the_least_precise_sample_is_kept_93_to_97_times_in_100() {
    // The makespan is one exponential time, so it keeps a promise of t with the chance 1 - exp(-t).
    let recipe = Recipe::new(Shop::new(vec![1], 1).unwrap(), vec![Law::Exponential { mean: 1.0 }]).unwrap();
    for seed in 0..300 {
        let instance = Instance::from_recipe("one", recipe.clone()).with_scenario_seed(seed);
        let kept = 1.0 - (-Validation::of(&fresh(&instance, Purpose::Report, 2000)).p95.value).exp();
        assert!((0.93..=0.97).contains(&kept), "seed {seed}: {kept}");
    }
}

#[test]
fn the_mean_of_a_few_values_has_students_interval() {
    // t at 9 degrees of freedom is 2.262, and the standard error of 1..=10 is 0.9574.
    let estimate = Estimate::mean(&(1..=10).map(f64::from).collect::<Vec<_>>());
    assert!((estimate.high - 5.5 - 2.262 * 0.9574).abs() < 1e-3, "{estimate:?}");
}

#[test]
fn figures_pooled_from_parts_match_the_exact_ones() {
    let (instance, orders) = (Suite::Plant.instance(30, 10, 10, 1).unwrap(), [Order::rows(30).into()]);
    let exact = MeanStd::of(&fresh(&instance, Purpose::Choose, 4001));
    let pooled = fresh_values(&instance, Purpose::Choose, 4001, &orders)[0];
    assert!((pooled.first / exact.mean - 1.0).abs() < 1e-10 && (pooled.second / exact.std - 1.0).abs() < 1e-9);
}

#[test]
fn steadiness_that_was_fitted_to_the_sample_is_seen_through() {
    // With one sublot each, the jobs of the paper's suite are all alike, so every order is as steady as any other.
    let recipe = Recipe::new(Shop::new(vec![1; 20], 5).unwrap(), vec![Law::Whole { low: 1, high: 31 }; 100]).unwrap();
    let instance = Instance::from_recipe("alike", recipe).with_scenarios(30).unwrap().with_listing();
    let orders = found(&instance);
    let (all, chosen) = (verdict(&instance, &orders, true), verdict(&instance, &orders, false));
    let steadiest = all.front.last().unwrap();
    assert_eq!((all.front.len(), all.dropped), (orders.len(), 0));
    assert!(steadiest.validation.unwrap().std.low > 2.0 * steadiest.values[1]);
    assert!(chosen.front.len() < orders.len() / 2 && chosen.front.len() + chosen.dropped == orders.len());
    assert!(!chosen.steadiness.unwrap().differs);
}

#[test]
fn a_real_trade_off_is_confirmed_and_the_safer_order_recommended() {
    // Job 1 is erratic on machine 2. Going first, it hides behind job 2's long time on machine 1.
    let laws = vec![Law::Fixed(11.0), Law::Uniform { low: 0.0, high: 16.0 }, Law::Fixed(20.0), Law::Fixed(10.0)];
    let instance = Instance::from_recipe("pair", Recipe::new(Shop::new(vec![1, 1], 2).unwrap(), laws).unwrap());
    let verdict = verdict(&instance, &found(&instance), false);
    assert_eq!(verdict.front.len(), 2);
    assert_eq!(verdict.front[verdict.recommended].values, [41.0, 0.0]);
    assert!(verdict.steadiness.unwrap().differs);
}

#[test]
fn a_bare_list_of_scenarios_gets_no_validation_unless_some_are_held_back() {
    let sample = Suite::Plant.instance(10, 3, 60, 1).unwrap().searched();
    let instance = Instance::from_sample("listed", (*sample).clone());
    assert!(verdict(&instance, &[], false).front[0].validation.is_none());
    let held = instance.with_holdout(20).unwrap();
    assert_eq!(verdict(&held, &[], false).front[0].validation.unwrap().scenarios, 10);
}
