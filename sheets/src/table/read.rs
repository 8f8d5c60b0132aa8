//! Tells a table's layout, and hands it to the reader of that layout.

use std::collections::HashSet;

use mombo_model::message::{Result, quoted};
use mombo_model::{Error, option_as};
use mombo_notation::Rows;
use mombo_notation::cell::{self, Cell, Marks};
use mombo_notation::words::words;

use super::choices::Choices;
use super::frame::Frame;
use super::heading::Heading;
use super::jobs::{Context, Table, example, no_jobs};
use super::kind::{Kind, MACHINE};
use super::long_columns::{Columns, Expected};
use super::records::{self, Records};
use super::{long, wide};
use crate::sheet::{Row, Sheet};
use crate::{Options, Summary};

/// Reads a sheet's table of jobs or products. One with a row for each machine is turned round first.
pub(crate) fn read<'a>(sheet: &'a mut Sheet, context: Context<'_>, summary: &mut Summary) -> Result<Table<'a>> {
    let frame = Frame::find(sheet, context.may_lack_times);
    let layout = layout(&frame, context).map_err(|error| sheet.locate(error))?;
    let frame = if let Layout::Wide(Rows::Machines) = layout {
        summary.layout.push("a row for each machine".into());
        summary.ignored.extend(frame.margins.iter().take(100).map(|&row| frame.row_name(row)));
        let kept: HashSet<u32> = frame.body.iter().map(|row| row.index).chain(frame.header).collect();
        let (unit, names_row) = (frame.unit, frame.header);
        let names_machines = names_row.is_some() || !cell::is_time(frame.body[0].first().1);
        sheet.retain_rows(|row| kept.contains(&row));
        sheet.transpose();
        let mut frame = if names_machines { Frame::headed_at_top(sheet) } else { Frame::find(sheet, false) };
        frame.unit = frame.unit.or(unit);
        // The corner now heads the jobs' names.
        frame.headings.extend(names_row.map(|column| (column, Heading::new("job"))));
        frame
    } else {
        Frame::find(sheet, context.may_lack_times)
    };
    let sheet = frame.sheet;
    let table = Choices::new(&frame, context).and_then(|choices| match layout {
        Layout::Long(columns) => long::read(frame, &columns, choices, context, summary),
        Layout::Wide(_) => wide::read(frame, choices, context, summary),
    });
    table.map_err(|error| sheet.locate(error))
}

enum Layout {
    Long(Columns),
    Wide(Rows),
}

fn layout(frame: &Frame<'_>, context: Context<'_>) -> Result<Layout> {
    let options = context.options;
    if frame.body.is_empty() {
        return Err(no_jobs());
    }
    frame.check_single()?;
    // If the table has to be turned round, the options name its rows, and so fit no column yet.
    let choices = Choices::new(frame, context).unwrap_or_default();
    let expected = if context.is_orders { Expected::Orders } else { Expected::Any };
    if options.rows != Some(Rows::Machines)
        && let Some(columns) = Columns::find(frame, &choices, expected)?
    {
        return Ok(Layout::Long(columns));
    }
    let first = frame.body[0];
    let numbers: Vec<Option<f64>> =
        first.cells().skip(1).map(|(_, cell)| cell::whole(cell, Marks::default())).collect();
    let counts = numbers.len() > 2 && numbers.iter().zip(1..).all(|(&number, place)| number == Some(place.into()));
    if counts && frame.header.is_none() && options.range.is_none() && !cell::is_time(first.first().1) {
        let cause = format!("the row {} may hold times, or number the columns", quoted(&first.first().1.shown()));
        let help =
            "if it numbers them, begin it with `job` or `machine`; if not, add a row such as job,Mix,Bake above it";
        return Err(frame.refuse(first, first.first().0, Error::new(cause, help)));
    }
    options.rows.map_or_else(|| rows_shown(frame), Ok).map(Layout::Wide)
}

