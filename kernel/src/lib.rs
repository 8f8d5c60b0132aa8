//! Whole-number ticks, and the engines that price job orders fast.
//!
//! A sample is [`Packed`] for a [`Kernel`], and each thread prices orders on it through a [`Pricer`].
//! [`EngineKind::choose`] says which engine does the work. Where there is a choice of machines, a [`PlanPricer`]
//! prices whole plans and an [`Estimator`] judges moves. `docs/kernel.md` explains them all, with examples.

mod accuracy;
mod changes;
mod choice;
mod completions;
mod engine;
mod fitting;
mod fixed;
mod general;
mod guide;
mod kernel;
mod lanes;
mod layout;
mod line;
mod moments;
mod packed;
mod plain;
mod pricer;
mod scale;
mod scan;
mod single;
mod stages;
mod tally;
mod vector;

pub use choice::EngineKind;
pub use engine::{Change, Horizon, LONGEST_BLOCK, Landing, SKIM, SWEEP};
pub use fitting::{Fitting, GROUP};
pub use fixed::{
    Assignment, CANDIDATES, Direction, FixedLayout, FixedShop, Insertions, LineLanes, OrderLanes, OrderMove,
};
pub use guide::{Guide, Node, Step};
pub use kernel::Kernel;
pub use packed::{Packed, Precision};
pub use pricer::{BlockingMoves, Pricer};
pub use scan::{BothEnds, Chance, Emphasis, Forecast, SCAN, Scanner};
pub use stages::{
    Activity, ActivityList, Estimate, EstimatedTimes, Estimator, Operations, PlanPricer, Stages, Weights,
};
