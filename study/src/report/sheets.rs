//! The CSV files: a row for each observation, and an empty cell for what is missing.

use std::fmt::Display;
use std::io::{self, Write};

use mombo_formats::disk::write_atomically;
use mombo_model::{Criterion, Error, Goal};
use mombo_present::csv_text;

use crate::analysis::{Analysis, Basis, Comparison, Contrast, Ranking, RunStatus, Scores};
use crate::definition::{Case, CaseSource, Study};
use crate::directory::Directory;
use crate::indicators::{Indicator, Point, Reference};
use crate::record::Platform;

type Sheet<'a> = csv::Writer<&'a mut (dyn Write + Send)>;
type Row = Vec<String>;

macro_rules! row {
    ($($cell:expr),* $(,)?) => { vec![$($cell.to_string()),*] };
}

pub(super) fn write(analysis: &Analysis, directory: &Directory) -> Result<(), Error> {
    let sheet = |name: &str, header: &str, fill: &dyn Fn(&mut Sheet) -> io::Result<()>| {
        write_atomically(&directory.path().join(name), |out| {
            let mut sheet = csv::Writer::from_writer(out);
            sheet.write_record(header.split(','))?;
            fill(&mut sheet)?;
            sheet.flush()
        })
    };
    let goal = analysis.study.goal;
    sheet("instances.csv", &instances_header(goal), &|sheet| instances(analysis, sheet))?;
    sheet("runs.csv", &with_values(goal, RUNS, RUN_VALUES), &|sheet| runs(analysis, sheet))?;
    sheet("fronts.csv", &fronts_header(analysis.study), &|sheet| fronts(analysis, directory, sheet))?;
    sheet("progress.csv", &with_values(goal, PROGRESS, "value,rpd"), &|sheet| progress(analysis, sheet))?;
    sheet("sizes.csv", &groups_header("size"), &|sheet| groups(analysis, sheet, |each| &each.sizes))?;
    if analysis.comparisons.iter().any(|comparison| !comparison.lines.is_empty()) {
        sheet("by-lines.csv", &groups_header("lines"), &|sheet| groups(analysis, sheet, |each| &each.lines))?;
    }
    sheet("overall.csv", &overall_header(), &|sheet| overall(analysis, sheet))?;
    sheet("pairs.csv", &pairs_header(), &|sheet| pairs(analysis, sheet))
}

/// A header, with the columns that only a study of one criterion has.
fn with_values(goal: Goal, header: &str, columns: &str) -> String {
    if goal.second().is_none() { format!("{header},{columns}") } else { header.into() }
}

fn instances_header(goal: Goal) -> String {
    let bounds = ["", "fresh_"].map(|basis| ["_low", "_high"].map(|end| columns(goal, basis, end)));
    let header = format!("instance,size,jobs,machines,suite,seed,{},lines", bounds.as_flattened().join(","));
    with_values(goal, &header, "best_known,reference")
}

fn instances(analysis: &Analysis, sheet: &mut Sheet) -> io::Result<()> {
    for scores in &analysis.scores {
        let mut row = place(scores.case);
        row.extend(match &scores.case.source {
            CaseSource::Generated { suite, seed, .. } => row![suite, seed],
            CaseSource::File { .. } => row!["", ""],
        });
        for reference in &scores.references {
            row.extend(
                (0..2).flat_map(|end| cells(analysis.study.goal, reference.as_ref().map(|it| it.bounds()[end]))),
            );
        }
        row.push(cell(scores.case.lines));
        if analysis.study.goal.second().is_none() {
            row.extend([cell(analysis.study.best_known(&scores.case.name)), reference(scores, Basis::Searched)]);
        }
        sheet.write_record(row)?;
    }
    Ok(())
}

const RUNS: &str = "instance,size,jobs,machines,algorithm,replication,status,seed,version,kernel,cpu,seconds,\
                    evaluations,points,hv,hv11,d,r,igd_plus,\
                    fresh_points,fresh_hv,fresh_hv11,fresh_d,fresh_r,fresh_igd_plus,failure,aim,commit";
const RUN_VALUES: &str = "value,reference,rpd,fresh_value,fresh_reference,fresh_rpd";

