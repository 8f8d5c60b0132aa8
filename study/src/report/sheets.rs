//! The CSV files: a row for each observation, and an empty cell for what is missing.

use std::io::{self, Write};

use mombo_formats::disk::write_atomically;
use mombo_model::{Criterion, Error, Goal};
use mombo_present::csv_text;

use crate::analysis::{Analysis, Basis, RunStatus, Standing};
use crate::definition::{Case, CaseSource, Study};
use crate::directory::Directory;
use crate::indicators::{Indicator, Point};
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
    sheet("runs.csv", RUNS, &|sheet| runs(analysis, sheet))?;
    sheet("fronts.csv", &fronts_header(analysis.study), &|sheet| fronts(analysis, directory, sheet))?;
    sheet("progress.csv", PROGRESS, &|sheet| progress(analysis, sheet))?;
    sheet("sizes.csv", SIZES, &|sheet| sizes(analysis, sheet))?;
    sheet("overall.csv", OVERALL, &|sheet| overall(analysis, sheet))
}

fn instances_header(goal: Goal) -> String {
    let bounds = ["", "fresh_"].map(|basis| ["_low", "_high"].map(|end| columns(goal, basis, end)));
    format!("instance,size,jobs,machines,suite,seed,{}", bounds.as_flattened().join(","))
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
        sheet.write_record(row)?;
    }
    Ok(())
}

const RUNS: &str = "instance,size,jobs,machines,algorithm,replication,status,seed,version,kernel,cpu,seconds,\
                    evaluations,points,hv,hv11,d,r,igd_plus,\
                    fresh_points,fresh_hv,fresh_hv11,fresh_d,fresh_r,fresh_igd_plus,failure,aim,commit";

fn runs(analysis: &Analysis, sheet: &mut Sheet) -> io::Result<()> {
    each_entry(analysis, |case, label, replication, entry| {
        let (status, scored, failure) = match entry {
            RunStatus::Scored(scored) => ("done", Some(&**scored), ""),
            RunStatus::Failed(reason) => ("missing", None, reason.as_str()),
            RunStatus::Missing => ("missing", None, ""),
        };
        let mut row = [place(case), row![label, replication, status]].concat();
        row.extend(match scored.and_then(|run| run.provenance.as_ref().zip(run.progress.last())) {
            Some((made, end)) => {
                let Platform { version, kernel, cpu, .. } = &made.platform;
                row![made.seed, csv_text(version), csv_text(kernel), csv_text(cpu), end.seconds, end.evaluations]
            }
            None => vec![String::new(); 6],
        });
        for measured in Basis::ALL.map(|basis| scored.and_then(|run| run.on(basis))) {
            row.push(cell(measured.map(|measured| measured.front.len())));
            row.extend(Indicator::ALL.map(|indicator| cell(measured.map(|measured| measured.value(indicator)))));
        }
        let made = scored.and_then(|run| run.provenance.as_ref());
        let commit = made.map(|made| csv_text(&made.platform.commit));
        row.extend([csv_text(failure), cell(made.and_then(|made| made.aim)), cell(commit)]);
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
    each_entry(analysis, |case, label, replication, entry| {
        let RunStatus::Scored(scored) = entry else { return Ok(()) };
        scored.progress.iter().zip(1..).try_for_each(|(at, snapshot): (_, u32)| {
            let run = row![case.name, case.size, label, replication];
            sheet.write_record([run, row![snapshot, at.seconds, at.evaluations, at.hypervolume]].concat())
        })
    })
}

const SIZES: &str = "scenarios,indicator,size,algorithm,runs,mean,sd,baseline,statistic,effect,p,p_holm,exact";

fn sizes(analysis: &Analysis, sheet: &mut Sheet) -> io::Result<()> {
    for comparison in &analysis.comparisons {
        for (size, standings) in &comparison.sizes {
            for (contender, each) in standings.iter().enumerate() {
                let row = row![comparison.basis.key(), comparison.indicator.key(), size];
                sheet.write_record([row, standing(analysis, contender, each)].concat())?;
            }
        }
    }
    Ok(())
}

const OVERALL: &str = "scenarios,indicator,algorithm,instances,mean,sd,baseline,statistic,effect,p,p_holm,exact,\
                       friedman_rank,friedman_instances,friedman_statistic,friedman_p";

fn overall(analysis: &Analysis, sheet: &mut Sheet) -> io::Result<()> {
    for comparison in &analysis.comparisons {
        for (contender, each) in comparison.overall.iter().enumerate() {
            let friedman = comparison.friedman.as_ref().map_or(vec![String::new(); 4], |friedman| {
                row![friedman.ranks[contender], friedman.blocks, friedman.statistic, tiny(friedman.p)]
            });
            let row = row![comparison.basis.key(), comparison.indicator.key()];
            sheet.write_record([row, standing(analysis, contender, each), friedman].concat())?;
        }
    }
    Ok(())
}

fn each_entry(
    analysis: &Analysis,
    mut write: impl FnMut(&Case, &str, u32, &RunStatus) -> csv::Result<()>,
) -> io::Result<()> {
    for scores in &analysis.scores {
        for (contender, entries) in analysis.study.contenders.iter().zip(&scores.entries) {
            for (entry, replication) in entries.iter().zip(1..) {
                write(scores.case, contender.label(), replication, entry)?;
            }
        }
    }
    Ok(())
}

fn place(case: &Case) -> Row {
    row![case.name, case.size, case.size.jobs, case.size.machines]
}

fn standing(analysis: &Analysis, contender: usize, standing: &Standing) -> Row {
    let [label, baseline] = [contender, analysis.study.baseline()].map(|each| analysis.study.contenders[each].label());
    let test = standing.contrast.map_or(vec![String::new(); 5], |contrast| {
        row![
            contrast.test.statistic,
            contrast.test.effect,
            tiny(contrast.test.p),
            tiny(contrast.holm),
            contrast.test.exact
        ]
    });
    [row![label, standing.values.len(), cell(standing.mean), cell(standing.deviation), baseline], test].concat()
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
