//! Options in messages. The library says which option would help, and each front end spells it.
//!
//! An option is marked with control characters. A user's text has none once it is [`printable`](crate::printable).

use std::fmt::Display;

const START: char = '\u{1}';
const VALUE: char = '\u{2}';
const END: char = '\u{3}';

/// The option of this name, such as `job-column`, for use in a message.
pub fn option(name: &str) -> String {
    format!("{START}{name}{END}")
}

/// The option of this name with a value, for use in a message.
pub fn option_as(name: &str, value: impl Display) -> String {
    format!("{START}{name}{VALUE}{value}{END}")
}

/// A remark about the `mombo` command, which other front ends leave out.
pub fn command_line_only(remark: &str) -> String {
    option_as("", remark)
}

/// The options that a message names, each with its value if it has one.
pub fn options_in(text: &str) -> impl Iterator<Item = (&str, Option<&str>)> {
    let marked = text.split(START).skip(1).filter_map(|piece| Some(piece.split_once(END)?.0));
    let options =
        marked.map(|marked| marked.split_once(VALUE).map_or((marked, None), |(name, value)| (name, Some(value))));
    options.filter(|(name, _)| !name.is_empty())
}

/// What an option is called on a form.
pub fn option_label(name: &str) -> String {
    match name {
        "ignore" => "Leave out".into(),
        "spread" => "Variation".into(),
        "first" => "Pinned".into(),
        "pick" => "Instance".into(),
        "current" => "Current sequence".into(),
        _ => name.chars().take(1).flat_map(char::to_uppercase).chain(name.replace('-', " ").chars().skip(1)).collect(),
    }
}

/// How a front end spells an option.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Wording {
    /// `--job-column B`, for the command line.
    Flags,
    /// `job_column=B`, for a library.
    Keywords,
    /// `“Job column: B”`, for a page with a form.
    Labels,
}

impl Wording {
    /// `text` with each of its options spelled out.
    pub fn apply(self, text: &str) -> String {
        let mut pieces = text.split(START);
        let mut worded = pieces.next().unwrap_or_default().to_owned();
        for piece in pieces {
            match piece.split_once(END) {
                Some((marked, rest)) => worded.extend([&self.spell(marked), rest]),
                None => worded.push_str(piece),
            }
        }
        worded
    }

    fn spell(self, marked: &str) -> String {
        match (self, marked.split_once(VALUE)) {
            (Self::Flags, Some(("", remark))) => remark.to_owned(),
            (_, Some(("", _))) => String::new(),
            (Self::Flags, Some((name, value))) => format!("--{name} {value}"),
            (Self::Flags, None) => format!("--{marked}"),
            (Self::Keywords, None) if marked == "column" => "`columns`".into(),
            (Self::Keywords, Some(("column", answer))) => {
                let (subject, meaning) = answer.trim_matches('\'').rsplit_once('=').unwrap_or((answer, ""));
                format!("`columns={{{subject:?}: {meaning:?}}}`")
            }
            (Self::Labels, None) if marked == "column" => "the choices above the columns".into(),
            (Self::Keywords, Some((name, value))) => format!("`{}={value}`", name.replace('-', "_")),
            (Self::Keywords, None) => format!("`{}`", marked.replace('-', "_")),
            (Self::Labels, Some(("goal", "on-time"))) => "the goal “Keep the due dates”".into(),
            (Self::Labels, Some(("goal", "steady"))) => "the goal “Finish early”".into(),
            (Self::Labels, Some(("spread", "0.2"))) => "“Variation: 20%”".into(),
            (Self::Labels, Some((name, value))) => format!("“{}: {}”", option_label(name), value.trim_matches('"')),
            (Self::Labels, None) => format!("“{}”", option_label(marked)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_front_end_spells_an_option_in_its_own_terms() {
        let help = format!("give {}, or leave {} out", option_as("job-column", "B"), option("unit"));
        assert_eq!(Wording::Flags.apply(&help), "give --job-column B, or leave --unit out");
        assert_eq!(Wording::Keywords.apply(&help), "give `job_column=B`, or leave `unit` out");
        assert_eq!(Wording::Labels.apply(&help), "give “Job column: B”, or leave “Unit” out");
        assert_eq!(options_in(&help).collect::<Vec<_>>(), [("job-column", Some("B")), ("unit", None)]);
    }

    #[test]
    fn only_the_command_line_hears_of_commands() {
        let help = format!("save it again{}", command_line_only(", or run `mombo template`"));
        assert_eq!(Wording::Flags.apply(&help), "save it again, or run `mombo template`");
        assert_eq!(Wording::Keywords.apply(&help), "save it again");
    }
}
