//! Bringing a file, which becomes a plan.

use std::time::Duration;

use axum::Json;
use axum::body::{Body, HttpBody};
use axum::extract::{Query, State};
use axum::http::StatusCode;
use mombo_app::{Browser, PlanLink, UPLOAD_BYTES, Upload, too_large};
use mombo_web::site::EXAMPLES;
use serde::Deserialize;
use tokio::sync::SemaphorePermit;
use tokio::time::timeout;
use tokio_stream::StreamExt;

use super::{App, Shared};
use crate::http::refusal::Refusal;

/// The bytes of uploads that are held in memory at one time. Each takes only what has arrived of it, so that one which
/// stalls keeps no other waiting.
pub(super) const HELD_BYTES: usize = 4 * UPLOAD_BYTES;
/// An upload of which nothing arrives for so long is given up, and its memory with it.
const LONGEST_SILENCE: Duration = Duration::from_secs(30);

#[derive(Deserialize)]
pub(super) struct UploadQuery {
    #[serde(default)]
    name: String,
    /// What the planner's clock shows.
    now: Option<String>,
    /// See [`Browser`].
    #[serde(default)]
    browser: String,
    zone: Option<String>,
    /// The id of the plan on whose page it was brought.
    earlier: Option<String>,
    /// The version that this page showed.
    version: Option<u64>,
}

/// The body is the file.
pub(super) async fn add(
    State(app): Shared,
    Query(query): Query<UploadQuery>,
    body: Body,
) -> Result<Json<PlanLink>, Refusal> {
    let (bytes, _room) = app.receive(body).await?;
    app.add(query, bytes).await
}

/// The query names one of the examples, or else means the first.
pub(super) async fn add_example(
    State(app): Shared,
    Query(query): Query<UploadQuery>,
) -> Result<Json<PlanLink>, Refusal> {
    let (name, bytes) = EXAMPLES.into_iter().find(|(name, _)| *name == query.name).unwrap_or(EXAMPLES[0]);
    app.add(UploadQuery { name: name.into(), ..query }, bytes.to_vec()).await
}

impl App {
    /// A file, and the room that it takes among the uploads.
    async fn receive(&self, body: Body) -> Result<(Vec<u8>, SemaphorePermit<'_>), Refusal> {
        let past_limit = || Refusal::from(too_large()).with_code(StatusCode::PAYLOAD_TOO_LARGE);
        let cut_off = || Refusal::new(StatusCode::REQUEST_TIMEOUT, "the file did not arrive", "try again");
        let take_room = |bytes: usize| {
            let cause = "several large files are arriving at once";
            let busy = |_| Refusal::new(StatusCode::SERVICE_UNAVAILABLE, cause, "try again in a minute");
            self.uploads.try_acquire_many(bytes as u32).map_err(busy)
        };
        if body.size_hint().lower() > UPLOAD_BYTES as u64 {
            return Err(past_limit());
        }
        let (mut pieces, mut bytes, mut room) = (body.into_data_stream(), Vec::new(), take_room(0)?);
        while let Some(piece) = timeout(LONGEST_SILENCE, pieces.next()).await.map_err(|_| cut_off())? {
            let piece = piece.map_err(|_| cut_off())?;
            if bytes.len() + piece.len() > UPLOAD_BYTES {
                return Err(past_limit());
            }
            room.merge(take_room(piece.len())?);
            bytes.extend_from_slice(&piece);
        }
        Ok((bytes, room))
    }

    async fn add(&self, query: UploadQuery, bytes: Vec<u8>) -> Result<Json<PlanLink>, Refusal> {
        let UploadQuery { name, now, browser, zone, earlier, version } = query;
        let earlier = match earlier {
            Some(id) => Some(self.at_version(self.record(id).await?, version).await?),
            None => None,
        };
        let browser = zone.map(|zone| Browser { id: browser, zone });
        let upload = Upload { name, bytes, now: now.and_then(|now| now.parse().ok()), browser, earlier };
        Ok(Json(self.with_room(&self.reading, |plans| plans.add(upload)).await?.into()))
    }
}
