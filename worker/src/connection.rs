//! The stream to the coordinator: opening it, and opening it again.

use std::time::Duration;

use mombo_proto::v1::workers_client::WorkersClient;
use mombo_proto::{Access, AuthorizedChannel, FromWorker, WORKER_MESSAGE_LIMIT, classify, handshake, v1};
use tokio::sync::mpsc;
use tokio::time::Instant;
use tokio_stream::wrappers::UnboundedReceiverStream;
use tonic::{Code, Status, Streaming};

const FIRST_PAUSE: Duration = Duration::from_millis(50);
/// Short enough that a worker is back well within the lease that a restarted coordinator allows it.
const LONGEST_PAUSE: Duration = Duration::from_secs(2);
/// How long a token that once worked is tried again: a rotated secret reaches its machines one by one.
const ROTATION: Duration = Duration::from_secs(300);

/// An open stream.
pub(crate) struct Connection {
    pub(crate) stub: WorkersClient<AuthorizedChannel>,
    outgoing: mpsc::UnboundedSender<v1::FromWorker>,
    incoming: Streaming<v1::ToWorker>,
}

impl Connection {
    pub(crate) async fn open(access: Access, hello: v1::Hello, pause: Duration) -> Result<Self, Status> {
        tokio::time::sleep(pause).await;
        let mut stub = WorkersClient::new(access.dial().await?).max_decoding_message_size(WORKER_MESSAGE_LIMIT);
        // Unbounded, but a task has one report on its way at a time, and a dead stream is closed by its pings.
        let (outgoing, queue) = mpsc::unbounded_channel();
        let _ = outgoing.send(FromWorker::Hello(hello).into());
        let response = stub.attach(UnboundedReceiverStream::new(queue)).await;
        let incoming =
            response.map_err(|status| classify(&access.coordinator, handshake::explain_refusal(status)))?.into_inner();
        Ok(Self { stub, outgoing, incoming })
    }

    /// A broken stream shows when it is next read.
    pub(crate) fn send(&self, message: FromWorker) {
        let _ = self.outgoing.send(message.into());
    }

    pub(crate) async fn receive(&mut self) -> Result<v1::ToWorker, Status> {
        self.incoming.message().await?.ok_or_else(|| Status::unavailable("it closed the stream"))
    }
}

/// When to dial again, and when to give up.
#[derive(Default)]
pub(crate) struct Backoff {
    pause: Duration,
    was_welcomed: bool,
    refused_since: Option<Instant>,
    last_logged: String,
}

impl Backoff {
    pub(crate) fn on_welcome(&mut self) {
        *self = Self { was_welcomed: true, ..Self::default() };
    }

    /// The pause before the next try, or the error again if trying cannot help.
    pub(crate) fn after(&mut self, error: Status) -> Result<Duration, Status> {
        let hopeless = match error.code() {
            Code::Unauthenticated | Code::PermissionDenied => {
                !self.was_welcomed || self.refused_since.get_or_insert_with(Instant::now).elapsed() > ROTATION
            }
            Code::FailedPrecondition | Code::InvalidArgument => true,
            Code::Unimplemented => !self.was_welcomed,
            _ => false,
        };
        if hopeless {
            return Err(error);
        }
        if self.last_logged != error.message() {
            self.last_logged = error.message().to_owned();
            tracing::warn!(cause = self.last_logged, "no coordinator; dialling until there is one");
        }
        self.pause = (self.pause * 2).clamp(FIRST_PAUSE, LONGEST_PAUSE);
        // Spread out, so that a thousand workers do not come back in the same millisecond.
        Ok(self.pause.mul_f64(0.5 + f64::from(getrandom::u32().unwrap_or(0)) / f64::from(u32::MAX) / 2.0))
    }
}
