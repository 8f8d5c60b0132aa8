//! The JSON instance: the one format that holds everything an [`Instance`](mombo_model::Instance) can.

mod lists;
mod read;
mod write;

pub(super) use read::parse;
pub use read::{read_json, read_json_strictly};
pub use write::write_json;

/// The version that is written, and the newest that is read.
const FORMAT: u64 = 1;
