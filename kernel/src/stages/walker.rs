//! Walks an activity list in one block of scenarios, and takes from the base whatever has not changed.
//!
//! A leg is **touched** if it has other machines or follows other jobs than in the base, or if anything that it waits
//! for is touched. Only those are run. A machine gets its state from the base when the first touched leg comes to it.

use std::ops::ControlFlow;
use std::sync::Arc;

use mombo_model::rows::{Row, Rows, later, plus};
use mombo_model::{BLOCK, Job, JobTerms, Measure, Outcomes};

use super::Stages;
use super::activities::{Activity, ActivityList};
use super::base::{Base, Cut, HeadLayout, NO_CREW, NONE};
use super::floor::{Floor, Leg, overwrite};
use super::operations::Operations;
use super::projection::Projection;
use super::times::{Floats, Times};
use crate::kernel::Kernel;

/// The most bytes that the heads of all blocks take.
const HEAD_BYTES: usize = 64 << 20;
/// About the nanoseconds for an activity, run or not, and for one job's part in the measures.
const ACTIVITY_EFFORT: u64 = 4;
const MEASURE_EFFORT: u64 = 16;

/// How a walk has ended.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Walked {
    /// The block has been added to the outcomes.
    Measured,
    /// It is the base's plan, and nothing has been added.
    Same,
    /// It was broken off at this projected rise.
    Hopeless(f64),
    /// It is too long for the lanes.
    Overflow,
}

/// A walker of any kind of times. It has a base in each of some numbered **seats**.
pub(super) trait Walk: Send {
    fn blocks(&self) -> usize;
    /// The scenarios of a block.
    fn lanes(&self, block: usize) -> usize;
    /// Walks `list` whole, and adds the block to `outcomes`.
    fn measure(&mut self, block: usize, list: &ActivityList, outcomes: &mut Outcomes);
    /// Makes `list` in `block` the base of a seat, and adds that block to `outcomes`. Seats are taken in turn.
    fn settle(&mut self, seat: usize, block: usize, list: &ActivityList, outcomes: &mut Outcomes) -> Walked;
    /// Walks `list` near a seat's base.
    fn compare(&mut self, seat: usize, list: &ActivityList, until: Option<Projection>, to: &mut Outcomes) -> Walked;
    /// The mean start of each leg of the first seat's base, by its first operation.
    fn starts(&self) -> &[f32];
    /// The work done so far, in very roughly nanoseconds. It is the same on every kernel.
    fn effort(&self) -> u64;
}

/// A walker of the original times.
pub(super) fn on_floats(stages: &Stages) -> Box<dyn Walk> {
    let times = Arc::new(Floats::new(&stages.sample));
    if stages.sample.scenarios() == 1 {
        Box::new(Seats::<_, 1>::new(stages, times))
    } else {
        Box::new(Seats::<_, BLOCK>::new(stages, times))
    }
}

pub(super) struct Seats<T: Times<N>, const N: usize> {
    walker: Walker<T, N>,
    bases: Vec<Base<T::Moment, N>>,
    /// A base that never has a plan.
    empty: Base<T::Moment, N>,
}

impl<T: Times<N>, const N: usize> Seats<T, N> {
    pub(super) fn new(stages: &Stages, times: Arc<T>) -> Self {
        Self { walker: Walker::new(stages, times), bases: Vec::new(), empty: Base::new(&stages.operations, 0) }
    }
}

impl<T: Times<N>, const N: usize> Walk for Seats<T, N> {
    fn blocks(&self) -> usize {
        self.walker.times.scenarios().div_ceil(N)
    }

    fn lanes(&self, block: usize) -> usize {
        self.walker.times.lanes(block)
    }

    fn measure(&mut self, block: usize, list: &ActivityList, outcomes: &mut Outcomes) {
        self.walker.walk(Task { block, list, base: &mut self.empty, saves: false, projection: None }, outcomes);
    }

    fn settle(&mut self, seat: usize, block: usize, list: &ActivityList, outcomes: &mut Outcomes) -> Walked {
        let Walker { operations, layout, .. } = &self.walker;
        if seat == self.bases.len() {
            let has_room = (seat + 1) * layout.rows * size_of::<Row<T::Moment, N>>() <= HEAD_BYTES;
            self.bases.push(Base::new(operations, if has_room { layout.rows } else { 0 }));
        }
        let base = &mut self.bases[seat];
        if base.block != Some(block) {
            base.clear();
        }
        self.walker.walk(Task { block, list, base, saves: true, projection: None }, outcomes)
    }

