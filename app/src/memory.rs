//! The answers that a browser gave for earlier files.
//!
//! Those about a sheet and its columns are kept under that sheet's headings, so that a change to one sheet costs only
//! its own questions. Those about how cells are written are kept under the headings of the whole file.

use std::cell::LazyCell;

use mombo_model::Error;
use mombo_notation::names::key;
use mombo_sheets::{Answer, Outline, SheetSurvey, Survey};

use crate::answers::Answers;
use crate::draft::Draft;
use crate::plans::json;
use crate::storage::PlanStorage;

/// The sheets of one file for which answers are remembered.
const MOST_SHEETS: usize = 100;
/// The options with which release 0.1.0 answered about columns. They name headings, and nothing asks for them now.
const FIRST_COLUMN_OPTIONS: [&str; 4] = ["machines", "ignore", "job-column", "sublots-column"];

/// What one browser's answers about one file are kept under.
pub(crate) struct Memory {
    /// Each sheet's name and key.
    sheets: Vec<(String, String)>,
    /// None if the browser is not known.
    file: Option<String>,
}

impl Memory {
    pub(crate) fn of(draft: &Draft, browser: &str) -> Self {
        if browser.is_empty() {
            return Self { sheets: Vec::new(), file: None };
        }
        let Survey { mut sheets, .. } = draft.survey_with(&Answers::default()).0;
        sheets.truncate(MOST_SHEETS);
        // For a sheet whose columns the reader has not come to, the headings of the whole file stand in.
        let all = LazyCell::new(|| Outline::of(&draft.bytes, &Default::default()).headings().unwrap_or_default());
        let kind = |sheet: &SheetSurvey| kind(sheet) + if sheet.columns.is_empty() { all.as_str() } else { "" };
        let kinds: Vec<String> = sheets.iter().map(kind).collect();
        let keyed = |(sheet, kind): (&SheetSurvey, &String)| {
            // Which of the weeks 9 and 8 was meant says nothing of the weeks 10 and 9.
            let alike = sheets.iter().zip(&kinds).filter(|(_, other)| *other == kind).map(|(other, _)| &other.name);
            let alike: Vec<&String> = alike.collect();
            let names = if alike.len() > 1 { format!("{:?} of {alike:?}", sheet.name) } else { String::new() };
            (sheet.name.clone(), format!("{browser:?} sheet {kind} {names}"))
        };
        let file = (!sheets.is_empty()).then(|| format!("{browser:?} file {}", kinds.join(" ")));
        Self { sheets: sheets.iter().zip(&kinds).map(keyed).collect(), file }
    }

    /// Each key, with the JSON of what `answers` say under it.
    pub(crate) fn entries(&self, answers: &Answers) -> Vec<(String, String)> {
        let columns = [answers.remembered_columns(), answers.given_columns()].concat();
        let of_sheet = |name: &str| {
            let own = columns.iter().filter(|answer| key(answer.sheet.as_deref().unwrap_or_default()) == key(name));
            Vec::from_iter(own.map(|Answer { column, word, meaning, .. }| (column, word, meaning)))
        };
        let sheets = self.sheets.iter().map(|(name, key)| (key.clone(), json(&of_sheet(name))));
        sheets.chain(self.file.clone().map(|key| (key, json(&answers.of_the_notation())))).collect()
    }

    /// Adds what is remembered to the draft's answers, and gives the entries that it came from. Those are then this
    /// plan's too, and outlast the one that gave them. Entries that are damaged count as none.
    pub(crate) fn recall(&self, draft: &mut Draft, storage: &dyn PlanStorage) -> Result<Vec<(String, String)>, Error> {
        let mut found = Vec::new();
        let mut load = |key: &String| {
            let json = storage.answers(key)?.and_then(|bytes| String::from_utf8(bytes).ok());
            found.extend(json.clone().map(|json| (key.clone(), json)));
            Ok::<_, Error>(json)
        };
        let mut columns = Vec::new();
        for (name, key) in &self.sheets {
            let stored: Vec<_> = load(key)?.and_then(|json| serde_json::from_str(&json).ok()).unwrap_or_default();
            let sheet = Some(name.clone()).filter(|name| !name.is_empty());
            let answer = |(column, word, meaning)| Answer { sheet: sheet.clone(), column, word, meaning };
            columns.extend(stored.into_iter().map(answer));
        }
        draft.answers.remember(&columns);

        let mut json = self.file.as_ref().map(&mut load).transpose()?.flatten();
        if json.is_none() {
            // Release 0.1.0 did not note whose answers it kept. They serve until a browser has its own.
            json = Outline::of(&draft.bytes, &Default::default()).headings().as_ref().map(load).transpose()?.flatten();
        }
        take_needed(draft, &json.and_then(|json| serde_json::from_str(&json).ok()).unwrap_or_default());
        Ok(found)
    }
}

/// A sheet's headings, and its name without numbers: next week's is called `Week 10`.
fn kind(sheet: &SheetSurvey) -> String {
    let headings: Vec<_> = sheet.columns.iter().map(|column| (&column.letters, &column.heading)).collect();
    format!("{:?} {headings:?}", sheet.name.replace(char::is_numeric, ""))
}

/// Takes only those of the `known` answers that the reader asks for, so that none overrules what the file says.
fn take_needed(draft: &mut Draft, known: &Answers) {
    let about_columns = known.only(|name| FIRST_COLUMN_OPTIONS.contains(&name));
    if !about_columns.is_empty()
        && let Ok(answers) = draft.answers.clone().changed(&about_columns)
        && (draft.read_with(&answers).is_ok() || draft.read().is_err())
    {
        draft.answers = answers;
    }
    let notation = known.of_the_notation();
    while !notation.is_empty()
        && let Err(error) = draft.read()
    {
        let asked = error.questions().iter().map(|question| question.option);
        let asked: Vec<&str> = asked.chain(error.advised_options().map(|(name, _)| name)).collect();
        let needed = notation.only(|name| asked.contains(&name) && draft.answers.get(name).is_none());
        match draft.answers.clone().changed(&needed) {
            Ok(answers) if answers != draft.answers => draft.answers = answers,
            _ => break,
        }
    }
}
