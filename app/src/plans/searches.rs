//! A plan's search, from its start until the plan has its result.

use mombo_formats::write_json;
use mombo_model::{Error, Instance, option};
use mombo_plan::{Request, whole_plan};
use mombo_search::Budget;

use super::Plans;
use crate::draft::size;
use crate::history::Transition;
use crate::pins::Pinning;
use crate::record::{PlanRecord, PlanSearch, Revision, SubmissionRef};
use crate::search::{earlier, request_of};
use crate::searcher::SearchOutcome;
use crate::storage::FileRole;
use crate::views::{PlanLink, PlanStatus, SearchProgress};

impl Plans {
    /// Starts a search of the version that `record` has. See [`act`](Self::act).
    pub(super) fn search(&self, record: &PlanRecord, key: u32, seconds: Option<f64>) -> Result<Option<u64>, Error> {
        let (Pinning { instance, counts, lost }, mut request) = self.next_search(record)?;
        request.budget = seconds.map(budget).transpose()?.or(request.budget);
        let mut json = Vec::new();
        write_json(&instance, &mut json).map_err(|error| Error::other(error, "try again"))?;

        let submission = self.searcher.start(record, &instance, &request)?;
        let search = PlanSearch {
            submission: submission.clone(),
            version: record.history.version + 1,
            size: size(&instance),
            answers: record.revision.answers.clone(),
            pins: counts,
            lost_pins: lost,
            deadline: request.asked.deadline,
        };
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

    /// The next search: around her pins, from her plan and what was found so far, and near the plan that this updates.
    fn next_search(&self, record: &PlanRecord) -> Result<(Pinning, Request), Error> {
        let reading = self.draft(record)?.read()?;
        let mut request = request_of(&reading, &record.revision.answers)?;
        let pins = match &record.revision.planned {
            Some(_) => self.workspace(record)?.arrangement(&record.revision)?.named_pins(),
            None => record.earlier_pins.clone(),
        };
        let pinning = pins.apply_to(&reading.instance);
        if let Some(planned) = &record.revision.planned {
            let found = self.needed_file(&record.id, FileRole::Result(planned.version))?;
            for result in [self.shown_result(record)?.into_bytes(), found] {
                start_from(&mut request, &result, &pinning.instance);
            }
            // The same seed would look where the last search has looked.
            request.seed = Some(request.seed().wrapping_add(record.history.version + 1));
        }
        if let Some(result) = self.storage.file(&record.id, FileRole::Earlier)? {
            request.follow(earlier(&result, &pinning.instance)?);
        }
        if pinning.counts.iter().any(|&count| count > 0) {
            // What the search is compared with is the workbook's own plan, which knows nothing of her pins.
            let stated = request.asked.about(&reading.instance)?.0.current;
            let by_rows = request.previous.is_none().then(|| reading.instance.row_order().into());
            request.current = stated.or(by_rows).map(|plan| whole_plan(&reading.instance, &plan)).transpose()?;
            request.asked.current = None;
        }
        Ok((pinning, request))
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
                    let (pins, planned) = (search.pins.clone(), Some(search));
                    let next = Revision { planned, own_plan: None, pins, ..record.revision.clone() };
                    record.advance(next, Transition::Change("Searched".into()), None, write);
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

/// Other answers may have given other jobs than the result's, and then the search starts afresh.
fn start_from(request: &mut Request, result: &[u8], instance: &Instance) {
    if let Ok(earlier) = earlier(result, instance) {
        request.start_from(earlier.orders);
    }
}
