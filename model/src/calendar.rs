//! When a machine stands still.

use std::sync::Arc;

use crate::rows::{Row, Time, plus};
use crate::{Error, limits};

/// Lanes that lie further apart than so many stops are worked out one by one.
const STOPS_IN_LANES: usize = 48;
/// Work that would meet more stops than this skips whole periods.
const STOPS_ONE_BY_ONE: usize = 256;
/// So many periods on, a float no longer tells one stop from the next.
const LAST_PERIOD: f64 = 1e12;

/// Stops that come again and again, such as a night or a break.
#[derive(Debug, Clone, PartialEq)]
pub struct Repeating {
    /// The length of a period. The first begins at 0.
    pub every: f64,
    /// The stops of the first period. One may end in the next.
    pub stops: Vec<[f64; 2]>,
}

/// The intervals in which a machine's work and changeovers pause. Cloning is cheap.
#[derive(Debug, Clone, PartialEq, Default)]
pub struct Calendar {
    /// Rising and apart, as are those that repeat.
    stops: Arc<[[f64; 2]]>,
    repeating: Option<Arc<Repeating>>,
    /// The working time in one period.
    free: f64,
}

/// A place among a calendar's stops: the next one that comes once, and the next one that repeats.
#[derive(Clone, Copy)]
struct Place {
    once: usize,
    period: u64,
    in_period: usize,
}

/// Where in one calendar work was last done. Searching a calendar takes longer than the rest of a sublot's visit, and
/// the next sublot nearly always meets the same stop. It is only a short cut: no result depends on it.
#[derive(Clone, Copy)]
pub(crate) struct Bookmark {
    /// The stops from `place` on are all that end after this time.
    since: f64,
    place: Place,
    /// The first of them.
    next: [f64; 2],
}

impl Bookmark {
    /// One that serves no time.
    pub(crate) const NONE: Self =
        Self { since: f64::INFINITY, place: Place { once: 0, period: 0, in_period: 0 }, next: [0.0; 2] };
}

impl Calendar {
    /// Stops are `[from, to]`, in any order, and may overlap.
    pub fn new(stops: Vec<[f64; 2]>, repeating: Option<Repeating>) -> Result<Self, Error> {
        let stops = merged(stops)?.into();
        let Some(Repeating { every, stops: pattern }) = repeating.filter(|repeating| !repeating.stops.is_empty())
        else {
            return Ok(Self { stops, ..Self::default() });
        };
        if !(f64::MIN_POSITIVE..=limits::TIME).contains(&every) {
            return Err(Error::new(format!("stops cannot repeat every {every}"), "give a period above zero"));
        }
        if let Some([from, _]) = pattern.iter().find(|[from, _]| *from >= every) {
            let cause = format!("a repeating stop begins at {from}, past the first period of {every}");
            return Err(Error::new(cause, "give the stops of the first period"));
        }
        let pattern = merged(pattern)?;
        // The last stop may reach into the next period, and there cover the first ones.
        let (mut free, mut clock) = (0.0, pattern.last().map_or(0.0, |last| last[1] - every));
        for &[from, to] in &pattern {
            free += (from - clock).max(0.0);
            clock = clock.max(to);
        }
        match pattern.is_empty() {
            true => Ok(Self { stops, ..Self::default() }),
            false if free > every * 1e-9 => {
                Ok(Self { stops, repeating: Some(Arc::new(Repeating { every, stops: pattern })), free })
            }
            false => Err(Error::new(
                format!("the repeating stops fill the whole period of {every}, so there is never time to work"),
                "shorten a stop, or lengthen the period",
            )),
        }
    }

    /// The stops that come once.
    pub fn stops(&self) -> &[[f64; 2]] {
        &self.stops
    }

    /// The stops that repeat.
    pub fn repeating(&self) -> Option<&Repeating> {
        self.repeating.as_deref()
    }

