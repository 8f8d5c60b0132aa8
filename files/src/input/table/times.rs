//! Collects a table's times, and brings them to one unit.

use std::collections::BTreeSet;

use mombo_model::{Error, Law, limits, option, option_as};

use super::frame::Frame;
use super::parts::Source;
use crate::input::cell::{self, Marks, Notation, Scale, Time};
use crate::input::message::{Result, quoted};
use crate::input::sheet::{Cell, Origin, Row};
use crate::input::{Decimal, Options, Unit};

/// Times in the order in which they are read.
pub(super) struct Times<'a> {
    frame: &'a Frame<'a>,
    options: &'a Options,
    marks: Marks,
    laws: Vec<Law>,
    units: Vec<Option<Unit>>,
    /// The units that headings state, and those that cells do.
    stated: [BTreeSet<Unit>; 2],
    /// The first number without any unit: its place and text.
    first_plain: Option<(String, String)>,
}

impl<'a> Times<'a> {
    /// Settles the decimal mark from the cells of `columns` that show it.
    pub(super) fn new(frame: &'a Frame<'a>, rows: &[Row<'_>], columns: &[u32], options: &'a Options) -> Self {
        let texts = rows.iter().flat_map(|row| columns.iter().filter_map(|&column| row.get(column)?.text()));
        let mut shown = texts.flat_map(cell::marks_shown);
        let marks = match (options.decimal, shown.next()) {
            (Some(decimal), _) => Marks::Known(decimal),
            (None, Some(decimal)) if shown.all(|other| other == decimal) => Marks::Known(decimal),
            // Semicolons are what a spreadsheet writes where the comma is the decimal mark.
            (None, None) if !matches!(frame.sheet.origin, Origin::Text { separator: ';', .. }) => Marks::LikelyPoint,
            _ => Marks::Unknown,
        };
        Self {
            frame,
            options,
            marks,
            laws: Vec::new(),
            units: Vec::new(),
            stated: Default::default(),
            first_plain: None,
        }
    }

    pub(super) fn has_decimal_commas(&self) -> bool {
        self.marks == Marks::Known(Decimal::Comma)
    }

    pub(super) fn len(&self) -> usize {
        self.laws.len()
    }

    /// Holds a place for a time that comes from elsewhere.
    pub(super) fn skip(&mut self) {
        self.laws.push(Law::Fixed(0.0));
        self.units.push(None);
    }

    /// Reads one time. `row_unit` is what a column of units says.
    pub(super) fn read(&mut self, row: Row<'_>, source: &Source, row_unit: Option<Unit>) -> Result<&Law> {
        let (frame, first) = (self.frame, source.columns[0]);
        let heading = source.columns.iter().filter_map(|column| frame.headings.get(column)).next_back();
        let stated = row_unit.or(heading.and_then(|heading| heading.unit())).or(frame.unit);
        let notation =
            Notation { marks: self.marks, clock: self.options.clock.or(heading.and_then(|heading| heading.clock())) };
        let refusal =
            |column, cell: Cell, flaw: cell::Flaw| flaw.explain(&cell.shown()).at(frame.place(row.index, column));
        let filled = |column| row.get(column).ok_or_else(|| empty_cell().at(frame.place(row.index, column)));
        let cell = filled(first)?;
        let time = match source.shape {
            None => cell::time(cell, notation),
            Some(shape) => {
                let amount = |&column: &u32| {
                    let cell = filled(column)?;
                    let amount = cell::amount(cell, notation).map_err(|flaw| refusal(column, cell, flaw))?;
                    Ok(cell::Amount { scale: amount.scale.or(stated), ..amount })
                };
                shape.of(&source.columns.iter().map(amount).collect::<Result<Vec<_>>>()?)
            }
        };
        let Time { law, scale } = time.map_err(|flaw| refusal(first, cell, flaw))?;

        let unit = scale.or(stated).or(self.options.unit).unit();
        self.stated[0].extend(stated);
        self.stated[1].extend(if scale == Scale::Clock { Some(Unit::Minute) } else { unit });
        if unit.is_none() && self.first_plain.is_none() && law != Law::Fixed(0.0) {
            self.first_plain = Some((frame.place(row.index, first), quoted(&cell.shown())));
        }
        self.units.push(unit);
        self.laws.push(law);
        Ok(&self.laws[self.laws.len() - 1])
    }

    /// The times in one unit: the one asked for, else the only one that the table uses, else minutes.
    pub(super) fn finish(mut self) -> Result<(Vec<Law>, Option<Unit>)> {
        let Some(units) = self.stated.iter().find(|units| !units.is_empty()) else {
            return Ok((self.laws, self.options.unit));
        };
        if let Some((place, text)) = self.first_plain {
            let help = format!(
                "say what plain numbers are in, as in {}; or {} the column, if it is no machine",
                option_as("unit", "min"),
                option("ignore")
            );
            return Err(Error::new(format!("{text} has no unit, while other times have one"), help).at(place));
        }
        let only = units.first().copied().filter(|_| units.len() == 1);
        let target = self.options.unit.or(only).unwrap_or(Unit::Minute);
        for (law, unit) in self.laws.iter_mut().zip(self.units) {
            if let Some(unit) = unit.filter(|&unit| unit != target) {
                *law = cell::rescaled(law, unit, target);
            }
        }
        Ok((self.laws, Some(target)))
    }

    /// The count of sublots in a row.
    pub(super) fn sublots(&self, row: Row<'_>, column: u32) -> Result<u32> {
        let count = |cell| cell::whole(cell, self.marks).filter(|&count| count >= 0.0);
        let checked = match row.get(column).map(|cell| (cell, count(cell))) {
            None => Err(Error::new("the count of sublots is missing", "write a whole number, 1 or more")),
            Some((cell, None)) => Err(Error::new(
                format!("{} is not a count of sublots", quoted(&cell.shown())),
                "write a whole number, 1 or more, in digits alone",
            )),
            Some((_, Some(count))) => limits::check_sublots(count as u64).map_err(Error::from),
        };
        checked.map_err(|error| error.at(self.frame.place(row.index, column)))
    }
}

fn empty_cell() -> Error {
    let help = format!(
        "write the time, or 0 if the job only passes through; leave out what is not the table with {} or {}",
        option("range"),
        option("ignore")
    );
    Error::new("the cell is empty, where a time belongs", help)
}
