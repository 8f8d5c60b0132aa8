//! How far the orders have come: what has left the line, and what has passed each machine.

use mombo_model::message::{Result, rounded};
use mombo_model::{Error, option};
use mombo_notation::words::{Vocabulary, words};
use mombo_notation::{Dimension, QuantityUnit};

use super::amounts::{self, Amount, NOISE};
use super::cells::yes_or_no;
use super::column::Column;
use super::orders::Orders;
use crate::Role;
use crate::status::Status;
use crate::table::Quantity;
use crate::work::{Content, Misfit};

const QUANTITY: Vocabulary = Vocabulary("qty quantity menge");

/// Leaves out the orders of which nothing remains. They need no size, and no product.
pub(super) fn drop_exhausted(orders: &mut Orders<'_>, notes: &mut Vec<String>) -> Result<()> {
    let Some(source) = orders.own_column(Role::Remaining) else { return Ok(()) };
    let reader = source.quantities(orders);
    for order in &mut orders.planned {
        let Some(row) = source.row_of(*order)? else { continue };
        if reader.read(row)?.is_some_and(|left| left.value == 0.0) {
            order.status = Status::Finished;
        }
    }
    orders.drop_finished(notes)
}

/// Takes off what has left the line, as Remaining says, or else Done.
pub(super) fn take_off_done(orders: &mut Orders<'_>, amounts: &mut Vec<Amount>, notes: &mut Vec<String>) -> Result<()> {
    let read = |role, what: &str| {
        let parts = orders.own_column(role).map(|source| parts(orders, source, amounts, what)).transpose()?;
        Ok::<_, Error>(parts.unwrap_or_else(|| vec![None; amounts.len()]))
    };
    let (done, remaining) = (read(Role::Done, "done")?, read(Role::Remaining, "remaining")?);
    let is_net = amounts::quantity_column(orders).is_some_and(|column| column.role() == Some(Role::Remaining));
    for (job, (order, amount)) in orders.planned.iter_mut().zip(amounts.iter_mut()).enumerate() {
        let whole = amount.whole();
        let (done, left) = match (done[job], remaining[job]) {
            (done, _) if is_net => (done.map_or(0.0, Part::amount), whole),
            // The smaller last sublot is among those that remain.
            (_, Some(Part::Sublots(left))) => {
                let done = amount.full() * f64::from(amount.sublots) - left;
                (done, whole - done)
            }
            (_, Some(Part::Quantity(left))) => (whole - left, left),
            (Some(done), None) => (done.amount(), whole - done.amount()),
            (None, None) => continue,
        };
        if left <= whole * NOISE || done.is_infinite() {
            (order.status, amount.sublots) = (Status::Finished, 0);
            continue;
        }
        *amount = amount.holding(left)?;
        if done > whole * NOISE {
            amount.done = done;
        }
    }
    amounts.retain(|amount| amount.sublots > 0);
    orders.drop_finished(notes)
}

/// A part of an order, counted as [`Amount::whole`] is.
#[derive(Clone, Copy)]
pub(super) enum Part {
    /// It was given in sublots, which are here taken as full.
    Sublots(f64),
    Quantity(f64),
}

impl Part {
    pub(super) fn amount(self) -> f64 {
        let (Self::Sublots(amount) | Self::Quantity(amount)) = self;
        amount
    }
}

/// Each order's part in a column such as Done, whether that is in pieces, in sublots, in percent, or a yes.
pub(super) fn parts(
    orders: &Orders<'_>,
    source: Column<'_>,
    amounts: &[Amount],
    what: &str,
) -> Result<Vec<Option<Part>>> {
    let (reader, mut written) = (source.quantities(orders), Vec::new());
    for &order in &orders.planned {
        let row = source.table.row_for(order.row, source.column)?;
        let word = source.table.frame.cell(row, source.column).and_then(|cell| cell.text());
        written.push(match word.filter(|word| word.parse::<f64>().is_err()).and_then(yes_or_no) {
            Some(is_all) => is_all.then_some(Quantity { value: f64::INFINITY, unit: None, is_percent: true }),
            None => reader.read(row)?,
        });
    }
    let usual = usual_unit(source, amounts, &written);
    let label = match written.iter().flatten().find(|part| part.value.is_finite()) {
        Some(part) if part.is_percent => "percent".into(),
        part => part.and_then(|part| part.unit).or(usual).map_or("quantity".into(), |unit| unit.to_string()),
    };
    let show = |value: f64| if value.is_finite() { rounded(value) } else { "all".into() };
    let values = written.iter().flatten().map(|part| part.value);
    source.table.usage.add_values(source.column, format!("{label} {what}"), values.clone(), show);

    let are_fractions = values.clone().all(|value| value <= 1.0 || value.is_infinite());
    let mut parts = Vec::new();
    for ((&order, amount), part) in orders.planned.iter().zip(amounts).zip(written) {
        let shows_percent = source.text_of(order).is_some_and(|text| text.contains('%'));
        let part = part.map(|part| {
            let is_whole_thing =
                matches!(amount.size.unit.map(QuantityUnit::dimension), None | Some(Dimension::Pieces));
            let may_be_share =
                part.is_percent || part.unit.is_none() && part.value < 1.0 && is_whole_thing && amount.whole() >= 10.0;
            if are_fractions && may_be_share && part.value.is_normal() && !shows_percent {
                let cause = format!("{} could be a share of the order: {} %", part.value, rounded(part.value * 100.0));
                return Err(Error::new(
                    cause,
                    "write a percentage with its sign, as in 50%; or give the heading a unit",
                ));
            }
            convert(Quantity { unit: part.unit.or(usual), ..part }, amount)
        });
        parts.push(part.transpose().map_err(|error| source.refuse(order, error))?);
    }
    Ok(parts)
}