fn runs(analysis: &Analysis, sheet: &mut Sheet) -> io::Result<()> {
    each_entry(analysis, |scores, label, replication, entry| {
        let (status, scored, failure) = match entry {
            RunStatus::Scored(scored) => ("done", Some(&**scored), ""),
            RunStatus::Failed(reason) => ("missing", None, reason.as_str()),
            RunStatus::Missing => ("missing", None, ""),
        };
        let mut row = [place(scores.case), row![label, replication, status]].concat();
        row.extend(match scored.and_then(|run| run.provenance.as_ref().zip(run.progress.last())) {
            Some((made, end)) => {
                let Platform { version, kernel, cpu, .. } = &made.platform;
                row![made.seed, csv_text(version), csv_text(kernel), csv_text(cpu), end.seconds, end.evaluations]
            }
            None => vec![String::new(); 6],
        });
        let value = |basis, indicator| cell(scored.and_then(|run| run.on(basis)?.value(indicator)));
        for basis in Basis::ALL {
            row.push(cell(scored.and_then(|run| run.on(basis)).map(|measured| measured.front.len())));
            row.extend(Indicator::OF_FRONTS.map(|indicator| value(basis, indicator)));
        }
        let made = scored.and_then(|run| run.provenance.as_ref());
        let commit = made.map(|made| csv_text(&made.platform.commit));
        row.extend([csv_text(failure), cell(made.and_then(|made| made.aim)), cell(commit)]);
        if analysis.study.goal.second().is_none() {
            for basis in Basis::ALL {
                row.extend([value(basis, Indicator::Value), reference(scores, basis), value(basis, Indicator::Rpd)]);
            }
        }
        sheet.write_record(row)
    })
}

fn fronts_header(study: &Study) -> String {
    let [searched, fresh] = ["", "fresh_"].map(|basis| columns(study.goal, basis, ""));
    let lists = if study.has_lists() { ",lists,crew_list" } else { "" };
    format!("instance,algorithm,replication,{searched},{fresh},sequence{lists}")
}

/// Reads the plans again, an instance at a time: they are the bulk of a study, and nothing else needs them.
fn fronts(analysis: &Analysis, directory: &Directory, sheet: &mut Sheet) -> io::Result<()> {
    let (study, has_lists) = (analysis.study, analysis.study.has_lists());
    for case in &study.cases {
        let records = directory.records(case).map_err(io::Error::other)?;
        let fresh = directory.fresh_prices(case, study.fresh).map_err(io::Error::other)?;
        for (label, key) in study.contenders.iter().flat_map(|c| study.keys(c).map(|key| (c.label(), key))) {
            let Some(done) = records.get(&key).and_then(|record| record.done()) else { continue };
            let fresh = fresh.get(&done.fingerprint());
            for (place, member) in done.front.iter().enumerate() {
                let fresh = fresh.and_then(|prices| prices.points.get(place).copied());
                let [searched, fresh] = [Some(member.values), fresh].map(|point| cells(study.goal, point));
                let mut row = [row![case.name, label, key.replication], searched, fresh].concat();
                row.push(csv_text(&member.plan.sequence));
                if has_lists {
                    row.extend([csv_text(&member.plan.lists), csv_text(&member.plan.crew_list)]);
                }
                sheet.write_record(row)?;
            }
        }
    }
    Ok(())
}

const PROGRESS: &str = "instance,size,algorithm,replication,snapshot,seconds,evaluations,hv";

fn progress(analysis: &Analysis, sheet: &mut Sheet) -> io::Result<()> {
    each_entry(analysis, |scores, label, replication, entry| {
        let RunStatus::Scored(scored) = entry else { return Ok(()) };
        scored.progress.iter().zip(1..).try_for_each(|(at, snapshot): (_, u32)| {
            let mut row =
                row![scores.case.name, scores.case.size, label, replication, snapshot, at.seconds, at.evaluations];
            row.push(cell(at.value(Indicator::Hypervolume)));
            if analysis.study.goal.second().is_none() {
                row.extend([Indicator::Value, Indicator::Rpd].map(|indicator| cell(at.value(indicator))));
            }
            sheet.write_record(row)
        })
    })
}

// The columns that the functions of the same names fill.
const STANDING: &str = "mean,sd,baseline";
const TEST: &str = "statistic,effect,p,p_holm,exact";
const INTERVAL: &str = "mean_low,mean_high";
const DIFFERENCE: &str = "test,difference,difference_low,difference_high,won,lost";

fn groups_header(group: &str) -> String {
    format!("scenarios,indicator,{group},algorithm,runs,{STANDING},{TEST},instances,{INTERVAL},{DIFFERENCE}")
}

fn groups<K: Display>(
    analysis: &Analysis,
    sheet: &mut Sheet,
    of: fn(&Comparison) -> &[(K, Ranking)],
) -> io::Result<()> {
    let study = analysis.study;
    for comparison in &analysis.comparisons {
        for (group, ranking) in of(comparison) {
            for (place, contender) in study.contenders.iter().enumerate() {
                let contrast = ranking.contrast(study.baseline(), place);
                let row = [
                    subject(comparison),
                    row![group, contender.label(), ranking.standings[place].runs],
                    standing(study, ranking, place),
                    test(contrast),
                    row![instances_of(ranking, place)],
                    interval(ranking.standings[place].mean, ranking.standings[place].margin()),
                    difference(ranking, contrast),
                ];
                sheet.write_record(row.concat())?;
            }
        }
    }
    Ok(())
}

