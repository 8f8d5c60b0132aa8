//! The HTTP side: the planner's app, the operator's page and the metrics. Every path is behind the [`Guard`].

mod app;
mod documents;
mod guard;
mod metrics;
mod overview;
mod pages;
mod query;
mod refusal;
mod standings;

use std::path::Path;
use std::sync::Arc;

use axum::routing::get;
use axum::{Router, middleware};

use self::documents::Documents;
pub(crate) use self::guard::Guard;
use crate::handle::Handle;
use crate::results::Results;
use crate::verifier::Verifier;

pub(crate) fn router(
    handle: Handle,
    verifier: Arc<Verifier>,
    results: Arc<Results>,
    guard: Guard,
    state: &Path,
) -> Router {
    let documents = Documents { results: Arc::clone(&results), handle: handle.clone() };
    Router::new()
        .route("/", get(pages::home))
        .route("/plans/{id}", get(pages::plan))
        .route("/cluster", get(pages::live))
        .route("/assets/{*name}", get(pages::asset))
        .route("/metrics", get(metrics::get))
        .route("/overview.json", get(overview::get))
        .with_state(handle.clone())
        .route("/submissions/{id}/{file}", get(documents::get).with_state(Arc::new(documents)))
        .merge(app::router(handle, verifier, results, state))
        .layer(middleware::from_fn_with_state(guard, guard::admit))
}
