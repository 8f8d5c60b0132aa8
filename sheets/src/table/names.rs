//! Which column of a wide table names its rows, and which their products.

use std::collections::HashSet;

use mombo_model::message::Result;
use mombo_model::{Error, option_as};
use mombo_notation::names::Names;

use super::frame::Frame;
use super::jobs::Context;
use super::profile::Profiles;
use crate::vocabulary::Kind;
use crate::{Ground, Part, Role};

pub(super) fn assign(frame: &mut Frame<'_>, profiles: &Profiles<'_>, context: Context<'_>) -> Result<()> {
    let role = frame.part.naming_role();
    if let Some(column) = best(frame, profiles, context).filter(|_| frame.column(role).is_none()) {
        let is_headed = frame.kind(column).is_some_and(Kind::names_jobs);
        frame.assign(column, role, if is_headed { Ground::Heading } else { Ground::Cells });
    }
    if let Some(heading) = frame.column(role).and_then(|column| frame.headings.get(&column))
        && let Some((again, _)) = frame.free().find(|(_, other)| other.title == heading.title)
        && context.options.machines.is_none()
    {
        let help = format!("give the cells of one, as in {}", option_as("range", "A1:F20"));
        return Err(Error::new("a second table seems to begin here", help).at(frame.top_of(again)));
    }
    let products = Names::new(context.products);
    let names_products = |column: &u32| {
        let sample = &profiles[column].sample;
        // A few small numbers are products' codes by chance.
        let is_telling = profiles[column].is_text() || frame.kind(*column).is_some_and(Kind::names_jobs);
        is_telling && sample.iter().all(|cell| products.find(&cell.shown()).is_some())
    };
    let shown = frame.free().map(|(column, _)| column).filter(|&column| !frame.is_hidden(column));
    let product = shown.filter(|column| profiles[column].filled > 0).find(names_products);
    if let Some(column) = product.filter(|_| frame.column(Role::Product).is_none()) {
        frame.assign(column, Role::Product, Ground::Cells);
    }
    Ok(())
}

/// The column that is headed `job`; else one whose names are all there and all differ, with text before numbers.
fn best(frame: &Frame<'_>, profiles: &Profiles<'_>, context: Context<'_>) -> Option<u32> {
    let is_product = |column| frame.role(column) == Some(Role::Product) && !frame.is_answered(column);
    let free = || profiles.keys().copied().filter(|&column| frame.role(column).is_none() || is_product(column));
    let first_text = free().find(|&column| profiles[&column].is_text() && !frame.is_hidden(column));
    let rank = |column: u32| {
        let profile = &profiles[&column];
        let kind = as_names(frame, profiles, column, Some(column) == first_text, context)?;
        let names: HashSet<_> = frame.cells(column).map(|cell| cell.shown()).collect();
        let (repeats, is_sparse) = (names.len() < profile.filled, 2 * profile.filled <= frame.body.len());
        let is_hidden = frame.is_hidden(column);
        // Orders find their products by name, so a heading such as Product comes before any guess.
        let is_guess = frame.kind(column) != Some(kind);
        let is_second = kind != Kind::Job && (frame.part != Part::Products || is_guess || kind != Kind::Name);
        Some((is_hidden, is_second, repeats, is_sparse, is_product(column), !profile.is_text(), is_guess, kind))
    };
    free().filter_map(|column| Some((rank(column)?, column))).min().map(|(_, column)| column)
}

/// The kind of names that a column could hold, whatever its heading. [`Kind::Corner`] is the last resort.
fn as_names(
    frame: &Frame<'_>,
    profiles: &Profiles<'_>,
    column: u32,
    is_first_text: bool,
    context: Context<'_>,
) -> Option<Kind> {
    let profile = &profiles[&column];
    let is_leftmost = profiles.range(..column).all(|(_, profile)| profile.filled == 0);
    let is_numbered = profile.fractions == 0 || profile.times < profile.filled;
    let follows_machine = || {
        profiles.range(..column).any(|(&column, profile)| match frame.kind(column) {
            Some(Kind::Unknown) => !profile.could_be_ids(),
            kind => kind == Some(Kind::NumberedMachine),
        })
    };
    match frame.kind(column) {
        _ if profile.filled == 0 => None,
        Some(Kind::Corner) => Some(Kind::Job),
        Some(kind) if kind.names_jobs() => Some(kind),
        None if is_first_text && profile.filled == frame.body.len() => Some(Kind::Name),
        None | Some(Kind::Unknown) if is_first_text && !follows_machine() => Some(Kind::Name),
        None if is_leftmost && is_numbered && frame.header.is_some() => Some(Kind::Identifier),
        // Where another sheet lists the machines, these numbers are none's times.
        Some(Kind::Unknown) if is_leftmost && context.lists_machines() && profile.could_be_ids() => {
            Some(Kind::Identifier)
        }
        Some(Kind::NumberedMachine) => None,
        _ => (is_leftmost && profile.is_text()).then_some(Kind::Corner),
    }
}
