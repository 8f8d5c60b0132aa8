//! What clients ask of the state.

use std::borrow::Cow;

use mombo_formats::release;
use mombo_proto::{REVISION, SubmissionId, key_is_taken, refusal, v1};
use mombo_search::Budget;
use tonic::{Code, Status};
use tracing::info;

use crate::core::{Spec, StoredSubmission, TrialSpec};
use crate::intake::{MOST_QUEUED, NewSubmission};
use crate::state::State;
use crate::store::StoreError;

/// The most submissions that have not ended.
const MOST_LIVE: usize = 1000;

impl State {
    pub(crate) fn submit(&mut self, intake: NewSubmission) -> Result<v1::Submission, Status> {
        let NewSubmission { name, request_key, spec, instances, study } = intake;
        let keyed = request_key.as_deref().map(|key| self.store.keyed(key)).transpose()?.flatten();
        match keyed {
            Some(id) if spec.repeats(&self.spec(id)?) => return self.status(id),
            Some(id) => return Err(key_is_taken(id)),
            None => self.check_room(spec.tasks())?,
        }
        let mut stored = StoredSubmission::new(0, name, spec, self.core.now());
        stored.id =
            self.store.insert(request_key.as_deref(), &stored.record, &stored.spec, &instances, study.as_ref())?;
        let id = stored.id;
        info!(submission = id, name = stored.record.name, tasks = stored.spec.tasks(), "submitted");
        self.core.admit(stored);
        // It is on the disk, whether or not its first leases are.
        let _ = self.flush();
        self.status(id)
    }

    fn check_room(&self, tasks: usize) -> Result<(), Status> {
        if self.core.statuses().len() < MOST_LIVE && self.core.queued() + tasks <= MOST_QUEUED {
            return Ok(());
        }
        Err(Status::resource_exhausted(format!(
            "the queue holds at most {MOST_LIVE} submissions and {MOST_QUEUED} runs; wait for some, or cancel them"
        )))
    }

    pub(crate) fn status(&self, id: SubmissionId) -> Result<v1::Submission, Status> {
        if let Some(status) = self.core.status(id) {
            return Ok(status);
        }
        match self.store.record(id) {
            Ok(None) => Err(unknown(id)),
            Ok(Some(record)) if record.end.is_some() => Ok(record.status(id)),
            // The core has every live submission that could be read.
            Ok(Some(record)) => Ok(as_damaged(record.status(id))),
            Err(StoreError::Damaged(_)) => Ok(as_damaged(v1::Submission { id, ..Default::default() })),
            Err(error) => Err(error.into()),
        }
    }

    /// Refuses a call that is meant for another submission than the one that has this id now.
    pub(crate) fn check_uid(&self, id: SubmissionId, uid: &str) -> Result<(), Status> {
        if uid.is_empty() || self.status(id)?.uid == uid {
            return Ok(());
        }
        let cause = format!("submission {id} is now another one, since the coordinator's state was replaced");
        Err(refusal(Code::NotFound, cause, "submit yours again"))
    }

    /// The newest `count` submissions below `before`.
    pub(crate) fn list(&self, before: SubmissionId, count: usize) -> Result<Vec<v1::Submission>, Status> {
        self.store.newest(before, count)?.into_iter().map(|id| self.status(id)).collect()
    }

    pub(crate) fn spec(&self, id: SubmissionId) -> Result<Spec, Status> {
        self.store.spec(id)?.ok_or_else(|| unknown(id))
    }

