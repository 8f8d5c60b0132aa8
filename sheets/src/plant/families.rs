//! Each order's family, and each machine's changeovers between those families.

use std::collections::{HashMap, HashSet};

use mombo_model::message::{Result, quoted, some_of};
use mombo_model::{Changeovers, Error, Family, Job, Law, Rules, limits};
use mombo_notation::names::{Names, composed, key};

use super::cells::on;
use super::changeovers::{Fits, Written};
use super::column::Column;
use super::entry::Entry;
use super::line::LineSheet;
use super::machines::Machines;
use super::orders::{Order, Orders};
use super::under_way::UnderWay;
use crate::Role;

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

/// The line, as far as its changeovers depend on it.
#[derive(Clone, Copy)]
pub(super) struct Line<'a> {
    pub(super) sheet: Option<&'a LineSheet<'a>>,
    pub(super) machines: &'a Machines,
    pub(super) entries: &'a [Entry],
    pub(super) under_way: &'a UnderWay,
}

impl Line<'_> {
    fn changes_over(self, machine: usize) -> bool {
        self.entries[machine].changes_over()
    }
}

/// Sets the families, the changeovers and what each machine is set up for.
pub(super) fn read(
    orders: &Orders<'_>,
    written: Option<&Written<'_>>,
    line: Line<'_>,
    rules: &mut Rules,
) -> Result<()> {
    let columns = columns(orders, written)?;
    if columns.is_empty() && written.is_none() {
        return Ok(());
    }
    let mut families = Families::default();
    let has_sheet =
        |machine: &usize| written.is_some_and(|it| it.sheet_of(*machine, line.changes_over(*machine)).is_some());
    let changing: Vec<usize> = (0..line.machines.len()).filter(has_sheet).collect();
    for (job, &order) in (0..).zip(&orders.planned) {
        // An order that skips all machines with changeovers needs no family that they know.
        let meets_one = changing.is_empty() || changing.iter().any(|&machine| rules.may_use(job, machine));
        let family = family_of(orders, order, &columns, written.filter(|_| meets_one))?;
        rules.families.push(families.number(&family));
    }
    columns.iter().for_each(|column| column.table.usage.add(column.column, "family"));
    if let Some(written) = written {
        read_set_for(written, line, &mut families, rules)?;
        let in_use: HashSet<String> = families.numbers.keys().cloned().collect();
        let mut fits = families.names.iter().map(|name| written.fits(name, &in_use)).collect::<Result<Vec<_>>>()?;
        if let Some(start) = written.start(&in_use)? {
            add_start(written, line, (start, written.fits(start, &in_use)?), &mut families, &mut fits, rules);
        }
        let begun = waive_begun(written, line, &mut families, &mut fits, rules);
        for machine in 0..line.machines.len() {
            let Some(sheet) = written.sheet_of(machine, line.changes_over(machine)) else { continue };
            let matrix = matrix(written, line, machine, (&families.names, &fits, &begun), rules);
            rules.stations[machine].changeovers = Some(matrix.map_err(|error| sheet.locate(error))?);
        }
    }
    rules.family_names = families.names;
    Ok(())
}

