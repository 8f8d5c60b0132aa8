//! A hybrid shop with another order in each lane, and first come, first served behind its first stage.
//!
//! That rule needs the jobs sorted by their completions after every stage, and here the sorting is free. A stage keeps
//! the moments at which its members are next free, earliest first. The next job takes the earliest, and so pushes out
//! the job that was there. No job still to come can be done before that one. So jobs are pushed out in the order of
//! their completions, which is the next stage's queue.
//!
//! A moment carries its job in its low bits. Minima and maxima then move the two together.

use mombo_model::Job;

use super::shop::{Direction, FixedShop};
use super::{CANDIDATES, ticks_per_unit};
use crate::kernel::Kernel;

const JOB_BITS: u32 = 10;
pub(super) const MOST_JOBS: usize = 1 << JOB_BITS;
const JOB_MASK: u32 = (1 << JOB_BITS) - 1;
/// The ticks of all times together. That leaves as many again for rounding them.
const ROOM: f64 = (1u32 << (u32::BITS - 1 - JOB_BITS)) as f64;

/// A moment and a job in every lane.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
struct Lanes([u32; CANDIDATES]);

impl Lanes {
    #[inline(always)]
    fn zip(mut self, other: Self, combine: impl Fn(u32, u32) -> u32) -> Self {
        for lane in 0..CANDIDATES {
            self.0[lane] = combine(self.0[lane], other.0[lane]);
        }
        self
    }
}

/// A change to an order, by positions.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum OrderMove {
    /// Two jobs change places.
    Swap(usize, usize),
    /// The job at the first position goes to the second.
    Shift(usize, usize),
}

impl OrderMove {
    /// Makes it.
    pub fn apply(self, order: &mut [Job]) {
        match self {
            Self::Swap(one, other) => order.swap(one, other),
            Self::Shift(from, to) if from < to => order[from..=to].rotate_left(1),
            Self::Shift(from, to) => order[to..=from].rotate_right(1),
        }
    }
}

struct Stage {
    members: usize,
    /// Each job's time, with the job in its low bits.
    times: Box<[u32; MOST_JOBS]>,
}

/// A hybrid shop, ready to try orders on.
///
/// It takes a stage's members to be alike, and gives a job its least time there. If they are alike and every job takes
/// some time in every stage, its figures are those of [`FixedShop::first_come_first_served`].
pub struct OrderLanes {
    kernel: Kernel,
    ticks_per_unit: f64,
    releases: Vec<u32>,
    stages: Vec<Stage>,
    /// The jobs as they reach a stage, and their times there.
    queue: Vec<Lanes>,
    times: Vec<Lanes>,
    /// For a stage with too many members for the registers.
    free: Vec<Lanes>,
}

impl OrderLanes {
    /// A shop with release dates has no mirror image.
    pub fn new(shop: &FixedShop, direction: Direction) -> Self {
        let (jobs, releases) = (shop.shop.jobs(), shop.releases());
        let work = shop.usual_time() * (jobs * shop.stages().len()) as f64;
        let ticks_per_unit = ticks_per_unit(work + releases.iter().copied().fold(0.0, f64::max), ROOM);
        let with_jobs = |times: Vec<f64>| -> Vec<u32> {
            (0..).zip(times).map(|(job, time)| ((time * ticks_per_unit).round() as u32) << JOB_BITS | job).collect()
        };
        let mut stages = Vec::new();
        for stage in shop.stages_in(direction) {
            let mut times = Box::new([0; MOST_JOBS]);
            times[..jobs].copy_from_slice(&with_jobs(shop.least_times(&stage)));
            stages.push(Stage { members: stage.len().min(jobs), times });
        }
        let rows = vec![Lanes::default(); jobs];
        let releases = with_jobs(releases);
        Self {
            kernel: shop.kernel,
            ticks_per_unit,
            releases,
            stages,
            queue: rows.clone(),
            times: rows,
            free: Vec::new(),
        }
    }

    /// Tries each of `moves` on `order`, which may leave jobs out.
    pub fn run(&mut self, order: &[Job], moves: &[OrderMove; CANDIDATES]) {
        self.queue.resize(order.len(), Lanes::default());
        self.kernel.vectorised(
            #[inline(always)]
            || {
                self.line_up(order, moves);
                for stage in 0..self.stages.len() {
                    self.pass(stage);
                }
            },
        );
    }

    /// A lane's makespan, and the mean of the moments at which the last stage's members are done.
    pub fn ends(&self, lane: usize) -> (f64, f64) {
        let last = &self.queue[self.queue.len().saturating_sub(self.stages[self.stages.len() - 1].members)..];
        let sum: u32 = last.iter().map(|moments| moments.0[lane] >> JOB_BITS).sum();
        let (latest, unit) = (last[last.len() - 1].0[lane] >> JOB_BITS, self.ticks_per_unit);
        (f64::from(latest) / unit, f64::from(sum) / (last.len() as f64 * unit))
    }

    #[inline(always)]
    fn line_up(&mut self, order: &[Job], moves: &[OrderMove; CANDIDATES]) {
        let release = |position: usize| self.releases[usize::from(order[position])];
        for (position, row) in self.queue.iter_mut().enumerate() {
            *row = Lanes([release(position); CANDIDATES]);
        }
        for (lane, &change) in moves.iter().enumerate() {
            let mut copy = |from: usize, to: usize| self.queue[to].0[lane] = release(from);
            let (OrderMove::Swap(from, to) | OrderMove::Shift(from, to)) = change;
            match change {
                OrderMove::Swap(..) => copy(to, from),
                OrderMove::Shift(..) if from < to => (from..to).for_each(|position| copy(position + 1, position)),
                OrderMove::Shift(..) => (to..from).for_each(|position| copy(position, position + 1)),
            }
            copy(from, to);
        }
    }

    #[inline(always)]
    fn pass(&mut self, stage: usize) {
        let (Stage { members, times: table }, queue, times) = (&self.stages[stage], &mut self.queue, &mut self.times);
        // Looking the times up takes no vector. In a loop of its own, it does not hold up the one that does.
        for (times, jobs) in times.iter_mut().zip(queue.iter()) {
            for lane in 0..CANDIDATES {
                times.0[lane] = table[(jobs.0[lane] & JOB_MASK) as usize];
            }
        }
        // Where the compiler knows the number of members, it keeps them in registers.
        match queue.len().min(*members) {
            1 => serve(queue, times, &mut [Lanes::default(); 1]),
            2 => serve(queue, times, &mut [Lanes::default(); 2]),
            3 => serve(queue, times, &mut [Lanes::default(); 3]),
            4 => serve(queue, times, &mut [Lanes::default(); 4]),
            5 => serve(queue, times, &mut [Lanes::default(); 5]),
            members => {
                self.free.clear();
                self.free.resize(members, Lanes::default());
                serve(queue, times, &mut self.free);
            }
        }
    }
}

/// Takes `queue` through a stage whose members are `free` from the start, and leaves the next stage's queue there.
#[inline(always)]
fn serve(queue: &mut [Lanes], times: &[Lanes], free: &mut [Lanes]) {
    let (jobs, members) = (queue.len(), free.len());
    for (position, &time) in times[..jobs].iter().enumerate() {
        let start = free[0].zip(queue[position], u32::max);
        if position >= members {
            queue[position - members] = free[0];
        }
        let mut done = start.zip(time, |start, time| (start & !JOB_MASK) + time);
        for member in 1..members {
            (free[member - 1], done) = (free[member].zip(done, u32::min), free[member].zip(done, u32::max));
        }
        free[members - 1] = done;
    }
    queue[jobs - members..].copy_from_slice(free);
}
