//! Documents are worked out once, and one submission's never hold up another's.

use std::collections::{HashMap, VecDeque};
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError, Weak};
use std::time::Duration;

use mombo_proto::{SubmissionId, v1};
use prost::Message;
use tonic::Status;

use crate::document::DocumentInputs;
use crate::handle::Handle;
use crate::pool::BlockingPool;
use crate::standings::Scoreboards;
use crate::verifier::Verifier;

/// The submissions whose documents may be worked out at one time.
const THREADS: usize = 4;
/// The most documents that are kept, and their bytes. The newest is kept whatever its size.
const KEPT_DOCUMENTS: usize = 64;
const KEPT_BYTES: usize = 16 << 20;
/// How often work on a document looks whether its submission is still there.
const BETWEEN_LOOKS: Duration = Duration::from_millis(100);

pub(crate) struct Results {
    handle: Handle,
    pub(crate) verifier: Arc<Verifier>,
    pool: BlockingPool,
    scoreboards: Scoreboards,
    /// For each submission that is being asked about, the queue of those who ask.
    turns: Mutex<HashMap<SubmissionId, Weak<tokio::sync::Mutex<()>>>>,
    /// The newest last.
    kept: Mutex<VecDeque<(DocumentInputs, v1::ResultDocument)>>,
}

impl Results {
    pub(crate) fn new(handle: Handle, verifier: Arc<Verifier>) -> Arc<Self> {
        Arc::new(Self {
            scoreboards: Scoreboards::new(handle.clone()),
            handle,
            verifier,
            pool: BlockingPool::new(THREADS),
            turns: Mutex::default(),
            kept: Mutex::default(),
        })
    }

    pub(crate) async fn get(self: &Arc<Self>, request: v1::GetPlanRequest) -> Result<v1::ResultDocument, Status> {
        let inputs = self.handle.request(|state| DocumentInputs::read(state, request)).await?;
        if let Some(document) = self.find(&inputs) {
            return Ok(document);
        }
        let turn = self.queue_of(inputs.id).lock_owned().await;
        if let Some(document) = self.find(&inputs) {
            return Ok(document);
        }
        let (loaded, room) =
            self.verifier.open_for_plan(&inputs.instance, |instance| inputs.file_bytes(instance)).await?;
        let (this, is_deleted) = (Arc::clone(self), self.watch_for_deletion(inputs.id));
        self.handle.send(|state| state.core.totals.results += 1).await;
        // It is kept even if its caller has hung up, who may well ask again.
        let write = move || {
            let _held = (turn, room);
            let mut monitor = |_, _| {
                if is_deleted.load(Ordering::Relaxed) { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
            };
            let document = inputs.write(&loaded.0.prepared, this.verifier.outcome_bytes(), &mut monitor);
            document.inspect(|document| this.keep(inputs, document.clone()))
        };
        self.pool.run(write).await?
    }

    pub(crate) async fn standings(&self, request: v1::GetStandingsRequest) -> Result<v1::Standings, Status> {
        self.scoreboards.standings(request).await
    }

    /// A flag that is set once the submission is gone. It is watched for as long as anyone holds the flag.
    fn watch_for_deletion(&self, id: SubmissionId) -> Arc<AtomicBool> {
        let (handle, is_deleted) = (self.handle.clone(), Arc::new(AtomicBool::new(false)));
        let flag = Arc::downgrade(&is_deleted);
        tokio::spawn(async move {
            while flag.strong_count() > 0 && handle.request(move |state| state.status(id)).await.is_ok() {
                tokio::time::sleep(BETWEEN_LOOKS).await;
            }
            flag.upgrade().inspect(|flag| flag.store(true, Ordering::Relaxed));
        });
        is_deleted
    }

    fn queue_of(&self, id: SubmissionId) -> Arc<tokio::sync::Mutex<()>> {
        let mut turns = self.turns.lock().unwrap_or_else(PoisonError::into_inner);
        turns.retain(|_, queue| queue.strong_count() > 0);
        let queue = turns.get(&id).and_then(Weak::upgrade).unwrap_or_default();
        turns.insert(id, Arc::downgrade(&queue));
        queue
    }

    fn find(&self, inputs: &DocumentInputs) -> Option<v1::ResultDocument> {
        let kept = self.kept.lock().unwrap_or_else(PoisonError::into_inner);
        kept.iter().find(|(known, _)| known == inputs).map(|(_, document)| document.clone())
    }

    fn keep(&self, inputs: DocumentInputs, document: v1::ResultDocument) {
        let mut kept = self.kept.lock().unwrap_or_else(PoisonError::into_inner);
        let bytes =
            |kept: &VecDeque<(_, v1::ResultDocument)>| kept.iter().map(|(_, old)| old.encoded_len()).sum::<usize>();
        while kept.len() >= KEPT_DOCUMENTS || (!kept.is_empty() && bytes(&kept) + document.encoded_len() > KEPT_BYTES) {
            kept.pop_front();
        }
        kept.push_back((inputs, document));
    }
}