    /// A batch's trials, and none of a solve.
    pub(crate) fn trials(&self, id: SubmissionId) -> Result<Cow<'_, [TrialSpec]>, Status> {
        Ok(match self.core.trials(id) {
            Some(trials) => trials.into(),
            None => match self.spec(id)? {
                Spec::Batch(trials) => trials.into(),
                Spec::Solve(_) => Cow::default(),
            },
        })
    }

    /// Refuses a batch, for what only a solve can do.
    pub(crate) fn check_solve(&self, id: SubmissionId, why: &str) -> Result<(), Status> {
        match self.status(id)?.batch {
            Some(_) => Err(Status::failed_precondition(format!("submission {id} is a batch; {why}"))),
            None => Ok(()),
        }
    }

    pub(crate) fn study(&self, id: SubmissionId) -> Result<v1::Study, Status> {
        self.status(id)?;
        self.store.study(id)?.ok_or_else(|| {
            let help = "if `mombo study` 0.1.0 sent it, the command that did so collects it";
            refusal(Code::FailedPrecondition, format!("submission {id} was not sent with a study's definition"), help)
        })
    }

    pub(crate) fn runs(&mut self, id: SubmissionId, skip: u32, count: u32) -> Result<v1::RunPage, Status> {
        let status = self.status(id)?;
        let batch = status.batch.ok_or_else(|| {
            Status::failed_precondition(format!("submission {id} is a solve; ask for its front, since it has no runs"))
        })?;
        let trials = self.trials(id)?;
        let runs = self.store.runs(id, skip, count, |run| trials[run.trial as usize].present(run))?;
        if !runs.is_empty() {
            // A reader keeps its place by counting, so these must not be undone. A full disk still lets it read.
            let _ = self.store.sync();
        }
        let last = status.ended_at.is_some() && skip as usize + runs.len() >= (batch.done + batch.failed) as usize;
        Ok(v1::RunPage { runs, last })
    }

    pub(crate) fn extend(&mut self, id: SubmissionId, more: Budget) -> Result<v1::Submission, Status> {
        self.check_solve(id, "its runs must all have the same budget, so submit another")?;
        if self.core.status(id).is_none() {
            self.check_room(1)?;
            self.core.admit(self.store.stored(id)?.ok_or_else(|| unknown(id))?);
        }
        self.core.extend(id, more);
        self.flush()?;
        self.store.sync()?;
        info!(submission = id, ?more, "extended");
        self.status(id)
    }

    pub(crate) fn cancel(&mut self, id: SubmissionId) -> Result<v1::Submission, Status> {
        self.even_on_a_full_disk(|state| {
            state.core.cancel(id);
            state.flush()
        })?;
        self.status(id)
    }

    pub(crate) fn delete(&mut self, id: SubmissionId) -> Result<(), Status> {
        // It goes ahead even if the cancellation cannot be written.
        let cancelled = self.cancel(id);
        if cancelled.is_err() {
            self.status(id)?;
        }
        self.even_on_a_full_disk(|state| Ok(state.store.delete(id)?))?;
        if cancelled.is_err() {
            self.reload();
        }
        self.publish(id);
        info!(submission = id, "deleted");
        Ok(())
    }

    /// For the writes that cure a full disk. They may use its reserve, which is taken back before a worker can.
    pub(crate) fn even_on_a_full_disk(
        &mut self,
        write: impl Fn(&mut Self) -> Result<(), Status>,
    ) -> Result<(), Status> {
        write(self).or_else(|_| {
            self.store.make_room();
            let written = write(self);
            self.store.keep_room();
            written
        })
    }

    pub(crate) fn cluster(&self) -> v1::Cluster {
        v1::Cluster {
            version: release::VERSION.to_owned(),
            commit: release::COMMIT.to_owned(),
            workers: self.core.workers().collect(),
            queued: self.core.queued() as u64,
            revision: REVISION,
        }
    }
}

/// A submission that cannot be read is listed as failed, so that the list stays whole and it can be deleted.
fn as_damaged(status: v1::Submission) -> v1::Submission {
    v1::Submission {
        state: v1::State::Failed.into(),
        failure: "its record is damaged; delete it, or restore a backup".into(),
        ended_at: Some(status.submitted_at),
        ..status
    }
}

pub(crate) fn unknown(id: SubmissionId) -> Status {
    Status::not_found(format!("there is no submission {id}; `mombo status` lists them"))
}
