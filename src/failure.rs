//! How a command ends when it cannot do its job.

use std::fmt::Display;
use std::io::{self, Write};

use mombo_model::{Error, ErrorKind, Wording, printable};

/// A cause, its fix, and the exit status that goes with them.
#[derive(Debug)]
pub(crate) struct Failure {
    status: u8,
    cause: String,
    /// Several questions, each on a line of its own.
    details: Vec<String>,
    help: String,
}

impl Failure {
    /// Bad usage or bad input: status 2.
    pub(crate) fn input(cause: impl Display, help: impl Display) -> Self {
        Self { status: 2, cause: cause.to_string(), details: Vec::new(), help: help.to_string() }
    }

    /// Anything else: status 1.
    pub(crate) fn other(cause: impl Display, help: impl Display) -> Self {
        Self { status: 1, ..Self::input(cause, help) }
    }

    /// Whether its fix names this flag.
    pub(crate) fn advises(&self, flag: &str) -> bool {
        self.help.contains(flag)
    }

    /// Tells the user, on standard error, and gives the status.
    pub(crate) fn report(&self) -> u8 {
        if self.status != 0 {
            let details: String = self.details.iter().map(|line| format!("\n  {}", printable(line))).collect();
            let _ =
                writeln!(io::stderr(), "error: {}{details}\nhelp: {}", printable(&self.cause), printable(&self.help));
        }
        self.status
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        let (cause, help) = (error.message(Wording::Flags), error.help(Wording::Flags));
        if let questions @ [_, _, ..] = error.questions() {
            let headline = cause.split_inclusive("need an answer:").next().unwrap_or_default();
            let details = questions.iter().map(|question| question.message(Wording::Flags)).collect();
            return Self { details, ..Self::input(headline, help) };
        }
        if error.kind() == ErrorKind::Input { Self::input(cause, help) } else { Self::other(cause, help) }
    }
}

/// Writes to standard output. A reader that has gone, such as `head`, ends the command quietly.
pub(crate) fn print(text: impl Display) -> Result<(), Failure> {
    let mut out = io::stdout().lock();
    write!(out, "{text}").and_then(|()| out.flush()).map_err(|error| {
        let failure = Failure::other(format!("cannot write to standard output: {error}"), "send it somewhere else");
        if error.kind() == io::ErrorKind::BrokenPipe { Failure { status: 0, ..failure } } else { failure }
    })
}
