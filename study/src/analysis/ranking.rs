//! Who is ahead on some instances, by how much, and how surely. Every p-value, effect and interval of a report's
//! headline, tables and CSV files, and of a coordinator's standings, comes from here.

use super::scores::shared;
use crate::definition::Size;
use crate::indicators::Indicator;
use crate::statistics::{
    Friedman, LEVEL, Test, deviation, friedman, holm, margin, margin_between, mean, rank_sum, signed_rank,
};

/// One indicator of every run on one instance.
#[derive(Clone)]
pub(crate) struct RunValues {
    pub(crate) size: Size,
    /// As in [`Case`](crate::definition::Case).
    pub(crate) lines: Option<usize>,
    /// By contender.
    pub(crate) values: Vec<Vec<f64>>,
}

/// The independent values among the runs on some instances. Runs on one instance resemble each other, so each instance
/// counts once, by its mean. If there is only one, its runs are all that can be compared.
pub(crate) fn sample(runs_by_instance: &[&[f64]]) -> Vec<f64> {
    match runs_by_instance {
        [runs] => runs.to_vec(),
        _ => runs_by_instance.iter().filter_map(|runs| mean(runs)).collect(),
    }
}

/// One contender's part of a [`Ranking`].
pub(crate) struct Standing {
    /// See [`sample`].
    sample: Vec<f64>,
    pub(crate) runs: usize,
    pub(crate) mean: Option<f64>,
    /// The mean over the instances of its rank there, where 1 is the best.
    pub(crate) rank: Option<f64>,
    /// Every contender that has runs anywhere has some here, and no other has as good a mean.
    pub(crate) best: bool,
}

impl Standing {
    pub(crate) fn deviation(&self) -> Option<f64> {
        deviation(&self.sample)
    }

    /// Half the width of the mean's confidence interval.
    pub(crate) fn margin(&self) -> Option<f64> {
        margin(&self.sample)
    }
}

/// One contender against another.
#[derive(Clone, Copy)]
pub(crate) struct Contrast {
    /// Its effect is above 0.5 if it favours the first.
    pub(crate) test: Test,
    /// The p-value after Holm's correction over all pairs of the ranking.
    pub(crate) holm: f64,
    /// The first's mean less the second's.
    pub(crate) difference: f64,
    /// Half the width of that difference's confidence interval.
    pub(crate) margin: Option<f64>,
    /// The instances on which the first has the better mean.
    pub(crate) won: usize,
    pub(crate) lost: usize,
}

impl Contrast {
    pub(crate) fn is_significant(&self) -> bool {
        self.holm < LEVEL
    }

    pub(crate) fn favours_first(&self) -> bool {
        self.test.effect > 0.5
    }
}

/// The contenders on the instances that they all have, so that their means can be compared.
pub(crate) struct Ranking {
    indicator: Indicator,
    pub(crate) instances: usize,
    /// By contender.
    pub(crate) standings: Vec<Standing>,
    /// The contenders that have runs here, the best mean first.
    pub(crate) order: Vec<usize>,
    pub(crate) friedman: Option<Friedman>,
    /// Each contender's sample, as merits.
    merits: Vec<Vec<f64>>,
    /// The corrected p-value of each contender against each one before it. Empty until the pairs are tested.
    holm: Vec<Vec<f64>>,
}

