//! The engine for shops with a choice of machines, against the model's own walk.

use mombo_kernel::{ActivityList, Estimate, EstimatedTimes, Estimator, Kernel, Packed, Precision, Pricer, Weights};
use mombo_model::{Instance, Lists, Order, Sequencing, Stream, Suite, stream};
use rand::RngExt;
use rand::seq::SliceRandom;

use crate::shops::RandomShop;

fn packed(instance: &Instance, kernel: Kernel) -> Packed {
    Packed::of(instance, &instance.searched(), kernel, Precision::Search)
}

fn shuffled(instance: &Instance, rng: &mut Stream) -> Order {
    let mut order = instance.row_order().to_vec();
    order.shuffle(rng);
    Order::new(order, instance.shop().jobs()).unwrap()
}

/// A plan that differs from `plan` in that one job has overtaken another in one list, or the same plan.
fn neighbour(instance: &Instance, plan: &Sequencing, rng: &mut Stream) -> Sequencing {
    let Lists { mut machines, mut crew } = plan.lists().unwrap().clone();
    let machine = rng.random_range(0..=machines.len());
    let count = machines.get(machine).map_or(crew.len(), Vec::len);
    if count > 1 {
        let place = rng.random_range(1..count);
        machines.get_mut(machine).map_or_else(|| crew.swap(place - 1, place), |list| list.swap(place - 1, place));
    }
    instance.plan_of_lists(Lists { machines, crew }).unwrap_or(plan.clone())
}

#[test]
fn every_kernel_prices_any_plan_and_any_order_as_the_model_does() {
    for seed in 0..300 {
        let (shop, rng) =
            (RandomShop::random(seed, 1 + seed as usize % 9, [1, 3, 35][seed as usize % 3]), &mut stream(&[seed]));
        let (instance, order) = (&shop.instance, shuffled(&shop.instance, rng));
        let plans = [shop.plan(rng), shop.plan(rng), instance.plan_of(&order)];
        let expected = instance.searched().outcomes(instance.goal(), &plans);
        for kernel in Kernel::available() {
            let mut pricer = Pricer::new(&packed(instance, kernel));
            assert_eq!(
                plans.iter().map(|plan| pricer.plan_outcomes(plan)).collect::<Vec<_>>(),
                expected,
                "seed {seed}"
            );
            assert_eq!(pricer.outcomes(&order), expected[2], "seed {seed} on {kernel}");
        }
    }
}

#[test]
fn activities_keep_their_lists_when_they_are_read_and_sorted() {
    let (mut read, mut parked, mut early) = (0, 0, 0);
    for seed in 0..400 {
        let (shop, rng) = (RandomShop::random(seed, 7, 1), &mut stream(&[seed]));
        let (packed, plan) = (packed(&shop.instance, Kernel::detect()), shop.plan(rng));
        let (operations, lists) = (packed.stages().unwrap().operations(), plan.lists().unwrap());
        let Some(mut list) = ActivityList::of(lists, operations) else { continue };
        assert_eq!(list.lists(operations), *lists, "seed {seed}");
        let starts: Vec<f32> = (0..operations.count()).map(|_| rng.random()).collect();
        list.sort_by_start(operations, &starts);
        assert_eq!(list.lists(operations), *lists, "seed {seed}");
        let mut pricer = Pricer::new(&packed);
        assert_eq!(pricer.plans().unwrap().outcomes(&list), pricer.plan_outcomes(&plan), "seed {seed}");
        read += 1;
        early += u32::from(list.activities.iter().any(|activity| activity.is_changeover()));
        parked += u32::from(list.activities.iter().any(|&leg| !leg.is_changeover() && list.parks(operations, leg)));
    }
    assert!(read > 300 && parked > 10 && early > 10, "{read} read, {parked} with a parked job, {early} early");
}

