//! Long work without the GIL, during which Python still hears Ctrl-C.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use mombo::Error;
use pyo3::exceptions::PyKeyboardInterrupt;
use pyo3::prelude::*;

use crate::error::{Raised, Result};

/// How often Python's signal handlers get their turn.
pub(crate) const HEARTBEAT: Duration = Duration::from_millis(50);

/// Does `work` on a thread of its own, while this one runs Python's signal handlers and calls `tick`.
///
/// An exception of either sets `interrupt`, at which the work must end soon. It is then given beside the outcome.
pub(crate) fn attended<T: Send>(
    py: Python<'_>,
    interrupt: &AtomicBool,
    mut tick: impl FnMut(Python<'_>) -> PyResult<()> + Send,
    work: impl FnOnce() -> T + Send,
) -> Result<(T, Option<PyErr>)> {
    let (outcome, raised) = py.detach(|| {
        std::thread::scope(|scope| {
            let (running, ended) = mpsc::channel::<()>();
            let thread = std::thread::Builder::new().spawn_scoped(scope, move || (work(), drop(running)).0);
            let thread = thread.map_err(unstarted)?;
            let mut raised = None;
            while ended.recv_timeout(HEARTBEAT) == Err(RecvTimeoutError::Timeout) {
                // A daemon thread cannot attach once Python has begun to exit.
                match Python::try_attach(|py| py.check_signals().and_then(|()| tick(py))) {
                    Some(Ok(())) => continue,
                    stopped => raised = stopped.and_then(PyResult::err),
                }
                interrupt.store(true, Ordering::Relaxed);
                break;
            }
            Ok::<_, Raised>((thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)), raised))
        })
    })?;
    // A signal of the last moment would otherwise be raised a moment later, and lose the outcome.
    Ok((outcome, py.check_signals().err().or(raised)))
}

/// Whether Ctrl-C ended work that has something to show all the same. Any other exception is raised.
pub(crate) fn was_ctrl_c(py: Python<'_>, raised: Option<PyErr>) -> PyResult<bool> {
    match raised {
        Some(error) if !error.is_instance_of::<PyKeyboardInterrupt>(py) => Err(error),
        raised => Ok(raised.is_some()),
    }
}

/// The outcome of such work, and whether Ctrl-C ended it. If that left it nothing to show, Ctrl-C itself is raised.
pub(crate) fn salvaged<T>(outcome: Result<T>, is_interrupted: bool) -> Result<(T, bool)> {
    match outcome {
        Err(_) if is_interrupted => Err(PyKeyboardInterrupt::new_err(()).into()),
        outcome => Ok((outcome?, is_interrupted)),
    }
}

/// Runs Python's signal handlers, from a thread that has let go of the GIL.
pub(crate) fn check_signals() -> PyResult<()> {
    Python::try_attach(|py| py.check_signals()).unwrap_or_else(|| Err(PyKeyboardInterrupt::new_err(())))
}

pub(crate) fn unstarted(error: impl std::fmt::Display) -> Error {
    Error::other(format!("a thread cannot be started: {error}"), "use fewer threads, or raise the process's limits")
}
