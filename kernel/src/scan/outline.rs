//! A line on mean times, reduced to stages that each hold one sublot.
//!
//! A buffer place is a stage of time 0, which is exact. A machine of capacity `k` is `k` stages of a `k`-th of its
//! time, a long job has a few larger sublots, and stops are taken out of the clock or spread over the work. Those are
//! only close, so an outline guides a search and never gives a figure.

use mombo_model::rows::{Row, later, plus};
use mombo_model::{Calendar, Job, Rules, Sample, Station};

use super::Chance;
use crate::changes::Changes;

/// A job of more sublots is outlined as this many larger ones.
const MOST_SUBLOTS: u32 = 8;
/// A buffer of more places is outlined as unlimited, and a machine of more as this many.
const MOST_PLACES: u32 = 8;
/// The ticks of the longest time, unless all times are whole.
const FINEST: f64 = 2000.0;
/// A completion is taken to spread evenly over so many deviations to either side.
const BLUR: f64 = 1.3;
/// A machine that works while the line is shut counts as faster, but not as taking no time.
const LEAST_SLOWDOWN: f64 = 0.01;
/// No order ends later than this.
const LAST_TICK: f64 = 1e9;

pub(super) struct JobOutline {
    pub(super) sublots: u32,
    pub(super) release: i32,
    pub(super) terms: Terms<f32>,
}

/// What a job's cost depends on, apart from its completion.
#[derive(Clone, Copy)]
pub(super) struct Terms<T> {
    pub(super) weight: T,
    pub(super) release: T,
    /// Its chance of being late rises evenly, by `slope` a tick, from this moment until twice `blur` later.
    pub(super) at_risk: T,
    pub(super) blur: T,
    pub(super) slope: T,
}

pub(super) struct Outline {
    /// By stage: whether a sublot holds the stage before it until it enters this one.
    pub(super) blocks: Vec<bool>,
    pub(super) jobs: Vec<JobOutline>,
    /// By job and stage.
    times: Vec<i32>,
    /// The first stage of each machine that changes over.
    pub(super) changing: Vec<usize>,
    pub(super) changes: Changes<i32>,
    /// The length of a tick: 1 if all times are whole, and else a small part of the longest.
    pub(super) tick: f64,
    /// The calendar by which it counts working time.
    pub(super) clock: Calendar,
    /// Whether nothing was lost.
    pub(super) is_exact: bool,
}

