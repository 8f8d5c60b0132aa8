//! The tables of a comparison. Each caption says all that its table needs, since it may go into a paper alone.

use mombo_model::message::counted;
use mombo_web::study::{Cell, Table};

use super::words::{ABSENT, Decimals, p_value, subject};
use crate::analysis::{Comparison, Contrast, Ranking, Standing};
use crate::definition::Study;
use crate::statistics::LEVEL;

/// Those of `comparison` that apply, from the one that says who is ahead.
pub(super) fn of(study: &Study, comparison: &Comparison) -> Vec<Table> {
    let sizes = comparison.sizes.iter().map(|(size, ranking)| (size.pretty(), ranking));
    let lines = comparison.lines.iter().map(|(lines, ranking)| (lines.to_string(), ranking));
    let mut tables = vec![overall(study, comparison)];
    tables.extend(pairs(study, comparison));
    tables.push(by_group(study, comparison, "sizes", "Size", sizes.collect()));
    if !comparison.lines.is_empty() {
        tables.push(by_group(study, comparison, "lines", "Lines or machines per stage", lines.collect()));
    }
    tables
}

/// A row for each contender: its standing over all instances.
pub(super) fn overall(study: &Study, comparison: &Comparison) -> Table {
    let (ranking, decimals) = (&comparison.overall, Decimals::of(comparison));
    let row = |(contender, standing): (usize, &Standing)| {
        vec![
            study.contenders[contender].label().into(),
            Cell { bold: standing.best, ..decimals.figure(standing.mean).into() },
            decimals.interval(standing.mean, standing.margin()).into(),
            decimals.figure(standing.deviation()).into(),
            Decimals(2).figure(standing.rank).into(),
            comparison.best_at(contender).count().into(),
        ]
    };
    Table {
        name: name(comparison, "overall"),
        caption: format!(
            "{}, over {}: the mean with its confidence interval, the standard deviation between {}, and the mean \
             rank. Best counts the sizes, of {}, at which the algorithm has the best mean.",
            subject(study, comparison),
            counted(ranking.instances, "instance"),
            if ranking.is_paired() { "instances" } else { "runs" },
            comparison.sizes.len(),
        ),
        header: ["Algorithm", "Mean", "95 % interval", "SD", "Rank", "Best"].map(String::from).into(),
        rows: ranking.standings.iter().enumerate().map(row).collect(),
    }
}

/// The baseline against each other contender, and then the leader, whose tests the headline cites.
pub(super) fn pairs(study: &Study, comparison: &Comparison) -> Option<Table> {
    let (ranking, decimals, baseline) = (&comparison.overall, Decimals::of(comparison), study.baseline());
    let leader = ranking.order.first().copied().filter(|&leader| leader != baseline);
    let others = || (0..study.contenders.len()).filter(|&other| other != baseline);
    let pairs = [baseline].into_iter().chain(leader).flat_map(|first| others().map(move |second| (first, second)));
    let row = |(first, second): (usize, usize)| {
        let contrast = ranking.contrast(first, second)?;
        Some(vec![
            format!("{} against {}", study.contenders[first].label(), study.contenders[second].label()).into(),
            decimals.figure(Some(contrast.difference)).into(),
            decimals.interval(Some(contrast.difference), contrast.margin).into(),
            contrast.won.into(),
            contrast.lost.into(),
            effect(contrast).into(),
            Cell { bold: contrast.is_significant(), ..p_value(contrast.holm).into() },
        ])
    };
    let rows: Vec<Vec<Cell>> = pairs.filter_map(row).collect();
    (!rows.is_empty()).then(|| Table {
        name: name(comparison, "pairs"),
        caption: format!(
            "{}: the first algorithm's mean less the second's, with its confidence interval, and the instances that \
             the first won and lost. The effect is {}; above 0.5 it favours the first. p is that of Wilcoxon's {} \
             test, after Holm's correction over all pairs, and is bold below {LEVEL}. The intervals are not corrected.",
            subject(study, comparison),
            if ranking.is_paired() { "the first's share of the rank sum" } else { "Vargha and Delaney's A" },
            ranking.test_name(),
        ),
        header: ["Pair", "Difference", "95 % interval", "Won", "Lost", "Effect", "p"].map(String::from).into(),
        rows,
    })
}

