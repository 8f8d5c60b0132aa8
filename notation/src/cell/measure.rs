//! What numbers are counted in, as a heading, a cell or a number format states it.

use std::fmt;

use super::read::folded;
use crate::words::{TIME, Vocabulary, words};
use crate::{Colon, QuantityUnit, Unit};

/// Words that stand for the stroke in `kg/h`.
const PER: [&str; 6] = [" per ", " each ", " pro ", " par ", " por ", " je "];
const PIECES_PER_HOUR: Vocabulary = Vocabulary("cph pph uph bph");
const PERCENT: Vocabulary = Vocabulary("percent pct prozent");
const OF_NO_USE: Vocabulary = Vocabulary("eur usd gbp chf kr zł kc kw kwh rpm");

/// A unit, or the quotient of two.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Measure {
    Time(Unit),
    /// `s/pc`, `min/100 pcs`, `min/kg`, `min per tray`
    TimePer(Unit, QuantityUnit),
    /// `pcs/h`, `kg/h`, `bottles/min`
    Rate(QuantityUnit, Unit),
    /// `t`, `dozens`, `racks`
    Quantity(QuantityUnit),
    /// `pcs/rack`, `kg per batch`
    Ratio(QuantityUnit, QuantityUnit),
    /// `h/day`
    TimeShare(Unit, Unit),
    Percent,
    /// A bare `m`, which only its column's role can settle.
    MinutesOrMetres,
    /// `hh:mm`; `None` for `h:mm:ss`, which needs no telling.
    Clock(Option<Colon>),
    /// Euros, degrees, kilowatts: known, and of no use to a plan.
    Other,
}

impl Measure {
    /// Reads `min`, `in minutes`, `min/100 pcs`, `kg per hour`, `hh:mm`, `t` or `%`. All of the text must be understood.
    pub fn named(text: &str) -> Option<Self> {
        let mut text =
            folded(text.trim().trim_start_matches(['(', '['])).replace("(s)", "").replace([')', ']', '"'], "");
        while let Some((first, rest)) = text.split_once(' ')
            && (matches!(first, "in" | "en") || TIME.has(first))
        {
            text = rest.to_owned();
        }
        if text.contains(['€', '$', '£', '¥', '₹', '₩', '₽', '°']) {
            return Some(Self::Other);
        }
        if text.contains(':') {
            return Self::clock(&text);
        }
        let text = PER.iter().fold(text + " ", |text, per| text.replace(per, "/"));
        match text.split_once('/') {
            Some((above, below)) => Self::quotient(above.trim(), below.trim()),
            None => Self::simple(text.trim()),
        }
    }

    /// As [`named`](Self::named), beside what may be a machine's name: `Oven (D)` and `Press (L)` state no unit.
    pub fn stated(text: &str) -> Option<Self> {
        let is_letter =
            matches!(text.trim().as_bytes(), [letter] if letter.is_ascii_uppercase() && !b"HS".contains(letter));
        // Nor do `Oven (2)` and `Press (40 t)`.
        let is_size = text.trim().starts_with(|c: char| c.is_ascii_digit());
        let is_part_of_name = |measure: &Self| is_letter || is_size && matches!(measure, Self::Quantity(_));
        Self::named(text).filter(|measure| !is_part_of_name(measure))
    }

    fn clock(text: &str) -> Option<Self> {
        match words(text).iter().map(String::as_str).collect::<Vec<_>>()[..] {
            ["h" | "hh", "m" | "mm"] => Some(Self::Clock(Some(Colon::HoursMinutes))),
            ["m" | "mm", "s" | "ss"] => Some(Self::Clock(Some(Colon::MinutesSeconds))),
            ["h" | "hh", "m" | "mm", "s" | "ss", ..] => Some(Self::Clock(None)),
            _ => None,
        }
    }

    fn simple(word: &str) -> Option<Self> {
        match word {
            "m" => Some(Self::MinutesOrMetres),
            // These say how a column of dates is read.
            "whole days" | "end of week" | "start of week" => Some(Self::Other),
            _ if word == "%" || PERCENT.has(word) => Some(Self::Percent),
            _ if PIECES_PER_HOUR.has(word) => Some(Self::Rate(QuantityUnit::PIECE, Unit::Hour)),
            _ if OF_NO_USE.has(&words(word).concat()) => Some(Self::Other),
            _ => Unit::named(word).map(Self::Time).or_else(|| QuantityUnit::named(word).map(Self::Quantity)),
        }
    }

