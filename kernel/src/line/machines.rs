//! The equations of the general line on ticks, forwards for heads and backwards for tails.
//!
//! A **head** holds the few moments that the next sublots can wait for. A **tail** has the same rows, and holds for
//! each of those moments how long the rest of the order takes from it. The makespan is their largest sum.
//!
//! The rows begin with one for each machine, behind one for a machine before the first. A machine that holds one sublot
//! keeps there when it was last left. Most machines are **simple**: they hold one sublot, as does the one before, and
//! have no stops of their own. A run of those reads its rows in turn, and has a loop of its own that looks nothing up.

use std::ops::Range;

use mombo_model::Rules;
use mombo_model::rows::later;

use super::stops::Stops;
use super::tick::{LANES, Lanes, Tick, add};

/// Rows for the latest `depth` sublots, under each sublot's number.
#[derive(Clone, Copy)]
struct Ring {
    start: u32,
    mask: u32,
    depth: u32,
}

impl Ring {
    /// A single row.
    fn at(row: usize) -> Self {
        Self { start: row as u32, mask: 0, depth: 1 }
    }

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
    /// The same of the machine before it.
    before: Ring,
    /// If it holds several: the row of the latest entry, which the row of the latest end follows.
    in_turn: Option<u32>,
    stops: Option<Box<Stops<T>>>,
}

/// Neighbouring machines that are all simple, or all not.
struct Run {
    machines: Range<usize>,
    are_simple: bool,
}

pub(super) struct Machines<T> {
    machines: Vec<Machine<T>>,
    runs: Vec<Run>,
    /// Each row that a later sublot reads, as its ring and how many sublots ago it was written.
    waits: Vec<(Ring, u32)>,
    /// The row behind those of the machines, which the rings follow. In a tail it holds the longest way from a release.
    release: usize,
    pub(super) rows: usize,
}

impl<T: Tick> Machines<T> {
    /// `stops` gives each machine's own.
    pub(super) fn new(rules: &Rules, stops: Vec<Option<Stops<T>>>) -> Self {
        let release = rules.stations.len() + 1;
        let mut line = Self { machines: Vec::new(), runs: Vec::new(), waits: Vec::new(), release, rows: release + 1 };
        let (mut before, mut places) = (Ring::at(0), None);
        for (index, (station, stops)) in rules.stations.iter().zip(stops).enumerate() {
            let gap = match places {
                None => Gap::Unlimited,
                Some(0) => Gap::None,
                Some(places) => Gap::Places(line.add_ring(places)),
            };
            let (left, in_turn) = if station.capacity > 1 {
                let [left, entered, _ended] = [station.capacity, 1, 1].map(|depth| line.add_ring(depth));
                (left, Some(entered.start))
            } else {
                line.waits.push((Ring::at(index + 1), 1));
                (Ring::at(index + 1), None)
            };
            let is_simple = left.depth == 1 && before.depth == 1 && stops.is_none();
            match line.runs.last_mut() {
                Some(run) if run.are_simple == is_simple => run.machines.end += 1,
                _ => line.runs.push(Run { machines: index..index + 1, are_simple: is_simple }),
            }
            line.machines.push(Machine { gap, left, before, in_turn, stops: stops.map(Box::new) });
            (before, places) = (left, station.places_behind());
        }
        line
    }

