//! Times that vary: `3/4/7`, `3..4..7`, `3..7`, `12 ± 2`, `lognormal(12, 2)`.

use mombo_model::Law;

use super::amount::{self, Amount, Notation, Scale};
use super::error::CellError;
use crate::Unit;

/// A cell's time, and what its numbers are counted in.
#[derive(Debug, Clone, PartialEq)]
pub struct Time {
    pub law: Law,
    pub scale: Scale,
}

/// A law without its numbers.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Distribution {
    Fixed,
    Uniform,
    Triangular,
    Normal,
    LogNormal,
    Gamma,
    Exponential,
}

impl Distribution {
    fn named(word: &str) -> Option<Self> {
        Some(match word {
            "uniform" => Self::Uniform,
            "triangular" | "tri" => Self::Triangular,
            "normal" => Self::Normal,
            "lognormal" | "log-normal" | "lognorm" => Self::LogNormal,
            "gamma" => Self::Gamma,
            "exponential" | "exp" => Self::Exponential,
            _ => return None,
        })
    }

    /// The names of its arguments, and how to write it.
    fn signature(self) -> (&'static [&'static str], &'static str) {
        match self {
            Self::Fixed => (&["time"], "one number"),
            Self::Uniform => (&["low", "high"], "low..high, as in 10..18"),
            Self::Triangular => (&["low", "likely", "high"], "low..likely..high, as in 10..12..18"),
            Self::Normal => (&["mean", "sd"], "mean ± sd, as in 12 ± 2"),
            Self::LogNormal => (&["mean", "sd"], "lognormal(mean, sd) of the time itself, as in lognormal(12.5, 2)"),
            Self::Gamma => (&["mean", "sd"], "gamma(mean, sd) of the time itself, as in gamma(12.5, 2)"),
            Self::Exponential => (&["mean"], "exponential(mean), as in exponential(12)"),
        }
    }

    /// The checked law with these numbers. A unit after the last one holds for those that have none.
    pub fn of(self, amounts: &[Amount]) -> Result<Time, CellError> {
        let (names, example) = self.signature();
        if amounts.len() != names.len() {
            return Err(CellError::Arguments(example));
        }
        let last = amounts[amounts.len() - 1].scale;
        let scale_of =
            |amount: &Amount| if let Scale::In(unit) = last { amount.scale.or(Some(unit)) } else { amount.scale };
        let alike = amounts.iter().all(|amount| scale_of(amount) == last);
        let mut values = [0.0; 3];
        for (value, amount) in values.iter_mut().zip(amounts) {
            *value = match scale_of(amount).unit() {
                _ if alike || amount.value == 0.0 => amount.value,
                Some(unit) => unit.convert(amount.value, Unit::Second),
                None => return Err(CellError::UnclearUnit),
            } + 0.0; // -0 becomes 0
        }
        let [a, b, c] = values;
        let law = match self {
            Self::Fixed => Law::Fixed(a),
            Self::Uniform => Law::Uniform { low: a, high: b },
            Self::Triangular => Law::Triangular { low: a, likely: b, high: c },
            Self::Normal => Law::Normal { mean: a, sd: b },
            Self::LogNormal => Law::LogNormal { mean: a, sd: b },
            Self::Gamma => Law::Gamma { mean: a, sd: b },
            Self::Exponential => Law::Exponential { mean: a },
        };
        law.check().map_err(CellError::Invalid)?;
        Ok(Time { law, scale: if alike { last } else { Scale::Clock } })
    }
}

/// Reads folded text that is not one amount.
pub(super) fn parse(text: &str, notation: Notation) -> Result<Time, CellError> {
    let (name, arguments) = text.split_at(text.find(|c: char| !c.is_alphabetic() && c != '-').unwrap_or(text.len()));
    if let Some(shape) = Distribution::named(name).filter(|_| arguments.contains(|c: char| c.is_ascii_digit())) {
        return named(shape, arguments, notation);
    }
    if let Some(amounts) = mean_and_deviation(text, notation) {
        return Distribution::Normal.of(&amounts?);
    }
    let mark =
        ["...", "..", "/", " to ", "-"].into_iter().find(|mark| text.contains(mark)).ok_or(CellError::NotATime)?;
    let amounts = amounts(text.split(mark), notation)?;
    match (amounts.len(), mark) {
        (2, "/") => Err(CellError::UnclearFraction),
        (2, _) => Distribution::Uniform.of(&amounts),
        (3, "..." | ".." | "/") => Distribution::Triangular.of(&amounts),
        _ => Err(CellError::NotATime),
    }
}

