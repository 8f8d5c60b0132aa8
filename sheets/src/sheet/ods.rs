//! OpenDocument spreadsheets, streamed.
//!
//! This format alone is not read by calamine. That makes every repeated and every empty cell of every sheet, up to 100
//! million and with no option for fewer, so that a file of 1 kB can take gigabytes. Nor does it give what a cell shows,
//! merges, or hidden rows and columns, and to find those is all but the whole of reading. Here a repeat is counted before
//! it is made, and an empty one is never made.

use std::collections::HashSet;
use std::io::BufRead;

use mombo_model::message::Result;
use mombo_notation::cell::{Cell, NumberFormat, iso_duration};
use quick_xml::Reader;
use quick_xml::escape::resolve_xml_entity;
use quick_xml::events::{BytesStart, Event};

use super::grid::{Sheet, Visitor};
use super::package::{Package, attribute};
use super::range::Range;
use super::refusals::{damaged, too_full};
use super::style::iso_date;

/// The most text that is kept of one cell, as in Excel.
const LONGEST_TEXT: usize = 32_767;
/// The rows of a spreadsheet.
const MAX_ROWS: u32 = 1 << 20;

pub(super) fn visit(package: &mut Package<'_>, visitor: &mut dyn Visitor) -> Result<()> {
    let Some(mut xml) = package.take("content.xml")? else { return Ok(()) };
    let (mut buffer, mut style, mut hiding_styles) = (Vec::new(), String::new(), HashSet::new());
    loop {
        buffer.clear();
        let tag = match xml.read_event_into(&mut buffer).map_err(damaged)? {
            Event::Start(tag) => tag,
            Event::Eof => return Ok(()),
            _ => continue,
        };
        match tag.local_name().as_ref() {
            "style" => style = attribute(&tag, "name").into_owned(),
            "table-properties" if attribute(&tag, "display") == "false" => drop(hiding_styles.insert(style.clone())),
            "table" => {
                let hidden = hiding_styles.contains(&*attribute(&tag, "style-name"));
                Sheet::offer(visitor, &attribute(&tag, "name"), hidden, |sheet| fill(sheet, &mut xml))?;
            }
            _ => {}
        }
    }
}

/// Reads up to the end of the table.
fn fill(sheet: &mut Sheet, xml: &mut Reader<impl BufRead>) -> Result<()> {
    let (mut buffer, mut inner, mut text) = (Vec::new(), Vec::new(), String::new());
    let (mut row, mut column, mut rows, mut row_start, mut declared_columns) = (0u32, 0u32, 1, 0, 0u32);
    let is_hidden = |tag: &BytesStart<'_>| !matches!(&*attribute(tag, "visibility"), "" | "visible");
    loop {
        buffer.clear();
        match xml.read_event_into(&mut buffer).map_err(damaged)? {
            Event::Start(tag) if tag.local_name().as_ref() == "table-column" => {
                let end = declared_columns.saturating_add(repeats(&attribute(&tag, "number-columns-repeated"))?);
                if is_hidden(&tag) {
                    sheet.hidden_columns.add(declared_columns, end - 1);
                }
                declared_columns = end;
            }
            Event::Start(tag) if tag.local_name().as_ref() == "table-row" => {
                (column, rows, row_start) = (0, repeats(&attribute(&tag, "number-rows-repeated"))?, sheet.filled());
                if is_hidden(&tag) {
                    sheet.hidden_rows.add(row, row.saturating_add(rows - 1));
                }
            }
            Event::Start(tag) if matches!(tag.local_name().as_ref(), "table-cell" | "covered-table-cell") => {
                let has_paragraph = read_text(xml, &mut inner, &mut text)?;
                column = add_cell(sheet, (row, column), &tag, has_paragraph.then_some(text.trim()))?;
            }
            Event::End(tag) if tag.local_name().as_ref() == "table-row" => {
                row = row.saturating_add(rows);
                if sheet.filled() > row_start && row > MAX_ROWS {
                    return Err(too_full(format!("{MAX_ROWS} rows")));
                }
                sheet.repeat_row(row_start, rows - 1)?;
            }
            Event::End(tag) if tag.local_name().as_ref() == "table" => return Ok(()),
            Event::Eof => return Err(damaged("a table does not end")),
            _ => {}
        }
    }
}

