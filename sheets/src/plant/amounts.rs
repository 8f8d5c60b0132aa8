//! How much of each order is left to make, in sublots and in pieces.

use mombo_model::message::{Result, quoted, rounded};
use mombo_model::{Error, limits, option_as};
use mombo_notation::words::words;

use super::cells::{Cells, yes_or_no};
use super::orders::{Column, Order, Orders, Status};
use crate::sheet::Row;
use crate::table::{self, Field};

#[derive(Clone, Copy)]
pub(super) struct Amount {
    pub(super) sublots: u32,
    /// In a full sublot, if that is known.
    pub(super) pieces: Option<f64>,
    /// The share of those in the last sublot.
    pub(super) last_share: f64,
    /// The sublots that have left the line, and are not among `sublots`.
    pub(super) done: u32,
}

impl Amount {
    fn of_sublots(sublots: u32, pieces: Option<f64>) -> Self {
        Self { sublots, pieces, last_share: 1.0, done: 0 }
    }

    fn of_pieces(quantity: f64, batch: f64) -> Result<Self> {
        let full = quantity / batch;
        let sublots = limits::check_sublots((full - 1e-9).ceil() as u64)?;
        Ok(Self { sublots, pieces: Some(batch), last_share: (full - f64::from(sublots - 1)).min(1.0), done: 0 })
    }

    fn quantity(self) -> Option<f64> {
        Some(self.pieces? * (f64::from(self.sublots - 1) + self.last_share))
    }
}

/// The amount of each order. Without `counts_pieces`, only a column of sublots is read.
pub(super) fn read(orders: &Orders<'_>, counts_pieces: bool, notes: &mut Vec<String>) -> Result<Vec<Amount>> {
    let columns = |field| if counts_pieces { orders.columns(field) } else { Ok(Vec::new()) };
    let mut counts: Vec<Column> = orders
        .tables()
        .filter_map(|(table, of_products)| Some(Column { table, column: table.sublots_column?, of_products }))
        .collect();
    let is_counted = |column: &Column<'_>| {
        counts.iter().any(|count| (count.column, count.of_products) == (column.column, column.of_products))
    };
    let (mut quantities, batches) = (columns(Field::Quantity)?, columns(Field::BatchSize)?);
    quantities.retain(|column| !column.of_products && !is_counted(column));
    let is_by_pieces = !quantities.is_empty() && !batches.is_empty();
    if counts.is_empty() && !is_by_pieces {
        counts
            .extend(columns(Field::Containers)?.into_iter().find(|column| is_sublot_elsewhere(orders, column.title())));
    }
    let has_piece_times = orders.tables().any(|(table, _)| table.machines.iter().any(|machine| machine.per_piece));
    quantities.retain(|_| is_by_pieces || has_piece_times);

    let count = |cells: &Cells<'_>, row: Row<'_>, column| {
        let count = row.get(column).map(|cell| table::sublots(Some(cell), cells.marks)).transpose();
        count.map(|count| count.map(f64::from)).map_err(|error| cells.frame.refuse(row, column, error))
    };
    let sublots = orders.numbers(&counts, "sublots", &count, &rounded)?;
    let positive = |what| {
        move |cells: &Cells<'_>, row: Row<'_>, column| match cells.number(row, column, what)? {
            Some(0.0) => {
                Err(cells.refuse(row, column, format!("is not {what}"), "write more than 0, or delete the row"))
            }
            number => Ok(number),
        }
    };
    let quantity = orders.numbers(&quantities, "quantity", &positive("a quantity"), &rounded)?;
    let batch = orders.numbers(&batches, "pieces in a sublot", &positive("a batch size"), &rounded)?;

    let amount =
        |(job, &order): (usize, &Order)| match (sublots[job].map(|count| count as u32), quantity[job], batch[job]) {
            (Some(count), Some(quantity), batch) => {
                let by_batch = batch
                    .and_then(|batch| Amount::of_pieces(quantity, batch).ok())
                    .filter(|amount| amount.sublots == count);
                Ok(by_batch.unwrap_or(Amount::of_sublots(count, Some(quantity / f64::from(count)))))
            }
            (Some(count), None, batch) => Ok(Amount::of_sublots(count, batch)),
            (None, Some(quantity), Some(batch)) => {
                Amount::of_pieces(quantity, batch).map_err(|error| quantities[0].refuse(order, error))
            }
            (None, ..) if !counts.is_empty() => {
                Err(counts[0].refuse(order, table::sublots(None, Default::default()).unwrap_err()))
            }
            (None, quantity, _) if is_by_pieces => {
                let (column, what) =
                    if quantity.is_none() { (quantities[0], "quantity") } else { (batches[0], "batch size") };
                Err(column.refuse(
                    order,
                    Error::new(format!("{} has no {what}", quoted(orders.name(order))), "write a number of pieces"),
                ))
            }
            (None, quantity, batch) => Ok(Amount::of_sublots(1, quantity.or(batch))),
        };
    if let Some(column) = orders.table.unused_quantity().filter(|_| counts.is_empty() && !is_by_pieces) {
        let title = quoted(orders.own(column).title());
        notes.push(format!(
            "each job is one sublot; if {title} counts them, give {}",
            option_as("sublots-column", &title)
        ));
    }
    orders.planned.iter().enumerate().map(amount).collect()
}

