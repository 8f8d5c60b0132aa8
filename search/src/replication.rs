//! One independent run, as a study makes them on local threads and on workers alike.

use mombo_model::Values;

use crate::{Algorithm, Budget, Island, Member, Problem, StepStatus};

/// The front part-way through a run.
#[derive(Debug, Clone, PartialEq)]
pub struct Snapshot {
    /// The time spent.
    pub seconds: f64,
    /// The evaluations made.
    pub evaluations: u64,
    /// The archive's figures, in the instance's unit.
    pub points: Vec<Values>,
}

/// What a run found.
#[derive(Debug, Clone, PartialEq)]
pub struct Replication {
    /// The archive at the end. It is empty if the budget ended before a first order was priced.
    pub front: Vec<Member>,
    /// The evaluations made.
    pub evaluations: u64,
    /// The time spent.
    pub seconds: f64,
    /// One for each share of the budget that was asked for.
    pub snapshots: Vec<Snapshot>,
}

/// Runs one island to the end of `budget`, with a snapshot at each of `shares` of it, which rise from 0 to 1.
///
/// `clock` is asked between steps for the seconds spent. If it gives nothing, the run is abandoned.
pub fn replicate(
    problem: &Problem,
    algorithm: &Algorithm,
    seed: u64,
    budget: Budget,
    shares: &[f64],
    mut clock: impl FnMut(&Island) -> Option<f64>,
) -> Option<Replication> {
    let mut island = Island::new(problem, algorithm, seed, 0);
    let (mut snapshots, mut seconds) = (Vec::new(), clock(&island)?);
    for &share in shares.iter().chain(&[1.0]) {
        let (until, evaluations) = match budget {
            Budget::Seconds(limit) => (limit * share, u64::MAX),
            Budget::Evaluations(limit) => (f64::INFINITY, (limit as f64 * share).ceil() as u64),
        };
        while seconds < until {
            let status = island.step_until(budget, seconds, evaluations);
            seconds = clock(&island)?;
            if status != StepStatus::Running {
                break;
            }
        }
        snapshots.push(Snapshot { seconds, evaluations: island.evaluations(), points: island.points() });
    }
    snapshots.truncate(shares.len());
    let front = island.archive().into_iter().collect();
    Some(Replication { front, evaluations: island.evaluations(), seconds, snapshots })
}
