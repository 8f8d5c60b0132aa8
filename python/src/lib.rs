//! `mombo._native`: the library's calls, with Python's types.
//!
//! It decides nothing. `python/mombo/` puts the public classes on it, and `_native.pyi` there states its signatures.
//! Options cross as the texts of their flags, arrays as bytes, and statuses as JSON.

mod client;
mod clock;
mod error;
mod evaluator;
mod frame;
mod improvement;
mod instance;
mod plan;
mod run;
mod search;
mod study;
mod texts;
mod waiting;
mod workbook;

use pyo3::prelude::*;

#[pymodule]
mod _native {
    use std::ffi::OsString;

    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::client::{Client, Watch};
    #[pymodule_export]
    use crate::evaluator::{Evaluator, allotted_memory};
    #[pymodule_export]
    use crate::frame::workbook;
    #[pymodule_export]
    use crate::improvement::Improvement;
    #[pymodule_export]
    use crate::instance::{Instance, computer_zone, load};
    #[pymodule_export]
    use crate::plan::Plan;
    #[pymodule_export]
    use crate::run::{Runner, book, is_in_run};
    #[pymodule_export]
    use crate::search::{Search, algorithms};
    #[pymodule_export]
    use crate::study::{portable, study};
    #[pymodule_export]
    use crate::workbook::{changed_workbook, compare};

    #[pymodule_export]
    const VERSION: &str = mombo_formats::release::VERSION;
    #[pymodule_export]
    const COMMIT: &str = mombo_formats::release::COMMIT;
    #[pymodule_export]
    const RUN_OWNER: &str = crate::run::RUN_OWNER;

    /// Runs the `mombo` command, and gives its exit status.
    #[pyfunction]
    fn command(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
        py.detach(|| mombo::command::run(arguments))
    }
}
