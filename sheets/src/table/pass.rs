//! The one pass from a sheet's headings to their roles.
//!
//! The user's answers come first, and then the vocabulary. A table of times goes on to its layout, which shows the jobs
//! and the machines. What is left then is a note, or is asked about.

use std::rc::Rc;

use mombo_model::message::{Result, quoted, some_of};
use mombo_model::{Error, limits, option};
use mombo_notation::Rows;
use mombo_notation::cell;
use mombo_notation::names::{Names, key};

use super::frame::Frame;
use super::heading::Heading;
use super::jobs::{Context, no_jobs};
use super::profile::{Profile, Profiles};
use super::{hidden, layout, leftovers, long_columns, machines, matrix, names, totals, units};
use crate::book::Tab;
use crate::inquiry::{Inquiry, Stated};
use crate::vocabulary::{self, Kind};
use crate::{Ground, Meaning, Part, Role, Summary};

/// A sheet of rules, or a log.
pub(crate) fn list<'a>(tab: &'a Tab, inquiry: &Rc<Inquiry>, context: Context<'_>) -> Result<Frame<'a>> {
    let (sheet, part) = (&tab.sheet, tab.part);
    let frame = match part {
        Part::Log => Frame::find(sheet, true),
        _ => Frame::list(sheet, |heading| vocabulary::is_known(part, heading)),
    };
    let mut frame = frame.of(tab, inquiry);
    take_headings(&mut frame, &[])?;
    if part == Part::Changeovers && matrix::is_matrix(&frame) {
        frame = Frame::matrix(sheet).of(tab, inquiry);
        take_answers(&mut frame, false)?;
        hidden::take_rows(&mut frame);
        matrix::assign(&mut frame)?;
    } else if part == Part::Log {
        long_columns::assign(&mut frame, context)?;
    }
    frame.check_single().map_err(|error| sheet.locate(error))?;
    frame.body.iter().try_for_each(|&row| frame.check_width(row, &Default::default()))?;
    let profiles = Profile::of_columns(&frame, &frame.body);
    finish(frame, &profiles, context)
}

/// A table of jobs or products. One with a row for each machine is turned round first.
pub(crate) fn table<'a>(
    tab: &'a mut Tab,
    inquiry: &Rc<Inquiry>,
    context: Context<'_>,
    summary: &mut Summary,
) -> Result<Frame<'a>> {
    let turn = layout::turn(Frame::find(&tab.sheet, true).of(tab, inquiry), context, summary);
    let turn = turn.map_err(|error| tab.sheet.locate(error))?;
    let frame = match &turn {
        Some(turn) => {
            tab.sheet.retain_rows(|row| turn.rows.contains(&row));
            tab.sheet.transpose();
            turn.frame(&tab.sheet)
        }
        None => Frame::find(&tab.sheet, true),
    };
    let frame = frame.of(tab, inquiry);
    assign_times(frame, turn.is_some(), context).map_err(|error| tab.sheet.locate(error))
}

fn assign_times<'a>(mut frame: Frame<'a>, is_turned: bool, context: Context<'_>) -> Result<Frame<'a>> {
    take_headings(&mut frame, context.machines)?;
    take_numbered_lines(&mut frame, context);
    let may_be_long = !is_turned && context.options.rows != Some(Rows::Machines);
    let is_long = may_be_long && long_columns::assign(&mut frame, context)?;
    if !is_long {
        totals::extract_by_label(&mut frame);
    }
    if frame.body.is_empty() {
        return Err(no_jobs());
    }
    let profiles = Profile::of_columns(&frame, &frame.body);
    if is_long {
        machines::assign_setups(&mut frame, &profiles, context);
    } else {
        // A few rows and columns may yet turn out to be totals and notes.
        limits::check_size(if frame.body.len() > 2 * limits::JOBS { frame.body.len() } else { 1 }, 1, 1)?;
        limits::check_size(1, if profiles.len() > 4 * limits::MACHINES { profiles.len() } else { 1 }, 1)?;
        let listed = machines::assign_listed(&mut frame, context)?;
        names::assign(&mut frame, &profiles, context)?;
        if context.options.range.is_none() {
            layout::check_lengths(&frame, &profiles)?;
        }
        machines::assign(&mut frame, &profiles, context, listed);
    }
    finish(frame, &profiles, context)
}

fn finish<'a>(mut frame: Frame<'a>, profiles: &Profiles<'a>, context: Context<'_>) -> Result<Frame<'a>> {
    hidden::ask_about_columns(&mut frame, profiles);
    leftovers::assign(&mut frame, profiles, context);
    units::check(&mut frame, profiles);
    frame.record(profiles.keys().copied());
    Ok(frame)
}

