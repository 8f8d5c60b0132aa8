//! One sequence's timetable as the Gantt chart's bars.

use mombo_model::{Passage, Sample, Sequencing, Station, timetable};
use mombo_present::operations;
use serde::Serialize;

use super::lanes::Lane;
use super::loads::{Load, Loads};
use super::packed::Packed;

/// A timetable on mean times. Its lists that are text are packed.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub(super) struct Bars {
    /// By position: when the job starts on its first machine, and when it leaves its last.
    spans: String,
    /// By lane: how many jobs it has, and then each one's position, which in the crew's lanes the machine follows.
    /// Empty on a single line, where every lane has all jobs by position.
    turns: String,
    /// How many jobs of a lane, one after the other, share a bar.
    pub(super) jobs_per_bar: usize,
    /// By lane and bar: the ends of its changeover, of its work and of its waiting, and then its three percentages.
    jobs: String,
    /// By position, sublot and machine: when it enters, starts, finishes and leaves. Empty if there is no room for them.
    pub(super) sublots: String,
    /// By lane: the ends of each stretch in which work runs on through a stop.
    overruns: Vec<String>,
    /// By list, in percent: working, changing over and blocked.
    loads: Vec<[i64; 3]>,
    /// By position: when the job leaves its last machine.
    #[serde(skip)]
    pub(super) ends: Vec<f64>,
    #[serde(skip)]
    pub(super) totals: Loads,
}

/// How finely a timetable is drawn.
#[derive(Clone, Copy)]
pub(super) struct Detail {
    pub(super) jobs_per_bar: usize,
    pub(super) has_sublots: bool,
    /// The length of one step of a packed time.
    pub(super) tick: f64,
}

/// What one lane holds.
#[derive(Clone, Default)]
struct Row {
    jobs: usize,
    /// As in [`Bars::turns`].
    turns: Vec<usize>,
    bars: Vec<Passage>,
    overruns: Vec<[f64; 2]>,
}

impl Bars {
    pub(super) fn new(times: &Sample, plan: &Sequencing, lanes: &[Lane], detail: Detail) -> Self {
        let (shop, Detail { jobs_per_bar, has_sublots, tick }) = (times.shop(), detail);
        let stations = &shop.rules().stations;
        let first_lane = |list: usize| lanes.partition_point(|lane| lane.machine.is_some_and(|own| own < list));
        let (first_lanes, crew_lane): (Vec<_>, _) =
            ((0..stations.len()).map(first_lane).collect(), first_lane(stations.len()));

        let (mut rows, mut spans) = (vec![Row::default(); lanes.len()], vec![[0.0; 2]; shop.jobs()]);
        let (mut totals, mut crew_work) = (Loads::new(shop), Vec::new());
        for operation in operations(times, plan) {
            let (passage, span) = (operation.passage, &mut spans[operation.position]);
            if operation.from.is_none() {
                span[0] = passage.start;
            }
            span[1] = passage.leave.max(span[1]);
            let row = &mut rows[first_lanes[passage.machine] + passage.member as usize];
            totals.add(&stations[passage.machine], &operation, row.bars.last().map_or(0.0, |last| last.leave));
            row.add(passage, jobs_per_bar);
            row.turns.extend(shop.has_lists().then_some(operation.position));
            crew_work.extend(passage.crew_member.map(|member| (member, operation.position, crew_bar(passage))));
        }
        crew_work.sort_by(|a, b| a.2.start.total_cmp(&b.2.start));
        for (member, position, bar) in crew_work {
            let row = &mut rows[crew_lane + member as usize];
            row.add(bar, jobs_per_bar);
            row.turns.extend([position, bar.machine]);
        }

        let (mut sublots, mut clock) = (Packed::default(), 0.0);
        let needs_visits = has_sublots || stations.iter().any(|station| station.runs_on);
        for visit in needs_visits.then(|| timetable(times, 0, plan)).into_iter().flatten() {
            if has_sublots {
                sublots.push_times(tick, clock, [visit.enter, visit.start, visit.finish, visit.leave]);
                clock = visit.leave;
            }
            let station = &stations[visit.machine];
            if station.runs_on {
                let member = if station.is_pool() { visit.place as usize } else { 0 };
                let stops = station.calendar.between(visit.start, visit.finish);
                let overruns = stops.map(|[from, to]| [from.max(visit.start), to.min(visit.finish)]);
                rows[first_lanes[visit.machine] + member].overruns.extend(overruns);
            }
        }
        rows.iter_mut().for_each(Row::merge_overruns);

        let ends: Vec<f64> = spans.iter().map(|&[_, end]| end).collect();
        let whole = [0.0, ends.iter().copied().fold(0.0, f64::max)];
        let overrun = |(lane, row): (&Lane, &Row)| Some((lane.machine?, row.overrun_within(whole)));
        totals.close(shop, whole[1], lanes.iter().zip(&rows).filter_map(overrun));
        let (mut turns, mut jobs, mut clock) = (Packed::default(), Packed::default(), 0.0);
        for row in &rows {
            if shop.has_lists() {
                [row.jobs].iter().chain(&row.turns).for_each(|&number| turns.push(number as i64));
            }
            row.pack(stations, tick, &mut clock, &mut jobs);
        }
        Self {
            spans: Packed::of_times(tick, spans.concat()),
            turns: turns.0,
            jobs_per_bar,
            jobs: jobs.0,
            sublots: sublots.0,
            overruns: rows.iter().map(|row| Packed::of_times(tick, row.overruns.concat())).collect(),
            loads: totals.percents(),
            ends,
            totals,
        }
    }

