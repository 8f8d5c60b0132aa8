//! The equations on the paper's shop, where they shrink to one add and one max for each sublot and machine.
//!
//! With no buffer and one place, a sublot leaves a machine when it is done and the one before it has left the next.

use crate::rows::{Row, Time};

/// On a longer line, most machines lie too far from a slower one to matter to it.
const SHORT_LINE: usize = 64;

/// Whether a job has so many sublots that [`advance`] skips most of them.
#[inline(always)]
pub fn is_long_run(sublots: u32, machines: usize) -> bool {
    sublots as usize > 2 * machines + 4
}

/// Runs one sublot. `leave` holds when the last one left each machine. A mirrored shop reads `times` backwards.
#[inline(always)]
pub fn pass<T: Time, const N: usize, const MIRRORED: bool>(leave: &mut [Row<T, N>], times: &[Row<T, N>]) {
    let last = leave.len() - 1;
    let times = &times[..=last];
    let mut clock = leave[0];
    for machine in 0..last {
        let (time, free) = (&times[if MIRRORED { last - machine } else { machine }], &leave[machine + 1]);
        for lane in 0..N {
            clock[lane] = (clock[lane] + time[lane]).later(free[lane]);
        }
        leave[machine] = clock;
    }
    let time = &times[if MIRRORED { 0 } else { last }];
    for lane in 0..N {
        leave[last][lane] = clock[lane] + time[lane];
    }
}

/// Runs a job's sublots, which all have these times.
#[inline(always)]
pub fn advance<T: Time, const N: usize, const MIRRORED: bool>(
    leave: &mut [Row<T, N>],
    times: &[Row<T, N>],
    sublots: u32,
) {
    let long = is_long_run(sublots, leave.len());
    for _ in 0..if long { 1 } else { sublots } {
        pass::<T, N, MIRRORED>(leave, times);
    }
    if long {
        skip_ahead::<T, N, MIRRORED>(leave, &times[..leave.len()], sublots - 1);
    }
}

/// From the departures of a job's first sublot to those of the one `more` sublots later, for `more` ≥ machines.
///
/// A critical path spends all its spare sublots on the slowest machine that it visits, the pace-setter. It reaches
/// a machine up the line by being blocked, one machine a sublot, and a machine down the line within one sublot.
/// Trying each machine as the pace-setter is exact, however slowly the line settles into its steady state.
///
/// So for each pace-setter, the first loop finds the latest start that the first sublot gives it: a machine `d` places
/// down the line blocks it `d` sublots later, which leaves `d` fewer at its pace. The other sublots follow at that
/// pace. The next loop blocks the machines before it, each a sublot earlier. At the end, the last sublot runs down the
/// line.
#[inline(always)]
fn skip_ahead<T: Time, const N: usize, const MIRRORED: bool>(leave: &mut [Row<T, N>], times: &[Row<T, N>], more: u32) {
    let last = leave.len() - 1;
    let time = |machine: usize| &times[if MIRRORED { last - machine } else { machine }];
    if leave.len() > SHORT_LINE {
        (0..N).for_each(|lane| set_pace_nearby(leave, lane, &|machine| time(machine)[lane], more));
    } else {
        for setter in 0..=last {
            let pace = time(setter);
            let mut clock = leave[last];
            for first in leave[setter..last].iter().rev() {
                for lane in 0..N {
                    clock[lane] = (clock[lane] - pace[lane]).later(first[lane]);
                }
            }
            for lane in 0..N {
                clock[lane] = clock[lane] + T::count(more) * pace[lane];
            }
            for blocked in leave[..=setter].iter_mut().rev() {
                for lane in 0..N {
                    blocked[lane] = blocked[lane].later(clock[lane]);
                    clock[lane] = clock[lane] - pace[lane];
                }
            }
        }
    }
    for machine in 1..=last {
        let (arrival, time) = (leave[machine - 1], time(machine));
        for lane in 0..N {
            leave[machine][lane] = leave[machine][lane].later(arrival[lane] + time[lane]);
        }
    }
}

/// The pace-setters of one lane. Each looks only as far as the next slower machine, which would set the pace instead.
#[inline(never)]
fn set_pace_nearby<T: Time, const N: usize>(
    leave: &mut [Row<T, N>],
    lane: usize,
    time: &dyn Fn(usize) -> T,
    more: u32,
) {
    let paces: Vec<T> = (0..leave.len()).map(time).collect();
    for (setter, &pace) in paces.iter().enumerate() {
        let last = setter + paces[setter + 1..].iter().take_while(|&&other| other < pace).count();
        let first = setter - paces[..setter].iter().rev().take_while(|&&other| other <= pace).count();
        let reached = |clock: T, row: &Row<T, N>| (clock - pace).later(row[lane]);
        let mut clock = leave[setter..last].iter().rev().fold(leave[last][lane], reached) + T::count(more) * pace;
        for blocked in leave[first..=setter].iter_mut().rev() {
            blocked[lane] = blocked[lane].later(clock);
            clock = clock - pace;
        }
    }
}
