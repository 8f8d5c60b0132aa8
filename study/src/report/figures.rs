//! What the figures of a report show.

use mombo_model::message::counted;
use mombo_present::capitalised;
use mombo_web::chart::{BoxPlot, LineChart, RankDiagram, Scale, Series};
use mombo_web::study::Figure;

use super::words::criterion_label;
use crate::analysis::{Analysis, Basis, Checkpoint, Comparison, Measured, Scores, Standing, sample};
use crate::definition::{RunBudget, Size, Study, Sweep};
use crate::indicators::{Indicator, Point};
use crate::statistics::{margin, mean, quartiles};

/// A point of a curve, and its margin of error if that is known.
type MeanWithMargin = (Point, Option<f64>);

/// The contenders' mean ranks, and which of them can be told apart.
pub(super) fn ranks(study: &Study, comparison: &Comparison) -> Option<Figure> {
    let ranking = Some(&comparison.overall).filter(|ranking| ranking.is_paired() && ranking.order.len() > 1)?;
    let diagram = RankDiagram {
        title: format!("Mean rank over {}, on {}", counted(ranking.instances, "instance"), comparison.basis),
        ranks: labels(study).zip(ranking.standings.iter().map(|standing| standing.rank)).collect(),
        differ: |a, b| ranking.contrast(a, b).is_some_and(|contrast| contrast.is_significant()),
    };
    Some(Figure { name: format!("ranks-{}", comparison.basis.key()), drawing: diagram.draw() })
}

/// How each contender's runs are spread, over all sizes.
pub(super) fn boxes(analysis: &Analysis, comparison: &Comparison) -> Figure {
    let (study, basis, indicator) = (analysis.study, comparison.basis, comparison.indicator);
    let shared = Scores::shared(&analysis.scores, basis, indicator);
    let runs = |contender| shared.iter().flat_map(|each| each.values(contender, basis, indicator)).collect();
    let plot = BoxPlot {
        title: format!("All runs, on {basis}"),
        x_label: format!("{}: quartiles and extremes", axis_label(study, indicator)),
        rows: box_rows(study, runs),
    };
    Figure { name: format!("boxes-{}", basis.key()), drawing: plot.draw() }
}

/// Each contender's mean on each size.
pub(super) fn by_size(study: &Study, comparison: &Comparison) -> Figure {
    let means = |contender: usize| {
        let estimate = |place, standing: &Standing| Some(([place as f64, standing.mean?], standing.margin()));
        comparison
            .sizes
            .iter()
            .enumerate()
            .filter_map(|(place, (_, ranking))| estimate(place, &ranking.standings[contender]))
            .collect()
    };
    let chart = LineChart {
        title: format!("{} by size, on {}", axis_label(study, comparison.indicator), comparison.basis),
        x_label: format!("Jobs × {}", study.size_noun()),
        y_label: mean_label(study, comparison.indicator),
        x_scale: Scale::Names(comparison.sizes.iter().map(|(size, _)| size.pretty()).collect()),
        staircase: false,
        series: curves(study, means),
    };
    Figure { name: format!("sizes-{}", comparison.basis.key()), drawing: chart.draw() }
}

/// On one instance: each contender's middle front or, with one criterion, the values of all its runs.
pub(super) fn fronts(study: &Study, scores: &Scores, basis: Basis) -> Figure {
    let runs = |contender| scores.scored(contender).filter_map(|run| run.on(basis)).collect::<Vec<_>>();
    let (name, x_label) = (format!("fronts-{}-{}", scores.case.size, basis.key()), criterion_label(study.goal.first()));
    let Some(second) = study.goal.second() else {
        let rows = box_rows(study, |contender| runs(contender).iter().map(|run| run.front[0][0]).collect());
        let plot = BoxPlot { title: format!("Runs on {}, on {basis}", scores.case.name), x_label, rows };
        return Figure { name, drawing: plot.draw() };
    };
    let volume = |run: &Measured| run.value(Indicator::Hypervolume).unwrap_or_default();
    let middle_front = |contender| {
        let mut runs = runs(contender);
        runs.sort_by(|a, b| volume(a).total_cmp(&volume(b)));
        runs.get(runs.len() / 2).into_iter().flat_map(|run| &run.front).map(|&point| (point, None)).collect()
    };
    let chart = LineChart {
        title: format!("Median runs on {}, on {basis}", scores.case.name),
        x_label,
        y_label: criterion_label(second),
        x_scale: Scale::Linear,
        staircase: true,
        series: curves(study, middle_front),
    };
    Figure { name, drawing: chart.draw() }
}