fn convert(part: Quantity, amount: &Amount) -> Result<Part> {
    let mut size = amount.size;
    let no_size = || Error::new("this is a quantity, but the order has none", "add the columns Qty and Batch size");
    let part = match part.unit.map(|unit| size.count(Some(unit))) {
        _ if part.value == 0.0 => return Ok(Part::Quantity(0.0)),
        _ if part.is_percent => Part::Quantity(amount.whole() * part.value / 100.0),
        None => Part::Quantity(part.value * amount.scale.ok_or_else(no_size)?),
        Some(Ok(Content::Whole(_))) if amount.range.is_some_and(|range| range.is_open) => {
            let help = format!("count it in the unit of Qty, or give its size with {}", option("batch-size"));
            return Err(Error::new("this counts sublots, whose size is still to be chosen", help));
        }
        Some(Ok(Content::Whole(count))) => Part::Sublots(part.value / count * amount.full()),
        Some(Ok(Content::Divisible(count))) => Part::Quantity(part.value * (amount.full() / count)),
        Some(Err(Misfit::NoSize)) => return Err(no_size()),
        Some(Err(Misfit::Unit(own))) => {
            return Err(Error::new(
                format!("the order is counted in {own}, and this is not"),
                format!("give it in {own}"),
            ));
        }
    };
    let (sublots, all) = (part.amount() / amount.full(), f64::from(amount.sublots) + amount.done / amount.full());
    let is_split = (sublots - sublots.round()).abs() > NOISE;
    let is_sound = match part {
        Part::Sublots(_) => !is_split && sublots <= all.ceil() + NOISE,
        Part::Quantity(_) => !is_split || amount.size.amount.is_some(),
    };
    if !is_sound {
        let cause = format!("this is {} of the order's {} sublots", rounded(sublots), rounded(all.ceil()));
        return Err(Error::new(cause, "count whole sublots, and no more than it has; or add the column Qty"));
    }
    Ok(part)
}

/// The unit of a column's bare numbers: as its heading says, or else as the orders' sizes are given. `None` is the
/// unit of the order's quantity.
fn usual_unit(source: Column<'_>, amounts: &[Amount], written: &[Option<Quantity>]) -> Option<QuantityUnit> {
    let machine = words(source.table.frame.machine_of(source.column).unwrap_or_default());
    let mut heading = words(source.title());
    heading.retain(|word| !machine.contains(word));
    let named = heading.iter().filter(|word| word.len() > 1).find_map(|word| QuantityUnit::named(word));
    if named.is_some() || heading.iter().any(|word| QUANTITY.has(word)) {
        return named.filter(|&unit| unit != QuantityUnit::PIECE);
    }
    if amounts.iter().any(|amount| amount.scale.is_none()) {
        return Some(QuantityUnit::SUBLOT);
    }
    let is_bare = |part: &Quantity| part.unit.is_none() && !part.is_percent && part.value > 0.0;
    let bare = amounts.iter().zip(written).filter_map(|(amount, part)| Some((amount, part.filter(is_bare)?.value)));
    let (mut could_be_sublots, mut is_under_a_sublot, mut matters) = (true, false, false);
    for (amount, value) in bare {
        let quantity = value * amount.scale.unwrap_or(1.0);
        could_be_sublots &= value.fract() == 0.0 && value <= f64::from(amount.sublots) + amount.done / amount.full();
        is_under_a_sublot |= quantity < amount.full().min(amount.whole());
        matters |= quantity != value * amount.full();
    }
    let has_rival = source.table.sublots_column.is_some() || source.role() == Some(Role::Passed);
    if !(has_rival && could_be_sublots && matters) {
        return None;
    }
    // Work leaves a machine in whole sublots.
    if is_under_a_sublot {
        return Some(QuantityUnit::SUBLOT);
    }
    let own = amounts[0].size.unit.unwrap_or(QuantityUnit::PIECE);
    let cause = format!("could count {own} or sublots");
    source.ask_unit(&cause, &[own.to_string(), QuantityUnit::SUBLOT.to_string()]);
    None
}
