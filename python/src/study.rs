//! A study on this machine, in which Python functions may take part.

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};

use mombo::host::{allotted_memory, allotted_threads};
use mombo::{Error, Kernel, Wording};
use mombo_model::option;
use mombo_study::{
    Backlog, Directory, OutsideFronts, Repetition, RunName, Study, StudySpec, price_fresh, report, verify,
};
use pyo3::prelude::*;
use rayon::{ThreadBuilder, ThreadPoolBuilder};

use crate::error::{Raised, Result, in_argument};
use crate::texts::Texts;
use crate::waiting::{attended, salvaged, unstarted, was_ctrl_c};

/// Runs what `directory` lacks of a study, and writes its report. Gives the standings and the warnings, and whether Ctrl-C
/// was pressed.
///
/// `keys` are those of a study file in their order, an item of a list at a time, with a `label` behind an algorithm,
/// and with `function` and `function-sweep` for the `functions`. `options` are the other flags with the text of the
/// `call`, and `only` and `fronts` those that are lists.
///
/// `run_functions` takes the names of some runs and how many to make at once, and is a generator of their outcomes.
/// `watch` hears how many runs are made, and of how many.
#[pyfunction]
#[allow(clippy::too_many_arguments, reason = "one Python function calls it")]
pub(crate) fn study(
    py: Python<'_>,
    directory: PathBuf,
    keys: Vec<(String, String)>,
    options: Texts,
    only: Vec<String>,
    fronts: Vec<PathBuf>,
    functions: Vec<String>,
    run_functions: Bound<'_, PyAny>,
    watch: Py<PyAny>,
) -> Result<((String, Vec<String>), bool)> {
    let mut directory = Directory::at(&directory);
    let threads = options.count("threads", 1, 1024)?.map_or_else(allotted_threads, |threads| threads as usize);
    let (study, mut warnings) =
        py.detach(|| on_threads(threads, || open(&mut directory, &keys, &options, &only, &fronts)))?;
    let mut raised = None;
    if !options.0.contains_key("report-only") {
        raised = make(threads, &study, &directory, &functions, &run_functions, &watch).err().map(PyErr::from);
    }
    let is_stopped = was_ctrl_c(py, raised)?;
    if is_stopped {
        warnings.push("The study was stopped by Ctrl-C.".into());
    }
    let conclude = || {
        warnings.extend(price_fresh(&study, &directory, || ())?);
        let conclusion = report(&study, &directory, warnings)?;
        Ok((conclusion.standings, conclusion.warnings))
    };
    let conclusion = py.detach(|| on_threads(threads, conclude));
    salvaged(conclusion, was_ctrl_c(py, py.check_signals().err())? || is_stopped)
}

/// The threads end with the work. Rayon's global ones would live on, and hang a process that is forked later.
fn on_threads<T: Send>(threads: usize, work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
    let pool = ThreadPoolBuilder::new().num_threads(threads);
    pool.build_scoped(ThreadBuilder::run, |pool| pool.install(work)).map_err(unstarted)?
}

fn spec(keys: &[(String, String)], options: &Texts) -> Result<StudySpec> {
    let mut spec = StudySpec::default();
    for (key, text) in keys {
        match key.as_str() {
            "function" => spec.add_supplied(text).map_err(in_argument("algorithms")),
            "function-sweep" => spec.add_supplied_sweep(text).map_err(in_argument("sweep")),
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
    let spec = spec(keys, options)?;
    let Repetition { study: mut whole, mut outside, mut warnings } = match options.0.get("repeat") {
        Some(original) => directory.repeat(&Directory::at(Path::new(original)), spec)?,
        None => Repetition { study: directory.settle(spec)?, outside: OutsideFronts::default(), warnings: Vec::new() },
    };
    fronts.iter().try_for_each(|file| outside.read(file, &mut whole))?;
    options.read("baseline", |name| whole.set_baseline(name))?;
    let study = if only.is_empty() { whole.clone() } else { whole.only(only).map_err(in_argument("only"))? };
    directory.claim()?;
    let unverified = verify(&whole, directory, || ())?;
    directory.store_study(&whole)?;
    directory.record_command(&whole, options.text("call"))?;
    outside.store(&whole, directory)?;
    warnings.extend(whole.remarks().map(|remark| Wording::Keywords.apply(&remark)).chain(unverified));
    Ok((study, warnings))
}

/// A path as a study's history records it.
#[pyfunction]
pub(crate) fn portable(path: PathBuf) -> String {
    mombo_study::portable(&path)
}

/// Makes the runs that are lacking. The functions go first, so that a mistake in one shows at once.
fn make(
    threads: usize,
    study: &Study,
    directory: &Directory,
    functions: &[String],
    run_functions: &Bound<'_, PyAny>,
    watch: &Py<PyAny>,
) -> Result<()> {
    let (py, kernel, cpu, memory) =
        (run_functions.py(), Kernel::from_env()?, mombo_worker::cpu_name(), allotted_memory());
    let backlogs = || {
        let supplied = Backlog::supplied(study, directory, functions)?;
        let at_once = supplied.runs_at_once(memory.unwrap_or(u64::MAX))?;
        Ok((Backlog::left(study, Some(directory))?, supplied, at_once))
    };
    let (ours, supplied, at_once) = py.detach(|| on_threads(threads, backlogs))?;
    let (made, all) = (AtomicUsize::new(0), ours.count() + supplied.count());
    let count = || _ = made.fetch_add(1, Ordering::Relaxed);
    let tick = |py: Python<'_>| watch.call1(py, (made.load(Ordering::Relaxed), all)).map(drop);

    if supplied.count() > 0 {
        let outcomes = run_functions.call1((supplied.names(), at_once))?;
        let stored = outcomes.try_iter()?.try_for_each(|ended| {
            if let Some((name, outcome)) = ended?.extract::<Option<(RunName, String)>>()? {
                supplied.store_supplied(directory, name, &outcome)?;
                count();
            }
            Ok::<_, Raised>(tick(py)?)
        });
        outcomes.call_method0("close")?;
        stored?;
    }
    let run = || on_threads(threads, || Ok(ours.run(directory, kernel, &cpu, memory, |_| count())?));
    match attended(py, ours.interrupt(), tick, run)? {
        (_, Some(raised)) => Err(raised.into()),
        (ran, None) => ran,
    }
}
