//! What the figures of a report show.

use std::fmt::Display;

use mombo_model::message::counted;
use mombo_model::{Criterion, Statistic};
use mombo_present::capitalised;
use mombo_web::chart::{BoxPlot, LineChart, RankDiagram, Scale, Series};
use mombo_web::study::Figure;

use crate::analysis::{Analysis, Basis, Checkpoint, Comparison, Scores, Standing};
use crate::definition::{RunBudget, Size, Study, Sweep};
use crate::indicators::Point;
use crate::statistics::{LEVEL, critical_difference, margin, mean, quartiles};

/// A point of a curve, and its margin of error if that is known.
type MeanWithMargin = (Point, Option<f64>);

/// The contenders' mean ranks, and which of them can be told apart.
pub(super) fn ranks(study: &Study, comparison: &Comparison) -> Option<Figure> {
    let friedman = comparison.friedman.as_ref().filter(|friedman| friedman.blocks > 1)?;
    let diagram = RankDiagram {
        title: format!("Mean rank over {}, on {}", counted(friedman.blocks, "instance"), comparison.basis),
        ranks: labels(study).zip(friedman.ranks.iter().copied()).collect(),
        critical: critical_difference(friedman.ranks.len(), friedman.blocks, LEVEL),
    };
    Some(figure(format!("ranks-{}", comparison.basis.key()), diagram))
}

/// How each contender's runs are spread, over all sizes.
pub(super) fn boxes(analysis: &Analysis, comparison: &Comparison) -> Figure {
    let (study, basis) = (analysis.study, comparison.basis);
    let shared = Scores::shared(&analysis.scores, basis);
    let runs = |contender| shared.iter().flat_map(|each| each.values(contender, basis, study.indicator())).collect();
    let plot = BoxPlot {
        title: format!("All runs, on {basis}"),
        x_label: format!("{}: quartiles and extremes", capitalised(chief(study))),
        rows: box_rows(study, runs),
    };
    figure(format!("boxes-{}", basis.key()), plot)
}

/// Each contender's mean on each size.
pub(super) fn by_size(study: &Study, comparison: &Comparison) -> Figure {
    let means = |contender: usize| {
        let estimate = |place, standing: &Standing| Some(([place as f64, standing.mean?], margin(&standing.values)));
        comparison.sizes.iter().enumerate().filter_map(|(place, (_, row))| estimate(place, &row[contender])).collect()
    };
    let chart = LineChart {
        title: format!("{} by size, on {}", capitalised(chief(study)), comparison.basis),
        x_label: format!("Jobs × {}", study.size_noun()),
        y_label: mean_label(study),
        x_scale: Scale::Names(comparison.sizes.iter().map(|(size, _)| size.pretty()).collect()),
        staircase: false,
        series: curves(study, means),
    };
    figure(format!("sizes-{}", comparison.basis.key()), chart)
}

/// On one instance: each contender's middle front or, with one criterion, the values of all its runs.
pub(super) fn fronts(study: &Study, scores: &Scores, basis: Basis) -> Figure {
    let runs = |contender| scores.scored(contender).filter_map(|run| run.on(basis)).collect::<Vec<_>>();
    let (name, x_label) = (format!("fronts-{}-{}", scores.case.size, basis.key()), axis_label(study.goal.first()));
    let Some(second) = study.goal.second() else {
        let rows = box_rows(study, |contender| runs(contender).iter().map(|run| run.front[0][0]).collect());
        return figure(name, BoxPlot { title: format!("Runs on {}, on {basis}", scores.case.name), x_label, rows });
    };
    let middle_front = |contender| {
        let mut runs = runs(contender);
        runs.sort_by(|a, b| a.value(study.indicator()).total_cmp(&b.value(study.indicator())));
        runs.get(runs.len() / 2).into_iter().flat_map(|run| &run.front).map(|&point| (point, None)).collect()
    };
    let chart = LineChart {
        title: format!("Median runs on {}, on {basis}", scores.case.name),
        x_label,
        y_label: axis_label(second),
        x_scale: Scale::Linear,
        staircase: true,
        series: curves(study, middle_front),
    };
    figure(name, chart)
}

