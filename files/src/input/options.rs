//! What a user may say to settle a file that could be read in two ways.

use std::sync::Arc;

use mombo_plan::Shape;

use super::{Colon, DateOrder, Decimal, Range, Rows, Unit, WallTime};

/// How to read a file. By default everything is told from its content, and what cannot be told is refused.
///
/// A column goes by its heading or its letter.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Options {
    /// Which of several instances in a text file: its name, or its number from 1.
    pub pick: Option<String>,
    /// Which sheet of a workbook: its name, or its number from 1.
    pub sheet: Option<String>,
    /// The cells that hold the table, with its header.
    pub range: Option<Range>,
    /// What the rows stand for.
    pub rows: Option<Rows>,
    /// The machines in line order, with commas between them; `C:H` is a run of columns.
    pub machines: Option<String>,
    /// Columns to leave out, written in the same way.
    pub ignore: Option<String>,
    /// The column that names the jobs.
    pub job_column: Option<String>,
    /// The column that counts their sublots.
    pub sublots_column: Option<String>,
    /// The unit of the instance, and of every number for which the file states none.
    pub unit: Option<Unit>,
    /// The decimal mark in a number such as `1,200`.
    pub decimal: Option<Decimal>,
    /// What a time such as `12:30` means.
    pub clock: Option<Colon>,
    /// The separator of a text table.
    pub separator: Option<char>,
    /// The encoding of a text file without a byte order mark.
    pub encoding: Option<String>,
    /// A log of measured times, to resample in place of the file's own.
    pub history: Option<NamedFile>,
    /// A table in the place of the sheet Products.
    pub products: Option<NamedFile>,
    /// A table in the place of the sheet Line.
    pub line: Option<NamedFile>,
    /// A table in the place of the sheet Changeovers.
    pub changeovers: Option<NamedFile>,
    /// A table in the place of the sheet Shifts.
    pub shifts: Option<NamedFile>,
    /// A table in the place of the sheet Stops.
    pub stops: Option<NamedFile>,
    /// A table in the place of the sheet Breakdowns.
    pub breakdowns: Option<NamedFile>,
    /// Whether `01/03/2027` has the day or the month first.
    pub dates: Option<DateOrder>,
    /// When the plan starts. Dates and shifts count from it.
    pub start: Option<WallTime>,
    /// What the shop's clock shows, for a workbook whose start is `now`.
    pub now: Option<WallTime>,
    /// The jobs that every order begins with, by name.
    pub first: Option<String>,
    /// The goal, the buffers and the scenarios. With a goal or buffers, a table's due dates and the like count.
    pub shape: Shape,
}

impl Options {
    /// Those that say how numbers and dates are written. The others are about the table of jobs alone.
    pub(super) fn for_notation(&self, dates: Option<DateOrder>) -> Self {
        Self { unit: self.unit, decimal: self.decimal, clock: self.clock, dates, ..Self::default() }
    }
}

/// A file that has been loaded.
#[derive(Debug, Clone)]
pub struct NamedFile {
    pub(super) name: String,
    pub(super) bytes: Arc<Vec<u8>>,
}

impl NamedFile {
    /// `name` stands for the file in messages.
    pub fn new(name: impl Into<String>, bytes: impl Into<Vec<u8>>) -> Self {
        Self { name: name.into(), bytes: Arc::new(bytes.into()) }
    }

    /// Its content.
    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }
}