fn amounts<'a>(parts: impl Iterator<Item = &'a str>, notation: Notation) -> Result<Vec<Amount>, CellError> {
    parts.take(4).map(|part| amount::parse(part.trim(), notation)).collect()
}

/// `12 ± 2` or `12 ± 10%`, if the text has that sign.
fn mean_and_deviation(text: &str, notation: Notation) -> Option<Result<Vec<Amount>, CellError>> {
    let (mean, deviation) = ["±", "+/-", "+-"].into_iter().find_map(|sign| text.split_once(sign))?;
    let percent = deviation.strip_suffix('%');
    Some(amounts([mean, percent.unwrap_or(deviation)].into_iter(), notation).map(|mut both| {
        if percent.is_some() {
            both[1] = Amount { value: both[0].value * both[1].value / 100.0, scale: both[0].scale };
        } else if let Scale::In(unit) = both[0].scale {
            both[1].scale = both[1].scale.or(Some(unit));
        }
        both
    }))
}

/// What follows a distribution's name: `(12, 2)`, `(mean=12; sd=2) min` or ` 12 ± 2`.
fn named(shape: Distribution, arguments: &str, notation: Notation) -> Result<Time, CellError> {
    let (names, example) = shape.signature();
    let wrong = || CellError::Arguments(example);
    let arguments = arguments.trim();
    let (inside, unit) = match arguments.strip_prefix('(').map(|open| open.split_once(')')) {
        None => (arguments, None),
        Some(Some((inside, ""))) => (inside, None),
        Some(Some((inside, word))) => (inside, Some(Unit::named(word.trim()).ok_or_else(wrong)?)),
        Some(None) => return Err(wrong()),
    };
    let listed = || {
        // With one argument, a comma can only be a decimal mark.
        let comma = if names.len() > 1 { "," } else { ";" };
        let mark = [";", ", ", "..", "/"].into_iter().find(|mark| inside.contains(mark)).unwrap_or(comma);
        let values = inside.split(mark).enumerate().map(|(place, part)| match part.split_once('=') {
            Some((name, value)) if names.get(place) == Some(&name.trim()) => value,
            _ => part,
        });
        amounts(values, notation)
    };
    let amounts = mean_and_deviation(inside, notation).filter(|_| names.contains(&"sd")).unwrap_or_else(listed);
    let mut amounts = amounts.map_err(|error| if error == CellError::NotATime { wrong() } else { error })?;
    amounts.iter_mut().for_each(|amount| amount.scale = amount.scale.or(unit));
    shape.of(&amounts)
}

/// Whether `text` is the start of a named distribution whose bracket is still open.
pub fn opens_law(text: &str) -> bool {
    text.split_once('(')
        .is_some_and(|(name, rest)| !rest.contains(')') && Distribution::named(&name.trim().to_lowercase()).is_some())
}

/// The same law in another unit.
pub fn rescaled(law: &Law, from: Unit, to: Unit) -> Law {
    if from == to { law.clone() } else { scaled(law, |time| from.convert(time, to)) }
}

/// The law of a time that `at` multiplies by a constant.
pub fn scaled(law: &Law, at: impl Fn(f64) -> f64) -> Law {
    match *law {
        Law::Fixed(time) => Law::Fixed(at(time)),
        Law::Uniform { low, high } => Law::Uniform { low: at(low), high: at(high) },
        Law::Whole { low, high } => Law::Uniform { low: at(low.into()), high: at(high.into()) },
        Law::Triangular { low, likely, high } => Law::Triangular { low: at(low), likely: at(likely), high: at(high) },
        Law::Normal { mean, sd } => Law::Normal { mean: at(mean), sd: at(sd) },
        Law::LogNormal { mean, sd } => Law::LogNormal { mean: at(mean), sd: at(sd) },
        Law::Gamma { mean, sd } => Law::Gamma { mean: at(mean), sd: at(sd) },
        Law::Exponential { mean } => Law::Exponential { mean: at(mean) },
        Law::Measured(ref times) => Law::Measured(times.iter().map(|&time| at(time)).collect()),
    }
}

/// The law of a time that is longer by `extra`. A skewed law keeps its kind, and gets the right mean and deviation.
pub fn shifted(law: &Law, extra: f64) -> Law {
    match *law {
        _ if extra == 0.0 => law.clone(),
        Law::Normal { mean, sd } => Law::Normal { mean: mean + extra, sd },
        Law::LogNormal { mean, sd } => Law::LogNormal { mean: mean + extra, sd },
        Law::Gamma { mean, sd } => Law::Gamma { mean: mean + extra, sd },
        Law::Exponential { mean } => Law::Gamma { mean: mean + extra, sd: mean },
        // The numbers of the other laws are all times that can occur.
        _ => scaled(law, |time| time + extra),
    }
}
