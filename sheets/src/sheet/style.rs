//! Excel's number formats, which decide whether a number is a date, a duration or an amount of money.
//!
//! calamine tells only a date from a number. A unit, a percentage, padding zeros and whether the time of day or the
//! seconds are shown all change what a cell means, so the format's code is read here.

use std::collections::HashMap;

use calamine::{Data, Style};
use jiff::SignedDuration;
use jiff::civil::{Date, DateTime};
use jiff::fmt::temporal::Pieces;
use mombo_model::message::Result;
use mombo_notation::cell::{Cell, NumberFormat, iso_duration};

use super::grid::Sheet;

/// The most styles that are kept. Excel itself allows a quarter as many.
const MAX_STYLES: usize = 1 << 18;
/// Excel allows no longer code.
const LONGEST_CODE: usize = 255;

/// The day from which spreadsheets count.
pub(super) const DAY_ZERO: DateTime = Date::constant(1899, 12, 30).at(0, 0, 0, 0);

#[derive(Debug, Clone, PartialEq)]
enum Display {
    Digits,
    Formatted(NumberFormat),
    /// With `elapsed`, as in `[h]:mm`, it never becomes a date.
    Time {
        shows_seconds: bool,
        elapsed: bool,
    },
    Date {
        shows_time: bool,
    },
}

/// A workbook's number formats, and which of them each of its styles has.
#[derive(Default)]
pub(super) struct Styles {
    formats: HashMap<u32, Display>,
    format_of_style: Vec<u32>,
    /// Old Macs count days from 1904.
    pub(super) from_1904: bool,
}

impl Styles {
    pub(super) fn of_xlsx(listed: &[Style], from_1904: bool) -> Self {
        let mut styles = Self { from_1904, ..Self::default() };
        for format in listed.iter().map(|style| style.number_format.as_ref()) {
            // calamine says General for the built-in formats that differ from country to country.
            let code = format.map(|format| format.format_code.as_str()).filter(|&code| code != "General");
            styles.add(format.and_then(|format| format.format_id).unwrap_or(0), code);
        }
        styles
    }

    /// Adds the next style, by the number of its format. One that is built in needs no code.
    pub(super) fn add(&mut self, format: u32, code: Option<&str>) {
        if self.format_of_style.len() < MAX_STYLES {
            self.format_of_style.push(format);
            self.formats.entry(format).or_insert_with(|| parse(code.unwrap_or(built_in(format))));
        }
    }

    /// Adds one of calamine's values to `sheet`, as the cell that it is in this style.
    pub(super) fn push(&self, sheet: &mut Sheet, (row, column): (u32, u32), value: &Data, style: usize) -> Result<()> {
        let cell = match value {
            Data::Empty => return Ok(()),
            &Data::Int(number) => self.cell(number as f64, style),
            &Data::Float(number) => self.cell(number, style),
            Data::DateTime(serial) => self.cell(serial.as_f64(), style),
            Data::DateTimeIso(text) | Data::DurationIso(text) => {
                let duration = || Some(Cell::Duration { seconds: iso_duration(text)?, shows_seconds: true });
                iso_date(text, text.contains(':')).or_else(duration).unwrap_or(Cell::Text(text))
            }
            Data::String(text) => Cell::Text(text),
            &Data::Bool(truth) => Cell::Text(if truth { "TRUE" } else { "FALSE" }),
            Data::Error(error) => return sheet.push(row, column, Cell::Text(&error.to_string())),
        };
        sheet.push(row, column, cell)
    }

    /// The cell that holds `number` in this style.
    fn cell(&self, number: f64, style: usize) -> Cell<'_> {
        // A fraction of a day is seldom exact in binary; microseconds give back what was typed.
        let duration = |shows_seconds| Cell::Duration { seconds: (number * 86_400e6).round() / 1e6, shows_seconds };
        match self.format_of_style.get(style).and_then(|format| self.formats.get(format)) {
            None | Some(Display::Digits) => Cell::Number(number),
            Some(Display::Formatted(format)) => Cell::Formatted(number, format),
            Some(&Display::Time { shows_seconds, elapsed }) if elapsed || number < 60.0 => duration(shows_seconds),
            // Nobody means a time of day in the first weeks of 1900.
            Some(Display::Date { shows_time: true }) if number < 1.0 || number < 60.0 && number.fract() != 0.0 => {
                duration(true)
            }
            Some(display) => {
                // Excel believes in 29 February 1900.
                let days = number + if self.from_1904 { 1462.0 } else { f64::from(number < 60.0) };
                let at = DAY_ZERO.saturating_add(SignedDuration::from_secs((days * 86_400.0).round() as i64));
                Cell::Date { at, shows_time: *display != Display::Date { shows_time: false } }
            }
        }
    }
}

