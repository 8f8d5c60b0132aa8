//! One length of time: `12`, `12 min`, `1 h 30 min`, `0:12:30`, `PT12M30S`.

use jiff::{Span, SpanRelativeTo};

use super::error::CellError;
use super::measure::Measure;
use super::number::{self, Marks};
use crate::{Colon, Unit};

/// How to read what could mean two things.
#[derive(Debug, Clone, Copy, Default)]
pub struct Notation {
    pub marks: Marks,
    /// What the user says that `12:30` means.
    pub clock: Option<Colon>,
    /// What the column's heading states.
    pub measure: Option<Measure>,
}

impl Notation {
    /// What `12:30` means.
    pub(super) fn colon(self) -> Option<Colon> {
        self.clock.or(match (self.measure, self.measure.and_then(Measure::unit)) {
            (Some(Measure::Clock(colon)), _) => colon,
            (_, Some(Unit::Hour)) => Some(Colon::HoursMinutes),
            (_, Some(Unit::Minute | Unit::Second)) => Some(Colon::MinutesSeconds),
            _ => None,
        })
    }
}

/// What a number is counted in.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Scale {
    /// The cell does not say.
    Plain,
    In(Unit),
    /// Seconds, of a time that was written in several units and so prefers none.
    Clock,
}

impl Scale {
    pub fn unit(self) -> Option<Unit> {
        match self {
            Self::Plain => None,
            Self::In(unit) => Some(unit),
            Self::Clock => Some(Unit::Second),
        }
    }

