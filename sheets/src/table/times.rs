//! Collects a table's times and rates, and brings them to one unit of time.

use std::collections::BTreeSet;

use mombo_model::message::{Result, quoted, rounded};
use mombo_model::{Error, Law, limits, option, option_as};
use mombo_notation::cell::{self, Amount, Cell, CellError, Distribution, Marks, Measure, Notation, Scale, Term, Time};
use mombo_notation::{Decimal, Unit};

use super::frame::Frame;
use super::parts::Source;
use super::quantities::{units_in, with_likely_mark};
use super::usage::Usage;
use crate::sheet::{Origin, Row};
use crate::work::{Per, Work};
use crate::{Options, Role};

/// Times in the order in which they are read.
pub(super) struct Times<'a> {
    frame: &'a Frame<'a>,
    options: &'a Options,
    marks: Marks,
    works: Vec<Work>,
    /// The units of each work's fixed time, and of the one that grows.
    units: Vec<[Option<Unit>; 2]>,
    /// The units that headings state, and those that cells do.
    stated: [BTreeSet<Unit>; 2],
    /// The first number without any unit: its place and text.
    first_plain: Option<(String, String)>,
}

impl<'a> Times<'a> {
    /// For the times in `columns`.
    pub(super) fn new(frame: &'a Frame<'a>, columns: &[u32], options: &'a Options) -> Self {
        let (works, units, stated, first_plain) = Default::default();
        Self { frame, options, marks: marks_of(frame, columns, options), works, units, stated, first_plain }
    }

    pub(super) fn has_decimal_commas(&self) -> bool {
        self.marks == Marks::Known(Decimal::Comma)
    }

    pub(super) fn notation(&self, column: u32) -> Notation {
        let measure = self.frame.measure(column);
        Notation { marks: self.marks, clock: self.options.clock, measure }
    }

    /// What a column's plain numbers are in: as the row's column of units says, or the heading, or a title.
    fn measure(&self, row: Row<'a>, column: u32) -> Option<Measure> {
        let heading = self.notation(column).measure;
        let is_of_times =
            |measure: &Measure| measure.is_work() && (heading.is_none() || *measure != Measure::MinutesOrMetres);
        let titled = |unit| self.frame.per.map_or(Measure::Time(unit), |per| Measure::TimePer(unit, per));
        match (units_in(self.frame, row).find(is_of_times), heading) {
            (Some(Measure::Time(unit)), Some(Measure::TimePer(_, per))) => Some(Measure::TimePer(unit, per)),
            (in_row, _) => in_row.or(heading).or(self.frame.unit.map(titled)),
        }
    }

    /// Reads one machine's work.
    pub(super) fn read(&mut self, row: Row<'a>, source: &Source) -> Result<()> {
        let (frame, first, last) = (self.frame, source.columns[0], source.columns[source.columns.len() - 1]);
        let (notation, measure) = (self.notation(last), self.measure(row, last));
        let refusal = |column, cell: Cell, error: CellError| frame.refuse(row, column, error.explain(&cell.shown()));
        let filled = |column| match row.get(column) {
            Some(cell @ Cell::Formatted(_, format)) if format.has_unknown_unit() => {
                Err(refusal(column, cell, CellError::UnknownUnit))
            }
            cell => cell.ok_or_else(|| frame.refuse(row, column, empty_cell())),
        };
        let cell = filled(first)?;
        if cell.is_dash() {
            self.units.push([None; 2]);
            self.works.push(Work::NOT_HERE);
            return Ok(());
        }
        let terms = match source.shape {
            None if matches!(measure, Some(Measure::Rate(..))) => {
                with_likely_mark(frame, row, first, self.marks, |marks| {
                    cell::work(cell, Notation { marks, ..notation })
                })
            }
            None => cell::work(cell, notation),
            Some(shape) => {
                let amount = |&column: &u32| {
                    let cell = filled(column)?;
                    let amount = cell::amount(cell, notation).map_err(|error| refusal(column, cell, error))?;
                    // Only the last heading shows that the `min` in `Mix (min)` is a unit, and not the least time.
                    let unit = measure.and(self.measure(row, column).or(measure)).and_then(Measure::unit);
                    Ok(Amount { scale: amount.scale.or(unit), ..amount })
                };
                let time = shape.of(&source.columns.iter().map(amount).collect::<Result<Vec<_>>>()?);
                time.map(|time| (Term { time, measure: None }, None))
            }
        };
        let (term, fixed) = terms.map_err(|error| refusal(first, cell, error))?;
        self.add(row, first, term, measure)?;
        if let Some(Term { time, .. }) = fixed {
            let (last, unit) = (self.works.len() - 1, self.unit_of(row, first, &time, None));
            (self.works[last].fixed, self.units[last][0]) = (Some(time.law), unit);
        }
        Ok(())
    }

    /// Adds a time that was worked out from the cell in `column`.
    pub(super) fn add_length(&mut self, row: Row<'a>, column: u32, length: Amount) -> Result<()> {
        let time = Distribution::Fixed.of(&[length]);
        let time = time.map_err(|error| self.frame.refuse(row, column, error.explain(&length.value.to_string())))?;
        let unit = self.measure(row, column).and_then(Measure::unit);
        self.add(row, column, Term { time, measure: None }, unit.map(Measure::Time))
    }

