//! An algorithm's settings, and the values that they have been given.

use std::collections::BTreeMap;
use std::fmt;
use std::str::FromStr;

/// One setting of an algorithm, as its entry declares it.
#[derive(Debug)]
pub struct Setting {
    /// What users write.
    pub key: &'static str,
    /// The value when they do not.
    pub default: &'static str,
    /// What it does.
    pub about: &'static str,
    pub(crate) domain: Domain,
}

/// What a setting may be.
#[derive(Debug)]
pub(crate) enum Domain {
    /// A whole number from the first to the second.
    Count(usize, usize),
    /// A number from 0 to 1.
    Share,
    Choice(&'static [&'static str]),
}

impl Domain {
    /// The one spelling of `value`, if it is allowed.
    pub(crate) fn canonical(&self, value: &str) -> Option<String> {
        match *self {
            Self::Count(low, high) => value.parse().ok().filter(|n| (low..=high).contains(n)).map(|n| n.to_string()),
            Self::Share => value.parse().ok().filter(|x| (0.0..=1.0).contains(x)).map(|x: f64| x.abs().to_string()),
            Self::Choice(choices) => choices.contains(&value).then(|| value.to_owned()),
        }
    }
}

impl fmt::Display for Domain {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Count(low, high) => write!(f, "a whole number from {low} to {high}"),
            Self::Share => write!(f, "a number from 0 to 1"),
            Self::Choice(choices) => write!(f, "one of {}", choices.join(", ")),
        }
    }
}

/// The value of each of an algorithm's settings.
#[derive(Clone)]
pub(crate) struct SettingValues {
    pub(crate) declared: &'static [Setting],
    /// Those that differ from their defaults.
    pub(crate) changed: BTreeMap<&'static str, String>,
}

impl SettingValues {
    pub(crate) fn get<T: FromStr>(&self, key: &str) -> T {
        let default = || self.declared.iter().find(|setting| setting.key == key).map(|setting| setting.default);
        let value = self.changed.get(key).map(String::as_str).or_else(default);
        value.and_then(|value| value.parse().ok()).expect("an algorithm reads its settings as it declares them")
    }
}