    fn quotient(above: &str, below: &str) -> Option<Self> {
        // `min each` is for one piece.
        let below = if below.is_empty() { Self::Quantity(QuantityUnit::PIECE) } else { Self::simple(below)? };
        let above =
            if above.is_empty() || above == "1" { Self::Quantity(QuantityUnit::PIECE) } else { Self::simple(above)? };
        // Beside a unit of time, `m` is a metre; beside a quantity, a minute.
        match (above, below) {
            (Self::Other, _) | (_, Self::Other) => Some(Self::Other),
            (Self::Time(above), Self::Time(below)) => Some(Self::TimeShare(above, below)),
            (Self::Quantity(above), Self::Quantity(below)) => Some(Self::Ratio(above, below)),
            (Self::Time(_), _) | (_, Self::Quantity(_)) => Some(Self::TimePer(above.unit()?, below.quantity()?)),
            _ => Some(Self::Rate(above.quantity()?, below.unit()?)),
        }
    }

    /// The unit of time in which it counts. A rate has none.
    pub fn unit(self) -> Option<Unit> {
        match self {
            Self::Time(unit) | Self::TimePer(unit, _) => Some(unit),
            Self::MinutesOrMetres => Some(Unit::Minute),
            _ => None,
        }
    }

    /// The unit of quantity that it is.
    pub fn quantity(self) -> Option<QuantityUnit> {
        match self {
            Self::Quantity(unit) => Some(unit),
            Self::MinutesOrMetres => Some(QuantityUnit::METRE),
            _ => None,
        }
    }

    /// The quantity that a time or a rate is for.
    pub fn per(self) -> Option<QuantityUnit> {
        if let Self::TimePer(_, unit) | Self::Rate(unit, _) = self { Some(unit) } else { None }
    }

    /// Whether a machine's work can be given in it: as a time, a time for a quantity, or a rate.
    pub fn is_work(self) -> bool {
        self.unit().is_some() || matches!(self, Self::Rate(..) | Self::Clock(_))
    }
}

/// In a form that [`Measure::named`] reads.
impl fmt::Display for Measure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Time(unit) => write!(f, "{unit}"),
            Self::TimePer(unit, QuantityUnit::PIECE) => write!(f, "{unit}/pc"),
            Self::TimePer(above, below) => write!(f, "{above}/{below}"),
            Self::Rate(above, below) => write!(f, "{above}/{below}"),
            Self::Quantity(unit) => write!(f, "{unit}"),
            Self::Ratio(above, below) => write!(f, "{above}/{below}"),
            Self::TimeShare(above, below) => write!(f, "{above}/{below}"),
            Self::Percent => f.write_str("%"),
            Self::MinutesOrMetres => f.write_str("m"),
            Self::Clock(Some(Colon::HoursMinutes)) => f.write_str("h:mm"),
            Self::Clock(Some(Colon::MinutesSeconds)) => f.write_str("m:ss"),
            Self::Clock(None) => f.write_str("h:mm:ss"),
            Self::Other => f.write_str("€"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_unit_is_read_whole_or_not_at_all() {
        let cases = [
            ("in Minutes", "min"),
            ("min per 1,000 Stk.", "min/1000 pcs"),
            ("Min/100", "min/100 pcs"),
            ("min each", "min/pc"),
            ("kg per hour", "kg/h"),
            ("m/min", "m/min"),
            ("min/m", "min/m"),
            ("s/m²", "s/m2"),
            ("Bottles/min", "bottles/min"),
            ("cph", "pcs/h"),
            ("Boards per panel", "boards/panels"),
            ("h/day", "h/d"),
            ("L", "L"),
        ];
        for (text, shown) in cases {
            let measure = Measure::named(text).expect(text);
            assert_eq!((measure.to_string().as_str(), Measure::named(shown)), (shown, Some(measure)));
        }
        for unknown in ["week", "min/widget", "pcs/shift", "min/pc/operator", "min approx", "gal/h", ""] {
            assert_eq!(Measure::named(unknown), None, "{unknown}");
        }
    }
}
