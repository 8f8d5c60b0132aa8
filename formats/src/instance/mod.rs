//! The JSON instance: the one format that holds everything an [`Instance`](mombo_model::Instance) can.

mod line;
mod lists;
mod read;
mod scenarios;
mod values;
mod variation;
mod write;

pub use read::{parse, read_json, read_json_strictly};
pub use write::write_json;

/// The format that is written. Every earlier one is read too.
const FORMAT: u64 = 2;
