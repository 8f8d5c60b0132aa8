//! The cells of a text table that holds no instance, for a caller that knows what they mean.

use std::collections::BTreeMap;

use mombo_model::Error;
use mombo_model::message::Result;
use mombo_notation::Decimal;
use mombo_notation::cell::{Marks, marks_shown};

use crate::sheet::{Origin, Row, delimited, workbook};
use crate::text;

/// A line of a text table that holds something.
#[derive(Debug)]
pub struct TextRow {
    /// Its number in the file, from 1.
    pub line: u32,
    /// The filled cells, by their column from 0.
    pub cells: BTreeMap<u32, String>,
}

/// Splits a table in any encoding and with any separator. Also tells how its `1,200` is to be read.
pub fn text_rows(bytes: &[u8]) -> Result<(Vec<TextRow>, Marks)> {
    if workbook::is_workbook(bytes) {
        return Err(Error::new("this is a workbook", "save the sheet as CSV"));
    }
    let sheet = delimited::read(&text::decode(bytes, None)?.content, None)?;
    let text_row = |row: Row| TextRow {
        line: row.index + 1,
        cells: row.cells().map(|(column, cell)| (column, cell.shown().into_owned())).collect(),
    };
    let rows: Vec<TextRow> = sheet.rows().map(text_row).collect();

    // A name such as `I_0.2_50` says nothing of the decimal mark.
    let numerals = rows.iter().flat_map(|row| row.cells.values()).filter(|cell| !cell.contains(char::is_alphabetic));
    let mut shown: Vec<Decimal> = numerals.flat_map(|cell| marks_shown(cell)).collect();
    shown.dedup();
    let marks = match (&shown[..], &sheet.origin) {
        (&[decimal], _) => Marks::Known(decimal),
        ([], Origin::Text { separator: ',', .. }) => Marks::Known(Decimal::Point),
        _ => Marks::Unknown,
    };
    Ok((rows, marks))
}