/// A row for each group of instances and a column for each contender, as the field's papers have it.
fn by_group<'a>(
    study: &Study,
    comparison: &'a Comparison,
    kind: &str,
    heading: &str,
    mut groups: Vec<(String, &'a Ranking)>,
) -> Table {
    if groups.len() > 1 {
        groups.push(("All".into(), &comparison.overall));
    }
    let (decimals, baseline) = (Decimals::of(comparison), study.baseline());
    let row = |(label, ranking): &(String, &Ranking)| {
        let cells = ranking.standings.iter().enumerate().map(|(contender, standing)| Cell {
            text: decimals.figure(standing.mean),
            bold: standing.best,
            mark: match ranking.contrast(baseline, contender).filter(Contrast::is_significant) {
                Some(contrast) if contrast.favours_first() => "−",
                Some(_) => "+",
                None => "",
            },
            spread: standing.margin().map_or(String::new(), |margin| format!("± {}", decimals.figure(Some(margin)))),
        });
        [label.into(), ranking.instances.into()].into_iter().chain(cells).collect()
    };
    let mut caption = format!(
        "{}: the mean of each row's instances, the best in bold, ± half its 95 % confidence interval.",
        subject(study, comparison)
    );
    if is_tested(study, comparison) {
        caption += &format!(
            " A sign marks a result significantly better (+) or worse (−) than {}'s, by Wilcoxon's test at {LEVEL} \
             with Holm's correction over the pairs of its row.",
            study.contenders[baseline].label()
        );
    }
    let labels = study.contenders.iter().map(|contender| contender.label());
    Table {
        name: name(comparison, kind),
        caption,
        header: [heading, "Instances"].into_iter().chain(labels).map(String::from).collect(),
        rows: groups.iter().map(row).collect(),
    }
}

/// The tests behind the signs of each size.
pub(super) fn size_tests(study: &Study, comparison: &Comparison) -> Option<Table> {
    let baseline = study.baseline();
    let rivals = || (0..study.contenders.len()).filter(|&contender| contender != baseline);
    let cell = |contrast: Contrast| Cell {
        bold: contrast.is_significant(),
        ..format!("{} / {}", effect(contrast), p_value(contrast.holm)).into()
    };
    let rows = comparison.sizes.iter().map(|(size, ranking)| {
        let cells = rivals().map(|rival| ranking.contrast(baseline, rival).map_or(ABSENT.into(), cell));
        [size.pretty().into()].into_iter().chain(cells).collect()
    });
    is_tested(study, comparison).then(|| Table {
        name: name(comparison, "tests"),
        caption: format!(
            "{}: {baseline} against each other algorithm, as effect / p. An effect above 0.5 favours {baseline}. The \
             test is Wilcoxon's signed-rank test over a size's instances, or his rank-sum test over the runs of its \
             only one, with Holm's correction over the pairs of that size.",
            subject(study, comparison),
            baseline = study.contenders[baseline].label(),
        ),
        header: ["Size"].into_iter().chain(rivals().map(|r| study.contenders[r].label())).map(String::from).collect(),
        rows: rows.collect(),
    })
}

/// Whether the baseline was tested against anything.
fn is_tested(study: &Study, comparison: &Comparison) -> bool {
    let rankings = comparison.sizes.iter().map(|(_, ranking)| ranking);
    let has_test =
        |ranking: &Ranking| ranking.order.iter().any(|&other| ranking.contrast(study.baseline(), other).is_some());
    rankings.chain([&comparison.overall]).any(has_test)
}

fn effect(contrast: Contrast) -> String {
    format!("{:.2}", contrast.test.effect)
}

pub(super) fn name(comparison: &Comparison, kind: &str) -> String {
    format!("{}-{}-{kind}", comparison.indicator.key(), comparison.basis.key())
}
