//! The worker: dials a coordinator, and runs each task that it is given on a thread of its own.
//!
//! [`Session`] decides, `connection` carries, `runner` computes, and [`work`] joins the three.

mod connection;
mod group;
mod host;
mod runner;
mod search;
mod session;

use std::pin::{Pin, pin};
use std::time::Duration;

use mombo_formats::release;
use mombo_kernel::Kernel;
use mombo_proto::{Access, FromWorker, Report, TaskStage, ToWorker, classify, handshake, v1};
use mombo_search::usable_memory;
use tokio::sync::mpsc;
use tokio::time::{Instant, sleep_until};
use tonic::Status;
use tracing::{info, warn};

use crate::connection::{Backoff, Connection};
pub use crate::host::cpu_name;
use crate::runner::Runner;
pub use crate::session::{Action, Control, Session};

/// How long a worker that is told to stop waits for the coordinator to take its work back.
const DRAIN: Duration = Duration::from_secs(10);
/// How long one that exits when idle waits for an absent coordinator to take its finished work.
const DELIVERY: Duration = Duration::from_secs(600);

/// How a worker runs.
pub struct WorkerSettings {
    /// Its coordinator.
    pub access: Access,
    /// What `mombo status` calls it. The default is the host's name.
    pub name: Option<String>,
    /// How many tasks it runs at once.
    pub threads: usize,
    /// The most bytes that it may take, if there is a limit.
    pub memory: Option<u64>,
    /// What prices its orders.
    pub kernel: Kernel,
    /// It leaves when it has had nothing to do for this long.
    pub exit_when_idle: Option<Duration>,
}

/// Works until `stop`, and then hands its tasks back. It fails only if the coordinator will not have it.
pub async fn work(settings: WorkerSettings, stop: impl Future<Output = ()>) -> Result<(), Status> {
    let (reporter, mut reports) = mpsc::unbounded_channel();
    let mut worker = RunningWorker::new(settings, reporter);
    let mut stop = pin!(stop);
    let mut drained_by = None;
    let (mut worked_at, mut held_at) = (Instant::now(), Instant::now());
    loop {
        let (working, holding) = (worker.session.at_work().next().is_some(), !worker.session.is_idle());
        tokio::select! {
            event = worker.stream.next() => worker.on_stream(event)?,
            Some(report) = reports.recv() => worker.session.on_report(report),
            () = sleep_until(worker.next_beat) => worker.beat(),
            () = &mut stop, if drained_by.is_none() => {
                info!("handing work back");
                drained_by = Some(Instant::now() + DRAIN);
                worker.session.drain();
            }
        }
        worker.act();
        let now = Instant::now();
        worked_at = if working { now } else { worked_at };
        held_at = if holding { now } else { held_at };
        let idle = worker.settings.exit_when_idle.is_some_and(|limit| match worker.session.is_idle() {
            true => now - held_at >= limit,
            false => now - worked_at >= limit.max(DELIVERY) && worker.session.at_work().next().is_none(),
        });
        if idle || drained_by.is_some_and(|deadline| worker.session.is_idle() || now >= deadline) {
            info!(undelivered = worker.session.leases().len(), "{}", if idle { "idle; leaving" } else { "stopped" });
            return Ok(());
        }
    }
}

enum Link {
    Opening(Pin<Box<dyn Future<Output = Result<Connection, Status>> + Send>>),
    Open(Box<Connection>),
}

enum LinkEvent {
    Opened(Result<Box<Connection>, Status>),
    Received(Result<v1::ToWorker, Status>),
}

impl Link {
    fn dial(access: &Access, hello: v1::Hello, pause: Duration) -> Self {
        Self::Opening(Box::pin(Connection::open(access.clone(), hello, pause)))
    }

    async fn next(&mut self) -> LinkEvent {
        match self {
            Self::Opening(opening) => LinkEvent::Opened(opening.await.map(Box::new)),
            Self::Open(connection) => LinkEvent::Received(connection.receive().await),
        }
    }
}

struct RunningWorker {
    settings: WorkerSettings,
    hello: v1::Hello,
    session: Session,
    runner: Runner,
    stream: Link,
    backoff: Backoff,
    heartbeat: Duration,
    next_beat: Instant,
}

impl RunningWorker {
    fn new(settings: WorkerSettings, reporter: mpsc::UnboundedSender<Report>) -> Self {
        let platform = v1::Platform {
            name: settings.name.clone().unwrap_or_else(|| gethostname::gethostname().to_string_lossy().into_owned()),
            version: release::VERSION.to_owned(),
            commit: release::COMMIT.to_owned(),
            kernel: settings.kernel.name().to_owned(),
            cpu: cpu_name(),
        };
        let session = getrandom::u64().expect("the system gives random numbers");
        let memory = settings.memory.map(usable_memory);
        let (platform, threads) = (Some(platform), settings.threads as u32);
        let hello = v1::Hello { session, platform, threads, memory_bytes: memory, ..handshake::offer() };
        Self {
            session: Session::default(),
            runner: Runner::new(settings.kernel, memory, reporter),
            stream: Link::dial(&settings.access, hello.clone(), Duration::ZERO),
            backoff: Backoff::default(),
            heartbeat: Duration::from_millis(250),
            next_beat: Instant::now(),
            hello,
            settings,
        }
    }

    fn on_stream(&mut self, event: LinkEvent) -> Result<(), Status> {
        let error = match event {
            LinkEvent::Opened(Ok(connection)) => {
                self.runner.fetch_through(connection.stub.clone());
                self.stream = Link::Open(connection);
                return Ok(());
            }
            LinkEvent::Received(Ok(message)) => {
                self.on_message(message);
                return Ok(());
            }
            LinkEvent::Opened(Err(error)) => error,
            LinkEvent::Received(Err(status)) => classify(&self.settings.access.coordinator, status),
        };
        self.session.on_stream_closed();
        let hello = v1::Hello { leases: self.session.leases(), ..self.hello.clone() };
        self.stream = Link::dial(&self.settings.access, hello, self.backoff.after(error)?);
        Ok(())
    }

    fn on_message(&mut self, message: v1::ToWorker) {
        match message.checked() {
            Some(Ok(message)) => {
                if let ToWorker::Welcome(seconds) = message {
                    info!(threads = self.settings.threads, kernel = %self.settings.kernel, "attached to the coordinator");
                    self.backoff.on_welcome();
                    self.heartbeat = Duration::try_from_secs_f64(seconds.clamp(0.01, 1.0)).unwrap_or(self.heartbeat);
                    self.next_beat = Instant::now();
                }
                self.session.on_message(message);
            }
            Some(Err((lease, status))) => {
                warn!(lease, cause = status.message(), "cannot take a task");
                self.session.decline(lease, TaskStage::Failed(status.message().to_owned()));
            }
            None => {}
        }
    }

    fn beat(&mut self) {
        self.next_beat = Instant::now() + self.heartbeat;
        let steps = self.session.at_work().map(|lease| (lease, self.runner.steps(lease))).collect();
        self.send(FromWorker::Heartbeat(steps));
    }

    fn send(&self, message: FromWorker) {
        if let Link::Open(connection) = &self.stream {
            connection.send(message);
        }
    }

    fn act(&mut self) {
        for action in self.session.actions() {
            match action {
                Action::Send(message) => self.send(message),
                Action::Start(assignment) => self.runner.start(assignment),
                Action::Forward(lease, control) => self.runner.forward(lease, control),
            }
        }
    }
}
