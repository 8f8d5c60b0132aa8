//! Notes what a form needs of the orders and the products. It asks nothing and refuses nothing, since it also looks at
//! orders that are not planned.

use std::collections::HashMap;

use mombo_model::Rules;
use mombo_notation::cell::{self, Cell, Marks};
use mombo_notation::names::key;

use super::amounts;
use super::cells::Cells;
use super::line::LineSheet;
use super::machines::Machines;
use super::orders::Orders;
use crate::entries::{Entries, OrderEntry, Places, ProductEntry, TablePlaces};
use crate::table::{Frame, Table, marks_of};
use crate::{Role, Status};

const SUBLOTS: &str = "sublots";

/// These are about one order, and so a new one does not take them from another.
const OF_ONE_ORDER: [Role; 11] = {
    use Role::{ActualEnd, ActualStart, After, Done, Due, DueTime, Passed, Release, Remaining, Status, Weight};
    [Due, DueTime, Release, Weight, Status, Done, Remaining, Passed, After, ActualStart, ActualEnd]
};

/// `rules` are those of the planned orders.
pub(super) fn read(
    orders: &Orders<'_>,
    rules: &Rules,
    machines: &Machines,
    line: Option<&LineSheet<'_>>,
    parts: &[Frame<'_>],
) -> Entries {
    let places = places(orders, machines, line, parts);
    let (table, options) = (orders.table, orders.basis.options);
    let sizes = [places.quantity_column, places.sublots_column].into_iter().flatten();
    let sizes: Vec<(u32, Marks)> = sizes.map(|column| (column, marks_of(&table.frame, &[column], options))).collect();
    let mut entries: Vec<OrderEntry> = (0..table.names.len()).map(|row| order(orders, row, &sizes)).collect();
    orders.held.iter().for_each(|&row| entries[row].status = Status::Held);
    let cells = Cells::new(&table.frame, &[], orders.basis);
    for (job, order) in (0..).zip(&orders.planned) {
        let entry = &mut entries[order.row];
        entry.status = order.status;
        entry.due =
            rules.due_of(job).and_then(|due| by_the_calendar(table, &cells, order.row, due)).or(entry.due.take());
        if entry.quantity.is_none() {
            entry.unit = Some(SUBLOTS.into());
        }
    }
    let products = products(orders, &entries, &places);
    Entries { orders: entries, products, places, ..Entries::default() }
}

/// As one that is finished. `sizes` are the columns that may say how large it is.
fn order(orders: &Orders<'_>, row: usize, sizes: &[(u32, Marks)]) -> OrderEntry {
    let table = orders.table;
    let text =
        |column: Option<u32>| Some(table.cell(row, column?).filter(|cell| !cell.is_dash())?.shown().into_owned());
    let size = |&(column, marks): &(u32, Marks)| Some((column, cell::measured(table.cell(row, column)?, marks).ok()?));
    let size = sizes.iter().find_map(size);
    let cell_unit = size.and_then(|(_, (_, measure))| measure).map(|measure| measure.to_string());
    let unit = size.and_then(|(column, _)| unit_of(table, column)).or_else(|| text(table.frame.column(Role::Unit)));
    let mut rows: Vec<u32> = table.rows_of(row).map(|row| row.index).collect();
    rows.sort_unstable();
    OrderEntry {
        name: table.names[row].clone(),
        product: text(orders.product_column),
        due: text(table.frame.column(Role::Due)),
        quantity: size.map(|(_, (number, _))| number),
        unit: cell_unit.clone().or(unit),
        status: Status::Finished,
        has_actual_times: [Role::ActualStart, Role::ActualEnd].iter().any(|&it| text(table.frame.column(it)).is_some()),
        rows,
        quantity_column: size.map(|(column, _)| column),
        cell_unit,
    }
}

fn unit_of(table: &Table<'_>, column: u32) -> Option<String> {
    if table.sublots_column == Some(column) {
        return Some(SUBLOTS.into());
    }
    table.frame.headings.get(&column)?.unit.clone()
}

/// A due date as a browser's field takes it. A whole day stays one.
fn by_the_calendar(table: &Table<'_>, cells: &Cells<'_>, row: usize, due: f64) -> Option<String> {
    let moment = cells.basis.clock_at(due).filter(|moment| moment.is_dated())?;
    let column = table.frame.column(Role::Due)?;
    let has_time_apart = table.frame.column(Role::DueTime).is_some_and(|column| table.cell(row, column).is_some());
    let is_day = cells.written(table.cell(row, column)?, column).is_some_and(|written| written.time.is_none());
    Some(match is_day && !has_time_apart {
        true => moment.by_the_clock(-1).at.date().to_string(),
        false => Cell::Date { at: moment.at, shows_time: true }.shown().into(),
    })
}

fn products(orders: &Orders<'_>, entries: &[OrderEntry], places: &Places) -> Vec<ProductEntry> {
    let name_of = |row: usize| entries[row].product.as_ref().unwrap_or(&entries[row].name);
    // The order that says least of its own has the fewest exceptions, such as a time that holds for it alone.
    let filled = |row: usize| places.copied_columns.iter().filter(|&&it| orders.table.cell(row, it).is_some()).count();
    let mut models = HashMap::new();
    for row in 0..entries.len() {
        let model = models.entry(key(name_of(row))).or_insert(row);
        if *model != row && orders.products.is_some() && filled(row) < filled(*model) {
            *model = row;
        }
    }
    let Some(products) = orders.products else {
        let firsts = (0..entries.len()).filter(|&row| models[&key(name_of(row))] == row);
        let entry =
            |row: usize| ProductEntry { name: name_of(row).clone(), unit: entries[row].unit.clone(), model: Some(row) };
        return firsts.map(entry).collect();
    };
    let own = |role| orders.table.frame.filled(role).is_some() && products.frame.filled(role).is_none();
    let needs_model = own(Role::BatchSize) || own(Role::Family);
    let usual_unit = places.quantity_column.or(places.sublots_column).and_then(|column| unit_of(orders.table, column));
    let entry = |(row, name): (usize, &String)| {
        let model = models.get(&key(name)).copied();
        let listed_unit = || Some(products.cell(row, products.frame.column(Role::Unit)?)?.shown().into_owned());
        let unit = model.map_or(usual_unit.clone(), |model| entries[model].unit.clone()).or_else(listed_unit);
        let is_hidden = products.frame.sheet.hidden_rows.contains(products.first_row(row).index);
        (model.is_some() || !needs_model && !is_hidden).then(|| ProductEntry { name: name.clone(), unit, model })
    };
    products.names.iter().enumerate().filter_map(entry).collect()
}

fn places(orders: &Orders<'_>, machines: &Machines, line: Option<&LineSheet<'_>>, parts: &[Frame<'_>]) -> Places {
    let (table, frame) = (orders.table, &orders.table.frame);
    let quantity_column = amounts::quantity_column(orders).map(|source| source.column);
    let is_copied = |&column: &u32| match frame.role(column) {
        _ if Some(column) == quantity_column => true,
        Some(Role::Line) => table.is_by_line(),
        Some(role) if OF_ONE_ORDER.contains(&role) => false,
        None | Some(Role::Note | Role::Ignore) => table.usage.has(column),
        Some(_) => true,
    };
    let is_alone = |row: usize| machines.iter().filter(|machine| machine.rows.first() == Some(&row)).count() == 1;
    let own_rows = machines.iter().filter(|machine| machine.rows.first().is_some_and(|&row| is_alone(row)));
    let mut columns: Vec<u32> = frame.headings.keys().copied().chain(frame.roles().map(|(column, _)| column)).collect();
    columns.sort_unstable();
    columns.dedup();
    Places {
        orders: TablePlaces::of(frame),
        lists: parts.iter().map(TablePlaces::of).collect(),
        name_column: table.name_column,
        product_column: orders.product_column,
        quantity_column,
        sublots_column: table.sublots_column,
        copied_columns: columns.into_iter().filter(is_copied).collect(),
        has_batch_size: !orders.columns(Role::BatchSize).is_empty(),
        products_count_sublots: orders.products.is_some_and(|products| products.sublots_column.is_some()),
        machine_rows: own_rows.filter_map(|it| Some((key(&it.name), line?.name_cell(it).0.index))).collect(),
    }
}
