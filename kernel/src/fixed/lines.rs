//! One of several independent lines, with another job taken out of it in each lane.
//!
//! Heads and tails give the makespan of a job in any slot for the work of one job (Taillard 1990). Here they are worked
//! out for sixteen shortened orders at once, and every lane then looks for the best slot of a job of its own.

use mombo_model::Job;

use super::shop::FixedShop;
use super::{CANDIDATES, ticks_per_unit};
use crate::kernel::Kernel;

/// The ticks of the makespan that a search starts from. The rest of the 16 bits is for plans that are worse.
const ROOM: f64 = 48_000.0;

/// Ticks or positions in every lane. Sums stop at [`Insertions::NOWHERE`].
#[derive(Clone, Copy, Default)]
#[repr(align(32))]
struct Lanes([u16; CANDIDATES]);

impl Lanes {
    #[inline(always)]
    fn all(value: u16) -> Self {
        Self([value; CANDIDATES])
    }

    #[inline(always)]
    fn zip(mut self, other: Self, combine: impl Fn(u16, u16) -> u16) -> Self {
        for lane in 0..CANDIDATES {
            self.0[lane] = combine(self.0[lane], other.0[lane]);
        }
        self
    }

    #[inline(always)]
    fn plus(self, other: Self) -> Self {
        self.zip(other, u16::saturating_add)
    }

    #[inline(always)]
    fn later(self, other: Self) -> Self {
        self.zip(other, u16::max)
    }

    /// A mask: all bits in the lanes where this is less than `other`, and none elsewhere.
    #[inline(always)]
    fn is_below(self, other: Self) -> Self {
        self.zip(other, |a, b| if a < b { u16::MAX } else { 0 })
    }

    #[inline(always)]
    fn is_equal(self, other: Self) -> Self {
        self.zip(other, |a, b| if a == b { u16::MAX } else { 0 })
    }

    /// Takes `chosen` in the lanes of this mask, and `other` in the rest.
    #[inline(always)]
    fn select(mut self, chosen: Self, other: Self) -> Self {
        for lane in 0..CANDIDATES {
            self.0[lane] = (chosen.0[lane] & self.0[lane]) | (other.0[lane] & !self.0[lane]);
        }
        self
    }
}

/// The best slot in each lane.
pub struct Insertions {
    /// The line's makespan with the job there, in ticks.
    pub makespans: [u16; CANDIDATES],
    /// The position that it takes in the lane's shortened order.
    pub slots: [u16; CANDIDATES],
}

impl Insertions {
    /// The makespan where the job cannot use the line, or would make it far too long.
    pub const NOWHERE: u16 = u16::MAX;
}

/// A line, ready to try moves on.
///
/// Every order is taken to end in a **blank**, a job that takes no time. A lane that takes the blank out keeps all its
/// jobs, and one that puts a blank in gains none. So a job that only moves to another line is one more exchange.
pub struct LineLanes {
    kernel: Kernel,
    ticks_per_unit: f64,
    /// For each machine, whether a job must stay on it until the next is free.
    blocks: Vec<bool>,
    /// By job and machine, and then the blank's.
    times: Vec<u16>,
    /// The position that each lane lacks, and how many jobs the whole order has.
    gaps: Lanes,
    length: usize,
    /// By slot and machine: when the jobs before the slot have left, and how long those behind it take from then.
    heads: Vec<Lanes>,
    tails: Vec<Lanes>,
    /// By machine: the times of the jobs to put in, twice over, so that they can be read from any lane on.
    incoming: Vec<[u16; 2 * CANDIDATES]>,
}

impl LineLanes {
    /// The line of these `machines`, for plans that are not much longer than `makespan`.
    pub fn new(shop: &FixedShop, machines: &[usize], makespan: f64) -> Self {
        let (ticks_per_unit, stations) = (ticks_per_unit(makespan, ROOM), &shop.shop.rules().stations);
        let mut times = Vec::new();
        for job in 0..shop.shop.jobs() {
            times.extend(machines.iter().map(|&machine| (shop.times(machine)[job] * ticks_per_unit).round() as u16));
        }
        times.extend(machines.iter().map(|_| 0));
        let mut blocks: Vec<bool> =
            machines.iter().map(|&machine| stations[machine].places_behind().is_some()).collect();
        blocks[machines.len() - 1] = false;
        Self {
            kernel: shop.kernel,
            ticks_per_unit,
            blocks,
            times,
            gaps: Lanes::default(),
            length: 0,
            heads: Vec::new(),
            tails: Vec::new(),
            incoming: vec![[0; 2 * CANDIDATES]; machines.len()],
        }
    }

    /// The ticks in one unit of time.
    pub fn ticks_per_unit(&self) -> f64 {
        self.ticks_per_unit
    }

    /// The makespan of a whole order, in ticks.
    pub fn makespan(&mut self, order: &[Job]) -> u16 {
        self.take_out(order, [order.len() as u16; CANDIDATES]);
        self.heads[(order.len() + 1) * self.blocks.len() - 1].0[0]
    }

    /// Gives each lane `order` without the job at one of `positions`, or whole if that is its length.
    pub fn take_out(&mut self, order: &[Job], positions: [u16; CANDIDATES]) {
        (self.gaps, self.length) = (Lanes(positions), order.len());
        let rows = (order.len() + 1) * self.blocks.len();
        self.heads.resize(rows, Lanes::default());
        self.tails.resize(rows, Lanes::default());
        self.tails[rows - self.blocks.len()..].fill(Lanes::default());
        self.kernel.vectorised(
            #[inline(always)]
            || if self.blocks.contains(&true) { self.walk::<true>(order) } else { self.walk::<false>(order) },
        );
    }

