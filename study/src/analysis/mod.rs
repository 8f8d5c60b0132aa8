//! Every run's indicators, and the comparisons that are drawn from them.

mod comparison;
mod ranking;
mod scores;

use mombo_model::Error;
use rayon::prelude::*;

pub(crate) use comparison::Comparison;
pub(crate) use ranking::{Contrast, Ranking, RunValues, Standing, sample};
pub(crate) use scores::{Basis, Checkpoint, Measured, RunStatus, Scored, Scores};

use crate::definition::Study;
use crate::directory::Directory;
use crate::indicators::{Indicator, Reference};
use crate::record::Provenance;

/// A study's runs, scored and compared.
pub(crate) struct Analysis<'a> {
    pub(crate) study: &'a Study,
    pub(crate) scores: Vec<Scores<'a>>,
    /// One for each indicator, on each basis on which anything was priced.
    pub(crate) comparisons: Vec<Comparison>,
}

impl<'a> Analysis<'a> {
    pub(crate) fn of(study: &'a Study, directory: &Directory) -> Result<Self, Error> {
        let scores: Vec<Scores> =
            study.cases.par_iter().map(|case| Scores::read(study, case, directory)).collect::<Result<_, _>>()?;
        let references = |basis: Basis| scores.iter().filter_map(move |each| each.references[basis as usize].as_ref());
        let priced = Basis::ALL.into_iter().filter(|&basis| references(basis).next().is_some());
        let indicators = Indicator::measured(study.goal);
        let wanted: Vec<_> = priced.flat_map(|basis| indicators.iter().map(move |&each| (basis, each))).collect();
        let compare = |(basis, indicator): (Basis, Indicator)| {
            let instances: Vec<RunValues> = scores.iter().map(|each| each.run_values(basis, indicator)).collect();
            let chief = Indicator::chief(study.goal, references(basis).map(Reference::value));
            Comparison::of(&instances, study.contenders.len(), basis, indicator, chief)
        };
        let comparisons = wanted.into_par_iter().map(compare).collect();
        Ok(Self { study, scores, comparisons })
    }

    /// The comparisons by the chief indicator, on each basis.
    pub(crate) fn headlines(&self) -> impl Iterator<Item = &Comparison> {
        self.comparisons.iter().filter(|comparison| comparison.is_chief)
    }

    pub(crate) fn entries(&self) -> impl Iterator<Item = &RunStatus> {
        self.scores.iter().flat_map(|scores| scores.entries.iter().flatten())
    }

    pub(crate) fn provenances(&self) -> impl Iterator<Item = &Provenance> {
        let runs = (0..self.study.contenders.len()).flat_map(|contender| self.runs_of(contender));
        runs.filter_map(|run| run.provenance.as_ref())
    }

    pub(crate) fn runs_of(&self, contender: usize) -> impl Iterator<Item = &Scored> {
        self.scores.iter().flat_map(move |scores| scores.scored(contender))
    }
}
