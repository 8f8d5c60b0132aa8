//! A study's charts. Each is laid out once, as a [`Drawing`], which then becomes SVG or PDF that stands alone.
//!
//! They need no script and no stylesheet. Their colours and type are read from the pages' stylesheet, and their axes
//! are those of `assets/common/chart.js`, which draws the charts that a reader can point at.

mod axis;
mod boxes;
mod drawing;
mod lines;
mod ranks;
mod svg;

pub use axis::Scale;
pub use boxes::BoxPlot;
pub use drawing::{Anchor, Colour, Drawing, Point, SIGNATURE, Shape, Text};
pub use lines::{LineChart, Series};
pub use ranks::RankDiagram;
