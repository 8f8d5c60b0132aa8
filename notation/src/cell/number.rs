//! Numbers, with either decimal mark and any way of grouping thousands.

use super::error::CellError;
use crate::Decimal;

/// How to read `1,200` and `1.200`. Every other number shows by itself which mark is which.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Marks {
    Known(Decimal),
    /// `1.200` is 1.2, and `1,200` is unclear.
    #[default]
    LikelyPoint,
    /// Both are unclear.
    Unknown,
}

/// Reads a number without a unit.
pub(super) fn parse(text: &str, marks: Marks) -> Result<f64, CellError> {
    let (sign, digits) = match text.strip_prefix('-') {
        Some(digits) => (-1.0, digits),
        None => (1.0, text.strip_prefix('+').unwrap_or(text)),
    };
    let (mantissa, exponent) = digits.split_at(digits.bytes().position(|byte| byte == b'e').unwrap_or(digits.len()));
    let is_numeral = |byte: u8| byte.is_ascii_digit() || matches!(byte, b'.' | b',' | b' ' | b'\'');
    if !mantissa.bytes().all(is_numeral) {
        return if matches!(digits, "nan" | "inf" | "infinity" | "∞") {
            Err(CellError::Placeholder)
        } else {
            Err(CellError::NotATime)
        };
    }
    let decimal = match (mark_of(mantissa), marks) {
        (Mark::Unneeded, _) => Decimal::Point,
        (Mark::Shown(decimal), _) | (Mark::Unclear(_), Marks::Known(decimal)) => decimal,
        (Mark::Unclear(Decimal::Point), Marks::LikelyPoint) => Decimal::Point,
        (Mark::Unclear(_), _) => return Err(CellError::UnclearMark),
    };
    if decimal == Decimal::Point
        && let Ok(value) = digits.parse::<f64>()
    {
        return Ok(sign * value);
    }
    let mark = if decimal == Decimal::Point { '.' } else { ',' };
    let (whole, fraction) = mantissa.split_once(mark).unwrap_or((mantissa, ""));
    let mut groups = whole.split([',', '.', ' ', '\'']);
    let first = groups.next().unwrap_or_default();
    if first.len() < whole.len() && !(leads_thousands(first) && groups.all(|group| group.len() == 3)) {
        return Err(CellError::NotATime);
    }
    let whole: String = whole.chars().filter(char::is_ascii_digit).collect();
    format!("{whole}.{fraction}{exponent}").parse::<f64>().map(|value| sign * value).map_err(|_| CellError::NotATime)
}

/// The decimal mark of each number in a cell that shows it beyond doubt.
pub fn marks_shown(text: &str) -> impl Iterator<Item = Decimal> {
    // Between brackets a comma may part two arguments.
    let telling = text.contains(['.', ',']) && !text.contains('(');
    let numerals = text.split("..").flat_map(|part| part.split(|c: char| !c.is_ascii_digit() && c != '.' && c != ','));
    let numerals =
        numerals.take_while(move |_| telling).filter(|numeral| numeral.ends_with(|c: char| c.is_ascii_digit()));
    numerals.filter_map(|numeral| if let Mark::Shown(decimal) = mark_of(numeral) { Some(decimal) } else { None })
}

enum Mark {
    Unneeded,
    Shown(Decimal),
    /// This mark, once, with three digits after it.
    Unclear(Decimal),
}

fn mark_of(numeral: &str) -> Mark {
    let Some(at) = numeral.bytes().rposition(|byte| matches!(byte, b'.' | b',')) else { return Mark::Unneeded };
    let (before, last, after) = (&numeral[..at], &numeral[at..=at], &numeral[at + 1..]);
    let (this, other) = if last == "." { (Decimal::Point, Decimal::Comma) } else { (Decimal::Comma, Decimal::Point) };
    if before.contains(last) {
        Mark::Shown(other)
    } else if after.len() == 3 && leads_thousands(before) {
        Mark::Unclear(this)
    } else {
        Mark::Shown(this)
    }
}

fn leads_thousands(digits: &str) -> bool {
    (1..=3).contains(&digits.len()) && !digits.starts_with('0') && digits.bytes().all(|byte| byte.is_ascii_digit())
}
