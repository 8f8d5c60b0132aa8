//! The answers that one reading has, and the questions that it raises.
//!
//! A reader that meets something unclear asks, and goes on with the likely answer. So all questions come at once.

use std::cell::{Cell, RefCell};
use std::collections::HashSet;

use mombo_model::message::{Result, quoted};
use mombo_model::{Error, Question, option};
use mombo_notation::Unit;
use mombo_notation::names::{Names, key, split_list};

use crate::options::HiddenRows;
use crate::sheet::Sheet;
use crate::{Answer, ColumnSurvey, Ground, Meaning, Options, Part, Role, SheetSurvey};

/// More questions than this wait for the next round.
const MOST_QUESTIONS: usize = 500;

/// An answer, and where it came from.
pub(crate) struct Stated {
    pub(crate) answer: Answer,
    pub(crate) ground: Ground,
    /// It counts only where the file's own words say nothing.
    pub(crate) is_weak: bool,
    option: &'static str,
    pub(crate) is_used: Cell<bool>,
    /// It has named a column by its heading, so it is no column's letters.
    pub(crate) is_heading: Cell<bool>,
}

impl Stated {
    /// Whether it is one that counts for a question only once that has been asked: a remembered answer, or the bare
    /// letters in `--ignore H`, which otherwise are those of the orders.
    fn waits_for(&self, question: &Question) -> bool {
        let Answer { sheet, column, word, .. } = &self.answer;
        let is = |own: &Option<String>, text: &str| key(own.as_deref().unwrap_or_default()) == key(text);
        let is_lettered = column.as_deref().is_some_and(|name| name.trim_start_matches('$') == question.column);
        let is_column = is_lettered || is(column, &question.heading);
        let is_remembered = self.is_weak && (sheet.is_none() || is(sheet, &question.sheet)) && is_column;
        let is_bare = self.option == "ignore" && sheet.is_none() && is_lettered && !question.sheet.is_empty();
        question.option == "column" && (is_remembered || is_bare) && is(word, &question.word)
    }
}

#[derive(Default)]
pub(crate) struct Inquiry {
    /// The weakest first.
    stated: Vec<Stated>,
    /// What earlier attempts at this file have asked.
    asked_before: Vec<Question>,
    pub(crate) hidden_rows: Option<HiddenRows>,
    /// The keys of the sheets' names.
    pub(crate) titles: HashSet<String>,
    /// The keys of what may be machines and families: the headings over numbers, and the words of the changeovers.
    pub(crate) names: HashSet<String>,
    /// Each sheet's name and its last column, the orders' first.
    pub(crate) widths: Vec<(String, u32)>,
    questions: RefCell<Vec<Question>>,
    /// The column that an error advised to leave out.
    blamed: RefCell<Option<Question>>,
    /// An error that no answer would mend.
    refusal: RefCell<Option<Error>>,
    pub(crate) sheets: RefCell<Vec<SheetSurvey>>,
}

/// The answers.
impl Inquiry {
    pub(crate) fn new(options: &Options, asked_before: &[Question]) -> Self {
        let mut inquiry =
            Self { asked_before: asked_before.to_vec(), hidden_rows: options.hidden_rows, ..Self::default() };
        inquiry.add(options.remembered.iter().cloned(), Ground::Remembered, "column");
        inquiry.add(options.columns.iter().cloned(), Ground::Answer, "column");
        inquiry
    }

    pub(crate) fn add(&mut self, answers: impl IntoIterator<Item = Answer>, ground: Ground, option: &'static str) {
        for answer in answers {
            let (is_used, is_heading) = Default::default();
            let is_weak = ground == Ground::Remembered;
            let mut stated = Stated { answer, ground, is_weak, option, is_used, is_heading };
            if let Some(question) = self.asked_before.iter().find(|question| stated.waits_for(question)) {
                stated.is_weak = false;
                stated.answer.sheet = Some(question.sheet.clone()).filter(|sheet| !sheet.is_empty());
            }
            self.stated.push(stated);
        }
        let strength = |ground| [Ground::Remembered, Ground::ColumnsSheet].iter().take_while(|&&g| g != ground).count();
        self.stated.sort_by_key(|stated| (strength(stated.ground), stated.answer.sheet.is_some()));
    }

