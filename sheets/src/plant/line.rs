//! The sheet Line: a row for each machine, in line order.

use mombo_model::message::{Result, quoted, rounded};
use mombo_model::{Breakdowns, Buffer, Error, Law, Station, limits};
use mombo_notation::Unit;
use mombo_notation::cell::Cell;
use mombo_notation::date::DAY;
use mombo_notation::names::{Names, composed, key};
use mombo_notation::words::Phrases;

use super::cells::{Basis, Cells, MACHINE, list, required};
use crate::Summary;
use crate::sheet::{Row, Sheet};
use crate::table::{Frame, Usage};

const COLUMNS: [Phrases; 10] = [
    MACHINE,
    Phrases("name, operation, process, step"),
    Phrases("position, step, sequence, seq, order, line order"),
    Phrases(
        "capacity, machines, parallel, parallel machines, number of machines, no of machines, units, count, \
         at once, kapazitat",
    ),
    Phrases(
        "buffer, buffers, buffer after, buffer behind, buffer size, buffer places, buffer capacity, places after, \
         places behind, space after, queue after, puffer",
    ),
    Phrases("changeover, changeovers, change over, has changeover, needs changeover, setup, setups"),
    Phrases(
        "set for, set up for, setup for, set to, current family, current setup, current colour, current color, \
         last family",
    ),
    Phrases("down until, down till, stopped until, available from, available at, back at"),
    Phrases("mtbf, mttf, mean time between failures, time between failures"),
    Phrases("mttr, mean time to repair, repair time, repair"),
];

pub(super) struct LineSheet<'a> {
    pub(super) names: Vec<String>,
    frame: Frame<'a>,
    usage: Usage,
    name_column: u32,
    /// Capacity, buffer, changeover, set for, down until, MTBF and MTTR.
    columns: [Option<u32>; 7],
}

/// What the line says of one machine.
#[derive(Default, Clone)]
pub(super) struct Entry {
    pub(super) station: Station,
    pub(super) changes_over: Option<bool>,
    pub(super) down_until: Option<f64>,
    pub(super) breakdowns: Option<Breakdowns>,
}

impl<'a> LineSheet<'a> {
    /// Finds the machines, which the other sheets are read by.
    pub(super) fn find(sheet: &'a Sheet) -> Result<Self> {
        let (mut frame, [machine, name, position, columns @ ..]) = list(sheet, COLUMNS)?;
        let name_column = required(sheet, machine.or(name), "Machine", "Machine, Capacity and Buffer")?;
        let usage = Usage::default();
        usage.add(name_column, "machine");
        let is_numbered = |&column: &u32| {
            frame.body.iter().all(|row| row.get(column).is_some_and(|cell| cell.shown().parse::<u32>().is_ok()))
        };
        if let Some(column) = position.or(name.filter(|&name| name != name_column)).filter(is_numbered) {
            frame.body.sort_by_cached_key(|row| row.get(column).and_then(|cell| cell.shown().parse::<u32>().ok()));
            usage.add(column, "place in the line");
        }
        limits::check_size(1, frame.body.len(), 1).map_err(|error| sheet.locate(error))?;
        let mut names: Vec<String> = Vec::new();
        for &row in &frame.body {
            let error = match row.get(name_column).map(|cell| composed(&cell.shown())) {
                None => Error::new("the machine's name is missing", "write it, or delete the row"),
                Some(name) if names.iter().any(|other| key(other) == key(&name)) => Error::new(
                    "this machine has a row already",
                    "give it one row; for twin machines write a Capacity of 2",
                ),
                Some(name) => {
                    names.push(name);
                    continue;
                }
            };
            return Err(frame.refuse(row, name_column, error));
        }
        Ok(Self { names, frame, usage, name_column, columns })
    }

