//! What a planner has said about her file, by the names of the command line's flags.

use std::collections::BTreeMap;

use mombo_model::{Error, option, printable};
use mombo_notation::WallTime;
use mombo_sheets::Options;
use serde::{Deserialize, Serialize};

/// Those that settle how a file is read, and hold for the next one with the same headings.
const OF_THE_SHAPE: [&str; 11] = [
    "sheet",
    "rows",
    "machines",
    "ignore",
    "job-column",
    "sublots-column",
    "unit",
    "decimal",
    "clock",
    "dates",
    "encoding",
];
/// Those that settle how one file is read. Next week's has more rows.
const OF_THE_FILE: [&str; 2] = ["range", "pick"];
/// Those that say what to plan for, and hold when it is planned again.
const OF_THE_AIM: [&str; 3] = ["goal", "spread", "seconds"];
/// Those that hold for one day.
const OF_THE_DAY: [&str; 2] = ["start", "deadline"];
const LONGEST: usize = 20_000;

/// Each option that was given, with its text.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Answers(BTreeMap<String, String>);

impl Answers {
    pub(crate) fn get(&self, name: &str) -> Option<&str> {
        self.0.get(name).map(String::as_str)
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Whether an option is about how the file is read.
    pub(crate) fn is_for_reader(name: &str) -> bool {
        OF_THE_SHAPE.contains(&name) || OF_THE_FILE.contains(&name)
    }

    /// These with one more, or for an empty text with one less.
    pub(crate) fn with(mut self, name: &str, text: &str) -> Self {
        match text.trim() {
            "" => self.0.remove(name),
            text => self.0.insert(name.into(), text.into()),
        };
        self
    }

    /// Takes up `changes`, in which an empty text takes an answer back.
    pub(crate) fn changed(self, changes: &Self) -> Result<Self, Error> {
        changes.0.iter().try_fold(self, |answers, (name, text)| {
            let is_known = Self::is_for_reader(name) || OF_THE_AIM.iter().chain(&OF_THE_DAY).any(|known| known == name);
            match text.len() {
                _ if !is_known => Err(Error::new(format!("\"{}\" is no option", printable(name)), "leave it out")),
                ..=LONGEST => Ok(answers.with(name, text)),
                _ => Err(Error::new("this is too long", format!("use up to {LONGEST} letters")).at(option(name))),
            }
        })
    }

    /// A change that sets one option alone.
    pub(crate) fn one(name: &str, text: &str) -> Self {
        Self([(name.into(), text.into())].into())
    }

    /// This change, which also sets another option or takes it back.
    pub(crate) fn and(mut self, name: &str, text: &str) -> Self {
        self.0.insert(name.into(), text.into());
        self
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = (&str, &str)> {
        self.0.iter().map(|(name, text)| (name.as_str(), text.as_str()))
    }

    /// Those to remember for the next file with the same headings.
    pub(crate) fn of_the_shape(&self) -> Self {
        self.among(&OF_THE_SHAPE)
    }

    /// Those to keep when the plan is made again from an updated file.
    pub(crate) fn of_the_aim(&self) -> Self {
        self.among(&OF_THE_AIM)
    }

    fn among(&self, names: &[&str]) -> Self {
        Self(self.0.clone().into_iter().filter(|(name, _)| names.contains(&name.as_str())).collect())
    }

    /// The reader's options. `now` is what the planner's clock shows.
    pub(crate) fn options(&self, now: Option<WallTime>) -> Result<Options, Error> {
        let mut options = Options::default();
        options.now = now;
        let mut given = self.iter().filter(|(name, _)| !matches!(*name, "deadline" | "seconds"));
        given.try_for_each(|(name, text)| options.set(name, text))?;
        Ok(options)
    }
}
