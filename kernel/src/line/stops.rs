//! Stops in lanes: those of one machine, and shifts that the whole line keeps.

use mombo_model::rows::Row;
use mombo_model::{Calendar, limits};

use super::tick::{LANES, Lanes, Tick, add, earliest, floats, latest};

/// The stretches of time for which the first stop is looked up.
const BUCKETS: u32 = 1024;

/// One machine's stops.
pub(crate) struct Stops<T> {
    /// The last one never comes.
    stops: Vec<[T; 2]>,
    /// For each stretch of `1 << shift` ticks: how many stops have ended before it.
    ended: Vec<u32>,
    shift: u32,
}

impl<T: Tick> Stops<T> {
    /// Those that begin before the tick `limit`, unless they are too many. `calendar` is in ticks.
    pub(crate) fn new(calendar: &Calendar, limit: u32) -> Option<Self> {
        let listed = calendar.between(0.0, limit.into()).take(limits::STOPS + 1);
        let listed = listed.chain([[f64::INFINITY; 2]]);
        let stops: Vec<[T; 2]> = listed.map(|stop| stop.map(|end| T::clamped(end as u32))).collect();
        let shift = limit.div_ceil(BUCKETS).next_power_of_two().ilog2();
        let ended = |bucket: u32| stops.partition_point(|stop| stop[1].into() <= bucket << shift) as u32;
        let ended = (0..BUCKETS).map(ended).collect();
        (stops.len() <= limits::STOPS).then_some(Self { stops, ended, shift })
    }

    /// When `amount` of work that may begin at `start` ends.
    #[inline(always)]
    pub(crate) fn work<const N: usize>(&self, start: Row<T, N>, amount: &Row<T, N>) -> Row<T, N> {
        let mut end = add(start, amount);
        let ended = self.ended[(earliest(&start) >> self.shift).min(BUCKETS - 1) as usize];
        // The next stop is applied unseen, since whether it matters is too hard for the CPU to predict.
        for pair in self.stops[ended as usize..].windows(2) {
            let ([from, to], next, mut reaches_next) = (pair[0], pair[1][0], false);
            for lane in 0..N {
                // Work that reaches into the stop is put off by the rest of the stop: all of it, or from its own start
                // on. For work that starts after the stop that rest is negative, and the subtraction stops at 0.
                let pauses = (end[lane] > from) & (amount[lane] > T::default());
                end[lane] = end[lane].plus(if pauses { to.less(start[lane].max(from)) } else { T::default() });
            }
            for &end in &end {
                reaches_next |= end > next;
            }
            if !reaches_next {
                break;
            }
        }
        end
    }
}

/// Stops that all machines share. The line runs in working time, in which they do not exist.
///
/// With one shift of 480 in a day of 1440, the stops come at 480 and 960 of working time, and have taken 960 and 1920
/// in all by their ends. Work that is done at 500 has passed one of them, and so ends at 500 + 960 on the clock.
#[derive(Default)]
pub(super) struct Shifts {
    /// For each stop: the working time at which it comes, and the length of all up to and with it.
    stops: Vec<(u32, f64)>,
}

impl Shifts {
    /// Those that come before `limit` ticks of work, unless they are too many. `calendar` is in ticks.
    pub(super) fn new(calendar: &Calendar, limit: u32) -> Option<Self> {
        let (mut stops, mut stopped, end) = (Vec::new(), 0.0, calendar.work(0.0, limit.into()));
        for [from, to] in calendar.between(0.0, end).take(limits::STOPS + 1) {
            stops.push(((from - stopped) as u32, stopped + to - from));
            stopped += to - from;
        }
        (stops.len() <= limits::STOPS && end <= <u32 as Tick>::LIMIT.into()).then_some(Self { stops })
    }

    /// The working time until a moment on the clock.
    pub(super) fn working(&self, moment: f64) -> f64 {
        let over = self.stops.partition_point(|&(at, stopped)| f64::from(at) + stopped <= moment);
        let working = moment - self.stopped(over);
        self.stops.get(over).map_or(working, |&(at, _)| working.min(at.into()))
    }

    /// The first moment on the clock by which so much has been worked, but none before `released`.
    #[inline(always)]
    pub(super) fn clock<T: Tick>(&self, worked: &Lanes<T>, released: f64) -> Lanes<f64> {
        let worked_floats = floats(worked);
        if self.stops.is_empty() {
            return worked_floats;
        }
        let (least, most) = (earliest(worked), latest(worked));
        let passed = self.stops.partition_point(|&(at, _)| at < least);
        let mut moments = [self.stopped(passed); LANES];
        for &(at, stopped) in self.stops[passed..].iter().take_while(|&&(at, _)| at < most) {
            for lane in 0..LANES {
                moments[lane] = if worked_floats[lane] > f64::from(at) { stopped } else { moments[lane] };
            }
        }
        for lane in 0..LANES {
            // A job without work that is released in a stop is complete at once.
            let moment = moments[lane] + worked_floats[lane];
            moments[lane] = if moment > released { moment } else { released };
        }
        moments
    }

    /// The length of the first `count` stops.
    #[inline(always)]
    fn stopped(&self, count: usize) -> f64 {
        count.checked_sub(1).map_or(0.0, |last| self.stops[last].1)
    }
}
