//! Profile fitting in lanes: how much time each job would waste if it came next.

use mombo_model::rows::{Row, Rows};
use mombo_model::{Job, Pinned, Sample};

use crate::guide::{Guide, Node, Step};
use crate::kernel::Kernel;
use crate::scale::Scale;

/// The jobs that are tried at once.
pub const GROUP: usize = 32;
/// How two jobs fit together is settled within their first and last few sublots.
const MOST_SUBLOTS: u32 = 8;
/// Finer ticks would only make sums of waste saturate sooner.
const MOST_TICKS: u64 = 400;

/// A coarse copy of one scenario, for building orders job by job. It guides a search, and never gives a figure.
///
/// A profile is when the last sublot left each machine, less when it left the first. Jobs are held by rising
/// sublots, so that those of a group finish together, and go by their place in that order.
pub struct Fitting {
    kernel: Kernel,
    machines: usize,
    jobs: Vec<Job>,
    /// By group and machine.
    times: Rows<i16, GROUP>,
    sublots: Vec<Row<i16, GROUP>>,
    start: Vec<i16>,
    /// By group: what each job earns for being placed.
    credits: Vec<Row<i32, GROUP>>,
    line: Rows<i16, GROUP>,
}

impl Fitting {
    /// The free jobs of the sample's first scenario, as if the line were the paper's.
    pub fn new(sample: &Sample, pinned: &Pinned, kernel: Kernel) -> Self {
        let (shop, machines) = (sample.shop(), sample.shop().machines());
        let scale = Scale::candidates(sample)[0]
            .at_most(MOST_TICKS.min(i16::MAX as u64 / (machines as u64 + u64::from(MOST_SUBLOTS))));
        let ticks: Vec<i16> = sample.operation_times(0).map(|time| scale.ticks(time) as i16).collect();
        let row = |row: Job| {
            (&ticks[usize::from(row) * machines..][..machines], shop.sublots()[usize::from(row)].min(MOST_SUBLOTS))
        };
        let mut start = vec![0; machines];
        pinned
            .first()
            .iter()
            .map(|&job| row(job))
            .for_each(|(times, sublots)| append(&mut start, |machine| times[machine], sublots as i16));

        let mut free: Vec<(Job, Job)> = (0..).zip(pinned.free().iter().copied()).collect();
        free.sort_by_key(|&(_, job)| row(job).1);
        let groups = free.len().div_ceil(GROUP);
        let (mut times, mut sublots) = (Rows::new(groups * machines), vec![[0; GROUP]; groups]);
        for (place, (job_times, count)) in free.iter().map(|&(_, job)| row(job)).enumerate() {
            sublots[place / GROUP][place % GROUP] = count as i16;
            times[place / GROUP * machines..]
                .iter_mut()
                .zip(job_times)
                .for_each(|(row, &time)| row[place % GROUP] = time);
        }
        let jobs = free.into_iter().map(|(job, _)| job).collect();
        Self {
            kernel,
            machines,
            jobs,
            times,
            sublots,
            start,
            credits: vec![[0; GROUP]; groups],
            line: Rows::new(machines),
        }
    }

    /// The free job at each place.
    pub fn jobs(&self) -> &[Job] {
        &self.jobs
    }

    /// Sets what the job at each place earns for being placed.
    pub fn credit(&mut self, credits: &[f64]) {
        self.credits.as_flattened_mut().iter_mut().zip(credits).for_each(|(whole, &credit)| *whole = credit as i32);
    }

    /// Changes `profile` to the one after the job at `place`.
    #[inline]
    pub fn append(&self, profile: &mut [i16], place: usize) {
        let times = &self.times[place / GROUP * self.machines..][..self.machines];
        append(profile, |machine| times[machine][place % GROUP], self.sublots[place / GROUP][place % GROUP]);
    }
}

/// A job costs the idle and blocked time that it adds, less its credit. A node's numbers are its profile.
impl Guide for Fitting {
    type Number = i16;
    const MERGES_TWINS: bool = true;

