//! A cheap look at a block of jobs in many slots, on the outline of any line.
//!
//! The makespan alone has heads and tails. A sum over the jobs has no tail, so there 16 slots share one run to the end
//! of the order: all lanes run the same jobs, and each takes the block when its slot comes. For block X and the order
//! A B C:
//!
//! ```text
//! lane 0:  [X] A          B            C
//! lane 1:         [A X]   B            C      A start in brackets is worked out alone, from the head before
//! lane 2:                    [A B X]   C      its slot, and then copied into its lane.
//! ```
//!
//! The **base** is the order that was last scanned. Its heads and tails are kept for as far as the next one agrees.

mod both_ends;
mod candidates;
mod chance;
mod forecast;
mod outline;

use std::ops::Range;

use mombo_model::rows::{Row, Rows, Time};
use mombo_model::{Feature, Goal, Job, Measure, Sample, Shop};

pub use self::both_ends::BothEnds;
pub use self::chance::Chance;
pub use self::forecast::{Emphasis, Forecast};
use self::outline::{Outline, Terms};
use crate::changes::{Changes, MOST_CHANGES};
use crate::engine::shared_ends;
use crate::kernel::Kernel;

/// The slots that share a run.
pub const SCAN: usize = 16;
/// The largest shop that is outlined.
const MOST_JOBS: usize = 2_000;
const MOST_OPERATIONS: usize = 100_000;

/// Whether an [`Outline`] follows a feature, exactly or closely.
fn is_outlined(feature: Feature) -> bool {
    match feature {
        Feature::Capacity
        | Feature::Buffers
        | Feature::Changeovers
        | Feature::UncertainChangeovers
        | Feature::Stops
        | Feature::Families
        | Feature::Setups
        | Feature::ReleaseDates
        | Feature::DueDates
        | Feature::Weights => true,
        Feature::Alternatives
        | Feature::Barred
        | Feature::Feeds
        | Feature::Pools
        | Feature::RunsOn
        | Feature::Precedences
        | Feature::Crew => false,
    }
}

/// What each measure counts for in a cost.
#[derive(Debug, Clone, Copy, Default)]
struct Weights {
    makespan: f32,
    tardiness: f32,
    late: f32,
    flowtime: f32,
    changeover: f32,
}

impl Weights {
    /// The weight of a measure, if a cost can follow it.
    fn of(&mut self, measure: Measure) -> Option<&mut f32> {
        match measure {
            Measure::Makespan => Some(&mut self.makespan),
            Measure::Tardiness => Some(&mut self.tardiness),
            Measure::Late => Some(&mut self.late),
            Measure::Flowtime => Some(&mut self.flowtime),
            Measure::Changeover => Some(&mut self.changeover),
            // A cost is a sum over the jobs, and a maximum is not. The total tardiness would lead a search astray: it
            // gladly makes one job very late.
            Measure::MaxTardiness => None,
        }
    }

    /// What a job that is expected to end at `end` costs.
    ///
    /// Its true end is taken to lie anywhere within `blur` of that, evenly. The part of that range which is past the
    /// due date has the length `risk`. So the job is late with the chance risk / (2 × blur), and then by risk / 2 on
    /// average; the product is blur × chance². Once all of the range is past the date, the chance is 1, and each
    /// further tick adds one. With no blur this is the plain max(0, end - due).
    #[inline(always)]
    fn of_job(self, end: f32, Terms { weight, release, at_risk, blur, slope }: Terms<f32>) -> f32 {
        let risk = (end - at_risk).later(0.0);
        let chance = if risk * slope < 1.0 { risk * slope } else { 1.0 };
        let tardiness = blur * chance * chance + (risk - 2.0 * blur).later(0.0);
        weight * (self.tardiness * tardiness + self.late * chance + self.flowtime * (end - release))
    }
}

/// Gives orders a cost: a weighted sum of their measures on mean times. It is the same with every kernel.
///
/// Jobs go by their rows in the shop.
pub struct Scanner {
    outline: Outline,
    weights: Weights,
    has_tails: bool,
    kernel: Kernel,
    base: Vec<Job>,
    /// After each number of the base's jobs from its start: when the stages are free, and the cost so far.
    heads: Vec<Row<i32, 1>>,
    head_costs: Vec<f32>,
    /// Before each number of them from its end: how long the rest takes once the first has been changed over for.
    tails: Vec<Row<i32, 1>>,
    known_tails: usize,
    line: Vec<Row<i32, 1>>,
    lanes: Rows<i32, SCAN>,
    effort: usize,
}

