//! A sheet in memory.

use std::collections::{HashMap, HashSet};
use std::fmt;
use std::rc::Rc;

use jiff::civil::DateTime;
use mombo_model::message::{Result, quoted};
use mombo_model::{Error, printable};
use mombo_notation::cell::{Cell, NumberFormat};

use super::range::{Range, column_letters, column_of_letters};
use super::refusals::{damaged, too_full};

/// The most filled cells in one sheet: 5,000 jobs on 200 machines as a long table of eight columns.
pub(super) const MAX_CELLS: usize = 8_000_008;
/// The most text in one sheet.
const MAX_TEXT_BYTES: usize = 128 << 20;
/// The columns of a spreadsheet, A to XFD.
const MAX_COLUMNS: u32 = 16_384;
/// More than the lines of the largest text file.
const MAX_ROWS: u32 = 1 << 29;
/// The most number formats that are told apart in one sheet.
const MAX_FORMATS: usize = 1 << 16;

/// Whoever wants some of a workbook's sheets.
pub(crate) trait Visitor {
    /// Whether to load this sheet. Asked once for each, in the workbook's order.
    fn wants(&mut self, name: &str, hidden: bool) -> bool;
    /// Takes a sheet that it wanted.
    fn take(&mut self, sheet: Sheet) -> Result<()>;
}

/// Runs of rows or of columns, both ends included.
#[derive(Debug, Default, Clone)]
pub(crate) struct Runs(Vec<(u32, u32)>);

impl Runs {
    /// Runs come in rising order.
    pub(super) fn add(&mut self, from: u32, to: u32) {
        match self.0.last_mut() {
            Some(last) if from <= last.1.saturating_add(1) => last.1 = last.1.max(to),
            _ => self.0.push((from, to)),
        }
    }

    pub(crate) fn contains(&self, index: u32) -> bool {
        self.0.get(self.0.partition_point(|run| run.1 < index)).is_some_and(|run| run.0 <= index)
    }

    /// Moves all from `index` on one further, and leaves that one out.
    fn open_at(&mut self, index: u32) {
        for (from, to) in std::mem::take(&mut self.0) {
            self.0.extend((from < index).then(|| (from, to.min(index - 1))));
            self.0.extend((to >= index).then(|| (from.max(index) + 1, to.saturating_add(1))));
        }
    }
}

/// A cell without a lifetime: its text and its format are the sheet's.
#[derive(Debug, Clone, Copy)]
enum Stored {
    /// Where it begins and ends in the sheet's text.
    Text(u32, u32),
    Number(f64),
    Formatted(f64, u32),
    Duration {
        seconds: f64,
        shows_seconds: bool,
    },
    Date {
        at: DateTime,
        shows_time: bool,
    },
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
pub(crate) enum Origin {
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
/// Rows and columns count from 0. A clone shares the cells until it changes them.
#[derive(Debug, Clone)]
pub(crate) struct Sheet {
    pub(crate) origin: Origin,
    /// The file that it is in, for messages.
    pub(crate) file: String,
    pub(crate) hidden_rows: Runs,
    pub(crate) hidden_columns: Runs,
    cells: Rc<Vec<Placed>>,
    /// That of all cells, one after the other.
    text: Rc<String>,
    formats: Vec<NumberFormat>,
    format_numbers: HashMap<NumberFormat, u32>,
    merged: Vec<Range>,
    transposed: bool,
}

/// Filling a sheet.
impl Sheet {
    pub(super) fn new(origin: Origin) -> Self {
        let (file, hidden_rows, hidden_columns, cells, text, formats, format_numbers, merged) = Default::default();
        Self {
            origin,
            file,
            hidden_rows,
            hidden_columns,
            cells,
            text,
            formats,
            format_numbers,
            merged,
            transposed: false,
        }
    }

    /// Hands `visitor` a workbook's sheet, if it wants it. Only then is `fill` called.
    pub(super) fn offer(
        visitor: &mut dyn Visitor,
        name: &str,
        hidden: bool,
        fill: impl FnOnce(&mut Self) -> Result<()>,
    ) -> Result<()> {
        if !visitor.wants(name, hidden) {
            return Ok(());
        }
        let mut sheet = Self::new(Origin::Workbook(name.into()));
        fill(&mut sheet).and_then(|()| sheet.finish()).map_err(|error| sheet.locate(error))?;
        visitor.take(sheet)
    }

