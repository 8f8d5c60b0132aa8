//! A table with times for each line: a product has rows for several lines, and each line has its own machines.

use std::collections::{HashMap, HashSet};

use mombo_model::message::{Result, quoted};
use mombo_model::{Error, limits};
use mombo_notation::names::{composed, key};

use super::frame::Frame;
use super::jobs::{Machine, Rows, Table};
use super::misspelt::ask_about_lines;
use super::records::Records;
use crate::sheet::Row;
use crate::{Part, Role};

/// The column Line, if it names several.
fn column(frame: &Frame<'_>) -> Option<u32> {
    let names_several = |&column: &u32| {
        let mut lines = frame.body.iter().filter_map(|&row| line_in(frame, row, column)).map(|line| key(&line));
        lines.next().is_some_and(|first| lines.any(|other| other != first))
    };
    frame.column(Role::Line).filter(names_several)
}

fn line_in(frame: &Frame<'_>, row: Row<'_>, column: u32) -> Option<String> {
    frame.cell(row, column).map(|cell| composed(&cell.shown()))
}

/// A misspelt line would get machines of its own.
pub(super) fn ask_about_slips(frame: &Frame<'_>, rows: &[Row<'_>], column: u32) {
    let mentions = rows.iter().filter_map(|&row| Some((row, frame.cell(row, column)?.shown().into_owned())));
    ask_about_lines(frame, column, mentions);
}

/// Tells the machines of a table with a row for each time apart by their lines, and gives each one's line.
pub(super) fn split(frame: &Frame<'_>, rows: &[Row<'_>], records: &mut Records) -> Vec<Option<String>> {
    let Some(column) = column(frame) else { return vec![None; records.machines.len()] };
    let (names, mut lines, mut numbers) = (std::mem::take(&mut records.machines), Vec::new(), HashMap::new());
    for record in &mut records.keys {
        let line = line_in(frame, rows[record.row as usize], column);
        let name = &names[record.machine as usize];
        record.machine = *numbers.entry((record.machine, line.as_deref().map(key))).or_insert_with(|| {
            records.machines.push(name.clone());
            lines.push(line);
            lines.len() as u32 - 1
        });
    }
    lines
}

/// The column Line of a table with a column for each machine, if a product has several of its `rows`.
pub(super) fn repeating_column(frame: &Frame<'_>, rows: &[Row<'_>], name_column: u32) -> Option<u32> {
    let mut seen = HashSet::new();
    let mut names = rows.iter().filter_map(|row| row.get(name_column));
    column(frame).filter(|_| frame.part == Part::Products && !names.all(|cell| seen.insert(cell.shown())))
}

/// Gathers each product's rows, so that it has a time on each machine of each line. `table` has a name for each row.
pub(super) fn gather(mut table: Table<'_>, column: u32) -> Result<Table<'_>> {
    let rows: Vec<Row> = (0..table.names.len()).map(|row| table.first_row(row)).collect();
    let (mut names, mut machines, mut found) = (Vec::new(), Vec::<Machine>::new(), HashMap::new());
    let (mut jobs, mut numbers) = (HashMap::new(), HashMap::new());
    for (place, &row) in rows.iter().enumerate() {
        let refuse = |cause: String, help| table.frame.refuse(row, column, Error::new(cause, help));
        let name = &table.names[place];
        let line = line_in(&table.frame, row, column)
            .ok_or_else(|| refuse("the line is missing".into(), "write it, or delete the row"))?;
        let job = *jobs.entry(name).or_insert_with(|| {
            names.push(name.clone());
            names.len() - 1
        });
        for (source, own) in table.machines.iter().enumerate() {
            let Some(work) = table.works[place * table.machines.len() + source].clone() else { continue };
            let machine = *numbers.entry((source, key(&line))).or_insert_with(|| {
                machines.push(Machine { name: own.name.clone(), column: own.column, line: Some(line.clone()) });
                machines.len() - 1
            });
            if found.insert((job, machine), (place as u32, work)).is_some() {
                return Err(refuse(format!("{} has a row for this line already", quoted(name)), "keep one"));
            }
        }
    }
    limits::check_size(names.len(), machines.len(), 1)?;
    ask_about_slips(&table.frame, &rows, column);
    let operations = (0..names.len()).flat_map(|job| (0..machines.len()).map(move |machine| (job, machine)));
    let (places, works) = operations.map(|operation| found.remove(&operation).unzip()).unzip();
    table.time_columns.push(column);
    table.usage.add(column, "the line that the times are for");
    Ok(Table { names, machines, works, rows: Rows::OfOperations(rows, places), ..table })
}
