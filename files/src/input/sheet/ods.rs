//! OpenDocument spreadsheets, streamed.
//!
//! Calamine expands this format's repeat counts into a full rectangle, so that one cell in a far corner would cost
//! gigabytes. Here a repeat is counted before it is made, and an empty one is never made.

use std::borrow::Cow;
use std::collections::HashSet;
use std::io::{BufRead, BufReader};

use quick_xml::escape::resolve_xml_entity;
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use super::package::Package;
use super::workbook::{Visitor, damaged, iso_date};
use super::{Cell, Origin, Placed, Sheet, too_full};
use crate::input::cell::iso_duration;
use crate::input::message::Result;

/// The rows of a spreadsheet.
const MAX_ROWS: u32 = 1 << 20;
/// The most text that is kept of one cell, as in Excel.
const LONGEST_TEXT: usize = 32_767;

pub(super) fn visit(package: &mut Package<'_>, visitor: &mut dyn Visitor) -> Result<()> {
    let mut xml = Reader::from_reader(BufReader::new(package.by_name("content.xml").map_err(damaged)?));
    xml.config_mut().expand_empty_elements = true;
    let (mut buffer, mut style, mut hiding_styles) = (Vec::new(), String::new(), HashSet::new());
    loop {
        buffer.clear();
        let tag = match xml.read_event_into(&mut buffer).map_err(damaged)? {
            Event::Start(tag) => tag,
            Event::Eof => return Ok(()),
            _ => continue,
        };
        match tag.local_name().as_ref() {
            "style" => style = attribute(&tag, "name")?.into_owned(),
            "table-properties" if attribute(&tag, "display")? == "false" => drop(hiding_styles.insert(style.clone())),
            "table" => {
                let name = attribute(&tag, "name")?;
                if visitor.wants(&name, hiding_styles.contains(&*attribute(&tag, "style-name")?)) {
                    let mut sheet = Sheet::new(Origin::Workbook(name.into_owned()));
                    fill(&mut sheet, &mut xml).map_err(|error| sheet.locate(error))?;
                    visitor.take(sheet)?;
                }
            }
            _ => {}
        }
    }
}

/// Reads up to the end of the table.
fn fill(sheet: &mut Sheet, xml: &mut Reader<impl BufRead>) -> Result<()> {
    let (mut buffer, mut inner, mut text) = (Vec::new(), Vec::new(), String::new());
    let (mut row, mut column, mut rows, mut row_start) = (0u32, 0u32, 1, 0);
    loop {
        buffer.clear();
        match xml.read_event_into(&mut buffer).map_err(damaged)? {
            Event::Start(tag) if tag.local_name().as_ref() == "table-row" => {
                (column, rows, row_start) = (0, repeats(&attribute(&tag, "number-rows-repeated")?)?, sheet.cells.len());
            }
            Event::Start(tag) if matches!(tag.local_name().as_ref(), "table-cell" | "covered-table-cell") => {
                read_text(xml, &mut inner, &mut text)?;
                let (cell, columns) = value(&tag, &text)?;
                let end = column.saturating_add(columns);
                if cell != Cell::Text("") {
                    (column..end).try_for_each(|column| sheet.push(row, column, cell))?;
                }
                column = end;
            }
            Event::End(tag) if tag.local_name().as_ref() == "table-row" => {
                let (filled, end) = (row_start..sheet.cells.len(), row.saturating_add(rows));
                sheet.make_room(filled.len() as u64 * u64::from(rows - 1))?;
                if !filled.is_empty() && end > MAX_ROWS {
                    return Err(too_full(format!("{MAX_ROWS} rows")));
                }
                for again in (row..end).skip(1).take_while(|_| !filled.is_empty()) {
                    filled.clone().for_each(|index| sheet.cells.push(Placed { row: again, ..sheet.cells[index] }));
                }
                row = end;
            }
            Event::End(tag) if tag.local_name().as_ref() == "table" => return Ok(()),
            Event::Eof => return Err(damaged("a table does not end")),
            _ => {}
        }
    }
}

/// A cell's value, and how many columns it fills.
fn value<'a>(tag: &BytesStart<'_>, text: &'a str) -> Result<(Cell<'a>, u32)> {
    let (mut stored, mut columns, mut has_formula, mut has_type, mut failed) = (None, 1, false, false, false);
    for attribute in tag.attributes().with_checks(false) {
        let attribute = attribute.map_err(damaged)?;
        let value = &*attribute.value;
        match attribute.key.local_name().as_ref() {
            "value" => stored = value.parse().ok().map(Cell::Number),
            "time-value" => stored = iso_duration(value).map(Cell::Duration),
            "date-value" => stored = iso_date(value),
            "number-columns-repeated" => columns = repeats(value)?,
            "formula" => has_formula = true,
            "value-type" => (has_type, failed) = (true, failed || value == "error"),
            _ => {}
        }
    }
    let uncalculated = has_formula && !has_type && text.is_empty();
    let written = if uncalculated { Cell::Uncalculated } else { Cell::Text(text.trim()) };
    Ok((stored.filter(|_| !failed).unwrap_or(written), columns))
}

/// Reads up to the end of the cell, and keeps its paragraphs, without those of a comment or a drawing.
fn read_text(xml: &mut Reader<impl BufRead>, buffer: &mut Vec<u8>, text: &mut String) -> Result<()> {
    text.clear();
    let (mut depth, mut in_paragraph) = (0usize, false);
    loop {
        buffer.clear();
        let event = xml.read_event_into(buffer).map_err(damaged)?;
        let keep = in_paragraph && depth > 0 && text.len() < LONGEST_TEXT;
        match event {
            Event::Start(tag) => {
                match tag.local_name().as_ref() {
                    name if depth == 0 => {
                        in_paragraph = name == "p";
                        text.extend((in_paragraph && !text.is_empty()).then_some('\n'));
                    }
                    "s" if keep => text.push_str(&" ".repeat(repeats(&attribute(&tag, "c")?)?.min(256) as usize)),
                    "tab" if keep => text.push('\t'),
                    "line-break" if keep => text.push('\n'),
                    _ => {}
                }
                depth += 1;
            }
            Event::End(_) if depth == 0 => return Ok(()),
            Event::End(_) => depth -= 1,
            Event::Text(run) if keep => text.push_str(&run.xml10_content()),
            Event::GeneralRef(entity) if keep => match entity.resolve_char_ref().map_err(damaged)? {
                Some(c) => text.push(c),
                None => text.push_str(resolve_xml_entity(&entity).unwrap_or_default()),
            },
            Event::Eof => return Err(damaged("a cell does not end")),
            _ => {}
        }
    }
}

/// Empty if the tag has no such attribute.
fn attribute<'a>(tag: &'a BytesStart<'_>, name: &str) -> Result<Cow<'a, str>> {
    let found = tag.attributes().with_checks(false).flatten().find(|found| found.key.local_name().as_ref() == name);
    found.map_or(Ok("".into()), |found| found.normalized_value(XmlVersion::Implicit1_0).map_err(damaged))
}

fn repeats(count: &str) -> Result<u32> {
    if count.is_empty() { Ok(1) } else { count.parse::<std::num::NonZeroU32>().map(u32::from).map_err(damaged) }
}
