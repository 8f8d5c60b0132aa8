//! Documents are worked out once, and one submission's never hold up another's.

use std::collections::{HashMap, VecDeque};
use std::sync::{Arc, Mutex, PoisonError, Weak};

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
const KEPT: (usize, usize) = (64, 16 << 20);

pub(crate) struct Results {
    handle: Handle,
    verifier: Arc<Verifier>,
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
        let (loaded, this) = (self.verifier.open(&inputs.instance).await?, Arc::clone(self));
        self.handle.send(|state| state.core.totals.results += 1).await;
        // It is kept even if its caller has hung up, who may well ask again.
        let write = move || {
            let _turn = turn;
            inputs.write(&loaded.0.prepared).inspect(|document| this.keep(inputs, document.clone()))
        };
        self.pool.run(write).await?
    }

    pub(crate) async fn standings(&self, request: v1::GetStandingsRequest) -> Result<v1::Standings, Status> {
        self.scoreboards.standings(request).await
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
        while kept.len() >= KEPT.0 || (!kept.is_empty() && bytes(&kept) + document.encoded_len() > KEPT.1) {
            kept.pop_front();
        }
        kept.push_back((inputs, document));
    }
}
