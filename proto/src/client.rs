//! Calls to a coordinator that outlast its restarts.

use std::collections::HashMap;
use std::sync::PoisonError;
use std::time::Duration;

use tokio::sync::Mutex;
use tokio::time::{Instant, sleep};
use tonic::{Code, Response, Status, Streaming};
use tonic_health::pb::HealthCheckRequest;
use tonic_health::pb::health_check_response::ServingStatus;
use tonic_health::pb::health_client::HealthClient;

use crate::access::{Access, AuthorizedChannel};
use crate::convert::try_all;
use crate::error::{classify, refusal};
use crate::ids::{REVISION, SubmissionId};
use crate::v1;
use crate::v1::coordinator_client::CoordinatorClient;
use crate::v1::submit_request::Work;
use crate::work::{RunPage, Solve, Trial};

const PAUSE: Duration = Duration::from_millis(200);

type Stub = CoordinatorClient<AuthorizedChannel>;
type Result<T, E = Status> = std::result::Result<T, E>;

/// A coordinator, as a client sees it. It connects when it is first used, and again when it must.
pub struct Client {
    access: Access,
    retry_for: Duration,
    stub: Mutex<Option<Stub>>,
    /// The uid that each id had when it was first seen. Every later call names it, and so cannot reach a stranger's.
    uids: std::sync::Mutex<HashMap<SubmissionId, String>>,
}

impl Client {
    /// A client that gives up as soon as the coordinator cannot be reached.
    pub fn new(access: Access) -> Self {
        Self { access, retry_for: Duration::ZERO, stub: Mutex::default(), uids: Default::default() }
    }

    /// Makes each call wait so long for a coordinator that is away, and repeat itself if that is safe.
    pub fn retrying_for(self, retry_for: Duration) -> Self {
        Self { retry_for, ..self }
    }

    /// Drops the connection, which cannot outlive the runtime that made it. The next call dials again.
    pub async fn hang_up(&self) {
        *self.stub.lock().await = None;
    }

    /// Takes `id` to stand for the submission of this uid, which an earlier client has seen, and for no other.
    pub fn knowing(self, id: SubmissionId, uid: String) -> Self {
        Self { uids: HashMap::from([(id, uid)]).into(), ..self }
    }

    /// Queues a solve. An empty name or key is none.
    pub async fn submit(&self, name: &str, request_key: &str, solve: Solve) -> Result<SubmissionId> {
        self.submit_work(name, request_key, Work::Solve(solve.into()), None).await
    }

    /// Queues a batch. The same batch under the same key gives the same id.
    pub async fn submit_batch(&self, name: &str, request_key: &str, trials: &[Trial]) -> Result<SubmissionId> {
        self.submit_batch_of(None, name, request_key, trials).await
    }

    /// The same, with the study that the batch belongs to, so that any client can collect it.
    pub async fn submit_batch_of(
        &self,
        study: Option<v1::Study>,
        name: &str,
        request_key: &str,
        trials: &[Trial],
    ) -> Result<SubmissionId> {
        let batch = v1::Batch { trials: trials.iter().map(Into::into).collect() };
        self.submit_work(name, request_key, Work::Batch(batch), study).await
    }

    /// Queues a whole study, which the coordinator takes apart into its runs.
    pub async fn submit_study(&self, request: v1::SubmitStudyRequest) -> Result<SubmissionId> {
        let has_key = !request.request_key.is_empty();
        self.queue(request, has_key, |mut stub, request| async move { stub.submit_study(request).await }).await
    }

    async fn submit_work(
        &self,
        name: &str,
        request_key: &str,
        work: Work,
        study: Option<v1::Study>,
    ) -> Result<SubmissionId> {
        let request = v1::SubmitRequest { work: Some(work), name: name.into(), request_key: request_key.into(), study };
        self.queue(request, !request_key.is_empty(), |mut stub, request| async move { stub.submit(request).await })
            .await
    }

