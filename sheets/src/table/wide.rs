//! A row for each job and a column for each machine.

use std::collections::{BTreeMap, HashMap, HashSet};

use mombo_model::message::{self, Result, counted, quoted};
use mombo_model::{Error, Law, limits, option, option_as};
use mombo_notation::cell::Measure;
use mombo_notation::names::{Names, composed};

use super::choices::Choices;
use super::evidence::Evidence;
use super::frame::Frame;
use super::jobs::{Context, Machine, Rows, Table, no_jobs, no_machines};
use super::kind::{Kind, is_total};
use super::line_order::machine_number;
use super::parts::Source;
use super::profile::Profile;
use super::roles::Roles;
use super::times::Times;
use super::totals;
use super::usage::Usage;
use crate::Summary;
use crate::sheet::Row;

pub(super) fn read<'a>(
    frame: Frame<'a>,
    choices: Choices,
    context: Context<'_>,
    summary: &mut Summary,
) -> Result<Table<'a>> {
    let options = context.options;
    let (mut sums, mut rows): (Vec<Row>, Vec<Row>) = frame.body.iter().partition(|row| is_total(row.first().1));
    if rows.is_empty() {
        return Err(no_jobs());
    }
    // A few rows may yet turn out to be totals.
    limits::check_size(if rows.len() > 2 * limits::JOBS { rows.len() } else { 1 }, 1, 1)?;
    let profiles = Profile::of_columns(&frame, &rows);
    limits::check_size(1, if profiles.len() > 4 * limits::MACHINES { profiles.len() } else { 1 }, 1)?;
    if options.range.is_none() {
        rows.iter().try_for_each(|&row| check_length(&frame, row, &profiles, &choices))?;
    }
    let named = Names::new(context.machines);
    let roles =
        Roles::find(&Evidence { frame: &frame, rows: &rows, profiles: &profiles, choices: &choices, context, named })?;
    if roles.machines.is_empty() && !context.may_lack_machines {
        return Err(no_machines());
    }
    let columns: Vec<u32> = roles.machines.iter().flat_map(|source| source.columns.iter().copied()).collect();
    let names_totals = roles.job.filter(|_| !columns.is_empty());
    sums.extend(totals::extract_by_content(&frame, &mut rows, names_totals, &columns, options.range.is_some())?);
    summary.ignored.extend(sums.iter().map(|&row| frame.row_name(row)));
    limits::check_size(rows.len(), roles.machines.len().max(1), 1)?;

    let mut times = Times::new(&frame, &columns, options);
    let is_given = |row: Row, source: &Source| {
        !context.may_lack_times || source.columns.iter().any(|&column| row.get(column).is_some())
    };
    let unit_column = frame.columns_of(Kind::Unit).next().filter(|column| !choices.settles(*column));
    let usage = Usage::default();
    for &row in &rows {
        // Here a column of units may as well count kilograms.
        let unit = unit_column.and_then(|column| row.get(column)?.text()?.parse().ok());
        unit.and(unit_column).into_iter().for_each(|column| usage.add(column, "unit"));
        roles
            .machines
            .iter()
            .filter(|source| is_given(row, source))
            .try_for_each(|source| times.read(row, source, unit))?;
    }
    summary.layout.extend(times.has_decimal_commas().then(|| "decimal commas".into()));
    let machine = |source: &Source| {
        let column = source.columns[0];
        let is_rate = matches!(times.notation(column).measure, Some(Measure::Rate(..)));
        Machine { name: source.name.clone(), per_piece: times.is_per_piece(column), is_rate, column }
    };
    let machines: Vec<Machine> = roles.machines.iter().map(machine).collect();
    let (read, unit) = times.finish()?;
    let mut read = read.into_iter();
    let cells = rows.iter().flat_map(|&row| roles.machines.iter().map(move |source| is_given(row, source)));
    let laws: Vec<Option<Law>> = cells.map(|is_given| is_given.then(|| read.next()).flatten()).collect();

    for (place, (source, machine)) in roles.machines.iter().zip(&machines).enumerate() {
        let role = if machine.per_piece { "machine, by the piece" } else { "machine" };
        usage.add_times(
            machine.column,
            role,
            laws.iter().skip(place).step_by(machines.len()).flatten().map(Law::mean),
            unit,
        );
        source.columns.iter().for_each(|&column| usage.add(column, format!("part of {}", quoted(&source.name))));
    }
    roles.job.into_iter().for_each(|column| usage.add(column, "name"));
    describe(&frame, &roles, summary);
    let numbered = || Ok((1..=rows.len()).map(|job| job.to_string()).collect());
    let names = roles.job.map_or_else(numbered, |column| job_names(&frame, &rows, column))?;
    let (name_column, sublots_column, rows) = (roles.job, roles.sublots, Rows::OfJobs(rows));
    Ok(Table {
        frame,
        usage,
        names,
        name_column,
        sublots_column,
        machines,
        laws,
        unit,
        ignored: choices.ignored,
        time_columns: columns,
        rows,
    })
}

/// A line with a field too many or too few has its cells under the wrong headings.
fn check_length(frame: &Frame<'_>, row: Row<'_>, profiles: &BTreeMap<u32, Profile>, choices: &Choices) -> Result<()> {
    let first = frame.header.unwrap_or(frame.body[0].index);
    let Some((expected, found)) = frame.sheet.fields(first).zip(frame.sheet.fields(row.index)) else { return Ok(()) };
    let too_long = row.cells().any(|(column, _)| column >= expected && !choices.settles(column));
    let too_short = found < expected && profiles.range(found..expected).any(|(_, profile)| profile.is_mostly_times());
    if !too_long && !too_short {
        return Ok(());
    }
    let help = if too_long {
        "remove the extra cell, or put quotes around a cell that holds the separator, as in \"4,5\""
    } else {
        "give the row a cell for each column; is the file cut off? If it is no job, delete it"
    };
    let cause = format!("this row has {}, but line {} has {expected}", counted(found as usize, "cell"), first + 1);
    Err(Error::new(cause, help).at(message::line(row.index + 1)))
}

fn job_names(frame: &Frame<'_>, rows: &[Row<'_>], column: u32) -> Result<Vec<String>> {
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
        if let Some(earlier) = seen.insert(name.clone(), row.index) {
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

fn describe(frame: &Frame<'_>, roles: &Roles, summary: &mut Summary) {
    if roles.job.is_none() {
        summary.notes.push("no column names the jobs, so they are numbered by row".into());
    }
    if let Some(group) = roles.machines.iter().find(|source| source.shape.is_some()) {
        let columns: Vec<String> = group.columns.iter().map(|column| quoted(&frame.headings[column].title)).collect();
        summary.notes.push(format!(
            "{} make one machine's time; {} takes columns one by one",
            columns.join(", "),
            option("machines")
        ));
    }
    let mut names = HashSet::new();
    if let Some(again) = roles.machines.iter().find(|source| !names.insert(&source.name)) {
        summary.notes.push(format!("two columns are headed {}, and each is a machine", quoted(&again.name)));
    }
    let numbers: Option<Vec<u64>> = roles.machines.iter().map(|source| machine_number(&source.name)).collect();
    if numbers.is_some_and(|numbers| !numbers.is_sorted()) {
        summary.notes.push("the machines' numbers do not rise; the line runs in the order shown".into());
    }
}