/// What the rows stand for, going by the corner and the first labels.
fn rows_shown(frame: &Frame<'_>) -> Result<Rows> {
    let (column, first) = frame.body[0].first();
    let unclear = |cause: &str, help: &str| {
        let help = format!(
            "{help}say what the rows are, with {} or {}",
            option_as("rows", "jobs"),
            option_as("rows", "machines")
        );
        Err(Error::new(cause, help).at(frame.sheet.place(frame.body[0].index, column)))
    };
    let label_kind =
        |row: &Row<'_>| row.first().1.text().filter(|&text| !cell::is_time(Cell::Text(text))).map(Kind::of);
    let is_machine = |row: &Row<'_>| {
        label_kind(row) == Some(Kind::NumberedMachine)
            && words(&row.first().1.shown()).iter().any(|word| MACHINE.has(word))
    };
    if frame.header.is_none() {
        return match frame.body.iter().take(200).flat_map(|row| row.cells()).any(|(_, cell)| cell::is_time(cell)) {
            true if frame.body.iter().all(is_machine) => Ok(Rows::Machines),
            true if frame.body.iter().all(|row| label_kind(row) == Some(Kind::NumberedJob)) => Ok(Rows::Jobs),
            true => unclear("the table has no headings", "add a row such as job,Mix,Bake above it; or "),
            false => Err(Error::new("there is no table of times here", example())),
        };
    }
    let labels_machines = is_machine(&frame.body[0]);
    let heads = |kind| frame.columns_of(kind).next().is_some();
    let names_jobs = heads(Kind::Job) || heads(Kind::Name) || heads(Kind::Sublots);
    let heads_machines = frame
        .headings
        .values()
        .any(|heading| heading.kind == Kind::NumberedMachine && !cell::is_time(Cell::Text(&heading.label)));
    match frame.kind(column) {
        _ if heads(Kind::NumberedJob) && !names_jobs => Ok(Rows::Machines),
        Some(Kind::Step) if !names_jobs && !cell::is_time(first) => {
            unclear("the corner says that the rows are steps", "")
        }
        Some(Kind::Machine) if !names_jobs => {
            if heads(Kind::NumberedMachine) && !labels_machines {
                return unclear("the corner says machine, but so do the columns", "");
            }
            Ok(Rows::Machines)
        }
        // A corner names the rows first, unless the labels or the headings show otherwise.
        Some(Kind::Corner) if !names_jobs && Kind::corner_begins_with_machines(&frame.headings[&column].label) => {
            let has_units = frame.headings.values().skip(1).any(|heading| heading.measure.is_some());
            let labels_jobs = label_kind(&frame.body[0]) == Some(Kind::NumberedJob);
            Ok(if heads_machines || has_units || labels_jobs { Rows::Jobs } else { Rows::Machines })
        }
        _ if labels_machines && !heads_machines && (heads(Kind::NumberedJob) || !names_jobs) => {
            unclear("the rows are named like machines", "")
        }
        _ => Ok(Rows::Jobs),
    }
}

/// How much a sheet looks like the table that is sought.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Likeness {
    Prose,
    List,
    Table,
}

/// A faulty cell does not lower it, or another sheet would be read in the place of the one with the fault.
pub(crate) fn likeness(sheet: &Sheet) -> Likeness {
    let frame = Frame::find(sheet, false);
    let may_be_machine = |column| {
        !frame
            .kind(column)
            .is_some_and(|kind| kind.names_jobs() || matches!(kind, Kind::NoMachine | Kind::Quantity | Kind::Sublots))
    };
    let is_timed =
        |(column, cell)| may_be_machine(column) && (cell::is_time(cell) || matches!(cell, Cell::Date { .. }));
    let has_keyword = frame.headings.values().any(|heading| heading.kind.names_jobs());
    match frame.body.iter().take(200).any(|row| row.cells().any(is_timed)) {
        true if has_keyword || frame.headings.len() > 2 || frame.columns_of(Kind::NumberedMachine).count() > 0 => {
            Likeness::Table
        }
        false if !has_keyword => Likeness::Prose,
        _ => Likeness::List,
    }
}

pub(crate) fn likeness_as_log(sheet: &Sheet) -> Likeness {
    match Columns::find(&Frame::find(sheet, true), &Choices::default(), Expected::Log) {
        Ok(None) => Likeness::Prose,
        _ => Likeness::Table,
    }
}

/// The rows of a log of measured times.
pub(crate) fn read_log(sheet: &Sheet, options: &Options, summary: &mut Summary) -> Result<Records> {
    let frame = Frame::find(sheet, true);
    let mut read = || {
        if frame.body.is_empty() {
            return Err(no_jobs());
        }
        let Some(columns) = Columns::find(&frame, &Choices::default(), Expected::Log)? else {
            let help = "head three columns job, machine and duration, and give each measured time a row";
            return Err(Error::new("this is not a log of measured times", help));
        };
        let records = Records::read(&frame, &records::rows(&frame, &columns, summary)?, &columns, options, true)?;
        records.usage(&columns).report(&frame, "the log's ", summary);
        Ok(records)
    };
    read().map_err(|error| sheet.locate(error))
}