/// The mean of one size's runs at each snapshot, against what they had spent by then.
pub(super) fn progress<'a>(analysis: &'a Analysis, size: Size, indicator: Indicator) -> Figure {
    let study = analysis.study;
    let (x_label, spent): (_, fn(&Checkpoint) -> f64) = match study.budget {
        RunBudget::Evaluations(_) => ("Evaluations", |at| at.evaluations as f64),
        RunBudget::Alpha(_) | RunBudget::Seconds(_) => ("CPU seconds", |at| at.seconds),
    };
    let of_size = analysis.scores.iter().filter(|scores| scores.case.size == size);
    let shared = Scores::shared(of_size, Basis::Searched, indicator);
    let curve = |contender| {
        let estimate = |step: usize| {
            // A run that ended early stays where it ended.
            let on_instance = |scores: &&'a Scores| -> Vec<&'a Checkpoint> {
                scores.scored(contender).filter_map(|run| run.progress.get(step).or(run.progress.last())).collect()
            };
            let checkpoints: Vec<Vec<&Checkpoint>> = shared.iter().map(on_instance).collect();
            let spent = mean(&checkpoints.concat().into_iter().map(spent).collect::<Vec<_>>()).filter(|&x| x > 0.0)?;
            let values = checkpoints.iter().map(|runs| runs.iter().map(|at| at.value(indicator)).collect());
            let values: Vec<Vec<f64>> = values.collect::<Option<_>>()?;
            let sample = sample(&values.iter().map(Vec::as_slice).collect::<Vec<_>>());
            Some(([spent, mean(&sample)?], margin(&sample)))
        };
        let steps = shared.iter().flat_map(|scores| scores.scored(contender)).map(|run| run.progress.len()).max();
        (0..steps.unwrap_or(0)).filter_map(estimate).collect()
    };
    let chart = LineChart {
        title: format!("Progress on {}, on {}", size.pretty(), Basis::Searched),
        x_label: x_label.into(),
        y_label: mean_label(study, indicator),
        x_scale: Scale::Logarithmic,
        staircase: false,
        series: curves(study, curve),
    };
    Figure { name: format!("progress-{size}"), drawing: chart.draw() }
}

/// A chart for each setting that the study sweeps.
pub(super) fn sensitivities(analysis: &Analysis) -> Vec<Figure> {
    let Some(chief) = analysis.headlines().next() else { return Vec::new() };
    let sweeps = analysis.study.sweeps.iter().enumerate();
    sweeps.map(|(number, sweep)| sensitivity(analysis, sweep, number, chief.indicator)).collect()
}

fn sensitivity(analysis: &Analysis, sweep: &Sweep, number: usize, indicator: Indicator) -> Figure {
    let study = analysis.study;
    let mut steps: Vec<(&str, usize)> =
        sweep.steps.iter().filter_map(|step| Some((&*step.value, study.find(&step.contender)?))).collect();
    let number_in = |value: &str| value.parse::<f64>().ok().filter(|number| number.is_finite());
    let numeric = steps.iter().all(|step| number_in(step.0).is_some());
    let place = |place: usize, value: &str| number_in(value).filter(|_| numeric).unwrap_or(place as f64);
    steps.sort_by(|a, b| place(0, a.0).total_cmp(&place(0, b.0)));

    let curve = |basis: Basis| {
        let row = |scores: &Scores| steps.iter().map(|step| scores.mean(step.1, basis, indicator)).collect();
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
        y_label: mean_label(study, indicator),
        x_scale: if numeric { Scale::Linear } else { Scale::Names(steps.iter().map(|s| s.0.into()).collect()) },
        staircase: false,
        series: analysis.headlines().map(|comparison| curve(comparison.basis)).collect(),
    };
    Figure { name: format!("sensitivity-{}-{}", number + 1, sweep.setting), drawing: chart.draw() }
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

fn axis_label(study: &Study, indicator: Indicator) -> String {
    if indicator == Indicator::Value { criterion_label(study.goal.first()) } else { capitalised(indicator.name()) }
}

fn mean_label(study: &Study, indicator: Indicator) -> String {
    format!("{} (a band is its 95 % interval)", axis_label(study, indicator))
}
