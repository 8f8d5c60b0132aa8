//! A cheap look at a block of jobs in many slots, on the outline of any line.
//!
//! 16 neighbouring slots are scanned at once. Each lane takes the head before its slot, and all run the block together.
//!
//! For the makespan alone, each lane is then joined with the tail behind its slot. A sum over the jobs has no tail, so
//! there the slots share one run to the end of the order. All lanes run the same jobs, and each is given its start when
//! its slot comes. For block X and the order A B C:
//!
//! ```text
//! lane 0:  [X] A          B            C
//! lane 1:         [A X]   B            C      The starts are in brackets.
//! lane 2:                    [A B X]   C
//! ```
//!
//! The **base** is the order that was last scanned. Its heads and tails are kept for as far as the next one agrees.

mod both_ends;
mod candidates;
mod chance;
mod forecast;
mod outline;
mod positions;

use std::ops::Range;

use mombo_model::rows::{Row, Rows, Time, plus};
use mombo_model::{Feature, Goal, Job, Measure, Sample, Shop};

pub use self::both_ends::BothEnds;
pub use self::chance::Chance;
pub use self::forecast::{Emphasis, Forecast};
use self::outline::{Outline, Terms};
use self::positions::ByPosition;
use crate::changes::{Changes, MOST_CHANGES};
use crate::engine::shared_ends;
use crate::kernel::Kernel;

/// The slots that share a run.
pub const SCAN: usize = 16;
/// A single order is run in so many equal lanes. A vector has an instruction for the later of two moments, where one
/// number alone gets a branch that the CPU cannot predict.
const ALONE: usize = 4;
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
    heads: ByPosition,
    head_costs: Vec<f32>,
    /// Before each number of them from its end: how long the rest takes once the first has been changed over for.
    /// The empty tail is at the last position, so that the tails of neighbouring slots lie as their heads do.
    tails: ByPosition,
    known_tails: usize,
    /// Scratch space: for a head or a tail, for the block in each slot, and for the run to the end.
    line: Rows<i32, ALONE>,
    starts: Rows<i32, SCAN>,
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
        let (stages, jobs) = (outline.stages(), outline.jobs.len());
        let mut scanner = Self {
            has_tails: false,
            weights: Weights::default(),
            kernel,
            base: Vec::new(),
            heads: ByPosition::new(stages, jobs),
            head_costs: vec![0.0],
            tails: ByPosition::new(stages, jobs),
            known_tails: 0,
            line: Rows::new(stages),
            starts: Rows::new(stages),
            lanes: Rows::new(stages),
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
                self.extend_heads(slots.end - 1);
                if self.has_tails {
                    self.extend_tails(self.base.len() - slots.start);
                }
                for first in slots.clone().step_by(SCAN) {
                    let slots = first..slots.end.min(first + SCAN);
                    let so_far = self.run_block(block, slots.clone());
                    let all =
                        if self.has_tails { self.join_tails(first) } else { self.run_to_end(slots.clone(), so_far) };
                    costs.extend_from_slice(&all[..slots.len()]);
                }
            },
        );
    }

    /// Works out the heads up to the one after `jobs` jobs.
    #[inline(always)]
    fn extend_heads(&mut self, jobs: usize) {
        let (known, line) = (self.head_costs.len() - 1, &mut *self.line);
        if known >= jobs {
            return;
        }
        self.heads.read(known, line);
        let mut cost = [self.head_costs[known]; ALONE];
        for position in known..jobs {
            let (before, job) = (job_before(&self.base, position), self.base[position]);
            change(&self.outline, self.weights, line, &mut cost, before, job);
            run(&self.outline, self.weights, line, &mut cost, job);
            self.heads.write(position + 1, line);
            self.head_costs.push(cost[0]);
            self.effort += self.outline.steps(job) + 4;
        }
    }

    /// Works out the tails up to the one of `jobs` jobs.
    #[inline(always)]
    fn extend_tails(&mut self, jobs: usize) {
        let (empty, line) = (self.outline.jobs.len(), &mut *self.line);
        if self.known_tails >= jobs {
            return;
        }
        self.tails.read(empty - self.known_tails, line);
        for known in self.known_tails..jobs {
            let position = self.base.len() - known - 1;
            let job = self.base[position];
            // A tail leaves out its first job's changeover, which depends on what comes before. Now that is known.
            if let Some(&next) = self.base.get(position + 1) {
                self.outline.change(line, Some(job), next);
            }
            self.outline.run_back(line, job);
            self.tails.write(empty - known - 1, line);
            self.effort += self.outline.steps(job);
        }
        self.known_tails = jobs;
    }

    /// Runs `block` in up to [`SCAN`] slots, one in each lane of `starts`, and changes over for the job behind each.
    /// Gives the costs so far.
    #[inline(always)]
    fn run_block(&mut self, block: &[Job], slots: Range<usize>) -> Row<f32, SCAN> {
        let (outline, weights, starts, mut costs) = (&self.outline, self.weights, &mut *self.starts, [0.0; SCAN]);
        starts.iter_mut().zip(self.heads.rows(slots.start)).for_each(|(start, heads)| *start = *heads);
        for (lane, slot) in slots.clone().enumerate() {
            let changing = outline.change_lane(starts, lane, job_before(&self.base, slot), block[0]);
            costs[lane] = self.head_costs[slot] + weights.changeover * changing as f32;
        }
        for (position, &job) in block.iter().enumerate() {
            if position > 0 {
                change(outline, weights, starts, &mut costs, job_before(block, position), job);
            }
            run(outline, weights, starts, &mut costs, job);
            self.effort += outline.steps(job) + 4;
        }
        for (lane, &next) in self.base[slots.start..].iter().take(slots.len()).enumerate() {
            costs[lane] += weights.changeover * outline.change_lane(starts, lane, block.last().copied(), next) as f32;
        }
        self.effort += starts.len() + slots.len() * (4 + 2 * outline.changing.len());
        costs
    }

    /// The makespan with the block in a slot is the longest path through its start and the tail behind the slot.
    #[inline(always)]
    fn join_tails(&self, first_slot: usize) -> Row<f32, SCAN> {
        let tails = self.tails.rows(self.outline.jobs.len() - self.base.len() + first_slot);
        let mut longest = [0; SCAN];
        for (free, rest) in self.starts.iter().zip(tails) {
            for lane in 0..SCAN {
                // A spare lane joins a head and a tail of unrelated orders, which may overflow.
                longest[lane] = longest[lane].later(free[lane].wrapping_add(rest[lane]));
            }
        }
        self.with_makespans([0.0; SCAN], &longest)
    }

    /// The run that the slots share, as the module's comment shows. Their starts have cost `so_far`.
    #[inline(always)]
    fn run_to_end(&mut self, slots: Range<usize>, so_far: Row<f32, SCAN>) -> Row<f32, SCAN> {
        let (outline, weights, lanes, mut costs) = (&self.outline, self.weights, &mut *self.lanes, so_far);
        for position in slots.start..=self.base.len() {
            let job = self.base.get(position).copied();
            if let Some(job) = job.filter(|_| position > slots.start) {
                change(outline, weights, lanes, &mut costs, job_before(&self.base, position), job);
            }
            if slots.contains(&position) {
                // The lanes of later slots are filled too, which is one blend. Each is filled again when its slot comes.
                let first_new = position - slots.start;
                let is_new = lanes_from(first_new);
                for (lanes, starts) in lanes.iter_mut().zip(&*self.starts) {
                    *lanes = blend(*lanes, starts, &is_new);
                }
                costs[first_new] = so_far[first_new];
            }
            if let Some(job) = job {
                run(outline, weights, lanes, &mut costs, job);
                self.effort += outline.steps(job) + 4;
            }
        }
        self.with_makespans(costs, &self.lanes[self.lanes.len() - 1])
    }

    #[inline(always)]
    fn with_makespans(&self, mut costs: Row<f32, SCAN>, makespans: &Row<i32, SCAN>) -> Row<f32, SCAN> {
        for lane in 0..SCAN {
            costs[lane] += self.weights.makespan * makespans[lane] as f32;
        }
        costs
    }
}

