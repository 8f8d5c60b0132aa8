//! The dispatch lists for the floor: a printed page for each machine and shift with a row for each job, and the crew's.

use mombo_model::{Instance, Rules};
use mombo_notation::times::{Days, MINUTE};
use mombo_plan::{JobOutlook, Risk};
use rust_xlsxwriter::{Workbook, XlsxError};

use super::pages::{self, Line, Section};
use super::rows::{Rows, basis};
use super::shifts::{Shift, crew_shifts, shifts};
use crate::operations::{Operation, crew_operations, operations};
use crate::{Places, Terms, capitalised, carried_columns, change_marks, listed, varies};

/// The sheet that a workbook opens on.
const MACHINES_SHEET: &str = "Dispatch";
const CREW_SHEET: &str = "Crew";
/// Of the input's own columns, so many are printed. A list that tells where each job comes from has less room.
const MOST_CARRIED: usize = 6;
const MOST_CARRIED_WITH_WAYS: usize = 3;
/// The most stops that a page names.
const MOST_STOPS: usize = 4;

struct DispatchLists<'a> {
    rows: &'a Rows<'a>,
    instance: &'a Instance,
    rules: &'a Rules,
    terms: Terms<'a>,
    places: Places<'a>,
    /// Headings, with a text for each job.
    carried: Vec<(String, Vec<String>)>,
    /// By job: what has changed since an earlier plan. Empty without one.
    marks: Vec<&'static str>,
}

/// Adds the lists to `workbook`.
pub(super) fn write(rows: &Rows, workbook: &mut Workbook) -> Result<(), XlsxError> {
    let (instance, rules) = (rows.instance, rows.instance.shop().rules());
    let (terms, places) = (Terms::new(instance, rows.clock).for_list(rows.makespan), Places::new(instance));
    let lists = DispatchLists {
        rows,
        instance,
        rules,
        terms,
        places,
        carried: carried(instance),
        marks: change_marks(rows.solution),
    };
    let footer = format!("Times are a guide, built on {}", basis(instance));
    let mut all: Vec<_> = operations(rows.times, rows.order).collect();
    all.sort_by_key(|operation| operation.passage.machine);

    let by_machine = all.chunk_by(|a, b| a.passage.machine == b.passage.machine);
    let sections: Vec<_> = by_machine.flat_map(|list| lists.machine_sections(list)).collect();
    pages::write(workbook, MACHINES_SHEET, &footer, &sections, |operation, from| lists.machine_line(operation, from))?;
    if !sections.is_empty() {
        workbook.worksheet_from_name(MACHINES_SHEET)?.set_active(true);
    }
    let sections = lists.crew_sections(&crew_operations(rows.order, &all));
    pages::write(workbook, CREW_SHEET, &footer, &sections, |&(turn, own), from| lists.crew_line(turn, own, from))
}

/// The input's own columns, and the families' names unless one of those has them.
fn carried(instance: &Instance) -> Vec<(String, Vec<String>)> {
    let most = if instance.shop().has_lists() { MOST_CARRIED_WITH_WAYS } else { MOST_CARRIED };
    let mut columns: Vec<_> = carried_columns(instance, false).take(most).cloned().collect();
    let families = instance.shop().rules().families.iter();
    let families: Vec<_> = families.map(|&family| Places::new(instance).family(family)).collect();
    if !families.is_empty() && columns.iter().all(|column| column.1 != families) {
        columns.push(("Family".into(), families));
    }
    columns
}

/// Each shift's entries. An entry stands in every shift that one of its `spans` reaches into.
fn by_shift<T: Copy>(shifts: &[Shift], entries: impl Iterator<Item = (T, [Option<[f64; 2]>; 2])>) -> Vec<Vec<T>> {
    let mut lists = vec![Vec::new(); shifts.len()];
    for (entry, spans) in entries {
        let mut next = 0;
        for [from, to] in spans.into_iter().flatten() {
            let first = shifts.partition_point(|shift| shift.span[1] <= from).max(next);
            next = shifts.partition_point(|shift| shift.span[0] < to).max(first);
            lists[first..next].iter_mut().for_each(|list| list.push(entry));
        }
    }
    lists
}