impl Outline {
    /// `means` is one scenario.
    pub(super) fn new(means: &Sample, Chance { stretch, spread }: Chance) -> Self {
        let (shop, rules) = (means.shop(), means.shop().rules());
        let (machines, all_jobs) = (shop.machines(), || 0..shop.jobs() as Job);
        let work: Vec<f64> = means.operation_times(0).collect();
        let (blocks, sources) = stages(rules);

        // First the times on the outline's clock. A job of 20 sublots becomes 8 that each take 2.5 times as long.
        let sublots = |job: Job| f64::from(shop.sublots()[usize::from(job)]);
        let span =
            (0..machines).map(|t| all_jobs().map(|job| sublots(job) * work[usize::from(job) * machines + t]).sum());
        let (clock, slowdowns) = clock(rules, span.fold(0.0, f64::max));
        let time = |job: Job, &(machine, share): &(usize, f64)| {
            let merged = (sublots(job) / f64::from(MOST_SUBLOTS)).max(1.0);
            work[usize::from(job) * machines + machine] * share * merged * slowdowns[machine] * stretch
        };
        let times: Vec<f64> = all_jobs().flat_map(|job| sources.iter().map(move |source| time(job, source))).collect();
        let changes = Changes::new(rules, shop.jobs(), |machine| slowdowns[machine]);
        let releases: Vec<f64> = all_jobs().map(|job| open_until(&clock, rules.release_of(job))).collect();

        // Then the tick. No job adds more to an order than its sublots, a changeover and a setup, each of the longest
        // time at most; and the last sublot's way down the line adds one for each stage.
        let all = || times.iter().copied().chain(changes.times());
        let longest = all().fold(f64::MIN_POSITIVE, f64::max);
        let steps = (MOST_SUBLOTS as usize + 2) * shop.jobs() + blocks.len();
        let latest = longest * steps as f64 + releases.iter().fold(0.0, |latest: f64, &time| latest.max(time));
        let is_whole = all().chain(releases.iter().copied()).all(|time| time.fract() == 0.0) && latest <= LAST_TICK;
        let tick = if is_whole { 1.0 } else { (longest / FINEST).max(latest / LAST_TICK) };
        let in_ticks = |time: f64| (time / tick + 0.5) as i32;
        let ticks = |times: &[f64]| -> Vec<i32> { times.iter().copied().map(in_ticks).collect() };

        // Last, what each job's cost depends on. Independent delays add their variances, so the deviation of a
        // completion grows with the root of the time until then.
        let jobs = all_jobs().zip(ticks(&releases)).map(|(job, release)| {
            let due = rules.due_of(job).map(|due| open_until(&clock, due));
            let blur = due.map_or(0.0, |due| BLUR * (spread * due.max(0.0)).sqrt() / tick);
            let terms = Terms {
                weight: rules.weight_of(job) as f32,
                release: release as f32,
                at_risk: due.map_or(f64::INFINITY, |due| (due / tick - blur.min(LAST_TICK)).max(-LAST_TICK)) as f32,
                blur: blur.min(LAST_TICK) as f32,
                slope: (0.5 / blur).min(LAST_TICK) as f32,
            };
            JobOutline { sublots: shop.sublots()[usize::from(job)].min(MOST_SUBLOTS), release, terms }
        });
        let is_single = |station: &Station| {
            station.capacity == 1 && station.places_behind().is_none_or(|places| places <= MOST_PLACES)
        };
        let is_short = shop.sublots().iter().all(|&count| count <= MOST_SUBLOTS) && !means.is_split();
        Self {
            jobs: jobs.collect(),
            times: ticks(&times),
            changing: changes.machines.iter().map(|&t| sources.partition_point(|&(machine, _)| machine < t)).collect(),
            changes: changes.map(in_ticks),
            is_exact: is_short && !rules.has_stops() && rules.stations.iter().all(is_single),
            blocks,
            tick,
            clock,
        }
    }

    pub(super) fn stages(&self) -> usize {
        self.blocks.len()
    }

    /// A sublot's time on each stage.
    #[inline(always)]
    pub(super) fn times(&self, job: Job) -> &[i32] {
        &self.times[usize::from(job) * self.blocks.len()..][..self.blocks.len()]
    }

    /// The time of all of a job's sublots on one stage.
    pub(super) fn work(&self, job: Job, stage: usize) -> f32 {
        self.jobs[usize::from(job)].sublots as f32 * self.times(job)[stage] as f32
    }

    /// The work of running `job` once, in stages.
    pub(super) fn steps(&self, job: Job) -> usize {
        self.jobs[usize::from(job)].sublots as usize * self.blocks.len()
    }

    /// Adds the changeovers between two jobs to when the stages are free. Gives their sum.
    #[inline(always)]
    pub(super) fn change<const N: usize>(&self, free: &mut [Row<i32, N>], before: Option<Job>, job: Job) -> i32 {
        let mut total = 0;
        for (&stage, needed) in self.changing.iter().zip(self.changes.between(before, job)) {
            free[stage] = plus(free[stage], &[needed; N]);
            total += needed;
        }
        total
    }

    /// [`change`](Self::change) in one lane.
    #[inline(always)]
    pub(super) fn change_lane<const N: usize>(
        &self,
        free: &mut [Row<i32, N>],
        lane: usize,
        before: Option<Job>,
        job: Job,
    ) -> i32 {
        let mut total = 0;
        for (&stage, needed) in self.changing.iter().zip(self.changes.between(before, job)) {
            free[stage][lane] += needed;
            total += needed;
        }
        total
    }