/// Gives the roles that the answers and the headings state. `machines` are those that other sheets name.
pub(super) fn take_headings(frame: &mut Frame<'_>, machines: &[String]) -> Result<()> {
    take_answers(frame, false)?;
    take_machines(frame, machines);
    for entry in vocabulary::entries(frame.part) {
        take_entry(frame, entry);
    }
    take_answers(frame, true)?;
    hidden::take_rows(frame);
    Ok(())
}

/// A heading such as `Mix` or `Mix time` that names a machine of another sheet is that machine, whatever else it says.
fn take_machines(frame: &mut Frame<'_>, machines: &[String]) {
    let known = Names::new(machines);
    let leftmost = frame.headings.keys().next().copied();
    let names_rows = |column| Some(column) == leftmost && !frame.cells(column).take(20).any(cell::is_time);
    let named = |heading: &Heading| {
        let found = known.find(&heading.label).or_else(|| known.find(heading.stem()));
        found.or_else(|| known.find(&machines::without_time(heading)?))
    };
    let free = frame.free().filter(|&(column, _)| !names_rows(column));
    let found: Vec<_> = free.filter_map(|(column, heading)| Some((column, named(heading)?))).collect();
    for (column, machine) in found {
        let label = &frame.headings[&column].label;
        let name = if known.find(label).is_some() { label } else { &machines[machine] };
        frame.assign(column, Meaning::of(Role::Machine, name), Ground::Heading);
    }
}

/// Numbers under Line may count an order's items, unless the plant has lines.
fn take_numbered_lines(frame: &mut Frame<'_>, context: Context<'_>) {
    let is_line = |heading: &Heading| heading.measure.is_none() && matches!(&*heading.phrase, "line" | "line no");
    let column = frame.free().find(|(_, heading)| context.has_lines && is_line(heading)).map(|(column, _)| column);
    column.into_iter().for_each(|column| frame.assign(column, Role::Line, Ground::Heading));
}

/// Gives a role to the column that it fits best. Of two that are as good, the second is asked about.
fn take_entry(frame: &mut Frame<'_>, entry: (Role, &str)) {
    /// The columns for one role that are looked into.
    const MOST_RIVALS: usize = 16;
    let role = entry.0;
    let fitting = frame.free().filter_map(|(column, heading)| Some((vocabulary::rank(entry, heading)?, column)));
    let fitting = fitting.filter(|&(_, column)| suits(frame, role, column)).take(MOST_RIVALS);
    let mut ranked: Vec<_> = fitting
        .map(|(rank, column)| ((frame.cells(column).next().is_none(), frame.is_hidden(column), rank), column))
        .collect();
    ranked.sort_unstable();
    let mut best = None;
    for (rank @ (is_empty, is_hidden, _), column) in ranked {
        match frame.column(role).filter(|_| !role.may_repeat()) {
            None => {
                frame.assign(column, role, Ground::Heading);
                best = Some(rank);
            }
            Some(first) if best == Some(rank) && !is_empty && !is_hidden => {
                let cause = format!("says the same as {}", frame.column_name(first));
                frame.assume(column, cause, &[Role::Ignore.into(), role.into()]);
            }
            Some(_) => {}
        }
    }
}

/// Some headings mean one thing over numbers, and another over words.
fn suits(frame: &Frame<'_>, role: Role, column: u32) -> bool {
    let cells = || frame.cells(column).take(20);
    let is_whole = |cell| cell::whole(cell, Default::default());
    let is_fraction = |cell| cell::number(cell, Default::default()).is_ok_and(|number| number.fract() != 0.0);
    let heading = &frame.headings[&column];
    match role {
        // `Material` may be a price, and `Line` a machine.
        Role::Product => heading.unit().is_none() && !cells().any(is_fraction),
        Role::Line if frame.part.has_times() => heading.measure.is_none() && !cells().any(|it| is_whole(it).is_some()),
        Role::Setup => {
            heading.measure.is_some() || heading.phrase.ends_with("time") || cells().any(|it| is_whole(it) > Some(1.0))
        }
        Role::After => !cells().any(|cell| matches!(cell, cell::Cell::Date { .. })),
        Role::Step => cells().all(|it| is_whole(it).is_some()),
        _ => true,
    }
}

