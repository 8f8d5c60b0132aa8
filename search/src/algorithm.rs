//! An algorithm's name and settings, checked.

use std::collections::BTreeMap;
use std::fmt;
use std::str::FromStr;

use mombo_model::{Error, Job, Sequencing};

use crate::algorithms::{self, Entry};
use crate::archive::Archive;
use crate::context::SearchContext;
use crate::settings::{Setting, SettingValues};

/// A search method with its settings. As text it is `name` or `name:key=value:key=value`.
#[derive(Clone)]
pub struct Algorithm {
    entry: &'static Entry,
    settings: SettingValues,
}

impl Algorithm {
    /// Every algorithm, with its default settings.
    pub fn all() -> impl Iterator<Item = Self> {
        algorithms::all()
            .map(|entry| Self { entry, settings: SettingValues { declared: entry.settings, changed: BTreeMap::new() } })
    }

    /// The algorithm of this name, with its default settings.
    pub fn named(name: &str) -> Result<Self, Error> {
        Self::all().find(|algorithm| algorithm.name() == name).ok_or_else(|| {
            let names = algorithms::all().map(|entry| entry.name).collect();
            Error::new(format!("there is no algorithm {name:?}"), suggest(name, names))
        })
    }

    /// Changes one setting.
    pub fn with(mut self, key: &str, value: &str) -> Result<Self, Error> {
        let Some(setting) = self.settings().iter().find(|setting| setting.key == key) else {
            let keys = self.settings().iter().map(|setting| setting.key).collect();
            return Err(Error::new(format!("{} has no setting {key:?}", self.name()), suggest(key, keys)));
        };
        let Some(value) = setting.domain.canonical(value) else {
            return Err(Error::new(format!("{key} cannot be {value:?}"), format!("write {}", setting.domain)));
        };
        self.settings.changed.insert(setting.key, value);
        self.settings.changed.retain(|&key, value| key != setting.key || value != setting.default);
        Ok(self)
    }

    /// Changes one setting, given as `key=value`.
    pub fn with_pair(self, pair: &str) -> Result<Self, Error> {
        match pair.split_once('=') {
            Some((key, value)) => self.with(key.trim(), value.trim()),
            None => Err(Error::new(format!("the setting {pair:?} has no value"), "write key=value")),
        }
    }

    /// The name, without the settings.
    pub fn name(&self) -> &'static str {
        self.entry.name
    }

    /// What it is, in a line.
    pub fn about(&self) -> &'static str {
        self.entry.about
    }

    /// What can be set.
    pub fn settings(&self) -> &'static [Setting] {
        self.entry.settings
    }

    /// The settings that differ from their defaults.
    pub fn changed(&self) -> impl Iterator<Item = (&'static str, &str)> {
        self.settings.changed.iter().map(|(&key, value)| (key, value.as_str()))
    }

    /// The most members that its archive keeps.
    pub fn archive_capacity(&self) -> usize {
        self.settings.changed.get("archive").map_or(Archive::<Sequencing>::CAPACITY, |_| self.settings.get("archive"))
    }

    pub(crate) async fn run(&self, context: &mut SearchContext) {
        let has_lists = context.problem.shop().has_lists();
        if context.jobs() > 1 || (has_lists && algorithms::chooses_machines(self.entry)) {
            return (self.entry.run)(context, &self.settings).await;
        }
        context.price((0..context.jobs() as Job).collect()).await;
        if !has_lists {
            context.note_all_priced();
        }
    }
}

fn suggest(wrong: &str, names: Vec<&str>) -> String {
    match names.iter().min_by_key(|name| strsim::damerau_levenshtein(name, &wrong.to_lowercase())) {
        Some(nearest) => format!("did you mean {nearest}? The choices are {}", names.join(", ")),
        None => "it has no settings, so leave this out".to_owned(),
    }
}

/// The best that we have. This may change between releases.
impl Default for Algorithm {
    fn default() -> Self {
        Self::all().next().expect("the list is not empty")
    }
}

impl FromStr for Algorithm {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let mut parts = text.split(':');
        let algorithm = Self::named(parts.next().unwrap_or_default().trim())?;
        parts.try_fold(algorithm, Self::with_pair)
    }
}

impl fmt::Display for Algorithm {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())?;
        self.changed().try_for_each(|(key, value)| write!(f, ":{key}={value}"))
    }
}

impl fmt::Debug for Algorithm {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl PartialEq for Algorithm {
    fn eq(&self, other: &Self) -> bool {
        self.name() == other.name() && self.settings.changed == other.settings.changed
    }
}

impl Eq for Algorithm {}