impl Scanner {
    /// Whether an outline has all of the shop's features and the goal's measures, and can be scanned without a long
    /// wait.
    pub fn suits(shop: &Shop, goal: Goal) -> bool {
        if goal.criteria().any(|criterion| Weights::default().of(criterion.measure).is_none()) {
            return false;
        }
        let is_small = shop.jobs() <= MOST_JOBS && shop.operations() <= MOST_OPERATIONS;
        is_small && Changes::size(shop.rules()) <= MOST_CHANGES && shop.rules().features().into_iter().all(is_outlined)
    }

    /// For the one scenario of `means`, and what `chance` adds to it.
    ///
    /// These weights are for a tick, which is the times' own unit if all are whole, and else a 2,000th of the longest.
    pub fn new(means: &Sample, chance: Chance, weights: &[(Measure, f64)], kernel: Kernel) -> Self {
        let outline = Outline::new(means, chance);
        let rows = |jobs: usize| vec![[0]; jobs * outline.stages()];
        let mut scanner = Self {
            has_tails: false,
            weights: Weights::default(),
            kernel,
            base: Vec::new(),
            heads: rows(outline.jobs.len() + 1),
            head_costs: vec![0.0],
            tails: rows(outline.jobs.len() + 1),
            known_tails: 0,
            line: rows(1),
            lanes: Rows::new(outline.stages()),
            effort: 0,
            outline,
        };
        scanner.weigh_ticks(weights, 1.0);
        scanner
    }

    /// Sets what a unit of each measure costs.
    pub fn weigh(&mut self, weights: &[(Measure, f64)]) {
        self.weigh_ticks(weights, self.outline.tick);
    }

    fn weigh_ticks(&mut self, weights: &[(Measure, f64)], tick: f64) {
        let mut sum = Weights::default();
        for &(measure, weight) in weights {
            if let Some(sum) = sum.of(measure) {
                *sum += (weight * if measure.is_time() { tick } else { 1.0 }) as f32;
            }
        }
        // An outline's tail has no path that begins at a release date, and no sum over the jobs.
        let is_released = self.outline.jobs.iter().all(|job| job.release == 0);
        self.has_tails = is_released && weights.iter().all(|&(measure, _)| measure == Measure::Makespan);
        self.weights = sum;
        self.head_costs.truncate(1);
    }

    /// Whether its costs follow the true measures in that scenario, but for rounding.
    pub fn is_exact(&self) -> bool {
        self.outline.is_exact
    }

    /// Whether every slot of an order costs as little as one near its end.
    pub fn has_tails(&self) -> bool {
        self.has_tails
    }

    /// The work done since the last call, in very roughly nanoseconds.
    pub fn take_effort(&mut self) -> usize {
        std::mem::take(&mut self.effort)
    }

    /// Appends the cost of `rest` with `block`, which is not empty, before each position in `slots`.
    pub fn scan(&mut self, rest: &[Job], block: &[Job], slots: Range<usize>, costs: &mut Vec<f32>) {
        let (start, end) = shared_ends(rest, &self.base);
        self.head_costs.truncate(start + 1);
        self.known_tails = self.known_tails.min(if rest == self.base { rest.len() } else { end });
        rest.clone_into(&mut self.base);
        self.kernel.vectorised(
            #[inline(always)]
            || {
                if self.has_tails {
                    return self.scan_with_tails(block, slots, costs);
                }
                for first in slots.clone().step_by(SCAN) {
                    self.scan_in_lanes(block, first..slots.end.min(first + SCAN), costs);
                }
            },
        );
    }

    /// The makespan with the block in a slot is the longest path through the head that
    /// ends with the block and the tail behind the slot. Tails are numbered by their jobs, from the order's end.
    #[inline(always)]
    fn scan_with_tails(&mut self, block: &[Job], slots: Range<usize>, costs: &mut Vec<f32>) {
        let (stages, jobs) = (self.line.len(), self.base.len());
        self.extend_heads(slots.end - 1);
        for known in self.known_tails..jobs - slots.start {
            let (behind, tail) = self.tails[known * stages..][..2 * stages].split_at_mut(stages);
            let job = self.base[jobs - known - 1];
            tail.copy_from_slice(behind);
            // A tail leaves out its first job's changeover, which depends on what comes before. Now that is known.
            if let Some(&next) = self.base.get(jobs - known) {
                self.outline.change(tail, Some(job), next, 1);
            }
            self.outline.run_back(tail, job);
            self.known_tails += 1;
            self.effort += self.outline.steps(job);
        }
        for slot in slots {
            self.run_block(slot, block);
            let tail = &self.tails[(jobs - slot) * stages..][..stages];
            let paths = self.line.as_flattened().iter().zip(tail.as_flattened()).map(|(free, rest)| free + rest);
            costs.push(self.weights.makespan * paths.fold(0, i32::max) as f32);
        }
    }

