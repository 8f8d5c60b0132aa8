//! What calamine does not tell of an XLS workbook: number formats, hidden rows and columns, and formulas that were never
//! calculated. It also loads every sheet at once, so what that would take is counted here first.
//!
//! The records are those of [MS-XLS], section 2.4.

use std::collections::HashMap;

use encoding_rs::Encoding;
use mombo_model::message::Result;

use super::formulas::Formulas;
use super::grid::{MAX_CELLS, Runs};
use super::refusals::{damaged, protected, too_large};
use super::style::Styles;

/// A few bytes of the file can stand for a long shared text, which calamine copies into each cell.
const MAX_TEXT_BYTES: usize = 32 << 20;
const UNICODE: u16 = 1200;
const WESTERN: u16 = 1252;

const FORMULA: u16 = 0x0006;
const END: u16 = 0x000a;
const CALCULATION_MODE: u16 = 0x000d;
const DATE_1904: u16 = 0x0022;
const FILE_PASS: u16 = 0x002f;
const CONTINUE: u16 = 0x003c;
const CODE_PAGE: u16 = 0x0042;
const CALCULATES_ON_SAVING: u16 = 0x005f;
const COLUMN: u16 = 0x007d;
const SHEET: u16 = 0x0085;
const SHORT_NUMBERS: u16 = 0x00bd;
const STYLE: u16 = 0x00e0;
const MERGED_CELLS: u16 = 0x00e5;
const SHARED_TEXTS: u16 = 0x00fc;
const SHARED_TEXT_CELL: u16 = 0x00fd;
const NUMBER: u16 = 0x0203;
const ROW: u16 = 0x0208;
const SHORT_NUMBER: u16 = 0x027e;
const FORMAT: u16 = 0x041e;
const BEGIN: u16 = 0x0809;

#[derive(Default)]
pub(super) struct Survey {
    pub(super) styles: Styles,
    /// One for each sheet, in the workbook's order.
    pub(super) layouts: Vec<Layout>,
    /// Where in the stream each formula states its length, in two bytes.
    pub(super) formula_lengths: Vec<usize>,
    /// Excel 95 writes text in a code page, and later versions in Unicode.
    pub(super) code_page: u16,
    shared_text_lengths: Vec<usize>,
    text_bytes: usize,
    numbers: usize,
}

#[derive(Default)]
pub(super) struct Layout {
    /// The style of each number, by its row and column.
    pub(super) styles: HashMap<(u32, u32), u32>,
    pub(super) hidden_rows: Runs,
    pub(super) hidden_columns: Runs,
    pub(super) formulas: Formulas,
    /// The sheet is calculated only on request, and not when it is saved. Both are known before its first cell.
    is_manual: bool,
    is_saved_as_it_is: bool,
}

impl Survey {
    pub(super) fn of(stream: &[u8]) -> Result<Self> {
        let mut survey = Self { code_page: UNICODE, ..Self::default() };
        let mut unread = stream.len();
        for start in survey.read_globals(stream)? {
            let end = survey.read_sheet(stream, start)?;
            unread = unread.checked_sub(end - start).ok_or_else(|| damaged("sheets overlap"))?;
        }
        Ok(survey)
    }

    /// Reads what all sheets share, and gives where each of them begins.
    fn read_globals(&mut self, mut stream: &[u8]) -> Result<Vec<usize>> {
        let (mut starts, mut codes) = (Vec::new(), HashMap::new());
        loop {
            let (kind, mut record) = Fields::next(&mut stream)?;
            match kind {
                END => return Ok(starts),
                FILE_PASS => return Err(protected()),
                BEGIN if record.number(2)? == 0x0500 => self.code_page = WESTERN,
                CODE_PAGE if self.code_page != UNICODE => {
                    let stated = record.number(2)? as u16;
                    self.code_page = codepage::to_encoding(stated).map_or(WESTERN, |_| stated);
                }
                DATE_1904 => self.styles.from_1904 = record.number(2)? == 1,
                FORMAT => {
                    let encoding = codepage::to_encoding(self.code_page).filter(|_| self.code_page != UNICODE);
                    codes.insert(record.number(2)?, record.text(encoding)?);
                }
                STYLE => {
                    let format = record.number(4)? >> 16;
                    self.styles.add(format, codes.get(&format).map(String::as_str));
                }
                SHEET => starts.push(record.number(4)? as usize),
                SHARED_TEXTS => {
                    record.bytes::<8>()?;
                    self.shared_text_lengths.clear();
                    while record.has_more() {
                        self.shared_text_lengths.push(record.text(None)?.len());
                    }
                }
                _ => {}
            }
        }
    }