impl DispatchLists<'_> {
    /// The pages of one machine's `list`. A job that has passed the machine already is on none.
    fn machine_sections<'o>(&self, list: &'o [Operation]) -> Vec<Section<&'o Operation>> {
        let machine = list[0].passage.machine;
        let end = list.iter().map(|operation| operation.passage.leave).fold(0.0, f64::max);
        let shifts = shifts(self.instance, self.rows.clock, machine, end);
        let to_do = list.iter().filter(|own| own.passage.working + own.passage.changing > 0.0);
        let entries = to_do.map(|own| (own, [own.passage.changeover, Some([own.passage.start, own.passage.leave])]));
        let rule = self.places.pool_rule(machine, self.terms.job);
        self.sections(&self.places.machine(machine), rule, &shifts, by_shift(&shifts, entries))
    }

    /// The pages of the crew's `list`, whose entries have their turns in it.
    fn crew_sections<'o>(&self, list: &[&'o Operation]) -> Vec<Section<(usize, &'o Operation)>> {
        let shifts = crew_shifts(self.instance, self.rows.clock, self.rows.makespan);
        let entries = list.iter().copied().enumerate().map(|entry| (entry, [entry.1.passage.changeover, None]));
        self.sections(&self.places.crew(), self.places.crew_rule(), &shifts, by_shift(&shifts, entries))
    }

    fn sections<T>(&self, name: &str, rule: Option<String>, shifts: &[Shift], lists: Vec<Vec<T>>) -> Vec<Section<T>> {
        let section = |(&Shift { span: [from, to], ref stops }, entries)| {
            let title = format!("{name}: {} to {}", self.terms.listed(from, Days::Always), self.time(to, from));
            let stops =
                listed(stops.iter().map(|stop| stop.map(|time| self.time(time, from)).join(" to ")), MOST_STOPS);
            let stops = (!stops.is_empty()).then(|| format!("Stops: {stops}."));
            let notes = [Some(format!("Dispatch list for {}.", self.instance.name())), rule.clone(), stops];
            Section { title, note: notes.into_iter().flatten().collect::<Vec<_>>().join(" "), from, entries }
        };
        shifts.iter().zip(lists).filter(|(_, entries)| !entries.is_empty()).map(section).collect()
    }

    /// A job's row on the page of a shift that begins at `shift`.
    fn machine_line(&self, operation: &Operation, shift: f64) -> Line {
        let JobOutlook { job, due, on_time, .. } = self.rows.solution.jobs[operation.position];
        let (job, risk, has_ways) = (usize::from(job), Risk::of(on_time), self.instance.shop().has_lists());
        let mut line = Line::new(risk);
        line.add("Turn", operation.turn + 1);
        line.add_bold(&capitalised(self.terms.job), &self.instance.job_names()[job]);
        if let Some(mark) = self.marks.get(job) {
            line.add_bold("Change", mark);
        }
        self.carried.iter().for_each(|(heading, texts)| line.add(heading, &texts[job]));
        line.add("Sublots", self.sublots_left(operation));
        if has_ways {
            line.add("From", self.places.origin(operation));
        }
        if self.rules.has_changeovers_or_setups() {
            line.add("Changeover before", self.changeover(operation, shift));
        }
        line.add("Start", self.time(operation.passage.start, shift));
        line.add("End", self.time(operation.passage.leave, shift));
        if has_ways {
            line.add("To", self.places.destination(operation));
        }
        if self.rules.has_due_dates() {
            line.add("Due", due.map_or(String::new(), |due| self.terms.listed(due, Days::Always)));
            line.add_bold("Watch", self.warning(risk));
        }
        line.add("Done", "☐");
        line
    }

    fn crew_line(&self, turn: usize, &Operation { job, previous, passage, .. }: &Operation, shift: f64) -> Line {
        let ([from, to], mut line) = (passage.changeover.unwrap_or_default(), Line::new(Risk::Safe));
        line.add("Turn", turn + 1);
        line.add_bold("Machine", self.places.name(passage.machine));
        line.add_bold(&capitalised(self.terms.job), self.instance.job_name(job));
        if !self.rules.families.is_empty() {
            line.add("From family", self.places.family_after(passage.machine, previous).unwrap_or_default());
            line.add("To family", self.places.family(self.rules.family_of(job)));
        }
        line.add("Takes", self.rows.clock.span(passage.changing));
        line.add("Start", self.time(from, shift));
        line.add("End", self.time(to, shift));
        line.add("Done", "☐");
        line
    }

    fn warning(&self, risk: Risk) -> &'static str {
        match risk {
            Risk::Safe => "",
            Risk::AtRisk => "At risk",
            Risk::Late if varies(self.instance) => "LIKELY LATE",
            Risk::Late => "LATE",
        }
    }

    /// `5`, or `2 left of 5` if some have passed the machine already.
    fn sublots_left(&self, operation: &Operation) -> String {
        let (shop, job) = (self.instance.shop(), usize::from(operation.job));
        let (sublots, place) = (shop.sublots()[job], job * shop.machines() + operation.passage.machine);
        match self.instance.recipe().and_then(|recipe| recipe.variation().passed.get(&place)) {
            Some(&passed) if passed > 0 => format!("{} left of {sublots}", sublots - passed),
            _ => sublots.to_string(),
        }
    }

    /// `25 min at 07:10, from Red`
    fn changeover(&self, &Operation { previous, passage, .. }: &Operation, shift: f64) -> String {
        let Some([from, _]) = passage.changeover else { return String::new() };
        let has_families =
            self.rules.stations[passage.machine].changeovers.is_some() && !self.rules.families.is_empty();
        let before = self.places.family_after(passage.machine, previous).filter(|_| has_families);
        let before = before.map_or(String::new(), |family| format!(", from {family}"));
        format!("{} at {}{before}", self.rows.clock.span(passage.changing), self.time(from, shift))
    }

    /// A time, with its day unless that is the one of `shift`.
    fn time(&self, time: f64, shift: f64) -> String {
        let day = |time| self.rows.clock.reading(time, MINUTE).map(|(_, at)| at.date());
        self.terms.listed(time, if day(time) == day(shift) { Days::Never } else { Days::Always })
    }
}
