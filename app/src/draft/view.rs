//! What the page shows of a draft: its sheets, its questions or its fault, and the form of what to plan for.

use mombo_model::message::counted;
use mombo_model::{Error, Goal, Instance, Wording, printable};
use mombo_notation::names::job_noun;
use mombo_notation::{Clock, Zone};
use mombo_plan::Request;
use mombo_present::{Terms, capitalised, varies};
use mombo_sheets::{Amending, Answer, Outline, Reading};
use serde::Serialize;

use super::{Draft, has_actual_times};
use crate::answers::{Answers, BUFFERS, COLUMN};
use crate::columns::{ColumnAnswer, Context, Offer, SheetView};
use crate::problem::{Problem, QuestionView, words_for};
use crate::search::request_of;

/// All that the page shows of a draft.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub struct DraftView {
    answers: Answers,
    /// The answers that stand above no column.
    given: Vec<GivenAnswer>,
    /// Whether answers were taken from an earlier file.
    is_remembered: bool,
    /// How she would get the answers about sheets and columns in a file, if there are any.
    saving: Option<&'static str>,
    /// What a sheet could be.
    parts: Vec<Offer>,
    sheets: Vec<SheetView>,
    /// How many questions are open.
    questions: usize,
    /// Those of them that stand above no column.
    other_questions: Vec<QuestionView>,
    problem: Option<Problem>,
    reading: Option<ReadingView>,
    /// Whether an earlier plan can be held against it.
    has_actual_times: bool,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
struct GivenAnswer {
    label: String,
    /// This and the next are the change that takes it back.
    answers: Answers,
    columns: Vec<ColumnAnswer>,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
struct ReadingView {
    size: String,
    /// The notes that bear on the answer.
    cautions: Vec<String>,
    /// All else that was read. Each has a label and a text.
    facts: Vec<(&'static str, String)>,
    start: Option<String>,
    time_zone: Option<String>,
    goal: String,
    goals: Vec<GoalOption>,
    spread: Option<f64>,
    bad_day: f64,
    order_variation: f64,
    /// How many changeovers can be made at once; 0 if none needs a crew.
    crew: u32,
    deadline: Option<String>,
    /// How long a search would take, if one can be made.
    seconds: Option<f64>,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
struct GoalOption {
    goal: String,
    label: &'static str,
    note: String,
}

impl Draft {
    /// All that its page shows.
    pub fn view(&self) -> DraftView {
        let (survey, reading) = self.survey_with(&self.answers);
        let request = reading.as_ref().map_err(Error::clone).and_then(|reading| request_of(reading, &self.answers));
        let (error, columns) = (request.as_ref().err(), self.holding(&survey));
        let questions = error.map_or(&[][..], Error::questions);
        let summary = reading.as_ref().ok().map(|reading| &reading.summary);
        let by_subject = |answers: Vec<Answer>| answers.into_iter().map(|answer| (answer.subject(), answer)).collect();
        let mut context = Context {
            open: questions.iter().collect(),
            given: by_subject(self.answers.given_columns()),
            remembered: by_subject(self.answers.remembered_columns()),
            summary,
        };
        let problem = |error| {
            Problem::of(error, &survey, &Outline::of(&self.bytes, &self.options(&self.answers).unwrap_or_default()))
        };
        let given = self.given(&columns, reading.is_ok() || !questions.is_empty());

        DraftView {
            has_actual_times: has_actual_times(&survey, &reading),
            answers: self.answers.clone(),
            is_remembered: self.is_remembered && (!given.is_empty() || columns.len() > context.given.len()),
            given,
            saving: (!columns.is_empty()).then(|| saving(Amending::of(&self.bytes))),
            parts: Offer::parts(),
            sheets: survey.sheets.iter().map(|sheet| context.sheet_view(sheet)).collect(),
            questions: questions.len(),
            other_questions: context.open.into_iter().map(QuestionView::of).collect(),
            problem: error.filter(|_| questions.is_empty()).map(problem),
            reading: reading.as_ref().ok().map(|reading| self.reading_view(reading, request.as_ref().ok())),
        }
    }

    /// The form that has the start and the like is gone while the file cannot be read, so then they are listed too.
    fn given(&self, columns: &[Answer], is_sound: bool) -> Vec<GivenAnswer> {
        let is_asked = |name: &str| name == BUFFERS || Answers::is_for_reader(name);
        let options =
            self.answers.only(|name| name != COLUMN && (is_asked(name) || !is_sound && Answers::is_option(name)));
        let option = |(name, text): (&str, &str)| GivenAnswer {
            label: words_for(name, text),
            answers: Answers::undoing(name),
            columns: Vec::new(),
        };
        let word = |answer: &Answer| {
            let label = printable(&format!("“{}” means {}", answer.word.as_ref()?, answer.meaning));
            Some(GivenAnswer {
                label,
                answers: Answers::default(),
                columns: vec![ColumnAnswer::undoing(answer.clone())],
            })
        };
        options.iter().map(option).chain(columns.iter().filter_map(word)).collect()
    }

    fn reading_view(&self, reading: &Reading, request: Option<&Request>) -> ReadingView {
        let Reading { instance, summary, settings, .. } = reading;
        let cautions: Vec<String> = summary.cautions().map(|note| printable(&Wording::Labels.apply(&note))).collect();
        let mut facts = summary.facts(instance, Wording::Labels);
        facts.retain(|(_, text)| !cautions.contains(text));
        ReadingView {
            size: size(instance),
            cautions: cautions.iter().map(|note| capitalised(note)).collect(),
            facts,
            start: instance.labels().start.clone(),
            time_zone: instance.labels().time_zone.clone().or(self.zone.as_ref().map(Zone::to_string)),
            goal: instance.goal().to_string(),
            goals: goals(instance),
            spread: instance.applied().spread,
            bad_day: instance.applied().bad_day.unwrap_or(0.0),
            order_variation: instance.applied().order_variation.unwrap_or(0.0),
            crew: instance.shop().rules().crew,
            deadline: self.answers.get("deadline").or(settings.text("deadline")).map(String::from),
            seconds: request.map(|request| request.budget().nominal_seconds(instance.shop())),
        }
    }
}

fn saving(amending: Amending) -> &'static str {
    match amending {
        Amending::InPlace => "Your workbook as it is, with a sheet Columns. Then nobody is asked these again.",
        Amending::AsWorkbook => {
            "Your table as an Excel workbook, with a sheet Columns. Then nobody is asked these again."
        }
        Amending::Apart => "A sheet Columns, to copy into your workbook. Then nobody is asked these again.",
    }
}

/// `22 orders on 4 machines`.
pub(crate) fn size(instance: &Instance) -> String {
    let shop = instance.shop();
    format!("{} on {}", counted(shop.jobs(), job_noun(instance)), counted(shop.machines(), "machine"))
}

/// The goals that make sense for this line, and the one that it has.
fn goals(instance: &Instance) -> Vec<GoalOption> {
    let rules = instance.shop().rules();
    let option = |goal: &str, label, note: &str| GoalOption { goal: goal.into(), label, note: note.into() };
    let mut goals = Vec::new();
    if rules.has_due_dates() {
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
