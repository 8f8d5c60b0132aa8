//! The line engine, for general lines and goals: whole ticks since the start, with 64 scenarios in lanes.
//!
//! The line is rounded to ticks once. On those ticks this engine equals the model's walk to the last bit.

mod chain;
mod changeovers;
mod engine;
mod machines;
mod rounding;
mod stops;
mod tick;
mod times;
mod walker;

use std::sync::Arc;

use mombo_model::{Goal, Sample};

use self::engine::LineEngine;
pub(crate) use self::rounding::{Fineness, Rounding, dithered, shared_calendar};
pub(crate) use self::stops::Stops;
pub(crate) use self::tick::{LANES, add};
use self::times::Times;
use crate::engine::GoalEngine;
use crate::kernel::Kernel;

/// A sample of a general line in ticks.
#[derive(Clone)]
pub(crate) enum LineTicks {
    Narrow(Arc<Times<u16>>),
    Wide(Arc<Times<u32>>),
}

impl LineTicks {
    /// Nothing if the rules make no sense in these ticks, or have too many stops.
    pub(crate) fn pack(sample: &Sample, rounding: Rounding, kernel: Kernel) -> Option<Self> {
        if rounding.is_narrow {
            Times::pack(sample, rounding, kernel).map(Self::Narrow)
        } else {
            Times::pack(sample, rounding, kernel).map(Self::Wide)
        }
    }

    pub(crate) fn rounding(&self) -> Rounding {
        match self {
            Self::Narrow(times) => times.rounding,
            Self::Wide(times) => times.rounding,
        }
    }

    pub(crate) fn lane_bits(&self) -> u32 {
        if matches!(self, Self::Narrow(_)) { u16::BITS } else { u32::BITS }
    }

    pub(crate) fn engine(&self, goal: Goal) -> Box<dyn GoalEngine> {
        match self {
            Self::Narrow(times) => Box::new(LineEngine::new(times.clone(), goal)),
            Self::Wide(times) => Box::new(LineEngine::new(times.clone(), goal)),
        }
    }
}
