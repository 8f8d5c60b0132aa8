//! Rounding never decides a criterion: prices on ticks against the exact values, along the path of a search.

use mombo_kernel::{EngineKind, Kernel, Packed, Precision, Pricer};
use mombo_model::{
    Buffer, Calendar, Changeovers, Goal, Instance, Job, Law, Measure, Order, Outcomes, Repeating, Rules, Sample, Shop,
    Station, Statistic, Stream, Suite, stream,
};
use rand::RngExt;
use rand::seq::{IndexedRandom, SliceRandom};

use crate::general::{assert_kernels_agree, pricer};

/// By the model's walk on the original times.
fn exact(instance: &Instance, sample: &Sample, order: &[Job]) -> Outcomes {
    let mut outcomes = Outcomes::new(instance.goal());
    let _ = sample.walk(
        &[Order::new(order.to_vec(), order.len()).unwrap().into()],
        std::slice::from_mut(&mut outcomes),
        &mut (),
    );
    outcomes
}

/// One standard error of `statistic`, by the textbook formulas. A count is never surer than one scenario's job.
fn sampling_error(statistic: Statistic, measure: Measure, values: &[f64]) -> f64 {
    let (count, deviation) = (values.len() as f64, Statistic::Std.of(values));
    let error = match statistic {
        Statistic::Mean => deviation / count.sqrt(),
        Statistic::Std => deviation / (2.0 * count).sqrt(),
        Statistic::Quantile(percent) | Statistic::Cvar(percent) => {
            let share = f64::from(percent) / 100.0;
            let ranks = (100.0 * (share * (1.0 - share) / count).sqrt()).ceil() as u8;
            let [low, high] =
                [percent - ranks, (percent + ranks).min(100)].map(|at| Statistic::Quantile(at).of(values));
            (high - low) / 2.0
        }
    };
    if measure.is_time() { error } else { error.max(1.0 / count) }
}

/// Moves jobs for as long as the ticks say that it pays, as a search does, and checks every price on the way.
#[track_caller]
pub(crate) fn assert_accurate_along_a_descent(instance: &Instance, moves: usize) {
    let (sample, rng) = (instance.searched(), &mut stream(&[1]));
    let (mut pricer, mut order) = (pricer(instance, Kernel::detect()), instance.row_order().to_vec());
    let mut best = pricer.price(&order);
    for step in 0..moves {
        let mut trial = order.clone();
        let job = trial.remove(rng.random_range(0..order.len()));
        trial.insert(rng.random_range(0..order.len()), job);
        let price = pricer.price(&trial);
        let (seen, outcomes) =
            (<[f64; 2]>::from(price.scaled(pricer.packed().unit())), exact(instance, &sample, &trial));
        for (seen, criterion) in seen.into_iter().zip(instance.goal().criteria()) {
            let value = outcomes.value(criterion);
            let error = sampling_error(criterion.statistic, criterion.measure, outcomes.of(criterion.measure));
            let (name, bits) = (instance.name(), pricer.packed().lane_bits());
            assert!(
                (seen - value).abs() <= (1e-3 * value).max(error) + 1e-9,
                "{name}, move {step}, {bits} bits: {criterion} is seen as {seen}, and is {value} ± {error}"
            );
        }
        if price.total_cmp(&best).is_le() {
            (order, best) = (trial, price);
            pricer.settle(&order);
        }
    }
}

/// A line whose times, changeovers, dates and weights are of unlike sizes, and round or not.
fn odd_line(seed: u64, goal: Goal) -> Instance {
    let rng = &mut stream(&[seed, 11]);
    let (jobs, machines) = (rng.random_range(10..36), rng.random_range(1..=4));
    let (scenarios, unit) = (*[2, 7, 40, 64, 130].choose(rng).unwrap(), *[0.01, 1.0, 1.0, 60.0].choose(rng).unwrap());
    let is_round = rng.random_bool(0.7);
    let fixed = |rng: &mut Stream, most: f64| {
        let time = rng.random_range(0.0..most);
        unit * if is_round { time.ceil() } else { time }
    };
    let longest = *[10.0, 60.0, 600.0].choose(rng).unwrap();
    let (spread, fixed_share) = (*[0.002, 0.05, 0.5].choose(rng).unwrap(), *[0.0, 0.0, 0.7].choose(rng).unwrap());
    let operation = |_| (fixed(rng, longest), if rng.random_bool(fixed_share) { 0.0 } else { spread });
    let operations: Vec<(f64, f64)> = (0..jobs * machines).map(operation).collect();
    let all_scenarios = operations.iter().cycle().take(scenarios * operations.len());
    let times: Vec<f64> =
        all_scenarios.map(|(mean, spread)| mean * (1.0 + spread * rng.random_range(-1.0..1.0))).collect();

    let shop = Shop::new((0..jobs).map(|_| rng.random_range(1..=6)).collect(), machines).unwrap();
    let mut rules = Rules { stations: vec![Station::default(); machines], ..Rules::default() };
    if !seed.is_multiple_of(4) {
        let night = Repeating { every: 1440.0 * unit, stops: vec![[960.0 * unit, 1440.0 * unit]] };
        let (night, stopping) = (Calendar::new(Vec::new(), Some(night)).unwrap(), *[0, 0, 1, 9].choose(rng).unwrap());
        for (machine, station) in rules.stations.iter_mut().enumerate() {
            let cells: Vec<_> = (0..16).map(|_| Law::Fixed(fixed(rng, 9.0))).collect();
            station.changeovers = rng.random_bool(0.6).then(|| Changeovers::new(4, cells).unwrap());
            station.buffer = Some(*[Buffer::Places(0), Buffer::Places(2), Buffer::Unlimited].choose(rng).unwrap());
            station.calendar = if machine < stopping { night.clone() } else { Calendar::default() };
        }
        rules.families = (0..jobs).map(|_| rng.random_range(0..4)).collect();
    }

    // Dates that a random order only just keeps put the best orders near a tardiness of zero.
    let sample = Sample::new(shop.clone().with_rules(rules.clone()).unwrap(), times.clone()).unwrap();
    let mut order: Vec<Job> = (0..jobs as Job).collect();
    order.shuffle(rng);
    let mut outcomes = [Outcomes::new(Goal::STEADY).with_completions(jobs)];
    let _ = sample.walk(&[Order::new(order, jobs).unwrap().into()], &mut outcomes, &mut ());
    let slack = *[0.8, 1.0, 1.1].choose(rng).unwrap();
    let due = |ends: &Vec<f64>| Some(unit * (slack * Statistic::Mean.of(ends) / unit).ceil());
    rules.due = outcomes[0].completions().iter().map(due).collect();
    if rng.random_bool(0.3) {
        rules.weights = (0..jobs).map(|_| *[0.1, 1.0, 1.0, 20.0].choose(rng).unwrap()).collect();
    }
    let sample = Sample::new(shop.with_rules(rules).unwrap(), times).unwrap();
    Instance::from_sample(format!("odd line {seed}"), sample).with_goal(goal).unwrap()
}

