//! A box plot, with a row for each series.

use super::axis::{Axis, Scale};
use super::drawing::{Anchor, Drawing, Shape, series_colour, width_of};

const TOP: f64 = 32.0;
const WIDTH: f64 = 420.0;
const ROW: f64 = 26.0;
const HALF_BOX: f64 = 8.0;

/// A box holds the middle half of a series' values, and its whiskers reach to the extremes.
pub struct BoxPlot {
    /// What it shows.
    pub title: String,
    /// What the values are.
    pub x_label: String,
    /// Each series' label, and if it has any value: the least, the three quartiles and the greatest.
    pub rows: Vec<(String, Option<[f64; 5]>)>,
}

impl BoxPlot {
    /// Lays it out.
    pub fn draw(self) -> Drawing {
        let axis = Axis::fit(&Scale::Linear, self.rows.iter().filter_map(|row| row.1).flatten());
        let (left, bottom) = (20.0 + width_of(self.rows.iter().map(|row| &row.0)), TOP + ROW * self.rows.len() as f64);
        let x = |value: f64| left + axis.share(value) * WIDTH;
        let mut drawing = Drawing::new(self.title, [left + WIDTH + 20.0, bottom + 48.0]);
        drawing.x_axis(axis.ticks.iter().map(|(value, label)| (x(*value), label)), [TOP, bottom], false);
        drawing.text([left + WIDTH, bottom + 38.0], Anchor::End, &self.x_label);
        for (row, (label, quartiles)) in self.rows.iter().enumerate() {
            let (y, colour) = (TOP + ROW * (row as f64 + 0.5), series_colour(row));
            drawing.text([left - 8.0, y + 4.0], Anchor::End, label);
            let Some([least, lower, median, upper, most]) = quartiles.map(|values| values.map(x)) else { continue };
            let (top, foot) = (y - HALF_BOX, y + HALF_BOX);
            let outline = vec![[lower, top], [upper, top], [upper, foot], [lower, foot], [lower, top]];
            let whisker = |from: f64, to: f64| vec![[from, y], [to, y], [to, y - 4.0], [to, y + 4.0]];
            drawing.shapes.push(Shape::Areas { paths: vec![outline.clone()], colour, opacity: 0.2 });
            let paths = vec![outline, whisker(lower, least), whisker(upper, most)];
            drawing.shapes.push(Shape::Lines { paths, colour, width: 1.0 });
            drawing.line(&[[median, top], [median, foot]], colour, 3.0);
        }
        drawing
    }
}
