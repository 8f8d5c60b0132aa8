//! What a sheet looks like, whatever it is called.

use std::collections::HashSet;
use std::rc::Rc;

use mombo_notation::cell::{self, Cell};
use mombo_notation::names::key;

use super::frame::Frame;
use super::matrix::repeats_headings;
use super::profile::{Profile, Profiles, Shape};
use crate::inquiry::Inquiry;
use crate::sheet::Sheet;
use crate::vocabulary::{self, Kind};
use crate::{Part, Role};

/// How much a sheet looks like a table of times.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Likeness {
    Prose,
    List,
    Table,
}

/// The top of a sheet.
pub(crate) struct Glance<'a> {
    frame: Frame<'a>,
    profiles: Profiles<'a>,
}

impl<'a> Glance<'a> {
    pub(crate) fn at(sheet: &'a Sheet) -> Self {
        let frame = Frame::top(sheet);
        Self { profiles: Profile::of_columns(&frame, &frame.body), frame }
    }

    /// Enters the columns in the survey, without roles.
    pub(crate) fn record(self, name: &str, inquiry: &Rc<Inquiry>) {
        self.frame.named(name, Part::Orders, inquiry).record(self.profiles.keys().copied());
    }

    /// A faulty cell does not lower it, or another sheet would be read in the place of the one with the fault.
    pub(crate) fn likeness(&self) -> Likeness {
        let frame = &self.frame;
        let is_no_machine =
            |kind: Kind| kind.names_jobs() || matches!(kind, Kind::NoMachine | Kind::Quantity | Kind::Sublots);
        let is_timed = |(column, cell)| {
            !frame.kind(column).is_some_and(is_no_machine) && (cell::is_time(cell) || matches!(cell, Cell::Date { .. }))
        };
        let has_keyword = frame.headings.values().any(|heading| heading.kind.names_jobs());
        match frame.body.iter().any(|row| row.cells().any(is_timed)) {
            true if has_keyword || frame.headings.len() > 2 || self.has(Kind::NumberedMachine) => Likeness::Table,
            false if !has_keyword => Likeness::Prose,
            _ => Likeness::List,
        }
    }

    fn has(&self, kind: Kind) -> bool {
        self.frame.columns_of(kind).next().is_some()
    }

    /// Whether it has a column of machines, as a log does.
    pub(crate) fn names_machines(&self) -> bool {
        self.has(Kind::Machine) || self.has(Kind::Step)
    }

    /// The keys of the headings that may name machines. Those of a matrix are families.
    pub(crate) fn timed_headings(&self) -> impl Iterator<Item = String> {
        let is_matrix = repeats_headings(&self.frame);
        let timed = self
            .frame
            .headings
            .iter()
            .filter(move |_| !is_matrix)
            .filter(|(column, _)| self.profiles[*column].is_mostly_times());
        let unknown = timed.filter(|(_, heading)| matches!(heading.kind, Kind::Unknown | Kind::NumberedMachine));
        unknown.map(|(_, heading)| key(heading.stem()))
    }

    /// Whether one of its columns, other than the first, names rows of `other`, as orders name their products.
    pub(crate) fn refers_to(&self, other: &Self) -> bool {
        let firsts = other.frame.sheet.rows().take(10_000).filter_map(|row| row.first().1.text());
        let names: HashSet<String> = firsts.map(key).collect();
        let refers = |profile: &Profile<'_>| profile.sample.iter().all(|cell| names.contains(&key(&cell.shown())));
        self.profiles.values().skip(1).filter(|profile| profile.filled > 0 && profile.is_text()).any(refers)
    }

    /// The sheet of rules or the log that it looks like. `names` are those of what may be machines.
    pub(crate) fn resembles(&self, names: &HashSet<String>) -> Option<Part> {
        let shapes: Vec<Shape> = self.profiles.values().filter(|it| it.filled > 0).map(|it| it.shape(names)).collect();
        let count = |shape| shapes.iter().filter(|&&other| other == shape).count();
        let (dates, clocks, texts) = (count(Shape::Date), count(Shape::Clock), count(Shape::Text));
        let numbers = count(Shape::Number) + count(Shape::Length);
        let has_machines = count(Shape::Names) > 0 || self.has(Kind::Machine);
        let has_jobs =
            self.has(Kind::Job) || self.frame.headings.values().any(|it| it.kind == Kind::Name && it.phrase != "name");
        let is_sparse =
            self.profiles.values().any(|it| it.shape(names) == Shape::Names && it.filled < self.frame.body.len());
        let heads = |part, role| {
            let fits = |entry| self.frame.headings.values().any(|heading| vocabulary::rank(entry, heading).is_some());
            vocabulary::entries(part).filter(|entry| entry.0 == role).any(fits)
        };
        let heads_span = |part| heads(part, Role::From) && heads(part, Role::To);
        Some(match () {
            _ if numbers > 1 && texts + count(Shape::Names) <= 2 && repeats_headings(&self.frame) => Part::Changeovers,
            _ if has_jobs && has_machines && dates + clocks > 1 => Part::Log,
            _ if has_jobs && has_machines && numbers > 0 => Part::Products,
            _ if has_jobs => return None,
            _ if dates == 0 && (clocks > 1 || count(Shape::Days) > 0 && clocks + numbers + texts > 0) => Part::Shifts,
            _ if dates == 1 && clocks > 1 && !has_machines => Part::Overtime,
            _ if dates + clocks == 0 && heads_span(Part::Changeovers) && texts > 1 && numbers > 0 => Part::Changeovers,
            _ if dates == 0 && heads_span(Part::Shifts) => Part::Shifts,
            _ if has_machines && dates > 1 && texts > 1 && !is_sparse => Part::Log,
            _ if has_machines && dates == 1 && numbers == 1 && shapes[0] != Shape::Names => Part::Breakdowns,
            _ if has_machines && (shapes[0] == Shape::Names && dates < 2 || dates == 0) && shapes.len() > 1 => {
                Part::Line
            }
            _ if dates > 0 && (has_machines || numbers == 0 && count(Shape::Prose) == 0 && texts < 2) => Part::Stops,
            _ => return None,
        })
    }

    /// Two short columns, of names and of values, with a date among those.
    pub(crate) fn may_be_settings(&self) -> bool {
        let values = self.profiles.values().nth(1).filter(|_| self.profiles.len() == 2 && self.frame.body.len() < 30);
        let is_short = |values: &&Profile<'_>| values.sample.iter().all(|cell| cell.shown().len() < 40);
        values
            .filter(is_short)
            .is_some_and(|values| values.dates > 0 && (values.dates < values.filled || values.filled == 1))
    }
}
