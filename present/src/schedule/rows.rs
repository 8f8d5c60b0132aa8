//! The columns and the rows of a timetable, whatever file they go to.

use mombo_model::walk::is_late;
use mombo_model::{Instance, Sample, Sequencing, Visit, passages, timetable};
use mombo_notation::Clock;
use mombo_plan::Solution;

use crate::varies;

/// What one cell holds.
#[derive(Clone, Copy)]
pub(super) enum Cell<'a> {
    Empty,
    Count(u32),
    Text(&'a str),
    /// In the instance's unit.
    Time(f64),
    /// The same by the clock.
    At(f64),
    Share(f64),
}

/// One sublot on one machine.
pub(super) struct Row {
    /// Its job's, from 1.
    position: u32,
    visit: Visit,
}

/// A column's heading, and its cell in a row.
pub(super) type Column = (&'static str, for<'a> fn(&'a Rows, &Row) -> Cell<'a>);

/// The timetable of a plan's subject, on one scenario of times.
pub(super) struct Rows<'a> {
    pub(super) solution: &'a Solution,
    pub(super) instance: &'a Instance,
    pub(super) clock: &'a Clock,
    pub(super) order: &'a Sequencing,
    pub(super) times: &'a Sample,
    /// By position: when the job starts on the first machine, and when it leaves the last.
    pub(super) spans: Vec<[f64; 2]>,
}

impl<'a> Rows<'a> {
    pub(super) fn new(solution: &'a Solution, clock: &'a Clock, times: &'a Sample) -> Self {
        let order = &solution.shown().order;
        let spans = passages(times, order).map(|line| [line[0].start, line[line.len() - 1].leave]).collect();
        Self { solution, instance: &solution.instance, clock, order, times, spans }
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = Row> {
        timetable(self.times, 0, self.order).scan(0, |position, visit| {
            *position += u32::from(visit.sublot == 0 && visit.machine == 0);
            Some(Row { position: *position, visit })
        })
    }

    /// The columns that every line has.
    pub(super) fn common_columns(&self) -> Vec<Column> {
        let has_clock = self.clock.start().is_some();
        shown(&[
            (true, ("position", |_, row| Cell::Count(row.position))),
            (true, ("job", |rows, row| Cell::Text(&rows.instance.job_names()[usize::from(row.visit.job)]))),
            (true, ("sublot", |_, row| Cell::Count(row.visit.sublot + 1))),
            (true, ("machine", |rows, row| Cell::Text(&rows.instance.machine_names()[row.visit.machine]))),
            (true, ("start", |_, row| Cell::Time(row.visit.start))),
            (true, ("finish", |_, row| Cell::Time(row.visit.finish))),
            (true, ("leave", |_, row| Cell::Time(row.visit.leave))),
            (has_clock, ("start_at", |_, row| Cell::At(row.visit.start))),
            (has_clock, ("finish_at", |_, row| Cell::At(row.visit.finish))),
            (has_clock, ("leave_at", |_, row| Cell::At(row.visit.leave))),
        ])
    }

    /// The columns for the rules that this line has.
    pub(super) fn rule_columns(&self) -> Vec<Column> {
        let (rules, has_clock) = (self.instance.shop().rules(), self.clock.start().is_some());
        let (changes, waits, is_due) =
            (rules.has_changeovers() || !rules.setups.is_empty(), rules.has_buffers(), rules.has_due_dates());
        let is_parallel = rules.stations.iter().any(|station| station.capacity > 1);
        shown(&[
            (is_parallel, ("place", |_, row| Cell::Count(row.visit.place + 1))),
            (changes, ("changeover_start", |_, row| row.changeover(0).map_or(Cell::Empty, Cell::Time))),
            (changes, ("changeover_end", |_, row| row.changeover(1).map_or(Cell::Empty, Cell::Time))),
            (rules.has_stops(), ("stopped", |rows, row| Cell::Time(rows.stopped(row)))),
            (waits, ("in_buffer", |_, row| Cell::Time(row.visit.taken - row.visit.leave))),
            (is_due, ("due", |rows, row| rows.due(row).map_or(Cell::Empty, Cell::Time))),
            (is_due, ("late_by", |rows, row| rows.lateness(row).map_or(Cell::Empty, Cell::Time))),
            (changes && has_clock, ("changeover_start_at", |_, row| row.changeover(0).map_or(Cell::Empty, Cell::At))),
            (changes && has_clock, ("changeover_end_at", |_, row| row.changeover(1).map_or(Cell::Empty, Cell::At))),
            (is_due && has_clock, ("due_at", |rows, row| rows.due(row).map_or(Cell::Empty, Cell::At))),
        ])
    }

    /// How long the work pauses in stops.
    fn stopped(&self, Row { visit, .. }: &Row) -> f64 {
        let calendar = &self.instance.shop().rules().stations[visit.machine].calendar;
        (visit.finish - visit.start) - calendar.open_between(visit.start, visit.finish)
    }

    fn due(&self, row: &Row) -> Option<f64> {
        self.instance.shop().rules().due_of(row.visit.job)
    }

    fn lateness(&self, row: &Row) -> Option<f64> {
        let [_, end] = self.spans[row.position as usize - 1];
        self.due(row).map(|due| if is_late(end, due) { end - due } else { 0.0 })
    }
}

impl Row {
    fn changeover(&self, end: usize) -> Option<f64> {
        self.visit.changeover.map(|ends| ends[end])
    }
}

fn shown(columns: &[(bool, Column)]) -> Vec<Column> {
    columns.iter().filter(|(is_shown, _)| *is_shown).map(|&(_, column)| column).collect()
}

/// What a timetable is built on.
pub(super) fn basis(instance: &Instance) -> &'static str {
    if varies(instance) { "mean times" } else { "fixed times" }
}

/// Drops the noise of binary fractions: 0.1 + 0.2 is written as 0.3. Equal times stay equal.
pub(super) fn tidy(time: f64) -> f64 {
    format!("{time:.12e}").parse().unwrap_or(time)
}
