//! The standings of a batch. Only an instance that has a new run is scored again.

use std::collections::{BTreeMap, BTreeSet};
use std::num::NonZeroUsize;
use std::sync::{Arc, Mutex, PoisonError};

use lru::LruCache;
use mombo_proto::{SubmissionId, refusal, rejected, v1};
use mombo_study::indicators::Point;
use mombo_study::{Scoreboard, StandingsRow, Study};
use tonic::{Code, Status};

use crate::core::TrialSpec;
use crate::handle::Handle;
use crate::pool::BlockingPool;
use crate::state::State;

/// The batches whose scores are kept.
const KEPT: NonZeroUsize = NonZeroUsize::new(32).unwrap();
/// Every pair of algorithms is a test, and every instance has a list for each.
const MOST_ALGORITHMS: usize = 200;

type Slot = Arc<tokio::sync::Mutex<Option<BatchScores>>>;

pub(crate) struct Scoreboards {
    handle: Handle,
    pool: BlockingPool,
    kept: Mutex<LruCache<SubmissionId, Slot>>,
}

/// A batch, or one of its series, and how many of its runs have ended.
#[derive(Clone, PartialEq)]
struct Tally {
    id: SubmissionId,
    uid: String,
    ended: u32,
}

/// Where an instance's runs are: a submission, a trial's number there, and its algorithms.
type Sources = Vec<(SubmissionId, usize, Vec<String>)>;

struct BatchScores {
    board: Scoreboard,
    instances: Vec<Sources>,
    /// The instance of each submission's trial.
    places: BTreeMap<(SubmissionId, usize), usize>,
    /// What has been scored.
    tallies: Vec<Tally>,
    /// The last answer, and the baseline that it was for.
    answer: Option<(String, v1::Standings)>,
}

impl Scoreboards {
    pub(crate) fn new(handle: Handle) -> Self {
        Self { handle, pool: BlockingPool::new(2), kept: Mutex::new(LruCache::new(KEPT)) }
    }

    pub(crate) async fn standings(&self, request: v1::GetStandingsRequest) -> Result<v1::Standings, Status> {
        let v1::GetStandingsRequest { id, uid, baseline } = request;
        let mut slot = self.slot(id).lock_owned().await;
        let (submission, tallies) = self.handle.request(move |state| tallies(state, id, &uid)).await?;
        if !slot.as_ref().is_some_and(|scores| scores.leads_to(&tallies)) {
            let tallies = tallies.clone();
            *slot = Some(self.handle.request(move |state| BatchScores::new(state, id, tallies)).await?);
        }
        let mut scores = tokio::sync::OwnedMutexGuard::map(slot, |slot| slot.as_mut().expect("it was just filled"));
        if scores.tallies != tallies {
            scores.answer = None;
            for instance in self.changed_instances(&scores).await? {
                // One at a time, so that the state's thread is never held for long.
                let sources = scores.instances[instance].clone();
                let runs = self.handle.request(move |state| fronts(state, &sources)).await?;
                scores = self.pool.run(move || (scores.board.score(instance, &runs), scores).1).await?;
            }
            scores.tallies = tallies;
        }
        let standings = self.pool.run(move || scores.answer(baseline)).await??;
        Ok(v1::Standings { submission: Some(submission), ..standings })
    }

    async fn changed_instances(&self, scores: &BatchScores) -> Result<BTreeSet<usize>, Status> {
        let mut changed = BTreeSet::new();
        for &Tally { id, ended, .. } in &scores.tallies {
            let trials = self.handle.request(move |state| Ok(state.store.trials_since(id, ended)?)).await?;
            changed.extend(trials.into_iter().filter_map(|trial| scores.places.get(&(id, trial))));
        }
        Ok(changed)
    }

    fn slot(&self, id: SubmissionId) -> Slot {
        let mut kept = self.kept.lock().unwrap_or_else(PoisonError::into_inner);
        Arc::clone(kept.get_or_insert(id, Slot::default))
    }
}

/// The batch's status, and the tallies of its series, the oldest first.
fn tallies(state: &State, id: SubmissionId, uid: &str) -> Result<(v1::Submission, Vec<Tally>), Status> {
    state.check_uid(id, uid)?;
    let submission = state.status(id)?;
    if submission.batch.is_none() {
        let cause = format!("submission {id} is a solve, and has no standings");
        return Err(refusal(Code::FailedPrecondition, cause, "ask for its front"));
    }
    let mut ids = BTreeSet::from([id]);
    for series in series_of(&state.trials(id)?) {
        ids.extend(state.store.in_series(id, series)?);
    }
    let tally = |id| {
        let v1::Submission { uid, batch, .. } = state.status(id)?;
        Ok(Tally { id, uid, ended: batch.map_or(0, |batch| batch.done + batch.failed) })
    };
    Ok((submission, ids.into_iter().map(tally).collect::<Result<_, Status>>()?))
}

