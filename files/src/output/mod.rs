//! Results out: JSON, the terminal's table, the report and the timetable.

mod clock;
mod numbers;
mod report;
mod schedule;
mod solution;
mod story;
mod table;

pub use clock::{Clock, WallTime};
pub use report::write_report;
pub use schedule::Schedule;
pub use solution::{Point, Solution, read_result};
pub use table::Table;

/// What every plan must own up to.
const LEFT_OUT: &str = "The model takes all times to be independent of each other, and the line to run without a \
                        stop: it knows no shifts, breaks, breakdowns or changeovers beyond what the times include.";
