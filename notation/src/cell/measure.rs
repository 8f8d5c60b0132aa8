//! What numbers are counted in, as a heading or a number format states it.

use crate::words::{PIECE, TIME, Vocabulary, words};
use crate::{Colon, Unit};

const RATE_PER_HOUR: Vocabulary = Vocabulary("cph pph uph");
const NO_TIME: Vocabulary = Vocabulary("kg g lb lbs t pcs pieces units stk mm cm l ml eur usd gbp chf kr zł kč kw kwh");

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Measure {
    Time(Unit),
    /// `s/pc`
    PerPiece(Unit),
    /// `pcs/h`: pieces in one of this unit.
    Rate(Unit),
    /// `hh:mm`; `None` for `h:mm:ss`, which needs no telling.
    Clock(Option<Colon>),
    /// Kilograms, euros, pieces.
    Other,
}

impl Measure {
    /// Reads `min`, `(in minutes)`, `min per tray`, `s/pc`, `pcs/h`, `hh:mm` or `kg`.
    pub fn stated(text: &str) -> Option<Self> {
        let words = words(text);
        let words = words.iter().map(String::as_str).skip_while(|&word| matches!(word, "in" | "en") || TIME.has(word));
        let words: Vec<&str> = words.collect();
        if text.contains(':') {
            return match words[..] {
                ["h" | "hh", "m" | "mm"] => Some(Self::Clock(Some(Colon::HoursMinutes))),
                ["m" | "mm", "s" | "ss"] => Some(Self::Clock(Some(Colon::MinutesSeconds))),
                ["h" | "hh", "m" | "mm", "s" | "ss", ..] => Some(Self::Clock(None)),
                _ => None,
            };
        }
        // `Oven (D)` and `Press (L)` tell two machines apart.
        if text.trim().len() == 1 && text.trim().chars().all(|c| c.is_ascii_uppercase() && !"HS".contains(c)) {
            return None;
        }
        let (first, per) = match words[..] {
            [first, "per" | "each" | "pro" | "par" | "je", ref rest @ ..] => (first, rest.first().copied()),
            [first, second, ..] if text.contains('/') => (first, Some(second)),
            [first] => (first, None),
            [] => ("", None),
            _ => return None,
        };
        match (Unit::named(first), per.and_then(Unit::named)) {
            (Some(unit), _) if per.is_some_and(|per| PIECE.has(per)) => Some(Self::PerPiece(unit)),
            (Some(unit), _) => Some(Self::Time(unit)),
            (None, Some(unit)) if PIECE.has(first) => Some(Self::Rate(unit)),
            (None, Some(_)) => Some(Self::Other),
            _ if RATE_PER_HOUR.has(first) => Some(Self::Rate(Unit::Hour)),
            _ => (NO_TIME.has(first) || text.contains(['€', '$', '£', '¥', '₹', '₩', '₽', '%', '°']))
                .then_some(Self::Other),
        }
    }

    /// The unit of time in it, unless it is a rate.
    pub fn unit(self) -> Option<Unit> {
        if let Self::Time(unit) | Self::PerPiece(unit) = self { Some(unit) } else { None }
    }
}