    /// Drops the remembered answers that give a column a unit of time, for a workbook whose settings state one.
    pub(crate) fn forget_units_of_time(&mut self) {
        let gives_one = |answer: &Answer| {
            let unit = answer.meaning.parse::<Meaning>().ok().and_then(|meaning| meaning.unit);
            unit.is_some_and(|unit| Unit::named(&unit).is_some())
        };
        self.stated.retain(|stated| stated.ground != Ground::Remembered || !gives_one(&stated.answer));
    }

    /// Adds the options that are short for answers, once a workbook's settings have had their say.
    pub(crate) fn add_short_forms(&mut self, options: &Options) {
        let ignored = options.ignore.as_deref().map(split_list).unwrap_or_default();
        for (option, role, columns) in [
            ("ignore", Role::Ignore, ignored),
            ("job-column", Role::Job, Vec::from_iter(options.job_column.clone())),
            ("sublots-column", Role::Sublots, Vec::from_iter(options.sublots_column.clone())),
        ] {
            let answer = |column| Answer { sheet: None, column: Some(column), word: None, meaning: role.name().into() };
            self.add(columns.into_iter().map(answer), Ground::Answer, option);
        }
        self.hidden_rows = options.hidden_rows;
    }

    /// The answers about the columns and the words of a sheet, the weakest first.
    pub(crate) fn about(&self, name: &str, part: Part) -> impl Iterator<Item = &Stated> {
        let name = key(name);
        let fits = move |sheet: &String| {
            key(sheet) == name || !self.titles.contains(&key(sheet)) && Part::named(sheet) == Some(part)
        };
        let inside = self.stated.iter().filter(|stated| stated.answer.column.is_some() || stated.answer.word.is_some());
        inside.filter(move |stated| stated.answer.sheet.as_ref().is_none_or(&fits))
    }

    /// The strongest answer about a sheet itself.
    pub(crate) fn about_sheet(&self, name: &str) -> Option<&Stated> {
        let fits = |stated: &&Stated| match &stated.answer {
            Answer { sheet: Some(sheet), column: None, word: None, .. } => key(sheet) == key(name),
            _ => false,
        };
        self.stated.iter().filter(fits).inspect(|stated| stated.is_used.set(true)).last()
    }

    /// Refuses an option's answer that fits no sheet or column, once all have been seen.
    pub(crate) fn check_answers(&self) -> Result<()> {
        let is_stray = |stated: &&Stated| stated.ground == Ground::Answer && !stated.is_used.get();
        let Some(Stated { answer, option: name, .. }) = self.stated.iter().find(is_stray) else { return Ok(()) };
        let sheets = self.sheets.borrow();
        let is_named = |name: &String| {
            sheets
                .iter()
                .any(|sheet| key(&sheet.name) == key(name) || sheet.part.is_some() && sheet.part == Part::named(name))
        };
        let shown = || sheets.iter().filter(|sheet| !sheet.is_hidden);
        let (missing, what, names) = match (&answer.sheet, &answer.column) {
            // An answer about a sheet that is left out does no harm.
            (Some(name), _) if sheets.iter().any(|sheet| sheet.part.is_none() && key(&sheet.name) == key(name)) => {
                return Ok(());
            }
            (sheet, Some(column)) if sheet.as_ref().is_none_or(is_named) => {
                let columns = shown().flat_map(|sheet| &sheet.columns).filter(|column| !column.is_hidden);
                (column.as_str(), "column", Names::new(columns.map(|column| &column.heading)))
            }
            (sheet, _) => (sheet.as_deref().unwrap_or_default(), "sheet", Names::new(shown().map(|sheet| &sheet.name))),
        };
        let cause = format!("{} names {}, but there is no such {what}", option(name), quoted(missing));
        let error = match names.find(missing) {
            Some(_) => Error::new(
                format!("{} cannot be {} on its sheet", quoted(missing), quoted(&answer.meaning)),
                format!("give it another role, or its sheet another part, with {}", option("column")),
            ),
            None => Error::new(cause, names.advice(missing, &format!("{what}s"))),
        };
        Err(self.refuse(error))
    }
}

