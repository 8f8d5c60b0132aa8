//! Reading, changing, searching and deleting plans.

use axum::extract::{Path, State};
use axum::{Extension, Json};
use mombo_app::{ActionRequest, Browser, DraftView, FiguresView, JobsView, PlanList, PlanStatus, Plans, Preview};
use serde::Deserialize;

use super::{Named, Reply, Seen, Shared, out_of_date};
use crate::http::guard::MayWrite;

pub(super) async fn list(State(app): Shared, Extension(MayWrite(may_write)): Extension<MayWrite>) -> Reply<PlanList> {
    Ok(Json(PlanList { may_write, is_kept: app.is_kept, plans: app.on(&app.asking, Plans::list).await? }))
}

pub(super) async fn status(
    State(app): Shared,
    Named(record): Named,
    Extension(MayWrite(may_write)): Extension<MayWrite>,
) -> Reply<PlanStatus> {
    app.on(&app.waiting, move |plans| plans.status(record, may_write)).await.map(Json)
}

/// Answers with the version that the action has made.
pub(super) async fn act(State(app): Shared, Named(record): Named, Json(request): Json<ActionRequest>) -> Reply<u64> {
    app.with_room(&app.reading, move |plans| plans.act(&record, request)).await?.map(Json).ok_or_else(out_of_date)
}

pub(super) async fn adopt(State(app): Shared, Named(record): Named, Json(browser): Json<Browser>) -> Reply {
    app.with_room(&app.reading, move |plans| plans.adopt(&record, &browser)).await.map(Json)
}

/// It takes the id alone, since the record may be damaged.
pub(super) async fn delete(State(app): Shared, Path(id): Path<String>) -> Reply {
    app.on(&app.asking, move |plans| plans.delete(&id)).await.map(Json)
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct MoreTime {
    seconds: f64,
}

pub(super) async fn extend(State(app): Shared, Seen(record): Seen, Json(more): Json<MoreTime>) -> Reply {
    app.on(&app.asking, move |plans| plans.extend(&record, more.seconds)).await.map(Json)
}

pub(super) async fn stop(State(app): Shared, Seen(record): Seen) -> Reply {
    app.on(&app.asking, move |plans| plans.stop(&record)).await.map(Json)
}

pub(super) async fn workbook(State(app): Shared, Seen(record): Seen) -> Reply<DraftView> {
    app.with_room(&app.reading, move |plans| Ok(plans.draft(&record)?.view())).await.map(Json)
}

pub(super) async fn jobs(State(app): Shared, Seen(record): Seen) -> Reply<JobsView> {
    app.with_room(&app.pricing, move |plans| Ok(plans.workspace(&record)?.jobs())).await.map(Json)
}

pub(super) async fn figures(
    State(app): Shared,
    Named(record): Named,
    Json(preview): Json<Preview>,
) -> Reply<FiguresView> {
    let record = app.at_version(record, Some(preview.version)).await?;
    let pool = if preview.is_estimate { &app.quick } else { &app.pricing };
    app.with_room(pool, move |plans| plans.figures(record, &preview)).await?.map(Json).ok_or_else(out_of_date)
}
