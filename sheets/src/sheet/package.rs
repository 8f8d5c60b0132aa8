//! The zip around an XLSX or ODS workbook. Neither zip nor calamine limits what it unpacks to, so it is measured before
//! anything in it is parsed.

use std::borrow::Cow;
use std::collections::HashMap;
use std::io::{self, BufReader, Cursor, Write};

use mombo_model::message::Result;
use mombo_model::printable;
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};
use zip::{ZipArchive, ZipWriter};

use super::refusals::{damaged, protected, too_large};

/// The most that a workbook may unpack to. Sheets are streamed, so this bounds time rather than memory.
const MAX_UNPACKED: u64 = 512 << 20;
/// The longest stretch without a tag, which an XML parser holds at once. A cell has at most 32,767 characters.
const MAX_STRETCH: usize = 4 << 20;
/// Parts that are held whole, and the most bytes and tags of each.
const HELD: [(&str, u64, usize); 4] = [
    ("sharedstrings.xml", 64 << 20, 6_000_000),
    ("styles.xml", 32 << 20, 500_000),
    ("workbook.xml", 32 << 20, 500_000),
    (".rels", 32 << 20, 500_000),
];

pub(super) struct Package<'a> {
    zip: ZipArchive<Cursor<&'a [u8]>>,
    /// The number of each part that has not been read yet, by its [`key`].
    unread: HashMap<String, usize>,
}

impl<'a> Package<'a> {
    /// Opens a package that unpacks within the limits. zip holds each part to the size that it declares.
    pub(super) fn open(bytes: &'a [u8]) -> Result<Self> {
        let mut package = Self { zip: ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?, unread: HashMap::new() };
        let mut unpacked = 0u64;
        for index in 0..package.zip.len() {
            let part = package.zip.by_index_raw(index).map_err(damaged)?;
            if part.encrypted() {
                return Err(protected());
            }
            unpacked = unpacked.saturating_add(part.size().max(part.compressed_size()));
            package.unread.insert(key(&String::from_utf8_lossy(part.name_raw())), index);
        }
        if unpacked > MAX_UNPACKED {
            return Err(too_large(format!(
                "unpacks to {} MB, past the limit of {} MB",
                unpacked >> 20,
                MAX_UNPACKED >> 20
            )));
        }
        (0..package.zip.len()).try_for_each(|index| package.measure(index))?;
        package.each_tag("META-INF/manifest.xml", |tag| match tag.local_name().as_ref() {
            "encryption-data" => Err(protected()),
            _ => Ok(()),
        })?;
        Ok(package)
    }

    /// This also tests the part's checksum, which a parser that stops at the last tag never reaches.
    fn measure(&mut self, index: usize) -> Result<()> {
        let mut part = self.zip.by_index(index).map_err(damaged)?;
        let name = printable(&key(&String::from_utf8_lossy(part.name_raw())));
        let held = HELD.iter().find(|(ending, ..)| name.ends_with(ending));
        let (most_bytes, most_tags) = held.map_or((MAX_UNPACKED, usize::MAX), |&(_, bytes, tags)| (bytes, tags));
        if part.size() > most_bytes {
            return Err(too_large(format!("unpacks to a part {name} past the limit of {} MB", most_bytes >> 20)));
        }
        let mut gauge = Gauge { is_xml: name.ends_with(".xml") || held.is_some(), tags: 0, stretch: 0 };
        let unpacked = io::copy(&mut part, &mut gauge);
        if gauge.stretch > MAX_STRETCH || gauge.tags > most_tags {
            return Err(too_large(format!(
                "unpacks to far more in {name} than a table needs, past the limit for one part"
            )));
        }
        unpacked.map(drop).map_err(damaged)
    }

    /// The same parts, still packed, under new headers. A zip states each part's time twice, and calamine refuses one in
    /// which the two differ, as some exporters write them.
    pub(super) fn with_new_headers(&mut self) -> Result<Cursor<Vec<u8>>> {
        let mut copy = ZipWriter::new(Cursor::new(Vec::new()));
        for index in 0..self.zip.len() {
            self.zip.by_index_raw(index).and_then(|part| copy.raw_copy_file(part)).map_err(damaged)?;
        }
        copy.finish().map_err(damaged)
    }

