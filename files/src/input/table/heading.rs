//! A column's heading: its name, its kind, and the unit that it states.

use super::words::{Kind, TIME, words};
use crate::input::names::composed;
use crate::input::{Colon, Unit};

/// What a column's numbers are counted in.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Measure {
    Time(Unit),
    /// `hh:mm`; `None` for `h:mm:ss`, which needs no telling.
    Clock(Option<Colon>),
    /// Kilograms, euros, pieces.
    Other,
}

impl Measure {
    /// Reads `min`, `(in minutes)`, `min per tray`, `hh:mm` or `kg`.
    pub(super) fn stated(text: &str) -> Option<Self> {
        const OTHER: [&str; 16] =
            ["kg", "g", "lb", "lbs", "t", "pcs", "pieces", "units", "stk", "mm", "cm", "l", "ml", "eur", "usd", "gbp"];
        let words = words(text);
        let mut words =
            words.iter().map(String::as_str).skip_while(|&word| matches!(word, "in" | "en") || TIME.has(word));
        let first = words.next().unwrap_or_default();
        if text.contains(':') {
            return match (first, words.next(), words.next()) {
                ("h" | "hh", Some("m" | "mm"), None) => Some(Self::Clock(Some(Colon::HoursMinutes))),
                ("m" | "mm", Some("s" | "ss"), None) => Some(Self::Clock(Some(Colon::MinutesSeconds))),
                ("h" | "hh", Some("m" | "mm"), Some("s" | "ss")) => Some(Self::Clock(None)),
                _ => None,
            };
        }
        // `Oven (D)` and `Press (L)` tell two machines apart.
        let is_letter =
            text.trim().len() == 1 && text.trim().chars().all(|c| c.is_ascii_uppercase() && !"HS".contains(c));
        let whole = text.contains('/') || matches!(words.next(), None | Some("per" | "each" | "pro" | "par"));
        match Unit::named(first) {
            _ if is_letter || !whole => None,
            Some(unit) => Some(Self::Time(unit)),
            None => (OTHER.contains(&first) || text.contains(['€', '$', '£', '%', '°'])).then_some(Self::Other),
        }
    }
}

#[derive(Debug, Clone)]
pub(super) struct Heading {
    /// As it is written.
    pub(super) title: String,
    /// Without its unit.
    pub(super) label: String,
    pub(super) kind: Kind,
    pub(super) measure: Option<Measure>,
}

impl Heading {
    pub(super) fn new(title: &str) -> Self {
        let title = composed(title);
        let (label, measure) = match split_measure(&title) {
            Some((label, measure)) => (label.trim_end_matches([' ', ',', '_', '/', '\n', '-']), Some(measure)),
            None => (title.as_str(), None),
        };
        // A column that is headed `Minutes` holds times.
        let bare_unit =
            Unit::named(label).filter(|_| label.len() > 1 && !matches!(&*label.to_lowercase(), "day" | "std"));
        let heading = Self {
            kind: if bare_unit.is_some() { Kind::Time } else { Kind::of(label) },
            label: label.to_owned(),
            measure: None,
            title: title.clone(),
        };
        heading.measured(measure.or(bare_unit.map(Measure::Time)))
    }

    /// With a measure, unless it has one.
    pub(super) fn measured(self, measure: Option<Measure>) -> Self {
        let measure = self.measure.or(measure);
        let may_be_machine = matches!(self.kind, Kind::Unknown | Kind::Doubtful | Kind::NumberedMachine | Kind::Time);
        let kind = if measure == Some(Measure::Other) && may_be_machine { Kind::NoMachine } else { self.kind };
        Self { kind, measure, ..self }
    }

    pub(super) fn unit(&self) -> Option<Unit> {
        if let Some(Measure::Time(unit)) = self.measure { Some(unit) } else { None }
    }

    /// What `12:30` means in this column.
    pub(super) fn clock(&self) -> Option<Colon> {
        match self.measure? {
            Measure::Clock(clock) => clock,
            Measure::Time(Unit::Hour) => Some(Colon::HoursMinutes),
            Measure::Time(Unit::Minute | Unit::Second) => Some(Colon::MinutesSeconds),
            _ => None,
        }
    }
}

/// `Mix (min)`, `Mix [s]`, `Mix in minutes`, `mix_min`, `Mix / h`.
fn split_measure(title: &str) -> Option<(&str, Measure)> {
    if let Some(open) = title.strip_suffix([')', ']', '）']) {
        let (label, inside) = open.rsplit_once(['(', '[', '（'])?;
        return Some((label, Measure::stated(inside)?)).filter(|_| !label.trim().is_empty());
    }
    let (label, word) = title.rsplit_once([' ', '_', '/', '\n'])?;
    let announced =
        label.ends_with(" in") || label.ends_with([',', '/']) || title[label.len()..].starts_with(['_', '/']);
    let unit = Unit::named(word)
        .filter(|&unit| word.len() > 1 || announced && (unit == Unit::Hour || unit == Unit::Second))?;
    // `Due day` is no more a length of time than `Pieces per hour` is.
    let is_rate = label.ends_with(" per") || Measure::stated(label) == Some(Measure::Other);
    let measure = if is_rate { Measure::Other } else { Measure::Time(unit) };
    (!matches!(&*word.to_lowercase(), "day" | "second" | "std"))
        .then(|| (label.strip_suffix(" in").unwrap_or(label), measure))
}

/// The unit in a title or a footnote: `Times in minutes`, `Processing time (s)`, `Unit: min`, `(minutes)`.
pub(super) fn unit_in_caption(caption: &str) -> Option<Unit> {
    let words = words(caption);
    let is_about_times = |word: &String| {
        word.len() > 2 && (TIME.has(word) || matches!(word.as_str(), "unit" | "units" | "einheit" | "values"))
    };
    let in_brackets = |word: &str| caption.to_lowercase().contains(&format!("({word})"));
    let mut units = words.iter().enumerate().filter_map(|(place, word)| {
        let before = place.checked_sub(1).map(|place| &words[place]);
        let announced =
            before.is_some_and(|before| matches!(before.as_str(), "in" | "en" | "are") || is_about_times(before));
        let about_times = words[..place].iter().any(is_about_times);
        let unit = Unit::named(word).filter(|_| word != "day")?;
        // `Due in days` heads other columns, but nobody gives a due date in minutes.
        let short = unit <= Unit::Minute && word.len() > 2;
        ((announced || in_brackets(word) || before.is_none() && short) && (about_times || short)).then_some(unit)
    });
    let unit = units.next()?;
    units.all(|other| other == unit).then_some(unit)
}
