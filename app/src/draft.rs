//! A workbook with the planner's answers: what was read from it, or what stands in the way.

use mombo_model::{Error, Goal, Instance, Wording, option_label, options_in, printable};
use mombo_notation::Clock;
use mombo_notation::WallTime;
use mombo_notation::numbers::count;
use mombo_present::{Terms, varies};
use mombo_sheets::{ColumnSummary, Outline, Reading, read};
use serde_json::{Value, json};

use crate::answers::Answers;
use crate::problem::{Choice, describe};
use crate::record::Record;
use crate::search::SearchRequest;

/// The columns of one table that are shown.
const SHOWN_COLUMNS: usize = 60;

/// A plan's workbook, and how to read it.
pub struct Draft {
    pub(crate) file: String,
    pub(crate) bytes: Vec<u8>,
    pub(crate) answers: Answers,
    now: Option<WallTime>,
}

impl Draft {
    pub(crate) fn new(record: &Record, bytes: Vec<u8>) -> Self {
        let now = record.now.as_ref().and_then(|now| now.parse().ok());
        Self { file: record.file.clone(), bytes, answers: record.answers.clone(), now }
    }

    pub(crate) fn read(&self) -> Result<Reading, Error> {
        self.read_with(&self.answers)
    }

    /// Dates and shifts need a start. Until one is given it is now, and the form shows that.
    pub(crate) fn read_with(&self, answers: &Answers) -> Result<Reading, Error> {
        let mut options = answers.options(self.now)?;
        read(&self.file, &self.bytes[..], &options).or_else(|error| {
            if options.start.is_some() || self.now.is_none() || error.advised_options().all(|(name, _)| name != "start")
            {
                return Err(error);
            }
            options.start = self.now;
            read(&self.file, &self.bytes[..], &options)
        })
    }

    pub(crate) fn outline(&self) -> Outline {
        Outline::of(&self.bytes, &self.answers.options(self.now).unwrap_or_default())
    }

    /// All that its page shows. `assets/plan/state.js` in `web` declares the same shape.
    pub fn view(&self) -> Value {
        let reading = self.read();
        let request =
            reading.as_ref().map_err(Error::clone).and_then(|reading| SearchRequest::of(reading, &self.answers));
        let given = self.answers.iter().filter(|(name, _)| Answers::is_for_reader(name));
        let given = given.map(|(name, text)| json!({"name": name, "label": option_label(name), "text": text}));
        json!({
            "answers": self.answers,
            "given": given.collect::<Value>(),
            "problem": request.as_ref().err().map(|error| describe(error, self)),
            "reading": reading.ok().map(|reading| self.reading_view(&reading, request.ok())),
        })
    }

    fn reading_view(
        &self,
        Reading { instance, summary, settings, .. }: &Reading,
        request: Option<SearchRequest>,
    ) -> Value {
        let table = |(name, columns): &(String, Vec<ColumnSummary>)| {
            let column = |column: &ColumnSummary| {
                json!({
                    "letters": column.letters,
                    "heading": printable(&column.heading),
                    "role": printable(&column.role),
                    "isMachine": column.is_machine(),
                    "isUsed": column.role != ColumnSummary::UNUSED,
                    "values": printable(&column.values),
                    "cells": column.cells,
                    "change": self.change_of(column, columns, instance),
                })
            };
            let shown = columns.iter().take(SHOWN_COLUMNS).map(column).collect::<Value>();
            json!({"name": name, "columns": shown, "more": columns.len().saturating_sub(SHOWN_COLUMNS)})
        };
        // A table alone leaves its due dates out until a goal asks for them, and a note says so.
        let offers_due_dates =
            summary.notes.iter().flat_map(|note| options_in(note)).any(|named| named == ("goal", Some("on-time")));
        json!({
            "size": size(instance),
            "facts": summary.facts(instance, Wording::Labels),
            "tables": summary.tables().iter().map(table).collect::<Value>(),
            "start": instance.labels().start,
            "goal": instance.goal().to_string(),
            "goals": goals(instance, offers_due_dates),
            "spread": instance.applied().spread,
            "deadline": self.answers.get("deadline").or(settings.text("deadline")),
            "seconds": request.map(|request| request.request.budget().nominal_seconds(instance.shop())),
        })
    }

