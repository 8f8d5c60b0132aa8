//! Reads a cell as a time or a number.

use std::borrow::Cow;

use mombo_model::message::quoted;
use mombo_model::{Error, option_as};

use super::amount::{self, Amount, Notation, Scale};
use super::content::Cell;
use super::error::CellError;
use super::law::{self, Distribution, Time};
use super::measure::Measure;
use super::measured::work;
use super::number::Marks;
use crate::{Colon, Unit};

/// Reads any cell that holds a time.
pub fn time(cell: Cell<'_>, notation: Notation) -> Result<Time, CellError> {
    match (amount(cell, notation), cell) {
        (Err(CellError::NotATime), Cell::Text(text)) => law::parse(&folded(text), notation),
        (amount, _) => Distribution::Fixed.of(&[amount?]),
    }
}

/// Reads a cell that holds one number or duration.
pub fn amount(cell: Cell<'_>, notation: Notation) -> Result<Amount, CellError> {
    match cell {
        Cell::Number(value) => Ok(Amount { value, scale: Scale::Plain }),
        Cell::Formatted(value, format) => match format.measure {
            Some(measure) if measure.unit().is_none() && !matches!(measure, Measure::Clock(_)) => {
                Err(CellError::NotATime)
            }
            measure => Ok(Amount { value, scale: Scale::Plain.or(measure.and_then(Measure::unit)) }),
        },
        Cell::Duration { seconds, shows_seconds } => {
            Ok(Amount { value: as_typed(seconds, shows_seconds, notation)?, scale: Scale::Clock })
        }
        Cell::Date { .. } => Err(CellError::Date),
        Cell::Uncalculated => Err(CellError::Uncalculated),
        Cell::Text(text) => amount::parse(&folded(text), notation),
    }
}

/// A spreadsheet takes a typed `4:30` for hours and minutes, whatever the heading says.
fn as_typed(seconds: f64, shows_seconds: bool, notation: Notation) -> Result<f64, CellError> {
    let may_be_mistaken = seconds >= 3600.0 && seconds % 60.0 == 0.0;
    let heading_says_so = notation.measure == Some(Measure::Clock(Some(Colon::MinutesSeconds)));
    match (notation.colon(), shows_seconds) {
        (Some(Colon::MinutesSeconds), false) if heading_says_so || notation.clock.is_some() => Ok(seconds / 60.0),
        (Some(Colon::MinutesSeconds), false) if may_be_mistaken => Err(CellError::UnclearClock),
        (Some(Colon::MinutesSeconds), true) if may_be_mistaken && heading_says_so => {
            notation.clock.map(|_| seconds / 60.0).ok_or(CellError::UnclearClock)
        }
        _ => Ok(seconds),
    }
}

/// Whether the cell was meant as a time, even if it is a faulty one.
pub fn is_time(cell: Cell<'_>) -> bool {
    !matches!(work(cell, Notation::default()), Err(CellError::NotATime | CellError::Date))
}

/// The cell's value, if it is a number and no time: `12`, `12 pcs`.
pub fn number(cell: Cell<'_>, marks: Marks) -> Result<f64, CellError> {
    let cell = match cell {
        Cell::Formatted(value, format) if format.measure.and_then(Measure::unit).is_none() => Cell::Number(value),
        Cell::Text(text) => Cell::Text(text.strip_suffix("pcs").map_or(text, str::trim_end)),
        _ => cell,
    };
    let amount = amount(cell, Notation { marks, ..Notation::default() })?;
    (amount.scale == Scale::Plain && amount.value.is_finite()).then_some(amount.value).ok_or(CellError::NotATime)
}

/// The cell's value, if it is a whole number and no more.
pub fn whole(cell: Cell<'_>, marks: Marks) -> Option<f64> {
    number(cell, marks).ok().filter(|value| value.fract() == 0.0)
}

/// A length of time such as `480`, `8h`, `7 h 30 min` or `7:30:00`, counted in `unit`. `7:30` is hours and minutes.
pub fn duration(text: &str, unit: Option<Unit>) -> Result<f64, Error> {
    let notation = Notation { marks: Marks::LikelyPoint, clock: Some(Colon::HoursMinutes), measure: None };
    let Ok(amount) = amount(Cell::Text(text.trim()), notation) else {
        let help = "write a number (480) or a duration (8h, 7 h 30 min, 7:30:00)";
        return Err(Error::new(format!("{} is not a length of time", quoted(text)), help));
    };
    mombo_model::limits::check_time(amount.value)?;
    match (amount.scale.unit(), unit) {
        (None, _) => Ok(amount.value),
        (Some(from), Some(to)) => Ok(from.convert(amount.value, to)),
        (Some(_), None) => Err(Error::new(
            format!("{} has a unit, but the instance's times have none", quoted(text)),
            format!("write a plain number, or say what the times are in, as in {}", option_as("unit", "min")),
        )),
    }
}

/// Lower-case text, with the ASCII form of what word processors and East Asian keyboards put in its place.
pub fn folded(text: &str) -> Cow<'_, str> {
    if text.bytes().all(|byte| byte.is_ascii() && !byte.is_ascii_uppercase()) {
        return text.into();
    }
    let plain = text.chars().map(|c| match c {
        '\u{ff01}'..='\u{ff5e}' => char::from((u32::from(c) - 0xfee0) as u8),
        '\u{2212}' | '\u{2013}' | '\u{2014}' => '-',
        '\u{2019}' => '\'',
        c if c.is_whitespace() => ' ',
        c => c,
    });
    plain.collect::<String>().to_lowercase().replace('…', "..").into()
}
