//! From sheets to an instance: a table of jobs alone, or a whole plant with a reader for each of its sheets.

mod actuals;
mod amounts;
mod assemble;
mod breakdowns;
mod calendar;
mod cells;
mod changeovers;
mod column;
mod entries;
mod entry;
mod factors;
mod families;
mod line;
mod listing;
mod machine;
mod machines;
mod moments;
mod orders;
mod parallel_lines;
mod pattern;
mod precedences;
mod progress;
mod ranges;
mod routes;
mod setups;
mod stages;
mod ties;
mod times;
mod twins;
mod under_way;

pub(super) use amounts::NOISE;
pub(super) use assemble::read;
pub(super) use machine::split_twin;
pub(super) use moments::{WHOLE_DAYS, is_calendar_unit};
