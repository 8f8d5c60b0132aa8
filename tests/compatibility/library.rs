//! Every item that release 0.1.0 exports from the `mombo` crate, used as a program of that time may use it.
//!
//! Most of the check is that this file compiles, so it is never edited to suit a change. `Law` and `Budget` were
//! documented as open to new variants, and are the only exhaustive enums that are not matched exhaustively.
#![allow(clippy::type_complexity, reason = "signatures are spelt out")]

use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::ops::Deref;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::str::FromStr;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use mombo::{
    Algorithm, Budget, Estimate, Finalist, Instance, Job, Kernel, Law, ModelError, Objectives, Order, Outcome,
    Progress, Recipe, Sample, Search, Shop, Steadiness, Stop, Suite, Validation, Verdict, solve,
};

type Checked<T> = Result<T, ModelError>;

/// Each type has the traits, and can be shared between threads and across a caught panic.
macro_rules! implements {
    ($($type:ty: [$($bounds:tt)*];)*) => {$(
        const _: () = {
            const fn check<T: Debug + Clone + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + 'static + $($bounds)*>() {}
            check::<$type>();
        };
    )*};
}

implements! {
    Algorithm: [Eq + Default + Display + FromStr<Err = ModelError>];
    Budget: [Copy + PartialEq];
    Estimate: [Copy + PartialEq];
    Finalist: [PartialEq];
    Instance: [PartialEq];
    Kernel: [Copy + Eq + Display];
    Law: [PartialEq + serde::Serialize + serde::de::DeserializeOwned];
    ModelError: [Eq + std::error::Error];
    Objectives: [Copy + PartialEq + Default];
    Order: [Ord + Hash + Deref<Target = [u16]>];
    Outcome: [];
    Progress: [Copy + PartialEq];
    Recipe: [PartialEq];
    Sample: [PartialEq];
    Search: [];
    Shop: [Eq];
    Steadiness: [Copy + PartialEq];
    Stop: [Copy + Eq];
    Suite: [Copy + Eq + Hash + Display + FromStr<Err = ModelError>];
    Validation: [Copy + PartialEq];
    Verdict: [PartialEq];
}

/// Each function has exactly this signature.
macro_rules! signatures {
    ($($function:path: $signature:ty;)*) => { $(const _: $signature = $function;)* };
}

