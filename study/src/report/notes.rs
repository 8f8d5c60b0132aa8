//! The report's prose: how the study was made, and what a reader should beware of.

use std::collections::BTreeSet;

use mombo_search::Aim;

use super::values;
use crate::analysis::{Analysis, Basis, RunStatus, Scored, Scores};
use crate::definition::{BestKnown, Case, Contender, RunBudget, Study};
use crate::indicators::Indicator;

/// The algorithms whose publications we could read only as abstracts.
const RECONSTRUCTED: [&str; 3] = ["remo", "m-moead", "h-moea"];

const TESTS: &str = "Each instance counts once, by the mean of its runs. Two algorithms are compared by Wilcoxon's \
                     signed-rank test over the instances or, where there is only one, by his rank-sum test over its \
                     runs. Every p is two-sided, and has Holm's correction over all pairs of algorithms. A difference \
                     is significant if p is below 0.05. Intervals are Student's, at 95 %, and say how large a figure \
                     may be; they are not corrected, and decide nothing.";

pub(super) fn method(analysis: &Analysis) -> Vec<String> {
    let study = analysis.study;
    let mut notes = vec![study.to_string(), scale(study), TESTS.into()];
    if analysis.headlines().any(|comparison| comparison.basis == Basis::Fresh) {
        notes.push(format!(
            "Every front is priced again on {} fresh scenarios that no search saw (or on all that its file holds \
             out, if those are fewer). Its dominated points are then dropped, and it is scaled in the same way.",
            study.fresh
        ));
    }
    let rebuilt = |contender: &Contender| {
        contender.algorithm_name().is_some_and(|name| RECONSTRUCTED.contains(&name) || contender.id.contains("=pls"))
    };
    if study.contenders.iter().any(rebuilt) {
        notes.push(
            "REMO, m-MOEA/D, h-MOEA and PLS are reconstructions from the abstracts of their papers, and not their \
             authors' code or settings."
                .into(),
        );
    }
    notes
}

fn scale(study: &Study) -> String {
    const DEVIATION: &str = "A run's relative percentage deviation (RPD) is 100 × (value − reference) / reference, and \
                             its mean is the ARPD. An instance's reference is";
    const INCOMPARABLE: &str = "Figures of different reports therefore cannot be compared.";
    match (study.goal.second(), &study.best_known) {
        (Some(_), _) => format!(
            "Each criterion is scaled to 0..1 for each instance, over the non-dominated points of all its runs in \
             this report. The hypervolume is the area that a front dominates up to (1, 1), and the reference set of \
             D, R and IGD+ is the joint front of those runs. {INCOMPARABLE}"
        ),
        (None, None) => format!("{DEVIATION} the best value of all its runs in this report. {INCOMPARABLE}"),
        (None, Some(BestKnown { file, column, .. })) if column.is_empty() => {
            format!("{DEVIATION} its value in {file}.")
        }
        (None, Some(BestKnown { file, column, .. })) => format!("{DEVIATION} in the column \"{column}\" of {file}."),
    }
}

pub(super) fn warnings(analysis: &Analysis) -> Vec<String> {
    let mut warnings = Vec::new();
    let missing = analysis.entries().filter(|entry| !matches!(entry, RunStatus::Scored(_))).count();
    if missing > 0 {
        let planned = analysis.entries().count();
        warnings.push(format!("{missing} of {planned} runs are missing, and are left out of every figure."));
    }
    let mut failures = analysis.entries().filter_map(|entry| match entry {
        RunStatus::Failed(reason) => Some(reason),
        RunStatus::Missing | RunStatus::Scored(_) => None,
    });
    if let Some(first) = failures.next() {
        warnings.push(format!("{} of them failed; runs.csv says why. The first: {first}", 1 + failures.count()));
    }

    let (shared, all) =
        (Scores::shared(&analysis.scores, Basis::Searched, Indicator::Value).len(), analysis.scores.len());
    if shared < all {
        warnings.push(format!(
            "Means are compared only on instances on which each algorithm has a run: overall, {shared} of {all}."
        ));
    }
    warnings.extend(values::unlisted(analysis));
    warnings.extend(unrecorded_aims(analysis));

    let listed = |set: BTreeSet<String>| (set.len() > 1).then(|| Vec::from_iter(set).join("; "));
    let machines =
        listed(analysis.provenances().map(|made| format!("{}, {}", made.platform.cpu, made.platform.kernel)).collect());
    if let (Some(machines), RunBudget::Alpha(_) | RunBudget::Seconds(_)) = (machines, analysis.study.budget) {
        warnings.push(format!(
            "Unlike machines were mixed under a time budget, so some runs had more computing than others: {machines}."
        ));
    }
    if let Some(versions) = listed(analysis.provenances().map(|made| made.platform.release()).collect()) {
        warnings.push(format!("The runs come from different versions of mombo: {versions}."));
    }

    let unpriced = analysis.scores.iter().filter(|scores| matches!(scores.references, [Some(_), None])).count();
    // Where no instance has any, as in a public benchmark, no figure is on fewer instances than it seems.
    if unpriced > 0 && analysis.headlines().any(|comparison| comparison.basis == Basis::Fresh) {
        warnings.push(format!("{unpriced} of {all} instances have no fresh scenarios, and no figures on them."));
    }
    warnings
}

/// On drawn scenarios, the release that did not record aims gave mombo-plus the aim `searched` locally and `fresh` on a cluster.
fn unrecorded_aims(analysis: &Analysis) -> Option<String> {
    let contenders = analysis.study.contenders.iter().enumerate();
    let heeds_aim = |each: &Contender| each.algorithm_name() == Some("mombo-plus") && !each.id.contains("=horizon");
    let affected: Vec<usize> = contenders.filter(|(_, each)| heeds_aim(each)).map(|(place, _)| place).collect();
    let lacks_aim = |run: &&Scored| run.provenance.as_ref().is_some_and(|provenance| provenance.aim.is_none());
    let is_listed = |case: &Case| case.instance().is_ok_and(|instance| Aim::for_solve(&instance) == Aim::Searched);
    let doubtful = |scores: &Scores| {
        let count = affected.iter().flat_map(|&contender| scores.scored(contender)).filter(lacks_aim).count();
        if count == 0 || is_listed(scores.case) { 0 } else { count }
    };
    let count: usize = analysis.scores.iter().map(doubtful).sum();
    (count > 0).then(|| {
        format!(
            "This study may mix two variants of mombo-plus, since {count} of its runs do not record their aim. The \
             release that made them ran it with the aim searched on one machine, but with the aim fresh on a cluster. To \
             compare like with like, run the study again in a new directory."
        )
    })
}
