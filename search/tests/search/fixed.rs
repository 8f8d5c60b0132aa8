//! mombo-plus on one scenario of a shop with a choice of machines.

use mombo_kernel::Kernel;
use mombo_model::{Instance, Job, Rules, Station, stream};
use mombo_search::{Algorithm, Budget, Island, StepStatus};
use rand::RngExt;
use rand::seq::SliceRandom;

use crate::fixed_shops::{fixed_instance, pool, random_hybrid, random_lines, random_pools};
use crate::{problem, run};

/// The fewest jobs that take the path for fixed times.
const JOBS: usize = 10;

/// The makespan that a search finds, once its plan has been checked and walked by the model.
fn found(instance: &Instance, algorithm: &str, evaluations: u64) -> f64 {
    let front = run(instance, &algorithm.parse().unwrap(), Kernel::detect(), evaluations).front;
    let [best] = &front[..] else { panic!("{} plans", front.len()) };
    assert_eq!(instance.check(&best.order), Ok(()));
    assert_eq!(instance.searched().values(instance.goal(), std::slice::from_ref(&best.order)), [best.values]);
    best.values.first
}

fn any_shop(seed: u64, jobs: usize) -> Instance {
    let (rng, stages) = (&mut stream(&[seed]), 1 + seed as usize / 4 % 5);
    match seed % 4 {
        0 => random_lines(rng, jobs, 2 + seed as usize % 11, stages, 0.0),
        1 => random_lines(rng, jobs, 2 + seed as usize % 3, stages, 0.5),
        2 => random_pools(rng, jobs, stages, seed % 8 == 2),
        _ => random_hybrid(rng, jobs, stages),
    }
}

/// The least makespan of each set of jobs on one of two lines, by trying every order of every set.
fn least_makespans(instance: &Instance, line: usize) -> Vec<f64> {
    /// Each job's times on the line, if it can use it, and whether each machine has no buffer.
    type Line<'a> = (&'a [Option<[f64; 3]>], [bool; 2]);
    fn extend(line @ (jobs, blocks): Line, set: usize, left: [f64; 3], least: &mut [f64]) {
        least[set] = least[set].min(left[2]);
        for (job, times) in jobs.iter().enumerate().filter(|(job, _)| set >> job & 1 == 0) {
            let Some(times) = times else { continue };
            let first = (left[0] + times[0]).max(if blocks[0] { left[1] } else { 0.0 });
            let second = (first.max(left[1]) + times[1]).max(if blocks[1] { left[2] } else { 0.0 });
            extend(line, set | 1 << job, [first, second, second.max(left[2]) + times[2]], least);
        }
    }
    let (rules, times): (_, Vec<f64>) = (instance.shop().rules(), instance.searched().operation_times(0).collect());
    let machines = [line, line + 2, line + 4];
    let on_line = |job: usize| {
        let may_use = machines.iter().all(|&machine| rules.may_use(job as Job, machine));
        may_use.then(|| machines.map(|machine| times[6 * job + machine]))
    };
    let (jobs, mut least): (Vec<_>, _) = ((0..JOBS).map(on_line).collect(), vec![f64::INFINITY; 1 << JOBS]);
    let blocks = [line, line + 2].map(|machine| rules.stations[machine].buffer.is_none());
    extend((&jobs, blocks), 0, [0.0; 3], &mut least);
    least
}

#[test]
fn two_unlike_lines_get_the_best_of_all_shares_and_orders() {
    for seed in 0..9 {
        let instance = random_lines(&mut stream(&[seed]), JOBS, 2, 3, [0.0, 0.5, 1.0][seed as usize % 3]);
        let [one, other] = [0, 1].map(|line| least_makespans(&instance, line));
        let least = one.iter().zip(other.iter().rev()).map(|(a, b)| a.max(*b)).fold(f64::INFINITY, f64::min);
        assert_eq!(found(&instance, "mombo-plus", 200_000), least, "seed {seed}");
    }
}

