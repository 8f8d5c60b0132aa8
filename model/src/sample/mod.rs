//! A list of scenarios.

mod layout;
mod pricing;

use std::ops::Range;
use std::sync::Arc;

pub(crate) use self::layout::Layout;
use crate::changeover_draws::{ChangeoverSource, tabled_changeovers};
use crate::recipe::ScenarioKey;
use crate::rows::{BLOCK, Row};
use crate::walk::JobTimes;
use crate::{Error, Job, Shop, limits};

/// Scenarios of one shop, with checked times. Cloning is cheap.
#[derive(Debug, Clone, PartialEq)]
pub struct Sample {
    shop: Shop,
    layout: Layout,
    scenarios: usize,
    /// By block, row and scenario. Spare lanes repeat the block's first scenario. A lone scenario has none.
    times: Arc<Vec<f64>>,
    changeovers: ChangeoverSource,
}

impl Sample {
    /// `times` runs by scenario, then job, then machine. Its memory is reused.
    pub fn new(shop: Shop, times: Vec<f64>) -> Result<Self, Error> {
        Self::by_sublot(shop, &[], times)
    }

    /// Like [`new`](Self::new), but a job that is marked in `is_split` has its times by sublot and then machine.
    #[doc(hidden)]
    pub fn by_sublot(shop: Shop, is_split: &[bool], mut times: Vec<f64>) -> Result<Self, Error> {
        let layout = Layout::new(&shop, |job| is_split.get(job) == Some(&true))?;
        let rows = layout.rows();
        if !times.len().is_multiple_of(rows) {
            let cause = format!("{} times are not whole scenarios of {rows}", times.len());
            return Err(Error::new(cause, "give every scenario one time for each job on each machine"));
        }
        let scenarios = times.len() / rows;
        limits::check_size(shop.jobs(), shop.machines(), scenarios).and(limits::check_times(rows, scenarios))?;
        let barred = layout.barred(&shop);
        for (index, time) in times.iter_mut().enumerate() {
            if !barred.is_empty() && barred[index % rows] {
                *time = 0.0;
            }
            limits::check_time(*time).map_err(|error| {
                let (scenario, job) = (index / rows + 1, layout.job_of(index % rows) + 1);
                error.within(format_args!("scenario {scenario}, job {job}, machine {}", index % shop.machines() + 1))
            })?;
            *time = time.abs(); // -0 is 0, also to the hash
        }
        if scenarios > 1 {
            times.reserve_exact((scenarios.next_multiple_of(BLOCK) - scenarios) * rows);
            times.resize(scenarios.next_multiple_of(BLOCK) * rows, 0.0);
            let mut listed = vec![0.0; BLOCK * rows];
            for (block, times) in times.chunks_exact_mut(BLOCK * rows).enumerate() {
                listed.copy_from_slice(times);
                for (index, time) in times.iter_mut().enumerate() {
                    let lane = if block * BLOCK + index % BLOCK < scenarios { index % BLOCK } else { 0 };
                    *time = listed[lane * rows + index / BLOCK];
                }
            }
        }
        Ok(Self::of_blocks(shop, layout, scenarios, times))
    }

    /// `times` is laid out already. Uncertain changeovers take their means.
    pub(crate) fn of_blocks(shop: Shop, layout: Layout, scenarios: usize, times: Vec<f64>) -> Self {
        Self { shop, layout, scenarios, times: times.into(), changeovers: ChangeoverSource::default() }
    }

    /// The same times on a shop of the same size, whose uncertain changeovers take their means.
    pub(crate) fn on(self, shop: Shop) -> Self {
        if !shop.rules().barred.is_empty() && shop.rules().barred != self.shop.rules().barred {
            let barred = self.layout.barred(&shop);
            return self.mapped(shop, |_, row, time| if barred[row] { 0.0 } else { time });
        }
        Self { shop, changeovers: ChangeoverSource::default(), ..self }
    }

    /// With the uncertain changeovers that are drawn for the scenarios from `first` on.
    pub(crate) fn with_changeovers_from(self, first: ScenarioKey) -> Self {
        if !self.shop.has_uncertain_changeovers() {
            return self;
        }
        let drawn = Self { changeovers: ChangeoverSource::drawn_from(first), ..self };
        if tabled_changeovers(&drawn.shop, drawn.rows()) > 0 { drawn.with_changeover_table() } else { drawn }
    }

    pub(crate) fn changeovers(&self) -> &ChangeoverSource {
        &self.changeovers
    }

    /// The shop.
    #[inline]
    pub fn shop(&self) -> &Shop {
        &self.shop
    }

    /// The number of scenarios.
    #[inline]
    pub fn scenarios(&self) -> usize {
        self.scenarios
    }

    /// One scenario's times, job by job. A job whose sublots differ has them sublot by sublot.
    pub fn scenario(&self, scenario: usize) -> impl ExactSizeIterator<Item = f64> + '_ {
        (0..self.rows()).map(move |row| self.block(scenario / BLOCK, row)[scenario % BLOCK])
    }

    /// One scenario, in which every time is its mean over this sample.
    pub fn means(&self) -> Self {
        let mut times = vec![0.0; self.rows()];
        self.for_each_block(|_, row, block| times[row] += block.iter().sum::<f64>());
        times.iter_mut().for_each(|time| *time /= self.scenarios as f64);
        Self::of_blocks(self.shop.clone(), self.layout.clone(), 1, times)
    }
}

/// What the other crates of the workspace need.
#[doc(hidden)]
impl Sample {
    /// The times in one scenario.
    #[inline]
    pub fn rows(&self) -> usize {
        self.layout.rows()
    }

