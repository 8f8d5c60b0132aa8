//! The jobs that are still to be planned, with what their rows and their products' rows say of them.

use mombo_model::message::{Result, counted, quoted, rounded, some_of};
use mombo_model::{Error, Job, Rules, limits};
use mombo_notation::QuantityUnit;
use mombo_notation::cell::Cell;
use mombo_notation::date::DAY;
use mombo_notation::names::{Names, key};
use mombo_plan::BATCH_SIZE_COLUMN;

use super::actuals;
use super::amounts::Amount;
use super::cells::{Basis, Cells};
use super::column::Column;
use crate::Role;
use crate::sheet::Row;
use crate::status::Status;
use crate::table::{self, Table};

/// A job, by its places in the tables.
#[derive(Clone, Copy)]
pub(super) struct Order {
    pub(super) row: usize,
    pub(super) product: Option<usize>,
    pub(super) status: Status,
}

/// Reads the cell in a row and a column.
type ReadNumber<'a, 'b> = dyn Fn(&Cells<'a>, Row<'a>, u32) -> Result<Option<f64>> + 'b;

pub(super) struct Orders<'a> {
    pub(super) table: &'a Table<'a>,
    pub(super) products: Option<&'a Table<'a>>,
    pub(super) basis: Basis<'a>,
    /// The column of the orders that names their products.
    pub(super) product_column: Option<u32>,
    pub(super) planned: Vec<Order>,
    /// The rows of those that are on hold.
    pub(super) held: Vec<usize>,
    /// By row: what Status and Actual end say.
    pub(super) stated: Vec<Status>,
}

impl<'a> Orders<'a> {
    /// Every row, as an open order without a product.
    pub(super) fn new(table: &'a Table<'a>, products: Option<&'a Table<'a>>, basis: Basis<'a>) -> Self {
        let planned = (0..table.names.len()).map(|row| Order { row, product: None, status: Status::Open }).collect();
        let product_column = table.frame.filled(Role::Product);
        Self { table, products, basis, product_column, planned, held: Vec::new(), stated: Vec::new() }
    }

