//! The columns that have got no role: each is a note, or is asked about.

use std::collections::HashSet;

use mombo_notation::cell::{Cell, Measure};
use mombo_notation::names::key;
use mombo_notation::words::words;
use mombo_notation::{Dimension, QuantityUnit};

use super::frame::Frame;
use super::heading::Heading;
use super::jobs::Context;
use super::profile::{Profile, Profiles, Shape};
use crate::sheet::Row;
use crate::vocabulary::{self, Kind, hints_at};
use crate::{Ground, Meaning, Part, Role};

/// The roles that a question offers, beside `note` and `ignore`.
const MOST_OFFERED: usize = 3;

pub(super) fn assign(frame: &mut Frame<'_>, profiles: &Profiles<'_>, context: Context<'_>) {
    if frame.part == Part::Products {
        ask_about_weight(frame, profiles);
    }
    let is_foreign = is_foreign(frame);
    for (&column, profile) in profiles.iter().filter(|(_, profile)| profile.filled > 0) {
        if frame.role(column).is_some() || frame.inquiry.is_full() {
            continue;
        }
        let (shape, heading) = (profile.shape(&frame.inquiry.names), frame.headings.get(&column));
        if let Some(role) = heading.and_then(|heading| role_in_context(frame, heading, shape, context)) {
            frame.assign(column, role, Ground::Cells);
        } else if let Some((cause, choices)) = doubt_about_routes(frame, column, profile, context) {
            frame.assume(column, cause, &choices.map(Meaning::from));
        } else if could_count(frame, column, shape, is_foreign, context) {
            let mut choices = ranked_choices(frame, column, shape, is_foreign, context);
            let mut cause = "is not known, and could change the plan";
            if numbers_steps(frame, column) {
                choices.insert(0, Role::Step.into());
            } else if shape == Shape::Date && frame.role(column + 1) == Some(Role::Machine) && !context.lists_machines()
            {
                cause = "is not known, and holds dates (spreadsheets turn the times 3/4/7 into one, but not 3..4..7)";
            }
            frame.assume(column, cause, &choices);
        }
    }
}

/// What a column could be, the likeliest first.
pub(super) fn choices(frame: &Frame<'_>, column: u32, profile: &Profile<'_>, context: Context<'_>) -> Vec<Meaning> {
    ranked_choices(frame, column, profile.shape(&frame.inquiry.names), false, context)
}

/// Whether a column of a long table gives each machine a number of its own.
fn numbers_steps(frame: &Frame<'_>, column: u32) -> bool {
    let is_open = frame.part.has_times() && frame.column(Role::Step).is_none();
    let Some(machine) = frame.column(Role::MachineName).filter(|_| is_open) else { return false };
    let step = |row: &Row<'_>| Some((key(&row.get(machine)?.shown()), row.get(column)?.shown().parse::<u32>().ok()?));
    let Some(pairs) = frame.body.iter().take(1000).map(step).collect::<Option<HashSet<_>>>() else { return false };
    let (machines, steps): (HashSet<_>, HashSet<_>) = pairs.iter().cloned().unzip();
    pairs.len() > 1 && pairs.len() == machines.len() && pairs.len() == steps.len()
}

/// A product's weight is more often its mass than its importance.
fn ask_about_weight(frame: &mut Frame<'_>, profiles: &Profiles<'_>) {
    let is_bare = |column: &u32| !frame.is_answered(*column) && frame.headings[column].phrase == "weight";
    if let Some(column) = frame.filled(Role::Weight).filter(is_bare) {
        let mut choices = [Role::Weight.into(), Role::Note.into()];
        if profiles[&column].fractions > 0 {
            choices.reverse();
        }
        frame.assume(column, "could be a mass, or what the product's lateness counts for", &choices);
    }
}

/// No heading is known, so that a column's cells are all there is to go by.
fn is_foreign(frame: &Frame<'_>) -> bool {
    let is_known =
        |column| frame.roles.get(column).is_some_and(|it| it.ground == Ground::Heading && it.role != Role::Machine);
    !frame.headings.keys().any(is_known)
}

/// The role of a heading such as `Racks` or `Machine`, which the other columns settle.
fn role_in_context(frame: &Frame<'_>, heading: &Heading, shape: Shape, context: Context<'_>) -> Option<Role> {
    if frame.part.has_times() && heading.kind == Kind::Machine && matches!(shape, Shape::Text | Shape::Names) {
        return (!frame.is_long()).then_some(Role::Line);
    }
    if frame.part != Part::Orders {
        let may_name_lines = context.has_lines && frame.part.roles().contains(&Role::MachineName);
        let is_open = frame.column(Role::MachineName).is_none() && !frame.part.has_times();
        return (may_name_lines && is_open && heading.phrase == "line").then_some(Role::MachineName);
    }
    // `Mix (min/rack)` shows that the racks are the sublots.
    let unit = counted_in(heading).filter(|unit| unit.is_container() && shape == Shape::Number)?;
    let is_timed = frame.headings.values().any(|other| other.measure.and_then(Measure::per) == Some(unit));
    let is_sized = frame.column(Role::Quantity).is_none()
        && frame.headings.values().any(|other| {
            other.phrase.rsplit_once(" per ").is_some_and(|(_, each)| QuantityUnit::named(each) == Some(unit))
        });
    (!has_sublots(frame, context) && (is_timed || is_sized || context.timed_per.contains(&unit)))
        .then_some(Role::Sublots)
}

