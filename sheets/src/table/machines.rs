//! Which columns of a wide table are machines, and which are their setups and their progress.
//!
//! A column is a machine if another sheet names it as one, or if it holds times like the other machines' under a
//! heading that says nothing else. Where the evidence is mixed, it is asked about.

use std::collections::{HashMap, HashSet};

use mombo_model::message::{Result, quoted};
use mombo_model::{Error, option};
use mombo_notation::cell::Measure;
use mombo_notation::names::{Names, key, split_list};
use mombo_notation::words::{TIME, Vocabulary, words};

use super::frame::Frame;
use super::heading::Heading;
use super::jobs::Context;
use super::profile::{Profile, Profiles, agrees, magnitude};
use super::{leftovers, parts};
use crate::sheet::Row;
use crate::vocabulary::{KIND_OF_TIME, Kind, done_stem, setup_stem};
use crate::{Ground, Meaning, Role};

/// Over times of day, says when something happens.
const EVENT: Vocabulary =
    Vocabulary("truck lorry van pickup collection departure departs dispatch despatch cutoff eta etd lkw abholung");

/// Takes the machines that the option lists, and says whether it does.
pub(super) fn assign_listed(frame: &mut Frame<'_>, context: Context<'_>) -> Result<bool> {
    let Some(list) = context.options.machines.as_deref() else { return Ok(false) };
    let mut chosen = Vec::new();
    for name in if frame.run(list).is_some() { vec![list.to_owned()] } else { split_list(list) } {
        chosen.extend(frame.run(&name).ok_or_else(|| {
            let shown = frame.headings.iter().filter(|(column, _)| !frame.is_hidden(**column));
            let cause = format!("{} names {}, but there is no such column", option("machines"), quoted(&name));
            Error::new(cause, Names::new(shown.map(|(_, heading)| &heading.title)).advice(&name, "columns"))
        })?);
    }
    frame.roles.retain(|_, assigned| assigned.role != Role::Machine || assigned.ground.is_answer());
    let mut seen = HashSet::new();
    for (place, column) in chosen.into_iter().enumerate() {
        let own = frame.roles.get(&column).filter(|assigned| assigned.ground == Ground::Answer);
        if !seen.insert(column) || own.is_some_and(|assigned| assigned.role != Role::Machine) {
            let cause = format!("the options name {} twice", frame.column_name(column));
            return Err(Error::new(cause, "give each column one role"));
        }
        if own.is_none() {
            frame.assign(column, Role::Machine, Ground::Answer);
        }
        frame.roles.entry(column).and_modify(|assigned| assigned.place = place);
    }
    Ok(true)
}

/// Finds the machines among the columns without a role. With `are_listed`, the user has named them all.
pub(super) fn assign(frame: &mut Frame<'_>, profiles: &Profiles<'_>, context: Context<'_>, are_listed: bool) {
    if !are_listed {
        parts::assign(frame, Role::Machine, |column| profiles[&column].times > 0);
    }
    let stems: HashSet<String> = frame.headings.values().map(|heading| heading.phrase.clone()).collect();
    let is_candidate = |column: &u32| {
        frame.role(*column).is_none()
            && !frame
                .headings
                .get(column)
                .is_some_and(|heading| describes_job(heading, &profiles[column], &stems, context))
            && may_hold_times(frame, *column, &profiles[column])
    };
    let mut columns: Vec<u32> = profiles.keys().copied().filter(is_candidate).collect();
    if are_listed {
        columns.iter().for_each(|&column| frame.assign(column, Role::Note, Ground::Answer));
    } else if context.lists_machines() {
        columns.retain(|&column| has_time_unit(frame, column));
        columns.into_iter().for_each(|column| ask_about_stranger(frame, column, context));
    } else {
        assign_by_evidence(frame, profiles, columns, context);
    }
    assign_setups(frame, profiles, context);
}

/// `mix` for `Mix cycle time` and for `Mix fixed`.
pub(super) fn without_time(heading: &Heading) -> Option<String> {
    let is_about_time = |word: &&str| word.len() > 2 && (TIME.has(word) || KIND_OF_TIME.has(word) || *word == "fixed");
    let words: Vec<&str> = heading.phrase.split(' ').collect();
    let kept = words.len() - words.iter().rev().take_while(|word| is_about_time(word)).count();
    (0 < kept && kept < words.len()).then(|| words[..kept].join(" "))
}