    fn compare(&mut self, seat: usize, list: &ActivityList, until: Option<Projection>, to: &mut Outcomes) -> Walked {
        let base = &mut self.bases[seat];
        let block = base.block.expect("the seat has a base");
        self.walker.walk(Task { block, list, base, saves: false, projection: until }, to)
    }

    fn starts(&self) -> &[f32] {
        &self.bases[0].starts
    }

    fn effort(&self) -> u64 {
        self.walker.effort
    }
}

/// One walk.
struct Task<'a, M, const N: usize> {
    block: usize,
    list: &'a ActivityList,
    base: &'a mut Base<M, N>,
    /// Whether the list becomes the base.
    saves: bool,
    projection: Option<Projection>,
}

struct Walker<T: Times<N>, const N: usize> {
    operations: Arc<Operations>,
    times: Arc<T>,
    kernel: Kernel,
    layout: HeadLayout,
    /// Right only for what is touched.
    floor: Floor<T::Moment, N>,
    /// For each touched job: when its sublots were done at the end of its latest leg.
    sublots: Rows<T::Moment, N>,
    /// Each job's first row there, and then their number.
    first_sublots: Vec<usize>,
    /// The latest operation that each machine has begun, and the crew's.
    last: Vec<u32>,
    last_turn: u32,
    holds: u32,
    is_machine_touched: Vec<bool>,
    is_job_touched: Vec<bool>,
    is_crew_touched: bool,
    effort: u64,
}

impl<T: Times<N>, const N: usize> Walker<T, N> {
    fn new(stages: &Stages, times: Arc<T>) -> Self {
        let (operations, shop) = (stages.operations.clone(), stages.sample.shop());
        let (floor, mut first_sublots) = (Floor::new(shop), vec![0]);
        for (job, &sublots) in shop.sublots().iter().enumerate() {
            first_sublots.push(first_sublots[job] + sublots as usize);
        }
        Self {
            layout: HeadLayout::new(&operations, &floor),
            kernel: stages.kernel,
            sublots: Rows::new(first_sublots[shop.jobs()]),
            last: vec![NONE; shop.machines()],
            last_turn: NONE,
            holds: 0,
            is_machine_touched: vec![false; shop.machines()],
            is_job_touched: vec![false; shop.jobs()],
            is_crew_touched: false,
            effort: 0,
            first_sublots,
            operations,
            times,
            floor,
        }
    }

    #[inline(never)]
    fn walk(&mut self, mut task: Task<'_, T::Moment, N>, outcomes: &mut Outcomes) -> Walked {
        let kernel = self.kernel;
        let flow = kernel.vectorised(
            #[inline(always)]
            || self.run_list(&mut task),
        );
        if let ControlFlow::Break(rise) = flow {
            return Walked::Hopeless(rise);
        }
        if task.saves {
            task.base.adopt(&self.operations, task.block, task.list);
        } else if task.base.has_heads() && !self.is_job_touched.contains(&true) {
            return Walked::Same;
        }
        self.record(&task, outcomes)
    }

    #[inline(always)]
    fn run_list(&mut self, task: &mut Task<'_, T::Moment, N>) -> ControlFlow<f64> {
        let window = task.base.window(task.list);
        let (start, last) = task.base.start_before(window.start);
        self.last.copy_from_slice(last);
        self.last_turn = if start == 0 { NONE } else { task.base.cuts[start].last_turn };
        (self.holds, self.is_crew_touched) = (0, false);
        self.is_machine_touched.fill(false);
        self.is_job_touched.fill(false);
        if task.saves {
            task.base.cuts.truncate(start);
        }

        for (position, &activity) in task.list.activities.iter().enumerate().skip(start) {
            self.effort += ACTIVITY_EFFORT;
            if task.saves {
                task.base.cuts.push(Cut { last_turn: self.last_turn, holds: self.holds });
                task.base.links[activity.operations()].iter_mut().for_each(|link| link.position = position as u32);
            }
            let job = self.operations.job(activity.first());
            let is_touched = activity.is_changeover() || !self.skip(task, job, activity);
            if is_touched {
                self.run(task, job, activity);
            }
            if activity.operations().end == self.operations.of(job).end {
                self.complete(task, job, is_touched, position + 1 >= window.end)?;
            }
        }
        if task.saves {
            task.base.cuts.push(Cut { last_turn: self.last_turn, holds: 0 });
        }
        ControlFlow::Continue(())
    }