    /// Adds a cell, unless it is blank. Of two at one place, the later counts.
    pub(super) fn push(&mut self, row: u32, column: u32, cell: Cell<'_>) -> Result<()> {
        let stored = match cell {
            Cell::Text(text) => {
                match text.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\0' | '\u{200b}' | '\u{feff}')) {
                    "" => return Ok(()),
                    text => self.store(text)?,
                }
            }
            Cell::Number(number) => Stored::Number(number),
            Cell::Formatted(number, format) => Stored::Formatted(number, self.number_of(format)?),
            Cell::Duration { seconds, shows_seconds } => Stored::Duration { seconds, shows_seconds },
            Cell::Date { at, shows_time } => Stored::Date { at, shows_time },
            Cell::Uncalculated => Stored::Uncalculated,
        };
        if column >= MAX_COLUMNS {
            return Err(too_full(format!("{MAX_COLUMNS} columns")));
        }
        if row >= MAX_ROWS {
            return Err(too_full(format!("{MAX_ROWS} rows")));
        }
        self.make_room(1)?;
        Rc::make_mut(&mut self.cells).push(Placed { row, column, stored });
        Ok(())
    }

    fn store(&mut self, text: &str) -> Result<Stored> {
        let start = self.text.len();
        if start + text.len() > MAX_TEXT_BYTES {
            return Err(too_full(format!("{} MB of text", MAX_TEXT_BYTES >> 20)));
        }
        Rc::make_mut(&mut self.text).push_str(text);
        Ok(Stored::Text(start as u32, self.text.len() as u32))
    }

    fn number_of(&mut self, format: &NumberFormat) -> Result<u32> {
        if let Some(&number) = self.format_numbers.get(format) {
            return Ok(number);
        }
        if self.formats.len() == MAX_FORMATS {
            return Err(too_full(format!("{MAX_FORMATS} number formats")));
        }
        self.formats.push(format.clone());
        Ok(*self.format_numbers.entry(format.clone()).or_insert(self.formats.len() as u32 - 1))
    }

    /// Repeats the cells from the one numbered `first` on in so many more rows.
    pub(super) fn repeat_row(&mut self, first: usize, more: u32) -> Result<()> {
        let end = self.cells.len();
        self.make_room((end - first) as u64 * u64::from(more))?;
        for below in (1..=more).take_while(|_| first < end) {
            let cells = Rc::make_mut(&mut self.cells);
            (first..end).for_each(|at| cells.push(Placed { row: cells[at].row + below, ..cells[at] }));
        }
        Ok(())
    }

    fn make_room(&self, cells: u64) -> Result<()> {
        if cells > (MAX_CELLS - self.cells.len()) as u64 {
            return Err(too_full(format!("{} million filled cells", MAX_CELLS / 1_000_000)));
        }
        Ok(())
    }

    pub(super) fn merge(&mut self, range: Range) {
        self.merged.extend((self.merged.len() < MAX_CELLS).then_some(range));
    }

    /// Puts the cells in reading order, and lets merged cells hold what they show: the first one's value, in each
    /// row of the table that they span, and nothing of what they cover.
    fn finish(&mut self) -> Result<()> {
        self.sort();
        let (mut covered, mut added, mut work) = (vec![false; self.cells.len()], Vec::new(), 0);
        let from = |row: u32, column: u32| self.cells.partition_point(|cell| (cell.row, cell.column) < (row, column));
        for &Range { top_left: (top, left), bottom_right: (bottom, right) } in &self.merged {
            let shown = self.cells.get(from(top, left)).filter(|cell| (cell.row, cell.column) == (top, left));
            let mut start = from(top, 0);
            while let Some(row) = self.cells.get(start).map(|cell| cell.row).filter(|&row| row <= bottom) {
                let (inside, end) = (from(row, left)..from(row, right.max(left).saturating_add(1)), from(row + 1, 0));
                added.extend(
                    shown.filter(|_| row == top || inside.len() < end - start).map(|&cell| Placed { row, ..cell }),
                );
                work += 1 + inside.len();
                if work > 2 * MAX_CELLS {
                    return Err(damaged("merged cells overlap"));
                }
                covered[inside].fill(true);
                start = end;
            }
        }
        let mut covered = covered.into_iter();
        Rc::make_mut(&mut self.cells).retain(|_| covered.next() == Some(false));
        self.make_room(added.len() as u64)?;
        Rc::make_mut(&mut self.cells).append(&mut added);
        self.sort();
        Ok(())
    }