signatures! {
    Algorithm::named: fn(&str) -> Checked<Algorithm>;
    Algorithm::with: fn(Algorithm, &str, &str) -> Checked<Algorithm>;
    Algorithm::with_pair: fn(Algorithm, &str) -> Checked<Algorithm>;
    Algorithm::name: fn(&Algorithm) -> &'static str;
    Algorithm::about: fn(&Algorithm) -> &'static str;
    Algorithm::archive_capacity: fn(&Algorithm) -> usize;

    Budget::alpha: fn(f64, &Shop) -> Budget;
    Budget::share: fn(Budget, usize, usize) -> Budget;
    Budget::nominal_seconds: fn(Budget, &Shop) -> f64;
    Budget::fit: fn(Budget, Instance) -> Instance;

    Estimate::mean: fn(&[f64]) -> Estimate;
    Estimate::mean_difference: fn(&[f64], &[f64]) -> Estimate;
    Estimate::std: fn(&[f64]) -> Estimate;
    Estimate::std_difference: fn(&[f64], &[f64]) -> Estimate;
    Estimate::quantile: fn(&[f64], f64) -> Estimate;
    Validation::of: fn(&[f64]) -> Validation;

    Instance::with_job_names: fn(Instance, Vec<String>) -> Checked<Instance>;
    Instance::with_machine_names: fn(Instance, Vec<String>) -> Checked<Instance>;
    Instance::with_unit: fn(Instance, Option<String>) -> Instance;
    Instance::with_recipe: fn(Instance, Recipe) -> Checked<Instance>;
    Instance::with_spread: fn(Instance, f64) -> Checked<Instance>;
    Instance::with_scenarios: fn(Instance, usize) -> Checked<Instance>;
    Instance::with_scenario_seed: fn(Instance, u64) -> Instance;
    Instance::redrawn: fn(Instance) -> Instance;
    Instance::with_listing: fn(Instance) -> Instance;
    Instance::with_holdout: fn(Instance, usize) -> Checked<Instance>;
    Instance::with_first: fn(Instance, Vec<Job>) -> Checked<Instance>;
    Instance::name: fn(&Instance) -> &str;
    Instance::shop: fn(&Instance) -> &Shop;
    Instance::job_names: fn(&Instance) -> &[String];
    Instance::machine_names: fn(&Instance) -> &[String];
    Instance::unit: fn(&Instance) -> Option<&str>;
    Instance::listed: fn(&Instance) -> Option<&Sample>;
    Instance::recipe: fn(&Instance) -> Option<&Recipe>;
    Instance::scenario_seed: fn(&Instance) -> u64;
    Instance::holdout: fn(&Instance) -> usize;
    Instance::first: fn(&Instance) -> &[Job];
    Instance::row_order: fn(&Instance) -> Order;
    Instance::is_random: fn(&Instance) -> bool;
    Instance::stated_scenarios: fn(&Instance) -> Option<usize>;
    Instance::is_open: fn(&Instance) -> bool;
    Instance::scenarios: fn(&Instance) -> usize;
    Instance::searched: fn(&Instance) -> Arc<Sample>;
    Instance::has_fresh: fn(&Instance) -> bool;
    Instance::hash: fn(&Instance) -> String;

    Kernel::available: fn() -> Vec<Kernel>;
    Kernel::detect: fn() -> Kernel;
    Kernel::from_env: fn() -> Checked<Kernel>;
    Kernel::named: fn(&str) -> Checked<Kernel>;
    Kernel::name: fn(Kernel) -> &'static str;

    Law::check: fn(&Law) -> Checked<()>;
    Law::mean: fn(&Law) -> f64;
    Law::fixed: fn(&Law) -> Option<f64>;

    Objectives::of: fn(&[f64]) -> Objectives;
    Objectives::covers: fn(Objectives, Objectives) -> bool;
    Objectives::dominates: fn(Objectives, Objectives) -> bool;
    Objectives::scaled: fn(Objectives, f64) -> Objectives;

    Order::rows: fn(usize) -> Order;
    Order::new: fn(Vec<u16>, usize) -> Checked<Order>;

    Recipe::new: fn(Shop, Vec<Law>) -> Checked<Recipe>;
    Recipe::rounded: fn(Recipe, u8) -> Checked<Recipe>;
    Recipe::spread: fn(&Recipe, f64) -> Checked<Recipe>;
    Recipe::shop: fn(&Recipe) -> &Shop;
    Recipe::laws: fn(&Recipe) -> &[Law];
    Recipe::decimals: fn(&Recipe) -> Option<u8>;
    Recipe::is_random: fn(&Recipe) -> bool;

    Sample::new: fn(Shop, Vec<f64>) -> Checked<Sample>;
    Sample::shop: fn(&Sample) -> &Shop;
    Sample::scenarios: fn(&Sample) -> usize;
    Sample::means: fn(&Sample) -> Sample;
    Sample::makespans: fn(&Sample, &Order) -> Vec<f64>;
    Sample::makespans_of: fn(&Sample, &[Order]) -> Vec<Vec<f64>>;
    Sample::exact: fn(&Sample, &[Order]) -> Vec<Objectives>;

    Search::new: fn(Budget) -> Search;

    Shop::new: fn(Vec<u32>, usize) -> Checked<Shop>;
    Shop::jobs: fn(&Shop) -> usize;
    Shop::machines: fn(&Shop) -> usize;
    Shop::operations: fn(&Shop) -> usize;
    Shop::sublots: fn(&Shop) -> &[u32];
    Shop::total_sublots: fn(&Shop) -> u64;

    Suite::name: fn(Suite) -> &'static str;
    Suite::instance: fn(Suite, usize, usize, usize, u64) -> Checked<Instance>;
}

