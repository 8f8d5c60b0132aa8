//! Metrics for Prometheus, read from the state at each scrape.

use axum::extract;
use axum::http::header;
use axum::response::IntoResponse;
use prometheus_client::encoding::text::encode;
use prometheus_client::metrics::counter::ConstCounter;
use prometheus_client::metrics::family::Family;
use prometheus_client::metrics::gauge::{ConstGauge, Gauge};
use prometheus_client::metrics::info::Info;
use prometheus_client::registry::Registry;
use tonic::Status;

use super::refusal::Refusal;
use crate::handle::Handle;
use crate::state::State;

pub(super) async fn get(extract::State(handle): extract::State<Handle>) -> Result<impl IntoResponse, Refusal> {
    let registry = handle.request(|state| Ok(registry(state))).await?;
    let mut text = String::new();
    encode(&mut text, &registry).map_err(|error| Status::internal(error.to_string()))?;
    Ok(([(header::CONTENT_TYPE, "application/openmetrics-text; version=1.0.0; charset=utf-8")], text))
}

fn registry(state: &State) -> Registry {
    let mut registry = Registry::with_prefix("mombo");
    let (cluster, totals) = (state.cluster(), state.core.totals);
    let build = Info::new([("version", cluster.version.clone()), ("commit", cluster.commit.clone())]);
    registry.register("build", "The coordinator's version and commit", build);
    let sum =
        |count: fn(&mombo_proto::v1::Worker) -> u32| cluster.workers.iter().map(count).map(i64::from).sum::<i64>();
    for (name, help, value) in [
        ("workers", "Workers that are attached", cluster.workers.len() as i64),
        ("worker_threads", "Threads of all workers", sum(|worker| worker.threads)),
        ("running_tasks", "Islands and runs at work", sum(|worker| worker.running)),
        ("queued_tasks", "Runs that wait for a thread, and solves that have none", cluster.queued as i64),
        ("tasks", "Tasks that are queued or at work", cluster.queued as i64 + sum(|worker| worker.running)),
        ("live_submissions", "Submissions that have not ended", state.core.statuses().len() as i64),
        ("state_unwritable", "1 if the last write to the state failed", state.fault.is_some().into()),
    ] {
        registry.register(name, help, ConstGauge::new(value));
    }
    for (name, help, value) in [
        ("reports", "Reports from workers", totals.reports),
        ("false_reports", "Reports that were refused as false", totals.false_reports),
        ("leases_lost", "Tasks taken from a worker that died, fell silent or stalled", totals.leases_lost),
        ("evaluations", "Orders that workers have priced", totals.evaluations),
        ("migrants_sent", "Members sent to an island", totals.migrants_sent),
        ("migrants_accepted", "Migrants that entered the island's archive", totals.migrants_accepted),
        ("runs_done", "Runs that ended with a result", totals.runs_done),
        ("runs_failed", "Runs that failed for good", totals.runs_failed),
        ("results", "Results that were worked out, and not just sent again", totals.results),
        ("instances_sent", "Instances that workers have fetched", totals.instances_sent),
    ] {
        registry.register(name, help, ConstCounter::new(value));
    }
    let sizes = Family::<[(&str, u64); 1], Gauge>::default();
    for status in state.core.statuses() {
        if let Some(solve) = status.solve {
            sizes.get_or_create(&[("submission", status.id)]).set(solve.front_size.into());
        }
    }
    registry.register("front_size", "Members in the merged front of each live solve", sizes);
    registry
}
