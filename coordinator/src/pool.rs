//! Threads for work that would hold up the network's.

use std::sync::Arc;

use mombo_plan::Monitor;
use mombo_proto::blocking;
use tokio::sync::Semaphore;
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

    /// For work that gives nothing if its monitor breaks off, which it does once the caller has hung up.
    pub(crate) async fn run_while_awaited<T: Send + 'static>(
        &self,
        work: impl FnOnce(Monitor) -> Option<T> + Send + 'static,
    ) -> Result<T, Status> {
        let turn = Arc::clone(&self.0).acquire_owned().await.map_err(|_| stopping())?;
        blocking(move |monitor| (work(monitor), turn).0).await?.ok_or_else(stopping)
    }

    /// Also waits for `room` once its turn has come.
    pub(crate) async fn run_with<T: Send + 'static, R: Send + 'static>(
        &self,
        room: impl Future<Output = Result<R, Status>>,
        work: impl FnOnce() -> T + Send + 'static,
    ) -> Result<T, Status> {
        self.run_watched(room, |_| work()).await
    }

    /// The same, with a monitor that breaks off once the caller has hung up.
    pub(crate) async fn run_watched<T: Send + 'static, R: Send + 'static>(
        &self,
        room: impl Future<Output = Result<R, Status>>,
        work: impl FnOnce(Monitor) -> T + Send + 'static,
    ) -> Result<T, Status> {
        let turn = Arc::clone(&self.0).acquire_owned().await.map_err(|_| stopping())?;
        let room = room.await?;
        // Both go with the work, which may run on after its caller has hung up.
        blocking(move |monitor| (work(monitor), turn, room).0).await
    }
}