#[inline(always)]
fn job_before(order: &[Job], position: usize) -> Option<Job> {
    position.checked_sub(1).map(|before| order[before])
}

/// All bits in the lanes from `first` on, and none in those before.
///
/// It is a window on a table. Comparing each lane's number with `first` would be compiled into a branch for each.
#[inline(always)]
fn lanes_from(first: usize) -> Row<i32, SCAN> {
    const HALVES: [[i32; SCAN]; 2] = [[0; SCAN], [-1; SCAN]];
    *HALVES.as_flattened()[SCAN - first..].first_chunk().expect("a whole row")
}

/// `new` in the lanes that have all bits in `is_new`, and `old` in the others.
#[inline(always)]
fn blend(mut old: Row<i32, SCAN>, new: &Row<i32, SCAN>, is_new: &Row<i32, SCAN>) -> Row<i32, SCAN> {
    for lane in 0..SCAN {
        old[lane] = (new[lane] & is_new[lane]) | (old[lane] & !is_new[lane]);
    }
    old
}

/// Changes every lane over for `job`, and adds what that costs.
#[inline(always)]
fn change<const N: usize>(
    outline: &Outline,
    weights: Weights,
    free: &mut [Row<i32, N>],
    costs: &mut Row<f32, N>,
    before: Option<Job>,
    job: Job,
) {
    *costs = plus(*costs, &[weights.changeover * outline.change(free, before, job) as f32; N]);
}

/// Runs `job` in every lane, and adds what it costs.
#[inline(always)]
fn run<const N: usize>(
    outline: &Outline,
    weights: Weights,
    free: &mut [Row<i32, N>],
    costs: &mut Row<f32, N>,
    job: Job,
) {
    let (ends, job) = (outline.run(free, job), &outline.jobs[usize::from(job)]);
    for lane in 0..N {
        costs[lane] += weights.of_job(ends[lane] as f32, job.terms);
    }
}
