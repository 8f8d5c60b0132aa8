//! Every job of an outline in lanes, so that all can be tried at one end of a partial order.
//!
//! A **row** is 16 jobs with consecutive numbers. Sets of jobs are **flags**, one bit for each job, so that comparing a
//! row of costs with a bound and leaving out the jobs that are placed is one comparison and one `&`.

use mombo_model::Job;
use mombo_model::rows::{Row, Rows, Time, later, plus};

use super::outline::Outline;
use crate::fitting::GROUP;

/// The jobs that are tried at once. A word of flags covers two such rows.
pub(super) const TRIED: usize = GROUP / 2;

/// Longer than any order takes.
const FAR: f32 = 1e30;

pub(super) type Lanes = Row<f32, TRIED>;

/// The jobs, ready to follow a partial order, or in the mirrored line to go before one.
pub(super) struct Candidates {
    pub(super) stages: usize,
    /// By stage: whether a sublot holds the stage before it until it enters this one.
    blocks: Vec<bool>,
    /// Whether a job is one sublot that is never blocked nor changed over for, so that each stage is visited once.
    is_one_chain: bool,
    /// By row of jobs and stage: a sublot's time, and that of all of a job's sublots.
    times: Rows<f32, TRIED>,
    work: Rows<f32, TRIED>,
    /// By row of jobs: their sublots, with the most of any; and their releases.
    sublots: Vec<(Lanes, u32)>,
    releases: Vec<Lanes>,
    /// The stages that change over, and what they need: by the neighbour's family, row of jobs and such stage.
    changing: Vec<usize>,
    changes: Rows<f32, TRIED>,
    families: Vec<usize>,
}

/// A number for each job, as rows. Spare lanes repeat the last job.
pub(super) fn by_row(jobs: usize, of: impl Fn(Job) -> f32) -> Vec<Lanes> {
    let row = |first: usize| std::array::from_fn(|lane| of((first + lane).min(jobs - 1) as Job));
    (0..jobs).step_by(TRIED).map(row).collect()
}

/// Each row of jobs that has an open one, with its flags.
#[inline(always)]
pub(super) fn open_rows(open: &[u32]) -> impl Iterator<Item = (usize, u32)> + '_ {
    (0..2 * open.len()).map(|row| (row, (open[row / 2] >> (row % 2 * TRIED)) & 0xffff)).filter(|&(_, flags)| flags != 0)
}

/// The flags of the lanes that are below `bound`.
#[inline(always)]
pub(super) fn below(lanes: &Lanes, bound: f32) -> u32 {
    let mut flags = 0;
    for (lane, &value) in lanes.iter().enumerate() {
        flags |= u32::from(value < bound) << lane;
    }
    flags
}

/// Adds the flagged `lanes` to `sums`.
#[inline(always)]
pub(super) fn add_flagged(sums: &mut Lanes, lanes: &Lanes, flags: u32) {
    for lane in 0..TRIED {
        sums[lane] += if flags & (1 << lane) != 0 { lanes[lane] } else { 0.0 };
    }
}

/// The lanes that are flagged.
#[inline(always)]
pub(super) fn flagged(mut flags: u32) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lane = (flags != 0).then(|| flags.trailing_zeros() as usize % TRIED);
        // Subtracting 1 borrows from the lowest flag, so this clears it: 0b0110 & 0b0101 is 0b0100.
        flags &= flags.wrapping_sub(1);
        lane
    })
}

impl Candidates {
    /// A mirrored line must have no changeovers and no releases.
    pub(super) fn new(outline: &Outline, is_mirrored: bool) -> Self {
        let (jobs, stages) = (outline.jobs.len(), outline.stages());
        let rows = jobs.div_ceil(TRIED);
        let stage = |stage: usize| if is_mirrored { stages - 1 - stage } else { stage };
        let sublots = |job: Job| outline.jobs[usize::from(job)].sublots as f32;
        let (mut times, mut work) = (Rows::new(rows * stages), Rows::new(rows * stages));
        let (neighbours, changing) = (outline.changes.neighbours(), outline.changing.len());
        let mut changes = Rows::new(neighbours.len() * rows * changing);
        for index in 0..rows * TRIED {
            let (job, row, lane) = (index.min(jobs - 1) as Job, index / TRIED, index % TRIED);
            for at in 0..stages {
                let time = outline.times(job)[stage(at)] as f32;
                (times[row * stages + at][lane], work[row * stages + at][lane]) = (time, time * sublots(job));
            }
            for (family, &before) in neighbours.iter().enumerate() {
                let own = changes[(family * rows + row) * changing..].iter_mut();
                own.zip(outline.changes.between(before, job)).for_each(|(own, time)| own[lane] = time as f32);
            }
        }
        Self {
            // Blocking belongs to the gap before a stage. Mirrored, the gap before `at` is that before `stages - at`.
            blocks: (0..stages)
                .map(|at| at > 0 && outline.blocks[if is_mirrored { stages - at } else { at }])
                .collect(),
            sublots: by_row(jobs, sublots)
                .into_iter()
                .map(|row| (row, row.into_iter().fold(1.0, f32::max) as u32))
                .collect(),
            is_one_chain: changing == 0
                && !outline.blocks.contains(&true)
                && outline.jobs.iter().all(|job| job.sublots == 1),
            releases: by_row(jobs, |job| outline.jobs[usize::from(job)].release as f32),
            changing: outline.changing.clone(),
            families: (0..jobs as Job).map(Some).chain([None]).map(|job| outline.changes.family(job)).collect(),
            stages,
            times,
            work,
            changes,
        }
    }

