//! A plan's search, from its start until the plan has its result.

use mombo_formats::write_json;
use mombo_model::{Error, option};
use mombo_search::Budget;

use super::Plans;
use crate::record::{PlanRecord, PlanSearch, SubmissionRef};
use crate::search::{SearchRequest, earlier};
use crate::searcher::SearchOutcome;
use crate::storage::FileRole;
use crate::views::{PlanLink, PlanStatus, SearchProgress};

impl Plans {
    /// Starts a search, or adds time to the one that is under way. Without `seconds` it takes the plan's own time.
    pub fn search(&self, record: &PlanRecord, seconds: Option<f64>) -> Result<(), Error> {
        let seconds = seconds.map(|time| mombo_plan::seconds(&time.to_string())).transpose();
        let budget = seconds.map_err(|error| error.at(option("seconds")))?.map(Budget::Seconds);
        if let Some(search) = &record.searching {
            return budget.map_or(Ok(()), |more| self.searcher.extend(&search.submission, more));
        }
        let SearchRequest { instance, mut request, search } = self.next_search(record)?;
        request.budget = budget.or(request.budget);
        let mut json = Vec::new();
        write_json(&instance, &mut json).map_err(|error| Error::other(error, "try again"))?;

        let submission = self.searcher.start(record, &instance, &request)?;
        let noted = self.edit(&record.id, |record, write| {
            if record.searching.is_some() {
                return Err(Error::new("this plan is being searched already", "load the page again"));
            }
            record.searching = Some(PlanSearch { submission: submission.clone(), ..search });
            record.failure = None;
            write.files.push((FileRole::Searching, Some(json)));
            Ok(())
        });
        if noted.is_err() {
            self.searcher.discard(&submission);
        }
        noted.map(drop)
    }

    /// The next search: around the pins, from what was found so far, and near the plan that this one updates.
    fn next_search(&self, record: &PlanRecord) -> Result<SearchRequest, Error> {
        let mut request = SearchRequest::of(&self.draft(record)?.read()?, &record.answers)?;
        if let Some(planned) = &record.planned {
            let (workspace, order) = self.with_sequence(record, None)?;
            let names = workspace.prepared.instance().job_names();
            request.pin(order.iter().take(record.pins).map(|&job| &names[usize::from(job)]))?;
            // Other answers may have given other jobs, and then it starts afresh.
            request.start_from(self.shown_result(record)?.as_bytes());
            request.start_from(&self.needed_file(&record.id, FileRole::Result)?);
            // The same seed would look where the last search has looked.
            request.search.number = planned.number + 1;
            request.request.seed = Some(request.request.seed().wrapping_add(planned.number));
        }
        if let Some(result) = self.storage.file(&record.id, FileRole::Earlier)? {
            request.request.follow(earlier(&result, &request.instance)?);
        }
        Ok(request)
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
            let Some(search) = record.searching.take_if(|search| search.submission == *submission) else {
                return Ok(());
            };
            write.files.push((FileRole::Searching, None));
            match result {
                Ok(result) => {
                    write.files.push((FileRole::Instance, Some(self.needed_file(id, FileRole::Searching)?)));
                    write.files.push((FileRole::Result, Some(result.into_bytes())));
                    record.sequence = None;
                    record.pins = search.pins;
                    replaced = record.planned.replace(search);
                }
                Err(failure) => record.failure = Some(failure),
            }
            Ok(())
        })?;
        if let Some(search) = replaced {
            self.searcher.discard(&search.submission);
        }
        Ok(record)
    }
}
