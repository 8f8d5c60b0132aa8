//! The units in which an order's size is given: pieces, containers, masses, volumes, lengths and areas.

use std::fmt;

use crate::words::words;

/// What a quantity measures. Only quantities of one dimension convert.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Dimension {
    /// Pieces of any kind, alone or by the dozen.
    Pieces,
    /// Pieces that go by their name, such as bottles. They are pieces, but they are not boards.
    Things,
    /// Sublots, under any of their general names.
    Sublots,
    /// What usually carries one sublot, such as a rack.
    Carriers,
    /// What pieces are packed in, such as a case. A sublot may be one of them, or many.
    Packs,
    /// Counted in kilograms.
    Mass,
    /// Counted in litres.
    Volume,
    /// Counted in metres.
    Length,
    /// Counted in square metres.
    Area,
}

/// Each unit's size and its names, the usual one first. A name may also end in `s` or `es`. Tons and gallons are
/// missing on purpose: their size depends on the country.
const UNITS: [(Dimension, f64, &str); 24] = [
    (
        Dimension::Pieces,
        1.0,
        "pcs pc pce piece unit part item ea each st stk stuck teil teile pz pza pieza szt 件 个 個",
    ),
    (Dimension::Pieces, 12.0, "dozen doz dz dzn dutzend douzaine docena"),
    (Dimension::Pieces, 144.0, "gross"),
    (Dimension::Pieces, 1000.0, "thousand kpcs tsd"),
    (Dimension::Sublots, 1.0, "sublots sublot batch lot charge los"),
    (Dimension::Mass, 1e-6, "mg milligram"),
    (Dimension::Mass, 1e-3, "g gram gramm gramme"),
    (Dimension::Mass, 1.0, "kg kilo kilogram kilogramm kilogramme кг"),
    (Dimension::Mass, 1000.0, "t tonne tonnen"),
    (Dimension::Mass, 0.453_592_37, "lb pound"),
    (Dimension::Mass, 0.028_349_523_125, "oz ounce"),
    (Dimension::Volume, 1e-3, "ml millilitre milliliter"),
    (Dimension::Volume, 1e-2, "cl"),
    (Dimension::Volume, 1.0, "L l ltr litre liter litro"),
    (Dimension::Volume, 100.0, "hl hectolitre hectoliter"),
    (Dimension::Volume, 1000.0, "m3 cbm kl"),
    (Dimension::Length, 1e-3, "mm millimetre millimeter"),
    (Dimension::Length, 1e-2, "cm centimetre centimeter"),
    (Dimension::Length, 1.0, "m metre meter metro lfm"),
    (Dimension::Length, 1000.0, "km kilometre kilometer"),
    (Dimension::Length, 0.3048, "ft foot feet"),
    (Dimension::Length, 0.9144, "yd yard"),
    (Dimension::Area, 1.0, "m2 sqm qm"),
    (Dimension::Area, 0.092_903_04, "ft2 sqft"),
];

/// Nouns that are each a unit of their own, in the plural.
const NOUNS: [(Dimension, &str); 3] = [
    (
        Dimension::Things,
        "bottles cans jars cups tubes vials pouches sachets tablets capsules boards panels sheets plates wafers \
         components copies pages labels pairs sets rolls reels coils bars tiles",
    ),
    (Dimension::Carriers, "trays racks pallets bins totes loads carriers magazines trolleys carts baskets tanks vats"),
    (Dimension::Packs, "cases cartons boxes crates packs bags sacks drums kegs bundles"),
];

/// A unit of quantity, or a round number of them: `kg`, `bottles`, `100 pcs`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct QuantityUnit {
    dimension: Dimension,
    symbol: &'static str,
    multiple: u32,
}

impl QuantityUnit {
    /// One piece.
    pub const PIECE: Self = Self { dimension: Dimension::Pieces, symbol: "pcs", multiple: 1 };
    /// One sublot.
    pub const SUBLOT: Self = Self { dimension: Dimension::Sublots, symbol: "sublots", multiple: 1 };
    /// One metre.
    pub const METRE: Self = Self { dimension: Dimension::Length, symbol: "m", multiple: 1 };

