//! Prices orders near a base on a general line in ticks.

use std::sync::Arc;

use mombo_model::{Basis, Goal, Job, Measure, Outcomes};

use super::chain::Chain;
use super::tick::{LANES, Lanes, Tick, latest};
use super::times::Times;
use super::walker::{Shift, Walker, summed};
use crate::completions::Completions;
use crate::engine::{Engine, GoalEngine, shared_ends};
use crate::general::{HEAD_BYTES, general_engine};
use crate::kernel::Kernel;

/// In place of the position of a job that is not in the base.
const ABSENT: usize = usize::MAX;
/// In how long a line forgets a change, a buffer counts for no more than so many places.
const DEEPEST: u32 = 6;

pub(super) struct LineEngine<T> {
    times: Arc<Times<T>>,
    goal: Goal,
    summed: Vec<Measure>,
    has_tails: bool,
    /// After so many sublots that follow each other as in the base, a preview takes the line to have forgotten:
    /// a third of what the line holds.
    memory: u32,
    base: Vec<Job>,
    positions: Vec<usize>,
    /// By block.
    heads: Vec<Chain<T>>,
    tails: Vec<Chain<T>>,
    walker: Walker<T>,
    /// The model's walk on the same ticks. It is the plain kernel, and the way out for an order that overflows the
    /// lanes.
    reference: Option<Box<dyn GoalEngine>>,
    /// The sublots that have been run in a block.
    sublots: u64,
    other_effort: u64,
}

impl<T: Tick> LineEngine<T> {
    pub(super) fn new(times: Arc<Times<T>>, goal: Goal) -> Self {
        let (shop, summed) = (&times.shop, summed(goal));
        let (walker, has_tails) = (Walker::new(&times, summed.len()), summed.is_empty() && times.machines.have_tails());
        // Previews need the first block's heads, so that block is served first.
        let room = HEAD_BYTES / walker.bytes() / (1 + usize::from(has_tails));
        let chain =
            |block: usize| Chain::new(Walker::new(&times, summed.len()), room.saturating_sub(block * shop.jobs()));
        let chains = || (0..times.sample.scenarios().div_ceil(LANES)).map(chain).collect();
        let stations = shop.rules().stations.iter();
        let places = stations.map(|station| station.capacity + station.places_behind().unwrap_or(DEEPEST).min(DEEPEST));
        Self {
            memory: places.sum::<u32>().div_ceil(3).max(2),
            positions: vec![ABSENT; shop.jobs()],
            heads: chains(),
            tails: chains(),
            base: Vec::new(),
            reference: None,
            sublots: 0,
            other_effort: 0,
            walker,
            has_tails,
            summed,
            goal,
            times,
        }
    }

    /// Runs `order` in one block, and gives its makespans in working time. The walker then holds the other measures.
    ///
    /// If it `skips`, a stretch that is as in the base is run only until the line has forgotten what came before it.
    /// The rest of the stretch is then the base's, shifted in time.
    #[inline(always)]
    fn walk(&mut self, block: usize, order: &[Job], (start, end): (usize, usize), skips: bool) -> Lanes<T> {
        let Self { times, summed, base, walker, sublots, .. } = self;
        let (times, heads, tails) = (&**times, &mut self.heads[block], &mut self.tails[block]);
        let empty = || Walker::new(times, summed.len());
        let end = tails.extend(
            if self.has_tails { end } else { 0 },
            empty,
            #[inline(always)]
            |tail, done| *sublots += u64::from(tail.run_back(times, block, base[base.len() - 1 - done])),
        );
        let known = heads.extend(
            if skips { base.len() - end } else { start },
            empty,
            #[inline(always)]
            |head, done| *sublots += u64::from(head.run(times, block, base[done], summed)),
        );
        let (mut position, mut alike, window) = (start.min(known), 0, &order[..order.len() - end]);
        walker.resume(heads.after(position));
        while let Some(&job) = window.get(position) {
            let count = walker.run(times, block, job, summed);
            *sublots += u64::from(count);
            position += 1;
            let home = self.positions[usize::from(job)];
            if !skips || home >= known {
                continue;
            }
            // `alike` counts the sublots that have come in a row behind the same job as in the base.
            alike = if home > 0 && position > 1 && base[home - 1] == window[position - 2] { alike + count } else { 0 };
            if alike >= self.memory {
                // The line now runs as it did in the base, but for a shift in time. That holds to the end of the
                // stretch.
                let stretch = base[home + 1..known].iter().zip(&window[position..]).take_while(|(a, b)| a == b).count();
                let shift = Shift::between(heads.after(home + 1).completion(times), walker.completion(times));
                for skipped in (home + 1..home + 1 + stretch).filter(|_| !summed.is_empty()) {
                    walker.count(times, base[skipped], &shift.of(heads.after(skipped + 1).completion(times)), summed);
                }
                if stretch > 0 {
                    walker.resume_shifted(heads.after(home + 1 + stretch), &shift);
                }
                position += stretch;
                self.other_effort += 4 * stretch as u64;
            }
        }
        walker.join(times, block, tails.after(end))
    }

