//! Workbooks of Excel 95 to 2003 ([MS-XLS]), record by record with their number formats.

use std::io::{Cursor, Read};

use cfb::CompoundFile;
use encoding_rs::{BIG5, EUC_KR, Encoding, GBK, MACINTOSH, SHIFT_JIS, WINDOWS_1252};
use mombo_model::message::Result;
use mombo_notation::cell::Cell;

use super::grid::{Origin, Sheet, Strings, Visitor};
use super::range::Range;
use super::refusals::{damaged, protected, too_full};
use super::style::Styles;

const MAX_TEXT_BYTES: usize = 32 << 20;

// Record types, from section 2.3.
const FORMULA: u16 = 0x0006;
const END: u16 = 0x000a;
const DATE_1904: u16 = 0x0022;
const FILE_PASS: u16 = 0x002f;
const CONTINUE: u16 = 0x003c;
const CODE_PAGE: u16 = 0x0042;
const COLUMN: u16 = 0x007d;
const SHEET: u16 = 0x0085;
const SHORT_NUMBERS: u16 = 0x00bd;
const RICH_LABEL: u16 = 0x00d6;
const STYLE: u16 = 0x00e0;
const MERGED_CELLS: u16 = 0x00e5;
const SHARED_STRINGS: u16 = 0x00fc;
const SHARED_STRING_CELL: u16 = 0x00fd;
const NUMBER: u16 = 0x0203;
const LABEL: u16 = 0x0204;
const TRUTH_OR_ERROR: u16 = 0x0205;
const FORMULA_TEXT: u16 = 0x0207;
const ROW: u16 = 0x0208;
const SHORT_NUMBER: u16 = 0x027e;
const FORMAT: u16 = 0x041e;
const BEGIN: u16 = 0x0809;

/// What all sheets share.
#[derive(Default)]
struct Book {
    strings: Strings,
    styles: Styles,
    /// Excel 95 writes text in a code page, and later versions in Unicode.
    code_page: Option<&'static Encoding>,
    /// Where each sheet begins, its name, and whether it is hidden.
    sheets: Vec<(usize, String, bool)>,
}

pub(super) fn visit(bytes: &[u8], visitor: &mut dyn Visitor) -> Result<()> {
    let mut file = CompoundFile::open(Cursor::new(bytes)).map_err(damaged)?;
    // An XLSX file with a password is wrapped in this older container.
    if file.exists("EncryptedPackage") {
        return Err(protected());
    }
    let stream = file.open_stream("Workbook").or_else(|_| file.open_stream("Book")).map_err(damaged)?;
    let mut content = Vec::new();
    stream.take(bytes.len() as u64).read_to_end(&mut content).map_err(damaged)?;
    let mut book = Book::default();
    let mut stream = &content[..];
    each_record(&mut stream, |kind, record| book.take(kind, record))?;
    let mut unread = content.len();
    for (start, name, hidden) in &book.sheets {
        if visitor.wants(name, *hidden) {
            let mut stream = content.get(*start..).unwrap_or_default();
            let mut sheet = Sheet::new(Origin::Workbook(name.clone()));
            book.fill(&mut sheet, &mut stream).map_err(|error| sheet.locate(error))?;
            unread =
                unread.checked_sub(content.len() - start - stream.len()).ok_or_else(|| damaged("sheets overlap"))?;
            visitor.take(sheet)?;
        }
    }
    Ok(())
}

/// Shows each record up to the end of the workbook's or the sheet's own, but for those of a chart inside it.
fn each_record(stream: &mut &[u8], mut take: impl FnMut(u16, &mut Record<'_>) -> Result<()>) -> Result<()> {
    let mut depth = 0;
    loop {
        let (kind, data) = next_record(stream).ok_or_else(|| damaged("a sheet does not end"))?;
        match kind {
            END if depth <= 1 => return Ok(()),
            END => depth -= 1,
            _ => depth += usize::from(kind == BEGIN),
        }
        if depth <= 1 {
            take(kind, &mut Record { data, following: stream })?;
        }
    }
}

fn next_record<'a>(stream: &mut &'a [u8]) -> Option<(u16, &'a [u8])> {
    let &[a, b, c, d] = stream.split_off(..4)? else { return None };
    Some((u16::from_le_bytes([a, b]), stream.split_off(..usize::from(u16::from_le_bytes([c, d])))?))
}

