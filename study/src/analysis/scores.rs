//! The indicators of each run on one instance.

use std::collections::BTreeMap;
use std::fmt;

use mombo_model::Error;

use super::ranking::RunValues;
use crate::definition::{Case, Study};
use crate::directory::Directory;
use crate::indicators::{Indicator, Point, Reference, non_dominated};
use crate::record::{Completed, Provenance, RunRecord, RunResult};
use crate::statistics::mean;

/// The scenarios on which a front is priced.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Basis {
    Searched,
    Fresh,
}

impl Basis {
    pub(crate) const ALL: [Self; 2] = [Self::Searched, Self::Fresh];

    pub(crate) fn key(self) -> &'static str {
        match self {
            Self::Searched => "searched",
            Self::Fresh => "fresh",
        }
    }
}

impl fmt::Display for Basis {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Searched => "the searched scenarios",
            Self::Fresh => "fresh scenarios",
        })
    }
}

/// A front on one basis, and its indicators.
pub(crate) struct Measured {
    pub(crate) front: Vec<Point>,
    values: [Option<f64>; Indicator::ALL.len()],
}

impl Measured {
    pub(crate) fn value(&self, indicator: Indicator) -> Option<f64> {
        self.values[indicator as usize]
    }
}

/// Where a run stood, at a snapshot or at its end.
pub(crate) struct Checkpoint {
    pub(crate) seconds: f64,
    pub(crate) evaluations: u64,
    values: [Option<f64>; Self::TRACKED.len()],
}

impl Checkpoint {
    /// The indicators that a headline may rest on.
    const TRACKED: [Indicator; 3] = [Indicator::Hypervolume, Indicator::Value, Indicator::Rpd];

    pub(crate) fn value(&self, indicator: Indicator) -> Option<f64> {
        self.values[Self::TRACKED.iter().position(|&tracked| tracked == indicator)?]
    }
}

/// A run that gave a front.
pub(crate) struct Scored {
    /// `None` for a front from another solver.
    pub(crate) provenance: Option<Provenance>,
    /// The snapshots, and last the end of the run.
    pub(crate) progress: Vec<Checkpoint>,
    measured: [Option<Measured>; 2],
}

impl Scored {
    pub(crate) fn on(&self, basis: Basis) -> Option<&Measured> {
        self.measured[basis as usize].as_ref()
    }
}

/// What became of a planned run.
pub(crate) enum RunStatus {
    Missing,
    Failed(String),
    Scored(Box<Scored>),
}

/// The runs of one instance.
pub(crate) struct Scores<'a> {
    pub(crate) case: &'a Case,
    pub(crate) references: [Option<Reference>; 2],
    /// By contender, then by replication.
    pub(crate) entries: Vec<Vec<RunStatus>>,
}

impl<'a> Scores<'a> {
    pub(super) fn read(study: &Study, case: &'a Case, directory: &Directory) -> Result<Self, Error> {
        let (mut records, fresh) = (directory.records(case)?, directory.fresh_prices(case, study.fresh)?);
        records.retain(|key, _| study.includes(key));
        let fronts: BTreeMap<_, _> = records
            .iter()
            .filter_map(|(key, record)| record.done().map(|done| (key, done)))
            .map(|(key, done)| {
                (key, [Some(done.points()), fresh.get(&done.fingerprint()).map(|prices| prices.points.clone())])
            })
            .collect();
        let references = [0, 1].map(|basis| {
            let reference = Reference::over(fronts.values().filter_map(|front| front[basis].as_deref()))?;
            Some(reference.with_best_known(study.best_known(&case.name)))
        });
        let entry = |key| match records.get(&key) {
            Some(RunRecord { outcome: RunResult::Failed(reason), .. }) => RunStatus::Failed(reason.clone()),
            record => match record.and_then(RunRecord::done) {
                Some(done) => RunStatus::Scored(Box::new(score(done, &fronts[&key], &references))),
                None => RunStatus::Missing,
            },
        };
        let entries = study.contenders.iter().map(|contender| study.keys(contender).map(entry).collect()).collect();
        Ok(Self { case, references, entries })
    }

    /// Those of `instances` on which every contender has a value, leaving aside the contenders that have none at all.
    pub(crate) fn shared<'s>(
        instances: impl IntoIterator<Item = &'s Self>,
        basis: Basis,
        indicator: Indicator,
    ) -> Vec<&'s Self> {
        let has_runs = |scores: &Self, contender| !scores.values(contender, basis, indicator).is_empty();
        let instances: Vec<&Self> = instances.into_iter().collect();
        let contenders = instances.first().map_or(0, |scores| scores.entries.len());
        shared(instances, contenders, has_runs)
    }

    pub(crate) fn scored(&self, contender: usize) -> impl Iterator<Item = &Scored> {
        self.entries[contender].iter().filter_map(|entry| match entry {
            RunStatus::Scored(scored) => Some(&**scored),
            RunStatus::Missing | RunStatus::Failed(_) => None,
        })
    }

    /// The indicator of each run that gave a front. A missing run gives no value, rather than a bad one.
    pub(crate) fn values(&self, contender: usize, basis: Basis, indicator: Indicator) -> Vec<f64> {
        self.scored(contender).filter_map(|run| run.on(basis)?.value(indicator)).collect()
    }

    pub(super) fn run_values(&self, basis: Basis, indicator: Indicator) -> RunValues {
        let values = (0..self.entries.len()).map(|contender| self.values(contender, basis, indicator)).collect();
        RunValues { size: self.case.size, lines: self.case.lines, values }
    }

    /// The indicator's mean over the replications.
    pub(crate) fn mean(&self, contender: usize, basis: Basis, indicator: Indicator) -> Option<f64> {
        mean(&self.values(contender, basis, indicator))
    }
}

/// See [`Scores::shared`].
pub(super) fn shared<T>(mut instances: Vec<&T>, contenders: usize, has_runs: impl Fn(&T, usize) -> bool) -> Vec<&T> {
    let present: Vec<usize> =
        (0..contenders).filter(|&contender| instances.iter().any(|each| has_runs(each, contender))).collect();
    instances.retain(|each| present.iter().all(|&contender| has_runs(each, contender)));
    instances
}

fn score(done: &Completed, fronts: &[Option<Vec<Point>>; 2], references: &[Option<Reference>; 2]) -> Scored {
    let measured = [0, 1].map(|basis| {
        let (front, reference) = (non_dominated(fronts[basis].as_ref()?), references[basis].as_ref()?);
        Some(Measured { values: Indicator::ALL.map(|indicator| reference.measure(indicator, &front)), front })
    });
    let mut progress = Vec::new();
    if let (Some(effort), Some(reference)) = (&done.effort, &references[Basis::Searched as usize]) {
        let checkpoint = |seconds, evaluations, front: &[Point]| Checkpoint {
            seconds,
            evaluations,
            values: Checkpoint::TRACKED.map(|each| reference.measure(each, front)),
        };
        progress.extend(effort.snapshots.iter().map(|shot| checkpoint(shot.seconds, shot.evaluations, &shot.front)));
        progress.push(checkpoint(effort.seconds, effort.evaluations, &done.points()));
    }
    Scored { provenance: done.effort.as_ref().map(|effort| effort.provenance.clone()), progress, measured }
}
