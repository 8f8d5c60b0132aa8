//! The planner's questions about the plan that she sees. `mombo-plan` and `mombo-sheets` answer them, and
//! `mombo-present` words the answers. Each comes with the action that takes it up, and none changes anything itself.

use std::ops::ControlFlow;

use mombo_formats::{read_json, read_result};
use mombo_model::{Error, Instance, Job, StoredSequencing};
use mombo_notation::Clock;
use mombo_notation::times::{Days, MINUTE};
use mombo_plan::{Improvement, LineChange, Monitor, Quote, Stage, expedite, job_named, quote};
use mombo_present::{ComparisonText, Sentences};
use mombo_sheets::{WorkbookChange, compare};
use serde::{Deserialize, Serialize};

use super::Plans;
use super::posing::Sizing;
use crate::adjustment::Adjustment;
use crate::draft::Draft;
use crate::record::PlanRecord;
use crate::storage::FileRole;
use crate::views::AdjustmentView;
use crate::workspace::ESTIMATE_SECONDS;

const MOST_SUGGESTIONS: usize = 8;

/// What a customer asks for.
#[derive(Deserialize)]
pub struct Enquiry {
    /// What the order would be called.
    order: String,
    product: String,
    quantity: f64,
}

/// A date that can be promised, and all that takes it into the plan.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct QuoteView {
    date: String,
    sentence: String,
    adjustment: Adjustment,
    #[cfg_attr(test, ts(type = "object"))]
    plan: StoredSequencing,
}

/// Where a job's time goes.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct DelaysView {
    /// None if the shop is too large to tell.
    sentence: Option<String>,
    /// The longest first.
    parts: Vec<DelayView>,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
struct DelayView {
    kind: &'static str,
    text: String,
    share: f64,
}

/// What it takes to have a job on time.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub struct ExpeditedView {
    sentence: String,
    is_possible: bool,
    /// Unless it is the one that she has.
    #[cfg_attr(test, ts(type = "object | null"))]
    plan: Option<StoredSequencing>,
}

/// Something that would help.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct SuggestionView {
    sentence: String,
    adjustment: Adjustment,
}

/// The plan that this one updates, against what happened.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct ActualView {
    sentences: Vec<String>,
    /// The headings come first.
    rows: Vec<Vec<String>>,
    correction: Vec<AdjustmentView>,
}

impl Plans {
    /// The earliest date that hurts no other job, and then ever earlier ones.
    pub fn quotes(&self, record: &PlanRecord, enquiry: &Enquiry, caller: Monitor) -> Result<Vec<QuoteView>, Error> {
        let monitor: Monitor = &mut self.watched(record, caller);
        let asked = record.adjusted(record.revision.adjustments.clone().with(&[enquiry.due(None)])?);
        let posed = self.pose(&asked, Sizing::Keep, monitor)?;
        let (instance, plan) = (&posed.pinning.instance, posed.her_plan()?);
        let (clock, job) = (Clock::of(instance, None)?, job_named(instance, enquiry.order.trim())?);
        let quotes = quote(instance, &plan, job, monitor)?;
        let (solution, draft) = (self.priced(&posed, plan, ESTIMATE_SECONDS, monitor)?, self.draft(record)?);
        let sentences = Sentences::new(&solution, &clock);
        let view = |(Quote { plan, p95, .. }, sentence): (&Quote, String)| {
            let due = sentences.promised_time(*p95);
            let mut ways = ways_to_write(&clock, due).map(|written| enquiry.due(Some(written)));
            let adjustment = ways.find(|order| is_due_no_sooner(&draft, order, job, due)).ok_or_else(|| {
                Error::new("the workbook cannot hold the date that was found", "add the order in the workbook")
            })?;
            Ok(QuoteView { date: clock.moment(due, Days::Always), sentence, adjustment, plan: plan.stored() })
        };
        quotes.dates.iter().zip(sentences.quotes(&quotes)).map(view).collect()
    }

    /// Why the job of this name is done when it is.
    pub fn delays(&self, record: &PlanRecord, name: &str) -> Result<DelaysView, Error> {
        let (workspace, solution) = self.solution(record)?;
        let (job, clock) = (workspace.arrangement(&record.revision)?.job(name)?, &workspace.clock);
        let (sentences, delays) = (Sentences::new(&solution, clock), &solution.delays()[usize::from(job)]);
        let total: f64 = delays.iter().map(|delay| delay.time).sum();
        let parts = delays.iter().map(|delay| DelayView {
            kind: delay.cause.word(),
            text: format!("{} {}", clock.span(delay.time), sentences.cause(delay.cause)),
            share: delay.time / total,
        });
        Ok(DelaysView { sentence: sentences.why(job), parts: parts.collect() })
    }