    /// `stated` is what holds for a term that has no unit of its own.
    fn add(&mut self, row: Row<'_>, column: u32, Term { time, measure }: Term, stated: Option<Measure>) -> Result<()> {
        let (time, per) = match (measure.or(stated), time.law.fixed()) {
            // Under a rate too, 0 says that the job only passes through.
            (Some(Measure::Rate(..)), Some(0.0)) => (Time { scale: Scale::Clock, ..time }, None),
            (Some(Measure::Rate(unit, period)), Some(amount)) if time.scale == Scale::Plain && period < Unit::Day => {
                let time = Time { law: Law::Fixed(period.seconds()), scale: Scale::Clock };
                (time, Some(Per { amount, unit: Some(unit) }))
            }
            (Some(Measure::Rate(_, period)), _) => {
                let shown = quoted(&row.get(column).map(Cell::shown).unwrap_or_default());
                let error = if period == Unit::Day {
                    Error::new(
                        format!("{shown} is for a day, whose working hours are not known"),
                        "give the rate for an hour",
                    )
                } else {
                    Error::new(
                        format!("{shown} is not a rate"),
                        "write one number, or a dash if the job does not go there",
                    )
                };
                return Err(self.frame.refuse(row, column, error));
            }
            (measure, _) => (time, measure.and_then(Measure::per).map(|unit| Per { amount: 1.0, unit: Some(unit) })),
        };
        let unit = self.unit_of(row, column, &time, stated.and_then(Measure::unit));
        self.units.push([unit; 2]);
        self.works.push(match per {
            Some(per) => Work { fixed: None, each: Some((time.law, per)) },
            None => Work { fixed: Some(time.law), each: None },
        });
        Ok(())
    }

    /// The unit that a time is in, which is noted among those that the table uses.
    fn unit_of(&mut self, row: Row<'_>, column: u32, time: &Time, stated: Option<Unit>) -> Option<Unit> {
        let unit = time.scale.or(stated).or(self.options.unit).unit();
        self.stated[0].extend(stated);
        self.stated[1].extend(if time.scale == Scale::Clock { Some(Unit::Minute) } else { unit });
        if unit.is_none() && self.first_plain.is_none() && time.law != Law::Fixed(0.0) {
            self.first_plain = row.get(column).map(|cell| (self.frame.place(row.index, column), quoted(&cell.shown())));
        }
        unit
    }

    /// The times in one unit: the one asked for, else the only one that the table uses, else minutes.
    pub(super) fn finish(mut self) -> Result<(Vec<Work>, Option<Unit>)> {
        let Some(units) = self.stated.iter().find(|units| !units.is_empty()) else {
            return Ok((self.works, self.options.unit));
        };
        if let Some((place, text)) = self.first_plain {
            let help = format!(
                "put a unit in its heading, or say what plain numbers are in, as in {}; or {} the column, if it is no machine",
                option_as("unit", "min"),
                option("ignore")
            );
            return Err(Error::new(format!("{text} has no unit, while other times have one"), help).at(place));
        }
        let only = units.first().copied().filter(|_| units.len() == 1);
        let target = self.options.unit.or(only).unwrap_or(Unit::Minute);
        for (work, units) in self.works.iter_mut().zip(self.units) {
            let laws = [work.fixed.as_mut(), work.each.as_mut().map(|(law, _)| law)];
            for (law, unit) in laws.into_iter().zip(units).filter_map(|(law, unit)| law.zip(unit)) {
                *law = cell::rescaled(law, unit, target);
            }
        }
        Ok((self.works, Some(target)))
    }
}

/// Enters a column of times in `usage`. Rates and times for a quantity are shown in the unit of their heading.
pub(super) fn describe<'w>(
    (frame, usage): (&Frame<'_>, &Usage),
    column: u32,
    role: &str,
    works: impl Iterator<Item = &'w Work>,
    unit: Option<Unit>,
) {
    let works = works.filter(|&work| *work != Work::NOT_HERE);
    let measure = frame.measure(column);
    let Some(measure) = measure.filter(|measure| measure.per().is_some()) else {
        return usage.add_times(column, role, works.map(|work| work.law().mean()), unit);
    };
    let as_written = |work: &Work| {
        let (law, per) = work.each.as_ref()?;
        let pieces = per.amount * per.unit?.counted_in(measure.per()?)?;
        Some(match measure {
            Measure::Rate(_, period) => pieces / unit?.convert(law.mean(), period),
            _ => unit?.convert(law.mean(), measure.unit()?) / pieces,
        })
    };
    usage.add_values(column, role, works.filter_map(as_written), |value| format!("{} {measure}", rounded(value)));
}

/// Settles the decimal mark from the cells of `columns` that show it.
pub(crate) fn marks_of(frame: &Frame<'_>, columns: &[u32], options: &Options) -> Marks {
    let texts = frame.body.iter().flat_map(|row| columns.iter().filter_map(|&column| row.get(column)?.text()));
    let mut shown = texts.flat_map(cell::marks_shown);
    let may_be_thousands = |column: &u32| {
        let is_rate = matches!(frame.headings.get(column).and_then(|heading| heading.measure), Some(Measure::Rate(..)));
        let counts = [Role::Quantity, Role::BatchSize, Role::BaseQuantity, Role::Done, Role::Remaining, Role::Passed];
        is_rate || frame.role(*column).is_some_and(|role| counts.contains(&role))
    };
    match (options.decimal, shown.next(), &frame.sheet.origin) {
        (Some(decimal), ..) => Marks::Known(decimal),
        (None, Some(decimal), _) if shown.all(|other| other == decimal) => Marks::Known(decimal),
        // Semicolons are what a spreadsheet writes where the comma is the decimal mark.
        (None, Some(_), _) | (.., Origin::Text { separator: ';', .. }) => Marks::Unknown,
        // An export writes the text `1.500` for a quantity sooner than a person does for one and a half.
        _ if columns.iter().any(may_be_thousands) => Marks::Unknown,
        _ => Marks::LikelyPoint,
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
        "write the time, or a dash if the job does not go there; leave out what is not the table with {} or {}",
        option("range"),
        option("ignore")
    );
    Error::new("the cell is empty, where a time belongs", help)
}
