//! Excel workbooks (ECMA-376). calamine streams the values with their number formats.
//!
//! It does not tell which rows and columns are hidden, nor whether the workbook was calculated. For those, the tags of
//! the workbook and of each sheet are looked through here.

use std::collections::HashSet;

use calamine::{Data, DataType, Reader, SheetType, SheetVisible, Xlsx};
use mombo_model::Error;
use mombo_model::message::Result;
use mombo_notation::cell::Cell;

use super::formulas::Formulas;
use super::grid::{Sheet, Visitor};
use super::package::{MainPart, Package, attribute};
use super::refusals::{damaged, too_large};
use super::style::Styles;

const MAX_SHEETS: usize = 10_000;
/// The most text that a workbook's styles may come to hold.
const MAX_STYLE_BYTES: usize = 128 << 20;

pub(super) fn visit(package: &mut Package<'_>, visitor: &mut dyn Visitor) -> Result<()> {
    let contents = Contents::of(package)?;
    let mut book = Xlsx::new(package.with_new_headers()?).map_err(damaged)?;
    let mut styles = None;
    for (listed, path) in book.sheets_metadata().to_vec().iter().zip(&contents.sheet_paths) {
        if listed.typ != SheetType::WorkSheet {
            continue;
        }
        Sheet::offer(visitor, &listed.name, listed.visible != SheetVisible::Visible, |sheet| {
            let mut has_formula = read_layout(package, path, sheet)?.into_iter();
            let from_1904 = book.has_1904_epoch();
            let mut cells = book.worksheet_cells_reader(&listed.name).map_err(damaged)?;
            let styles = styles.get_or_insert_with(|| Styles::of_xlsx(cells.styles(), from_1904));
            let mut formulas = Formulas::default();
            while let Some((cell, style)) = cells.next_cell_with_style_id().map_err(damaged)? {
                let ((row, column), value) = (cell.get_position(), Data::from(cell.get_value().clone()));
                styles.push(sheet, (row, column), &value, style)?;
                if has_formula.next() == Some(true) {
                    if value.is_empty() || contents.may_be_stale {
                        sheet.push(row, column, Cell::Uncalculated)?;
                    } else if contents.asks_calculation {
                        formulas.add((row, column), is_zero(&value));
                    }
                }
            }
            formulas.uncalculated().try_for_each(|(row, column)| sheet.push(row, column, Cell::Uncalculated))?;
            Ok(())
        })?;
    }
    Ok(())
}

fn is_zero(value: &Data) -> bool {
    value.as_f64().or(value.get_datetime().map(|serial| serial.as_f64())) == Some(0.0)
}

/// Notes what is hidden and merged, and tells for each cell in the file's order whether it has a formula. calamine
/// gives merges and formulas too, but would unpack the sheet once more for each.
fn read_layout(package: &mut Package<'_>, path: &str, sheet: &mut Sheet) -> Result<Vec<bool>> {
    if !package.has(path) {
        return Err(damaged(format!("{path} is missing")));
    }
    // A row's number counts from 1. It may be left out, and then counts on.
    let (mut has_formula, mut row, mut follows_cell) = (Vec::new(), 0u32, false);
    package.each_tag(path, |tag| {
        let number = |name| attribute(tag, name).parse::<u32>().ok().filter(|&number| number > 0);
        let name = tag.local_name();
        match name.as_ref() {
            "c" => has_formula.push(false),
            "f" if follows_cell => *has_formula.last_mut().expect("a cell came before") = true,
            "row" => {
                row = number("r").unwrap_or(row.saturating_add(1));
                if is_true(&attribute(tag, "hidden")) {
                    sheet.hidden_rows.add(row - 1, row - 1);
                }
            }
            "col" if is_true(&attribute(tag, "hidden")) => {
                if let (Some(from), Some(to)) = (number("min"), number("max")) {
                    sheet.hidden_columns.add(from - 1, to - 1);
                }
            }
            "mergeCell" => attribute(tag, "ref").parse().into_iter().for_each(|range| sheet.merge(range)),
            _ => {}
        }
        follows_cell = name.as_ref() == "c";
        Ok(())
    })?;
    Ok(has_formula)
}

/// What the workbook's main part says.
struct Contents {
    /// In the workbook's order.
    sheet_paths: Vec<String>,
    /// It is to be calculated when it is opened, or only on request.
    asks_calculation: bool,
    /// It is calculated only on request, and not when it is saved.
    may_be_stale: bool,
}

impl Contents {
    /// No two sheets may share a name or a link, since a small file could then stand for any number of large sheets.
    fn of(package: &mut Package<'_>) -> Result<Self> {
        let MainPart { path, folder, mut targets, .. } = package.main_part()?;
        check_styles(package, &format!("{folder}styles.xml"))?;

        let (mut contents, mut names) =
            (Self { sheet_paths: Vec::new(), asks_calculation: false, may_be_stale: false }, HashSet::new());
        package.each_tag(&path, |tag| {
            match tag.local_name().as_ref() {
                "sheet" if names.len() == MAX_SHEETS => return Err(too_large(format!("has over {MAX_SHEETS} sheets"))),
                "sheet" => {
                    let is_new = names.insert(attribute(tag, "name").into_owned());
                    let target = targets.remove(&*attribute(tag, "id")).filter(|_| is_new);
                    let target = target.ok_or_else(|| damaged("a sheet has no name or part of its own"))?;
                    contents.sheet_paths.push(if target.starts_with('/') {
                        target
                    } else {
                        format!("{folder}{target}")
                    });
                }
                "calcPr" => {
                    let is_manual = attribute(tag, "calcMode") == "manual";
                    contents.asks_calculation = is_true(&attribute(tag, "fullCalcOnLoad")) || is_manual;
                    contents.may_be_stale = is_manual && matches!(&*attribute(tag, "calcOnSave"), "0" | "false");
                }
                _ => {}
            }
            Ok(())
        })?;
        if contents.sheet_paths.is_empty() {
            return Err(Error::new("this is a zip file, but not a workbook", "unpack it, or save the table as XLSX"));
        }
        Ok(contents)
    }
}

/// calamine copies a font's name and a format's code into every style that has them.
fn check_styles(package: &mut Package<'_>, path: &str) -> Result<()> {
    let (mut styles, mut longest) = (0usize, 0);
    package.each_tag(path, |tag| {
        styles += usize::from(tag.local_name().as_ref() == "xf");
        longest = longest.max(attribute(tag, "val").len()).max(attribute(tag, "formatCode").len());
        Ok(())
    })?;
    if styles.saturating_mul(longest) > MAX_STYLE_BYTES {
        return Err(too_large(format!("has styles past the limit of {} MB", MAX_STYLE_BYTES >> 20)));
    }
    Ok(())
}

fn is_true(value: &str) -> bool {
    matches!(value, "1" | "true")
}
