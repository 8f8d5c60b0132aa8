//! Any submission's report and its result, which the live page links to.

use std::sync::Arc;

use axum::Json;
use axum::extract::{self, Path, Query};
use axum::http::{StatusCode, header};
use axum::response::{Html, IntoResponse, Response};
use mombo_proto::{SubmissionId, v1};
use serde::Deserialize;

use super::pages;
use super::refusal::Refusal;
use super::standings;
use crate::results::Results;

#[derive(Deserialize)]
pub(super) struct FrontQuery {
    trial: Option<u32>,
    #[serde(default)]
    instance: String,
}

/// A batch's report is its standings, unless `trial` or `instance` names one of its fronts.
pub(super) async fn get(
    extract::State(results): extract::State<Arc<Results>>,
    Path((id, file)): Path<(SubmissionId, String)>,
    Query(FrontQuery { trial, instance }): Query<FrontQuery>,
) -> Result<Response, Refusal> {
    if trial.is_none() && instance.is_empty() && matches!(file.as_str(), "report.html" | "standings.json") {
        match standings::page(&results, id).await? {
            Some(page) if file == "report.html" => return Ok(Html(page.to_string()).into_response()),
            Some(page) => return Ok(Json(page).into_response()),
            None => {}
        }
    }
    let front = Some(v1::GetFrontRequest { id, trial: trial.unwrap_or(0), instance, ..Default::default() });
    let document = |report| results.get(v1::GetPlanRequest { front, report, ..Default::default() });
    Ok(match file.as_str() {
        "report.html" => pages::report(document(true).await?.report),
        "result.json" => ([(header::CONTENT_TYPE, "application/json")], document(false).await?.json).into_response(),
        _ => StatusCode::NOT_FOUND.into_response(),
    })
}