    async fn queue<Q: Clone, F>(&self, request: Q, has_key: bool, call: impl Fn(Stub, Q) -> F) -> Result<SubmissionId>
    where
        F: Future<Output = Result<Response<v1::Submission>, Status>>,
    {
        // It would pass over the fields that it does not know, and so do other work than was asked for.
        if self.cluster().await?.revision < REVISION {
            return Err(refusal(
                Code::FailedPrecondition,
                "the coordinator is older than this mombo",
                "upgrade it first",
            ));
        }
        let submitted = if has_key { self.repeating(request, call).await } else { self.once(request, call).await };
        let v1::Submission { id, uid, .. } = submitted?;
        self.uids.lock().unwrap_or_else(PoisonError::into_inner).insert(id, uid);
        Ok(id)
    }

    fn name(&self, id: SubmissionId) -> v1::SubmissionId {
        let uid = self.uids.lock().unwrap_or_else(PoisonError::into_inner).get(&id).cloned();
        v1::SubmissionId { id, uid: uid.unwrap_or_default() }
    }

    /// How far a submission has come.
    pub async fn submission(&self, id: SubmissionId) -> Result<v1::Submission> {
        let found = self.repeating(self.name(id), |mut stub, id| async move { stub.get_submission(id).await }).await?;
        self.uids.lock().unwrap_or_else(PoisonError::into_inner).insert(id, found.uid.clone());
        Ok(found)
    }

    /// The newest `count` submissions.
    pub async fn submissions(&self, count: usize) -> Result<Vec<v1::Submission>> {
        let (mut submissions, mut page_token) = (Vec::new(), String::new());
        loop {
            let page_size = (count - submissions.len()).min(1000) as u32;
            let request = v1::ListSubmissionsRequest { page_size, page_token };
            let page =
                self.repeating(request, |mut stub, page| async move { stub.list_submissions(page).await }).await?;
            submissions.extend(page.submissions);
            page_token = page.next_page_token;
            if page_token.is_empty() || submissions.len() >= count {
                return Ok(submissions);
            }
        }
    }

    /// The workers and the queue.
    pub async fn cluster(&self) -> Result<v1::Cluster> {
        self.repeating(v1::GetClusterRequest {}, |mut stub, all| async move { stub.get_cluster(all).await }).await
    }

    /// What the standard health service says.
    pub async fn is_healthy(&self) -> Result<bool> {
        let answer = HealthClient::new(self.access.dial().await?).check(HealthCheckRequest::default()).await;
        Ok(self.answer(answer).await?.status() == ServingStatus::Serving)
    }

    /// The merged front of a solve, or of one trial of a batch.
    pub async fn front(&self, id: SubmissionId, trial: u32) -> Result<v1::Front> {
        self.front_of(v1::GetFrontRequest { id, trial, ..Default::default() }).await
    }

    /// Any merged front.
    pub async fn front_of(&self, mut request: v1::GetFrontRequest) -> Result<v1::Front> {
        request.uid = self.name(request.id).uid;
        self.repeating(request, |mut stub, request| async move { stub.get_front(request).await }).await
    }

    /// Shows a solve's front to `see` whenever it moves, and gives the solve's status at its end.
    pub async fn watch(&self, id: SubmissionId, mut see: impl FnMut(&v1::Front)) -> Result<v1::Submission> {
        loop {
            let watch = |mut stub: Stub, id| async move { stub.watch_front(id).await };
            let mut fronts = self.repeating(self.name(id), watch).await?;
            // If the stream breaks, the next call finds out why.
            while let Ok(Some(front)) = fronts.message().await {
                see(&front);
                if let Some(ended) = front.submission.filter(|submission| submission.ended_at.is_some()) {
                    return Ok(ended);
                }
            }
            sleep(PAUSE).await;
        }
    }

    /// The result of a merged front, with whatever else is asked for.
    pub async fn plan(&self, mut request: v1::GetPlanRequest) -> Result<v1::ResultDocument> {
        request.front.iter_mut().for_each(|front| front.uid = self.name(front.id).uid);
        self.repeating(request, |mut stub, request| async move { stub.get_plan(request).await }).await
    }

    /// How a solve's front moved over time.
    pub async fn history(&self, id: SubmissionId) -> Result<Vec<v1::Snapshot>> {
        let get = |mut stub: Stub, id| async move { stub.get_history(id).await };
        Ok(self.repeating(self.name(id), get).await?.snapshots)
    }

