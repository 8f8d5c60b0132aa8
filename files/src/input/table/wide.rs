//! A row for each job and a column for each machine.

use std::collections::{BTreeMap, HashMap, HashSet};

use mombo_model::{Error, limits, option, option_as};

use super::choices::Choices;
use super::frame::Frame;
use super::line::machine_number;
use super::profile::Profile;
use super::roles::{Evidence, Roles};
use super::times::Times;
use super::words::Kind;
use super::{Content, totals};
use crate::input::message::{self, Result, counted, quoted};
use crate::input::names::{Names, composed};
use crate::input::sheet::Row;
use crate::input::{Options, Summary};

pub(super) fn read(
    frame: &Frame<'_>,
    options: &Options,
    logged: Option<&[String]>,
    summary: &mut Summary,
) -> Result<Content> {
    let (mut sums, mut rows): (Vec<Row>, Vec<Row>) = frame.body.iter().partition(|row| totals::is_label(row.first().1));
    if rows.is_empty() {
        return Err(super::no_jobs());
    }
    // A few rows may yet turn out to be totals.
    limits::check_size(if rows.len() > 2 * limits::JOBS { rows.len() } else { 1 }, 1, 1)?;
    let (profiles, choices) = (Profile::of_columns(frame, &rows), Choices::new(frame, options)?);
    limits::check_size(1, if profiles.len() > 4 * limits::MACHINES { profiles.len() } else { 1 }, 1)?;
    if options.range.is_none() {
        rows.iter().try_for_each(|&row| check_length(frame, row, &profiles, &choices))?;
    }
    let evidence = Evidence {
        frame,
        rows: &rows,
        profiles: &profiles,
        choices: &choices,
        logged: Names::new(logged.unwrap_or_default()),
    };
    let roles = evidence.roles(options)?;
    if roles.machines.is_empty() {
        let help = format!(
            "give each machine a column of times, as in job,Mix,Bake; or name those columns with {}",
            option("machines")
        );
        return Err(Error::new("no column holds a machine's times", help));
    }
    let columns: Vec<u32> = roles.machines.iter().flat_map(|source| source.columns.iter().copied()).collect();
    sums.extend(totals::extract_by_content(frame, &mut rows, roles.job, &columns, options.range.is_some())?);
    limits::check_size(rows.len(), roles.machines.len(), 1)?;

    let mut times = Times::new(frame, &rows, &columns, options);
    let (mut sublots, mut gaps) = (Vec::new(), Vec::new());
    let unit_column = frame.columns_of(Kind::Unit).next().filter(|column| !choices.settles(*column));
    for &row in &rows {
        sublots.push(roles.sublots.map_or(Ok(1), |column| times.sublots(row, column))?);
        // Here a column of units may as well count kilograms.
        let unit = unit_column.and_then(|column| row.get(column)?.text()?.parse().ok());
        for source in &roles.machines {
            if logged.is_some() && source.columns.iter().all(|&column| row.get(column).is_none()) {
                gaps.push(times.len());
                times.skip();
            } else {
                times.read(row, source, unit)?;
            }
        }
    }
    summary.layout.extend(times.has_decimal_commas().then(|| "decimal commas".into()));
    describe(frame, &roles, summary);
    summary.ignored.extend(sums.iter().map(|&row| frame.row_name(row)));
    let (laws, unit) = times.finish()?;
    let jobs = roles.job.map(|column| job_names(frame, &rows, column)).transpose()?;
    Ok(Content {
        jobs,
        machines: roles.machines.into_iter().map(|source| source.name).collect(),
        sublots,
        laws,
        gaps,
        unit,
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
    summary.ignored.extend(roles.ignored.iter().map(|&column| frame.column_name(column)));
    if roles.job.is_none() {
        summary.notes.push("no column names the jobs, so they are numbered by row".into());
    }
    let quantity = frame.columns_of(Kind::Quantity).find(|column| roles.ignored.contains(column));
    if let Some(column) = quantity.filter(|_| roles.sublots.is_none()) {
        let title = quoted(&frame.headings[&column].title);
        summary.notes.push(format!(
            "each job is one sublot; if {title} counts them, give {}",
            option_as("sublots-column", &title)
        ));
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
