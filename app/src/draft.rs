//! A workbook with the planner's answers: what was read from it, or what stands in the way.

use std::collections::HashSet;

use mombo_model::message::counted;
use mombo_model::{Error, Goal, Instance, Wording, printable};
use mombo_notation::{Clock, WallTime, Zone};
use mombo_plan::{Request, StoredSolution};
use mombo_present::{Terms, capitalised, varies};
use mombo_sheets::{
    Amending, Answer, Ground, Options, Outline, Part, Reading, Role, Survey, WorkbookChange, changed_workbook, survey,
    with_columns_sheet,
};
use serde::Serialize;

use crate::adjustment::{Adjustment, Adjustments};
use crate::answers::{Answers, BUFFERS, COLUMN};
use crate::columns::{ColumnAnswer, Context, Offer, SheetView, subject};
use crate::problem::{Problem, QuestionView, words_for};
use crate::record::{PlanRecord, PlanSearch};
use crate::search::request_of;

/// A plan's workbook, and how to read it.
#[derive(Clone)]
pub struct Draft {
    pub(crate) file: String,
    pub(crate) bytes: Vec<u8>,
    pub(crate) answers: Answers,
    adjustments: Adjustments,
    now: Option<WallTime>,
    zone: Option<Zone>,
    /// The start of the plan that it updates, if that had a date.
    earlier_start: Option<String>,
    is_remembered: bool,
}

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
    pub(crate) fn new(record: &PlanRecord, bytes: Vec<u8>) -> Self {
        Self {
            file: record.file.clone(),
            bytes,
            answers: record.revision.answers.clone(),
            adjustments: record.revision.adjustments.clone(),
            now: record.now.as_ref().and_then(|now| now.parse().ok()),
            zone: record.zone.as_ref().and_then(|zone| zone.parse().ok()),
            earlier_start: record.earlier_start.clone().filter(|start| is_dated(start)),
            is_remembered: record.remembered,
        }
    }

    /// As it was read for a search that gave this result.
    pub(crate) fn read_as_planned(self, search: &PlanSearch, result: &StoredSolution) -> Result<Reading, Error> {
        let mut reading = Self { adjustments: search.adjustments.clone(), ..self }.read_with(&search.answers)?;
        reading.keep_batches(result)?;
        search.adjustments.apply_to(&mut reading.instance, &mut reading.summary.notes)?;
        Ok(reading)
    }

    /// With her changes to the workbook. Those to the shop come after the choice of batch sizes, which reads it again.
    pub(crate) fn read(&self) -> Result<Reading, Error> {
        self.read_with(&self.answers)
    }

    /// With both kinds.
    pub(crate) fn read_adjusted(&self) -> Result<Reading, Error> {
        let mut reading = self.read()?;
        self.adjustments.apply_to(&mut reading.instance, &mut reading.summary.notes)?;
        Ok(reading)
    }

    /// With one more of either kind.
    pub(crate) fn read_also(&self, more: &Adjustment) -> Result<Reading, Error> {
        let adjustments = self.adjustments.clone().with(std::slice::from_ref(more))?;
        Self { adjustments, ..self.clone() }.read_adjusted()
    }

    /// Those of an earlier plan's adjustments that would change what this workbook says.
    pub(crate) fn lacking(&self, earlier: &Adjustments, unchanged: &Instance) -> Adjustments {
        let (mut new_orders, (survey, _)) = (Vec::new(), self.survey_with(&self.answers));
        let has_factors = survey.sheets.iter().any(|sheet| sheet.part == Some(Part::Factors));
        earlier.only(|adjustment| {
            // A factor would change the times again, even if the workbook has it already.
            if has_factors && matches!(adjustment, Adjustment::Workbook(WorkbookChange::Factor { .. })) {
                return false;
            }
            let is_about_new =
                adjustment.changed_order().is_some_and(|order| new_orders.iter().any(|new| new == order));
            let is_lacking = is_about_new || self.read_also(adjustment).is_ok_and(|read| read.instance != *unchanged);
            new_orders.extend(adjustment.new_order().filter(|_| is_lacking).map(String::from));
            is_lacking
        })
    }

    pub(crate) fn read_with(&self, answers: &Answers) -> Result<Reading, Error> {
        self.survey_with(answers).1
    }

    /// The reading, or `None` while something is to be answered or mended. A file with nothing to show is refused.
    pub(crate) fn read_or_ask(&self) -> Result<Option<Reading>, Error> {
        match self.survey_with(&self.answers) {
            (_, Ok(reading)) => Ok(Some(reading)),
            (found, Err(error)) => {
                let can_answer = !error.questions().is_empty() || error.advised_options().next().is_some();
                if found.sheets.is_empty() && !can_answer { Err(error) } else { Ok(None) }
            }
        }
    }

    /// Whether it cannot be read, and has neither a question to answer nor a finished week to compare.
    pub(crate) fn has_fault(&self) -> bool {
        let (survey, reading) = self.survey_with(&self.answers);
        reading.as_ref().is_err_and(|error| error.questions().is_empty()) && !has_actual_times(&survey, &reading)
    }

    /// The start that the workbook itself states.
    pub(crate) fn stated_start(&self) -> Option<String> {
        let options = self.options(&self.answers.clone().with("start", "")).ok()?;
        survey(&self.file, &self.bytes[..], &options).1.ok()?.instance.labels().start.clone()
    }

    /// Unless she gives a start, an update starts no earlier than the plan that it updates.
    pub(crate) fn survey_with(&self, answers: &Answers) -> (Survey, Result<Reading, Error>) {
        let (found, reading) = self.survey_from_now(answers);
        if let Some(earlier) = self.earlier_start.as_ref().filter(|_| answers.get("start").is_none())
            && let Ok(read) = &reading
            && read.instance.labels().start.as_ref().is_none_or(|start| !is_dated(start) || start < earlier)
        {
            return self.survey_from_now(&answers.clone().with("start", earlier));
        }
        (found, reading)
    }

    /// Dates and shifts need a start. Until one is given it is now, and the form shows that.
    fn survey_from_now(&self, answers: &Answers) -> (Survey, Result<Reading, Error>) {
        let mut options = match self.options(answers) {
            Ok(options) => options,
            Err(error) => return (Survey::default(), Err(error)),
        };
        let (found, reading) = survey(&self.file, &self.bytes[..], &options);
        // Open questions come before the lack of a start, and without one the reader has not come to them all.
        let may_need_start =
            |error: &Error| !error.questions().is_empty() || error.advised_options().any(|(name, _)| name == "start");
        if options.start.is_some() || self.now.is_none() || !reading.as_ref().is_err_and(may_need_start) {
            return (found, reading);
        }
        options.start = options.present();
        survey(&self.file, &self.bytes[..], &options)
    }

    fn options(&self, answers: &Answers) -> Result<Options, Error> {
        let mut options = answers.options(self.now, self.zone.clone())?;
        options.changes = self.adjustments.of_the_workbook();
        Ok(options)
    }

    /// The options by which it is read, with the start and the remembered answers that were taken spelled out.
    pub(crate) fn options_as_read(&self) -> Result<Options, Error> {
        let ((survey, reading), mut options) = (self.survey_with(&self.answers), self.options(&self.answers)?);
        if let Ok(reading) = reading {
            options.start = Clock::of(&reading.instance, None)?.start();
        }
        (options.columns, options.remembered) = (self.holding(&survey), Vec::new());
        Ok(options)
    }

    /// The name and content of the workbook with her changes.
    pub fn changed(&self) -> Result<(String, Vec<u8>), Error> {
        let file = changed_workbook(&self.file, &self.bytes, &self.options_as_read()?)?;
        Ok((file.name().into(), file.bytes().to_vec()))
    }

    /// The name and content of a workbook that has the answers about sheets and columns as its sheet Columns.
    pub fn answered(&self) -> Result<(String, Vec<u8>), Error> {
        let (survey, _) = self.survey_with(&self.answers);
        let options = self.answers.options(self.now, self.zone.clone())?;
        with_columns_sheet(&self.file, &self.bytes, &self.holding(&survey), &options)
    }

    /// The answers about sheets, columns and words that hold: the remembered ones that the reader took, and hers.
    fn holding(&self, survey: &Survey) -> Vec<Answer> {
        let mut taken = HashSet::new();
        for sheet in &survey.sheets {
            let columns = sheet.columns.iter().map(|column| (Some(column), column.ground));
            let remembered = columns.chain([(None, sheet.ground)]).filter(|(_, ground)| *ground == Ground::Remembered);
            taken.extend(remembered.map(|(column, _)| subject(sheet, column)));
        }
        let mut answers = self.answers.remembered_columns();
        answers.retain(|answer| answer.word.is_some() || taken.contains(&answer.subject()));
        [answers, self.answers.given_columns()].concat()
    }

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

/// A workbook may be unreadable just because all its orders are done.
fn has_actual_times(survey: &Survey, reading: &Result<Reading, Error>) -> bool {
    let mut roles = survey.sheets.iter().flat_map(|sheet| &sheet.columns).filter_map(|column| column.role);
    match reading {
        Ok(reading) => reading.entries.has_actual_times(),
        Err(error) => error.questions().is_empty() && roles.any(|role| role == Role::ActualEnd),
    }
}

/// Whether a start is `2027-03-01 06:00:00`, which sorts as text, and not just `06:00:00`.
pub(crate) fn is_dated(start: &str) -> bool {
    start.contains('-')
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
    let (shop, clock) = (instance.shop(), Clock::new(None));
    let noun = Terms::new(instance, &clock).job;
    format!("{} on {}", counted(shop.jobs(), noun), counted(shop.machines(), "machine"))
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
