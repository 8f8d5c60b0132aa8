//! The contenders beside the baseline, by one indicator: for each size, and over all instances.

use std::collections::BTreeSet;

use super::lead::Lead;
use super::scores::{Basis, Scores, shared};
use crate::definition::{Size, Study};
use crate::indicators::Indicator;
use crate::statistics::{Friedman, Test, deviation, friedman, holm, mean, rank_sum, signed_rank};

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
    pub(crate) values: Vec<f64>,
    pub(crate) mean: Option<f64>,
    pub(crate) deviation: Option<f64>,
    /// No other contender has as good a mean.
    pub(crate) best: bool,
    pub(crate) contrast: Option<Contrast>,
}

/// One indicator of every run on one instance.
pub(crate) struct RunValues {
    pub(crate) size: Size,
    /// By contender.
    pub(crate) values: Vec<Vec<f64>>,
}

/// Each row counts only the instances that its contenders all have, so that its means can be compared.
pub(crate) struct Comparison {
    pub(crate) basis: Basis,
    pub(crate) indicator: Indicator,
    /// Over the runs of each size, with rank-sum tests.
    pub(crate) sizes: Vec<(Size, Vec<Standing>)>,
    /// Over the instances' means, with signed-rank tests.
    pub(crate) overall: Vec<Standing>,
    /// Known if every contender has runs. Rank 1 is the best.
    pub(crate) friedman: Option<Friedman>,
    pub(crate) lead: Option<Lead>,
}

impl Comparison {
    pub(super) fn of(study: &Study, scores: &[Scores], basis: Basis, indicator: Indicator) -> Self {
        let of = |scores: &Scores| RunValues {
            size: scores.case.size,
            values: (0..study.contenders.len()).map(|contender| scores.values(contender, basis, indicator)).collect(),
        };
        Self::over(study, &scores.iter().map(of).collect::<Vec<_>>(), basis, indicator)
    }

    pub(crate) fn over(study: &Study, instances: &[RunValues], basis: Basis, indicator: Indicator) -> Self {
        let (contenders, baseline) = (0..study.contenders.len(), study.baseline());
        let shared_at = |size: Option<Size>| {
            let instances = instances.iter().filter(|each| size.is_none_or(|size| each.size == size)).collect();
            shared(instances, contenders.len(), |each: &RunValues, contender| !each.values[contender].is_empty())
        };
        let merits = |samples: &[Vec<f64>]| -> Vec<Vec<f64>> {
            samples.iter().map(|sample| sample.iter().map(|&value| indicator.merit(value)).collect()).collect()
        };
        let runs = |instances: &[&RunValues]| -> Vec<Vec<f64>> {
            let of = |contender: usize| instances.iter().flat_map(|each| &each.values[contender]).copied().collect();
            contenders.clone().map(of).collect()
        };

        let by_size = |size: Size| {
            let samples = runs(&shared_at(Some(size)));
            let merits = merits(&samples);
            (size, standings(samples, indicator, baseline, |rival| rank_sum(&merits[baseline], &merits[rival])))
        };
        let sizes: BTreeSet<Size> = instances.iter().map(|each| each.size).collect();
        let mut sizes: Vec<_> = sizes.into_iter().map(by_size).collect();
        correct(sizes.iter_mut().flat_map(|(_, row)| row));

        // Runs on one instance are not independent, so each instance counts once, by its mean.
        let shared = shared_at(None);
        let means = |contender: usize| shared.iter().filter_map(|each| mean(&each.values[contender])).collect();
        let means: Vec<Vec<f64>> = contenders.clone().map(means).collect();
        let paired = merits(&means);
        let mut overall = standings(means, indicator, baseline, |rival| {
            signed_rank(&paired[baseline].iter().zip(&paired[rival]).map(|(a, b)| a - b).collect::<Vec<_>>())
        });
        correct(&mut overall);

        let losses = |instance: usize| paired.iter().map(|merits| Some(-merits.get(instance)?)).collect();
        let friedman = friedman(&(0..shared.len()).filter_map(losses).collect::<Vec<_>>());
        let lead = if shared.len() == 1 { Lead::of(&merits(&runs(&shared)), false) } else { Lead::of(&paired, true) };
        Self { basis, indicator, sizes, overall, friedman, lead }
    }

    /// How many instances the overall standings count.
    pub(crate) fn instances(&self) -> usize {
        self.overall.iter().map(|standing| standing.values.len()).max().unwrap_or(0)
    }

    /// On how many instances the contender's mean is better than the baseline's, and on how many worse.
    pub(crate) fn won_and_lost(&self, contender: usize, baseline: usize) -> [usize; 2] {
        let pairs = || self.overall[contender].values.iter().zip(&self.overall[baseline].values);
        [1.0, -1.0].map(|sign| pairs().filter(|(own, other)| sign * self.indicator.merit(*own - *other) > 0.0).count())
    }

    /// On how many sizes the contender's standing passes `test`.
    pub(crate) fn sizes_where(&self, contender: usize, test: impl Fn(&Standing) -> bool) -> usize {
        self.sizes.iter().filter(|(_, row)| test(&row[contender])).count()
    }
}

fn standings(
    samples: Vec<Vec<f64>>,
    indicator: Indicator,
    baseline: usize,
    test: impl Fn(usize) -> Option<Test>,
) -> Vec<Standing> {
    let merits: Vec<Option<f64>> = samples.iter().map(|sample| mean(sample).map(|m| indicator.merit(m))).collect();
    let standing = |(contender, sample): (usize, Vec<f64>)| Standing {
        mean: mean(&sample),
        deviation: deviation(&sample),
        best: !sample.is_empty() && merits.iter().filter(|&&other| other >= merits[contender]).count() == 1,
        contrast: (contender != baseline)
            .then(|| test(contender))
            .flatten()
            .map(|test| Contrast { test, holm: test.p }),
        values: sample,
    };
    samples.into_iter().enumerate().map(standing).collect()
}

fn correct<'a>(family: impl IntoIterator<Item = &'a mut Standing>) {
    let contrasts: Vec<&mut Contrast> = family.into_iter().filter_map(|standing| standing.contrast.as_mut()).collect();
    let adjusted = holm(&contrasts.iter().map(|contrast| contrast.test.p).collect::<Vec<_>>());
    for (contrast, p) in contrasts.into_iter().zip(adjusted) {
        contrast.holm = p;
    }
}
