//! The way into the state's thread. Events that arrive together share one commit.

use tokio::sync::{mpsc, oneshot};
use tonic::Status;

use crate::state::State;

/// The events that may wait. When there are more, the streams that bring them are read more slowly.
const QUEUE: usize = 1024;

type Command = Box<dyn FnOnce(&mut State) + Send>;

#[derive(Clone)]
pub(crate) struct Handle(mpsc::Sender<Option<Command>>);

impl Handle {
    /// Starts the thread. The receiver resolves once it has ended, and has closed the store if all went well.
    pub(crate) fn open(mut state: State) -> (Self, oneshot::Receiver<()>) {
        let (sender, mut queue) = mpsc::channel::<Option<Command>>(QUEUE);
        let (closed, on_closed) = oneshot::channel();
        std::thread::spawn(move || {
            let mut commands = Vec::new();
            let mut open = true;
            while open && queue.blocking_recv_many(&mut commands, QUEUE) > 0 {
                for command in commands.drain(..) {
                    match command {
                        Some(command) => command(&mut state),
                        None => open = false,
                    }
                }
                // A failure is logged, and made good by the workers, who send again what was not acknowledged.
                let _ = state.flush();
            }
            state.close_streams(STOPPING);
            drop(state);
            let _ = closed.send(());
        });
        (Self(sender), on_closed)
    }

    /// Ends the thread, after the commands that are waiting.
    pub(crate) async fn close(&self) {
        let _ = self.0.send(None).await;
    }

    /// Hands in an event, without waiting for what comes of it.
    pub(crate) async fn send(&self, command: impl FnOnce(&mut State) + Send + 'static) {
        let _ = self.0.send(Some(Box::new(command))).await;
    }

    /// Asks a question, which sees only what has been committed.
    pub(crate) async fn query<T: Send + 'static>(
        &self,
        question: impl FnOnce(&mut State) -> Result<T, Status> + Send + 'static,
    ) -> Result<T, Status> {
        self.call(|state| {
            let _ = state.flush();
            question(state)
        })
        .await?
    }

    /// Looks at the state as it is, committed or not.
    pub(crate) async fn call<T: Send + 'static>(
        &self,
        look: impl FnOnce(&mut State) -> T + Send + 'static,
    ) -> Result<T, Status> {
        let (reply, answer) = oneshot::channel();
        self.send(|state| drop(reply.send(look(state)))).await;
        answer.await.map_err(|_| stopping())
    }
}

const STOPPING: &str = "the coordinator is stopping";

pub(crate) fn stopping() -> Status {
    Status::unavailable(STOPPING)
}
