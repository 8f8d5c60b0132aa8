//! What the planner's pages ask for. `mombo-app` has the plans; here they meet HTTP and the coordinator's queue.

mod downloads;
mod plans;
mod searches;

use std::collections::HashMap;
use std::path::Path;
use std::sync::Arc;

use axum::Router;
use axum::extract::{self, FromRequestParts};
use axum::http::StatusCode;
use axum::http::request::Parts;
use axum::routing::{get, post};
use mombo_app::{Plans, Record};
use mombo_model::Error;
use tokio::sync::Semaphore;

use super::refusal::Refusal;
use crate::handle::Handle;
use crate::pool::BlockingPool;
use crate::results::Results;
use crate::verifier::Verifier;

/// The uploads that are held in memory at one time.
const UPLOADS: usize = 4;

/// Each kind of work has threads of its own, so that neither a worker nor a drag waits for a large workbook.
struct App {
    plans: Arc<Plans>,
    handle: Handle,
    verifier: Arc<Verifier>,
    results: Arc<Results>,
    uploads: Semaphore,
    /// For the store and for first estimates.
    quick: BlockingPool,
    /// For reading workbooks.
    reading: BlockingPool,
    /// For full figures, reports and timetables.
    pricing: BlockingPool,
}

type Shared = extract::State<Arc<App>>;

pub(super) fn router(handle: Handle, verifier: Arc<Verifier>, results: Arc<Results>, state: &Path) -> Router {
    let (quick, reading, pricing) = (BlockingPool::new(4), BlockingPool::new(2), BlockingPool::new(3));
    let (plans, uploads) = (Arc::new(Plans::in_directory(state)), Semaphore::new(UPLOADS));
    Router::new()
        .route("/template.xlsx", get(downloads::template))
        .route("/plans/{id}/{file}", get(downloads::get))
        .route("/api/example", post(plans::add_example))
        .route("/api/plans", get(plans::list).post(plans::add))
        .route("/api/plans/{id}", get(searches::status).patch(plans::change).delete(plans::delete))
        .route("/api/plans/{id}/workbook", get(plans::workbook))
        .route("/api/plans/{id}/jobs", get(plans::jobs))
        .route("/api/plans/{id}/figures", get(plans::figures))
        .route("/api/plans/{id}/search", post(searches::start).delete(searches::stop))
        .with_state(Arc::new(App { plans, handle, verifier, results, uploads, quick, reading, pricing }))
}

impl App {
    async fn on<T: Send + 'static>(
        &self,
        pool: &BlockingPool,
        work: impl FnOnce(&Plans) -> Result<T, Error> + Send + 'static,
    ) -> Result<T, Refusal> {
        let plans = Arc::clone(&self.plans);
        Ok(pool.run(move || work(&plans)).await??)
    }

    async fn record(&self, id: &str) -> Result<Record, Refusal> {
        let id = id.to_owned();
        let unknown = || Refusal::new(StatusCode::NOT_FOUND, "there is no such plan", "it may have been deleted");
        self.on(&self.quick, move |plans| plans.get(&id)).await?.ok_or_else(unknown)
    }
}

/// The plan that a request's path names.
struct Named(Record);

impl FromRequestParts<Arc<App>> for Named {
    type Rejection = Refusal;

    async fn from_request_parts(parts: &mut Parts, app: &Arc<App>) -> Result<Self, Refusal> {
        let path = extract::Path::<HashMap<String, String>>::from_request_parts(parts, app).await;
        app.record(&path.ok().and_then(|mut path| path.remove("id")).unwrap_or_default()).await.map(Self)
    }
}
