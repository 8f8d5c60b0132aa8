//! Documents are worked out once, and one submission's never hold up another's.

use std::collections::{HashMap, VecDeque};
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError, Weak};

use mombo_proto::{SubmissionId, v1};
use prost::Message;
use tonic::{Code, Status};

use crate::document::DocumentInputs;
use crate::handle::{BETWEEN_LOOKS, Handle};
use crate::pool::BlockingPool;
use crate::standings::Scoreboards;
use crate::verifier::Verifier;

/// The submissions whose documents may be worked out at one time.
const THREADS: usize = 4;
/// The most documents that are kept, and their bytes. The newest is kept whatever its size.
const KEPT_DOCUMENTS: usize = 64;
const KEPT_BYTES: usize = 16 << 20;

pub(crate) struct Results {
    pub(crate) handle: Handle,
    pub(crate) verifier: Arc<Verifier>,
    pool: BlockingPool,
    pub(crate) scoreboards: Scoreboards,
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
        let id = inputs.id;
        let (loaded, room) = tokio::select! {
            opened = self.verifier.open_for_plan(&inputs.instance, |instance| inputs.file_bytes(instance)) => opened?,
            () = self.handle.until(move |state| is_gone(state.status(id))) => {
                return Err(Status::not_found(format!("submission {id} has been deleted")));
            }
        };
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

    /// A flag that is set once the submission is gone. It is watched for as long as anyone holds the flag.
    fn watch_for_deletion(&self, id: SubmissionId) -> Arc<AtomicBool> {
        let (handle, is_deleted) = (self.handle.clone(), Arc::new(AtomicBool::new(false)));
        let flag = Arc::downgrade(&is_deleted);
        tokio::spawn(async move {
            while let Some(flag) = flag.upgrade() {
                if is_gone(handle.request(move |state| state.status(id)).await) {
                    return flag.store(true, Ordering::Relaxed);
                }
                tokio::time::sleep(BETWEEN_LOOKS).await;
            }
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

/// Any other failure, such as a disk that stalls, must not cost a plan its result.
fn is_gone(status: Result<v1::Submission, Status>) -> bool {
    status.is_err_and(|status| status.code() == Code::NotFound)
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use mombo_model::{Order, Suite};
    use mombo_plan::Figures;
    use mombo_proto::{Report, Solve, Source, TaskStage, ToWorker};
    use mombo_search::{Budget, Member};
    use tempfile::TempDir;
    use tokio::time::{sleep, timeout};

    use super::*;
    use crate::core::{Check, Verification};
    use crate::handle::STALL_POLL;
    use crate::settings::CoordinatorSettings;
    use crate::state::State;
    use crate::store::Store;

    const JOBS: usize = 500;
    const SECONDS: f64 = 300.0;

    /// With a solve whose last report is still to be checked.
    fn with_a_report(directory: &TempDir) -> (State, SubmissionId, Check) {
        let settings = CoordinatorSettings::new(String::new(), directory.path().into());
        let mut state = State::new(Store::open(directory.path()).unwrap(), &settings).unwrap();
        let solve = Solve::new(Source::suite(Suite::Factory, JOBS, 20, 2, 1), Budget::Seconds(SECONDS));
        let work = Some(v1::submit_request::Work::Solve(solve.into()));
        let id = state.submit(v1::SubmitRequest { work, ..Default::default() }.try_into().unwrap()).unwrap().id;

        state.core.on_hello(v1::Hello { session: 1, threads: 1, ..Default::default() });
        let Some((_, ToWorker::Assign(island))) = state.core.take_effects().sends.pop() else { panic!("no task") };
        let values = [1.0, 1.0].into();
        let archive = vec![Member { order: Order::rows(JOBS).into(), values }];
        let report = Report { seconds: SECONDS, archive, ..Report::bare(island.lease, TaskStage::Spent) };
        let check = state.core.on_report(1, report).unwrap();
        state.flush().unwrap();
        (state, id, check)
    }

    /// With a solve that has ended, and whose result takes half a minute. Its disk counts as stalled after `stall`.
    fn after_a_long_solve(directory: &TempDir, stall: Duration) -> (Arc<Results>, SubmissionId) {
        let (mut state, id, check) = with_a_report(directory);
        let values = check.claims[0].values;
        state.core.on_checked(check, Verification::Confirmed(vec![Figures { values, makespan: Default::default() }]));
        state.flush().unwrap();
        assert_eq!(state.status(id).unwrap().state(), v1::State::Done);

        let (handle, _) = Handle::open(state, stall);
        (Results::new(handle.clone(), Arc::new(Verifier::new(handle, None))), id)
    }

    #[tokio::test]
    async fn deleting_a_submission_ends_the_work_on_its_result() {
        let directory = TempDir::new().unwrap();
        let (results, id) = after_a_long_solve(&directory, Duration::MAX);
        let front = Some(v1::GetFrontRequest { id, ..Default::default() });
        let asker = Arc::clone(&results);
        let answer = tokio::spawn(async move { asker.get(v1::GetPlanRequest { front, ..Default::default() }).await });
        while !answer.is_finished() && results.handle.call(|state| state.core.totals.results).await.unwrap() == 0 {
            sleep(BETWEEN_LOOKS).await;
        }
        results.handle.query(move |state| state.delete(id)).await.unwrap();
        // The answer comes only once the thread has ended its work.
        let answer = timeout(Duration::from_secs(20), answer).await.expect("the work goes on").unwrap();
        assert_eq!(answer.unwrap_err().code(), Code::NotFound);
    }

    #[tokio::test]
    async fn cancelling_a_submission_ends_the_check_of_its_report() {
        let directory = TempDir::new().unwrap();
        let (mut state, id, check) = with_a_report(&directory);
        state.core.cancel(id);
        let (handle, _) = Handle::open(state, Duration::MAX);
        let verifier = Arc::new(Verifier::new(handle, None));
        // With no memory free, the check could only wait.
        let _all = verifier.cache.reserve(u64::MAX).await.unwrap();
        timeout(Duration::from_secs(20), Arc::clone(&verifier).check(check)).await.expect("the check goes on");
    }

    #[tokio::test]
    async fn a_stalled_disk_is_not_taken_for_a_deletion() {
        let directory = TempDir::new().unwrap();
        let (results, id) = after_a_long_solve(&directory, Duration::ZERO);
        let (_disk, answer) = std::sync::mpsc::channel::<()>();
        results.handle.send(move |_| _ = answer.recv()).await;
        results.handle.stalled().await;
        let is_deleted = results.watch_for_deletion(id);
        sleep(STALL_POLL).await;
        assert!(!is_deleted.load(Ordering::Relaxed));
    }
}
