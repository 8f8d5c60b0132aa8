//! The cells of a plant's sheets as lengths of time, moments, counts and names.

use mombo_model::message::{Result, quoted};
use mombo_model::{Error, Law, option_as};
use mombo_notation::cell::{self, Cell, CellError, Marks, Measure, Notation, Scale};
use mombo_notation::names::{Names, key};
use mombo_notation::wall_time::{WallTime, about};
use mombo_notation::{DateOrder, QuantityUnit, Unit};

use super::machines::Machines;
use crate::Options;
use crate::sheet::Row;
use crate::table::{Frame, marks_of};

/// What every sheet's values are counted in and from.
#[derive(Clone, Copy)]
pub(super) struct Basis<'a> {
    pub(super) options: &'a Options,
    pub(super) unit: Option<Unit>,
    pub(super) start: Option<WallTime>,
    /// The order of day and month that the plant's dates show.
    pub(super) order: Option<DateOrder>,
}

impl Basis<'_> {
    /// Whether the orders' progress and the machines that are down count. They came after an earlier plan.
    pub(super) fn is_of_today(self) -> bool {
        self.options.as_planned.is_none()
    }

    /// So many seconds, in the instance's unit.
    pub(super) fn in_unit(self, seconds: f64) -> Result<f64, Error> {
        Ok(Unit::Second.convert(seconds, self.unit.ok_or_else(needs_unit)?))
    }
}

/// Its cause is to follow the text that was read.
fn needs_unit() -> Error {
    let help = format!("put a unit in each machine's heading, as in Mix (min), or give {}", option_as("unit", "min"));
    Error::new("is a real time, but the machines' times have no unit", help)
}

/// Reads some columns of one table. An empty cell, or one with a dash, gives `None`.
pub(super) struct Cells<'a> {
    pub(super) frame: &'a Frame<'a>,
    pub(super) basis: Basis<'a>,
    pub(super) marks: Marks,
}

impl<'a> Cells<'a> {
    pub(super) fn new(frame: &'a Frame<'a>, columns: &[u32], basis: Basis<'a>) -> Self {
        Self { frame, basis, marks: marks_of(frame, columns, basis.options) }
    }

    /// For columns of dates, whose own order of day and month comes before the plant's.
    pub(super) fn of_dates(frame: &'a Frame<'a>, columns: &[u32], basis: Basis<'a>) -> Self {
        Self::new(frame, columns, Basis { order: frame.date_order(columns, basis.options).or(basis.order), ..basis })
    }

