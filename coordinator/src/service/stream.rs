//! Answers that come as a stream.

use tokio::sync::mpsc;
use tokio_stream::wrappers::ReceiverStream;
use tonic::Status;

pub(super) type Stream<T> = ReceiverStream<Result<T, Status>>;
pub(super) type ItemSender<T> = mpsc::Sender<Result<T, Status>>;

/// A stream that `fill` feeds, one item ahead of its reader. It ends with `fill`'s error, or when the reader goes.
pub(super) fn stream<T: Send + 'static, F>(fill: impl FnOnce(ItemSender<T>) -> F) -> Stream<T>
where
    F: Future<Output = Result<(), Status>> + Send + 'static,
{
    let (sender, items) = mpsc::channel(1);
    let filling = fill(sender.clone());
    tokio::spawn(async move {
        tokio::select! {
            filled = filling => if let Err(status) = filled {
                let _ = sender.send(Err(status)).await;
            },
            () = sender.closed() => {}
        }
    });
    ReceiverStream::new(items)
}
