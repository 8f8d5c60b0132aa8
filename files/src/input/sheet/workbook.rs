//! Workbooks, told apart by their content, and opened one sheet at a time.

use std::fmt::Display;

use calamine::{DataRef, ExcelDateTime};
use mombo_model::{Error, printable};

use super::{Cell, Sheet, ods, package, xls, xlsx};
use crate::input::message::Result;

const ZIP: &[u8] = b"PK\x03\x04";
const COMPOUND_FILE: &[u8] = b"\xd0\xcf\x11\xe0";

/// Whoever wants some of a workbook's sheets.
pub(in crate::input) trait Visitor {
    /// Whether to load this sheet. Asked once for each, in the workbook's order.
    fn wants(&mut self, name: &str, hidden: bool) -> bool;
    /// Takes a sheet that it wanted.
    fn take(&mut self, sheet: Sheet) -> Result<()>;
}

pub(in crate::input) fn is_workbook(start: &[u8]) -> bool {
    start.starts_with(ZIP) || start.starts_with(COMPOUND_FILE)
}

/// Shows the sheets to `visitor`, and names the format.
pub(in crate::input) fn visit(bytes: &[u8], visitor: &mut dyn Visitor) -> Result<&'static str> {
    if bytes.starts_with(COMPOUND_FILE) {
        return xls::visit(bytes, visitor).map(|()| "XLS");
    }
    let mut package = package::open(bytes)?;
    if package.index_for_name("content.xml").is_some() {
        ods::visit(&mut package, visitor).map(|()| "ODS")
    } else if package.index_for_name("xl/workbook.bin").is_some() {
        Err(Error::new("binary workbooks (XLSB) are not read", "save it as XLSX"))
    } else {
        xlsx::visit(bytes, &mut package, visitor).map(|()| "XLSX")
    }
}

pub(super) fn damaged(detail: impl Display) -> Error {
    let detail: String = detail.to_string().chars().take(120).collect();
    Error::new(
        format!("the workbook is damaged or cut off ({})", printable(&detail)),
        "open it in a spreadsheet program and save it again, as XLSX or CSV",
    )
}

pub(super) fn protected() -> Error {
    Error::new("the workbook is protected by a password", "open it, and save a copy without the password")
}

pub(super) fn too_large(what: impl Display) -> Error {
    Error::new(format!("the workbook {what}"), "copy the table of times alone into a new workbook, or save it as CSV")
}

/// Adds a value as calamine gives it.
pub(super) fn push(sheet: &mut Sheet, (row, column): (u32, u32), value: &DataRef<'_>) -> Result<()> {
    let error;
    let cell = match value {
        DataRef::Empty => return Ok(()),
        DataRef::Int(number) => Cell::Number(*number as f64),
        DataRef::Float(number) => Cell::Number(*number),
        DataRef::String(text) | DataRef::DurationIso(text) => Cell::Text(text),
        DataRef::SharedString(text) => Cell::Text(text),
        DataRef::DateTimeIso(text) => iso_date(text).unwrap_or(Cell::Text(text)),
        DataRef::Bool(truth) => Cell::Text(if *truth { "TRUE" } else { "FALSE" }),
        DataRef::DateTime(moment) => date_or_duration(moment),
        DataRef::Error(kind) => {
            error = kind.to_string();
            Cell::Text(&error)
        }
    };
    sheet.push(row, column, cell)
}

/// Excel counts both in days. Nobody means a date in the first weeks of 1900, so that is a duration.
fn date_or_duration(moment: &ExcelDateTime) -> Cell<'static> {
    let days = moment.as_f64();
    if moment.is_duration() || days < 60.0 {
        // A fraction of a day is seldom exact in binary; microseconds give back what was typed.
        return Cell::Duration((days * 86_400e6).round() / 1e6);
    }
    let (year, month, day, ..) =
        if days < 2_958_466.0 { moment.to_ymd_hms_milli() } else { (9999, 12, 31, 0, 0, 0, 0) };
    Cell::Date { year, month, day }
}

/// `2026-03-04`, with anything after it.
pub(super) fn iso_date(text: &str) -> Option<Cell<'static>> {
    let mut parts = text.get(..10)?.split('-');
    let (year, month, day) = (parts.next()?.parse().ok()?, parts.next()?.parse().ok()?, parts.next()?.parse().ok()?);
    Some(Cell::Date { year, month, day })
}
