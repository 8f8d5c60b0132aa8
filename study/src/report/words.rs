//! How a report names what it measures, and how it writes a figure.

use mombo_model::{Criterion, Statistic};
use mombo_present::capitalised;

use crate::analysis::Comparison;
use crate::definition::Study;
use crate::indicators::Indicator;

pub(super) const ABSENT: &str = "n/a";

/// What a comparison is of, as a heading.
pub(super) fn subject(study: &Study, comparison: &Comparison) -> String {
    let better = if comparison.indicator.larger_is_better() { "larger" } else { "smaller" };
    format!("{}, on {} ({better} is better)", capitalised(&quantity(study, comparison.indicator)), comparison.basis)
}

/// An indicator's name, with what it is taken from.
pub(super) fn quantity(study: &Study, indicator: Indicator) -> String {
    let name = indicator.name();
    match (indicator, &study.best_known) {
        (Indicator::Value, _) => format!("{name} of {}", study.goal.first()),
        (Indicator::Rpd, None) => format!("{name} from the best found"),
        (Indicator::Rpd, Some(known)) if known.values.len() < study.cases.len() => {
            format!("{name} from {} (or else the best found)", known.file)
        }
        (Indicator::Rpd, Some(known)) => format!("{name} from {}", known.file),
        (Indicator::D, _) if study.goal.second().is_none() => "relative deviation index".into(),
        _ => name.into(),
    }
}

pub(super) fn criterion_label(Criterion { statistic, measure }: Criterion) -> String {
    match statistic {
        Statistic::Mean => format!("Mean {}", measure.name()),
        Statistic::Std => format!("Standard deviation of {}", measure.name()),
        other => format!("{other} of {}", measure.name()),
    }
}

/// A p-value as every table and sentence writes it.
pub fn p_value(p: f64) -> String {
    if p >= 0.001 { format!("{p:.3}") } else { format!("{:.0e}", p.max(1e-300)) }
}

/// The digits behind the point, which all figures of a table share.
#[derive(Clone, Copy)]
pub(super) struct Decimals(pub(super) usize);

impl Decimals {
    pub(super) fn of(comparison: &Comparison) -> Self {
        if comparison.indicator != Indicator::Value {
            return Self(3);
        }
        let standings = comparison.sizes.iter().flat_map(|(_, ranking)| &ranking.standings);
        Self::for_values(standings.filter_map(|standing| standing.mean).fold(0.0, f64::max))
    }

    /// What gives five digits of the `largest` of some values.
    pub(super) fn for_values(largest: f64) -> Self {
        let whole_digits = if largest > 0.0 { largest.log10().floor() + 1.0 } else { 1.0 };
        Self((5.0 - whole_digits).clamp(1.0, 12.0) as usize)
    }

    pub(super) fn figure(self, value: Option<f64>) -> String {
        let Some(value) = value else { return ABSENT.into() };
        let text = format!("{value:.*}", self.0);
        if text.contains(|digit| ('1'..='9').contains(&digit)) { text } else { text.replace('-', "") }
    }

    /// Without the zeros at its end: a makespan of 407 stays 407.
    pub(super) fn short(self, value: f64) -> String {
        self.figure(Some(value)).trim_end_matches('0').trim_end_matches('.').into()
    }

    pub(super) fn interval(self, middle: Option<f64>, margin: Option<f64>) -> String {
        let Some((middle, margin)) = middle.zip(margin) else { return ABSENT.into() };
        format!("{} to {}", self.figure(Some(middle - margin)), self.figure(Some(middle + margin)))
    }
}
