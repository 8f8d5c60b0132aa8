//! What a machine needs for each order, whatever came before: the order's or its product's setup, and the machine's own.

use mombo_model::message::Result;
use mombo_notation::names::Names;

use super::cells::{Cells, on};
use super::column::Column;
use super::line::Entry;
use super::machines::Machines;
use super::orders::Orders;
use crate::Role;

/// The setups by order and machine. A machine that has `reached` an order is set up for it already.
pub(super) fn read(orders: &Orders<'_>, machines: &Machines, line: &[Entry], reached: &[usize]) -> Result<Vec<f64>> {
    let count = machines.names.len();
    let mut setups = vec![0.0; orders.planned.len() * count];
    // An order's own setup comes second, and so takes the place of its product's.
    for (table, of_products) in orders.tables().collect::<Vec<_>>().into_iter().rev() {
        for column in table.frame.columns(Role::Setup).filter(|&column| table.has_times_in(column)) {
            let (source, mut found) = (Column { table, column, of_products }, Vec::new());
            let (targets, cells) =
                (targets(source, machines, line)?, Cells::new(&table.frame, &[column], orders.basis));
            for (job, &order) in orders.planned.iter().enumerate() {
                for &machine in &targets {
                    let Some(row) = machines.row_of(source, order, machine) else { continue };
                    if let Some(setup) = cells.length(row, column)? {
                        setups[job * count + machine] = setup;
                        found.push(setup);
                    }
                }
            }
            let role = if let [machine] = targets[..] {
                format!("setup {}", on(&machines.names[machine]))
            } else {
                "setup".into()
            };
            table.usage.add_times(column, role, found, orders.basis.unit);
        }
    }
    for (operation, setup) in setups.iter_mut().enumerate() {
        let (job, machine) = (operation / count, operation % count);
        *setup = if machine < reached[job] { 0.0 } else { *setup + line[machine].setup };
    }
    Ok(setups)
}

/// The machines that a column of setups is for. One that names none is for those that the line says change over.
fn targets(source: Column<'_>, machines: &Machines, line: &[Entry]) -> Result<Vec<usize>> {
    let all = 0..machines.names.len();
    if source.table.frame.machine_of(source.column).is_none() {
        if source.table.is_long() || all.len() == 1 {
            return Ok(all.collect());
        }
        if line.iter().any(|entry| entry.changes_over.is_some()) {
            return Ok(all.filter(|&machine| line[machine].changes_over != Some(false)).collect());
        }
    }
    Ok(vec![source.machine(&Names::new(&machines.names), "setup")?])
}
