//! The state as the storage of the app's plans, and the queue as their searcher.
//!
//! The app's calls wait for their answers, so they must come from threads that may block.

use std::sync::Arc;

use mombo_app::{
    FileRole, PlanRecord, PlanStorage, PlanWrite, Plans, SearchOutcome, SearchProgress, Searcher, SubmissionRef,
};
use mombo_model::{Error, Instance};
use mombo_plan::Request;
use mombo_proto::{Solve, SubmissionId, explain, v1};
use mombo_search::Budget;
use tonic::{Code, Status};

use crate::intake::NewSubmission;
use crate::results::Results;
use crate::state::State;

pub(crate) fn plans(results: Arc<Results>) -> Plans {
    let memory = results.verifier.outcome_bytes();
    let backend = Arc::new(AppBackend { results, runtime: tokio::runtime::Handle::current() });
    Plans::new(backend.clone(), backend, memory)
}

struct AppBackend {
    results: Arc<Results>,
    runtime: tokio::runtime::Handle,
}

impl AppBackend {
    fn ask<T: Send + 'static>(
        &self,
        question: impl FnOnce(&mut State) -> Result<T, Status> + Send + 'static,
    ) -> Result<T, Error> {
        self.runtime.block_on(self.results.handle.request(question)).map_err(|status| explain(&status))
    }

    /// Asks about a search. `None` if its submission is gone, or its id has come to stand for another.
    fn about<T: Send + 'static>(
        &self,
        search: &SubmissionRef,
        question: impl FnOnce(&mut State, SubmissionId) -> Result<T, Status> + Send + 'static,
    ) -> Result<Option<T>, Error> {
        let SubmissionRef { id, uid } = search.clone();
        self.ask(move |state| match state.check_uid(id, &uid) {
            Ok(()) => question(state, id).map(Some),
            Err(status) if status.code() == Code::NotFound => Ok(None),
            Err(status) => Err(status),
        })
    }
}

impl PlanStorage for AppBackend {
    fn records(&self) -> Result<Vec<(String, Vec<u8>)>, Error> {
        self.ask(|state| Ok(state.store.plan_records()?))
    }

    fn record(&self, id: &str) -> Result<Option<Vec<u8>>, Error> {
        let id = id.to_owned();
        self.ask(move |state| Ok(state.store.plan_record(&id)?))
    }

    fn file(&self, id: &str, role: FileRole) -> Result<Option<Vec<u8>>, Error> {
        let id = id.to_owned();
        self.ask(move |state| Ok(state.store.plan_file(&id, role)?))
    }

    fn answers(&self, headings: &str) -> Result<Option<Vec<u8>>, Error> {
        let headings = headings.to_owned();
        self.ask(move |state| Ok(state.store.remembered_answers(&headings)?))
    }

    fn waiting(&self) -> Result<Vec<String>, Error> {
        self.ask(|state| Ok(state.store.waiting_plans()?))
    }

    fn write(&self, write: PlanWrite) -> Result<(), Error> {
        self.ask(move |state| Ok(state.store.write_plan(&write)?))
    }

    fn delete(&self, id: &str) -> Result<(), Error> {
        let plan = id.to_owned();
        self.ask(move |state| {
            // The searches go first, so that a crash in between leaves a plan that she can delete again.
            for SubmissionRef { id, uid } in state.store.searches_of(&plan)? {
                if state.check_uid(id, &uid).is_ok() {
                    state.delete(id)?;
                }
            }
            state.even_on_a_full_disk(|state| Ok(state.store.delete_plan(&plan)?))
        })
    }
}

impl Searcher for AppBackend {
    fn start(&self, plan: &PlanRecord, instance: &Instance, request: &Request) -> Result<SubmissionRef, Error> {
        let work = Some(v1::submit_request::Work::Solve(Solve::of(instance, request).into()));
        let submitted = v1::SubmitRequest { work, name: plan.name.clone(), ..Default::default() };
        let intake = NewSubmission::try_from(submitted).map_err(|status| explain(&status))?;
        self.results.verifier.check_fits(&intake.spec).map_err(|status| explain(&status))?;
        let plan = plan.id.clone();
        self.ask(move |state| {
            let v1::Submission { id, uid, .. } = state.submit(intake)?;
            let search = SubmissionRef { id, uid };
            if let Err(error) = state.store.add_search(&plan, &search) {
                state.delete(id)?;
                return Err(error.into());
            }
            Ok(search)
        })
    }

    fn progress(&self, search: &SubmissionRef) -> Result<Option<SearchProgress>, Error> {
        Ok(self.about(search, progress)?.flatten())
    }

    fn extend(&self, search: &SubmissionRef, more: Budget) -> Result<(), Error> {
        self.about(search, move |state, id| state.extend(id, more)).map(drop)
    }

    fn stop(&self, search: &SubmissionRef) -> Result<(), Error> {
        self.about(search, State::cancel).map(drop)
    }

    fn outcome(&self, search: &SubmissionRef) -> Result<SearchOutcome, Error> {
        let Some(v1::Submission { id, uid, failure, .. }) = self.about(search, |state, id| state.status(id))? else {
            return Ok(SearchOutcome::Deleted);
        };
        let front = Some(v1::GetFrontRequest { id, uid, ..Default::default() });
        match self.runtime.block_on(self.results.get(v1::GetPlanRequest { front, ..Default::default() })) {
            Ok(document) => Ok(SearchOutcome::Found(document.json)),
            Err(status) => match status.code() {
                Code::Unavailable => Err(explain(&status)),
                Code::NotFound => Ok(SearchOutcome::Deleted),
                _ if !failure.is_empty() => Ok(SearchOutcome::Failed(failure)),
                // Its front is empty.
                Code::FailedPrecondition => Ok(SearchOutcome::NothingFound),
                _ => Ok(SearchOutcome::Failed(status.message().into())),
            },
        }
    }

    fn discard(&self, search: &SubmissionRef) {
        let _ = self.about(search, State::delete);
    }
}

fn progress(state: &mut State, id: SubmissionId) -> Result<Option<SearchProgress>, Status> {
    let submission = state.status(id)?;
    if submission.ended_at.is_some() {
        return Ok(None);
    }
    Ok(Some(SearchProgress {
        share: submission.progress,
        seconds: submission.seconds,
        seconds_left: submission.seconds_left,
        tried: submission.evaluations,
        has_workers: state.core.workers().next().is_some(),
        waiting: submission.waiting,
        best: state.solve_front(id)?.members.into_iter().next().map(|member| member.plan()),
    }))
}
