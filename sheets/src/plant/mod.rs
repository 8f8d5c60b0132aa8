//! From sheets to an instance: a table of jobs alone, or a whole plant with a reader for each of its sheets.

mod amounts;
mod assemble;
mod breakdowns;
mod calendar;
mod cells;
mod changeovers;
mod column;
mod families;
mod line;
mod machines;
mod moments;
mod orders;
mod pattern;
mod progress;
mod setups;
mod times;

pub(super) use assemble::read;
pub(super) use moments::is_calendar_unit;
