//! The model's equations, for one whole leg at a time.
//!
//! Within a leg all sublots take the same way, and most terms of the equations then follow from others. A machine of
//! one place is left with a single row, its **gate**: the moment before which its next sublot cannot enter.

use std::ops::Range;

use mombo_model::rows::{Row, Rows, Time, later};
use mombo_model::{Job, Rules, Shop, Station};

use super::times::Times;
use crate::kernel::Kernel;

/// Rows for the latest few sublots.
#[derive(Clone, Copy, Default)]
struct Ring {
    start: u32,
    len: u32,
    /// The place of the oldest, which the next sublot reads and then overwrites.
    oldest: u32,
}

impl Ring {
    /// The row for the next sublot.
    #[inline(always)]
    fn turn(&mut self) -> usize {
        let row = self.start + self.oldest;
        self.oldest = if self.oldest + 1 == self.len { 0 } else { self.oldest + 1 };
        row as usize
    }

    #[inline(always)]
    fn newest(self) -> usize {
        (self.start + if self.oldest == 0 { self.len } else { self.oldest } - 1) as usize
    }
}

/// Where a machine's rings stand. With its rows, that is all its state.
#[derive(Clone, Copy, Default)]
pub(super) struct Turns([u32; 2]);

#[derive(Clone, Copy)]
struct Machine {
    /// Its first row, and the end of its rows. In a pool they say when each machine is next free, earliest first.
    gate: u32,
    end: u32,
    /// When the latest sublots left it, if it holds several. The row after its gate then says when the last was done.
    left: Ring,
    /// When the latest sublots were taken from its buffer, one for each place. Empty with a store.
    queue: Ring,
    is_pool: bool,
    has_changeovers: bool,
    needs_crew: bool,
    runs_on: bool,
    /// Whether it has one place and never stops.
    is_simple: bool,
}

/// The machines and the crew, part-way through a plan in `N` scenarios.
pub(super) struct Floor<M, const N: usize> {
    machines: Vec<Machine>,
    /// The rows of when the crew's members are next free, earliest first.
    crew: Range<usize>,
    rows: Rows<M, N>,
    kernel: Kernel,
}

/// What a leg is to do.
#[derive(Clone, Copy)]
pub(super) struct Leg<'a> {
    pub(super) job: Job,
    pub(super) machines: &'a [u16],
    /// The machine at which the job has been parked.
    pub(super) source: Option<u16>,
    /// Whether it is parked at the last machine.
    pub(super) parks: bool,
}

impl<M: Time, const N: usize> Floor<M, N> {
    pub(super) fn new(shop: &Shop, kernel: Kernel) -> Self {
        let (rules, mut end) = (shop.rules(), 0);
        let mut ring = |len: u32| {
            end += len;
            Ring { start: end - len, len, oldest: 0 }
        };
        // No other engine takes these shops. Every rule is named here, so that a new one does not compile until this
        // engine has it. Those that the floor passes over belong to the times, the operations or the measures.
        let Rules {
            stations,
            crew,
            setups: _,
            families: _,
            release: _,
            after: _,
            barred: _,
            due: _,
            weights: _,
            family_names: _,
        } = rules;
        let mut machines = Vec::new();
        for (machine, station) in stations.iter().enumerate() {
            let Station {
                capacity,
                count,
                changeovers,
                calendar,
                runs_on,
                needs_crew,
                buffer: _,
                set_for: _,
                is_alternative: _,
                feeds: _,
            } = station;
            let holds_several = *capacity > 1;
            let gate = ring(count + u32::from(holds_several)).start;
            let left = ring(if holds_several { *capacity } else { 0 });
            let queue = ring(station.places_behind().unwrap_or(0));
            let has_setups = (0..shop.jobs() as Job).any(|job| rules.setup_of(job, machine) > 0.0);
            machines.push(Machine {
                gate,
                end: queue.start + queue.len,
                left,
                queue,
                is_pool: station.is_pool(),
                has_changeovers: has_setups || changeovers.is_some(),
                needs_crew: *needs_crew,
                runs_on: *runs_on && !calendar.is_empty(),
                is_simple: !holds_several && calendar.is_empty(),
            });
        }
        let crew = ring(*crew).start as usize..end as usize;
        Self { machines, crew, rows: Rows::new(end as usize), kernel }
    }

    /// A machine's state.
    #[inline(always)]
    pub(super) fn state(&self, machine: usize) -> (&[Row<M, N>], Turns) {
        let Machine { gate, end, left, queue, .. } = self.machines[machine];
        (&self.rows[gate as usize..end as usize], Turns([left.oldest, queue.oldest]))
    }

