//! One order of a result, with its figures.

use mombo_model::{Objectives, Order};
use mombo_plan::{Estimate, Finalist};
use serde::{Deserialize, Serialize};

/// An order and its figures.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Point {
    /// Jobs from 1.
    pub sequence: Vec<u32>,
    pub mean: f64,
    pub std: f64,
    /// One for each criterion, in format 2.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub values: Vec<f64>,
    /// On the searched scenarios, where there are no fresh ones.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub p95: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub validation: Option<Validation>,
    /// The current order's makespan less this one's, scenario by scenario.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub saving: Option<Figure>,
    /// For each criterion, the current order's value less this one's, in format 2.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub gains: Vec<Figure>,
    /// The chance of meeting the deadline.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub on_time: Option<Figure>,
    /// On the reporting scenarios, or else the searched ones. They are not stored.
    #[serde(skip)]
    pub makespans: Vec<f64>,
}

/// A figure and its 95 % confidence interval.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Figure {
    pub value: f64,
    pub interval: [f64; 2],
}

impl From<Estimate> for Figure {
    fn from(Estimate { value, low, high }: Estimate) -> Self {
        Self { value, interval: [low, high] }
    }
}

/// Figures on scenarios that played no part in the search or the choice.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Validation {
    pub scenarios: usize,
    pub mean: f64,
    pub std: f64,
    pub p95: f64,
    pub mean_interval: [f64; 2],
    pub std_interval: [f64; 2],
    pub p95_interval: [f64; 2],
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub values: Vec<f64>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub value_intervals: Vec<[f64; 2]>,
}

impl Point {
    /// Format 1 has no values, since they would repeat the mean and the deviation.
    pub(super) fn of(finalist: &Finalist, has_values: bool) -> Self {
        let criteria = if has_values { usize::MAX } else { 0 };
        let ends = |figure: &Estimate| [figure.low, figure.high];
        let validation = finalist.validation.map(|fresh| Validation {
            scenarios: fresh.scenarios,
            mean: fresh.mean.value,
            std: fresh.std.value,
            p95: fresh.p95.value,
            mean_interval: ends(&fresh.mean),
            std_interval: ends(&fresh.std),
            p95_interval: ends(&fresh.p95),
            values: finalist.fresh_values.iter().take(criteria).map(|figure| figure.value).collect(),
            value_intervals: finalist.fresh_values.iter().take(criteria).map(ends).collect(),
        });
        Self {
            sequence: finalist.order.numbers().collect(),
            mean: finalist.searched.mean,
            std: finalist.searched.std,
            values: finalist.values.iter().take(criteria).copied().collect(),
            p95: finalist.safe_time().filter(|_| validation.is_none()),
            validation,
            saving: finalist.saving.map(Into::into),
            gains: finalist.gains.iter().take(criteria).map(|&gain| gain.into()).collect(),
            on_time: finalist.on_time.map(Into::into),
            makespans: finalist.makespans().to_vec(),
        }
    }

    /// The order.
    pub fn order(&self) -> Order {
        Order::from_numbers(self.sequence.iter().map(|&job| job.into()), self.sequence.len())
            .expect("a solution's orders are those of a plan")
    }

    /// The figures to plan by: the fresh ones, if there are any.
    pub fn expected(&self) -> Objectives {
        let (mean, std) = self.validation.as_ref().map_or((self.mean, self.std), |fresh| (fresh.mean, fresh.std));
        Objectives { mean, std }
    }

    /// The value of the goal's criterion at `index`, on the searched scenarios.
    pub fn searched_value(&self, index: usize) -> f64 {
        self.values.get(index).copied().unwrap_or([self.mean, self.std][index])
    }

    /// The value to plan by: the fresh one, if there is one.
    pub fn value(&self, index: usize) -> f64 {
        let fresh = |fresh: &Validation| fresh.values.get(index).copied().unwrap_or([fresh.mean, fresh.std][index]);
        self.validation.as_ref().map_or(self.searched_value(index), fresh)
    }

    /// The interval of the fresh value.
    pub fn interval(&self, index: usize) -> Option<[f64; 2]> {
        let fresh = self.validation.as_ref()?;
        Some(fresh.value_intervals.get(index).copied().unwrap_or([fresh.mean_interval, fresh.std_interval][index]))
    }

    /// Its gain in that criterion. Format 1 has it for the first alone.
    pub fn gain(&self, index: usize) -> Option<Figure> {
        self.gains.get(index).copied().or(self.saving.filter(|_| index == 0))
    }

    /// The makespan that is kept 19 times in 20, if there are enough scenarios to tell.
    pub fn safe_time(&self) -> Option<f64> {
        self.validation
            .as_ref()
            .filter(|fresh| fresh.scenarios >= Finalist::LEAST_FOR_P95)
            .map(|fresh| fresh.p95)
            .or(self.p95)
    }
}
