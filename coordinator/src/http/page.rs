//! The live page: one document, whose script polls the overview.

use axum::http::{StatusCode, header};
use axum::response::{Html, IntoResponse};

pub(super) async fn get() -> Result<impl IntoResponse, StatusCode> {
    let mut nonce = [0; 16];
    getrandom::fill(&mut nonce).map_err(|_| StatusCode::SERVICE_UNAVAILABLE)?;
    let nonce = format!("{:032x}", u128::from_le_bytes(nonce));
    // Names come from users and workers. Should one ever be taken for markup, it can neither run nor load anything.
    let policy = format!(
        "default-src 'none'; script-src 'nonce-{nonce}'; style-src 'nonce-{nonce}'; connect-src 'self'; \
         img-src data:; base-uri 'none'; frame-ancestors 'none'"
    );
    Ok(([(header::CONTENT_SECURITY_POLICY, policy)], Html(mombo_web::live_page(&nonce))))
}