fn overall_header() -> String {
    let friedman = "friedman_rank,friedman_instances,friedman_statistic,friedman_p";
    format!("scenarios,indicator,algorithm,instances,{STANDING},{TEST},{friedman},{INTERVAL},{DIFFERENCE}")
}

fn overall(analysis: &Analysis, sheet: &mut Sheet) -> io::Result<()> {
    let study = analysis.study;
    for comparison in &analysis.comparisons {
        let ranking = &comparison.overall;
        for (place, contender) in study.contenders.iter().enumerate() {
            let contrast = ranking.contrast(study.baseline(), place);
            let friedman = match (ranking.standings[place].rank, &ranking.friedman) {
                (Some(rank), Some(friedman)) => row![rank, friedman.blocks, friedman.statistic, tiny(friedman.p)],
                _ => vec![String::new(); 4],
            };
            let row = [
                subject(comparison),
                row![contender.label(), instances_of(ranking, place)],
                standing(study, ranking, place),
                test(contrast),
                friedman,
                interval(ranking.standings[place].mean, ranking.standings[place].margin()),
                difference(ranking, contrast),
            ];
            sheet.write_record(row.concat())?;
        }
    }
    Ok(())
}

fn pairs_header() -> String {
    format!("scenarios,indicator,algorithm,against,instances,{TEST},{DIFFERENCE}")
}

/// Each pair in both orders, so that every row of a table is found as it stands there.
fn pairs(analysis: &Analysis, sheet: &mut Sheet) -> io::Result<()> {
    let contenders = || analysis.study.contenders.iter().enumerate();
    for comparison in &analysis.comparisons {
        let ranking = &comparison.overall;
        for ((a, first), (b, second)) in contenders().flat_map(|first| contenders().map(move |second| (first, second)))
        {
            if let contrast @ Some(_) = ranking.contrast(a, b) {
                let pair = row![first.label(), second.label(), ranking.instances];
                sheet.write_record(
                    [subject(comparison), pair, test(contrast), difference(ranking, contrast)].concat(),
                )?;
            }
        }
    }
    Ok(())
}

fn each_entry(
    analysis: &Analysis,
    mut write: impl FnMut(&Scores, &str, u32, &RunStatus) -> csv::Result<()>,
) -> io::Result<()> {
    for scores in &analysis.scores {
        for (contender, entries) in analysis.study.contenders.iter().zip(&scores.entries) {
            for (entry, replication) in entries.iter().zip(1..) {
                write(scores, contender.label(), replication, entry)?;
            }
        }
    }
    Ok(())
}

fn place(case: &Case) -> Row {
    row![case.name, case.size, case.size.jobs, case.size.machines]
}

fn reference(scores: &Scores, basis: Basis) -> String {
    cell(scores.references[basis as usize].as_ref().map(Reference::value))
}

fn subject(comparison: &Comparison) -> Row {
    row![comparison.basis.key(), comparison.indicator.key()]
}

fn instances_of(ranking: &Ranking, contender: usize) -> usize {
    if ranking.standings[contender].runs > 0 { ranking.instances } else { 0 }
}

fn standing(study: &Study, ranking: &Ranking, contender: usize) -> Row {
    let standing = &ranking.standings[contender];
    row![cell(standing.mean), cell(standing.deviation()), study.contenders[study.baseline()].label()]
}

fn test(contrast: Option<Contrast>) -> Row {
    let Some(Contrast { test, holm, .. }) = contrast else { return vec![String::new(); 5] };
    row![test.statistic, test.effect, tiny(test.p), tiny(holm), test.exact]
}

fn interval(middle: Option<f64>, margin: Option<f64>) -> Row {
    [-1.0, 1.0].map(|side| cell(middle.zip(margin).map(|(middle, margin)| middle + side * margin))).into()
}

fn difference(ranking: &Ranking, contrast: Option<Contrast>) -> Row {
    let Some(Contrast { difference, margin, won, lost, .. }) = contrast else { return vec![String::new(); 6] };
    [row![ranking.test_name(), difference], interval(Some(difference), margin), row![won, lost]].concat()
}

/// A cell for each criterion.
fn cells(goal: Goal, point: Option<Point>) -> Row {
    (0..goal.criteria().count()).map(|criterion| cell(point.map(|point| point[criterion]))).collect()
}

/// A column for each criterion: `mean` and `std` under the goal `steady`, and otherwise as in `mean_tardiness`.
fn columns(goal: Goal, before: &str, after: &str) -> String {
    let column = |Criterion { statistic, measure }| match goal {
        Goal::STEADY => format!("{before}{statistic}{after}"),
        _ => format!("{before}{statistic}_{}{after}", measure.name().replace('-', "_")),
    };
    goal.criteria().map(column).collect::<Vec<_>>().join(",")
}

fn cell(value: Option<impl ToString>) -> String {
    value.map_or(String::new(), |value| value.to_string())
}

/// With an exponent where the plain form would run to hundreds of zeros.
fn tiny(p: f64) -> String {
    format!("{p:?}")
}
