//! A chart of lines and markers, with error bands.

use std::fmt::{self, Display, Formatter};

use super::axis::{Axis, Scale};
use super::svg::{END, colour, frame, grid, text, width_of, x_axis};

type Point = [f64; 2];

/// Each series has a shape too, for print in grey. Six against seven colours gives 42 pairs.
const MARKERS: [&str; 6] = [
    "m-3.2 0a3.2 3.2 0 1 0 6.4 0a3.2 3.2 0 1 0-6.4 0",
    "m-2.8-2.8h5.6v5.6h-5.6z",
    "m0-4l3.8 6.8h-7.6z",
    "m0-4l4 4l-4 4l-4-4z",
    "m0 4l3.8-6.8h-7.6z",
    "m-1.2-4h2.4v2.8h2.8v2.4h-2.8v2.8h-2.4v-2.8h-2.8v-2.4h2.8z",
];

const LEFT: f64 = 66.0;
const TOP: f64 = 52.0;
const RIGHT: f64 = LEFT + 420.0;
const BOTTOM: f64 = TOP + 270.0;
const LEGEND_LINE: f64 = 17.0;

/// One line of a [`LineChart`].
pub struct Series {
    /// Its name in the legend.
    pub label: String,
    /// From left to right.
    pub points: Vec<[f64; 2]>,
    /// Half the height of the error band at each point, or nothing.
    pub errors: Vec<f64>,
}

/// Several series over the same axes.
pub struct LineChart {
    /// What it shows.
    pub title: String,
    /// What runs from left to right.
    pub x_label: String,
    /// What runs upwards, on a linear scale.
    pub y_label: String,
    /// How values are laid from left to right.
    pub x_scale: Scale,
    /// Joins points as the edge of the area that they dominate, rather than directly.
    pub staircase: bool,
    /// Each has the colour and the marker of its place here.
    pub series: Vec<Series>,
}

struct Plot {
    x: Axis,
    y: Axis,
}

impl Plot {
    fn place(&self, [x, y]: Point) -> Point {
        [LEFT + self.x.share(x) * (RIGHT - LEFT), BOTTOM - self.y.share(y) * (BOTTOM - TOP)]
    }
}

impl Series {
    fn bars(&self) -> impl Iterator<Item = [Point; 2]> {
        self.points.iter().zip(&self.errors).map(|(&[x, y], error)| [[x, y - error], [x, y + error]])
    }

    fn band(&self, f: &mut Formatter<'_>, plot: &Plot, colour: &str) -> fmt::Result {
        let bars: Vec<_> = self.bars().map(|bar| bar.map(|end| plot.place(end))).collect();
        if bars.is_empty() {
            return Ok(());
        }
        // The band of a lone point has no area, so it is stroked.
        let width = if bars.len() == 1 { 8 } else { 0 };
        write!(f, r#"<polygon fill="{colour}" stroke="{colour}" stroke-width="{width}" opacity="0.15" points=""#)?;
        let mut outline = bars.iter().map(|bar| bar[0]).chain(bars.iter().rev().map(|bar| bar[1]));
        outline.try_for_each(|[x, y]| write!(f, "{x:.1},{y:.1} "))?;
        writeln!(f, "\"/>")
    }
}

impl LineChart {
    fn slanted_ticks(&self) -> bool {
        matches!(&self.x_scale, Scale::Names(names) if names.iter().map(|name| name.len() + 2).sum::<usize>() > 60)
    }

    fn axes(&self, f: &mut Formatter<'_>, plot: &Plot, foot: f64) -> fmt::Result {
        for (value, label) in &plot.y.ticks {
            let y = plot.place([1.0, *value])[1];
            grid(f, format_args!("M{} {y:.1}H{RIGHT}", LEFT - 4.0))?;
            text(f, [LEFT - 7.0, y + 4.0], END, label)?;
        }
        let ticks = plot.x.ticks.iter().map(|(value, label)| (plot.place([*value, 1.0])[0], label));
        x_axis(f, ticks, [TOP, BOTTOM], self.slanted_ticks())?;
        text(f, [RIGHT, foot], END, &self.x_label)?;
        text(f, [8.0, TOP - 12.0], "", &self.y_label)
    }

    fn draw(&self, f: &mut Formatter<'_>, plot: &Plot, number: usize) -> fmt::Result {
        let (series, colour) = (&self.series[number], colour(number));
        let places: Vec<Point> = series.points.iter().map(|&point| plot.place(point)).collect();
        let key = [RIGHT + 24.0, TOP + 8.0 + number as f64 * LEGEND_LINE];

        write!(f, r#"<path fill="none" stroke="{colour}" stroke-width="1.3" d="M{} {}h20"#, key[0] - 10.0, key[1])?;
        for (step, [x, y]) in places.iter().enumerate() {
            match step {
                0 => write!(f, "M{x:.1} {y:.1}")?,
                _ if self.staircase => write!(f, "H{x:.1}V{y:.1}")?,
                _ => write!(f, "L{x:.1} {y:.1}")?,
            }
        }
        write!(f, "\"/>\n<path fill=\"{colour}\" d=\"")?;
        for [x, y] in places.iter().chain([&key]) {
            write!(f, "M{x:.1} {y:.1}{}", MARKERS[number % MARKERS.len()])?;
        }
        writeln!(f, "\"/>")?;
        text(f, [key[0] + 15.0, key[1] + 4.0], "", &series.label)
    }
}

impl Display for LineChart {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let points = || self.series.iter().flat_map(|s| s.points.iter().copied().chain(s.bars().flatten()));
        let plot = Plot {
            x: Axis::fit(&self.x_scale, points().map(|point| point[0])),
            y: Axis::fit(&Scale::Linear, points().map(|point| point[1])),
        };
        let width = RIGHT + 48.0 + width_of(self.series.iter().map(|series| &series.label));
        let foot = BOTTOM + if self.slanted_ticks() { 60.0 } else { 38.0 };
        let height = 10.0 + foot.max(TOP + self.series.len() as f64 * LEGEND_LINE);
        frame(f, &self.title, [width, height], |f| {
            self.axes(f, &plot, foot)?;
            self.series.iter().enumerate().try_for_each(|(number, series)| series.band(f, &plot, colour(number)))?;
            (0..self.series.len()).try_for_each(|number| self.draw(f, &plot, number))
        })
    }
}
