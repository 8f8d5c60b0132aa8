//! The JSON instance: the one format that holds everything an [`Instance`](mombo_model::Instance) can.

mod line;
mod lists;
mod machine;
mod read;
mod scenarios;
mod values;
mod variation;
mod write;

pub use read::{parse, read_json, read_json_strictly};
pub use write::write_json;

/// The newest format, which a shop with a choice of machines needs. Every earlier one is read too.
const FORMAT: u64 = 3;
/// The format that a single line is written in.
const LINE_FORMAT: u64 = 2;
