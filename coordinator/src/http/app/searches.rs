//! A plan's search, which is a solve in the coordinator's queue like any other.

use std::sync::Arc;
use std::time::Duration;

use axum::extract::State;
use axum::{Extension, Json};
use mombo_app::{Record, SearchRequest, Submission};
use mombo_proto::{Solve, SubmissionId, v1};
use serde::Deserialize;
use serde_json::{Value, json};
use tonic::{Code, Status};

use super::{App, Named, Shared};
use crate::http::guard::MayWrite;
use crate::http::refusal::Refusal;
use crate::intake::NewSubmission;
use crate::state::State as Queue;

/// How often a search that no page watches is looked at, to keep its result when it ends.
const BETWEEN_LOOKS: Duration = Duration::from_secs(1);

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Length {
    /// In the place of the plan's own time to search.
    seconds: Option<f64>,
}

/// Where a plan stands, with the best sequence so far while it is searched.
pub(super) async fn status(
    State(app): Shared,
    Named(record): Named,
    Extension(MayWrite(may_write)): Extension<MayWrite>,
) -> Result<Json<Value>, Refusal> {
    let record = app.settled(record).await?;
    let progress = match &record.searching {
        Some(search) => Some(app.about(&search.submission, progress).await?),
        None => None,
    };
    let earlier = match &record.earlier {
        Some(id) => app.record(id).await.ok().map(|plan| json!({"id": plan.id, "name": plan.name})),
        None => None,
    };
    Ok(Json(json!({
        "name": record.name,
        "file": record.file,
        "state": record.state(),
        "mayWrite": may_write,
        "remembered": record.remembered,
        "isUpdate": record.earlier.is_some(),
        "earlier": earlier,
        "failure": record.failure,
        "search": record.shown().map(|search| json!({"number": search.number, "size": search.size})),
        "isOutdated": record.shown().is_some_and(|search| search.answers != record.answers),
        "progress": progress,
        "sequence": record.sequence,
        "pins": record.searching.as_ref().map_or(record.pins, |search| search.pins),
    })))
}

fn progress(state: &mut Queue, id: SubmissionId) -> Result<Value, Status> {
    let v1::Front { submission, members, .. } = state.solve_front(id)?;
    let submission = submission.unwrap_or_default();
    Ok(json!({
        "share": submission.progress,
        "seconds": submission.seconds,
        "secondsLeft": submission.seconds_left,
        "tried": submission.evaluations,
        "hasWorkers": state.core.workers().next().is_some(),
        "waiting": submission.waiting,
        "best": members.first().map(|member| &member.sequence),
    }))
}

/// Starts a search, or adds time to the one that is under way.
pub(super) async fn start(
    State(app): Shared,
    Named(record): Named,
    Json(Length { seconds }): Json<Length>,
) -> Result<Json<Value>, Refusal> {
    if let Some(search) = &record.searching {
        if let Some(more) = seconds.map(SearchRequest::budget_of).transpose()? {
            app.about(&search.submission, move |state, id| state.extend(id, more)).await?;
        }
        return Ok(Json(json!({})));
    }
    let (id, name) = (record.id.clone(), record.name.clone());
    let (request, intake) = app
        .on(&app.reading, move |plans| {
            let request = seconds.into_iter().try_fold(plans.request(&record)?, SearchRequest::lasting)?;
            let work = Some(v1::submit_request::Work::Solve(Solve::of(&request.instance, &request.request).into()));
            Ok((request, NewSubmission::try_from(v1::SubmitRequest { work, name, ..Default::default() })))
        })
        .await?;
    let intake = intake?;
    app.verifier.check_fits(&intake.spec)?;
    let v1::Submission { id: number, uid, .. } = app.handle.request(|state| state.submit(intake)).await?;
    let submission = Submission { id: number, uid };
    let noted = submission.clone();
    match app.on(&app.quick, move |plans| plans.begin_search(&id, request, noted)).await {
        Ok(record) => drop(tokio::spawn(app.follow(record))),
        Err(refusal) => {
            app.discard(submission).await;
            return Err(refusal);
        }
    }
    Ok(Json(json!({})))
}

/// Ends the search, and keeps what it has found.
pub(super) async fn stop(State(app): Shared, Named(record): Named) -> Result<Json<Value>, Refusal> {
    if let Some(search) = &record.searching {
        app.about(&search.submission, Queue::cancel).await?;
    }
    Ok(Json(json!({})))
}

impl App {
    /// Asks about a submission, unless its number has come to stand for another.
    async fn about<T: Send + 'static>(
        &self,
        submission: &Submission,
        question: impl FnOnce(&mut Queue, SubmissionId) -> Result<T, Status> + Send + 'static,
    ) -> Result<T, Status> {
        let Submission { id, uid } = submission.clone();
        self.handle.request(move |state| state.check_uid(id, &uid).and_then(|()| question(state, id))).await
    }

    /// Deletes a submission that no plan needs. One that stays by mishap does no harm.
    pub(super) async fn discard(&self, submission: Submission) {
        let _ = self.about(&submission, Queue::delete).await;
    }

    /// Whether the plan has a search that has ended or is gone, and has not yet taken note of that.
    pub(super) async fn has_ended(&self, record: &Record) -> Result<bool, Status> {
        let Some(search) = &record.searching else { return Ok(false) };
        match self.about(&search.submission, |state, id| state.status(id)).await {
            Err(status) if status.code() == Code::NotFound => Ok(true),
            status => Ok(status?.ended_at.is_some()),
        }
    }

    /// The plan, with the result of its search if that has ended. It then no longer depends on the queue.
    pub(super) async fn settled(&self, record: Record) -> Result<Record, Refusal> {
        let has_ended = self.has_ended(&record).await?;
        let Some(submission) = record.searching.as_ref().filter(|_| has_ended).map(|search| search.submission.clone())
        else {
            return Ok(record);
        };
        let front = Some(v1::GetFrontRequest { id: submission.id, uid: submission.uid.clone(), ..Default::default() });
        let result = match self.results.get(v1::GetPlanRequest { front, ..Default::default() }).await {
            Ok(document) => Ok(document.json),
            Err(status) if status.code() == Code::NotFound => {
                Err("The search was deleted before its result was kept.".into())
            }
            Err(status) if status.code() == Code::FailedPrecondition => {
                Err(match self.about(&submission, |state, id| state.status(id)).await?.failure.as_str() {
                    "" => "The search was stopped before it had found anything.".into(),
                    failure => format!("The search failed: {failure}."),
                })
            }
            Err(status) if status.code() == Code::Unavailable => return Err(status.into()),
            Err(status) => Err(format!("The search gave no result: {}.", status.message())),
        };
        let unneeded = if result.is_ok() { record.planned.map(|search| search.submission) } else { None };
        let record = self.on(&self.quick, move |plans| plans.end_search(&record.id, &submission, result)).await?;
        if let Some(submission) = unneeded {
            self.discard(submission).await;
        }
        Ok(record)
    }

    async fn follow(self: Arc<Self>, mut record: Record) -> Result<(), Refusal> {
        while record.searching.is_some() {
            tokio::time::sleep(BETWEEN_LOOKS).await;
            record = self.settled(self.record(&record.id).await?).await?;
        }
        Ok(())
    }
}
