//! The standings of runs that are still coming in, by the code that compares them for the report.

use mombo_model::{Error, Goal};

use crate::analysis::{Basis, Comparison, RunValues, Standing};
use crate::definition::{Contender, Size, Study};
use crate::indicators::{Point, Reference};
use crate::report::{finding, plain_standings};

/// Keeps one number for each run: its chief indicator, on the searched scenarios.
pub struct Scoreboard {
    study: Study,
    instances: Vec<RunValues>,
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
    /// Over the runs of each size, which is jobs and machines.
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
    /// Against the baseline, after Holm's correction.
    pub p: Option<f64>,
}

impl Scoreboard {
    /// For `algorithms` on instances of these `sizes`. A `study` gives its labels, and the order of those that it has.
    pub fn new<'a>(
        goal: Goal,
        algorithms: impl IntoIterator<Item = &'a str>,
        sizes: impl IntoIterator<Item = [usize; 2]>,
        study: Option<Study>,
    ) -> Self {
        let mut study = Study::comparing(goal, study.map(|study| study.contenders).unwrap_or_default());
        for algorithm in algorithms {
            if study.find(algorithm).is_none() {
                study.contenders.push(Contender { id: algorithm.into(), label: None, outside: false, supplied: false });
            }
        }
        let unscored = |[jobs, machines]: [usize; 2]| RunValues {
            size: Size { jobs, machines },
            values: vec![Vec::new(); study.contenders.len()],
        };
        Self { instances: sizes.into_iter().map(unscored).collect(), study }
    }

    /// Scores an instance anew, from all of its runs so far: each one's algorithm and front. They share one scale.
    pub fn score(&mut self, instance: usize, runs: &[(String, Vec<Point>)]) {
        let values = &mut self.instances[instance].values;
        values.iter_mut().for_each(Vec::clear);
        let Some(reference) = Reference::over(runs.iter().map(|(_, front)| &front[..])) else { return };
        for (algorithm, front) in runs.iter().filter(|(_, front)| !front.is_empty()) {
            if let Some(contender) = self.study.find(algorithm) {
                values[contender].push(reference.measure(self.study.indicator(), front));
            }
        }
    }

    /// The standings, with every algorithm tested against `baseline`, or against the first.
    pub fn standings(&self, baseline: Option<&str>) -> Result<Standings, Error> {
        let mut study = self.study.clone();
        baseline.into_iter().try_for_each(|name| study.set_baseline(name))?;
        let comparison = Comparison::over(&study, &self.instances, Basis::Searched, study.indicator());
        let ranks = comparison.friedman.as_ref().map(|friedman| &friedman.ranks[..]);
        let of_size = |(size, standings): &(Size, Vec<Standing>)| {
            ([size.jobs, size.machines], self.rows(standings, Some(*size), None))
        };
        Ok(Standings {
            indicator: study.indicator().name(study.goal),
            larger_is_better: study.indicator().larger_is_better(),
            instances_compared: comparison.instances(),
            overall: self.rows(&comparison.overall, None, ranks),
            sizes: comparison.sizes.iter().map(of_size).collect(),
            finding: finding(&study, &comparison),
            table: plain_standings(&study, &comparison),
        })
    }

    fn rows(&self, standings: &[Standing], size: Option<Size>, ranks: Option<&[f64]>) -> Vec<StandingsRow> {
        let instances = || self.instances.iter().filter(|each| size.is_none_or(|size| each.size == size));
        let row = |(place, (contender, standing)): (usize, (&Contender, &Standing))| StandingsRow {
            algorithm: contender.id.clone(),
            label: contender.label().into(),
            runs: instances().map(|each| each.values[place].len()).sum(),
            mean: standing.mean,
            deviation: standing.deviation,
            rank: ranks.map(|ranks| ranks[place]),
            p: standing.contrast.map(|contrast| contrast.holm),
        };
        let mut rows: Vec<_> = self.study.contenders.iter().zip(standings).enumerate().map(row).collect();
        let merit = |row: &StandingsRow| row.mean.map_or(f64::NEG_INFINITY, |mean| self.study.indicator().merit(mean));
        rows.sort_by(|a, b| merit(b).total_cmp(&merit(a)));
        rows
    }
}
