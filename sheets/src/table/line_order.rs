//! The order of the machines along the line, which a long table without steps states only indirectly.

use mombo_model::message::{Result, quoted, some_of};
use mombo_model::{Error, option, option_as, printable};
use mombo_notation::cell::{self, Marks};
use mombo_notation::names::{Names, split_list};
use mombo_notation::words::{is_number, words};

use super::frame::Frame;
use super::heading::Heading;
use super::long_columns::Columns;
use super::records::Records;
use crate::sheet::Row;
use crate::vocabulary::{Kind, STEP};

/// The machines that the user lists, in line order.
pub(super) fn listed(list: &str, records: &Records) -> Result<Vec<usize>> {
    let (names, mut line) = (Names::new(&records.machines), Vec::new());
    for name in split_list(list) {
        let unknown = || {
            Error::new(
                format!("{} names {}, which is no further machine", option("machines"), quoted(&name)),
                names.advice(&name, "machines"),
            )
        };
        line.push(names.find(&name).filter(|machine| !line.contains(machine)).ok_or_else(unknown)?);
    }
    Ok(line)
}

/// Refuses a machine such as `Due`, which comes of turning all columns of a wide table into rows.
pub(super) fn check_names(frame: &Frame<'_>, columns: &Columns, records: &Records) -> Result<()> {
    let is_attribute = |name: &&String| matches!(Kind::of(name), Kind::NoMachine | Kind::Sublots | Kind::Quantity);
    let Some(name) = records.machines.iter().find(is_attribute) else { return Ok(()) };
    let help = format!("list the machines in line order, as in {}", option_as("machines", "Mix,Bake,Pack"));
    Err(Error::new(format!("{} may or may not be a machine", quoted(name)), help).at(frame.top_of(columns.machine)))
}

/// The machines in line order, as every job's rows have them. `found` has each job's row for each machine.
pub(super) fn line_order(
    frame: &Frame<'_>,
    rows: &[Row<'_>],
    columns: &Columns,
    records: &Records,
    found: &[Option<u32>],
) -> Result<Vec<usize>> {
    let route = |job: &[Option<u32>]| {
        let mut route: Vec<usize> = (0..job.len()).filter(|&machine| job[machine].is_some()).collect();
        route.sort_by_key(|&machine| job[machine]);
        route
    };
    let routes = || found.chunks(records.machines.len());
    let line = route(routes().rev().max_by_key(|job| job.iter().flatten().count()).unwrap_or_default());
    let follows_line = |job: &&[Option<u32>]| line.iter().filter_map(|&machine| job[machine]).is_sorted();
    let stray = routes().find(|job| !follows_line(job));
    let numbers: Option<Vec<u64>> = records.machines.iter().map(|name| machine_number(name)).collect();
    let listed = |line: &[usize]| some_of(line.iter().map(|&machine| printable(&records.machines[machine])), 12);
    let cause = match (numbers, stray) {
        // Rows that were sorted or shuffled say nothing of the line, but numbers do.
        (Some(numbers), _)
            if stray.is_some()
                || line.iter().map(|&machine| &records.machines[machine]).is_sorted()
                || line.iter().map(|&machine| numbers[machine]).is_sorted() =>
        {
            let mut line: Vec<usize> = (0..numbers.len()).collect();
            line.sort_by_key(|&machine| numbers[machine]);
            return Ok(line);
        }
        (_, Some(job)) => format!("one job passes {}, and this one {}", listed(&line), listed(&route(job))),
        (Some(_), None) => format!("the rows run {}, against the machines' numbers", listed(&line)),
        (None, None) => match step_against(frame, rows, columns, found, &line) {
            Some(column) => {
                format!("the rows run {}, and {} numbers them otherwise", listed(&line), frame.column_name(column))
            }
            None => return Ok(line),
        },
    };
    let row = stray.and_then(|job| job.iter().flatten().min()).map_or(rows[0], |&record| rows[record as usize]);
    let help = format!(
        "in a flow shop all jobs pass the machines in one order; give it, as in {}",
        option_as("machines", "Mix,Bake,Pack")
    );
    Err(Error::new(format!("the line order is unclear: {cause}"), help).at(frame.place(row.index, columns.machine)))
}

/// A column that may number the steps, though its heading is not known for that, and that does not rise along `line`.
fn step_against(
    frame: &Frame<'_>,
    rows: &[Row<'_>],
    columns: &Columns,
    found: &[Option<u32>],
    line: &[usize],
) -> Option<u32> {
    let taken = [columns.timing.columns(), vec![columns.job, columns.machine]].concat();
    let mut free = frame.headings.iter().filter(|(column, _)| !taken.contains(column));
    let is_against = |&(&column, heading): &(&u32, &Heading)| {
        let number = |place: Option<u32>| cell::whole(rows[place? as usize].get(column)?, Marks::default());
        let of_machine = |&machine: &usize| {
            let mut numbers =
                found.iter().skip(machine).step_by(line.len()).flatten().map(|&place| number(Some(place)));
            numbers.next()?.filter(|&first| numbers.all(|other| other == Some(first)))
        };
        let Some(steps) = line.iter().map(of_machine).collect::<Option<Vec<f64>>>() else { return false };
        let counts_in = |stride: f64| (1..=steps.len()).all(|step| steps.contains(&(step as f64 * stride)));
        let says_step = words(&heading.label).iter().any(|word| STEP.has(word));
        !steps.is_sorted()
            && heading.measure.is_none()
            && (says_step || steps.len() > 2 && heading.kind == Kind::Unknown && (counts_in(1.0) || counts_in(10.0)))
    };
    free.find(is_against).map(|(&column, _)| column)
}

/// 2 for `M2` and `Machine 2`.
pub(super) fn machine_number(name: &str) -> Option<u64> {
    let number = words(name).into_iter().find(|word| is_number(word))?.parse().ok();
    number.filter(|_| Kind::of(name) == Kind::NumberedMachine)
}
