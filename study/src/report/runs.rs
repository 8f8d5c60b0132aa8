//! The tables of what the runs took, and where they were made.

use std::collections::BTreeMap;

use mombo_web::study::{Cell, Table};

use super::words::Decimals;
use crate::analysis::Analysis;
use crate::statistics::mean;

/// What each contender is, and what its runs took.
pub(super) fn effort(analysis: &Analysis) -> Table {
    let study = analysis.study;
    let row = |contender: usize| {
        let ends: Vec<_> = analysis.runs_of(contender).filter_map(|run| run.progress.last()).collect();
        let runs = analysis.runs_of(contender).count();
        vec![
            study.contenders[contender].label().into(),
            study.contenders[contender].algorithm().map_or("another solver".into(), Cell::from),
            runs.into(),
            (study.cases.len() * study.replications as usize - runs).into(),
            Decimals(1).figure((!ends.is_empty()).then(|| ends.iter().map(|end| end.seconds).sum())).into(),
            Decimals(0).figure(mean(&ends.iter().map(|end| end.evaluations as f64).collect::<Vec<_>>())).into(),
        ]
    };
    Table {
        name: "effort".into(),
        caption: "The runs of each algorithm, their CPU time in all, and the mean evaluations of one.".into(),
        header: ["Algorithm", "Runs as", "Runs", "Missing", "CPU seconds", "Evaluations"].map(String::from).into(),
        rows: (0..study.contenders.len()).map(row).collect(),
    }
}

/// Where the runs were made.
pub(super) fn machines(analysis: &Analysis) -> Table {
    let mut runs = BTreeMap::new();
    for platform in analysis.provenances().map(|made| &made.platform) {
        *runs.entry([platform.cpu.clone(), platform.kernel.clone(), platform.release()]).or_insert(0) += 1;
    }
    let row = |(texts, runs): ([String; 3], usize)| texts.iter().map(Cell::from).chain([runs.into()]).collect();
    Table {
        name: "machines".into(),
        caption: "Where the runs were made.".into(),
        header: ["CPU", "Kernel", "Version", "Runs"].map(String::from).into(),
        rows: runs.into_iter().map(row).collect(),
    }
}
