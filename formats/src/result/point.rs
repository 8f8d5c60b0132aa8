//! One sequence of a result, with its figures.

use mombo_model::StoredSequencing;
use mombo_plan::{Estimate, Finalist, MEAN_MAKESPAN, STD_MAKESPAN};
use serde::Serialize;

#[derive(Serialize)]
pub(super) struct PointKeys {
    #[serde(flatten)]
    order: StoredSequencing,
    /// Of the makespan, whatever the goal is.
    mean: f64,
    std: f64,
    values: Vec<f64>,
    /// On the searched scenarios, where there are no fresh ones.
    #[serde(skip_serializing_if = "Option::is_none")]
    p95: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    validation: Option<ValidationKeys>,
    #[serde(skip_serializing_if = "Option::is_none")]
    saving: Option<EstimateKeys>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    gains: Vec<EstimateKeys>,
    #[serde(skip_serializing_if = "Option::is_none")]
    on_time: Option<EstimateKeys>,
}

#[derive(Serialize)]
pub(super) struct EstimateKeys {
    value: f64,
    interval: [f64; 2],
}

#[derive(Serialize)]
struct ValidationKeys {
    scenarios: usize,
    mean: f64,
    std: f64,
    p95: f64,
    mean_interval: [f64; 2],
    std_interval: [f64; 2],
    p95_interval: [f64; 2],
    values: Vec<f64>,
    value_intervals: Vec<[f64; 2]>,
}

impl PointKeys {
    /// With `gains`, which are its own on the current sequence, or for a rule those of the result's sequence on it.
    pub(super) fn of(finalist: &Finalist, gains: &[Estimate]) -> Self {
        let validation = finalist.validation.map(|fresh| ValidationKeys {
            scenarios: fresh.scenarios,
            mean: fresh.mean.value,
            std: fresh.std.value,
            p95: fresh.p95.value,
            mean_interval: interval(&fresh.mean),
            std_interval: interval(&fresh.std),
            p95_interval: interval(&fresh.p95),
            values: finalist.fresh_values.iter().map(|estimate| estimate.value).collect(),
            value_intervals: finalist.fresh_values.iter().map(interval).collect(),
        });
        Self {
            order: finalist.order.stored(),
            mean: finalist.searched().value(MEAN_MAKESPAN),
            std: finalist.searched().value(STD_MAKESPAN),
            values: finalist.values.clone(),
            p95: finalist.safe_time().filter(|_| validation.is_none()),
            validation,
            saving: None,
            gains: gains.iter().map(|&gain| gain.into()).collect(),
            on_time: finalist.on_time.map(Into::into),
        }
    }

    /// A member of the front, with what it gains on the `current` sequence.
    pub(super) fn of_front(finalist: &Finalist, current: &Finalist) -> Self {
        Self { saving: Some(finalist.gain_on(current, MEAN_MAKESPAN).into()), ..Self::of(finalist, &finalist.gains) }
    }
}

impl From<Estimate> for EstimateKeys {
    fn from(estimate: Estimate) -> Self {
        Self { value: estimate.value, interval: interval(&estimate) }
    }
}

fn interval(estimate: &Estimate) -> [f64; 2] {
    [estimate.low, estimate.high]
}
