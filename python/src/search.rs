//! A search, from the texts of its flags.

use std::str::FromStr;
use std::sync::{Arc, Mutex, PoisonError};

use mombo::{Algorithm, Error, Kernel, Progress, Stage};
use mombo_formats::read_result;
use mombo_model::option;
use mombo_notation::Clock;
use mombo_plan::Earlier;
use mombo_sheets::Asked;
use mombo_sheets::{SearchChoices, seconds};
use pyo3::prelude::*;

use crate::error::{Result, in_argument};
use crate::instance::Instance;
use crate::plan::Plan;
use crate::texts::Texts;
use crate::waiting::{attended, was_ctrl_c};

const MOST_THREADS: u64 = 1024;

/// Each algorithm's name and what it is.
#[pyfunction]
pub(crate) fn algorithms() -> Vec<(String, String)> {
    Algorithm::all().map(|algorithm| (algorithm.name().into(), algorithm.about().into())).collect()
}

/// A search of one instance, checked and ready to run here or on a cluster.
#[pyclass(frozen, module = "mombo._native")]
pub(crate) struct Search {
    pub(crate) instance: Py<Instance>,
    pub(crate) search: mombo::Search,
    /// The threads that were asked for, where `search` has this machine's.
    pub(crate) threads: Option<usize>,
    pub(crate) asked: Asked,
    clock: Clock,
}

#[pymethods]
impl Search {
    /// `options` has each under the name of its flag. `earlier` is a result to plan again from.
    #[new]
    fn new(
        instance: Py<Instance>,
        options: Texts,
        settings: Vec<(String, String)>,
        earlier: Option<&[u8]>,
    ) -> Result<Self> {
        let reading = &instance.get().0;
        let choices = SearchChoices {
            seconds: options.read("seconds", seconds)?,
            evaluations: options.count("evaluations", 1, u64::MAX)?,
            algorithm: options.0.get("algorithm").cloned(),
            aim: options.read("aim", FromStr::from_str)?,
            seed: options.count("seed", 0, u64::MAX)?,
        };
        if choices.seconds.is_some() && choices.evaluations.is_some() {
            let cause = format!("{} and {} are two budgets", option("seconds"), option("evaluations"));
            return Err(Error::new(cause, "give one of them").into());
        }
        let choices = choices.or_settings(&reading.settings)?;
        let threads = options.count("threads", 1, MOST_THREADS)?.map(|count| count as usize);
        let asked = options.asked().or_settings(&reading.settings);
        let (questions, clock) = asked.about(&reading.instance)?;

        let mut search = mombo::Search::new(choices.budget());
        let algorithm = choices.algorithm().map_err(in_argument("algorithm"))?;
        let algorithm = settings.iter().try_fold(algorithm, |algorithm, (key, value)| algorithm.with(key, value));
        search.algorithm = algorithm.map_err(in_argument("settings"))?;
        (search.aim, search.seed, search.questions) = (choices.aim, choices.seed(), questions);
        search.threads = threads.unwrap_or(search.threads);
        search.islands = options.count("islands", 1, MOST_THREADS)?.map(|count| count as usize);
        search.keep_all = options.0.contains_key("keep-all");
        search.kernel = Kernel::from_env()?;
        if let Some(result) = earlier {
            let earlier = read_result(result).and_then(|stored| Earlier::of(&stored, &reading.instance));
            let Earlier { previous, orders } = earlier.map_err(|error| error.at(option("from_")))?;
            (search.questions.previous, search.start) = (Some(previous), orders);
        }
        Ok(Self { instance, search, threads, asked, clock })
    }

    /// Searches on this machine. `watch` hears the stage, its share, the seconds, the evaluations and the best values.
    fn run(&self, py: Python<'_>, watch: Py<PyAny>) -> Result<Plan> {
        let (reading, latest) = (&self.instance.get().0, Mutex::new(Progress::default()));
        let latest = || latest.lock().unwrap_or_else(PoisonError::into_inner);
        let mut search = self.search.clone();
        search.interrupt = Arc::default();
        let tick = |py: Python<'_>| {
            let Progress { stage, stage_share, seconds, evaluations, best_values, .. } = *latest();
            let criteria = reading.instance.goal().criteria().count();
            let best = best_values.map(|best| [best.first, best.second][..criteria].to_vec());
            watch.call1(py, (word(stage), stage_share, seconds, evaluations, best.unwrap_or_default())).map(drop)
        };
        let solve = || mombo::solve(&reading.instance, &search, |progress| *latest() = *progress);
        let (outcome, raised) = attended(py, &search.interrupt, tick, solve)?;
        was_ctrl_c(py, raised)?;
        Ok(Plan::new(outcome?.plan.into(), self.clock.clone(), self.instance.get()))
    }
}

fn word(stage: Stage) -> &'static str {
    match stage {
        Stage::Preparing => "preparing",
        Stage::Searching => "searching",
        Stage::Choosing => "choosing",
        Stage::Pricing => "pricing",
        _ => "validating",
    }
}
