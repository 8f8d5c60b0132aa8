//! A result read back. All but its format and its sequences may be missing, since another program may have written it.

use mombo_model::{Error, Goal, StoredSequencing, limits};
use mombo_plan::{Deadline, SearchRecord, Shape, StoredPoint, StoredSolution};
use serde::Deserialize;
use serde_json::Value;

use super::FORMAT;
use super::progress::ProgressKeys;
use super::replanned::Replanned;

/// The fresh scenarios that a stored result may ask to have drawn again.
const MOST_FRESH: usize = 10 * limits::SCENARIOS;

#[derive(Deserialize)]
struct Written {
    #[serde(rename = "format")]
    _format: u32,
    #[serde(default)]
    version: Value,
    #[serde(default)]
    instance: Value,
    #[serde(default)]
    unit: Value,
    #[serde(default)]
    start: Value,
    #[serde(default)]
    instance_hash: String,
    #[serde(default)]
    recipe: Shape,
    time_zone: Option<String>,
    job_names: Option<Vec<String>>,
    goal: Option<Goal>,
    #[serde(flatten)]
    search: Option<SearchRecord>,
    #[serde(default)]
    progress: ProgressKeys,
    front: Vec<WrittenPoint>,
    recommended: Option<usize>,
    #[serde(default)]
    choice: SampleKeys,
    current: Option<WrittenPoint>,
    #[serde(default)]
    keep_current: bool,
    chosen: Option<usize>,
    replan: Option<Replanned>,
    deadline: Option<Deadline>,
}

#[derive(Deserialize)]
struct WrittenPoint {
    #[serde(flatten)]
    order: StoredSequencing,
    mean: Option<f64>,
    std: Option<f64>,
    #[serde(default)]
    values: Vec<f64>,
    #[serde(default)]
    validation: SampleKeys,
}

/// What is needed of `choice` and of `validation`.
#[derive(Deserialize, Default)]
#[serde(default)]
struct SampleKeys {
    scenarios: usize,
    dropped: usize,
    mean: Option<f64>,
}

/// Reads a result, which [`StoredSolution::restore`] then holds against its instance.
pub fn read_result(bytes: &[u8]) -> Result<StoredSolution, Error> {
    let refuse = |cause: String| Error::new(cause, "give a result that a solve wrote as JSON");
    let not_a_result = |error: serde_json::Error| refuse(format!("this is not a result: {error}"));
    // This heeds a byte order mark: PowerShell's `>` writes UTF-16.
    let (text, encoding, is_damaged) = encoding_rs::UTF_8.decode(bytes);
    if is_damaged {
        return Err(refuse(format!("this is not a result: it is not {} text", encoding.name())));
    }
    let value: Value = serde_json::from_str(&text).map_err(not_a_result)?;
    if let Some(format) = value["format"].as_u64().filter(|&format| format > FORMAT) {
        let cause = format!("this result is in format {format}, and this release reads up to {FORMAT}");
        return Err(Error::new(cause, "use a newer mombo"));
    }
    let written: Written = serde_json::from_value(value).map_err(not_a_result)?;
    if written.recommended.unwrap_or(0).max(written.deadline.map_or(0, |deadline| deadline.best)) >= written.front.len()
    {
        return Err(refuse("its front is empty, or lacks the sequence that it recommends".into()));
    }
    let fresh_scenarios = (written.choice.scenarios, written.front[0].validation.scenarios);
    if let (count @ MOST_FRESH.., _) | (_, count @ (1 | MOST_FRESH..)) = fresh_scenarios {
        return Err(refuse(format!("no result is validated on {count} scenarios")));
    }
    let mut shape = written.recipe;
    // Format 1 knew one goal, and did not name it. A result from elsewhere has no hash, and leaves it to the instance.
    shape.goal = written.goal.or((!written.instance_hash.is_empty()).then_some(Goal::STEADY));
    let point = |WrittenPoint { order, mean, std, values, validation }| StoredPoint {
        order,
        mean,
        std,
        fresh_mean: validation.mean,
        values,
    };
    // Another program may have put anything under these keys.
    let text = |value: &Value| value.as_str().map(String::from);
    Ok(StoredSolution {
        version: text(&written.version).unwrap_or_default(),
        instance_name: text(&written.instance).unwrap_or_default(),
        unit: text(&written.unit),
        start: text(&written.start),
        current_mean: written.current.as_ref().and_then(|current| current.validation.mean.or(current.mean)),
        hash: written.instance_hash,
        shape,
        time_zone: written.time_zone,
        job_names: written.job_names.unwrap_or_default(),
        search: written.search.map(|search| SearchRecord { progress: written.progress.into(), ..search }),
        front: written.front.into_iter().map(point).collect(),
        recommended: written.recommended,
        fresh_scenarios,
        dropped: written.choice.dropped,
        current: written.current.map(|current| current.order),
        keep_current: written.keep_current,
        chosen: written.chosen,
        replan: written.replan.map(|replan| (replan.added, replan.dropped)),
        deadline: written.deadline,
    })
}
