//! A solve goes on to another sample: a larger one when `mombo_plan::Growth` says so, and a smaller one when no worker
//! can hold the one that mombo chose.
//!
//! To a worker, each sample is an instance of its own. The islands search on while the front is priced again. Then one
//! commit replaces the instance and the front and ends every lease, so no figure of one sample ever meets another's.

use mombo_model::{BLOCK, Sequencing};
use mombo_plan::Figures;
use mombo_proto::SubmissionId;
use mombo_search::Footprint;

use super::Core;
use super::front::MergedFront;
use super::record::Write;
use super::spec::{InstanceRef, Spec};
use super::submission::{LiveSubmission, Work};
use super::worker::KnownWorker;

/// Orders that the caller must price on another sample, outside the core, and bring back to `Core::on_resampled`.
#[derive(Debug, Clone)]
pub(crate) struct Resampling {
    pub(crate) id: SubmissionId,
    pub(crate) instance: InstanceRef,
    pub(crate) scenarios: usize,
    /// If it is given, the sample is cut down until one task fits so many bytes.
    pub(crate) within: Option<u64>,
    pub(crate) orders: Vec<Sequencing>,
}

/// What came of it.
pub(crate) struct NewSample {
    pub(crate) instance: InstanceRef,
    /// The instance, encoded.
    pub(crate) bytes: Vec<u8>,
    /// For each order.
    pub(crate) figures: Vec<Figures>,
}

impl Core {
    pub(super) fn plan_resamplings(&mut self) {
        let present = self.workers.values().filter(|worker| worker.is_present());
        let most_memory = present.map(|worker| worker.memory.unwrap_or(u64::MAX)).max();
        for submission in self.submissions.values_mut().filter(|live| live.record.end.is_none()) {
            let (id, running) = (submission.id, submission.running());
            let LiveSubmission { work: Work::Solve(solve), record, .. } = submission else { continue };
            let (instance, now) = (&solve.spec.instance, solve.spec.instance.scenarios);
            let may_shrink = solve.spec.growth.is_some() && !solve.is_resampling && running == 0;
            let within = most_memory.filter(|&memory| may_shrink && instance.footprint.total() > memory);
            let Some(due) = within.map(|_| now).or_else(|| solve.next_sample(record, running)) else { continue };
            // More scenarios are not worth fewer islands.
            let fits = |&scenarios: &usize| {
                let footprint = instance.footprint.scaled(scenarios as f64 / now as f64);
                self.workers.values().map(|worker| room_for(worker, footprint)).sum::<usize>() >= running.max(1)
            };
            let mut counts = [due].into_iter().chain((2..=due / now).rev().map(|times| times * now));
            let Some(scenarios) = counts.find(|count| within.is_some() || fits(count)) else {
                continue;
            };
            let orders = solve.front.iter().map(|member| &member.order).chain(solve.carried()).cloned().collect();
            self.resamplings.push(Resampling { id, instance: instance.clone(), scenarios, within, orders });
            solve.is_resampling = true;
        }
    }

    pub(crate) fn take_resamplings(&mut self) -> Vec<Resampling> {
        std::mem::take(&mut self.resamplings)
    }

    pub(crate) fn on_resampled(&mut self, asked: Resampling, sample: Result<NewSample, String>) {
        let id = asked.id;
        let Some(live) = self.submissions.get_mut(&id).filter(|live| live.record.end.is_none()) else { return };
        let (is_closing, leases) = (live.is_closing(), live.held.all());
        let Work::Solve(solve) = &mut live.work else { return };
        if solve.spec.instance.hash != asked.instance.hash || !std::mem::take(&mut solve.is_resampling) || is_closing {
            return;
        }
        self.needs_scheduling = true;
        let NewSample { instance, bytes, figures } = match sample {
            Ok(sample) => sample,
            Err(cause) => {
                tracing::warn!(submission = id, cause, "the sample stays as it is");
                solve.spec.growth = None;
                return;
            }
        };
        tracing::info!(submission = id, scenarios = instance.scenarios, "the sample has changed");
        if asked.within.is_some() && instance.scenarios < BLOCK {
            // Two scenarios take the room of a block, so a larger sample would not fit either.
            solve.spec.growth = None;
        }
        let mut front = MergedFront::default();
        asked.orders.iter().zip(figures).for_each(|(order, figures)| _ = front.offer(order, figures));
        // First, since a worker's load is counted by the instance that its tasks have.
        leases.into_iter().for_each(|lease| self.release(lease));
        let Some(LiveSubmission { work: Work::Solve(solve), .. }) = self.submissions.get_mut(&id) else { return };
        solve.resample(instance, &asked.orders, front.clone());
        self.effects.writes.push(Write::Sample(id, Spec::Solve(solve.spec.clone()).into(), bytes, front));
        self.mark_changed(id);
    }
}

/// The islands that a worker could hold, if it had no other task.
fn room_for(worker: &KnownWorker, footprint: Footprint) -> usize {
    let spare = worker.memory.unwrap_or(u64::MAX).saturating_sub(footprint.instance);
    if worker.is_present() { (spare / footprint.task.max(1)).min(worker.threads as u64) as usize } else { 0 }
}