/// A date in ISO 8601. One on the day from which spreadsheets count is a time alone. One with an offset stays text,
/// since a date cell has no place for that.
pub(super) fn iso_date(text: &str, shows_time: bool) -> Option<Cell<'_>> {
    let plain = text.trim().trim_end_matches('Z');
    let at: DateTime = plain.parse().ok().or_else(|| Some(DAY_ZERO.date().to_datetime(plain.parse().ok()?)))?;
    Some(match (at.year(), at.month(), at.day()) {
        (1899, 12, 30 | 31) | (1904, 1, 1) if shows_time => {
            Cell::Duration { seconds: at.duration_since(at.start_of_day()).as_secs_f64(), shows_seconds: true }
        }
        _ if Pieces::parse(text.trim()).is_ok_and(|pieces| pieces.offset().is_some()) => Cell::Text(text),
        _ => Cell::Date { at: at.round(jiff::Unit::Second).unwrap_or(at), shows_time },
    })
}

/// The formats that a workbook uses without defining them (ECMA-376, part 1, 18.8.30), as far as they matter here.
fn built_in(id: u32) -> &'static str {
    match id {
        5..=8 | 42 | 44 => "$0",
        9 | 10 => "0%",
        14..=17 | 27..=31 | 36 | 50..=54 | 57 | 58 => "yyyy-mm-dd",
        18 | 20 | 32 | 34 | 55 => "h:mm",
        19 | 21 | 33 | 35 | 56 => "h:mm:ss",
        22 => "yyyy-mm-dd h:mm",
        45 | 47 => "mm:ss",
        46 => "[h]:mm:ss",
        _ => "",
    }
}

/// Reads the section of a format's code that is for positive numbers.
fn parse(code: &str) -> Display {
    let code = code.replace("General", "#").replace("GENERAL", "#").replace("AM/PM", "").replace("A/P", "");
    let mut chars = code.chars().take(LONGEST_CODE);
    // The digits' places with the text between them, the text before and after those, and the letters of a date.
    let (mut mask, mut prefix, mut suffix, mut letters) = (String::new(), String::new(), String::new(), String::new());
    let mut elapsed = false;
    while let Some(c) = chars.next() {
        let mut until = |end: char| chars.by_ref().take_while(|&c| c != end).collect::<String>();
        let text = match c {
            ';' => break,
            '"' => until('"'),
            '[' => match until(']') {
                inside if !inside.is_empty() && inside.chars().all(|c| "hmsHMS".contains(c)) => {
                    elapsed = true;
                    letters += &inside.to_lowercase();
                    continue;
                }
                inside => inside.strip_prefix('$').and_then(|money| money.split('-').next()).unwrap_or_default().into(),
            },
            '\\' => chars.next().into_iter().collect(),
            '_' | '*' => chars.next().map(|_| String::new()).unwrap_or_default(),
            '0' | '#' | '?' | '.' | ',' | '@' if letters.is_empty() => {
                mask.extend([std::mem::take(&mut suffix), c.into()]);
                continue;
            }
            _ if mask.is_empty() && (!letters.is_empty() || "ymdhsYMDHS".contains(c)) => {
                letters.push(c.to_ascii_lowercase());
                continue;
            }
            _ => c.into(),
        };
        if mask.is_empty() { &mut prefix } else { &mut suffix }.push_str(&text);
    }
    if letters.is_empty() {
        let mask = if mask.contains(['#', '?', 'E', 'e']) { "" } else { &mask };
        return NumberFormat::new(&prefix, mask, &suffix).map_or(Display::Digits, Display::Formatted);
    }
    // An `m` is a month unless it follows hours or stands before seconds.
    match letters.find(['h', 's']) {
        None if !elapsed => Display::Date { shows_time: false },
        _ if letters.contains('y') || letters.split_once('h').is_some_and(|(before, _)| before.contains('m')) => {
            Display::Date { shows_time: true }
        }
        _ => Display::Time { shows_seconds: letters.contains(['s', 'd']) || !letters.contains('h'), elapsed },
    }
}
