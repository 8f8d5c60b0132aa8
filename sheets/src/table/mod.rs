//! Tables: what the rows and columns of a sheet stand for.
//!
//! `frame` finds the header and the body, and `heading` reads what each heading says. `pass` then gives each column its
//! role, by the steps that the other files hold, and `columns` hands them out. Of a table of times, `wide` reads a row
//! for each job and `long` a row for each time, with its `steps`; either may have times `by_line`. A `Usage` says in the
//! summary what was read from each column.

mod by_line;
mod columns;
mod frame;
mod header;
mod heading;
mod hidden;
mod jobs;
mod layout;
mod leftovers;
mod likeness;
mod line_order;
mod long;
mod long_columns;
mod machines;
mod matrix;
mod misspelt;
mod names;
mod parts;
mod pass;
mod profile;
mod quantities;
mod records;
mod span;
mod steps;
mod times;
mod totals;
mod units;
mod usage;
mod wide;

pub(super) use frame::Frame;
pub(super) use heading::Heading;
pub(super) use jobs::{Context, Table, no_machines};
pub(super) use layout::{read, read_log};
pub(super) use likeness::{Glance, Likeness};
pub(super) use misspelt::ask_about_lines;
pub(super) use pass::{list, table};
pub(super) use quantities::{Quantities, Quantity, unit_of};
pub(super) use records::Records;
pub(super) use span::{SERIAL_DATES, Span};
pub(super) use steps::step_number;
pub(super) use times::{marks_of, sublots};
pub(super) use usage::Usage;