    pub(super) fn sheet(&self) -> &'a Sheet {
        self.frame.sheet
    }

    /// Refuses a machine for which no sheet has times. `headings` are those that could have been meant.
    pub(super) fn no_times(&self, machine: usize, headings: &Names<'_>) -> Error {
        let name = &self.names[machine];
        let help = format!("give it a column of times under the same name; {}", headings.advice(name, "columns"));
        let error = Error::new(format!("no sheet has times for {}", quoted(name)), help);
        self.frame.refuse(self.frame.body[machine], self.name_column, error)
    }

    /// The row and the column that say what a machine is set up for, if they do.
    pub(super) fn set_for(&self, machine: usize) -> Option<(&Frame<'a>, Row<'a>, u32)> {
        let (row, column) = (self.frame.body[machine], self.columns[3]?);
        self.usage.add(column, "set up for");
        row.get(column)
            .filter(|cell| !matches!(&*key(&cell.shown()), "-" | "–" | "none"))
            .map(|_| (&self.frame, row, column))
    }

    pub(super) fn read(&self, basis: Basis<'_>) -> Result<Vec<Entry>> {
        let [capacity, buffer, changeover, _, down_until, mtbf, mttr] = self.columns;
        let cells = Cells::new(&self.frame, &Vec::from_iter(mtbf.into_iter().chain(mttr)), basis);
        let dates = Cells::of_dates(&self.frame, down_until.as_slice(), basis);
        let mut entries = vec![Entry::default(); self.names.len()];
        for (entry, &row) in entries.iter_mut().zip(&self.frame.body) {
            if let Some(column) = capacity {
                entry.station.capacity = cells.count(row, column, "a capacity", limits::PLACES)?.unwrap_or(1);
                if entry.station.capacity == 0 {
                    return Err(cells.refuse(
                        row,
                        column,
                        "is not a capacity",
                        "write how many sublots it works on at once, 1 or more",
                    ));
                }
            }
            entry.station.buffer = buffer.map(|column| places(&cells, row, column)).transpose()?.flatten();
            entry.changes_over = changeover.map(|column| cells.yes_or_no(row, column)).transpose()?.flatten();
            entry.down_until = down_until.map(|column| dates.moment(row, column, None, DAY)).transpose()?.flatten();
            entry.breakdowns = failures(&cells, row, mtbf, mttr)?;
        }

        let numbers = |column: Option<u32>, role, value: fn(&Entry) -> Option<f64>, show: &dyn Fn(f64) -> String| {
            column
                .into_iter()
                .for_each(|column| self.usage.add_values(column, role, entries.iter().filter_map(value), show));
        };
        let time = |time| Unit::show(basis.unit, time);
        numbers(capacity, "capacity", |entry| Some(entry.station.capacity.into()), &rounded);
        let count = |places: f64| if places.is_finite() { rounded(places) } else { "unlimited".into() };
        numbers(
            buffer,
            "places behind it",
            |entry| Some(entry.station.places_behind().map_or(f64::INFINITY, f64::from)),
            &count,
        );
        numbers(down_until, "down until", |entry| entry.down_until, &|time| basis.show(time));
        numbers(mtbf, "time between failures", |entry| Some(entry.breakdowns.as_ref()?.mtbf), &time);
        numbers(mttr, "time of a repair", |entry| Some(entry.breakdowns.as_ref()?.repair.mean()), &time);
        changeover.into_iter().for_each(|column| self.usage.add(column, "whether it changes over"));
        Ok(entries)
    }

    pub(super) fn report(&self, summary: &mut Summary) {
        self.usage.report(&self.frame, "the line's ", summary);
    }
}

fn places<'a>(cells: &Cells<'a>, row: Row<'a>, column: u32) -> Result<Option<Buffer>> {
    match row.get(column).and_then(Cell::text).map(key).as_deref() {
        Some("unlimited" | "infinite" | "inf" | "∞" | "no limit" | "unbegrenzt") => Ok(Some(Buffer::Unlimited)),
        Some("none" | "no") => Ok(Some(Buffer::Places(0))),
        _ => Ok(cells.count(row, column, "a number of places, or unlimited", limits::PLACES)?.map(Buffer::Places)),
    }
}

/// A repair that is given by its mean alone is exponential.
fn failures<'a>(cells: &Cells<'a>, row: Row<'a>, mtbf: Option<u32>, mttr: Option<u32>) -> Result<Option<Breakdowns>> {
    let between = mtbf.map(|column| cells.length(row, column)).transpose()?.flatten();
    let repair = mttr
        .map(|column| cells.law(row, column))
        .transpose()?
        .flatten()
        .filter(|law| *law != Law::Fixed(0.0) || between > Some(0.0));
    let refuse = |column: Option<u32>, cause, help| Err(cells.refuse(row, column.unwrap_or(0), cause, help));
    match (between, repair) {
        (None | Some(0.0), None) => Ok(None),
        (Some(0.0), _) => {
            refuse(mtbf, "is no time between failures", "write more than 0, or leave both MTBF and MTTR empty")
        }
        (Some(mtbf), Some(Law::Fixed(mean))) => Ok(Some(Breakdowns { mtbf, repair: Law::Exponential { mean } })),
        (Some(mtbf), Some(repair)) => Ok(Some(Breakdowns { mtbf, repair })),
        (Some(_), None) => refuse(mtbf, "has no MTTR beside it", "give the mean time of a repair too"),
        (None, Some(_)) => refuse(mttr, "has no MTBF beside it", "give the mean working time between failures too"),
    }
}
