//! The way into the state's thread. Commands that arrive together share one commit.

use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use tokio::sync::{mpsc, oneshot};
use tonic::Status;

use crate::state::State;

/// The commands that may wait. When there are more, the streams that bring them are read more slowly.
const QUEUE: usize = 1024;
/// How often those who wait look whether the thread has stalled.
pub(crate) const STALL_POLL: Duration = Duration::from_millis(250);
/// How often long work looks whether it is still wanted.
pub(crate) const BETWEEN_LOOKS: Duration = Duration::from_millis(100);

type Command = Box<dyn FnOnce(&mut State) + Send>;

#[derive(Clone)]
pub(crate) struct Handle {
    commands: mpsc::Sender<Option<Command>>,
    /// When the thread began the command or the commit that it is at.
    busy_since: Arc<Mutex<Option<Instant>>>,
    stall: Duration,
}

impl Handle {
    /// Starts the thread, which counts as stalled once one step has taken longer than `stall`.
    /// The receiver resolves once it has ended, and has closed the store if all went well.
    pub(crate) fn open(mut state: State, stall: Duration) -> (Self, oneshot::Receiver<()>) {
        let (commands, mut queue) = mpsc::channel::<Option<Command>>(QUEUE);
        let (closed, on_closed) = oneshot::channel();
        let handle = Self { commands, busy_since: Arc::default(), stall };
        let busy_since = Arc::clone(&handle.busy_since);
        let mark = move |since| *busy_since.lock().unwrap_or_else(PoisonError::into_inner) = since;
        std::thread::spawn(move || {
            let mut commands = Vec::new();
            let mut open = true;
            while open && queue.blocking_recv_many(&mut commands, QUEUE) > 0 {
                for command in commands.drain(..) {
                    mark(Some(Instant::now()));
                    match command {
                        Some(command) => command(&mut state),
                        None => open = false,
                    }
                }
                // A failure is logged, and made good by the workers, who send again what was not acknowledged.
                let _ = state.flush();
                mark(None);
            }
            state.close_streams(STOPPING);
            drop(state);
            let _ = closed.send(());
        });
        (handle, on_closed)
    }

    /// Ends the thread, after the commands that are waiting.
    pub(crate) async fn close(&self) {
        let _ = self.commands.send(None).await;
    }

    /// Hands in a command, without waiting for what comes of it.
    pub(crate) async fn send(&self, command: impl FnOnce(&mut State) + Send + 'static) {
        let _ = self.commands.send(Some(Box::new(command))).await;
    }

    /// Runs a function on the state as it is, committed or not.
    pub(crate) async fn call<T: Send + 'static>(
        &self,
        function: impl FnOnce(&mut State) -> T + Send + 'static,
    ) -> Result<T, Status> {
        let (reply, answer) = oneshot::channel();
        self.send(|state| drop(reply.send(function(state)))).await;
        answer.await.map_err(|_| stopping())
    }

    /// Runs a function that sees only what has been committed.
    pub(crate) async fn query<T: Send + 'static>(
        &self,
        function: impl FnOnce(&mut State) -> Result<T, Status> + Send + 'static,
    ) -> Result<T, Status> {
        self.call(|state| {
            let _ = state.flush();
            function(state)
        })
        .await?
    }

    /// A query for a client, which is not left waiting for a disk that does not answer. If it has not begun by then,
    /// it never does.
    pub(crate) async fn request<T: Send + 'static>(
        &self,
        function: impl FnOnce(&mut State) -> Result<T, Status> + Send + 'static,
    ) -> Result<T, Status> {
        let caller = Arc::new(());
        let waits = Arc::downgrade(&caller);
        let query = self.query(move |state| if waits.strong_count() > 0 { function(state) } else { Err(stopping()) });
        tokio::select! {
            answer = query => answer,
            () = self.stalled() => {
                Err(Status::unavailable(format!("its disk has not answered for {} s", self.stall.as_secs_f64())))
            }
        }
    }

    /// Resolves once the state is as `is_so` asks, or is closed. Work that takes only a moment never causes a look.
    pub(crate) async fn until(&self, is_so: impl Fn(&State) -> bool + Copy + Send + 'static) {
        loop {
            tokio::time::sleep(BETWEEN_LOOKS).await;
            if self.call(move |state| is_so(state)).await.unwrap_or(true) {
                return;
            }
        }
    }

    pub(crate) fn is_stalled(&self) -> bool {
        self.busy_since.lock().unwrap_or_else(PoisonError::into_inner).is_some_and(|since| since.elapsed() > self.stall)
    }

    /// Resolves once the thread has stalled.
    pub(crate) async fn stalled(&self) {
        while !self.is_stalled() {
            tokio::time::sleep(STALL_POLL).await;
        }
    }
}

const STOPPING: &str = "the coordinator is stopping";

pub(crate) fn stopping() -> Status {
    Status::unavailable(STOPPING)
}
