//! What all charts share: their frame, their colours and their text.

use std::fmt::{self, Display, Formatter};

use askama::filters::{Html, escape};

use crate::assets::STYLE;

/// Marks the files that a study may remove when they are out of date.
pub const SIGNATURE: &str = "Written by mombo study.";

/// About the width of a letter.
const LETTER: f64 = 7.0;

/// A value of the stylesheet's, such as `--rule`. It is written out, since a paper's tools know no CSS variables.
pub(super) fn token(name: &str) -> &'static str {
    let value = STYLE.lines().find_map(|line| line.trim().strip_prefix(name)?.strip_prefix(": ")?.strip_suffix(';'));
    value.expect("the stylesheet defines it")
}

/// The colour of a series.
pub(super) fn colour(series: usize) -> &'static str {
    token("--series").split(' ').cycle().nth(series).unwrap_or_default()
}

/// Lines of the grid, from their path data.
pub(super) fn grid(f: &mut Formatter<'_>, path: impl Display) -> fmt::Result {
    writeln!(f, r#"<path class="grid" d="{path}" stroke="{}"/>"#, token("--rule"))
}

/// An axis along the bottom, as `xAxis` in `assets/common/chart.js` has it. Each tick is a place and a label.
pub(super) fn x_axis<'a>(
    f: &mut Formatter<'_>,
    ticks: impl Iterator<Item = (f64, &'a String)>,
    [top, bottom]: [f64; 2],
    is_slanted: bool,
) -> fmt::Result {
    for (x, label) in ticks {
        grid(f, format_args!("M{x:.1} {top}V{}", bottom + 4.0))?;
        let slanted = format!(r#"{END} transform="rotate(-45 {x:.1} {bottom}) translate(-8 -5)""#);
        text(f, [x, bottom + 17.0], if is_slanted { &slanted } else { MIDDLE }, label)?;
    }
    Ok(())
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
    let (font, soft) = (token("--font").replace('"', "'"), token("--soft"));
    write!(f, r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" "#)?;
    writeln!(f, r#"viewBox="0 0 {width} {height}" role="img" font-family="{font}" font-size="12" fill="{soft}">"#)?;
    writeln!(f, "<!-- {SIGNATURE} -->\n<title>{}</title>", xml(title))?;
    writeln!(f, r#"<rect width="{width}" height="{height}" fill="white"/>"#)?;
    let strong = format!(r#"class="strong" font-size="13" font-weight="600" fill="{}""#, token("--ink"));
    text(f, [8.0, 19.0], &strong, title)?;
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