    /// This scale, or `unit` if there is none.
    pub fn or(self, unit: Option<Unit>) -> Self {
        if self == Self::Plain { unit.map_or(self, Self::In) } else { self }
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Amount {
    pub value: f64,
    pub scale: Scale,
}

/// Reads folded text.
pub(super) fn parse(text: &str, notation: Notation) -> Result<Amount, CellError> {
    match number::parse(text, notation.marks) {
        Err(CellError::NotATime) => {}
        plain => return plain.map(|value| Amount { value, scale: Scale::Plain }),
    }
    if is_placeholder(text) {
        Err(CellError::Placeholder)
    } else if is_date(text) {
        Err(CellError::Date)
    } else if text.contains(':') {
        clock(text, notation.colon()).map(|value| Amount { value, scale: Scale::Clock })
    } else if text.starts_with("pt") || text.starts_with("p0dt") {
        iso_duration(text).map(|value| Amount { value, scale: Scale::Clock }).ok_or(CellError::NotATime)
    } else {
        with_units(text, notation.marks)
    }
}

/// The seconds in an ISO 8601 duration such as `PT1H30M`.
pub fn iso_duration(text: &str) -> Option<f64> {
    text.trim_start_matches('-').starts_with(['P', 'p']).then(|| seconds_in(text))?
}

/// Any duration that jiff reads, with days of 24 hours.
fn seconds_in(text: &str) -> Option<f64> {
    // jiff takes nine decimals at most, and programs print a float with more.
    let start = text.find('.').map_or(text.len(), |point| point + 1);
    let decimals = text[start..].bytes().take_while(u8::is_ascii_digit).count();
    let text = [&text[..start + decimals.min(9)], &text[start + decimals..]].concat();
    text.parse::<Span>().ok()?.total((jiff::Unit::Second, SpanRelativeTo::days_are_24_hours())).ok()
}

fn is_placeholder(text: &str) -> bool {
    let is_formula_error = text.starts_with('#') && text.ends_with(['!', '?']) || text.starts_with("err:");
    is_formula_error || matches!(text, "-" | "--" | "?" | "n/a" | "#n/a" | "na" | "null" | "none" | "tbd")
}

/// `2026-03-04`, `3/4/2007`, `03/04/07`, `31.01.24` or `4-Mar`, with or without a time of day. `3/4/7` is not one.
fn is_date(text: &str) -> bool {
    const MONTHS: [&str; 12] = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"];
    let mut words = text.split(|c: char| !c.is_alphabetic());
    if text.contains(|c: char| c.is_ascii_digit()) && words.any(|word| MONTHS.contains(&word)) {
        return true;
    }
    let day = text.split([' ', 't']).next().unwrap_or_default();
    ['/', '-', '.'].into_iter().any(|mark| {
        let mut parts = day.split(mark).map(|part| part.parse::<u16>().ok().map(|number| (number, part.len())));
        let [Some(Some(a)), Some(Some(b)), Some(Some(c)), None] = [(); 4].map(|()| parts.next()) else { return false };
        let is_year = |(number, _): (u16, usize)| (1900..2200).contains(&number);
        let is_day = |(number, _): (u16, usize)| (1..=31).contains(&number);
        let is_padded = |(number, digits): (u16, usize)| number < 10 && digits == 2;
        let short = c.1 == 2 && (mark != '/' || [a, b, c].into_iter().any(is_padded));
        is_day(b) && (is_year(a) && is_day(c) || is_day(a) && a.0.min(b.0) <= 12 && (is_year(c) || short))
    })
}

/// Seconds in `0:12:30` or Python's `1 day, 2:30:00`, or in `12:30` if a unit after it or `two_parts` says what that is.
fn clock(text: &str, two_parts: Option<Colon>) -> Result<f64, CellError> {
    let (digits, unit) = text.split_at(text.trim_end_matches(char::is_alphabetic).len());
    let digits = digits.trim_end();
    // `1 00:04:00` is how Django and Oracle write a day and four minutes.
    if let Some((days, rest)) = digits.split_once(' ').filter(|(_, rest)| rest.matches(':').count() == 2)
        && let (Ok(days), "") = (days.parse::<u8>(), unit)
        && !rest.contains(' ')
    {
        return Ok(Unit::Day.convert(days.into(), Unit::Second) + clock(rest, None)?);
    }
    let two_parts = match Unit::named(unit) {
        None if unit.is_empty() && digits.contains(" day") => Some(Colon::HoursMinutes),
        None if unit.is_empty() => two_parts,
        Some(Unit::Hour) => Some(Colon::HoursMinutes),
        Some(Unit::Minute) => Some(Colon::MinutesSeconds),
        _ => return Err(CellError::NotATime),
    };
    // jiff lets minutes and seconds run past 59, where they are more likely a slip.
    let is_on_a_clock = |part: &str| part.replace(',', ".").parse::<f64>().is_ok_and(|value| value < 60.0);
    if !digits.starts_with(|c: char| c.is_ascii_digit()) || !digits.split(':').skip(1).all(is_on_a_clock) {
        return Err(CellError::NotATime);
    }
    let seconds = match (digits.matches(':').count(), two_parts) {
        (1, Some(Colon::HoursMinutes)) => seconds_in(&format!("{digits}:00")),
        (1, Some(Colon::MinutesSeconds)) => seconds_in(&format!("0:{digits}")),
        (1, None) if seconds_in(&format!("0:{digits}")).is_some() => return Err(CellError::UnclearClock),
        _ => seconds_in(digits),
    };
    seconds.ok_or(CellError::NotATime)
}

/// `12 min`, or units from the largest down: `1 h 30 min`, `1h30`. jiff knows English units alone, and neither thousands
/// marks nor which unit was written.
fn with_units(mut text: &str, marks: Marks) -> Result<Amount, CellError> {
    let mut parts: Vec<(f64, Unit)> = Vec::new();
    while !text.is_empty() {
        let (numeral, rest) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
        let (word, rest) = rest.split_at(rest.find(|c: char| !c.is_alphabetic()).unwrap_or(rest.len()));
        let larger = parts.last().map(|&(_, unit)| unit);
        let unit = match (word, larger) {
            ("", Some(Unit::Hour)) => Unit::Minute,
            ("", Some(Unit::Minute)) => Unit::Second,
            _ => Unit::named(word).ok_or(CellError::NotATime)?,
        };
        // In `1h - 2h` and `1h..2h`, the second part ends a range.
        if larger.is_some_and(|larger| larger <= unit || !numeral.starts_with(|c: char| c.is_ascii_digit())) {
            return Err(CellError::NotATime);
        }
        parts.push((number::parse(numeral.trim(), marks)?, unit));
        text = rest.strip_prefix('.').filter(|rest| !rest.starts_with(char::is_numeric)).unwrap_or(rest).trim_start();
    }
    match parts[..] {
        [] => Err(CellError::NotATime),
        [(value, unit)] => Ok(Amount { value, scale: Scale::In(unit) }),
        [(first, _), ..] => {
            let seconds: f64 = parts.iter().map(|&(value, unit)| unit.convert(value.abs(), Unit::Second)).sum();
            Ok(Amount { value: seconds.copysign(first), scale: Scale::Clock })
        }
    }
}
