//! A sample, laid out for the fastest engine that can price its line and its goal.

use mombo_model::{Goal, Instance, Job, Pinned, Router, Sample, Shop};

use crate::choice::EngineKind;
use crate::engine::LONGEST_BLOCK;
use crate::kernel::Kernel;
use crate::layout::Layout;
use crate::scale::Scale;
use crate::stages::Stages;

/// How close to the exact values prices must be.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Precision {
    /// Those that a plan reports, to the 11 digits that it has.
    Exact,
    /// What a search sees: each value is within 0.1 % of the exact one, or within its sampling error.
    Search,
}

/// A sample that is ready for one kernel. Cloning is cheap, and threads share the times.
///
/// A search sees only the jobs that are free to move, numbered from 0. Pinned jobs are put in front of every order.
#[derive(Clone)]
pub struct Packed {
    layout: Layout,
    kernel: Kernel,
    shop: Shop,
    goal: Goal,
    scenarios: usize,
    pinned: Pinned,
}

impl Packed {
    /// Packs `sample`, to be searched under `goal`. Where there is a choice of machines, the jobs of a bare order get
    /// their routes by the sample's own mean times.
    pub fn new(sample: &Sample, pinned: &Pinned, goal: Goal, kernel: Kernel) -> Self {
        Self::with_precision(sample, pinned, goal, kernel, Precision::Search)
    }

    /// The same, to be priced with this precision.
    pub fn with_precision(sample: &Sample, pinned: &Pinned, goal: Goal, kernel: Kernel, precision: Precision) -> Self {
        Self::routed(sample, pinned, || Router::new(sample.means(), pinned.clone()), goal, kernel, precision)
    }

    /// Packs a `sample` of `instance` for its goal. A bare order then stands for [`Instance::plan_of`] that order.
    pub fn of(instance: &Instance, sample: &Sample, kernel: Kernel, precision: Precision) -> Self {
        Self::routed(sample, instance.pinned(), || instance.router(), instance.goal(), kernel, precision)
    }

    fn routed(
        sample: &Sample,
        pinned: &Pinned,
        router: impl FnOnce() -> Router,
        goal: Goal,
        kernel: Kernel,
        precision: Precision,
    ) -> Self {
        let layout = if sample.shop().has_lists() {
            Layout::Stages(Stages::new(sample, pinned, router(), kernel))
        } else {
            Layout::new(sample, goal, kernel, precision)
        };
        Self {
            layout,
            kernel,
            shop: sample.shop().clone(),
            goal,
            scenarios: sample.scenarios(),
            pinned: pinned.clone(),
        }
    }

    /// What only a shop with a choice of machines has.
    pub fn stages(&self) -> Option<&Stages> {
        if let Layout::Stages(stages) = &self.layout { Some(stages) } else { None }
    }

    /// The engine that prices it.
    pub fn engine(&self) -> EngineKind {
        self.layout.engine()
    }

    /// Whether no time was rounded to a tick.
    pub fn is_exact(&self) -> bool {
        self.layout.is_exact()
    }

    /// The number of free jobs.
    #[inline]
    pub fn jobs(&self) -> usize {
        self.pinned.free().len()
    }

    /// The number of scenarios.
    #[inline]
    pub fn scenarios(&self) -> usize {
        self.scenarios
    }

    /// The kernel.
    pub fn kernel(&self) -> Kernel {
        self.kernel
    }

    /// What its prices are the values of.
    pub fn goal(&self) -> Goal {
        self.goal
    }

    /// What a price of 1 is in the sample's unit: the length of a tick on the blocking engine, and else 1.
    pub fn unit(&self) -> f64 {
        self.scale().map_or(1.0, Scale::tick)
    }

    /// The bits of one lane: 16, 32 or 64.
    pub fn lane_bits(&self) -> u32 {
        match &self.layout {
            Layout::Blocking(scale, _) => scale.width as u32,
            Layout::Line(ticks, _) => ticks.lane_bits(),
            Layout::Blocks(_) | Layout::Scenarios(_) | Layout::Stages(_) => u64::BITS,
        }
    }

    /// Whether these free jobs are few enough, and have few enough sublots, to be skimmed and guessed as one block.
    /// One job always is.
    pub fn fits(&self, block: &[Job]) -> bool {
        let sublots = block.iter().map(|&job| u64::from(self.shop.sublots()[usize::from(self.row(job))]));
        block.len() <= LONGEST_BLOCK
            && self.scale().is_none_or(|scale| sublots.sum::<u64>() <= scale.room(self.shop.machines()))
    }

    /// The shop's row of a free job.
    #[inline]
    pub fn row(&self, job: Job) -> Job {
        self.pinned.free()[usize::from(job)]
    }

    /// The shop's jobs, as pinned and free.
    #[inline]
    pub fn pinned(&self) -> &Pinned {
        &self.pinned
    }

    pub(crate) fn layout(&self) -> &Layout {
        &self.layout
    }

    fn scale(&self) -> Option<Scale> {
        if let Layout::Blocking(scale, _) = self.layout { Some(scale) } else { None }
    }
}