/// The mean of one size's runs at each snapshot, against what they had spent by then.
pub(super) fn progress(analysis: &Analysis, size: Size) -> Figure {
    let study = analysis.study;
    let (x_label, spent): (_, fn(&Checkpoint) -> f64) = match study.budget {
        RunBudget::Evaluations(_) => ("Evaluations", |at| at.evaluations as f64),
        RunBudget::Alpha(_) | RunBudget::Seconds(_) => ("CPU seconds", |at| at.seconds),
    };
    let shared = Scores::shared(analysis.scores.iter().filter(|scores| scores.case.size == size), Basis::Searched);
    let curve = |contender| {
        let runs: Vec<_> = shared.iter().flat_map(|scores| scores.scored(contender)).map(|run| &run.progress).collect();
        let estimate = |step: usize| {
            // A run that ended early stays where it ended.
            let checkpoints = || runs.iter().filter_map(|run| run.get(step).or(run.last()));
            let values: Vec<f64> = checkpoints().map(|at| at.chief).collect();
            let spent = mean(&checkpoints().map(spent).collect::<Vec<_>>()).filter(|&spent| spent > 0.0)?;
            Some(([spent, mean(&values).filter(|mean| mean.is_finite())?], margin(&values)))
        };
        (0..runs.iter().map(|run| run.len()).max().unwrap_or(0)).filter_map(estimate).collect()
    };
    let chart = LineChart {
        title: format!("Progress on {}, on {}", size.pretty(), Basis::Searched),
        x_label: x_label.into(),
        y_label: mean_label(study),
        x_scale: Scale::Logarithmic,
        staircase: false,
        series: curves(study, curve),
    };
    figure(format!("progress-{size}"), chart)
}

/// A chart for each setting that the study sweeps.
pub(super) fn sensitivities(analysis: &Analysis) -> Vec<Figure> {
    analysis.study.sweeps.iter().enumerate().map(|(number, sweep)| sensitivity(analysis, sweep, number)).collect()
}

fn sensitivity(analysis: &Analysis, sweep: &Sweep, number: usize) -> Figure {
    let study = analysis.study;
    let mut steps: Vec<(&str, usize)> =
        sweep.steps.iter().filter_map(|step| Some((&*step.value, study.find(&step.contender)?))).collect();
    let number_in = |value: &str| value.parse::<f64>().ok().filter(|number| number.is_finite());
    let numeric = steps.iter().all(|step| number_in(step.0).is_some());
    let place = |place: usize, value: &str| number_in(value).filter(|_| numeric).unwrap_or(place as f64);
    steps.sort_by(|a, b| place(0, a.0).total_cmp(&place(0, b.0)));

    let curve = |basis: Basis| {
        let row = |scores: &Scores| steps.iter().map(|step| scores.mean(step.1, basis, study.indicator())).collect();
        let rows: Vec<Vec<f64>> = analysis.scores.iter().filter_map(row).collect();
        let estimate = |(step, (value, _)): (usize, &(&str, usize))| {
            let height = mean(&rows.iter().map(|row| row[step]).collect::<Vec<_>>())?;
            // Every value meets the same instances, so what an instance adds to all of them is no error.
            let leads: Vec<f64> = rows.iter().filter_map(|row| Some(row[step] - mean(row)?)).collect();
            Some(([place(step, value), height], margin(&leads)))
        };
        series(basis.key().into(), steps.iter().enumerate().filter_map(estimate).collect())
    };
    let chart = LineChart {
        title: format!("Sensitivity of {} to {}", sweep.algorithm, sweep.setting),
        x_label: sweep.setting.clone(),
        y_label: mean_label(study),
        x_scale: if numeric { Scale::Linear } else { Scale::Names(steps.iter().map(|s| s.0.into()).collect()) },
        staircase: false,
        series: analysis.headlines().map(|comparison| curve(comparison.basis)).collect(),
    };
    figure(format!("sensitivity-{}-{}", number + 1, sweep.setting), chart)
}

fn figure(name: String, chart: impl Display) -> Figure {
    Figure { name, svg: chart.to_string() }
}

/// A series for every contender, even one without points, so that each keeps its colour in all figures.
fn curves(study: &Study, estimates: impl Fn(usize) -> Vec<MeanWithMargin>) -> Vec<Series> {
    labels(study).enumerate().map(|(contender, label)| series(label, estimates(contender))).collect()
}

/// It has an error band only if every point has a margin.
fn series(label: String, estimates: Vec<MeanWithMargin>) -> Series {
    let (points, errors): (_, Vec<_>) = estimates.into_iter().unzip();
    Series { label, points, errors: errors.into_iter().collect::<Option<_>>().unwrap_or_default() }
}

fn box_rows(study: &Study, values: impl Fn(usize) -> Vec<f64>) -> Vec<(String, Option<[f64; 5]>)> {
    labels(study).enumerate().map(|(contender, label)| (label, quartiles(&values(contender)))).collect()
}

fn labels(study: &Study) -> impl Iterator<Item = String> {
    study.contenders.iter().map(|contender| contender.label().into())
}

fn chief(study: &Study) -> &'static str {
    study.indicator().name(study.goal)
}

fn mean_label(study: &Study) -> String {
    format!("{} ± 2 standard errors", capitalised(chief(study)))
}

fn axis_label(Criterion { statistic, measure }: Criterion) -> String {
    match statistic {
        Statistic::Mean => format!("Mean {}", measure.name()),
        Statistic::Std => format!("Standard deviation of {}", measure.name()),
        other => format!("{other} of {}", measure.name()),
    }
}
