//! The formats that mombo stores and sends: an instance's JSON and a result's.
//!
//! All of it works on bytes. Only `disk`, behind the feature of that name, knows paths.

#[cfg(feature = "disk")]
pub mod disk;
mod file;
pub mod instance;
pub mod release;
mod result;

pub use file::{NamedFile, read_rest, stem, unreadable};
pub use instance::{read_json, read_json_strictly, write_json};
pub use result::{comparison_json, evaluation_json, read_plans, read_result, result_json};
