//! The fast engine for general lines and goals: whole ticks since the start, with 64 scenarios in lanes.
//!
//! The line is rounded to ticks once. On those ticks this engine equals the model's walk to the last bit.

mod chain;
mod engine;
mod machines;
mod rounding;
mod stops;
mod tally;
mod tick;
mod times;
mod walker;

use std::sync::Arc;

use mombo_model::{Goal, Sample, Shop};

use self::engine::LineEngine;
use self::rounding::Rounding;
pub(crate) use self::tick::LANES;
use self::times::Times;
use crate::changes::{Changes, MOST_CHANGES};
use crate::engine::GeneralEngine;
use crate::kernel::Kernel;

/// Choosing the tick walks one order. With more visits than these, in all scenarios, that is too long a wait.
const MOST_VISITS: u64 = 400_000_000;
/// On the paper's shop, runs of so many sublots for each machine are quicker by the model's closed form.
const LONG_RUNS: u64 = 16;

/// A sample of a general line in ticks.
#[derive(Clone)]
pub(crate) enum Line {
    Narrow(Arc<Times<u16>>),
    Wide(Arc<Times<u32>>),
}

impl Line {
    /// Whether a shop with `rows` times in a scenario is one for this engine.
    pub(crate) fn suits(shop: &Shop, rows: usize) -> bool {
        let has_long_runs = shop.total_sublots() > LONG_RUNS * shop.operations() as u64;
        let has_closed_form = shop.is_blocking() && rows == shop.operations() && has_long_runs;
        !has_closed_form && !shop.has_uncertain_changeovers() && Changes::size(shop.rules()) <= MOST_CHANGES
    }

    /// Nothing if the sample is declined.
    pub(crate) fn pack(sample: &Sample, kernel: Kernel) -> Option<Self> {
        let (shop, scenarios) = (sample.shop(), sample.scenarios());
        let visits = shop.total_sublots() * (shop.machines() * scenarios) as u64;
        if scenarios == 1 || visits > MOST_VISITS || !Self::suits(shop, sample.rows()) {
            return None;
        }
        match Rounding::of(sample)? {
            rounding if rounding.is_narrow => Times::pack(sample, rounding, kernel).map(Self::Narrow),
            rounding => Times::pack(sample, rounding, kernel).map(Self::Wide),
        }
    }

    pub(crate) fn lane_bits(&self) -> u32 {
        if matches!(self, Self::Narrow(_)) { u16::BITS } else { u32::BITS }
    }

    pub(crate) fn engine(self, goal: Goal, kernel: Kernel) -> Box<dyn GeneralEngine> {
        match self {
            Self::Narrow(times) => Box::new(LineEngine::new(times, goal, kernel)),
            Self::Wide(times) => Box::new(LineEngine::new(times, goal, kernel)),
        }
    }
}
