//! The sheet Line: a row for each machine, with its stage, its line and its rules.

use mombo_model::message::{Result, quoted, rounded};
use mombo_model::{Error, limits, option};
use mombo_notation::Unit;
use mombo_notation::names::{Names, composed, key};
use mombo_notation::words::is_number;

use super::cells::{Basis, Cells};
use super::entry::{Entry, EntryReader, filled_cell, says_yes_or_no};
use super::machine::{Machine, name_of_twin, name_on_line, split_twin};
use super::machines::Machines;
use crate::sheet::Row;
use crate::table::{Frame, Usage, step_number};
use crate::{Role, Summary};

/// So many twins of a machine are known by their names in the headings of other sheets.
const HEADED_TWINS: u32 = 20;

pub(super) struct LineSheet<'a> {
    pub(super) frame: &'a Frame<'a>,
    usage: Usage,
    name_column: u32,
}

/// The machines.
impl<'a> LineSheet<'a> {
    /// A sheet that lists lines alone has each as one machine.
    pub(super) fn new(frame: &'a Frame<'a>) -> Result<Self> {
        let name_column = frame.required(Role::MachineName).or_else(|error| frame.column(Role::Line).ok_or(error))?;
        limits::check_size(1, frame.body.len(), 1).map_err(|error| frame.sheet.locate(error))?;
        let usage = Usage::default();
        usage.add(name_column, "machine");
        Ok(Self { frame, usage, name_column })
    }

    /// The names under which other sheets may have times: those of machines, of single twins, and of stages.
    pub(super) fn names(&self) -> Vec<String> {
        let mut names: Vec<String> = self.frame.cells(self.name_column).map(|cell| composed(&cell.shown())).collect();
        for &row in &self.frame.body {
            let Some(name) = row.get(self.name_column).map(|cell| composed(&cell.shown())) else { continue };
            let count = self.text(row, Role::Machines).and_then(|count| count.parse().ok()).filter(|&count| count > 1);
            names.extend((1..=count.unwrap_or(0).min(HEADED_TWINS)).map(|number| name_of_twin(&name, number)));
            names.extend(self.text(row, Role::Line).map(|line| name_on_line(&name, &line)));
            names.extend(self.text(row, Role::Stage).filter(|stage| !is_number(stage)));
        }
        let mut seen = std::collections::HashSet::new();
        names.retain(|name| seen.insert(key(name)));
        names
    }

    /// In the order of their rows.
    pub(super) fn machines(&self, basis: Basis<'_>) -> Result<Vec<Machine>> {
        let listed = (0..self.frame.body.len()).map(|place| self.machine(place, basis)).collect::<Result<Vec<_>>>()?;
        let (mut machines, keys) = (Vec::<Machine>::new(), Vec::from_iter(listed.iter().map(|it| key(&it.kind))));
        for (machine, own) in listed.iter().zip(&keys) {
            let is_repeated = keys.iter().filter(|other| *other == own).count() > 1;
            let machine =
                machine.line.as_ref().filter(|_| is_repeated).map_or(machine.clone(), |it| machine.on_line(it));
            if machines.iter().any(|other| key(&other.name) == key(&machine.name)) {
                let error =
                    Error::new("this machine has a row already", "give it one row; for twins write 2 under Machines");
                return Err(self.refuse(&machine, Role::MachineName, error));
            }
            machines.push(machine);
        }
        with_rows_of_twins(&machines).map_err(|error| self.frame.sheet.locate(error))
    }

    fn machine(&self, place: usize, basis: Basis<'_>) -> Result<Machine> {
        let (row, cells) = (self.frame.body[place], Cells::new(self.frame, &[], basis));
        let name = row.get(self.name_column).ok_or_else(|| cells.missing(row, self.name_column, "machine's name"))?;
        let count =
            self.frame.column(Role::Machines).map(|it| cells.count(row, it, "a number of machines", limits::PLACES));
        let lists_lines = self.frame.role(self.name_column) == Some(Role::Line);
        let stage_name = self.text(row, Role::Stage).or(lists_lines.then(|| "Line".into()));
        Ok(Machine {
            line: self.text(row, Role::Line),
            position: stage_name.as_deref().and_then(step_number).or_else(|| step_number(&self.text(row, Role::Step)?)),
            stage_name,
            count: count.transpose()?.flatten().unwrap_or(1).max(1),
            rows: vec![place],
            ..Machine::named(&composed(&name.shown()))
        })
    }

