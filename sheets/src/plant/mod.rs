//! From sheets to an instance: a table of jobs alone, or a whole plant with a reader for each of its sheets.

mod amounts;
mod assemble;
mod breakdowns;
mod cells;
mod changeovers;
mod families;
mod line;
mod orders;
mod shifts;
mod stops;
mod times;

pub(super) use assemble::read;
