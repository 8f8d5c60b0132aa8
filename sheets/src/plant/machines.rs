//! The machines in line order, and where each table has their times.

use mombo_model::message::{Result, quoted};
use mombo_model::{Error, option};
use mombo_notation::names::{Names, key};
use mombo_notation::words::Vocabulary;

use super::column::Column;
use super::line::LineSheet;
use super::orders::{Order, Orders};
use crate::sheet::Row;
use crate::table::{self, Table};

/// May follow a machine's name in a heading, and say which of its times the column holds.
const KIND_OF_TIME: Vocabulary = Vocabulary(
    "fixed fix base variable run running cycle takt unit time times rate speed per each piece pc batch sublot",
);

pub(super) struct Machines {
    pub(super) names: Vec<String>,
    /// For the orders and for the products: each machine's places among that table's. There are two where one column
    /// has its fixed time and another its time for each piece.
    places: [Vec<Vec<usize>>; 2],
}

impl Machines {
    /// As the line lists them, or else as the table that has them all does.
    pub(super) fn find(orders: &Orders<'_>, line: Option<&LineSheet<'_>>) -> Result<Self> {
        let (own, of_products) = (grouped(orders.table), orders.products.map(grouped).unwrap_or_default());
        let names_of =
            |groups: &[(String, Vec<usize>)]| groups.iter().map(|(name, _)| name.clone()).collect::<Vec<_>>();
        let (names, owner) = match (line, orders.products) {
            (Some(line), _) => (line.names.clone(), line.frame.sheet.name()),
            (None, Some(products)) if of_products.len() >= own.len() => {
                (names_of(&of_products), products.frame.sheet.name())
            }
            // Alone, a table may well have two columns of one name.
            (None, None) if !own.is_empty() => {
                let (names, places) = own.into_iter().unzip();
                return Ok(Self { names, places: [places, Vec::new()] });
            }
            _ => (names_of(&own), orders.table.frame.sheet.name()),
        };
        if names.is_empty() {
            return Err(orders.products.unwrap_or(orders.table).frame.sheet.locate(table::no_machines()));
        }
        let (known, mut places) = (Names::new(&names), [vec![Vec::new(); names.len()], vec![Vec::new(); names.len()]]);
        for (((table, _), groups), places) in orders.tables().zip([own, of_products]).zip(&mut places) {
            for (name, group) in groups {
                let (cause, help) = match known.find(&name).or_else(|| known.find(stem(&name))) {
                    Some(machine) if places[machine].is_empty() => {
                        places[machine] = group;
                        continue;
                    }
                    Some(_) => (
                        "has times twice".into(),
                        "keep one column; or give one a fixed time (min), and the other a time for each piece (s/pc)"
                            .into(),
                    ),
                    None => {
                        let advice = known.advice(&name, "machines");
                        let help = format!("add it there, or leave the column out with {}; {advice}", option("ignore"));
                        (format!("is not a machine of {owner}"), help)
                    }
                };
                let place = table.frame.top_of(table.machines[group[0]].column);
                return Err(table.frame.sheet.locate(Error::new(format!("{} {cause}", quoted(&name)), help).at(place)));
            }
        }
        Ok(Self { names, places })
    }

    /// A machine's places among those of the orders' table or the products'.
    pub(super) fn places(&self, of_products: bool, machine: usize) -> &[usize] {
        self.places[usize::from(of_products)].get(machine).map_or(&[], Vec::as_slice)
    }

    pub(super) fn has_times(&self, machine: usize) -> bool {
        [false, true].into_iter().any(|of_products| !self.places(of_products, machine).is_empty())
    }

    /// The row in which a column says something of an order on a machine.
    pub(super) fn row_of<'a>(&self, source: Column<'a>, order: Order, machine: usize) -> Option<Row<'a>> {
        let place = if source.table.is_long() { *self.places(source.of_products, machine).first()? } else { 0 };
        source.table.row_at(source.place_of(order)?, place)
    }
}

/// A table's machines by name, with `Mix (min)` and `Mix (s/pc)` as one.
fn grouped(table: &Table<'_>) -> Vec<(String, Vec<usize>)> {
    let grows =
        |place: usize| table.works.iter().skip(place).step_by(table.machines.len()).flatten().any(|work| work.grows());
    let stems: Vec<String> = table.machines.iter().map(|machine| key(stem(&machine.name))).collect();
    let mut groups: Vec<(String, Vec<usize>)> = Vec::new();
    for (place, machine) in table.machines.iter().enumerate() {
        let completes = |group: &&mut (String, Vec<usize>)| matches!(group.1[..], [other] if stems[other] == stems[place] && grows(other) != grows(place));
        match groups.iter_mut().find(completes).filter(|_| !table.is_long()) {
            Some(group) => *group = (stem(&machine.name).to_owned(), vec![group.1[0], place]),
            None => groups.push((machine.name.clone(), vec![place])),
        }
    }
    groups
}

/// `Mix` for `Mix cycle time`.
fn stem(mut name: &str) -> &str {
    while let Some((rest, last)) = name.rsplit_once([' ', '_'])
        && KIND_OF_TIME.has(&last.to_lowercase())
    {
        name = rest.trim_end_matches([' ', ',', '-']);
    }
    name
}
