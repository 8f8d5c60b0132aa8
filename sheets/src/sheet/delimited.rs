//! CSV, TSV and their kin.
//!
//! The `csv` crate lets a quote that is never closed swallow the rest of the file, which would drop jobs without a
//! word. Hence a splitter of our own, which also takes a quote after a space, and `gamma(4, 1)` without quotes.

use std::borrow::Cow;
use std::collections::BTreeMap;

use mombo_model::Error;
use mombo_model::message::{self, Result};
use mombo_notation::cell::{self, Cell};

use super::grid::{MAX_COLUMNS, Origin, Sheet};

const USUAL: [char; 4] = [',', '|', ';', '\t'];

/// Splits `text` at `separator`, or at the one that suits it best.
pub(crate) fn read(text: &str, separator: Option<char>) -> Result<Sheet> {
    let declared = declared_separator(text);
    let separator = separator.or(declared).unwrap_or_else(|| likeliest_separator(text));
    let mut records = Records { rest: text, line: 0, separator };
    if declared.is_some() {
        records.skip_line();
    }
    let mut sheet = Sheet::new(Origin::Text { separator, widths: Vec::new() });
    let mut widths: Vec<(u32, u32)> = Vec::new();
    while let Some(line) = records.next_line() {
        let filled = sheet.filled();
        let width = records.split(|column, field| {
            // Between spaces, `M1:` labels its row.
            let label = field.strip_suffix(':').filter(|_| separator == ' ' && column == 0);
            sheet.push(line, column, Cell::Text(label.unwrap_or(field)))
        });
        let width = width.map_err(|error| error.at(message::line(line + 1)))?;
        if sheet.filled() > filled && widths.last().is_none_or(|&(_, last)| last != width) {
            widths.push((line, width));
        }
    }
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
    let best = |candidates: &[char]| {
        let scored = candidates.iter().filter_map(|&separator| Some((score(text, separator)?, separator)));
        scored.max_by_key(|&(score, _)| score).map(|(_, separator)| separator)
    };
    best(&USUAL).or_else(|| best(&[':', ' ', '~', '^', '\u{ff0c}'])).unwrap_or(',')
}

/// `None` if the separator splits no two lines.
fn score(text: &str, separator: char) -> Option<usize> {
    let mut records = Records { rest: text, line: 0, separator };
    let (mut times, mut lines_of_width) = (0, BTreeMap::<u32, usize>::new());
    while records.next_line().is_some() && (records.line < 20 || text.len() - records.rest.len() < 1 << 16) {
        let split = records.split(|column, field| {
            times += usize::from(column < MAX_COLUMNS && cell::is_time(Cell::Text(field.trim())));
            Ok(())
        });
        match split {
            Ok(1) => {}
            Ok(width) => *lines_of_width.entry(width).or_default() += 1,
            Err(_) => records.skip_line(),
        }
    }
    // Prose has spaces and colons too.
    let is_table = lines_of_width.values().sum::<usize>() > 1 && (times > 0 || USUAL.contains(&separator));
    is_table.then(|| times + lines_of_width.into_values().max().unwrap_or(0))
}

struct Records<'a> {
    rest: &'a str,
    line: u32,
    separator: char,
}

impl<'a> Records<'a> {
    /// Moves to the next record, past Markdown's fences and rules, and gives its line.
    fn next_line(&mut self) -> Option<u32> {
        loop {
            let line = self.rest.lines().next()?;
            let is_rule = line.contains("---") && line.chars().all(|c| "-|+: ".contains(c));
            if !is_rule && !line.starts_with("```") && !line.is_empty() {
                return Some(self.line);
            }
            self.skip_line();
        }
    }

    fn skip_line(&mut self) {
        self.rest = self.rest.split_once('\n').map_or("", |(_, rest)| rest);
        self.line += 1;
    }

    /// Hands each field of one record to `take`, and counts them.
    fn split(&mut self, mut take: impl FnMut(u32, &str) -> Result<()>) -> Result<u32> {
        let mut width = 0;
        loop {
            self.rest = self.rest.trim_start_matches(' ');
            let field = match self.quoted_field()? {
                Some(field) => field,
                None => self.plain_field().into(),
            };
            take(width, &field)?;
            width += 1;
            match self.rest.strip_prefix(self.separator) {
                Some(rest) => self.rest = rest,
                None => break,
            }
        }
        self.skip_line();
        Ok(width)
    }

    fn plain_field(&mut self) -> &'a str {
        let end_after =
            |from: usize| self.rest[from..].find([self.separator, '\n']).map_or(self.rest.len(), |at| from + at);
        let mut end = end_after(0);
        if cell::opens_law(&self.rest[..end]) {
            let closing = self.rest[end..].char_indices().take(64).find(|&(_, c)| matches!(c, ')' | '\n'));
            if let Some((at, ')')) = closing {
                end = end_after(end + at);
            }
        }
        let (field, rest) = self.rest.split_at(end);
        self.rest = rest;
        field
    }

    /// `None` if the field is not in quotes, or only begins with them, as in `"Best" rye`.
    fn quoted_field(&mut self) -> Result<Option<Cow<'a, str>>> {
        let Some(inside) = self.rest.strip_prefix('"') else { return Ok(None) };
        let unclosed = || {
            Error::new("a quote opens on this line and never closes", "close it, or remove it; is the file cut off?")
        };
        let mut end = 0;
        loop {
            end += inside[end..].find('"').ok_or_else(unclosed)?;
            if !inside[end..].starts_with("\"\"") {
                break;
            }
            end += 2;
        }
        let (field, after) = (&inside[..end], &inside[end + 1..]);
        let after = if self.separator == ' ' { after } else { after.trim_start_matches(' ') };
        let breaks = field.matches('\n').count() as u32;
        if !after.is_empty() && !after.starts_with([self.separator, '\n']) {
            return if breaks == 0 { Ok(None) } else { Err(unclosed()) };
        }
        self.line += breaks;
        self.rest = after;
        Ok(Some(if field.contains('"') { field.replace("\"\"", "\"").into() } else { field.into() }))
    }
}
