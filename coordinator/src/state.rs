//! The core and the store together: events in, then a commit, and only then the messages out.

use std::collections::{BTreeSet, HashMap};
use std::sync::Arc;
use std::time::{Duration, Instant, SystemTime};

use mombo_proto::{SessionId, SubmissionId, ToWorker, v1};
use tokio::sync::{mpsc, watch};
use tonic::Status;
use tracing::{error, info};

use crate::core::{Core, Disconnect, Effects, Write};
use crate::settings::{CoordinatorSettings, Retention};
use crate::store::{Store, StoreError};

const DAY: f64 = 86_400.0;
const SWEEP_SECONDS: f64 = 1.0;

/// The coordinator's end of a worker's stream.
pub(crate) type Outbox = mpsc::Sender<Result<v1::ToWorker, Status>>;

/// Lives on one thread, and is reached through the [`Handle`](crate::handle::Handle).
pub(crate) struct State {
    pub(crate) core: Core,
    pub(crate) store: Store,
    /// Why the last commit failed, if it did.
    pub(crate) fault: Option<String>,
    streams: HashMap<SessionId, Outbox>,
    watches: HashMap<SubmissionId, watch::Sender<Arc<v1::Front>>>,
    lease_seconds: f64,
    retention: Retention,
    swept_at: f64,
    /// The system's clock is read once, since it may be set back or forward.
    started: (f64, Instant),
}

impl State {
    pub(crate) fn new(store: Store, settings: &CoordinatorSettings) -> Result<Self, StoreError> {
        let now = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_secs_f64();
        let (live, leases) = store.live()?;
        Ok(Self {
            core: Core::new(settings.lease_seconds, now, live, leases),
            store,
            fault: None,
            streams: HashMap::new(),
            watches: HashMap::new(),
            lease_seconds: settings.lease_seconds,
            retention: settings.retention,
            swept_at: 0.0,
            started: (now, Instant::now()),
        })
    }

    pub(crate) fn tick(&mut self) {
        let now = self.started.0 + self.started.1.elapsed().as_secs_f64();
        self.core.tick(now);
        if now - self.swept_at >= SWEEP_SECONDS {
            self.swept_at = now;
            assert!(!self.store.is_lost(), "another coordinator has taken over the state");
            self.store.clear_remains();
            self.store.keep_room();
            self.watches.retain(|_, watch| !watch.is_closed());
            if let Err(status) = self.sweep(now) {
                self.note_fault(status.message());
            }
        }
    }

    /// Deletes what is past its retention.
    fn sweep(&mut self, now: f64) -> Result<(), Status> {
        let Retention { days, count } = self.retention;
        if days.is_some() || count.is_some() {
            // A few at a time, so that a backlog does not hold the workers up.
            for id in self.store.outdated(days.map_or(0.0, |days| now - days * DAY), count)?.into_iter().take(100) {
                self.delete(id)?;
            }
        }
        Ok(())
    }

    /// Commits what the core has decided, and then lets the workers and the watchers know.
    pub(crate) fn flush(&mut self) -> Result<(), Status> {
        let Effects { writes, sends, disconnects } = self.core.take_effects();
        if let Err(error) = self.store.commit(&writes) {
            let status = Status::from(error);
            self.note_fault(status.message());
            self.reload();
            return Err(status);
        }
        if !writes.is_empty() && self.fault.take().is_some() {
            info!("the state can be written again");
        }
        for (session, message) in sends {
            self.send_to(session, Ok(message.into()));
        }
        for (session, reason) in disconnects {
            self.disconnect(session, reason);
        }
        let moved = writes.iter().filter_map(|write| if let Write::Record(id, _) = write { Some(*id) } else { None });
        moved.collect::<BTreeSet<_>>().into_iter().for_each(|id| self.publish(id));
        Ok(())
    }

    fn note_fault(&mut self, cause: &str) {
        if self.fault.replace(cause.to_owned()).as_deref() != Some(cause) {
            error!(cause, "the state cannot be written");
        }
    }

    /// The core is ahead of the disk, so it is dropped, as in a crash. Workers keep their results and dial again.
    pub(crate) fn reload(&mut self) {
        let (live, leases) = self.store.live().expect("the state can be neither written nor read");
        let totals = self.core.totals;
        self.core = Core::new(self.lease_seconds, self.core.now(), live, leases);
        self.core.totals = totals;
        self.close_streams("the coordinator cannot write its state");
    }

    /// How long a worker's hello should wait. While nothing can be written, it would be turned away again at once.
    pub(crate) fn attach_delay(&self) -> Duration {
        Duration::from_secs_f64(if self.fault.is_some() { (self.lease_seconds / 4.0).min(2.0) } else { 0.0 })
    }

    pub(crate) fn close_streams(&mut self, why: &str) {
        for (_, outbox) in self.streams.drain() {
            let _ = outbox.try_send(Err(Status::unavailable(why)));
        }
    }

    pub(crate) fn attach(&mut self, hello: v1::Hello, outbox: Outbox) {
        let (session, platform) = (hello.session, hello.platform.clone().unwrap_or_default());
        info!(session, name = platform.name, threads = hello.threads, kernel = platform.kernel, "worker attached");
        self.send_to(session, Err(Status::unavailable("a newer stream has replaced this one")));
        self.streams.insert(session, outbox);
        self.send_to(session, Ok(ToWorker::Welcome((self.lease_seconds / 5.0).min(1.0)).into()));
        self.core.on_hello(hello);
    }

    pub(crate) fn detach(&mut self, session: SessionId, outbox: &Outbox) {
        if self.streams.get(&session).is_some_and(|current| current.same_channel(outbox)) {
            info!(session, "worker detached");
            self.streams.remove(&session);
            self.core.on_stream_closed(session);
        }
    }

    /// A worker that does not read is cut off, so that nothing piles up for it.
    fn send_to(&mut self, session: SessionId, message: Result<v1::ToWorker, Status>) {
        let Some(outbox) = self.streams.get(&session) else { return };
        if outbox.try_send(message).is_err() {
            self.detach(session, &outbox.clone());
        }
    }

    fn disconnect(&mut self, session: SessionId, reason: Disconnect) {
        let status = match reason {
            Disconnect::Silent => Status::unavailable("this worker was silent for longer than its lease"),
            Disconnect::FalseReport(what) => Status::invalid_argument(format!("a report is false ({what})")),
        };
        self.send_to(session, Err(status));
        self.streams.remove(&session);
        self.core.on_stream_closed(session);
    }

    /// Follows a solve's front. The channel holds only the newest, so a stalled watcher costs nobody anything.
    pub(crate) fn watch(&mut self, id: SubmissionId) -> Result<watch::Receiver<Arc<v1::Front>>, Status> {
        let front = self.solve_front(id)?;
        let watch = self.watches.entry(id).or_insert_with(|| watch::Sender::new(Arc::default()));
        watch.send_replace(Arc::new(front));
        Ok(watch.subscribe())
    }

    pub(crate) fn publish(&mut self, id: SubmissionId) {
        if let Some(watch) = self.watches.get(&id) {
            match self.solve_front(id) {
                Ok(front) => drop(watch.send_replace(Arc::new(front))),
                Err(_) => drop(self.watches.remove(&id)),
            }
        }
    }
}
