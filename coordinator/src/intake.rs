//! A client's request, checked and taken apart into a spec and its instances.

use std::collections::BTreeMap;

use mombo_proto::{Footprint, Solve, Source, Trial, invalid, v1};
use mombo_search::Budget;
use tonic::Status;

use crate::core::{InstanceRef, SolveSpec, Spec, TrialSpec};

/// The most runs that may wait, over all batches.
pub(crate) const MOST_QUEUED: usize = 1_000_000;
/// The most characters in a name or a request key.
const LONGEST_NAME: usize = 200;

pub(crate) struct NewSubmission {
    pub(crate) name: String,
    pub(crate) request_key: Option<String>,
    pub(crate) spec: Spec,
    /// Encoded, by hash.
    pub(crate) instances: BTreeMap<String, Vec<u8>>,
}

impl TryFrom<v1::SubmitRequest> for NewSubmission {
    type Error = Status;

    fn try_from(v1::SubmitRequest { work, name, request_key }: v1::SubmitRequest) -> Result<Self, Status> {
        for (what, text) in [("name", &name), ("request key", &request_key)] {
            if text.chars().count() > LONGEST_NAME {
                return Err(invalid(format!("the {what} is too long"), format!("use up to {LONGEST_NAME} characters")));
            }
        }
        let mut instances = Instances::default();
        let spec = match work.ok_or_else(|| invalid("there is nothing to do", "set solve or batch"))? {
            v1::submit_request::Work::Solve(solve) => {
                let Solve { instance, budget, algorithm, seed, islands, migration, keep_all } = solve.try_into()?;
                let (instance, algorithm) = (instances.add(instance, budget)?, algorithm.to_string());
                Spec::Solve(SolveSpec { instance, algorithm, seed, budget, most_islands: islands, migration, keep_all })
            }
            v1::submit_request::Work::Batch(batch) => Spec::Batch(trials(batch, &mut instances)?),
        };
        let name = if name.is_empty() { instances.first_name.chars().take(LONGEST_NAME).collect() } else { name };
        Ok(Self {
            name,
            request_key: Some(request_key).filter(|key| !key.is_empty()),
            spec,
            instances: instances.encoded,
        })
    }
}

fn trials(batch: v1::Batch, instances: &mut Instances) -> Result<Vec<TrialSpec>, Status> {
    let runs = batch.trials.iter().map(|trial| trial.algorithms.len().max(1).saturating_mul(trial.seeds.len()));
    let runs = runs.fold(0, usize::saturating_add);
    if batch.trials.is_empty() || runs > MOST_QUEUED {
        return Err(invalid(format!("the batch has {runs} runs"), format!("give it 1 to {MOST_QUEUED}")));
    }
    let mut spec = |trial: v1::Trial| {
        let Trial { instance, algorithms, seeds, budget, snapshots } = trial.try_into()?;
        let algorithms = algorithms.iter().map(ToString::to_string).collect();
        Ok(TrialSpec { instance: instances.add(instance, budget)?, algorithms, seeds, budget, snapshots })
    };
    let in_trial = |number, status: Status| Status::new(status.code(), format!("trial {number}: {}", status.message()));
    let trials = batch.trials.into_iter().enumerate();
    trials.map(|(number, trial)| spec(trial).map_err(|status| in_trial(number, status))).collect()
}

/// The distinct instances of one request.
#[derive(Default)]
struct Instances {
    encoded: BTreeMap<String, Vec<u8>>,
    refs: BTreeMap<String, InstanceRef>,
    first_name: String,
}

impl Instances {
    /// Reads the instance, so that a bad one is refused now and not by a worker.
    fn add(&mut self, source: Source, budget: Budget) -> Result<InstanceRef, Status> {
        let (hash, bytes) = source.encode();
        if let Some(known) = self.refs.get(&hash) {
            return Ok(known.clone());
        }
        let instance = source.open_new()?;
        if instance.is_open() {
            return self.add(Source::of(&budget.fit(instance)), budget);
        }
        if self.refs.is_empty() {
            instance.name().clone_into(&mut self.first_name);
        }
        let known = InstanceRef {
            hash: hash.clone(),
            jobs: instance.shop().jobs(),
            first: instance.first().to_vec(),
            footprint: Footprint::of(&instance, bytes.len()),
        };
        self.encoded.insert(hash.clone(), bytes);
        self.refs.insert(hash, known.clone());
        Ok(known)
    }
}
