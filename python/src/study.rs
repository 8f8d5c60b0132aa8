//! A study on this machine, in which Python functions may take part.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};

use mombo::host::allotted_memory;
use mombo::{Error, Kernel, Wording};
use mombo_model::option;
use mombo_study::{Backlog, Directory, OutsideFronts, Study, StudySpec, price_fresh, report, verify};
use pyo3::prelude::*;
use rayon::ThreadPool;

use crate::error::{Raised, Result, in_argument};
use crate::evaluator::Evaluator;
use crate::instance::Instance;
use crate::texts::Texts;
use crate::waiting::{attended, unstarted, was_ctrl_c};

/// Runs what `directory` lacks of a study, and writes its report. Gives the standings and the warnings.
///
/// `keys` are those of a study file in their order, an item of a list at a time, with a `label` behind an algorithm
/// and a `function` for each of `functions`.
/// `options` are the other flags, and `only` and `fronts` those that are lists. A function is called with
/// an instance, an evaluator and a seed. `watch` hears how many runs are made, and of how many.
#[pyfunction]
#[allow(clippy::too_many_arguments, reason = "one Python function calls it")]
pub(crate) fn study(
    py: Python<'_>,
    directory: PathBuf,
    keys: Vec<(String, String)>,
    options: Texts,
    only: Vec<String>,
    fronts: Vec<PathBuf>,
    functions: BTreeMap<String, Py<PyAny>>,
    watch: Py<PyAny>,
) -> Result<(String, Vec<String>)> {
    let mut directory = Directory::at(&directory);
    let threads = options.count("threads", 1, 1024)?.unwrap_or(0) as usize;
    // Rayon's global threads would outlive the call, and hang a process that is forked later.
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().map_err(unstarted)?;
    let (study, mut warnings) = within(py, &pool, || open(&mut directory, &keys, &options, &only, &fronts))?;
    if !options.0.contains_key("report-only") && !make(py, &pool, &study, &directory, &functions, &watch)? {
        warnings.push("The study was stopped by Ctrl-C.".into());
    }
    within(py, &pool, || {
        warnings.extend(price_fresh(&study, &directory, || ())?);
        let conclusion = report(&study, &directory, warnings)?;
        Ok((conclusion.standings, conclusion.warnings))
    })
}

fn within<T: Send>(py: Python<'_>, pool: &ThreadPool, work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
    py.detach(|| pool.install(work))
}

fn spec(keys: &[(String, String)], options: &Texts) -> Result<StudySpec> {
    let mut spec = StudySpec::default();
    for (key, text) in keys {
        match key.as_str() {
            "function" => spec.add_supplied(text).map_err(in_argument("algorithms")),
            "label" => spec.label_last(text).map_err(in_argument("algorithms")),
            "sweep" => spec.add_sweep(text).map_err(in_argument(key)),
            _ => spec.set(key, text).map_err(in_argument(key)),
        }?;
    }
    Ok(match (options.0.get("file"), options.0.get("preset")) {
        (Some(file), _) => spec.over(StudySpec::read(Path::new(file))?),
        (None, Some(name)) => spec.over(StudySpec::preset(name).map_err(|error| error.at(option("preset")))?),
        (None, None) => spec,
    })
}

/// Claims the directory, checks what it holds, and stores the study there. Gives the part to run, and the warnings.
fn open(
    directory: &mut Directory,
    keys: &[(String, String)],
    options: &Texts,
    only: &[String],
    fronts: &[PathBuf],
) -> Result<(Study, Vec<String>)> {
    if directory.holds_a_study() {
        directory.claim()?;
    } else if options.0.contains_key("report-only") {
        let help = format!("name a study's directory, or leave out {}", option("report-only"));
        return Err(Error::new("it holds no study to report", help).at(option("output")).into());
    }
    let mut whole = directory.settle(spec(keys, options)?)?;
    let mut outside = OutsideFronts::default();
    fronts.iter().try_for_each(|file| outside.read(file, &mut whole))?;
    options.read("baseline", |name| whole.set_baseline(name))?;
    let study = if only.is_empty() { whole.clone() } else { whole.only(only).map_err(in_argument("only"))? };
    directory.claim()?;
    let unverified = verify(&whole, directory, || ())?;
    directory.store_study(&whole)?;
    outside.store(&whole, directory)?;
    Ok((study, whole.remarks().map(|remark| Wording::Keywords.apply(&remark)).chain(unverified).collect()))
}

/// Makes the runs that are lacking, and tells whether it got to their end.
///
/// The functions go first, so that a mistake in one shows at once. They run alone, since the process's CPU time is theirs.
fn make(
    py: Python<'_>,
    pool: &ThreadPool,
    study: &Study,
    directory: &Directory,
    functions: &BTreeMap<String, Py<PyAny>>,
    watch: &Py<PyAny>,
) -> Result<bool> {
    let (kernel, cpu) = (Kernel::from_env()?, mombo_worker::cpu_name());
    let names: Vec<&str> = functions.keys().map(String::as_str).collect();
    let (ours, supplied) = within(py, pool, || {
        Ok((Backlog::left(study, Some(directory))?, Backlog::supplied(study, directory, &names)?))
    })?;
    let (made, all) = (AtomicUsize::new(0), ours.count() + supplied.count());
    let count = || _ = made.fetch_add(1, Ordering::Relaxed);
    let tick = |py: Python<'_>| watch.call1(py, (made.load(Ordering::Relaxed), all)).map(drop);

    let ran = py.detach(|| {
        supplied.run_supplied(directory, kernel, &cpu, |name, counting, seed| {
            let instance = Instance::of(counting.instance().clone())?;
            let evaluator = Python::attach(|py| {
                let evaluator = Py::new(py, Evaluator::of(counting))?;
                functions[name].call1(py, (instance, &evaluator, seed)).map(|_| evaluator)
            })?;
            let found = evaluator.get().lock().end();
            count();
            Python::attach(tick)?;
            Ok::<_, Raised>(found)
        })
    });
    if was_ctrl_c(py, ran.err().map(PyErr::from))? {
        return Ok(false);
    }
    let (ran, raised) = attended(py, ours.interrupt(), tick, || {
        pool.install(|| ours.run(directory, kernel, &cpu, allotted_memory(), |_| count()))
    })?;
    ran?;
    Ok(!was_ctrl_c(py, raised)?)
}
