//! The grammar of one cell: a number, a duration or a distribution.

mod amount;
mod flaw;
mod law;
mod number;

use std::borrow::Cow;

use mombo_model::{Law, ModelError, option_as};

pub(super) use amount::{Amount, Scale, iso_duration};
pub(super) use flaw::Flaw;
pub(super) use law::{Shape, opens_law, rescaled};
pub(super) use number::{Marks, marks_shown};

use super::message::quoted;
use super::sheet::Cell;
use super::{Colon, Unit};

/// How to read what could mean two things.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Notation {
    pub(super) marks: Marks,
    pub(super) clock: Option<Colon>,
}

/// A cell's time, and what its numbers are counted in.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct Time {
    pub(super) law: Law,
    pub(super) scale: Scale,
}

/// Reads any cell that holds a time.
pub(super) fn time(cell: Cell<'_>, notation: Notation) -> Result<Time, Flaw> {
    match (amount(cell, notation), cell) {
        (Err(Flaw::NotATime), Cell::Text(text)) => law::parse(&folded(text), notation),
        (amount, _) => Shape::Fixed.of(&[amount?]),
    }
}

/// Reads a cell that holds one number or duration.
pub(super) fn amount(cell: Cell<'_>, notation: Notation) -> Result<Amount, Flaw> {
    match cell {
        Cell::Number(value) => Ok(Amount { value, scale: Scale::Plain }),
        Cell::Duration(value) => Ok(Amount { value, scale: Scale::Clock }),
        Cell::Date { .. } => Err(Flaw::Date),
        Cell::Uncalculated => Err(Flaw::Uncalculated),
        Cell::Text(text) => amount::parse(&folded(text), notation),
    }
}

/// Whether the cell was meant as a time, even if it is a faulty one.
pub(super) fn is_time(cell: Cell<'_>) -> bool {
    !matches!(time(cell, Notation::default()), Err(Flaw::NotATime | Flaw::Date))
}

/// The cell's value, if it is a whole number and no more.
pub(super) fn whole(cell: Cell<'_>, marks: Marks) -> Option<f64> {
    let amount = amount(cell, Notation { marks, clock: None }).ok()?;
    (amount.scale == Scale::Plain && amount.value.fract() == 0.0).then_some(amount.value)
}

/// A length of time such as `480`, `8h`, `7 h 30 min` or `7:30:00`, counted in `unit`. `7:30` is hours and minutes.
pub fn duration(text: &str, unit: Option<Unit>) -> Result<f64, ModelError> {
    let notation = Notation { marks: Marks::LikelyPoint, clock: Some(Colon::HoursMinutes) };
    let Ok(amount) = amount(Cell::Text(text.trim()), notation) else {
        let help = "write a number (480) or a duration (8h, 7 h 30 min, 7:30:00)";
        return Err(ModelError::new(format!("{} is not a length of time", quoted(text)), help));
    };
    mombo_model::limits::check_time(amount.value)?;
    match (amount.scale.unit(), unit) {
        (None, _) => Ok(amount.value),
        (Some(from), Some(to)) => Ok(from.convert(amount.value, to)),
        (Some(_), None) => Err(ModelError::new(
            format!("{} has a unit, but the instance's times have none", quoted(text)),
            format!("write a plain number, or say what the times are in, as in {}", option_as("unit", "min")),
        )),
    }
}

/// Lower-case text, with the ASCII form of what word processors and East Asian keyboards put in its place.
fn folded(text: &str) -> Cow<'_, str> {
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
