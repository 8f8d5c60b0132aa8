//! What a planner has said about her file, by the names of the command line's flags.

use std::collections::BTreeMap;

use mombo_model::{Error, option, printable};
use mombo_notation::WallTime;
use mombo_sheets::{OptionSpec, Options, Scope};
use serde::{Deserialize, Serialize};

const LONGEST: usize = 20_000;

/// Each option that was given, with its text.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS), ts(type = "Record<string, string>"))]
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
        matches!(scope_of(name), Some(Scope::Layout | Scope::File))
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
        changes.0.iter().try_fold(self, |answers, (name, text)| match text.len() {
            _ if scope_of(name).is_none() => {
                Err(Error::new(format!("\"{}\" is no option", printable(name)), "leave it out"))
            }
            ..=LONGEST => Ok(answers.with(name, text)),
            _ => Err(Error::new("this is too long", format!("use up to {LONGEST} letters")).at(option(name))),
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
        self.within(&[Scope::Layout])
    }

    /// Those to keep when the plan is made again from an updated file.
    pub(crate) fn of_the_aim(&self) -> Self {
        self.within(&[Scope::Model, Scope::Search])
    }

    fn within(&self, scopes: &[Scope]) -> Self {
        let is_within = |name: &str| scope_of(name).is_some_and(|scope| scopes.contains(&scope));
        Self(self.0.clone().into_iter().filter(|(name, _)| is_within(name)).collect())
    }

    /// The reader's options. `now` is what the planner's clock shows.
    pub(crate) fn options(&self, now: Option<WallTime>) -> Result<Options, Error> {
        self.within(&[Scope::Layout, Scope::File, Scope::Model, Scope::Day]).parse(now)
    }

    /// The options of the search. They are apart, so that a mistyped one does not hide how the file is read.
    pub(crate) fn search_options(&self) -> Result<Options, Error> {
        self.within(&[Scope::Search, Scope::Day]).with("start", "").parse(None)
    }

    fn parse(&self, now: Option<WallTime>) -> Result<Options, Error> {
        let mut options = Options::default();
        options.now = now;
        self.iter().try_for_each(|(name, text)| options.set(name, text))?;
        Ok(options)
    }
}

fn scope_of(name: &str) -> Option<Scope> {
    OptionSpec::named(name).map(|spec| spec.scope)
}
