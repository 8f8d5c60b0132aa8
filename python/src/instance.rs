//! Instances in, from files, bytes, arrays and suites.

use std::collections::BTreeMap;
use std::path::PathBuf;

use mombo::{Error, NamedFile, ReadOptions, Reading, Sample, Wording};
use mombo_formats::{disk, read_result, write_json};
use mombo_model::{Suite, limits};
use mombo_notation::Zone;
use mombo_sheets::{read_as_solved, reshaped};
use pyo3::buffer::PyBuffer;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use serde_json::json;

use crate::error::{Result, in_argument};
use crate::texts::Texts;

/// The text of a flag, or the name and content of its file.
#[derive(FromPyObject)]
pub(crate) enum Value {
    Text(String),
    File(String, PyBackedBytes),
}

/// Each option under the name of its flag. `now` is what the clock shows, and `local-zone` where it is.
pub(crate) type Options = BTreeMap<String, Value>;

/// Among them, a stored result that says how its file was read.
const SOLVED: &str = "solved";

pub(crate) fn read_options(mut given: Options) -> Result<ReadOptions> {
    given.remove(SOLVED);
    let mut options = ReadOptions::default();
    if let Some(Value::Text(now)) = given.remove("now") {
        options.now = now.parse().ok();
    }
    if let Some(Value::Text(zone)) = given.remove("local-zone") {
        options.local_zone = zone.parse().ok();
    }
    if let Some(Value::Text(changes)) = given.remove("changes") {
        let help = r#"give a list such as [{"kind": "status", "order": "A", "status": "done"}]"#;
        let unclear = |error: serde_json::Error| Error::new(error, help).at(mombo_model::option("changes"));
        options.changes = serde_json::from_str(&changes).map_err(unclear)?;
    }
    for (name, value) in given {
        match value {
            Value::Text(text) => options.set(&name, &text)?,
            Value::File(file, bytes) => options.set_file(&name, NamedFile::new(file, &*bytes))?,
        }
    }
    Ok(options)
}

/// This computer's time zone.
#[pyfunction]
pub(crate) fn computer_zone() -> String {
    Zone::of_computer().to_string()
}

/// The content of a file, within the limit for tables.
#[pyfunction]
pub(crate) fn load(py: Python<'_>, path: PathBuf) -> Result<Vec<u8>> {
    py.detach(|| Ok(disk::load(&path)?.bytes().to_vec()))
}

/// An instance, and how it was read.
#[pyclass(frozen, module = "mombo._native")]
pub(crate) struct Instance(pub(crate) Reading);

impl Instance {
    pub(crate) fn of(instance: mombo::Instance) -> Result<Self> {
        Ok(Self(reshaped(instance, &ReadOptions::default())?))
    }
}

#[pymethods]
impl Instance {
    #[staticmethod]
    fn read(py: Python<'_>, name: &str, content: &[u8], mut options: Options) -> Result<Self> {
        py.detach(|| {
            let (solved, options) = (options.remove(SOLVED), read_options(options)?);
            let read = |options: &ReadOptions| mombo::read(name, content, options);
            Ok(Self(match solved {
                Some(Value::File(_, result)) => read_as_solved(&read_result(&result)?, &options, read)?,
                _ => read(&options)?,
            }))
        })
    }

    /// For a file that is too large to hold beside its instance.
    #[staticmethod]
    fn stream(py: Python<'_>, path: PathBuf) -> Result<Self> {
        py.detach(|| Ok(Self(mombo_sheets::read_path(&path, &ReadOptions::default())?)))
    }

    #[staticmethod]
    fn generate(suite: &str, numbers: Texts) -> Result<Self> {
        let number = |name, most| numbers.count(name, 0, most).map(Option::unwrap_or_default);
        let size = |name| number(name, u32::MAX.into()).map(|count| count as usize);
        let suite: Suite = suite.parse().map_err(in_argument("suite"))?;
        Self::of(suite.instance(size("jobs")?, size("machines")?, size("scenarios")?, number("seed", u64::MAX)?)?)
    }

