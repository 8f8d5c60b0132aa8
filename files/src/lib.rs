//! Readers of instances and writers of results, reports and timetables.
//!
//! All of it works on bytes. Only `disk`, behind the feature of that name, knows paths.

#[cfg(feature = "disk")]
pub mod disk;
pub mod input;
pub mod output;
