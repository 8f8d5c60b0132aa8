//! A shop with fixed times, in which each machine of a pool has a list of its own.

use std::ops::Range;

use mombo_model::{Goal, Job, Lists, Pinned, Sample, Shop};

use super::choice::FixedLayout;
use crate::kernel::Kernel;

/// The jobs of each **member** in turn. A member is a single machine, or one of the like machines of a pool.
pub type Assignment = Vec<Vec<Job>>;

/// The way in which jobs pass the stages. A plan, read from its end, is an equally long plan of the mirrored shop.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Direction {
    /// From the first stage to the last.
    Forwards,
    /// From the last to the first.
    Mirrored,
}

/// One scenario of a shop that has a [`FixedLayout`].
pub struct FixedShop {
    pub(super) shop: Shop,
    pub(super) kernel: Kernel,
    layout: FixedLayout,
    /// Each member's machine, and each stage's members.
    machines: Vec<usize>,
    stages: Vec<Range<usize>>,
    /// By machine and job. It is infinite where the job cannot go.
    times: Vec<Vec<f64>>,
}

impl FixedShop {
    /// Nothing unless `sample` is one scenario of such a shop, no job is pinned, and the goal is the makespan.
    pub fn new(sample: &Sample, pinned: &Pinned, goal: Goal, kernel: Kernel) -> Option<Self> {
        if sample.shop().has_lists() { Self::of_any(sample, pinned, goal, kernel) } else { None }
    }

    /// The same, but a single line is taken too, as the only one of its [`FixedLayout::Lines`].
    pub fn of_any(sample: &Sample, pinned: &Pinned, goal: Goal, kernel: Kernel) -> Option<Self> {
        let (shop, rules) = (sample.shop(), sample.shop().rules());
        if sample.scenarios() > 1 || (0..shop.jobs() as Job).any(|job| pinned.holds(job)) {
            return None;
        }
        let layout = FixedLayout::choose(shop, goal)?;
        let (mut machines, mut stages) = (Vec::new(), Vec::new());
        for stage in rules.stages() {
            let first = machines.len();
            for machine in stage {
                machines.extend(std::iter::repeat_n(machine, shop.jobs().min(rules.stations[machine].count as usize)));
            }
            stages.push(first..machines.len());
        }
        let mut times = vec![Vec::new(); shop.machines()];
        for (operation, time) in sample.operation_times(0).enumerate() {
            let (job, machine) = (operation / shop.machines(), operation % shop.machines());
            times[machine].push(if rules.may_use(job as Job, machine) { time } else { f64::INFINITY });
        }
        let fixed = Self { shop: shop.clone(), kernel, layout, machines, stages, times };
        // Without any work there is no length to scale ticks by.
        fixed.usual_time().is_normal().then_some(fixed)
    }

    /// The shop.
    pub fn shop(&self) -> &Shop {
        &self.shop
    }

    /// How its machines are linked.
    pub fn layout(&self) -> &FixedLayout {
        &self.layout
    }

    /// The members of each stage.
    pub fn stages(&self) -> &[Range<usize>] {
        &self.stages
    }

    /// The machine or pool that each member belongs to.
    pub fn machines(&self) -> &[usize] {
        &self.machines
    }

    /// Each job's time on a member. It is infinite where the job cannot go.
    pub fn times(&self, member: usize) -> &[f64] {
        &self.times[self.machines[member]]
    }

    /// Each job's release date.
    pub fn releases(&self) -> Vec<f64> {
        (0..self.shop.jobs() as Job).map(|job| self.shop.rules().release_of(job)).collect()
    }

    /// Each job's least time in a stage, which is 0 if it skips the stage.
    pub(super) fn least_times(&self, stage: &Range<usize>) -> Vec<f64> {
        let least = |job| stage.clone().map(|member| self.times(member)[job]).fold(f64::INFINITY, f64::min);
        (0..self.shop.jobs()).map(least).map(|time| if time.is_finite() { time } else { 0.0 }).collect()
    }

