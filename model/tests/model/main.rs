//! The model against its equations, written again here, and against figures that are known.

mod chance;
mod chance_in_stages;
mod equations;
mod general;
mod instances;
mod lines;
mod lists;
mod recurrence;
mod routing;
mod shops;
mod suites;
mod timetables;