    /// What it would cost the others to have the job of this name on time. Her pins stay.
    pub fn expedited(&self, record: &PlanRecord, name: &str, caller: Monitor) -> Result<ExpeditedView, Error> {
        let (workspace, solution) = self.solution(record)?;
        let lists = workspace.arrangement(&record.revision)?;
        let answer = expedite(&lists.with_pins()?, &lists.plan, lists.job(name)?, &mut self.watched(record, caller))?;
        Ok(ExpeditedView {
            sentence: Sentences::new(&solution, &workspace.clock).expedited(&answer),
            is_possible: answer.is_possible,
            plan: (answer.quote.plan != lists.plan).then(|| answer.quote.plan.stored()),
        })
    }

    /// What would help most, in the order of [`Solution::improvements`](mombo_plan::Solution::improvements).
    pub fn suggestions(&self, record: &PlanRecord) -> Result<Vec<SuggestionView>, Error> {
        let ((workspace, solution), draft) = (self.solution(record)?, self.draft(record)?);
        let (sentences, instance) = (Sentences::new(&solution, &workspace.clock), &solution.instance);
        let view = |improvement: &Improvement| {
            let row = as_a_row(improvement, instance, &workspace.clock).filter(|row| draft.read_also(row).is_ok());
            SuggestionView {
                sentence: sentences.improvement(improvement),
                adjustment: row
                    .unwrap_or_else(|| Adjustment::of(improvement, instance, sentences.line_change(improvement))),
            }
        };
        Ok(solution.improvements().iter().take(MOST_SUGGESTIONS).map(view).collect())
    }

    /// How the plan that this one updates has come true, by the actual times of this one's workbook.
    pub fn actual(&self, record: &PlanRecord) -> Result<ActualView, Error> {
        let no_plan = || Error::new("this plan updates none", "bring this workbook to the plan that was run");
        let result = read_result(&self.storage.file(&record.id, FileRole::Earlier)?.ok_or_else(no_plan)?)?;
        let planned = self.storage.file(&record.id, FileRole::EarlierInstance)?;
        let planned = planned.map(|json| read_json(&json[..], "the earlier plan's instance")).transpose()?;
        // The answer is about her file as it came, so that it stays the same once she has taken the correction.
        let draft = self.draft(&record.adjusted(Default::default()))?;
        let compared = compare(&draft.file, &draft.bytes, &draft.options_as_read()?, &result, planned.as_ref())?;
        let clock = Clock::of(&compared.instance, None)?;
        let text = ComparisonText::new(&compared.comparison, &compared.instance, &clock);
        let correction =
            compared.changes.iter().map(|change| AdjustmentView::of(&Adjustment::Workbook(change.clone())));
        Ok(ActualView { sentences: text.sentences(), rows: text.rows(), correction: correction.collect() })
    }

    /// Breaks off once the `caller` does, or the plan is deleted.
    fn watched<'a>(
        &self,
        record: &PlanRecord,
        caller: Monitor<'a>,
    ) -> impl FnMut(Stage, f64) -> ControlFlow<()> + use<'a> {
        let bounds = self.bounds(&record.id);
        move |stage, share| {
            caller(stage, share)?;
            bounds.monitor()(stage, share)
        }
    }
}

impl Enquiry {
    fn due(&self, due: Option<String>) -> Adjustment {
        let (order, product) = (self.order.trim().into(), self.product.clone());
        Adjustment::Workbook(WorkbookChange::NewOrder { order, product, quantity: self.quantity, due })
    }
}

/// `2027-03-01 22:00`, if the plan has dates.
fn to_the_minute(clock: &Clock, time: f64) -> Option<String> {
    let (_, at) = clock.reading(time, MINUTE).filter(|_| clock.start().is_some_and(|start| start.is_dated()))?;
    Some(at.strftime("%Y-%m-%d %H:%M").to_string())
}

/// As a moment, as its day for a workbook whose dates are whole days, and as the time from the start.
fn ways_to_write(clock: &Clock, due: f64) -> impl Iterator<Item = String> {
    let moment = to_the_minute(clock, due);
    let day = moment.as_ref().and_then(|moment| Some(moment.split_once(' ')?.0.to_owned()));
    let length = format!("{} {}", (due * 100.0).ceil() / 100.0, clock.symbol().unwrap_or_default());
    let to_the_second = moment.as_ref().and_then(|_| clock.stamp(due + 0.5 / clock.unit_seconds()?));
    [moment, to_the_second, day, Some(length.trim().into())].into_iter().flatten()
}

/// Whether the workbook can take this new `order`, and then reads its date as `time` or later.
fn is_due_no_sooner(draft: &Draft, order: &Adjustment, job: Job, time: f64) -> bool {
    const ROUNDING: f64 = 1e-9;
    let due = draft.read_also(order).ok().and_then(|reading| reading.instance.shop().rules().due_of(job));
    due.is_some_and(|due| due >= time * (1.0 - ROUNDING))
}

fn as_a_row(improvement: &Improvement, instance: &Instance, clock: &Clock) -> Option<Adjustment> {
    let LineChange::Overtime(overtime) = &improvement.change else { return None };
    let moments = [to_the_minute(clock, overtime.from)?, to_the_minute(clock, overtime.to)?];
    Adjustment::of_overtime(overtime, instance, moments)
}
