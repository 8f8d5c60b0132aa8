//! Walks an activity list in one block of scenarios, and takes from the base whatever has not changed.
//!
//! A leg is **touched** if it has other machines or follows other jobs than in the base, or if anything that it waits
//! for is touched. Only those are run. A machine gets its state from the base when the first touched leg comes to it.

use std::ops::{ControlFlow, Range};
use std::sync::Arc;

use mombo_model::rows::{Row, Rows, later, plus};
use mombo_model::{Basis, Job, JobTerms, Measure, Outcomes};

use super::Stages;
use super::activities::{Activity, ActivityList};
use super::base::{Base, Cut, HeadLayout, NO_CREW, NONE};
use super::floor::{Floor, Leg, overwrite};
use super::operations::Operations;
use super::projection::Projection;
use super::tails::Weights;
use super::times::Times;
use crate::completions::Completions;
use crate::kernel::Kernel;

/// About the nanoseconds for an activity, run or not, and for one job's part in the measures.
const ACTIVITY_EFFORT: u64 = 12;
const MEASURE_EFFORT: u64 = 16;

/// How a walk has ended.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Walked {
    /// It has come to its end.
    Measured,
    /// It is the base's plan, and nothing has been added.
    Same,
    /// It was broken off at this projected rise.
    Hopeless(f64),
    /// It is too long for the lanes.
    Overflow,
}

/// What a walk is for.
#[derive(Clone, Copy)]
pub(super) enum Purpose {
    Measure,
    /// The same, but it is broken off as soon as the cost under these weights looks like rising past the limit.
    Screen(Weights, f64),
    /// The list becomes the base.
    Save,
}

/// One walk.
pub(super) struct Task<'a, M, const N: usize> {
    pub(super) block: usize,
    pub(super) list: &'a ActivityList,
    pub(super) base: &'a mut Base<M, N>,
    pub(super) purpose: Purpose,
}

impl<M, const N: usize> Task<'_, M, N> {
    #[inline(always)]
    fn saves(&self) -> bool {
        matches!(self.purpose, Purpose::Save)
    }

    #[inline(always)]
    fn screens(&self) -> bool {
        matches!(self.purpose, Purpose::Screen(..))
    }
}

pub(super) struct Walker<T: Times<N>, const N: usize> {
    pub(super) operations: Arc<Operations>,
    pub(super) times: Arc<T>,
    kernel: Kernel,
    pub(super) layout: HeadLayout,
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
    /// How many activities at the end of the list are as in the base, and still to come.
    unchanged_end: usize,
    is_machine_touched: Vec<bool>,
    is_job_touched: Vec<bool>,
    is_crew_touched: bool,
    projection: Projection,
    pub(super) effort: u64,
}