/// Adds a cell that shows `text`, as often as it is repeated, and gives the next column.
fn add_cell(sheet: &mut Sheet, (row, column): (u32, u32), tag: &BytesStart<'_>, text: Option<&str>) -> Result<u32> {
    let (mut stored, mut columns, mut last) = (None, 1, (row, column));
    let (mut has_formula, mut has_type, mut failed, shown) = (false, false, false, text.unwrap_or_default());
    let attributes = tag.attributes().with_checks(false).collect::<Result<Vec<_>, _>>().map_err(damaged)?;
    for attribute in &attributes {
        let value = &*attribute.value;
        match attribute.key.local_name().as_ref() {
            "value" => stored = value.parse().ok().map(Cell::Number),
            "time-value" => stored = iso_duration(value).map(|seconds| duration(seconds, shown)),
            // LibreOffice leaves midnight out of the value, and Excel never does. Only what is shown tells.
            "date-value" => stored = iso_date(value, text.unwrap_or(value).contains(':')),
            "number-columns-repeated" => columns = repeats(value)?,
            "number-rows-spanned" => last.0 = row.saturating_add(repeats(value)? - 1),
            "number-columns-spanned" => last.1 = column.saturating_add(repeats(value)? - 1),
            "formula" => has_formula = true,
            "value-type" => (has_type, failed) = (true, failed || value == "error"),
            _ => {}
        }
    }
    let format = NumberFormat::of_example(if let Some(Cell::Number(_)) = stored { shown } else { "" });
    let cell = match (stored.filter(|_| !failed), &format) {
        (Some(Cell::Number(number)), Some(format)) => Cell::Formatted(number, format),
        (Some(cell), _) => cell,
        // A formula that gives an empty text has an empty paragraph.
        (None, _) if has_formula && !has_type && text.is_none() => Cell::Uncalculated,
        (None, _) => Cell::Text(shown),
    };
    if last != (row, column) {
        sheet.merge(Range::new((row, column), last));
    }
    let end = column.saturating_add(columns);
    (column..end).take_while(|_| cell != Cell::Text("")).try_for_each(|column| sheet.push(row, column, cell))?;
    Ok(end)
}

fn duration(seconds: f64, shown: &str) -> Cell<'static> {
    let parts =
        shown.split_once(':').and_then(|(hours, minutes)| hours.parse::<f64>().ok().zip(minutes.parse::<f64>().ok()));
    let shows_seconds = parts.is_none_or(|(hours, minutes)| hours * 3600.0 + minutes * 60.0 != seconds);
    Cell::Duration { seconds, shows_seconds }
}

/// Reads up to the end of the cell, and keeps its paragraphs, without those of a comment or a drawing. Says whether
/// there is one.
fn read_text(xml: &mut Reader<impl BufRead>, buffer: &mut Vec<u8>, text: &mut String) -> Result<bool> {
    text.clear();
    let (mut depth, mut in_paragraph, mut has_paragraph) = (0usize, false, false);
    loop {
        buffer.clear();
        let event = xml.read_event_into(buffer).map_err(damaged)?;
        let keep = in_paragraph && depth > 0 && text.len() < LONGEST_TEXT;
        match event {
            Event::Start(tag) => {
                match tag.local_name().as_ref() {
                    name if depth == 0 => {
                        in_paragraph = name == "p";
                        has_paragraph |= in_paragraph;
                        text.extend((in_paragraph && !text.is_empty()).then_some('\n'));
                    }
                    "s" if keep => text.push_str(&" ".repeat(repeats(&attribute(&tag, "c"))?.min(256) as usize)),
                    "tab" if keep => text.push('\t'),
                    "line-break" if keep => text.push('\n'),
                    _ => {}
                }
                depth += 1;
            }
            Event::End(_) if depth == 0 => return Ok(has_paragraph),
            Event::End(_) => depth -= 1,
            Event::Eof => return Err(damaged("a cell does not end")),
            Event::Text(run) if keep => text.push_str(&run.xml10_content()),
            Event::CData(run) if keep => text.push_str(&run.xml10_content()),
            Event::GeneralRef(entity) if keep => match entity.resolve_char_ref().map_err(damaged)? {
                Some(c) => text.push(c),
                None => text.push_str(resolve_xml_entity(&entity).unwrap_or_default()),
            },
            _ => {}
        }
    }
}

fn repeats(count: &str) -> Result<u32> {
    if count.is_empty() { Ok(1) } else { count.parse::<std::num::NonZeroU32>().map(u32::from).map_err(damaged) }
}
