//! A workbook with the planner's answers: what was read from it, or what stands in the way.

use mombo_model::{Error, Goal, Instance, Wording, option_label, options_in, printable};
use mombo_notation::numbers::count;
use mombo_notation::{Clock, WallTime};
use mombo_present::{Terms, varies};
use mombo_sheets::{ColumnSummary, Outline, Reading, read};
use serde::Serialize;

use crate::answers::Answers;
use crate::problem::{Choice, Problem};
use crate::record::PlanRecord;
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

/// All that the page shows of a draft.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct DraftView {
    answers: Answers,
    /// The answers about how to read the file.
    given: Vec<GivenAnswer>,
    problem: Option<Problem>,
    reading: Option<ReadingView>,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
struct GivenAnswer {
    name: String,
    label: String,
    text: String,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
struct ReadingView {
    size: String,
    /// Each has a label and a text.
    facts: Vec<(&'static str, String)>,
    tables: Vec<TableView>,
    start: Option<String>,
    goal: String,
    goals: Vec<GoalOption>,
    spread: Option<f64>,
    deadline: Option<String>,
    /// How long a search would take, if one can be made.
    seconds: Option<f64>,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
struct TableView {
    name: String,
    columns: Vec<ColumnView>,
    /// How many columns are not shown.
    more: usize,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
struct ColumnView {
    letters: String,
    heading: String,
    role: String,
    is_machine: bool,
    is_used: bool,
    values: String,
    cells: Vec<String>,
    change: Option<Choice>,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
struct GoalOption {
    goal: String,
    label: &'static str,
    note: String,
}

impl Draft {
    pub(crate) fn new(record: &PlanRecord, bytes: Vec<u8>) -> Self {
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

    /// All that its page shows.
    pub fn view(&self) -> DraftView {
        let reading = self.read();
        let request =
            reading.as_ref().map_err(Error::clone).and_then(|reading| SearchRequest::of(reading, &self.answers));
        let given = self.answers.iter().filter(|(name, _)| Answers::is_for_reader(name));
        let given =
            given.map(|(name, text)| GivenAnswer { name: name.into(), label: option_label(name), text: text.into() });
        DraftView {
            answers: self.answers.clone(),
            given: given.collect(),
            problem: request.as_ref().err().map(|error| Problem::of(error, self)),
            reading: reading.ok().map(|reading| self.reading_view(&reading, request.ok())),
        }
    }

    fn reading_view(&self, reading: &Reading, request: Option<SearchRequest>) -> ReadingView {
        let Reading { instance, summary, settings, .. } = reading;
        // A table alone leaves its due dates out until a goal asks for them, and a note says so.
        let offers_due_dates =
            summary.notes.iter().flat_map(|note| options_in(note)).any(|named| named == ("goal", Some("on-time")));
        ReadingView {
            size: size(instance),
            facts: summary.facts(instance, Wording::Labels),
            tables: summary.tables().iter().map(|(name, table)| self.table_view(name, table, instance)).collect(),
            start: instance.labels().start.clone(),
            goal: instance.goal().to_string(),
            goals: goals(instance, offers_due_dates),
            spread: instance.applied().spread,
            deadline: self.answers.get("deadline").or(settings.text("deadline")).map(String::from),
            seconds: request.map(|request| request.request.budget().nominal_seconds(instance.shop())),
        }
    }

    fn table_view(&self, name: &str, table: &[ColumnSummary], instance: &Instance) -> TableView {
        let columns = table.iter().take(SHOWN_COLUMNS).map(|column| ColumnView {
            letters: column.letters.clone(),
            heading: printable(&column.heading),
            role: printable(&column.role),
            is_machine: column.is_machine(),
            is_used: column.role != ColumnSummary::UNUSED,
            values: printable(&column.values),
            cells: column.cells.clone(),
            change: self.change_of(column, table, instance),
        });
        TableView { name: name.into(), columns: columns.collect(), more: table.len().saturating_sub(SHOWN_COLUMNS) }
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
    let noun = Terms::new(instance, &clock).job;
    format!("{} on {}", count(shop.jobs() as u64, noun), count(shop.machines() as u64, "machine"))
}

/// The goals that make sense for this line, and the one that it has.
fn goals(instance: &Instance, offers_due_dates: bool) -> Vec<GoalOption> {
    let rules = instance.shop().rules();
    let option = |goal: &str, label, note: &str| GoalOption { goal: goal.into(), label, note: note.into() };
    let mut goals = Vec::new();
    if rules.has_due_dates() || offers_due_dates {
        goals.push(option(&Goal::ON_TIME.to_string(), "Keep the due dates", "The least lateness in all."));
        goals.push(option("mean:late,mean:makespan", "Have few late orders", "However late those few may be."));
    }
    goals.push(option(&Goal::STEADY.to_string(), "Finish early", "And at a time to count on."));
    if rules.has_changeovers() {
        goals.push(option("mean:changeover,mean:makespan", "Change over little", "The least time lost to it."));
    }
    let own = instance.goal().to_string();
    if goals.iter().all(|offered| offered.goal != own) {
        let clock = Clock::new(None);
        let name = |criterion| Terms::new(instance, &clock).criterion(criterion, varies(instance));
        let names: Vec<String> = instance.goal().criteria().map(name).collect();
        let note = format!("The least {}.", names.join(", and then the least "));
        goals.insert(0, option(&own, "The file's own goal", &note));
    }
    goals
}