fn family_of(
    orders: &Orders<'_>,
    order: Order,
    columns: &[Column<'_>],
    written: Option<&Written<'_>>,
) -> Result<String> {
    match (columns.iter().find_map(|column| Some((column, column.text_of(order)?))), written) {
        (Some((column, name)), Some(written)) => {
            check_known(written, name).map_err(|error| column.refuse(order, error))
        }
        (Some((_, name)), None) => Ok(name),
        (None, Some(_)) if !columns.is_empty() => {
            let cause = format!("{} has no family", quoted(orders.name(order)));
            Err(columns[0].refuse(order, Error::new(cause, "write it, since the changeovers depend on it")))
        }
        (None, _) => Ok(orders.name(order).to_owned()),
    }
}

fn check_known(written: &Written<'_>, family: String) -> Result<String> {
    if written.has_any() || written.names(&family) {
        return Ok(family);
    }
    let advice = Names::new(written.families()).advice(&family, "families");
    Err(Error::new(format!("the changeovers have no family {}", quoted(&family)), advice))
}

fn read_set_for(written: &Written<'_>, line: Line<'_>, families: &mut Families, rules: &mut Rules) -> Result<()> {
    let Some(sheet) = line.sheet else { return Ok(()) };
    for (machine, station) in rules.stations.iter_mut().enumerate() {
        let changes_over = written.sheet_of(machine, line.changes_over(machine)).is_some();
        let Some((name, row, column)) = sheet.set_for(&line.machines[machine]).filter(|_| changes_over) else {
            continue;
        };
        let name = check_known(written, name).map_err(|error| sheet.frame.refuse(row, column, error))?;
        station.set_for = Some(families.number(&name));
    }
    Ok(())
}

/// A row Start is a family that no order has, and that a machine is set up for unless the line says otherwise.
fn add_start(
    written: &Written<'_>,
    line: Line<'_>,
    (start, start_fits): (&str, Fits),
    families: &mut Families,
    fits: &mut Vec<Fits>,
    rules: &mut Rules,
) {
    let own: Fits = start_fits.iter().copied().filter(|&(_, looseness)| looseness == 0).collect();
    for (machine, station) in rules.stations.iter_mut().enumerate().filter(|(_, station)| station.set_for.is_none()) {
        if fits.iter().any(|to| written.law(machine, line.changes_over(machine), &own, to).is_ok()) {
            station.set_for = Some(families.number(start));
        }
    }
    fits.resize(families.names.len(), start_fits);
}

/// An order under way does not change over again on the machines that have begun on it. For a machine's first order
/// that is a matter of what it is set up for. A later one needs a family of its own, to which it costs nothing to
/// change there. Gives such machines for each family.
fn waive_begun(
    written: &Written<'_>,
    line: Line<'_>,
    families: &mut Families,
    fits: &mut Vec<Fits>,
    rules: &mut Rules,
) -> Vec<Vec<usize>> {
    let (mut waived, mut last_on) = (vec![Vec::new(); fits.len()], vec![None; line.machines.len()]);
    for (place, &job) in line.under_way.jobs.iter().enumerate() {
        let (begun, family) = (&line.under_way.begun[usize::from(job)], usize::from(rules.family_of(job)));
        let would_pay = |machine: usize, from: Family| {
            let changes_over = line.changes_over(machine);
            let law = written.law(machine, changes_over, &fits[usize::from(from)], &fits[family]);
            written.sheet_of(machine, changes_over).is_some() && !law.is_ok_and(|law| *law == Law::Fixed(0.0))
        };
        let mut needs_own_family = false;
        for &machine in begun {
            match last_on[machine].replace(job) {
                Some(before) => needs_own_family |= would_pay(machine, rules.family_of(before)),
                None => _ = rules.stations[machine].set_for.take_if(|&mut from| would_pay(machine, from)),
            }
        }
        if needs_own_family {
            rules.families[usize::from(job)] = families.names.len() as Family;
            families.names.push(format!("{} (under way {})", families.names[family], place + 1));
            fits.push(fits[family].clone());
            waived.push(begun.clone());
        }
    }
    waived
}

/// A machine's changeovers between all families. One that the orders cannot meet need not be written.
fn matrix(
    written: &Written<'_>,
    line: Line<'_>,
    machine: usize,
    (names, fits, begun): (&[String], &[Fits], &[Vec<usize>]),
    rules: &Rules,
) -> Result<Changeovers> {
    let size = names.len();
    let mut jobs = vec![0; size];
    for job in (0..rules.families.len() as Job).filter(|&job| rules.may_use(job, machine)) {
        jobs[usize::from(rules.family_of(job))] += 1;
    }
    let cell = |cell: usize| {
        let (from, to) = (cell / size, cell % size);
        let is_set_for = rules.stations[machine].set_for == Some(from as Family);
        let can_happen = jobs[to] > 0 && (jobs[from] > usize::from(from == to) || is_set_for);
        match written.law(machine, line.changes_over(machine), &fits[from], &fits[to]) {
            _ if begun[to].contains(&machine) => Ok(Law::Fixed(0.0)),
            Ok(law) => Ok(law.clone()),
            Err(_) if !can_happen => Ok(Law::Fixed(0.0)),
            Err(error) => {
                let pair = format!(
                    "from {} to {} {}",
                    quoted(&names[from]),
                    quoted(&names[to]),
                    on(&line.machines.names[machine])
                );
                Err(Error::new(format!("the changeover {pair} {}", error.cause()), error.remedy()))
            }
        }
    };
    let cells = (0..if size > limits::FAMILIES { 0 } else { size * size }).map(cell).collect::<Result<Vec<_>>>()?;
    Changeovers::new(size, cells)
}

/// The columns that are headed Family, or else the one whose cells the changeovers name.
fn columns<'a>(orders: &Orders<'a>, written: Option<&Written<'_>>) -> Result<Vec<Column<'a>>> {
    let headed = orders.columns(Role::Family);
    let Some(written) = written else { return Ok(headed) };
    let named = |column: &Column<'_>| {
        orders.planned.iter().filter(|&&order| column.text_of(order).is_some_and(|name| written.names(&name))).count()
    };
    if headed.iter().any(|column| named(column) > 0) {
        return Ok(headed);
    }
    let mut candidates = Vec::new();
    for (table, of_products) in orders.tables() {
        let free = table.frame.headings.keys().copied().filter(|&column| table.is_free(column));
        let own = table.name_column.into_iter().chain(orders.product_column).filter(|_| !of_products);
        let columns = free.chain(own).map(|column| Column { table, column, of_products });
        candidates.extend(columns.map(|column| (named(&column), column)));
    }
    let most = candidates.iter().map(|&(count, _)| count).max().filter(|&most| most > 0);
    let best: Vec<Column> =
        candidates.into_iter().filter(|&(count, _)| Some(count) == most).map(|(_, column)| column).collect();
    let family = |column: &Column<'_>, order| column.text_of(order).map(|name| key(&name));
    let differs =
        |other: &&Column<'_>| orders.planned.iter().any(|&order| family(other, order) != family(&best[0], order));
    let refuse = |cause: String, help| Err(orders.table.frame.sheet.fault(cause, help));
    match (best.first(), best.iter().find(differs)) {
        (Some(one), Some(other)) => {
            let cause = format!("{} and {} could both hold the families", quoted(one.title()), quoted(other.title()));
            refuse(cause, "head the right one Family")
        }
        (Some(&one), None) => Ok(vec![one]),
        (None, _) if !headed.is_empty() => Ok(headed),
        (None, _) if written.families().next().is_none() => {
            Ok(orders.product_column.map(|column| orders.own(column)).into_iter().collect())
        }
        (None, _) => {
            let families = some_of(written.families().map(|name| quoted(name)), 6);
            let cause = format!("no column holds the families of the changeovers, which are {families}");
            refuse(cause, "add a column Family with those names")
        }
    }
}
