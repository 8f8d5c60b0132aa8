//! Why a cell is not a time, and what to write instead.

use mombo_model::message::quoted;
use mombo_model::{Error, option, option_as};

#[derive(Debug, Clone, PartialEq)]
pub enum CellError {
    NotATime,
    /// `n/a`, `-`, `#DIV/0!`: stands where a time would.
    Placeholder,
    Date,
    Uncalculated,
    /// `1,200`
    UnclearMark,
    /// `12:30`
    UnclearClock,
    /// `3/4`
    UnclearFraction,
    /// `0:01:00..5`
    UnclearUnit,
    /// `12 gal`
    UnknownUnit,
    /// A named distribution with the wrong arguments, and an example of the right ones.
    Arguments(&'static str),
    /// Negative, not finite, or out of order.
    Invalid(Error),
}

impl CellError {
    pub fn explain(&self, text: &str) -> Error {
        let (cause, help) = match self {
            Self::NotATime => {
                ("is not a time", "write a number (12), a duration (0:12:00) or low/likely/high (10/12/18)".into())
            }
            Self::Placeholder => {
                ("is not a time", "write the time, or a dash if the job does not go to this machine".into())
            }
            Self::Date => (
                "is a date, where a time belongs",
                format!(
                    "spreadsheets turn 3/4/7 into a date, so write 3..4..7; leave out a column of real dates with {}",
                    option("ignore")
                ),
            ),
            Self::Uncalculated => {
                let help = "open the workbook in a spreadsheet program, set its calculation to automatic, recalculate it and save it";
                return Error::new(
                    "the formula was saved without its value, or with one that may be out of date",
                    help,
                );
            }
            Self::UnclearMark => (
                "could have a decimal mark or a thousands mark",
                format!("say which, with {} or {}", option_as("decimal", "point"), option_as("decimal", "comma")),
            ),
            Self::UnclearClock => (
                "could be hours and minutes, or minutes and seconds",
                format!(
                    "say which, with {} or {}, or write all three parts (0:12:30)",
                    option_as("clock", "h:mm"),
                    option_as("clock", "m:ss")
                ),
            ),
            Self::UnclearFraction => (
                "could be a fraction or a range",
                "write a decimal (0.75), low..high (3..4) or low/likely/high (3/4/7)".into(),
            ),
            Self::UnclearUnit => ("has a unit for some of its numbers only", "give each number its unit".into()),
            Self::UnknownUnit => (
                "has a unit that is not known",
                "write it in a unit such as min, pcs, kg, L or m, or their quotient".into(),
            ),
            Self::Arguments(example) => {
                return Error::new(format!("{} has the wrong arguments", quoted(text)), format!("write {example}"));
            }
            Self::Invalid(error) => return Error::new(format!("{}: {}", quoted(text), error.cause()), error.remedy()),
        };
        Error::new(format!("{} {cause}", quoted(text)), help)
    }
}
