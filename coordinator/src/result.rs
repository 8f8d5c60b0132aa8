//! A solve's merged front as a result, judged as `mombo solve` judges its own.

use mombo_files::output::Solution;
use mombo_model::{Order, Values};
use mombo_plan::{Plan, Prepared, Questions, SearchRecord, Trace, ValidationSettings, unwatched};
use mombo_proto::{SubmissionId, v1};
use mombo_search::{Aim, Algorithm, Archive, Member};
use tonic::Status;

use crate::core::{Ending, InstanceRef, Record, SolveCounts, SolveSpec, Spec, Stored};
use crate::state::State;
use crate::submissions::unknown;

/// Whoever asks is waiting, however long the search was.
const MOST_VALIDATION_SECONDS: f64 = 30.0;

/// What the state has on a solve, taken out so that the judging can happen elsewhere.
pub(crate) struct SolveOutcome {
    spec: SolveSpec,
    record: Record,
    counts: SolveCounts,
    front: Vec<Member>,
    history: Vec<v1::Snapshot>,
}

impl SolveOutcome {
    pub(crate) fn read(state: &State, id: SubmissionId) -> Result<Self, Status> {
        state.check_solve(id, "read its runs with ListRuns, or the front of one trial with GetFront")?;
        let Stored { spec, record, front, .. } = state.store.stored(id)?.ok_or_else(|| unknown(id))?;
        let (Spec::Solve(spec), Some(counts), false) = (spec, record.solve.clone(), front.is_empty()) else {
            let state = state.status(id)?.state().word();
            let help = "`mombo status` shows whether there is a worker for it";
            return Err(Status::failed_precondition(format!("submission {id} is {state}, and has no front; {help}")));
        };
        Ok(Self { spec, record, counts, front, history: state.store.history(id)? })
    }

    pub(crate) fn instance(&self) -> &InstanceRef {
        &self.spec.instance
    }

    pub(crate) fn into_result(self, prepared: &Prepared) -> Result<String, Status> {
        let instance = prepared.instance();
        let stopped = match self.record.end.map(|end| end.ending) {
            None => "running",
            Some(Ending::Done) if self.counts.complete => "finished",
            Some(Ending::Done) => "budget",
            Some(Ending::Cancelled) => "cancelled",
            Some(Ending::Failed(_)) => "failed",
        };
        let spent = (stopped == "budget").then_some(self.counts.budget);
        let seconds = ValidationSettings::after(spent, instance).seconds.min(MOST_VALIDATION_SECONDS);
        let settings = ValidationSettings { seconds, keep_all: self.spec.keep_all, guests: Vec::new() };

        let mut progress = Trace::default();
        for snapshot in &self.history {
            if let (Some(&mean), Some(&std)) = (snapshot.means.first(), snapshot.stds.last()) {
                progress.record(snapshot.seconds, Values { first: mean, second: std });
            }
        }
        let algorithm: Algorithm = self.spec.algorithm.parse().map_err(|error| Status::internal(format!("{error}")))?;
        let mut archive = Archive::with_capacity(algorithm.archive_capacity());
        archive.extend(self.front);
        let orders: Vec<Order> = archive.into_iter().map(|member| member.order).collect();
        let search = SearchRecord {
            seed: self.spec.seed,
            kernel: self.counts.kernel,
            islands: self.counts.islands_at_once as usize,
            evaluations: self.record.evaluations,
            seconds: self.record.seconds,
            stopped: stopped.into(),
            progress,
            ..SearchRecord::of(&algorithm, Aim::for_solve(instance))
        };
        Ok(Solution::of(&Plan::of(prepared, &orders, Some(search), &Questions::default(), &settings, &mut unwatched))
            .to_json())
    }
}