#[test]
fn an_estimate_on_all_original_times_is_the_true_price_whatever_the_bases_before() {
    let mut changes = 0;
    for seed in 0..200 {
        let (shop, rng) = (RandomShop::random(seed, 8, [1, 3, 35][seed as usize % 3]), &mut stream(&[seed]));
        let (instance, packed) = (&shop.instance, packed(&shop.instance, Kernel::detect()));
        let (stages, mut pricer) = (packed.stages().unwrap(), Pricer::new(&packed));
        let mut estimator = Estimator::new(&EstimatedTimes::new(stages), instance.goal());
        let mut base = instance.plan_of(&instance.row_order());
        let mut values = estimator.focus(usize::MAX, &stages.decode(&instance.row_order()));
        for step in 0..30 {
            let plan = if step % 10 == 9 { shop.plan(rng) } else { neighbour(instance, &base, rng) };
            let Some(mut list) = ActivityList::of(plan.lists().unwrap(), stages.operations()) else { continue };
            list.sort_by_start(stages.operations(), estimator.starts());
            let exact = pricer.plan_outcomes(&plan).values();
            match estimator.estimate(&list, None) {
                Estimate::Useless => assert_eq!(plan.lists(), base.lists(), "seed {seed}"),
                estimate => assert_eq!(estimate, Estimate::Values(exact), "seed {seed}"),
            }
            changes += u32::from(exact != values);
            if rng.random() {
                estimator.advance(&list);
                (values, base) = (exact, plan);
            }
        }
    }
    assert!(changes > 1000, "{changes}");
}

#[test]
fn estimates_in_ticks_are_near_the_prices_and_the_same_on_every_kernel() {
    let suites = [Suite::Lines, Suite::Stages].map(|suite| suite.instance(20, 5, 128, 1).unwrap());
    let random = (0..60).map(|seed| RandomShop::random(seed, 12, 32).instance);
    for (seed, instance) in (0..).zip(suites.into_iter().chain(random)) {
        let instance = instance.with_goal("mean:makespan,mean:flowtime".parse().unwrap()).unwrap();
        let order = shuffled(&instance, &mut stream(&[seed]));
        let estimate = |kernel| {
            let packed = packed(&instance, kernel);
            let times = EstimatedTimes::new(packed.stages().unwrap());
            assert!(times.are_ticks());
            Estimator::new(&times, instance.goal()).focus(usize::MAX, &packed.stages().unwrap().decode(&order))
        };
        let (seen, exact) =
            (estimate(Kernel::PLAIN), instance.searched().values(instance.goal(), std::slice::from_ref(&order))[0]);
        assert!(Kernel::available().into_iter().all(|kernel| estimate(kernel) == seen), "seed {seed}");
        let errors = [seen.first / exact.first - 1.0, seen.second / exact.second - 1.0];
        assert!(errors.iter().all(|error| error.abs() < 0.005), "{errors:?} at seed {seed}");
    }
}

#[test]
fn a_walk_is_broken_off_for_a_ruinous_move_and_not_for_its_undoing() {
    let instance = Suite::Lines.instance(60, 5, 64, 1).unwrap().with_goal("mean:flowtime".parse().unwrap()).unwrap();
    let packed = packed(&instance, Kernel::detect());
    let (stages, rules) = (packed.stages().unwrap(), instance.shop().rules());
    let mut order = instance.row_order().to_vec();
    order.sort_by_key(|&job| rules.family_of(job));
    let mut routed = stages.router().route(&order);
    let good = ActivityList::following(stages.operations(), &routed.order, &routed.routes);
    routed.order[..24].shuffle(&mut stream(&[1]));
    let bad = ActivityList::following(stages.operations(), &routed.order, &routed.routes);

    let mut estimator = Estimator::new(&EstimatedTimes::new(stages), instance.goal());
    let limit = Some((Weights { flowtime: 1.0, ..Weights::default() }, 0.0));
    estimator.settle(&good);
    assert!(matches!(estimator.estimate(&bad, limit), Estimate::Hopeless(rise) if rise > 0.0));
    let worse = estimator.settle(&bad);
    assert!(matches!(estimator.estimate(&good, limit), Estimate::Values(values) if values.first < worse.first));
}
