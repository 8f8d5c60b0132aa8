//! Writes an instance with a line for each scenario, and for each job of the recipe.

use std::io::{self, Write};

use mombo_model::{Instance, Recipe, Sample};
use serde_json::json;

use super::FORMAT;

/// Writes an instance so that [`read_json`](super::read_json) gives the same one back. Scenarios are listed only if
/// the instance lists them; see [`Instance::with_listing`].
pub fn write_json(instance: &Instance, out: &mut dyn Write) -> io::Result<()> {
    let first: Vec<u32> = instance.first().iter().map(|&job| u32::from(job) + 1).collect();
    let fields = [
        ("name", Some(json!(instance.name()))),
        ("unit", instance.unit().map(|unit| json!(unit))),
        ("job_names", Some(json!(instance.job_names()))),
        ("machine_names", Some(json!(instance.machine_names()))),
        ("sublots", Some(json!(instance.shop().sublots()))),
        ("first", (!first.is_empty()).then(|| json!(first))),
        ("holdout", (instance.holdout() > 0).then(|| json!(instance.holdout()))),
        ("scenario_seed", Some(json!(instance.scenario_seed()))),
    ];
    write!(out, "{{\n  \"format\": {FORMAT}")?;
    for (key, value) in fields {
        value.map_or(Ok(()), |value| write!(out, ",\n  \"{key}\": {value}"))?;
    }
    if let Some(recipe) = instance.recipe() {
        write_recipe(recipe, instance.stated_scenarios(), out)?;
    }
    if let Some(listed) = instance.listed() {
        write_scenarios(listed, out)?;
    }
    out.write_all(b"\n}\n")
}

fn write_recipe(recipe: &Recipe, scenarios: Option<usize>, out: &mut dyn Write) -> io::Result<()> {
    out.write_all(b",\n  \"recipe\": {")?;
    for (key, value) in [("scenarios", scenarios), ("decimals", recipe.decimals().map(usize::from))] {
        value.map_or(Ok(()), |value| write!(out, "\"{key}\": {value}, "))?;
    }
    out.write_all(b"\"times\": [")?;
    for (job, laws) in recipe.laws().chunks(recipe.shop().machines()).enumerate() {
        write!(out, "{}\n    {}", if job == 0 { "" } else { "," }, serde_json::to_string(laws)?)?;
    }
    out.write_all(b"\n  ]}")
}

fn write_scenarios(sample: &Sample, out: &mut dyn Write) -> io::Result<()> {
    out.write_all(b",\n  \"scenarios\": [")?;
    let mut line = Vec::new();
    for scenario in 0..sample.scenarios() {
        line.clear();
        line.extend(if scenario == 0 { "\n    [[" } else { ",\n    [[" }.bytes());
        for (operation, time) in sample.scenario(scenario).enumerate() {
            if operation > 0 {
                line.extend(if operation % sample.shop().machines() == 0 { "],[" } else { "," }.bytes());
            }
            if time == f64::from(time as u32) {
                serde_json::to_writer(&mut line, &(time as u32))?;
            } else {
                serde_json::to_writer(&mut line, &time)?;
            }
        }
        line.extend(b"]]");
        out.write_all(&line)?;
    }
    out.write_all(b"\n  ]")
}