/// Whether another heading, such as `Mix (min/rack)`, shows that `Racks` are the sublots.
fn is_sublot_elsewhere(orders: &Orders<'_>, title: &str) -> bool {
    let plural = words(title).concat();
    let mut headings = orders.tables().flat_map(|(table, _)| table.frame.headings.values());
    headings.any(|heading| {
        words(&heading.title)
            .iter()
            .any(|word| plural.strip_prefix(word.as_str()).is_some_and(|ending| matches!(ending, "s" | "es")))
    })
}

/// Takes off what the column Done says has left the line. An order with some of it done is running.
pub(super) fn take_off_done(orders: &mut Orders<'_>, amounts: &mut Vec<Amount>, notes: &mut Vec<String>) -> Result<()> {
    let Some(source) = orders.table.field(Field::Done)?.map(|column| orders.own(column)) else { return Ok(()) };
    let read = |cells: &Cells<'_>, row: Row<'_>, column| match row
        .get(column)
        .and_then(|cell| cell.text())
        .filter(|text| text.parse::<f64>().is_err())
        .and_then(yes_or_no)
    {
        Some(is_done) => Ok(is_done.then_some(f64::INFINITY)),
        None => cells.number(row, column, "an amount that is done"),
    };
    let show = |done: f64| if done.is_finite() { rounded(done) } else { "all".into() };
    let done = orders.numbers(&[source], "done", &read, &show)?;
    let in_sublots = counts_sublots(orders, source, amounts, &done)?;
    source.table.usage.add_values(
        source.column,
        if in_sublots { "sublots done" } else { "pieces done" },
        done.iter().flatten().copied(),
        show,
    );

    for ((order, amount), done) in orders.planned.iter_mut().zip(amounts.iter_mut()).zip(done) {
        let Some(done) = done.filter(|&done| done > 0.0) else { continue };
        let whole = amount.quantity().filter(|_| !in_sublots).unwrap_or(amount.sublots.into());
        if in_sublots && done.is_finite() && (done.fract() != 0.0 || done > whole) {
            let cause = format!("{done} of {whole} sublots cannot be done");
            return Err(source.refuse(*order, Error::new(cause, "write the whole sublots that have left the line")));
        }
        order.status = if done >= whole * (1.0 - 1e-9) { Status::Finished } else { Status::Running };
        match amount.pieces.filter(|_| !in_sublots) {
            _ if order.status == Status::Finished => amount.sublots = 0,
            Some(pieces) => {
                let left = Amount::of_pieces(whole - done, pieces)?;
                *amount = Amount { done: amount.sublots - left.sublots, ..left };
            }
            None => *amount = Amount { sublots: amount.sublots - done as u32, done: done as u32, ..*amount },
        }
    }
    amounts.retain(|amount| amount.sublots > 0);
    orders.drop_finished(notes)
}

/// Whether Done counts sublots or pieces: as its heading says, else as the orders' amounts are given.
fn counts_sublots(orders: &Orders<'_>, source: Column<'_>, amounts: &[Amount], done: &[Option<f64>]) -> Result<bool> {
    let has = |wanted: Field| orders.table.frame.headings.values().any(|heading| wanted.rank(heading).is_some());
    let knows_pieces = has(Field::Quantity) && amounts.iter().all(|amount| amount.pieces.is_some());
    let mut counts =
        amounts.iter().zip(done).filter_map(|(amount, done)| Some((amount, done.filter(|done| done.is_normal())?)));
    let unclear = |cause: &str, help: &str| {
        Err(source.table.frame.sheet.locate(Error::new(cause, help).at(source.table.frame.top_of(source.column))))
    };
    match Field::counts_sublots(source.title()) {
        _ if counts.clone().next().is_none() => Ok(true),
        Some(false) if !knows_pieces => {
            unclear("pieces are done, but the orders are not given in pieces", "add the columns Qty and Batch size")
        }
        Some(in_sublots) => Ok(in_sublots),
        None if !knows_pieces => Ok(true),
        None if orders.table.sublots_column.is_none() && !has(Field::Containers) => Ok(false),
        None if counts.clone().any(|(amount, done)| done > amount.sublots.into()) => Ok(false),
        // Pieces leave the line in whole sublots.
        None if counts.any(|(amount, done)| Some(done) < amount.pieces && Some(done) < amount.quantity()) => Ok(true),
        None => unclear("this column could count sublots or pieces", "head it Sublots done or Qty done"),
    }
}
