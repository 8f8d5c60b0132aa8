//! A sample's times as each engine holds them, in the fastest ticks that are accurate enough.

use std::cell::LazyCell;
use std::sync::Arc;

use mombo_model::{Goal, Job, Outcomes, Sample};

use crate::accuracy::{Guard, Probes};
use crate::choice::EngineKind;
use crate::engine::Engine;
use crate::general::{General, general_engine, one_by_one};
use crate::kernel::Kernel;
use crate::lanes::{Lanes, Strips};
use crate::line::{Fineness, LineTicks, Rounding};
use crate::packed::Precision;
use crate::plain::{Matrices, Plain};
use crate::pricer::Pricing;
use crate::scale::{Scale, Width};
use crate::single::{Matrix, Single};
use crate::stages::{Decoding, Stages};
use crate::tally::Tally;
use crate::vector::dispatch;

/// Cloning is cheap, and threads share the times.
#[derive(Clone)]
pub(crate) enum Layout {
    Blocking(Scale, BlockingTicks),
    /// Rounded ticks have a guard.
    Line(LineTicks, Option<Guard>),
    /// The original times, as they lie.
    Blocks(Sample),
    /// The original times, one scenario at a time.
    Scenarios(Arc<[Sample]>),
    /// The original times of a shop with a choice of machines.
    Stages(Stages),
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
    /// For a single line, and the engine that [`EngineKind::choose`] names, unless no tick suits the times.
    pub(crate) fn new(sample: &Sample, goal: Goal, kernel: Kernel, precision: Precision) -> Self {
        let in_ticks = match EngineKind::choose(sample.shop(), sample.rows(), sample.scenarios(), goal) {
            EngineKind::Blocking => Self::fastest_blocking(sample, goal, kernel, precision),
            EngineKind::Line => match precision {
                Precision::Search => Self::fastest_line(sample, goal, kernel, Fineness::Coarse),
                // Work that ends just as a stop begins does so in ticks, where a sum of floats may be a hair over.
                Precision::Exact if sample.shop().rules().has_stops() => None,
                Precision::Exact => Self::fastest_line(sample, goal, kernel, Fineness::Exact),
            },
            EngineKind::General | EngineKind::Stages => None,
        };
        in_ticks.unwrap_or_else(|| Self::general(sample, kernel))
    }

    fn fastest_blocking(sample: &Sample, goal: Goal, kernel: Kernel, precision: Precision) -> Option<Self> {
        let probes = LazyCell::new(|| Probes::new(sample, goal, kernel));
        let scales = Scale::candidates(sample).into_iter();
        let scales = scales.filter(|scale| scale.is_exact || precision == Precision::Search);
        let mut layouts = scales.map(|scale| Self::blocking(sample, scale, kernel));
        layouts.find(|layout| layout.is_exact() || probes.trust(layout))
    }

    /// For the line engine, in ticks that are no coarser than `coarsest`.
    pub(crate) fn fastest_line(sample: &Sample, goal: Goal, kernel: Kernel, coarsest: Fineness) -> Option<Self> {
        let probes = Probes::new(sample, goal, kernel);
        let roundings = Rounding::candidates(sample, goal, probes.longest_makespan());
        roundings.into_iter().filter(|rounding| rounding.fineness <= coarsest).find_map(|rounding| {
            let ticks = LineTicks::pack(sample, rounding, kernel)?;
            let unguarded = Self::Line(ticks.clone(), None);
            if unguarded.is_exact() {
                return Some(unguarded);
            }
            let guard = probes.guard(&unguarded, rounding.fineness == Fineness::Fine)?;
            Some(Self::Line(ticks, Some(guard)))
        })
    }

    fn blocking(sample: &Sample, scale: Scale, kernel: Kernel) -> Self {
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
            Self::Line(..) => EngineKind::Line,
            Self::Blocks(_) | Self::Scenarios(_) => EngineKind::General,
            Self::Stages(_) => EngineKind::Stages,
        }
    }

    /// Whether no time was rounded.
    pub(crate) fn is_exact(&self) -> bool {
        match self {
            Self::Blocking(scale, _) => scale.is_exact,
            Self::Line(ticks, _) => ticks.rounding().fineness == Fineness::Exact,
            Self::Blocks(_) | Self::Scenarios(_) | Self::Stages(_) => true,
        }
    }

    /// A new engine on these times.
    pub(crate) fn pricing(&self, goal: Goal, kernel: Kernel) -> Pricing {
        macro_rules! lanes {
            ($strips:ident) => {
                dispatch!($strips.isa, token => Box::new(Lanes::new(token, $strips)))
            };
        }
        match self.clone() {
            Self::Blocking(_, ticks) => Pricing::Blocking(match ticks {
                BlockingTicks::Plain(matrices) => Box::new(Plain::new(matrices)),
                BlockingTicks::Single(matrix) => Box::new(Single::new(matrix)),
                BlockingTicks::Narrow(strips) => lanes!(strips),
                BlockingTicks::Middle(strips) => lanes!(strips),
                BlockingTicks::Wide(strips) => lanes!(strips),
            }),
            Self::Line(ticks, guard) => {
                let tally = Tally::new(ticks.engine(goal), goal, kernel);
                Pricing::Tallied(tally.in_ticks(ticks.rounding().factor, guard).into())
            }
            Self::Blocks(sample) => Pricing::Tallied(Tally::new(general_engine(&sample, kernel), goal, kernel).into()),
            Self::Stages(stages) => {
                Pricing::Tallied(Tally::new(Box::new(Decoding::new(&stages, goal)), goal, kernel).into())
            }
            Self::Scenarios(samples) => {
                Pricing::Tallied(Tally::new(Box::new(General::<1>::new(samples, kernel)), goal, kernel).into())
            }
        }
    }

    /// What `engine`, which works on these times, measures in each scenario, in the sample's unit.
    pub(crate) fn outcomes(&self, engine: &mut dyn Engine, order: &[Job], goal: Goal) -> Outcomes {
        let mut outcomes = Outcomes::new(goal);
        engine.measure(order, &mut outcomes);
        match self {
            Self::Blocking(scale, _) => outcomes.convert_times(|ticks| ticks * scale.tick()),
            Self::Line(line, _) => outcomes.convert_times(|ticks| ticks / line.rounding().factor),
            Self::Blocks(_) | Self::Scenarios(_) | Self::Stages(_) => {}
        }
        outcomes
    }
}