    /// What a row says in the column with a role, unless that is the column of the names.
    fn text(&self, row: Row<'a>, role: Role) -> Option<String> {
        let cell = self.frame.cell(row, self.frame.column(role).filter(|&column| column != self.name_column)?)?;
        let says_none =
            cell.is_dash() || matches!(&*key(&cell.shown()), "none" | "n/a" | "all" | "any" | "both" | "shared");
        (!says_none).then(|| composed(&cell.shown()))
    }

    fn rows(&self, machine: &Machine) -> Vec<Row<'a>> {
        machine.rows.iter().map(|&place| self.frame.body[place]).collect()
    }

    pub(super) fn name_cell(&self, machine: &Machine) -> (Row<'a>, u32) {
        (self.frame.body[machine.rows[0]], self.name_column)
    }

    /// Places an error in a machine's cell with a role, or else at its name.
    pub(super) fn refuse(&self, machine: &Machine, role: Role, error: Error) -> Error {
        let (row, column) = filled_cell(self.frame, &self.rows(machine), role).unwrap_or(self.name_cell(machine));
        self.frame.refuse(row, column, error)
    }

    /// Refuses a machine for which no sheet has times. `headings` are those that could have been meant.
    pub(super) fn no_times(&self, machine: &Machine, headings: &Names<'_>) -> Error {
        let name = &machine.name;
        let help = format!("give it a column of times under the same name; {}", headings.advice(name, "columns"));
        self.refuse(machine, Role::MachineName, Error::new(format!("no sheet has times for {}", quoted(name)), help))
    }
}

/// Their rules.
impl<'a> LineSheet<'a> {
    pub(super) fn entries(&self, machines: &Machines, basis: Basis<'a>) -> Result<Vec<Entry>> {
        let reader = EntryReader::new(self.frame, basis)?;
        let entries = machines.iter().map(|machine| reader.read(&self.rows(machine))).collect::<Result<Vec<_>>>()?;
        self.describe(&entries, basis);
        Ok(entries)
    }

    /// The family that a machine is set up for, with the row and the column that say so.
    pub(super) fn set_for(&self, machine: &Machine) -> Option<(String, Row<'a>, u32)> {
        self.usage.add(self.frame.column(Role::SetFor)?, "set up for");
        let (row, column) = filled_cell(self.frame, &self.rows(machine), Role::SetFor)?;
        let family = self.frame.cell(row, column)?.shown().into_owned();
        (!matches!(&*key(&family), "-" | "–" | "none")).then_some((family, row, column))
    }

    /// The machines that one of `machines` feeds, if its row names any.
    pub(super) fn feeds(&self, machine: &Machine, machines: &Machines) -> Result<Option<Vec<usize>>> {
        let Some(text) = self.rows(machine).into_iter().find_map(|row| self.text(row, Role::Feeds)) else {
            return Ok(None);
        };
        let fed = machines.listed(&text, Machines::named_or_on_line);
        fed.map(Some).map_err(|name| self.refuse(machine, Role::Feeds, machines.unknown(&name)))
    }