    /// The mean time of a job in a stage, on its quickest machine.
    pub fn usual_time(&self) -> f64 {
        mean(&self.stages.iter().flat_map(|stage| self.least_times(stage)).collect::<Vec<_>>())
    }

    /// By how much such a time usually differs from the mean of its stage.
    pub fn usual_difference(&self) -> f64 {
        let mut differences = Vec::new();
        for times in self.stages.iter().map(|stage| self.least_times(stage)) {
            let mean = mean(&times);
            differences.extend(times.iter().map(|time| (time - mean).abs()));
        }
        mean(&differences)
    }

    /// The stages, in the order in which they are passed.
    pub(super) fn stages_in(&self, direction: Direction) -> Vec<Range<usize>> {
        match direction {
            Direction::Forwards => self.stages.clone(),
            Direction::Mirrored => self.stages.iter().rev().cloned().collect(),
        }
    }

    /// The plan of a hybrid shop whose first stage takes the jobs in `order`, and whose others take them as they come.
    /// Each goes to the member that finishes it first.
    pub fn first_come_first_served(&self, order: &[Job], direction: Direction) -> Assignment {
        let (mut queue, mut ready) = (order.to_vec(), self.releases());
        let (mut plan, mut free) = (vec![Vec::new(); self.machines.len()], vec![0.0f64; self.machines.len()]);
        for stage in self.stages_in(direction) {
            for &job in &queue {
                let ready = &mut ready[usize::from(job)];
                let done = |member: usize| free[member].max(*ready) + self.times(member)[usize::from(job)];
                let sooner = |&a: &usize, &b: &usize| done(a).total_cmp(&done(b)).then(free[a].total_cmp(&free[b]));
                if let Some(member) = stage.clone().min_by(sooner).filter(|&member| done(member).is_finite()) {
                    *ready = done(member);
                    free[member] = *ready;
                    plan[member].push(job);
                }
            }
            queue.sort_by(|&a, &b| ready[usize::from(a)].total_cmp(&ready[usize::from(b)]).then(a.cmp(&b)));
        }
        if direction == Direction::Mirrored {
            plan.iter_mut().for_each(|list| list.reverse());
        }
        plan
    }

    /// A plan's makespan with a store behind every machine. Without the stores it is no shorter.
    pub fn makespan(&self, plan: &Assignment) -> f64 {
        self.walk(plan, |_, _, _| {})
    }

    /// The lists that a plan gives the machines.
    ///
    /// A pool lists its jobs by their start. It hands each to the member that is free first, which may not be the one
    /// in the plan, but then no job starts later than it did.
    pub fn lists(&self, plan: &Assignment) -> Lists {
        let mut visits = vec![Vec::new(); self.shop.machines()];
        self.walk(plan, |member, job, span| visits[self.machines[member]].push((span, job)));
        let by_start = |mut visits: Vec<(Range<f64>, Job)>| {
            visits.sort_by(|(a, _), (b, _)| a.start.total_cmp(&b.start).then(a.end.total_cmp(&b.end)));
            visits.into_iter().map(|(_, job)| job).collect()
        };
        Lists { machines: visits.into_iter().map(by_start).collect(), crew: Vec::new() }
    }

    /// Reports when each member works on each job, and gives the makespan.
    fn walk(&self, plan: &Assignment, mut report: impl FnMut(usize, Job, Range<f64>)) -> f64 {
        let mut ready = self.releases();
        for (member, list) in plan.iter().enumerate() {
            let (times, mut free) = (self.times(member), 0.0);
            for &job in list {
                let start = ready[usize::from(job)].max(free);
                free = start + times[usize::from(job)];
                ready[usize::from(job)] = free;
                report(member, job, start..free);
            }
        }
        ready.into_iter().fold(0.0, f64::max)
    }
}

fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}
