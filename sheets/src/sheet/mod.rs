//! Sheets: the filled cells of a text table or a workbook, whatever format they came in.

pub(super) mod adding;
pub(super) mod delimited;
mod formulas;
mod grid;
mod ods;
mod package;
mod range;
mod refusals;
mod style;
pub(super) mod workbook;
mod writing;
mod xls;
mod xls_survey;
mod xlsx;

pub(super) use grid::{Origin, Row, Sheet, Visitor};
pub use range::Range;
pub(super) use writing::write_xlsx;