    /// The work of a row of jobs, by stage.
    #[inline(always)]
    pub(super) fn work(&self, row: usize) -> &[Lanes] {
        &self.work[row * self.stages..][..self.stages]
    }

    /// The most sublots of any job.
    pub(super) fn most_sublots(&self) -> usize {
        self.sublots.iter().map(|row| row.1).max().unwrap_or(1) as usize
    }

    /// Runs a row of jobs from when each stage is `free` after `before`, and shows `visit` when each stage is free
    /// after them. Gives their completions, and the time of their changeovers. `line` is scratch.
    #[inline(always)]
    pub(super) fn try_row(
        &self,
        (free, before): (&[f32], Option<Job>),
        row: usize,
        line: &mut [Lanes],
        mut visit: impl FnMut(usize, &Lanes),
    ) -> [Lanes; 2] {
        let (line, blocks, free) = (&mut line[..self.stages], &self.blocks[..self.stages], &free[..self.stages]);
        let (times, (sublots, most)) = (&self.times[row * self.stages..][..self.stages], &self.sublots[row]);
        if self.is_one_chain {
            let mut clock = self.releases[row];
            for stage in 0..self.stages {
                clock = plus(later(clock, &[free[stage]; TRIED]), &times[stage]);
                visit(stage, &clock);
            }
            return [clock, [0.0; TRIED]];
        }
        line.iter_mut().zip(free).for_each(|(lanes, &free)| *lanes = [free; TRIED]);
        let mut changing = [0.0; TRIED];
        for (&stage, needed) in self.changing.iter().zip(self.changes(before, row)) {
            (line[stage], changing) = (plus(line[stage], needed), plus(changing, needed));
        }
        // A job of fewer sublots joins in later, so that all end with the same pass. Beside a job of 3 sublots, one of
        // 2 keeps its old times in the first pass. The last pass, often the only one, then needs no mask.
        for left in (2..=*most).rev() {
            // A pass only ever makes a time later. So a lane keeps its old times if the new ones are put far into the
            // past. A choice between the two would be compiled into a branch for each lane.
            let mut setbacks = [0.0; TRIED];
            for lane in 0..TRIED {
                setbacks[lane] = -FAR * (left as f32 - sublots[lane]).later(0.0);
            }
            self.pass(
                row,
                times,
                blocks,
                line,
                #[inline(always)]
                |old, new| later(plus(new, &setbacks), old),
            );
        }
        self.pass(row, times, blocks, line, |_, new| new);
        for (stage, free) in line.iter().enumerate() {
            visit(stage, free);
        }
        [line[self.stages - 1], changing]
    }

    /// One sublot of each job of a row, as in [`Outline::run`]. `keep` chooses between a stage's old and new times.
    #[inline(always)]
    fn pass(
        &self,
        row: usize,
        times: &[Lanes],
        blocks: &[bool],
        line: &mut [Lanes],
        keep: impl Fn(&Lanes, Lanes) -> Lanes,
    ) {
        let mut clock = plus(later(line[0], &self.releases[row]), &times[0]);
        for stage in 1..line.len() {
            let enter = later(clock, &line[stage]);
            if blocks[stage] {
                line[stage - 1] = keep(&line[stage - 1], enter);
            } else {
                line[stage - 1] = keep(&line[stage - 1], clock);
            }
            clock = plus(enter, &times[stage]);
        }
        line[line.len() - 1] = keep(&line[line.len() - 1], clock);
    }

    /// [`try_row`](Self::try_row) for one job, in place. Gives the time of its changeovers.
    #[inline(always)]
    pub(super) fn append(&self, free: &mut [f32], before: Option<Job>, job: Job) -> f32 {
        let (row, lane, mut changing) = (usize::from(job) / TRIED, usize::from(job) % TRIED, 0.0);
        for (&stage, needed) in self.changing.iter().zip(self.changes(before, row)) {
            (free[stage], changing) = (free[stage] + needed[lane], changing + needed[lane]);
        }
        let (times, free) = (&self.times[row * self.stages..][..self.stages], &mut free[..self.stages]);
        for _ in 0..self.sublots[row].0[lane] as u32 {
            let mut clock = free[0].later(self.releases[row][lane]) + times[0][lane];
            for (stage, &blocks) in (1..free.len()).zip(&self.blocks[1..]) {
                let enter = clock.later(free[stage]);
                free[stage - 1] = if blocks { enter } else { clock };
                clock = enter + times[stage][lane];
            }
            free[self.stages - 1] = clock;
        }
        changing
    }

    #[inline(always)]
    fn changes(&self, before: Option<Job>, row: usize) -> &[Lanes] {
        let family = self.families[before.map_or(self.families.len() - 1, usize::from)];
        &self.changes[(family * self.sublots.len() + row) * self.changing.len()..][..self.changing.len()]
    }
}
