//! A change to the shop that would help a plan.

use mombo::LineChange;
use mombo_present::Sentences;
use pyo3::prelude::*;
use serde_json::json;

use crate::error::Result;
use crate::instance::Instance;

#[pyclass(frozen, module = "mombo._native")]
pub(crate) struct Improvement {
    inner: mombo::Improvement,
    /// The fields of `mombo.Improvement`, as JSON.
    #[pyo3(get)]
    facts: String,
}

impl Improvement {
    pub(crate) fn new(inner: mombo::Improvement, instance: &mombo::Instance, sentences: Sentences) -> Self {
        let (kind, overtime) = match &inner.change {
            LineChange::Overtime(overtime) => (if overtime.is_shift { "shift" } else { "overtime" }, Some(overtime)),
            LineChange::BufferPlace => ("buffer", None),
            LineChange::Machine => ("machine", None),
            LineChange::HalfChangeovers => ("changeovers", None),
            LineChange::HalfBreakdowns => ("breakdowns", None),
            LineChange::Family(_) => ("family", None),
            LineChange::CrewMember => ("crew", None),
        };
        let machines =
            overtime.map_or(Vec::from_iter(inner.machine), |overtime| overtime.open_machines(instance.shop()));
        let facts = json!({
            "text": sentences.improvement(&inner),
            "kind": kind,
            "machines": Vec::from_iter(machines.into_iter().map(|machine| &instance.machine_names()[machine])),
            "criterion": inner.criterion.to_string(),
            "gain": inner.gain.value,
            "low": inner.gain.low,
            "high": inner.gain.high,
            "share": inner.share,
            "start": overtime.map(|overtime| overtime.from),
            "hours": overtime.map(|overtime| overtime.hours),
            "gain_per_hour": inner.gain_per_hour(),
        });
        Self { inner, facts: facts.to_string() }
    }
}

#[pymethods]
impl Improvement {
    fn apply(&self, instance: &Instance) -> Result<Instance> {
        Instance::of(self.inner.apply(&instance.0.instance)?)
    }
}
