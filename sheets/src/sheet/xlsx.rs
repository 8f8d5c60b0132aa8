//! Excel workbooks (ECMA-376), streamed cell by cell with their number formats.

use std::collections::HashMap;
use std::io::BufRead;

use mombo_model::Error;
use mombo_model::message::Result;
use mombo_notation::cell::{Cell, iso_duration};
use quick_xml::Reader;
use quick_xml::events::{BytesStart, Event};

use super::grid::{Origin, Sheet, Strings, Visitor};
use super::package::Package;
use super::range::address;
use super::refusals::damaged;
use super::style::{Styles, iso_date};
use super::xml::{self, add_text, attribute};

/// The most sheets, or parts that one part refers to, that are looked at.
const MAX_PARTS: usize = 10_000;

/// What all sheets share.
#[derive(Default)]
struct Book {
    strings: Strings,
    styles: Styles,
    /// It asks to be calculated when it is opened, or was saved without being calculated.
    may_be_uncalculated: bool,
}

pub(super) fn visit(package: &mut Package<'_>, visitor: &mut dyn Visitor) -> Result<()> {
    let mut parts = Parts::of(package)?;
    let main = parts.links("")?.into_values().find(|(kind, _)| kind == "officeDocument");
    let main = main.map_or("xl/workbook.xml".into(), |(_, path)| path);
    let (mut book, mut sheets) = (Book::default(), Vec::new());
    parts.each_tag(&main, |tag| {
        match tag.local_name().as_ref() {
            "sheet" if sheets.len() < MAX_PARTS => {
                let hidden = !matches!(&*attribute(tag, "state")?, "" | "visible");
                sheets.push((attribute(tag, "name")?.into_owned(), attribute(tag, "id")?.into_owned(), hidden));
            }
            "workbookPr" => book.styles.from_1904 |= is_true(&attribute(tag, "date1904")?),
            "calcPr" => {
                book.may_be_uncalculated =
                    is_true(&attribute(tag, "fullCalcOnLoad")?) || attribute(tag, "calcMode")? == "manual";
            }
            _ => {}
        }
        Ok(())
    })?;
    if sheets.is_empty() {
        return Err(Error::new("this is a zip file, but not a workbook", "unpack it, or save the table as XLSX"));
    }
    let links = parts.links(&main)?;
    let path_of = |wanted: &str| {
        let linked = links.values().find(|(kind, _)| kind == wanted);
        linked.map_or_else(|| format!("xl/{wanted}.xml"), |(_, path)| path.clone())
    };
    parts.read_styles(&path_of("styles"), &mut book.styles)?;
    if let Some(mut xml) = parts.open(&path_of("sharedStrings"))? {
        read_strings(&mut xml, &mut book.strings)?;
    }
    for (name, id, hidden) in sheets {
        let (kind, path) = links.get(&id).ok_or_else(|| damaged("a sheet has no part"))?;
        if kind == "worksheet" && visitor.wants(&name, hidden) {
            let mut xml = parts.open(path)?.ok_or_else(|| damaged(format!("{path} is missing")))?;
            let mut sheet = Sheet::new(Origin::Workbook(name));
            book.fill(&mut sheet, &mut xml).map_err(|error| sheet.locate(error))?;
            visitor.take(sheet)?;
        }
    }
    Ok(())
}

/// The parts that have not been opened yet, by their paths in lower case. None is read twice.
struct Parts<'a, 'b> {
    package: &'a mut Package<'b>,
    unopened: HashMap<String, usize>,
}

impl<'a, 'b> Parts<'a, 'b> {
    fn of(package: &'a mut Package<'b>) -> Result<Self> {
        let mut unopened = HashMap::new();
        for index in 0..package.len() {
            let path =
                String::from_utf8_lossy(package.by_index_raw(index).map_err(damaged)?.name_raw()).replace('\\', "/");
            unopened.insert(path.trim_start_matches('/').to_lowercase(), index);
        }
        Ok(Self { package, unopened })
    }

    fn open(&mut self, path: &str) -> Result<Option<Reader<impl BufRead + use<'_, 'b>>>> {
        let index = self.unopened.remove(&path.to_lowercase());
        index.map(|index| self.package.by_index(index).map(xml::reader).map_err(damaged)).transpose()
    }

