//! A list of scenarios, and exact outcomes on it.

use std::ops::{ControlFlow, Range};
use std::sync::Arc;

use crate::changeover_draws::{ChangeoverSource, tabled_changeovers};
use crate::recipe::ScenarioKey;
use crate::rows::BLOCK;
use crate::walk::{Dispatch, Floor, JobTimes};
use crate::{
    Error, Goal, Job, Measure, Order, Outcomes, Pinned, Router, Runner, Sequencing, Shop, Values, Walk, limits,
};

/// Where each job's times lie among a scenario's. A job has one for each machine, or, if it is *split*, one for each
/// sublot and machine.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Layout(Arc<[usize]>);

impl Layout {
    pub(crate) fn new(shop: &Shop, is_split: impl Fn(usize) -> bool) -> Result<Self, Error> {
        let sublots = |job: usize| if is_split(job) { shop.sublots()[job] as usize } else { 1 };
        limits::check_visits((0..shop.jobs()).map(|job| sublots(job) as u64).sum(), shop.machines())?;
        let ends = (0..shop.jobs()).scan(0, |end, job| {
            *end += sublots(job) * shop.machines();
            Some(*end)
        });
        Ok(Self(std::iter::once(0).chain(ends).collect()))
    }

    /// The times in one scenario.
    #[inline]
    pub(crate) fn rows(&self) -> usize {
        self.0[self.0.len() - 1]
    }

    #[inline]
    pub(crate) fn of(&self, job: Job) -> Range<usize> {
        self.0[usize::from(job)]..self.0[usize::from(job) + 1]
    }

    /// For each row, whether its job cannot use its machine. Empty if there is none such.
    fn barred(&self, shop: &Shop) -> Vec<bool> {
        let jobs = shop.rules().barred.chunks(shop.machines()).zip(0..);
        jobs.flat_map(|(marks, job)| marks.iter().copied().cycle().take(self.of(job).len())).collect()
    }
}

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
                let (scenario, job) = (index / rows + 1, layout.0.partition_point(|&start| start <= index % rows));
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

    /// The makespan of `order` in each scenario, in 64-bit floats. Where there is a choice of machines, each job in turn
    /// takes the route that finishes it first on this sample's mean times.
    pub fn makespans(&self, order: &Order) -> Vec<f64> {
        self.makespans_of(std::slice::from_ref(order)).swap_remove(0)
    }

    /// [`makespans`](Self::makespans) for several orders, which is quicker than one by one.
    pub fn makespans_of(&self, orders: &[Order]) -> Vec<Vec<f64>> {
        self.outcomes(Goal::STEADY, &self.plans_of(orders))
            .iter()
            .map(|outcomes| outcomes.makespans().to_vec())
            .collect()
    }

    /// Each order's or plan's values under `goal`, from the plain walk.
    pub fn values(&self, goal: Goal, orders: &[impl Clone + Into<Sequencing>]) -> Vec<Values> {
        self.outcomes(goal, &self.plans_of(orders)).iter().map(Outcomes::values).collect()
    }

    fn plans_of(&self, orders: &[impl Clone + Into<Sequencing>]) -> Vec<Sequencing> {
        let router = self.shop.has_lists().then(|| Router::new(self.means(), Pinned::none(self.shop.jobs())));
        let routed = |plan: Sequencing| match &router {
            Some(router) if plan.lists().is_none() => router.plan_of(plan.sequence()),
            _ => plan,
        };
        orders.iter().cloned().map(Into::into).map(routed).collect()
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
            None => part,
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

    /// What each plan gives in every scenario. The shop must be able to run them.
    pub fn outcomes(&self, goal: Goal, plans: &[Sequencing]) -> Vec<Outcomes> {
        let mut outcomes = vec![Outcomes::new(goal); plans.len()];
        let _ = self.walk(plans, &mut outcomes, &mut ());
        outcomes
    }

    /// Adds every scenario to each plan's outcomes. If `runner` breaks off, they end in different scenarios.
    pub fn walk(&self, plans: &[Sequencing], outcomes: &mut [Outcomes], runner: &mut dyn Runner) -> ControlFlow<()> {
        assert!(plans.iter().all(|plan| plan.sequence().len() == self.shop.jobs()), "a plan of another shop");
        match (self.shop.has_lists(), self.scenarios) {
            (false, 1) => self.walk_line::<1>(plans, outcomes, runner, |_, walk, job, times| walk.run(job, times)),
            (false, _) => {
                self.walk_line(plans, outcomes, runner, |runner, walk, job, times| runner.run(walk, job, times))
            }
            (true, 1) => {
                self.walk_lists::<1>(plans, outcomes, runner, |_, dispatch, block| dispatch.round(self, block))
            }
            (true, _) => {
                self.walk_lists(plans, outcomes, runner, |runner, dispatch, block| runner.round(dispatch, self, block))
            }
        }
    }

    fn walk_lists<const N: usize>(
        &self,
        plans: &[Sequencing],
        outcomes: &mut [Outcomes],
        runner: &mut dyn Runner,
        round: impl Fn(&mut dyn Runner, &mut Dispatch<'_, N>, usize) -> bool,
    ) -> ControlFlow<()> {
        let mut floor = Floor::<N>::new(&self.shop);
        for (plan, outcomes) in plans.iter().zip(outcomes) {
            let mut dispatch = Dispatch::on(floor, plan.lists().expect("a plan for this shop has lists"));
            for block in 0..self.scenarios.div_ceil(N) {
                let (lanes, mut known) = (N.min(self.scenarios - block * N), 0);
                dispatch.restart();
                while round(runner, &mut dispatch, block) {
                    let completed = dispatch.floor().completed();
                    completed[known..].iter().try_for_each(|&job| runner.go_on(job, lanes))?;
                    known = completed.len();
                }
                assert_eq!(known, self.shop.jobs(), "the lists wait in a circle");
                outcomes.push_floor(dispatch.floor(), lanes);
            }
            floor = dispatch.into_floor();
        }
        ControlFlow::Continue(())
    }

    fn walk_line<const N: usize>(
        &self,
        plans: &[Sequencing],
        outcomes: &mut [Outcomes],
        runner: &mut dyn Runner,
        run: impl Fn(&mut dyn Runner, &mut Walk<N>, Job, JobTimes<'_, N>),
    ) -> ControlFlow<()> {
        let mut walk = Walk::<N>::new(&self.shop);
        for block in 0..self.scenarios.div_ceil(N) {
            let lanes = N.min(self.scenarios - block * N);
            for (plan, outcomes) in plans.iter().zip(&mut *outcomes) {
                walk.restart();
                for &job in plan.sequence().iter() {
                    run(runner, &mut walk, job, self.job_times(block, job));
                    runner.go_on(job, lanes)?;
                    outcomes.push_completion(job, &walk.measure(Measure::Makespan)[..lanes]);
                }
                outcomes.push(|measure| &walk.measure(measure)[..lanes]);
            }
        }
        ControlFlow::Continue(())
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
