//! Long work, kept off the network's threads.

use std::ops::ControlFlow;
use std::sync::Arc;

use mombo_plan::Monitor;
use tokio::task::spawn_blocking;
use tonic::Status;

/// Runs `work` on a thread of its own. The monitor that it is given breaks off once nobody awaits the result.
pub async fn blocking<T: Send + 'static>(work: impl FnOnce(Monitor) -> T + Send + 'static) -> Result<T, Status> {
    // Whoever gives up waiting drops this.
    let waiting = Arc::new(());
    let waiter = Arc::downgrade(&waiting);
    let mut monitor =
        move |_, _| if waiter.strong_count() > 0 { ControlFlow::Continue(()) } else { ControlFlow::Break(()) };
    spawn_blocking(move || work(&mut monitor)).await.map_err(|panic| Status::internal(panic.to_string()))
}