/// Takes the answers that bind, or else the weak ones for columns of which the file says nothing.
pub(super) fn take_answers(frame: &mut Frame<'_>, weak: bool) -> Result<()> {
    let (inquiry, name, roles) = (Rc::clone(&frame.inquiry), frame.name.clone(), frame.part.roles());
    for stated in inquiry.about(&name, frame.part).filter(|stated| stated.is_weak == weak) {
        let columns = answered_columns(frame, stated);
        if let Some(word) = &stated.answer.word {
            for &column in columns.iter().filter(|_| !weak) {
                frame.words.entry(column).or_default().insert(key(word), stated.answer.meaning.clone());
                stated.is_used.set(true);
            }
            continue;
        }
        for column in columns {
            let mut meaning: Meaning = stated.answer.meaning.parse()?;
            let is_text = || frame.cells(column).next().is_some() && !frame.cells(column).take(20).any(cell::is_time);
            meaning.role = match meaning.role {
                Role::Machine if !frame.part.has_times() || meaning.unit.is_none() && is_text() => Role::MachineName,
                Role::Job if frame.part == Part::Products && stated.answer.sheet.is_some() => Role::Product,
                role => role,
            };
            if !roles.contains(&meaning.role) {
                if stated.answer.sheet.is_none() || stated.ground == Ground::Remembered {
                    continue;
                }
                let cause = format!("no column of this sheet can be {}", quoted(meaning.role.name()));
                let roles = some_of(roles.iter().map(|role| role.name()), 40);
                let error = Error::new(cause, format!("give it one of these with {}: {roles}", option("column")));
                return Err(inquiry.refuse(frame.sheet.locate(error.at(frame.top_of(column)))));
            }
            if weak && !is_open_to(frame, column, &meaning) {
                continue;
            }
            // A log or a matrix may have several columns of times.
            if !meaning.role.may_repeat() && meaning.role != Role::Time {
                frame.roles.retain(|_, assigned| assigned.role != meaning.role);
            }
            frame.assign(column, meaning, stated.ground);
            stated.is_used.set(true);
        }
    }
    Ok(())
}

/// Whether a remembered meaning would overrule nothing that the file says.
fn is_open_to(frame: &Frame<'_>, column: u32, meaning: &Meaning) -> bool {
    let speaks = frame
        .kind(column)
        .is_some_and(|kind| kind < Kind::Quantity || (Kind::Machine..Kind::NoMachine).contains(&kind));
    let is_taken = !meaning.role.may_repeat() && frame.column(meaning.role).is_some();
    let has_unit = frame.unit.is_some() || frame.headings.get(&column).is_some_and(|it| it.measure.is_some());
    let is_unknown = frame.role(column).is_none() && !speaks && !is_taken;
    if has_unit && meaning.unit.is_some() || frame.is_answered(column) {
        return false;
    }
    is_unknown || frame.role(column) == Some(meaning.role)
}

fn answered_columns(frame: &Frame<'_>, stated: &Stated) -> Vec<u32> {
    let Some(name) = &stated.answer.column else { return frame.headings.keys().copied().collect() };
    let by_heading = frame.headed(name, !stated.is_weak);
    if !by_heading.is_empty() {
        stated.is_heading.set(true);
        return by_heading;
    }
    // Letters without a sheet are those of the orders, or else of the first sheet that has such a column.
    let is_first = |&column: &u32| {
        let first = frame.inquiry.widths.iter().find(|&&(_, last)| last >= column);
        frame.part == Part::Orders || first.is_some_and(|(name, _)| *name == frame.name)
    };
    // A remembered heading whose unit has changed is another heading.
    let is_renamed = stated.is_weak && !frame.headed(name, true).is_empty();
    let mut columns = frame.run(name).filter(|_| !is_renamed).unwrap_or_default();
    columns.retain(|column| stated.answer.sheet.is_some() || !stated.is_heading.get() && is_first(column));
    columns
}

impl Frame<'_> {
    /// The columns with this heading, or else with `by_label` those that have it before their unit.
    fn headed(&self, name: &str, by_label: bool) -> Vec<u32> {
        let found = self.titles.get(&key(name)).or_else(|| self.labels.get(&key(name)).filter(|_| by_label));
        found.cloned().unwrap_or_default()
    }

    /// The column that a heading or letters name, or a run of columns such as `D:F` or `Mix:Pack`.
    pub(super) fn run(&self, name: &str) -> Option<Vec<u32>> {
        let is_used = |column: &u32| self.headings.contains_key(column) || self.cells(*column).next().is_some();
        let find = |name: &str| {
            let lettered = || self.sheet.column_lettered(name.trim_start_matches('$')).filter(is_used);
            self.headed(name, true).first().copied().or_else(lettered)
        };
        if let Some(column) = find(name) {
            return Some(vec![column]);
        }
        let (from, to) = name.split_once(':').and_then(|(from, to)| find(from.trim()).zip(find(to.trim())))?;
        let mut run: Vec<u32> = (from.min(to)..=from.max(to)).filter(is_used).collect();
        run.sort_by_key(|column| column.abs_diff(from));
        Some(run)
    }
}
