//! The contenders beside the baseline, by one indicator: for each size, and over all instances.

use super::scores::{Basis, Scores};
use crate::definition::{Size, Study};
use crate::indicators::Indicator;
use crate::statistics::{Friedman, Test, deviation, friedman, holm, mean, rank_sum, signed_rank};

/// The level of significance.
pub(crate) const LEVEL: f64 = 0.05;

/// A test of the baseline against another contender. An effect above 0.5 favours the baseline.
#[derive(Clone, Copy)]
pub(crate) struct Contrast {
    pub(crate) test: Test,
    /// The p-value after Holm's correction, over all tests of its kind in the comparison.
    pub(crate) holm: f64,
}

impl Contrast {
    pub(crate) fn favours_baseline(&self) -> bool {
        self.test.effect > 0.5
    }
}

/// One contender's values in one row of a comparison.
pub(crate) struct Standing {
    pub(crate) count: usize,
    pub(crate) mean: Option<f64>,
    pub(crate) deviation: Option<f64>,
    /// No other contender has as good a mean.
    pub(crate) best: bool,
    pub(crate) contrast: Option<Contrast>,
}

pub(crate) struct Comparison {
    pub(crate) basis: Basis,
    pub(crate) indicator: Indicator,
    /// Over the runs of each size, with rank-sum tests.
    pub(crate) sizes: Vec<(Size, Vec<Standing>)>,
    /// Over the instances' means, with signed-rank tests.
    pub(crate) overall: Vec<Standing>,
    /// Over the instances on which every contender has a run. Rank 1 is the best.
    pub(crate) friedman: Option<Friedman>,
}

impl Comparison {
    pub(super) fn of(study: &Study, scores: &[Scores], basis: Basis, indicator: Indicator) -> Self {
        let (contenders, baseline) = (0..study.contenders.len(), study.baseline());
        let merits = |values: &[f64]| values.iter().map(|&value| indicator.merit(value)).collect::<Vec<_>>();

        let by_size = |size: Size| {
            let of_size = || scores.iter().filter(|scores| scores.case.size == size);
            let runs = |contender| of_size().flat_map(|scores| scores.values(contender, basis, indicator)).collect();
            let samples: Vec<Vec<f64>> = contenders.clone().map(runs).collect();
            let test = |rival: usize| rank_sum(&merits(&samples[baseline]), &merits(&samples[rival]));
            (size, standings(&samples, indicator, baseline, test))
        };
        let mut sizes: Vec<_> = study.sizes().into_iter().map(by_size).collect();
        correct(sizes.iter_mut().flat_map(|(_, row)| row));

        // Runs on one instance are not independent, so each instance counts once, by its mean.
        let means: Vec<Vec<Option<f64>>> = scores
            .iter()
            .map(|scores| contenders.clone().map(|contender| scores.mean(contender, basis, indicator)).collect())
            .collect();
        let samples: Vec<Vec<f64>> = contenders.map(|c| means.iter().filter_map(|row| row[c]).collect()).collect();
        let mut overall = standings(&samples, indicator, baseline, |rival| {
            let leads = means.iter().filter_map(|row| Some(indicator.merit(row[baseline]? - row[rival]?)));
            signed_rank(&leads.collect::<Vec<_>>())
        });
        correct(&mut overall);

        let losses = |row: &Vec<Option<f64>>| row.iter().map(|mean| mean.map(|mean| -indicator.merit(mean))).collect();
        let friedman = friedman(&means.iter().filter_map(losses).collect::<Vec<_>>());
        Self { basis, indicator, sizes, overall, friedman }
    }

    /// On how many sizes the contender's standing passes `test`.
    pub(crate) fn sizes_where(&self, contender: usize, test: impl Fn(&Standing) -> bool) -> usize {
        self.sizes.iter().filter(|(_, row)| test(&row[contender])).count()
    }
}

fn standings(
    samples: &[Vec<f64>],
    indicator: Indicator,
    baseline: usize,
    test: impl Fn(usize) -> Option<Test>,
) -> Vec<Standing> {
    let merits: Vec<Option<f64>> = samples.iter().map(|sample| mean(sample).map(|m| indicator.merit(m))).collect();
    let standing = |(contender, sample): (usize, &Vec<f64>)| Standing {
        count: sample.len(),
        mean: mean(sample),
        deviation: deviation(sample),
        best: !sample.is_empty() && merits.iter().filter(|&&other| other >= merits[contender]).count() == 1,
        contrast: (contender != baseline)
            .then(|| test(contender))
            .flatten()
            .map(|test| Contrast { test, holm: test.p }),
    };
    samples.iter().enumerate().map(standing).collect()
}

fn correct<'a>(family: impl IntoIterator<Item = &'a mut Standing>) {
    let contrasts: Vec<&mut Contrast> = family.into_iter().filter_map(|standing| standing.contrast.as_mut()).collect();
    let adjusted = holm(&contrasts.iter().map(|contrast| contrast.test.p).collect::<Vec<_>>());
    for (contrast, p) in contrasts.into_iter().zip(adjusted) {
        contrast.holm = p;
    }
}
