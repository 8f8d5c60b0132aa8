//! The columns and the rows of a timetable, whatever file they go to.

use std::collections::HashMap;

use mombo_model::walk::is_late;
use mombo_model::{Instance, Job, Sample, Sequencing, Station, Visit, passages, timetable};
use mombo_notation::Clock;
use mombo_plan::Solution;

use crate::{Operation, Places, operations, varies};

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
    /// By position: when the job starts on its first machine, and when it leaves its last.
    pub(super) spans: Vec<[f64; 2]>,
    pub(super) makespan: f64,
    /// By job, from 1.
    positions: Vec<u32>,
    /// By job and machine. Empty on a single line.
    entries: HashMap<(Job, usize), Entry>,
    /// Each machine's stage, by name.
    stages: Vec<String>,
}

/// What a job's entry in a machine's list adds to its rows.
struct Entry {
    operation: Operation,
    /// The family that the machine is set for before it, and its own.
    families: [String; 2],
    /// Its changeover's place in the crew's list, from 1.
    crew_turn: Option<u32>,
}

impl<'a> Rows<'a> {
    pub(super) fn new(solution: &'a Solution, clock: &'a Clock, times: &'a Sample) -> Self {
        let (instance, order) = (&solution.instance, &solution.shown().order);
        let (places, rules) = (Places::new(instance), instance.shop().rules());
        let spans: Vec<_> =
            passages(times, order).map(|route| [route[0].start, route[route.len() - 1].leave]).collect();
        let makespan = spans.iter().map(|&[_, end]| end).fold(0.0, f64::max);
        let mut positions = vec![0; spans.len()];
        (1..).zip(order.sequence().iter()).for_each(|(position, &job)| positions[usize::from(job)] = position);

        let mut entries = HashMap::new();
        if let Some(lists) = order.lists() {
            let crew_turns: HashMap<_, _> = lists.crew.iter().copied().zip(1..).collect();
            for operation in operations(times, order) {
                let key @ (job, machine) = (operation.job, operation.passage.machine);
                let before = places.family_after(machine, operation.previous).unwrap_or_default();
                let families = [before, places.family(rules.family_of(job))];
                entries.insert(key, Entry { operation, families, crew_turn: crew_turns.get(&key).copied() });
            }
        }
        let stages = rules.stage_numbers().into_iter().map(|stage| places.stage(stage)).collect();
        Self { solution, instance, clock, order, times, spans, makespan, positions, entries, stages }
    }

    /// Job by job on a single line. Elsewhere machine by machine, so that the rows read as each one's list.
    pub(super) fn iter(&self) -> Box<dyn Iterator<Item = Row> + '_> {
        let visits = timetable(self.times, 0, self.order);
        let rows = visits.map(|visit| Row { position: self.positions[usize::from(visit.job)], visit });
        if self.order.lists().is_none() {
            return Box::new(rows);
        }
        let mut rows: Vec<_> = rows.collect();
        rows.sort_by_cached_key(|row| (row.visit.machine, self.entry(row).operation.turn));
        Box::new(rows.into_iter())
    }

    /// The columns that every line has.
    pub(super) fn common_columns(&self) -> Vec<Column> {
        let has_clock = self.clock.start().is_some();
        shown(&[
            (true, ("position", |_, row| Cell::Count(row.position))),
            (true, ("job", |rows, row| Cell::Text(rows.instance.job_name(row.visit.job)))),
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
        let (changes, waits, is_due) = (rules.has_changeovers_or_setups(), rules.has_buffers(), rules.has_due_dates());
        let is_parallel = rules.stations.iter().any(|station| station.capacity > 1 || station.is_pool());
        let (has_lists, has_crew) = (self.order.lists().is_some(), rules.crew > 0);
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
            (has_lists, ("stage", |rows, row| Cell::Text(&rows.stages[row.visit.machine]))),
            (has_lists, ("turn", |rows, row| Cell::Count(rows.entry(row).operation.turn as u32 + 1))),
            (has_lists, ("from_machine", |rows, row| rows.machine(rows.entry(row).operation.from))),
            (has_lists, ("to_machine", |rows, row| rows.machine(rows.entry(row).operation.to))),
            (has_crew, ("crew_turn", |rows, row| rows.crew_turn(row).map_or(Cell::Empty, Cell::Count))),
            (has_crew, ("crew_member", |_, row| row.visit.crew_member.map_or(Cell::Empty, |own| Cell::Count(own + 1)))),
            (has_crew, ("from_family", |rows, row| rows.crew_family(row, 0))),
            (has_crew, ("to_family", |rows, row| rows.crew_family(row, 1))),
        ])
    }

    fn entry(&self, Row { visit, .. }: &Row) -> &Entry {
        &self.entries[&(visit.job, visit.machine)]
    }

    fn machine(&self, machine: Option<usize>) -> Cell<'_> {
        Cell::Text(machine.map_or("", |machine| &self.instance.machine_names()[machine]))
    }

    /// Like the changeover itself, it stands in the first sublot's row.
    fn crew_turn(&self, row: &Row) -> Option<u32> {
        self.entry(row).crew_turn.filter(|_| row.visit.sublot == 0)
    }

    fn crew_family(&self, row: &Row, side: usize) -> Cell<'_> {
        Cell::Text(self.crew_turn(row).map_or("", |_| &self.entry(row).families[side]))
    }

    /// How long the work pauses in stops.
    fn stopped(&self, Row { visit, .. }: &Row) -> f64 {
        let Station { calendar, runs_on, .. } = &self.instance.shop().rules().stations[visit.machine];
        if *runs_on {
            return 0.0;
        }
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
