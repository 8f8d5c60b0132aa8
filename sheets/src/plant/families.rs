//! Each order's family, and each machine's changeovers between those families.

use std::collections::HashMap;

use mombo_model::message::{Result, quoted, some_of};
use mombo_model::{Changeovers, Error, Family, Law, Rules, limits};
use mombo_notation::cell::Cell;
use mombo_notation::names::{Names, composed, key};

use super::cells::on;
use super::changeovers::Written;
use super::line::LineSheet;
use super::orders::{Column, Order, Orders};
use crate::table::Field;

/// Numbers the families in the order in which they first come.
#[derive(Default)]
struct Families {
    names: Vec<String>,
    numbers: HashMap<String, Family>,
}

impl Families {
    fn number(&mut self, name: &str) -> Family {
        let number = *self.numbers.entry(key(name)).or_insert(self.names.len() as Family);
        self.names.extend((usize::from(number) == self.names.len()).then(|| composed(name)));
        number
    }
}

/// Sets the families, the changeovers and what each machine is set up for.
pub(super) fn read(
    orders: &Orders<'_>,
    written: Option<&Written<'_>>,
    line: Option<&LineSheet<'_>>,
    machines: &[String],
    changes_over: &[bool],
    rules: &mut Rules,
) -> Result<()> {
    let columns = columns(orders, written)?;
    if columns.is_empty() && written.is_none() {
        return Ok(());
    }
    let has_any = written.is_none_or(Written::has_any);
    let unknown = |name: &str| {
        let written = written.filter(|written| !has_any && written.find(name).is_none())?;
        Some(Error::new(
            format!("the changeovers have no family {}", quoted(name)),
            Names::new(&written.families).advice(name, "families"),
        ))
    };
    let mut families = Families::default();
    for &order in &orders.planned {
        let name = match columns.iter().find_map(|column| Some((column, column.text_of(order)?))) {
            Some((column, name)) => unknown(&name).map_or(Ok(name), |error| Err(column.refuse(order, error)))?,
            None if written.is_none() || columns.is_empty() => orders.name(order).to_owned(),
            None => {
                return Err(columns[0].refuse(
                    order,
                    Error::new(
                        format!("{} has no family", quoted(orders.name(order))),
                        "write it, since the changeovers depend on it",
                    ),
                ));
            }
        };
        rules.families.push(families.number(&name));
    }
    columns.iter().for_each(|column| column.table.usage.add(column.column, "family"));
    let mut jobs_of = vec![0; families.names.len()];
    rules.families.iter().for_each(|&family| jobs_of[usize::from(family)] += 1);

    let sheet_of = |machine: usize| written?.sheet_of(machine, changes_over[machine]);
    for (machine, station) in rules.stations.iter_mut().enumerate().filter(|(machine, _)| sheet_of(*machine).is_some())
    {
        let Some((frame, row, column)) = line.and_then(|line| line.set_for(machine)) else { continue };
        let name = row.get(column).map(Cell::shown).unwrap_or_default();
        unknown(&name).map_or(Ok(()), |error| Err(frame.refuse(row, column, error)))?;
        station.set_for = Some(families.number(&name));
    }
    let size = families.names.len();
    for (machine, station) in rules.stations.iter_mut().enumerate() {
        let (Some(written), Some(sheet)) = (written, sheet_of(machine)) else { continue };
        let numbers: Vec<Option<usize>> = families.names.iter().map(|name| written.find(name)).collect();
        let cell = |cell: usize| {
            let (from, to) = (cell / size, cell % size);
            let jobs = |family: usize| jobs_of.get(family).copied().unwrap_or(0);
            let can_happen =
                jobs(to) > 0 && (jobs(from) > usize::from(from == to) || station.set_for == Some(from as Family));
            match written.law(machine, changes_over[machine], numbers[from], numbers[to]) {
                Ok(law) => Ok(law.clone()),
                Err(_) if !can_happen => Ok(Law::Fixed(0.0)),
                Err(error) => {
                    let (from, to) = (quoted(&families.names[from]), quoted(&families.names[to]));
                    Err(Error::new(
                        format!("the changeover from {from} to {to} {} {}", on(&machines[machine]), error.cause()),
                        error.remedy(),
                    ))
                }
            }
        };
        let cells = (0..if size > limits::FAMILIES { 0 } else { size * size }).map(cell).collect::<Result<Vec<_>>>();
        station.changeovers =
            Some(cells.and_then(|cells| Changeovers::new(size, cells)).map_err(|error| sheet.locate(error))?);
    }
    rules.family_names = families.names;
    Ok(())
}

/// The columns that are headed Family, or else the one whose cells the changeovers name.
fn columns<'a>(orders: &Orders<'a>, written: Option<&Written<'_>>) -> Result<Vec<Column<'a>>> {
    let headed = orders.columns(Field::Family)?;
    let Some(written) = written else { return Ok(headed) };
    let named = |column: &Column<'_>| {
        orders
            .planned
            .iter()
            .filter(|&&order| column.text_of(order).is_some_and(|name| written.find(&name).is_some()))
            .count()
    };
    if headed.iter().any(|column| named(column) > 0) {
        return Ok(headed);
    }
    let mut candidates = Vec::new();
    for (table, of_products) in orders.tables() {
        let free = table.frame.headings.keys().copied().filter(|&column| table.is_free(column));
        let own = table.name_column.into_iter().chain(orders.product_column).filter(|_| !of_products);
        candidates.extend(
            free.chain(own).map(|column| Column { table, column, of_products }).map(|column| (named(&column), column)),
        );
    }
    let most = candidates.iter().map(|&(count, _)| count).max().filter(|&most| most > 0);
    let best: Vec<Column> =
        candidates.into_iter().filter(|&(count, _)| Some(count) == most).map(|(_, column)| column).collect();
    let differs = |other: &&Column<'_>| {
        orders.planned.iter().any(|&order: &Order| {
            other.text_of(order).map(|name| key(&name)) != best[0].text_of(order).map(|name| key(&name))
        })
    };
    let refuse = |cause: String, help| Err(orders.table.frame.sheet.locate(Error::new(cause, help)));
    match (best.first(), best.iter().find(differs)) {
        (Some(one), Some(other)) => refuse(
            format!("{} and {} could both hold the families", quoted(one.title()), quoted(other.title())),
            "head the right one Family",
        ),
        (Some(&one), None) => Ok(vec![one]),
        (None, _) if !headed.is_empty() => Ok(headed),
        (None, _) if written.families.is_empty() => {
            Ok(orders.product_column.map(|column| orders.own(column)).into_iter().collect())
        }
        (None, _) => {
            let families = some_of(written.families.iter().map(|name| quoted(name)), 6);
            refuse(
                format!("no column holds the families of the changeovers, which are {families}"),
                "add a column Family with those names",
            )
        }
    }
}
