//! A box plot, with a row for each series.

use std::fmt::{self, Display, Formatter};

use super::axis::{Axis, Scale};
use super::svg::{END, colour, frame, text, width_of, x_axis};

const TOP: f64 = 32.0;
const WIDTH: f64 = 420.0;
const ROW: f64 = 26.0;

/// A box holds the middle half of a series' values, and its whiskers reach to the extremes.
pub struct BoxPlot {
    /// What it shows.
    pub title: String,
    /// What the values are.
    pub x_label: String,
    /// Each series' label, and if it has any value: the least, the three quartiles and the greatest.
    pub rows: Vec<(String, Option<[f64; 5]>)>,
}

impl Display for BoxPlot {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let axis = Axis::fit(&Scale::Linear, self.rows.iter().filter_map(|row| row.1).flatten());
        let (left, bottom) = (20.0 + width_of(self.rows.iter().map(|row| &row.0)), TOP + ROW * self.rows.len() as f64);
        let x = |value: f64| left + axis.share(value) * WIDTH;
        frame(f, &self.title, [left + WIDTH + 20.0, bottom + 48.0], |f| {
            x_axis(f, axis.ticks.iter().map(|(value, label)| (x(*value), label)), [TOP, bottom], false)?;
            text(f, [left + WIDTH, bottom + 38.0], END, &self.x_label)?;
            for (row, (label, quartiles)) in self.rows.iter().enumerate() {
                let (y, colour) = (TOP + ROW * (row as f64 + 0.5), colour(row));
                text(f, [left - 8.0, y + 4.0], END, label)?;
                let Some([least, lower, median, upper, most]) = quartiles.map(|values| values.map(x)) else { continue };
                write!(f, r#"<g stroke="{colour}"><path fill="{colour}" fill-opacity="0.2" d="M{lower:.1} {y}"#)?;
                write!(f, r#"v-8H{upper:.1}v16H{lower:.1}zH{least:.1}m0-4v8M{upper:.1} {y}H{most:.1}m0-4v8"/>"#)?;
                writeln!(f, r#"<path stroke-width="3" d="M{median:.1} {y}m0-8v16"/></g>"#)?;
            }
            Ok(())
        })
    }
}
