//! Units of time.

use std::fmt;
use std::str::FromStr;

use mombo_model::Instance;
use mombo_model::message::rounded;

/// The unit in which an instance's times are counted.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[allow(missing_docs, reason = "each is what its name says")]
pub enum Unit {
    Millisecond,
    Second,
    Minute,
    Hour,
    Day,
}

impl Unit {
    /// The instance's unit, if it states one.
    pub fn of(instance: &Instance) -> Option<Self> {
        Self::named(instance.unit()?)
    }

    /// Its length in seconds.
    pub fn seconds(self) -> f64 {
        self.milliseconds() / 1000.0
    }

    /// `ms`, `s`, `min`, `h` or `d`.
    pub fn symbol(self) -> &'static str {
        ["ms", "s", "min", "h", "d"][self as usize]
    }

    /// `minutes`.
    pub fn plural(self) -> &'static str {
        ["milliseconds", "seconds", "minutes", "hours", "days"][self as usize]
    }

    /// `12 min`, or `12` without a unit.
    pub fn show(unit: Option<Self>, time: f64) -> String {
        unit.map_or_else(|| rounded(time), |unit| format!("{} {unit}", rounded(time)))
    }

    /// `time` of this unit, counted in `other`. The factor is always a whole number, so this rounds once.
    pub fn convert(self, time: f64, other: Self) -> f64 {
        let (from, to) = (self.milliseconds(), other.milliseconds());
        if from >= to { time * (from / to) } else { time / (to / from) }
    }

    fn milliseconds(self) -> f64 {
        [1.0, 1e3, 6e4, 3.6e6, 8.64e7][self as usize]
    }

    /// The unit that a word stands for.
    pub fn named(word: &str) -> Option<Self> {
        Some(match word.trim_end_matches('.').to_lowercase().as_str() {
            "ms" | "msec" | "millisecond" | "milliseconds" => Self::Millisecond,
            "s" | "sec" | "secs" | "second" | "seconds" | "sek" | "sekunden" | "secondes" | "seg" | "segundos"
            | "secondi" | "秒" | "с" | "сек" => Self::Second,
            "m" | "min" | "mins" | "mn" | "minute" | "minutes" | "minuten" | "minutos" | "minuti" | "分" | "分钟"
            | "мин" => Self::Minute,
            "h" | "hr" | "hrs" | "hour" | "hours" | "std" | "stunden" | "heures" | "horas" | "uur" | "小时" | "ч" => {
                Self::Hour
            }
            "d" | "day" | "days" | "tage" | "jours" | "dias" | "días" | "天" => Self::Day,
            _ => return None,
        })
    }
}

impl FromStr for Unit {
    type Err = String;

    fn from_str(word: &str) -> Result<Self, String> {
        Self::named(word.trim()).ok_or_else(|| "the units are ms, s, min, h and d".into())
    }
}

impl fmt::Display for Unit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.symbol())
    }
}
