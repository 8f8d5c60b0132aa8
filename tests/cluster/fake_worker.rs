//! A worker that says whatever it is told to, on a real stream.
#![allow(dead_code, reason = "the tests and the benchmark each use their own part")]

use mombo_proto::v1::from_worker::Message as Said;
use mombo_proto::v1::to_worker::Message as Heard;
use mombo_proto::v1::workers_client::WorkersClient;
use mombo_proto::{Access, handshake, v1};
use tokio::sync::mpsc;
use tokio_stream::wrappers::UnboundedReceiverStream;
use tonic::{Status, Streaming};

pub(crate) struct FakeWorker {
    outgoing: mpsc::UnboundedSender<v1::FromWorker>,
    incoming: Streaming<v1::ToWorker>,
}

impl FakeWorker {
    /// What a true worker with one thread would say first.
    pub(crate) fn hello(session: u64) -> v1::Hello {
        v1::Hello { session, threads: 1, ..handshake::offer() }
    }

    pub(crate) async fn attach(access: &Access, hello: v1::Hello) -> Result<Self, Status> {
        let (outgoing, queue) = mpsc::unbounded_channel();
        outgoing.send(v1::FromWorker { message: Some(Said::Hello(hello)) }).unwrap();
        let mut stub = WorkersClient::new(access.dial().await.unwrap());
        Ok(Self { outgoing, incoming: stub.attach(UnboundedReceiverStream::new(queue)).await?.into_inner() })
    }

    pub(crate) fn say(&self, message: Said) {
        let _ = self.outgoing.send(v1::FromWorker { message: Some(message) });
    }

    /// Reads until `pick` takes a message, or the stream ends.
    pub(crate) async fn until<T>(&mut self, pick: impl Fn(Heard) -> Option<T>) -> Result<T, Status> {
        loop {
            let heard = self.incoming.message().await?.and_then(|heard| heard.message);
            if let Some(picked) = pick(heard.ok_or_else(|| Status::unavailable("the stream ended"))?) {
                return Ok(picked);
            }
        }
    }

    /// The lease of its next task.
    pub(crate) async fn lease(&mut self) -> u64 {
        self.until(|heard| if let Heard::Assignment(task) = heard { Some(task.lease) } else { None }).await.unwrap()
    }
}
