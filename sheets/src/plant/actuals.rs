//! The columns Actual start and Actual end.

use mombo_model::message::Result;
use mombo_notation::cell;
use mombo_notation::date::WrittenTime;
use mombo_plan::Actual;

use super::cells::Cells;
use super::orders::Orders;
use crate::table::Table;
use crate::{Role, Status};

/// Whether an order has a time under Actual end: in all its rows, since each may be about one machine.
pub(super) fn has_ended(table: &Table<'_>, order: usize) -> bool {
    let Some(column) = table.frame.column(Role::ActualEnd) else { return false };
    let is_length = |cell| cell::amount(cell, Default::default()).is_ok_and(|amount| amount.value > 0.0);
    let is_time =
        |cell| WrittenTime::of_cell(cell).is_some_and(|it| it.has_day() || it.time.is_some()) || is_length(cell);
    table.rows_of(order).all(|row| row.get(column).is_some_and(is_time))
}

/// What has become of each row's order, with times from the plan's start.
pub(super) fn read(orders: &Orders<'_>) -> Result<Vec<Actual>> {
    let (starts, ends) = (times(orders, Role::ActualStart)?, times(orders, Role::ActualEnd)?);
    let mut actuals = Vec::new();
    for (row, name) in orders.table.names.iter().enumerate() {
        let is_open = matches!(orders.stated[row], Status::Open | Status::Running);
        let start = starts[row].iter().copied().reduce(f64::min);
        let end = ends[row].iter().copied().reduce(f64::max).filter(|_| !is_open || has_ended(orders.table, row));
        let is_planned = orders.planned.iter().any(|order| order.row == row);
        // An order of the week before may still have its row.
        let counts = |time: &f64| is_planned || *time > 0.0;
        if let Some(column) = orders.table.frame.column(Role::ActualEnd).filter(|_| is_planned)
            && end.is_some_and(|end| end < start.unwrap_or(0.0).max(0.0))
        {
            let cells = Cells::new(&orders.table.frame, &[], orders.basis);
            let (cause, help) =
                ("is before the order began, or before the plan did", "check the dates, and the result");
            return Err(cells.refuse(orders.table.first_row(row), column, cause, help));
        }
        let (name, product) = (name.clone(), orders.product_name(row));
        actuals.push(Actual { name, product, start: start.filter(counts), end: end.filter(counts), is_open });
    }
    Ok(actuals)
}

/// For each order, the times that its rows have in a column.
fn times(orders: &Orders<'_>, role: Role) -> Result<Vec<Vec<f64>>> {
    let (table, mut all) = (orders.table, vec![Vec::new(); orders.table.names.len()]);
    let Some(column) = table.frame.column(role) else { return Ok(all) };
    let cells = Cells::of_dates(&table.frame, &[column], orders.basis);
    for (order, times) in all.iter_mut().enumerate() {
        for row in table.rows_of(order) {
            if row.get(column).and_then(|cell| cells.written(cell, column)).is_some_and(|it| it.time.is_none()) {
                return Err(cells.refuse(row, column, "has no time of day", "write it as in 2027-03-01 14:25"));
            }
            times.extend(cells.moment(row, column, None, 0)?);
        }
    }
    Ok(all)
}
