//! The vector path for one scenario: each lane lifts another block out of the same order.
//!
//! All lanes run the same jobs, except that a lane skips its own block. One pass for the tails, one for the heads and
//! one for the insertions then price every slot of 32 blocks.
//!
//! In the order A B C D, the lane that lifts B keeps its head unchanged while the others run B. Its heads are thus
//! those of A C D, under the slots of the whole order, and so are its tails. In each slot it runs B between the two.
//! The slots on either side of B would only put it back, and are passed over.

use mombo_model::Job;
use mombo_model::rows::{Row, Rows, Time};

use super::matrix::Matrix;
use crate::engine::{LONGEST_BLOCK, Landing, SWEEP};
use crate::lanes::Lane;
use crate::vector::Isa;

/// Lanes wait for the one with most sublots, so beyond this the scalar path with its closed form is quicker.
const MOST_SUBLOTS: u32 = 12;

type Lanes<T> = Row<T, SWEEP>;

pub(super) trait Sweep: Send {
    /// `order` begins with `pinned` jobs, which no block may pass.
    fn run(&mut self, order: &[Job], pinned: usize, starts: &[usize], length: usize, landings: &mut Vec<Landing>);
}

/// A sweeper in the narrowest lanes that hold the longest block, if any do.
pub(super) fn sweeper(matrix: &Matrix) -> Option<Box<dyn Sweep>> {
    let most = matrix.shop.sublots().iter().copied().max().filter(|&most| most <= MOST_SUBLOTS)?;
    let reach = (matrix.shop.machines() + LONGEST_BLOCK * most as usize) as u64 * matrix.top;
    if reach <= <i16 as Lane>::MAX {
        return Some(Box::new(Sweeper::<i16>::new(matrix)));
    }
    (reach <= <i32 as Lane>::MAX).then(|| Box::new(Sweeper::<i32>::new(matrix)) as _)
}

struct Sweeper<T: Lane> {
    isa: Isa,
    machines: usize,
    sublots: Vec<u32>,
    times: Vec<T>,
    /// By slot: the tails as offsets, and what they are offsets from.
    tails: Rows<T, SWEEP>,
    tail_bases: Rows<T::Sum, SWEEP>,
    /// By place in the block: each lane's times; and its sublots, with the most of any lane.
    block_times: Rows<T, SWEEP>,
    block_sublots: Vec<(Lanes<T>, u32)>,
    /// A head, the next head, and scratch.
    lines: [Rows<T, SWEEP>; 3],
}

impl<T: Lane> Sweeper<T> {
    fn new(matrix: &Matrix) -> Self {
        let (machines, slots) = (matrix.shop.machines(), matrix.shop.jobs() + 1);
        Self {
            isa: matrix.isa,
            machines,
            sublots: matrix.shop.sublots().to_vec(),
            times: matrix.times.iter().map(|&[time]| T::narrow(time)).collect(),
            tails: Rows::new(slots * machines),
            tail_bases: Rows::new(slots),
            block_times: Rows::new(LONGEST_BLOCK * machines),
            block_sublots: Vec::new(),
            lines: std::array::from_fn(|_| Rows::new(machines)),
        }
    }

    fn gather(&mut self, order: &[Job], starts: &[usize], length: usize) {
        self.block_sublots.clear();
        for (place, rows) in self.block_times.chunks_exact_mut(self.machines).take(length).enumerate() {
            let (mut sublots, mut most) = ([T::default(); SWEEP], 1);
            for (lane, job) in starts.iter().take(SWEEP).map(|start| usize::from(order[start + place])).enumerate() {
                rows.iter_mut().zip(&self.times[job * self.machines..]).for_each(|(row, &time)| row[lane] = time);
                sublots[lane] = T::count(self.sublots[job]);
                most = most.max(self.sublots[job]);
            }
            self.block_sublots.push((sublots, most));
        }
    }

    /// Each lane's least makespan and its slot.
    #[inline(always)]
    fn sweep(&mut self, order: &[Job], pinned: usize, firsts: &Lanes<T>, length: usize) -> [Lanes<T::Sum>; 2] {
        let (machines, zero) = (self.machines, [T::Sum::default(); SWEEP]);
        let job = |job: Job| (&self.times[usize::from(job) * machines..][..machines], self.sublots[usize::from(job)]);
        let [head, next, scratch] = &mut self.lines;
        let (mut head, mut next, scratch) = (&mut **head, &mut **next, &mut **scratch);
        let (tails, tail_bases) = (&mut *self.tails, &mut *self.tail_bases);

        tails[order.len() * machines..][..machines].fill([T::default(); SWEEP]);
        let mut base = zero;
        tail_bases[order.len()] = base;
        for position in (pinned..order.len()).rev() {
            let (tail, behind) = tails[position * machines..].split_at_mut(machines);
            pass::<T, true>(behind, job(order[position]), within(position, firsts, length), scratch, tail, &mut base);
            tail_bases[position] = base;
        }

        let (mut least, mut best, mut base) = ([T::NEVER; SWEEP], zero, zero);
        head.fill([T::default(); SWEEP]);
        for slot in 0..=order.len() {
            if slot >= pinned {
                let tail = &tails[slot * machines..][..machines];
                let joined = insert(head, &self.block_times, &self.block_sublots, tail, scratch);
                let (is_home, tail_base) = (within(slot, firsts, length + 1), &tail_bases[slot]);
                for lane in 0..SWEEP {
                    let makespan = base[lane] + tail_base[lane] + joined[lane].into();
                    let makespan = if is_home[lane] == T::default() { makespan } else { T::NEVER };
                    // Kept as a minimum and a maximum. A store under a condition would be masked, which is slow on AMD.
                    let is_best = makespan < least[lane];
                    best[lane] = best[lane].later(T::Sum::count(if is_best { slot as u32 } else { 0 }));
                    least[lane] = if is_best { makespan } else { least[lane] };
                }
            }
            if let Some(&here) = order.get(slot) {
                pass::<T, false>(head, job(here), within(slot, firsts, length), scratch, next, &mut base);
                std::mem::swap(&mut head, &mut next);
            }
        }
        [least, best]
    }
}

