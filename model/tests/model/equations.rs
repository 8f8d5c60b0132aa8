//! Exact figures and timetables.

use mombo_model::{Job, MeanStd, Order, Sample, Shop, stream, timetable};
use rand::RngExt;

/// The recurrence, sharing no code with the kernel.
pub(crate) fn makespan(sample: &Sample, scenario: usize, order: &[Job]) -> f64 {
    let (machines, times): (_, Vec<f64>) = (sample.shop().machines(), sample.scenario(scenario).collect());
    let mut left = vec![0.0f64; machines + 2];
    for job in order.iter().map(|&job| usize::from(job)) {
        for _ in 0..sample.shop().sublots()[job] {
            left[0] = left[1];
            for t in 1..=machines {
                left[t] = (left[t - 1] + times[job * machines + t - 1]).max(left[t + 1]);
            }
        }
    }
    left[machines]
}

/// The example of Han et al. 2019.
fn worked_example() -> Sample {
    let times = [[2, 6, 4, 2, 3, 5, 3, 7, 4], [4, 7, 5, 6, 7, 6, 5, 4, 2], [4, 5, 5, 6, 5, 4, 4, 6, 4]];
    Sample::new(Shop::new(vec![1, 2, 1], 3).unwrap(), times.as_flattened().iter().map(|&t| f64::from(t)).collect())
        .unwrap()
}

#[test]
fn the_worked_example_gives_its_makespans() {
    let makespans = worked_example().makespans(&Order::rows(3));
    assert_eq!(makespans, [28.0, 33.0, 31.0]);
    let MeanStd { mean, std } = MeanStd::of(&makespans);
    assert_eq!(format!("{mean:.3} {std:.3}"), "30.667 2.517");
}

#[test]
fn the_worked_example_gives_its_timetable() {
    let (sample, order) = (worked_example(), Order::rows(3));
    let visits: Vec<_> =
        timetable(&sample, 0, &order.into()).map(|visit| format!("{}-{}", visit.start, visit.finish)).collect();
    assert_eq!(visits.join(" "), "0-2 2-8 8-12 2-4 8-11 12-17 8-10 12-15 17-22 12-15 17-24 24-28");
}

#[test]
fn exact_makespans_follow_the_equations_however_many_the_sublots() {
    for seed in 0..300 {
        let mut rng = stream(&[seed]);
        let (jobs, machines, scenarios) = (rng.random_range(1..6), rng.random_range(1..9), rng.random_range(1..40));
        let shop =
            Shop::new((0..jobs).map(|_| rng.random_range(1..=[4, 30, 400][seed as usize % 3])).collect(), machines);
        // Nearly equal times are the slowest to reach a steady state.
        let low = if seed % 2 == 0 { 0.0 } else { 9.99 };
        let times = (0..jobs * machines * scenarios).map(|_| rng.random_range(low..10.0)).collect();
        let sample = Sample::new(shop.unwrap(), times).unwrap();
        for (scenario, found) in sample.makespans(&Order::rows(jobs)).into_iter().enumerate() {
            let expected = makespan(&sample, scenario, &Order::rows(jobs));
            assert!((found - expected).abs() <= 1e-12 * expected, "seed {seed}: {found} is not {expected}");
        }
    }
}

#[test]
fn deviations_survive_huge_tiny_and_equal_makespans() {
    for unit in [1e-300, 1.0, 1e290] {
        let figures = MeanStd::of(&[unit, 2.0 * unit, 3.0 * unit]);
        assert!((figures.std / unit - 1.0).abs() < 1e-12 && (figures.mean / unit - 2.0).abs() < 1e-12);
    }
    assert_eq!(MeanStd::of(&[0.1; 7]), MeanStd { mean: 0.1, std: 0.0 });
}