    /// Where a job's times lie among a scenario's.
    #[inline]
    pub fn rows_of(&self, job: Job) -> Range<usize> {
        self.layout.of(job)
    }

    /// Whether any job has a time for each sublot.
    pub fn is_split(&self) -> bool {
        self.rows() > self.shop.operations()
    }

    /// One scenario's time for each job and machine: the mean over the sublots, where they differ.
    pub fn operation_times(&self, scenario: usize) -> impl Iterator<Item = f64> + '_ {
        let machines = self.shop.machines();
        (0..self.shop.operations()).map(move |operation| {
            let rows = self.rows_of((operation / machines) as Job);
            let times = rows.clone().skip(operation % machines).step_by(machines);
            let total: f64 = times.map(|row| self.block(scenario / BLOCK, row)[scenario % BLOCK]).sum();
            total / (rows.len() / machines) as f64
        })
    }

    /// Some of the scenarios.
    pub fn part(&self, range: Range<usize>) -> Self {
        if range.len() == self.scenarios {
            return self.clone();
        }
        let width = width(self.scenarios);
        let times = laid_out(range.len(), self.rows(), |block, row, times| {
            for (time, scenario) in times.iter_mut().zip(range.start + block * BLOCK..) {
                *time = self.times[(scenario / BLOCK * self.rows() + row) * width + scenario % BLOCK];
            }
        });
        let part = Self::of_blocks(self.shop.clone(), self.layout.clone(), range.len(), times);
        match self.changeovers.first {
            Some(first) => part.with_changeovers_from(first.plus(range.start)),
            None => Self { changeovers: self.changeovers.listed_part(&self.shop, self.scenarios, range), ..part },
        }
    }

    /// The same scenarios, with a table of all their uncertain changeovers. That pays if many orders are walked.
    pub fn with_changeover_table(self) -> Self {
        Self { changeovers: self.changeovers.tabled(&self.shop, self.scenarios), ..self }
    }

    /// On a shop of the same size, with each time changed by its scenario, its row and itself.
    pub fn mapped(&self, shop: Shop, change: impl Fn(usize, usize, f64) -> f64) -> Self {
        let times = laid_out(self.scenarios, self.rows(), |block, row, times| {
            for ((time, &old), scenario) in times.iter_mut().zip(self.block(block, row)).zip(block * BLOCK..) {
                *time = change(scenario, row, old);
            }
        });
        Self::of_blocks(shop, self.layout.clone(), self.scenarios, times)
    }

    /// With the uncertain changeovers of `other`, each changed by its scenario, its place among them and itself.
    ///
    /// Both samples have as many scenarios, which are several, and the same cells of their matrices are uncertain.
    pub fn with_changeovers_of(self, other: &Self, change: impl Fn(usize, usize, f64) -> f64) -> Self {
        let mut rows = (0..other.scenarios.div_ceil(BLOCK)).flat_map(|block| other.uncertain_changeovers(block));
        let changeovers = ChangeoverSource::listed(&self.shop, self.scenarios, |block, place, times| {
            let drawn = rows.next().expect("both have the same uncertain changeovers");
            for ((time, old), scenario) in times.iter_mut().zip(drawn).zip(block * BLOCK..) {
                *time = change(scenario, place, old);
            }
        });
        Self { changeovers, ..self }
    }

    /// Each uncertain changeover in one block of several scenarios, machine by machine and cell by cell.
    pub fn uncertain_changeovers(&self, block: usize) -> impl Iterator<Item = Row<f64, BLOCK>> + '_ {
        let lanes = BLOCK.min(self.scenarios - block * BLOCK);
        self.changeovers.block(block, self.scenarios).all(self.shop.rules()).map(move |mut row: Row<f64, BLOCK>| {
            // Spare lanes repeat the first, whether the row is drawn now or comes from a table.
            let first = row[0];
            row[lanes..].fill(first);
            row
        })
    }

    /// One row's times in one block of scenarios.
    #[inline]
    pub fn block(&self, block: usize, row: usize) -> &[f64] {
        let width = width(self.scenarios);
        &self.times[(block * self.rows() + row) * width..][..width.min(self.scenarios - block * width)]
    }

    /// Visits every block and row, in the order of memory.
    #[inline(always)]
    pub fn for_each_block(&self, mut visit: impl FnMut(usize, usize, &[f64])) {
        for block in 0..self.scenarios.div_ceil(BLOCK) {
            for row in 0..self.rows() {
                visit(block, row, self.block(block, row));
            }
        }
    }

    /// A job's times in one block. `N` is 1 for a lone scenario, and otherwise [`BLOCK`].
    #[inline(always)]
    pub fn job_times<const N: usize>(&self, block: usize, job: Job) -> JobTimes<'_, N> {
        JobTimes {
            rows: &self.times.as_chunks().0[block * self.rows()..][self.rows_of(job)],
            changeovers: self.changeovers.block(block, self.scenarios),
        }
    }
}

/// The lanes of a row.
#[inline]
pub(crate) fn width(scenarios: usize) -> usize {
    if scenarios == 1 { 1 } else { BLOCK }
}

/// Asks `fill` for the times of each block and row, and lays them out as a sample holds them.
pub(crate) fn laid_out(scenarios: usize, rows: usize, mut fill: impl FnMut(usize, usize, &mut [f64])) -> Vec<f64> {
    let width = width(scenarios);
    let mut times = vec![0.0; scenarios.next_multiple_of(width) * rows];
    for (index, times) in times.chunks_exact_mut(width).enumerate() {
        let (used, spare) = times.split_at_mut(width.min(scenarios - index / rows * width));
        fill(index / rows, index % rows, used);
        spare.fill(used[0]);
    }
    times
}
