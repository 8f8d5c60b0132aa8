//! The routes of the planner's pages. Each hands its request to `mombo-app`, on a thread that may block.

mod downloads;
mod plans;
mod questions;
mod uploads;

use std::collections::HashMap;
use std::sync::Arc;

use axum::extract::{self, FromRequestParts};
use axum::http::StatusCode;
use axum::http::request::Parts;
use axum::routing::{get, patch, post};
use axum::{Json, Router};
use mombo_app::{PlanRecord, Plans};
use mombo_model::Error;
use mombo_plan::Monitor;
use serde::Deserialize;
use tokio::sync::Semaphore;

use super::refusal::Refusal;
use crate::pool::BlockingPool;
use crate::verifier::Verifier;

/// The end of the one path that is posted to, and yet changes nothing. A plan's lists are too long for an address.
pub(super) const FIGURES: &str = "/figures";

/// Each kind of work has threads of its own, so that neither a worker nor a drag waits for a large workbook.
struct App {
    plans: Arc<Plans>,
    /// It has the coordinator's memory.
    verifier: Arc<Verifier>,
    /// False if the state is removed when the coordinator stops.
    is_kept: bool,
    /// A permit for each byte of the uploads that are held in memory.
    uploads: Semaphore,
    /// For what only asks the state.
    asking: BlockingPool,
    /// For what may have to wait until a search's result has been worked out.
    waiting: BlockingPool,
    /// For first estimates.
    quick: BlockingPool,
    /// For reading workbooks.
    reading: BlockingPool,
    /// For full figures, reports and timetables.
    pricing: BlockingPool,
    /// For the questions that take seconds.
    answering: BlockingPool,
}

type Shared = extract::State<Arc<App>>;
type Reply<T = ()> = Result<Json<T>, Refusal>;

pub(super) fn router(plans: Arc<Plans>, verifier: Arc<Verifier>, is_kept: bool) -> Router {
    let app = App {
        plans,
        verifier,
        is_kept,
        uploads: Semaphore::new(uploads::HELD_BYTES),
        asking: BlockingPool::new(4),
        waiting: BlockingPool::new(32),
        quick: BlockingPool::new(4),
        reading: BlockingPool::new(2),
        pricing: BlockingPool::new(3),
        answering: BlockingPool::new(2),
    };
    Router::new()
        .route("/template.xlsx", get(downloads::template))
        .route("/plans/{id}/{file}", get(downloads::get))
        .route("/api/example", post(uploads::add_example))
        .route("/api/plans", get(plans::list).post(uploads::add))
        .route("/api/plans/{id}", get(plans::status).delete(plans::delete))
        .route("/api/plans/{id}/actions", post(plans::act))
        .route("/api/plans/{id}/browser", post(plans::adopt))
        .route("/api/plans/{id}/workbook", get(plans::workbook))
        .route("/api/plans/{id}/answered", get(downloads::answered))
        .route("/api/plans/{id}/changed", get(downloads::changed))
        .route("/api/plans/{id}/quotes", get(questions::quotes))
        .route("/api/plans/{id}/delays", get(questions::delays))
        .route("/api/plans/{id}/expedited", get(questions::expedited))
        .route("/api/plans/{id}/suggestions", get(questions::suggestions))
        .route("/api/plans/{id}/actual", get(questions::actual))
        .route("/api/plans/{id}/jobs", get(plans::jobs))
        .route(&format!("/api/plans/{{id}}{FIGURES}"), post(plans::figures))
        .route("/api/plans/{id}/search", patch(plans::extend).delete(plans::stop))
        .with_state(Arc::new(app))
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

    /// Like [`on`](Self::on), once there is memory. `work` must not wait for a search's result, which needs some too.
    async fn with_room<T: Send + 'static>(
        &self,
        pool: &BlockingPool,
        work: impl FnOnce(&Plans) -> Result<T, Error> + Send + 'static,
    ) -> Result<T, Refusal> {
        let plans = Arc::clone(&self.plans);
        Ok(pool.run_with(self.verifier.room_for_the_app(), move || work(&plans)).await??)
    }

    /// Like [`with_room`](Self::with_room), for a question whose work is broken off when its page hangs up.
    async fn while_awaited<T: Send + 'static>(
        &self,
        work: impl FnOnce(&Plans, Monitor) -> Result<T, Error> + Send + 'static,
    ) -> Result<T, Refusal> {
        let (plans, room) = (Arc::clone(&self.plans), self.verifier.room_for_the_app());
        Ok(self.answering.run_watched(room, move |monitor| work(&plans, monitor)).await??)
    }

    async fn record(&self, id: String) -> Result<PlanRecord, Refusal> {
        let unknown = || Refusal::new(StatusCode::NOT_FOUND, "there is no such plan", "it may have been deleted");
        self.on(&self.asking, move |plans| plans.get(&id)).await?.ok_or_else(unknown)
    }

    /// The plan in the version that a page shows. Without one it is the latest, with any result that has just come.
    async fn at_version(&self, record: PlanRecord, version: Option<u64>) -> Result<PlanRecord, Refusal> {
        let Some(version) = version else { return self.on(&self.waiting, |plans| plans.settled(record)).await };
        self.on(&self.asking, move |plans| plans.at_version(record, version)).await?.ok_or_else(out_of_date)
    }
}

fn out_of_date() -> Refusal {
    Refusal::new(StatusCode::CONFLICT, "the plan has changed since this page showed it", "show the latest plan")
}

/// The plan that a request's path names.
struct Named(PlanRecord);

impl FromRequestParts<Arc<App>> for Named {
    type Rejection = Refusal;

    async fn from_request_parts(parts: &mut Parts, app: &Arc<App>) -> Result<Self, Refusal> {
        let path = extract::Path::<HashMap<String, String>>::from_request_parts(parts, app).await;
        app.record(path.ok().and_then(|mut path| path.remove("id")).unwrap_or_default()).await.map(Self)
    }
}

/// That plan in the version that the request's query names, and with the unsaved changes of a preview.
struct Seen(PlanRecord);

#[derive(Deserialize)]
struct SeenQuery {
    version: Option<u64>,
    preview: Option<u32>,
}

impl FromRequestParts<Arc<App>> for Seen {
    type Rejection = Refusal;

    async fn from_request_parts(parts: &mut Parts, app: &Arc<App>) -> Result<Self, Refusal> {
        let Named(record) = Named::from_request_parts(parts, app).await?;
        let query = extract::Query::try_from_uri(&parts.uri);
        let malformed = |error| Refusal::new(StatusCode::BAD_REQUEST, error, "follow a link of the plan's page");
        match query.map_err(malformed)?.0 {
            SeenQuery { preview: Some(key), .. } => app.plans.previewed(&record.id, key).ok_or_else(out_of_date),
            SeenQuery { version, .. } => app.at_version(record, version).await,
        }
        .map(Self)
    }
}