    /// Refuses an array of times that is too large, before it is copied.
    #[staticmethod]
    fn check_size(jobs: usize, machines: usize, scenarios: usize) -> Result<()> {
        Ok(limits::check_size(jobs, machines, scenarios).map_err(in_argument("times"))?)
    }

    fn reshaped(&self, py: Python<'_>, options: Options) -> Result<Self> {
        py.detach(|| Ok(Self(reshaped(self.0.instance.clone(), &read_options(options)?)?)))
    }

    /// This line and its names, with `times[scenario, job, machine]` listed.
    fn with_times(&self, py: Python<'_>, times: PyBuffer<f64>) -> Result<Self> {
        let (times, line) = (times.to_vec(py)?, &self.0.instance);
        py.detach(|| {
            let (jobs, machines) = (line.shop().jobs(), line.shop().machines());
            for (index, &time) in times.iter().enumerate() {
                limits::check_time(time).map_err(|error: Error| {
                    let (scenario, job, machine) = (index / machines / jobs, index / machines % jobs, index % machines);
                    error.at(format!("`times[{scenario}, {job}, {machine}]`"))
                })?;
            }
            let sample = Sample::new(line.shop().clone(), times).map_err(in_argument("times"))?;
            let listed = mombo::Instance::from_sample(line.name(), sample).with_job_names(line.job_names().to_vec())?;
            let named = listed.with_machine_names(line.machine_names().to_vec())?;
            Self::of(named.with_pinned_lists(line.pinned().lists().to_vec())?)
        })
    }

    fn to_json(&self, py: Python<'_>, listed: bool) -> Result<Vec<u8>> {
        py.detach(|| {
            let (instance, mut json) = (self.0.instance.clone(), Vec::new());
            write_json(&if listed { instance.with_listing() } else { instance }, &mut json).map_err(PyErr::from)?;
            Ok(json)
        })
    }

    /// The searched times by scenario, job and machine; for a job whose sublots differ, their mean.
    fn times(&self, py: Python<'_>) -> Vec<u8> {
        py.detach(|| {
            let sample = self.0.instance.searched();
            let times = (0..sample.scenarios()).flat_map(|scenario| sample.operation_times(scenario));
            times.flat_map(f64::to_ne_bytes).collect()
        })
    }

    /// By job and machine, 1 where the job may use the machine.
    fn eligible(&self) -> Vec<u8> {
        let shop = self.0.instance.shop();
        let of_job = |job| (0..shop.machines()).map(move |machine| u8::from(shop.rules().may_use(job, machine)));
        (0..shop.jobs() as mombo::Job).flat_map(of_job).collect()
    }

    fn describe(&self) -> String {
        self.0.summary.describe(&self.0.instance, Wording::Keywords) + &self.0.summary.describe_columns()
    }

    /// What may have been misread.
    fn remarks(&self) -> Vec<String> {
        self.0.summary.cautions().map(|caution| Wording::Keywords.apply(&caution)).collect()
    }

    /// The stops of one machine before `end`, and at most `most`.
    fn stops(&self, machine: usize, end: f64, most: usize) -> Vec<[f64; 2]> {
        let station = self.0.instance.shop().rules().stations.get(machine);
        station.into_iter().flat_map(|station| station.calendar.between(0.0, end)).take(most).collect()
    }

    /// What the properties of `mombo.Instance` tell, as JSON.
    fn facts(&self) -> String {
        let (instance, shop) = (&self.0.instance, self.0.instance.shop());
        let facts = json!({
            "name": instance.name(),
            "job_names": instance.job_names(),
            "machine_names": instance.machine_names(),
            "sublots": shop.sublots(),
            "due": Vec::from_iter((0..shop.jobs()).map(|job| shop.rules().due_of(job as mombo::Job))),
            "families": shop.rules().families,
            "has_lists": shop.has_lists(),
            "stages": shop.rules().stage_numbers(),
            "after": shop.rules().after,
            "first": instance.first(),
            "goal": Vec::from_iter(instance.goal().criteria().map(|criterion| criterion.to_string())),
            "scenarios": instance.scenarios(),
            "unit": instance.unit(),
            "start": instance.labels().start,
            "entries": self.0.entries,
            "batch_sizes": mombo_plan::batch_sizes(instance),
        });
        facts.to_string()
    }
}
