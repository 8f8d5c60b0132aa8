//! The size of each order: its sublots, and what one of them holds.

use mombo_model::message::{Result, quoted, rounded};
use mombo_model::{Error, limits};
use mombo_notation::words::words;
use mombo_notation::{Dimension, QuantityUnit};

use super::cells::Cells;
use super::column::Column;
use super::orders::{Order, Orders};
use super::ranges::Sizes;
use crate::Role;
use crate::batches::TakenSize;
use crate::sheet::Row;
use crate::table::{self, Quantities, Quantity};
use crate::work::SublotSize;

/// What rounding may add to a whole number of sublots.
pub(crate) const NOISE: f64 = 1e-9;
/// Where only one of a quantity and a batch size has a unit, the other is taken to be in the same one, unless the
/// order would then have fewer or more sublots than this.
const PLAUSIBLE_SUBLOTS: std::ops::Range<f64> = 0.02..500.0;

#[derive(Clone, Copy)]
pub(super) struct Amount {
    pub(super) sublots: u32,
    pub(super) size: SublotSize,
    /// How full the last sublot is.
    pub(super) last_share: f64,
    /// One of what the order's quantity is written in, in the unit of `size`. `None` without a quantity.
    pub(super) scale: Option<f64>,
    /// What has left the line, and is no longer among `sublots`; counted as [`Self::whole`] is.
    pub(super) done: f64,
    /// If its batch size is a range.
    pub(super) range: Option<TakenSize>,
}

impl Amount {
    fn of_sublots(sublots: u32, size: SublotSize) -> Self {
        Self { sublots, size, last_share: 1.0, scale: None, done: 0.0, range: None }
    }

    /// A full sublot: its size, or 1 if that is not known.
    pub(super) fn full(&self) -> f64 {
        self.size.amount.unwrap_or(1.0)
    }

    /// All its sublots together.
    pub(super) fn whole(&self) -> f64 {
        self.full() * (f64::from(self.sublots - 1) + self.last_share)
    }

    /// With as many sublots as `whole` needs.
    pub(super) fn holding(self, whole: f64) -> Result<Self> {
        let filled = whole / self.full();
        let sublots = limits::check_sublots((filled - NOISE).ceil().max(1.0) as u64)?;
        let last_share = filled - f64::from(sublots - 1);
        Ok(Self { sublots, last_share: if last_share > 1.0 - NOISE { 1.0 } else { last_share }, ..self })
    }
}

/// A quantity, and the column that it came from.
type Found<'a> = (Quantity, Column<'a>);

