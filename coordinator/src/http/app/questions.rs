//! The planner's questions. They change nothing, and the long ones end when she stops waiting.

use axum::Json;
use axum::extract::{Query, State};
use mombo_app::{ActualView, DelaysView, Enquiry, ExpeditedView, QuoteView, SuggestionView};
use serde::Deserialize;

use super::{Reply, Seen, Shared};

#[derive(Deserialize)]
pub(super) struct AboutJob {
    job: String,
}

pub(super) async fn quotes(
    State(app): Shared,
    Seen(record): Seen,
    Query(enquiry): Query<Enquiry>,
) -> Reply<Vec<QuoteView>> {
    app.while_awaited(move |plans, monitor| plans.quotes(&record, &enquiry, monitor)).await.map(Json)
}

pub(super) async fn delays(State(app): Shared, Seen(record): Seen, Query(about): Query<AboutJob>) -> Reply<DelaysView> {
    app.with_room(&app.pricing, move |plans| plans.delays(&record, &about.job)).await.map(Json)
}

pub(super) async fn expedited(
    State(app): Shared,
    Seen(record): Seen,
    Query(about): Query<AboutJob>,
) -> Reply<ExpeditedView> {
    app.while_awaited(move |plans, monitor| plans.expedited(&record, &about.job, monitor)).await.map(Json)
}

pub(super) async fn suggestions(State(app): Shared, Seen(record): Seen) -> Reply<Vec<SuggestionView>> {
    app.with_room(&app.answering, move |plans| plans.suggestions(&record)).await.map(Json)
}

pub(super) async fn actual(State(app): Shared, Seen(record): Seen) -> Reply<ActualView> {
    app.with_room(&app.answering, move |plans| plans.actual(&record)).await.map(Json)
}
