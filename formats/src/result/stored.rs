//! A result read back. All but its format and its sequences may be missing, since another program may have written it.

use std::collections::BTreeMap;

use mombo_model::{Error, Goal, Job, StoredSequencing, limits};
use mombo_plan::{Deadline, Promise, SearchRecord, Shape, StoredPoint, StoredSolution};
use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::Value;

use super::LISTS_FORMAT;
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
    #[serde(default)]
    batch_sizes: BTreeMap<String, f64>,
    job_names: Option<Vec<String>>,
    machine_names: Option<Vec<String>>,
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
    #[serde(default)]
    quoted: Value,
    #[serde(default)]
    expedited: Value,
    #[serde(default)]
    jobs: Value,
}

#[derive(Deserialize)]
struct WrittenPoint {
    #[serde(default)]
    sequence: Vec<u32>,
    #[serde(default)]
    lists: Vec<Vec<u32>>,
    crew_list: Option<Vec<[u32; 2]>>,
    mean: Option<f64>,
    std: Option<f64>,
    #[serde(default)]
    values: Vec<f64>,
    #[serde(default)]
    validation: SampleKeys,
}

impl From<WrittenPoint> for StoredPoint {
    fn from(WrittenPoint { sequence, lists, crew_list, mean, std, values, validation }: WrittenPoint) -> Self {
        Self { order: StoredSequencing { sequence, lists, crew_list }, mean, std, fresh_mean: validation.mean, values }
    }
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
    result_of(parsed(bytes)?)
}

/// Reads a result, or one point of a result by itself, to take a [plan](StoredSolution::plan) from.
pub fn read_plans(bytes: &[u8]) -> Result<StoredSolution, Error> {
    let value = parsed(bytes)?;
    if value.get("front").is_some() {
        return result_of(value);
    }
    if value.get("lists").or(value.get("sequence")).is_none() {
        let help = r#"give a result, or one plan such as {"lists": [[1, 3], [2]], "crew_list": [[2, 2]]}"#;
        return Err(Error::new(r#"it has no "front", "lists" or "sequence""#, help));
    }
    let point: WrittenPoint = read(value)?;
    Ok(StoredSolution { front: vec![point.into()], ..StoredSolution::default() })
}

fn refuse(cause: String) -> Error {
    Error::new(cause, "give a result that a solve wrote as JSON")
}

fn read<T: DeserializeOwned>(value: Value) -> Result<T, Error> {
    serde_path_to_error::deserialize(value).map_err(|error| refuse(format!("this is not a result: {error}")))
}

fn parsed(bytes: &[u8]) -> Result<Value, Error> {
    // This heeds a byte order mark: PowerShell's `>` writes UTF-16.
    let (text, encoding, is_damaged) = encoding_rs::UTF_8.decode(bytes);
    if is_damaged {
        return Err(refuse(format!("this is not a result: it is not {} text", encoding.name())));
    }
    serde_json::from_str(&text).map_err(|error| refuse(format!("this is not a result: {error}")))
}

fn result_of(value: Value) -> Result<StoredSolution, Error> {
    if let Some(format) = value["format"].as_u64().filter(|&format| format > LISTS_FORMAT) {
        let cause = format!("this result is in format {format}, and this release reads up to {LISTS_FORMAT}");
        return Err(Error::new(cause, "use a newer mombo"));
    }
    let written: Written = read(value)?;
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
    let current = written.current.map(StoredPoint::from);
    // Another program may have put anything under these keys.
    let text = |value: &Value| value.as_str().map(String::from);
    let job = |keys: &Value| Job::try_from(keys["job"].as_u64()?.checked_sub(1)?).ok();
    let jobs = written.jobs.as_array().filter(|_| written.quoted.is_object());
    let undated = jobs.into_iter().flatten().filter(|keys| keys["due"].is_null()).filter_map(job).collect();
    // Release 0.1.0 stated no median.
    let promise = |keys: &Value| {
        let median = keys["median"].as_f64().or(keys["mean"].as_f64())?;
        Some(Promise { name: text(&keys["name"])?, median, p95: keys["p95"].as_f64()? })
    };
    Ok(StoredSolution {
        batch_sizes: written.batch_sizes,
        promises: written.jobs.as_array().into_iter().flatten().filter_map(promise).collect(),
        version: text(&written.version).unwrap_or_default(),
        instance_name: text(&written.instance).unwrap_or_default(),
        unit: text(&written.unit),
        start: text(&written.start),
        current_mean: current.as_ref().and_then(|current| current.fresh_mean.or(current.mean)),
        hash: written.instance_hash,
        shape,
        time_zone: written.time_zone,
        job_names: written.job_names.unwrap_or_default(),
        machine_names: written.machine_names.unwrap_or_default(),
        search: written.search.map(|search| SearchRecord { progress: written.progress.into(), ..search }),
        front: written.front.into_iter().map(Into::into).collect(),
        recommended: written.recommended,
        fresh_scenarios,
        dropped: written.choice.dropped,
        current: current.map(|current| current.order),
        keep_current: written.keep_current,
        chosen: written.chosen,
        replan: written.replan.map(Into::into),
        deadline: written.deadline,
        quoted: job(&written.quoted),
        expedited: job(&written.expedited),
        undated,
    })
}
