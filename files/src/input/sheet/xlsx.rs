//! Excel workbooks, streamed cell by cell.

use std::io::Cursor;

use calamine::{DataRef, Reader, SheetType, SheetVisible, Xlsx, XlsxError};
use mombo_model::Error;

use super::package::{Package, mentions};
use super::workbook::{Visitor, damaged, push};
use super::{Cell, Origin, Sheet};
use crate::input::message::Result;

pub(super) fn visit(bytes: &[u8], package: &mut Package<'_>, visitor: &mut dyn Visitor) -> Result<()> {
    let not_a_workbook =
        || Error::new("this is a zip file, but not a workbook", "unpack it, or save the table as XLSX");
    let mut book = Xlsx::new(Cursor::new(bytes)).map_err(|error| match error {
        XlsxError::FileNotFound(_) => not_a_workbook(),
        other => damaged(other),
    })?;
    if book.sheets_metadata().is_empty() {
        return Err(not_a_workbook());
    }
    // Libraries that cannot calculate store 0 for every formula, and ask the next program to put that right.
    let never_calculated = mentions(package, "xl/workbook.xml", "fullCalcOnLoad=\"1\"");
    for listed in book.sheets_metadata().to_vec() {
        if listed.typ != SheetType::WorkSheet || !visitor.wants(&listed.name, listed.visible != SheetVisible::Visible) {
            continue;
        }
        let mut cells = book.worksheet_cells_reader(&listed.name).map_err(damaged)?;
        let mut sheet = Sheet::new(Origin::Workbook(listed.name));
        while let Some(cell) = cells.next_cell_with_formula_metadata().map_err(damaged)? {
            let unstored = cell.value == DataRef::Empty || never_calculated && cell.value == DataRef::Float(0.0);
            let pushed = if unstored && cell.formula.is_some() {
                sheet.push(cell.pos.0, cell.pos.1, Cell::Uncalculated)
            } else {
                push(&mut sheet, cell.pos, &cell.value)
            };
            pushed.map_err(|error| sheet.locate(error))?;
        }
        sheet.sort();
        visitor.take(sheet)?;
    }
    Ok(())
}
