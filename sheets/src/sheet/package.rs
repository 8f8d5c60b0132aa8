//! The zip around an XLSX or ODS workbook, measured before anything in it is parsed.

use std::io::{self, Cursor, Read, Write};

use mombo_model::message::Result;
use mombo_model::printable;
use zip::ZipArchive;

use super::refusals::{damaged, protected, too_large};

pub(super) type Package<'a> = ZipArchive<Cursor<&'a [u8]>>;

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

/// Opens a package that unpacks within the limits, whatever sizes it declares.
pub(super) fn open(bytes: &[u8]) -> Result<Package<'_>> {
    let mut package = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let mut declared = 0u64;
    for index in 0..package.len() {
        let part = package.by_index_raw(index).map_err(damaged)?;
        if part.encrypted() {
            return Err(protected());
        }
        declared = declared.saturating_add(part.size());
    }
    if declared > MAX_UNPACKED {
        return Err(too_large(format!(
            "unpacks to {} MB, past the limit of {} MB",
            declared >> 20,
            MAX_UNPACKED >> 20
        )));
    }
    if package.index_for_name("encrypted-package").is_some()
        || mentions(&mut package, "META-INF/manifest.xml", "encryption-data")
    {
        return Err(protected());
    }
    (0..package.len()).try_for_each(|index| measure(&mut package, index))?;
    Ok(package)
}

/// Whether the start of a small part holds `word`.
fn mentions(package: &mut Package<'_>, part: &str, word: &str) -> bool {
    let mut start = Vec::new();
    package.by_name(part).is_ok_and(|part| part.take(1 << 20).read_to_end(&mut start).is_ok())
        && String::from_utf8_lossy(&start).contains(word)
}

fn measure(package: &mut Package<'_>, index: usize) -> Result<()> {
    let part = package.by_index(index).map_err(damaged)?;
    let (name, size) = (printable(&String::from_utf8_lossy(part.name_raw())).to_lowercase(), part.size());
    let held = HELD.iter().find(|(ending, ..)| name.ends_with(ending));
    let (most_bytes, most_tags) = held.map_or((MAX_UNPACKED, usize::MAX), |&(_, bytes, tags)| (bytes, tags));
    if size > most_bytes {
        return Err(too_large(format!("unpacks to a part {name} past the limit of {} MB", most_bytes >> 20)));
    }
    let mut gauge = Gauge { is_xml: name.ends_with(".xml") || held.is_some(), tags: 0, stretch: 0 };
    let unpacked = io::copy(&mut part.take(size + 1), &mut gauge);
    if gauge.stretch > MAX_STRETCH || gauge.tags > most_tags {
        return Err(too_large(format!(
            "unpacks to far more in {name} than a table needs, past the limit for one part"
        )));
    }
    if unpacked.map_err(damaged)? != size {
        return Err(damaged(format!("{name} does not unpack to the size that it declares")));
    }
    Ok(())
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
