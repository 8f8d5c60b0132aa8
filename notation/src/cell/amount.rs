//! One length of time: `12`, `12 min`, `1 h 30 min`, `0:12:30`, `PT12M30S`.

use super::error::CellError;
use super::measure::Measure;
use super::number::{self, Marks};
use crate::{Colon, Decimal, Unit};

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
        let (days, text) = split_days(text);
        let two_parts = if days.is_some() { Some(Colon::HoursMinutes) } else { notation.colon() };
        clock(text, two_parts)
            .map(|value| Amount { value: value + days.unwrap_or(0.0) * 86_400.0, scale: Scale::Clock })
    } else if text.starts_with("pt") || text.starts_with("p0dt") {
        iso_duration(text).map(|value| Amount { value, scale: Scale::Clock }).ok_or(CellError::NotATime)
    } else {
        with_units(text, notation.marks)
    }
}

/// The seconds in an ISO 8601 duration such as `PT1H30M`.
pub fn iso_duration(text: &str) -> Option<f64> {
    let text = text.to_ascii_lowercase();
    let (sign, text) = text.strip_prefix('-').map_or((1.0, &*text), |text| (-1.0, text));
    let Amount { value, scale } =
        with_units(&text.strip_prefix('p')?.replace('t', ""), Marks::Known(Decimal::Point)).ok()?;
    Some(sign * scale.unit()?.convert(value, Unit::Second))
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

/// The days before a clock, as Python writes them: `0 days 00:04:00`, `1 day, 2:30:00`.
fn split_days(text: &str) -> (Option<f64>, &str) {
    let split = text.split_once(" day").and_then(|(days, rest)| Some((days.parse::<u32>().ok()?, rest)));
    split.map_or((None, text), |(days, rest)| (Some(days.into()), rest.trim_start_matches(['s', ',', ' '])))
}

/// Seconds in `0:12:30`, or in `12:30` if a unit after it or `two_parts` says what that is.
fn clock(text: &str, two_parts: Option<Colon>) -> Result<f64, CellError> {
    let digits = text.trim_end_matches(char::is_alphabetic);
    let two_parts = match (&text[digits.len()..], Unit::named(&text[digits.len()..])) {
        ("", _) => two_parts,
        (_, Some(Unit::Hour)) => Some(Colon::HoursMinutes),
        (_, Some(Unit::Minute)) => Some(Colon::MinutesSeconds),
        _ => return Err(CellError::NotATime),
    };
    let parts: Vec<&str> = digits.trim_end().splitn(4, ':').collect();
    let mut total = 0.0;
    for (place, part) in parts.iter().enumerate() {
        let is_digit = |c: char| c.is_ascii_digit() || place + 1 == parts.len() && matches!(c, '.' | ',');
        match part.replace(',', ".").parse::<f64>() {
            Ok(value) if part.chars().all(is_digit) && (place == 0 || value < 60.0) => total = total * 60.0 + value,
            _ => return Err(CellError::NotATime),
        }
    }
    match (parts.len(), two_parts) {
        (3, _) | (2, Some(Colon::MinutesSeconds)) => Ok(total),
        (2, Some(Colon::HoursMinutes)) => Ok(total * 60.0),
        (2, None) => Err(CellError::UnclearClock),
        _ => Err(CellError::NotATime),
    }
}

/// `12 min`, or units from the largest down: `1 h 30 min`, `1h30`.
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