#[test]
fn three_unlike_machines_get_the_best_of_all_shares() {
    for seed in 0..6 {
        let rng = &mut stream(&[seed]);
        let times: Vec<f64> = (0..3 * JOBS).map(|_| f64::from(rng.random_range(20..60))).collect();
        let makespan = |share: usize| {
            let mut loads = [0.0; 3];
            for job in 0..JOBS {
                let machine = share / 3usize.pow(job as u32) % 3;
                loads[machine] += times[3 * job + machine];
            }
            loads.into_iter().fold(0.0, f64::max)
        };
        let least = (0..3usize.pow(JOBS as u32)).map(makespan).fold(f64::INFINITY, f64::min);
        let instance = fixed_instance(vec![Station { is_alternative: true, ..pool(1) }; 3], &times, Rules::default());
        assert_eq!(found(&instance, "mombo-plus", 200_000), least, "seed {seed}");
    }
}

#[test]
fn a_bottleneck_pool_is_filled_to_the_last_minute() {
    // The work in the middle is cut from three stretches of 400, and no job gets there or away in less than 1.
    for seed in 0..6 {
        let (rng, mut rows) = (&mut stream(&[seed]), Vec::new());
        for _ in 0..3 {
            let mut cuts: Vec<u32> = (0..7).map(|_| rng.random_range(40..360)).chain([0, 400]).collect();
            cuts.sort_unstable();
            for cut in cuts.windows(2) {
                let mut outside = |is_end: bool| if is_end { 1 } else { rng.random_range(2..10) };
                rows.push([outside(cut[0] == 0), cut[1] - cut[0], outside(cut[1] == 400)].map(f64::from));
            }
        }
        rows.shuffle(rng);
        let instance = fixed_instance(vec![pool(3); 3], &rows.concat(), Rules::default());
        assert_eq!(found(&instance, "mombo-plus", 1_000_000), 402.0, "seed {seed}");
    }
}

#[test]
fn moves_of_single_operations_gain_on_first_come_first_served() {
    // Where one machine has most of the work, there is nothing to gain.
    let gains = |&seed: &u64| {
        let instance = random_hybrid(&mut stream(&[seed]), 30, 6);
        found(&instance, "mombo-plus", 30_000) < found(&instance, "mombo-plus:without=refining", 30_000)
    };
    assert!((0..6).filter(gains).count() >= 3);
}

#[test]
fn every_plan_is_valid_and_true_in_any_unit_of_time() {
    for seed in 0..80 {
        let (instance, unit) =
            (any_shop(seed, JOBS + seed as usize % 17), [1.0, 1e-5 / 3.0, 12_345.678][seed as usize % 3]);
        let sample = instance.searched().mapped(instance.shop().clone(), |_, _, time| time * unit);
        let instance = Instance::from_sample("scaled", sample).with_goal(instance.goal()).unwrap();
        assert!(found(&instance, "mombo-plus", 5_000) <= found(&instance, "mombo-plus", 1), "seed {seed}");
    }
}

#[test]
fn every_kernel_finds_the_same_plan() {
    for seed in 8..16 {
        let instance = any_shop(seed, 30);
        let front = |kernel| run(&instance, &Algorithm::default(), kernel, 20_000).front;
        let expected = front(Kernel::PLAIN);
        assert!(Kernel::available().into_iter().all(|kernel| front(kernel) == expected), "seed {seed}");
    }
}

#[test]
fn a_large_shop_pauses_every_few_steps() {
    for seed in 16..20 {
        let mut island = Island::new(&problem(&any_shop(seed, 600), Kernel::detect()), &Algorithm::default(), 1, 0);
        let mut before = 0;
        while island.step(Budget::Evaluations(30_000), 0.0) == StepStatus::Running {
            assert!(island.evaluations() - before < 3_000, "seed {seed}");
            before = island.evaluations();
        }
        assert_eq!(island.evaluations(), 30_000);
    }
}