/// The question about a column of words that name machines or other orders, or that sort machines into groups.
fn doubt_about_routes(
    frame: &Frame<'_>,
    column: u32,
    profile: &Profile<'_>,
    context: Context<'_>,
) -> Option<(&'static str, [Role; 2])> {
    if !profile.is_text() || !frame.headings.contains_key(&column) || frame.is_hidden(column) {
        return None;
    }
    if frame.part == Part::Line {
        let cause = "could say which machines are alternatives";
        return groups_like_machines(frame, column).then_some((cause, [Role::Stage, Role::Ignore]));
    }
    let first_name = |cell: &Cell<'_>| key(cell.shown().split([',', ';']).next().unwrap_or_default());
    let firsts: HashSet<String> = profile.sample.iter().map(first_name).collect();
    let are_among = |names: HashSet<String>| frame.part.has_times() && firsts.is_subset(&names);
    if are_among(context.machines.iter().map(|name| key(name)).collect()) {
        return Some(if frame.is_long() {
            ("names machines, but each one that can take a step needs a row of its own", [Role::Ignore, Role::Note])
        } else {
            ("names machines, and could tie the row to them", [Role::Line, Role::Note])
        });
    }
    let job = frame.column(Role::Job).filter(|_| frame.column(Role::After).is_none())?;
    let is_copy = frame.body.iter().any(|row| row.get(column).is_some() && row.get(column) == row.get(job));
    let names_orders = !is_copy && are_among(frame.cells(job).map(|cell| key(&cell.shown())).collect());
    names_orders.then_some(("names other orders, which may have to come first", [Role::After, Role::Note]))
}

/// Whether a column of the sheet Line says the same of machines such as `Filler 1` and `Filler 2`, and of no others.
fn groups_like_machines(frame: &Frame<'_>, column: u32) -> bool {
    let is_open = frame.column(Role::Stage).is_none() && frame.column(Role::Line).is_none();
    let Some(name) = frame.column(Role::MachineName).filter(|_| is_open) else { return false };
    let pair = |row: &Row<'_>| Some((key(&row.get(column)?.shown()), words(&row.get(name)?.shown()).first()?.clone()));
    let pairs: Vec<(String, String)> = frame.body.iter().filter_map(pair).collect();
    let groups: HashSet<&String> = pairs.iter().map(|(group, _)| group).collect();
    (2..pairs.len()).contains(&groups.len()) && pairs.iter().collect::<HashSet<_>>().len() == groups.len()
}

/// What a heading such as `Racks` or `Panels` counts.
fn counted_in(heading: &Heading) -> Option<QuantityUnit> {
    QuantityUnit::named(&heading.phrase)
        .filter(|unit| heading.kind == Kind::Quantity && unit.dimension() != Dimension::Pieces)
}

/// Whether the orders' sublots are known.
fn has_sublots(frame: &Frame<'_>, context: Context<'_>) -> bool {
    let has_batch_size = context.has_batch_size || frame.filled(Role::BatchSize).is_some();
    frame.filled(Role::Sublots).is_some() || frame.filled(Role::Quantity).is_some() && has_batch_size
}

/// Whether a column without a role could change the plan.
fn could_count(frame: &Frame<'_>, column: u32, shape: Shape, is_foreign: bool, context: Context<'_>) -> bool {
    let Some(heading) = frame.headings.get(&column) else {
        // Under a header, what has no heading is a remark or a sum at the side.
        let is_inside = frame.headings.keys().next_back().is_some_and(|&last| column <= last + 1);
        return !frame.part.has_times()
            && (frame.header.is_none() || is_inside && !matches!(shape, Shape::Prose | Shape::Text));
    };
    if matches!(shape, Shape::Prose | Shape::Money) || vocabulary::is_note(frame.part, heading) {
        return false;
    }
    let open = open_roles(frame, shape);
    let is_hinted = open.iter().any(|&role| hints_at(role, heading));
    match (frame.part, shape) {
        (Part::Orders, _) if frame.is_hidden(column) => is_hinted,
        (Part::Orders, Shape::Number) => {
            let is_settled = has_sublots(frame, context);
            !is_settled || is_hinted || counted_in(heading).is_none() && !vocabulary::is_physical(heading)
        }
        (Part::Orders, Shape::Length) => true,
        (Part::Orders, Shape::Date | Shape::State | Shape::YesOrNo) => !open.is_empty(),
        (Part::Orders, Shape::Text) => is_hinted || is_foreign && !open.is_empty() && repeats(frame, column),
        (Part::Orders, _) => is_hinted,
        // The changeovers find the column of their families by its cells.
        (Part::Products, Shape::Names) => false,
        (Part::Products, _) => !vocabulary::is_physical(heading) || is_hinted,
        (Part::Log, Shape::Date | Shape::Clock) => {
            frame.column(Role::Time).is_none() && frame.column(Role::To).is_none()
        }
        _ => true,
    }
}

