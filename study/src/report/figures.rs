//! What the figures of a report show.

use super::axis::Scale;
use super::chart::{Chart, Series};
use crate::analysis::{Analysis, Basis, Checkpoint, Comparison, Scores};
use crate::definition::{RunBudget, Size, Sweep};
use crate::indicators::Indicator::Hypervolume;
use crate::indicators::Point;
use crate::statistics::{deviation, mean};

/// Each contender's mean on each size.
pub(super) fn by_size(analysis: &Analysis, comparison: &Comparison) -> Chart {
    let means = |contender: usize| {
        let rows = comparison.sizes.iter().enumerate();
        rows.filter_map(|(place, (_, row))| Some([place as f64, row[contender].mean?])).collect()
    };
    Chart {
        name: format!("sizes-{}", comparison.basis.key()),
        title: format!("Hypervolume by size, on {}", comparison.basis),
        x_label: "Jobs × machines".into(),
        y_label: "Mean hypervolume".into(),
        x_scale: Scale::Names(comparison.sizes.iter().map(|(size, _)| size.pretty()).collect()),
        staircase: false,
        series: series(analysis, means),
    }
}

/// Each contender's middle run by hypervolume, on one instance.
pub(super) fn fronts(analysis: &Analysis, scores: &Scores, basis: Basis) -> Chart {
    let middle_front = |contender| {
        let mut runs: Vec<_> = scores.scored(contender).filter_map(|run| run.on(basis)).collect();
        runs.sort_by(|a, b| a.value(Hypervolume).total_cmp(&b.value(Hypervolume)));
        runs.get(runs.len() / 2).map_or(Vec::new(), |run| run.front.clone())
    };
    Chart {
        name: format!("fronts-{}-{}", scores.case.size, basis.key()),
        title: format!("Median runs on {}, on {basis}", scores.case.name),
        x_label: "Mean makespan".into(),
        y_label: "Standard deviation".into(),
        x_scale: Scale::Linear,
        staircase: true,
        series: series(analysis, middle_front),
    }
}

/// The mean hypervolume of one size's runs at each snapshot, against what they had spent by then.
pub(super) fn progress(analysis: &Analysis, size: Size) -> Chart {
    let (x_label, spent): (_, fn(&Checkpoint) -> f64) = match analysis.study.budget {
        RunBudget::Evaluations(_) => ("Evaluations", |checkpoint| checkpoint.evaluations as f64),
        RunBudget::Alpha(_) | RunBudget::Seconds(_) => ("CPU seconds", |checkpoint| checkpoint.seconds),
    };
    let curve = |contender| {
        let of_size = analysis.scores.iter().filter(|scores| scores.case.size == size);
        let runs: Vec<&[Checkpoint]> =
            of_size.flat_map(|scores| scores.scored(contender)).map(|r| &*r.progress).collect();
        let point = |step: usize| {
            // A run that ended early stays where it ended.
            let checkpoints = || runs.iter().filter_map(|run| run.get(step).or(run.last()));
            let average = |of: fn(&Checkpoint) -> f64| mean(&checkpoints().map(of).collect::<Vec<_>>());
            Some([average(spent).filter(|&spent| spent > 0.0)?, average(|checkpoint| checkpoint.hypervolume)?])
        };
        (0..runs.iter().map(|run| run.len()).max().unwrap_or(0)).filter_map(point).collect()
    };
    Chart {
        name: format!("progress-{size}"),
        title: format!("Progress on {}, on {}", size.pretty(), Basis::Searched),
        x_label: x_label.into(),
        y_label: "Mean hypervolume".into(),
        x_scale: Scale::Logarithmic,
        staircase: false,
        series: series(analysis, curve),
    }
}

/// A chart for each setting that the study sweeps.
pub(super) fn sensitivities(analysis: &Analysis) -> Vec<Chart> {
    analysis.study.sweeps.iter().enumerate().map(|(number, sweep)| sensitivity(analysis, sweep, number)).collect()
}

fn sensitivity(analysis: &Analysis, sweep: &Sweep, number: usize) -> Chart {
    let mut steps: Vec<(&str, usize)> =
        sweep.steps.iter().filter_map(|step| Some((&*step.value, analysis.study.find(&step.contender)?))).collect();
    let number_in = |value: &str| value.parse::<f64>().ok().filter(|number| number.is_finite());
    let numeric = steps.iter().all(|step| number_in(step.0).is_some());
    let place = |place: usize, value: &str| number_in(value).filter(|_| numeric).unwrap_or(place as f64);
    steps.sort_by(|a, b| place(0, a.0).total_cmp(&place(0, b.0)));

    let curve = |basis: Basis| {
        let row = |scores: &Scores| steps.iter().map(|step| scores.mean(step.1, basis, Hypervolume)).collect();
        let rows: Vec<Vec<f64>> = analysis.scores.iter().filter_map(row).collect();
        let mut series = Series { label: basis.key().into(), points: Vec::new(), errors: Vec::new() };
        for (step, (value, _)) in steps.iter().enumerate() {
            let Some(height) = mean(&rows.iter().map(|row| row[step]).collect::<Vec<_>>()) else { break };
            // Every value meets the same instances, so what an instance adds to all of them is no error.
            let leads: Vec<f64> = rows.iter().filter_map(|row| Some(row[step] - mean(row)?)).collect();
            series.points.push([place(step, value), height]);
            series.errors.extend(deviation(&leads).map(|deviation| 2.0 * deviation / (leads.len() as f64).sqrt()));
        }
        series
    };
    Chart {
        name: format!("sensitivity-{}-{}", number + 1, sweep.setting),
        title: format!("Sensitivity of {} to {}", sweep.algorithm, sweep.setting),
        x_label: sweep.setting.clone(),
        y_label: "Mean hypervolume ± 2 standard errors".into(),
        x_scale: if numeric { Scale::Linear } else { Scale::Names(steps.iter().map(|s| s.0.into()).collect()) },
        staircase: false,
        series: analysis.headlines().map(|comparison| curve(comparison.basis)).collect(),
    }
}

/// A series for every contender, even one without points, so that each keeps its colour in all figures.
fn series(analysis: &Analysis, points: impl Fn(usize) -> Vec<Point>) -> Vec<Series> {
    let contenders = analysis.study.contenders.iter().enumerate();
    contenders.map(|(k, each)| Series { label: each.label().into(), points: points(k), errors: Vec::new() }).collect()
}