#[test]
fn every_criterion_is_seen_within_a_thousandth_or_its_sampling_error_on_odd_lines() {
    let criteria =
        Measure::ALL.map(|measure| ["mean", "std", "p90", "cvar80"].map(|each| format!("{each}:{}", measure.name())));
    let goals =
        criteria.as_flattened().iter().map(String::as_str).chain(["steady", "steady", "on-time", "on-time", "on-time"]);
    let mut rounded = Vec::new();
    for (seed, goal) in (0..).zip(goals.flat_map(|goal| [goal; 10])) {
        let instance = odd_line(seed, goal.parse().unwrap());
        let packed = pricer(&instance, Kernel::detect()).packed().clone();
        if !packed.is_exact() {
            rounded.push((packed.engine(), packed.lane_bits()));
            assert_accurate_along_a_descent(&instance, 200);
        }
        if seed % 5 == 0 {
            assert_kernels_agree(&instance, seed);
        }
    }
    for engine in [EngineKind::Blocking, EngineKind::Line] {
        assert!(
            [16, 32].iter().all(|&bits| rounded.contains(&(engine, bits))),
            "{engine:?} was not tried in both widths"
        );
    }
}

#[test]
fn short_changeovers_between_long_jobs_are_seen_as_they_are() {
    let rng = &mut stream(&[3]);
    let cells = (0..36).map(|cell| Law::Fixed(if cell % 7 == 0 { 0.0 } else { f64::from(rng.random_range(1..=9)) }));
    let station = Station { changeovers: Some(Changeovers::new(6, cells).unwrap()), ..Station::default() };
    let families = (0..40).map(|job| job % 6).collect();
    let rules = Rules { stations: vec![station; 5], families, ..Rules::default() };
    let shop = Shop::new((0..40).map(|_| rng.random_range(3..=12)).collect(), 5).unwrap().with_rules(rules).unwrap();
    let sample = Sample::new(shop, (0..64 * 200).map(|_| rng.random_range(60.0..600.0)).collect()).unwrap();
    let instance = Instance::from_sample("long jobs", sample).with_goal("mean:changeover".parse().unwrap()).unwrap();
    assert_eq!(pricer(&instance, Kernel::detect()).packed().engine(), EngineKind::Line);
    assert_accurate_along_a_descent(&instance, 300);
}

#[test]
fn the_suites_keep_their_narrow_lanes() {
    for suite in Suite::ALL.into_iter().filter(|suite| !suite.has_stages()) {
        for (jobs, machines, scenarios) in [(30, 5, 300), (50, 10, 64), (50, 10, 512), (200, 20, 64)] {
            let instance = suite.instance(jobs, machines, scenarios, 1).unwrap();
            assert_eq!(pricer(&instance, Kernel::detect()).packed().lane_bits(), 16, "{}", instance.name());
        }
        assert_accurate_along_a_descent(&suite.instance(50, 10, 64, 2).unwrap(), 300);
    }
}

#[test]
fn exact_precision_rounds_nothing() {
    for seed in 0..40 {
        let instance = odd_line(seed, if seed % 2 == 0 { Goal::STEADY } else { Goal::ON_TIME });
        let (sample, order) = (instance.searched(), instance.row_order());
        let packed =
            Packed::with_precision(&sample, instance.pinned(), instance.goal(), Kernel::detect(), Precision::Exact);
        assert_eq!(Pricer::new(&packed).price(&order), exact(&instance, &sample, &order).values(), "seed {seed}");
    }
}