    /// Reads the sheet that begins at `start`, but for the charts inside it, and gives where it ends.
    fn read_sheet(&mut self, stream: &[u8], start: usize) -> Result<usize> {
        let (mut rest, mut layout, mut depth) = (stream.get(start..).unwrap_or_default(), Layout::default(), 0);
        loop {
            let (kind, mut record) = Fields::next(&mut rest)?;
            let end = stream.len() - rest.len();
            match kind {
                BEGIN => depth += 1,
                END if depth > 1 => depth -= 1,
                END => {
                    self.layouts.push(layout);
                    return Ok(end);
                }
                _ if depth > 1 => {}
                NUMBER | SHORT_NUMBER | SHORT_NUMBERS => {
                    // After its place comes a style and a number. SHORT_NUMBERS has several, of six bytes each.
                    let (row, first) = (record.number(2)?, record.number(2)?);
                    for (column, &[low, high, ..]) in (first..).zip(record.data.as_chunks::<6>().0) {
                        layout.styles.insert((row, column), u16::from_le_bytes([low, high]).into());
                        self.numbers += 1;
                    }
                }
                FORMULA if record.data.len() >= 22 => {
                    self.formula_lengths.push(end - record.data.len() + 20);
                    layout.add_formula(&mut record)?;
                }
                SHARED_TEXT_CELL => {
                    record.bytes::<6>()?;
                    let length = self.shared_text_lengths.get(record.number(4)? as usize);
                    self.text_bytes += length.ok_or_else(|| damaged("a cell's text is missing"))?;
                }
                MERGED_CELLS if 8 * record.number(2)? as usize > record.data.len() => {
                    return Err(damaged("a record is too short"));
                }
                CALCULATION_MODE => layout.is_manual = record.number(2)? == 0,
                CALCULATES_ON_SAVING => layout.is_saved_as_it_is = record.number(2)? == 0,
                ROW => {
                    let (row, [.., flags]) = (record.number(2)?, record.bytes::<11>()?);
                    if flags & 0x20 != 0 {
                        layout.hidden_rows.add(row, row);
                    }
                }
                COLUMN => {
                    let (from, to, [.., flags]) = (record.number(2)?, record.number(2)?, record.bytes::<5>()?);
                    if flags & 1 != 0 {
                        layout.hidden_columns.add(from, to);
                    }
                }
                _ => {}
            }
            if self.text_bytes > MAX_TEXT_BYTES || self.numbers > MAX_CELLS {
                let limits =
                    format!("{} million numbers or {} MB of text", MAX_CELLS / 1_000_000, MAX_TEXT_BYTES >> 20);
                return Err(too_large(format!("is past the limit of {limits}")));
            }
        }
    }
}

impl Layout {
    fn add_formula(&mut self, record: &mut Fields<'_>) -> Result<()> {
        const EMPTY_TEXT_TOKEN: [u8; 2] = [0x17, 0];
        let place = (record.number(2)?, record.number(2)?);
        self.styles.insert(place, record.number(2)?);
        let (result, asks_calculation) = (record.bytes::<8>()?, record.number(2)? & 3 != 0);
        let is_blank = match result {
            // An empty text is a true result if the formula has "" in it.
            [3, .., 0xff, 0xff] => !record.data.windows(2).skip(6).any(|token| token == EMPTY_TEXT_TOKEN),
            _ => result == [0; 8] && asks_calculation,
        };
        self.formulas.add(place, is_blank || self.is_manual && self.is_saved_as_it_is);
        Ok(())
    }
}

/// A record's data, which may go on in the records that follow it.
struct Fields<'a> {
    data: &'a [u8],
    following: &'a [u8],
}

impl<'a> Fields<'a> {
    /// Takes a record from `stream`: its kind, its length and its data.
    fn next(stream: &mut &'a [u8]) -> Result<(u16, Self)> {
        let cut_off = || damaged("a sheet does not end");
        let Some(&[a, b, c, d]) = stream.split_off(..4) else { return Err(cut_off()) };
        let data = stream.split_off(..usize::from(u16::from_le_bytes([c, d]))).ok_or_else(cut_off)?;
        Ok((u16::from_le_bytes([a, b]), Self { data, following: stream }))
    }

    fn has_more(&mut self) -> bool {
        while self.data.is_empty() {
            let Ok((CONTINUE, next)) = Self::next(&mut { self.following }) else { return false };
            *self = next;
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

    /// Text in a code page, or else in Unicode. That states again how wide its letters are in each record that it runs into.
    fn text(&mut self, code_page: Option<&'static Encoding>) -> Result<String> {
        if let Some(encoding) = code_page {
            let bytes = (0..self.number(1)?).map(|_| self.byte()).collect::<Result<Vec<u8>>>()?;
            return Ok(encoding.decode_without_bom_handling(&bytes).0.into());
        }
        let length = self.number(2)?;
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
