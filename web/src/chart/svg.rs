//! A drawing as SVG.

use std::fmt::{self, Display, Formatter};

use askama::filters::{Html, escape};

use super::drawing::{Anchor, Colour, Drawing, Point, SIGNATURE, Shape, Text, token};

impl Display for Drawing {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let ([width, height], font) = (self.size, token("--font").replace('"', "'"));
        write!(f, r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" "#)?;
        writeln!(f, r#"viewBox="0 0 {width} {height}" role="img" font-family="{font}">"#)?;
        writeln!(f, "<!-- {SIGNATURE} -->\n<title>{}</title>", xml(&self.title))?;
        writeln!(f, r#"<rect width="{width}" height="{height}" fill="white"/>"#)?;
        for shape in &self.shapes {
            match shape {
                Shape::Lines { paths, colour, width } => {
                    write!(f, r#"<path fill="none" stroke="{}" stroke-width="{width}" "#, hex(*colour))?;
                    end_path(f, paths)?;
                }
                Shape::Areas { paths, colour, opacity } => {
                    write!(f, r#"<path fill="{}" fill-opacity="{opacity}" "#, hex(*colour))?;
                    end_path(f, paths)?;
                }
                Shape::Text(text) => write_text(f, text)?,
            }
        }
        writeln!(f, "</svg>")
    }
}

fn end_path(f: &mut Formatter<'_>, paths: &[Vec<Point>]) -> fmt::Result {
    f.write_str("d=\"")?;
    for (step, [x, y]) in paths.iter().flat_map(|path| path.iter().enumerate()) {
        write!(f, "{}{x:.1} {y:.1}", if step == 0 { 'M' } else { 'L' })?;
    }
    writeln!(f, "\"/>")
}

fn write_text(f: &mut Formatter<'_>, text: &Text) -> fmt::Result {
    let [x, y] = text.at;
    write!(f, r#"<text x="{x:.1}" y="{y:.1}" font-size="{}" fill="{}""#, text.size(), hex(text.colour()))?;
    match text.anchor {
        Anchor::Start => {}
        Anchor::Middle => f.write_str(r#" text-anchor="middle""#)?,
        Anchor::End => f.write_str(r#" text-anchor="end""#)?,
        Anchor::Slanted => write!(f, r#" text-anchor="end" transform="rotate(-45 {x:.1} {y:.1})""#)?,
    }
    if text.is_title {
        f.write_str(r#" class="strong" font-weight="600""#)?;
    }
    writeln!(f, ">{}</text>", xml(&text.content))
}

fn hex([red, green, blue]: Colour) -> String {
    format!("#{red:02x}{green:02x}{blue:02x}")
}

fn xml(text: &str) -> impl Display {
    let Ok(escaped) = escape(text, Html);
    escaped
}
