//! A plan's search, from its start until the plan has its result.

use mombo_model::{Error, option};
use mombo_search::Budget;

use super::Plans;
use super::posing::{Posed, Sizing, instance_json};
use crate::adjustment::Adjustment;
use crate::history::Transition;
use crate::record::{PlanRecord, PlanSearch, Revision, SubmissionRef};
use crate::search::earlier;
use crate::searcher::SearchOutcome;
use crate::storage::FileRole;
use crate::views::{PlanLink, PlanStatus, SearchProgress};

impl Plans {
    /// Starts a search of the version that `record` has, with a suggestion if she tries one. See [`act`](Self::act).
    pub(super) fn search(
        &self,
        record: &PlanRecord,
        key: u32,
        seconds: Option<f64>,
        tried: Option<Adjustment>,
    ) -> Result<Option<u64>, Error> {
        let searched = record.adjusted(record.revision.adjustments.clone().with(tried.as_slice())?);
        let sizing = Sizing::Choose(seconds.map(budget).transpose()?);
        let mut posed = self.pose(&searched, sizing, &mut self.bounds(&record.id).monitor())?;
        self.start_from_her_plans(record, &mut posed)?;
        let before = tried.as_ref().map(|_| self.standing(record)).transpose()?;
        let json = instance_json(&posed.pinning.instance)?;

        let submission = self.searcher.start(record, &posed.pinning.instance, &posed.request)?;
        let tried = tried.as_ref().map(Adjustment::label);
        let search = PlanSearch { submission: submission.clone(), tried, before, ..posed.noted(&searched) };
        let mut is_noted = false;
        let version = self.commit(record, key, |record, write| {
            record.advance(record.revision.clone(), Transition::Event("Started a search"), Some(key), write);
            (record.searching, record.failure, is_noted) = (Some(search), None, true);
            write.files.push((FileRole::Searching, Some(json)));
        });
        if !is_noted || version.is_err() {
            self.searcher.discard(&submission);
        }
        version
    }

    /// Has a search start from her lists and from what was found so far, before any others.
    fn start_from_her_plans(&self, record: &PlanRecord, posed: &mut Posed) -> Result<(), Error> {
        let Posed { pinning, request, shown, .. } = posed;
        let Some((planned, shown)) = record.revision.planned.as_ref().zip(shown.as_ref()) else { return Ok(()) };
        let (found, others) =
            (self.needed_file(&record.id, FileRole::Result(planned.version))?, request.start.split_off(0));
        for result in [shown, &found] {
            // Other answers may have given other jobs than the result's, and then the search starts afresh.
            request.start_from(earlier(result, &pinning.instance).map(|earlier| earlier.orders).unwrap_or_default());
        }
        request.start_from(others);
        // The same seed would look where the last search has looked.
        request.seed = Some(request.seed().wrapping_add(record.history.version + 1));
        Ok(())
    }

    /// Gives the search that is under way more time.
    pub fn extend(&self, record: &PlanRecord, seconds: f64) -> Result<(), Error> {
        let more = budget(seconds)?;
        record.searching.as_ref().map_or(Ok(()), |search| self.searcher.extend(&search.submission, more))
    }

    /// Ends the search, and keeps what it has found.
    pub fn stop(&self, record: &PlanRecord) -> Result<(), Error> {
        record.searching.as_ref().map_or(Ok(()), |search| self.searcher.stop(&search.submission))
    }

    /// Where a plan stands, with the best sequence so far while it is searched.
    pub fn status(&self, record: PlanRecord, may_write: bool) -> Result<PlanStatus, Error> {
        let (record, progress) = self.follow(record)?;
        let earlier = record.earlier.as_ref().and_then(|id| self.get(id).ok().flatten());
        Ok(PlanStatus::of(record, progress, earlier.map(PlanLink::from), may_write))
    }

    /// Takes the result of every search that has ended, so that none waits for its page to be opened.
    /// It is meant to be called again and again, so what fails now is left for the next call.
    pub fn keep_results(&self) {
        for id in self.storage.waiting().unwrap_or_default() {
            if let Ok(Some(record)) = self.get(&id) {
                let _ = self.follow(record);
            }
        }
    }

    /// The plan, with the result of its search if that has ended.
    pub fn settled(&self, record: PlanRecord) -> Result<PlanRecord, Error> {
        Ok(self.follow(record)?.0)
    }

    fn follow(&self, mut record: PlanRecord) -> Result<(PlanRecord, Option<SearchProgress>), Error> {
        // Another page may start the next search while this one's result is taken.
        while let Some(search) = &record.searching {
            if let Some(progress) = self.searcher.progress(&search.submission)? {
                return Ok((record, Some(progress)));
            }
            record = self.take_outcome(&record.id, &search.submission)?;
        }
        Ok((record, None))
    }

    /// Stores a search's result. If it has none, the plan stays as it was before, and says why.
    fn take_outcome(&self, id: &str, submission: &SubmissionRef) -> Result<PlanRecord, Error> {
        let result = match self.searcher.outcome(submission)? {
            SearchOutcome::Found(result) => Ok(result),
            SearchOutcome::NothingFound => Err("The search was stopped before it had found anything.".into()),
            SearchOutcome::Failed(reason) => Err(format!("The search failed: {reason}.")),
            SearchOutcome::Deleted => Err("The search was deleted before its result was kept.".into()),
        };
        let mut replaced = None;
        let record = self.edit(id, |record, write| {
            let Some(search) = record.searching.clone().filter(|search| search.submission == *submission) else {
                return Ok(record.clone());
            };
            match result {
                Ok(result) => {
                    let instance = self.needed_file(id, FileRole::Searching)?;
                    write.files.push((FileRole::Instance(search.version), Some(instance)));
                    write.files.push((FileRole::Result(search.version), Some(result.into_bytes())));
                    replaced = record.revision.planned.clone();
                    let label = search.tried.as_ref().map_or("Searched".into(), |tried| format!("Tried: {tried}"));
                    let (pins, adjustments) = (search.pins.clone(), search.adjustments.clone());
                    let answers = record.revision.answers.clone();
                    let next = Revision { answers, adjustments, planned: Some(search), own_plan: None, pins };
                    record.advance(next, Transition::Change(label), None, write);
                }
                Err(failure) => {
                    record.advance(record.revision.clone(), Transition::Event("Searched in vain"), None, write);
                    record.failure = Some(failure);
                }
            }
            record.searching = None;
            write.files.push((FileRole::Searching, None));
            Ok(record.clone())
        })?;
        if let Some(search) = replaced {
            self.searcher.discard(&search.submission);
        }
        Ok(record)
    }
}

fn budget(seconds: f64) -> Result<Budget, Error> {
    mombo_plan::seconds(&seconds.to_string()).map(Budget::Seconds).map_err(|error| error.at(option("seconds")))
}