    /// Gives a machine the state that `saved` begins with, or else empties it.
    #[inline(always)]
    pub(super) fn restore(&mut self, machine: usize, saved: Option<(&[Row<M, N>], Turns)>) {
        let machine = &mut self.machines[machine];
        [machine.left.oldest, machine.queue.oldest] = saved.map_or([0; 2], |(_, turns)| turns.0);
        overwrite(&mut self.rows[machine.gate as usize..machine.end as usize], saved.map(|(rows, _)| rows));
    }

    /// The crew's state.
    #[inline(always)]
    pub(super) fn crew(&self) -> &[Row<M, N>] {
        &self.rows[self.crew.clone()]
    }

    /// Gives the crew the state that `saved` begins with, or else frees it.
    #[inline(always)]
    pub(super) fn restore_crew(&mut self, saved: Option<&[Row<M, N>]>) {
        overwrite(&mut self.rows[self.crew.clone()], saved);
    }

    #[inline(always)]
    pub(super) fn has_changeovers(&self, machine: usize) -> bool {
        self.machines[machine].has_changeovers
    }

    #[inline(always)]
    pub(super) fn needs_crew(&self, machine: usize) -> bool {
        self.machines[machine].needs_crew
    }

    /// The moment before which the machine's next sublot cannot enter.
    #[inline(always)]
    pub(super) fn gate(&self, machine: usize) -> &Row<M, N> {
        &self.rows[self.machines[machine].gate as usize]
    }

    /// Changes a machine over, once it is empty and has a member of the crew if it needs one.
    #[inline(always)]
    pub(super) fn change_over(&mut self, times: &impl Times<N, Moment = M>, machine: usize, length: &Row<M, N>) {
        let (own, rows) = (&self.machines[machine], &mut *self.rows);
        let gate = own.gate as usize;
        if own.is_simple && !own.needs_crew {
            rows[gate] = times.plus(rows[gate], length);
            return;
        }
        let mut begin = rows[if own.left.len > 0 { own.left.newest() } else { gate }];
        if own.needs_crew {
            begin = later(begin, &rows[self.crew.start]);
        }
        let ready = times.work(machine, begin, length);
        set_where_needed(&mut rows[gate], &ready, length);
        if own.needs_crew {
            set_where_needed(&mut rows[self.crew.start], &ready, length);
            sort_in_first(&mut rows[self.crew.clone()]);
        }
    }

    /// Runs a leg whose machines have been changed over. `sublots` say when each arrives, and then when it is done.
    #[inline(always)]
    pub(super) fn run(&mut self, times: &impl Times<N, Moment = M>, block: usize, leg: Leg, sublots: &mut [Row<M, N>]) {
        let work = times.of(block, leg.job);
        let stride = if work.len() == self.machines.len() { 0 } else { self.machines.len() };
        let last = usize::from(leg.machines[leg.machines.len() - 1]);
        let Machine { gate, end, is_simple, is_pool, .. } = self.machines[last];
        if leg.machines.len() == 1 && leg.source.is_none() && !leg.parks && is_simple {
            // Between two stores, which is the commonest leg, nothing but the gate is needed.
            let mut clock = self.rows[gate as usize];
            for (sublot, moment) in sublots.iter_mut().enumerate() {
                clock = times.plus(later(clock, moment), &work[sublot * stride + last]);
                *moment = clock;
            }
            self.rows[gate as usize] = clock;
        } else {
            self.run_any(times, leg, (work, stride), sublots);
        }
        if is_pool {
            sort_in_first(&mut self.rows[gate as usize..end as usize]);
        }
    }

    /// A function of its own, so that its loops have the registers to themselves.
    #[inline(never)]
    fn run_any(
        &mut self,
        times: &impl Times<N, Moment = M>,
        leg: Leg,
        work: (&[Row<M, N>], usize),
        sublots: &mut [Row<M, N>],
    ) {
        self.kernel.vectorised(
            #[inline(always)]
            || {
                if self.line_up(leg) {
                    self.pass::<true>(times, leg, work, sublots);
                } else {
                    self.pass::<false>(times, leg, work, sublots);
                }
            },
        );
    }

    /// Makes the leg's first sublot wait for earlier jobs that went another way. Tells whether all machines are simple.
    ///
    /// Sublots leave a finite queue as they came, so it cannot enter its next machine before the sublot ahead has
    /// entered its own. The job's other sublots come behind it anyway.
    #[inline(always)]
    fn line_up(&mut self, leg: Leg) -> bool {
        let (rows, mut are_simple) = (&mut *self.rows, true);
        let mut before = leg.source.map(|source| &self.machines[usize::from(source)]);
        for own in leg.machines.iter().map(|&machine| &self.machines[usize::from(machine)]) {
            let ring = before.map(|before| if before.queue.len > 0 { before.queue } else { before.left });
            if let Some(ring) = ring.filter(|ring| ring.len > 0) {
                rows[own.gate as usize] = later(rows[own.gate as usize], &rows[ring.newest()]);
            }
            are_simple &= own.is_simple;
            before = Some(own);
        }
        // Nor can a job that ends in a machine of several places leave it before a sublot that is blocked there.
        if let Some(last) = before.filter(|last| last.left.len > 0) {
            let done = last.gate as usize + 1;
            rows[done] = later(rows[done], &rows[last.left.newest()]);
        }
        are_simple
    }

