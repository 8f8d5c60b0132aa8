//! The model against its equations, written again here, and against figures that are known.

mod equations;
mod instances;
