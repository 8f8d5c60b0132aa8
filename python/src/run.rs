//! The run of a study that a Python function is making in this process. Whatever prices an order meanwhile books it there.

use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use mombo::{Error, Kernel, Precision};
use mombo_plan::Prepared;
use mombo_study::{Directory, SuppliedRun, SuppliedRunner};
use pyo3::prelude::*;

use crate::clock::CpuClock;
use crate::error::{BudgetSpent, Raised, Result};
use crate::evaluator::Evaluator;
use crate::instance::Instance;

/// During a run, this variable of the environment has the id of its process. Other processes inherit it.
pub(crate) const RUN_OWNER: &str = "MOMBO_RUN_OWNER";

/// It is locked only with the GIL, so that no fork can find it locked.
static CURRENT: Mutex<Option<Arc<Run>>> = Mutex::new(None);

pub(crate) struct Run {
    pub(crate) prepared: Prepared,
    account: Mutex<SuppliedRun>,
}

impl Run {
    /// The run that is being made, if any. A process that a run has started cannot book on it, and is refused.
    pub(crate) fn current(_: Python<'_>) -> Result<Option<Arc<Self>>> {
        if std::env::var(RUN_OWNER).is_ok_and(|owner| owner.parse() != Ok(std::process::id())) {
            let cause = "a study's function prices in a process of its own, where its budget cannot be counted";
            return Err(Error::new(cause, "price in the function itself; the study already uses every core").into());
        }
        Ok(locked(&CURRENT).clone())
    }

    /// Whoever holds it must not wait for the GIL.
    pub(crate) fn account(&self) -> MutexGuard<'_, SuppliedRun> {
        locked(&self.account)
    }
}

/// Makes runs of the study in a directory.
#[pyclass(module = "mombo._native")]
pub(crate) struct Runner(SuppliedRunner);

#[pymethods]
impl Runner {
    #[new]
    fn new(directory: PathBuf) -> Result<Self> {
        Ok(Self(SuppliedRunner::open(&Directory::at(&directory), Kernel::from_env()?, mombo_worker::cpu_name())?))
    }

    /// Calls `function` with an instance, an evaluator and a seed, and gives the run's outcome.
    fn run(&mut self, py: Python<'_>, name: &str, replication: u32, function: Py<PyAny>) -> Result<String> {
        let prepared = py.detach(|| self.0.prepare(name))?;
        let instance = Instance::of(prepared.instance().clone())?;
        let pricer = py.detach(|| mombo::Evaluator::of(&prepared, Precision::Search));

        let mut clock = CpuClock::start();
        let (account, seed) = self.0.begin(name, replication, Box::new(move || clock.seconds()))?;
        let run = Arc::new(Run { prepared, account: Mutex::new(account) });
        *locked(&CURRENT) = Some(Arc::clone(&run));
        let called = function.call1(py, (instance, Evaluator::of(pricer, Some(Arc::clone(&run))), seed));
        *locked(&CURRENT) = None;

        let outcome = py.detach(|| run.account().end());
        Ok(called.map(|_| outcome)?)
    }
}

/// Whether a study's function is at work in this process.
#[pyfunction]
pub(crate) fn is_in_run(py: Python<'_>) -> Result<bool> {
    Ok(Run::current(py)?.is_some())
}

/// Books the evaluations of a solve on any run that is being made.
#[pyfunction]
pub(crate) fn book(py: Python<'_>, evaluations: u64) -> Result<()> {
    match Run::current(py)? {
        Some(run) if !run.account().book_made(evaluations) => Err(budget_spent()),
        _ => Ok(()),
    }
}

pub(crate) fn budget_spent() -> Raised {
    BudgetSpent::new_err("this run's budget is spent").into()
}

pub(crate) fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
