//! From a version of a plan to the shop and the request that it stands for. A search, a small change and a quote all
//! begin here, so that they plan the same shop.

use mombo_formats::{read_result, write_json};
use mombo_model::{Error, Instance, Sequencing, Wording};
use mombo_plan::{Monitor, Request, StoredSolution, runnable, whole_plan};
use mombo_search::Budget;
use mombo_sheets::Reading;

use super::Plans;
use crate::draft::size;
use crate::pins::Pinning;
use crate::record::{PlanRecord, PlanSearch};
use crate::search::{earlier, request_of};
use crate::storage::FileRole;

/// Batch sizes are chosen while her request waits. They get their share of a search of at most so many seconds.
const SIZING_SECONDS: f64 = 20.0;

/// What becomes of a batch size that is a range.
pub(super) enum Sizing {
    /// Unless the plan has one, it is chosen, within these seconds of search or else the plan's own.
    Choose(Option<Budget>),
    /// It stays what the plan has, or else is the largest.
    Keep,
}

/// A workbook as it is to be planned: with her answers, adjustments and pins.
pub(super) struct Posed {
    pub(super) pinning: Pinning,
    /// It stays near the plan that this one updates.
    pub(super) request: Request,
    /// The result that speaks of her lists, if there is one.
    pub(super) shown: Option<Vec<u8>>,
    /// The sentence about the batch sizes that were chosen.
    batches: Option<String>,
}

impl Plans {
    /// The answers and the adjustments of `record` may be ahead of its result.
    pub(super) fn pose(&self, record: &PlanRecord, sizing: Sizing, monitor: Monitor) -> Result<Posed, Error> {
        let (revision, mut reading) = (&record.revision, self.draft(record)?.read()?);
        let mut request = request_of(&reading, &revision.answers)?;
        let (pins, shown) = match &revision.planned {
            Some(_) => {
                let pins = self.workspace(record)?.arrangement(revision)?.named_pins();
                (pins, Some(self.shown_result(record)?.into_bytes()))
            }
            None => (record.earlier_pins.clone(), None),
        };
        let updated = self.storage.file(&record.id, FileRole::Earlier)?;
        let sized = shown.as_ref().or(updated.as_ref()).map(|result| read_result(result)).transpose()?;
        match sizing {
            Sizing::Choose(budget) => {
                request.budget = budget.or(request.budget);
                choose_batches(&mut reading, &mut request, sized.as_ref(), monitor)?;
            }
            Sizing::Keep => sized.iter().try_for_each(|sized| reading.keep_batches(sized))?,
        }
        // Sizes are chosen once. What they gained then is worth keeping in view, for as long as the orders are the same.
        let is_same = |search: &&PlanSearch| search.adjustments == revision.adjustments;
        let said = revision.planned.as_ref().filter(is_same).and_then(|search| search.batches.clone());
        let taken = || reading.batches.note().map(|note| format!("{}.", Wording::Labels.apply(&note)));
        let batches = reading.batches.sentence.clone().or(said).or_else(taken);
        revision.adjustments.apply_to(&mut reading.instance, &mut request.remarks.notes)?;

        let pinning = pins.apply_to(&reading.instance);
        // The choice of batch sizes has left a plan to start from, which knows nothing of her pins.
        request.start.retain(|plan| runnable(&pinning.instance, plan).is_ok());
        if let Some(result) = updated {
            request.follow(earlier(&result, &pinning.instance)?);
        }
        if pinning.counts.iter().any(|&count| count > 0) {
            // What the search is compared with is the workbook's own plan, which knows nothing of her pins.
            let stated = request.asked.about(&reading.instance)?.0.current;
            let by_rows = request.previous.is_none().then(|| reading.instance.row_order().into());
            request.current = stated.or(by_rows).map(|plan| whole_plan(&reading.instance, &plan)).transpose()?;
            request.asked.current = None;
        }
        Ok(Posed { pinning, request, shown, batches })
    }
}

impl Posed {
    /// Her lists, carried over to this shop.
    pub(super) fn her_plan(&self) -> Result<Sequencing, Error> {
        let shown = self.shown.as_ref().ok_or_else(super::not_planned)?;
        Ok(earlier(shown, &self.pinning.instance)?.orders.swap_remove(0))
    }

    /// What is to be recorded of it, as the version after that of `record`.
    pub(super) fn noted(&self, record: &PlanRecord) -> PlanSearch {
        PlanSearch {
            version: record.history.version + 1,
            size: size(&self.pinning.instance),
            answers: record.revision.answers.clone(),
            adjustments: record.revision.adjustments.clone(),
            pins: self.pinning.counts.clone(),
            lost_pins: self.pinning.lost.clone(),
            deadline: self.request.asked.deadline.clone(),
            batches: self.batches.clone(),
            ..PlanSearch::default()
        }
    }
}

/// The time that this takes comes off that of a short search. A long one can spare it.
fn choose_batches(
    reading: &mut Reading,
    request: &mut Request,
    sized: Option<&StoredSolution>,
    monitor: Monitor,
) -> Result<(), Error> {
    if request.budget().nominal_seconds(reading.instance.shop()) <= SIZING_SECONDS {
        return reading.choose_batches(request, sized, monitor);
    }
    let whole = request.budget.replace(Budget::Seconds(SIZING_SECONDS));
    reading.choose_batches(request, sized, monitor)?;
    request.budget = whole;
    Ok(())
}

pub(super) fn instance_json(instance: &Instance) -> Result<Vec<u8>, Error> {
    let mut json = Vec::new();
    write_json(instance, &mut json).map_err(|error| Error::other(error, "try again"))?;
    Ok(json)
}