    /// Reads `kg`, `Dozens`, `Unit(s)`, `m²` or `1,000 pcs`. A number alone, as in `min/100`, is so many pieces.
    pub fn named(text: &str) -> Option<Self> {
        let text = text.trim().trim_end_matches("(s)");
        let is_numeral = |c: char| c.is_ascii_digit() || " ,.'".contains(c);
        let (numeral, name) = text.split_at(text.find(|c| !is_numeral(c)).unwrap_or(text.len()));
        let mut groups = numeral.trim().split(|c: char| !c.is_ascii_digit());
        let first = groups.next().unwrap_or_default();
        // `0.5 L` is no round number.
        if first.starts_with('0') || !groups.clone().all(|group| group.len() == 3) {
            return None;
        }
        if !name.chars().all(|c| c.is_alphanumeric() || " .^".contains(c)) {
            return None;
        }
        let multiple =
            if numeral.is_empty() { 1 } else { (first.to_owned() + &groups.collect::<String>()).parse().ok()? };
        let unit = if name.is_empty() && multiple > 1 { Self::PIECE } else { Self::of_word(&words(name).concat())? };
        Some(Self { multiple, ..unit })
    }

    fn of_word(word: &str) -> Option<Self> {
        let is_plural = |plural: &str, singular: &str| {
            singular.len() > 1 && matches!(plural.strip_prefix(singular), Some("s" | "es"))
        };
        for (dimension, _, names) in UNITS {
            if names.split(' ').any(|name| name == word || is_plural(word, name)) {
                return Some(Self { dimension, symbol: names.split(' ').next()?, multiple: 1 });
            }
        }
        NOUNS.into_iter().find_map(|(dimension, nouns)| {
            let symbol = nouns.split(' ').find(|&noun| noun == word || is_plural(noun, word))?;
            Some(Self { dimension, symbol, multiple: 1 })
        })
    }

    /// What it measures.
    pub fn dimension(self) -> Dimension {
        self.dimension
    }

    /// Whether it counts sublots, or what a sublot could be.
    pub fn is_container(self) -> bool {
        matches!(self.dimension, Dimension::Sublots | Dimension::Carriers | Dimension::Packs)
    }

    /// `pcs` for `100 pcs`.
    pub fn single(self) -> Self {
        Self { multiple: 1, ..self }
    }

    /// How many of `other` make one of this unit, if the two convert: 1,000 for `t` in `kg`.
    pub fn counted_in(self, other: Self) -> Option<f64> {
        let converts = match (self.dimension, other.dimension) {
            (Dimension::Pieces, Dimension::Things) | (Dimension::Things, Dimension::Pieces) => true,
            (Dimension::Things | Dimension::Carriers | Dimension::Packs, _) => self.symbol == other.symbol,
            (own, other) => own == other,
        };
        converts.then(|| self.size() / other.size())
    }

    /// The units that a number is likelier to be in, if it is not in this one: `kg` for `t`, and `t` and `g` for `kg`.
    pub fn neighbours(self) -> impl Iterator<Item = Self> {
        let usual = ["kg", "t", "g", "L", "hl", "ml", "m", "km", "mm"].into_iter().filter_map(Self::named);
        usual.filter(move |&unit| unit.dimension == self.dimension && unit != self)
    }

    fn size(self) -> f64 {
        let unit = UNITS.iter().find(|(.., names)| names.split(' ').next() == Some(self.symbol));
        f64::from(self.multiple) * unit.map_or(1.0, |&(_, size, _)| size)
    }
}

impl fmt::Display for QuantityUnit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.multiple == 1 { f.write_str(self.symbol) } else { write!(f, "{} {}", self.multiple, self.symbol) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn ratio(one: &str, other: &str) -> Option<f64> {
        QuantityUnit::named(one).expect(one).counted_in(QuantityUnit::named(other).expect(other))
    }

    #[test]
    fn units_of_one_dimension_convert() {
        let pairs = [("t", "kg"), ("Dozens", "Unit(s)"), ("m³", "hL"), ("1,000 bottles", "pc"), ("100", "Stück")];
        assert_eq!(pairs.map(|(one, other)| ratio(one, other)), [1000.0, 12.0, 10.0, 1000.0, 100.0].map(Some));
        assert_eq!(ratio("box", "Boxes"), Some(1.0));
    }

    #[test]
    fn other_units_do_not() {
        for (one, other) in [("kg", "L"), ("boards", "panels"), ("cases", "pcs"), ("pcs", "racks"), ("m", "m2")] {
            assert_eq!(ratio(one, other), None, "{one} in {other}");
        }
        for unknown in ["tons", "gal", "0.5 L", "1.5 kg", "", "1", "ms", "kg/h"] {
            assert_eq!(QuantityUnit::named(unknown), None, "{unknown}");
        }
    }
}
