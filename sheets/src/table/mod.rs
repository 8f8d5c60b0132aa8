//! Tables: what the rows and columns of a sheet stand for.
//!
//! `frame` finds the header and the body, and `heading` reads what each heading says. Then `wide` reads a row for each
//! job, with `roles` and `evidence` to tell machines from other columns, or `long` reads a row for each time. Every
//! column that is read is entered in a `Usage`, from which the summary says what it was taken for.

mod choices;
mod evidence;
mod field;
mod frame;
mod header;
mod heading;
mod jobs;
mod kind;
mod line_order;
mod long;
mod long_columns;
mod parts;
mod profile;
mod read;
mod records;
mod roles;
mod span;
mod times;
mod totals;
mod usage;
mod wide;

pub(super) use field::{Field, setup_stem};
pub(super) use frame::Frame;
pub(super) use heading::Heading;
pub(super) use jobs::{Context, Table, no_machines};
pub(super) use read::{Likeness, likeness, likeness_as_log, read, read_log};
pub(super) use records::Records;
pub(super) use span::{SERIAL_DATES, Span};
pub(super) use times::{marks_of, sublots};
pub(super) use usage::Usage;
