//! The equations of the general line on ticks, forwards for heads and backwards for tails.
//!
//! A **head** holds the few moments that the next sublots can wait for. A **tail** has the same rows, and holds for
//! each of those moments how long the rest of the order takes from it. The makespan is their largest sum.

use mombo_model::Rules;
use mombo_model::rows::later;

use super::stops::Stops;
use super::tick::{LANES, Lanes, Tick, add};

/// Rows for the latest `depth` sublots, under each sublot's number.
#[derive(Clone, Copy, Default)]
struct Ring {
    start: u32,
    mask: u32,
    depth: u32,
}

impl Ring {
    /// The row that sublot `number` writes.
    #[inline(always)]
    fn of(self, number: u32) -> usize {
        (self.start + (number & self.mask)) as usize
    }

    /// The row that it reads: that of the sublot `depth` before it.
    #[inline(always)]
    fn oldest(self, number: u32) -> usize {
        self.of(number.wrapping_sub(self.depth))
    }
}

/// What lies between a machine and the one before it.
#[derive(Clone, Copy)]
enum Gap {
    Unlimited,
    None,
    /// When the latest sublots were taken out of the buffer.
    Places(Ring),
}

struct Machine<T> {
    gap: Gap,
    /// When the latest sublots left it, one for each that it holds.
    left: Ring,
    /// If it holds several: the row of the latest entry, which the row of the latest end follows.
    in_turn: Option<u32>,
    stops: Option<Box<Stops<T>>>,
}

/// The first row stands for a machine before the first one. In a tail it holds the longest way from a release.
pub(super) const RELEASE: usize = 0;

pub(super) struct Machines<T> {
    machines: Vec<Machine<T>>,
    /// Each row that a later sublot reads, as its ring and how many sublots ago it was written.
    waits: Vec<(Ring, u32)>,
    pub(super) rows: usize,
}

impl<T: Tick> Machines<T> {
    /// `stops` gives each machine's own.
    pub(super) fn new(rules: &Rules, stops: Vec<Option<Stops<T>>>) -> Self {
        let (mut rows, mut waits, mut places) = (RELEASE as u32 + 1, Vec::new(), None);
        let mut ring = |depth: u32| {
            let ring = Ring { start: rows, mask: depth.next_power_of_two() - 1, depth };
            rows += depth.next_power_of_two();
            waits.extend((1..=depth).map(|ago| (ring, ago)));
            ring
        };
        let machines = rules.stations.iter().zip(stops).map(|(station, stops)| Machine {
            gap: match std::mem::replace(&mut places, station.places_behind()) {
                None => Gap::Unlimited,
                Some(0) => Gap::None,
                Some(places) => Gap::Places(ring(places)),
            },
            left: ring(station.capacity),
            in_turn: (station.capacity > 1).then(|| [ring(1), ring(1)][0].start),
            stops: stops.map(Box::new),
        });
        Self { machines: machines.collect(), waits, rows: rows as usize }
    }

    /// Whether tails hold: a machine's own stops make the time that the rest takes depend on when it begins.
    pub(super) fn have_tails(&self) -> bool {
        self.machines.iter().all(|machine| machine.stops.is_none())
    }

    /// The row of a head that holds the completion of the sublot before `number`.
    #[inline(always)]
    pub(super) fn completion(&self, number: u32) -> usize {
        self.machines[self.machines.len() - 1].left.of(number.wrapping_sub(1))
    }

    /// Changes `machine` over before sublot `number`, once it is empty.
    ///
    /// The end of the changeover is written over the row that this sublot waits for, so [`pass`](Self::pass) needs to
    /// know nothing of changeovers.
    #[inline(always)]
    pub(super) fn change(&self, head: &mut [Lanes<T>], number: u32, machine: usize, needed: T) {
        let machine = &self.machines[machine];
        head[machine.left.oldest(number)] =
            machine.work(head[machine.left.of(number.wrapping_sub(1))], &[needed; LANES]);
    }

