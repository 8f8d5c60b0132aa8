//! A workbook with changes, and its actual times against an earlier plan.

use mombo::Wording;
use mombo_formats::{comparison_json, read_result};
use mombo_notation::Clock;
use mombo_present::ComparisonText;
use pyo3::prelude::*;
use serde_json::json;

use crate::error::Result;
use crate::instance::{Instance, Options, read_options};

/// The file with the changes among its `options`, as XLSX.
#[pyfunction]
pub(crate) fn changed_workbook(py: Python<'_>, name: &str, content: &[u8], options: Options) -> Result<Vec<u8>> {
    py.detach(|| Ok(mombo_sheets::changed_workbook(name, content, &read_options(options)?)?.bytes().to_vec()))
}

/// The comparison as JSON, its text, and its correction as a JSON list of changes.
#[pyfunction]
pub(crate) fn compare(
    py: Python<'_>,
    name: &str,
    content: &[u8],
    options: Options,
    result: &[u8],
    planned: Option<Py<Instance>>,
) -> Result<(String, String, String)> {
    py.detach(|| {
        let planned = planned.as_ref().map(|planned| &planned.get().0.instance);
        let compared = mombo_sheets::compare(name, content, &read_options(options)?, &read_result(result)?, planned)?;
        let (comparison, instance) = (&compared.comparison, &compared.instance);
        let text = ComparisonText::new(comparison, instance, &Clock::of(instance, None)?).text();
        Ok((comparison_json(comparison, instance), Wording::Keywords.apply(&text), json!(compared.changes).to_string()))
    })
}
