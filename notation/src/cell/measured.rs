//! Cells that bring a unit of their own: `2 t`, `50%`, `500 kg/h`, `5 min + 6 s/pc`.

use super::amount::{Notation, Scale};
use super::content::Cell;
use super::error::CellError;
use super::law::Time;
use super::measure::Measure;
use super::number::{self, Marks};
use super::read::{folded, time};

/// A cell's number, and the unit that the cell shows with it. `50%` is 50, however the spreadsheet keeps it.
pub fn measured(cell: Cell<'_>, marks: Marks) -> Result<(f64, Option<Measure>), CellError> {
    match cell {
        Cell::Number(value) => Ok((value, None)),
        Cell::Formatted(value, format) if format.is_percent() => Ok((value * 100.0, Some(Measure::Percent))),
        Cell::Formatted(_, format) if format.has_unknown_unit() => Err(CellError::UnknownUnit),
        Cell::Formatted(value, format) => Ok((value, format.measure)),
        Cell::Text(text) => {
            let text = folded(text);
            let (numeral, unit) = match number::parse(&text, marks) {
                Err(CellError::NotATime) => split_unit(&text).ok_or(CellError::NotATime)?,
                plain => return plain.map(|value| (value, None)),
            };
            let value = number::parse(numeral, marks)?;
            Ok((value, Some(Measure::named(unit).ok_or(CellError::UnknownUnit)?)))
        }
        Cell::Uncalculated => Err(CellError::Uncalculated),
        Cell::Duration { .. } | Cell::Date { .. } => Err(CellError::NotATime),
    }
}

/// One term of a machine's work, as a cell gives it.
#[derive(Debug, Clone, PartialEq)]
pub struct Term {
    /// Under a rate, its number is the rate.
    pub time: Time,
    /// The cell's own `s/pc` or `kg/h`. A plain unit of time is in `time`.
    pub measure: Option<Measure>,
}

/// Reads a time, a time for a quantity or a rate; or the sum of two, as in `5 min + 6 s/pc`.
pub fn work(cell: Cell<'_>, notation: Notation) -> Result<(Term, Option<Term>), CellError> {
    match (term(cell, notation), cell.text().and_then(|text| text.split_once('+'))) {
        (Err(CellError::NotATime), Some((one, other))) => {
            let [one, other] = [one, other].map(|text| term(Cell::Text(text.trim()), notation));
            let (one, other) = (one?, other?);
            let is_fixed = |term: &Term| term.measure.is_none() && term.time.scale != Scale::Plain;
            match (is_fixed(&one), is_fixed(&other)) {
                (true, false) if other.measure.is_some() => Ok((other, Some(one))),
                (false, true) if one.measure.is_some() => Ok((one, Some(other))),
                _ => Err(CellError::NotATime),
            }
        }
        (term, _) => Ok((term?, None)),
    }
}

fn term(cell: Cell<'_>, notation: Notation) -> Result<Term, CellError> {
    let by_quantity = |number: Cell<'_>, measure: Measure| {
        let Time { law, scale } = time(number, Notation { measure: Some(measure), ..notation })?;
        Ok(Term { time: Time { law, scale: scale.or(measure.unit()) }, measure: Some(measure) })
    };
    let is_by_quantity = |measure: &Measure| measure.per().is_some();
    if let Cell::Formatted(value, format) = cell
        && let Some(measure) = format.measure.filter(is_by_quantity)
    {
        return by_quantity(Cell::Number(value), measure);
    }
    let error = match time(cell, notation) {
        Ok(time) => return Ok(Term { time, measure: None }),
        Err(error) => error,
    };
    let Some(text) = cell.text().map(folded) else { return Err(error) };
    match split_unit(&text).and_then(|(number, unit)| Some((number, Measure::named(unit).filter(is_by_quantity)?))) {
        Some((number, measure)) => by_quantity(Cell::Text(number), measure),
        None => Err(error),
    }
}

/// Parts `3..5 s/pc` or `gamma(4, 1) s/pc` where the unit begins.
fn split_unit(text: &str) -> Option<(&str, &str)> {
    let digit = text.find(|c: char| c.is_ascii_digit())?;
    let from = if text[..digit].contains('(') { text.find(')')? } else { digit };
    let (number, unit) = text.split_at(from + text[from..].find(|c: char| c.is_alphabetic() || c == '%')?);
    Some((number.trim(), unit))
}
