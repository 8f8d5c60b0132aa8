//! Results out: JSON, the terminal's table, the report and the timetable.

#![allow(missing_docs, unreachable_pub, reason = "the fields of a result are the keys that docs/results.md defines")]

mod asked;
mod clock;
mod numbers;
mod schedule;
mod sentences;
mod solution;
mod table;

pub use asked::{Asked, order_named};
pub use clock::{Clock, WallTime};
pub use numbers::{chance, count};
pub use schedule::{Schedule, tidy};
pub use sentences::Sentences;
pub use solution::{Point, Solution, read_result};
pub use table::{Column, Table, columns, heading};

/// What every plan must own up to.
pub const LEFT_OUT: &str = "The model takes all times to be independent of each other, and the line to run without a \
                        stop: it knows no shifts, breaks, breakdowns or changeovers beyond what the times include.";
