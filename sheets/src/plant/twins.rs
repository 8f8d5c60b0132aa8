//! What `Machines` 2 becomes: two machines, a pool, or one machine with twice the places.
//!
//! | the machines | become | since |
//! |---|---|---|
//! | are named singly, or change over between families | two, in one stage | each has a state of its own |
//! | have setups, one place each and a store behind them | a pool | the next order takes the one that is free first |
//! | have setups otherwise | two, in one stage | a pool has no buffer and no capacity |
//! | need nothing between orders | one with the places of both | an order's sublots can then use both at once |

use std::collections::HashSet;

use mombo_model::Buffer;
use mombo_model::message::Result;

use super::changeovers::Written;
use super::entry::Entry;
use super::machines::Machines;
use super::orders::Orders;
use super::{listing, setups, ties};
use crate::table::Frame;
use crate::{Part, Role, Summary};

/// The machines that stand for several, of which a sheet names one. A log does not tell them apart.
pub(super) fn named_singly(machines: &Machines, orders: &Orders<'_>, parts: &[Frame<'_>]) -> HashSet<usize> {
    if machines.iter().all(|machine| machine.count == 1) {
        return HashSet::new();
    }
    let mut texts: HashSet<String> = HashSet::new();
    for frame in parts.iter().filter(|frame| frame.part != Part::Log) {
        texts.extend(frame.machine_names());
        texts.extend(frame.columns(Role::Feeds).flat_map(|column| frame.cells(column)).map(|cell| cell.shown().into()));
        // As in `Changeovers Press 2`.
        let title = frame.sheet.title();
        texts.extend(title.match_indices(' ').map(|(at, _)| title[at + 1..].to_owned()));
    }
    for (table, _) in orders.tables() {
        texts.extend(table.frame.machine_names());
        texts
            .extend(table.frame.headings.keys().filter_map(|&column| table.frame.machine_of(column)).map(String::from));
    }
    for source in ties::columns(orders) {
        texts.extend(source.table.frame.cells(source.column).map(|cell| cell.shown().into()));
    }
    let twins = |name: &str| (!machines.named_or_on_line(name).is_empty()).then(|| machines.twin_named(name));
    texts.iter().filter_map(|text| listing::find_all(text, &twins).ok()).flatten().flatten().collect()
}

/// The machines that a log's times under this name are for.
pub(super) fn logged_as(machines: &Machines, name: &str) -> Vec<usize> {
    let named = machines.named(name);
    match named[..] {
        [machine] if machines[machine].twin.is_some() => machines.named(machines[machine].shared_name()),
        _ => named,
    }
}

/// Gives each machine that still stands for several its form. `entries` are those of `machines`, before and after.
pub(super) fn settle(
    machines: Machines,
    entries: &mut Vec<Entry>,
    orders: &Orders<'_>,
    parts: &[Frame<'_>],
) -> Result<Machines> {
    if machines.iter().all(|machine| machine.count == 1) {
        return Ok(machines);
    }
    let written = Written::read(parts, &machines, orders.basis, &mut Summary::default())?;
    let setups = setups::read(orders, &machines, entries)?;
    let (mut is_split, mut settled) = (vec![false; machines.len()], Vec::new());
    for (place, (machine, mut entry)) in machines.iter().zip(entries.drain(..)).enumerate() {
        let changes_over = written.as_ref().is_some_and(|it| it.sheet_of(place, entry.changes_over()).is_some());
        let has_setups = setups.iter().skip(place).step_by(machines.len()).any(|&setup| setup > 0.0);
        let is_last = machines.stage_with(place).end == machines.len();
        let has_store = is_last || entry.station.buffer.or(orders.basis.options.buffers()) == Some(Buffer::Unlimited);
        if !changes_over && !has_setups {
            entry.station.capacity = entry.station.capacity.saturating_mul(machine.count);
        } else if !changes_over && has_store && entry.station.capacity == 1 && machine.count > 1 {
            (entry.station.count, entry.station.buffer) = (machine.count, Some(Buffer::Unlimited));
        } else {
            is_split[place] = true;
        }
        settled.push((entry, if is_split[place] { machine.count as usize } else { 1 }));
    }
    let machines = machines.split(|machine| is_split[machine])?;
    entries.extend(settled.into_iter().flat_map(|(entry, count)| std::iter::repeat_n(entry, count)));
    Ok(machines)
}
