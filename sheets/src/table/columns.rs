//! A table's columns by role, and the questions about them.

use std::fmt::Display;

use mombo_model::message::{Result, quoted};
use mombo_model::{Question, option_as};
use mombo_notation::Unit;
use mombo_notation::cell::{Cell, Measure};
use mombo_notation::names::key;

use super::frame::Frame;
use super::heading::Heading;
use crate::outline::shown_briefly;
use crate::sheet::Row;
use crate::vocabulary::Kind;
use crate::{Answer, ColumnSurvey, Ground, Meaning, Role};

/// The rows of a table that are quoted.
const SAMPLE_ROWS: usize = 4;
/// A longer heading is named by its letters in an answer.
const LONGEST_NAME: usize = 60;

/// A column's role.
#[derive(Debug, Clone)]
pub(super) struct Assigned {
    pub(super) role: Role,
    pub(super) machine: Option<String>,
    pub(super) ground: Ground,
    /// A machine's place among those that the user has listed.
    pub(super) place: usize,
}

/// Finding columns.
impl<'a> Frame<'a> {
    pub(crate) fn role(&self, column: u32) -> Option<Role> {
        self.roles.get(&column).map(|assigned| assigned.role)
    }

    /// Each column that has a role, with that.
    pub(crate) fn roles(&self) -> impl Iterator<Item = (u32, Role)> {
        self.roles.iter().map(|(&column, assigned)| (column, assigned.role))
    }

    pub(crate) fn columns(&self, role: Role) -> impl Iterator<Item = u32> {
        self.roles.iter().filter(move |(_, assigned)| assigned.role == role).map(|(&column, _)| column)
    }

    pub(crate) fn column(&self, role: Role) -> Option<u32> {
        self.columns(role).next()
    }

    /// The column with a role, unless it is empty.
    pub(crate) fn filled(&self, role: Role) -> Option<u32> {
        self.columns(role).find(|&column| self.cells(column).next().is_some())
    }

    /// The column with a role that the sheet cannot do without.
    pub(crate) fn required(&self, role: Role) -> Result<u32> {
        self.column(role).ok_or_else(|| {
            let name = if role == Role::MachineName { "machine" } else { role.name() };
            let answer = |column: Option<&str>, meaning: &str| {
                let answer = Answer { column: column.map(String::from), meaning: meaning.into(), ..self.about(0) };
                option_as("column", format!("'{}'", answer.to_string().replace('\'', r"'\''")))
            };
            let mut help = format!("add it, or say which it is, as in {}", answer(Some("HEADING"), name));
            if !self.name.is_empty() {
                help += &format!("; if the sheet is about something else, give {}", answer(None, "ignore"));
            }
            self.sheet.fault(format!("there is no column {}", quoted(name)), help)
        })
    }

    /// The machine whose times, setups or progress a column holds. A setup may name none.
    pub(crate) fn machine_of(&self, column: u32) -> Option<&str> {
        let assigned = self.roles.get(&column)?;
        let own = self.headings.get(&column).filter(|_| assigned.role == Role::Machine);
        assigned.machine.as_deref().or(own.map(|heading| heading.label.as_str()))
    }

    /// Whether the user has said what a column is.
    pub(crate) fn is_answered(&self, column: u32) -> bool {
        self.roles.get(&column).is_some_and(|assigned| assigned.ground.is_answer())
    }

    pub(crate) fn is_hidden(&self, column: u32) -> bool {
        self.sheet.hidden_columns.contains(column)
    }

    /// What a column's heading says that its numbers are in.
    pub(crate) fn measure(&self, column: u32) -> Option<Measure> {
        self.headings.get(&column)?.measure
    }

    /// The same, if that is a unit of time.
    pub(crate) fn time_unit(&self, column: u32) -> Option<Unit> {
        self.headings.get(&column)?.unit()
    }

    /// A cell, or the word that the user has given for what it shows.
    pub(crate) fn cell(&self, row: Row<'a>, column: u32) -> Option<Cell<'_>> {
        let cell = row.get(column)?;
        let answered = self.words.get(&column).and_then(|words| words.get(&key(&cell.shown())));
        Some(answered.map_or(cell, |word| Cell::Text(word)))
    }

    /// The filled cells of a column.
    pub(crate) fn cells(&self, column: u32) -> impl Iterator<Item = Cell<'a>> {
        self.body.iter().filter_map(move |row| row.get(column))
    }

    /// The columns that have a heading and no role yet.
    pub(super) fn free(&self) -> impl Iterator<Item = (u32, &Heading)> {
        let headings = self.headings.iter().map(|(&column, heading)| (column, heading));
        headings.filter(|(column, _)| !self.roles.contains_key(column))
    }

    pub(super) fn free_of(&self, kind: Kind) -> impl Iterator<Item = u32> {
        self.free().filter(move |(_, heading)| heading.kind == kind).map(|(column, _)| column)
    }

