//! The iterated greedy, against a plain one that shares no code with it.

use mombo_kernel::Kernel;
use mombo_model::{Instance, Rules, Station, Stream, stream};
use rand::RngExt;
use rand::seq::SliceRandom;

use crate::fixed_shops::{fixed_instance, pool, random_hybrid, random_lines, random_pools};
use crate::run;

const JOBS: usize = 24;
const STAGES: usize = 5;
const EVALUATIONS: u64 = 20_000;

type Times = Vec<[f64; STAGES]>;

/// Like lines, each with so many like machines in a stage.
#[derive(Debug, Clone, Copy)]
struct Layout {
    lines: usize,
    machines: usize,
    blocks: bool,
}

impl Layout {
    fn instance(self, times: &Times) -> Instance {
        let Self { lines, machines, blocks } = self;
        let station = |machine: usize| Station {
            is_alternative: !machine.is_multiple_of(lines),
            feeds: (lines > 1 && machine + lines < lines * STAGES).then(|| vec![machine + lines]),
            ..if blocks { Station::default() } else { pool(machines as u32) }
        };
        let times: Vec<f64> = times.iter().flatten().flat_map(|&time| vec![time; lines]).collect();
        fixed_instance((0..lines * STAGES).map(station).collect(), &times, Rules::default())
    }

    fn makespan(self, times: &Times, order: &[usize]) -> f64 {
        if self.blocks {
            let mut left = [0.0f64; STAGES + 1];
            for &job in order {
                let mut clock = left[0];
                for stage in 0..STAGES {
                    clock = (clock + times[job][stage]).max(left[stage + 1]);
                    left[stage] = clock;
                }
            }
            return left[STAGES - 1];
        }
        let mut queue: Vec<(f64, usize)> = order.iter().map(|&job| (0.0, job)).collect();
        for times in (0..STAGES).map(|stage| Vec::from_iter(times.iter().map(|job| job[stage]))) {
            let mut free = vec![0.0f64; self.machines];
            for (ready, job) in &mut queue {
                let machine = free.iter_mut().min_by(|a, b| a.total_cmp(b)).unwrap();
                *ready = ready.max(*machine) + times[*job];
                *machine = *ready;
            }
            queue.sort_by(|a, b| a.0.total_cmp(&b.0));
        }
        queue.last().map_or(0.0, |last| last.0)
    }
}

/// The best makespan after trying so many slots, each by a whole walk.
fn plain_greedy(layout: Layout, times: &Times, rng: &mut Stream) -> f64 {
    let mut tried = 0;
    let mut put_back = |lines: &mut Vec<Vec<usize>>, jobs: &[usize]| {
        lines.iter_mut().for_each(|line| line.retain(|job| !jobs.contains(job)));
        for &job in jobs {
            let mut best = (f64::INFINITY, 0, 0);
            for (number, line) in lines.iter().enumerate() {
                for slot in 0..=line.len() {
                    let makespan = layout.makespan(times, &[&line[..slot], &[job], &line[slot..]].concat());
                    best = if makespan < best.0 { (makespan, number, slot) } else { best };
                    tried += 1;
                }
            }
            lines[best.1].insert(best.2, job);
        }
        (lines.iter().map(|line| layout.makespan(times, line)).fold(0.0, f64::max), tried)
    };
    let temperature = 0.4 * times.iter().flatten().sum::<f64>() / (JOBS * STAGES * 10) as f64;
    let mut jobs: Vec<usize> = (0..JOBS).collect();
    jobs.sort_by_key(|&job| -times[job].iter().sum::<f64>() as i64);
    let (mut current, mut cost, mut best, mut removed) = (vec![Vec::new(); layout.lines], f64::MAX, f64::MAX, JOBS);
    loop {
        let mut lines = current.clone();
        let ((mut new, mut tried), mut before) = (put_back(&mut lines, &jobs[..removed]), f64::INFINITY);
        while new < before {
            before = new;
            jobs.shuffle(rng);
            jobs.iter().for_each(|&job| (new, tried) = put_back(&mut lines, &[job]));
        }
        best = best.min(new);
        if tried >= EVALUATIONS {
            return best;
        }
        if rng.random::<f64>() < ((cost - new) / temperature).exp() {
            (current, cost) = (lines, new);
        }
        jobs.shuffle(rng);
        removed = 4;
    }
}

/// The makespan that it finds, once its plan has been checked and walked by the model.
fn found(instance: &Instance, algorithm: &str, evaluations: u64) -> f64 {
    let best = run(instance, &algorithm.parse().unwrap(), Kernel::detect(), evaluations).front.remove(0);
    assert_eq!(instance.check(&best.order), Ok(()));
    assert_eq!(instance.searched().values(instance.goal(), std::slice::from_ref(&best.order)), [best.values]);
    best.values.first
}

fn random_times(rng: &mut Stream) -> Times {
    (0..JOBS).map(|_| std::array::from_fn(|_| f64::from(rng.random_range(1..100)))).collect()
}

#[test]
fn it_is_as_good_as_a_plain_one_at_equal_evaluations() {
    for (lines, machines, blocks) in [(1, 1, true), (1, 1, false), (3, 1, true), (3, 1, false), (1, 3, false)] {
        let (layout, mut ours, mut plain) = (Layout { lines, machines, blocks }, 0.0, 0.0);
        for seed in 0..24 {
            let rng = &mut stream(&[seed]);
            let times = random_times(rng);
            ours += found(&layout.instance(&times), "iterated-greedy", EVALUATIONS);
            plain += plain_greedy(layout, &times, rng);
        }
        assert!((ours / plain - 1.0).abs() < 0.01, "{layout:?}: {ours} against {plain}");
    }
}

#[test]
fn its_plans_hold_on_unlike_machines_and_are_no_worse_than_nehs() {
    let (mut ours, mut nehs) = (0.0, 0.0);
    for seed in 0..24 {
        let (rng, jobs, stages) = (&mut stream(&[seed]), 2 + seed as usize, 1 + seed as usize % 4);
        let instance = match seed % 3 {
            0 => random_lines(rng, jobs, 2 + seed as usize % 5, stages, 0.5),
            1 => random_pools(rng, jobs, stages, seed % 2 == 0),
            _ => random_hybrid(rng, jobs, stages),
        };
        ours += found(&instance, "iterated-greedy", 3000);
        nehs += found(&instance, "neh", 2);
    }
    assert!(ours < nehs, "{ours} against {nehs}");
}

#[test]
fn each_setting_changes_its_search() {
    let instance = Layout { lines: 1, machines: 1, blocks: true }.instance(&random_times(&mut stream(&[1])));
    let front = |text: &str| run(&instance, &text.parse().unwrap(), Kernel::detect(), EVALUATIONS).front;
    for change in ["removed=2", "temperature=0"] {
        assert_ne!(front(&format!("iterated-greedy:{change}")), front("iterated-greedy"), "{change}");
    }
}
