//! The shifts of a machine or of the crew, as the pages of a dispatch list.

use mombo_model::Instance;
use mombo_notation::Clock;
use mombo_notation::times::{DAY, HOUR};

/// Where no shifts are stated, a stop of this length parts two.
const LONG_STOP: f64 = 2.0 * HOUR;
/// Where they are, one of this length parts a shift from overtime that follows.
const NIGHT: f64 = 7.0 * HOUR;
/// With more shifts or stops than this, the list is not cut further.
const MOST_SHIFTS: usize = 2_000;
/// The most stops that are looked at in one shift.
const MOST_STOPS: usize = 100;

/// A stretch of time in which a machine is at work.
pub(super) struct Shift {
    /// When it begins and ends.
    pub(super) span: [f64; 2],
    /// The breaks and other stops within it.
    pub(super) stops: Vec<[f64; 2]>,
}

/// The shifts of `machine` that begin by `end`. Without any, all of the time is one.
pub(super) fn shifts(instance: &Instance, clock: &Clock, machine: usize, end: f64) -> Vec<Shift> {
    let calendar = &instance.shop().rules().stations[machine].calendar;
    let mut starts = clock.unit_seconds().map_or(Vec::new(), |unit| {
        let stated = stated_starts(instance, machine);
        let parting = if stated.is_empty() { LONG_STOP } else { NIGHT };
        let stops = calendar.between(0.0, end + 7.0 * DAY / unit).take(MOST_SHIFTS * MOST_STOPS);
        let after_stops = stops.filter(|[from, to]| (to - from) * unit >= parting).map(|[_, to]| to).take(MOST_SHIFTS);
        let weeks = (0..MOST_SHIFTS).map(|week| week as f64 * 7.0 * DAY / unit);
        let weekly = weeks.flat_map(|week| stated.iter().map(move |start| clock.when_it_has_gone(week + start)));
        weekly.take(MOST_SHIFTS).chain(after_stops).collect()
    });
    starts.retain(|&start| start > 0.0);
    starts.sort_by(f64::total_cmp);
    // The same moment may come from both lists, rounded in two ways.
    starts.dedup_by(|later, kept| *later - *kept <= *kept * 1e-12);
    starts.truncate(MOST_SHIFTS);
    starts.insert(0, 0.0);
    if starts[starts.len() - 1] <= end {
        starts.push(end.next_up());
    }
    let shift = |ends: &[f64]| {
        let (from, mut to) = (calendar.resume(ends[0]), ends[1]);
        let mut stops: Vec<_> = calendar.between(from, to).take(MOST_STOPS).collect();
        to = stops.pop_if(|last| last[1] >= to).map_or(to, |[from, _]| from);
        (from < to).then_some(Shift { span: [from, to], stops })
    };
    starts.windows(2).take_while(|ends| ends[0] <= end).filter_map(shift).collect()
}

/// The crew's shifts that begin by `end`: the times in which any of its machines is at work.
pub(super) fn crew_shifts(instance: &Instance, clock: &Clock, end: f64) -> Vec<Shift> {
    let stations = instance.shop().rules().stations.iter().enumerate().filter(|(_, station)| station.needs_crew);
    let mut all: Vec<_> = stations.flat_map(|(machine, _)| shifts(instance, clock, machine, end)).collect();
    all.sort_by(|a, b| a.span[0].total_cmp(&b.span[0]));
    all.dedup_by(|later, kept| {
        let overlaps = later.span[0] < kept.span[1];
        if overlaps {
            kept.span[1] = kept.span[1].max(later.span[1]);
            kept.stops.retain(|stop| later.stops.contains(stop));
        }
        overlaps
    });
    all
}

/// When the machine's own shifts begin in the first week, or else the whole line's.
fn stated_starts(instance: &Instance, machine: usize) -> Vec<f64> {
    let all = &instance.labels().shift_starts;
    let owner = all.iter().any(|start| start.0 == Some(machine)).then_some(machine);
    let mut starts: Vec<_> = all.iter().filter(|start| start.0 == owner).map(|start| start.1).collect();
    starts.sort_by(f64::total_cmp);
    starts.dedup();
    starts
}
