//! The hours in which one machine works, from the rows of Shifts and Overtime that are for it.

use std::collections::BTreeMap;

use jiff::civil::Date;
use mombo_notation::date::DAY;
use mombo_notation::{WallTime, Zone};

use super::days::Days;
use crate::plant::moments::days_after;

/// A stretch of time in seconds: from a day's midnight by the clock, or else between two instants.
pub(super) type Interval = [i64; 2];

/// One row of Shifts or Overtime, for the line or for one machine.
#[derive(Clone, PartialEq)]
pub(super) struct Shift {
    pub(super) machine: Option<usize>,
    /// The days on which it begins.
    pub(super) days: Days,
    pub(super) hours: Hours,
    /// It is worked on top of the usual shifts, and takes the place of none.
    pub(super) is_extra: bool,
    /// A break does not cut a shift with a lower number.
    pub(super) priority: i64,
}

#[derive(Clone, PartialEq)]
pub(super) enum Hours {
    /// What the row's own breaks leave of it.
    Work(Vec<Interval>),
    Break(Interval),
    /// The shifts of more general rows are not worked.
    Off,
}

impl Shift {
    /// Whether it is work, and no overtime.
    pub(super) fn is_usual(&self) -> bool {
        matches!(self.hours, Hours::Work(_)) && !self.is_extra
    }
}

/// The line's rows, and a machine's own.
pub(super) struct Rota(pub(super) Vec<Shift>);

impl Rota {
    /// Whether any shift is stated. Without one, the machine works round the clock.
    pub(super) fn has_shifts(&self) -> bool {
        self.0.iter().any(Shift::is_usual)
    }

    /// The last day on which a usual shift begins, if they do not go on for ever.
    pub(super) fn last_day(&self) -> Option<Date> {
        let last = self.0.iter().filter(|shift| shift.is_usual()).map(|shift| shift.days.last).max();
        last.filter(|&last| last < Date::MAX)
    }

    /// The instants of work in the shifts that begin from `from` to `to`, rising and apart.
    pub(super) fn working(&self, from: Date, to: Date, zone: &Zone) -> Vec<Interval> {
        let (replaced, off) = (self.replaced(from, to), self.days_off(from, to));
        let counts = |shift: &Shift, date: Date| {
            let is_replaced = shift.machine.is_none() && !shift.is_extra && replaced.binary_search(&date).is_ok();
            let is_off = |&(span, is_own): &(i64, bool)| span < shift.days.span() || is_own && shift.machine.is_none();
            let is_dropped = shift.is_usual() && off.get(&date).is_some_and(is_off);
            !is_replaced && !is_dropped
        };
        // By priority: the work, and the breaks. A night shift may have its break on the next day.
        let mut levels: BTreeMap<i64, [Vec<Interval>; 2]> = BTreeMap::new();
        for shift in &self.0 {
            let (kind, pieces, to) = match &shift.hours {
                Hours::Work(pieces) => (0, &pieces[..], to),
                Hours::Break(piece) => (1, std::slice::from_ref(piece), days_after(to, 1)),
                Hours::Off => continue,
            };
            for date in shift.days.between(from, to).filter(|&date| counts(shift, date)) {
                levels.entry(shift.priority).or_default()[kind]
                    .extend(pieces.iter().map(|&piece| on(date, piece, zone)));
            }
        }
        let mut working = Vec::new();
        if !self.has_shifts() {
            let days = Days::ALL.between(from, to).filter(|date| !off.contains_key(date));
            working.extend(days.map(|date| on(date, [0, DAY], zone)));
        }
        for [work, breaks] in levels.into_values().rev() {
            working.extend(work);
            working = without(&merged(working), &merged(breaks));
        }
        merged(working)
    }

