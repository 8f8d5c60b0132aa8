//! Prices orders near a base on a general line in ticks.

use std::sync::Arc;

use mombo_model::{BLOCK, Goal, Job, Measure, Values};

use super::chain::Chain;
use super::tally::Tally;
use super::tick::{LANES, Lanes, Tick, latest};
use super::times::Times;
use super::walker::{Shift, Walker, summed};
use crate::engine::{Engine, GeneralEngine, shared_ends};
use crate::general::{General, HEAD_BYTES};
use crate::kernel::Kernel;

/// In place of the position of a job that is not in the base.
const ABSENT: usize = usize::MAX;
/// In how long a line forgets a change, a buffer counts for no more than so many places.
const DEEPEST: u32 = 6;

/// The model's walk on the same ticks: `plain`, and the way out for an order that is too long for the lanes.
enum Reference {
    Plain(General<1>),
    Blocks(General<BLOCK>),
}

pub(super) struct LineEngine<T> {
    times: Arc<Times<T>>,
    goal: Goal,
    kernel: Kernel,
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
    tally: Tally,
    reference: Option<Reference>,
    trial: Vec<Job>,
    /// The sublots that have been run in a block.
    sublots: u64,
    other_effort: u64,
}

impl<T: Tick> LineEngine<T> {
    pub(super) fn new(times: Arc<Times<T>>, goal: Goal, kernel: Kernel) -> Self {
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
            tally: Tally::new(goal, times.rounding.factor),
            base: Vec::new(),
            reference: None,
            trial: Vec::new(),
            sublots: 0,
            other_effort: 0,
            walker,
            has_tails,
            summed,
            kernel,
            goal,
            times,
        }
    }

    /// Runs `order` in one block, adds its scenarios to the tally, and tells whether the lanes held it.
    ///
    /// If it `skips`, a stretch that is as in the base is run only until the line has forgotten what came before it.
    /// The rest of the stretch is then the base's, shifted in time.
    #[inline(always)]
    fn walk(&mut self, block: usize, order: &[Job], (start, end): (usize, usize), skips: bool) -> bool {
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
            alike = if home > 0 && position > 1 && base[home - 1] == window[position - 2] { alike + count } else { 0 };
            if alike >= self.memory {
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
        let makespans = walker.join(times, tails.after(end));
        self.record(block, order, &makespans);
        latest(&makespans) < self.times.rounding.limit
    }

    #[inline(always)]
    fn record(&mut self, block: usize, order: &[Job], makespans: &Lanes<T>) {
        let (times, lanes) = (&*self.times, LANES.min(self.times.sample.scenarios() - block * LANES));
        let makespans = self.walker.clock(times, makespans);
        let changing = self.goal.has(Measure::Changeover).then(|| {
            let pairs = std::iter::once(None).chain(order.iter().copied().map(Some)).zip(order);
            [pairs.flat_map(|(before, &job)| times.changes.between(before, job)).map(f64::from).sum(); LANES]
        });
        self.tally.push(|measure| {
            let all = match (self.summed.iter().position(|&summed| summed == measure), &changing) {
                (Some(place), _) => &self.walker.sums[place],
                (None, Some(changing)) if measure == Measure::Changeover => changing,
                _ => &makespans,
            };
            &all[..lanes]
        });
        self.other_effort += 60 + 2 * times.machines.rows as u64;
    }

    /// The values on the first `blocks`, unless the lanes are too narrow for a true price.
    #[inline(never)]
    fn in_lanes(&mut self, order: &[Job], shared: (usize, usize), blocks: usize, skips: bool) -> Option<Values> {
        self.tally.clear();
        self.kernel.vectorised(
            #[inline(always)]
            || {
                for block in 0..blocks {
                    if !self.walk(block, order, shared, skips) && !skips {
                        return None;
                    }
                }
                Some(self.tally.values())
            },
        )
    }

    /// The price of an order that shares so many jobs with the base at its start and at its end.
    fn price_between(&mut self, order: &[Job], shared: (usize, usize)) -> Values {
        let fast =
            if self.kernel == Kernel::PLAIN { None } else { self.in_lanes(order, shared, self.heads.len(), false) };
        fast.unwrap_or_else(|| self.by_reference(order))
    }

    #[cold]
    fn by_reference(&mut self, order: &[Job]) -> Values {
        let reference = self.reference.get_or_insert_with(|| match (self.times.in_floats(), self.kernel) {
            (sample, Kernel::PLAIN) => Reference::Plain(General::one_by_one(sample, self.goal)),
            (sample, kernel) => Reference::Blocks(General::new([sample.clone()].into(), self.goal, kernel)),
        });
        let outcomes = match reference {
            Reference::Plain(engine) => engine.outcomes(order),
            Reference::Blocks(engine) => engine.outcomes(order),
        };
        self.tally.clear();
        self.tally.push(|measure| outcomes.of(measure));
        self.tally.values()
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

    fn price(&mut self, order: &[Job]) -> Values {
        self.price_between(order, shared_ends(order, &self.base))
    }

    fn slots(&mut self, job: Job, slots: &[usize], prices: &mut Vec<Values>) {
        let mut trial = std::mem::take(&mut self.trial);
        for &slot in slots {
            trial.clone_from(&self.base);
            trial.insert(slot, job);
            prices.push(self.price_between(&trial, (slot, self.base.len() - slot)));
        }
        self.trial = trial;
    }

    fn effort(&self) -> u64 {
        let reference = self.reference.as_ref().map_or(0, |reference| match reference {
            Reference::Plain(engine) => engine.effort(),
            Reference::Blocks(engine) => engine.effort(),
        });
        self.effort_of(self.sublots) + self.other_effort + reference
    }

    fn slot_effort(&self) -> u64 {
        let (shop, is_plain) = (&self.times.shop, self.kernel == Kernel::PLAIN);
        let share = if self.has_tails && !is_plain { shop.jobs().div_ceil(3) as u64 } else { 2 };
        self.effort_of(shop.total_sublots() / share) * self.heads.len() as u64 * if is_plain { LANES as u64 } else { 1 }
    }
}

impl<T: Tick> GeneralEngine for LineEngine<T> {
    fn preview(&mut self, order: &[Job]) -> Values {
        self.in_lanes(order, shared_ends(order, &self.base), 1, true).expect("a preview is taken as it comes")
    }

    fn previewed(&self) -> usize {
        self.times.sample.scenarios().min(LANES)
    }
}