    /// Whether the machine never stops.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.stops.is_empty() && self.repeating.is_none()
    }

    /// The stops that end after `time`, by their beginnings. They may overlap, and those that repeat never run out.
    #[inline]
    pub fn after(&self, time: f64) -> impl Iterator<Item = [f64; 2]> + '_ {
        self.stops_from(self.place_after(time))
    }

    #[inline]
    fn place_after(&self, time: f64) -> Place {
        let (every, pattern) = self.pattern();
        let once = self.stops.partition_point(|stop| stop[1] <= time);
        let period = ((time / every).min(LAST_PERIOD) as u64).saturating_sub(1);
        let ended = |period| pattern.partition_point(|&stop| in_period(stop, period, every)[1] <= time);
        match ended(period) {
            all if all == pattern.len() => Place { once, period: period + 1, in_period: ended(period + 1) },
            in_period => Place { once, period, in_period },
        }
    }

    #[inline]
    fn stops_from(&self, mut place: Place) -> impl Iterator<Item = [f64; 2]> + '_ {
        let ((every, pattern), mut once) = (self.pattern(), &self.stops[place.once..]);
        std::iter::from_fn(move || {
            if place.in_period == pattern.len() {
                (place.period, place.in_period) = (place.period + 1, 0);
            }
            match pattern.get(place.in_period).map(|&stop| in_period(stop, place.period, every)) {
                Some(again) if once.first().is_none_or(|stop| again[0] < stop[0]) => {
                    place.in_period += 1;
                    Some(again)
                }
                _ => once.split_off_first().copied(),
            }
        })
    }

    /// The length of a period, and its stops.
    #[inline]
    fn pattern(&self) -> (f64, &[[f64; 2]]) {
        self.repeating().map_or((1.0, &[]), |repeating| (repeating.every, &repeating.stops))
    }

    #[inline(never)]
    fn bookmark(&self, since: f64) -> Bookmark {
        let place = self.place_after(since);
        Bookmark { since, place, next: self.stops_from(place).next().unwrap_or([f64::INFINITY; 2]) }
    }

    /// The first moment from `time` on that lies in no stop.
    pub fn resume(&self, mut time: f64) -> f64 {
        // Each stop is looked up anew, since one that comes once may cover millions that repeat.
        while !self.is_blurred(time)
            && let Some([from, to]) = self.after(time).find(|stop| stop[1] > time)
            && from <= time
        {
            time = to;
        }
        time
    }

    /// The stops between two times, cut to them, rising and apart.
    pub fn between(&self, mut from: f64, to: f64) -> impl Iterator<Item = [f64; 2]> + '_ {
        std::iter::from_fn(move || {
            let begin = self.after(from).next()?[0].max(from);
            from = self.resume(begin);
            (begin < from.min(to)).then_some([begin, from.min(to)])
        })
    }

    /// The time from `from` to `to` that lies in no stop. Past some hundred stops, those stand for the rest.
    pub fn open_between(&self, from: f64, to: f64) -> f64 {
        let periods = self.periods_to_skip(from, (to - from) / self.period());
        let (from, skipped) = (from + periods * self.period(), periods * self.free);
        let mut stopped = 0.0;
        for (passed, [begin, end]) in self.between(from, to).enumerate() {
            if passed == STOPS_ONE_BY_ONE {
                return skipped + (to - from) * (1.0 - stopped / (begin - from));
            }
            stopped += end - begin;
        }
        skipped + (to - from - stopped)
    }

    /// About how many repeating stops [`work`](Self::work) passes one by one for `amount` of work.
    pub fn stops_passed(&self, amount: f64) -> f64 {
        let each = self.repeating().map_or(0.0, |repeating| repeating.stops.len() as f64);
        let met = self.stops_met(amount);
        if met > STOPS_ONE_BY_ONE as f64 { met.min(2.0 * each) } else { met }
    }

    /// About how many repeating stops interrupt `amount` of work.
    pub fn stops_met(&self, amount: f64) -> f64 {
        self.repeating().map_or(0.0, |repeating| amount / self.free * repeating.stops.len() as f64)
    }

    /// When `amount` of work that may begin at `start` ends. It pauses in a stop, and then goes on.
    pub fn work(&self, mut start: f64, mut amount: f64) -> f64 {
        while amount > 0.0 {
            if self.is_blurred(start) {
                return start + amount * self.repeating().map_or(1.0, |repeating| repeating.every / self.free);
            }
            if self.repeating.is_some() && amount > 2.0 * self.free {
                let periods = self.periods_to_skip(start, amount / self.free);
                (start, amount) = (start + periods * self.period(), amount - periods * self.free);
            }
            let mut stops = self.after(start);
            for _ in 0..STOPS_ONE_BY_ONE {
                match stops.next() {
                    Some([from, to]) if amount > 0.0 && from < start + amount => {
                        if to > start {
                            (start, amount) = (to, amount - (from - start).later(0.0));
                        }
                    }
                    _ => return start + amount,
                }
            }
        }
        start + amount
    }

    /// Of so many `periods` from `start` on, the whole ones that need no look at their stops.
    ///
    /// Every period holds the same working time, wherever it is counted from. That is not so in the first, which no
    /// stop of an earlier one reaches into, nor from the next stop that comes once. One is left over against rounding.
    fn periods_to_skip(&self, start: f64, periods: f64) -> f64 {
        let Some(Repeating { every, stops }) = self.repeating() else { return 0.0 };
        if start < *every || periods * stops.len() as f64 <= STOPS_ONE_BY_ONE as f64 {
            return 0.0;
        }
        let next = self.stops.get(self.stops.partition_point(|stop| stop[1] <= start));
        let periods = periods.min(next.map_or(f64::INFINITY, |stop| (stop[0] - start) / every));
        (periods.min(2.0 * LAST_PERIOD).floor() - 1.0).max(0.0)
    }

    /// The length of a period, or 1 if no stop repeats.
    fn period(&self) -> f64 {
        self.repeating().map_or(1.0, |repeating| repeating.every)
    }

    #[inline]
    fn is_blurred(&self, time: f64) -> bool {
        self.repeating().is_some_and(|repeating| time >= LAST_PERIOD * repeating.every)
    }

    /// [`resume`](Self::resume) in every lane.
    #[doc(hidden)]
    #[inline(always)]
    pub fn resume_in_lanes<const N: usize>(&self, times: Row<f64, N>) -> Row<f64, N> {
        let (earliest, latest) = (fold(times, |a, b| if a < b { a } else { b }), fold(times, |a, b| a.later(b)));
        if self.after(earliest).next().is_none_or(|stop| stop[0] > latest) {
            return times;
        }
        times.map(|time| self.resume(time))
    }

    /// [`work`](Self::work) in every lane, to the last bit.
    #[doc(hidden)]
    #[inline(always)]
    pub fn work_in_lanes<const N: usize>(&self, starts: Row<f64, N>, amounts: &Row<f64, N>) -> Row<f64, N> {
        self.work_near(&mut { Bookmark::NONE }, starts, amounts)
    }

    /// [`work_in_lanes`](Self::work_in_lanes) from a `bookmark` of this calendar, which it moves if it must.
    #[inline(always)]
    pub(crate) fn work_near<const N: usize>(
        &self,
        bookmark: &mut Bookmark,
        starts: Row<f64, N>,
        amounts: &Row<f64, N>,
    ) -> Row<f64, N> {
        let ends = plus(starts, amounts);
        if self.is_empty() {
            return ends;
        }
        let mut meets_no_stop = true;
        for lane in 0..N {
            meets_no_stop &= (starts[lane] >= bookmark.since) & (ends[lane] <= bookmark.next[0]);
        }
        if meets_no_stop {
            return ends;
        }

        let (mut start, mut amount, mut latest) = (starts, *amounts, fold(ends, |a, b| a.later(b)));
        if N > 1 && !self.is_blurred(2.0 * latest) {
            let earliest = fold(start, |a, b| if a < b { a } else { b });
            if !(bookmark.since..bookmark.next[1]).contains(&earliest) {
                *bookmark = self.bookmark(earliest);
            }
            let mut stops = self.stops_from(bookmark.place);
            for _ in 0..STOPS_IN_LANES {
                let Some([from, to]) = stops.next().filter(|stop| stop[0] < latest) else {
                    return plus(start, &amount);
                };
                for lane in 0..N {
                    let pauses = (amount[lane] > 0.0) & (from < start[lane] + amount[lane]) & (to > start[lane]);
                    amount[lane] -= if pauses { (from - start[lane]).later(0.0) } else { 0.0 };
                    start[lane] = if pauses { to } else { start[lane] };
                }
                latest = fold(plus(start, &amount), |a, b| a.later(b));
            }
        }
        std::array::from_fn(|lane| self.work(starts[lane], amounts[lane]))
    }
}

