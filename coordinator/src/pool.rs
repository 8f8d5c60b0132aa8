//! Threads for work that would hold up the network's.

use std::sync::Arc;

use tokio::sync::Semaphore;
use tokio::task::spawn_blocking;
use tonic::Status;

use crate::handle::stopping;

/// Heavy work of one kind, on a bounded number of threads, first come first served.
#[derive(Clone)]
pub(crate) struct BlockingPool(Arc<Semaphore>);

impl BlockingPool {
    pub(crate) fn new(threads: usize) -> Self {
        Self(Arc::new(Semaphore::new(threads)))
    }

    pub(crate) async fn run<T: Send + 'static>(&self, work: impl FnOnce() -> T + Send + 'static) -> Result<T, Status> {
        self.run_with(async { Ok(()) }, work).await
    }

    /// Also waits for `room` once its turn has come.
    pub(crate) async fn run_with<T: Send + 'static, R: Send + 'static>(
        &self,
        room: impl Future<Output = Result<R, Status>>,
        work: impl FnOnce() -> T + Send + 'static,
    ) -> Result<T, Status> {
        let turn = Arc::clone(&self.0).acquire_owned().await.map_err(|_| stopping())?;
        let room = room.await?;
        // Both go with the work, which runs on even if its caller hangs up.
        let done = spawn_blocking(move || (work(), turn, room).0).await;
        done.map_err(|panic| Status::internal(panic.to_string()))
    }
}
