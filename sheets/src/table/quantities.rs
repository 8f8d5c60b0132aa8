//! Numbers of pieces, kilograms or litres, each with the unit that its cell, its heading or its row gives it.

use mombo_model::Error;
use mombo_model::message::{Result, quoted};
use mombo_notation::cell::{self, Cell, CellError, Marks, Measure};
use mombo_notation::{Decimal, QuantityUnit};

use super::frame::Frame;
use super::times::marks_of;
use crate::sheet::Row;
use crate::{Options, Role};

#[derive(Debug, Clone, Copy)]
pub(crate) struct Quantity {
    pub(crate) value: f64,
    pub(crate) unit: Option<QuantityUnit>,
    pub(crate) is_percent: bool,
}

/// Reads one column of quantities.
pub(crate) struct Quantities<'a> {
    frame: &'a Frame<'a>,
    column: u32,
    marks: Marks,
    stated: Option<Measure>,
}

impl<'a> Quantities<'a> {
    pub(crate) fn new(frame: &'a Frame<'a>, column: u32, options: &Options) -> Self {
        let heading = frame.headings.get(&column);
        let in_name = || {
            let title = &heading?.title;
            let is_ratio = |measure: &Measure| matches!(measure, Measure::Ratio(..));
            // `Qty kg`, `qty_in_t`. In `Pack done` and `Rack size`, no word is the unit of a quantity.
            let last = title.rsplit_once([' ', '_']).and_then(|(_, last)| QuantityUnit::named(last));
            let last = last.filter(|unit| !unit.is_container() && *unit == unit.single()).map(Measure::Quantity);
            let is_percent = title.contains('%') || title.to_lowercase().starts_with("percent");
            Measure::named(title).filter(is_ratio).or(is_percent.then_some(Measure::Percent)).or(last)
        };
        let stated = heading.and_then(|heading| heading.measure).or_else(in_name);
        Self { frame, column, marks: marks_of(frame, &[column], options), stated }
    }

    /// The rack in `Pcs per rack`.
    pub(crate) fn container(&self) -> Option<QuantityUnit> {
        if let Some(Measure::Ratio(_, container)) = self.stated { Some(container) } else { None }
    }

    /// A number of zero or more, in the unit of its cell or else of its heading. A dash gives `None`.
    pub(crate) fn read(&self, row: Row<'a>) -> Result<Option<Quantity>> {
        let is_blank = |cell: &Cell<'_>| matches!(cell, Cell::Text("-" | "–" | "—" | "n/a" | "N/A"));
        self.frame.cell(row, self.column).filter(|cell| !is_blank(cell)).map(|cell| self.of(row, cell)).transpose()
    }

    /// The ends of a range of sizes such as `400..4000` or `0.5..2 t`, if the cell is one. Both are in one unit.
    pub(crate) fn range(&self, row: Row<'a>) -> Result<Option<[Quantity; 2]>> {
        let Some(text) = self.frame.cell(row, self.column).and_then(Cell::text) else { return Ok(None) };
        let Some((low, high)) = text.split_once("..").or(text.split_once('…')) else { return Ok(None) };
        let is_bare = !low.contains(char::is_alphabetic);
        let [low, high] = [low, high].map(|end| self.of(row, Cell::Text(end.trim())).ok().filter(|it| !it.is_percent));
        match low.zip(high) {
            Some((low, high)) if 0.0 < low.value && low.value <= high.value && (is_bare || low.unit == high.unit) => {
                let unit = high.unit.or_else(|| unit_of(self.frame, row));
                Ok(Some([low, high].map(|end| Quantity { unit, ..end })))
            }
            _ => {
                let help = "write the smallest and the largest, above 0 and in one unit, as in 400..4000";
                Err(self.refuse(row, Error::new(format!("{} is not a range of sizes", quoted(text)), help)))
            }
        }
    }

    pub(crate) fn refuse(&self, row: Row<'_>, error: Error) -> Error {
        self.frame.refuse(row, self.column, error)
    }