/// The paper's worked example: three jobs on three machines, in three scenarios.
fn worked_sample() -> Sample {
    let times = [[2, 6, 4, 2, 3, 5, 3, 7, 4], [4, 7, 5, 6, 7, 6, 5, 4, 2], [4, 5, 5, 6, 5, 4, 4, 6, 4]];
    let shop = Shop::new(vec![1, 2, 1], 3).unwrap();
    Sample::new(shop, times.into_iter().flatten().map(f64::from).collect()).unwrap()
}

#[test]
fn plain_structs_are_built_and_taken_apart_field_by_field() {
    let ModelError { cause, help } = ModelError::new("cause", String::from("help"));
    assert_eq!(ModelError { cause, help }.to_string(), "cause");

    let Objectives { mean, std } = Objectives::of(&[1.0, 3.0, 5.0]);
    assert_eq!(Objectives { mean, std }, Objectives { mean: 3.0, std: 2.0 });

    let Validation { scenarios, mean, std, p95 } = Validation::of(&[1.0, 3.0, 5.0]);
    let Validation { mean: Estimate { value, low, high }, .. } = Validation { scenarios, mean, std, p95 };
    assert_eq!(Estimate { value, low, high }, Estimate::mean(&[1.0, 3.0, 5.0]));
    assert_eq!((scenarios, value, std.value, p95.value), (3usize, 3f64, 2f64, 5f64));
}

#[test]
fn the_suites_are_the_same_three() {
    let all: [Suite; 3] = Suite::ALL;
    let names = all.map(|suite| match suite {
        Suite::Paper => "paper",
        Suite::Nominal => "nominal",
        Suite::Plant => "plant",
    });
    assert_eq!(names.map(|name| name.parse::<Suite>().unwrap()), all);
    assert_eq!(
        Suite::Plant.instance(5, 2, 40, 1).unwrap().hash(),
        "4255486399a41d107c5337a469d166bdc6e18a2c2677c958935c0d368cb25023"
    );
}

