//! The sheet Line: a row for each machine, in line order.

use mombo_model::message::{Result, quoted, rounded};
use mombo_model::{Breakdowns, Buffer, Changeovers, Error, Family, Law, Rules, Station, limits};
use mombo_notation::Unit;
use mombo_notation::cell::Cell;
use mombo_notation::date::DAY;
use mombo_notation::names::{Names, composed, key};

use super::cells::{Basis, Cells};
use crate::sheet::Row;
use crate::table::{Frame, Quantities, Usage};
use crate::{Role, Summary};

/// The efficiencies that can be meant, as shares. Above the last, bare numbers are percentages.
const EFFICIENCIES: std::ops::RangeInclusive<f64> = 0.05..=4.0;

pub(super) struct LineSheet<'a> {
    pub(super) names: Vec<String>,
    pub(super) frame: &'a Frame<'a>,
    /// In line order.
    rows: Vec<Row<'a>>,
    usage: Usage,
    name_column: u32,
}

/// What the line says of one machine.
#[derive(Default, Clone)]
pub(super) struct Entry {
    pub(super) station: Station,
    pub(super) changes_over: Option<bool>,
    pub(super) down_until: Option<f64>,
    pub(super) breakdowns: Option<Breakdowns>,
    /// The share of its nominal speed at which it works.
    pub(super) efficiency: Option<f64>,
    /// Its setup and its cleanup, which every order needs.
    pub(super) setup: f64,
    /// It stands for several machines.
    is_several: bool,
}

impl<'a> LineSheet<'a> {
    /// Finds the machines, which the other sheets are read by.
    pub(super) fn find(frame: &'a Frame<'a>) -> Result<Self> {
        let (name_column, usage, mut rows) = (frame.required(Role::MachineName)?, Usage::default(), frame.body.clone());
        usage.add(name_column, "machine");
        let number = |row: &Row<'_>, column| row.get(column)?.shown().parse::<u32>().ok();
        if let Some(column) =
            frame.column(Role::Step).filter(|&column| rows.iter().all(|row| number(row, column).is_some()))
        {
            rows.sort_by_cached_key(|row| number(row, column));
            usage.add(column, "place in the line");
        }
        limits::check_size(1, rows.len(), 1).map_err(|error| frame.sheet.locate(error))?;
        let mut names: Vec<String> = Vec::new();
        for &row in &rows {
            let error = match row.get(name_column).map(|cell| composed(&cell.shown())) {
                None => Error::new("the machine's name is missing", "write it, or delete the row"),
                Some(name) if names.iter().any(|other| key(other) == key(&name)) => {
                    Error::new("this machine has a row already", "give it one row; for twins write 2 under Machines")
                }
                Some(name) => {
                    names.push(name);
                    continue;
                }
            };
            return Err(frame.refuse(row, name_column, error));
        }
        Ok(Self { names, frame, rows, usage, name_column })
    }

    /// Refuses a machine for which no sheet has times. `headings` are those that could have been meant.
    pub(super) fn no_times(&self, machine: usize, headings: &Names<'_>) -> Error {
        let name = &self.names[machine];
        let help = format!("give it a column of times under the same name; {}", headings.advice(name, "columns"));
        let error = Error::new(format!("no sheet has times for {}", quoted(name)), help);
        self.frame.refuse(self.rows[machine], self.name_column, error)
    }

    /// The family that a machine is set up for, with the row and the column that say so.
    pub(super) fn set_for(&self, machine: usize) -> Option<(String, Row<'a>, u32)> {
        let (row, column) = (self.rows[machine], self.frame.column(Role::SetFor)?);
        self.usage.add(column, "set up for");
        let family = self.frame.cell(row, column)?.shown().into_owned();
        (!matches!(&*key(&family), "-" | "–" | "none")).then_some((family, row, column))
    }

