//! Whether a column is a machine.
//!
//! It is one if another sheet names it as one, or if it holds times like the other machines' under a heading that
//! says nothing else. Where the evidence is mixed, the table is refused with the options that settle it.

use std::collections::{BTreeMap, HashSet};

use mombo_model::message::{Result, quoted};
use mombo_model::{Error, option, option_as};
use mombo_notation::cell::{CellError, Measure};
use mombo_notation::names::Names;
use mombo_notation::words::{Vocabulary, words};

use super::choices::Choices;
use super::field::{Field, setup_stem};
use super::frame::Frame;
use super::jobs::Context;
use super::kind::Kind;
use super::profile::{Profile, agrees, magnitude};
use crate::sheet::Row;

/// Over times of day, says when something happens.
const EVENT: Vocabulary =
    Vocabulary("truck lorry van pickup collection departure departs dispatch despatch cutoff eta etd lkw abholung");

/// What is known about a table's columns.
pub(super) struct Evidence<'a> {
    pub(super) frame: &'a Frame<'a>,
    pub(super) rows: &'a [Row<'a>],
    pub(super) profiles: &'a BTreeMap<u32, Profile>,
    pub(super) choices: &'a Choices,
    pub(super) context: Context<'a>,
    /// The machines that other sheets name.
    pub(super) named: Names<'a>,
}

