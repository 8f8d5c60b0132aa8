//! Pieces of messages.

use std::fmt::Display;

use crate::{Error, printable};

/// A value, or what the user must mend.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// The place of a line in a text file.
pub fn line(number: impl Display) -> String {
    format!("line {number}")
}

/// A user's text in quotes, cut to a length that suits a message.
pub fn quoted(text: &str) -> String {
    const LONGEST: usize = 48;
    format!("\"{}\"", printable(&shortened(text, LONGEST)))
}

/// `text`, or its first `most` characters and an ellipsis.
pub fn shortened(text: &str, most: usize) -> String {
    text.char_indices().nth(most).map_or_else(|| text.to_owned(), |(end, _)| format!("{}…", &text[..end]))
}

/// The first few of `items`, and how many more there are.
pub fn some_of<T: Display>(items: impl IntoIterator<Item = T>, most: usize) -> String {
    let mut items = items.into_iter();
    let shown = items.by_ref().take(most).map(|item| item.to_string()).collect::<Vec<_>>().join(", ");
    match items.count() {
        0 => shown,
        more => format!("{shown} and {more} more"),
    }
}

/// A whole number with its noun: `1 job`, `2,000 jobs`.
pub fn counted(count: impl Display + Ord, noun: &str) -> String {
    let digits = count.to_string();
    format!("{} {noun}{}", grouped(&digits), if digits == "1" { "" } else { "s" })
}

/// Digits with a comma between their thousands.
pub fn grouped(digits: &str) -> String {
    let groups: Vec<_> = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).collect();
    groups.join(",")
}

/// A number with no more digits than a person reads: `12`, `0.0333`, `1250`.
pub fn rounded(number: f64) -> String {
    match number.abs() {
        1e15.. => format!("{number:.2e}"),
        1000.0.. => format!("{number:.0}"),
        _ => format!("{number:.3e}").parse().unwrap_or(number).to_string(),
    }
}
