//! Charts as SVG that stands alone: it needs no script and no style sheet, so it can go into a paper as it is.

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
