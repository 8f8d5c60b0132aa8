//! A solve's report and its result, which the live page links to.

use std::sync::Arc;

use axum::extract::{self, Path};
use axum::http::{StatusCode, header};
use axum::response::{Html, IntoResponse, Response};
use mombo_proto::{SubmissionId, v1};

use super::unavailable::Unavailable;
use crate::results::Results;

/// The report runs its own script, but as a stranger to this site: it can neither load nor ask for anything.
const POLICY: &str = "sandbox allow-scripts allow-modals allow-downloads; default-src 'none'; script-src 'unsafe-inline'; \
                      style-src 'unsafe-inline'; img-src data:; frame-ancestors 'none'";

pub(super) async fn get(
    extract::State(results): extract::State<Arc<Results>>,
    Path((id, file)): Path<(SubmissionId, String)>,
) -> Result<Response, Unavailable> {
    let front = Some(v1::GetFrontRequest { id, ..Default::default() });
    let document = |report| results.get(v1::GetPlanRequest { front, report, ..Default::default() });
    Ok(match file.as_str() {
        "report.html" => {
            ([(header::CONTENT_SECURITY_POLICY, POLICY)], Html(document(true).await?.report)).into_response()
        }
        "result.json" => ([(header::CONTENT_TYPE, "application/json")], document(false).await?.json).into_response(),
        _ => StatusCode::NOT_FOUND.into_response(),
    })
}
