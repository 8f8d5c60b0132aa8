//! A chart of lines and markers, with error bands.

use super::axis::{Axis, Scale};
use super::drawing::{Anchor, Drawing, Point, Shape, series_colour, width_of};

/// Each series has a shape too, for print in grey. Six against seven colours gives 42 pairs.
#[rustfmt::skip]
const MARKERS: [&[Point]; 6] = [
    &[[3.0, 1.2], [1.2, 3.0], [-1.2, 3.0], [-3.0, 1.2], [-3.0, -1.2], [-1.2, -3.0], [1.2, -3.0], [3.0, -1.2]],
    &[[-2.8, -2.8], [2.8, -2.8], [2.8, 2.8], [-2.8, 2.8]],
    &[[0.0, -4.0], [3.8, 2.8], [-3.8, 2.8]],
    &[[0.0, -4.0], [4.0, 0.0], [0.0, 4.0], [-4.0, 0.0]],
    &[[0.0, 4.0], [3.8, -2.8], [-3.8, -2.8]],
    &[[-4.0, -4.0], [0.0, -1.6], [4.0, -4.0], [1.6, 0.0], [4.0, 4.0], [0.0, 1.6], [-4.0, 4.0], [-1.6, 0.0]],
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

    /// The outline of its error band.
    fn band(&self, plot: &Plot) -> Vec<Point> {
        let mut bars: Vec<_> = self.bars().map(|bar| bar.map(|end| plot.place(end))).collect();
        // The band of a lone point would have no width.
        if let [bar] = bars[..] {
            bars = [-4.0, 4.0].map(|shift| bar.map(|[x, y]| [x + shift, y])).into();
        }
        bars.iter().map(|bar| bar[0]).chain(bars.iter().rev().map(|bar| bar[1])).collect()
    }
}

impl LineChart {
    /// Lays it out.
    pub fn draw(self) -> Drawing {
        let points = || self.series.iter().flat_map(|s| s.points.iter().copied().chain(s.bars().flatten()));
        let plot = Plot {
            x: Axis::fit(&self.x_scale, points().map(|point| point[0])),
            y: Axis::fit(&Scale::Linear, points().map(|point| point[1])),
        };
        let width = RIGHT + 48.0 + width_of(self.series.iter().map(|series| &series.label));
        let foot = BOTTOM + if self.slanted_ticks() { 60.0 } else { 38.0 };
        let height = 10.0 + foot.max(TOP + self.series.len() as f64 * LEGEND_LINE);
        let mut drawing = Drawing::new(self.title.clone(), [width, height]);
        self.draw_axes(&mut drawing, &plot, foot);
        for (number, series) in self.series.iter().enumerate().filter(|(_, series)| !series.errors.is_empty()) {
            let (paths, colour) = (vec![series.band(&plot)], series_colour(number));
            drawing.shapes.push(Shape::Areas { paths, colour, opacity: 0.15 });
        }
        for number in 0..self.series.len() {
            self.draw_series(&mut drawing, &plot, number);
        }
        drawing
    }

    fn slanted_ticks(&self) -> bool {
        matches!(&self.x_scale, Scale::Names(names) if names.iter().map(|name| name.len() + 2).sum::<usize>() > 60)
    }

    fn draw_axes(&self, drawing: &mut Drawing, plot: &Plot, foot: f64) {
        for (value, label) in &plot.y.ticks {
            let y = plot.place([1.0, *value])[1];
            drawing.grid_line([LEFT - 4.0, y], [RIGHT, y]);
            drawing.text([LEFT - 7.0, y + 4.0], Anchor::End, label);
        }
        let ticks = plot.x.ticks.iter().map(|(value, label)| (plot.place([*value, 1.0])[0], label));
        drawing.x_axis(ticks, [TOP, BOTTOM], self.slanted_ticks());
        drawing.text([RIGHT, foot], Anchor::End, &self.x_label);
        drawing.text([8.0, TOP - 12.0], Anchor::Start, &self.y_label);
    }

    fn draw_series(&self, drawing: &mut Drawing, plot: &Plot, number: usize) {
        let (series, colour) = (&self.series[number], series_colour(number));
        let places: Vec<Point> = series.points.iter().map(|&point| plot.place(point)).collect();
        let mut path: Vec<Point> = Vec::new();
        for &place in &places {
            if let Some(&[_, y]) = path.last().filter(|_| self.staircase) {
                path.push([place[0], y]);
            }
            path.push(place);
        }
        drawing.line(&path, colour, 1.3);

        let key @ [key_x, key_y] = [RIGHT + 24.0, TOP + 8.0 + number as f64 * LEGEND_LINE];
        drawing.line(&[[key_x - 10.0, key_y], [key_x + 10.0, key_y]], colour, 1.3);
        drawing.text([key_x + 15.0, key_y + 4.0], Anchor::Start, &series.label);
        let marker =
            |&[x, y]: &Point| MARKERS[number % MARKERS.len()].iter().map(|by| [x + by[0], y + by[1]]).collect();
        let paths = places.iter().chain([&key]).map(marker).collect();
        drawing.shapes.push(Shape::Areas { paths, colour, opacity: 1.0 });
    }
}
