//! What all charts share: their frame, their colours and their text.

use std::fmt::{self, Display, Formatter};

use askama::filters::{Html, escape};

/// Marks the files that a study may remove when they are out of date.
pub const SIGNATURE: &str = "Written by mombo study.";

/// About the width of a letter.
const LETTER: f64 = 7.0;

/// The colour of a series. They are Okabe and Ito's, which colour-blind readers can tell apart, less the yellow.
pub(super) fn colour(series: usize) -> &'static str {
    const COLOURS: [&str; 7] = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000"];
    COLOURS[series % COLOURS.len()]
}

/// The room that the longest of `labels` takes.
pub(super) fn width_of<'a>(labels: impl IntoIterator<Item = &'a String>) -> f64 {
    LETTER * labels.into_iter().map(|label| label.chars().count()).max().unwrap_or(0) as f64
}

/// Writes the title, and `content` on a white ground.
pub(super) fn frame(
    f: &mut Formatter<'_>,
    title: &String,
    [width, height]: [f64; 2],
    content: impl FnOnce(&mut Formatter<'_>) -> fmt::Result,
) -> fmt::Result {
    let width = width.max(1.1 * width_of([title]) + 16.0).ceil();
    write!(f, r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" "#)?;
    writeln!(f, r#"viewBox="0 0 {width} {height}" role="img" font-family="sans-serif" font-size="12">"#)?;
    writeln!(f, "<!-- {SIGNATURE} -->\n<title>{}</title>", xml(title))?;
    writeln!(f, r#"<rect width="{width}" height="{height}" fill="white"/>"#)?;
    text(f, [8.0, 19.0], r#"font-size="13" font-weight="bold""#, title)?;
    content(f)?;
    writeln!(f, "</svg>")
}

pub(super) const MIDDLE: &str = r#"text-anchor="middle""#;
pub(super) const END: &str = r#"text-anchor="end""#;

pub(super) fn text(f: &mut Formatter<'_>, [x, y]: [f64; 2], attributes: &str, content: &str) -> fmt::Result {
    writeln!(f, r#"<text x="{x:.1}" y="{y:.1}" {attributes}>{}</text>"#, xml(content))
}

fn xml(text: &str) -> impl Display {
    let Ok(escaped) = escape(text, Html);
    escaped
}
