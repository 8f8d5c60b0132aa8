//! Workbooks of Excel 95 to 2003. calamine gives the values, and [`Survey`] what it leaves out.

use std::collections::HashSet;
use std::io::{self, Cursor, Read, Write};
use std::panic;

use calamine::{Reader, SheetType, SheetVisible, Xls, XlsError, XlsOptions};
use cfb::CompoundFile;
use mombo_model::message::Result;
use mombo_notation::cell::Cell;

use super::grid::{Sheet, Visitor};
use super::range::Range;
use super::refusals::{damaged, protected, too_large};
use super::xls_survey::Survey;

/// calamine holds each sheet as a rectangle, with its empty cells. All together may have so many cells, and one more
/// for each byte of the file.
const FREE_CELLS: usize = 2_000_000;

pub(super) fn visit(bytes: &[u8], visitor: &mut dyn Visitor) -> Result<()> {
    let mut stream = workbook_stream(bytes)?;
    let Survey { styles, layouts, formula_lengths, code_page, .. } = Survey::of(&stream)?;
    // calamine spells every formula out, and one that many cells share can come to gigabytes. Only the results are
    // needed, so it gets a copy whose formulas are empty.
    formula_lengths.into_iter().for_each(|at| stream[at..at + 2].fill(0));
    let mut book = open(&stream, code_page)?;
    // calamine finds a sheet by its name, and would give one large sheet for all that share it.
    if HashSet::<String>::from_iter(book.sheet_names()).len() < layouts.len() {
        return Err(damaged("two sheets have one name"));
    }
    for (listed, layout) in book.sheets_metadata().to_vec().iter().zip(layouts) {
        if listed.typ != SheetType::WorkSheet {
            continue;
        }
        Sheet::offer(visitor, &listed.name, listed.visible != SheetVisible::Visible, |sheet| {
            let values = book.worksheet_range(&listed.name).map_err(damaged)?;
            let (top, left) = values.start().unwrap_or_default();
            for (row, column, value) in values.used_cells() {
                let place = (top + row as u32, left + column as u32);
                styles.push(sheet, place, value, layout.styles.get(&place).map_or(0, |&style| style as usize))?;
            }
            for (row, column) in layout.formulas.uncalculated() {
                sheet.push(row, column, Cell::Uncalculated)?;
            }
            for merged in book.merge_cells_by_sheet_name(&listed.name).map_err(damaged)? {
                sheet.merge(Range::new(merged.start, merged.end));
            }
            (sheet.hidden_rows, sheet.hidden_columns) = (layout.hidden_rows, layout.hidden_columns);
            Ok(())
        })?;
    }
    Ok(())
}

/// The workbook's records, out of the container that holds them.
fn workbook_stream(bytes: &[u8]) -> Result<Vec<u8>> {
    let mut file = CompoundFile::open(Cursor::new(bytes)).map_err(damaged)?;
    // An XLSX file with a password is wrapped in this older container.
    if file.exists("EncryptedPackage") {
        return Err(protected());
    }
    let stream = file.open_stream("Workbook").or_else(|_| file.open_stream("Book")).map_err(damaged)?;
    let mut records = Vec::new();
    stream.take(bytes.len() as u64).read_to_end(&mut records).map_err(damaged)?;
    Ok(records)
}

fn open(stream: &[u8], code_page: u16) -> Result<Xls<Cursor<Vec<u8>>>> {
    let contain = || -> io::Result<_> {
        let mut file = CompoundFile::create(Cursor::new(Vec::new()))?;
        file.create_stream("Workbook")?.write_all(stream)?;
        Ok(file.into_inner())
    };
    let (file, mut options) = (contain().map_err(damaged)?, XlsOptions::default());
    options.max_cells = FREE_CELLS + stream.len();
    options.force_codepage = Some(code_page);
    // calamine 0.40 still panics at some records that are cut short.
    match panic::catch_unwind(|| Xls::new_with_options(file, options)) {
        Ok(Err(XlsError::CellLimitExceeded { .. })) => Err(too_large("has cells too far apart for the format XLS")),
        Ok(opened) => opened.map_err(damaged),
        Err(_) => Err(damaged("a record is too short")),
    }
}