    #[inline(always)]
    fn pass<const ARE_SIMPLE: bool>(
        &mut self,
        times: &impl Times<N, Moment = M>,
        leg: Leg,
        (work, stride): (&[Row<M, N>], usize),
        sublots: &mut [Row<M, N>],
    ) {
        let (rows, machines) = (&mut *self.rows, &mut self.machines[..]);
        for (sublot, moment) in sublots.iter_mut().enumerate() {
            let (work, mut clock) = (&work[sublot * stride..], *moment);
            // The row for when the sublot leaves the machine before, and that of its place in the buffer there.
            let mut behind = leg.source.map(|source| {
                let source = &mut machines[usize::from(source)];
                (source.gate as usize, (source.queue.len > 0).then(|| source.queue.turn()))
            });
            for (step, machine) in leg.machines.iter().map(|&machine| usize::from(machine)).enumerate() {
                let own = &mut machines[machine];
                let (gate, holds_several) = (own.gate as usize, !ARE_SIMPLE && own.left.len > 0);
                let (mut enter, mut leave) = (later(clock, &rows[gate]), gate);
                if holds_several {
                    leave = own.left.turn();
                    enter = later(enter, &rows[leave]);
                }
                if !ARE_SIMPLE && own.runs_on {
                    enter = times.resume(machine, enter);
                }
                // Only now is it known when the sublot left the machine before: when it entered this one; or, with `b`
                // places between, when it was done and the sublot `b` ahead of it had been taken out of them.
                match behind {
                    Some((left, Some(place))) => {
                        rows[left] = later(clock, &rows[place]);
                        rows[place] = enter;
                    }
                    Some((left, None)) => rows[left] = enter,
                    None => {}
                }
                if ARE_SIMPLE || own.runs_on {
                    clock = times.plus(enter, &work[machine]);
                } else {
                    clock = times.work(machine, enter, &work[machine]);
                }
                if holds_several {
                    clock = later(clock, &rows[gate + 1]);
                    (rows[gate], rows[gate + 1]) = (enter, clock);
                }
                if step + 1 < leg.machines.len() {
                    behind = Some((leave, (own.queue.len > 0).then(|| own.queue.turn())));
                } else if leg.parks && sublot < own.queue.len as usize {
                    // It moves into the buffer behind earlier jobs' sublots. The next leg takes the queue's turns.
                    let place = own.queue.start + (own.queue.oldest + sublot as u32) % own.queue.len;
                    rows[leave] = later(clock, &rows[place as usize]);
                } else {
                    rows[leave] = clock;
                }
            }
            *moment = clock;
        }
    }
}

/// Copies the start of `from`, or else zeroes. Most states are one row, which is not worth a call of `memcpy`.
#[inline(always)]
pub(super) fn overwrite<M: Time, const N: usize>(rows: &mut [Row<M, N>], from: Option<&[Row<M, N>]>) {
    match (rows, from) {
        ([row], Some(from)) => *row = from[0],
        (rows, Some(from)) => rows.copy_from_slice(&from[..rows.len()]),
        (rows, None) => rows.fill([M::default(); N]),
    }
}

/// An uncertain changeover may be 0 in some scenarios, and there it waits for nothing.
#[inline(always)]
fn set_where_needed<M: Time, const N: usize>(row: &mut Row<M, N>, ready: &Row<M, N>, length: &Row<M, N>) {
    let mut chosen = *row;
    for lane in 0..N {
        chosen[lane] = if length[lane] > M::default() { ready[lane] } else { chosen[lane] };
    }
    *row = chosen;
}

/// Sorts the rows of a pool or a crew in every lane, where only the first is out of order.
#[inline(always)]
fn sort_in_first<M: Time, const N: usize>(free: &mut [Row<M, N>]) {
    let mut moving = free[0];
    for member in 1..free.len() {
        let (next, mut earlier) = (free[member], moving);
        for lane in 0..N {
            earlier[lane] = if next[lane] < moving[lane] { next[lane] } else { moving[lane] };
        }
        (free[member - 1], moving) = (earlier, later(moving, &next));
    }
    free[free.len() - 1] = moving;
}