    /// What the column Crew calls the crew, if it says more than yes and no.
    pub(super) fn crew_name(&self) -> Result<Option<String>> {
        let Some(column) = self.frame.column(Role::Crew) else { return Ok(None) };
        let name = |&row: &Row<'a>| Some((row, composed(&self.frame.cell(row, column)?.shown())));
        let mut names = self.frame.body.iter().filter_map(name).filter(|(_, name)| says_yes_or_no(name).is_none());
        let Some((row, first)) = names.next() else { return Ok(None) };
        if first.parse::<f64>().is_ok() {
            let cause = format!("{} does not say whether this machine's changeovers wait for a crew", quoted(&first));
            let help = format!(
                "write yes or no, and the crew's size as the setting Crew; if this counts operators, give {}",
                option("ignore")
            );
            return Err(self.frame.refuse(row, column, Error::new(cause, help)));
        }
        let Some((row, second)) = names.find(|(_, other)| key(other) != key(&first)) else { return Ok(Some(first)) };
        let cause =
            format!("{} is a second crew beside {}, and a plant can have only one", quoted(&second), quoted(&first));
        let help = "if they can stand in for each other, write one name, and 2 as the setting Crew; if not, name only \
                    the crew that is short";
        Err(self.frame.refuse(row, column, Error::new(cause, help)))
    }

    fn describe(&self, entries: &[Entry], basis: Basis<'_>) {
        let values = |role, what: &str, value: fn(&Entry) -> Option<f64>, show: &dyn Fn(f64) -> String| {
            if let Some(column) = self.frame.column(role) {
                self.usage.add_values(column, what, entries.iter().filter_map(value), show);
            }
        };
        let time = |time| Unit::show(basis.unit, time);
        let count = |places: f64| if places.is_finite() { rounded(places) } else { "unlimited".into() };
        let behind = |entry: &Entry| Some(entry.station.places_behind().map_or(f64::INFINITY, f64::from));
        values(Role::Buffer, "places behind it", behind, &count);
        values(Role::DownUntil, "down until", |entry| entry.down_until, &|time| basis.show(time));
        values(Role::Mtbf, "time between failures", |entry| Some(entry.breakdowns.as_ref()?.mtbf), &time);
        values(Role::Mttr, "time of a repair", |entry| Some(entry.breakdowns.as_ref()?.repair.mean()), &time);
        values(Role::Efficiency, "efficiency", |entry| entry.efficiency, &|share| {
            format!("{} %", rounded(share * 100.0))
        });
        for (role, what) in [
            (Role::Capacity, "capacity"),
            (Role::Machines, "machines"),
            (Role::Changeover, "whether it changes over"),
            (Role::Setup, "setup for each order"),
            (Role::Cleanup, "cleanup for each order"),
            (Role::Stage, "stage"),
            (Role::Step, "place in the line"),
            (Role::Line, "line"),
            (Role::Feeds, "the machines that it feeds"),
            (Role::Crew, "whether the crew changes it over"),
            (Role::RunsOn, "whether work runs on through a stop"),
            (Role::Enabled, "whether it is in service"),
        ] {
            self.frame.column(role).into_iter().for_each(|column| self.usage.add(column, what));
        }
    }

    pub(super) fn report(&self, summary: &mut Summary) {
        self.usage.report(self.frame, "the line's ", summary);
    }
}

/// A row `Press 2` beside a row `Press` with 2 machines is no third machine. It says where that twin differs.
fn with_rows_of_twins(listed: &[Machine]) -> Result<Vec<Machine>> {
    let twin_in = |machine: &Machine| {
        let (name, number) = split_twin(&machine.name)?;
        Some((listed.iter().position(|other| other.has_twin(number) && key(&other.name) == key(name))?, number))
    };
    let twins: Vec<Option<(usize, u32)>> = listed.iter().map(twin_in).collect();
    let mut machines = Vec::new();
    for (place, machine) in listed.iter().enumerate().filter(|&(place, _)| twins[place].is_none()) {
        if twins.iter().flatten().all(|&(owner, _)| owner != place) {
            machines.push(machine.clone());
            continue;
        }
        for (number, mut twin) in (1..).zip(machine.twins()) {
            let own = listed.iter().zip(&twins).filter(|(_, it)| **it == Some((place, number)));
            twin.rows.splice(..0, own.map(|(row, _)| row.rows[0]));
            machines.push(twin);
        }
        limits::check_size(1, machines.len(), 1)?;
    }
    Ok(machines)
}
