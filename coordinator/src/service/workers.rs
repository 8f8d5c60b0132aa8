//! The service that workers call.

use std::sync::Arc;
use std::time::Duration;

use mombo_proto::{FromWorker, SessionId, invalid, v1};
use tokio::sync::mpsc;
use tokio::time::timeout;
use tokio_stream::wrappers::ReceiverStream;
use tonic::{Code, Request, Response, Status, Streaming};

use super::stream::{Stream, stream};
use crate::auth::{Credentials, Permission};
use crate::handle::Handle;
use crate::state::Outbox;
use crate::verifier::Verifier;

const HELLO_WITHIN: Duration = Duration::from_secs(30);
/// How long a stream outlives its token.
const RECHECK: Duration = Duration::from_secs(5);

#[derive(Clone)]
pub(super) struct Workers {
    pub(super) handle: Handle,
    pub(super) verifier: Arc<Verifier>,
}

#[tonic::async_trait]
impl v1::workers_server::Workers for Workers {
    type AttachStream = Stream<v1::ToWorker>;
    type FetchInstanceStream = Stream<v1::Chunk>;

    async fn attach(
        &self,
        request: Request<Streaming<v1::FromWorker>>,
    ) -> Result<Response<Self::AttachStream>, Status> {
        let credentials = Credentials::of(&request)?;
        let mut incoming = request.into_inner();
        let first = timeout(HELLO_WITHIN, incoming.message()).await.unwrap_or(Ok(None))?;
        let first = first.map(FromWorker::try_from).transpose();
        let first = first.inspect_err(|status| tracing::warn!(cause = status.message(), "worker refused"))?;
        let Some(FromWorker::Hello(hello)) = first else {
            return Err(invalid("the stream did not begin with a hello", "send one first"));
        };
        tokio::time::sleep(self.handle.call(|state| state.attach_delay()).await?).await;
        let session = hello.session;
        let (outbox, outgoing) = mpsc::channel(1024 + 16 * hello.threads as usize);
        let (weak, this) = (outbox.downgrade(), self.clone());
        // Spawned before anything is awaited, so that no worker is attached without someone to detach it.
        tokio::spawn(async move {
            this.handle.send(|state| state.attach(hello, outbox)).await;
            let ending = this.listen(session, incoming, &credentials, || weak.strong_count() > 0).await;
            let Some(outbox): Option<Outbox> = weak.upgrade() else { return };
            this.handle
                .send(move |state| match ending {
                    Err(status) if matches!(status.code(), Code::InvalidArgument | Code::OutOfRange) => {
                        state.core.on_false_report(session, status.message().to_owned());
                    }
                    ending => {
                        if let Err(status) = ending {
                            let _ = outbox.try_send(Err(status));
                        }
                        state.detach(session, &outbox);
                    }
                })
                .await;
        });
        Ok(Response::new(ReceiverStream::new(outgoing)))
    }

    async fn fetch_instance(
        &self,
        request: Request<v1::FetchInstanceRequest>,
    ) -> Result<Response<Self::FetchInstanceStream>, Status> {
        let (hash, this) = (request.into_inner().hash, self.clone());
        self.handle.send(|state| state.core.totals.instances_sent += 1).await;
        Ok(Response::new(stream(|sender| async move {
            for part in 0.. {
                let Some(data) = this.verifier.part(&hash, part).await? else { break };
                let _ = sender.send(Ok(v1::Chunk { data })).await;
            }
            Ok(())
        })))
    }
}

impl Workers {
    /// Passes a worker's messages to the core, for as long as the state holds the other half of the stream.
    async fn listen(
        &self,
        session: SessionId,
        mut incoming: Streaming<v1::FromWorker>,
        credentials: &Credentials,
        is_attached: impl Fn() -> bool,
    ) -> Result<(), Status> {
        let mut recheck = tokio::time::interval(RECHECK);
        while is_attached() {
            let message = tokio::select! {
                message = incoming.message() => message?,
                _ = recheck.tick() => {
                    credentials.check(Permission::Write)?;
                    continue;
                }
            };
            let Some(message) = message else { break };
            // A kind of message that came after this version is passed over.
            if message.message.is_none() {
                continue;
            }
            let (message, verifier, runtime) =
                (message.try_into()?, Arc::clone(&self.verifier), tokio::runtime::Handle::current());
            self.handle
                .send(move |state| match message {
                    FromWorker::Hello(_) => {}
                    FromWorker::Heartbeat(steps) => state.core.on_heartbeat(session, &steps),
                    FromWorker::Draining => state.core.on_draining(session),
                    FromWorker::Report(report) => {
                        if let Some(check) = state.core.on_report(session, report) {
                            runtime.spawn(verifier.check(check));
                        }
                    }
                })
                .await;
        }
        Ok(())
    }
}
