//! What a study is: a user's description of it, and the study that this comes to.

mod best_known;
mod budget;
mod case;
mod contender;
mod file;
mod instance_file;
mod spec;
mod study;

pub(crate) use best_known::BestKnown;
pub(crate) use budget::RunBudget;
pub(crate) use case::{Case, CaseSource, Size};
pub(crate) use contender::{Contender, Sweep};
pub use file::PRESETS;
pub(crate) use instance_file::{COPIES, copy_name};
pub use spec::StudySpec;
pub(crate) use spec::suggestion;
pub use study::Study;
