//! The pages that people read. None asks for anything from elsewhere, and each draws what it is given.
//!
//! Their scripts are ES modules, which no tool builds. `assets/` has a directory for each page, whose `page.js` is its
//! entry, and `common/` for what they share. `types/` declares the JSON that they read, and is written from the Rust types.

mod assets;
mod bundle;
pub mod chart;
#[cfg(test)]
#[path = "../tests/support/declarations.rs"]
mod declarations;
mod report;
pub mod site;
pub mod study;

pub use assets::{REPORT_SCRIPT, STYLE};
pub use report::write_report;