fn has_time_unit(frame: &Frame<'_>, column: u32) -> bool {
    frame.headings.get(&column).is_some_and(|heading| heading.measure.is_some_and(Measure::is_work))
}

/// Whether a heading names something that a job has beside its times. `stems` are the words of all headings.
fn describes_job(heading: &Heading, profile: &Profile<'_>, stems: &HashSet<String>, context: Context<'_>) -> bool {
    let is_machine =
        |stem: &String| stems.contains(stem) || context.machines.iter().any(|name| words(name).join(" ") == *stem);
    // `Setup` alone may be a station.
    let is_setup = |stem: String| {
        if stem.is_empty() { heading.phrase.contains("change") || context.lists_machines() } else { is_machine(&stem) }
    };
    setup_stem(&heading.label).is_some_and(is_setup)
        || done_stem(&heading.label).is_some_and(|stem| is_machine(&stem))
        || profile.are_times_of_day() && heading.phrase.split(' ').any(|word| EVENT.has(word))
}

/// A column with a few faulty cells may be a machine too, so that they are reported.
fn may_hold_times(frame: &Frame<'_>, column: u32, profile: &Profile<'_>) -> bool {
    let is_beside_table = frame.headings.keys().next_back().is_some_and(|&last| column > last + 1);
    let is_index = || profile.counts_up(1) && frame.headings.keys().next().is_some_and(|&first| column < first);
    // One job is too few to tell a column of text from a slip of the hand.
    let is_meant_as_times = || {
        let is_lone_word =
            frame.body.len() == 1 && profile.dates == 0 && frame.role(column.saturating_sub(1)).is_none();
        2 * profile.near_times > profile.filled || profile.filled > 0 && (has_time_unit(frame, column) || is_lone_word)
    };
    match frame.kind(column) {
        Some(Kind::NumberedMachine | Kind::NumberedJob) => true,
        Some(Kind::Unknown) => profile.times > 0 || is_meant_as_times(),
        Some(Kind::Doubtful | Kind::Time | Kind::Machine) => profile.times > 0 && !profile.is_text(),
        // `Process` may number the rows or be a station, and so may `Batch`.
        Some(Kind::Step) => profile.is_mostly_times() && !profile.could_be_ranks(),
        Some(Kind::Name) => profile.fractions > 0 && profile.times == profile.filled,
        None => profile.times > 0 && !is_beside_table && !is_index(),
        Some(_) => false,
    }
}

/// Asks about a column of times that is none of the machines that another sheet lists.
fn ask_about_stranger(frame: &mut Frame<'_>, column: u32, context: Context<'_>) {
    let heading = &frame.headings[&column];
    let timed: HashSet<String> = frame.columns(Role::Machine).filter_map(|it| frame.machine_of(it)).map(key).collect();
    let lacking = Names::new(context.machines.iter().filter(|name| !timed.contains(&key(name))));
    let spaced = |text: &str| format!(" {} ", words(text).join(" "));
    let mentioned = context.machines.iter().find(|name| spaced(&heading.label).contains(&spaced(name)));
    let near = setup_stem(&heading.label).and_then(|stem| Names::new(context.machines).nearest(&stem));
    let likely = match (near, lacking.nearest(&heading.label), mentioned) {
        _ if frame.is_hidden(column) => return,
        (Some(machine), ..) => Meaning::of(Role::Setup, machine),
        (_, Some(machine), _) => Meaning::of(Role::Machine, machine),
        (.., Some(machine)) => Meaning::of(Role::Setup, machine),
        _ => Role::Ignore.into(),
    };
    let mut choices = vec![likely, Role::Ignore.into(), Meaning::of(Role::Setup, &context.machines[0])];
    choices.extend((!context.has_line).then(|| Role::Machine.into()));
    let owner = if context.has_line { "line" } else { "products" };
    frame.assume(column, format!("is not a machine of the {owner}"), &choices);
}

