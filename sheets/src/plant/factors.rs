//! The sheet Time factors, which corrects estimates that have proved too short or too long.

use std::ops::RangeInclusive;

use mombo_model::Law;
use mombo_model::message::Result;
use mombo_notation::cell::{self, Measure, scaled};
use mombo_notation::names::{Names, key};

use super::cells::Cells;
use super::machines::Machines;
use super::orders::Orders;
use crate::sheet::Row;
use crate::table::{Frame, Usage};
use crate::{Role, Summary};

/// Beyond these, a factor is more likely a percentage or a slip.
const FACTORS: RangeInclusive<f64> = 0.1..=5.0;

/// Multiplies `laws`, which are by operation, by every row that is for them.
pub(super) fn apply(
    frame: &Frame<'_>,
    orders: &Orders<'_>,
    machines: &Machines,
    laws: &mut [Option<Law>],
    summary: &mut Summary,
) -> Result<()> {
    let column = frame.required(Role::Factor)?;
    let cells = Cells::new(frame, &[column], orders.basis);
    let rows = 0..orders.table.names.len();
    let products: Vec<String> = rows.map(|row| orders.product_name(row)).collect();
    let listed = orders.products.map_or(&products, |table| &table.names);
    let mut known: Vec<&String> = listed.iter().collect();
    known.sort_by_cached_key(|name| key(name));
    known.dedup_by_key(|name| key(name));
    let (names, keys) = (Names::new(known.iter().copied()), Vec::from_iter(products.iter().map(|name| key(name))));
    for &row in &frame.body {
        let factor = factor(&cells, row, column)?;
        let product = frame.column(Role::Product).map(|column| cells.name(row, column, &names, "products"));
        let product = product.transpose()?.flatten().map(|place| key(known[place]));
        let named = cells.machines(row, frame.column(Role::MachineName), machines)?;
        let named = named.unwrap_or_else(|| (0..machines.len()).collect());
        for (order, laws) in orders.planned.iter().zip(laws.chunks_mut(machines.len())) {
            if product.as_ref().is_none_or(|product| *product == keys[order.row]) {
                for &machine in &named {
                    laws[machine] = laws[machine].as_ref().map(|law| scaled(law, |time| time * factor));
                }
            }
        }
    }
    let usage = Usage::default();
    usage.add_roles(frame);
    usage.report(frame, "the factors' ", summary);
    Ok(())
}

fn factor<'a>(cells: &Cells<'a>, row: Row<'a>, column: u32) -> Result<f64> {
    let cell = cells.get(row, column)?.ok_or_else(|| cells.missing(row, column, "factor"))?;
    let factor = match cell::measured(cell, cells.marks) {
        Ok((factor, None)) => Some(factor),
        Ok((percent, Some(Measure::Percent))) if !cell.shown().starts_with('+') => Some(percent / 100.0),
        _ => None,
    };
    let (least, most) = FACTORS.into_inner();
    let help = format!("write {least} to {most}, such as 1.1 for times that are a tenth longer");
    factor.filter(|factor| FACTORS.contains(factor)).ok_or_else(|| cells.refuse(row, column, "is not a factor", help))
}
