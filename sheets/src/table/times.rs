//! Collects a table's times, and brings them to one unit.

use std::collections::BTreeSet;

use mombo_model::message::{Result, quoted};
use mombo_model::{Error, Law, limits, option, option_as};
use mombo_notation::cell::{self, Amount, Cell, CellError, Distribution, Marks, Measure, Notation, Scale, Time};
use mombo_notation::{Decimal, Unit};

use super::frame::Frame;
use super::parts::Source;
use crate::Options;
use crate::sheet::{Origin, Row};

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
    /// For the times in `columns`.
    pub(super) fn new(frame: &'a Frame<'a>, columns: &[u32], options: &'a Options) -> Self {
        let (laws, units, stated, first_plain) = Default::default();
        Self { frame, options, marks: marks_of(frame, columns, options), laws, units, stated, first_plain }
    }

    pub(super) fn has_decimal_commas(&self) -> bool {
        self.marks == Marks::Known(Decimal::Comma)
    }

    pub(super) fn notation(&self, column: u32) -> Notation {
        let measure = self.frame.headings.get(&column).and_then(|heading| heading.measure);
        Notation { marks: self.marks, clock: self.options.clock, measure }
    }

    /// Whether the heading, the first cell or a title says that a column's times are for one piece.
    pub(super) fn is_per_piece(&self, column: u32) -> bool {
        let first = self.frame.body.iter().find_map(|row| row.get(column));
        let in_cell = if let Some(Cell::Formatted(_, format)) = first { format.measure } else { None };
        let measure = self.notation(column).measure.or(in_cell);
        measure.map_or(self.frame.per_piece, |measure| measure.per().is_some_and(|unit| !unit.is_container()))
    }

    /// Reads one time. `row_unit` is what a column of units says.
    pub(super) fn read(&mut self, row: Row<'_>, source: &Source, row_unit: Option<Unit>) -> Result<()> {
        let (frame, first) = (self.frame, source.columns[0]);
        let notation = self.notation(source.columns[source.columns.len() - 1]);
        let stated = row_unit.or(notation.measure.and_then(Measure::unit)).or(frame.unit);
        let refusal = |column, cell: Cell, error: CellError| frame.refuse(row, column, error.explain(&cell.shown()));
        let filled = |column| row.get(column).ok_or_else(|| frame.refuse(row, column, empty_cell()));
        let cell = filled(first)?;
        let time = match (source.shape, notation.measure) {
            (_, Some(Measure::Rate(_, unit))) => {
                let rate = cell::number(cell, self.marks).ok().filter(|&rate| rate >= 0.0 && source.shape.is_none());
                let error = || {
                    Error::new(
                        format!("{} is not a rate", quoted(&cell.shown())),
                        "write one number of pieces, or 0 if the job only passes through",
                    )
                };
                let rate = rate.ok_or_else(|| frame.refuse(row, first, error()))?;
                let value = if rate == 0.0 { 0.0 } else { unit.seconds() / rate };
                return self.add_length(row, first, Amount { value, scale: Scale::Clock }, None);
            }
            (None, _) => cell::time(cell, notation),
            (Some(shape), _) => {
                let amount = |&column: &u32| {
                    let cell = filled(column)?;
                    let amount = cell::amount(cell, notation).map_err(|error| refusal(column, cell, error))?;
                    Ok(Amount { scale: amount.scale.or(stated), ..amount })
                };
                shape.of(&source.columns.iter().map(amount).collect::<Result<Vec<_>>>()?)
            }
        };
        self.add(row, first, time.map_err(|error| refusal(first, cell, error))?, stated);
        Ok(())
    }

    /// Adds a time that was worked out from the cell in `column`.
    pub(super) fn add_length(
        &mut self,
        row: Row<'_>,
        column: u32,
        length: Amount,
        row_unit: Option<Unit>,
    ) -> Result<()> {
        let time = Distribution::Fixed
            .of(&[length])
            .map_err(|error| self.frame.refuse(row, column, error.explain(&length.value.to_string())))?;
        self.add(
            row,
            column,
            time,
            row_unit.or(self.notation(column).measure.and_then(Measure::unit)).or(self.frame.unit),
        );
        Ok(())
    }

    fn add(&mut self, row: Row<'_>, column: u32, Time { law, scale }: Time, stated: Option<Unit>) {
        let unit = scale.or(stated).or(self.options.unit).unit();
        self.stated[0].extend(stated);
        self.stated[1].extend(if scale == Scale::Clock { Some(Unit::Minute) } else { unit });
        if unit.is_none() && self.first_plain.is_none() && law != Law::Fixed(0.0) {
            self.first_plain = row.get(column).map(|cell| (self.frame.place(row.index, column), quoted(&cell.shown())));
        }
        self.units.push(unit);
        self.laws.push(law);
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
}

/// Settles the decimal mark from the cells of `columns` that show it.
pub(crate) fn marks_of(frame: &Frame<'_>, columns: &[u32], options: &Options) -> Marks {
    let texts = frame.body.iter().flat_map(|row| columns.iter().filter_map(|&column| row.get(column)?.text()));
    let mut shown = texts.flat_map(cell::marks_shown);
    match (options.decimal, shown.next()) {
        (Some(decimal), _) => Marks::Known(decimal),
        (None, Some(decimal)) if shown.all(|other| other == decimal) => Marks::Known(decimal),
        // Semicolons are what a spreadsheet writes where the comma is the decimal mark.
        (None, None) if !matches!(frame.sheet.origin, Origin::Text { separator: ';', .. }) => Marks::LikelyPoint,
        _ => Marks::Unknown,
    }
}

/// A cell's count of sublots.
pub(crate) fn sublots(cell: Option<Cell<'_>>, marks: Marks) -> Result<u32> {
    let cell = cell.ok_or_else(|| Error::new("the count of sublots is missing", "write a whole number, 1 or more"))?;
    match cell::whole(cell, marks).filter(|&count| count >= 0.0) {
        Some(count) => Ok(limits::check_sublots(count as u64)?),
        None if cell == Cell::Uncalculated => Err(CellError::Uncalculated.explain("")),
        None => Err(Error::new(
            format!("{} is not a count of sublots", quoted(&cell.shown())),
            "write a whole number, 1 or more, in digits alone",
        )),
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