/// Whether a column has as few different words as statuses do.
fn repeats(frame: &Frame<'_>, column: u32) -> bool {
    let words: HashSet<_> = frame.cells(column).map(|cell| cell.shown()).collect();
    words.len() <= 6
}

/// The roles that cells of this shape could have on the sheet, and that no column has yet. They are in the order in
/// which such a sheet usually has them.
fn open_roles(frame: &Frame<'_>, shape: Shape) -> Vec<Role> {
    use Role::*;
    let roles: &[Role] = match (frame.part, shape) {
        (Part::Orders, Shape::Number) => {
            &[Quantity, BatchSize, Sublots, Done, Remaining, Weight, Due, Release, Line, After]
        }
        (Part::Orders, Shape::Date | Shape::Clock | Shape::Length) => &[Due, Release],
        (Part::Orders, Shape::YesOrNo) => &[Done, Status],
        (Part::Orders, _) => &[Status],
        (Part::Products, Shape::Number) => &[BatchSize, Sublots, BaseQuantity, Weight],
        (Part::Products, _) => &[Family],
        (Part::Line, Shape::Number) => &[Capacity, Buffer, Machines, Efficiency, Stage, Line],
        (Part::Line, Shape::Length) => &[Mtbf, Mttr, Setup, Cleanup],
        (Part::Line, Shape::Date | Shape::Clock) => &[DownUntil],
        (Part::Line, Shape::YesOrNo) => &[Changeover, RunsOn, Crew],
        (Part::Line, _) => &[MachineName, SetFor, Stage, Line, Feeds, Crew, Buffer],
        (Part::Changeovers, Shape::Text | Shape::Names) => &[From, To, MachineName],
        (Part::Shifts | Part::Overtime, Shape::Clock | Shape::Number) => &[From, To, BreakFrom, BreakTo],
        (Part::Shifts | Part::Overtime, Shape::Date) => &[Date, ValidFrom, ValidTo],
        (Part::Shifts | Part::Overtime, Shape::Days) => &[Days],
        (Part::Breakdowns, Shape::Date) => &[Date, From, To],
        (_, Shape::Date | Shape::Clock) => &[From, To],
        (_, Shape::Number | Shape::Length) => &[Time, Quantity],
        (_, Shape::Names) => &[MachineName],
        (_, Shape::YesOrNo) => &[Enabled],
        (Part::Log, _) => &[Job, Product, MachineName],
        _ => &[],
    };
    let known = frame.part.roles();
    roles.iter().copied().filter(|role| known.contains(role) && frame.column(*role).is_none()).collect()
}

fn ranked_choices(
    frame: &Frame<'_>,
    column: u32,
    shape: Shape,
    is_foreign: bool,
    context: Context<'_>,
) -> Vec<Meaning> {
    let (open, heading) = (open_roles(frame, shape), frame.headings.get(&column));
    let has_batch_size = context.has_batch_size || frame.column(Role::BatchSize).is_some();
    let counts = heading.and_then(counted_in).filter(|_| frame.part == Part::Orders && shape == Shape::Number);
    let likely = match counts {
        Some(_) if frame.column(Role::Quantity).is_none() && has_batch_size => Some(Role::Quantity),
        Some(_) => Some(Role::Sublots),
        None => {
            // `Open qty` is what remains, though it has a word for a quantity too.
            let by_hint = [Role::Done, Role::Remaining, Role::BatchSize].into_iter().filter(|role| open.contains(role));
            by_hint.chain(open.iter().copied()).find(|&role| heading.is_some_and(|heading| hints_at(role, heading)))
        }
    };
    let is_usual = |role: &Role| match (frame.part, role) {
        (Part::Orders, Role::Quantity) => has_batch_size,
        (Part::Orders, Role::Status) => shape == Shape::State,
        (Part::Orders, _) => *role == Role::Due && shape == Shape::Date,
        (_, Role::From | Role::To | Role::Days) => frame.part != Part::Breakdowns && frame.column(Role::Time).is_none(),
        (Part::Line | Part::Breakdowns | Part::Log, Role::MachineName) => true,
        (Part::Changeovers | Part::Breakdowns, Role::Time) => {
            frame.part == Part::Changeovers || frame.column(Role::To).is_none()
        }
        _ => is_foreign,
    };
    let likely = likely.filter(|role| open.contains(role)).or(open.first().copied().filter(is_usual));
    let unused = if frame.part == Part::Orders && !frame.is_hidden(column) { Role::Note } else { Role::Ignore };
    let others = open.into_iter().filter(|&role| Some(role) != likely).take(MOST_OFFERED);
    likely.into_iter().chain([unused]).chain(others).map(Meaning::from).collect()
}
