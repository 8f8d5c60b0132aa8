//! Finds the job orders that best trade two criteria on a line of machines, where jobs travel as sublots and
//! processing times are random. By default they are the mean makespan and its standard deviation.
//!
//! ```
//! use mombo::{Budget, Instance, Law, Recipe, Search, Shop};
//!
//! // Three jobs of 1, 2 and 1 sublots on two machines; every time varies within ±20 %.
//! let times = [2.0, 6.0, 3.0, 3.0, 7.0, 4.0].map(Law::Fixed);
//! let recipe = Recipe::new(Shop::new(vec![1, 2, 1], 2)?, times.to_vec())?;
//! let instance = Instance::from_recipe("line-3", recipe).with_spread(0.2)?;
//!
//! let outcome = mombo::solve(&instance, &Search::new(Budget::Evaluations(1000)), |_| ())?;
//! assert_eq!(outcome.plan.order().numbers().collect::<Vec<_>>(), [1, 3, 2]);
//! # Ok::<(), mombo::Error>(())
//! ```
//!
//! | to | call |
//! |---|---|
//! | read a workbook, a table or JSON | [`read`]; an option such as the start parses from the text of its flag |
//! | search | [`solve`], or step by step a [`Solver`] |
//! | work out one order | [`evaluate`] |
//! | price many orders, for an algorithm of your own | an [`Evaluator`] |
//! | open a stored result | [`Plan::from_json`] |
//! | get the answer, the timetable and the report | the methods of [`Plan`] |
//!
//! The default feature `cli` is the `mombo` command with its cluster. Without it, neither tokio nor SQLite is built.
//!
//! What this crate exports keeps working in later releases. The `mombo-*` crates behind it are internal.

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
mod plan;
mod search;
mod solve;

pub use mombo_formats::NamedFile;
pub use mombo_kernel::Kernel;
pub use mombo_model::{
    Buffer, Criterion, Draw, Error, ErrorKind, Goal, Instance, Job, Law, Measure, Objectives, Order, Recipe, Sample,
    Shop, Statistic, Suite, Values, Visit, Wording,
};
pub use mombo_plan::{
    Estimate, Evaluator, Finalist, JobOutlook, Progress, Questions, Shape, Stage, Steadiness, Stop, Validation, Verdict,
};
pub use mombo_search::{Aim, Algorithm, Budget};
pub use mombo_sheets::{Options as ReadOptions, Reading, read};
pub use plan::{Plan, evaluate};
pub use search::Search;
pub use solve::{Outcome, Solver, solve};

/// Another name for [`Error`].
pub type ModelError = Error;
