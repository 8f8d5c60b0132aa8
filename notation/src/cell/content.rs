//! What a filled cell holds, whatever format it came in.

use std::borrow::Cow;

use jiff::civil::DateTime;

use super::format::NumberFormat;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Cell<'a> {
    /// Never empty, and without space around it.
    Text(&'a str),
    Number(f64),
    /// A number that is shown with more than its digits: `40 min`, `12.50 €`, `0012`.
    Formatted(f64, &'a NumberFormat),
    /// The spreadsheet's own time cell. One that shows no seconds looks like `4:30`.
    Duration {
        seconds: f64,
        shows_seconds: bool,
    },
    /// The spreadsheet's own date cell.
    Date {
        at: DateTime,
        shows_time: bool,
    },
    /// A formula that was saved without its value.
    Uncalculated,
}

impl<'a> Cell<'a> {
    pub fn text(self) -> Option<&'a str> {
        if let Self::Text(text) = self { Some(text) } else { None }
    }

    /// Whether it is a dash, which says that there is nothing.
    pub fn is_dash(self) -> bool {
        matches!(self, Self::Text("-" | "--" | "–" | "—" | "−"))
    }

    /// The cell as its owner would write it.
    pub fn shown(self) -> Cow<'a, str> {
        match self {
            Self::Text(text) => text.into(),
            Self::Number(number) => number.to_string().into(),
            Self::Formatted(number, format) => format.show(number).into(),
            Self::Duration { seconds, shows_seconds } => {
                let (hours, minutes) = ((seconds / 3600.0).trunc(), (seconds / 60.0 % 60.0).trunc());
                match seconds % 60.0 {
                    0.0 if !shows_seconds => format!("{hours}:{minutes:02}").into(),
                    seconds => format!("{hours}:{minutes:02}:{seconds:02}").into(),
                }
            }
            Self::Date { at, shows_time: false } if at == at.start_of_day() => at.date().to_string().into(),
            Self::Date { at, .. } if at.second() == 0 => at.strftime("%Y-%m-%d %H:%M").to_string().into(),
            Self::Date { at, .. } => at.strftime("%Y-%m-%d %H:%M:%S").to_string().into(),
            Self::Uncalculated => "=…".into(),
        }
    }
}
