//! A column of the orders or of the products, as an order sees it.

use mombo_model::Error;
use mombo_model::message::{Result, quoted};
use mombo_notation::cell::{Cell, Measure};
use mombo_notation::names::Names;

use super::machines::Machines;
use super::orders::{Order, Orders};
use crate::sheet::Row;
use crate::table::{Quantities, Table};
use crate::{Meaning, Role};

#[derive(Clone, Copy)]
pub(super) struct Column<'a> {
    pub(super) table: &'a Table<'a>,
    pub(super) column: u32,
    pub(super) of_products: bool,
}

impl<'a> Column<'a> {
    /// The place of the order's row, or its product's, in this column's table.
    pub(super) fn place_of(self, order: Order) -> Option<usize> {
        if self.of_products { order.product } else { Some(order.row) }
    }

    /// The row that holds the order's value, or its product's.
    pub(super) fn row_of(self, order: Order) -> Result<Option<Row<'a>>> {
        self.place_of(order).map(|place| self.table.row_for(place, self.column)).transpose()
    }

    pub(super) fn text_of(self, order: Order) -> Option<String> {
        let row = self.table.rows_of(self.place_of(order)?).find(|row| row.get(self.column).is_some())?;
        self.table.frame.cell(row, self.column).map(Cell::shown).map(String::from)
    }

    pub(super) fn title(self) -> &'a str {
        self.table.frame.headings.get(&self.column).map_or("", |heading| &heading.title)
    }

    pub(super) fn measure(self) -> Option<Measure> {
        self.table.frame.measure(self.column)
    }

    pub(super) fn role(self) -> Option<Role> {
        self.table.frame.role(self.column)
    }

    pub(super) fn quantities(self, orders: &Orders<'_>) -> Quantities<'a> {
        Quantities::new(&self.table.frame, self.column, orders.basis.options)
    }

    /// The machines that a heading such as `Mix setup` is about. `what` is its last word.
    pub(super) fn machines(self, machines: &Machines, what: &str) -> Result<Vec<usize>> {
        let frame = &self.table.frame;
        let name = frame.machine_of(self.column).unwrap_or_default();
        Some(machines.named(name)).filter(|named| !named.is_empty()).ok_or_else(|| {
            let example = quoted(&format!("{} {what}", Names::new(&machines.names).nearest(name).unwrap_or("Mix")));
            let cause = format!("{} names no machine of the line", frame.column_name(self.column));
            let help = format!("head it with its machine, as in {example}; {}", machines.advice(""));
            frame.sheet.locate(Error::new(cause, help).at(frame.top_of(self.column)))
        })
    }

    /// Asks what the column means, unless the user has said so. `cause` follows its name.
    pub(super) fn ask(self, cause: &str, answers: &[&str]) {
        if !self.table.frame.is_answered(self.column) {
            self.table.frame.ask(self.column, cause, answers);
        }
    }

    /// Asks which of `units` the column is in.
    pub(super) fn ask_unit(self, cause: &str, units: &[String]) {
        let frame = &self.table.frame;
        let label = frame.headings.get(&self.column).map(|heading| heading.label.as_str());
        let machine = frame.machine_of(self.column).filter(|&name| Some(name) != label).map(String::from);
        let meaning = |unit: &String| Meaning {
            role: self.role().unwrap_or(Role::Machine),
            machine: machine.clone(),
            unit: Some(unit.clone()),
        };
        frame.ask(self.column, cause, &units.iter().map(meaning).collect::<Vec<_>>());
    }

    /// Asks about a unit that does not fit an order's other numbers. Where no answer could change it, refuses the cell.
    pub(super) fn misfit(self, order: Order, cause: &str, units: &[String]) -> Result<()> {
        let frame = &self.table.frame;
        let is_bare = self.text_of(order).is_some_and(|text| !text.contains(char::is_alphabetic));
        let is_open = match self.measure() {
            Some(_) => !frame.is_answered(self.column),
            None => frame.column(Role::Unit).is_none(),
        };
        if is_bare && is_open {
            self.ask_unit(cause, units);
            return Ok(());
        }
        let help = format!("give both in units that convert, such as {} here", units[0]);
        Err(self.refuse(order, Error::new(format!("this {cause}"), help)))
    }

    /// Places an error in the order's cell.
    pub(super) fn refuse(self, order: Order, error: impl Into<Error>) -> Error {
        let place = self.place_of(order).unwrap_or(0);
        let row = self.table.row_for(place, self.column).unwrap_or(self.table.first_row(place));
        self.table.frame.refuse(row, self.column, error)
    }
}