    fn of(&self, row: Row<'a>, cell: Cell<'_>) -> Result<Quantity> {
        let (frame, column) = (self.frame, self.column);
        let refuse = |cause: &str, help: &str| {
            Err(frame.refuse(row, column, Error::new(format!("{} {cause}", quoted(&cell.shown())), help)))
        };
        let (value, measure) =
            match with_likely_mark(frame, row, column, self.marks, |marks| cell::measured(cell, marks)) {
                Ok((value, measure)) if value >= 0.0 && value.is_finite() => (value, measure.or(self.stated)),
                Err(error @ (CellError::Uncalculated | CellError::UnknownUnit)) => {
                    return Err(frame.refuse(row, column, error.explain(&cell.shown())));
                }
                _ => return refuse("is not a quantity", "write a number of zero or more, as in 250 or 1.5 t"),
            };
        let unit = match measure {
            None | Some(Measure::Percent) => None,
            Some(Measure::Ratio(unit, _)) => Some(unit),
            Some(measure) if measure.quantity().is_some() => measure.quantity(),
            Some(_) => return refuse("is not in a unit of quantity", "write it in pcs, kg, L or m, or the like"),
        };
        Ok(Quantity { value, unit, is_percent: measure == Some(Measure::Percent) })
    }

    /// The size of something: more than zero, and in the unit of its row if it has no other.
    pub(crate) fn size(&self, row: Row<'a>) -> Result<Option<Quantity>> {
        match self.read(row)? {
            Some(Quantity { value, is_percent, .. }) if value == 0.0 || is_percent => {
                let shown = quoted(&row.get(self.column).map(Cell::shown).unwrap_or_default());
                let error = Error::new(format!("{shown} is not a quantity"), "write more than 0, or delete the row");
                Err(self.frame.refuse(row, self.column, error))
            }
            quantity => {
                Ok(quantity.map(|found| Quantity { unit: found.unit.or_else(|| unit_of(self.frame, row)), ..found }))
            }
        }
    }
}

/// The unit of quantity that a row has in a column such as UoM.
pub(crate) fn unit_of(frame: &Frame<'_>, row: Row<'_>) -> Option<QuantityUnit> {
    units_in(frame, row).find_map(Measure::quantity)
}

/// What a row has in the columns of units. A word that is no known unit is asked about.
pub(super) fn units_in<'a>(frame: &'a Frame<'a>, row: Row<'a>) -> impl Iterator<Item = Measure> {
    frame.columns(Role::Unit).filter_map(move |column| {
        let measure = Measure::named(&frame.cell(row, column)?.shown()).filter(|&measure| measure != Measure::Other);
        if measure.is_none() {
            let has_quantities = [Role::Quantity, Role::BatchSize].into_iter().any(|role| frame.column(role).is_some());
            let answers = if has_quantities { ["pcs", "kg", "L", "min"] } else { ["min", "s", "h", "pcs"] };
            frame.ask_word(row, column, "is not a unit that mombo knows", &answers);
        }
        measure
    })
}

/// Reads a cell. If its `1.500` could be either, asks, and goes on with the likelier: a mark of thousands.
pub(super) fn with_likely_mark<T>(
    frame: &Frame<'_>,
    row: Row<'_>,
    column: u32,
    marks: Marks,
    read: impl Fn(Marks) -> Result<T, CellError>,
) -> Result<T, CellError> {
    match read(marks) {
        Err(CellError::UnclearMark) => {
            let has_point = row.get(column).is_some_and(|cell| cell.shown().contains('.'));
            let (likely, answers) =
                if has_point { (Decimal::Comma, ["comma", "point"]) } else { (Decimal::Point, ["point", "comma"]) };
            frame.ask_option(row, column, "could have a thousands mark or a decimal mark", "decimal", &answers);
            read(Marks::Known(likely))
        }
        result => result,
    }
}
