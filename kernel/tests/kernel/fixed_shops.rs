//! Random shops with one scenario of whole times and a choice of machines.

use mombo_model::{Buffer, Instance, Rules, Sample, Shop, Station, Stream};
use rand::RngExt;

/// `times` run by job and machine, and are negative where a job cannot go.
pub(crate) fn fixed_instance(stations: Vec<Station>, times: &[f64], rules: Rules) -> Instance {
    let machines = stations.len();
    let rules = Rules { stations, barred: times.iter().map(|&time| time < 0.0).collect(), ..rules };
    let shop = Shop::new(vec![1; times.len() / machines], machines).unwrap().with_rules(rules).unwrap();
    let sample = Sample::new(shop, times.iter().map(|time| time.max(0.0)).collect()).unwrap();
    Instance::from_sample("fixed", sample).with_goal("mean:makespan".parse().unwrap()).unwrap()
}

pub(crate) fn pool(count: u32) -> Station {
    Station { count, buffer: Some(Buffer::Unlimited), ..Station::default() }
}

/// A time, which is 0 now and then.
fn time(rng: &mut Stream) -> f64 {
    f64::from(rng.random_range(-3..60).max(0))
}

/// Unlike lines, of which machine `t` is on line `t % lines`. Some jobs cannot use one. A machine has no buffer with
/// the chance `blocking`, and else a store.
pub(crate) fn random_lines(rng: &mut Stream, jobs: usize, lines: usize, stages: usize, blocking: f64) -> Instance {
    let machines = lines * stages;
    let station = |machine: usize| Station {
        buffer: (!rng.random_bool(blocking)).then_some(Buffer::Unlimited),
        is_alternative: !machine.is_multiple_of(lines),
        feeds: (machine + lines < machines).then(|| vec![machine + lines]),
        ..Station::default()
    };
    let stations = (0..machines).map(station).collect();
    let mut times: Vec<f64> = (0..jobs * machines).map(|_| time(rng)).collect();
    for row in times.chunks_mut(machines).step_by(4) {
        row[rng.random_range(0..machines)] = -1.0;
    }
    fixed_instance(stations, &times, Rules::default())
}

/// A pool of up to seven in each stage, and of at least two in the first. No time is 0.
pub(crate) fn random_pools(rng: &mut Stream, jobs: usize, stages: usize, has_releases: bool) -> Instance {
    let stations = (0..stages).map(|stage| pool(rng.random_range(if stage == 0 { 2..8 } else { 1..8 }))).collect();
    let times: Vec<f64> = (0..jobs * stages).map(|_| 1.0 + time(rng)).collect();
    let release = (0..jobs).filter(|_| has_releases).map(|_| 3.0 * time(rng)).collect();
    fixed_instance(stations, &times, Rules { release, ..Rules::default() })
}

/// Stages of up to three unlike machines or pools. Jobs cannot use some, and may skip any stage but the first.
pub(crate) fn random_hybrid(rng: &mut Stream, jobs: usize, stages: usize) -> Instance {
    let mut stations = vec![pool(2)];
    for _ in 1..stages {
        for place in 0..rng.random_range(1..4) {
            stations.push(Station { is_alternative: place > 0, ..pool(rng.random_range(1..3)) });
        }
    }
    let machines = stations.len();
    let cell = |cell: usize| if !cell.is_multiple_of(machines) && rng.random_bool(0.2) { -1.0 } else { time(rng) };
    let times: Vec<f64> = (0..jobs * machines).map(cell).collect();
    fixed_instance(stations, &times, Rules::default())
}
