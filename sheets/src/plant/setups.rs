//! What a machine needs for each order, whatever came before: the order's or its product's setup, and the machine's own.

use std::cmp::Reverse;

use mombo_model::message::Result;

use super::cells::{Cells, on};
use super::column::Column;
use super::entry::Entry;
use super::machines::Machines;
use super::orders::Orders;
use crate::Role;

/// The setups by order and machine.
pub(super) fn read(orders: &Orders<'_>, machines: &Machines, line: &[Entry]) -> Result<Vec<f64>> {
    let mut sources = Vec::new();
    for (table, of_products) in orders.tables() {
        for column in table.frame.columns(Role::Setup).filter(|&column| table.has_times_in(column)) {
            let source = Column { table, column, of_products };
            sources.push((source, targets(source, machines, line)?));
        }
    }
    // The later one counts: an order's own setup in the place of its product's, and a machine's in that of its stage's.
    sources.sort_by_key(|(source, targets)| (!source.of_products, Reverse(targets.len())));
    let mut setups = vec![0.0; orders.planned.len() * machines.len()];
    for (source, targets) in sources {
        let (cells, mut found) = (Cells::new(&source.table.frame, &[source.column], orders.basis), Vec::new());
        for (job, &order) in orders.planned.iter().enumerate() {
            for &machine in &targets {
                let Some(row) = machines.row_of(source, order, machine) else { continue };
                if let Some(setup) = cells.length(row, source.column)? {
                    setups[job * machines.len() + machine] = setup;
                    found.push(setup);
                }
            }
        }
        let role = match targets[..] {
            [machine] => format!("setup {}", on(machines[machine].shared_name())),
            _ => "setup".into(),
        };
        source.table.usage.add_times(source.column, role, found, orders.basis.unit);
    }
    setups.iter_mut().zip(line.iter().cycle()).for_each(|(setup, entry)| *setup += entry.setup);
    Ok(setups)
}

/// The machines that a column of setups is for. One that names none is for those that the line says change over.
fn targets(source: Column<'_>, machines: &Machines, line: &[Entry]) -> Result<Vec<usize>> {
    let all = 0..machines.names.len();
    if source.table.frame.machine_of(source.column).is_none() {
        if source.table.is_long() || machines.stages().count() == 1 {
            return Ok(all.collect());
        }
        if line.iter().any(|entry| entry.changes_over.is_some()) {
            return Ok(all.filter(|&machine| line[machine].changes_over()).collect());
        }
    }
    source.machines(machines, "setup")
}
