//! A sample, laid out for the fastest engine that can price its line and its goal.

use std::sync::Arc;

use mombo_model::limits::STRIP;
use mombo_model::{BLOCK, Criterion, Goal, Job, Measure, Pinned, Sample, Shop};

use crate::engine::LONGEST_BLOCK;
use crate::general::one_by_one;
use crate::kernel::Kernel;
use crate::lanes::Strips;
use crate::line::{LANES, Line};
use crate::plain::Matrices;
use crate::scale::{Scale, Width};
use crate::single::Matrix;

#[derive(Clone)]
pub(crate) enum Layout {
    Plain(Arc<Matrices>),
    Single(Arc<Matrix>),
    Narrow(Arc<Strips<i16>>),
    Middle(Arc<Strips<i32>>),
    Wide(Arc<Strips<i64>>),
    /// A general line or goal, in ticks.
    Line(Line),
    /// The original times, one scenario at a time.
    Scenarios(Arc<[Sample]>),
    /// The original times, as they lie.
    Blocks(Sample),
}

/// A sample that is ready for one kernel. Cloning is cheap, and threads share the times.
///
/// A search sees only the jobs that are free to move, numbered from 0. Pinned jobs are put in front of every order.
#[derive(Clone)]
pub struct Packed {
    layout: Layout,
    kernel: Kernel,
    /// None if the fast engines decline the sample.
    scale: Option<Scale>,
    shop: Shop,
    goal: Goal,
    scenarios: usize,
    pinned: Pinned,
}

impl Packed {
    /// Packs `sample`, to be priced under `goal`.
    pub fn new(sample: &Sample, pinned: &Pinned, goal: Goal, kernel: Kernel) -> Self {
        let (scale, scenarios) =
            (Self::suits_ticks(sample.shop(), sample.rows(), goal).then(|| Scale::of(sample)), sample.scenarios());
        let layout = match (kernel.0, scale) {
            (isa, None) => match Line::pack(sample, kernel) {
                Some(line) => Layout::Line(line),
                None if isa.is_some() && scenarios > 1 => Layout::Blocks(sample.clone()),
                None => Layout::Scenarios(one_by_one(sample)),
            },
            (None, Some(scale)) => Layout::Plain(Arc::new(Matrices::pack(sample, scale))),
            (Some(isa), Some(scale)) => match scale.width {
                _ if scenarios == 1 => Layout::Single(Arc::new(Matrix::pack(sample, scale, isa))),
                Width::Narrow => Layout::Narrow(Arc::new(Strips::pack(sample, scale, isa))),
                Width::Middle => Layout::Middle(Arc::new(Strips::pack(sample, scale, isa))),
                Width::Wide => Layout::Wide(Arc::new(Strips::pack(sample, scale, isa))),
            },
        };
        Self { layout, kernel, scale, shop: sample.shop().clone(), goal, scenarios, pinned: pinned.clone() }
    }

    /// Whether the fast engines take this line and goal. They know the paper's shop, and its makespan's moments.
    ///
    /// `rows` is the number of times in one scenario.
    pub fn suits_ticks(shop: &Shop, rows: usize, goal: Goal) -> bool {
        let is_mean_alone = goal.criteria().eq([Criterion::mean(Measure::Makespan)]);
        shop.is_blocking() && rows == shop.operations() && (goal == Goal::STEADY || is_mean_alone)
    }

    /// The scenarios that the engine for this line and goal prices in the time of one.
    pub fn width(shop: &Shop, rows: usize, goal: Goal) -> usize {
        match Self::suits_ticks(shop, rows, goal) {
            true => STRIP,
            false if Line::suits(shop, rows) => LANES,
            false => BLOCK,
        }
    }

    /// Whether a fast engine prices it, on times that are whole numbers of ticks.
    pub fn is_in_ticks(&self) -> bool {
        self.scale.is_some()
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

    /// What a price of 1 is in the sample's unit: the length of a tick, or else 1.
    pub fn unit(&self) -> f64 {
        self.scale.map_or(1.0, Scale::tick)
    }

    /// The bits of one lane: 16, 32 or 64.
    pub fn lane_bits(&self) -> u32 {
        match &self.layout {
            Layout::Line(line) => line.lane_bits(),
            _ => self.scale.map_or(u64::BITS, |scale| scale.width as u32),
        }
    }

    /// Whether these free jobs are few enough, and have few enough sublots, to be skimmed and guessed as one block.
    /// One job always is.
    pub fn fits(&self, block: &[Job]) -> bool {
        let sublots = block.iter().map(|&job| u64::from(self.shop.sublots()[usize::from(self.row(job))]));
        block.len() <= LONGEST_BLOCK
            && self.scale.is_none_or(|scale| sublots.sum::<u64>() <= scale.room(self.shop.machines()))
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
}
