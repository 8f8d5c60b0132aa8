//! The sheets and columns of a draft as its page shows them: what each is taken for, why, and what else it could be.

use std::collections::HashMap;

use mombo_model::message::quoted;
use mombo_model::{Question, Wording, printable};
use mombo_present::capitalised;
use mombo_sheets::{Answer, ColumnSurvey, Ground, Meaning, Part, Role, SheetSurvey, Summary};
use serde::{Deserialize, Serialize};

/// The columns of one sheet that are shown, beside those that are asked about or answered.
const SHOWN_COLUMNS: usize = 220;
/// The meaning of a sheet or a column that is left out.
const IGNORE: &str = "ignore";

/// What a sheet or a column is, in the pieces that the page has a choice for.
#[derive(Default, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(deny_unknown_fields)]
pub(crate) struct ColumnAnswer {
    /// Empty for a file of one table.
    sheet: String,
    /// None for the sheet itself.
    column: Option<String>,
    /// A word in the column's cells, if it is about that.
    #[serde(default)]
    word: Option<String>,
    /// Empty to take the answer back, and for a column that the reader has not come to.
    role: String,
    /// The machine that the role is about, if any.
    #[serde(default)]
    machine: String,
    /// Empty for whatever the file states.
    #[serde(default)]
    unit: String,
}

impl ColumnAnswer {
    /// The one that takes `answer` back.
    pub(crate) fn undoing(Answer { sheet, column, word, .. }: Answer) -> Self {
        Self { sheet: sheet.unwrap_or_default(), column, word, ..Self::default() }
    }

    /// As the reader takes it.
    pub(crate) fn to_answer(&self) -> Answer {
        let given = |text: &str| Some(text.trim().to_owned()).filter(|text| !text.is_empty());
        let meaning = match self.role.parse() {
            Ok(Meaning { role, .. }) if self.column.is_some() && self.word.is_none() => {
                Meaning { role, machine: given(&self.machine), unit: given(&self.unit) }.to_string()
            }
            _ => self.role.clone(),
        };
        let sheet = Some(self.sheet.clone()).filter(|name| !name.is_empty());
        Answer { sheet, column: self.column.clone(), word: self.word.clone(), meaning }
    }
}

/// Where a choice comes from.
#[derive(Serialize, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "lowercase")]
enum Source {
    File,
    Asked,
    Answered,
    Remembered,
}

/// Something that a sheet or a column could be.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub(crate) struct Offer {
    name: &'static str,
    label: String,
    /// The usual ones.
    units: Vec<&'static str>,
    /// Whether it may name a machine, as a setup does.
    takes_machine: bool,
}

impl Offer {
    pub(crate) fn parts() -> Vec<Self> {
        let offer = |name, label| Self { name, label, units: Vec::new(), takes_machine: false };
        let parts = Part::ALL
            .iter()
            .filter(|part| **part != Part::Columns)
            .map(|part| offer(part.name(), capitalised(part.name())));
        parts.chain([offer(IGNORE, "Not used".into())]).collect()
    }

    fn of(role: Role) -> Self {
        let (label, takes_machine) = (role.label().into(), takes_machine(role));
        Self { name: role.name(), label, units: role.units().to_vec(), takes_machine }
    }
}

/// A machine's own column is named by its heading.
fn takes_machine(role: Role) -> bool {
    role.is_of_a_machine() && role != Role::Machine
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub(crate) struct SheetView {
    name: String,
    is_hidden: bool,
    is_used: bool,
    /// Whether it has the orders or their times.
    is_chief: bool,
    answer: ColumnAnswer,
    source: Source,
    /// What is in doubt.
    question: Option<String>,
    /// Those that its columns can have.
    roles: Vec<Offer>,
    /// Those that have a column here.
    machines: Vec<String>,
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
    cells: Vec<String>,
    /// Its range, as it was read.
    values: String,
    is_used: bool,
    answer: ColumnAnswer,
    /// The unit that holds while the answer has none.
    stated_unit: Option<String>,
    source: Source,
    /// What is in doubt.
    question: Option<String>,
}

/// The open questions that no sheet or column has taken for its own yet, and the answers so far.
pub(crate) struct Context<'a> {
    pub(crate) open: Vec<&'a Question>,
    /// Her answers for this file, by their subjects.
    pub(crate) given: HashMap<String, Answer>,
    /// Those for earlier files.
    pub(crate) remembered: HashMap<String, Answer>,
    pub(crate) summary: Option<&'a Summary>,
}

