//! A solve on one machine passes through larger samples.

use std::sync::atomic::{AtomicU32, Ordering};

use mombo_kernel::Kernel;
use mombo_model::{Instance, Suite};
use mombo_plan::{Growth, Prepared, Solver, Stop};
use mombo_search::{Aim, Algorithm, Budget};

/// The samples that a solve goes through, on a clock that moves by itself.
fn samples(instance: &Instance, budget: Budget, threads: usize) -> Vec<usize> {
    let prepared = Prepared::new(budget.fit(instance.clone()), Kernel::detect());
    let mut solver = Solver::new(&prepared, &Algorithm::default(), Aim::Fresh, 1, threads, budget)
        .growing(Growth::of(instance), threads);
    let (ticks, mut steps) = (AtomicU32::new(0), Vec::new());
    while solver.stop() == Stop::Interrupted {
        solver.step(|| f64::from(ticks.fetch_add(1, Ordering::Relaxed)) * 1e-4, || false);
        let progress = solver.progress();
        steps.extend(
            progress.best_values.map(|best| (solver.prepared().instance().scenarios(), progress.evaluations, best)),
        );
    }
    assert!(steps.is_sorted_by_key(|step| step.1), "the evaluations fell");
    assert!(steps.is_sorted_by(|a, b| a.0 < b.0 || (a.0 == b.0 && b.2.covers(a.2))), "a front got worse on one sample");
    steps.dedup_by_key(|step| step.0);
    steps.into_iter().map(|step| step.0).collect()
}

#[test]
fn many_threads_go_on_to_a_larger_sample_unless_it_is_stated_or_listed() {
    let stated = Suite::Plant.instance(30, 10, 160, 1).unwrap();
    let open = Instance::from_recipe("open", stated.recipe().unwrap().clone());
    // 27 threads count as 9.
    let whole = Budget::Seconds(9.0 * 0.15).fit(open.clone()).scenarios();
    let many = samples(&open, Budget::Seconds(0.15), 27);
    assert!(many.len() > 1 && (whole * 2 / 3..=whole).contains(many.last().unwrap()), "{many:?} for {whole}");
    assert_eq!(samples(&open, Budget::Seconds(0.15), 1).len(), 1);
    assert_eq!(samples(&open, Budget::Evaluations(20_000), 16).len(), 1);
    for fixed in [stated.clone(), stated.with_listing()] {
        assert_eq!(samples(&fixed, Budget::Seconds(0.05), 16), [160]);
    }
}
