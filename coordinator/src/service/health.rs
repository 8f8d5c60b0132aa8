//! The standard health service, which needs no token since a probe has none to give.

use tonic::service::Routes;
use tonic_health::ServingStatus;
use tonic_health::server::health_reporter;

use crate::handle::{Handle, STALL_POLL};

/// The empty name stands for the whole server.
const SERVICES: [&str; 3] = ["", "mombo.v1.Coordinator", "mombo.v1.Workers"];

/// The service, and the task that keeps its answer true.
pub(crate) async fn health(handle: Handle) -> (Routes, impl Future<Output = ()>) {
    let (reporter, service) = health_reporter();
    let report = move |status| {
        let reporter = reporter.clone();
        async move {
            for name in SERVICES {
                reporter.set_service_status(name, status).await;
            }
        }
    };
    report(ServingStatus::Serving).await;
    let watch = async move {
        loop {
            handle.stalled().await;
            tracing::error!("the state's disk does not answer");
            report(ServingStatus::NotServing).await;
            while handle.is_stalled() {
                tokio::time::sleep(STALL_POLL).await;
            }
            tracing::info!("the state's disk answers again");
            report(ServingStatus::Serving).await;
        }
    };
    (Routes::new(service), watch)
}