impl Ranking {
    /// Of `contenders`, of whom `entrants` have a run on any instance of the study.
    pub(super) fn of(instances: Vec<&RunValues>, contenders: usize, entrants: usize, indicator: Indicator) -> Self {
        let instances = shared(instances, contenders, |each, contender| !each.values[contender].is_empty());
        let standing = |contender: usize| {
            let runs: Vec<&[f64]> = instances.iter().map(|each| &each.values[contender][..]).collect();
            let sample = sample(&runs);
            Standing { runs: runs.concat().len(), mean: mean(&sample), sample, rank: None, best: false }
        };
        let mut standings: Vec<Standing> = (0..contenders).map(standing).collect();
        let merits_of = |standing: &Standing| standing.sample.iter().map(|&value| indicator.merit(value)).collect();
        let merits: Vec<Vec<f64>> = standings.iter().map(merits_of).collect();

        let means: Vec<f64> = standings.iter().map(|each| indicator.merit(each.mean.unwrap_or_default())).collect();
        let mut order: Vec<usize> = (0..contenders).filter(|&contender| standings[contender].runs > 0).collect();
        order.sort_by(|&a, &b| means[b].total_cmp(&means[a]));
        if let [leader, second, ..] = order[..] {
            standings[leader].best = order.len() == entrants && means[leader] > means[second];
        }

        let losses = |instance: &&RunValues| -> Vec<f64> {
            let means = order.iter().filter_map(|&contender| mean(&instance.values[contender]));
            means.map(|mean| -indicator.merit(mean)).collect()
        };
        let friedman = friedman(&instances.iter().map(losses).collect::<Vec<_>>());
        for (&contender, &rank) in order.iter().zip(friedman.iter().flat_map(|friedman| &friedman.ranks)) {
            standings[contender].rank = Some(rank);
        }
        let instances = if order.is_empty() { 0 } else { instances.len() };
        Self { indicator, instances, standings, order, friedman, merits, holm: Vec::new() }
    }

    /// Tests every pair. They are corrected as one family, so that a pair has the same p whichever contender is the
    /// baseline, and so that the leader may be picked after the fact.
    pub(super) fn tested(mut self) -> Self {
        let all = (0..self.standings.len()).flat_map(|later| (0..later).map(move |earlier| (later, earlier)));
        let tests = all.filter_map(|(a, b)| Some(((a, b), self.test(&self.merits[a], &self.merits[b])?.p)));
        let (pairs, p_values): (Vec<(usize, usize)>, Vec<f64>) = tests.unzip();
        self.holm = (0..self.standings.len()).map(|later| vec![1.0; later]).collect();
        for ((later, earlier), p) in pairs.into_iter().zip(holm(&p_values)) {
            self.holm[later][earlier] = p;
        }
        self
    }

    /// Whether the values are the means of several instances, rather than the runs on one.
    pub(crate) fn is_paired(&self) -> bool {
        self.instances > 1
    }

    pub(crate) fn test_name(&self) -> &'static str {
        if self.is_paired() { "signed-rank" } else { "rank-sum" }
    }

    /// `None` unless they are two, both have runs here, and the pairs were tested.
    pub(crate) fn contrast(&self, first: usize, second: usize) -> Option<Contrast> {
        let holm = *self.holm.get(first.max(second))?.get(first.min(second))?;
        let (ours, theirs) = (&self.standings[first], &self.standings[second]);
        let (our_mean, their_mean) = (ours.mean?, theirs.mean?);
        let (leads, margin) = if self.is_paired() {
            (differences(&self.merits[first], &self.merits[second]), margin(&differences(&ours.sample, &theirs.sample)))
        } else {
            let lead = self.indicator.merit(our_mean) - self.indicator.merit(their_mean);
            (vec![lead], margin_between(&ours.sample, &theirs.sample))
        };
        Some(Contrast {
            test: self.test(&self.merits[first], &self.merits[second])?,
            holm,
            difference: our_mean - their_mean,
            margin,
            won: leads.iter().filter(|&&lead| lead > 0.0).count(),
            lost: leads.iter().filter(|&&lead| lead < 0.0).count(),
        })
    }

    /// The most values that a contender has.
    pub(crate) fn sample_size(&self) -> usize {
        self.merits.iter().map(Vec::len).max().unwrap_or(0)
    }

    /// The fewest values with which one of so many contenders can be significantly ahead of another.
    pub(crate) fn least_sample_size(&self) -> usize {
        let pairs = self.order.len() * self.order.len().saturating_sub(1) / 2;
        let suffices = |&count: &usize| {
            let values = |from: usize| (from..from + count).map(|value| value as f64).collect::<Vec<_>>();
            self.test(&values(count), &values(0)).is_some_and(|test| test.p * (pairs as f64) < LEVEL)
        };
        (1..).find(suffices).expect("p falls to 0 as the samples grow")
    }

    fn test(&self, first: &[f64], second: &[f64]) -> Option<Test> {
        if self.is_paired() { signed_rank(&differences(first, second)) } else { rank_sum(first, second) }
    }
}

fn differences(first: &[f64], second: &[f64]) -> Vec<f64> {
    first.iter().zip(second).map(|(a, b)| a - b).collect()
}