    fn sort(&mut self) {
        if !self.cells.is_sorted_by(|a, b| (a.row, a.column) < (b.row, b.column)) {
            // The sort is stable, and of equals the first is kept.
            Rc::make_mut(&mut self.cells).reverse();
            Rc::make_mut(&mut self.cells).sort_by_key(|cell| (cell.row, cell.column));
            Rc::make_mut(&mut self.cells).dedup_by_key(|cell| (cell.row, cell.column));
        }
    }
}

/// Editing a sheet.
impl Sheet {
    /// An empty sheet of a workbook.
    pub(crate) fn named(title: &str) -> Self {
        Self::new(Origin::Workbook(title.into()))
    }

    /// A text file as a sheet of a workbook, with what `cell_of` makes of each text.
    pub(crate) fn retyped(&self, title: &str, cell_of: fn(&str) -> Cell<'_>) -> Result<Self> {
        let mut sheet = Self::named(title);
        for row in self.rows() {
            row.cells().try_for_each(|(column, cell)| sheet.push(row.index, column, cell_of(&cell.shown())))?;
        }
        Ok(sheet)
    }

    pub(crate) fn get(&self, row: u32, column: u32) -> Option<Cell<'_>> {
        let place = self.cells.binary_search_by_key(&(row, column), |cell| (cell.row, cell.column)).ok()?;
        Row { index: row, cells: &self.cells[place..=place], sheet: self }.get(column)
    }

    /// Writes cells, each at its row and column. An empty text clears one.
    pub(crate) fn put<'a>(&mut self, cells: impl IntoIterator<Item = ((u32, u32), Cell<'a>)>) -> Result<()> {
        let cells: Vec<_> = cells.into_iter().collect();
        let places: HashSet<(u32, u32)> = cells.iter().map(|(place, _)| *place).collect();
        Rc::make_mut(&mut self.cells).retain(|cell| !places.contains(&(cell.row, cell.column)));
        let outcome = cells.into_iter().try_for_each(|((row, column), cell)| self.push(row, column, cell));
        self.sort();
        outcome
    }

    /// Copies some `columns` of a row into an empty one.
    pub(crate) fn copy_row(&mut self, from: u32, to: u32, columns: &[u32]) {
        let copied = self.cells.iter().filter(|cell| cell.row == from && columns.contains(&cell.column));
        let copies: Vec<Placed> = copied.map(|&cell| Placed { row: to, ..cell }).collect();
        Rc::make_mut(&mut self.cells).extend(copies);
        self.sort();
    }

    /// Moves the rows from `row` on down by one.
    pub(crate) fn insert_row(&mut self, row: u32) {
        Rc::make_mut(&mut self.cells).iter_mut().filter(|cell| cell.row >= row).for_each(|cell| cell.row += 1);
        self.hidden_rows.open_at(row);
    }

    /// Moves the columns from `column` on to the right by one.
    pub(crate) fn insert_column(&mut self, column: u32) {
        Rc::make_mut(&mut self.cells).iter_mut().filter(|cell| cell.column >= column).for_each(|cell| cell.column += 1);
        self.hidden_columns.open_at(column);
    }
}

impl Sheet {
    /// The number of filled cells.
    pub(crate) fn filled(&self) -> usize {
        self.cells.len()
    }

    /// Drops every cell outside `range`.
    pub(crate) fn crop(&mut self, range: Range) {
        Rc::make_mut(&mut self.cells).retain(|cell| range.contains(cell.row, cell.column));
    }

    /// Swaps rows and columns. Places are still named as the user sees them.
    pub(crate) fn transpose(&mut self) {
        for cell in Rc::make_mut(&mut self.cells) {
            (cell.row, cell.column) = (cell.column, cell.row);
        }
        std::mem::swap(&mut self.hidden_rows, &mut self.hidden_columns);
        self.transposed = !self.transposed;
        self.sort();
    }

    pub(crate) fn is_transposed(&self) -> bool {
        self.transposed
    }