/// A stop of the first period, in a later one.
#[inline]
fn in_period([from, to]: [f64; 2], period: u64, every: f64) -> [f64; 2] {
    [from + period as f64 * every, to + period as f64 * every]
}

/// Combines all lanes, half with half, which the compiler can do in vectors. `N` is a power of two.
#[inline(always)]
fn fold<const N: usize>(mut row: Row<f64, N>, combine: impl Fn(f64, f64) -> f64) -> f64 {
    let mut half = N / 2;
    while half > 0 {
        for lane in 0..half {
            row[lane] = combine(row[lane], row[lane + half]);
        }
        half /= 2;
    }
    row[0]
}

fn merged(mut stops: Vec<[f64; 2]>) -> Result<Vec<[f64; 2]>, Error> {
    if stops.len() > limits::STOPS {
        let cause = format!("{} stops are past the limit of {}", stops.len(), limits::STOPS);
        return Err(Error::new(cause, "give those that come again and again as repeating stops"));
    }
    for &[from, to] in &stops {
        limits::check_time(from).and(limits::check_time(to)).map_err(|error| error.within("a stop"))?;
        if to < from {
            let cause = format!("the stop from {from} to {to} ends before it begins");
            return Err(Error::new(cause, "write its beginning first"));
        }
    }
    stops.retain(|[from, to]| from < to);
    stops.sort_by(|a, b| a[0].total_cmp(&b[0]));
    stops.dedup_by(|later, kept| {
        let overlaps = later[0] <= kept[1];
        kept[1] = if overlaps { kept[1].max(later[1]) } else { kept[1] };
        overlaps
    });
    Ok(stops)
}
