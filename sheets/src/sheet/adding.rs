//! Puts one sheet of texts into a workbook, in the place of any of its name.
//!
//! No library edits a workbook without losing what it does not know, such as charts and macros. So every part of the
//! zip is copied as it is, and only those that list or hold the sheets are rewritten, tag by tag.

use std::collections::HashSet;
use std::io::{self, BufRead, BufReader, BufWriter, Cursor, Write};

use mombo_model::message::Result;
use quick_xml::escape::escape;
use quick_xml::events::Event;
use quick_xml::{Reader, Writer};
use zip::write::SimpleFileOptions;
use zip::{ZipArchive, ZipWriter};

use super::package::{MainPart, Package, attribute, key};
use super::refusals::damaged;

const WORKSHEET_TYPE: &str = "application/vnd.openxmlformats-officedocument.spreadsheetml.worksheet+xml";
const USUAL_SHEET_SPACE: &str = "http://schemas.openxmlformats.org/spreadsheetml/2006/main";
const ODS_SPACE: &str = "urn:oasis:names:tc:opendocument:xmlns";
/// In letters.
const COLUMN_WIDTH: u32 = 24;

/// Rewrites one part.
type Edit<'a> = Box<dyn FnOnce(&mut dyn BufRead, &mut dyn Write) -> io::Result<()> + 'a>;

/// An XLSX or ODS workbook with these rows as its sheet `name`.
pub(crate) fn with_sheet(bytes: &[u8], name: &str, rows: &[Vec<String>]) -> Result<Vec<u8>> {
    let mut package = Package::open(bytes)?;
    let edits = if package.has("content.xml") { ods_edits(name, rows) } else { xlsx_edits(&mut package, name, rows)? };
    copy(bytes, edits).map_err(damaged)
}

