//! The pages that people read. None asks for anything from elsewhere, and each draws what it is given.
//!
//! They share one stylesheet and one kit of charts, which lie in `assets/` beside each page's own scripts.

mod assets;
pub mod chart;
#[cfg(test)]
#[path = "../tests/support/declarations.rs"]
mod declarations;
mod report;
pub mod site;
pub mod study;

pub use assets::{REPORT_SCRIPT, STYLE};
pub use report::write_report;
