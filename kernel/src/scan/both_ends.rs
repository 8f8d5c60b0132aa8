//! Builds orders from both ends, for the makespan of a line whose buffers leave it a bottleneck.
//!
//! The bound, the choice of an end and the share of idle time are from Libralesso, Focke, Secardin and Jost (EJOR 301,
//! 2022). The cost of a stage that has little slack left is ours.
//!
//! A partial order has some jobs at its front and some at its back. A stage must still do the work of all the others
//! between them, so the makespan is at least
//!
//! ```text
//! when the stage is free after the front + the work that is left + how long the back takes from that stage on
//! ```
//!
//! on every stage. The largest of these is the order's **bound**, and a stage's **slack** is how far its own sum lies
//! below the makespan to beat. The back is built as the front of the mirrored line, whose stages run the other way.

use mombo_model::Job;
use mombo_model::rows::{Rows, Time};

use super::Scanner;
use super::candidates::{Candidates, Lanes, TRIED, add_flagged, below, flagged, open_rows};
use crate::guide::{Guide, Node, Step, key, unkey};
use crate::kernel::Kernel;

/// What a stage costs if it has only stood idle at one end, and if it has no slack, as shares of the makespan.
const IDLE: f32 = 0.025;
const TIGHT: f32 = 0.015;
/// With this much slack, as a share of the time for one job, it costs half of that.
const SLACK: f32 = 0.7;

/// A node's numbers are, for the front and then the mirrored back: when each stage is free, and its work so far.
pub struct BothEnds {
    kernel: Kernel,
    ends: [Candidates; 2],
    /// All work, by stage.
    work: Vec<f32>,
    pinned: Vec<Job>,
    jobs: usize,
    /// A child whose bound reaches this is of no use.
    least: f32,
    idle: f32,
    tick_cost: f32,
    /// For each end, by stage: the work that is left and the other end.
    rests: [Vec<f32>; 2],
    /// For each end and row of jobs: the bounds, and the flags of those below the least makespan.
    bounds: [Vec<(Lanes, u32)>; 2],
    /// For each end, by row of jobs and stage: when it is free after them.
    lines: [Rows<f32, TRIED>; 2],
    scratch: Rows<f32, TRIED>,
}

impl BothEnds {
    /// Nothing unless the cost is the makespan, of a line with no changeovers and no releases. It must be told what to
    /// [`beat`](Self::beat).
    pub fn new(scanner: &Scanner, pinned: &[Job]) -> Option<Self> {
        let outline = Some(&scanner.outline).filter(|outline| scanner.has_tails && outline.changing.is_empty())?;
        let (jobs, stages) = (outline.jobs.len(), outline.stages());
        let work = |stage| (0..jobs as Job).map(|job| outline.work(job, stage)).sum();
        Some(Self {
            kernel: scanner.kernel,
            ends: [false, true].map(|is_mirrored| Candidates::new(outline, is_mirrored)),
            work: (0..stages).map(work).collect(),
            pinned: pinned.to_vec(),
            least: 0.0,
            idle: IDLE,
            tick_cost: scanner.weights.makespan,
            rests: [(); 2].map(|()| vec![0.0; stages]),
            bounds: [(); 2].map(|()| vec![([0.0; TRIED], 0); jobs.div_ceil(TRIED)]),
            lines: [(); 2].map(|()| Rows::new(jobs.div_ceil(TRIED) * stages)),
            scratch: Rows::new(stages),
            jobs,
        })
    }

    /// Leaves out the orders that cannot cost less than `cost`. Idle time counts `idle` times as much as usual.
    pub fn beat(&mut self, cost: f32, idle: f32) {
        self.idle = IDLE * idle;
        self.least = (cost / self.tick_cost).round();
    }

    /// Bounds every open job at one end. Gives how many could still win, and the sum of their bounds.
    #[inline(always)]
    fn bound(&mut self, end: usize, node: Node<'_, f32>) -> (u32, f32) {
        let (stages, candidates) = (self.work.len(), &self.ends[end]);
        let ([free, done], [other, other_done]) = (halves(node.numbers, end), halves(node.numbers, 1 - end));
        // The last two terms of the bound. A stage has a number at this end, one at the other, and one on the real
        // line.
        for (stage, rest) in self.rests[end].iter_mut().enumerate() {
            let (forward, opposite) = (if end == 0 { stage } else { stages - 1 - stage }, stages - 1 - stage);
            *rest = self.work[forward] - done[stage] - other_done[opposite] + other[opposite];
        }
        let (mut count, mut sums) = (0, [0.0; TRIED]);
        for (row, open) in open_rows(node.open) {
            let (line, mut bounds) = (&mut self.lines[end][row * stages..][..stages], [0.0; TRIED]);
            let (work, rests) = (&candidates.work(row)[..stages], &self.rests[end][..stages]);
            candidates.try_row(
                (free, None),
                row,
                &mut self.scratch,
                #[inline(always)]
                |stage, free| {
                    line[stage] = *free;
                    // The job that is tried is in `free` now, and so no longer part of the work that is left.
                    (0..TRIED).for_each(|lane| {
                        bounds[lane] = bounds[lane].later(free[lane] - work[stage][lane] + rests[stage])
                    });
                },
            );
            let flags = below(&bounds, self.least) & open;
            add_flagged(&mut sums, &bounds, flags);
            (self.bounds[end][row], count) = ((bounds, flags), count + flags.count_ones());
        }
        (count, sums.iter().sum())
    }
}

