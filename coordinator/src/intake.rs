//! A client's request, checked and taken apart into a spec and its instances.

use std::collections::BTreeMap;

use mombo_model::{Instance, Job, Shop};
use mombo_plan::Growth;
use mombo_proto::{Solve, Source, Trial, invalid, rejected, v1};
use mombo_search::{Aim, Budget, Cost, Footprint};
use mombo_study::Study;
use tonic::Status;

use crate::core::{InstanceRef, SolveSpec, Spec, StoredPlan, TrialSpec};
use crate::given_plans::checked_start;
use crate::questions::understand;

/// The most runs that may wait, over all batches.
pub(crate) const MOST_QUEUED: usize = 1_000_000;
/// The plans that a task holds beside its search: its archive in a report that waits and in one that is on its way, its
/// share of its group's, and its migrants. The coordinator holds about as many, in the front and the last reports.
const HELD_PLANS: u64 = 400;
/// The most characters in a name or a request key.
pub(crate) const LONGEST_NAME: usize = 200;

pub(crate) struct NewSubmission {
    pub(crate) name: String,
    pub(crate) request_key: Option<String>,
    pub(crate) spec: Spec,
    /// Encoded, by hash.
    pub(crate) instances: BTreeMap<String, Vec<u8>>,
    /// What a batch was made from, if it is of a study.
    pub(crate) study: Option<v1::Study>,
}

impl TryFrom<v1::SubmitRequest> for NewSubmission {
    type Error = Status;

    fn try_from(v1::SubmitRequest { work, name, request_key, study }: v1::SubmitRequest) -> Result<Self, Status> {
        check_length("name", &name).and(check_length("request key", &request_key))?;
        study.iter().try_for_each(|study| Study::from_json(&study.json).map(drop)).map_err(rejected)?;
        let mut instances = Instances::default();
        let spec = match work.ok_or_else(|| invalid("there is nothing to do", "set solve or batch"))? {
            v1::submit_request::Work::Solve(wire) => Spec::Solve(solve(wire.try_into()?, &mut instances)?),
            v1::submit_request::Work::Batch(batch) => Spec::Batch(trials(batch, &mut instances)?),
        };
        let name =
            if name.is_empty() { spec.instances().take(1).map(|first| first.name.clone()).collect() } else { name };
        let request_key = Some(request_key).filter(|key| !key.is_empty());
        Ok(Self { name, request_key, spec, instances: instances.encoded, study })
    }
}

fn check_length(what: &str, text: &str) -> Result<(), Status> {
    if text.chars().count() > LONGEST_NAME {
        return Err(invalid(format!("the {what} is too long"), format!("use up to {LONGEST_NAME} characters")));
    }
    Ok(())
}

fn solve(solve: Solve, instances: &mut Instances) -> Result<SolveSpec, Status> {
    let Solve { budget, mut aim, start, questions, previous, .. } = solve;
    let (mut growth, mut plans) = (None, Vec::new());
    let instance = instances.add(solve.instance, budget, |instance| {
        growth = Growth::of(instance);
        aim.get_or_insert(Aim::for_solve(instance));
        understand(&questions, previous.as_ref(), instance)?;
        plans = checked_start(&start, instance).map_err(rejected)?;
        Ok(())
    })?;
    Ok(SolveSpec {
        instance,
        algorithm: solve.algorithm.to_string(),
        seed: solve.seed,
        budget,
        most_islands: solve.islands,
        migration: solve.migration,
        keep_all: solve.keep_all,
        aim,
        start: plans.into_iter().map(StoredPlan).collect(),
        questions,
        previous,
        reading: solve.reading,
        growth,
        first_hash: None,
        carried: Vec::new(),
    })
}