/// The amount of each order, with nothing taken off for what is done.
pub(super) fn read(orders: &Orders<'_>) -> Result<Vec<Amount>> {
    let sublot_columns: Vec<Column> = orders
        .tables()
        .filter_map(|(table, of_products)| Some(Column { table, column: table.sublots_column?, of_products }))
        .collect();
    let count = |cells: &Cells<'_>, row: Row<'_>, column| {
        let count = row.get(column).map(|cell| table::sublots(Some(cell), cells.marks)).transpose();
        count.map(|count| count.map(f64::from)).map_err(|error| cells.frame.refuse(row, column, error))
    };
    let counts = orders.numbers(&sublot_columns, "sublots", &count, &rounded)?;
    let (quantity_columns, batch_columns) = (Vec::from_iter(quantity_column(orders)), orders.columns(Role::BatchSize));
    let quantities = sizes(orders, &quantity_columns, "quantity", &mut |_, reader, row| reader.size(row))?;
    let (given, mut ranges) = (Sizes::new(orders)?, vec![None; orders.planned.len()]);
    let batches = sizes(orders, &batch_columns, "size of a sublot", &mut |job, reader, row| {
        let Some([low, high]) = reader.range(row)? else { return reader.size(row) };
        let taken = given.take(orders.planned[job], [low.value, high.value]).map_err(|it| reader.refuse(row, it))?;
        ranges[job] = Some(taken);
        Ok(Some(Quantity { value: taken.size, ..high }))
    })?;
    let container = container(orders, &sublot_columns, &batch_columns);

    let mut amounts = Vec::with_capacity(orders.planned.len());
    for (job, &order) in orders.planned.iter().enumerate() {
        let (mut count, mut quantity, batch) = (counts[job].map(|count| count as u32), quantities[job], batches[job]);
        if let Some((quantity, _)) = quantity.as_mut() {
            quantity.unit = quantity.unit.or_else(|| orders.products_unit(order));
        }
        if let Some((sublots, source)) = quantity.take_if(|(found, _)| counts_sublots(*found, batch, container)) {
            let sublots =
                limits::check_sublots(sublots.value.ceil() as u64).map_err(|error| source.refuse(order, error))?;
            count = count.or(Some(sublots));
        }
        let lacks = |column: &Column<'_>, what: &str| {
            let cause = format!("{} has no {what}", quoted(orders.name(order)));
            Err(column.refuse(order, Error::new(cause, "write it, or delete the row")))
        };
        match (count, &sublot_columns[..], &quantity_columns[..], &batch_columns[..]) {
            (Some(_), ..) => {}
            _ if quantity.is_some() && batch.is_some() => {}
            (None, [column, ..], ..) => return lacks(column, "sublots: their count is missing"),
            (None, _, [column], [_, ..]) if quantity.is_none() => return lacks(column, "quantity"),
            (None, _, [_], [column, ..]) => return lacks(column, "batch size"),
            _ => {}
        }
        if let Some((_, source)) = batch.filter(|_| ranges[job].is_some() && (count.is_some() || quantity.is_none())) {
            let cause =
                format!("this is a range, but the sublots of {} do not follow from it", quoted(orders.name(order)));
            return Err(source.refuse(order, Error::new(cause, "give the order a quantity, and no number of sublots")));
        }
        amounts.push(Amount { range: ranges[job], ..amount(orders, order, count, quantity, batch, container)? });
    }
    Ok(amounts)
}

/// The column of the orders' quantities. Without one, what remains is the quantity.
pub(super) fn quantity_column<'a>(orders: &Orders<'a>) -> Option<Column<'a>> {
    let is_quantity = |column: &Column<'_>| orders.table.sublots_column.is_none() && !column.title().contains('%');
    orders.own_column(Role::Quantity).or_else(|| orders.own_column(Role::Remaining).filter(is_quantity))
}

/// Reads a job's size in a row.
type ReadSize<'a, 'b> = dyn FnMut(usize, &Quantities<'a>, Row<'a>) -> Result<Option<Quantity>> + 'b;

/// Each order's size from the first of `columns` that has one for it.
fn sizes<'a>(
    orders: &Orders<'a>,
    columns: &[Column<'a>],
    role: &str,
    read: &mut ReadSize<'a, '_>,
) -> Result<Vec<Option<Found<'a>>>> {
    let mut sizes = vec![None; orders.planned.len()];
    for &source in columns {
        let (reader, mut found) = (source.quantities(orders), Vec::new());
        for (job, size) in sizes.iter_mut().enumerate().filter(|(_, size)| size.is_none()) {
            let Some(row) = source.row_of(orders.planned[job])? else { continue };
            *size = read(job, &reader, row)?.map(|quantity| (quantity, source));
            found.extend(size.map(|(quantity, _)| quantity));
        }
        let unit = found
            .first()
            .and_then(|first| first.unit)
            .filter(|&unit| found.iter().all(|other| other.unit == Some(unit)));
        let show = |value| unit.map_or_else(|| rounded(value), |unit| format!("{} {unit}", rounded(value)));
        source.table.usage.add_values(source.column, role, found.iter().map(|quantity| quantity.value), show);
    }
    Ok(sizes)
}

/// What the headings call a sublot: a rack in `Racks` or `Pcs per rack`.
fn container(orders: &Orders<'_>, sublots: &[Column<'_>], batches: &[Column<'_>]) -> Option<QuantityUnit> {
    let counted = |column: &Column<'_>| {
        let is_named = |unit: &QuantityUnit| unit.is_container() || unit.dimension() == Dimension::Things;
        words(column.title()).iter().filter_map(|word| QuantityUnit::named(word)).find(is_named)
    };
    let filled = batches.iter().filter_map(|column| column.quantities(orders).container());
    filled.chain(sublots.iter().filter_map(counted)).find(|&unit| unit != QuantityUnit::SUBLOT)
}