impl Evidence<'_> {
    /// The machines among the `free` columns. `has_others` says that there are machines elsewhere too.
    pub(super) fn machines_among(
        &self,
        free: &[u32],
        sublots: Option<u32>,
        jobs_named: bool,
        has_others: bool,
    ) -> Result<Vec<u32>> {
        let labels = self.frame.headings.values().map(|heading| &heading.label).chain(self.context.machines);
        let stems: HashSet<String> = labels.map(|label| words(label).join(" ")).collect();
        // Beside a list of the machines, only a unit of time still speaks for a column that is not on it.
        let listed_units =
            || free.iter().filter(|&&column| self.is_named_elsewhere(column)).all(|&column| self.has_time_unit(column));
        let needs_unit = (self.context.has_products || self.context.has_line) && listed_units();
        let mut columns = Vec::new();
        for &column in free {
            let is_machine = self.is_named_elsewhere(column)
                || !self.describes_job(column, &stems)
                    && (!needs_unit || self.has_time_unit(column))
                    && self.holds_times(column)?;
            columns.extend(is_machine.then_some(column));
        }
        let total = self.total_among(&columns, sublots)?;
        columns.retain(|&column| Some(column) != total);
        let is_only_time = |column| self.frame.kind(column) == Some(Kind::Time) && columns.len() == 1 && !has_others;
        let mut machines = Vec::new();
        for &column in &columns {
            match self
                .doubt(column, &columns, jobs_named)
                .filter(|_| !is_only_time(column) && !self.is_named_elsewhere(column))
            {
                None => machines.push(column),
                Some(_) if self.context.has_line || self.context.has_products => {}
                Some(doubt) => return Err(self.unclear(column, doubt)),
            }
        }
        Ok(machines)
    }

    pub(super) fn is_named_elsewhere(&self, column: u32) -> bool {
        self.frame.headings.get(&column).is_some_and(|heading| self.named.find(&heading.label).is_some())
    }

    fn has_time_unit(&self, column: u32) -> bool {
        self.frame.headings.get(&column).is_some_and(|heading| heading.measure.is_some_and(Measure::is_work))
    }

    /// Whether the heading names something that a job has beside its times. `stems` are the words of all headings.
    fn describes_job(&self, column: u32, stems: &HashSet<String>) -> bool {
        let (Some(heading), profile) = (self.frame.headings.get(&column), &self.profiles[&column]) else {
            return false;
        };
        let words = words(&heading.label);
        // `Setup` alone may be a station, and so may `Ready`.
        let is_setup = setup_stem(&heading.label).is_some_and(|stem| {
            if stem.is_empty() { words.iter().any(|word| word.starts_with("change")) } else { stems.contains(&stem) }
        });
        let is_field =
            |field: &Field| field.rank(heading).is_some() && (heading.kind == Kind::Unknown || *field == Field::Done);
        is_setup
            || Field::done_stem(&heading.label).is_some_and(|stem| stems.contains(&stem))
            || [Field::Due, Field::Release, Field::Weight, Field::BatchSize, Field::Done].iter().any(is_field)
            || profile.are_times_of_day() && words.iter().any(|word| EVENT.has(word))
    }

    /// Whether a column may be a machine. One with a few faulty cells is, so that they are reported.
    fn holds_times(&self, column: u32) -> Result<bool> {
        let (headings, profile) = (&self.frame.headings, &self.profiles[&column]);
        let is_beside_table = headings.keys().next_back().is_some_and(|&last| column > last + 1);
        let is_index = || profile.counts_up(1) && headings.keys().next().is_some_and(|&first| column < first);
        Ok(match self.frame.kind(column) {
            Some(Kind::NumberedMachine | Kind::NumberedJob) => true,
            Some(Kind::Unknown) => profile.times > 0 || self.check_no_times_meant(column).map(|()| false)?,
            Some(Kind::Doubtful | Kind::Time | Kind::Machine) => profile.times > 0 && !profile.is_text(),
            // `Process` may number the rows or be a station, and so may `Batch`.
            Some(Kind::Step) => profile.is_mostly_times() && !profile.could_be_ranks(),
            Some(Kind::Name) => profile.fractions > 0 && profile.times == profile.filled,
            None => profile.times > 0 && !is_beside_table && !is_index(),
            Some(_) => false,
        })
    }

    /// Refuses a column without a single time that was meant to hold some.
    fn check_no_times_meant(&self, column: u32) -> Result<()> {
        let (heading, profile) = (&self.frame.headings[&column], &self.profiles[&column]);
        let Some((row, cell)) = self.rows.iter().find_map(|row| Some((row.index, row.get(column)?))) else {
            return Ok(());
        };
        // One job is too few to tell a column of text from a slip of the hand.
        let error = if 2 * profile.dates > profile.filled {
            CellError::Date.explain(&cell.shown())
        } else if 2 * profile.near_times > profile.filled || heading.measure.is_some() || self.rows.len() == 1 {
            let help = format!(
                "write a number or a duration; if this is no machine, give {}",
                option_as("ignore", self.option_value(column))
            );
            Error::new(format!("{} is not a time", quoted(&cell.shown())), help)
        } else {
            return Ok(());
        };
        Err(error.at(self.frame.place(row, column)))
    }

    /// The first or last column, if in every row it is the sum of the others, or that times the sublots.
    fn total_among(&self, columns: &[u32], sublots: Option<u32>) -> Result<Option<u32>> {
        let [first, _, .., last] = *columns else { return Ok(None) };
        let adds_up = |total: u32, factor: Option<u32>| {
            let row_agrees = |row: Row| {
                let others = columns.iter().filter(|&&column| column != total);
                let sum: Option<f64> = others.map(|&column| magnitude(row, column)).sum();
                let factor = factor.map_or(Some(1.0), |column| magnitude(row, column));
                Some(agrees(magnitude(row, total)?, sum? * factor?))
            };
            self.profiles[&total].largest() > 0.0 && self.rows.iter().all(|&row| row_agrees(row) == Some(true))
        };
        let is_total = |&column: &u32| {
            self.frame.kind(column) != Some(Kind::NumberedMachine)
                && !self.is_named_elsewhere(column)
                && (adds_up(column, None) || adds_up(column, sublots))
        };
        let Some(total) = [last, first].into_iter().find(is_total) else { return Ok(None) };

        // A few small times add up by chance, above all when the jobs are alike.
        let sums: HashSet<_> = self.rows.iter().filter_map(|&row| magnitude(row, total).map(f64::to_bits)).collect();
        let is_sure = sums.len() > 2 && columns.len() > 3 || self.frame.kind(total) != Some(Kind::Unknown);
        match sums.len() {
            _ if is_sure && self.frame.header.is_some() => Ok(Some(total)),
            1 => Ok(None),
            _ => Err(self.unclear(total, "it is the sum of the other times")),
        }
    }

    /// What speaks against a column of times being a machine.
    fn doubt(&self, column: u32, columns: &[u32], jobs_named: bool) -> Option<&'static str> {
        let (heading, profile) = (self.frame.headings.get(&column), &self.profiles[&column]);
        let others = || columns.iter().filter(move |&&other| other != column);
        let longest_other = || others().map(|other| self.profiles[other].largest()).fold(0.0, f64::max);
        let numbered = || others().filter(|&&other| self.frame.kind(other) == Some(Kind::NumberedMachine)).count();
        let is_first = self.profiles.keys().next() == Some(&column);
        Some(match self.frame.kind(column) {
            Some(Kind::NumberedMachine | Kind::NumberedJob) => return None,
            None if self.frame.header.is_some() => "it has no heading",
            Some(kind) if kind != Kind::Unknown => "its heading suggests something else",
            _ if profile.filled == 0 => return None,
            _ if 2 * profile.times < profile.filled && profile.dates == 0 => "few of its cells are times",
            _ if heading.is_some_and(|heading| heading.measure.is_some()) => return None,
            _ if columns.len() > 1
                && profile.are_times_of_day()
                && others().all(|other| self.profiles[other].longest_clock < 3600.0)
                && self.context.options.clock.is_none() =>
            {
                "its cells could be times of day"
            }
            _ if profile.near_dates == profile.filled => "its cells could be dates (3..4..26 could not)",
            Some(_) if is_first && !jobs_named && profile.could_be_ids() => "its numbers could name the jobs",
            _ if columns.len() > 1 && profile.counts_up(if is_first { 3 } else { 6 }) => {
                "its numbers count up like ids"
            }
            _ if profile.filled > 1 && profile.dwarfs(longest_other()) => "its numbers are as large as ids or dates",
            _ if columns.len() > 2 && 2 * numbered() > columns.len() => "the machines have numbers, and it has none",
            _ => return None,
        })
    }

    fn unclear(&self, column: u32, doubt: &str) -> Error {
        let cause = format!("{} may or may not be a machine: {doubt}", self.frame.column_name(column));
        let help = format!(
            "if it is not, give {} (or {} or {}); if it is, list all the machines, as in {}",
            option_as("ignore", self.option_value(column)),
            option("job-column"),
            option("sublots-column"),
            option_as("machines", "C:F")
        );
        Error::new(cause, help).at(self.frame.top_of(column))
    }

    /// How to name a column in an option: by its heading only if a shell would leave that alone.
    fn option_value(&self, column: u32) -> String {
        let is_plain = |title: &&String| title.len() < 40 && title.chars().all(|c| c.is_alphanumeric() || c == ' ');
        let title = self.frame.headings.get(&column).map(|heading| &heading.label).filter(is_plain);
        title.map_or_else(|| self.frame.sheet.letters(column), |title| quoted(title))
    }
}
