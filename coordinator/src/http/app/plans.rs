//! Adding, reading, changing, searching and deleting plans.

use std::time::Duration;

use axum::body::{HttpBody, to_bytes};
use axum::extract::{Path, Query, Request, State};
use axum::http::StatusCode;
use axum::{Extension, Json};
use mombo_app::{
    Browser, Changes, DraftView, FiguresView, JobsView, PlanLink, PlanList, PlanStatus, Plans, Precision, UPLOAD_BYTES,
    Upload, too_large,
};
use serde::Deserialize;
use tokio::time::timeout;

use super::{App, Named, Shared};
use crate::http::guard::MayWrite;
use crate::http::refusal::Refusal;

/// How long an upload may take, so that a stalled one does not keep its turn.
const UPLOAD_PATIENCE: Duration = Duration::from_secs(300);

type Reply<T = ()> = Result<Json<T>, Refusal>;

pub(super) async fn list(State(app): Shared, Extension(MayWrite(may_write)): Extension<MayWrite>) -> Reply<PlanList> {
    Ok(Json(PlanList { may_write, is_kept: app.is_kept, plans: app.on(&app.asking, Plans::list).await? }))
}

#[derive(Deserialize)]
pub(super) struct UploadQuery {
    #[serde(default)]
    name: String,
    /// What the planner's clock shows.
    now: Option<String>,
    /// See [`Browser`].
    #[serde(default)]
    browser: String,
    zone: Option<String>,
    /// The id of the plan that it updates.
    earlier: Option<String>,
}

/// The body is the file.
pub(super) async fn add(State(app): Shared, Query(query): Query<UploadQuery>, request: Request) -> Reply<PlanLink> {
    let refusal = || Refusal::from(too_large()).with_code(StatusCode::PAYLOAD_TOO_LARGE);
    if request.body().size_hint().lower() > UPLOAD_BYTES as u64 {
        return Err(refusal());
    }
    let _turn = app.uploads.acquire().await;
    let bytes = match timeout(UPLOAD_PATIENCE, to_bytes(request.into_body(), UPLOAD_BYTES)).await {
        Ok(Ok(bytes)) => bytes.into(),
        // Or else the sender has gone, and hears nothing.
        Ok(Err(_)) => return Err(refusal()),
        Err(_) => return Err(Refusal::new(StatusCode::REQUEST_TIMEOUT, "the file did not arrive", "try again")),
    };
    app.add(query, bytes).await
}

pub(super) async fn add_example(State(app): Shared, Query(query): Query<UploadQuery>) -> Reply<PlanLink> {
    let (name, bytes) = mombo_web::site::EXAMPLE;
    app.add(UploadQuery { name: name.into(), ..query }, bytes.to_vec()).await
}

impl App {
    async fn add(
        &self,
        UploadQuery { name, now, browser, zone, earlier }: UploadQuery,
        bytes: Vec<u8>,
    ) -> Reply<PlanLink> {
        let earlier = match earlier {
            Some(id) => Some(self.settled(self.record(id).await?).await?),
            None => None,
        };
        let browser = zone.map(|zone| Browser { id: browser, zone });
        let upload = Upload { name, bytes, now: now.and_then(|now| now.parse().ok()), browser, earlier };
        Ok(Json(self.with_room(&self.reading, |plans| plans.add(upload)).await?.into()))
    }
}

pub(super) async fn status(
    State(app): Shared,
    Named(record): Named,
    Extension(MayWrite(may_write)): Extension<MayWrite>,
) -> Reply<PlanStatus> {
    app.on(&app.waiting, move |plans| plans.status(record, may_write)).await.map(Json)
}

pub(super) async fn change(State(app): Shared, Named(record): Named, Json(changes): Json<Changes>) -> Reply {
    app.with_room(&app.reading, move |plans| plans.change(&record, changes)).await.map(Json)
}

/// It takes the id alone, since the record may be damaged.
pub(super) async fn delete(State(app): Shared, Path(id): Path<String>) -> Reply {
    app.on(&app.asking, move |plans| plans.delete(&id)).await.map(Json)
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct SearchLength {
    seconds: Option<f64>,
}

pub(super) async fn search(State(app): Shared, Named(record): Named, Json(length): Json<SearchLength>) -> Reply {
    app.with_room(&app.reading, move |plans| plans.search(&record, length.seconds)).await.map(Json)
}

pub(super) async fn stop(State(app): Shared, Named(record): Named) -> Reply {
    app.on(&app.asking, move |plans| plans.stop(&record)).await.map(Json)
}

pub(super) async fn workbook(State(app): Shared, Named(record): Named) -> Reply<DraftView> {
    app.with_room(&app.reading, move |plans| Ok(plans.draft(&record)?.view())).await.map(Json)
}

pub(super) async fn jobs(State(app): Shared, Named(record): Named) -> Reply<JobsView> {
    app.with_room(&app.pricing, move |plans| Ok(plans.workspace(&record)?.jobs())).await.map(Json)
}

#[derive(Deserialize)]
pub(super) struct FiguresQuery {
    sequence: Option<String>,
    /// If it is there at all, the figures come at once and roughly.
    estimate: Option<String>,
}

pub(super) async fn figures(
    State(app): Shared,
    Named(record): Named,
    Query(query): Query<FiguresQuery>,
) -> Reply<FiguresView> {
    let (pool, precision) = match query.estimate {
        Some(_) => (&app.quick, Precision::Estimate),
        None => (&app.pricing, Precision::Full),
    };
    app.with_room(pool, move |plans| {
        let (workspace, order) = plans.with_sequence(&record, query.sequence.as_deref())?;
        Ok(Json(workspace.figures(&order, precision)))
    })
    .await
}
