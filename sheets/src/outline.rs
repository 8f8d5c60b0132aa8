//! A file's cells as they stand, for showing them where the file cannot be read.

use mombo_model::message::shortened;
use mombo_model::{Error, Wording, printable};
use serde::Serialize;

use crate::book::visible_sheets;
use crate::sheet::{Row, Sheet, delimited};
use crate::source::Source;
use crate::{Options, Summary};

/// The rows and the columns on each side of a cell that an excerpt shows.
const ROWS_AROUND: u32 = 2;
const COLUMNS_AROUND: u32 = 6;
/// The rows in which a header is looked for.
const TOP_ROWS: usize = 30;
const LONGEST_CELL: usize = 40;

/// The visible sheets of a workbook or a text table. It has none for any other file.
pub struct Outline(Vec<Sheet>);

/// The cells around one that an error is about.
#[derive(Debug, Serialize)]
pub struct Excerpt {
    /// Each column's letters.
    pub columns: Vec<String>,
    /// Each row's number and cells. The first is the header, if that lies above.
    pub rows: Vec<(u32, Vec<String>)>,
    /// The cell's place among those rows and columns.
    pub cell: (usize, usize),
}

impl Outline {
    /// Loads the sheets, within the limits of any reading.
    pub fn of(bytes: &[u8], options: &Options) -> Self {
        let sheets = Source::open(bytes, options, &mut Summary::default()).and_then(|source| match source {
            Source::Json(_) => Ok(Vec::new()),
            Source::Text(text) => Ok(vec![delimited::read(&text, options.separator)?]),
            Source::Workbook(bytes) => visible_sheets(&bytes),
        });
        Self(sheets.into_iter().flatten().filter(|sheet| sheet.filled() > 0).collect())
    }

    /// What release 0.1.0 remembered answers under: each sheet's headings and where they stand.
    pub fn headings(&self) -> Option<String> {
        let headings = |row: Row<'_>| -> String {
            row.cells().map(|(column, cell)| format!("{column}:{}\t", cell.shown().to_lowercase())).collect()
        };
        let sheets: Vec<String> = self.0.iter().filter_map(header).map(headings).collect();
        (!sheets.is_empty()).then(|| sheets.join("\n"))
    }

    /// The cells around the one that `error` names, if it names one. Hidden ones are left out.
    pub fn excerpt(&self, error: &Error) -> Option<Excerpt> {
        let place = error.parts(Wording::Labels).0?;
        // The place may go on to name the cell's column, and a sheet's name may hold anything.
        let located = |sheet| {
            let address = place.strip_prefix(Sheet::place(sheet, 0, 0).strip_suffix("A1")?);
            let address = address.or_else(|| Some(place.strip_prefix("line ")?.split_once(", cell ")?.1))?;
            let address = address.split(|c: char| !c.is_ascii_alphanumeric()).next()?;
            let (letters, number) = address.split_at(address.find(|c: char| c.is_ascii_digit())?);
            Some((sheet, number.parse::<u32>().ok()?.checked_sub(1)?, sheet.column_lettered(letters)?))
        };
        let (sheet, row, column) = self.0.iter().find_map(located)?;

        let near = row.saturating_sub(ROWS_AROUND)..=row + ROWS_AROUND + u32::from(row == 0);
        let above = header(sheet).filter(|header| header.index < *near.start());
        let filled = sheet.rows().take_while(|row| row.index <= *near.end()).filter(|row| near.contains(&row.index));
        let shown = above.into_iter().chain(filled).filter(|row| !sheet.hidden_rows.contains(row.index));
        let shown: Vec<Row> = shown.collect();
        let last = shown.iter().filter_map(|row| row.cells().last()).fold(column, |last, (at, _)| last.max(at));
        let columns = column.saturating_sub(COLUMNS_AROUND)..=last.min(column + COLUMNS_AROUND);
        let columns: Vec<u32> = columns.filter(|&at| !sheet.hidden_columns.contains(at)).collect();
        let cells = |row: &Row| (row.index + 1, columns.iter().map(|&at| shown_briefly(*row, at)).collect());
        Some(Excerpt {
            columns: columns.iter().map(|&at| sheet.letters(at)).collect(),
            rows: shown.iter().map(cells).collect(),
            cell: (shown.iter().position(|shown| shown.index == row)?, columns.iter().position(|&at| at == column)?),
        })
    }
}

/// The first of the widest rows near the top that hold words alone.
fn header(sheet: &Sheet) -> Option<Row<'_>> {
    let is_word = |text: &str| text.starts_with(|c: char| !c.is_ascii_digit()) && text.contains(char::is_alphabetic);
    let is_header = |row: &Row| row.cells().len() > 1 && row.cells().all(|(_, cell)| cell.text().is_some_and(is_word));
    sheet.rows().take(TOP_ROWS).filter(is_header).min_by_key(|row| std::cmp::Reverse(row.cells().len()))
}

/// The beginning of what a cell shows.
pub(crate) fn shown_briefly(row: Row<'_>, column: u32) -> String {
    row.get(column).map(|cell| printable(&shortened(&cell.shown(), LONGEST_CELL))).unwrap_or_default()
}
