//! A search, from the texts of its flags.

use std::sync::{Arc, Mutex, PoisonError};

use mombo::{Algorithm, Error, Progress, Stage};
use mombo_formats::read_result;
use mombo_model::option;
use mombo_notation::Clock;
use mombo_plan::{Earlier, Request};
use pyo3::prelude::*;

use crate::error::{Raised, Result, in_argument};
use crate::instance::Instance;
use crate::plan::{Plan, monitored};
use crate::texts::Texts;
use crate::waiting::{attended, salvaged, was_ctrl_c};

/// Each algorithm's name and what it is.
#[pyfunction]
pub(crate) fn algorithms() -> Vec<(String, String)> {
    Algorithm::all().map(|algorithm| (algorithm.name().into(), algorithm.about().into())).collect()
}

/// A search of one instance, checked and ready to run here or on a cluster.
#[pyclass(frozen, module = "mombo._native")]
pub(crate) struct Search {
    pub(crate) instance: Py<Instance>,
    pub(crate) request: Request,
    search: mombo::Search,
    clock: Clock,
}

#[pymethods]
impl Search {
    /// `options` has each under the name of its flag. `earlier` is a result to plan again from.
    #[new]
    fn new(
        py: Python<'_>,
        mut instance: Py<Instance>,
        options: Texts,
        settings: Vec<(String, String)>,
        earlier: Option<&[u8]>,
    ) -> Result<Self> {
        let reading = &instance.get().0;
        let mut request = reading.request(&options.options()?)?;
        let algorithm =
            settings.iter().try_fold(request.algorithm(), |algorithm, (key, value)| algorithm.with(key, value));
        request.algorithm = Some(algorithm.map_err(in_argument("settings"))?);
        request.keep_all = options.0.contains_key("keep-all");
        let in_earlier = |error: Error| error.at(option("from_"));
        let stored = earlier.map(read_result).transpose().map_err(in_earlier)?;
        if reading.batches.are_open() {
            let mut chosen = reading.clone();
            monitored(py, |monitor| chosen.choose_batches(&mut request, stored.as_ref(), monitor))?;
            instance = Py::new(py, Instance(chosen))?;
        }
        let reading = &instance.get().0;
        if let Some(stored) = &stored {
            request.follow(Earlier::of(stored, &reading.instance).map_err(in_earlier)?);
        }
        let (search, clock) = mombo::Search::of(&request, &reading.instance)?;
        Ok(Self { instance, request, search, clock })
    }

    /// The instance that is searched, which has its batch sizes chosen.
    fn searched(&self, py: Python<'_>) -> Py<Instance> {
        self.instance.clone_ref(py)
    }

    /// Searches on this machine. `watch` hears the stage, its share, the seconds, the evaluations and the best values.
    /// Gives the plan, and whether Ctrl-C was pressed.
    fn run(&self, py: Python<'_>, watch: Py<PyAny>) -> Result<(Plan, bool)> {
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
        let plan = outcome.map(|outcome| Plan::new(outcome.plan.into(), self.clock.clone(), self.instance.get()));
        salvaged(plan.map_err(Raised::from), was_ctrl_c(py, raised)?)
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
