//! The standings of runs that are still coming in, by the code that compares them for the report.

use mombo_model::{Error, Goal};

use crate::analysis::{Basis, Comparison, Ranking, RunValues};
use crate::definition::{Contender, Size, Study};
use crate::indicators::{Indicator, Point, Reference, rpd};
use crate::report::{finding, plain_standings};

/// Keeps one number for each run on the searched scenarios: its hypervolume or, with one criterion, its value.
pub struct Scoreboard {
    study: Study,
    instances: Vec<ScoredInstance>,
}

struct ScoredInstance {
    best_known: Option<f64>,
    /// What deviations are taken from, once there is a run.
    reference: Option<f64>,
    runs: RunValues,
}

/// Who is ahead.
#[derive(Debug)]
pub struct Standings {
    /// The indicator's name.
    pub indicator: &'static str,
    /// Which way it is better.
    pub larger_is_better: bool,
    /// The instances that `overall` counts.
    pub instances_compared: usize,
    /// Over the instances' means, the best first.
    pub overall: Vec<StandingsRow>,
    /// The same for each size, which is jobs and machines.
    pub sizes: Vec<([usize; 2], Vec<StandingsRow>)>,
    /// Who leads, where and how surely.
    pub finding: Option<String>,
    /// The overall standings, for a terminal.
    pub table: String,
}

/// One algorithm's standing.
#[derive(Debug)]
pub struct StandingsRow {
    /// With its settings.
    pub algorithm: String,
    /// What the study calls it.
    pub label: String,
    /// Its runs that gave a front.
    pub runs: usize,
    /// The indicator's mean.
    pub mean: Option<f64>,
    /// Its standard deviation.
    pub deviation: Option<f64>,
    /// The mean rank over the instances.
    pub rank: Option<f64>,
    /// Against the baseline, after Holm's correction over all pairs.
    pub p: Option<f64>,
}

impl Scoreboard {
    /// For `algorithms` on `instances`, each with its name and its size. A `study` gives its reference, its labels, and
    /// the order of the algorithms that it has.
    pub fn new<'a>(
        goal: Goal,
        algorithms: impl IntoIterator<Item = &'a str>,
        instances: impl IntoIterator<Item = (String, [usize; 2])>,
        study: Option<Study>,
    ) -> Self {
        let mut study = study.unwrap_or_else(|| Study::comparing(goal, Vec::new()));
        study.baseline.clear();
        for algorithm in algorithms {
            if study.find(algorithm).is_none() {
                study.contenders.push(Contender { id: algorithm.into(), label: None, outside: false, supplied: false });
            }
        }
        let unscored = |(name, [jobs, machines]): (String, [usize; 2])| {
            let values = vec![Vec::new(); study.contenders.len()];
            let runs = RunValues { size: Size { jobs, machines }, lines: None, values };
            ScoredInstance { best_known: study.best_known(&name), reference: None, runs }
        };
        Self { instances: instances.into_iter().map(unscored).collect(), study }
    }

    /// Scores an instance anew, from all of its runs so far: each one's algorithm and front. They share one scale.
    pub fn score(&mut self, instance: usize, runs: &[(String, Vec<Point>)]) {
        let instance = &mut self.instances[instance];
        instance.runs.values.iter_mut().for_each(Vec::clear);
        let Some(reference) = Reference::over(runs.iter().map(|(_, front)| &front[..])) else { return };
        let reference = reference.with_best_known(instance.best_known);
        instance.reference = Some(reference.value());
        let kept = if self.study.goal.second().is_some() { Indicator::Hypervolume } else { Indicator::Value };
        for (algorithm, front) in runs.iter().filter(|(_, front)| !front.is_empty()) {
            if let Some(contender) = self.study.find(algorithm) {
                instance.runs.values[contender].extend(reference.measure(kept, front));
            }
        }
    }

    /// The standings, with every algorithm tested against `baseline`, or against the first.
    pub fn standings(&self, baseline: Option<&str>) -> Result<Standings, Error> {
        let mut study = self.study.clone();
        baseline.into_iter().try_for_each(|name| study.set_baseline(name))?;
        let chief = Indicator::chief(study.goal, self.instances.iter().filter_map(|each| each.reference));
        let instances: Vec<RunValues> = self.instances.iter().map(|each| each.run_values(chief)).collect();
        let comparison = Comparison::of(&instances, study.contenders.len(), Basis::Searched, chief, chief);
        let of_size = |(size, ranking): &(Size, Ranking)| {
            ([size.jobs, size.machines], self.rows(ranking, study.baseline(), Some(*size)))
        };
        Ok(Standings {
            indicator: chief.name(),
            larger_is_better: chief.larger_is_better(),
            instances_compared: comparison.overall.instances,
            overall: self.rows(&comparison.overall, study.baseline(), None),
            sizes: comparison.sizes.iter().map(of_size).collect(),
            finding: finding(&study, &comparison),
            table: plain_standings(&study, &comparison),
        })
    }

    fn rows(&self, ranking: &Ranking, baseline: usize, size: Option<Size>) -> Vec<StandingsRow> {
        let instances = || self.instances.iter().filter(|each| size.is_none_or(|size| each.runs.size == size));
        let row = |place: usize| {
            let (contender, standing) = (&self.study.contenders[place], &ranking.standings[place]);
            StandingsRow {
                algorithm: contender.id.clone(),
                label: contender.label().into(),
                runs: instances().map(|each| each.runs.values[place].len()).sum(),
                mean: standing.mean,
                deviation: standing.deviation(),
                rank: standing.rank.filter(|_| size.is_none()),
                p: ranking.contrast(baseline, place).map(|contrast| contrast.holm),
            }
        };
        let unranked = (0..ranking.standings.len()).filter(|place| !ranking.order.contains(place));
        ranking.order.iter().copied().chain(unranked).map(row).collect()
    }
}

impl ScoredInstance {
    fn run_values(&self, chief: Indicator) -> RunValues {
        let mut runs = self.runs.clone();
        if let (Indicator::Rpd, Some(reference)) = (chief, self.reference) {
            for values in &mut runs.values {
                *values = values.iter().filter_map(|&value| rpd(value, reference)).collect();
            }
        }
        runs
    }
}