impl Book {
    fn take(&mut self, kind: u16, record: &mut Record<'_>) -> Result<()> {
        match kind {
            FILE_PASS => return Err(protected()),
            BEGIN if record.number(2)? == 0x0500 => self.code_page = Some(WINDOWS_1252),
            CODE_PAGE if self.code_page.is_some() => self.code_page = Some(encoding(record.number(2)?)),
            DATE_1904 => self.styles.from_1904 = record.number(2)? == 1,
            FORMAT => {
                let id = record.number(2)?;
                let code = record.text(if self.code_page.is_some() { 1 } else { 2 }, self.code_page)?;
                self.styles.define_format(id, &code);
            }
            STYLE => self.styles.add_style(record.number(4)? >> 16),
            SHEET => {
                let (start, state, kind) = (record.number(4)?, record.number(1)?, record.number(1)?);
                let name = record.text(1, self.code_page)?;
                self.sheets.extend((kind == 0).then_some((start as usize, name, state & 3 != 0)));
            }
            SHARED_STRINGS => {
                record.bytes::<8>()?;
                while record.has_more() {
                    self.strings.push(&record.text(2, None)?)?;
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn fill(&self, sheet: &mut Sheet, stream: &mut &[u8]) -> Result<()> {
        // Libraries that cannot calculate store 0 or an empty text for every formula.
        let (mut unproven, mut is_calculated, mut awaits_text) = (Vec::new(), false, None);
        each_record(stream, |kind, record| {
            match kind {
                NUMBER | SHORT_NUMBER | SHORT_NUMBERS | SHARED_STRING_CELL | LABEL | RICH_LABEL | TRUTH_OR_ERROR => {
                    return self.add_cells(sheet, kind, record);
                }
                FORMULA => {
                    let (row, column, style) = (record.number(2)?, record.number(2)?, record.number(2)?);
                    let (result, asks_calculation) = (record.bytes::<8>()?, record.number(2)? & 3 != 0);
                    let has_empty_text = record.data.windows(2).skip(6).any(|token| token == [0x17, 0]);
                    let is_blank = match result {
                        [3, .., 0xff, 0xff] => !has_empty_text,
                        _ => result == [0; 8] && asks_calculation,
                    };
                    unproven.extend(is_blank.then_some((row, column, result == [0; 8], sheet.filled())));
                    is_calculated |= !is_blank;
                    match result {
                        [0, .., 0xff, 0xff] => awaits_text = Some((row, column)),
                        [kind @ (1 | 2), _, code, .., 0xff, 0xff] => {
                            sheet.push(row, column, truth_or_error(code, kind == 2))?
                        }
                        [.., 0xff, 0xff] => {}
                        _ => sheet.push(row, column, self.styles.cell(f64::from_le_bytes(result), style as usize))?,
                    }
                }
                FORMULA_TEXT => {
                    if let Some((row, column)) = awaits_text.take() {
                        sheet.push(row, column, Cell::Text(&record.text(2, self.code_page)?))?;
                    }
                }
                ROW => {
                    let (row, [.., flags]) = (record.number(2)?, record.bytes::<11>()?);
                    if flags & 0x20 != 0 {
                        sheet.hidden_rows.add(row, row);
                    }
                }
                COLUMN => {
                    let (from, to, [.., flags]) = (record.number(2)?, record.number(2)?, record.bytes::<5>()?);
                    if flags & 1 != 0 {
                        sheet.hidden_columns.add(from, to);
                    }
                }
                MERGED_CELLS => {
                    for _ in 0..record.number(2)? {
                        let (top, bottom) = (record.number(2)?, record.number(2)?);
                        sheet.merge(Range::new((top, record.number(2)?), (bottom, record.number(2)?)));
                    }
                }
                _ => {}
            }
            Ok(())
        })?;
        for (row, column, is_stored, index) in unproven.into_iter().filter(|_| !is_calculated) {
            if is_stored { sheet.mark_uncalculated(index) } else { sheet.push(row, column, Cell::Uncalculated)? }
        }
        sheet.finish()
    }

    fn add_cells(&self, sheet: &mut Sheet, kind: u16, record: &mut Record<'_>) -> Result<()> {
        let (row, mut column) = (record.number(2)?, record.number(2)?);
        loop {
            let (style, text) = (record.number(2)? as usize, &mut String::new());
            let cell = match kind {
                NUMBER => self.styles.cell(f64::from_le_bytes(record.bytes()?), style),
                SHORT_NUMBER | SHORT_NUMBERS => self.styles.cell(short_number(record.number(4)?), style),
                SHARED_STRING_CELL => Cell::Text(
                    self.strings.get(record.number(4)? as usize).ok_or_else(|| damaged("a cell's text is missing"))?,
                ),
                TRUTH_OR_ERROR => record.bytes().map(|[code, is_error]| truth_or_error(code, is_error != 0))?,
                _ => {
                    *text = record.text(2, self.code_page)?;
                    Cell::Text(text)
                }
            };
            sheet.push(row, column, cell)?;
            // A few bytes of the file can stand for a long shared text.
            if sheet.text_bytes() > MAX_TEXT_BYTES {
                return Err(too_full(format!("{} MB of text", MAX_TEXT_BYTES >> 20)));
            }
            if kind != SHORT_NUMBERS || record.data.len() < 6 {
                return Ok(());
            }
            column += 1;
        }
    }
}

/// A record's data, which may go on in the records that follow it.
struct Record<'a> {
    data: &'a [u8],
    following: &'a [u8],
}

impl Record<'_> {
    fn has_more(&mut self) -> bool {
        while self.data.is_empty() {
            let Some((CONTINUE, data)) = next_record(&mut self.following) else {
                self.following = &[];
                return false;
            };
            self.data = data;
        }
        true
    }

    fn byte(&mut self) -> Result<u8> {
        self.has_more();
        self.data.split_off_first().copied().ok_or_else(|| damaged("a record is too short"))
    }

    fn bytes<const N: usize>(&mut self) -> Result<[u8; N]> {
        let mut bytes = [0; N];
        bytes.iter_mut().try_for_each(|byte| self.byte().map(|read| *byte = read))?;
        Ok(bytes)
    }

    /// A number of up to four bytes, the least first.
    fn number(&mut self, bytes: u32) -> Result<u32> {
        (0..bytes).try_fold(0, |number, place| Ok(number | u32::from(self.byte()?) << (8 * place)))
    }

    /// Text whose length is given in so many bytes. Where it runs into the next record, it states its width again.
    fn text(&mut self, length_bytes: u32, code_page: Option<&'static Encoding>) -> Result<String> {
        let length = self.number(length_bytes)?;
        if let Some(encoding) = code_page {
            let bytes = (0..length).map(|_| self.byte()).collect::<Result<Vec<u8>>>()?;
            return Ok(encoding.decode_without_bom_handling(&bytes).0.into());
        }
        let mut flags = if length == 0 && !self.has_more() { 0 } else { self.number(1)? };
        let runs = self.number(if flags & 8 == 0 { 0 } else { 2 })?;
        let extras = u64::from(4 * runs) + u64::from(self.number(if flags & 4 == 0 { 0 } else { 4 })?);
        let mut units = Vec::new();
        for _ in 0..length {
            if self.data.is_empty() {
                flags = self.number(1)?;
            }
            units.push(self.number(1 + (flags & 1))? as u16);
        }
        (0..extras).try_for_each(|_| self.byte().map(drop))?;
        Ok(String::from_utf16_lossy(&units))
    }
}

/// An integer or the upper part of a float in 30 bits, perhaps in hundredths.
fn short_number(bits: u32) -> f64 {
    let number = if bits & 2 == 0 { f64::from_bits(u64::from(bits & !3) << 32) } else { f64::from(bits as i32 >> 2) };
    if bits & 1 == 0 { number } else { number / 100.0 }
}

fn truth_or_error(code: u8, is_error: bool) -> Cell<'static> {
    Cell::Text(match (is_error, code) {
        (false, 0) => "FALSE",
        (false, _) => "TRUE",
        (true, 0x07) => "#DIV/0!",
        (true, 0x17) => "#REF!",
        (true, 0x1d) => "#NAME?",
        (true, 0x24) => "#NUM!",
        (true, 0x2a) => "#N/A",
        (true, _) => "#VALUE!",
    })
}

fn encoding(code_page: u32) -> &'static Encoding {
    match code_page {
        932 => SHIFT_JIS,
        936 => GBK,
        949 => EUC_KR,
        950 => BIG5,
        10_000 | 32_768 => MACINTOSH,
        _ => Encoding::for_label(format!("windows-{code_page}").as_bytes()).unwrap_or(WINDOWS_1252),
    }
}
