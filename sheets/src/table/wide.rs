//! A row for each job and a column for each machine.

use std::collections::{HashMap, HashSet};

use mombo_model::message::{Result, quoted};
use mombo_model::{Error, limits, option, option_as};
use mombo_notation::names::composed;

use super::frame::Frame;
use super::jobs::{Context, Machine, Rows, Table, no_machines};
use super::line_order::machine_number;
use super::parts::{self, Source};
use super::times::{self, Times};
use super::usage::Usage;
use super::{by_line, totals};
use crate::sheet::Row;
use crate::work::Work;
use crate::{Role, Summary};

pub(super) fn read<'a>(frame: Frame<'a>, context: Context<'_>, summary: &mut Summary) -> Result<Table<'a>> {
    let (options, mut rows) = (context.options, frame.body.clone());
    let (job, sources) = (frame.column(frame.part.naming_role()), parts::sources(&frame, Role::Machine)?);
    if sources.is_empty() && frame.part == crate::Part::Orders && !context.lists_machines() {
        return Err(no_machines());
    }
    let columns: Vec<u32> = sources.iter().flat_map(|source| source.columns.iter().copied()).collect();
    let names_totals = job.filter(|_| !columns.is_empty());
    let sums = totals::extract_by_content(&frame, &mut rows, names_totals, &columns, options.range.is_some())?;
    summary.ignored.extend(sums.iter().map(|&row| frame.row_name(row)));
    limits::check_size(rows.len(), sources.len().max(1), 1)?;

    let mut times = Times::new(&frame, &columns, options);
    // Another sheet may give a time that is missing here, and a finished order needs none.
    let is_given = |row: Row, source: &Source| source.columns.iter().any(|&column| row.get(column).is_some());
    for &row in &rows {
        sources.iter().filter(|source| is_given(row, source)).try_for_each(|source| times.read(row, source))?;
    }
    summary.layout.extend(times.has_decimal_commas().then(|| "decimal commas".into()));
    let machine = |source: &Source| Machine { name: source.name.clone(), column: source.columns[0], line: None };
    let machines: Vec<Machine> = sources.iter().map(machine).collect();
    let (read, unit) = times.finish()?;
    let mut read = read.into_iter();
    let cells = rows.iter().flat_map(|&row| sources.iter().map(move |source| is_given(row, source)));
    let works: Vec<Option<Work>> = cells.map(|is_given| is_given.then(|| read.next()).flatten()).collect();

    let usage = Usage::default();
    frame.columns(Role::Unit).for_each(|column| usage.add(column, "unit"));
    for (place, source) in sources.iter().enumerate() {
        let own = works.iter().skip(place).step_by(sources.len()).flatten();
        let role = if own.clone().any(Work::grows) { "machine, by the quantity" } else { "machine" };
        times::describe((&frame, &usage), source.columns[0], role, own, unit);
        source.columns.iter().for_each(|&column| usage.add(column, format!("part of {}", quoted(&source.name))));
    }
    job.into_iter().for_each(|column| usage.add(column, "name"));
    describe(&frame, job, &sources, summary);
    let numbered = || Ok((1..=rows.len()).map(|job| job.to_string()).collect());
    let line_column = job.and_then(|job| by_line::repeating_column(&frame, &rows, job));
    let names = job.map_or_else(numbered, |column| job_names(&frame, &rows, column, line_column.is_some()))?;
    let (name_column, sublots_column, rows) = (job, frame.filled(Role::Sublots), Rows::OfJobs(rows));
    let (steps, time_columns) = (Vec::new(), columns);
    let table =
        Table { frame, usage, names, name_column, sublots_column, machines, works, steps, unit, time_columns, rows };
    match line_column {
        Some(column) => by_line::gather(table, column),
        None => Ok(table),
    }
}

fn job_names(frame: &Frame<'_>, rows: &[Row<'_>], column: u32, may_repeat: bool) -> Result<Vec<String>> {
    let mut seen = HashMap::new();
    let name = |row: &Row| {
        let place = || frame.place(row.index, column);
        let Some(cell) = row.get(column) else {
            let help = format!(
                "name the job; if the row is no job, delete it or give the table's cells, as in {}",
                option_as("range", "A1:F20")
            );
            return Err(Error::new("this row has times but no job name", help).at(place()));
        };
        let name = composed(&cell.shown());
        if let Some(earlier) = seen.insert(name.clone(), row.index).filter(|_| !may_repeat) {
            return Err(Error::new(
                format!("the job {} is also in cell {}", quoted(&name), frame.sheet.address(earlier, column)),
                format!(
                    "give each job a name of its own, or choose another column with {}; \
                 a table with a row for each time needs the headings job, machine and time",
                    option("job-column")
                ),
            )
            .at(place()));
        }
        Ok(name)
    };
    rows.iter().map(name).collect()
}

fn describe(frame: &Frame<'_>, job: Option<u32>, sources: &[Source], summary: &mut Summary) {
    if job.is_none() {
        summary.notes.push("no column names the jobs, so they are numbered by row".into());
    }
    if let Some(group) = sources.iter().find(|source| source.shape.is_some()) {
        let columns: Vec<String> = group.columns.iter().map(|column| quoted(&frame.headings[column].title)).collect();
        summary.notes.push(format!(
            "{} make one machine's time; {} takes columns one by one",
            columns.join(", "),
            option("machines")
        ));
    }
    let mut names = HashSet::new();
    let is_for_quantity =
        |source: &Source| frame.headings.get(&source.columns[0]).and_then(|heading| heading.measure?.per()).is_some();
    if let Some(again) = sources.iter().find(|source| !names.insert((&source.name, is_for_quantity(source)))) {
        summary.notes.push(format!("two columns are headed {}, and each is a machine", quoted(&again.name)));
    }
    let numbers: Option<Vec<u64>> = sources.iter().map(|source| machine_number(&source.name)).collect();
    if numbers.is_some_and(|numbers| !numbers.is_sorted()) {
        summary.notes.push("the machines' numbers do not rise; the line runs in the order shown".into());
    }
}
