//! Sheets: the filled cells of a text table or a workbook, whatever format they came in.

pub(super) mod delimited;
mod ods;
mod package;
mod range;
pub(super) mod workbook;
mod xls;
mod xlsx;

use std::borrow::Cow;
use std::fmt;

use mombo_model::Error;
pub use range::Range;
use range::{column_letters, column_of_letters};

use super::message::{Result, quoted};

/// The most filled cells in one sheet: 5,000 jobs on 200 machines as a long table of eight columns.
const MAX_CELLS: usize = 8_000_008;
/// The most text in one sheet.
const MAX_TEXT_BYTES: usize = 128 << 20;
/// The columns of a spreadsheet, A to XFD.
const MAX_COLUMNS: u32 = 16_384;

/// What a filled cell holds.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Cell<'a> {
    /// Never empty, and without space around it.
    Text(&'a str),
    Number(f64),
    /// The spreadsheet's own time cell, in seconds.
    Duration(f64),
    /// The spreadsheet's own date cell.
    Date {
        year: u16,
        month: u8,
        day: u8,
    },
    /// A formula that was saved without its value.
    Uncalculated,
}

impl<'a> Cell<'a> {
    pub(super) fn text(self) -> Option<&'a str> {
        if let Self::Text(text) = self { Some(text) } else { None }
    }

    /// The cell as its owner would write it.
    pub(super) fn shown(self) -> Cow<'a, str> {
        match self {
            Self::Text(text) => text.into(),
            Self::Number(number) => number.to_string().into(),
            Self::Duration(seconds) => {
                format!("{}:{:02}:{:02}", (seconds / 3600.0).trunc(), (seconds / 60.0 % 60.0).trunc(), seconds % 60.0)
                    .into()
            }
            Self::Date { year, month, day } => format!("{year}-{month:02}-{day:02}").into(),
            Self::Uncalculated => "=…".into(),
        }
    }
}

/// A cell without a lifetime: its text lies in the sheet's one string.
#[derive(Debug, Clone, Copy)]
enum Stored {
    Text { start: u32, end: u32 },
    Number(f64),
    Duration(f64),
    Date { year: u16, month: u8, day: u8 },
    Uncalculated,
}

#[derive(Debug, Clone, Copy)]
struct Placed {
    row: u32,
    column: u32,
    stored: Stored,
}

/// Where a sheet came from.
#[derive(Debug, Clone)]
pub(super) enum Origin {
    /// A text file, with the fields on each line where that count changes.
    Text { separator: char, widths: Vec<(u32, u32)> },
    /// A workbook's sheet of this name.
    Workbook(String),
}

impl fmt::Display for Origin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Text { separator: ',', .. } => f.write_str("CSV"),
            Self::Text { separator: '\t', .. } => f.write_str("TSV"),
            Self::Text { separator, .. } => write!(f, "text split at {separator:?}"),
            Self::Workbook(name) => write!(f, "sheet {}", quoted(name)),
        }
    }
}

/// The filled cells alone, so that memory follows the content and not the address of the furthest cell.
/// Rows and columns count from 0.
#[derive(Debug)]
pub(super) struct Sheet {
    pub(super) origin: Origin,
    cells: Vec<Placed>,
    text: String,
    transposed: bool,
}

impl Sheet {
    fn new(origin: Origin) -> Self {
        Self { origin, cells: Vec::new(), text: String::new(), transposed: false }
    }

    /// Adds a cell, unless it is blank.
    fn push(&mut self, row: u32, column: u32, cell: Cell<'_>) -> Result<()> {
        let stored = match cell {
            Cell::Text(text) => {
                let text =
                    text.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\0' | '\u{200b}' | '\u{feff}'));
                if text.is_empty() {
                    return Ok(());
                }
                if self.text.len() + text.len() > MAX_TEXT_BYTES {
                    return Err(too_full(format!("{} MB of text", MAX_TEXT_BYTES >> 20)));
                }
                let start = self.text.len() as u32;
                self.text.push_str(text);
                Stored::Text { start, end: self.text.len() as u32 }
            }
            Cell::Number(number) => Stored::Number(number),
            Cell::Duration(seconds) => Stored::Duration(seconds),
            Cell::Date { year, month, day } => Stored::Date { year, month, day },
            Cell::Uncalculated => Stored::Uncalculated,
        };
        if column >= MAX_COLUMNS {
            return Err(too_full(format!("{MAX_COLUMNS} columns")));
        }
        self.make_room(1)?;
        self.cells.push(Placed { row, column, stored });
        Ok(())
    }

    fn make_room(&self, cells: u64) -> Result<()> {
        if cells > (MAX_CELLS - self.cells.len()) as u64 {
            return Err(too_full(format!("{} million filled cells", MAX_CELLS / 1_000_000)));
        }
        Ok(())
    }