/// When each stage is free at one end, and its work there.
#[inline(always)]
fn halves(numbers: &[f32], end: usize) -> [&[f32]; 2] {
    let stages = numbers.len() / 4;
    [&numbers[2 * end * stages..][..stages], &numbers[(2 * end + 1) * stages..][..stages]]
}

impl Guide for BothEnds {
    type Number = f32;
    const MERGES_TWINS: bool = false;

    fn root(&self) -> (Vec<f32>, Option<Job>) {
        let mut numbers = vec![0.0; 4 * self.work.len()];
        self.pinned.iter().for_each(|&job| self.extend(&mut numbers, None, Step::behind(job)));
        (numbers, None)
    }

    fn children(&mut self, node: Node<'_, f32>, bound: i32, found: &mut Vec<(Step, i32)>) {
        self.kernel.vectorised(
            #[inline(always)]
            || {
                // Branch where fewer children survive, or else where their bounds say more.
                let [front, back] = [self.bound(0, node), self.bound(1, node)];
                let end = usize::from(back.0 < front.0 || back.0 == front.0 && back.1 > front.1);
                // A child's cost has three parts. Early on its bound says little, and the share of time that the stages
                // have stood idle at both ends says more; so the weight moves from that to the bound as jobs are
                // placed. The third is `TIGHT` × slack / (slack + its own slack) for each stage, which rises as that
                // runs out.
                //
                // An idle share is 1 less a busy share. Here are all the ones, less the other end's busy shares.
                let (stages, [other, other_done]) = (self.work.len(), halves(node.numbers, 1 - end));
                let shares = other.iter().zip(other_done).map(|(free, done)| done / free.later(1.0));
                let idle = (2 * stages) as f32 - shares.sum::<f32>();
                let progress = (self.pinned.len() + node.placed + 1) as f32 / self.jobs as f32;
                let (left, slack) = (self.idle * (1.0 - progress), SLACK * self.least / self.jobs as f32);
                let (done, bound) = (halves(node.numbers, end)[1], unkey(bound));
                for (row, _) in open_rows(node.open) {
                    let (bounds, flags) = &self.bounds[end][row];
                    if *flags == 0 {
                        continue;
                    }
                    let mut costs = [0.0; TRIED];
                    let line = self.lines[end][row * stages..][..stages].iter().zip(self.ends[end].work(row));
                    for ((free, work), (done, rest)) in line.zip(done.iter().zip(&self.rests[end])) {
                        for lane in 0..TRIED {
                            // TIGHT × slack / spare - busy / open, over one denominator since division is slow.
                            let spare = slack + self.least - rest - (free[lane] - work[lane]);
                            let (open, busy) = (free[lane].later(1.0), left * (done + work[lane]));
                            costs[lane] += (TIGHT * slack * open - busy * spare) / (spare * open);
                        }
                    }
                    for lane in 0..TRIED {
                        costs[lane] += left * idle + progress * bounds[lane] / self.least;
                    }
                    for lane in flagged(below(&costs, bound) & flags) {
                        found.push((Step { job: (row * TRIED + lane) as Job, is_at_end: end == 1 }, key(costs[lane])));
                    }
                }
            },
        );
    }

    fn extend(&self, numbers: &mut [f32], _: Option<Job>, step: Step) {
        let (stages, end, job) = (self.work.len(), usize::from(step.is_at_end), usize::from(step.job));
        let (free, done) = numbers[2 * end * stages..][..2 * stages].split_at_mut(stages);
        self.ends[end].append(free, None, step.job);
        done.iter_mut().zip(self.ends[end].work(job / TRIED)).for_each(|(done, work)| *done += work[job % TRIED]);
    }

    fn finish(&self, node: Node<'_, f32>) -> i32 {
        let ([front, _], [back, _]) = (halves(node.numbers, 0), halves(node.numbers, 1));
        key(front.iter().zip(back.iter().rev()).fold(0.0, |longest, (head, tail)| longest.later(head + tail)))
    }

    fn effort(&self) -> usize {
        self.jobs.div_ceil(TRIED) * self.work.len() * (4 + 2 * self.ends[0].most_sublots()) + 100
    }
}