fn assign_by_evidence(frame: &mut Frame<'_>, profiles: &Profiles<'_>, mut columns: Vec<u32>, context: Context<'_>) {
    let total = total_among(frame, profiles, &columns);
    if let Some((total, true)) = total {
        frame.assign(total, Role::Note, Ground::Cells);
        columns.retain(|&column| column != total);
    }
    let evidence = Evidence::of(frame, profiles, &columns, context);
    let doubt = |column| match total {
        Some((total, _)) if total == column => Some("it is the sum of the other times"),
        _ => evidence.doubt(column),
    };
    let doubts: Vec<_> = columns.iter().map(|&column| doubt(column)).collect();
    for (column, doubt) in columns.into_iter().zip(doubts) {
        match doubt {
            None => frame.assign(column, Role::Machine, Ground::Cells),
            Some(_) if frame.is_hidden(column) => {}
            Some(doubt) => {
                let mut choices = leftovers::choices(frame, column, &profiles[&column], context);
                if doubt == COULD_BE_NAMES {
                    choices.insert(0, frame.part.naming_role().into());
                }
                let unit = frame.columns(Role::Machine).find_map(|other| frame.headings.get(&other)?.unit.clone());
                let unit = unit.filter(|_| !has_time_unit(frame, column));
                choices.insert(1, Meaning { unit, ..Role::Machine.into() });
                frame.assume(column, format!("may or may not be a machine: {doubt}"), &choices);
            }
        }
    }
}

/// The first or last column, if in every row it is the sum of the others, or that times the sublots; and whether
/// that is beyond chance.
fn total_among(frame: &Frame<'_>, profiles: &Profiles<'_>, columns: &[u32]) -> Option<(u32, bool)> {
    let [first, _, .., last] = *columns else { return None };
    let adds_up = |total: u32, factor: Option<u32>| {
        let row_agrees = |row: Row| {
            let others = columns.iter().filter(|&&column| column != total);
            let sum: Option<f64> = others.map(|&column| magnitude(row, column)).sum();
            let factor = factor.map_or(Some(1.0), |column| magnitude(row, column));
            Some(agrees(magnitude(row, total)?, sum? * factor?))
        };
        profiles[&total].largest() > 0.0 && frame.body.iter().all(|&row| row_agrees(row) == Some(true))
    };
    let is_total = |&column: &u32| {
        frame.kind(column) != Some(Kind::NumberedMachine)
            && (adds_up(column, None) || adds_up(column, frame.column(Role::Sublots)))
    };
    let total = [last, first].into_iter().find(is_total)?;
    // A few small times add up by chance, above all when the jobs are alike.
    let sums: HashSet<_> = frame.body.iter().filter_map(|&row| magnitude(row, total).map(f64::to_bits)).collect();
    let is_telling = sums.len() > 2 && columns.len() > 3 || frame.kind(total) != Some(Kind::Unknown);
    let is_sure = is_telling && frame.header.is_some();
    (is_sure || sums.len() > 1).then_some((total, is_sure))
}

const COULD_BE_NAMES: &str = "its numbers could name the jobs";

/// The columns that are or may be machines, against which each of them is judged.
struct Evidence<'a> {
    frame: &'a Frame<'a>,
    profiles: &'a Profiles<'a>,
    /// From left to right.
    columns: Vec<u32>,
    numbered: usize,
    with_unit: usize,
    has_clock: bool,
}

impl<'a> Evidence<'a> {
    fn of(frame: &'a Frame<'a>, profiles: &'a Profiles<'a>, candidates: &[u32], context: Context<'_>) -> Self {
        let mut columns: Vec<u32> = frame.columns(Role::Machine).chain(candidates.iter().copied()).collect();
        columns.sort_unstable();
        let numbered = columns.iter().filter(|&&column| frame.kind(column) == Some(Kind::NumberedMachine)).count();
        // A unit that the user gives one machine says nothing against the others.
        let is_plain = |column| frame.kind(column) != Some(Kind::Doubtful) && !frame.is_answered(column);
        let with_unit = columns.iter().filter(|&&column| is_plain(column) && has_time_unit(frame, column)).count();
        Self { frame, profiles, columns, numbered, with_unit, has_clock: context.options.clock.is_some() }
    }

