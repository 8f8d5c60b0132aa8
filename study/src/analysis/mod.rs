//! Every run's indicators, and the comparisons that are drawn from them.

mod comparison;

use std::collections::BTreeMap;
use std::fmt;

use mombo_kernel::Error;
use rayon::prelude::*;

pub(crate) use comparison::{Comparison, LEVEL, Standing, Verdict};

use crate::directory::Directory;
use crate::indicators::{Indicator, Point, Yardstick, non_dominated};
use crate::plan::{Case, Plan};
use crate::record::{Done, Outcome, Provenance, Record};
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
    values: [f64; Indicator::ALL.len()],
}

impl Measured {
    pub(crate) fn value(&self, indicator: Indicator) -> f64 {
        self.values[indicator as usize]
    }
}

/// A moment of a run.
pub(crate) struct Moment {
    pub(crate) seconds: f64,
    pub(crate) evaluations: u64,
    pub(crate) hypervolume: f64,
}

/// A run that gave a front.
pub(crate) struct Scored {
    /// `None` for a front from another solver.
    pub(crate) provenance: Option<Provenance>,
    /// The snapshots, and last the end of the run.
    pub(crate) progress: Vec<Moment>,
    measured: [Option<Measured>; 2],
}

impl Scored {
    pub(crate) fn on(&self, basis: Basis) -> Option<&Measured> {
        self.measured[basis as usize].as_ref()
    }
}

/// What became of a planned run.
pub(crate) enum Entry {
    Missing,
    Failed(String),
    Scored(Box<Scored>),
}

/// The runs of one instance.
pub(crate) struct Scores<'a> {
    pub(crate) case: &'a Case,
    pub(crate) yardsticks: [Option<Yardstick>; 2],
    /// By contender, then by replication.
    pub(crate) entries: Vec<Vec<Entry>>,
}

impl<'a> Scores<'a> {
    fn read(plan: &Plan, case: &'a Case, directory: &Directory) -> Result<Self, Error> {
        let (mut records, fresh) = (directory.records(case)?, directory.fresh_prices(case, plan.fresh)?);
        records.retain(|key, _| plan.includes(key));
        let fronts: BTreeMap<_, _> = records
            .iter()
            .filter_map(|(key, record)| record.done().map(|done| (key, done)))
            .map(|(key, done)| (key, [Some(done.points()), fresh.get(&done.fingerprint()).cloned()]))
            .collect();
        let yardsticks = [0, 1].map(|basis| Yardstick::over(fronts.values().filter_map(|f| f[basis].as_deref())));
        let entry = |key| match records.get(&key) {
            Some(Record { outcome: Outcome::Failed(reason), .. }) => Entry::Failed(reason.clone()),
            record => match record.and_then(Record::done) {
                Some(done) => Entry::Scored(Box::new(score(done, &fronts[&key], &yardsticks))),
                None => Entry::Missing,
            },
        };
        let entries = plan.contenders.iter().map(|contender| plan.keys(contender).map(entry).collect()).collect();
        Ok(Self { case, yardsticks, entries })
    }

    pub(crate) fn scored(&self, contender: usize) -> impl Iterator<Item = &Scored> {
        self.entries[contender].iter().filter_map(|entry| match entry {
            Entry::Scored(scored) => Some(&**scored),
            Entry::Missing | Entry::Failed(_) => None,
        })
    }

    /// The indicator of each run that gave a front. A missing run gives no value, rather than a bad one.
    fn values(&self, contender: usize, basis: Basis, indicator: Indicator) -> Vec<f64> {
        self.scored(contender).filter_map(|run| run.on(basis)).map(|measured| measured.value(indicator)).collect()
    }

    /// The indicator's mean over the replications.
    pub(crate) fn mean(&self, contender: usize, basis: Basis, indicator: Indicator) -> Option<f64> {
        mean(&self.values(contender, basis, indicator))
    }
}

fn score(done: &Done, fronts: &[Option<Vec<Point>>; 2], yardsticks: &[Option<Yardstick>; 2]) -> Scored {
    let measured = [0, 1].map(|basis| {
        let (front, yardstick) = (non_dominated(fronts[basis].as_ref()?), yardsticks[basis].as_ref()?);
        Some(Measured { values: Indicator::ALL.map(|indicator| yardstick.measure(indicator, &front)), front })
    });
    let mut progress = Vec::new();
    if let (Some(effort), Some(yardstick)) = (&done.effort, &yardsticks[Basis::Searched as usize]) {
        let moment = |seconds, evaluations, front: &[Point]| Moment {
            seconds,
            evaluations,
            hypervolume: yardstick.measure(Indicator::Hypervolume, front),
        };
        progress.extend(effort.snapshots.iter().map(|shot| moment(shot.seconds, shot.evaluations, &shot.front)));
        progress.push(moment(effort.seconds, effort.evaluations, &done.points()));
    }
    Scored { provenance: done.effort.as_ref().map(|effort| effort.provenance.clone()), progress, measured }
}

/// A study's runs, scored and compared.
pub(crate) struct Analysis<'a> {
    pub(crate) plan: &'a Plan,
    pub(crate) scores: Vec<Scores<'a>>,
    /// One for each indicator, on each basis on which anything was priced.
    pub(crate) comparisons: Vec<Comparison>,
}

impl<'a> Analysis<'a> {
    pub(crate) fn of(plan: &'a Plan, directory: &Directory) -> Result<Self, Error> {
        let scores: Vec<Scores> =
            plan.cases.par_iter().map(|case| Scores::read(plan, case, directory)).collect::<Result<_, _>>()?;
        let priced = |basis: &Basis| scores.iter().any(|scores| scores.yardsticks[*basis as usize].is_some());
        let wanted: Vec<_> =
            Basis::ALL.into_iter().filter(priced).flat_map(|basis| Indicator::ALL.map(|each| (basis, each))).collect();
        let comparisons =
            wanted.into_par_iter().map(|(basis, indicator)| Comparison::of(plan, &scores, basis, indicator)).collect();
        Ok(Self { plan, scores, comparisons })
    }

    /// The comparisons by the paper's own indicator, on each basis.
    pub(crate) fn headlines(&self) -> impl Iterator<Item = &Comparison> {
        self.comparisons.iter().filter(|comparison| comparison.indicator == Indicator::Hypervolume)
    }

    pub(crate) fn entries(&self) -> impl Iterator<Item = &Entry> {
        self.scores.iter().flat_map(|scores| scores.entries.iter().flatten())
    }

    pub(crate) fn provenances(&self) -> impl Iterator<Item = &Provenance> {
        let runs = (0..self.plan.contenders.len()).flat_map(|contender| self.runs_of(contender));
        runs.filter_map(|run| run.provenance.as_ref())
    }

    pub(crate) fn runs_of(&self, contender: usize) -> impl Iterator<Item = &Scored> {
        self.scores.iter().flat_map(move |scores| scores.scored(contender))
    }
}
