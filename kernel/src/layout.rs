//! A sample's times, as each engine holds them.

use std::sync::Arc;

use mombo_model::{BLOCK, Goal, Job, Outcomes, Sample};

use crate::choice::EngineKind;
use crate::engine::Engine;
use crate::general::{General, one_by_one};
use crate::kernel::Kernel;
use crate::lanes::{Lanes, Strips};
use crate::line::LineTicks;
use crate::plain::{Matrices, Plain};
use crate::pricer::Pricing;
use crate::scale::{Scale, Width};
use crate::single::{Matrix, Single};
use crate::tally::Tally;
use crate::vector::dispatch;

/// Cloning is cheap, and threads share the times.
#[derive(Clone)]
pub(crate) enum Layout {
    Blocking(Scale, BlockingTicks),
    Line(LineTicks),
    /// The original times, as they lie.
    Blocks(Sample),
    /// The original times, one scenario at a time.
    Scenarios(Arc<[Sample]>),
}

/// The blocking engine has a body for the plain kernel, one for a lone scenario, and one for lanes of each width.
#[derive(Clone)]
pub(crate) enum BlockingTicks {
    Plain(Arc<Matrices>),
    Single(Arc<Matrix>),
    Narrow(Arc<Strips<i16>>),
    Middle(Arc<Strips<i32>>),
    Wide(Arc<Strips<i64>>),
}

impl Layout {
    pub(crate) fn blocking(sample: &Sample, scale: Scale, kernel: Kernel) -> Self {
        let ticks = match (kernel.0, scale.width) {
            (None, _) => BlockingTicks::Plain(Arc::new(Matrices::pack(sample, scale))),
            (Some(isa), _) if sample.scenarios() == 1 => {
                BlockingTicks::Single(Arc::new(Matrix::pack(sample, scale, isa)))
            }
            (Some(isa), Width::Narrow) => BlockingTicks::Narrow(Arc::new(Strips::pack(sample, scale, isa))),
            (Some(isa), Width::Middle) => BlockingTicks::Middle(Arc::new(Strips::pack(sample, scale, isa))),
            (Some(isa), Width::Wide) => BlockingTicks::Wide(Arc::new(Strips::pack(sample, scale, isa))),
        };
        Self::Blocking(scale, ticks)
    }

    pub(crate) fn general(sample: &Sample, kernel: Kernel) -> Self {
        if kernel != Kernel::PLAIN && sample.scenarios() > 1 {
            Self::Blocks(sample.clone())
        } else {
            Self::Scenarios(one_by_one(sample))
        }
    }

    pub(crate) fn engine(&self) -> EngineKind {
        match self {
            Self::Blocking(..) => EngineKind::Blocking,
            Self::Line(_) => EngineKind::Line,
            Self::Blocks(_) | Self::Scenarios(_) => EngineKind::General,
        }
    }

    /// Whether no time was rounded.
    pub(crate) fn is_exact(&self) -> bool {
        match self {
            Self::Blocking(scale, _) => scale.is_exact,
            Self::Line(ticks) => ticks.rounding().is_exact,
            Self::Blocks(_) | Self::Scenarios(_) => true,
        }
    }

    /// A new engine on these times.
    pub(crate) fn pricing(&self, goal: Goal, kernel: Kernel) -> Pricing {
        macro_rules! lanes {
            ($strips:ident) => {
                dispatch!($strips.isa, token => Box::new(Lanes::new(token, $strips)))
            };
        }
        let tallied = |engine, factor| Pricing::Tallied(Tally::new(engine, factor, goal, kernel));
        match self.clone() {
            Self::Blocking(_, ticks) => Pricing::Blocking(match ticks {
                BlockingTicks::Plain(matrices) => Box::new(Plain::new(matrices)),
                BlockingTicks::Single(matrix) => Box::new(Single::new(matrix)),
                BlockingTicks::Narrow(strips) => lanes!(strips),
                BlockingTicks::Middle(strips) => lanes!(strips),
                BlockingTicks::Wide(strips) => lanes!(strips),
            }),
            Self::Line(ticks) => tallied(ticks.engine(goal, kernel), Some(ticks.rounding().factor)),
            Self::Blocks(sample) => tallied(Box::new(General::<BLOCK>::new([sample].into(), kernel)), None),
            Self::Scenarios(samples) => tallied(Box::new(General::<1>::new(samples, kernel)), None),
        }
    }

    /// What `engine`, which works on these times, measures in each scenario, in the sample's unit.
    pub(crate) fn outcomes(&self, engine: &mut dyn Engine, order: &[Job], goal: Goal) -> Outcomes {
        let mut outcomes = Outcomes::new(goal);
        engine.measure(order, &mut outcomes);
        match self {
            Self::Blocking(scale, _) => outcomes.convert_times(|ticks| ticks * scale.tick()),
            Self::Line(line) => outcomes.convert_times(|ticks| ticks / line.rounding().factor),
            Self::Blocks(_) | Self::Scenarios(_) => {}
        }
        outcomes
    }
}
