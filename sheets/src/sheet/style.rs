//! Excel's number formats, which decide whether a number is a date, a duration or an amount of money.

use std::collections::HashMap;

use jiff::SignedDuration;
use jiff::civil::{Date, DateTime};
use mombo_notation::cell::{Cell, NumberFormat};

/// The most styles that are kept. Excel itself allows a quarter as many.
const MAX_STYLES: usize = 1 << 18;
/// Excel allows no longer code.
const LONGEST_CODE: usize = 255;

/// The day from which spreadsheets count.
const DAY_ZERO: DateTime = Date::constant(1899, 12, 30).at(0, 0, 0, 0);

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
    pub(super) fn define_format(&mut self, id: u32, code: &str) {
        if self.formats.len() < MAX_STYLES {
            self.formats.insert(id, parse(code));
        }
    }

    pub(super) fn add_style(&mut self, format: u32) {
        if self.format_of_style.len() < MAX_STYLES {
            self.format_of_style.push(format);
            self.formats.entry(format).or_insert_with(|| parse(built_in(format)));
        }
    }

    /// The cell that holds `number` in this style.
    pub(super) fn cell(&self, number: f64, style: usize) -> Cell<'_> {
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

/// A date in ISO 8601. One on the day from which spreadsheets count is a time alone.
pub(super) fn iso_date(text: &str) -> Option<Cell<'static>> {
    let text = text.trim().trim_end_matches('Z');
    let at: DateTime = text.parse().ok().or_else(|| Some(DAY_ZERO.date().to_datetime(text.parse().ok()?)))?;
    let shows_time = text.contains(':');
    Some(match (at.year(), at.month(), at.day()) {
        (1899, 12, 30 | 31) | (1904, 1, 1) if shows_time => {
            Cell::Duration { seconds: at.duration_since(at.start_of_day()).as_secs_f64(), shows_seconds: true }
        }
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
