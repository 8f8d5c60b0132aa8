//! What the tables of a report say.

use std::collections::BTreeMap;

use mombo_model::message::counted;
use mombo_present::capitalised;
use mombo_web::study::{Cell, Table};

use crate::analysis::{Analysis, Comparison, Contrast};
use crate::definition::Study;
use crate::statistics::{LEVEL, mean};

const ABSENT: &str = "n/a";

/// A row for each contender: its standing over all instances.
pub(super) fn overall(study: &Study, comparison: &Comparison) -> Table {
    let header = ["Algorithm", "Mean", "SD", "Rank", "Best", "Better", "Worse", "Won", "Lost", "p", "Holm"];
    let row = |contender: usize| {
        let standing = &comparison.overall[contender];
        let significant = |ahead: bool| {
            comparison.sizes_where(contender, |size| {
                size.contrast.is_some_and(|contrast| contrast.test.p < LEVEL && contrast.favours_baseline() == ahead)
            })
        };
        let mut row = vec![
            study.contenders[contender].label().into(),
            Cell { bold: standing.best, ..figure(standing.mean, 3) },
            figure(standing.deviation, 3),
            figure(comparison.friedman.as_ref().map(|friedman| friedman.ranks[contender]), 2),
            comparison.sizes_where(contender, |size| size.best).into(),
        ];
        if let Some(Contrast { test, holm }) = standing.contrast {
            row.extend([significant(false), significant(true)].map(Cell::from));
            row.extend(comparison.won_and_lost(contender, study.baseline()).map(Cell::from));
            row.extend([test.p, holm].map(|p| p_value(p).into()));
        }
        row.resize(header.len(), Cell::default());
        row
    };
    let friedman = comparison.friedman.as_ref().map(|test| format!(" Friedman's test gives p = {}.", p_value(test.p)));
    Table {
        name: name(comparison, "overall"),
        caption: format!(
            "{}, over {}: the mean, its standard deviation between instances, and the mean rank. Best counts the \
             sizes, of {}, at which the algorithm has the best mean. The other columns set it against {}: the sizes \
             at which it is Better or Worse by the rank-sum test at {LEVEL}, the instances that it Won or Lost, and \
             the signed-rank test's p, also after Holm's correction.{}",
            subject(study, comparison),
            counted(comparison.instances(), "instance"),
            comparison.sizes.len(),
            study.contenders[study.baseline()].label(),
            friedman.unwrap_or_default(),
        ),
        header: header.map(String::from).into(),
        rows: (0..study.contenders.len()).map(row).collect(),
    }
}

/// A row for each size and a column for each contender, as in the paper.
pub(super) fn by_size(study: &Study, comparison: &Comparison) -> Table {
    let mark = |contrast: Contrast| match (contrast.test.p < LEVEL, contrast.holm < LEVEL, contrast.favours_baseline())
    {
        (false, ..) => "",
        (true, false, false) => "+",
        (true, true, false) => "++",
        (true, false, true) => "−",
        (true, true, true) => "−−",
    };
    let rows = comparison.sizes.iter().map(|(size, standings)| {
        let cells = standings.iter().map(|standing| Cell {
            bold: standing.best,
            mark: standing.contrast.map_or("", mark),
            spread: standing.deviation.map_or(String::new(), |deviation| format!("({deviation:.3})")),
            ..figure(standing.mean, 3)
        });
        [size.pretty().into()].into_iter().chain(cells).collect()
    });
    Table {
        name: name(comparison, "sizes"),
        caption: format!(
            "{}: the mean of each size's runs, the best in bold, and in brackets their standard deviation. A sign \
             marks a result better (+) or worse (−) than {}'s by the rank-sum test at {LEVEL}, and is doubled where \
             that holds after Holm's correction.",
            subject(study, comparison),
            study.contenders[study.baseline()].label(),
        ),
        header: ["Size"].into_iter().chain(study.contenders.iter().map(|c| c.label())).map(String::from).collect(),
        rows: rows.collect(),
    }
}

/// The rank-sum tests behind the signs of [`by_size`].
pub(super) fn tests(study: &Study, comparison: &Comparison) -> Table {
    let rivals = || (0..study.contenders.len()).filter(|&contender| contender != study.baseline());
    let cell = |Contrast { test, holm }| Cell {
        bold: holm < LEVEL,
        ..format!("{:.0} % / {} / {}", 100.0 * (1.0 - test.effect), p_value(test.p), p_value(holm)).into()
    };
    let rows = comparison.sizes.iter().map(|(size, standings)| {
        let cells = rivals().map(|rival| standings[rival].contrast.map_or(ABSENT.into(), cell));
        [size.pretty().into()].into_iter().chain(cells).collect()
    });
    Table {
        name: name(comparison, "tests"),
        caption: format!(
            "{}: the chance that a run of the algorithm beats one of {}, with a tie as half / the rank-sum test's p / \
             that p after Holm's correction over the table.",
            subject(study, comparison),
            study.contenders[study.baseline()].label(),
        ),
        header: ["Size"].into_iter().chain(rivals().map(|r| study.contenders[r].label())).map(String::from).collect(),
        rows: rows.collect(),
    }
}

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
            figure((!ends.is_empty()).then(|| ends.iter().map(|end| end.seconds).sum()), 1),
            figure(mean(&ends.iter().map(|end| end.evaluations as f64).collect::<Vec<_>>()), 0),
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

pub(super) fn subject(study: &Study, comparison: &Comparison) -> String {
    let better = if comparison.indicator.larger_is_better() { "larger" } else { "smaller" };
    format!("{} on {} ({better} is better)", capitalised(comparison.indicator.name(study.goal)), comparison.basis)
}

fn name(comparison: &Comparison, kind: &str) -> String {
    format!("{}-{}-{kind}", comparison.indicator.key(), comparison.basis.key())
}

fn figure(value: Option<f64>, decimals: usize) -> Cell {
    value.map_or(ABSENT.into(), |value| format!("{value:.decimals$}").into())
}

pub(super) fn p_value(p: f64) -> String {
    if p >= 0.001 { format!("{p:.3}") } else { format!("{:.0e}", p.max(1e-300)) }
}