    /// Puts the cells in reading order, which a workbook need not keep.
    fn sort(&mut self) {
        if !self.cells.is_sorted_by_key(|cell| (cell.row, cell.column)) {
            self.cells.sort_unstable_by_key(|cell| (cell.row, cell.column));
        }
    }

    /// Drops every cell outside `range`.
    pub(super) fn crop(&mut self, range: Range) {
        self.cells.retain(|cell| range.contains(cell.row, cell.column));
    }

    /// Swaps rows and columns. Places are still named as the user sees them.
    pub(super) fn transpose(&mut self) {
        for cell in &mut self.cells {
            (cell.row, cell.column) = (cell.column, cell.row);
        }
        self.transposed = !self.transposed;
        self.sort();
    }

    /// The rows that hold anything, from the top.
    pub(super) fn rows(&self) -> impl Iterator<Item = Row<'_>> {
        let rows = self.cells.chunk_by(|a, b| a.row == b.row);
        rows.map(|cells| Row { index: cells[0].row, cells, text: &self.text })
    }

    /// How many fields a text file's line has, the empty ones too.
    pub(super) fn fields(&self, row: u32) -> Option<u32> {
        match &self.origin {
            Origin::Text { widths, .. } if !self.transposed => {
                widths[..widths.partition_point(|&(from, _)| from <= row)].last().map(|&(_, width)| width)
            }
            _ => None,
        }
    }

    /// A column's letters, or in a transposed sheet its row's number.
    pub(super) fn letters(&self, column: u32) -> String {
        if self.transposed { (u64::from(column) + 1).to_string() } else { column_letters(column) }
    }

    /// The column that [`letters`](Self::letters) names so.
    pub(super) fn column_lettered(&self, letters: &str) -> Option<u32> {
        if self.transposed { letters.parse::<u32>().ok()?.checked_sub(1) } else { column_of_letters(letters) }
    }

    /// Drops the rows for which `keep` is false.
    pub(super) fn retain_rows(&mut self, keep: impl Fn(u32) -> bool) {
        self.cells.retain(|cell| keep(cell.row));
    }

    /// `D7`.
    pub(super) fn address(&self, row: u32, column: u32) -> String {
        let (row, column) = if self.transposed { (column, row) } else { (row, column) };
        format!("{}{}", column_letters(column), u64::from(row) + 1)
    }

    /// `sheet "Line 2", cell D7`, or `line 7, cell D7`.
    pub(super) fn place(&self, row: u32, column: u32) -> String {
        let address = self.address(row, column);
        match &self.origin {
            Origin::Text { .. } => format!("line {}, cell {address}", if self.transposed { column } else { row } + 1),
            Origin::Workbook(name) => format!("sheet {}, cell {address}", quoted(name)),
        }
    }

    /// Places a fault that concerns the whole sheet.
    pub(super) fn locate(&self, fault: Error) -> Error {
        match &self.origin {
            Origin::Text { .. } => fault,
            Origin::Workbook(name) => fault.at(format_args!("sheet {}", quoted(name))),
        }
    }
}

fn too_full(limit: String) -> Error {
    Error::new(format!("the sheet is past the limit of {limit}"), "copy the table of times alone into a new file")
}

/// A row that holds at least one cell.
#[derive(Clone, Copy)]
pub(super) struct Row<'a> {
    pub(super) index: u32,
    cells: &'a [Placed],
    text: &'a str,
}

impl<'a> Row<'a> {
    /// The filled cells with their columns, from the left.
    pub(super) fn cells(self) -> impl ExactSizeIterator<Item = (u32, Cell<'a>)> {
        self.cells.iter().map(move |cell| (cell.column, self.open(cell.stored)))
    }

    pub(super) fn get(self, column: u32) -> Option<Cell<'a>> {
        // Most rows have no gaps, so the cell is usually just where its column says.
        let gapless = column.checked_sub(self.cells[0].column)? as usize;
        let found = match self.cells.get(gapless) {
            Some(cell) if cell.column == column => cell,
            _ => &self.cells[self.cells.binary_search_by_key(&column, |cell| cell.column).ok()?],
        };
        Some(self.open(found.stored))
    }

    /// The leftmost cell and its column.
    pub(super) fn first(self) -> (u32, Cell<'a>) {
        (self.cells[0].column, self.open(self.cells[0].stored))
    }

    fn open(self, stored: Stored) -> Cell<'a> {
        match stored {
            Stored::Text { start, end } => Cell::Text(&self.text[start as usize..end as usize]),
            Stored::Number(number) => Cell::Number(number),
            Stored::Duration(seconds) => Cell::Duration(seconds),
            Stored::Date { year, month, day } => Cell::Date { year, month, day },
            Stored::Uncalculated => Cell::Uncalculated,
        }
    }
}
