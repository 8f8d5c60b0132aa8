//! The service that clients call.

use std::sync::Arc;
use std::time::Duration;

use mombo_proto::{SubmissionId, invalid, v1};
use prost::Message;
use tokio::io::AsyncReadExt;
use tokio::sync::Semaphore;
use tonic::{Request, Response, Status};

use super::stream::{Stream, stream};
use crate::auth::{Credentials, Permission};
use crate::intake::NewSubmission;
use crate::pool::BlockingPool;
use crate::results::Results;
use crate::state::State;
use crate::{store, study};

/// What reading a request takes for each of its bytes, beside the request itself.
const READING_BYTES: u64 = 4;
const MOST_WATCHERS: usize = 256;
/// The least time between two fronts to one watcher.
const WATCH_PAUSE: Duration = Duration::from_millis(100);

type Reply<T> = Result<Response<T>, Status>;

pub(super) struct Clients {
    state: store::Location,
    watchers: Arc<Semaphore>,
    intakes: BlockingPool,
    results: Arc<Results>,
    backups: BlockingPool,
}

impl Clients {
    pub(super) fn new(results: Arc<Results>, state: store::Location) -> Self {
        let watchers = Arc::new(Semaphore::new(MOST_WATCHERS));
        Self { results, state, watchers, intakes: BlockingPool::new(2), backups: BlockingPool::new(1) }
    }

    async fn answer<T: Send + 'static>(
        &self,
        question: impl FnOnce(&mut State) -> Result<T, Status> + Send + 'static,
    ) -> Reply<T> {
        self.results.handle.request(question).await.map(Response::new)
    }

    /// Reads a request, within the memory that this takes, and queues it.
    async fn take<R: Message + 'static>(
        &self,
        request: R,
        read: impl FnOnce(R) -> Result<NewSubmission, Status> + Send + 'static,
    ) -> Reply<v1::Submission> {
        let room = self.results.verifier.cache.reserve(READING_BYTES * request.encoded_len() as u64).await?;
        let (intake, _room) = self.intakes.run(|| (read(request), room)).await?;
        let intake = intake?;
        self.results.verifier.check_fits(&intake.spec)?;
        self.answer(|state| state.submit(intake)).await
    }

    /// Answers a question about one submission.
    async fn about<T: Send + 'static>(
        &self,
        v1::SubmissionId { id, uid }: v1::SubmissionId,
        question: impl FnOnce(&mut State, SubmissionId) -> Result<T, Status> + Send + 'static,
    ) -> Reply<T> {
        self.answer(move |state| state.check_uid(id, &uid).and_then(|()| question(state, id))).await
    }
}

/// The message of a call that needs the token that writes.
fn writing<T>(request: Request<T>) -> Result<T, Status> {
    Credentials::of(&request)?.check(Permission::Write)?;
    Ok(request.into_inner())
}

fn page_size(asked: u32) -> u32 {
    if asked == 0 { 100 } else { asked.min(1000) }
}

#[tonic::async_trait]
impl v1::coordinator_server::Coordinator for Clients {
    type WatchFrontStream = Stream<v1::Front>;
    type BackupStream = Stream<v1::Chunk>;

    async fn submit(&self, request: Request<v1::SubmitRequest>) -> Reply<v1::Submission> {
        self.take(writing(request)?, NewSubmission::try_from).await
    }

    async fn submit_study(&self, request: Request<v1::SubmitStudyRequest>) -> Reply<v1::Submission> {
        let verifier = Arc::clone(&self.results.verifier);
        let check_fits = move |bytes| verifier.cache.check_fits(READING_BYTES * bytes as u64);
        self.take(writing(request)?, |request| study::submission_of(request, check_fits)).await
    }

    async fn get_submission(&self, request: Request<v1::SubmissionId>) -> Reply<v1::Submission> {
        self.about(request.into_inner(), |state, id| state.status(id)).await
    }

    async fn list_submissions(&self, request: Request<v1::ListSubmissionsRequest>) -> Reply<v1::SubmissionPage> {
        let request = request.into_inner();
        let before = match request.page_token.as_str() {
            "" => u64::MAX,
            token => token.parse().map_err(|_| invalid("the page token is not ours", "pass on next_page_token"))?,
        };
        let size = page_size(request.page_size) as usize;
        let mut submissions = self.results.handle.request(move |state| state.list(before, size + 1)).await?;
        let next_page_token =
            if submissions.len() > size { submissions[size - 1].id.to_string() } else { String::new() };
        submissions.truncate(size);
        Ok(Response::new(v1::SubmissionPage { submissions, next_page_token }))
    }

    async fn get_front(&self, request: Request<v1::GetFrontRequest>) -> Reply<v1::Front> {
        self.answer(move |state| Ok(state.front(request.get_ref())?.0)).await
    }

