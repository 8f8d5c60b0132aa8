//! CSV, TSV and their kin, split by the `csv` crate.
//!
//! Ours are the choice of the separator, which it does not make, and the refusal of a quote that never closes: it lets
//! that swallow the lines below, which would drop jobs without a word.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::io::Read;

use csv::{ReaderBuilder, StringRecord};
use mombo_model::Error;
use mombo_model::message::{self, Result};
use mombo_notation::cell::{self, Cell};

use super::grid::{MAX_CELLS, Origin, Sheet};
use super::refusals::too_full;

const USUAL: [char; 4] = [',', '|', ';', '\t'];
const UNUSUAL: [char; 5] = [':', ' ', '~', '^', '\u{ff0c}'];
/// The start of a file, by which its separator is chosen.
const SAMPLE_BYTES: usize = 1 << 17;
/// `csv` holds all the fields of a line, the empty ones too.
const MAX_SEPARATORS: usize = 4 * MAX_CELLS;
/// `csv` splits at a byte, so this one stands in for a separator of several.
const UNIT_SEPARATOR: &str = "\u{1f}";
/// The most fields that one cell is put together from.
const MOST_PIECES: usize = 8;

/// Splits `text` at `separator`, or at the one that suits it best.
pub(crate) fn read(text: &str, separator: Option<char>) -> Result<Sheet> {
    let declared = declared_separator(text);
    let separator = separator.or(declared).unwrap_or_else(|| likeliest_separator(text));
    if text.matches(separator).nth(MAX_SEPARATORS).is_some() {
        return Err(too_full(format!("{} million separators", MAX_SEPARATORS / 1_000_000)));
    }
    let mut sheet = Sheet::new(Origin::Text { separator, widths: Vec::new() });
    let mut widths: Vec<(u32, u32)> = Vec::new();
    each_row(text, separator, |line, fields| {
        if line == 0 && declared.is_some() {
            return Ok(());
        }
        let (filled, mut width) = (sheet.filled(), 0);
        for field in fields? {
            // Between spaces, `M1:` labels its row.
            let label = field.strip_suffix(':').filter(|_| separator == ' ' && width == 0);
            sheet.push(line, width, Cell::Text(label.unwrap_or(&field)))?;
            width += 1;
        }
        if sheet.filled() > filled && widths.last().is_none_or(|&(_, last)| last != width) {
            widths.push((line, width));
        }
        Ok(())
    })?;
    sheet.origin = Origin::Text { separator, widths };
    Ok(sheet)
}

/// Excel's `sep=;` on the first line.
fn declared_separator(text: &str) -> Option<char> {
    let line = text.lines().next()?.trim_matches('"');
    line.strip_prefix("sep=").or_else(|| line.strip_prefix("SEP="))?.chars().next()
}

/// The separator that yields the most times, in rows of the most even length. A comma loses a tie, since it also
/// stands inside numbers.
fn likeliest_separator(text: &str) -> char {
    let end = (0..=SAMPLE_BYTES.min(text.len())).rfind(|&end| text.is_char_boundary(end)).unwrap_or(0);
    let best = |candidates: &[char]| {
        let scored = candidates.iter().filter_map(|&separator| Some((score(&text[..end], separator)?, separator)));
        scored.max_by_key(|&(score, _)| score).map(|(_, separator)| separator)
    };
    best(&USUAL).or_else(|| best(&UNUSUAL)).unwrap_or(',')
}

/// `None` if the separator splits no two lines.
fn score(text: &str, separator: char) -> Option<usize> {
    let (mut times, mut lines_of_width) = (0, BTreeMap::<usize, usize>::new());
    each_row(text, separator, |_, fields| {
        let fields: Vec<_> = fields.into_iter().flatten().collect();
        times += fields.iter().filter(|field| cell::is_time(Cell::Text(field.trim()))).count();
        if fields.len() > 1 {
            *lines_of_width.entry(fields.len()).or_default() += 1;
        }
        Ok(())
    })
    .ok()?;
    // Prose has spaces and colons too.
    let is_table = lines_of_width.values().sum::<usize>() > 1 && (times > 0 || USUAL.contains(&separator));
    is_table.then(|| times + lines_of_width.into_values().max().unwrap_or(0))
}

