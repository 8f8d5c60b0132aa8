//! The workers and the recent submissions, as JSON.

use axum::Json;
use axum::extract;
use mombo_proto::{Overview, OverviewEntry, v1};
use tonic::Status;

use super::refusal::Refusal;
use crate::handle::Handle;
use crate::state::State;

/// The most that are shown of the live submissions, and of the newest.
const SHOWN: usize = 25;

pub(super) async fn get(extract::State(handle): extract::State<Handle>) -> Result<Json<Overview>, Refusal> {
    Ok(Json(handle.request(|state| overview(state)).await?))
}

fn overview(state: &State) -> Result<Overview, Status> {
    let mut statuses = state.list(u64::MAX, SHOWN)?;
    statuses.extend(state.core.statuses().take(SHOWN).filter_map(|status| state.core.status(status.id)));
    statuses.sort_by_key(|status| std::cmp::Reverse(status.id));
    statuses.dedup_by_key(|status| status.id);
    let entry = |status: v1::Submission| {
        // A front that is damaged is left out. Its own page says so.
        let points = status.solve.as_ref().and_then(|_| state.solve_points(status.id).ok());
        OverviewEntry { status, front: points.into_iter().flatten().map(Into::into).collect() }
    };
    let omitted = state.store.count()?.saturating_sub(statuses.len());
    let submissions = statuses.into_iter().map(entry).collect();
    Ok(Overview { now: state.core.now(), cluster: state.cluster(), submissions, omitted })
}