    /// The days on which the machine's own shifts stand in the place of the line's, rising: all on which they are valid,
    /// or, where it has a row for each date, all from its first to its last.
    fn replaced(&self, from: Date, to: Date) -> Vec<Date> {
        let own = self.0.iter().filter(|shift| shift.machine.is_some() && shift.is_usual()).map(|shift| shift.days);
        let (dated, mut spans): (Vec<Days>, Vec<Days>) = own.partition(|days| days.span() == 1);
        spans.extend(dated.into_iter().reduce(|all, day| Days {
            first: all.first.min(day.first),
            last: all.last.max(day.last),
            ..all
        }));
        let is_valid = |date: &Date| spans.iter().any(|days| (days.first..=days.last).contains(date));
        Days::ALL.between(from, days_after(to, 1)).filter(is_valid).collect()
    }

    /// For each day that a row takes off: the fewest days for which such a row is valid, and whether one is the machine's.
    fn days_off(&self, from: Date, to: Date) -> BTreeMap<Date, (i64, bool)> {
        let mut off = BTreeMap::new();
        for shift in self.0.iter().filter(|shift| shift.hours == Hours::Off) {
            for date in shift.days.between(from, to) {
                let (span, is_own) = off.entry(date).or_insert((i64::MAX, false));
                (*span, *is_own) = (shift.days.span().min(*span), *is_own || shift.machine.is_some());
            }
        }
        off
    }
}

/// A rota's work in one year of the calendar, kept so that each of a log's many rows is one search.
pub(super) struct WorkingYear {
    intervals: Vec<Interval>,
    /// The seconds of work before each.
    before: Vec<i64>,
}

impl WorkingYear {
    pub(super) fn new(rota: &Rota, year: i16, zone: &Zone) -> Self {
        let [first, next] = [year, year + 1].map(|year| jiff::civil::date(year, 1, 1));
        let [begin, end] = [first, next].map(|date| WallTime::on(date, 0).instant(zone) as i64);
        let working = rota.working(days_after(first, -7), next, zone);
        let cut = |&[from, to]: &Interval| [from.max(begin), to.min(end)];
        let intervals: Vec<Interval> = within(&working, [begin, end]).iter().map(cut).collect();
        let before = intervals.iter().scan(0, |sum, [from, to]| Some(std::mem::replace(sum, *sum + to - from)));
        Self { before: before.collect(), intervals }
    }

    /// The seconds of this year's work that are done by an instant.
    pub(super) fn until(&self, instant: f64) -> f64 {
        let begun = self.intervals.partition_point(|interval| (interval[0] as f64) < instant);
        let Some(last) = begun.checked_sub(1) else { return 0.0 };
        let [from, to] = self.intervals[last];
        self.before[last] as f64 + instant.min(to as f64) - from as f64
    }
}

/// The instants of some hours of a day.
pub(super) fn on(date: Date, hours: Interval, zone: &Zone) -> Interval {
    hours.map(|seconds| WallTime::on(date, seconds).instant(zone) as i64)
}

/// The same time, in intervals that are rising and apart.
pub(super) fn merged(mut intervals: Vec<Interval>) -> Vec<Interval> {
    intervals.retain(|[from, to]| from < to);
    intervals.sort_unstable();
    intervals.dedup_by(|later, kept| {
        let touches = later[0] <= kept[1];
        if touches {
            kept[1] = kept[1].max(later[1]);
        }
        touches
    });
    intervals
}

/// What is left of `intervals` beside `gaps`. All three are rising and apart.
pub(super) fn without(intervals: &[Interval], gaps: &[Interval]) -> Vec<Interval> {
    let mut left = Vec::new();
    for &[mut from, to] in intervals {
        for &[begin, end] in within(gaps, [from, to]) {
            left.push([from, begin]);
            from = end;
        }
        left.push([from, to]);
    }
    left.retain(|[from, to]| from < to);
    left
}

/// Those of `intervals`, which are rising and apart, that reach between `from` and `to`.
pub(super) fn within(intervals: &[Interval], [from, to]: Interval) -> &[Interval] {
    let later = &intervals[intervals.partition_point(|interval| interval[1] <= from)..];
    &later[..later.partition_point(|interval| interval[0] < to)]
}