    fn add_ring(&mut self, depth: u32) -> Ring {
        let ring = Ring { start: self.rows as u32, mask: depth.next_power_of_two() - 1, depth };
        self.rows += depth.next_power_of_two() as usize;
        self.waits.extend((1..=depth).map(|ago| (ring, ago)));
        ring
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

    /// Changes `machine` over before sublot `number`, once it is empty. In a lane that needs no time, it need not empty.
    ///
    /// The end of the changeover is written over the row that this sublot waits for, so [`pass`](Self::pass) needs to
    /// know nothing of changeovers.
    #[inline(always)]
    pub(super) fn change(&self, head: &mut [Lanes<T>], number: u32, machine: usize, needed: &Lanes<T>) {
        let machine = &self.machines[machine];
        let ready = machine.work(head[machine.left.of(number.wrapping_sub(1))], needed);
        let room = &mut head[machine.left.oldest(number)];
        *room = where_needed(needed, &ready, room);
    }

    /// [`change`](Self::change) backwards.
    #[inline(always)]
    pub(super) fn change_back(&self, tail: &mut [Lanes<T>], number: u32, machine: usize, needed: &Lanes<T>) {
        let (left, none) = (self.machines[machine].left, [T::default(); LANES]);
        let room = &mut tail[left.oldest(number)];
        let rest = where_needed(needed, &add(*room, needed), &none);
        *room = where_needed(needed, &none, room);
        let empty = &mut tail[left.of(number.wrapping_sub(1))];
        *empty = later(rest, empty);
    }

    /// Takes sublot `number` down the line.
    #[inline(always)]
    pub(super) fn pass(&self, head: &mut [Lanes<T>], number: u32, release: T, times: &[Lanes<T>]) {
        let mut clock = [release; LANES];
        for run in &self.runs {
            let machines = self.machines[run.machines.clone()].iter().zip(&times[run.machines.clone()]);
            if !run.are_simple {
                for (machine, time) in machines {
                    clock = machine.pass(head, number, clock, time);
                }
                continue;
            }
            let (own_rows, rings) = head.split_at_mut(self.release);
            let (mut before, own_rows) = own_rows[run.machines.start..].split_first_mut().expect("a machine before");
            for ((machine, time), left) in machines.zip(own_rows) {
                // This is `Machine::pass`, less what a simple machine does not need.
                let enter = later(clock, left);
                match machine.gap {
                    Gap::Unlimited => *before = later(clock, before),
                    Gap::None => *before = enter,
                    Gap::Places(taken) => {
                        *before = later(clock, &rings[taken.oldest(number) - self.release]);
                        rings[taken.of(number) - self.release] = enter;
                    }
                }
                (clock, before) = (add(enter, time), left);
            }
        }
        head[self.completion(number.wrapping_add(1))] = clock;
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
        for (machine, time) in self.machines.iter().zip(times).rev() {
            if let Some(row) = machine.in_turn {
                rest = later(rest, &tail[row as usize + 1]);
                tail[row as usize + 1] = rest;
            }
            let (mut entered, left) = (add(rest, time), tail[machine.before.of(number)]);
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
        tail[self.release] = later(add(rest, &[release; LANES]), &tail[self.release]);
    }

    /// The makespan, from a head and a tail, each with the number that it gives to the sublot between them.
    #[inline(always)]
    pub(super) fn join(&self, (head, next): (&[Lanes<T>], u32), (tail, first): (&[Lanes<T>], u32)) -> Lanes<T> {
        let mut longest = tail[self.release];
        for &(ring, ago) in &self.waits {
            longest =
                later(longest, &add(head[ring.of(next.wrapping_sub(ago))], &tail[ring.of(first.wrapping_sub(ago))]));
        }
        longest
    }
}

impl<T: Tick> Machine<T> {
    /// Takes on sublot `number`, which was done at the machine before at `clock`. Gives when it is done here.
    #[inline(always)]
    fn pass(&self, head: &mut [Lanes<T>], number: u32, clock: Lanes<T>, time: &Lanes<T>) -> Lanes<T> {
        let mut enter = later(clock, &head[self.left.oldest(number)]);
        if let Some(row) = self.in_turn {
            enter = later(enter, &head[row as usize]);
            head[row as usize] = enter;
        }
        // Only now is it known when the sublot left the machine before: when it was done; when it entered this one; or,
        // with `b` places between, when the sublot `b` ahead of it was taken out of them.
        //
        // The first of those is always later than what the row holds. But if two arms only copy a row, the compiler merges
        // them into a copy through the stack, which doubles the time of a visit.
        let before = self.before.of(number);
        match self.gap {
            Gap::Unlimited => head[before] = later(clock, &head[before]),
            Gap::None => head[before] = enter,
            Gap::Places(taken) => {
                head[before] = later(clock, &head[taken.oldest(number)]);
                head[taken.of(number)] = enter;
            }
        }
        let mut done = self.work(enter, time);
        if let Some(row) = self.in_turn {
            done = later(done, &head[row as usize + 1]);
            head[row as usize + 1] = done;
        }
        done
    }

    #[inline(always)]
    fn work(&self, start: Lanes<T>, amount: &Lanes<T>) -> Lanes<T> {
        match &self.stops {
            None => add(start, amount),
            Some(stops) => stops.work(start, amount),
        }
    }
}

/// `chosen` in the lanes that need time for a changeover, and `other` in the rest.
#[inline(always)]
fn where_needed<T: Tick>(needed: &Lanes<T>, chosen: &Lanes<T>, other: &Lanes<T>) -> Lanes<T> {
    let mut row = *other;
    for lane in 0..LANES {
        let (chosen, other) = (chosen[lane], row[lane]);
        row[lane] = if needed[lane] > T::default() { chosen } else { other };
    }
    row
}
