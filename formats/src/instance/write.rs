//! Writes an instance with a line for each scenario, and for each job of the recipe.

use std::io::{self, Write};

use mombo_model::{Applied, Instance, Job, Labels, Recipe};
use serde_json::json;

use super::{FORMAT, LINE_FORMAT, line, scenarios, variation};

/// Writes an instance so that [`read_json`](crate::read_json) gives the same one back. Scenarios are listed
/// only if the instance lists them; see [`Instance::with_listing`].
pub fn write_json(instance: &Instance, out: &mut dyn Write) -> io::Result<()> {
    let (first, pinned) = (line::numbers(instance.first()), instance.pinned().lists());
    let fields = [
        ("name", Some(json!(instance.name()))),
        ("unit", instance.unit().map(|unit| json!(unit))),
        ("job_names", Some(json!(instance.job_names()))),
        ("machine_names", Some(json!(instance.machine_names()))),
        ("sublots", Some(json!(instance.shop().sublots()))),
        ("first", (!first.is_empty()).then(|| json!(first))),
        ("pinned", (!pinned.is_empty()).then(|| pinned.iter().map(|list| line::numbers(list)).collect())),
        ("holdout", (instance.holdout() > 0).then(|| json!(instance.holdout()))),
        ("scenario_seed", Some(json!(instance.scenario_seed()))),
        ("goal", Some(json!(instance.goal()))),
        ("applied", (instance.applied() != Applied::default()).then(|| json!(instance.applied()))),
        ("labels", (*instance.labels() != Labels::default()).then(|| json!(instance.labels()))),
    ];
    // A machine that runs on and never stops needs no lists, but its key is of the newest format all the same.
    let runs_on = instance.shop().rules().stations.iter().any(|station| station.runs_on);
    let format = if instance.shop().has_lists() || runs_on { FORMAT } else { LINE_FORMAT };
    write!(out, "{{\n  \"format\": {format}")?;
    for (key, value) in fields {
        value.map_or(Ok(()), |value| write!(out, ",\n  \"{key}\": {value}"))?;
    }
    for (key, value) in line::written(instance.shop().rules())? {
        write!(out, ",\n  \"{key}\": {value}")?;
    }
    if let Some(recipe) = instance.recipe() {
        write_recipe(recipe, instance.stated_scenarios(), out)?;
    }
    if let Some(listed) = instance.listed() {
        out.write_all(b",\n  \"scenarios\": [")?;
        scenarios::write(listed, out)?;
        out.write_all(b"\n  ]")?;
    }
    out.write_all(b"\n}\n")
}

fn write_recipe(recipe: &Recipe, scenarios: Option<usize>, out: &mut dyn Write) -> io::Result<()> {
    out.write_all(b",\n  \"recipe\": {")?;
    for (key, value) in [("scenarios", scenarios), ("decimals", recipe.decimals().map(usize::from))] {
        value.map_or(Ok(()), |value| write!(out, "\"{key}\": {value}, "))?;
    }
    for (key, value) in variation::written(recipe.variation(), recipe.shop().machines()) {
        write!(out, "\"{key}\": {value}, ")?;
    }
    out.write_all(b"\"times\": [")?;
    for (job, laws) in recipe.laws().chunks(recipe.shop().machines()).enumerate() {
        let may_use = |&(machine, _): &(usize, _)| recipe.shop().rules().may_use(job as Job, machine);
        let laws: Vec<_> = laws.iter().enumerate().map(|cell| may_use(&cell).then_some(cell.1)).collect();
        write!(out, "{}\n    {}", if job == 0 { "" } else { "," }, serde_json::to_string(&laws)?)?;
    }
    out.write_all(b"\n  ]}")
}
