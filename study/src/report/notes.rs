//! The report's prose: how the study was made, and what a reader should beware of.

use std::collections::BTreeSet;

use crate::analysis::{Analysis, Basis, RunStatus};
use crate::definition::RunBudget;

/// The algorithms whose publications we could read only as abstracts.
const RECONSTRUCTED: [&str; 3] = ["remo", "m-moead", "h-moea"];

pub(super) fn method(analysis: &Analysis) -> Vec<String> {
    let study = analysis.study;
    let mut notes = vec![
        study.to_string(),
        "Each objective is scaled to 0..1 for each instance, over the non-dominated points of all its runs in this \
         report. The reference set of D, R and IGD+ is the joint front of those runs. Figures of different reports \
         therefore cannot be compared."
            .into(),
    ];
    if analysis.headlines().any(|comparison| comparison.basis == Basis::Fresh) {
        notes.push(format!(
            "Every front is priced again on {} fresh scenarios that no search saw (or on all that its file holds \
             out, if those are fewer). Its dominated points are then dropped, and it is scaled in the same way.",
            study.fresh
        ));
    }
    let rebuilt = |algorithm: &str| {
        RECONSTRUCTED.contains(&algorithm.split(':').next().unwrap_or(algorithm)) || algorithm.contains("=pls")
    };
    if study.contenders.iter().filter_map(|contender| contender.algorithm()).any(rebuilt) {
        notes.push(
            "REMO, m-MOEA/D, h-MOEA and PLS are reconstructions from the abstracts of their papers, and not their \
             authors' code or settings."
                .into(),
        );
    }
    notes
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

    let listed = |set: BTreeSet<String>| (set.len() > 1).then(|| Vec::from_iter(set).join("; "));
    let machines = listed(analysis.provenances().map(|made| format!("{}, {}", made.cpu, made.kernel)).collect());
    if let (Some(machines), RunBudget::Alpha(_) | RunBudget::Seconds(_)) = (machines, analysis.study.budget) {
        warnings.push(format!(
            "Unlike machines were mixed under a time budget, so some runs had more computing than others: {machines}."
        ));
    }
    if let Some(versions) = listed(analysis.provenances().map(|made| made.version.clone()).collect()) {
        warnings.push(format!("The runs come from different versions of mombo: {versions}."));
    }

    let unpriced = analysis.scores.iter().filter(|scores| matches!(scores.references, [Some(_), None])).count();
    if unpriced > 0 && analysis.study.fresh > 0 {
        let all = analysis.scores.len();
        warnings.push(format!("{unpriced} of {all} instances have no fresh scenarios, and no figures on them."));
    }
    warnings
}