fn series_of(trials: &[TrialSpec]) -> BTreeSet<&str> {
    trials.iter().map(|trial| trial.series.as_str()).filter(|series| !series.is_empty()).collect()
}

/// The algorithm and the front of each run on one instance. A run that was made twice counts once.
fn fronts(state: &State, sources: &Sources) -> Result<Vec<(String, Vec<Point>)>, Status> {
    let mut fronts = BTreeMap::new();
    for (id, trial, algorithms) in sources {
        for run in state.store.trial_runs(*id, *trial)?.into_iter().filter(|run| !run.front.is_empty()) {
            let points = run.front.iter().map(|member| member.goal_values().into()).collect();
            fronts.insert((&algorithms[run.algorithm as usize], run.seed), points);
        }
    }
    Ok(fronts.into_iter().map(|((algorithm, _), points)| (algorithm.clone(), points)).collect())
}

impl BatchScores {
    /// With no run scored yet.
    fn new(state: &State, id: SubmissionId, mut tallies: Vec<Tally>) -> Result<Self, Status> {
        let own = state.trials(id)?;
        let (series, goal) = (series_of(&own), own[0].instance.goal);
        let (mut instances, mut named_sizes, mut algorithms, mut study) = (Vec::new(), Vec::new(), Vec::new(), None);
        let (mut places, mut known) = (BTreeMap::new(), BTreeMap::new());
        let refuse = |cause: String| refusal(Code::FailedPrecondition, cause, "ask for each instance's front");
        for tally in &mut tallies {
            tally.ended = 0;
            if study.is_none() {
                study = state.store.study(tally.id)?.filter(|study| series.contains(study.series.as_str()));
            }
            let counts = |trial: &TrialSpec| tally.id == id || series.contains(trial.series.as_str());
            for (number, trial) in state.trials(tally.id)?.iter().enumerate().filter(|(_, trial)| counts(trial)) {
                let instance = &trial.instance;
                if instance.goal != goal {
                    return Err(refuse(format!("the instances of submission {id} differ in their goal")));
                }
                let place = *known.entry((instance.hash.clone(), instance.name.clone())).or_insert_with(|| {
                    instances.push(Sources::new());
                    // A batch of schema 1 did not record its machines, and so has no standings by size.
                    let size = if instance.stages > 0 { [instance.jobs, instance.stages] } else { [0; 2] };
                    named_sizes.push((instance.name.clone(), size));
                    named_sizes.len() - 1
                });
                instances[place].push((tally.id, number, trial.algorithms.clone()));
                places.insert((tally.id, number), place);
                for algorithm in &trial.algorithms {
                    algorithms.extend((!algorithms.contains(algorithm)).then(|| algorithm.clone()));
                    if algorithms.len() > MOST_ALGORITHMS {
                        return Err(refuse(format!("submission {id} has over {MOST_ALGORITHMS} algorithms to rank")));
                    }
                }
            }
        }
        let study = study.map(|study| Study::from_json(&study.json)).transpose().map_err(rejected)?;
        let board = Scoreboard::new(goal, algorithms.iter().map(String::as_str), named_sizes, study);
        Ok(Self { board, instances, places, tallies, answer: None })
    }

    /// Whether nothing has happened since but that more runs ended.
    fn leads_to(&self, now: &[Tally]) -> bool {
        let goes_on = |(old, new): (&Tally, &Tally)| old.id == new.id && old.uid == new.uid && old.ended <= new.ended;
        self.tallies.len() == now.len() && self.tallies.iter().zip(now).all(goes_on)
    }

    fn answer(&mut self, baseline: String) -> Result<v1::Standings, Status> {
        if let Some((_, answer)) = self.answer.as_ref().filter(|(known, _)| *known == baseline) {
            return Ok(answer.clone());
        }
        let standings =
            self.board.standings(Some(baseline.as_str()).filter(|name| !name.is_empty())).map_err(rejected)?;
        let of_size = |([jobs, machines], rows): ([usize; 2], _)| v1::SizeStandings {
            jobs: jobs as u32,
            machines: machines as u32,
            algorithms: messages(rows),
        };
        let answer = v1::Standings {
            submission: None,
            indicator: standings.indicator.into(),
            larger_is_better: standings.larger_is_better,
            instances: self.instances.len() as u32,
            instances_compared: standings.instances_compared as u32,
            algorithms: messages(standings.overall),
            sizes: standings.sizes.into_iter().map(of_size).filter(|size| size.machines > 0).collect(),
            finding: standings.finding.unwrap_or_default(),
            table: standings.table,
        };
        Ok(self.answer.insert((baseline, answer)).1.clone())
    }
}

fn messages(rows: Vec<StandingsRow>) -> Vec<v1::Standing> {
    let message = |StandingsRow { algorithm, label, runs, mean, deviation, rank, p }| v1::Standing {
        algorithm,
        label,
        runs: runs as u32,
        mean,
        std: deviation,
        rank,
        p,
    };
    rows.into_iter().map(message).collect()
}
