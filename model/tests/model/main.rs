//! The model against its equations, written again here, and against figures that are known.

mod chance;
mod equations;
mod general;
mod instances;
mod lines;
mod shops;
mod suites;
