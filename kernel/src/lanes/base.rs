//! What the vector engine remembers of its base order.

use std::sync::Arc;

use mombo_model::Job;
use mombo_model::rows::Row;

use super::chain::Chain;
use super::departures::Departures;
use super::steps;
use super::strips::{Lane, Rows, STRIP, Strips};
use crate::engine::LONGEST_BLOCK;
use crate::moments::Moments;
use crate::vector::{Token, Vectors};

pub(crate) struct Lanes<K, T: Lane> {
    pub(super) token: K,
    pub(super) strips: Arc<Strips<T>>,
    pub(super) base: Vec<Job>,
    pub(super) heads: Chain<T, false>,
    pub(super) tails: Chain<T, true>,
    /// The base's makespan in every scenario.
    pub(super) makespans: Rows<T::Sum>,
    pub(super) departures: Departures<K, T>,
    /// A block's times, and some heads and tails, gathered for skimming.
    pub(super) gathered: [Rows<T>; 3],
    pub(super) moments: Vec<Moments>,
}

impl<K: Token + Vectors<T>, T: Lane> Lanes<K, T> {
    pub(crate) fn new(token: K, strips: Arc<Strips<T>>) -> Self {
        let rows = || Rows::new(strips.machines);
        Self {
            token,
            base: Vec::new(),
            heads: Chain::new(&strips),
            tails: Chain::new(&strips),
            makespans: Rows::new(strips.count),
            departures: Departures::new(token, strips.machines),
            gathered: [Rows::new(LONGEST_BLOCK * strips.machines), rows(), rows()],
            moments: Vec::new(),
            strips,
        }
    }

    /// The jobs on either side of a slot of the base.
    pub(super) fn beside(&self, slot: usize) -> (Option<Job>, Option<Job>) {
        (slot.checked_sub(1).map(|position| self.base[position]), self.base.get(slot).copied())
    }

    /// What the base's makespan is without the jobs at `start..end` and the join behind them.
    fn outside(&self, strip: usize, start: usize, end: usize) -> Row<T::Sum, STRIP> {
        let (before, after) = self.beside(end);
        let join = steps::join(self.token, self.heads.after(strip, before), self.tails.after(strip, after));
        let mut rest = self.makespans[strip];
        steps::subtract(self.token, &mut rest, &join);
        for &job in &self.base[start..end] {
            steps::subtract(self.token, &mut rest, self.heads.stride(strip, job));
        }
        rest
    }

    /// Runs the part of `order` that differs from the base. Its makespans are the sum of the two rows.
    #[inline]
    pub(super) fn run(
        &mut self,
        order: &[Job],
        (start, end): (usize, usize),
        strip: usize,
    ) -> (Row<T::Sum, STRIP>, Row<T, STRIP>) {
        let (before, after) = (self.beside(start).0, self.beside(self.base.len() - end).1);
        let mut rest = match start + end {
            0 => [T::Sum::default(); STRIP],
            _ => self.outside(strip, start, self.base.len() - end),
        };
        let (head, window) = (self.heads.after(strip, before), &order[start..order.len() - end]);
        let leave = self.departures.run_all(head, window, &self.strips, strip, &mut rest, |_, _, _| ());
        (rest, steps::join(self.token, leave, self.tails.after(strip, after)))
    }
}
