//! Why a workbook cannot be planned yet, with the answers that a click can give.
//!
//! The reader's errors name the options that would settle them. Each such option becomes buttons, or else a field.

use mombo_model::{Error, Wording, option_label, printable};
use mombo_present::capitalised;
use mombo_sheets::{ColumnSummary, Excerpt, Outline};
use serde::Serialize;

use crate::answers::Answers;
use crate::draft::{Draft, as_machine};

/// So many further columns in doubt are passed over, to find the table's machines.
const MOST_DOUBTS: usize = 8;

/// The options that have a few values, each with its words.
const VALUES: [(&str, &[(&str, &str)]); 6] = [
    ("decimal", &[("point", "1,200 is one thousand two hundred"), ("comma", "1,200 is a little over one")]),
    ("clock", &[("h:mm", "Hours and minutes"), ("m:ss", "Minutes and seconds")]),
    ("dates", &[("dmy", "The day comes first"), ("mdy", "The month comes first")]),
    ("rows", &[("jobs", "Each row is a job"), ("machines", "Each row is a machine")]),
    ("unit", &[("s", "Seconds"), ("min", "Minutes"), ("h", "Hours"), ("d", "Days")]),
    ("encoding", &[("utf-8", "Unicode"), ("windows-1252", "Western European"), ("windows-1250", "Central European")]),
];

/// A button, and the change to the answers that it makes.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub(crate) struct Choice {
    label: String,
    answers: Answers,
}

impl Choice {
    pub(crate) fn new(label: impl Into<String>, answers: Answers) -> Self {
        Self { label: label.into(), answers }
    }
}

/// An option that has no few values to choose from, and so is typed.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
struct Field {
    name: String,
    label: String,
    example: Option<String>,
}

/// The cells around the one at fault.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
struct ExcerptView {
    /// Each column's letters.
    columns: Vec<String>,
    /// Each row's number and cells.
    rows: Vec<(u32, Vec<String>)>,
    /// The cell's place among those rows and columns.
    cell: (usize, usize),
}

/// An error as the page shows it.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub(crate) struct Problem {
    place: Option<String>,
    cause: String,
    help: String,
    /// Whether an answer settles it. Where the reader has only a way around the fault, the cell is better mended.
    is_question: bool,
    choices: Vec<Choice>,
    fields: Vec<Field>,
    excerpt: Option<ExcerptView>,
}

impl Problem {
    pub(crate) fn of(error: &Error, draft: &Draft) -> Self {
        let outline = draft.outline();
        let excerpt = outline.excerpt(error);
        let doubted = error.advised_options().find_map(|(name, value)| value.filter(|_| name == "ignore"));
        let question = Question { draft, outline: &outline, excerpt: excerpt.as_ref(), doubted };

        let (mut choices, mut fields, mut seen) = (Vec::new(), Vec::new(), Vec::new());
        for (name, example) in error.advised_options().filter(|(name, _)| Answers::is_for_reader(name)) {
            if seen.contains(&name) {
                continue;
            }
            seen.push(name);
            let offered = question.choices(name);
            if offered.is_empty() {
                fields.push(Field { name: name.into(), label: option_label(name), example: example.map(String::from) });
            }
            choices.extend(offered);
        }
        let (place, cause) = error.parts(Wording::Labels);
        Self {
            place: place.as_deref().map(capitalised),
            cause: capitalised(&cause),
            help: capitalised(&error.help(Wording::Labels)),
            is_question: seen.iter().any(|name| !matches!(*name, "ignore" | "range")),
            choices,
            fields,
            excerpt: excerpt.map(|Excerpt { columns, rows, cell }| ExcerptView { columns, rows, cell }),
        }
    }
}

struct Question<'a> {
    draft: &'a Draft,
    outline: &'a Outline,
    excerpt: Option<&'a Excerpt>,
    /// The column that the reader offers to leave out, as an option names it.
    doubted: Option<&'a str>,
}

impl Question<'_> {
    fn choices(&self, name: &str) -> Vec<Choice> {
        if let Some((_, values)) = VALUES.iter().find(|(known, _)| *known == name) {
            return values.iter().map(|(value, label)| Choice::new(*label, Answers::one(name, value))).collect();
        }
        if name == "sheet" {
            let choice =
                |sheet| Choice::new(format!("Read the sheet “{}”", printable(sheet)), Answers::one(name, sheet));
            return self.outline.sheet_names().map(choice).collect();
        }
        let pointed_at = self.excerpt.map(|excerpt| excerpt.columns[excerpt.cell.1].as_str());
        let doubted = self.doubted.map(|column| column.trim_matches('"'));
        let choice = match (name, doubted) {
            ("ignore", _) => doubted
                .or(pointed_at)
                .map(|column| Choice::new(format!("Leave out column {column}"), self.draft.ignoring(column))),
            ("job-column", Some(column)) => Some(Choice::new("It names the jobs", Answers::one(name, column))),
            ("sublots-column", Some(column)) => Some(Choice::new("It counts the sublots", Answers::one(name, column))),
            ("machines", Some(column)) => {
                self.with_machine(column).map(|change| Choice::new("It is a machine", change))
            }
            _ => None,
        };
        choice.into_iter().collect()
    }

    /// The change that makes `column` a machine. The others are those that are read without it.
    fn with_machine(&self, column: &str) -> Option<Answers> {
        let letters = self.excerpt.map(|excerpt| &excerpt.columns[excerpt.cell.1])?;
        let mut ignored = self.draft.ignoring(column).get("ignore")?.to_owned();
        for _ in 0..MOST_DOUBTS {
            match self.draft.read_with(&self.draft.answers.clone().with("ignore", &ignored)) {
                Ok(reading) => {
                    let has_machines = |table: &&Vec<ColumnSummary>| {
                        table.iter().filter(|column| column.is_machine()).count() == reading.instance.shop().machines()
                    };
                    let table = reading.summary.tables().iter().map(|(_, table)| table).find(has_machines)?;
                    return Some(as_machine(table.iter().find(|column| column.letters == *letters)?, table));
                }
                Err(error) => {
                    let next = error.advised_options().find_map(|(name, value)| value.filter(|_| name == "ignore"))?;
                    ignored = format!("{ignored},{next}");
                }
            }
        }
        None
    }
}