    /// Adds the block that has just been walked to `outcomes`.
    #[inline(always)]
    fn record(&mut self, block: usize, order: &[Job], makespans: &Lanes<T>, outcomes: &mut Outcomes) {
        let (times, lanes) = (&*self.times, LANES.min(self.times.sample.scenarios() - block * LANES));
        let makespans = self.walker.clock(times, makespans);
        let changing =
            self.goal.has(Measure::Changeover).then(|| times.changeovers.total(times.shop.rules(), block, order));
        let (summed, sums) = (&self.summed, &self.walker.sums);
        outcomes.push(|measure| {
            let values = match measure.basis() {
                Basis::LastCompletion => Some(&makespans),
                Basis::Completions | Basis::LateJobs => sums.get(usize::from(summed[0] != measure)),
                Basis::Changeovers => changing.as_ref(),
            };
            &values.expect("the outcomes are for this engine's goal")[..lanes]
        });
        self.other_effort += 60 + 2 * times.machines.rows as u64;
    }

    /// Adds the first `blocks` to `outcomes`. It gives up, and says so, if the lanes overflow; but not if it `skips`,
    /// since an estimate is taken as it comes.
    #[inline(never)]
    fn in_lanes(&mut self, order: &[Job], blocks: usize, skips: bool, outcomes: &mut Outcomes) -> bool {
        let shared = shared_ends(order, &self.base);
        self.times.kernel.vectorised(
            #[inline(always)]
            || {
                for block in 0..blocks {
                    let makespans = self.walk(block, order, shared, skips);
                    if latest(&makespans) >= self.times.rounding.limit && !skips {
                        return false;
                    }
                    self.record(block, order, &makespans, outcomes);
                }
                true
            },
        )
    }

    /// The same for every block, by a walk of the whole order that writes each job's completions.
    #[inline(never)]
    fn complete_in_lanes(&mut self, order: &[Job], outcomes: &mut Outcomes, completions: &mut Completions<'_>) -> bool {
        self.times.kernel.vectorised(
            #[inline(always)]
            || {
                for block in 0..self.heads.len() {
                    let (times, walker) = (&*self.times, &mut self.walker);
                    walker.resume(self.heads[block].after(0));
                    for &job in order {
                        completions.prefetch(job, block * LANES, LANES);
                        self.sublots += u64::from(walker.run(times, block, job, &self.summed));
                        let moments = walker.clock(times, walker.completion(times));
                        completions.write(job, block * LANES, moments.iter().copied());
                    }
                    let makespans = *walker.completion(times);
                    if latest(&makespans) >= times.rounding.limit {
                        return false;
                    }
                    self.record(block, order, &makespans, outcomes);
                }
                true
            },
        )
    }

    fn reference(&mut self) -> &mut dyn GoalEngine {
        &mut **self.reference.get_or_insert_with(|| general_engine(self.times.in_floats(), self.times.kernel))
    }

    /// The effort of so many sublots in one block.
    fn effort_of(&self, sublots: u64) -> u64 {
        sublots * (self.times.shop.machines() * size_of::<T>() + 2) as u64
    }
}

impl<T: Tick> Engine for LineEngine<T> {
    fn settle(&mut self, order: &[Job]) {
        if order == self.base {
            return;
        }
        let (start, end) = shared_ends(order, &self.base);
        self.heads.iter_mut().for_each(|heads| heads.keep(start));
        self.tails.iter_mut().for_each(|tails| tails.keep(end));
        self.base[start..].iter().for_each(|&job| self.positions[usize::from(job)] = ABSENT);
        (start..).zip(&order[start..]).for_each(|(position, &job)| self.positions[usize::from(job)] = position);
        order.clone_into(&mut self.base);
    }

    fn measure(&mut self, order: &[Job], outcomes: &mut Outcomes) {
        let before = outcomes.scenarios();
        if self.times.kernel == Kernel::PLAIN || !self.in_lanes(order, self.heads.len(), false, outcomes) {
            outcomes.truncate(before);
            self.reference().measure(order, outcomes);
        }
    }

    fn effort(&self) -> u64 {
        let reference = self.reference.as_ref().map_or(0, |engine| engine.effort());
        self.effort_of(self.sublots) + self.other_effort + reference
    }

    fn slot_effort(&self) -> u64 {
        let (shop, is_plain) = (&self.times.shop, self.times.kernel == Kernel::PLAIN);
        let share = if self.has_tails && !is_plain { shop.jobs().div_ceil(3) as u64 } else { 2 };
        self.effort_of(shop.total_sublots() / share) * self.heads.len() as u64 * if is_plain { LANES as u64 } else { 1 }
    }
}

impl<T: Tick> GoalEngine for LineEngine<T> {
    fn base(&self) -> &[Job] {
        &self.base
    }

    fn complete(&mut self, order: &[Job], outcomes: &mut Outcomes, completions: &mut Completions<'_>) {
        let before = outcomes.scenarios();
        if self.times.kernel == Kernel::PLAIN || !self.complete_in_lanes(order, outcomes, completions) {
            outcomes.truncate(before);
            self.reference().complete(order, outcomes, completions);
        }
    }

    fn preview(&mut self, order: &[Job], outcomes: &mut Outcomes) {
        self.in_lanes(order, 1, true, outcomes);
    }

    fn previewed(&self) -> usize {
        self.times.sample.scenarios().min(LANES)
    }
}