/// Shows each row with its line, from 0, but for Markdown's fences and rules.
fn each_row(text: &str, separator: char, mut show: impl FnMut(u32, Result<Fields<'_>>) -> Result<()>) -> Result<()> {
    let (text, delimiter): (Cow<'_, str>, u8) = if separator.is_ascii() {
        (text.into(), separator as u8)
    } else {
        (text.replace(separator, UNIT_SEPARATOR).into(), UNIT_SEPARATOR.as_bytes()[0])
    };
    // With a last line end, a quote that is still open always holds one.
    let bytes = text.as_bytes().chain(&b"\n"[..]);
    let mut reader = ReaderBuilder::new().delimiter(delimiter).has_headers(false).flexible(true).from_reader(bytes);
    let (mut record, mut start) = (StringRecord::new(), reader.position().clone());
    let unreadable = |error: csv::Error| Error::new(error.to_string(), "save the file as CSV again");
    while reader.read_record(&mut record).map_err(unreadable)? {
        // `csv` passes over empty lines without a word, so they are counted here.
        let passed = &text[start.byte() as usize..text.len().min(reader.position().byte() as usize)];
        let written = passed.trim_start_matches('\n');
        let line = (start.line() as usize - 1 + passed.len() - written.len()) as u32;
        let is_rule = written.contains("---") && written.chars().all(|c| "-|+: \n".contains(c));
        if !is_rule && !written.starts_with("```") {
            let fields = check_quotes(&record, written).map(|()| Fields { record: &record, next: 0, separator });
            show(line, fields).map_err(|error| error.at(message::line(line + 1)))?;
        }
        start = reader.position().clone();
    }
    Ok(())
}

/// A field of several lines must stand in the file just as CSV writes it, between two quotes.
fn check_quotes(record: &StringRecord, mut written: &str) -> Result<()> {
    for field in record.iter().filter(|field| field.contains('\n')) {
        let Some((_, rest)) = written.split_once(&format!("\"{}\"", field.trim_end_matches(' ').replace('"', "\"\"")))
        else {
            let help = "close it, or remove it; is the file cut off?";
            return Err(Error::new("a quote opens on this line and never closes", help));
        };
        written = rest;
    }
    Ok(())
}

/// A row's fields. People also type what CSV does not allow: `gamma(4, 1)` without quotes, a space before a quote, and
/// several spaces as one separator.
struct Fields<'a> {
    record: &'a StringRecord,
    next: usize,
    separator: char,
}

impl<'a> Iterator for Fields<'a> {
    type Item = Cow<'a, str>;

    fn next(&mut self) -> Option<Cow<'a, str>> {
        let record = self.record;
        let first = (self.next..record.len()).find(|&at| self.separator != ' ' || !record[at].is_empty())?;
        self.next = first + 1;
        let field = &record[first];
        let after_quote = field.strip_prefix(' ').and_then(|field| field.trim_start().strip_prefix('"'));
        let closing = match after_quote {
            Some(_) => '"',
            None if cell::opens_law(field) => ')',
            None if field.contains(UNIT_SEPARATOR) => {
                return Some(field.replace(UNIT_SEPARATOR, &self.separator.to_string()).into());
            }
            None => return Some(field.into()),
        };
        let piece = |at: usize| if at == first { after_quote.unwrap_or(field) } else { &record[at] };
        let Some(last) = (first..record.len()).take(MOST_PIECES).find(|&at| piece(at).contains(closing)) else {
            return Some(field.into());
        };
        self.next = last + 1;
        let whole = (first..=last).map(piece).collect::<Vec<_>>().join(&self.separator.to_string());
        Some(match (after_quote, whole.trim_end().strip_suffix('"')) {
            (Some(_), Some(inside)) => inside.replace("\"\"", "\"").into(),
            (Some(_), None) => format!("\"{whole}").into(),
            (None, _) => whole.into(),
        })
    }
}