    /// What speaks against a column of times being a machine.
    fn doubt(&self, column: u32) -> Option<&'static str> {
        let Self { frame, profiles, columns, .. } = self;
        let profile = &profiles[&column];
        let others = || columns.iter().filter(move |&&other| other != column).map(|other| &profiles[other]);
        let is_first = profiles.keys().next() == Some(&column);
        let are_jobs_named = frame.column(frame.part.naming_role()).is_some();
        Some(match frame.kind(column) {
            Some(Kind::NumberedMachine | Kind::NumberedJob) => return None,
            Some(Kind::Time) if columns.len() == 1 => return None,
            None if frame.header.is_some() => "it has no heading",
            Some(kind) if kind != Kind::Unknown => "its heading suggests something else",
            _ if has_time_unit(frame, column) => return None,
            _ if 2 * profile.times < profile.filled && profile.dates == 0 => "few of its cells are times",
            _ if columns.len() > 1
                && profile.are_times_of_day()
                && others().all(|other| other.longest_clock < 3600.0)
                && !self.has_clock =>
            {
                "its cells could be times of day"
            }
            _ if profile.near_dates == profile.filled => "its cells could be dates (3..4..26 could not)",
            Some(_) if is_first && !are_jobs_named && profile.could_be_ids() => COULD_BE_NAMES,
            _ if self.with_unit > 0 && frame.unit.is_none() && !profile.has_units() => {
                "the machines have a unit of time, and it has none"
            }
            _ if columns.len() > 1 && profile.counts_up(if is_first { 3 } else { 6 }) => {
                "its numbers count up like ids"
            }
            _ if profile.filled > 1 && profile.dwarfs(others().map(Profile::largest).fold(0.0, f64::max)) => {
                "its numbers are as large as ids or dates"
            }
            _ if columns.len() > 2 && 2 * self.numbered > columns.len() => "the machines have numbers, and it has none",
            _ if self.stands_apart(column) => "it stands apart from the machines",
            _ => return None,
        })
    }

    /// Whether a column is the only one of times behind a column such as Due, which follows the machines.
    fn stands_apart(&self, column: u32) -> bool {
        let [.., _, before, last] = self.columns[..] else { return false };
        let describes = |between| self.frame.role(between).is_some_and(|role| !role.may_repeat());
        last == column && (before + 1..last).any(describes)
    }
}

/// Finds columns such as `Mix setup` and `Mix done`.
pub(super) fn assign_setups(frame: &mut Frame<'_>, profiles: &Profiles<'_>, context: Context<'_>) {
    let machines = [frame.machine_names(), context.machines.to_vec()].concat();
    let by_stem: HashMap<String, &String> = machines.iter().map(|name| (words(name).join(" "), name)).collect();
    let may_hold_times = |column: &u32| profiles[column].times > 0 || profiles[column].filled == 0;
    let free = frame.free().filter(|(column, heading)| may_hold_times(column) || done_stem(&heading.label).is_some());
    let labels: Vec<(u32, String)> = free.map(|(column, heading)| (column, heading.label.clone())).collect();
    for (column, label) in labels {
        let passed = done_stem(&label).filter(|_| frame.part.roles().contains(&Role::Passed));
        if let Some(machine) = passed.and_then(|stem| by_stem.get(&stem)) {
            frame.assign(column, Meaning::of(Role::Passed, machine), Ground::Heading);
        }
        let (Some(stem), Some(first)) = (setup_stem(&label), machines.first()) else { continue };
        let is_for_all = frame.is_long() || by_stem.len() == 1 || context.states_changeovers;
        match by_stem.get(&stem) {
            Some(machine) => frame.assign(column, Meaning::of(Role::Setup, machine), Ground::Heading),
            None if stem.is_empty() && is_for_all => frame.assign(column, Role::Setup, Ground::Heading),
            None if profiles[&column].filled == 0 || frame.is_hidden(column) => {}
            None => {
                let choices = match Names::new(&machines).nearest(&stem) {
                    Some(nearest) => [Meaning::of(Role::Setup, nearest), Role::Ignore.into()],
                    None => [Role::Ignore.into(), Meaning::of(Role::Setup, first)],
                };
                frame.assume(column, "names no machine of the line", &choices);
            }
        }
    }
}
