//! Why a workbook cannot be planned yet: the reader's questions that belong to no one column, or a fault.

use mombo_model::{Error, Question, Wording, option_label, printable};
use mombo_present::capitalised;
use mombo_sheets::{Answer, Excerpt, Outline, Survey};
use serde::Serialize;

use crate::answers::{BUFFERS, COLUMN};

/// The options that have a few values, each with its words.
const VALUES: [(&str, &[(&str, &str)]); 8] = [
    ("decimal", &[("point", "1,200 is one thousand two hundred"), ("comma", "1,200 is a little over one")]),
    ("clock", &[("h:mm", "Hours and minutes"), ("m:ss", "Minutes and seconds")]),
    ("dates", &[("dmy", "The day comes first"), ("mdy", "The month comes first")]),
    ("rows", &[("jobs", "Each row is a job"), ("machines", "Each row is a machine")]),
    ("hidden-rows", &[("read", "Read the hidden rows"), ("skip", "Leave the hidden rows out")]),
    ("unit", &[("s", "Seconds"), ("min", "Minutes"), ("h", "Hours"), ("d", "Days")]),
    (BUFFERS, &[("unlimited", "Any amount can wait between stages"), ("0", "Nothing can wait between stages")]),
    ("encoding", &[("utf-8", "Unicode"), ("windows-1252", "Western European"), ("windows-1250", "Central European")]),
];
/// The options that are typed, each with an example.
const TYPED: [(&str, &str); 3] = [("range", "A3:F40"), ("separator", ";"), ("pick", "1")];
/// The sheets that are offered as buttons.
const MOST_SHEETS: usize = 60;

/// A question about a word, or about how cells are written.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub(crate) struct QuestionView {
    text: String,
    /// The option that answers it.
    option: String,
    /// Each has a text for that option, and a label. The first is the likely one.
    choices: Vec<(String, String)>,
    /// For an answer that is typed, what comes before it in the option's text.
    lead: Option<String>,
}

impl QuestionView {
    pub(crate) fn of(question: &Question) -> Self {
        let is_about_column = question.option == COLUMN;
        let label =
            |choice: &String| if is_about_column { capitalised(choice) } else { words_for(question.option, choice) };
        let likely = question.likely().parse::<Answer>().ok().filter(|_| is_about_column);
        Self {
            text: capitalised(&Wording::Labels.apply(&format!("{}: {}", question.place, question.cause))),
            option: question.option.into(),
            choices: question.answers.iter().cloned().zip(question.choices.iter().map(label)).collect(),
            lead: likely.map(|answer| answer.subject() + "="),
        }
    }
}

/// What a value of an option means, in a planner's words.
pub(crate) fn words_for(option: &str, value: &str) -> String {
    let known = values_of(option).iter().find(|(known, _)| *known == value);
    known.map_or_else(|| format!("{}: {}", option_label(option), printable(value)), |(_, words)| (*words).into())
}

fn values_of(option: &str) -> &'static [(&'static str, &'static str)] {
    VALUES.iter().find(|(known, _)| *known == option).map_or(&[], |(_, values)| values)
}

/// An option that an error's remedy names.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
struct Remedy {
    option: &'static str,
    label: String,
    /// Each has a value and a label. Without any, the value is typed.
    choices: Vec<(String, String)>,
    example: &'static str,
}

impl Remedy {
    fn of((option, example): (&'static str, &'static str)) -> Self {
        let choices = values_of(option).iter().map(|&(value, label)| (value.into(), label.into())).collect();
        Self { option, label: option_label(option), choices, example }
    }

    /// Each choice makes one sheet the orders, and leaves out the others.
    fn of_sheets(survey: &Survey) -> Self {
        let open = || survey.sheets.iter().filter(|sheet| !sheet.is_hidden).map(|sheet| &sheet.name).take(MOST_SHEETS);
        let choice = |chosen: &String| {
            let answer = |name: &String| {
                let meaning = if name == chosen { "orders" } else { "ignore" }.into();
                Answer { sheet: Some(name.clone()), column: None, word: None, meaning }.to_string()
            };
            (open().map(answer).collect::<Vec<_>>().join("\n"), format!("Read the sheet “{}”", printable(chosen)))
        };
        Self { option: COLUMN, label: option_label("sheet"), choices: open().map(choice).collect(), example: "" }
    }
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
pub(crate) struct Problem {
    place: Option<String>,
    cause: String,
    help: String,
    remedies: Vec<Remedy>,
    excerpt: Option<ExcerptView>,
}

impl Problem {
    pub(crate) fn of(error: &Error, survey: &Survey, outline: &Outline) -> Self {
        let chosen = VALUES.iter().map(|&(option, _)| (option, ""));
        let is_advised = |option: &str| error.advised_options().any(|(name, _)| name == option);
        let remedies = chosen.chain(TYPED).filter(|(option, _)| is_advised(option)).map(Remedy::of);
        let sheets = is_advised("sheet").then(|| Remedy::of_sheets(survey)).filter(|remedy| !remedy.choices.is_empty());
        let (place, cause) = error.parts(Wording::Labels);
        Self {
            place: place.as_deref().map(capitalised),
            cause: capitalised(&cause),
            help: capitalised(&error.help(Wording::Labels)),
            remedies: remedies.chain(sheets).collect(),
            excerpt: outline.excerpt(error).map(|Excerpt { columns, rows, cell }| ExcerptView { columns, rows, cell }),
        }
    }
}
