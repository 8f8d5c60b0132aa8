//! Excel 97 workbooks.

use std::io::{Cursor, Read};

use calamine::{Data, DataRef, Reader, SheetVisible, Xls, XlsError, XlsOptions};
use cfb::CompoundFile;

use super::workbook::{Visitor, damaged, protected, push, too_large};
use super::{MAX_TEXT_BYTES, Origin, Sheet};
use crate::input::message::Result;

/// Calamine holds each sheet of this format as a full rectangle, so the empty cells count too.
const MAX_SPANNED_CELLS: usize = 4_000_000;

// Record types, from [MS-XLS] section 2.3.
const FILE_PASS: u16 = 0x002f;
const CONTINUE: u16 = 0x003c;
const SHARED_STRINGS: u16 = 0x00fc;
const SHARED_STRING_CELL: u16 = 0x00fd;

pub(super) fn visit(bytes: &[u8], visitor: &mut dyn Visitor) -> Result<()> {
    inspect(bytes)?;
    let mut options = XlsOptions::default();
    options.max_cells = MAX_SPANNED_CELLS;
    let mut book = Xls::new_with_options(Cursor::new(bytes), options).map_err(|error| match error {
        XlsError::Password => protected(),
        XlsError::CellLimitExceeded { .. } => {
            too_large(format!("has cells so far apart that they span more than the limit of {MAX_SPANNED_CELLS}"))
        }
        other => damaged(other),
    })?;
    for listed in book.sheets_metadata().to_vec() {
        if !visitor.wants(&listed.name, listed.visible != SheetVisible::Visible) {
            continue;
        }
        let range = book.worksheet_range(&listed.name).map_err(damaged)?;
        let (top, left) = range.start().unwrap_or_default();
        let mut sheet = Sheet::new(Origin::Workbook(listed.name));
        for (row, column, value) in range.used_cells() {
            push(&mut sheet, (top + row as u32, left + column as u32), &borrowed(value))?;
        }
        visitor.take(sheet)?;
    }
    Ok(())
}

fn borrowed(value: &Data) -> DataRef<'_> {
    match value {
        Data::Empty => DataRef::Empty,
        Data::Int(number) => DataRef::Int(*number),
        Data::Float(number) => DataRef::Float(*number),
        Data::String(text) | Data::DateTimeIso(text) | Data::DurationIso(text) => DataRef::SharedString(text),
        Data::Bool(truth) => DataRef::Bool(*truth),
        Data::DateTime(moment) => DataRef::DateTime(*moment),
        Data::Error(kind) => DataRef::Error(kind.clone()),
    }
}

/// Refuses a password, and a long shared string in very many cells, since calamine copies it into each.
fn inspect(bytes: &[u8]) -> Result<()> {
    let mut file = CompoundFile::open(Cursor::new(bytes)).map_err(damaged)?;
    // An XLSX file with a password is wrapped in this older container.
    if file.exists("EncryptedPackage") {
        return Err(protected());
    }
    let stream = file.open_stream("Workbook").or_else(|_| file.open_stream("Book")).map_err(damaged)?;
    let mut content = Vec::new();
    stream.take(bytes.len() as u64).read_to_end(&mut content).map_err(damaged)?;
    if records(&content).any(|(kind, _)| kind == FILE_PASS) {
        return Err(protected());
    }
    let mut table = records(&content).skip_while(|&(kind, _)| kind != SHARED_STRINGS);
    let first = table.next().and_then(|(_, data)| data.get(8..)).unwrap_or_default();
    let lengths = string_lengths(first, table.take_while(|&(kind, _)| kind == CONTINUE).map(|(_, data)| data));
    let cells = records(&content).filter(|&(kind, _)| kind == SHARED_STRING_CELL);
    let copied: usize = cells.filter_map(|(_, data)| lengths.get(little_endian(data.get(6..10)?))).sum();
    if copied > MAX_TEXT_BYTES / 4 {
        return Err(too_large(format!("unpacks to {copied} characters, past the limit of {}", MAX_TEXT_BYTES / 4)));
    }
    Ok(())
}

/// The type and data of each record.
fn records(mut stream: &[u8]) -> impl Iterator<Item = (u16, &[u8])> {
    std::iter::from_fn(move || {
        let head = stream.split_off(..4)?;
        Some((little_endian(&head[..2]) as u16, stream.split_off(..little_endian(&head[2..]))?))
    })
}

/// The characters in each shared string. A string that runs into the next record states its width again there.
fn string_lengths<'a>(mut data: &'a [u8], mut continued: impl Iterator<Item = &'a [u8]>) -> Vec<usize> {
    let next_length = || {
        while data.is_empty() {
            data = continued.next()?;
        }
        let length = little_endian(data.split_off(..2)?);
        let mut flags = *data.split_off_first()?;
        let runs = if flags & 8 == 0 { 0 } else { little_endian(data.split_off(..2)?) };
        let mut extras = 4 * runs + if flags & 4 == 0 { 0 } else { little_endian(data.split_off(..4)?) };
        let mut characters = length;
        while characters << (flags & 1) > data.len() {
            characters -= data.len() >> (flags & 1);
            data = continued.next()?;
            flags = *data.split_off_first()?;
        }
        data = &data[characters << (flags & 1)..];
        while extras > data.len() {
            extras -= data.len();
            data = continued.next()?;
        }
        data = &data[extras..];
        Some(length)
    };
    std::iter::from_fn(next_length).collect()
}

fn little_endian(bytes: &[u8]) -> usize {
    bytes.iter().rev().fold(0, |value, &byte| value << 8 | usize::from(byte))
}
