//! Whole-number ticks, and the engines that price job orders fast.
//!
//! A sample is [`Packed`] for a [`Kernel`], and each thread prices orders on it through a [`Pricer`]. The fastest
//! engines know the paper's shop, and the line engine any line and goal. What they decline goes to the general engine,
//! which runs the model's walk.

mod changes;
mod engine;
mod fitting;
mod general;
mod guide;
mod kernel;
mod lanes;
mod line;
mod moments;
mod packed;
mod plain;
mod pricer;
mod scale;
mod scan;
mod single;
mod vector;

pub use engine::{Change, Horizon, LONGEST_BLOCK, Landing, SKIM, SWEEP};
pub use fitting::{Fitting, GROUP};
pub use guide::{Guide, Node, Step};
pub use kernel::Kernel;
pub use packed::Packed;
pub use pricer::Pricer;
pub use scan::{BothEnds, Chance, Emphasis, Forecast, SCAN, Scanner};