fn trials(batch: v1::Batch, instances: &mut Instances) -> Result<Vec<TrialSpec>, Status> {
    let runs = batch.trials.iter().map(|trial| trial.algorithms.len().max(1).saturating_mul(trial.seeds.len()));
    let runs = runs.fold(0, usize::saturating_add);
    if batch.trials.is_empty() || runs > MOST_QUEUED {
        return Err(invalid(format!("the batch has {runs} runs"), format!("give it 1 to {MOST_QUEUED}")));
    }
    let mut spec = |trial: v1::Trial| {
        let Trial { instance, algorithms, seeds, budget, snapshots, aim, name, series } = trial.try_into()?;
        check_length("name", &name).and(check_length("series", &series))?;
        let mut instance = instances.add(instance, budget, |_| Ok(()))?;
        if !name.is_empty() {
            instance.name = name;
        }
        let algorithms = algorithms.iter().map(ToString::to_string).collect();
        Ok(TrialSpec { instance, algorithms, seeds, budget, snapshots, aim: aim.or(Some(Aim::Searched)), series })
    };
    let in_trial = |number, status: Status| Status::new(status.code(), format!("trial {number}: {}", status.message()));
    let trials = batch.trials.into_iter().enumerate();
    trials.map(|(number, trial)| spec(trial).map_err(|status| in_trial(number, status))).collect()
}

/// The distinct instances of one request.
#[derive(Default)]
struct Instances {
    encoded: BTreeMap<String, Vec<u8>>,
    /// By the hash of what was sent, unless the budget settled its scenarios.
    known: BTreeMap<String, InstanceRef>,
}

impl Instances {
    /// Reads the instance and has it `check`ed, so that a bad one is refused now and not by a worker.
    fn add(
        &mut self,
        source: Source,
        budget: Budget,
        check: impl FnOnce(&Instance) -> Result<(), Status>,
    ) -> Result<InstanceRef, Status> {
        let (sent, bytes) = source.encode();
        if let Some(known) = self.known.get(&sent) {
            return Ok(known.clone());
        }
        let bytes = Some(bytes).filter(|_| !source.is_json());
        let instance = source.open_new()?;
        check(&instance)?;
        let (is_open, instance) = (instance.is_open(), budget.fit(instance));
        Cost::of(&instance).check_search(instance.scenarios()).map_err(rejected)?;
        // A file is written anew, so that two spellings of one instance have one hash.
        let (hash, bytes) =
            bytes.filter(|_| !is_open).map_or_else(|| Source::of(&instance).encode(), |bytes| (sent.clone(), bytes));
        let known = describe(&instance, hash.clone(), bytes.len());
        self.encoded.insert(hash, bytes);
        self.known.extend((!is_open).then(|| (sent, known.clone())));
        Ok(known)
    }
}

/// What the core is to know of an instance that travels in `encoded` bytes.
pub(crate) fn describe(instance: &Instance, hash: String, encoded: usize) -> InstanceRef {
    let (footprint, lists) = (Footprint::of(instance, encoded), HELD_PLANS * list_bytes(instance.shop()));
    InstanceRef {
        hash,
        jobs: instance.shop().jobs(),
        stages: instance.shop().rules().stages().count(),
        has_lists: instance.shop().has_lists(),
        scenarios: instance.scenarios(),
        first: instance.first().to_vec(),
        footprint: Footprint { task: footprint.task + lists, ..footprint },
        bytes_in_pieces: Footprint::in_pieces(instance, encoded) + lists,
        name: instance.name().chars().take(LONGEST_NAME).collect(),
        goal: instance.goal(),
        unit: instance.unit().unwrap_or_default().chars().take(LONGEST_NAME).collect(),
    }
}

/// The most memory that the lists of one plan take.
fn list_bytes(shop: &Shop) -> u64 {
    if !shop.has_lists() {
        return 0;
    }
    let stations = &shop.rules().stations;
    let crewed = shop.rules().stages().filter(|stage| stations[stage.clone()].iter().any(|station| station.needs_crew));
    let for_each_job = size_of::<Job>() * shop.rules().stages().count() + size_of::<(Job, usize)>() * crewed.count();
    (shop.jobs() * for_each_job + shop.machines() * size_of::<Vec<Job>>()) as u64
}