    /// [`change`](Self::change) backwards.
    #[inline(always)]
    pub(super) fn change_back(&self, tail: &mut [Lanes<T>], number: u32, machine: usize, needed: T) {
        let left = self.machines[machine].left;
        let rest = add(std::mem::replace(&mut tail[left.oldest(number)], [T::default(); LANES]), &[needed; LANES]);
        let empty = &mut tail[left.of(number.wrapping_sub(1))];
        *empty = later(rest, empty);
    }

    /// Takes sublot `number` down the line.
    #[inline(always)]
    pub(super) fn pass(&self, head: &mut [Lanes<T>], number: u32, release: T, times: &[Lanes<T>]) {
        let (mut clock, mut before) = ([release; LANES], RELEASE);
        for (machine, time) in self.machines.iter().zip(times) {
            let mut enter = later(clock, &head[machine.left.oldest(number)]);
            if let Some(row) = machine.in_turn {
                enter = later(enter, &head[row as usize]);
                head[row as usize] = enter;
            }
            // Only now is it known when the sublot left the machine before, whose row is `before`: when it was done;
            // when it entered this one; or, with `b` places between, when the sublot `b` ahead of it was taken out of
            // them.
            match machine.gap {
                Gap::Unlimited => head[before] = clock,
                Gap::None => head[before] = enter,
                Gap::Places(taken) => {
                    head[before] = later(clock, &head[taken.oldest(number)]);
                    head[taken.of(number)] = enter;
                }
            }
            clock = machine.work(enter, time);
            if let Some(row) = machine.in_turn {
                clock = later(clock, &head[row as usize + 1]);
                head[row as usize + 1] = clock;
            }
            before = machine.left.of(number);
        }
        head[before] = clock;
    }

    /// [`pass`](Self::pass) backwards and without stops: each of its steps, in the opposite order.
    ///
    /// Adds and maxes make a longest path, and a tail holds the longest way from each moment to the end. So where the
    /// forward pass has `c = max(a, b) + time`, the way from `a` and from `b` is `time` longer than that from `c`; and
    /// a moment that is read in two places takes the longer of the two ways. Each read of a row becomes a write, and
    /// each write a read.
    #[inline(always)]
    pub(super) fn pass_back(&self, tail: &mut [Lanes<T>], number: u32, release: T, times: &[Lanes<T>]) {
        let mut rest = tail[self.completion(number.wrapping_add(1))];
        for (index, (machine, time)) in self.machines.iter().zip(times).enumerate().rev() {
            if let Some(row) = machine.in_turn {
                rest = later(rest, &tail[row as usize + 1]);
                tail[row as usize + 1] = rest;
            }
            let mut entered = add(rest, time);
            let left = match index.checked_sub(1) {
                Some(before) => tail[self.machines[before].left.of(number)],
                None => [T::default(); LANES],
            };
            match machine.gap {
                Gap::Unlimited => {}
                Gap::None => entered = later(entered, &left),
                Gap::Places(taken) => {
                    entered = later(entered, &tail[taken.of(number)]);
                    tail[taken.oldest(number)] = left;
                }
            }
            if let Some(row) = machine.in_turn {
                entered = later(entered, &tail[row as usize]);
                tail[row as usize] = entered;
            }
            tail[machine.left.oldest(number)] = entered;
            rest = later(entered, &left);
        }
        tail[RELEASE] = later(add(rest, &[release; LANES]), &tail[RELEASE]);
    }

    /// The makespan, from a head and a tail, each with the number that it gives to the sublot between them.
    #[inline(always)]
    pub(super) fn join(&self, (head, next): (&[Lanes<T>], u32), (tail, first): (&[Lanes<T>], u32)) -> Lanes<T> {
        let mut longest = tail[RELEASE];
        for &(ring, ago) in &self.waits {
            longest =
                later(longest, &add(head[ring.of(next.wrapping_sub(ago))], &tail[ring.of(first.wrapping_sub(ago))]));
        }
        longest
    }
}

impl<T: Tick> Machine<T> {
    #[inline(always)]
    fn work(&self, start: Lanes<T>, amount: &Lanes<T>) -> Lanes<T> {
        match &self.stops {
            None => add(start, amount),
            Some(stops) => stops.work(start, amount),
        }
    }
}
