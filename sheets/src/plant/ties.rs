//! The columns Line and Machine, which tie an order or a product to some of the machines.

use std::collections::{BTreeSet, HashSet};

use mombo_model::message::{Result, quoted};
use mombo_model::{Error, Job, Rules, option};
use mombo_notation::names::key;

use super::column::Column;
use super::machines::Machines;
use super::orders::{Order, Orders};
use super::routes;
use crate::Role;
use crate::sheet::Row;
use crate::status::Status;
use crate::table::Frame;

/// Those with a cell, the orders' first. Where a table has times for each line, that column ties nothing.
pub(super) fn columns<'a>(orders: &Orders<'a>) -> Vec<Column<'a>> {
    let mut columns = Vec::new();
    for (table, of_products) in orders.tables().filter(|(table, _)| !table.is_by_line()) {
        let filled = table.frame.columns(Role::Line).filter(|&column| table.frame.cells(column).next().is_some());
        columns.extend(filled.map(|column| Column { table, column, of_products }));
    }
    columns
}

/// What a cell names, unless it leaves the choice open.
pub(super) fn text(frame: &Frame<'_>, row: Row<'_>, column: u32) -> Option<String> {
    let text = frame.cell(row, column)?.shown().into_owned();
    let is_open =
        matches!(&*key(&text), "-" | "–" | "—" | "*" | "any" | "all" | "either" | "none" | "n/a" | "tbd" | "?");
    (!is_open).then_some(text)
}

/// Bars each order from the machines that it is not tied to. Gives, by job, the single machines that its own row names.
pub(super) fn apply(orders: &Orders<'_>, machines: &Machines, rules: &mut Rules) -> Result<Vec<Vec<usize>>> {
    let mut singles = vec![Vec::new(); orders.planned.len()];
    // An order's own tie takes the place of its product's.
    let mut has_own_tie = vec![false; orders.planned.len()];
    for source in columns(orders).into_iter().filter(|&source| !names_the_plant(source, machines)) {
        source.table.usage.add(source.column, "the line or machine that it is tied to");
        let mut idle = BTreeSet::new();
        for (job, &order) in orders.planned.iter().enumerate() {
            let text = source.row_of(order)?.and_then(|row| text(&source.table.frame, row, source.column));
            let Some(text) = text.filter(|_| !(source.of_products && has_own_tie[job])) else { continue };
            let named = machines.listed(&text, Machines::named_or_on_line).map_err(|name| {
                let help = format!(
                    "{}; if the column means something else, give {}",
                    machines.advice(&name),
                    option("ignore")
                );
                source.refuse(order, Error::new(format!("{} is no line and no machine", quoted(&name)), help))
            })?;
            tie(orders, (job as Job, order), &named, machines, rules).map_err(|error| source.refuse(order, error))?;
            has_own_tie[job] |= !source.of_products;
            let Ok(by_name) = machines.listed(&text, Machines::named) else { continue };
            let stages = by_name.chunk_by(|&one, &next| machines[one].stage == machines[next].stage);
            let alone = stages.filter(|stage| stage.len() == 1 && named.contains(&stage[0])).map(|stage| stage[0]);
            singles[job].extend(alone.filter(|_| !source.of_products));
            if let ([machine], Status::Open, false) = (&by_name[..], order.status, machines.has_choice()) {
                idle.insert(*machine);
                check_in_series(machines, &idle, job as Job, rules).map_err(|error| source.refuse(order, error))?;
            }
        }
    }
    Ok(singles)
}

/// An export from a plant with several lines may name the one that is planned in every row.
fn names_the_plant(source: Column<'_>, machines: &Machines) -> bool {
    let frame = &source.table.frame;
    let texts: HashSet<String> = frame.body.iter().filter_map(|&row| text(frame, row, source.column)).collect();
    let is_unknown = |text: &String| machines.listed(text, Machines::named_or_on_line).is_err();
    let is_everywhere = || frame.cells(source.column).count() == frame.body.len();
    let is_one = texts.iter().map(|text| key(text)).collect::<HashSet<_>>().len() == 1;
    is_one && texts.iter().all(is_unknown) && (!machines.has_choice() || is_everywhere() && !machines.has_lines())
}

/// Keeps a job to the `named` machines in each stage that has any, and off the stages that their lines lack.
fn tie(
    orders: &Orders<'_>,
    (job, order): (Job, Order),
    named: &[usize],
    machines: &Machines,
    rules: &mut Rules,
) -> Result<()> {
    let stages = || named.chunk_by(|&one, &next| machines[one].stage == machines[next].stage);
    let is_visited = |rules: &Rules, machine| machines.stage_with(machine).any(|other| rules.may_use(job, other));
    let skips_all = stages().all(|stage| !is_visited(rules, stage[0]));
    for stage in stages() {
        if skips_all || is_visited(rules, stage[0]) && !routes::keep_to(rules, job, stage, machines) {
            let cause = format!("{} has no time on {}", quoted(orders.name(order)), routes::either(machines, stage));
            return Err(Error::new(cause, "give it a time there, or tie it to a machine that can make it"));
        }
    }
    let lacking =
        |&machine: &usize| machines[machine].line.as_deref().map(|line| routes::stages_lacking(machines, line));
    let lacking: Option<Vec<_>> = named.iter().map(lacking).collect();
    for stage in lacking.iter().flat_map(|all| all[0].iter().filter(|stage| all.iter().all(|own| own.contains(stage))))
    {
        stage.clone().for_each(|machine| routes::bar(rules, job, machine));
    }
    Ok(())
}

/// Refuses ties to different machines that every order passes anyway. Those were meant as alternatives.
fn check_in_series(machines: &Machines, named: &BTreeSet<usize>, job: Job, rules: &Rules) -> Result<()> {
    let passed: Vec<usize> = named.iter().copied().filter(|&machine| rules.may_use(job, machine)).collect();
    let [one, other, ..] = passed[..] else { return Ok(()) };
    let [one, other] = [one, other].map(|machine| quoted(&machines.names[machine]));
    let cause = format!("orders are tied to {one} and to {other}, but nothing says that those are alternatives");
    let help = format!(
        "give them one Stage on the sheet Line; if orders pass both in turn, leave the column out with {}",
        option("ignore")
    );
    Err(Error::new(cause, help))
}
