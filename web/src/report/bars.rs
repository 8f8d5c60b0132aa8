//! One sequence's timetable as the Gantt chart's bars, and each machine's load.

use mombo_model::{Passage, Sample, Sequencing, Station, passages, timetable};
use serde::Serialize;

use super::packed::Packed;

/// What a machine does in the hours in which it does not stand still.
#[derive(Clone, Copy, Default)]
pub(super) struct Load {
    /// Lengths of time, for each of its places.
    pub(super) working: f64,
    pub(super) changing: f64,
    pub(super) blocked: f64,
    pub(super) open: f64,
}

impl Load {
    fn of(station: &Station, passage: &Passage, [from, to]: [f64; 2]) -> Self {
        let (places, open) = (f64::from(station.capacity), station.calendar.open_between(from, to));
        Self { working: passage.working / places, changing: passage.changing, blocked: passage.blocked / places, open }
    }

    /// Working, changing over and blocked, in whole percentages.
    pub(super) fn percents(self) -> [i64; 3] {
        let percent = |time: f64| (100.0 * time / self.open.max(f64::MIN_POSITIVE)).round().clamp(0.0, 100.0) as i64;
        [self.working, self.changing, self.blocked].map(percent)
    }
}

/// A timetable on mean times. Its lists that are text are packed.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub(super) struct Bars {
    /// By position: when the job starts on the first machine, and when it leaves the last.
    spans: String,
    /// How many jobs, one after the other, share a bar.
    pub(super) jobs_per_bar: usize,
    /// By bar and machine: the ends of its changeover, of its work and of its waiting, and then its three percentages.
    jobs: String,
    /// By sublot and machine: when it enters, starts, finishes and leaves. Empty if there is no room for them.
    pub(super) sublots: String,
    /// By machine, in percent: working, changing over and blocked.
    loads: Vec<[i64; 3]>,
    /// By position: when the job leaves the last machine.
    #[serde(skip)]
    pub(super) ends: Vec<f64>,
    /// By machine.
    #[serde(skip)]
    pub(super) totals: Vec<Load>,
}

impl Bars {
    pub(super) fn new(times: &Sample, order: &Sequencing, jobs_per_bar: usize, has_sublots: bool, tick: f64) -> Self {
        let stations = &times.shop().rules().stations;
        let (mut spans, mut jobs, mut clock) = (Vec::new(), Packed::default(), 0.0);
        let (mut bars, mut totals) = (Vec::new(), vec![Passage::default(); stations.len()]);
        for line in passages(times, order) {
            spans.push([line[0].start, line[line.len() - 1].leave]);
            totals.iter_mut().zip(&line).for_each(|(total, passage)| extend(total, passage));
            if bars.is_empty() {
                bars = line;
            } else {
                bars.iter_mut().zip(&line).for_each(|(bar, passage)| extend(bar, passage));
            }
            if spans.len() % jobs_per_bar == 0 || spans.len() == order.sequence().len() {
                for (mut bar, station) in bars.drain(..).zip(stations) {
                    let [change, changed] = bar.changeover.unwrap_or([bar.start; 2]);
                    let [wait, waited] = bar.waiting.unwrap_or([bar.leave; 2]);
                    jobs.push_times(tick, clock, [change, changed, bar.start, bar.leave, wait, waited]);
                    clock = waited;
                    // The first changeover has a bar of its own.
                    bar.changing -= station.calendar.open_between(change, changed);
                    Load::of(station, &bar, [bar.start, bar.leave]).percents().into_iter().for_each(|n| jobs.push(n));
                }
            }
        }

        let (mut sublots, mut clock) = (Packed::default(), 0.0);
        for visit in timetable(times, 0, order).take(if has_sublots { usize::MAX } else { 0 }) {
            sublots.push_times(tick, clock, [visit.enter, visit.start, visit.finish, visit.leave]);
            clock = visit.leave;
        }
        let whole = [0.0, spans[spans.len() - 1][1]];
        let totals: Vec<_> = stations.iter().zip(&totals).map(|(station, sum)| Load::of(station, sum, whole)).collect();
        let loads = totals.iter().map(|load| load.percents()).collect();
        let (ends, spans) = (spans.iter().map(|&[_, end]| end).collect(), Packed::of_times(tick, spans.concat()));
        Self { spans, jobs_per_bar, jobs: jobs.0, sublots: sublots.0, loads, ends, totals }
    }

    pub(super) fn makespan(&self) -> f64 {
        self.ends[self.ends.len() - 1]
    }
}

/// Makes `first` reach to the end of `next`.
fn extend(first: &mut Passage, next: &Passage) {
    first.leave = next.leave;
    first.working += next.working;
    first.changing += next.changing;
    first.blocked += next.blocked;
    first.waiting = first.waiting.zip(next.waiting).map(|(a, b)| [a[0], b[1]]).or(first.waiting).or(next.waiting);
}