#[test]
fn every_law_keeps_its_fields_and_its_json() {
    for (law, json) in [
        (Law::Fixed(2.0), r#"{"fixed":2.0}"#),
        (Law::Uniform { low: 1.0, high: 3.0 }, r#"{"uniform":{"low":1.0,"high":3.0}}"#),
        (Law::Whole { low: 1u32, high: 3u32 }, r#"{"whole":{"low":1,"high":3}}"#),
        (Law::Triangular { low: 1.0, likely: 2.0, high: 3.0 }, r#"{"triangular":{"low":1.0,"likely":2.0,"high":3.0}}"#),
        (Law::Normal { mean: 2.0, sd: 0.0 }, r#"{"normal":{"mean":2.0,"sd":0.0}}"#),
        (Law::LogNormal { mean: 2.0, sd: 1.0 }, r#"{"lognormal":{"mean":2.0,"sd":1.0}}"#),
        (Law::Gamma { mean: 2.0, sd: 1.0 }, r#"{"gamma":{"mean":2.0,"sd":1.0}}"#),
        (Law::Exponential { mean: 2.0 }, r#"{"exponential":{"mean":2.0}}"#),
        (Law::Measured(Arc::<[f64]>::from([1.0, 3.0])), r#"{"measured":[1.0,3.0]}"#),
    ] {
        assert_eq!((serde_json::to_string(&law).unwrap().as_str(), law.mean()), (json, 2.0));
        assert_eq!(serde_json::from_str::<Law>(json).unwrap(), law);
    }
}

#[test]
fn generic_functions_take_and_give_what_they_did() {
    fn sized(times: impl ExactSizeIterator<Item = f64>) -> usize {
        times.len()
    }
    let sample = worked_sample();
    assert_eq!(sized(sample.scenario(2usize)), 9);

    let order = Order::from_numbers([2u64, 1, 3], 3).unwrap();
    assert_eq!((order.numbers().collect::<Vec<u32>>(), &*order), (vec![2, 1, 3], &[1, 0, 2][..]));

    let recipe = Recipe::new(sample.shop().clone(), sample.scenario(0).map(Law::Fixed).collect()).unwrap();
    assert_eq!(Instance::from_recipe(String::from("drawn"), recipe).name(), "drawn");
    assert_eq!(Instance::from_sample("listed", sample).scenarios(), 3);

    let names: Vec<&str> = Algorithm::all().map(|algorithm| algorithm.name()).collect();
    for name in ["mombo-plus", "mombo", "mbo", "nsga2", "remo", "m-moead", "h-moea", "neh", "pfe", "m-pfe", "random"] {
        assert!(names.contains(&name), "{name}");
    }
    let algorithm: Algorithm = "mombo:start=neh".parse().unwrap();
    assert_eq!(algorithm.changed().collect::<Vec<(&'static str, &str)>>(), [("start", "neh")]);
    let settings = algorithm.settings().iter().map(|setting| [setting.key, setting.default, setting.about]);
    assert!(settings.collect::<Vec<[&'static str; 3]>>().iter().any(|setting| setting[..2] == ["start", "m-pfe"]));
}

#[test]
fn a_sample_prices_the_papers_worked_example() {
    let Objectives { mean, std } = worked_sample().exact(&[Order::rows(3)])[0];
    assert!((mean - 30.667).abs() < 1e-3 && (std - 2.517).abs() < 1e-3, "{mean} {std}");
}

#[test]
fn a_solve_takes_every_setting_and_gives_every_field() {
    let instance = Suite::Plant.instance(8, 3, 64, 1).unwrap();
    let mut search = Search::new(Budget::Seconds(1.0));
    search.budget = Budget::Evaluations(2000u64);
    search.algorithm = Algorithm::named("mombo").unwrap();
    search.seed = 7u64;
    search.threads = 1usize;
    search.islands = Some(2usize);
    search.kernel = Kernel::PLAIN;
    search.keep_all = true;
    search.guests = vec![instance.row_order()];
    search.interrupt = Arc::new(AtomicBool::new(false));

    let mut last: Option<(f64, u64, f64, Option<Objectives>)> = None;
    let watch = |&Progress { seconds, evaluations, share, best, .. }: &Progress| {
        last = Some((seconds, evaluations, share, best));
    };
    let solved: Checked<Outcome> = solve(&instance, &search, watch);
    let Outcome { instance: settled, verdict, evaluations, seconds, islands, stop, .. } = solved.unwrap();
    let _: (&Instance, f64) = (&settled, seconds);
    assert_eq!((settled.scenarios(), evaluations, islands, stop), (64, 2000u64, 2usize, Stop::Budget));
    assert!(matches!(last, Some((_, 2000, 1.0, Some(_)))), "{last:?}");

    let Verdict { front, recommended, guests, choosing_scenarios, dropped, steadiness, .. } = verdict;
    let _: (&Vec<Finalist>, &Vec<Finalist>, Option<Steadiness>) = (&front, &guests, steadiness);
    assert!(recommended < front.len() && choosing_scenarios > 0usize && dropped == 0usize);
    let Steadiness { gain, differs, .. } = steadiness.unwrap();
    assert!(!differs || gain.low > 0.0);

    assert_eq!(front[0].order.numbers().collect::<Vec<_>>(), [6, 5, 4, 8, 1, 3, 2, 7]);
    assert_eq!(guests.iter().map(|guest| &guest.order).collect::<Vec<_>>(), [&instance.row_order()]);
    for Finalist { order, searched, fresh, validation, .. } in front.into_iter().chain(guests) {
        let _: (&Order, Objectives, &Vec<f64>) = (&order, searched, &fresh);
        assert_eq!(searched, instance.searched().exact(&[order])[0]);
        assert_eq!(validation, Some(Validation::of(&fresh)));
    }

    search.budget = Budget::Seconds(3600f64);
    search.interrupt.store(true, Ordering::Relaxed);
    assert_eq!(solve(&instance, &search, |_| ()).unwrap().stop, Stop::Interrupted);
    let mut search = Search::new(Budget::Seconds(3600.0));
    search.algorithm = "neh".parse().unwrap();
    assert_eq!(solve(&instance, &search, |_| ()).unwrap().stop, Stop::Finished);
}