/// Whether a quantity such as `5 racks` is a number of sublots.
fn counts_sublots(quantity: Quantity, batch: Option<Found<'_>>, container: Option<QuantityUnit>) -> bool {
    let is_batch_unit = |unit| batch.is_some_and(|(batch, _)| batch.unit == Some(unit));
    quantity.unit.is_some_and(|unit| match unit.dimension() {
        Dimension::Sublots => true,
        Dimension::Carriers if container.is_none() => !is_batch_unit(unit),
        _ => container == Some(unit),
    })
}

fn amount(
    orders: &Orders<'_>,
    order: Order,
    count: Option<u32>,
    quantity: Option<Found<'_>>,
    batch: Option<Found<'_>>,
    container: Option<QuantityUnit>,
) -> Result<Amount> {
    let (batch_scale, batch_unit) = plainly(batch.and_then(|(batch, _)| batch.unit));
    let full = batch.map(|(batch, _)| batch.value * batch_scale);
    let Some((quantity, source)) = quantity else {
        return Ok(Amount::of_sublots(count.unwrap_or(1), SublotSize::new(full, batch_unit, container)));
    };
    let (mut scale, quantity_unit) = plainly(quantity.unit);
    let mut size = SublotSize::new(full, batch_unit.or(quantity_unit), container);
    if let Some((full, (_, batch_source))) = full.zip(batch) {
        let sublots = quantity.value * scale / full;
        let ratio = fit(orders, order, [(quantity_unit, source), (batch_unit, batch_source)], sublots)?;
        scale *= ratio;
        size.has_two_units = ratio != 1.0;
    }
    let (whole, sized) = (quantity.value * scale, Amount { scale: Some(scale), ..Amount::of_sublots(1, size) });
    let by_batch = full.map(|_| sized.holding(whole).map_err(|error| source.refuse(order, error)));
    match (count, by_batch) {
        (None, Some(by_batch)) => by_batch,
        (Some(count), Some(Ok(by_batch))) if by_batch.sublots == count => Ok(by_batch),
        (count, _) => {
            let sublots = count.unwrap_or(1);
            size.amount = Some(whole / f64::from(sublots));
            Ok(Amount { sublots, size, ..sized })
        }
    }
}

/// A unit as so many of a plain one: dozens are 12 pieces, and `100 kg` is 100 kilograms.
fn plainly(unit: Option<QuantityUnit>) -> (f64, Option<QuantityUnit>) {
    let plain =
        unit.map(|unit| if unit.dimension() == Dimension::Pieces { QuantityUnit::PIECE } else { unit.single() });
    (unit.zip(plain).and_then(|(unit, plain)| unit.counted_in(plain)).unwrap_or(1.0), plain)
}

/// One of the quantity's unit in the batch size's. `sublots` is what their numbers give as they stand.
fn fit(
    orders: &Orders<'_>,
    order: Order,
    [quantity, batch]: [(Option<QuantityUnit>, Column<'_>); 2],
    sublots: f64,
) -> Result<f64> {
    match (quantity, batch) {
        ((Some(from), source), (Some(to), batch)) => match from.counted_in(to) {
            Some(ratio) => return Ok(ratio),
            None => {
                let cause = format!(
                    "is in {to}, but {} of {} is in {from}",
                    quoted(source.title()),
                    quoted(orders.name(order))
                );
                batch.misfit(order, &cause, &[from.to_string()])?;
            }
        },
        ((Some(unit), source), (None, bare)) | ((None, bare), (Some(unit), source)) => {
            let is_measured = matches!(unit.dimension(), Dimension::Mass | Dimension::Volume | Dimension::Length);
            if is_measured && !PLAUSIBLE_SUBLOTS.contains(&sublots) {
                let cause = format!("has no unit, and does not seem to be in {unit} as {} is", quoted(source.title()));
                let others = unit.neighbours().chain([unit]);
                bare.misfit(order, &cause, &others.map(|unit| unit.to_string()).collect::<Vec<_>>())?;
            }
        }
        _ => {}
    }
    Ok(1.0)
}
