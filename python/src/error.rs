//! The library's errors as Python's exceptions.

use mombo::{Error, ErrorKind, Wording};
use mombo_model::{Question, option};
use mombo_sheets::Answer;
use pyo3::prelude::*;

mod classes {
    pyo3::import_exception!(mombo._errors, Error);
    pyo3::import_exception!(mombo._errors, InputError);
    pyo3::import_exception!(mombo._errors, BudgetSpent);
}

pub(crate) use classes::BudgetSpent;

pub(crate) type Result<T> = std::result::Result<T, Raised>;

/// An exception, which `?` makes of any error.
pub(crate) struct Raised(pub(crate) PyErr);

impl From<Error> for Raised {
    fn from(error: Error) -> Self {
        let (cause, help) = (error.message(Wording::Keywords), error.help(Wording::Keywords));
        let questions: Vec<_> = error.questions().iter().map(fields).collect();
        Self(match error.kind() {
            ErrorKind::Input => classes::InputError::new_err((cause, help, questions)),
            _ => classes::Error::new_err((cause, help)),
        })
    }
}

/// Those of `mombo.Question`.
fn fields(question: &Question) -> (String, Option<String>, Vec<String>, String, String, String, String) {
    let Question { option, sheet, column, heading, mut answers, .. } = question.clone();
    let (mut keyword, mut key) = (option.replace('-', "_"), None);
    if option == "column" {
        let parsed: Vec<Answer> = answers.iter().filter_map(|text| text.parse().ok()).collect();
        (keyword, key) = ("columns".into(), parsed.first().map(Answer::subject));
        answers = parsed.into_iter().map(|answer| answer.meaning).collect();
    }
    (keyword, key, answers, question.message(Wording::Keywords), sheet, column, heading)
}

impl From<tonic::Status> for Raised {
    fn from(status: tonic::Status) -> Self {
        let error = mombo_proto::explain(&status);
        let [cause, help] = [error.message(Wording::Keywords), error.help(Wording::Keywords)].map(with_keywords);
        Error::new(cause, help).of_kind(error.kind()).into()
    }
}

/// A coordinator words its refusals for the command, with flags.
fn with_keywords(text: String) -> String {
    let marked = |word: &str| match word.strip_prefix("--").filter(|rest| rest.starts_with(char::is_alphabetic)) {
        Some(rest) => {
            let (name, after) =
                rest.split_at(rest.find(|c: char| !c.is_alphabetic() && c != '-').unwrap_or(rest.len()));
            option(name) + after
        }
        None => word.to_owned(),
    };
    text.split(' ').map(marked).collect::<Vec<_>>().join(" ")
}

impl From<PyErr> for Raised {
    fn from(error: PyErr) -> Self {
        Self(error)
    }
}

impl From<Raised> for PyErr {
    fn from(Raised(error): Raised) -> Self {
        error
    }
}

/// Says which argument an error is about.
pub(crate) fn in_argument(name: &str) -> impl Fn(Error) -> Error {
    move |error| error.at(option(name))
}
