//! Whole-number ticks, and the engines that price job orders fast.
//!
//! A sample is [`Packed`] for a [`Kernel`], and each thread prices orders on it through a [`Pricer`]. The fast engines
//! know the paper's shop. A line or a goal that they decline goes to the general engine, which runs the model's walk.

mod engine;
mod fitting;
mod general;
mod kernel;
mod lanes;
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
pub use kernel::Kernel;
pub use packed::Packed;
pub use pricer::Pricer;
pub use scan::{SCAN, Scanner};