    /// How a click turns a machine into a column that is left out, or back. That takes a column for each machine.
    fn change_of(&self, column: &ColumnSummary, table: &[ColumnSummary], instance: &Instance) -> Option<Choice> {
        let machines = table.iter().filter(|column| column.is_machine()).count();
        if machines != instance.shop().machines() || machines == 1 && column.is_machine() {
            return None;
        }
        if column.is_machine() {
            let others = table.iter().filter(|other| other.is_machine() && other.letters != column.letters);
            let change = match self.answers.get("machines") {
                Some(_) => Answers::one("machines", &column_list(others, table)),
                None => self.ignoring(&column_list([column], table)),
            };
            return Some(Choice::new("Leave out", change));
        }
        let has_times = column.cells.iter().all(|cell| cell.starts_with(|c: char| c.is_ascii_digit()));
        (column.role == ColumnSummary::UNUSED && has_times)
            .then(|| Choice::new("Use as a machine", as_machine(column, table)))
    }

    /// The change that leaves out one more column.
    pub(crate) fn ignoring(&self, column: &str) -> Answers {
        let all: Vec<&str> = self.answers.get("ignore").into_iter().chain([column]).collect();
        Answers::one("ignore", &all.join(","))
    }
}

/// The change that adds a column to a table's machines. Once they are listed, every other column is left out.
pub(crate) fn as_machine(column: &ColumnSummary, table: &[ColumnSummary]) -> Answers {
    let machines = table.iter().filter(|other| other.is_machine() || other.letters == column.letters);
    Answers::one("machines", &column_list(machines, table)).and("ignore", "")
}

/// Columns as an option lists them: by heading, which a planner knows them by, unless that does not tell them apart.
fn column_list<'a>(columns: impl IntoIterator<Item = &'a ColumnSummary>, table: &[ColumnSummary]) -> String {
    let name = |ColumnSummary { letters, heading, .. }: &ColumnSummary| {
        let namesakes = table.iter().filter(|other| other.heading.eq_ignore_ascii_case(heading)).count();
        if namesakes > 1 || heading.is_empty() || heading.contains([',', '"', '\n']) { letters } else { heading }
            .clone()
    };
    columns.into_iter().map(name).collect::<Vec<_>>().join(",")
}

/// `22 orders on 4 machines`.
pub(crate) fn size(instance: &Instance) -> String {
    let (shop, clock) = (instance.shop(), Clock::new(None));
    let noun = Terms::planners(&clock, shop.rules().has_due_dates()).job;
    format!("{} on {}", count(shop.jobs() as u64, noun), count(shop.machines() as u64, "machine"))
}

/// The goals that make sense for this line, and the one that it has.
fn goals(instance: &Instance, offers_due_dates: bool) -> Value {
    let rules = instance.shop().rules();
    let is_due = rules.has_due_dates() || offers_due_dates;
    let all = [
        (is_due, Goal::ON_TIME.to_string(), "Keep the due dates", "The least lateness in all."),
        (is_due, "mean:late,mean:makespan".into(), "Have few late orders", "However late those few may be."),
        (true, Goal::STEADY.to_string(), "Finish early", "And at a time to count on."),
        (
            rules.has_changeovers(),
            "mean:changeover,mean:makespan".into(),
            "Change over little",
            "The least time lost to it.",
        ),
    ];
    let mut goals: Vec<_> =
        all.into_iter().filter(|goal| goal.0).map(|(_, goal, label, note)| (goal, label, note.to_owned())).collect();
    let own = instance.goal().to_string();
    if goals.iter().all(|goal| goal.0 != own) {
        let clock = Clock::new(None);
        let name = |criterion| Terms::planners(&clock, rules.has_due_dates()).criterion(criterion, varies(instance));
        let names: Vec<String> = instance.goal().criteria().map(name).collect();
        goals.insert(0, (own, "The file's own goal", format!("The least {}.", names.join(", and then the least "))));
    }
    goals.into_iter().map(|(goal, label, note)| json!({"goal": goal, "label": label, "note": note})).collect()
}