/// Copies the zip with `edits` made. One for a part that is not there makes that part.
fn copy(bytes: &[u8], mut edits: Vec<(String, Edit<'_>)>) -> io::Result<Vec<u8>> {
    let (mut old, mut new) = (ZipArchive::new(Cursor::new(bytes))?, ZipWriter::new(Cursor::new(Vec::new())));
    for index in 0..old.len() {
        let path = String::from_utf8_lossy(old.by_index_raw(index)?.name_raw()).into_owned();
        let Some(place) = edits.iter().position(|(edited, _)| key(edited) == key(&path)) else {
            new.raw_copy_file(old.by_index_raw(index)?)?;
            continue;
        };
        new.start_file(path, SimpleFileOptions::default())?;
        edits.remove(place).1(&mut BufReader::new(old.by_index(index)?), &mut new)?;
    }
    for (path, edit) in edits {
        new.start_file(path, SimpleFileOptions::default())?;
        edit(&mut io::empty(), &mut new)?;
    }
    Ok(new.finish()?.into_inner())
}

fn xlsx_edits<'a>(package: &mut Package<'_>, name: &str, rows: &[Vec<String>]) -> Result<Vec<(String, Edit<'a>)>> {
    // Strict workbooks have other namespaces than the usual ones, so the workbook's own are taken.
    let MainPart { path: main, folder, link_space, links_path: links, targets } = package.main_part()?;
    let mut sheet_space = USUAL_SHEET_SPACE.to_owned();
    let (mut numbers, mut namesake) = (HashSet::new(), None);
    package.each_tag(&main, |tag| {
        if tag.local_name().as_ref() == "workbook" && !attribute(tag, "xmlns").is_empty() {
            sheet_space = attribute(tag, "xmlns").into_owned();
        } else if tag.local_name().as_ref() == "sheet" {
            numbers.insert(attribute(tag, "sheetId").into_owned());
            if attribute(tag, "name").eq_ignore_ascii_case(name) {
                namesake = targets.get(&*attribute(tag, "id")).cloned();
            }
        }
        Ok(())
    })?;

    let xml = worksheet(&escape(&sheet_space), rows);
    let content: Edit<'a> = Box::new(move |_, to| to.write_all(xml.as_bytes()));
    if let Some(target) = namesake {
        return Ok(vec![(if target.starts_with('/') { target } else { format!("{folder}{target}") }, content)]);
    }
    let names_for = |number: usize| (format!("rId{number}"), format!("worksheets/sheet{number}.xml"));
    let is_free = |number: &usize| {
        let (id, target) = names_for(*number);
        !numbers.contains(&number.to_string())
            && !targets.contains_key(&id)
            && !package.has(&format!("{folder}{target}"))
    };
    let number = (1..).find(is_free).expect("a workbook has only so many parts");
    let ((id, target), link_space) = (names_for(number), escape(&link_space));
    let listed = format!(r#"sheet xmlns:r="{link_space}" name="{}" sheetId="{number}" r:id="{id}""#, escape(name));
    let linked = format!(r#"Relationship Id="{id}" Type="{link_space}/worksheet" Target="{target}""#);
    let typed = format!(r#"Override PartName="/{}{target}" ContentType="{WORKSHEET_TYPE}""#, escape(&folder));
    Ok(vec![
        (format!("{folder}{target}"), content),
        (links, appending("Relationships", linked)),
        ("[Content_Types].xml".into(), appending("Types", typed)),
        (main, appending("sheets", listed)),
    ])
}

fn worksheet(space: &str, rows: &[Vec<String>]) -> String {
    let mut xml = format!(r#"<?xml version="1.0" encoding="UTF-8"?><worksheet xmlns="{space}">"#);
    xml += &format!(r#"<sheetFormatPr defaultColWidth="{COLUMN_WIDTH}" defaultRowHeight="15"/><sheetData>"#);
    for (number, row) in (1..).zip(rows) {
        xml += &format!(r#"<row r="{number}">"#);
        for (letter, text) in ('A'..='Z').zip(row).filter(|(_, text)| !text.is_empty()) {
            xml += &format!(r#"<c r="{letter}{number}" t="inlineStr"><is><t>{}</t></is></c>"#, content(text));
        }
        xml += "</row>";
    }
    xml + "</sheetData></worksheet>"
}

/// Adds an empty element as the last in `parent`, with the parent's prefix.
fn appending<'a>(parent: &'static str, element: String) -> Edit<'a> {
    Box::new(move |from, to| {
        rewrite(from, to, |event, to| {
            if let Event::End(end) = event
                && let Some(prefix) = end.name().as_ref().strip_suffix(parent)
                && end.local_name().as_ref() == parent
            {
                write!(to, "<{prefix}{element}/>")?;
            }
            Ok(true)
        })
    })
}

/// The sheets of an ODS workbook are the tables in one element, where other things may follow them.
fn ods_edits<'a>(name: &'a str, rows: &[Vec<String>]) -> Vec<(String, Edit<'a>)> {
    /// Within `document-content`, `body` and `spreadsheet`.
    const DEPTH_OF_SHEETS: usize = 3;
    let mut table = Some(ods_table(name, rows));
    let edit: Edit<'a> = Box::new(move |from, to| {
        let (mut depth, mut has_sheets, mut is_replaced) = (0, false, false);
        rewrite(from, to, |event, to| {
            if depth == DEPTH_OF_SHEETS {
                is_replaced = false;
                match event {
                    Event::Start(tag) | Event::Empty(tag) if tag.local_name().as_ref() == "table" => {
                        has_sheets = true;
                        is_replaced = attribute(tag, "name").eq_ignore_ascii_case(name);
                    }
                    Event::Start(_) | Event::Empty(_) | Event::End(_) if has_sheets => {
                        to.write_all(table.take().unwrap_or_default().as_bytes())?;
                    }
                    _ => {}
                }
            }
            match event {
                Event::Start(_) => depth += 1,
                Event::End(_) => depth -= 1,
                _ => {}
            }
            Ok(!is_replaced)
        })
    });
    vec![("content.xml".into(), edit)]
}

fn ods_table(name: &str, rows: &[Vec<String>]) -> String {
    let spaces = ["office", "table", "text"].map(|space| format!(r#"xmlns:{space}="{ODS_SPACE}:{space}:1.0""#));
    let width = rows.iter().map(Vec::len).max().unwrap_or(1);
    let mut xml = format!(r#"<table:table {} table:name="{}">"#, spaces.join(" "), escape(name));
    xml += &format!(r#"<table:table-column table:number-columns-repeated="{width}"/>"#);
    for row in rows {
        xml += "<table:table-row>";
        for text in row {
            xml += r#"<table:table-cell office:value-type="string">"#;
            xml.extend(text.lines().map(|line| format!("<text:p>{}</text:p>", content(line))));
            xml += "</table:table-cell>";
        }
        xml += "</table:table-row>";
    }
    xml + "</table:table>"
}

/// Copies XML. `visit` sees each event first, may write something before it, and says whether to keep it.
fn rewrite(
    from: &mut dyn BufRead,
    to: &mut dyn Write,
    mut visit: impl FnMut(&Event<'_>, &mut dyn Write) -> io::Result<bool>,
) -> io::Result<()> {
    let (mut reader, mut writer, mut buffer) = (Reader::from_reader(from), Writer::new(BufWriter::new(to)), Vec::new());
    loop {
        buffer.clear();
        match reader.read_event_into(&mut buffer).map_err(io::Error::other)? {
            Event::Eof => return writer.get_mut().flush(),
            event if visit(&event, writer.get_mut())? => writer.write_event(event)?,
            _ => {}
        }
    }
}

/// A text between tags. XML has no way to write most control characters.
fn content(text: &str) -> String {
    escape(text.replace(|c: char| c.is_control() && c != '\n', " ")).into_owned()
}
