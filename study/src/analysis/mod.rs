//! Every run's indicators, and the comparisons that are drawn from them.

mod comparison;
mod lead;
mod scores;

use mombo_model::Error;
use rayon::prelude::*;

pub(crate) use comparison::{Comparison, Contrast, RunValues, Standing};
pub(crate) use lead::Lead;
pub(crate) use scores::{Basis, Checkpoint, RunStatus, Scored, Scores};

use crate::definition::Study;
use crate::directory::Directory;
use crate::indicators::Indicator;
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
        let priced = |basis: &Basis| scores.iter().any(|scores| scores.references[*basis as usize].is_some());
        let wanted: Vec<_> =
            Basis::ALL.into_iter().filter(priced).flat_map(|basis| Indicator::ALL.map(|each| (basis, each))).collect();
        let comparisons =
            wanted.into_par_iter().map(|(basis, indicator)| Comparison::of(study, &scores, basis, indicator)).collect();
        Ok(Self { study, scores, comparisons })
    }

    /// The comparisons by the chief indicator, on each basis.
    pub(crate) fn headlines(&self) -> impl Iterator<Item = &Comparison> {
        self.comparisons.iter().filter(|comparison| comparison.indicator == self.study.indicator())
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
