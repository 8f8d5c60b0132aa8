//! Lines that only the orders or the routings name. Each has a copy of the machines.

use mombo_model::limits;
use mombo_model::message::{Result, quoted, some_of};
use mombo_notation::names::{composed, key, split_list};

use super::column::Column;
use super::machine::Machine;
use super::machines::{Machines, stem};
use super::orders::Orders;
use super::ties;
use crate::Role;
use crate::sheet::Row;
use crate::table::{Table, ask_about_lines};
use crate::vocabulary::Kind;

/// The machines with their lines, unless the sheet Line has given them any.
pub(super) fn copy_for_each(machines: Machines, orders: &Orders<'_>, notes: &mut Vec<String>) -> Result<Machines> {
    if machines.has_lines() {
        return Ok(machines);
    }
    if let Some((table, _)) = orders.tables().find(|(table, _)| table.is_by_line()) {
        return Ok(Machines::new(as_timed(&machines, table)));
    }
    let named = ties::columns(orders).into_iter().find_map(|source| Some((source, new_lines(source, &machines)?)));
    let Some((source, lines)) = named else { return Ok(machines) };
    let frame = &source.table.frame;
    limits::check_size(1, lines.len() * machines.len(), 1).map_err(|error| frame.sheet.locate(error))?;
    ask_about_lines(frame, source.column, mentions(source));
    if source.of_products {
        let cause = "could name lines that each have all the machines, or only ranges of products";
        source.ask(cause, &[Role::Line, Role::Note].map(Role::name));
    }
    let listed = some_of(lines.iter().map(|line| quoted(line)), 6);
    notes.push(format!(
        "{} names {listed}, and each is taken to have all the machines",
        frame.column_name(source.column)
    ));
    let copies = lines.iter().flat_map(|line| machines.iter().map(move |machine| machine.on_line(line)));
    Ok(Machines::new(copies.collect()))
}

/// Each machine on the lines for which a table has its times.
fn as_timed(machines: &Machines, table: &Table<'_>) -> Vec<Machine> {
    let lines_of = |machine: &Machine| {
        let is_own = |name: &str| [name, stem(name)].into_iter().any(|name| key(name) == key(&machine.kind));
        distinct(table.machines.iter().filter(|timed| is_own(&timed.name)).filter_map(|timed| timed.line.clone()))
    };
    let lines: Vec<Vec<String>> = machines.iter().map(lines_of).collect();
    // Beside Mixer 1 and Mixer 2, an Oven that both lines name is one oven.
    let has_own_machine = |line: &String| lines.iter().any(|own| matches!(&own[..], [only] if only == line));
    let are_named_apart = lines.iter().flatten().all(has_own_machine);
    let mut all = Vec::new();
    for (machine, lines) in machines.iter().zip(&lines) {
        match &lines[..] {
            [line] => all.push(Machine { line: Some(line.clone()), ..machine.clone() }),
            [_, _, ..] if !are_named_apart => all.extend(lines.iter().map(|line| machine.on_line(line))),
            _ => all.push(machine.clone()),
        }
    }
    all
}

/// The lines that a column of ties names, if it names several and no machine.
fn new_lines(source: Column<'_>, machines: &Machines) -> Option<Vec<String>> {
    let frame = &source.table.frame;
    // Two presses under a heading Machine say nothing of a second packer, and stated stages are the plant's choice.
    let names_machines = frame.headings.get(&source.column).is_some_and(|heading| heading.kind == Kind::Machine);
    let has_choice = machines.iter().any(|machine| machine.count > 1 || machine.stage_name.is_some());
    if has_choice || names_machines && machines.len() > 1 {
        return None;
    }
    let lines = distinct(mentions(source).map(|(_, line)| line));
    (lines.len() > 1 && lines.iter().all(|line| machines.listed(line, Machines::named).is_err())).then_some(lines)
}

/// Each name in a column of ties, with its row.
fn mentions(source: Column<'_>) -> impl Iterator<Item = (Row<'_>, String)> {
    let frame = &source.table.frame;
    frame.body.iter().flat_map(move |&row| {
        let text = ties::text(frame, row, source.column).unwrap_or_default();
        split_list(&text.replace(';', ",")).into_iter().map(move |name| (row, name))
    })
}

/// In the order in which they first come.
fn distinct(names: impl Iterator<Item = String>) -> Vec<String> {
    let mut seen = std::collections::HashSet::new();
    names.filter(|name| seen.insert(key(name))).map(|name| composed(&name)).collect()
}