    /// Passes over a leg if it is not touched, and tells whether it has.
    #[inline(always)]
    fn skip(&mut self, task: &Task<'_, T::Moment, N>, job: Job, leg: Activity) -> bool {
        let (base, machines) = (&*task.base, &task.list.machines[leg.operations()]);
        if self.is_job_touched[usize::from(job)] || !base.has_heads() {
            return false;
        }
        let mut last_turn = self.last_turn;
        for (operation, &machine) in leg.operations().zip(machines) {
            let link = &base.links[operation];
            if self.is_machine_touched[usize::from(machine)]
                || machine != base.list.machines[operation]
                || link.previous != self.last[usize::from(machine)]
            {
                return false;
            }
            if link.previous_turn != NO_CREW {
                if self.is_crew_touched || link.previous_turn != last_turn {
                    return false;
                }
                last_turn = operation as u32;
            }
        }
        // The head of a parked job's machine is that after its next leg, which is of no use to that leg.
        let mut predecessors = self.operations.rules().predecessors(job).iter();
        if task.list.parks(&self.operations, leg) || predecessors.any(|&job| self.is_job_touched[usize::from(job)]) {
            return false;
        }
        for (operation, &machine) in leg.operations().zip(machines) {
            self.last[usize::from(machine)] = operation as u32;
        }
        self.last_turn = last_turn;
        true
    }

    #[inline(always)]
    fn run(&mut self, task: &mut Task<'_, T::Moment, N>, job: Job, activity: Activity) {
        let (list, operations) = (task.list, activity.operations());
        for operation in operations.start..operations.end.max(operations.start + 1) {
            if self.last[usize::from(list.machines[operation])] == operation as u32 {
                self.holds -= 1;
            } else {
                self.begin(task, job, operation);
            }
        }
        if activity.is_changeover() {
            self.holds += 1;
            return;
        }

        let rows = self.first_sublots[usize::from(job)]..self.first_sublots[usize::from(job) + 1];
        if !std::mem::replace(&mut self.is_job_touched[usize::from(job)], true) {
            if operations.start == self.operations.of(job).start {
                let release = self.release(task.base, job);
                self.sublots[rows.clone()].fill(release);
            } else {
                let stored = task.base.head(self.layout.sublots(operations.start - 1));
                overwrite(&mut self.sublots[rows.clone()], Some(stored));
            }
        }
        let (sublots, machines) = (&mut self.sublots[rows], &list.machines[operations.clone()]);
        if task.saves {
            let start = later(sublots[0], self.floor.gate(machines[0].into()));
            task.base.starts[operations.start] = self.times.mean(task.block, &start) as f32;
        }
        let (parked, parks) = (list.parked_before(&self.operations, activity), list.parks(&self.operations, activity));
        let source = parked.map(|operation| list.machines[operation]);
        self.floor.run(&*self.times, task.block, Leg { job, machines, source, parks }, sublots);
        self.holds = self.holds + u32::from(parks) - u32::from(parked.is_some());
        self.effort += T::VISIT_EFFORT * ((sublots.len() + 1) * machines.len()) as u64;

        if task.saves && !task.base.heads.is_empty() {
            for operation in parked.unwrap_or(operations.start)..operations.end {
                let (state, turns) = self.floor.state(list.machines[operation].into());
                overwrite(&mut task.base.heads[self.layout.machine(operation)..][..state.len()], Some(state));
                task.base.links[operation].turns = turns;
            }
            if self.operations.has_store(machines[machines.len() - 1]) {
                let stored = &mut task.base.heads[self.layout.sublots(operations.end - 1)..];
                overwrite(&mut stored[..sublots.len()], Some(sublots));
            }
        }
    }

    /// An operation's machine turns to it, and is changed over.
    #[inline(always)]
    fn begin(&mut self, task: &mut Task<'_, T::Moment, N>, job: Job, operation: usize) {
        let (base, machine) = (&mut *task.base, usize::from(task.list.machines[operation]));
        let previous = std::mem::replace(&mut self.last[machine], operation as u32);
        let before = (previous != NONE).then_some(previous as usize);
        if !std::mem::replace(&mut self.is_machine_touched[machine], true) {
            let saved = before.map(|before| (base.head(self.layout.machine(before)), base.links[before].turns));
            self.floor.restore(machine, saved);
        }
        let mut previous_turn = NO_CREW;
        if self.floor.has_changeovers(machine)
            && let Some(length) =
                self.times.changeover(task.block, machine, before.map(|before| self.operations.job(before)), job)
        {
            if self.floor.needs_crew(machine) {
                previous_turn = std::mem::replace(&mut self.last_turn, operation as u32);
                if !std::mem::replace(&mut self.is_crew_touched, true) {
                    let saved = (previous_turn != NONE).then(|| base.head(self.layout.crew(previous_turn as usize)));
                    self.floor.restore_crew(saved);
                }
            }
            self.floor.change_over(&*self.times, machine, &length);
        }
        if task.saves {
            (base.links[operation].previous, base.links[operation].previous_turn) = (previous, previous_turn);
            if previous_turn != NO_CREW && !base.heads.is_empty() {
                let crew = self.floor.crew();
                overwrite(&mut base.heads[self.layout.crew(operation)..][..crew.len()], Some(crew));
            }
        }
    }

