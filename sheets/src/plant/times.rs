//! Each order's times and setups on each machine of the line, from its own row or its product's.

use std::collections::BTreeMap;

use mombo_model::message::{Result, quoted, rounded};
use mombo_model::{Error, Law, option, option_as};
use mombo_notation::Unit;
use mombo_notation::cell::{rescaled, scaled};
use mombo_notation::names::Names;
use mombo_notation::words::words;

use super::amounts::Amount;
use super::cells::{Cells, on};
use super::line::LineSheet;
use super::orders::{Column, Orders};
use crate::sheet::Row;
use crate::table;
use crate::table::{Field, Table, setup_stem};

/// A machine whose times are so many times longer or shorter than the others' is questioned.
const OUT_OF_SCALE: f64 = 20.0;

/// By operation.
type Shares = BTreeMap<usize, f64>;

/// The machines in line order, and where each table has them.
pub(super) struct Machines {
    pub(super) names: Vec<String>,
    /// For the orders and for the products: each machine's place in that table.
    places: [Vec<Option<usize>>; 2],
}

impl Machines {
    /// As the line lists them, or else as the table that has them all does.
    pub(super) fn find(orders: &Orders<'_>, line: Option<&LineSheet<'_>>) -> Result<Self> {
        let names_of =
            |table: &Table<'_>| table.machines.iter().map(|machine| machine.name.clone()).collect::<Vec<_>>();
        let (own, of_products) = (names_of(orders.table), orders.products.map(names_of).unwrap_or_default());
        let (names, owner) = match (line, orders.products) {
            (Some(line), _) => (line.names.clone(), line.sheet().name()),
            (None, Some(products)) if of_products.len() >= own.len() => (of_products, products.frame.sheet.name()),
            // Alone, a table may well have two columns of one name.
            (None, None) if !own.is_empty() => {
                return Ok(Self { places: [(0..own.len()).map(Some).collect(), Vec::new()], names: own });
            }
            _ => (own, orders.table.frame.sheet.name()),
        };
        if names.is_empty() {
            return Err(orders.table.frame.sheet.locate(table::no_machines()));
        }
        let (known, mut places) = (Names::new(&names), [vec![None; names.len()], vec![None; names.len()]]);
        for (table, of_products) in orders.tables() {
            for (place, machine) in table.machines.iter().enumerate() {
                let slot = known.find(&machine.name).map(|found| &mut places[usize::from(of_products)][found]);
                let (cause, help) = match slot {
                    Some(slot @ None) => {
                        *slot = Some(place);
                        continue;
                    }
                    Some(_) => ("has times twice".into(), "keep one column".into()),
                    None => {
                        let advice = known.advice(&machine.name, "machines");
                        (
                            format!("is not a machine of {owner}"),
                            format!("add it there, or leave the column out with {}; {advice}", option("ignore")),
                        )
                    }
                };
                let error = Error::new(format!("{} {cause}", quoted(&machine.name)), help)
                    .at(table.frame.top_of(machine.column));
                return Err(table.frame.sheet.locate(error));
            }
        }
        Ok(Self { names, places })
    }

