//! What the readers of XLSX and ODS share.

use std::borrow::Cow;
use std::io::{BufReader, Read};

use mombo_model::message::Result;
use quick_xml::escape::resolve_xml_entity;
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use super::refusals::damaged;

/// The most text that is kept of one cell, as in Excel.
pub(super) const LONGEST_TEXT: usize = 32_767;

/// A reader that gives `<a/>` as a start and an end.
pub(super) fn reader<R: Read>(part: R) -> Reader<BufReader<R>> {
    let mut xml = Reader::from_reader(BufReader::with_capacity(1 << 16, part));
    xml.config_mut().expand_empty_elements = true;
    xml
}

/// Empty if the tag has no such attribute.
pub(super) fn attribute<'a>(tag: &'a BytesStart<'_>, name: &str) -> Result<Cow<'a, str>> {
    let found = tag.attributes().with_checks(false).flatten().find(|found| found.key.local_name().as_ref() == name);
    found.map_or(Ok("".into()), |found| found.normalized_value(XmlVersion::Implicit1_0).map_err(damaged))
}

/// Adds the event to `text`, if it is text.
pub(super) fn add_text(event: &Event<'_>, text: &mut String) -> Result<()> {
    match event {
        _ if text.len() >= LONGEST_TEXT => {}
        Event::Text(run) => text.push_str(&run.xml10_content()),
        Event::CData(run) => text.push_str(&run.xml10_content()),
        Event::GeneralRef(entity) => match entity.resolve_char_ref().map_err(damaged)? {
            Some(c) => text.push(c),
            None => text.push_str(resolve_xml_entity(entity).unwrap_or_default()),
        },
        _ => {}
    }
    Ok(())
}
