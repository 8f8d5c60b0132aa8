//! A row for each time: job, machine, time.

use mombo_model::message::{Result, quoted};
use mombo_model::{Error, limits, option};

use super::frame::Frame;
use super::jobs::{Context, Machine, Rows, Table, no_jobs};
use super::line_order::line_order;
use super::long_columns::Columns;
use super::records::{self, Records};
use crate::Summary;

pub(super) fn read<'a>(
    frame: Frame<'a>,
    columns: &Columns,
    context: Context<'_>,
    summary: &mut Summary,
) -> Result<Table<'a>> {
    let rows = records::rows(&frame, columns, summary)?;
    let records = Records::read(&frame, &rows, columns, context.options, false)?;
    let (jobs, machines, time_column) = (records.jobs.len(), records.machines.len(), columns.timing.columns()[0]);
    if records.keys.is_empty() {
        return Err(no_jobs());
    }
    limits::check_size(jobs, machines, 1)?;
    summary.layout.push("a row for each time".into());

    // The row and the record of each job on each machine. A log that is its own table gives no time, but the others.
    let (mut places, mut found) = (vec![None; jobs * machines], vec![None; jobs * machines]);
    for (record, key) in records.keys.iter().enumerate() {
        let (job, machine) = (key.job.unwrap_or_default() as usize, key.machine as usize);
        let earlier = places[job * machines + machine];
        places[job * machines + machine].get_or_insert(key.row);
        found[job * machines + machine] = earlier.is_none().then_some(record as u32);
        if let Some(earlier) = earlier.filter(|_| !context.has_log) {
            let (job, machine) = (quoted(&records.jobs[job]), quoted(&records.machines[machine]));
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
    let line = match context.has_line {
        true => (0..machines).collect(),
        false => line_order(&frame, &rows, columns, &records, &places, context.options)?,
    };
    let operations = || (0..jobs).flat_map(|job| line.iter().map(move |machine| job * machines + machine));
    let left_out = (0..machines).filter(|machine| !line.contains(machine));
    summary.ignored.extend(left_out.map(|machine| format!("machine {}", quoted(&records.machines[machine]))));

    let usage = records.usage(&frame, columns);
    columns.step.into_iter().for_each(|column| usage.add(column, "place in the line"));
    let machine = |&machine: &usize| Machine { name: records.machines[machine].clone(), column: time_column };
    Ok(Table {
        machines: line.iter().map(machine).collect(),
        works: operations().map(|operation| Some(records.works[found[operation]? as usize].clone())).collect(),
        rows: Rows::OfOperations(rows, operations().map(|operation| places[operation]).collect()),
        names: records.jobs,
        name_column: Some(columns.job),
        sublots_column: columns.sublots,
        unit: records.unit,
        time_columns: [
            columns.timing.columns(),
            [Some(columns.machine), columns.step, columns.unit].into_iter().flatten().collect(),
        ]
        .concat(),
        usage,
        frame,
    })
}