impl<T: Times<N>, const N: usize> Walker<T, N> {
    pub(super) fn new(stages: &Stages, times: Arc<T>) -> Self {
        let (operations, shop) = (stages.operations.clone(), stages.sample.shop());
        let (floor, mut first_sublots) = (Floor::new(shop, stages.kernel), vec![0]);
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
            unchanged_end: 0,
            is_machine_touched: vec![false; shop.machines()],
            is_job_touched: vec![false; shop.jobs()],
            is_crew_touched: false,
            projection: Projection::new(shop.jobs(), shop.machines()),
            effort: 0,
            first_sublots,
            operations,
            times,
            floor,
        }
    }

    /// Adds the block to any `outcomes`, if the walk comes to its end.
    #[inline(never)]
    pub(super) fn walk(&mut self, mut task: Task<'_, T::Moment, N>, outcomes: Option<&mut Outcomes>) -> Walked {
        if let Purpose::Screen(weights, limit) = task.purpose {
            self.projection.restart(weights, limit);
            if task.base.weigh(&self.operations, weights) {
                self.effort += ACTIVITY_EFFORT * task.list.activities.len() as u64;
            }
        }
        let kernel = self.kernel;
        let flow = kernel.vectorised(
            #[inline(always)]
            || {
                self.run_list(&mut task)?;
                let makespans = self.makespans(task.base);
                ControlFlow::Continue((self.times.floats(&makespans), self.times.mean(task.block, &makespans)))
            },
        );
        let (makespans, makespan) = match flow {
            ControlFlow::Continue(found) => found,
            ControlFlow::Break(rise) => return Walked::Hopeless(rise),
        };
        if task.saves() {
            task.base.adopt(task.list, makespan);
        } else if task.base.has_heads() && !self.is_job_touched.contains(&true) {
            return Walked::Same;
        } else if task.screens()
            && let Some(rise) = self.projection.final_excess(makespan - task.base.makespan)
        {
            return Walked::Hopeless(rise);
        }
        let limit = self.times.limit();
        if makespans.iter().any(|&makespan| makespan >= limit) {
            return Walked::Overflow;
        }
        if let Some(outcomes) = outcomes {
            self.record(&task, makespans, outcomes);
        }
        Walked::Measured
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
        if task.saves() {
            task.base.cuts.truncate(start);
        }

        for (position, &activity) in task.list.activities.iter().enumerate().skip(start) {
            self.effort += ACTIVITY_EFFORT;
            if task.saves() {
                task.base.cuts.push(Cut { last_turn: self.last_turn, holds: self.holds });
                task.base.links[activity.operations()].iter_mut().for_each(|link| link.position = position as u32);
            }
            self.unchanged_end = task.list.activities.len() - window.end.max(position + 1);
            let (first, is_behind_window) = (activity.first(), position >= window.end);
            match activity.operations().len() {
                0 => self.change_over_early(task, first),
                // The commonest length gets a copy of the code without its loops.
                1 => self.take(task, first..first + 1, is_behind_window)?,
                _ => self.take(task, activity.operations(), is_behind_window)?,
            }
        }
        if task.saves() {
            task.base.cuts.push(Cut { last_turn: self.last_turn, holds: 0 });
        }
        ControlFlow::Continue(())
    }

    #[inline(always)]
    fn change_over_early(&mut self, task: &mut Task<'_, T::Moment, N>, operation: usize) {
        self.begin(task, self.operations.job(operation), operation);
        self.holds += 1;
    }

    /// Runs a leg or passes over it. Breaks off with the projected rise if the walk is hopeless.
    #[inline(always)]
    fn take(
        &mut self,
        task: &mut Task<'_, T::Moment, N>,
        leg: Range<usize>,
        is_behind_window: bool,
    ) -> ControlFlow<f64> {
        let (job, last) = (self.operations.job(leg.start), task.list.machines[leg.end - 1]);
        let parks = !self.operations.has_store(last) && !self.operations.is_last(leg.end - 1);
        // The head of a parked job's machine is that after its next leg, which is of no use to that leg.
        if !parks && self.skip(task, job, leg.clone()) {
            return ControlFlow::Continue(());
        }
        self.run(task, job, leg.clone(), parks);
        match task.purpose {
            Purpose::Measure => {}
            Purpose::Save => self.save_end(task, job, leg),
            Purpose::Screen(..) => {
                self.project(task, job, leg, is_behind_window);
                if is_behind_window && let Some(rise) = self.projection.excess() {
                    return ControlFlow::Break(rise);
                }
            }
        }
        ControlFlow::Continue(())
    }

    /// Passes over a leg if it is not touched, and tells whether it has.
    #[inline(always)]
    fn skip(&mut self, task: &Task<'_, T::Moment, N>, job: Job, leg: Range<usize>) -> bool {
        let (base, machines) = (&*task.base, &task.list.machines[leg.clone()]);
        if self.is_job_touched[usize::from(job)] || !base.has_heads() {
            return false;
        }
        let mut last_turn = self.last_turn;
        for (operation, &machine) in leg.clone().zip(machines) {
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
        let predecessors = || self.operations.rules().predecessors(job).iter();
        if self.operations.is_first(leg.start) && predecessors().any(|&job| self.is_job_touched[usize::from(job)]) {
            return false;
        }
        for (operation, &machine) in leg.clone().zip(machines) {
            self.last[usize::from(machine)] = operation as u32;
        }
        self.last_turn = last_turn;
        true
    }

    #[inline(always)]
    fn run(&mut self, task: &mut Task<'_, T::Moment, N>, job: Job, operations: Range<usize>, parks: bool) {
        let list = task.list;
        for operation in operations.clone() {
            if self.last[usize::from(list.machines[operation])] == operation as u32 {
                self.holds -= 1;
            } else {
                self.begin(task, job, operation);
            }
        }

        let rows = self.first_sublots[usize::from(job)]..self.first_sublots[usize::from(job) + 1];
        if !std::mem::replace(&mut self.is_job_touched[usize::from(job)], true) {
            if self.operations.is_first(operations.start) {
                let release = self.release(task.base, job);
                self.sublots[rows.clone()].fill(release);
            } else {
                let stored = task.base.head(self.layout.sublots(operations.start - 1));
                overwrite(&mut self.sublots[rows.clone()], Some(stored));
            }
        }
        let (sublots, machines) = (&mut self.sublots[rows], &list.machines[operations.clone()]);
        let (first_arrival, last_arrival) = (sublots[0], sublots[sublots.len() - 1]);
        let mut gates = first_arrival;
        if task.saves() {
            let start = later(first_arrival, self.floor.gate(machines[0].into()));
            task.base.starts[operations.start] = self.times.mean(task.block, &start) as f32;
            machines.iter().for_each(|&machine| gates = later(gates, self.floor.gate(machine.into())));
        }
        let parked = list.parked_before(&self.operations, Activity::leg(operations.clone()));
        let source = parked.map(|operation| list.machines[operation]);
        self.floor.run(&*self.times, task.block, Leg { job, machines, source, parks }, sublots);
        self.holds = self.holds + u32::from(parks) - u32::from(parked.is_some());
        self.effort += T::VISIT_EFFORT * ((sublots.len() + 1) * machines.len()) as u64;

        if task.saves() {
            // The machines hold the job up if its first sublot waits for them, and its last for the one before.
            let before_last = sublots.len().checked_sub(2).map_or(&gates, |sublot| &sublots[sublot]);
            let mut waits = 0u16;
            for lane in 0..N {
                waits += u16::from((gates[lane] > first_arrival[lane]) & (before_last[lane] > last_arrival[lane]));
            }
            task.base.waits[operations.start] = f32::from(waits) / N as f32;
        }
        if task.saves() && !task.base.heads.is_empty() {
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
        let (saves, screens) = (task.saves(), task.screens());
        let (base, machine) = (&mut *task.base, usize::from(task.list.machines[operation]));
        let previous = std::mem::replace(&mut self.last[machine], operation as u32);
        let before = (previous != NONE).then_some(previous as usize);
        if !std::mem::replace(&mut self.is_machine_touched[machine], true) {
            let saved = before.map(|before| (base.head(self.layout.machine(before)), base.links[before].turns));
            self.floor.restore(machine, saved);
        }
        if screens
            && (previous != base.links[operation].previous || machine != usize::from(base.list.machines[operation]))
        {
            // What the change saves may show only at a machine's next leg. If there is none, nothing is to be waited for.
            for machine in [machine as u16, base.list.machines[operation]] {
                if base.tails.last_legs[usize::from(machine)] <= self.unchanged_end {
                    self.projection.doubt(machine);
                }
            }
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
        if saves {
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

    /// Notes in the base how a leg has ended.
    #[inline(always)]
    fn save_end(&self, task: &mut Task<'_, T::Moment, N>, job: Job, leg: Range<usize>) {
        let (base, row) = (&mut *task.base, usize::from(job));
        let end = &self.sublots[self.first_sublots[row + 1] - 1];
        if self.operations.is_last(leg.end - 1) {
            (base.completions[row], base.endings[row]) = (*end, self.times.ending(task.block, job, end));
        }
        base.ends[leg].fill(self.times.mean(task.block, end));
    }

    /// Tells the projection how a leg has ended.
    #[inline(always)]
    fn project(&mut self, task: &Task<'_, T::Moment, N>, job: Job, leg: Range<usize>, is_behind_window: bool) {
        let (base, row, rules) = (&*task.base, usize::from(job), self.operations.rules());
        let end = &self.sublots[self.first_sublots[row + 1] - 1];
        let shift = self.times.mean(task.block, end) - base.ends[leg.end - 1];
        for operation in leg.clone() {
            let machine = task.list.machines[operation];
            if is_behind_window {
                self.projection.trust(machine);
            }
            self.projection.set_machine(machine, shift * base.tails.of_operations[operation].machine);
        }
        self.projection.set_job(row, shift * base.tails.of_operations[leg.end - 1].job);
        if self.operations.is_first(leg.start) {
            rules.predecessors(job).iter().for_each(|&other| self.projection.set_job(other.into(), 0.0));
        }
        if self.operations.is_last(leg.end - 1) {
            let now = self.times.ending(task.block, job, end);
            self.projection.end_job(rules.weight_of(job), base.tails.makespan[row], base.endings[row], now);
        }
    }

    /// The jobs that are complete. Without a base, the list may have left some out.
    #[inline(always)]
    fn completed<'a>(&'a self, base: &'a Base<T::Moment, N>) -> impl Iterator<Item = Job> + 'a {
        let jobs = 0..self.is_job_touched.len() as Job;
        jobs.filter(|&job| base.has_plan() || self.is_job_touched[usize::from(job)])
    }

    #[inline(always)]
    fn makespans(&self, base: &Base<T::Moment, N>) -> Row<T::Moment, N> {
        let mut latest = [T::Moment::default(); N];
        for job in self.completed(base) {
            latest = later(latest, self.completion(base, job));
        }
        latest
    }

    /// Writes the completions of the block that has been walked near `base`.
    pub(super) fn write(&self, block: usize, base: &Base<T::Moment, N>, completions: &mut Completions<'_>) {
        self.kernel.vectorised(
            #[inline(always)]
            || {
                for job in self.completed(base) {
                    completions.write(job, block * N, self.times.floats(self.completion(base, job)).iter().copied());
                }
            },
        );
    }

    /// Adds the block that has been walked to `outcomes`.
    fn record(&mut self, task: &Task<'_, T::Moment, N>, makespans: Row<f64, N>, outcomes: &mut Outcomes) {
        let mut values = [makespans; Measure::ALL.len()];
        for measure in outcomes.measures() {
            values[measure as usize] = match measure.basis() {
                Basis::LastCompletion => makespans,
                Basis::Changeovers => self.changeover_time(task),
                Basis::Completions | Basis::LateJobs => self.sum_up(task.base, measure),
            };
        }
        self.effort += MEASURE_EFFORT * self.is_job_touched.len() as u64;
        outcomes.push(|measure| &values[measure as usize][..self.times.lanes(task.block)]);
    }

    /// The jobs are taken by their rows, as in the model, so that the sums are the same to the last bit.
    fn sum_up(&self, base: &Base<T::Moment, N>, measure: Measure) -> Row<f64, N> {
        self.kernel.vectorised(
            #[inline(always)]
            || {
                let mut values = [0.0; N];
                for job in self.completed(base) {
                    let completion = self.times.floats(self.completion(base, job));
                    measure.add_job(&mut values, &completion, JobTerms::of(self.operations.rules(), job));
                }
                values
            },
        )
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