    pub(super) fn read(&self, basis: Basis<'_>) -> Result<Vec<Entry>> {
        let column = |role| self.frame.column(role);
        let lengths = [Role::Mtbf, Role::Mttr, Role::Setup, Role::Cleanup].into_iter().filter_map(column);
        let cells = Cells::new(self.frame, &lengths.collect::<Vec<_>>(), basis);
        let dates = Cells::of_dates(self.frame, column(Role::DownUntil).as_slice(), basis);
        let efficiencies =
            column(Role::Efficiency).map(|column| Efficiencies::new(self.frame, column, basis)).transpose()?;
        let mut entries = Vec::new();
        for &row in &self.rows {
            let [places, machines] = [Role::Capacity, Role::Machines].map(|role| at_once(&cells, row, column(role)));
            let (places, machines) = (places?, machines?);
            let buffer = in_column(column(Role::Buffer), |column| buffer(&cells, row, column))?;
            let length =
                |role| Ok::<_, Error>(in_column(column(role), |column| cells.length(row, column))?.unwrap_or(0.0));
            entries.push(Entry {
                station: Station { capacity: places.saturating_mul(machines), buffer, ..Station::default() },
                changes_over: in_column(column(Role::Changeover), |column| cells.yes_or_no(row, column))?,
                down_until: in_column(column(Role::DownUntil), |column| dates.moment(row, column, None, DAY))?,
                breakdowns: failures(&cells, row, column(Role::Mtbf), column(Role::Mttr))?,
                efficiency: efficiencies.as_ref().map_or(Ok(None), |reader| reader.read(row))?,
                setup: length(Role::Setup)? + length(Role::Cleanup)?,
                is_several: machines > 1,
            });
        }
        self.describe(&entries, basis);
        Ok(entries)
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
        ] {
            self.frame.column(role).into_iter().for_each(|column| self.usage.add(column, what));
        }
    }

    /// Refuses twins that change over. One could do so while the other works, and so an order has a choice.
    pub(super) fn check_twins(&self, entries: &[Entry], rules: &Rules) -> Result<()> {
        let changes_over = |machine: usize| {
            let matrix = rules.stations[machine].changeovers.as_ref();
            let takes_time = |matrix: &Changeovers| {
                let families = 0..matrix.families() as Family;
                families.clone().any(|from| families.clone().any(|to| matrix.mean(from, to) > 0.0))
            };
            matrix.is_some_and(takes_time)
                || rules.setups.iter().skip(machine).step_by(entries.len()).any(|&time| time > 0.0)
        };
        let twins = (0..entries.len()).find(|&machine| entries[machine].is_several && changes_over(machine));
        let Some((machine, column)) = twins.zip(self.frame.column(Role::Machines)) else { return Ok(()) };
        let cause = format!(
            "{} is several machines that each change over, and mombo cannot yet plan a choice of machines",
            quoted(&self.names[machine])
        );
        let help = "plan each machine's orders in a workbook of their own; or, if it is one machine that works on \
                    several sublots at once, head the column Capacity";
        Err(self.frame.refuse(self.rows[machine], column, Error::new(cause, help)))
    }

    pub(super) fn report(&self, summary: &mut Summary) {
        self.usage.report(self.frame, "the line's ", summary);
    }
}

/// Reads a column of efficiencies, written as `85%`, 85 or 0.85.
pub(super) struct Efficiencies<'a> {
    frame: &'a Frame<'a>,
    column: u32,
    reader: Quantities<'a>,
    /// Its bare numbers are percentages.
    in_percent: bool,
}

impl<'a> Efficiencies<'a> {
    pub(super) fn new(frame: &'a Frame<'a>, column: u32, basis: Basis<'_>) -> Result<Self> {
        let (reader, mut in_percent) = (Quantities::new(frame, column, basis.options), false);
        for &row in &frame.body {
            in_percent |=
                reader.read(row)?.is_some_and(|number| !number.is_percent && number.value > *EFFICIENCIES.end());
        }
        Ok(Self { frame, column, reader, in_percent })
    }

    /// As a share.
    pub(super) fn read(&self, row: Row<'a>) -> Result<Option<f64>> {
        let Some(number) = self.reader.read(row)? else { return Ok(None) };
        let share = if number.is_percent || self.in_percent { number.value / 100.0 } else { number.value };
        if number.unit.is_none() && EFFICIENCIES.contains(&share) {
            return Ok(Some(share));
        }
        let cause = format!("an efficiency of {} % cannot be meant", rounded(share * 100.0));
        let help = "write the share of the nominal speed with its sign, as in 85%";
        Err(self.frame.refuse(row, self.column, Error::new(cause, help)))
    }
}

fn in_column<T>(column: Option<u32>, read: impl FnOnce(u32) -> Result<Option<T>>) -> Result<Option<T>> {
    column.map_or(Ok(None), read)
}

/// A number of places or machines, which is 1 unless it is stated.
fn at_once<'a>(cells: &Cells<'a>, row: Row<'a>, column: Option<u32>) -> Result<u32> {
    let Some(column) = column else { return Ok(1) };
    match cells.count(row, column, "a capacity", limits::PLACES)? {
        Some(0) => {
            Err(cells.refuse(row, column, "is not a capacity", "write how many sublots it works on at once, 1 or more"))
        }
        count => Ok(count.unwrap_or(1)),
    }
}

fn buffer<'a>(cells: &Cells<'a>, row: Row<'a>, column: u32) -> Result<Option<Buffer>> {
    match cells.frame.cell(row, column).and_then(Cell::text).map(key).as_deref() {
        Some("unlimited" | "infinite" | "inf" | "∞" | "no limit" | "unbegrenzt") => Ok(Some(Buffer::Unlimited)),
        Some("none" | "no") => Ok(Some(Buffer::Places(0))),
        _ => Ok(cells.count(row, column, "a number of places, or unlimited", limits::PLACES)?.map(Buffer::Places)),
    }
}

/// A repair that is given by its mean alone is exponential.
fn failures<'a>(cells: &Cells<'a>, row: Row<'a>, mtbf: Option<u32>, mttr: Option<u32>) -> Result<Option<Breakdowns>> {
    let between = in_column(mtbf, |column| cells.length(row, column))?;
    let repair = in_column(mttr, |column| cells.law(row, column))?;
    let repair = repair.filter(|law| *law != Law::Fixed(0.0) || between > Some(0.0));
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