    pub(super) fn get(&self, row: Row<'a>, column: u32) -> Result<Option<Cell<'a>>> {
        match self.frame.cell(row, column) {
            Some(Cell::Uncalculated) => Err(self.frame.refuse(row, column, CellError::Uncalculated.explain(""))),
            Some(cell) if cell.is_dash() || matches!(cell, Cell::Text("n/a" | "N/A")) => Ok(None),
            cell => Ok(cell),
        }
    }

    /// Refuses a cell. `cause` follows its text.
    pub(super) fn refuse(
        &self,
        row: Row<'_>,
        column: u32,
        cause: impl std::fmt::Display,
        help: impl std::fmt::Display,
    ) -> Error {
        self.refuse_for(row, column, Error::new(cause, help))
    }

    pub(super) fn refuse_for(&self, row: Row<'_>, column: u32, error: Error) -> Error {
        self.frame.refuse(row, column, about(&row.get(column).map(Cell::shown).unwrap_or_default(), error))
    }

    pub(super) fn missing(&self, row: Row<'_>, column: u32, what: &str) -> Error {
        self.frame.refuse(row, column, Error::new(format!("the {what} is missing"), "write it, or delete the row"))
    }

    pub(super) fn notation(&self, column: u32) -> Notation {
        let measure = self.frame.measure(column);
        Notation { marks: self.marks, clock: self.basis.options.clock, measure }
    }

    /// The unit of a column's plain numbers, if the sheet or the user states one.
    pub(super) fn stated_unit(&self, column: u32) -> Option<Unit> {
        self.frame.time_unit(column).or(self.frame.unit).or(self.basis.options.unit)
    }

    /// A law of the cell's `scale`, in the instance's unit.
    pub(super) fn converted(&self, row: Row<'_>, column: u32, law: Law, scale: Scale) -> Result<Law> {
        match (scale.or(self.stated_unit(column)).unit(), self.basis.unit) {
            (Some(from), Some(to)) => Ok(cell::rescaled(&law, from, to)),
            (Some(_), None) if law != Law::Fixed(0.0) => Err(self.refuse_for(row, column, needs_unit())),
            _ => Ok(law),
        }
    }

    /// A length of time or a distribution, in the instance's unit.
    pub(super) fn law(&self, row: Row<'a>, column: u32) -> Result<Option<Law>> {
        let Some(cell) = self.get(row, column)? else { return Ok(None) };
        let time = match cell {
            Cell::Formatted(_, format) if format.has_unknown_unit() => Err(CellError::UnknownUnit),
            Cell::Formatted(_, format) if format.measure.and_then(Measure::per).is_some() => Err(CellError::NotATime),
            _ => cell::time(cell, self.notation(column)),
        };
        let time = time.map_err(|error| {
            let error = if error == CellError::Placeholder { CellError::NotATime } else { error };
            self.frame.refuse(row, column, error.explain(&cell.shown()))
        })?;
        self.converted(row, column, time.law, time.scale).map(Some)
    }

    /// One length of time.
    pub(super) fn length(&self, row: Row<'a>, column: u32) -> Result<Option<f64>> {
        let varies = || self.refuse(row, column, "is a distribution", "write one number or duration here");
        self.law(row, column)?.map(|law| law.fixed().ok_or_else(varies)).transpose()
    }

    /// A number of zero or more, which is `what` the column holds.
    pub(super) fn number(&self, row: Row<'a>, column: u32, what: &str) -> Result<Option<f64>> {
        let has_other_unit = |cell| match cell {
            Cell::Formatted(_, format) => {
                format.measure.is_some_and(|it| !it.quantity().is_some_and(QuantityUnit::is_container))
            }
            _ => false,
        };
        let read = |cell| match cell::number(cell, self.marks) {
            Ok(number) if number >= 0.0 && !has_other_unit(cell) => Ok(number),
            Err(error @ CellError::UnclearMark) => Err(self.frame.refuse(row, column, error.explain(&cell.shown()))),
            _ => Err(self.refuse(
                row,
                column,
                format!("is not {what}"),
                "write a number of zero or more, in digits alone",
            )),
        };
        self.get(row, column)?.map(read).transpose()
    }

    /// A whole number up to `most`.
    pub(super) fn count(&self, row: Row<'a>, column: u32, what: &str, most: u32) -> Result<Option<u32>> {
        match self.number(row, column, what)? {
            Some(count) if count.fract() != 0.0 || count > most.into() => Err(self.refuse(
                row,
                column,
                format!("is not {what}"),
                format!("write a whole number, up to the limit of {most}"),
            )),
            count => Ok(count.map(|count| count as u32)),
        }
    }

    /// The place of a cell's name among `names`, which are the `what`.
    pub(super) fn name(&self, row: Row<'a>, column: u32, names: &Names<'_>, what: &str) -> Result<Option<usize>> {
        let find = |name: &str| {
            names
                .find(name)
                .ok_or_else(|| self.refuse(row, column, format!("is none of the {what}"), names.advice(name, what)))
        };
        self.get(row, column)?.map(|cell| find(&cell.shown())).transpose()
    }

    /// The machines that a cell names, each by itself or by its stage or line. `None` stands for all.
    pub(super) fn machines(
        &self,
        row: Row<'a>,
        column: Option<u32>,
        machines: &Machines,
    ) -> Result<Option<Vec<usize>>> {
        let Some(column) = column else { return Ok(None) };
        let Some(text) = self.get(row, column)?.map(Cell::shown) else { return Ok(None) };
        match machines.listed(&text, Machines::named_or_on_line) {
            Ok(named) => Ok(Some(named).filter(|named| !named.is_empty())),
            Err(_) if matches!(&*key(&text), "*" | "all" | "any" | "line" | "whole line" | "alle") => Ok(None),
            Err(name) => Err(self.frame.refuse(row, column, machines.unknown(&name))),
        }
    }

    pub(super) fn yes_or_no(&self, row: Row<'a>, column: u32) -> Result<Option<bool>> {
        let unclear = || self.refuse(row, column, "is neither yes nor no", "write yes or no");
        self.frame.cell(row, column).map(|cell| yes_or_no(&cell.shown()).ok_or_else(unclear)).transpose()
    }
}

pub(super) fn yes_or_no(text: &str) -> Option<bool> {
    match &*key(text) {
        "yes" | "y" | "true" | "1" | "x" | "✓" | "✔" | "ja" | "oui" | "si" | "sí" | "wahr" => Some(true),
        "no" | "n" | "false" | "0" | "-" | "–" | "none" | "nein" | "non" | "falsch" => Some(false),
        _ => None,
    }
}

/// `"Mix"`, for a message.
pub(super) fn on(machine: &str) -> String {
    format!("on {}", quoted(machine))
}