impl<T: Lane> Sweep for Sweeper<T> {
    fn run(&mut self, order: &[Job], pinned: usize, starts: &[usize], length: usize, landings: &mut Vec<Landing>) {
        self.gather(order, starts, length);
        let firsts = std::array::from_fn(|lane| T::count(starts.get(lane).map_or(0, |&start| start as u32)));
        let [least, best] = self.isa.vectorised(
            #[inline(always)]
            || self.sweep(order, pinned, &firsts, length),
        );
        let landing = |lane: usize| Landing { slot: best[lane].into() as usize, makespan: least[lane].into() as f64 };
        landings.extend((0..starts.len()).map(landing));
    }
}

/// 1 in the lanes where `position` is among the `length` from `firsts`, and 0 in the others.
#[inline(always)]
fn within<T: Lane>(position: usize, firsts: &Lanes<T>, length: usize) -> Lanes<T> {
    let (position, length, mut flags) = (T::count(position as u32), T::count(length as u32), *firsts);
    for flag in &mut flags {
        *flag = T::count(((*flag <= position) & (position < *flag + length)).into());
    }
    flags
}

/// Runs one job in all lanes but those that skip it, from offsets to offsets.
#[inline(always)]
fn pass<T: Lane, const MIRRORED: bool>(
    from: &[Lanes<T>],
    (times, sublots): (&[T], u32),
    skips: Lanes<T>,
    scratch: &mut [Lanes<T>],
    to: &mut [Lanes<T>],
    base: &mut Lanes<T::Sum>,
) {
    let last = times.len() - 1;
    let (from, scratch, to) = (&from[..=last], &mut scratch[..=last], &mut to[..=last]);
    let time = |machine: usize| [times[if MIRRORED { last - machine } else { machine }]; SWEEP];
    let mut before = from;
    if sublots > 1 {
        scratch.copy_from_slice(from);
        for _ in 1..sublots {
            let mut clock = scratch[0];
            for machine in 0..times.len() {
                clock = leave(clock, time(machine), scratch[(machine + 1).min(last)]);
                scratch[machine] = clock;
            }
        }
        before = scratch;
    }
    let first = leave(before[0], time(0), before[last.min(1)]);
    let mut clock = first;
    for machine in 1..times.len() {
        clock = leave(clock, time(machine), before[(machine + 1).min(last)]);
        let (was, mut now) = (from[machine], clock);
        for lane in 0..SWEEP {
            now[lane] = if skips[lane] == T::default() { clock[lane] - first[lane] } else { was[lane] };
        }
        to[machine] = now;
    }
    for lane in 0..SWEEP {
        base[lane] = base[lane] + if skips[lane] == T::default() { first[lane] } else { T::default() }.into();
    }
}

/// Runs each lane's own block after `head`, and joins it to `tail`.
#[inline(always)]
fn insert<T: Lane>(
    head: &[Lanes<T>],
    times: &[Lanes<T>],
    sublots: &[(Lanes<T>, u32)],
    tail: &[Lanes<T>],
    line: &mut [Lanes<T>],
) -> Lanes<T> {
    let last = head.len() - 1;
    let line = &mut line[..=last];
    // Every block has a first sublot, so that one needs no mask.
    let (mut clock, first_times) = (head[0], &times[..=last]);
    for machine in 0..last {
        clock = leave(clock, first_times[machine], head[machine + 1]);
        line[machine] = clock;
    }
    line[last] = leave(clock, first_times[last], head[last]);
    for (place, (sublots, most)) in sublots.iter().enumerate() {
        let times = &times[place * head.len()..][..=last];
        for sublot in u32::from(place == 0)..*most {
            let mut clock = line[0];
            for machine in 0..line.len() {
                clock = leave(clock, times[machine], line[(machine + 1).min(last)]);
                let mut now = line[machine];
                for lane in 0..SWEEP {
                    now[lane] = if T::count(sublot) < sublots[lane] { clock[lane] } else { now[lane] };
                }
                line[machine] = now;
            }
        }
    }
    let mut longest = [T::default(); SWEEP];
    for (&head, &tail) in line.iter().zip(tail.iter().rev()) {
        longest = leave(head, tail, longest);
    }
    longest
}

/// The recurrence. The last machine is given its own previous departure as `free`, which never binds.
#[inline(always)]
fn leave<T: Time>(mut clock: Lanes<T>, time: Lanes<T>, free: Lanes<T>) -> Lanes<T> {
    for lane in 0..SWEEP {
        clock[lane] = (clock[lane] + time[lane]).later(free[lane]);
    }
    clock
}