    /// Shows each opening tag of a part, if there is such a part.
    fn each_tag(&mut self, path: &str, mut take: impl FnMut(&BytesStart<'_>) -> Result<()>) -> Result<()> {
        let (Some(mut xml), mut buffer) = (self.open(path)?, Vec::new()) else { return Ok(()) };
        loop {
            buffer.clear();
            match xml.read_event_into(&mut buffer).map_err(damaged)? {
                Event::Start(tag) => take(&tag)?,
                Event::Eof => return Ok(()),
                _ => {}
            }
        }
    }

    /// The kind and the path of each part that the part at `path` refers to, by id.
    fn links(&mut self, path: &str) -> Result<HashMap<String, (String, String)>> {
        let (folder, file) = path.split_at(path.rfind('/').map_or(0, |slash| slash + 1));
        let mut links = HashMap::new();
        self.each_tag(&format!("{folder}_rels/{file}.rels"), |tag| {
            let (kind, target) = (attribute(tag, "Type")?, attribute(tag, "Target")?);
            let path = match target.strip_prefix('/').or(target.strip_prefix("../")) {
                Some(from_root) => from_root.to_owned(),
                None if target.starts_with(folder) => target.into_owned(),
                None => format!("{folder}{}", target.trim_start_matches("./")),
            };
            if links.len() < MAX_PARTS {
                links.insert(
                    attribute(tag, "Id")?.into_owned(),
                    (kind.rsplit('/').next().unwrap_or_default().into(), path),
                );
            }
            Ok(())
        })?;
        Ok(links)
    }

    fn read_styles(&mut self, path: &str, styles: &mut Styles) -> Result<()> {
        let mut list = String::new();
        self.each_tag(path, |tag| {
            let id = || Ok::<_, Error>(attribute(tag, "numFmtId")?.parse().unwrap_or(0));
            match tag.local_name().as_ref() {
                name @ ("numFmts" | "cellXfs" | "cellStyleXfs" | "dxfs") => list = name.into(),
                "numFmt" if list == "numFmts" => styles.define_format(id()?, &attribute(tag, "formatCode")?),
                "xf" if list == "cellXfs" => styles.add_style(id()?),
                _ => {}
            }
            Ok(())
        })
    }
}

fn read_strings(xml: &mut Reader<impl BufRead>, strings: &mut Strings) -> Result<()> {
    let (mut buffer, mut content) = (Vec::new(), Content::default());
    loop {
        buffer.clear();
        match xml.read_event_into(&mut buffer).map_err(damaged)? {
            Event::Start(tag) if tag.local_name().as_ref() == "si" => {
                content.read(xml, "t")?;
                strings.push(&content.text)?;
            }
            Event::Eof => return Ok(()),
            _ => {}
        }
    }
}

impl Book {
    fn fill(&self, sheet: &mut Sheet, xml: &mut Reader<impl BufRead>) -> Result<()> {
        let (mut buffer, mut content) = (Vec::new(), Content::default());
        // Addresses may be left out, and then count on. Rows count from 1 here.
        let (mut row, mut column) = (0u32, 0u32);
        let (mut zero_formulas, mut is_calculated) = (Vec::new(), !self.may_be_uncalculated);
        loop {
            buffer.clear();
            let tag = match xml.read_event_into(&mut buffer).map_err(damaged)? {
                Event::Start(tag) => tag,
                Event::End(tag) if tag.local_name().as_ref() == "worksheet" => break,
                Event::Eof => return Err(damaged("a sheet does not end")),
                _ => continue,
            };
            let number = |name| Ok::<_, Error>(attribute(&tag, name)?.parse::<u32>().ok().filter(|&number| number > 0));
            match tag.local_name().as_ref() {
                "c" => {
                    let at = address(&attribute(&tag, "r")?).unwrap_or((row.saturating_sub(1), column));
                    let kind = attribute(&tag, "t")?;
                    content.read(xml, if matches!(&*kind, "inlineStr" | "is") { "t" } else { "v" })?;
                    let cell = self.cell(&content, &kind, number("s")?.unwrap_or(0) as usize)?;
                    if content.has_formula && content.text.parse() == Ok(0.0) {
                        zero_formulas.push(sheet.filled());
                    } else {
                        is_calculated |= content.has_formula && cell != Cell::Uncalculated;
                    }
                    sheet.push(at.0, at.1, cell)?;
                    column = at.1.saturating_add(1);
                }
                "row" => {
                    (row, column) = (number("r")?.unwrap_or(row.saturating_add(1)), 0);
                    if is_true(&attribute(&tag, "hidden")?) {
                        sheet.hidden_rows.add(row - 1, row - 1);
                    }
                }
                "col" if is_true(&attribute(&tag, "hidden")?) => {
                    number("min")?
                        .zip(number("max")?)
                        .into_iter()
                        .for_each(|(from, to)| sheet.hidden_columns.add(from - 1, to - 1));
                }
                "mergeCell" => attribute(&tag, "ref")?.parse().into_iter().for_each(|range| sheet.merge(range)),
                _ => {}
            }
        }
        // Libraries that cannot calculate store 0 for every formula. One other result shows that the zeros are real.
        zero_formulas.into_iter().filter(|_| !is_calculated).for_each(|index| sheet.mark_uncalculated(index));
        sheet.finish()
    }

