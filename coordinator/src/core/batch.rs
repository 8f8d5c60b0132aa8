//! The runs of a batch: which wait, and how often each has gone wrong.

use std::collections::{BTreeMap, BTreeSet};

use mombo_proto::v1::assignment::Role;
use mombo_proto::{LeaseId, v1};
use mombo_search::Budget;

use super::lease::{MOST_STRIKES, SUSPECT_DEATHS};
use super::record::{BatchCounts, Ending};
use super::spec::TrialSpec;
use super::worker::Demand;

pub(super) struct LiveBatch {
    pub(super) trials: Vec<TrialSpec>,
    /// The number of each trial's first run.
    starts: Vec<u32>,
    /// Runs are taken in order, which keeps a worker on one instance for as long as may be.
    waiting: BTreeSet<u32>,
    strikes: BTreeMap<u32, u32>,
    deaths: BTreeMap<u32, u32>,
    /// The weight of all runs, and of those that have ended.
    weight: f64,
    weight_ended: f64,
    pub(super) counts: BatchCounts,
}

impl LiveBatch {
    pub(super) fn new(trials: Vec<TrialSpec>, counts: Option<BatchCounts>, ended: &[u32]) -> Self {
        let mut runs = 0;
        let mut starts = Vec::new();
        for trial in &trials {
            starts.push(runs);
            runs += trial.runs() as u32;
        }
        let mut batch = Self {
            weight: trials.iter().map(|trial| weight(trial) * trial.runs() as f64).sum(),
            weight_ended: 0.0,
            trials,
            starts,
            waiting: (0..runs).collect(),
            strikes: BTreeMap::new(),
            deaths: BTreeMap::new(),
            counts: BatchCounts { runs, ..counts.unwrap_or_default() },
        };
        ended.iter().for_each(|&run| batch.mark_ended(run));
        batch
    }

    pub(super) fn queued(&self) -> usize {
        self.waiting.len()
    }

    pub(super) fn first_waiting(&self) -> Option<u32> {
        self.waiting.first().copied()
    }

    /// The first waiting run that `fits`, and that is no suspect.
    pub(super) fn next(&self, fits: impl Fn(Demand) -> bool) -> Option<u32> {
        let mut from = 0;
        loop {
            let run = *self.waiting.range(from..).find(|&&run| self.deaths(run) < SUSPECT_DEATHS)?;
            if fits(self.demand(run)) {
                return Some(run);
            }
            // The runs with its other seeds ask the same.
            let v1::Run { trial, algorithm, .. } = self.describe(run);
            from = self.starts[trial as usize] + (algorithm + 1) * self.trial(run).seeds.len() as u32;
        }
    }

    pub(super) fn demand(&self, run: u32) -> Demand<'_> {
        let trial = self.trial(run);
        Demand {
            instance: &trial.instance,
            algorithm: &trial.algorithms[self.describe(run).algorithm as usize],
            aim: trial.aim,
        }
    }

    pub(super) fn deaths(&self, run: u32) -> u32 {
        self.deaths.get(&run).copied().unwrap_or(0)
    }

    pub(super) fn note_death(&mut self, run: u32) {
        *self.deaths.entry(run).or_default() += 1;
    }

    pub(super) fn waiting_suspects(&self) -> impl Iterator<Item = u32> {
        let suspects =
            self.deaths.iter().filter(|&(run, &deaths)| deaths >= SUSPECT_DEATHS && self.waiting.contains(run));
        suspects.map(|(&run, _)| run)
    }

    /// Takes a run out of the queue, and says whether it was there.
    pub(super) fn take(&mut self, run: u32) -> bool {
        self.waiting.remove(&run)
    }

    /// Lets a run start again, unless it has now had too many strikes.
    pub(super) fn retry(&mut self, run: u32, strikes: u32) -> bool {
        self.waiting.insert(run);
        let count = self.strikes.entry(run).or_default();
        *count += strikes;
        *count < MOST_STRIKES
    }

    /// Counts a run as ended, and gives the number that ended before it.
    pub(super) fn end(&mut self, run: &v1::Run) -> u32 {
        self.mark_ended(run.number);
        *if run.failure.is_empty() { &mut self.counts.done } else { &mut self.counts.failed } += 1;
        self.counts.done + self.counts.failed - 1
    }

    fn mark_ended(&mut self, run: u32) {
        self.waiting.remove(&run);
        self.strikes.remove(&run);
        self.deaths.remove(&run);
        self.weight_ended += weight(self.trial(run));
    }

    pub(super) fn ending(&self) -> Option<Ending> {
        let BatchCounts { runs, done, failed } = self.counts;
        (done + failed == runs).then(|| match failed {
            0 => Ending::Done,
            _ => Ending::Failed(format!("{failed} of {runs} runs failed")),
        })
    }

    pub(super) fn progress(&self) -> f64 {
        if self.ending().is_some() { 1.0 } else { (self.weight_ended / self.weight).min(1.0) }
    }

    pub(super) fn trial(&self, run: u32) -> &TrialSpec {
        &self.trials[self.describe(run).trial as usize]
    }

    /// The run's place in the batch, with no result.
    pub(super) fn describe(&self, number: u32) -> v1::Run {
        let trial = self.starts.partition_point(|&start| start <= number) - 1;
        let (place, seeds) = ((number - self.starts[trial]) as usize, &self.trials[trial].seeds);
        let (algorithm, seed) = ((place / seeds.len()) as u32, seeds[place % seeds.len()]);
        v1::Run { number, trial: trial as u32, algorithm, seed, ..v1::Run::default() }
    }

    pub(super) fn assignment(&self, lease: LeaseId, run: u32) -> v1::Assignment {
        let (trial, seed) = (self.trial(run), self.describe(run).seed);
        let role = Role::Run(v1::RunRole { snapshots: trial.snapshots.clone() });
        self.demand(run).assignment(lease, seed, trial.budget, role)
    }
}

/// A guess at how long one run takes beside the others. An evaluation's cost grows with the number of jobs.
fn weight(trial: &TrialSpec) -> f64 {
    match trial.budget {
        Budget::Seconds(seconds) => seconds,
        Budget::Evaluations(count) => count as f64 * trial.instance.jobs as f64 * 1e-8,
    }
}
