//! Cheap looks at a move, so that only a promising one is priced.

use std::ops::Range;

use mombo_model::rows::Row;

use super::base::Lanes;
use super::steps;
use super::strips::{Lane, STRIP};
use crate::engine::{Change, Horizon, SKIM};
use crate::moments::Moments;
use crate::vector::{Token, Vectors};

/// The slots that are skimmed at once.
const PARTS: usize = STRIP / SKIM;

impl<K: Token + Vectors<T>, T: Lane> Lanes<K, T> {
    /// The first scenarios of five slots are gathered into one strip, and run like any other.
    pub(super) fn skim_slots(&mut self, block: Range<usize>, slots: &[usize], delays: &mut Vec<f64>) {
        let (token, strips, base) = (self.token, &*self.strips, &self.base);
        let [times, heads, tails] = &mut self.gathered;
        for (times, &job) in times.chunks_exact_mut(strips.machines).zip(&base[block.clone()]) {
            steps::gather(token, [strips.times(0, job); PARTS], times);
        }
        let scenarios = strips.scenarios.min(SKIM) as f64;
        for slots in slots.chunks(PARTS) {
            let slot = |part: usize| slots[part.min(slots.len() - 1)];
            let before = |part| slot(part).checked_sub(1).map(|position| base[position]);
            steps::gather(token, std::array::from_fn(|part| self.heads.after(0, before(part))), heads);
            steps::gather(token, std::array::from_fn(|part| self.tails.after(0, base.get(slot(part)).copied())), tails);
            let jobs =
                times.chunks_exact(strips.machines).zip(base[block.clone()].iter().map(|&job| strips.sublots(job)));
            let sums =
                steps::sum_parts(token, &steps::delay(token, heads, self.departures.run_block(heads, jobs), tails));
            delays.extend(sums[..slots.len()].iter().map(|&sum| sum.into() as f64 / scenarios));
        }
    }

    pub(super) fn guess_moves(
        &mut self,
        block: Range<usize>,
        slots: &[usize],
        horizon: Option<Horizon>,
        changes: &mut Vec<Change>,
    ) {
        // For each slot, the moments before and after the move. Without a horizon, all share the first "before".
        self.moments.clear();
        self.moments.resize(2 * slots.len(), Moments::default());
        let (token, jobs, is_short) = (self.token, self.base.len(), self.strips.is_short);
        for strip in 0..self.strips.count {
            let saved = self.saved(strip, block.clone());
            let home = horizon.map(|horizon| (horizon, horizon.around(block.clone(), jobs)));
            let at_home = match &home {
                Some((_, home)) => self.spent(strip, [T::Sum::default(); STRIP], home.clone()),
                None => self.makespans[strip],
            };
            for (index, &slot) in slots.iter().enumerate() {
                let (before, after) = self.beside(slot);
                let (head, tail) = (self.heads.after(strip, before), self.tails.after(strip, after));
                let copy = self.base[block.clone()]
                    .iter()
                    .map(|&job| (self.strips.times(strip, job), self.strips.sublots(job)));
                let change = steps::delay_less(token, head, self.departures.run_block(head, copy), tail, &saved);
                let near = home.as_ref().map(|(horizon, home)| {
                    self.spent(strip, at_home, horizon.around(slot..slot, jobs).filter(|at| !home.contains(at)))
                });
                if near.is_some() || index == 0 {
                    steps::tally(
                        token,
                        &mut self.moments[2 * index],
                        near.as_ref().unwrap_or(&at_home),
                        &T::ZEROS,
                        is_short,
                    );
                }
                steps::tally(
                    token,
                    &mut self.moments[2 * index + 1],
                    near.as_ref().unwrap_or(&at_home),
                    &change,
                    is_short,
                );
            }
        }
        changes.extend(self.moments.as_chunks().0.iter().map(|&[before, after]| {
            Change::between(if horizon.is_some() { before } else { self.moments[0] }, after, self.strips.scenarios)
        }));
    }

    /// What taking `block` out of the base saves: its strides, and the difference between the joins.
    fn saved(&self, strip: usize, block: Range<usize>) -> Row<T, STRIP> {
        let (before, (last, after)) = (self.beside(block.start).0, self.beside(block.end));
        let (head, tail) = (self.heads.after(strip, before), self.tails.after(strip, after));
        let mut saved = steps::delay(self.token, head, self.heads.after(strip, last), tail);
        for &job in &self.base[block] {
            saved.iter_mut().zip(self.heads.stride(strip, job)).for_each(|(saved, &stride)| *saved = *saved + stride);
        }
        saved
    }

    /// `total` plus the time that the base spends at `positions`, as [`Horizon::around`] counts them.
    fn spent(
        &self,
        strip: usize,
        mut total: Row<T::Sum, STRIP>,
        positions: impl Iterator<Item = usize>,
    ) -> Row<T::Sum, STRIP> {
        for position in positions {
            let run_out = || &self.heads.after(strip, self.base.last().copied())[self.strips.machines - 1];
            let time = self.base.get(position).map_or_else(run_out, |&job| self.heads.stride(strip, job));
            steps::add(self.token, &mut total, time);
        }
        total
    }
}
