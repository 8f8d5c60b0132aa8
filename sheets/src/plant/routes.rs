//! The ways through the plant: which machine feeds which, and whether each order has a way.

use std::collections::BTreeSet;
use std::ops::Range;

use mombo_model::message::{Result, quoted, some_of};
use mombo_model::{Error, Job, NoRoute, Rules};
use mombo_notation::names::key;

use super::entry::Entry;
use super::line::LineSheet;
use super::machines::Machines;
use super::orders::Orders;
use crate::Role;

/// The machines that a message lists.
const LISTED: usize = 6;

/// Sets which machines are alternatives, and which each one feeds: as Feeds says, or else its own line and none.
pub(super) fn connect(machines: &Machines, line: Option<&LineSheet<'_>>, rules: &mut Rules) -> Result<()> {
    for (place, (machine, station)) in machines.iter().zip(&mut rules.stations).enumerate() {
        let stage = machines.stage_with(place);
        station.is_alternative = place > stage.start;
        let (later, stated) = (stage.end..machines.len(), line.map(|line| line.feeds(machine, machines)).transpose()?);
        let fed: Vec<usize> = match (stated.flatten(), &machine.line) {
            (Some(stated), _) => stated.into_iter().filter(|next| later.contains(next)).collect(),
            (None, Some(own)) => {
                let own = machines.on_line(own);
                later.clone().filter(|&next| machines[next].line.is_none() || own.contains(&next)).collect()
            }
            (None, None) => continue,
        };
        if let Some(line) = line.filter(|line| fed.is_empty() && matches!(line.feeds(machine, machines), Ok(Some(_)))) {
            let cause = format!("{} feeds no machine of a later stage", quoted(&machine.name));
            let help = "name machines that an order may go to next, or leave the cell empty";
            return Err(line.refuse(machine, Role::Feeds, Error::new(cause, help)));
        }
        station.feeds = (fed.len() < later.len()).then_some(fed);
    }
    Ok(())
}

pub(super) fn bar(rules: &mut Rules, job: Job, machine: usize) {
    rules.barred[usize::from(job) * rules.stations.len() + machine] = true;
}

/// Bars a job from the other machines in the stage of those `named`, unless it may use none of these.
pub(super) fn keep_to(rules: &mut Rules, job: Job, named: &[usize], machines: &Machines) -> bool {
    let may_stay = named.iter().any(|&machine| rules.may_use(job, machine));
    for other in machines.stage_with(named[0]).filter(|other| may_stay && !named.contains(other)) {
        bar(rules, job, other);
    }
    may_stay
}

/// Bars all orders from the machines that are down for good.
pub(super) fn leave_out_idle(
    orders: &Orders<'_>,
    machines: &Machines,
    line: &LineSheet<'_>,
    entries: &[Entry],
    rules: &mut Rules,
) -> Result<()> {
    for (machine, role) in entries.iter().enumerate().filter_map(|(machine, entry)| Some((machine, entry.out_by?))) {
        for (job, &order) in (0..).zip(&orders.planned) {
            let is_needed = rules.may_use(job, machine);
            bar(rules, job, machine);
            if is_needed && !machines.stage_with(machine).any(|other| rules.may_use(job, other)) {
                let (name, order) = (quoted(&machines.names[machine]), quoted(orders.name(order)));
                let cause = format!("{name} is down for good, and {order} has no other machine in its place");
                let help = "say until when it is down; or put the order on hold, or let it use another machine";
                return Err(line.refuse(&machines[machine], role, Error::new(cause, help)));
            }
        }
    }
    Ok(())
}

/// The stages that the lines beside `line` have, and it has not.
pub(super) fn stages_lacking(machines: &Machines, line: &str) -> Vec<Range<usize>> {
    let line_of = |machine: usize| machines[machine].line.as_deref().map(key);
    let has_it = |stage: &Range<usize>| stage.clone().any(|machine| line_of(machine) == Some(key(line)));
    let (own, others): (Vec<_>, Vec<_>) = machines.stages().partition(has_it);
    let beside: BTreeSet<String> = own.into_iter().flatten().filter_map(line_of).collect();
    let is_beside = |machine| line_of(machine).is_some_and(|other| beside.contains(&other));
    others.into_iter().filter(|stage| stage.clone().all(is_beside)).collect()
}

/// Refuses an order that cannot get through the plant.
pub(super) fn check(orders: &Orders<'_>, machines: &Machines, rules: &Rules) -> Result<()> {
    if !rules.barred.contains(&true) && rules.stations.iter().all(|station| station.feeds.is_none()) {
        return Ok(());
    }
    (0..orders.planned.len() as Job).try_for_each(|job| choices(orders, machines, rules, job).map(drop))?;
    let lines: BTreeSet<&str> = machines.iter().filter_map(|machine| machine.line.as_deref()).collect();
    lines.into_iter().try_for_each(|line| check_short_line(orders, machines, rules, line))
}

/// For each stage that a job visits, the machines that lie on one of its routes.
pub(super) fn choices(orders: &Orders<'_>, machines: &Machines, rules: &Rules, job: Job) -> Result<Vec<Vec<usize>>> {
    let order = orders.planned[usize::from(job)];
    let usable = |stage: usize| {
        let is_usable = |&machine: &usize| machines[machine].stage == stage && rules.may_use(job, machine);
        either(machines, &Vec::from_iter((0..machines.len()).filter(is_usable)))
    };
    rules.choices(job).map_err(|fault| {
        let name = quoted(orders.name(order));
        let error = match fault {
            NoRoute::NoMachine => {
                Error::new(format!("{name} has no time on any machine"), "give it one, or put the order on hold")
            }
            NoRoute::NotFed { from, to } => Error::new(
                format!("{name} has no route: none leads over {} on to {}", usable(from), usable(to)),
                "give it times on machines that feed each other, or correct Feeds, Line and Stage on the sheet Line",
            ),
        };
        orders.refuse(order, error)
    })
}

/// An order visits every stage in which it has a time. So a line that lacks one would stand idle without a word.
fn check_short_line(orders: &Orders<'_>, machines: &Machines, rules: &Rules, line: &str) -> Result<()> {
    let (own, lacking) = (machines.on_line(line), stages_lacking(machines, line));
    for (job, &order) in (0..).zip(&orders.planned) {
        let extra = lacking.iter().cloned().flatten().find(|&machine| rules.may_use(job, machine));
        if let Some(extra) = extra.filter(|_| own.iter().all(|&machine| rules.may_use(job, machine))) {
            let [name, line, extra] = [orders.name(order), line, &machines.names[extra]].map(quoted);
            let cause =
                format!("{name} has times on the line {line}, but also on {extra}, whose stage that line lacks");
            let help = "give that line a machine in that stage, with a time of 0; or tie the order to one line";
            return Err(orders.refuse(order, Error::new(cause, help)));
        }
    }
    Ok(())
}

/// `"Filler 1" or "Filler 2"`
pub(super) fn either(machines: &Machines, named: &[usize]) -> String {
    let name = |&machine: &usize| quoted(&machines.names[machine]);
    match named.split_last() {
        Some((last, others @ [_, ..])) if named.len() <= LISTED => {
            format!("{} or {}", some_of(others.iter().map(name), LISTED), name(last))
        }
        _ => some_of(named.iter().map(name), LISTED),
    }
}
