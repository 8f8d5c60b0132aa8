//! Tells a table's layout, and hands it to the reader of that layout.

use std::collections::HashSet;

use mombo_model::message::{self, Result, counted, quoted};
use mombo_model::{Error, option_as};
use mombo_notation::cell::{self, Cell, Marks};
use mombo_notation::words::words;
use mombo_notation::{Rows, Unit};

use super::frame::Frame;
use super::heading::Heading;
use super::jobs::{Context, Table, example, no_jobs};
use super::long_columns::{self, Columns};
use super::profile::Profiles;
use super::records::{self, Records};
use super::{long, pass, wide};
use crate::sheet::{Row, Sheet};
use crate::vocabulary::{Kind, MACHINE};
use crate::{Options, Summary};

/// Reads a table of jobs or products whose columns have their roles.
pub(crate) fn read<'a>(frame: Frame<'a>, context: Context<'_>, summary: &mut Summary) -> Result<Table<'a>> {
    let sheet = frame.sheet;
    let table = if frame.is_long() {
        Columns::of(&frame).and_then(|columns| long::read(frame, &columns, context, summary))
    } else {
        wide::read(frame, context, summary)
    };
    table.map_err(|error| sheet.locate(error))
}

/// What must be known of a table with a row for each machine once its sheet is turned round.
pub(super) struct Turn {
    /// Those of the table itself.
    pub(super) rows: HashSet<u32>,
    unit: Option<Unit>,
    header: Option<u32>,
    names_machines: bool,
}

impl Turn {
    pub(super) fn frame<'a>(&self, turned: &'a Sheet) -> Frame<'a> {
        let mut frame = if self.names_machines { Frame::headed_at_top(turned) } else { Frame::find(turned, false) };
        frame.unit = frame.unit.or(self.unit);
        // The corner now heads the jobs' names.
        frame.headings.extend(self.header.map(|column| (column, Heading::new("job"))));
        frame
    }
}

/// `None` unless the table has a row for each machine.
pub(super) fn turn(mut frame: Frame<'_>, context: Context<'_>, summary: &mut Summary) -> Result<Option<Turn>> {
    let options = context.options;
    pass::take_headings(&mut frame, context.machines)?;
    let Some(&first) = frame.body.first() else { return Err(no_jobs()) };
    frame.check_single()?;
    if options.rows != Some(Rows::Machines) && long_columns::assign(&mut frame, context)? {
        return Ok(None);
    }
    let numbers: Vec<Option<f64>> =
        first.cells().skip(1).map(|(_, cell)| cell::whole(cell, Marks::default())).collect();
    let counts = numbers.len() > 2 && numbers.iter().zip(1..).all(|(&number, place)| number == Some(place.into()));
    if counts && frame.header.is_none() && options.range.is_none() && !cell::is_time(first.first().1) {
        let cause = format!("the row {} may hold times, or number the columns", quoted(&first.first().1.shown()));
        let help =
            "if it numbers them, begin it with `job` or `machine`; if not, add a row such as job,Mix,Bake above it";
        return Err(frame.refuse(first, first.first().0, Error::new(cause, help)));
    }
    if options.rows.map_or_else(|| rows_shown(&frame), Ok)? == Rows::Jobs {
        return Ok(None);
    }
    summary.layout.push("a row for each machine".into());
    summary.ignored.extend(frame.margins.iter().take(100).map(|&row| frame.row_name(row)));
    Ok(Some(Turn {
        rows: frame.body.iter().map(|row| row.index).chain(frame.header).collect(),
        unit: frame.unit,
        header: frame.header,
        names_machines: frame.header.is_some() || !cell::is_time(first.first().1),
    }))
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

/// A line of text with a field too many or too few has its cells under the wrong headings.
pub(super) fn check_lengths(frame: &Frame<'_>, profiles: &Profiles<'_>) -> Result<()> {
    let first = frame.header.unwrap_or(frame.body[0].index);
    let Some(expected) = frame.sheet.fields(first) else { return Ok(()) };
    for row in &frame.body {
        let found = frame.sheet.fields(row.index).unwrap_or(expected);
        let help = if row.cells().any(|(column, _)| column >= expected && !frame.is_answered(column)) {
            "remove the extra cell, or put quotes around a cell that holds the separator, as in \"4,5\""
        } else if found < expected && profiles.range(found..expected).any(|(_, profile)| profile.is_mostly_times()) {
            "give the row a cell for each column; is the file cut off? If it is no job, delete it"
        } else {
            continue;
        };
        let cause = format!("this row has {}, but line {} has {expected}", counted(found as usize, "cell"), first + 1);
        return Err(Error::new(cause, help).at(message::line(row.index + 1)));
    }
    Ok(())
}

/// The rows of a log of measured times.
pub(crate) fn read_log(frame: &Frame<'_>, options: &Options, summary: &mut Summary) -> Result<Records> {
    let mut read = || {
        if frame.body.is_empty() {
            return Err(no_jobs());
        }
        let columns = Columns::of(frame).map_err(|lacking| {
            let cause = format!("this is not a log of measured times: {}", lacking.cause());
            frame.inquiry.refuse(frame.sheet.fault(cause, lacking.remedy()))
        })?;
        let records = Records::read(frame, &records::rows(frame, &columns, summary)?, &columns, options, true)?;
        records.usage(frame, &columns).report(frame, "the log's ", summary);
        Ok(records)
    };
    read().map_err(|error| frame.sheet.locate(error))
}