    fn cell<'a>(&'a self, content: &'a Content, kind: &str, style: usize) -> Result<Cell<'a>> {
        let text = content.text.trim();
        Ok(match kind {
            "str" if content.has_value => Cell::Text(text),
            _ if text.is_empty() && content.has_formula => Cell::Uncalculated,
            "s" if !text.is_empty() => {
                let shared = text.parse().ok().and_then(|index| self.strings.get(index));
                Cell::Text(shared.ok_or_else(|| damaged("a cell's text is missing"))?)
            }
            "b" => Cell::Text(if text == "0" { "FALSE" } else { "TRUE" }),
            "d" => {
                let duration = || Some(Cell::Duration { seconds: iso_duration(text)?, shows_seconds: true });
                iso_date(text).or_else(duration).unwrap_or(Cell::Text(text))
            }
            "" | "n" => text.parse().map_or(Cell::Text(text), |number| self.styles.cell(number, style)),
            _ => Cell::Text(text),
        })
    }
}

/// What is inside a cell or a shared string.
#[derive(Default)]
struct Content {
    text: String,
    has_value: bool,
    has_formula: bool,
    buffer: Vec<u8>,
}

impl Content {
    /// Reads up to the end of the open element, and keeps the text of each `wanted` one but for phonetic guides.
    fn read(&mut self, xml: &mut Reader<impl BufRead>, wanted: &str) -> Result<()> {
        self.text.clear();
        (self.has_value, self.has_formula) = (false, false);
        let (mut depth, mut keep, mut in_guide) = (0usize, false, false);
        loop {
            self.buffer.clear();
            match xml.read_event_into(&mut self.buffer).map_err(damaged)? {
                Event::Start(tag) => {
                    let name = tag.local_name();
                    in_guide |= name.as_ref() == "rPh";
                    keep = name.as_ref() == wanted && !in_guide;
                    self.has_value |= keep;
                    self.has_formula |= name.as_ref() == "f";
                    depth += 1;
                }
                Event::End(_) if depth == 0 => break,
                Event::End(_) => (depth, keep) = (depth - 1, false),
                Event::Eof => return Err(damaged("a cell does not end")),
                event if keep => add_text(&event, &mut self.text)?,
                _ => {}
            }
        }
        if self.text.contains("_x00") {
            self.text = unescaped(&self.text);
        }
        Ok(())
    }
}

/// Excel writes a control character as `_x000D_`.
fn unescaped(mut text: &str) -> String {
    let mut plain = String::new();
    while let Some((before, rest)) = text.split_once("_x00") {
        plain.push_str(before);
        let code = rest.get(..3).and_then(|code| u8::from_str_radix(code.strip_suffix('_')?, 16).ok());
        plain.extend(code.map_or("_x00".chars().collect(), |code| vec![char::from(code)]));
        text = &rest[code.map_or(0, |_| 3)..];
    }
    plain + text
}

fn is_true(value: &str) -> bool {
    matches!(value, "1" | "true")
}
