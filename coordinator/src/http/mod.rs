//! The HTTP side: the planner's app, the operator's page and the metrics. Every path is behind the [`Guard`].

mod app;
mod documents;
mod guard;
mod metrics;
mod overview;
mod pages;
mod refusal;
mod sign_in;
mod standings;

use std::sync::Arc;

use axum::routing::get;
use axum::{Router, middleware};
use mombo_app::Plans;

pub(crate) use self::guard::Guard;
use crate::results::Results;

/// `is_kept` says whether the state outlasts this process.
pub(crate) fn router(results: Arc<Results>, plans: Arc<Plans>, is_kept: bool, guard: Guard) -> Router {
    let verifier = Arc::clone(&results.verifier);
    Router::new()
        .route("/", get(pages::home))
        .route("/plans/{id}", get(pages::plan))
        .route(sign_in::PATH, get(async || ()))
        .route("/cluster", get(pages::live))
        .route("/assets/{*name}", get(pages::asset))
        .route("/metrics", get(metrics::get))
        .route("/overview.json", get(overview::get))
        .with_state(results.handle.clone())
        .route("/submissions/{id}/{file}", get(documents::get).with_state(results))
        .merge(app::router(plans, verifier, is_kept))
        .layer(middleware::from_fn_with_state(guard, guard::admit))
}
