//! What the sheet Line says of one machine's rules.

use mombo_model::message::{Result, rounded};
use mombo_model::{Breakdowns, Buffer, Error, Law, Station, limits};
use mombo_notation::cell::Cell;
use mombo_notation::date::DAY;
use mombo_notation::names::key;
use mombo_notation::words::Phrases;

use super::cells::{Basis, Cells, yes_or_no};
use crate::Role;
use crate::sheet::Row;
use crate::table::{Frame, Quantities};

/// The efficiencies that can be meant, as shares. Above the last, bare numbers are percentages.
const EFFICIENCIES: std::ops::RangeInclusive<f64> = 0.05..=4.0;
/// In the place of a date under Down until.
const FOR_GOOD: Phrases = Phrases(
    "for good, further notice, until further notice, indefinitely, indefinite, forever, permanently, out of service, \
     out of order",
);

#[derive(Default, Clone)]
pub(super) struct Entry {
    pub(super) station: Station,
    pub(super) changes_over: Option<bool>,
    pub(super) down_until: Option<f64>,
    /// The column that says that it is down for good.
    pub(super) out_by: Option<Role>,
    pub(super) breakdowns: Option<Breakdowns>,
    /// The share of its nominal speed at which it works.
    pub(super) efficiency: Option<f64>,
    /// Its setup and its cleanup, which every order needs.
    pub(super) setup: f64,
}

impl Entry {
    /// Whether changeovers that name no machine apply to it.
    pub(super) fn changes_over(&self) -> bool {
        self.changes_over != Some(false)
    }
}

/// The readers of the sheet's columns.
pub(super) struct EntryReader<'a> {
    cells: Cells<'a>,
    dates: Cells<'a>,
    efficiencies: Option<Efficiencies<'a>>,
}

impl<'a> EntryReader<'a> {
    pub(super) fn new(frame: &'a Frame<'a>, basis: Basis<'a>) -> Result<Self> {
        let lengths = [Role::Mtbf, Role::Mttr, Role::Setup, Role::Cleanup].map(|role| frame.column(role));
        let efficiencies = frame.column(Role::Efficiency).map(|column| Efficiencies::new(frame, column, basis));
        Ok(Self {
            cells: Cells::new(frame, &Vec::from_iter(lengths.into_iter().flatten()), basis),
            dates: Cells::of_dates(frame, frame.column(Role::DownUntil).as_slice(), basis),
            efficiencies: efficiencies.transpose()?,
        })
    }

    /// For each column, the first of `rows` that fills it counts.
    pub(super) fn read(&self, rows: &[Row<'a>]) -> Result<Entry> {
        let (cells, frame) = (&self.cells, self.cells.frame);
        let cell =
            |role| filled_cell(frame, rows, role).filter(|_| role != Role::DownUntil || cells.basis.is_of_today());
        let flag = |role| cell(role).map_or(Ok(None), |(row, column)| cells.yes_or_no(row, column));
        let length = |role| cell(role).map_or(Ok(None), |(row, column)| cells.length(row, column));
        let text = |role| cell(role).and_then(|(row, column)| frame.cell(row, column)).map(Cell::shown);
        let out_by = [
            (Role::DownUntil, text(Role::DownUntil).is_some_and(|text| FOR_GOOD.rank(&text).is_some())),
            (Role::Machines, text(Role::Machines).is_some_and(|text| text == "0")),
            (Role::Enabled, flag(Role::Enabled)? == Some(false)),
        ];
        let out_by = out_by.into_iter().find(|&(_, is_out)| is_out).map(|(role, _)| role);
        let down_until = cell(Role::DownUntil).filter(|_| out_by.is_none());
        let failing = cell(Role::Mtbf).or(cell(Role::Mttr)).map_or(rows[0], |(row, _)| row);
        let station = Station {
            capacity: cell(Role::Capacity).map_or(Ok(1), |(row, column)| capacity(cells, row, column))?,
            buffer: cell(Role::Buffer).map_or(Ok(None), |(row, column)| buffer(cells, row, column))?,
            runs_on: flag(Role::RunsOn)? == Some(true),
            needs_crew: text(Role::Crew).is_some_and(|text| says_yes_or_no(&text) != Some(false)),
            ..Station::default()
        };
        let efficiency = cell(Role::Efficiency).zip(self.efficiencies.as_ref());
        Ok(Entry {
            station,
            changes_over: flag(Role::Changeover)?,
            down_until: down_until.map_or(Ok(None), |(row, column)| self.dates.moment(row, column, None, DAY))?,
            out_by,
            breakdowns: failures(cells, failing, frame.column(Role::Mtbf), frame.column(Role::Mttr))?,
            efficiency: efficiency.map_or(Ok(None), |((row, _), reader)| reader.read(row))?,
            setup: length(Role::Setup)?.unwrap_or(0.0) + length(Role::Cleanup)?.unwrap_or(0.0),
        })
    }
}

/// The first of `rows` that fills the column with a role, and that column.
pub(super) fn filled_cell<'a>(frame: &Frame<'_>, rows: &[Row<'a>], role: Role) -> Option<(Row<'a>, u32)> {
    let column = frame.column(role)?;
    rows.iter().find(|row| row.get(column).is_some()).map(|&row| (row, column))
}

/// For a column whose cells may hold a name too.
pub(super) fn says_yes_or_no(text: &str) -> Option<bool> {
    yes_or_no(text).or(matches!(&*key(text), "n/a" | "—").then_some(false))
}

fn capacity<'a>(cells: &Cells<'a>, row: Row<'a>, column: u32) -> Result<u32> {
    match cells.count(row, column, "a capacity", limits::PLACES)? {
        Some(0) => {
            Err(cells.refuse(row, column, "is not a capacity", "write how many sublots it works on at once, 1 or more"))
        }
        count => Ok(count.unwrap_or(1)),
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

fn buffer<'a>(cells: &Cells<'a>, row: Row<'a>, column: u32) -> Result<Option<Buffer>> {
    match cells.frame.cell(row, column).and_then(Cell::text).map(key).as_deref() {
        Some("unlimited" | "infinite" | "inf" | "∞" | "no limit" | "store" | "unbegrenzt") => {
            Ok(Some(Buffer::Unlimited))
        }
        Some("none" | "no") => Ok(Some(Buffer::Places(0))),
        _ => Ok(cells.count(row, column, "a number of places, or unlimited", limits::PLACES)?.map(Buffer::Places)),
    }
}

/// A repair that is given by its mean alone is exponential.
fn failures<'a>(cells: &Cells<'a>, row: Row<'a>, mtbf: Option<u32>, mttr: Option<u32>) -> Result<Option<Breakdowns>> {
    let between = mtbf.map_or(Ok(None), |column| cells.length(row, column))?;
    let repair = mttr.map_or(Ok(None), |column| cells.law(row, column))?;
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
