//! The blocking engine on several scenarios, which lie side by side in the lanes of vectors.
//!
//! Scenarios are cut into strips, and a row holds one machine's time in all scenarios of a strip. Departures are kept
//! as offsets from the first machine's, which is why 16 bits are usually enough.
//!
//! A job's **stride** is how long after the previous job it leaves the first machine. So a makespan is the strides of
//! the jobs up to any slot, plus the **join** of the head and the tail there, plus what the tail was re-based by. That
//! last part is never stored: a price is the base's makespan, less the strides and the join that change, plus the new.

mod base;
mod chain;
mod departures;
mod estimates;
mod steps;
mod strips;

use std::ops::Range;

use mombo_model::{Job, Outcomes, Values};

pub(crate) use self::base::Lanes;
use self::strips::STRIP;
pub(crate) use self::strips::{Lane, Strips};
use crate::completions::Completions;
use crate::engine::{BlockingEngine, Change, Engine, Horizon, shared_ends};
use crate::moments::Moments;
use crate::vector::{Token, Vectors};

impl<K: Token + Vectors<T>, T: Lane> Engine for Lanes<K, T> {
    fn settle(&mut self, order: &[Job]) {
        if order == self.base {
            return;
        }
        self.tails.follow(order.iter().rev().copied(), &self.strips, &mut self.departures);
        self.heads.follow(order.iter().copied(), &self.strips, &mut self.departures);
        for (strip, makespans) in self.makespans.iter_mut().enumerate() {
            *makespans = *self.heads.total_stride(strip);
            steps::add(
                self.token,
                makespans,
                &self.heads.after(strip, order.last().copied())[self.strips.machines - 1],
            );
        }
        order.clone_into(&mut self.base);
    }

    fn measure(&mut self, order: &[Job], outcomes: &mut Outcomes) {
        for strip in 0..self.strips.count {
            let (rest, join) = self.run(order, shared_ends(order, &self.base), strip);
            let makespans: [f64; STRIP] = std::array::from_fn(|lane| (rest[lane] + join[lane].into()).into() as f64);
            outcomes.push(|_| &makespans[..STRIP.min(self.strips.scenarios - strip * STRIP)]);
        }
    }

    fn effort(&self) -> u64 {
        self.departures.effort()
    }

    fn slot_effort(&self) -> u64 {
        self.strips.count as u64 * self.departures.effort_of(self.strips.usual_sublots)
    }
}

impl<K: Token + Vectors<T>, T: Lane> BlockingEngine for Lanes<K, T> {
    fn price(&mut self, order: &[Job]) -> Values {
        let (shared, mut moments) = (shared_ends(order, &self.base), Moments::default());
        for strip in 0..self.strips.count {
            let (rest, join) = self.run(order, shared, strip);
            steps::tally(self.token, &mut moments, &rest, &join, self.strips.is_short);
        }
        moments.values(self.strips.scenarios)
    }

    fn complete(&mut self, order: &[Job], completions: &mut Completions<'_>) -> Values {
        let (token, strips, mut moments) = (self.token, &*self.strips, Moments::default());
        for strip in 0..strips.count {
            let (empty, mut base) = (self.heads.after(strip, None), [T::Sum::default(); STRIP]);
            let mut following = order.iter().skip(1);
            let leave = self.departures.run_all(empty, order, strips, strip, &mut base, |job, base, offsets| {
                steps::write(token, completions, job, strip * STRIP, base, offsets);
                if let Some(&next) = following.next() {
                    completions.prefetch(next, strip * STRIP, STRIP);
                }
            });
            steps::tally(token, &mut moments, &base, &leave[strips.machines - 1], strips.is_short);
        }
        moments.values(strips.scenarios)
    }

    fn slots(&mut self, job: Job, slots: &[usize], prices: &mut Vec<Values>) {
        self.moments.clear();
        self.moments.resize(slots.len(), Moments::default());
        let sublots = self.strips.sublots(job);
        for strip in 0..self.strips.count {
            let times = self.strips.times(strip, job);
            for (index, &slot) in slots.iter().enumerate() {
                let (before, after) = self.beside(slot);
                let (head, tail) = (self.heads.after(strip, before), self.tails.after(strip, after));
                let delays =
                    steps::delay(self.token, head, self.departures.run::<false>(head, times, sublots, tail), tail);
                steps::tally(
                    self.token,
                    &mut self.moments[index],
                    &self.makespans[strip],
                    &delays,
                    self.strips.is_short,
                );
            }
        }
        prices.extend(self.moments.iter().map(|moments| moments.values(self.strips.scenarios)));
    }

    fn skim(&mut self, block: Range<usize>, slots: &[usize], delays: &mut Vec<f64>) {
        self.skim_slots(block, slots, delays);
    }

    fn guess(&mut self, block: Range<usize>, slots: &[usize], horizon: Option<Horizon>, changes: &mut Vec<Change>) {
        self.guess_moves(block, slots, horizon, changes);
    }
}
