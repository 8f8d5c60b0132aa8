//! Gets each task its instance and a thread.

use std::collections::HashMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

use mombo_kernel::Kernel;
use mombo_plan::{Monitor, Prepared};
use mombo_proto::v1::workers_client::WorkersClient;
use mombo_proto::{
    AuthorizedChannel, InstanceCache, LeaseId, Report, Reservation, Source, TaskStage, blocking, classify, v1,
};
use mombo_search::{Aim, Footprint};
use tokio::sync::{mpsc, watch};
use tonic::{Code, Status};

use crate::search::{TaskChannels, search};
use crate::session::Control;

const PAUSE: Duration = Duration::from_millis(200);

type Stub = WorkersClient<AuthorizedChannel>;

pub(crate) struct Runner {
    loader: Arc<Loader>,
    reports: mpsc::UnboundedSender<Report>,
    tasks: HashMap<LeaseId, (mpsc::UnboundedSender<Control>, Arc<AtomicU64>)>,
}

struct Loader {
    kernel: Kernel,
    stub: watch::Sender<Option<Stub>>,
    cache: InstanceCache<Prepared>,
}

impl Runner {
    pub(crate) fn new(kernel: Kernel, memory: Option<u64>, reports: mpsc::UnboundedSender<Report>) -> Self {
        let loader = Loader {
            kernel,
            stub: watch::Sender::new(None),
            cache: InstanceCache::new(memory.unwrap_or(u64::MAX), "the worker"),
        };
        Self { loader: Arc::new(loader), reports, tasks: HashMap::new() }
    }

    pub(crate) fn fetch_through(&self, stub: Stub) {
        self.loader.stub.send_replace(Some(stub));
    }

    pub(crate) fn start(&mut self, assignment: v1::Assignment) {
        let (controller, controls) = mpsc::unbounded_channel();
        let channels = TaskChannels { controls, steps: Arc::default(), reports: self.reports.clone() };
        self.tasks.insert(assignment.lease, (controller, Arc::clone(&channels.steps)));
        let (loader, reports) = (Arc::clone(&self.loader), self.reports.clone());
        tokio::spawn(async move {
            let lease = assignment.lease;
            let last = run(&loader, assignment, channels).await.unwrap_or_else(|status| {
                let reason = status.message().to_owned();
                tracing::warn!(lease, reason, "task failed");
                Report::bare(lease, TaskStage::Failed(reason))
            });
            let _ = reports.send(last);
        });
    }

    pub(crate) fn forward(&mut self, lease: LeaseId, control: Control) {
        let last = matches!(control, Control::Stop);
        if let Some((controller, _)) = self.tasks.get(&lease) {
            let _ = controller.send(control);
        }
        if last {
            self.tasks.remove(&lease);
        }
    }

    pub(crate) fn steps(&self, lease: LeaseId) -> u64 {
        self.tasks.get(&lease).map_or(0, |(_, steps)| steps.load(Ordering::Relaxed))
    }
}

/// Gives a task's last report, or why it failed.
async fn run(loader: &Loader, mut assignment: v1::Assignment, mut channels: TaskChannels) -> Result<Report, Status> {
    let v1::Assignment { instance_hash: hash, instance_bytes, task_bytes, .. } = assignment.clone();
    let mut loading = std::pin::pin!(async {
        let prepared = loader.cache.get(&hash, instance_bytes, |room| loader.load(&hash, room)).await?;
        Ok::<_, Status>((prepared, loader.cache.reserve(task_bytes).await?))
    });
    let (prepared, room) = loop {
        tokio::select! {
            loaded = &mut loading => break loaded?,
            // A large instance on a slow link takes long, and is no stall.
            () = tokio::time::sleep(PAUSE) => channels.step(),
            control = channels.controls.recv() => match control {
                Some(Control::Spend(budget, shard)) => {
                    (assignment.budget, assignment.shard) = (Some(budget.into()), Some(shard.into()));
                }
                Some(Control::Receive(..)) => {}
                Some(Control::Stop) | None => return Ok(Report::bare(assignment.lease, TaskStage::HandedBack)),
            },
        }
    };
    blocking(move |_| (search(&prepared.0, assignment, channels), room).0).await?
}

impl Loader {
    /// The reservation goes with the work, which takes a moment to end if the task is stopped.
    async fn load(&self, hash: &str, room: Reservation) -> Result<(Prepared, Reservation), Status> {
        let bytes = loop {
            match self.fetch(hash).await.map_err(|status| classify("", status)) {
                Ok(bytes) => break bytes,
                Err(status) if !matches!(status.code(), Code::Unauthenticated | Code::Unavailable) => {
                    return Err(Status::internal(format!("its instance cannot be fetched: {}", status.message())));
                }
                Err(_) => tokio::time::sleep(PAUSE).await,
            }
        };
        let (hash, kernel, encoded) = (hash.to_owned(), self.kernel, bytes.len());
        tracing::debug!(hash, bytes = encoded, "fetched an instance");
        let (instance, room) = blocking(move |_| (Source::decode(bytes, &hash).and_then(Source::open), room)).await?;
        let instance = instance
            .map_err(|status| Status::internal(format!("its instance cannot be read: {}", status.message())))?;
        // A submission that the first release took comes with no footprint.
        self.cache.check_fits(Footprint::of(&instance, encoded).total())?;
        let prepare = move |monitor: Monitor| {
            let prepared = Prepared::unless_stopped(instance, kernel, monitor)?;
            // Packed here, where the wait counts as progress. Every aim shares it.
            prepared.problem(Aim::Searched);
            Some((prepared, room))
        };
        blocking(prepare).await?.ok_or_else(|| Status::cancelled("the task was stopped"))
    }

    async fn fetch(&self, hash: &str) -> Result<Vec<u8>, Status> {
        let stub = self.stub.borrow().clone();
        let mut stub = stub.ok_or_else(|| Status::unavailable("there is no stream"))?;
        let mut chunks = stub.fetch_instance(v1::FetchInstanceRequest { hash: hash.to_owned() }).await?.into_inner();
        let mut bytes = Vec::new();
        while let Some(chunk) = chunks.message().await? {
            bytes.extend(chunk.data);
        }
        Ok(bytes)
    }
}