    /// Runs a job's sublots, from when each stage is `free` and changed over. Gives its completion.
    #[inline(always)]
    pub(super) fn run<const N: usize>(&self, free: &mut [Row<i32, N>], job: Job) -> Row<i32, N> {
        let (count, JobOutline { sublots, release, .. }) = (self.blocks.len(), &self.jobs[usize::from(job)]);
        let (times, free) = (self.times(job), &mut free[..count]);
        let blocks = &self.blocks[..count];
        for _ in 0..*sublots {
            let mut clock = plus(later(free[0], &[*release; N]), &[times[0]; N]);
            for stage in 1..count {
                // Only now is it known when the sublot leaves the stage before: as it enters this one if it blocks,
                // and otherwise as soon as it is done.
                let enter = later(clock, &free[stage]);
                free[stage - 1] = if blocks[stage] { enter } else { clock };
                clock = plus(enter, &[times[stage]; N]);
            }
            free[count - 1] = clock;
        }
        free[count - 1]
    }

    /// [`run`](Self::run) backwards: from how long the rest takes once each stage is free, to that with `job` in front.
    ///
    /// `path` is the longest way from the sublot's entry into a stage to the end of the order. That entry starts the
    /// sublot's work, after which it enters the next stage (the old `path`) or frees this one for the sublots behind it
    /// (`rest[stage]`). If it was blocking, the entry also frees the stage before. A free stage is what the
    /// entry waits for, so `path` is the new `rest[stage]`.
    #[inline(always)]
    pub(super) fn run_back<const N: usize>(&self, rest: &mut [Row<i32, N>], job: Job) {
        let count = self.blocks.len();
        let (times, rest) = (self.times(job), &mut rest[..count]);
        let blocks = &self.blocks[..count];
        for _ in 0..self.jobs[usize::from(job)].sublots {
            let mut path = [0; N];
            for stage in (0..count).rev() {
                path = plus(later(path, &rest[stage]), &[times[stage]; N]);
                if stage > 0 && blocks[stage] {
                    path = later(path, &rest[stage - 1]);
                }
                rest[stage] = path;
            }
        }
    }
}

/// For each stage: whether it blocks the one before it; and its machine, with the share of that machine's time.
///
/// A machine of capacity 2 with one place behind it is three stages, with the shares ½, ½ and 0. Each blocks the one
/// before it. The next machine's first stage blocks the last of them, unless the buffer is unlimited.
fn stages(rules: &Rules) -> (Vec<bool>, Vec<(usize, f64)>) {
    let (mut stages, mut blocks) = (Vec::new(), false);
    for (machine, station) in rules.stations.iter().enumerate() {
        let parts = station.capacity.min(MOST_PLACES);
        let places =
            station.places_behind().filter(|&places| places <= MOST_PLACES && machine + 1 < rules.stations.len());
        for part in 0..parts + places.unwrap_or(0) {
            let share = if part < parts { 1.0 / f64::from(station.capacity) } else { 0.0 };
            stages.push((blocks || part > 0, (machine, share)));
        }
        blocks = places.is_some();
    }
    stages.into_iter().unzip()
}

/// The calendar that most machines keep, and how much longer each machine's work takes by that clock.
///
/// `span` is the busiest machine's work. If the line works 16 hours a day and one machine only 8, then that machine
/// needs twice `span` of the line's working time for it, and so counts as half as fast.
fn clock(rules: &Rules, span: f64) -> (Calendar, Vec<f64>) {
    let calendars = || rules.stations.iter().map(|station| &station.calendar);
    let common = calendars().max_by_key(|&calendar| calendars().filter(|&other| other == calendar).count());
    let clock = common.cloned().unwrap_or_default();
    let slowdown = |calendar: &Calendar| match *calendar == clock || span == 0.0 {
        true => 1.0,
        false => (open_until(&clock, calendar.work(0.0, span)) / span).max(LEAST_SLOWDOWN),
    };
    let slowdowns = calendars().map(slowdown).collect();
    (clock, slowdowns)
}

/// The working time from the start until `time`, which may lie before it.
pub(super) fn open_until(calendar: &Calendar, time: f64) -> f64 {
    if time > 0.0 { calendar.open_between(0.0, time) } else { time }
}