    /// Up to [`SCAN`] slots in one run to the end of the order, as the module's comment shows.
    #[inline(always)]
    fn scan_in_lanes(&mut self, block: &[Job], slots: Range<usize>, costs: &mut Vec<f32>) {
        self.extend_heads(slots.end - 1);
        let mut sums = [0.0; SCAN];
        for position in slots.start..=self.base.len() {
            let (before, job) =
                (position.checked_sub(1).map(|before| self.base[before]), self.base.get(position).copied());
            if slots.contains(&position) {
                let mut cost = self.run_block(position, block);
                // This lane has changed over from the block to `job`. All lanes are about to add the changeover from
                // `before` to `job` as well, so this one takes that off in advance.
                if let Some(job) = job {
                    cost += self.weights.changeover * self.outline.change(&mut self.line, before, job, -1) as f32;
                }
                // The lanes of later slots are filled too, which is one blend. Each is filled again when its slot
                // comes.
                let first_new = position - slots.start;
                let is_new = lanes_from(first_new);
                for (lanes, &[free]) in self.lanes.iter_mut().zip(&self.line) {
                    for lane in 0..SCAN {
                        lanes[lane] = (free & is_new[lane]) | (lanes[lane] & !is_new[lane]);
                    }
                }
                sums[first_new..].fill(cost);
            }
            if let Some(job) = job {
                append(&self.outline, self.weights, &mut self.lanes, &mut sums, before, job);
                self.effort += self.outline.steps(job) + 4;
            }
        }
        let ends = self.lanes[self.line.len() - 1];
        costs.extend((0..slots.len()).map(|lane| sums[lane] + self.weights.makespan * ends[lane] as f32));
    }

    /// Works out the heads up to the one after `jobs` jobs.
    #[inline(always)]
    fn extend_heads(&mut self, jobs: usize) {
        let stages = self.line.len();
        for known in self.head_costs.len() - 1..jobs {
            let (ahead, head) = self.heads[known * stages..][..2 * stages].split_at_mut(stages);
            let (before, mut cost) = (known.checked_sub(1).map(|before| self.base[before]), [self.head_costs[known]]);
            head.copy_from_slice(ahead);
            append(&self.outline, self.weights, head, &mut cost, before, self.base[known]);
            self.head_costs.push(cost[0]);
            self.effort += self.outline.steps(self.base[known]) + 4;
        }
    }

    /// Runs `block` in `slot`, and changes over for the job behind it. Gives the cost so far.
    #[inline(always)]
    fn run_block(&mut self, slot: usize, block: &[Job]) -> f32 {
        let (stages, mut cost) = (self.line.len(), [self.head_costs[slot]]);
        let mut before = slot.checked_sub(1).map(|before| self.base[before]);
        self.line.copy_from_slice(&self.heads[slot * stages..][..stages]);
        for &job in block {
            append(&self.outline, self.weights, &mut self.line, &mut cost, before.replace(job), job);
            self.effort += self.outline.steps(job) + 8;
        }
        if let Some(&next) = self.base.get(slot) {
            cost[0] += self.weights.changeover * self.outline.change(&mut self.line, before, next, 1) as f32;
        }
        cost[0]
    }
}

/// All bits in the lanes from `first` on, and none in those before.
///
/// It is a window on a table. Comparing each lane's number with `first` would be compiled into a branch for each.
#[inline(always)]
fn lanes_from(first: usize) -> Row<i32, SCAN> {
    const HALVES: [[i32; SCAN]; 2] = [[0; SCAN], [-1; SCAN]];
    *HALVES.as_flattened()[SCAN - first..].first_chunk().expect("a whole row")
}

/// Runs one more job, and adds what it costs.
#[inline(always)]
fn append<const N: usize>(
    outline: &Outline,
    weights: Weights,
    free: &mut [Row<i32, N>],
    costs: &mut Row<f32, N>,
    before: Option<Job>,
    job: Job,
) {
    let changing = weights.changeover * outline.change(free, before, job, 1) as f32;
    let (ends, job) = (outline.run(free, job), &outline.jobs[usize::from(job)]);
    for lane in 0..N {
        costs[lane] += changing + weights.of_job(ends[lane] as f32, job.terms);
    }
}