/// The questions.
impl Inquiry {
    /// Adds a question, unless the same thing has been asked.
    pub(crate) fn ask(&self, question: Question) {
        let mut questions = self.questions.borrow_mut();
        let is_same = |other: &Question| {
            let about = |it: &Question| (it.sheet.clone(), it.column.clone(), key(&it.word));
            other.option == question.option && (other.option != "column" || about(other) == about(&question))
        };
        if questions.len() < MOST_QUESTIONS && !questions.iter().any(is_same) {
            questions.push(question);
        }
    }

    /// Whether further questions must wait for the next round.
    pub(crate) fn is_full(&self) -> bool {
        self.questions.borrow().len() == MOST_QUESTIONS
    }

    /// Asks with the option `column`. Each of `choices` is a meaning for what `about` names.
    pub(crate) fn ask_about(&self, about: Answer, mut choices: Vec<String>, question: Question) {
        let mut seen = HashSet::new();
        choices.retain(|choice| seen.insert(choice.clone()));
        let answers = choices.iter().map(|choice| Answer { meaning: choice.clone(), ..about.clone() }.to_string());
        let (sheet, word) = (about.sheet.clone().unwrap_or_default(), about.word.clone().unwrap_or_default());
        let (answers, choices) = (answers.collect(), choices.iter().map(|it| mombo_model::printable(it)).collect());
        self.ask(Question { option: "column", sheet, word, answers, choices, ..question });
    }

    /// Asks whether hidden rows count, unless the user has said so.
    pub(crate) fn ask_about_hidden_rows(&self, sheet: &Sheet, (row, column): (u32, u32), cause: String) {
        if self.hidden_rows.is_none() {
            let (answers, place) = (vec!["skip".to_owned(), "read".to_owned()], sheet.place(row, column));
            let about =
                Question { file: sheet.file.clone(), sheet: sheet.title().into(), place, cause, ..Question::default() };
            self.ask(Question { option: "hidden-rows", choices: answers.clone(), answers, ..about });
        }
    }

    pub(crate) fn blame(&self, sheet: &str, column: String) {
        *self.blamed.borrow_mut() =
            Some(Question { option: "column", sheet: sheet.into(), column, ..Question::default() });
    }

    /// Marks an error as one that comes before any question, since no likely answer would mend it.
    pub(crate) fn refuse(&self, error: Error) -> Error {
        self.refusal.borrow_mut().get_or_insert(error).clone()
    }

    /// The questions for which an answer is waiting, so that another attempt would get further.
    pub(crate) fn answerable(&self) -> Vec<Question> {
        let mut questions = self.questions.borrow().clone();
        questions.extend(self.blamed.borrow().clone());
        questions.retain(|question| self.stated.iter().any(|stated| stated.waits_for(question)));
        questions
    }

    /// Open questions come before an error, which may only follow from a likely answer that is wrong.
    pub(crate) fn settle<T>(&self, result: Result<T>) -> Result<T> {
        match (self.refusal.take(), self.questions.take()) {
            (Some(refusal), _) => Err(refusal),
            (None, questions) if questions.is_empty() => result,
            (None, questions) => Err(Error::asking(questions)),
        }
    }

    /// Enters a sheet's columns in the survey.
    pub(crate) fn record(&self, name: &str, columns: Vec<ColumnSurvey>) {
        if let Some(sheet) = self.sheets.borrow_mut().iter_mut().rfind(|sheet| sheet.name == name) {
            sheet.columns = columns;
        }
    }
}
