//! What all charts are made of: lines, areas and text, in the pages' colours.

use crate::assets::STYLE;

/// Marks the files that a study may remove when they are out of date.
pub const SIGNATURE: &str = "Written by mombo study.";

/// About the width of a letter.
const LETTER: f64 = 7.0;

/// To the right of the top left corner, and down from it.
pub type Point = [f64; 2];

/// Red, green and blue.
pub type Colour = [u8; 3];

/// A chart that has been laid out, on a white ground. As text it is SVG.
pub struct Drawing {
    /// What it shows.
    pub title: String,
    /// Its width and its height.
    pub size: [f64; 2],
    /// Each is drawn over those before it.
    pub shapes: Vec<Shape>,
}

/// A part of a [`Drawing`].
#[allow(missing_docs, reason = "the fields are what their names say")]
pub enum Shape {
    /// Lines, each through its points.
    Lines { paths: Vec<Vec<Point>>, colour: Colour, width: f64 },
    /// Filled polygons.
    Areas { paths: Vec<Vec<Point>>, colour: Colour, opacity: f64 },
    /// One line of text.
    Text(Text),
}

/// One line of text.
pub struct Text {
    /// What it says.
    pub content: String,
    /// A point of its baseline.
    pub at: Point,
    /// Which part of it lies there.
    pub anchor: Anchor,
    /// Whether it is the drawing's title.
    pub is_title: bool,
}

/// How a [`Text`] lies against its point.
#[derive(Clone, Copy, PartialEq)]
pub enum Anchor {
    /// It begins there.
    Start,
    /// Its middle is there.
    Middle,
    /// It ends there.
    End,
    /// It rises at 45° to end there.
    Slanted,
}

impl Text {
    /// The size of its type.
    pub fn size(&self) -> f64 {
        if self.is_title { 13.0 } else { 12.0 }
    }

    /// Its colour.
    pub fn colour(&self) -> Colour {
        colour(if self.is_title { "--ink" } else { "--soft" })
    }
}

impl Drawing {
    /// With its title alone, and at least as wide as that.
    pub(super) fn new(title: String, [width, height]: [f64; 2]) -> Self {
        let width = width.max(1.1 * width_of([&title]) + 16.0).ceil();
        let heading = Text { content: title.clone(), at: [8.0, 19.0], anchor: Anchor::Start, is_title: true };
        Self { title, size: [width, height], shapes: vec![Shape::Text(heading)] }
    }

    pub(super) fn text(&mut self, at: Point, anchor: Anchor, content: &str) {
        self.shapes.push(Shape::Text(Text { content: content.into(), at, anchor, is_title: false }));
    }

    pub(super) fn line(&mut self, points: &[Point], colour: Colour, width: f64) {
        if points.len() > 1 {
            self.shapes.push(Shape::Lines { paths: vec![points.to_vec()], colour, width });
        }
    }

    pub(super) fn grid_line(&mut self, from: Point, to: Point) {
        self.line(&[from, to], colour("--rule"), 1.0);
    }

    /// An axis along the bottom, as `xAxis` in `assets/common/chart.js` has it. Each tick is a place and a label.
    pub(super) fn x_axis<'a>(
        &mut self,
        ticks: impl Iterator<Item = (f64, &'a String)>,
        [top, bottom]: [f64; 2],
        is_slanted: bool,
    ) {
        for (x, label) in ticks {
            self.grid_line([x, top], [x, bottom + 4.0]);
            if is_slanted {
                self.text([x + 3.0, bottom + 14.0], Anchor::Slanted, label);
            } else {
                self.text([x, bottom + 17.0], Anchor::Middle, label);
            }
        }
    }
}

/// The room that the longest of `labels` takes.
pub(super) fn width_of<'a>(labels: impl IntoIterator<Item = &'a String>) -> f64 {
    LETTER * labels.into_iter().map(|label| label.chars().count()).max().unwrap_or(0) as f64
}

/// A value of the stylesheet's, such as `--rule`. It is written out, since a paper's tools know no CSS variables.
pub(super) fn token(name: &str) -> &'static str {
    let value = STYLE.lines().find_map(|line| line.trim().strip_prefix(name)?.strip_prefix(": ")?.strip_suffix(';'));
    value.expect("the stylesheet defines it")
}

/// A colour of the stylesheet's.
pub(super) fn colour(name: &str) -> Colour {
    from_hex(token(name))
}

pub(super) fn series_colour(series: usize) -> Colour {
    from_hex(token("--series").split(' ').cycle().nth(series).unwrap_or_default())
}

fn from_hex(text: &str) -> Colour {
    [1, 3, 5].map(|at| u8::from_str_radix(&text[at..at + 2], 16).expect("the stylesheet writes it as #rrggbb"))
}
