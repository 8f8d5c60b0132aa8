//! The pages that people read. Each is one document that needs no network, and draws what it is given.
//!
//! They share one stylesheet and one kit of charts, which lie in `assets/` beside each page's own scripts.

mod assets;
pub mod chart;
mod live;
mod report;
pub mod study;

pub use live::live_page;
pub use report::write_report;
