//! The equations on a single line, where every sublot can be taken down the whole line in its turn.
//!
//! A sublot's way depends on when a few before it entered each machine and were done there. Those times are kept in
//! rings, under the sublot's number. A ring starts as zeros, which stand for the sublots that do not exist.

use std::ops::Range;

use crate::calendar::Bookmark;
use crate::rows::{Row, later};
use crate::{ChangeoverDraws, Job, Rules, Station};

/// Some rows of a walk's state, one for each of the latest sublots.
#[derive(Clone, Copy)]
pub(super) struct Ring {
    start: usize,
    mask: usize,
}

impl Ring {
    /// `rows` are a power of two.
    pub(super) fn over(rows: Range<usize>) -> Self {
        Self { start: rows.start, mask: rows.len() - 1 }
    }

    #[inline(always)]
    pub(super) fn of(self, sublot: usize, back: usize) -> usize {
        self.start + (sublot.wrapping_sub(back) & self.mask)
    }
}

/// Where one machine's times lie in a walk's state.
#[derive(Clone, Copy)]
struct Machine {
    capacity: usize,
    enter: Ring,
    done: Ring,
    /// The places behind it, and the next machine's entries. None if nothing can block it.
    next: Option<(usize, Ring)>,
    /// Where its uncertain changeovers begin among a scenario's.
    uncertain: usize,
}

/// Where every machine's rings lie in a walk's state.
pub(crate) struct Rings {
    machines: Vec<Machine>,
    rows: usize,
}

/// One sublot as it comes to the line.
pub(crate) struct Sublot<'a, const N: usize> {
    /// How many came before it.
    pub(crate) number: usize,
    pub(crate) job: Job,
    /// Its time on each machine.
    pub(crate) times: &'a [Row<f64, N>],
    /// Given for a job's first sublot.
    pub(crate) change: Option<Change<'a, N>>,
}

/// What a job's changeovers depend on.
#[derive(Clone, Copy)]
pub(crate) struct Change<'a, const N: usize> {
    pub(crate) previous: Option<Job>,
    /// The scenarios' uncertain changeovers.
    pub(crate) drawn: ChangeoverDraws<'a, N>,
}

/// What happens at one machine as a sublot passes, in `N` scenarios.
pub(crate) enum Event<'a, const N: usize> {
    /// The machine is changed over for the sublot's job, from when it is `empty` until it is `ready`. That takes
    /// `length` of work, which pauses in its stops, and may be 0 in some scenarios.
    Changeover { machine: usize, empty: &'a Row<f64, N>, ready: &'a Row<f64, N>, length: &'a Row<f64, N> },
    /// The sublot comes onto the machine at `enter`, and its own work ends at `finish`.
    Work { machine: usize, enter: &'a Row<f64, N>, finish: &'a Row<f64, N> },
}

impl Rings {
    pub(crate) fn new(rules: &Rules) -> Self {
        let (mut rows, mut uncertain, mut machines) = (0, 0, Vec::<Machine>::new());
        let mut ring = |depth: usize| {
            rows += depth.next_power_of_two();
            Ring::over(rows - depth.next_power_of_two()..rows)
        };
        let mut ahead: Option<(usize, usize)> = None;
        for station in &rules.stations {
            let Station { capacity, changeovers, .. } = station;
            let capacity = *capacity as usize;
            let enter = ring(ahead.map_or(1, |(capacity, places)| capacity + places));
            if let Some((before, (_, places))) = machines.last_mut().zip(ahead) {
                before.next = Some((places, enter));
            }
            machines.push(Machine { capacity, enter, done: ring(capacity), next: None, uncertain });
            uncertain += changeovers.as_ref().map_or(0, |matrix| matrix.uncertain().len());
            ahead = station.places_behind().map(|places| (capacity, places as usize));
        }
        Self { machines, rows }
    }

    /// The rows of the state.
    pub(crate) fn rows(&self) -> usize {
        self.rows
    }

    /// Takes a sublot down the line, and gives when it leaves the last machine. `report` hears what happens.
    /// There is one of the `bookmarks` for each machine.
    #[inline(always)]
    pub(crate) fn pass<const N: usize>(
        &self,
        rules: &Rules,
        state: &mut [Row<f64, N>],
        bookmarks: &mut [Bookmark],
        sublot: &Sublot<'_, N>,
        mut report: impl FnMut(Event<'_, N>),
    ) -> Row<f64, N> {
        let Sublot { number, job, times, change } = *sublot;
        let mut clock = [rules.release_of(job); N];
        for (t, ((machine, station), time)) in self.machines.iter().zip(&rules.stations).zip(times).enumerate() {
            let mut room = self.leave(state, t, number, machine.capacity);
            if let Some(Change { previous, drawn }) = change
                && let Some(needed) = drawn.between(rules, t, machine.uncertain, previous, job)
            {
                let empty = self.leave(state, t, number, 1);
                let ready = station.calendar.work_near(&mut bookmarks[t], empty, &needed);
                for lane in 0..N {
                    room[lane] = if needed[lane] > 0.0 { ready[lane] } else { room[lane] };
                }
                report(Event::Changeover { machine: t, empty: &empty, ready: &ready, length: &needed });
            }
            clock = later(clock, &room);
            // With one place, the room comes after the last sublot's entry and its end anyway.
            let is_shared = machine.capacity > 1;
            if is_shared {
                clock = later(clock, &state[machine.enter.of(number, 1)]);
            }
            state[machine.enter.of(number, 0)] = clock;
            let finish = station.calendar.work_near(&mut bookmarks[t], clock, time);
            report(Event::Work { machine: t, enter: &clock, finish: &finish });
            clock = finish;
            if is_shared {
                clock = later(clock, &state[machine.done.of(number, 1)]);
            }
            state[machine.done.of(number, 0)] = clock;
        }
        clock
    }

    /// When the sublot `back` places before `number` left machine `t`.
    #[inline(always)]
    pub(crate) fn leave<const N: usize>(
        &self,
        state: &[Row<f64, N>],
        t: usize,
        number: usize,
        back: usize,
    ) -> Row<f64, N> {
        let machine = &self.machines[t];
        let done = state[machine.done.of(number, back)];
        match machine.next {
            Some((places, enter)) => later(done, &state[enter.of(number, back + places)]),
            None => done,
        }
    }
}
