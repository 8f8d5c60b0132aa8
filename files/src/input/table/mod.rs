//! Tables: what the rows and columns of a sheet stand for.
//!
//! `frame` finds the header and the body. Then `wide` reads a row for each job, with `roles` and `sift` to tell
//! machines from other columns, or `long` reads a row for each time.

mod choices;
mod choose;
mod frame;
mod heading;
mod line;
mod long;
mod parts;
mod profile;
mod roles;
mod sift;
mod times;
mod totals;
mod wide;
mod words;

use std::collections::HashSet;

use mombo_model::{Error, Instance, Law, Recipe, Shop, command_line_only, option, option_as};

use self::choices::Choices;
pub(super) use self::choose::{of_text, of_workbook};
use self::frame::Frame;
use self::heading::Heading;
pub(super) use self::long::Records;
use self::words::{Kind, MACHINE, words};
use super::message::Result;
use super::sheet::{Cell, Sheet};
use super::{Options, Rows, Summary, Unit, cell};

/// An instance, and the operations whose times are still to come from a history.
pub(super) struct Draft {
    pub(super) instance: Instance,
    pub(super) gaps: Vec<usize>,
}

/// What either layout gives.
struct Content {
    jobs: Option<Vec<String>>,
    machines: Vec<String>,
    sublots: Vec<u32>,
    laws: Vec<Law>,
    gaps: Vec<usize>,
    unit: Option<Unit>,
}

/// `logged` names the machines for which a history is at hand, if there is one.
pub(super) fn read(
    mut sheet: Sheet,
    name: &str,
    options: &Options,
    logged: Option<&[String]>,
    summary: &mut Summary,
) -> Result<Draft> {
    if options.pick.is_some() {
        return Err(Error::new(
            "a table holds one instance",
            format!("leave {} out; {} chooses a workbook's sheet", option("pick"), option("sheet")),
        ));
    }
    let content = content(&mut sheet, options, logged, summary).map_err(|error| sheet.locate(error))?;
    let recipe = Recipe::new(Shop::new(content.sublots, content.machines.len())?, content.laws)?;
    let instance = Instance::from_recipe(name, recipe).with_machine_names(content.machines)?;
    let instance = content.jobs.into_iter().try_fold(instance, Instance::with_job_names)?;
    Ok(Draft { instance: instance.with_unit(content.unit.map(|unit| unit.to_string())), gaps: content.gaps })
}

fn content(sheet: &mut Sheet, options: &Options, logged: Option<&[String]>, summary: &mut Summary) -> Result<Content> {
    let frame = Frame::find(sheet, false);
    if frame.body.is_empty() {
        return Err(no_jobs());
    }
    frame.check_single()?;
    summary.ignored.extend(frame.margins.iter().take(100).map(|&row| frame.row_name(row)));
    // If the table has to be turned round, the flags name its rows, and so fit no column yet.
    let choices = Choices::new(&frame, options);
    if options.rows != Some(Rows::Machines)
        && let Some(columns) = long::Columns::find(&frame, choices.as_ref().unwrap_or(&Choices::default()))?
    {
        choices?;
        return long::read(&frame, &columns, options, logged.is_some(), summary);
    }
    if options.rows.map_or_else(|| rows_shown(&frame), Ok)? == Rows::Jobs {
        return wide::read(&frame, options, logged, summary);
    }

    summary.layout.push("a row for each machine".into());
    let kept: HashSet<u32> = frame.body.iter().map(|row| row.index).chain(frame.header).collect();
    let (unit, names_row) = (frame.unit, frame.header);
    let names_machines = names_row.is_some() || !cell::is_time(frame.body[0].first().1);
    sheet.retain_rows(|row| kept.contains(&row));
    sheet.transpose();
    let mut frame = Frame::find(sheet, names_machines);
    frame.unit = frame.unit.or(unit);
    // The corner now heads the jobs' names.
    names_row.into_iter().for_each(|column| drop(frame.headings.insert(column, Heading::new("job"))));
    wide::read(&frame, options, logged, summary)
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
    if frame.header.is_none() {
        return match frame.body.iter().take(200).flat_map(|row| row.cells()).any(|(_, cell)| cell::is_time(cell)) {
            true => unclear("the table has no headings", "add a row such as job,Mix,Bake above it; or "),
            false => Err(Error::new("there is no table of times here", example())),
        };
    }
    let label = first.shown();
    let labels_machines = !cell::is_time(first)
        && Kind::of(&label) == Kind::NumberedMachine
        && words(&label).iter().any(|word| MACHINE.has(word));
    let heads = |kind| frame.columns_of(kind).next().is_some();
    let names_jobs = heads(Kind::Job) || heads(Kind::Name) || heads(Kind::Sublots);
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
        _ if labels_machines && (heads(Kind::NumberedJob) || !names_jobs) => {
            let named_machines = frame
                .headings
                .values()
                .any(|heading| heading.kind == Kind::NumberedMachine && !cell::is_time(Cell::Text(&heading.label)));
            if named_machines { Ok(Rows::Jobs) } else { unclear("the rows are named like machines", "") }
        }
        _ => Ok(Rows::Jobs),
    }
}

fn example() -> String {
    let template = command_line_only("; `mombo template FILE.xlsx` writes a sheet to fill in");
    format!("write a row of headings such as job,Mix,Bake, and a row for each job such as Rye,4.5,12{template}")
}

fn no_jobs() -> Error {
    Error::new("there are no jobs in the table", example())
}

/// How much a sheet looks like the table: 2 for one with times, 1 for a list of settings, 0 for prose.
/// A faulty cell does not lower it, or another sheet would be read in the place of the one with the fault.
pub(super) fn promise(sheet: &Sheet) -> u8 {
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
        true if has_keyword || frame.headings.len() > 2 || frame.columns_of(Kind::NumberedMachine).count() > 0 => 2,
        true => 1,
        false => u8::from(has_keyword),
    }
}

/// How much a sheet looks like a log.
pub(super) fn promise_as_log(sheet: &Sheet) -> u8 {
    u8::from(!matches!(long::Columns::find(&Frame::find(sheet, false), &Choices::default()), Ok(None)))
}

/// The rows of a log of measured times.
pub(super) fn read_log(sheet: &Sheet, options: &Options, summary: &mut Summary) -> Result<Records> {
    let frame = Frame::find(sheet, false);
    let mut read = || {
        let Some(columns) = long::Columns::find(&frame, &Choices::default())? else {
            let help = "head three columns job, machine and duration, and give each measured time a row";
            return Err(Error::new("this is not a log of measured times", help));
        };
        long::records(&frame, &long::rows(&frame, &columns, summary)?, &columns, options, true)
    };
    read().map_err(|error| sheet.locate(error))
}