    pub(super) fn name(&self, order: Order) -> &'a str {
        &self.table.names[order.row]
    }

    /// What the order in a row makes. Where no column says so, it is a product of its own.
    pub(super) fn product_name(&self, row: usize) -> String {
        let cell = self.product_column.and_then(|column| self.table.cell(row, column));
        cell.map_or_else(|| self.table.names[row].clone(), |cell| cell.shown().into())
    }

    pub(super) fn own(&self, column: u32) -> Column<'a> {
        Column { table: self.table, column, of_products: false }
    }

    /// Places an error at an order's name.
    pub(super) fn refuse(&self, order: Order, error: Error) -> Error {
        self.own(self.table.name_column.or(self.product_column).unwrap_or(0)).refuse(order, error)
    }

    /// Both tables, the orders' first.
    pub(super) fn tables(&self) -> impl Iterator<Item = (&'a Table<'a>, bool)> + use<'a> {
        std::iter::once((self.table, false)).chain(self.products.map(|table| (table, true)))
    }

    /// The orders' column with a role, unless it is empty.
    pub(super) fn own_column(&self, role: Role) -> Option<Column<'a>> {
        let is_progress = matches!(role, Role::Done | Role::Remaining);
        self.table.frame.filled(role).filter(|_| !is_progress || self.basis.is_of_today()).map(|it| self.own(it))
    }

    /// The columns with a role, the orders' first.
    pub(super) fn columns(&self, role: Role) -> Vec<Column<'a>> {
        let find = |(table, of_products): (&'a Table<'a>, bool)| {
            Some(Column { table, column: table.frame.filled(role)?, of_products })
        };
        self.tables().filter_map(find).collect()
    }

    /// The unit in which an order's product is counted, as a column such as UoM of the products says.
    pub(super) fn products_unit(&self, order: Order) -> Option<QuantityUnit> {
        let products = self.products?;
        table::unit_of(&products.frame, products.first_row(order.product?))
    }

    /// Each order's number from the first of `columns` that has one for it. `show` words a number for the summary.
    pub(super) fn numbers(
        &self,
        columns: &[Column<'a>],
        role: &str,
        read: &ReadNumber<'a, '_>,
        show: &dyn Fn(f64) -> String,
    ) -> Result<Vec<Option<f64>>> {
        let mut numbers = vec![None; self.planned.len()];
        for &source in columns {
            let (cells, mut found) = (Cells::of_dates(&source.table.frame, &[source.column], self.basis), Vec::new());
            for (number, &order) in numbers.iter_mut().zip(&self.planned).filter(|(number, _)| number.is_none()) {
                let Some(row) = source.row_of(order)? else { continue };
                *number = read(&cells, row, source.column)?;
                found.extend(*number);
            }
            source.table.usage.add_values(source.column, role, found, show);
        }
        Ok(numbers)
    }

    pub(super) fn read_statuses(&mut self, notes: &mut Vec<String>) -> Result<()> {
        let cells = Cells::new(&self.table.frame, &[], self.basis);
        let status_column = self.table.frame.filled(Role::Status);
        for order in &mut self.planned {
            if actuals::has_ended(self.table, order.row) {
                order.status = Status::Finished;
            }
            let Some(column) = status_column else { continue };
            let row = self.table.row_for(order.row, column)?;
            let Some(text) = cells.get(row, column)?.map(Cell::shown) else { continue };
            let status = Status::named(&text).unwrap_or_else(|| {
                let guesses = Status::guesses(&text);
                self.table.frame.ask_word(row, column, "is not a status that mombo knows", &guesses.map(Status::name));
                // Whatever it means, the order's other cells are read for their questions.
                Status::Open
            });
            // A status is often left as it was when the end is written down.
            if order.status != Status::Finished {
                order.status = status;
            }
        }
        for role in [Role::Status, Role::ActualStart, Role::ActualEnd] {
            self.table.frame.filled(role).into_iter().for_each(|column| self.table.usage.add(column, role.name()));
        }
        self.stated = self.planned.iter().map(|order| order.status).collect();
        if let Some(as_planned) = &self.basis.options.as_planned {
            for order in &mut self.planned {
                let was_planned = as_planned.orders.contains(&self.table.names[order.row]);
                order.status = if was_planned { Status::Open } else { Status::Finished };
            }
            if self.planned.iter().all(|order| order.status == Status::Finished) {
                return Err(Error::new("it has no order of the earlier plan", "keep the rows of finished orders"));
            }
        }
        self.drop_finished(notes)
    }

    /// Leaves out the orders that are finished or held, and says which.
    pub(super) fn drop_finished(&mut self, notes: &mut Vec<String>) -> Result<()> {
        self.held.extend(self.planned.iter().filter(|order| order.status == Status::Held).map(|order| order.row));
        for (status, why) in [(Status::Finished, "finished"), (Status::Held, "on hold")] {
            let dropped: Vec<Order> = self.planned.extract_if(.., |order| order.status == status).collect();
            let names = some_of(dropped.iter().map(|&order| quoted(self.name(order))), 6);
            notes.extend(
                (!dropped.is_empty())
                    .then(|| format!("{} {why}, and left out: {names}", counted(dropped.len(), "order"))),
            );
        }
        if self.planned.is_empty() {
            return Err(self
                .table
                .frame
                .sheet
                .fault("every order is finished or on hold", "add the orders that are to be planned"));
        }
        Ok(())
    }

    /// Finds each order's product, by the column in which most of them are named.
    pub(super) fn match_products(&mut self) -> Result<()> {
        let Some(products) = self.products else { return Ok(()) };
        let names = Names::new(&products.names);
        let found = |column: u32| {
            self.planned
                .iter()
                .filter(|&&order| self.own(column).text_of(order).is_some_and(|name| names.find(&name).is_some()))
                .count()
        };
        let key_title = products
            .name_column
            .and_then(|column| products.frame.headings.get(&column))
            .map(|heading| key(&heading.title));
        let is_named_alike = |column: &u32| Some(key(&self.table.frame.headings[column].title)) == key_title;
        let holds_text =
            |column: &u32| self.table.cell(self.planned[0].row, *column).is_some_and(|cell| cell.text().is_some());
        let free = self.table.frame.headings.keys().copied().filter(|&column| self.table.is_free(column));
        let is_stated = self.product_column.is_some_and(|column| self.table.frame.is_answered(column));
        let free = free.filter(|_| !is_stated);
        let candidates = free
            .clone()
            .filter(is_named_alike)
            .chain(self.product_column)
            .chain(self.table.name_column)
            .chain(free.filter(holds_text));
        let Some(column) = candidates.collect::<Vec<_>>().into_iter().rev().max_by_key(|&column| found(column)) else {
            return Err(self.table.frame.sheet.fault("no column names the orders' products", "add a column Product"));
        };
        let (cells, what) =
            (Cells::new(&self.table.frame, &[], self.basis), format!("products of {}", products.frame.sheet.name()));
        for order in &mut self.planned {
            order.product = cells.name(self.table.row_for(order.row, column)?, column, &names, &what)?;
        }
        self.table.usage.add(column, "product");
        self.product_column = Some(column);
        Ok(())
    }

    /// Reads the due dates, the weights, and the release dates of the orders that are not `running`.
    pub(super) fn read_dates(&self, running: &[Job], rules: &mut Rules) -> Result<()> {
        let show = |time| self.basis.show(time);
        let own = |role| Vec::from_iter(self.own_column(role));
        let due = own(Role::Due);
        let due_time = self.table.frame.filled(Role::DueTime);
        due_time.into_iter().for_each(|column| self.table.usage.add(column, "time of the due date"));
        rules.due = self.numbers(&due, "due", &|cells, row, column| cells.moment(row, column, due_time, DAY), &show)?;
        let release = self.numbers(
            &own(Role::Release),
            "release",
            &|cells, row, column| cells.moment(row, column, None, 0),
            &show,
        )?;
        rules.release = release.into_iter().map(|release| release.unwrap_or(0.0).max(0.0)).collect();
        running.iter().for_each(|&job| rules.release[usize::from(job)] = 0.0);
        let weight = |cells: &Cells<'a>, row, column| match cells.number(row, column, "a weight")? {
            Some(weight) if weight > limits::WEIGHT => {
                Err(cells.refuse(row, column, "is too large a weight", "write 1 for an ordinary order"))
            }
            weight => Ok(weight),
        };
        let weights = self.numbers(&self.columns(Role::Weight), "weight", &weight, &rounded)?;
        rules.weights = weights.into_iter().map(|weight| weight.unwrap_or(1.0)).collect();
        Ok(())
    }

    /// What the rows say beside the names and the times, as it is shown. A quantity says how much of it is left.
    pub(super) fn details(&self, amounts: &[Amount]) -> Vec<(String, Vec<String>)> {
        let table = self.table;
        let is_of_job = |&column: &u32| self.planned.iter().all(|order| table.row_for(order.row, column).is_ok());
        let is_filled = |&column: &u32| self.planned.iter().any(|order| table.cell(order.row, column).is_some());
        let text = |column: Column<'_>, order: Order, amount: &Amount| {
            let text = column.text_of(order).unwrap_or_default();
            match amount.scale.filter(|_| amount.done > 0.0 && column.role() == Some(Role::Quantity)) {
                Some(scale) => format!("{} left of {text}", rounded(amount.whole() / scale)),
                None => text,
            }
        };
        let cells =
            |column| self.planned.iter().zip(amounts).map(|(&order, amount)| text(column, order, amount)).collect();
        let columns = table.carried().filter(is_filled).filter(is_of_job).map(|column| self.own(column));
        let size = |amount: &Amount| amount.range.map(|range| range.size.to_string()).unwrap_or_default();
        let has_ranges = amounts.iter().any(|amount| amount.range.is_some());
        let sizes = has_ranges.then(|| (BATCH_SIZE_COLUMN.to_owned(), amounts.iter().map(size).collect()));
        sizes.into_iter().chain(columns.map(|column| (column.title().to_owned(), cells(column)))).collect()
    }
}
