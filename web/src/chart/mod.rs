//! The kit's charts as SVG that stands alone, so that it can go into a paper as it is.
//!
//! They need no script and no stylesheet. Their colours and type are read from the pages' stylesheet, and their axes
//! are those of `assets/common/chart.js`, which draws the charts that a reader can point at.

mod axis;
mod boxes;
mod lines;
mod ranks;
mod svg;

pub use axis::Scale;
pub use boxes::BoxPlot;
pub use lines::{LineChart, Series};
pub use ranks::RankDiagram;
pub use svg::SIGNATURE;