    /// The tables that have a machine, the orders' first: its column, and its place among that table's machines.
    fn sources<'a>(&self, orders: &Orders<'a>, machine: usize) -> impl Iterator<Item = (Column<'a>, usize)> {
        orders.tables().filter_map(move |(table, of_products)| {
            let place = (*self.places[usize::from(of_products)].get(machine)?)?;
            Some((Column { table, column: table.machines[place].column, of_products }, place))
        })
    }

    pub(super) fn has_times(&self, machine: usize) -> bool {
        self.places.iter().any(|places| places.get(machine).is_some_and(Option::is_some))
    }

    /// The time of a full sublot by order and machine, and the share of it that a smaller last sublot takes.
    /// Without `counts_pieces`, a time for each piece is taken as the sublot's.
    pub(super) fn times(
        &self,
        orders: &Orders<'_>,
        amounts: &[Amount],
        counts_pieces: bool,
    ) -> Result<(Vec<Option<Law>>, Shares)> {
        let (mut laws, mut last_sublot) = (Vec::with_capacity(amounts.len() * self.names.len()), BTreeMap::new());
        for (&order, amount) in orders.planned.iter().zip(amounts) {
            for machine in 0..self.names.len() {
                let found = self.sources(orders, machine).find_map(|(source, place)| {
                    let law =
                        source.table.laws[source.place_of(order)? * source.table.machines.len() + place].as_ref()?;
                    Some((source, source.table.machines[place].per_piece && counts_pieces, law))
                });
                let Some((source, per_piece, law)) = found else {
                    laws.push(None);
                    continue;
                };
                let law = match (source.table.unit, orders.basis.unit) {
                    (Some(from), Some(to)) => rescaled(law, from, to),
                    (None, Some(_)) if *law != Law::Fixed(0.0) => {
                        let help = format!("put the unit in its heading, or give {}", option_as("unit", "min"));
                        return Err(
                            source.refuse(order, Error::new("this time has no unit, while other times have one", help))
                        );
                    }
                    _ => law.clone(),
                };
                let pieces = if per_piece { amount.pieces } else { Some(1.0) }.ok_or_else(|| {
                    let cause = format!(
                        "{} is by the piece, but {} has no number of pieces",
                        quoted(source.title()),
                        quoted(orders.name(order))
                    );
                    source.refuse(
                        order,
                        Error::new(cause, "add a column Qty or Batch size, or give the time of a whole sublot"),
                    )
                })?;
                last_sublot.extend((per_piece && amount.last_share < 1.0).then_some((laws.len(), amount.last_share)));
                laws.push(Some(if per_piece { scaled(&law, |time| time * pieces) } else { law }));
            }
        }
        Ok((laws, last_sublot))
    }

    /// Refuses an operation for which no sheet has a time.
    pub(super) fn no_time(&self, orders: &Orders<'_>, operation: usize, has_log: bool) -> Error {
        let (order, machine) = (orders.planned[operation / self.names.len()], operation % self.names.len());
        let (job, name) = (quoted(orders.name(order)), &self.names[machine]);
        let error = match has_log {
            true => Error::new(
                format!("{job} {} has no time, neither here nor in the log", on(name)),
                "write an estimate into the table, or add a measurement to the log",
            ),
            false => Error::new(
                format!("{job} has no time {}: its cell is empty or missing", on(name)),
                "write the time, or 0 if the job only passes through",
            ),
        };
        match self.sources(orders, machine).filter(|(source, _)| source.place_of(order).is_some()).last() {
            Some((source, _)) if source.table.is_long() => source.table.frame.sheet.locate(error),
            Some((source, _)) => source.refuse(order, error),
            None => orders.own(orders.product_column.or(orders.table.name_column).unwrap_or(0)).refuse(order, error),
        }
    }

    /// The setups by order and machine. One that names no machine is for those that the line `changes_over`.
    pub(super) fn setups(&self, orders: &Orders<'_>, changes_over: Option<&[bool]>) -> Result<Vec<f64>> {
        let (machines, mut setups) = (self.names.len(), Vec::new());
        let stems: Vec<String> = self.names.iter().map(|name| words(name).join(" ")).collect();
        for (table, of_products) in orders.tables().collect::<Vec<_>>().into_iter().rev() {
            for (&column, heading) in
                table.frame.headings.iter().filter(|&(&column, _)| table.is_free(column) && table.has_times_in(column))
            {
                let Some(stem) = setup_stem(&heading.label).filter(|_| Field::Family.rank(heading).is_none()) else {
                    continue;
                };
                let targets: Vec<usize> = match (stems.iter().position(|known| *known == stem), changes_over) {
                    (Some(machine), _) => vec![machine],
                    (None, _) if stem.is_empty() && (table.is_long() || machines == 1) => (0..machines).collect(),
                    (None, Some(changes)) if stem.is_empty() => {
                        (0..machines).filter(|&machine| changes[machine]).collect()
                    }
                    (None, _) => {
                        let nearest = Names::new(&self.names).nearest(&stem).unwrap_or(&self.names[0]);
                        let help = format!(
                            "head it with its machine, as in {}; or leave it out with {}",
                            quoted(&format!("{nearest} setup")),
                            option("ignore")
                        );
                        let error = Error::new(
                            format!("{} names no machine of the line", table.frame.column_name(column)),
                            help,
                        );
                        return Err(table.frame.sheet.locate(error.at(table.frame.top_of(column))));
                    }
                };
                setups.resize(orders.planned.len() * machines, 0.0);
                let (source, cells, mut found) = (
                    Column { table, column, of_products },
                    Cells::new(&table.frame, &[column], orders.basis),
                    Vec::new(),
                );
                for ((job, &order), &machine) in
                    orders.planned.iter().enumerate().flat_map(|job| targets.iter().map(move |machine| (job, machine)))
                {
                    let place = self.places[usize::from(of_products)]
                        .get(machine)
                        .copied()
                        .flatten()
                        .or((!table.is_long()).then_some(0));
                    let row = source.place_of(order).zip(place).and_then(|(job, place)| table.row_at(job, place));
                    if let Some(setup) = row.map(|row| cells.length(row, column)).transpose()?.flatten() {
                        setups[job * machines + machine] = setup;
                        found.push(setup);
                    }
                }
                let role = if let [machine] = targets[..] {
                    format!("setup {}", on(&self.names[machine]))
                } else {
                    "setup".into()
                };
                table.usage.add_times(column, role, found, orders.basis.unit);
            }
        }
        Ok(setups)
    }

    /// By operation: the sublots that have passed the machine, as `Mix done` says, and are still on the line.
    pub(super) fn passed(&self, orders: &Orders<'_>, amounts: &[Amount]) -> Result<BTreeMap<usize, u32>> {
        let (machines, mut passed) = (self.names.len(), BTreeMap::<usize, u32>::new());
        for (&column, heading) in
            orders.table.frame.headings.iter().filter(|&(&column, _)| orders.table.is_free(column))
        {
            let stem = Field::done_stem(&heading.label);
            let Some(machine) = self.names.iter().position(|name| Some(words(name).join(" ")) == stem) else {
                continue;
            };
            let read = |cells: &Cells<'_>, row: Row<'_>, column| {
                Ok(cells.count(row, column, "a count of sublots", u32::MAX)?.map(f64::from))
            };
            let counts = orders.numbers(
                &[orders.own(column)],
                &format!("sublots done {}", on(&self.names[machine])),
                &read,
                &rounded,
            )?;
            for (job, (count, amount)) in counts
                .into_iter()
                .zip(amounts)
                .enumerate()
                .filter_map(|(job, (count, amount))| Some((job, (count? as u32, amount))))
            {
                if !(amount.done..=amount.done + amount.sublots).contains(&count) {
                    let cause = format!(
                        "{count} sublots cannot have passed it, with {} done and {} left",
                        amount.done, amount.sublots
                    );
                    return Err(orders.own(column).refuse(
                        orders.planned[job],
                        Error::new(cause, "count all of the order's sublots that have left this machine"),
                    ));
                }
                // What has passed a machine has passed those before it.
                for operation in (job * machines..=job * machines + machine).filter(|_| count > amount.done) {
                    passed
                        .entry(operation)
                        .and_modify(|known| *known = (*known).max(count - amount.done))
                        .or_insert(count - amount.done);
                }
            }
        }
        Ok(passed)
    }

    /// Questions each machine whose usual time is far from that of all the others.
    pub(super) fn question_scale(
        &self,
        laws: &[Law],
        capacity: impl Fn(usize) -> u32,
        unit: Option<Unit>,
        notes: &mut Vec<String>,
    ) {
        let median = |mut times: Vec<f64>| {
            let middle = times.len() / 2;
            (!times.is_empty()).then(|| *times.select_nth_unstable_by(middle, f64::total_cmp).1)
        };
        let times_on = |machine| {
            laws.iter().skip(machine).step_by(self.names.len()).map(Law::mean).filter(|&time| time > 0.0).collect()
        };
        let usual: Vec<(usize, f64)> =
            (0..self.names.len()).filter_map(|machine| Some((machine, median(times_on(machine))?))).collect();
        let questions = usual.iter().filter_map(|&(machine, time)| {
            let others = median(usual.iter().filter(|other| other.0 != machine).map(|other| other.1).collect())?;
            let is_odd = time / f64::from(capacity(machine)) > OUT_OF_SCALE * others
                || usual.len() > 2 && time * OUT_OF_SCALE < others;
            let (name, time, others) = (quoted(&self.names[machine]), Unit::show(unit, time), Unit::show(unit, others));
            is_odd.then(|| {
                format!("{name} takes about {time}, far out of scale with the others' {others}: check its unit")
            })
        });
        notes.extend(questions.take(3));
    }
}
