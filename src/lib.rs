//! Finds the sequences of jobs that best trade two criteria on a line of machines, where jobs travel as sublots and
//! processing times are random. By default they are the mean makespan and its standard deviation.
//!
//! ```
//! use mombo::{Budget, Model, Search};
//!
//! let mut model = Model::new("line-3");
//! model.add_machine("Cut");
//! model.add_machine("Sew");
//! model.add_job("Shirt", [2.0, 6.0]);
//! model.add_job("Scarf", [3.0, 3.0]).sublots(2);
//! model.add_job("Coat", [7.0, 4.0]);
//! // Every time varies within ±20 %.
//! let instance = model.build()?.with_spread(0.2)?;
//!
//! let outcome = mombo::solve(&instance, &Search::new(Budget::Evaluations(1000)), |_| ())?;
//! assert_eq!(outcome.plan.order().numbers().collect::<Vec<_>>(), [1, 3, 2]);
//! # Ok::<(), mombo::Error>(())
//! ```
//!
//! Start at [`Model`] or [`read`] for an [`Instance`], give that to [`solve`], and ask the [`Plan`]. The manual's page
//! `docs/rust.md` has an example of each. What this crate documents keeps working in later releases. The `mombo-*`
//! crates behind it are internal.

// The commands name the library as any other program does.
#[cfg(feature = "cli")]
extern crate self as mombo;

#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod command;
#[cfg(feature = "cli")]
mod commands;
#[cfg(feature = "cli")]
mod failure;
#[doc(hidden)]
pub mod host;
mod model;
mod plan;
mod search;
mod solve;

pub use model::{JobSpec, MachineSpec, Model};
pub use mombo_formats::NamedFile;
pub use mombo_kernel::{Kernel, Precision};
pub use mombo_model::{
    Buffer, Criterion, Draw, Error, ErrorKind, Goal, Instance, Job, Law, Lists, MeanStd, Measure, Order, Recipe,
    Sample, Sequencing, Shop, Statistic, Suite, Values, Visit, Wording,
};
pub use mombo_plan::{
    AtRisk, Cause, Delay, Estimate, Evaluator, Expedited, Finalist, Improvement, JobOutlook, LineChange, NewFamily,
    Overtime, Progress, Questions, Quote, Quotes, Shape, Stage, Steadiness, Stop, Validation, Verdict,
};
pub use mombo_search::{Aim, Algorithm, Budget};
pub use mombo_sheets::{Options as ReadOptions, Reading, Status, WorkbookChange, changed_workbook, read};
pub use plan::{Plan, evaluate};
pub use search::Search;
pub use solve::{Outcome, Solver, solve};

/// Another name for [`Error`].
pub type ModelError = Error;

#[cfg(doctest)]
#[doc = include_str!("../docs/rust.md")]
struct ManualPage;
