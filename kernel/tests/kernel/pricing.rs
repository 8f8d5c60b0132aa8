//! Every kernel and every kind of move against `plain`, and `plain` against the equations.

use mombo_kernel::{Fitting, Guide, Horizon, Kernel, LONGEST_BLOCK, Node, Packed, Pricer, SWEEP};
use mombo_model::{Goal, Job, MeanStd, Pinned, Profile, Sample, Shop, Stream, Suite, Values, stream};
use rand::RngExt;
use rand::seq::{IndexedRandom, SliceRandom};

/// The recurrence, sharing no code with the kernel.
fn makespan(sample: &Sample, scenario: usize, order: &[Job]) -> f64 {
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

fn packed(sample: &Sample, first: &[Job], kernel: Kernel) -> Packed {
    let pinned = Pinned::new(first.to_vec(), &vec![String::new(); sample.shop().jobs()]).unwrap();
    Packed::new(sample, &pinned, Goal::STEADY, kernel)
}

fn sample(rng: &mut Stream, most_sublots: u32, mut time: impl FnMut(&mut Stream, &Shop) -> f64) -> Sample {
    let (jobs, machines) = (rng.random_range(2..16), *[1, 2, 3, 4, 5, 7, 11].choose(rng).unwrap());
    let scenarios = *[1, 1, 2, 31, 33, 160, 161].choose(rng).unwrap();
    let shop = Shop::new((0..jobs).map(|_| rng.random_range(1..=most_sublots)).collect(), machines).unwrap();
    let times = (0..jobs * machines * scenarios).map(|_| time(rng, &shop)).collect();
    Sample::new(shop, times).unwrap()
}

/// Walks from order to order, and records every answer that the pricer gives on the way.
fn walk(sample: &Sample, kernel: Kernel, seed: u64) -> (Vec<Values>, Vec<f64>) {
    let mut rng = stream(&[seed]);
    let pinned = if seed.is_multiple_of(4) && sample.shop().jobs() > 3 { vec![2, 0] } else { vec![] };
    let ticks = packed(sample, &pinned, kernel);
    let (mut pricer, jobs) = (Pricer::new(&ticks), ticks.jobs());
    let (mut order, mut prices, mut delays) = ((0..jobs as Job).collect::<Vec<_>>(), Vec::new(), Vec::new());
    for _ in 0..12 {
        let (a, b) = (rng.random_range(0..jobs), rng.random_range(0..jobs));
        match rng.random_range(0..7) {
            5 if sample.scenarios() == 1 && jobs > 1 => {
                let (length, mut landings) = (rng.random_range(1..jobs.min(LONGEST_BLOCK + 1)), Vec::new());
                let starts: Vec<_> =
                    (0..rng.random_range(1..=SWEEP)).map(|_| rng.random_range(0..=jobs - length)).collect();
                pricer.blocking().unwrap().sweep(&order, &starts, length, &mut landings);
                delays.extend(landings.iter().flat_map(|landing| [landing.slot as f64, landing.makespan]));
            }
            0 => order.swap(a, b),
            1 => order[a.min(b)..=a.max(b)].reverse(),
            2 => order.shuffle(&mut rng),
            3 => pricer.settle(&order[..a]),
            4 => prices.push(pricer.price(&order[a..])),
            _ => {
                let (horizon, mut changes) =
                    (rng.random_bool(0.5).then_some(Horizon { before: 1, behind: 2 }), Vec::new());
                pricer.settle(&order);
                let end = (a + rng.random_range(1..=3)).min(jobs);
                let (block, slots) =
                    (if ticks.fits(&order[a..end]) { a..end } else { a..a + 1 }, (0..=jobs).collect::<Vec<_>>());
                let mut moves = pricer.blocking().unwrap();
                moves.skim(block.clone(), &slots, &mut delays);
                moves.guess(block, &slots, horizon.filter(|_| sample.scenarios() > 1), &mut changes);
                delays.extend(changes.iter().flat_map(|change| [change.mean, change.variance]));
                let (job, slots) = (order.remove(a), (0..jobs).collect::<Vec<_>>());
                pricer.settle(&order);
                pricer.slots(job, &slots, &mut prices);
                order.insert(b, job);
            }
        }
        prices.push(pricer.price(&order));
        delays.extend(pricer.outcomes(&order).makespans());
        if rng.random_bool(0.5) {
            pricer.settle(&order);
        }
    }
    (prices, delays)
}

/// Gives the lane widths that were met.
fn assert_kernels_agree(tolerance: f64, make: impl Fn(&mut Stream) -> Sample) -> Vec<u32> {
    let mut widths = Vec::new();
    for seed in 0..40 {
        let sample = make(&mut stream(&[seed, 1]));
        let expected = walk(&sample, Kernel::PLAIN, seed);
        for kernel in Kernel::available().into_iter().skip(1) {
            assert!(walk(&sample, kernel, seed) == expected, "{kernel} differs from plain at seed {seed}");
        }
        let (ticks, order) =
            (packed(&sample, &[], Kernel::PLAIN), (0..sample.shop().jobs() as Job).collect::<Vec<_>>());
        let found = Pricer::new(&ticks).price(&order).scaled(ticks.unit());
        let exact = MeanStd::of(&(0..sample.scenarios()).map(|s| makespan(&sample, s, &order)).collect::<Vec<_>>());
        let error = (found.first - exact.mean).abs().max((found.second - exact.std).abs());
        assert!(error <= tolerance * exact.mean, "seed {seed}: {found:?} is not {exact:?}");
        widths.push(ticks.lane_bits());
    }
    widths.sort();
    widths.dedup();
    widths
}

#[test]
fn whole_and_decimal_times_are_priced_exactly_in_narrow_lanes() {
    for unit in [1.0, 0.1, 1e-9, 5e12] {
        let make = |rng: &mut Stream| sample(rng, 7, |rng, _| f64::from(rng.random_range(0..100)) * unit);
        assert_eq!(assert_kernels_agree(1e-12, make), [16], "in units of {unit}");
    }
}

#[test]
fn times_at_the_edge_of_a_lanes_range_do_not_overflow() {
    for (limit, past, bits) in
        [(i16::MAX.into(), 0, 16), (i16::MAX.into(), 1, 32), (i32::MAX, 0, 32), (i32::MAX, 1, 64)]
    {
        let make = |rng: &mut Stream| {
            let most_sublots = *[1, 6, 40].choose(rng).unwrap();
            let zeros = *[0.0, 0.3].choose(rng).unwrap();
            sample(rng, most_sublots, |rng, shop| {
                let reach = shop.machines() as i32 - 1 + *shop.sublots().iter().max().unwrap() as i32;
                let top = f64::from(limit / reach) + f64::from(past);
                if rng.random_bool(zeros) { 0.0 } else { top - f64::from(rng.random_range(0..2)) }
            })
        };
        // Past the narrowest lanes' edge, times may be rounded back into them.
        let tolerance = if bits == 16 { 1e-12 } else { 1e-3 };
        assert!(assert_kernels_agree(tolerance, make).contains(&bits));
    }
}

#[test]
fn fractional_tiny_and_huge_times_are_priced_closely() {
    for unit in [1.0, 1e-300, 1e280] {
        let widths = assert_kernels_agree(1e-3, |rng| sample(rng, 6, |rng, _| rng.random::<f64>() * unit));
        assert_eq!(widths, [16, 32, 64]);
    }
}

#[test]
fn wildly_mixed_times_get_wide_lanes() {
    let make = |rng: &mut Stream| {
        let mut first = true;
        sample(rng, 3, |rng, _| if std::mem::take(&mut first) { 1e9 } else { rng.random_range(1.0..30.0) })
    };
    assert_eq!(assert_kernels_agree(1e-9, make), [64]);
}

#[test]
fn hundreds_of_sublots_are_priced_exactly() {
    for times in [0..32, 98..100, 0..100_000] {
        assert_kernels_agree(1e-3, |rng| sample(rng, 150, |rng, _| f64::from(rng.random_range(times.clone()))));
    }
}

#[test]
fn ten_thousand_sublots_are_priced_like_the_equations() {
    let shop = Shop::new(vec![10_000, 3, 9_999], 4).unwrap();
    let sample = Sample::new(shop, (0..24).map(|index| f64::from(1000 + index * 7 % 5)).collect()).unwrap();
    let expected = MeanStd::of(&[0, 1].map(|scenario| makespan(&sample, scenario, &[2, 0, 1])));
    for kernel in Kernel::available() {
        let found = Pricer::new(&packed(&sample, &[], kernel)).price(&[2, 0, 1]);
        assert!(found.first == expected.mean && (found.second - expected.std).abs() < 1e-6, "{kernel}");
    }
}

#[test]
fn zero_times_cost_nothing() {
    assert_eq!(assert_kernels_agree(0.0, |rng| sample(rng, 3, |_, _| 0.0)), [16]);
}

#[test]
fn long_orders_whose_heads_are_reused_agree_with_plain() {
    for suite in Suite::BLOCKING {
        let sample = suite.instance(70, 5, 40, 1).unwrap().searched();
        for (seed, kernel) in (1..).zip(Kernel::available().into_iter().skip(1)) {
            assert!(walk(&sample, kernel, seed) == walk(&sample, Kernel::PLAIN, seed), "{kernel} on {suite}");
        }
    }
}

#[test]
fn the_widest_kernel_that_the_cpu_has_is_chosen() {
    #[cfg(target_arch = "x86_64")]
    let widest = match (is_x86_feature_detected!("avx512bw"), is_x86_feature_detected!("avx2")) {
        (true, _) => "avx512",
        (_, true) => "avx2",
        _ => "portable",
    };
    #[cfg(not(target_arch = "x86_64"))]
    let widest = if cfg!(target_arch = "aarch64") { "neon" } else { "portable" };
    assert_eq!(Kernel::detect().name(), widest);
}

#[test]
fn fitting_finds_the_waste_that_the_equations_give() {
    for seed in 0..20 {
        let mut rng = stream(&[seed]);
        let shop = Shop::new((0..40).map(|_| rng.random_range(1..=6)).collect(), rng.random_range(1..8)).unwrap();
        let times = (0..shop.operations()).map(|at| if at == 0 { 1.0 } else { f64::from(rng.random_range(0..100)) });
        let sample = Sample::new(shop.clone(), times.collect()).unwrap();
        let mut profile = Profile::new(&sample);
        profile.append(39);
        for kernel in Kernel::available() {
            let (mut fitting, mut found) =
                (Fitting::new(&sample, packed(&sample, &[39], kernel).pinned(), kernel), Vec::new());
            let start = fitting.root().0;
            let node = Node { numbers: &start, open: &[u32::MAX, 0x7f], cost: 0, last: None, placed: 0 };
            fitting.children(node, i32::MAX, &mut found);
            assert_eq!(found.len(), 39);
            for (step, waste) in found {
                assert_eq!(
                    f64::from(waste),
                    profile.waste(fitting.jobs()[usize::from(step.job)]),
                    "{kernel} at seed {seed}"
                );
            }
        }
    }
}