    pub(super) fn has(&self, path: &str) -> bool {
        self.unread.contains_key(&key(path))
    }

    /// The XML of a part, which gives `<a/>` as a start and an end. None is given twice.
    pub(super) fn take(&mut self, path: &str) -> Result<Option<Reader<impl io::BufRead + use<'_, 'a>>>> {
        let Some(index) = self.unread.remove(&key(path)) else { return Ok(None) };
        let mut xml =
            Reader::from_reader(BufReader::with_capacity(1 << 16, self.zip.by_index(index).map_err(damaged)?));
        xml.config_mut().expand_empty_elements = true;
        Ok(Some(xml))
    }

    /// Follows the links of an XLSX file to its workbook, and reads that one's own.
    pub(super) fn main_part(&mut self) -> Result<MainPart> {
        let (mut path, mut link_space) = (String::new(), String::new());
        self.each_tag("_rels/.rels", |link| {
            if let Some(space) = attribute(link, "Type").strip_suffix("/officeDocument") {
                (path, link_space) = (attribute(link, "Target").trim_start_matches('/').into(), space.into());
            }
            Ok(())
        })?;
        let (folder, file) = path.split_at(path.rfind('/').map_or(0, |slash| slash + 1));
        let (links_path, mut targets) = (format!("{folder}_rels/{file}.rels"), HashMap::new());
        self.each_tag(&links_path, |link| {
            targets.insert(attribute(link, "Id").into_owned(), attribute(link, "Target").into_owned());
            Ok(())
        })?;
        Ok(MainPart { folder: folder.into(), path, link_space, links_path, targets })
    }

    /// Shows each opening tag of a part, if there is such a part.
    pub(super) fn each_tag(&mut self, path: &str, mut show: impl FnMut(&BytesStart<'_>) -> Result<()>) -> Result<()> {
        let (Some(mut xml), mut buffer) = (self.take(path)?, Vec::new()) else { return Ok(()) };
        loop {
            buffer.clear();
            match xml.read_event_into(&mut buffer).map_err(damaged)? {
                Event::Start(tag) => show(&tag)?,
                Event::Eof => return Ok(()),
                _ => {}
            }
        }
    }
}

/// The part of an XLSX file that lists its sheets.
pub(super) struct MainPart {
    pub(super) path: String,
    /// With its closing slash.
    pub(super) folder: String,
    /// The namespace of the file's links.
    pub(super) link_space: String,
    /// The part that holds its links.
    pub(super) links_path: String,
    /// Where each of those leads, by its id.
    pub(super) targets: HashMap<String, String>,
}

/// A tag's attribute of this name, in whatever namespace. Empty if there is none that can be read.
pub(super) fn attribute<'a>(tag: &'a BytesStart<'_>, name: &str) -> Cow<'a, str> {
    let found = tag.attributes().with_checks(false).flatten().find(|found| found.key.local_name().as_ref() == name);
    found.and_then(|found| found.normalized_value(XmlVersion::Implicit1_0).ok()).unwrap_or_default()
}

/// Writers differ in the case and the slashes of a part's path.
pub(super) fn key(path: &str) -> String {
    path.replace('\\', "/").trim_start_matches('/').to_lowercase()
}

/// Counts tags, and stops at a stretch without one that is too long.
struct Gauge {
    is_xml: bool,
    tags: usize,
    stretch: usize,
}

impl Write for Gauge {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let tags = bytes.iter().filter(|&&byte| byte == b'<').count();
        self.tags += tags;
        self.stretch = if tags == 0 && self.is_xml { self.stretch + bytes.len() } else { 0 };
        if self.stretch > MAX_STRETCH { Err(io::ErrorKind::FileTooLarge.into()) } else { Ok(bytes.len()) }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