impl<'a> Context<'a> {
    pub(crate) fn sheet_view(&mut self, sheet: &SheetSurvey) -> SheetView {
        let question = self.take_question(sheet, None);
        let has_machine = |column: &&ColumnSurvey| column.role == Some(Role::Machine);
        // Settings go by their rows.
        let listed = if sheet.part == Some(Part::Settings) { &[] } else { &sheet.columns[..] };
        let (mut columns, mut more) = (Vec::new(), 0);
        for column in listed {
            let view = self.column_view(sheet, column);
            if view.source != Source::File {
                columns.push(view);
            } else if columns.len() >= SHOWN_COLUMNS {
                more += 1;
            } else if view.is_used || !column.is_hidden {
                columns.push(view);
            }
        }
        let role = sheet.part.map_or(IGNORE, Part::name).into();
        SheetView {
            name: printable(&sheet.name),
            is_hidden: sheet.is_hidden,
            is_used: sheet.part.is_some(),
            is_chief: matches!(sheet.part, Some(Part::Orders | Part::Products)),
            answer: ColumnAnswer { sheet: sheet.name.clone(), role, ..ColumnAnswer::default() },
            source: self.source(&subject(sheet, None), sheet.ground, question),
            question: question.and_then(cause),
            roles: sheet.part.iter().flat_map(|part| part.roles()).map(Offer::of).collect(),
            machines: listed.iter().filter(has_machine).filter_map(|column| column.machine.clone()).collect(),
            columns,
            more,
        }
    }

    fn column_view(&mut self, sheet: &SheetSurvey, column: &ColumnSurvey) -> ColumnView {
        let question = self.take_question(sheet, Some(column));
        let subject = subject(sheet, Some(column));
        let source = self.source(&subject, column.ground, question);
        let likely = question.and_then(|question| question.likely().parse::<Answer>().ok());
        let said = likely.as_ref().or(self.given.get(&subject)).or(self.remembered.get(&subject));
        let said = said.and_then(|answer| answer.meaning.parse::<Meaning>().ok());
        // The orders carry their other columns along to the dispatch list.
        let without_role =
            if sheet.part == Some(Part::Orders) && !column.is_hidden { Role::Note } else { Role::Ignore };
        let found = Meaning { role: column.role.unwrap_or(without_role), machine: column.machine.clone(), unit: None };
        let is_reached =
            self.summary.is_some() || source != Source::File || sheet.columns.iter().any(|other| other.role.is_some());
        let overruled = said.as_ref().filter(|said| source == Source::File && is_reached && said.role != found.role);
        let overruled =
            overruled.map(|said| format!("Last time you chose “{}”. The file comes first.", said.role.label()));
        let Meaning { role, machine, unit } = said.filter(|_| source != Source::File).unwrap_or(found);
        ColumnView {
            letters: column.letters.clone(),
            heading: printable(&column.heading),
            cells: column.cells.clone(),
            values: self.range(sheet, column).unwrap_or_default(),
            is_used: !matches!(role, Role::Ignore | Role::Note),
            stated_unit: column.unit.as_deref().filter(|_| unit.is_none()).map(printable),
            answer: ColumnAnswer {
                sheet: sheet.name.clone(),
                column: Some(column.name.clone()),
                word: None,
                role: if is_reached { role.name().into() } else { String::new() },
                machine: machine.filter(|_| takes_machine(role)).unwrap_or_default(),
                unit: unit.unwrap_or_default(),
            },
            source,
            question: question.and_then(cause).or(overruled),
        }
    }

    fn source(&self, subject: &str, ground: Ground, question: Option<&Question>) -> Source {
        if question.is_some() {
            Source::Asked
        } else if self.given.contains_key(subject) {
            Source::Answered
        } else if ground == Ground::Remembered {
            Source::Remembered
        } else {
            Source::File
        }
    }

    /// The question of what a column is, or without one of what the sheet is.
    fn take_question(&mut self, sheet: &SheetSurvey, column: Option<&ColumnSurvey>) -> Option<&'a Question> {
        let is_about_it = |question: &&Question| {
            question.option == "column"
                && question.word.is_empty()
                && question.sheet == sheet.name
                && question.column == column.map_or("", |column| &column.letters)
        };
        Some(self.open.remove(self.open.iter().position(is_about_it)?))
    }

    /// `from 8 to 12 min`.
    fn range(&self, sheet: &SheetSurvey, column: &ColumnSurvey) -> Option<String> {
        let is_its = |name: &str| sheet.name.is_empty() || name == format!("sheet {}", quoted(&sheet.name));
        let (_, table) = self.summary?.tables().iter().find(|(name, _)| is_its(name))?;
        let values = &table.iter().find(|read| read.letters == column.letters)?.values;
        values.rfind(", from ").map(|comma| printable(&values[comma + 2..]))
    }
}

/// What an answer about a column, or else about its sheet, has as its subject.
pub(crate) fn subject(sheet: &SheetSurvey, column: Option<&ColumnSurvey>) -> String {
    let (sheet, column) = (sheet.name.clone(), column.map(|column| column.name.clone()));
    ColumnAnswer { sheet, column, ..ColumnAnswer::default() }.to_answer().subject()
}

/// The page shows it beside its column, which it therefore need not name.
fn cause(question: &Question) -> Option<String> {
    let cause = Wording::Labels.apply(&question.cause);
    let about_it =
        cause.strip_prefix(&format!("column {} ", quoted(&question.heading))).map(|rest| format!("It {rest}"));
    Some(about_it.unwrap_or_else(|| capitalised(&cause))).filter(|cause| !cause.is_empty())
}
