//! What went wrong, written for the person who must put it right.

use std::fmt::{self, Display, Write as _};

use crate::Question;
use crate::wording::{Wording, options_in};

/// Whose fault an [`Error`] is.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The input or the request is wrong, and trying again will not help.
    Input,
    /// Anything else, such as a full disk.
    Other,
}

/// Why something could not be done: the file, the place in it, the cause and the fix.
///
/// Its texts may name [options](crate::option), which each front end words in its own terms.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Error(Box<Parts>);

#[derive(Debug, Clone, PartialEq, Eq)]
struct Parts {
    kind: ErrorKind,
    file: Option<String>,
    place: Option<String>,
    cause: String,
    help: String,
    questions: Vec<Question>,
}

impl Error {
    /// Bad input.
    pub fn new(cause: impl Display, help: impl Display) -> Self {
        let (cause, help) = (cause.to_string(), help.to_string());
        Self(Box::new(Parts { kind: ErrorKind::Input, file: None, place: None, cause, help, questions: Vec::new() }))
    }

    /// A failure that is not the input's fault.
    pub fn other(cause: impl Display, help: impl Display) -> Self {
        Self::new(cause, help).of_kind(ErrorKind::Other)
    }

    /// Changes whose fault it is.
    pub fn of_kind(mut self, kind: ErrorKind) -> Self {
        self.0.kind = kind;
        self
    }

    /// Names the file, unless one is named already.
    pub fn in_file(mut self, file: impl Display) -> Self {
        self.0.file.get_or_insert_with(|| printable(&file.to_string()));
        self
    }

    /// Names the place, such as `line 3` or `cell D7`, unless a more exact one is known already.
    pub fn at(mut self, place: impl Display) -> Self {
        self.0.place.get_or_insert_with(|| place.to_string());
        self
    }

    /// Says which part of the model the cause is about, as in `job 3`.
    pub fn within(mut self, part: impl Display) -> Self {
        self.0.cause = format!("{part}: {}", self.0.cause);
        self
    }

    /// Gives another fix, where the caller knows a better one.
    pub fn with_remedy(mut self, remedy: impl Display) -> Self {
        self.0.help = remedy.to_string();
        self
    }

    /// What is wrong, with its options not yet spelled out, to build another error from.
    #[doc(hidden)]
    pub fn cause(&self) -> &str {
        &self.0.cause
    }

    /// The fix, with its options not yet spelled out, to build another error from.
    #[doc(hidden)]
    pub fn remedy(&self) -> &str {
        &self.0.help
    }

    pub(crate) fn with_questions(mut self, questions: Vec<Question>) -> Self {
        self.0.questions = questions;
        self
    }

    /// What must be answered before the file can be read, if that is all that is known to be wrong.
    pub fn questions(&self) -> &[Question] {
        &self.0.questions
    }

    /// Whose fault it is.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The file, the place and the cause, in one line.
    pub fn message(&self, wording: Wording) -> String {
        let origin: Vec<&str> = self.0.file.iter().chain(&self.0.place).map(String::as_str).collect();
        match origin[..] {
            [] => wording.apply(&self.0.cause),
            _ => wording.apply(&format!("{}: {}", origin.join(", "), self.0.cause)),
        }
    }

    /// How to put it right.
    pub fn help(&self, wording: Wording) -> String {
        wording.apply(&self.0.help)
    }

    /// Its place and its cause apart, for a page to lay out.
    #[doc(hidden)]
    pub fn parts(&self, wording: Wording) -> (Option<String>, String) {
        (self.0.place.as_ref().map(|place| wording.apply(place)), wording.apply(&self.0.cause))
    }

    /// The options that its fix names, each with the value that it suggests.
    #[doc(hidden)]
    pub fn advised_options(&self) -> impl Iterator<Item = (&str, Option<&str>)> {
        options_in(&self.0.help)
    }
}

impl Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message(Wording::Keywords))
    }
}

impl std::error::Error for Error {}

/// A user's text with line breaks, terminal escapes and direction overrides spelled out, so that it stays text.
pub fn printable(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for c in text.chars() {
        if c.is_control() || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}') {
            let _ = write!(shown, "{}", c.escape_default());
        } else {
            shown.push(c);
        }
    }
    shown
}