    async fn watch_front(&self, request: Request<v1::SubmissionId>) -> Reply<Self::WatchFrontStream> {
        let (credentials, id, handle) = (Credentials::of(&request)?, request.get_ref().id, self.results.handle.clone());
        let permit = Arc::clone(&self.watchers).try_acquire_owned().map_err(|_| {
            Status::resource_exhausted(format!("there are {MOST_WATCHERS} watchers already; poll GetFront instead"))
        })?;
        let uid = request.into_inner().uid;
        let subscribe = move |state: &mut State| {
            state.check_uid(id, &uid)?;
            state.check_solve(id, "follow it with ListRuns or `mombo status`")?;
            state.watch(id)
        };
        let mut fronts = self.results.handle.request(subscribe.clone()).await?;
        Ok(Response::new(stream(|sender| async move {
            let _permit = permit;
            // Room first, so that a reader who was slow gets the front as it is now.
            while let Ok(room) = sender.reserve().await {
                let front = v1::Front::clone(&fronts.borrow_and_update());
                let ended = front.submission.as_ref().is_some_and(|submission| submission.ended_at.is_some());
                room.send(Ok(front));
                if ended {
                    break;
                }
                tokio::time::sleep(WATCH_PAUSE).await;
                if fronts.changed().await.is_err() {
                    // It was deleted, or the coordinator is stopping. Asking again tells which.
                    fronts = handle.request(subscribe.clone()).await?;
                }
                credentials.check(Permission::Read)?;
            }
            Ok(())
        })))
    }

    async fn get_result(&self, request: Request<v1::SubmissionId>) -> Reply<v1::ResultDocument> {
        let only_a_solve = |state: &mut State, id| {
            state.check_solve(id, "ask GetPlan for one of its instances, or ListRuns for its runs")
        };
        self.about(request.get_ref().clone(), only_a_solve).await?;
        let v1::SubmissionId { id, uid } = request.into_inner();
        let front = Some(v1::GetFrontRequest { id, uid, ..Default::default() });
        let json = self.results.get(v1::GetPlanRequest { front, ..Default::default() }).await?.json;
        Ok(Response::new(v1::ResultDocument { json, ..Default::default() }))
    }

    async fn get_plan(&self, request: Request<v1::GetPlanRequest>) -> Reply<v1::ResultDocument> {
        self.results.get(request.into_inner()).await.map(Response::new)
    }

    async fn get_history(&self, request: Request<v1::SubmissionId>) -> Reply<v1::History> {
        self.about(request.into_inner(), |state, id| {
            state.check_solve(id, "each of its runs has its own snapshots")?;
            let goal = state.store.record(id)?.and_then(|record| record.solve).map(|counts| counts.goal);
            let mut snapshots = state.store.history(id)?;
            snapshots.iter_mut().for_each(|snapshot| snapshot.present(goal.unwrap_or_default()));
            Ok(v1::History { snapshots })
        })
        .await
    }

    async fn list_runs(&self, request: Request<v1::ListRunsRequest>) -> Reply<v1::RunPage> {
        let v1::ListRunsRequest { id, uid, skip, page_size: size } = request.into_inner();
        self.about(v1::SubmissionId { id, uid }, move |state, id| state.runs(id, skip, page_size(size))).await
    }

    async fn get_standings(&self, request: Request<v1::GetStandingsRequest>) -> Reply<v1::Standings> {
        self.results.scoreboards.standings(request.into_inner()).await.map(Response::new)
    }

    async fn get_study(&self, request: Request<v1::SubmissionId>) -> Reply<v1::Study> {
        self.about(request.into_inner(), |state, id| state.study(id)).await
    }

    async fn extend(&self, request: Request<v1::ExtendRequest>) -> Reply<v1::Submission> {
        let v1::ExtendRequest { id, budget, uid } = writing(request)?;
        let more = budget.unwrap_or_default().try_into()?;
        self.about(v1::SubmissionId { id, uid }, move |state, id| state.extend(id, more)).await
    }

    async fn cancel(&self, request: Request<v1::SubmissionId>) -> Reply<v1::Submission> {
        self.about(writing(request)?, State::cancel).await
    }

    async fn delete(&self, request: Request<v1::SubmissionId>) -> Reply<v1::Deleted> {
        self.about(writing(request)?, |state, id| state.delete(id).map(|()| v1::Deleted {})).await
    }

    async fn get_cluster(&self, _: Request<v1::GetClusterRequest>) -> Reply<v1::Cluster> {
        self.answer(|state| Ok(state.cluster())).await
    }

    async fn backup(&self, request: Request<v1::BackupRequest>) -> Reply<Self::BackupStream> {
        writing(request)?;
        let state = self.state.clone();
        let mut copy = tokio::fs::File::from_std(self.backups.run(move || store::copy(&state)).await??);
        Ok(Response::new(stream(|sender| async move {
            loop {
                let mut data = Vec::with_capacity(store::PART);
                if copy.read_buf(&mut data).await? == 0 {
                    return Ok(());
                }
                let _ = sender.send(Ok(v1::Chunk { data })).await;
            }
        })))
    }
}
