//! A row for each time: job, machine, time.

use mombo_model::message::{Result, quoted};
use mombo_model::{Error, limits, option};

use super::frame::Frame;
use super::jobs::{Context, Machine, Rows, Table, no_jobs};
use super::line_order::{check_names, line_order, listed};
use super::long_columns::Columns;
use super::records::{self, Records};
use super::{by_line, misspelt, steps};
use crate::{Role, Summary};

pub(super) fn read<'a>(
    frame: Frame<'a>,
    columns: &Columns,
    context: Context<'_>,
    summary: &mut Summary,
) -> Result<Table<'a>> {
    let rows = records::rows(&frame, columns, summary)?;
    let mut records = Records::read(&frame, &rows, columns, context.options, false)?;
    let lines = by_line::split(&frame, &rows, &mut records);
    let (jobs, machines, time_column) = (records.jobs.len(), records.machines.len(), columns.timing.columns()[0]);
    if records.keys.is_empty() {
        return Err(no_jobs());
    }
    limits::check_size(jobs, machines, 1)?;
    summary.layout.push("a row for each time".into());
    if !context.has_line && context.options.machines.is_none() {
        misspelt::ask_about_machines(&frame, &rows, columns.machine, &records);
    }

    // The row and the record of each job on each machine. A log that is its own table gives no time, but the others.
    let (mut places, mut found) = (vec![None; jobs * machines], vec![None; jobs * machines]);
    for (record, key) in records.keys.iter().enumerate() {
        let (job, machine) = (key.job.unwrap_or_default() as usize, key.machine as usize);
        let earlier = places[job * machines + machine];
        places[job * machines + machine].get_or_insert(key.row);
        found[job * machines + machine] = earlier.is_none().then_some(record as u32);
        if let Some(earlier) = earlier.filter(|_| !context.has_log) {
            let (job, machine) = (quoted(&records.jobs[job]), quoted(&records.machines[machine]));
            let step = |place: u32| rows[place as usize].get(columns.step?);
            if let Some(column) = columns.step.filter(|_| step(earlier) != step(key.row)) {
                let cause = format!("{job} comes back to {machine}, and an order meets each stage only once");
                let help = "add both times up in one row, or make the second visit an order of its own under After";
                return Err(frame.refuse(rows[key.row as usize], column, Error::new(cause, help)));
            }
            let cause = format!(
                "{job} on {machine} has a time in cell {} too",
                frame.sheet.address(rows[earlier as usize].index, time_column)
            );
            let help = format!(
                "keep one; if this is a log of measured times, give the same file as {} too",
                option("history")
            );
            return Err(frame.refuse(rows[key.row as usize], time_column, Error::new(cause, help)));
        }
    }
    let line_column = frame.column(Role::Line).filter(|_| lines.iter().any(Option::is_some));
    line_column.into_iter().for_each(|column| by_line::ask_about_slips(&frame, &rows, column));
    let is_ordered_elsewhere = context.has_line || line_column.is_some();
    // Where no job passes every machine, only all their rows together show the order.
    let lacks_full_route = || places.chunks(machines).all(|job| job.contains(&None));
    let has_steps =
        columns.step.is_some() || !is_ordered_elsewhere && context.options.machines.is_none() && lacks_full_route();
    let line = match context.options.machines.as_deref() {
        _ if is_ordered_elsewhere => (0..machines).collect(),
        Some(list) => listed(list, &records)?,
        None => {
            check_names(&frame, columns, &records)?;
            if has_steps { (0..machines).collect() } else { line_order(&frame, &rows, columns, &records, &places)? }
        }
    };
    let mut steps = Vec::new();
    for job in places.chunks(machines).filter(|_| has_steps) {
        let ranks = steps::ranks(&frame, &rows, job)?;
        steps.extend(line.iter().map(|&machine| ranks[machine]));
    }
    let operations = || (0..jobs).flat_map(|job| line.iter().map(move |machine| job * machines + machine));
    let left_out = (0..machines).filter(|machine| !line.contains(machine));
    summary.ignored.extend(left_out.map(|machine| format!("machine {}", quoted(&records.machines[machine]))));

    let usage = records.usage(&frame, columns);
    columns.step.into_iter().for_each(|column| usage.add(column, "step"));
    line_column.into_iter().for_each(|column| usage.add(column, "the line that the time is for"));
    let machine = |&machine: &usize| Machine {
        name: records.machines[machine].clone(),
        column: time_column,
        line: lines[machine].clone(),
    };
    Ok(Table {
        machines: line.iter().map(machine).collect(),
        works: operations().map(|operation| Some(records.works[found[operation]? as usize].clone())).collect(),
        steps,
        rows: Rows::OfOperations(rows, operations().map(|operation| places[operation]).collect()),
        names: records.jobs,
        name_column: Some(columns.job),
        sublots_column: columns.sublots,
        unit: records.unit,
        time_columns: [
            columns.timing.columns(),
            [Some(columns.machine), columns.step, columns.unit, line_column].into_iter().flatten().collect(),
        ]
        .concat(),
        usage,
        frame,
    })
}
