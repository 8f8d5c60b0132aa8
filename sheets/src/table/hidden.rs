//! Hidden rows and columns. They count only if the user says so, since what counts reaches the outputs.

use mombo_model::message::counted;

use super::frame::Frame;
use super::profile::Profiles;
use crate::options::HiddenRows;
use crate::sheet::Row;
use crate::status::Status;
use crate::{Ground, Meaning, Part, Role};

/// Takes the hidden rows out, unless they are to be read. A product counts only through an order that names it, so a
/// filter on the products changes nothing; nor does one that hides finished orders.
pub(super) fn take_rows(frame: &mut Frame<'_>) {
    let sheet = frame.sheet;
    let is_hidden = |row: &Row<'_>| sheet.hidden_rows.contains(row.index);
    frame.margins.retain(|row| !is_hidden(row) && !sheet.hidden_columns.contains(row.first().0));
    frame.hidden_rows = frame.body.iter().filter(|row| is_hidden(row)).count();
    if frame.part == Part::Products || frame.inquiry.hidden_rows == Some(HiddenRows::Read) {
        return;
    }
    let hidden: Vec<Row> = frame.body.extract_if(.., |row| is_hidden(row)).collect();
    let status = frame.column(Role::Status);
    let is_finished =
        |row: Row<'_>| status.and_then(|column| Status::named(&row.get(column)?.shown())) == Some(Status::Finished);
    if let Some(row) = hidden.iter().find(|&&row| !is_finished(row)) {
        let cause = format!("{} of the table may or may not count", counted(hidden.len(), "hidden or filtered row"));
        frame.inquiry.ask_about_hidden_rows(sheet, (row.index, row.first().0), cause);
    }
}

/// Asks about each hidden column that has got a role.
pub(super) fn ask_about_columns(frame: &mut Frame<'_>, profiles: &Profiles<'_>) {
    for (&column, profile) in profiles {
        let Some(assigned) = frame.roles.get(&column).filter(|_| frame.is_hidden(column)) else { continue };
        let (role, ground) = (assigned.role, assigned.ground);
        if profile.filled == 0 || role == Role::Note || !matches!(ground, Ground::Heading | Ground::Cells) {
            continue;
        }
        let mut choices = [Meaning { role, machine: assigned.machine.clone(), unit: None }, Role::Ignore.into()];
        // A machine that no other sheet names is more likely one that is no longer in use.
        if role == Role::Machine && ground == Ground::Cells {
            choices.reverse();
        }
        frame.assume(column, "is hidden, and could change the plan", &choices);
    }
}
