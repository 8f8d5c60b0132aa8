//! A DataFrame's cells as a workbook, which is then read like any other.

use mombo::Error;
use pyo3::prelude::*;
use rust_xlsxwriter::{Format, Workbook, XlsxError};

use crate::error::Result;

const SECONDS_IN_A_DAY: f64 = 86_400.0;

#[derive(FromPyObject)]
pub(crate) enum Cell {
    Number(f64),
    Text(String),
    Seconds((f64,)),
}

/// An XLSX file with these columns on one sheet.
#[pyfunction]
pub(crate) fn workbook(py: Python<'_>, sheet: &str, columns: Vec<Vec<Option<Cell>>>) -> Result<Vec<u8>> {
    let help = "keep it to a million rows, 16,384 columns and 32,767 letters in a cell, or save it as CSV";
    let refusal = |error| Error::new(format!("the DataFrame does not fit a sheet: {error}"), help);
    Ok(py.detach(|| write(sheet, &columns)).map_err(refusal)?)
}

fn write(name: &str, columns: &[Vec<Option<Cell>>]) -> std::result::Result<Vec<u8>, XlsxError> {
    let (mut workbook, duration) = (Workbook::new(), Format::new().set_num_format("[h]:mm:ss"));
    let sheet = workbook.add_worksheet().set_name(name)?;
    for (column, cells) in columns.iter().enumerate() {
        let column = u16::try_from(column).map_err(|_| XlsxError::RowColumnLimitError)?;
        for (row, cell) in (0..).zip(cells) {
            match cell {
                None => continue,
                Some(Cell::Number(number)) => sheet.write_number(row, column, *number),
                Some(Cell::Text(text)) => sheet.write_string(row, column, text),
                Some(Cell::Seconds((seconds,))) => {
                    sheet.write_number_with_format(row, column, seconds / SECONDS_IN_A_DAY, &duration)
                }
            }?;
        }
    }
    workbook.save_to_buffer()
}
