//! What a planner has said about her file, by the names of the command line's flags.

use std::collections::BTreeMap;

use mombo_model::{Error, option, printable};
use mombo_notation::{WallTime, Zone};
use mombo_sheets::{Answer, Meaning, OptionSpec, Options, Part, Role, Scope};
use serde::{Deserialize, Serialize};

/// The option that says what sheets, columns and words are, with one answer on each line.
pub(crate) const COLUMN: &str = "column";
/// The same for the answers from earlier files, which yield to whatever this one says.
const REMEMBERED: &str = "remembered";
/// The one option about the shop that the reader asks about, and so has no field in the form.
pub(crate) const BUFFERS: &str = "buffers";
const LONGEST: usize = 200_000;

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

    pub(crate) fn is_option(name: &str) -> bool {
        scope_of(name).is_some()
    }

    /// Whether an option is about how the file is read.
    pub(crate) fn is_for_reader(name: &str) -> bool {
        matches!(scope_of(name), Some(Scope::Layout | Scope::File))
    }

    /// The change that takes an answer back.
    pub(crate) fn undoing(name: &str) -> Self {
        Self([(name.into(), String::new())].into())
    }

    /// These with one more, or for an empty text with one less.
    pub(crate) fn with(mut self, name: &str, text: &str) -> Self {
        match text.trim() {
            "" => self.0.remove(name),
            text => self.0.insert(name.into(), text.into()),
        };
        self
    }

    /// Takes up `changes`, in which an empty text takes an answer back. Answers about columns add to the earlier ones.
    pub(crate) fn changed(mut self, changes: &Self) -> Result<Self, Error> {
        for (name, text) in changes.iter() {
            if !Self::is_option(name) {
                return Err(Error::new(format!("\"{}\" is no option", printable(name)), "leave it out"));
            }
            self = if name == COLUMN { self.with_columns(Answer::list(text)?)? } else { self.with(name, text) };
        }
        match self.iter().find(|(_, text)| text.len() > LONGEST) {
            Some((name, _)) => {
                Err(Error::new("this is too long", format!("use up to {LONGEST} letters")).at(option(name)))
            }
            None => Ok(self.clone()),
        }
    }

    /// Each of `changes` takes the place of those that it contradicts. One without a meaning only takes those back.
    pub(crate) fn with_columns(self, changes: Vec<Answer>) -> Result<Self, Error> {
        let (mut given, mut remembered) = (self.given_columns(), self.remembered_columns());
        for change in changes {
            given.retain(|old| !contradicts(&change, old));
            remembered.retain(|old| !contradicts(&change, old));
            given.extend((!change.meaning.is_empty()).then_some(change));
        }
        let given = lines(&given);
        Answer::list(&given)?;
        Ok(self.with(COLUMN, &given).with(REMEMBERED, &lines(&remembered)))
    }

    /// Holds these answers about the columns of an earlier file.
    pub(crate) fn remember(&mut self, columns: &[Answer]) {
        *self = std::mem::take(self).with(REMEMBERED, &lines(columns));
    }

    /// Her answers about the sheets, columns and words of this file.
    pub(crate) fn given_columns(&self) -> Vec<Answer> {
        self.list(COLUMN)
    }

    pub(crate) fn remembered_columns(&self) -> Vec<Answer> {
        self.list(REMEMBERED)
    }

    fn list(&self, name: &str) -> Vec<Answer> {
        self.get(name).and_then(|text| Answer::list(text).ok()).unwrap_or_default()
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = (&str, &str)> {
        self.0.iter().map(|(name, text)| (name.as_str(), text.as_str()))
    }

    /// Those about how cells are written. They may hold for the next file, which a choice of a sheet does not.
    pub(crate) fn of_the_notation(&self) -> Self {
        self.within(&[Scope::Layout]).only(|name| !matches!(name, COLUMN | "sheet"))
    }

    /// Those to keep when the plan is made again from an updated file.
    pub(crate) fn of_the_aim(&self) -> Self {
        self.of_the_form().only(|name| name == "deadline" || scope_of(name) != Some(Scope::Day))
    }

    /// Those that say what to plan for, and from when.
    pub(crate) fn of_the_form(&self) -> Self {
        self.within(&[Scope::Model, Scope::Search, Scope::Day])
    }

    /// All others, which say how the file is read.
    pub(crate) fn of_the_file(&self) -> Self {
        self.only(|name| name == REMEMBERED || Self::is_for_reader(name))
    }

    fn within(&self, scopes: &[Scope]) -> Self {
        self.only(|name| scope_of(name).is_some_and(|scope| scopes.contains(&scope)))
    }

    pub(crate) fn only(&self, is_kept: impl Fn(&str) -> bool) -> Self {
        Self(self.0.clone().into_iter().filter(|(name, _)| is_kept(name)).collect())
    }

    /// The reader's options. `now` is what the planner's clock shows, and `zone` where it is.
    pub(crate) fn options(&self, now: Option<WallTime>, zone: Option<Zone>) -> Result<Options, Error> {
        let mut options = Options::default();
        (options.now, options.local_zone, options.remembered) = (now, zone, self.list(REMEMBERED));
        self.within(&[Scope::Layout, Scope::File, Scope::Model, Scope::Day]).set_in(options)
    }

    /// The options of the search. They are apart, so that a mistyped one does not hide how the file is read.
    pub(crate) fn search_options(&self) -> Result<Options, Error> {
        self.within(&[Scope::Search, Scope::Day]).with("start", "").set_in(Options::default())
    }

    fn set_in(&self, mut options: Options) -> Result<Options, Error> {
        self.iter().try_for_each(|(name, text)| options.set(name, text))?;
        Ok(options)
    }
}

/// Whether `old` cannot hold once `new` does.
fn contradicts(new: &Answer, old: &Answer) -> bool {
    if new.sheet != old.sheet {
        return false;
    }
    let role = |answer: &Answer| {
        let is_about_column = answer.column.is_some() && answer.word.is_none();
        answer.meaning.parse::<Meaning>().ok().filter(|_| is_about_column).map(|meaning| meaning.role)
    };
    let Some(old_role) = role(old).filter(|_| new.subject() != old.subject()) else {
        return new.subject() == old.subject();
    };
    match &new.column {
        // Most roles are for one column alone. A matrix has many columns of times.
        Some(_) => role(new) == Some(old_role) && !old_role.may_repeat() && old_role != Role::Time,
        None => Part::named(&new.meaning).is_none_or(|part| !part.roles().contains(&old_role)),
    }
}

fn lines(answers: &[Answer]) -> String {
    answers.iter().map(Answer::to_string).collect::<Vec<_>>().join("\n")
}

fn scope_of(name: &str) -> Option<Scope> {
    OptionSpec::named(name).map(|spec| spec.scope)
}
