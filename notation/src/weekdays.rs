//! Days of the week as people write them: `Mon-Fri`, `Sa, So`, `daily`.
//!
//! A short name belongs to its language. `Di` is Tuesday in German and Sunday in French, so `Mo-Di` is two days, `Lu-Di`
//! is seven, and `Di` alone could be either.

use std::fmt;

use jiff::civil::Weekday;

use crate::cell::folded;

/// From Monday on, in English, German, French, Spanish, Italian and Dutch. A name may be cut down to two letters.
const LANGUAGES: [[&str; 7]; 6] = [
    ["mondays", "tuesdays", "wednesdays weds", "thursdays", "fridays", "saturdays", "sundays"],
    ["montags", "dienstags", "mittwochs", "donnerstags", "freitags", "samstags", "sonntags"],
    ["lundi", "mardi", "mercredi", "jeudi", "vendredi", "samedi", "dimanche"],
    ["lunes", "martes", "miércoles miercoles", "jueves", "viernes", "sábado sabado", "domingo"],
    [
        "lunedì lunedi",
        "martedì martedi",
        "mercoledì mercoledi",
        "giovedì giovedi",
        "venerdì venerdi",
        "sabato",
        "domenica",
    ],
    ["maandag", "dinsdag", "woensdag", "donderdag", "vrijdag", "zaterdag", "zondag"],
];
/// Other ways to write a run, a list and all days.
const SPELLINGS: [(&str, &str); 11] = [
    (" to ", "-"),
    (" bis ", "-"),
    (" through ", "-"),
    ("..", "-"),
    (" -", "-"),
    ("- ", "-"),
    (" and ", ","),
    ("every day", "daily"),
    ("all days", "daily"),
    ("every ", ""),
    (".", ""),
];

/// Some days of the week.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Weekdays(u8);

impl Weekdays {
    /// All seven.
    pub const ALL: Self = Self(0x7f);

    /// What a list of days means in each language that mombo knows, if it can be read in that one.
    pub fn readings(text: &str) -> [Option<Self>; LANGUAGES.len()] {
        let text = SPELLINGS.iter().fold(folded(text).into_owned(), |text, (word, form)| text.replace(word, form));
        LANGUAGES.map(|names| {
            let mut items = text.split([',', ';', '/', '+', '&', ' ']).filter(|item| !item.is_empty());
            let days = items.try_fold(Self::default(), |days, item| Some(days.and(Self::of_item(item, &names)?)));
            days.filter(|&days| days != Self::default())
        })
    }

    /// Each day that a word in lower case names in some language.
    pub fn named(word: &str) -> Option<Self> {
        LANGUAGES.iter().filter_map(|names| place(word, names)).map(|day| Self(1 << day)).reduce(Self::and)
    }

    fn of_item(item: &str, names: &[&str; 7]) -> Option<Self> {
        let (first, last) = match item {
            "daily" | "all" | "*" | "everyday" | "täglich" => (0, 6),
            "weekdays" | "weekday" | "workdays" => (0, 4),
            "weekends" | "weekend" => (5, 6),
            _ => {
                let (first, last) = item.split_once('-').unwrap_or((item, item));
                (place(first, names)?, place(last, names)?)
            }
        };
        (first..=first + (last + 7 - first) % 7).map(|day| Self(1 << (day % 7))).reduce(Self::and)
    }

    /// Those of both.
    pub fn and(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    /// Whether `day` is one of them.
    pub fn contains(self, day: Weekday) -> bool {
        self.0 & Self::from(day).0 != 0
    }

    /// Each of them, from Monday on.
    pub fn iter(self) -> impl Iterator<Item = Weekday> {
        Weekday::Monday.cycle_forward().take(7).filter(move |&day| self.contains(day))
    }
}

/// The place of the day whose name begins with `word`.
fn place(word: &str, names: &[&str; 7]) -> Option<usize> {
    names.iter().position(|names| word.len() >= 2 && names.split(' ').any(|name| name.starts_with(word)))
}

impl From<Weekday> for Weekdays {
    fn from(day: Weekday) -> Self {
        Self(1 << day.to_monday_zero_offset())
    }
}

impl fmt::Display for Weekdays {
    /// `Monday Tuesday`, which is read again in one way only.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.iter().map(|day| format!("{day:?}")).collect::<Vec<_>>().join(" "))
    }
}