    /// Names the jobs to put in: those at `positions` of an `order`, which may be another line's.
    pub fn bring(&mut self, order: &[Job], positions: [u16; CANDIDATES]) {
        for (lane, position) in positions.into_iter().enumerate() {
            let times = times_at(&self.times, self.blocks.len(), order, position.into());
            for (incoming, &time) in self.incoming.iter_mut().zip(times) {
                (incoming[lane], incoming[lane + CANDIDATES]) = (time, time);
            }
        }
    }

    /// The best slot in lane `l` for the job that was brought as number `l + turn`, counted round.
    ///
    /// Of equal slots it is the first from `first_slot` on, which is at most the order's length. Jobs that were brought
    /// from this same order can be kept from their own slots by `elsewhere`.
    pub fn best_slots(&self, turn: usize, first_slot: usize, elsewhere: bool) -> Insertions {
        let barred = if elsewhere { self.gaps } else { Lanes::all(u16::MAX) };
        self.kernel.vectorised(
            #[inline(always)]
            || {
                if self.blocks.contains(&true) {
                    self.scan::<true>(turn % CANDIDATES, first_slot, barred)
                } else {
                    self.scan::<false>(turn % CANDIDATES, first_slot, barred)
                }
            },
        )
    }

    #[inline(always)]
    fn walk<const CAN_BLOCK: bool>(&mut self, order: &[Job]) {
        let (blocks, machines) = (&self.blocks[..], self.blocks.len());
        // Before its gap a lane has the order's own job, and from there on the next one.
        let times_of = |position: usize| {
            let is_before = Lanes::all(position as u16).is_below(self.gaps);
            let (own, next) = (
                times_at(&self.times, machines, order, position),
                times_at(&self.times, machines, order, position + 1),
            );
            (is_before, own, next)
        };
        for position in 0..order.len() {
            let (is_before, own, next) = times_of(position);
            let (ahead, heads) = self.heads[position * machines..].split_at_mut(machines);
            let (heads, mut clock) = (&mut heads[..machines], Lanes::default());
            for machine in 0..machines {
                let time = is_before.select(Lanes::all(own[machine]), Lanes::all(next[machine]));
                clock = leave::<CAN_BLOCK>(clock, time, ahead, blocks, machine);
                heads[machine] = clock;
            }
        }
        for position in (0..order.len()).rev() {
            let (is_before, own, next) = times_of(position);
            let (tails, behind) = self.tails[position * machines..].split_at_mut(machines);
            let (behind, mut rest) = (&behind[..machines], Lanes::default());
            for machine in (0..machines).rev() {
                let time = is_before.select(Lanes::all(own[machine]), Lanes::all(next[machine]));
                rest = rest.later(behind[machine]);
                // The job ahead holds this one up here for as long as it stays on the next machine.
                if CAN_BLOCK && blocks[machine] {
                    tails[machine + 1] = rest;
                }
                rest = rest.plus(time);
                tails[machine] = rest;
            }
        }
    }

    #[inline(always)]
    fn scan<const CAN_BLOCK: bool>(&self, turn: usize, first_slot: usize, barred: Lanes) -> Insertions {
        let (blocks, machines) = (&self.blocks[..], self.blocks.len());
        let (incoming, nowhere) = (&self.incoming[..machines], Lanes::all(Insertions::NOWHERE));
        let (mut least, mut slots, mut slot) = (nowhere, Lanes::default(), first_slot);
        for _ in 0..=self.length {
            let (heads, tails) =
                (&self.heads[slot * machines..][..machines], &self.tails[slot * machines..][..machines]);
            let (mut clock, mut makespan) = (Lanes::default(), Lanes::default());
            for machine in 0..machines {
                let time = Lanes(*incoming[machine][turn..].first_chunk().expect("the times are there twice"));
                clock = leave::<CAN_BLOCK>(clock, time, heads, blocks, machine);
                makespan = makespan.later(clock.plus(tails[machine]));
            }
            let here = Lanes::all(slot as u16);
            makespan = here.is_equal(barred).select(nowhere, makespan);
            if slot == self.length {
                // In a lane that has lost a job, this slot lies behind the blank.
                makespan = here.is_equal(self.gaps).select(makespan, nowhere);
            }
            let is_better = makespan.is_below(least);
            (least, slots) = (is_better.select(makespan, least), is_better.select(here, slots));
            slot = if slot == self.length { 0 } else { slot + 1 };
        }
        Insertions { makespans: least.0, slots: slots.0 }
    }
}

/// When a job leaves `machine`, if it arrives at `clock` and the job ahead of it left each machine at `ahead`.
#[inline(always)]
fn leave<const CAN_BLOCK: bool>(clock: Lanes, time: Lanes, ahead: &[Lanes], blocks: &[bool], machine: usize) -> Lanes {
    let done = clock.later(ahead[machine]).plus(time);
    if CAN_BLOCK && blocks[machine] { done.later(ahead[machine + 1]) } else { done }
}

/// The times of the job at a position, or behind the order's end the blank's.
#[inline(always)]
fn times_at<'a>(times: &'a [u16], machines: usize, order: &[Job], position: usize) -> &'a [u16] {
    let start = order.get(position).map_or(times.len() - machines, |&job| usize::from(job) * machines);
    &times[start..][..machines]
}