    #[inline(always)]
    fn release(&self, base: &Base<T::Moment, N>, job: Job) -> Row<T::Moment, N> {
        let mut release = [self.times.release(job); N];
        for &other in self.operations.rules().predecessors(job) {
            release = later(release, self.completion(base, other));
        }
        release
    }

    #[inline(always)]
    fn completion<'a>(&'a self, base: &'a Base<T::Moment, N>, job: Job) -> &'a Row<T::Moment, N> {
        let job = usize::from(job);
        if self.is_job_touched[job] { &self.sublots[self.first_sublots[job + 1] - 1] } else { &base.completions[job] }
    }

    /// A job has ended. Breaks off with the projected rise if the walk is hopeless.
    #[inline(always)]
    fn complete(
        &mut self,
        task: &mut Task<'_, T::Moment, N>,
        job: Job,
        is_touched: bool,
        is_behind_window: bool,
    ) -> ControlFlow<f64> {
        if !task.saves && task.projection.is_none() {
            return ControlFlow::Continue(());
        }
        let (base, row) = (&mut *task.base, usize::from(job));
        let (before, completion) = (base.endings[row], &self.sublots[self.first_sublots[row + 1] - 1]);
        let now = if is_touched { self.times.ending(task.block, job, completion) } else { before };
        if task.saves && is_touched {
            (base.completions[row], base.endings[row]) = (*completion, now);
        }
        if let Some(projection) = &mut task.projection {
            projection.add(self.operations.rules().weight_of(job), before, now);
            if is_behind_window
                && let Some(rise) = projection.excess(now.completion - before.completion, base.remainders[row])
            {
                return ControlFlow::Break(rise);
            }
        }
        ControlFlow::Continue(())
    }

    /// Adds the block that has been walked to `outcomes`. The sums go by the jobs' rows, as the model's do.
    fn record(&mut self, task: &Task<'_, T::Moment, N>, outcomes: &mut Outcomes) -> Walked {
        let (shop, lanes) = (self.operations.shop(), self.times.lanes(task.block));
        let mut values = [[0.0; N]; Measure::ALL.len()];
        for measure in outcomes.measures() {
            values[measure as usize] = match measure {
                Measure::Changeover => self.changeover_time(task),
                _ => self.kernel.vectorised(
                    #[inline(always)]
                    || self.sum_up(task.base, measure),
                ),
            };
        }
        self.effort += MEASURE_EFFORT * shop.jobs() as u64;
        if values[Measure::Makespan as usize].iter().any(|&makespan| makespan >= self.times.limit()) {
            return Walked::Overflow;
        }
        outcomes.push(|measure| &values[measure as usize][..lanes]);
        Walked::Measured
    }

    #[inline(always)]
    fn sum_up(&self, base: &Base<T::Moment, N>, measure: Measure) -> Row<f64, N> {
        let shop = self.operations.shop();
        // Without a base, the list may have left jobs out.
        let jobs = (0..shop.jobs() as Job).filter(|&job| base.block.is_some() || self.is_job_touched[usize::from(job)]);
        if measure == Measure::Makespan {
            let mut latest = [T::Moment::default(); N];
            for job in jobs {
                latest = later(latest, self.completion(base, job));
            }
            return self.times.floats(&latest);
        }
        let mut values = [0.0; N];
        for job in jobs {
            let completion = self.times.floats(self.completion(base, job));
            measure.add_job(&mut values, &completion, JobTerms::of(shop.rules(), job));
        }
        values
    }

    /// Each machine's changeovers in turn, and then the machines in turn.
    fn changeover_time(&self, task: &Task<'_, T::Moment, N>) -> Row<f64, N> {
        let mut machines = vec![(None, [0.0; N]); self.last.len()];
        for operation in task.list.activities.iter().flat_map(|activity| activity.operations()) {
            let (job, machine) = (self.operations.job(operation), usize::from(task.list.machines[operation]));
            let (previous, sum) = &mut machines[machine];
            if let Some(length) = self.times.changeover(task.block, machine, previous.replace(job), job) {
                *sum = plus(*sum, &self.times.floats(&length));
            }
        }
        machines.iter().fold([0.0; N], |all, (_, sum)| plus(all, sum))
    }
}
