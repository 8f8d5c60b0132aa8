//! The report: one page that needs no network. Every sentence, figure and time is set here; its script only draws.

mod bars;
mod data;
mod histogram;
mod lanes;
mod loads;
mod packed;
mod page;
mod sequences;

pub use page::write_report;