    pub(super) fn assign(&mut self, column: u32, meaning: impl Into<Meaning>, ground: Ground) {
        let Meaning { role, machine, unit } = meaning.into();
        if let Some(unit) = unit {
            let shares_stem =
                |heading: &Heading| self.headings.values().filter(|it| it.stem() == heading.stem()).count();
            let heading = self.headings.get(&column).cloned().unwrap_or_else(|| Heading::new(""));
            // `Cut (Tmu)` is the machine Cut, but `Oven (left)` beside `Oven (right)` is not the oven.
            let label = if shares_stem(&heading) > 1 { heading.label.clone() } else { heading.stem().to_owned() };
            self.headings.insert(column, Heading { label, ..heading.in_unit(unit) });
        }
        self.roles.insert(column, Assigned { role, machine, ground, place: 0 });
    }
}

/// Asking. The first of a question's choices is the likely one, with which the reader goes on.
impl Frame<'_> {
    /// Asks what a column is. `cause` follows its name.
    pub(crate) fn ask(&self, column: u32, cause: impl Display, choices: &[impl Display]) {
        let question = self.question(column, self.top_of(column), format!("{} {cause}", self.column_name(column)));
        self.inquiry.ask_about(self.about(column), texts(choices), question);
    }

    /// Asks what a cell's word means. `cause` follows the word.
    pub(crate) fn ask_word(&self, row: Row<'_>, column: u32, cause: impl Display, choices: &[impl Display]) {
        let word = row.get(column).map(Cell::shown).unwrap_or_default();
        let question = self.question(column, self.place(row.index, column), format!("{} {cause}", quoted(&word)));
        self.inquiry.ask_about(Answer { word: Some(word.into()), ..self.about(column) }, texts(choices), question);
    }

    /// Asks for the value of another option, because of a cell. `cause` follows the cell's text.
    pub(crate) fn ask_option(
        &self,
        row: Row<'_>,
        column: u32,
        cause: impl Display,
        option: &'static str,
        choices: &[impl Display],
    ) {
        let cause = format!("{} {cause}", quoted(&row.get(column).map(Cell::shown).unwrap_or_default()));
        let question = self.question(column, self.place(row.index, column), cause);
        self.inquiry.ask(Question { option, answers: texts(choices), choices: texts(choices), ..question });
    }

    /// Asks what a column is, and gives it the likely meaning.
    pub(super) fn assume(&mut self, column: u32, cause: impl Display, choices: &[Meaning]) {
        self.ask(column, cause, choices);
        self.assign(column, choices[0].clone(), Ground::Asked);
    }

    fn question(&self, column: u32, place: String, cause: String) -> Question {
        Question {
            file: self.sheet.file.clone(),
            sheet: self.name.clone(),
            column: self.sheet.letters(column),
            heading: self.title(column).to_owned(),
            place,
            cause,
            ..Question::default()
        }
    }

    fn title(&self, column: u32) -> &str {
        self.headings.get(&column).map_or("", |heading| &heading.title)
    }

    /// An answer about a column, without its meaning.
    fn about(&self, column: u32) -> Answer {
        let sheet = Some(self.name.clone()).filter(|name| !name.is_empty());
        Answer { sheet, column: Some(self.name_in_answer(column)), word: None, meaning: String::new() }
    }

    fn name_in_answer(&self, column: u32) -> String {
        let (title, letters) = (self.title(column), self.sheet.letters(column));
        let headed = |name: &str| self.titles.get(&key(name)).map_or(0, Vec::len);
        let is_plain = title.len() <= LONGEST_NAME && !title.contains(|c: char| c.is_control() && c != '\n');
        match headed(title) {
            1 if is_plain => title.to_owned(),
            _ if headed(&letters) > 0 => format!("${letters}"),
            _ => letters,
        }
    }

    /// What the first few rows that are not hidden show in a column.
    pub(super) fn sample(&self, column: u32) -> Vec<String> {
        let shown = self.body.iter().take(1000).filter(|row| !self.sheet.hidden_rows.contains(row.index));
        let rows = shown.take(if self.is_hidden(column) { 0 } else { SAMPLE_ROWS });
        rows.map(|&row| shown_briefly(row, column)).collect()
    }

    /// Enters `columns` in the survey.
    pub(super) fn record(&self, columns: impl Iterator<Item = u32>) {
        let surveyed = |column: u32| ColumnSurvey {
            letters: self.sheet.letters(column),
            heading: self.title(column).to_owned(),
            name: self.name_in_answer(column),
            is_hidden: self.is_hidden(column),
            cells: self.sample(column),
            role: self.role(column),
            machine: self.machine_of(column).map(String::from),
            unit: self.headings.get(&column).and_then(|heading| heading.unit.clone()),
            ground: self.roles.get(&column).map_or(Ground::Cells, |assigned| assigned.ground),
        };
        self.inquiry.record(&self.name, columns.map(surveyed).collect());
    }
}

fn texts(choices: &[impl Display]) -> Vec<String> {
    choices.iter().map(ToString::to_string).collect()
}
