//! The pages, and the files that they load. Their scripts ask for the rest.

use std::sync::LazyLock;

use axum::extract::Path;
use axum::http::{StatusCode, header};
use axum::response::{Html, IntoResponse, Response};
use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use mombo_app::UPLOAD_BYTES;
use mombo_web::site::{self, HomePage, LivePage, PlanPage};
use sha2::{Digest, Sha256};

/// A report runs its one script and no other, as a stranger to this site: it can neither load nor ask for anything.
static REPORT_POLICY: LazyLock<String> = LazyLock::new(|| {
    format!(
        "sandbox allow-scripts allow-modals; default-src 'none'; script-src {}; style-src {}; \
         img-src data:; base-uri 'none'; form-action 'none'; frame-ancestors 'self'",
        inline_source(&mombo_web::REPORT_SCRIPT),
        inline_source(mombo_web::STYLE),
    )
});

/// How a policy allows a script or a style that stands in the page.
pub(super) fn inline_source(text: &str) -> String {
    // A browser hashes the text as it has parsed it, with line feeds alone.
    format!("'sha256-{}'", BASE64_STANDARD.encode(Sha256::digest(text.replace("\r\n", "\n"))))
}

pub(super) async fn home() -> Html<String> {
    Html(HomePage { upload_mib: UPLOAD_BYTES >> 20 }.to_string())
}

pub(super) async fn plan() -> Html<String> {
    Html(PlanPage { upload_mib: UPLOAD_BYTES >> 20 }.to_string())
}

pub(super) async fn live() -> Html<String> {
    Html(LivePage.to_string())
}

pub(super) async fn asset(Path(name): Path<String>) -> Result<impl IntoResponse, StatusCode> {
    let (kind, text) = site::asset(&name).ok_or(StatusCode::NOT_FOUND)?;
    Ok(([(header::CONTENT_TYPE, kind)], text))
}

pub(super) fn report(page: impl IntoResponse) -> Response {
    ([(header::CONTENT_SECURITY_POLICY, REPORT_POLICY.as_str())], Html(page)).into_response()
}
