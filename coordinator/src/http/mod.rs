//! The HTTP side, which only reads. Every path is behind the token.

mod documents;
mod metrics;
mod overview;
mod page;
mod unavailable;

use std::sync::Arc;

use axum::extract::{self, Request};
use axum::http::{StatusCode, header};
use axum::middleware::{self, Next};
use axum::response::{IntoResponse, Response};
use axum::{Router, routing::get};

use crate::auth::{Authenticator, Permission};
use crate::handle::Handle;
use crate::results::Results;

pub(crate) fn router(handle: Handle, results: Arc<Results>, authenticator: Authenticator) -> Router {
    Router::new()
        .route("/", get(page::get))
        .route("/metrics", get(metrics::get))
        .route("/overview.json", get(overview::get))
        .with_state(handle)
        .route("/submissions/{id}/{file}", get(documents::get).with_state(results))
        .layer(middleware::from_fn_with_state(authenticator, admit))
}

async fn admit(extract::State(authenticator): extract::State<Authenticator>, request: Request, next: Next) -> Response {
    let authorization = request.headers().get(header::AUTHORIZATION).map(|value| value.as_bytes());
    if authenticator.check(authorization.unwrap_or_default(), Permission::Read).is_err() {
        let challenge = [(header::WWW_AUTHENTICATE, r#"Basic realm="mombo""#)];
        let help = "Send the token as `Authorization: Bearer TOKEN`, or as the password of any user name.\n";
        return (StatusCode::UNAUTHORIZED, challenge, help).into_response();
    }
    let headers = [(header::CACHE_CONTROL, "no-store"), (header::X_CONTENT_TYPE_OPTIONS, "nosniff")];
    (headers, next.run(request).await).into_response()
}
