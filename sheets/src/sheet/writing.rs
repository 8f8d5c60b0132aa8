//! Sheets as an XLSX workbook, from which the same cells are read again.

use mombo_notation::cell::Cell;
use mombo_notation::date::DAY;
use rust_xlsxwriter::{ColNum, Format, Workbook, Worksheet, XlsxError};

use super::grid::Sheet;
use super::style::DAY_ZERO;

/// Excel believes in 29 February 1900, so it counts the days before that from one day later.
const FIRST_OF_MARCH_1900: f64 = 61.0;
/// In pixels, so that one long remark does not fill the screen.
const WIDEST_COLUMN: u32 = 300;
/// A date with its time, in letters. Fitting the columns gives each date the room of one without.
const DATE_WIDTH: f64 = 17.0;

/// Each of `sheets` is with whether it is hidden.
pub(crate) fn write_xlsx(sheets: &[(Sheet, bool)]) -> Result<Vec<u8>, XlsxError> {
    let mut workbook = Workbook::new();
    let first_shown = sheets.iter().position(|(_, is_hidden)| !is_hidden).unwrap_or_default();
    for (place, (sheet, is_hidden)) in sheets.iter().enumerate() {
        let page = workbook.add_worksheet().set_name(sheet.title())?;
        page.set_hidden(*is_hidden).set_active(place == first_shown);
        write_sheet(page, sheet)?;
    }
    workbook.save_to_buffer()
}

fn write_sheet(page: &mut Worksheet, sheet: &Sheet) -> Result<(), XlsxError> {
    let cells = || sheet.rows().flat_map(|row| row.cells().map(move |(column, cell)| (row.index, column, cell)));
    for (row, column, cell) in cells() {
        write_cell(page, row, column as ColNum, cell)?;
    }
    page.set_autofit_max_width(WIDEST_COLUMN).autofit();
    for (row, column, cell) in cells() {
        if matches!(cell, Cell::Date { shows_time: true, .. }) {
            page.set_column_width(column as ColNum, DATE_WIDTH)?;
        }
        if sheet.hidden_rows.contains(row) {
            page.set_row_hidden(row)?;
        }
        if sheet.hidden_columns.contains(column) {
            page.set_column_hidden(column as ColNum)?;
        }
    }
    Ok(())
}

fn write_cell(page: &mut Worksheet, row: u32, column: ColNum, cell: Cell<'_>) -> Result<(), XlsxError> {
    let (number, code) = match cell {
        // Written so, a text that begins with `=` is no formula.
        Cell::Text(text) => return page.write_string(row, column, text).map(drop),
        Cell::Number(number) => return page.write_number(row, column, number).map(drop),
        Cell::Uncalculated => return Ok(()),
        Cell::Formatted(number, format) => (number, format.code()),
        Cell::Duration { seconds, shows_seconds } => {
            (seconds / DAY as f64, if shows_seconds { "[h]:mm:ss" } else { "[h]:mm" }.into())
        }
        Cell::Date { at, shows_time } => {
            let days = at.duration_since(DAY_ZERO).as_secs_f64() / DAY as f64;
            let code = match (shows_time, at.second()) {
                (false, _) => "yyyy-mm-dd",
                (true, 0) => "yyyy-mm-dd hh:mm",
                (true, _) => "yyyy-mm-dd hh:mm:ss",
            };
            (if days < FIRST_OF_MARCH_1900 { days - 1.0 } else { days }, code.into())
        }
    };
    page.write_number_with_format(row, column, number, &Format::new().set_num_format(code)).map(drop)
}
