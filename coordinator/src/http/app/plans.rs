//! Adding, reading, changing and deleting plans.

use std::time::Duration;

use axum::body::{HttpBody, to_bytes};
use axum::extract::{Request, State};
use axum::http::StatusCode;
use axum::{Extension, Json};
use mombo_app::{
    Changes, DraftView, FiguresView, JobsView, Precision, Record, UPLOAD_BYTES, Upload, Workspace, too_large,
};
use mombo_model::{Error, Order};
use serde_json::{Value, json};
use tokio::time::timeout;

use super::{App, Named, Shared};
use crate::http::guard::MayWrite;
use crate::http::query::Query;
use crate::http::refusal::Refusal;

/// How long an upload may take, so that a stalled one does not keep its turn.
const UPLOAD_PATIENCE: Duration = Duration::from_secs(300);

type Reply<T = Value> = Result<Json<T>, Refusal>;

pub(super) async fn list(State(app): Shared, Extension(MayWrite(may_write)): Extension<MayWrite>) -> Reply {
    let mut entries = Vec::new();
    for record in app.on(&app.quick, |plans| plans.list()).await? {
        let has_ended = app.has_ended(&record).await?;
        entries.push(json!({
            "id": record.id,
            "name": record.name,
            "createdAt": record.created_at,
            "size": record.shown().map(|search| &search.size),
            "state": if has_ended { "ready" } else { record.state() },
            "isUpdate": record.earlier.is_some(),
        }));
    }
    Ok(Json(json!({"mayWrite": may_write, "plans": entries})))
}

/// The body is the file. `earlier` names the plan that it updates.
pub(super) async fn add(State(app): Shared, query: Query, request: Request) -> Reply {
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
    app.add(query.get("name").unwrap_or_default(), bytes, &query).await
}

pub(super) async fn add_example(State(app): Shared, query: Query) -> Reply {
    let (name, bytes) = mombo_web::site::EXAMPLE;
    app.add(name, bytes.to_vec(), &query).await
}

impl App {
    async fn add(&self, name: &str, bytes: Vec<u8>, query: &Query) -> Reply {
        let earlier = match query.get("earlier") {
            Some(id) => Some(self.settled(self.record(id).await?).await?),
            None => None,
        };
        let upload =
            Upload { name: name.into(), bytes, now: query.get("now").and_then(|now| now.parse().ok()), earlier };
        Ok(Json(json!({"id": self.on(&self.reading, |plans| plans.add(upload)).await?.id})))
    }
}

pub(super) async fn change(State(app): Shared, Named(record): Named, Json(changes): Json<Changes>) -> Reply {
    app.on(&app.reading, move |plans| plans.change(&record, changes)).await?;
    Ok(Json(json!({})))
}

pub(super) async fn delete(State(app): Shared, Named(Record { id, searching, planned, .. }): Named) -> Reply {
    app.on(&app.quick, move |plans| plans.delete(&id)).await?;
    for search in searching.into_iter().chain(planned) {
        app.discard(search.submission).await;
    }
    Ok(Json(json!({})))
}

pub(super) async fn workbook(State(app): Shared, Named(record): Named) -> Reply<DraftView> {
    app.on(&app.reading, move |plans| Ok(Json(plans.draft(&record)?.view()))).await
}

pub(super) async fn jobs(State(app): Shared, Named(record): Named) -> Reply<JobsView> {
    app.on(&app.pricing, move |plans| Ok(Json(plans.workspace(&record)?.jobs()))).await
}

/// What a sequence gives; with `estimate`, at once and roughly.
pub(super) async fn figures(State(app): Shared, Named(record): Named, query: Query) -> Reply<FiguresView> {
    let (pool, precision) = match query.get("estimate") {
        Some(_) => (&app.quick, Precision::Estimate),
        None => (&app.pricing, Precision::Full),
    };
    app.on(pool, move |plans| {
        let workspace = plans.workspace(&record)?;
        Ok(Json(workspace.figures(&sequence(&query, &record, &workspace)?, precision)))
    })
    .await
}

/// The sequence that a request names as `3-1-2`, or else the plan's own.
pub(super) fn sequence(query: &Query, record: &Record, workspace: &Workspace) -> Result<Order, Error> {
    let numbers = |text: &str| text.split('-').map(|job| job.parse().unwrap_or(0)).collect::<Vec<u32>>();
    let own = record.sequence.clone().filter(|_| record.searching.is_none());
    workspace.sequence(query.get("sequence").map(numbers).or(own).as_deref())
}
