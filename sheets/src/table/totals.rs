//! Rows that sum the jobs up, and so are no jobs.

use mombo_model::message::{Result, quoted};
use mombo_model::{Error, option_as};
use mombo_notation::words::{is_number, words};

use super::frame::Frame;
use super::profile::{agrees, magnitude};
use crate::sheet::Row;
use crate::vocabulary::{TOTAL, is_total};

/// Moves out the rows that are labelled as totals, and those that head a group.
pub(super) fn extract_by_label(frame: &mut Frame<'_>) {
    let rows = std::mem::take(&mut frame.body);
    let is_plain = |row: &&Row<'_>| group_size(**row).is_none();
    // The nearest row at or below each that heads no group.
    let mut members = vec![None; rows.len() + 1];
    (0..rows.len()).rev().for_each(|at| members[at] = Some(&rows[at]).filter(is_plain).or(members[at + 1]));
    for (at, &row) in rows.iter().enumerate() {
        let heads = |member: &Row<'_>| {
            let has_sums_alone = row.cells().skip(1).all(|(column, _)| magnitude(row, column).is_some());
            let lacks_word = member.cells().any(|(column, cell)| row.get(column).is_none() && cell.text().is_some());
            let adds_up = |size: usize| {
                let group = || rows[at..].iter().filter(is_plain).take(size);
                let sum = |column| group().map(|&member| magnitude(member, column)).sum::<Option<f64>>();
                let is_sum =
                    |column| magnitude(row, column).zip(sum(column)).is_some_and(|(own, sum)| agrees(own, sum));
                row.cells().len() == 1
                    || (size > 1 || lacks_word) && row.cells().skip(1).any(|(column, _)| is_sum(column))
            };
            has_sums_alone && group_size(row).is_some_and(adds_up)
        };
        if is_total(row.first().1) || members[at].is_some_and(heads) {
            frame.margins.push(row);
        } else {
            frame.body.push(row);
        }
    }
}

/// 2 for a row that begins with `Confirmed (2)`, as a grouped list is exported.
fn group_size(row: Row<'_>) -> Option<usize> {
    let size = row.first().1.text()?.strip_suffix(')')?.rsplit_once(" (")?.1.parse().ok();
    size.filter(|size| (1..=mombo_model::limits::JOBS).contains(size))
}

/// Takes out the rows whose numbers show what their labels do not: `Bread total`, `Max`, or no label at all.
pub(super) fn extract_by_content<'a>(
    frame: &Frame<'_>,
    rows: &mut Vec<Row<'a>>,
    job: Option<u32>,
    machines: &[u32],
    range_is_given: bool,
) -> Result<Vec<Row<'a>>> {
    // Each check is a pass over the table, and so many rows without a name are refused anyway.
    let is_named = |&job: &u32| rows.iter().filter(|row| row.get(job).is_none()).count() <= 100;
    let Some(job) = job.filter(is_named) else { return Ok(Vec::new()) };
    let (all, mut totals, mut section) = (std::mem::take(rows), Vec::new(), 0);
    for (place, &row) in all.iter().enumerate() {
        let label = row.get(job).map(|cell| cell.shown().into_owned());
        let words = words(label.as_deref().unwrap_or_default());
        let equals = |above: &[Row<'_>], combine: fn(f64, f64) -> f64| {
            let combined =
                |column| above.iter().map(|&row| magnitude(row, column)).reduce(|a, b| Some(combine(a?, b?)))?;
            machines
                .iter()
                .all(|&column| magnitude(row, column).zip(combined(column)).is_some_and(|(a, b)| agrees(a, b)))
        };
        let is_sum = || equals(&rows[section..], |a, b| a + b) || equals(rows, |a, b| a + b);
        let says_total = words.iter().any(|word| TOTAL.has(word));
        let is_total = match label.as_deref().map(str::to_lowercase).as_deref() {
            Some("min") => rows.len() > 1 && equals(rows, f64::min),
            Some("max") => rows.len() > 1 && equals(rows, f64::max),
            name => (name.is_none() || says_total) && is_sum(),
        };
        let is_suspect = || {
            let exceeds = |&column: &u32| rows.iter().all(|&above| magnitude(above, column) <= magnitude(row, column));
            let is_numbered = words.last().is_some_and(|word| is_number(word));
            let has_times = machines.iter().any(|&column| magnitude(row, column) > Some(0.0));
            // Among few jobs or on one machine, a row is the sum of the others by chance.
            let is_telling =
                place + 1 == all.len() && rows.len() > 2 && machines.len() > 1 && has_times && !is_numbered;
            says_total && rows.len() > 1 && machines.iter().all(exceeds) || is_telling && is_sum()
        };
        if let Some(label) = label.as_deref().filter(|_| !is_total && !range_is_given && is_suspect()) {
            let cause = format!("{} may be a job, or a total of the rows above", quoted(label));
            let help =
                format!("give the cells that hold the header and the jobs, as in {}", option_as("range", "A1:F20"));
            return Err(Error::new(cause, help).at(frame.place(row.index, job)));
        }
        if is_total {
            totals.push(row);
            section = rows.len();
        } else {
            rows.push(row);
        }
    }
    Ok(totals)
}