    /// The rows that hold anything, from the top.
    pub(crate) fn rows(&self) -> impl Iterator<Item = Row<'_>> {
        let rows = self.cells.chunk_by(|a, b| a.row == b.row);
        rows.map(|cells| Row { index: cells[0].row, cells, sheet: self })
    }

    /// How many fields a text file's line has, the empty ones too.
    pub(crate) fn fields(&self, row: u32) -> Option<u32> {
        match &self.origin {
            Origin::Text { widths, .. } if !self.transposed => {
                widths[..widths.partition_point(|&(from, _)| from <= row)].last().map(|&(_, width)| width)
            }
            _ => None,
        }
    }

    /// A column's letters, or in a transposed sheet its row's number.
    pub(crate) fn letters(&self, column: u32) -> String {
        if self.transposed { (u64::from(column) + 1).to_string() } else { column_letters(column) }
    }

    /// The column that [`letters`](Self::letters) names so.
    pub(crate) fn column_lettered(&self, letters: &str) -> Option<u32> {
        if self.transposed { letters.parse::<u32>().ok()?.checked_sub(1) } else { column_of_letters(letters) }
    }

    /// Drops the rows for which `keep` is false.
    pub(crate) fn retain_rows(&mut self, keep: impl Fn(u32) -> bool) {
        Rc::make_mut(&mut self.cells).retain(|cell| keep(cell.row));
    }

    /// `D7`.
    pub(crate) fn address(&self, row: u32, column: u32) -> String {
        let (row, column) = if self.transposed { (column, row) } else { (row, column) };
        format!("{}{}", column_letters(column), u64::from(row) + 1)
    }

    /// `sheet "Line 2", cell D7`, or `line 7, cell D7`.
    pub(crate) fn place(&self, row: u32, column: u32) -> String {
        let address = self.address(row, column);
        match &self.origin {
            Origin::Text { .. } => format!("line {}, cell {address}", if self.transposed { column } else { row } + 1),
            Origin::Workbook(name) => format!("sheet {}, cell {address}", quoted(name)),
        }
    }

    /// Gives an error this sheet and its file, unless it has a place or a file already.
    pub(crate) fn locate(&self, error: Error) -> Error {
        let error = if let Origin::Workbook(_) = self.origin { error.at(&self.origin) } else { error };
        if self.file.is_empty() { error } else { error.in_file(&self.file) }
    }

    /// An error about this sheet as a whole.
    pub(crate) fn fault(&self, cause: impl std::fmt::Display, help: impl std::fmt::Display) -> Error {
        self.locate(Error::new(cause, help))
    }

    /// A workbook's sheet's name, and nothing for a text file.
    pub(crate) fn title(&self) -> &str {
        if let Origin::Workbook(name) = &self.origin { name } else { "" }
    }

    pub(crate) fn text_bytes(&self) -> usize {
        self.text.len()
    }

    /// `sheet "Line"`, or the name of a text file.
    pub(crate) fn name(&self) -> String {
        if let Origin::Workbook(_) = self.origin { self.origin.to_string() } else { printable(&self.file) }
    }
}

/// A row that holds at least one cell.
#[derive(Clone, Copy)]
pub(crate) struct Row<'a> {
    pub(crate) index: u32,
    cells: &'a [Placed],
    sheet: &'a Sheet,
}

impl<'a> Row<'a> {
    /// The filled cells with their columns, from the left.
    pub(crate) fn cells(self) -> impl ExactSizeIterator<Item = (u32, Cell<'a>)> {
        self.cells.iter().map(move |cell| (cell.column, self.open(cell.stored)))
    }

    pub(crate) fn get(self, column: u32) -> Option<Cell<'a>> {
        // Most rows have no gaps, so the cell is usually just where its column says.
        let gapless = column.checked_sub(self.cells[0].column)? as usize;
        let found = match self.cells.get(gapless) {
            Some(cell) if cell.column == column => cell,
            _ => &self.cells[self.cells.binary_search_by_key(&column, |cell| cell.column).ok()?],
        };
        Some(self.open(found.stored))
    }

    /// The leftmost cell and its column.
    pub(crate) fn first(self) -> (u32, Cell<'a>) {
        (self.cells[0].column, self.open(self.cells[0].stored))
    }

    fn open(self, stored: Stored) -> Cell<'a> {
        match stored {
            Stored::Text(start, end) => Cell::Text(&self.sheet.text[start as usize..end as usize]),
            Stored::Formatted(number, format) => Cell::Formatted(number, &self.sheet.formats[format as usize]),
            Stored::Number(number) => Cell::Number(number),
            Stored::Duration { seconds, shows_seconds } => Cell::Duration { seconds, shows_seconds },
            Stored::Date { at, shows_time } => Cell::Date { at, shows_time },
            Stored::Uncalculated => Cell::Uncalculated,
        }
    }
}
