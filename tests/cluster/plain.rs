//! The shop's equations as they are written, to hold the cluster's fronts against; and some work to give it.

use mombo::{Budget, Suite};
use mombo_proto::{Run, Source, Trial};
use serde_json::Value;

use crate::harness::{Cluster, block_on, eventually};

/// Checks that a result's front holds orders of the instance in `file`, truly priced, with none dominated.
#[track_caller]
pub(crate) fn assert_true_front(cluster: &Cluster, file: &str, result: &Value) {
    let instance: Value = serde_json::from_slice(&std::fs::read(cluster.path(file)).unwrap()).unwrap();
    let sublots: Vec<usize> = serde_json::from_value(instance["sublots"].clone()).unwrap();
    let scenarios: Vec<Vec<Vec<f64>>> = serde_json::from_value(instance["scenarios"].clone()).unwrap();
    let front = result["front"].as_array().unwrap();
    assert!(!front.is_empty());
    for point in front {
        let sequence: Vec<usize> = serde_json::from_value(point["sequence"].clone()).unwrap();
        assert!(sequence.len() == sublots.len() && (1..=sublots.len()).all(|job| sequence.contains(&job)));
        let spans: Vec<f64> = scenarios.iter().map(|times| makespan(times, &sublots, &sequence)).collect();
        let mean = spans.iter().sum::<f64>() / spans.len() as f64;
        let std = (spans.iter().map(|span| (span - mean).powi(2)).sum::<f64>() / (spans.len() - 1) as f64).sqrt();
        assert!((figures(point).0 - mean).abs() < 1e-9 * mean && (figures(point).1 - std).abs() < 1e-9 * mean);
    }
    for pair in front.windows(2) {
        assert!(figures(&pair[0]).0 < figures(&pair[1]).0 && figures(&pair[0]).1 > figures(&pair[1]).1);
    }
}

pub(crate) fn figures(point: &Value) -> (f64, f64) {
    (point["mean"].as_f64().unwrap(), point["std"].as_f64().unwrap())
}

fn makespan(times: &[Vec<f64>], sublots: &[usize], sequence: &[usize]) -> f64 {
    let machines = times[0].len();
    let mut leave = vec![0.0_f64; machines + 1];
    for job in sequence.iter().flat_map(|&job| std::iter::repeat_n(job - 1, sublots[job - 1])) {
        let mut clock = leave[0];
        for machine in 0..machines {
            clock = (clock + times[job][machine]).max(leave[machine + 1]);
            leave[machine] = clock;
        }
    }
    leave[machines - 1]
}

pub(crate) fn small(seed: u64) -> Source {
    Source::suite(Suite::Plant, 20, 5, 64, seed)
}

pub(crate) fn trial(instance: Source, runs: u64, budget: Budget) -> Trial {
    Trial { seeds: (1..=runs).collect(), ..Trial::new(instance, budget) }
}

/// Waits for a batch to end, and gives its runs in the order in which they ended.
pub(crate) fn all_runs(cluster: &Cluster, id: u64) -> Vec<Run> {
    let (client, mut runs) = (cluster.client(), Vec::new());
    eventually("the batch to end", || {
        let page = block_on(client.runs(id, runs.len() as u32)).unwrap();
        runs.extend(page.runs);
        page.ended.then_some(())
    });
    runs
}
