//! A workbook with the planner's answers: what was read from it, or what stands in the way.

mod view;

use std::collections::HashSet;

use mombo_model::{Error, Instance};
use mombo_notation::{Clock, WallTime, Zone};
use mombo_plan::StoredSolution;
use mombo_sheets::{
    Answer, Ground, Options, Part, Reading, Role, Survey, WorkbookChange, changed_workbook, survey, with_columns_sheet,
};

pub use self::view::DraftView;
pub(crate) use self::view::size;
use crate::adjustment::{Adjustment, Adjustments};
use crate::answers::Answers;
use crate::columns::subject;
use crate::record::{PlanRecord, PlanSearch};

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

    /// With her changes to the workbook, and then those to the shop.
    pub(crate) fn read_adjusted(&self) -> Result<Reading, Error> {
        let mut reading = self.read()?;
        self.adjustments.apply_to(&mut reading.instance, &mut reading.summary.notes)?;
        Ok(reading)
    }

    /// The same with one more change.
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