    pub(super) fn makespan(&self) -> f64 {
        self.ends.iter().copied().fold(0.0, f64::max)
    }
}

impl Row {
    /// Begins a bar, or makes the last one reach to the end of `next`.
    fn add(&mut self, next: Passage, jobs_per_bar: usize) {
        match self.bars.last_mut().filter(|_| !self.jobs.is_multiple_of(jobs_per_bar)) {
            None => self.bars.push(next),
            Some(bar) => {
                bar.leave = next.leave;
                bar.working += next.working;
                bar.changing += next.changing;
                bar.blocked += next.blocked;
                let both = bar.waiting.zip(next.waiting).map(|(a, b)| [a[0], a[1].max(b[1])]);
                bar.waiting = both.or(bar.waiting).or(next.waiting);
            }
        }
        self.jobs += 1;
    }

    /// Several sublots may run into one stop. None begins in it, so their stretches all begin with the stop.
    fn merge_overruns(&mut self) {
        self.overruns.sort_by(|a, b| a[0].total_cmp(&b[0]).then(b[1].total_cmp(&a[1])));
        self.overruns.dedup_by_key(|[from, _]| *from);
    }

    fn overrun_within(&self, [from, to]: [f64; 2]) -> f64 {
        let ahead = &self.overruns[self.overruns.partition_point(|own| own[1] <= from)..];
        ahead.iter().take_while(|own| own[0] < to).map(|own| own[1].min(to) - own[0].max(from)).sum()
    }

    /// Appends its bars to `packed`, whose last time is `clock`.
    fn pack(&self, stations: &[Station], tick: f64, clock: &mut f64, packed: &mut Packed) {
        for bar in &self.bars {
            let (station, span) = (&stations[bar.machine], [bar.start, bar.leave]);
            let [change, changed] = bar.changeover.unwrap_or([bar.start; 2]);
            let [wait, waited] = bar.waiting.unwrap_or([bar.leave; 2]);
            packed.push_times(tick, *clock, [change, changed, bar.start, bar.leave, wait, waited]);
            *clock = waited;
            let mut load = Load::of(station, bar);
            // The first changeover has a bar of its own.
            load.changing -= station.calendar.open_between(change, changed);
            load.open = station.calendar.open_between(bar.start, bar.leave) + self.overrun_within(span);
            load.percents().into_iter().for_each(|percent| packed.push(percent));
        }
    }
}

/// The crew's part in a passage: its changeover, as a bar of its own.
fn crew_bar(mut passage: Passage) -> Passage {
    [passage.start, passage.leave] = passage.changeover.take().unwrap_or_default();
    (passage.working, passage.blocked, passage.waiting) = (0.0, 0.0, None);
    passage
}
