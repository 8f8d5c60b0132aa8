//! The moves that islands tell each other of, so that their gains add up.
//!
//! Islands go on from the same plans, and each finds a few other moves that improve them. Only the best of their plans
//! become migrants, so the gains of all the others would be lost. Instead, they pass through a [`GainLog`] at each
//! exchange, and every island tries them on the plans that it then has. Most were made elsewhere in the plan, and hold.

use std::collections::VecDeque;

/// A move by which a bird has lowered its cost. It is only a hint: an island checks it, and prices what it leads to.
#[derive(Debug, Clone, PartialEq)]
pub struct Gain {
    /// The bird's place in its flock.
    pub bird: u32,
    /// By how much the cost fell, in the bird's usual moves.
    pub size: f32,
    /// The move, as the step that made it spells it. It names jobs and no positions, so it suits other plans too.
    pub spelling: Vec<u32>,
}

impl Gain {
    /// The most that an island tells of, or hears of, in one exchange.
    pub const MOST: usize = 256;

    /// Keeps the [`MOST`](Self::MOST) largest, and puts the largest first.
    pub fn keep_largest(gains: &mut Vec<impl std::borrow::Borrow<Self>>) {
        gains.sort_by(|one, other| other.borrow().size.total_cmp(&one.borrow().size));
        gains.truncate(Self::MOST);
    }
}

/// The latest gains of all the islands of a solve.
#[derive(Debug, Default)]
pub struct GainLog {
    latest: VecDeque<Gain>,
    /// How many it has ever been told of.
    count: u64,
}

impl GainLog {
    const CAPACITY: usize = 16 * Gain::MOST;

    /// Takes in an island's gains.
    pub fn add(&mut self, gains: Vec<Gain>) {
        self.count += gains.len() as u64;
        self.latest.extend(gains);
        self.latest.drain(..self.latest.len().saturating_sub(Self::CAPACITY));
    }

    /// The largest that have come since a reader last asked, with its own among them. `read` is its bookmark, from 0.
    pub fn news(&self, read: &mut u64) -> Vec<Gain> {
        let unread = self.count.saturating_sub(std::mem::replace(read, self.count));
        let mut news: Vec<&Gain> = self.latest.iter().rev().take(unread as usize).collect();
        Gain::keep_largest(&mut news);
        news.into_iter().cloned().collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn gains(sizes: impl IntoIterator<Item = u16>) -> Vec<Gain> {
        sizes.into_iter().map(|size| Gain { bird: 0, size: size.into(), spelling: Vec::new() }).collect()
    }

    #[test]
    fn each_reader_hears_of_a_gain_once_and_of_the_largest_first() {
        let (mut log, mut early, mut late) = (GainLog::default(), 0, 0);
        log.add(gains([1, 3]));
        assert_eq!(log.news(&mut early), gains([3, 1]));
        log.add(gains([2]));
        assert_eq!(log.news(&mut early), gains([2]));
        assert_eq!(log.news(&mut late), gains([3, 2, 1]));
        assert_eq!(log.news(&mut late), []);
    }

    #[test]
    fn a_reader_that_is_far_behind_hears_only_the_largest_of_the_latest() {
        let mut log = GainLog::default();
        log.add(gains((0..10_000).rev()));
        let latest = GainLog::CAPACITY as u16;
        assert_eq!(log.news(&mut 0), gains((latest - Gain::MOST as u16..latest).rev()));
    }
}