    fn root(&self) -> (Vec<i16>, Option<Job>) {
        (self.start.clone(), None)
    }

    fn children(&mut self, node: Node<'_, i16>, bound: i32, found: &mut Vec<(Step, i32)>) {
        let (profile, bound) = (node.numbers, bound - node.cost);
        self.kernel.vectorised(
            #[inline(always)]
            || {
                for (group, (&open, credits)) in
                    node.open.iter().zip(&self.credits).enumerate().filter(|(_, (open, _))| **open != 0)
                {
                    let times = &self.times[group * self.machines..][..self.machines];
                    let waste = waste(profile, times, &self.sublots[group], &mut self.line);
                    let (mut costs, mut below) = ([0; GROUP], 0);
                    for lane in 0..GROUP {
                        costs[lane] = i32::from(waste[lane]) - credits[lane];
                        below |= u32::from(costs[lane] < bound) << lane;
                    }
                    below &= open;
                    while below != 0 {
                        let lane = below.trailing_zeros() as usize % GROUP;
                        found.push((Step::behind((group * GROUP + lane) as Job), node.cost + costs[lane]));
                        below &= below - 1;
                    }
                }
            },
        );
    }

    #[inline]
    fn extend(&self, profile: &mut [i16], _: Option<Job>, step: Step) {
        self.append(profile, step.job.into());
    }

    /// With the idle time at the end, the cost differs from machines × makespan by a constant.
    fn finish(&self, Node { numbers, cost, .. }: Node<'_, i16>) -> i32 {
        cost + numbers.iter().map(|&leave| i32::from(numbers[numbers.len() - 1] - leave)).sum::<i32>()
    }

    fn effort(&self) -> usize {
        4 * self.credits.len() * self.machines + 50
    }
}

#[inline(always)]
fn append(profile: &mut [i16], time: impl Fn(usize) -> i16, sublots: i16) {
    let last = profile.len() - 1;
    for _ in 0..sublots {
        let mut clock = profile[0];
        for machine in 0..=last {
            clock = (clock + time(machine)).max(profile[(machine + 1).min(last)]);
            profile[machine] = clock;
        }
    }
    let first = profile[0];
    profile.iter_mut().for_each(|leave| *leave -= first);
}

/// How long the machines stand idle or blocked if each lane's job follows `profile`.
///
/// Between two sublots' departures a machine either works or wastes its time, so the waste is the gap less the work.
/// Lanes run as many sublots as the longest job has, and count only their own.
#[inline(always)]
fn waste(
    profile: &[i16],
    times: &[Row<i16, GROUP>],
    sublots: &Row<i16, GROUP>,
    line: &mut [Row<i16, GROUP>],
) -> Row<i16, GROUP> {
    let last = profile.len() - 1;
    let (times, line) = (&times[..=last], &mut line[..=last]);
    let (mut clock, mut waste) = ([0; GROUP], [0i16; GROUP]);
    for machine in 0..=last {
        let (time, was, free) = (times[machine], profile[machine], profile[(machine + 1).min(last)]);
        for lane in 0..GROUP {
            clock[lane] = (clock[lane] + time[lane]).max(free);
            waste[lane] = waste[lane].saturating_add(clock[lane] - was - time[lane]);
        }
        line[machine] = clock;
    }
    for sublot in 1..sublots.iter().fold(0, |most, &count| count.max(most)) {
        let (mut clock, mut more) = (line[0], [0i16; GROUP]);
        for machine in 0..=last {
            let (time, was, free) = (times[machine], line[machine], line[(machine + 1).min(last)]);
            for lane in 0..GROUP {
                clock[lane] = (clock[lane] + time[lane]).max(free[lane]);
                more[lane] = more[lane].saturating_add(clock[lane] - was[lane] - time[lane]);
            }
            line[machine] = clock;
        }
        for lane in 0..GROUP {
            waste[lane] = waste[lane].saturating_add(if sublot < sublots[lane] { more[lane] } else { 0 });
        }
    }
    waste
}
