//! The definition, runs, indicators, statistics and report of a study.
//!
//! A [`StudySpec`] becomes a [`Study`] in a [`Directory`], whose runs [`verify`] checks. The [`Backlog`] of runs that
//! it lacks is made here, or sent to a cluster as a [`SentBatch`]. Then [`price_fresh`] prices the fronts on new scenarios,
//! and [`report`] writes the tables and figures. Each step finds what is already done in the directory, so any of them
//! may be killed and started again.

mod analysis;
mod backlog;
mod batch;
mod checksum;
mod definition;
mod directory;
mod fresh;
mod history;
pub mod indicators;
mod outside;
mod plan_text;
mod record;
mod repeat;
mod report;
mod scoreboard;
mod sent;
pub mod statistics;
mod supplied;
mod verify;

pub use backlog::{Backlog, SNAPSHOTS};
pub use batch::{InstanceOrigin, InstanceRuns, SentBatch};
pub use definition::{PRESETS, Study, StudySpec};
pub use directory::Directory;
pub use fresh::price_fresh;
pub use history::{command_line, portable};
pub use outside::OutsideFronts;
pub use record::Platform;
pub use repeat::Repetition;
pub use report::{Conclusion, p_value, report};
pub use scoreboard::{Scoreboard, Standings, StandingsRow};
pub use sent::{SentStudy, Series};
pub use supplied::{RunClock, RunName, SuppliedRun, SuppliedRunner};
pub use verify::verify;
