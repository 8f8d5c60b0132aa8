//! How fronts are compared.

use mombo_model::Values;
use mombo_model::pareto::hypervolume;

/// The hypervolume of each front up to (1.1, 1.1), with both objectives scaled to 0..1 over all of them.
pub(crate) fn volumes(fronts: &[Vec<Values>]) -> Vec<f64> {
    let scale = |figure: fn(&Values) -> f64| {
        let values = fronts.iter().flatten().map(figure);
        let (low, high) = (values.clone().fold(f64::INFINITY, f64::min), values.fold(0.0, f64::max));
        move |point: &Values| (figure(point) - low) / if high > low { high - low } else { 1.0 }
    };
    let (mean, std) = (scale(|point| point.first), scale(|point| point.second));
    let scaled = |point| Values { first: mean(point), second: std(point) };
    fronts.iter().map(|front| hypervolume(front.iter().map(scaled), Values { first: 1.1, second: 1.1 })).collect()
}

pub(crate) fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    (values[(values.len() - 1) / 2] + values[values.len() / 2]) / 2.0
}