    /// The runs of a batch that ended after the first `skip`.
    pub async fn runs(&self, id: SubmissionId, skip: u32) -> Result<RunPage> {
        let request = v1::ListRunsRequest { id, uid: self.name(id).uid, skip, page_size: 1000 };
        let page = self.repeating(request, |mut stub, page| async move { stub.list_runs(page).await }).await?;
        let next = skip + page.runs.len() as u32;
        Ok(RunPage { runs: try_all(page.runs)?, next, ended: page.last })
    }

    /// Which algorithm of a batch is ahead. An empty `baseline` is the first.
    pub async fn standings(&self, id: SubmissionId, baseline: &str) -> Result<v1::Standings> {
        let request = v1::GetStandingsRequest { id, uid: self.name(id).uid, baseline: baseline.into() };
        self.repeating(request, |mut stub, request| async move { stub.get_standings(request).await }).await
    }

    /// The study that a batch belongs to.
    pub async fn study(&self, id: SubmissionId) -> Result<v1::Study> {
        self.repeating(self.name(id), |mut stub, id| async move { stub.get_study(id).await }).await
    }

    /// Adds to a solve's budget.
    pub async fn extend(&self, id: SubmissionId, more: mombo_search::Budget) -> Result<v1::Submission> {
        let request = v1::ExtendRequest { id, uid: self.name(id).uid, budget: Some(more.into()) };
        self.once(request, |mut stub, more| async move { stub.extend(more).await }).await
    }

    /// Stops a submission, and keeps what it found.
    pub async fn cancel(&self, id: SubmissionId) -> Result<v1::Submission> {
        self.repeating(self.name(id), |mut stub, id| async move { stub.cancel(id).await }).await
    }

    /// Stops a submission, and forgets it.
    pub async fn delete(&self, id: SubmissionId) -> Result<()> {
        self.once(self.name(id), |mut stub, id| async move { stub.delete(id).await }).await.map(drop)
    }

    /// A copy of the whole state, in pieces.
    pub async fn backup(&self) -> Result<Streaming<v1::Chunk>> {
        self.repeating(v1::BackupRequest {}, |mut stub, all| async move { stub.backup(all).await }).await
    }

    /// For a call that must not be made twice: it waits for a connection, but not for a second chance.
    async fn once<Q, A, F>(&self, request: Q, call: impl FnOnce(Stub, Q) -> F) -> Result<A>
    where
        F: Future<Output = Result<Response<A>, Status>>,
    {
        // An old connection may be to a coordinator that has gone.
        self.hang_up().await;
        let stub = self.retry(|| self.stub()).await?;
        self.answer(call(stub, request).await).await
    }

    async fn repeating<Q: Clone, A, F>(&self, request: Q, call: impl Fn(Stub, Q) -> F) -> Result<A>
    where
        F: Future<Output = Result<Response<A>, Status>>,
    {
        self.retry(|| async { self.answer(call(self.stub().await?, request.clone()).await).await }).await
    }

    async fn retry<A, F: Future<Output = Result<A>>>(&self, attempt: impl Fn() -> F) -> Result<A> {
        let mut away_since = None;
        let mut has_redialled = false;
        loop {
            match attempt().await {
                Err(status)
                    if status.code() == Code::Unavailable
                        && away_since.get_or_insert_with(Instant::now).elapsed() < self.retry_for =>
                {
                    sleep(PAUSE).await;
                }
                // The token may have been rotated since it was read.
                Err(status) if status.code() == Code::Unauthenticated && !has_redialled => has_redialled = true,
                outcome => return outcome,
            }
        }
    }

    async fn stub(&self) -> Result<Stub> {
        let mut stub = self.stub.lock().await;
        let connected = match stub.take() {
            Some(connected) => connected,
            None => CoordinatorClient::new(self.access.dial().await?).max_decoding_message_size(usize::MAX),
        };
        Ok(stub.insert(connected).clone())
    }

    /// After any failure the next call dials again, and so reads the address and the token again.
    async fn answer<A>(&self, response: Result<Response<A>, Status>) -> Result<A> {
        if response.is_err() {
            self.hang_up().await;
        }
        response.map(Response::into_inner).map_err(|status| classify(&self.access.coordinator, status))
    }
}
