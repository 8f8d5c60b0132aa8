//! Changeovers as a matrix, whose headings are families and not roles.

use std::cmp::Reverse;
use std::collections::HashSet;

use mombo_model::message::{Result, counted};
use mombo_model::{Error, limits};
use mombo_notation::cell;
use mombo_notation::names::key;

use super::frame::Frame;
use crate::{Ground, Part, Role, vocabulary};

/// A list of pairs has two columns of families, and a matrix has one.
pub(super) fn is_matrix(list: &Frame<'_>) -> bool {
    let is_text = |column: u32| list.cells(column).next().is_some() && !list.cells(column).take(20).any(cell::is_time);
    let unknown = list.free().filter(|(_, heading)| !vocabulary::is_note(Part::Changeovers, heading));
    let texts = unknown.map(|(column, _)| column).chain(list.columns(Role::From)).filter(|&column| is_text(column));
    list.column(Role::To).is_none() && (texts.count() < 2 || repeats_headings(&Frame::matrix(list.sheet)))
}

/// Whether a column near the left has a cell that is a heading too.
pub(crate) fn repeats_headings(frame: &Frame<'_>) -> bool {
    let titles: HashSet<String> = frame.headings.values().skip(1).map(|heading| key(&heading.title)).collect();
    let mut cells = frame.body.iter().take(50).flat_map(|row| row.cells().take(3));
    cells.any(|(_, cell)| !cell::is_time(cell) && titles.contains(&key(&cell.shown())))
}

/// The families before are in the column that repeats the most headings, and each column of times is a family after.
pub(super) fn assign(frame: &mut Frame<'_>) -> Result<()> {
    let titles: HashSet<String> = frame.headings.values().map(|heading| key(&heading.title)).collect();
    let is_text = |column| !frame.cells(column).any(cell::is_time);
    let names_machines = |heading| {
        let mut entries = vocabulary::entries(Part::Changeovers).filter(|entry| entry.0 == Role::MachineName);
        entries.any(|entry| vocabulary::rank(entry, heading).is_some())
    };
    let machine = frame.free().find(|&(column, heading)| names_machines(heading) && is_text(column));
    if let Some(column) = machine.map(|(column, _)| column) {
        frame.assign(column, Role::MachineName, Ground::Heading);
    }
    let first_cells = frame.body.first().into_iter().flat_map(|row| row.cells()).map(|(column, _)| column);
    let repeats = |&column: &u32| {
        frame.cells(column).filter(|cell| !cell::is_time(*cell) && titles.contains(&key(&cell.shown()))).count()
    };
    let best = first_cells.filter(|&column| frame.role(column).is_none()).take(8).min_by_key(|it| Reverse(repeats(it)));
    let from = frame.column(Role::From).or(best).unwrap_or(0);
    if frame.role(from).is_none() {
        frame.assign(from, Role::From, Ground::Cells);
    }
    if frame.headings.len() > 4 * limits::FAMILIES {
        return Err(unreadable(frame, frame.headings.len()));
    }
    let labels: HashSet<String> = frame.cells(from).map(|cell| key(&cell.shown())).collect();
    let holds_times = |column, title| labels.contains(&key(title)) || frame.cells(column).any(cell::is_time);
    let times: Vec<u32> =
        frame.free().filter(|(it, heading)| holds_times(*it, &heading.title)).map(|it| it.0).collect();
    times.into_iter().for_each(|column| frame.assign(column, Role::Time, Ground::Cells));
    frame.column(Role::Time).map(drop).ok_or_else(|| unreadable(frame, 0))
}

fn unreadable(frame: &Frame<'_>, columns: usize) -> Error {
    let cause = format!("these are not changeovers that can be read, with {} of times", counted(columns, "column"));
    let help = "give a matrix with from in the rows and to in the columns, or the columns From, To and Time";
    frame.sheet.fault(cause, help)
}
