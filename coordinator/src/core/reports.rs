//! Reports: what must be priced again, and what follows once it has been.

use std::collections::BTreeSet;
use std::sync::Arc;

use mombo_model::Sequencing;
use mombo_plan::Figures;
use mombo_proto::{Report, SessionId, TaskStage, ToWorker, v1};
use mombo_search::Member;
use mombo_search::migration::{Topology, emigrants};

use super::Core;
use super::effects::{Check, Verification};
use super::front::MergedFront;
use super::lease::{Interruption, Lease, LeaseState};
use super::record::{LeaseRecord, Task, Write};
use super::stored_plan::StoredPlan;
use super::submission::{LiveSubmission, Work};

/// How long a worker gets nothing after a task failed on it, so that a broken one cannot spin.
const PAUSE_SECONDS: f64 = 0.25;

impl Core {
    pub(crate) fn on_report(&mut self, session: SessionId, report: Report) -> Option<Check> {
        self.note_alive(session);
        let id = report.lease;
        let Some(lease) = self.leases.get_mut(&id).filter(|lease| lease.record.session == session) else {
            self.effects.sends.push((session, ToWorker::Release(id)));
            return None;
        };
        // The answer to the report that is being checked makes the worker send this one again.
        if lease.checking {
            return None;
        }
        self.totals.reports += 1;
        let new = report.archive.iter().filter(|member| !lease.archive.iter().any(|old| old.order == member.order));
        let unchecked =
            new.clone().map(|member| &member.order).filter(|plan| plan.lists().is_some()).cloned().collect();
        let (instance, claims): (_, Vec<_>) =
            match (&self.submissions[&lease.record.submission].work, lease.record.task) {
                (Work::Batch(batch), Task::Run(run)) => (&batch.trial(run).instance, report.archive.clone()),
                (Work::Solve(solve), _) => {
                    let promising = new.filter(|member| solve.may_enter(&member.order, member.values));
                    (&solve.spec.instance, promising.cloned().collect())
                }
                (Work::Batch(_), Task::Island(_)) => return None,
            };
        let fault = match lease.record.task {
            _ if !instance.allows(report.archive.iter().map(|member| &member.order)) => {
                Some("a plan is not one of this instance")
            }
            Task::Run(_) if report.stage == TaskStage::Searching => Some("a run may report only its end"),
            _ => None,
        };
        if let Some(fault) = fault {
            self.on_false_report(session, fault.to_owned());
            return None;
        }
        let check = Check { instance: instance.clone(), unchecked, claims, report };
        lease.checking = true;
        if check.report.stage != TaskStage::Searching && lease.state == LeaseState::Running {
            self.set_lease_state(id, LeaseState::Leaving);
        }
        if check.claims.is_empty() && check.unchecked.is_empty() {
            self.on_checked(check, Verification::Confirmed(Vec::new()));
            return None;
        }
        Some(check)
    }

    /// Drops the claims that the front has passed while a check waited. Without this, a backlog would feed itself.
    pub(crate) fn narrow(&self, check: &mut Check) {
        match self.leases.get(&check.report.lease).map(|lease| &self.submissions[&lease.record.submission].work) {
            Some(Work::Solve(solve)) => check.claims.retain(|claim| solve.may_enter(&claim.order, claim.values)),
            Some(Work::Batch(_)) => {}
            None => check.claims.clear(),
        }
    }

    pub(crate) fn on_checked(&mut self, Check { claims, mut report, .. }: Check, verification: Verification) {
        let id = report.lease;
        let Some(lease) = self.leases.get_mut(&id) else { return };
        lease.checking = false;
        let (session, task) = (lease.record.session, lease.record.task);
        let priced: Vec<_> = match verification {
            Verification::Confirmed(exact) => claims.iter().zip(exact).collect(),
            Verification::False(what) => {
                self.take_back(id, Interruption::Lost("its worker made a false report"));
                return self.on_false_report(session, what);
            }
            Verification::Unknown(reason) => {
                report = Report::bare(id, TaskStage::Failed(reason));
                Vec::new()
            }
        };
        match (task, &report.stage) {
            (Task::Island(_), _) => self.merge(&mut report, &priced),
            (Task::Run(run), TaskStage::Spent | TaskStage::Complete) => return self.finish_run(run, report, &priced),
            (Task::Run(_), _) => {}
        }
        match report.stage {
            TaskStage::Searching => return self.answer(report),
            TaskStage::Spent | TaskStage::Complete => {}
            TaskStage::HandedBack => self.take_back(id, Interruption::HandedBack),
            TaskStage::Failed(reason) => {
                self.workers.entry(session).and_modify(|worker| worker.paused_until = self.now + PAUSE_SECONDS);
                self.take_back(id, Interruption::Failed(reason));
            }
        }
        self.release(id);
    }

    fn finish_run(&mut self, run: u32, report: Report, priced: &[(&Member, Figures)]) {
        let lease = &self.leases[&report.lease].record;
        let Work::Batch(batch) = &self.submissions[&lease.submission].work else { return };
        let mut front = MergedFront::default();
        priced.iter().for_each(|&(claim, figures)| _ = front.offer(&claim.order, figures));
        let run = v1::Run {
            front: front.messages(),
            snapshots: report.snapshots.iter().map(v1::Snapshot::from).collect(),
            evaluations: report.evaluations,
            seconds: report.seconds,
            platform: self.workers.get(&lease.session).map(|worker| worker.platform.clone()),
            ..batch.describe(run)
        };
        self.end_run(lease.submission, run);
    }

    /// Takes in an island's report. Its figures are running totals, so a late or repeated one adds nothing.
    fn merge(&mut self, report: &mut Report, priced: &[(&Member, Figures)]) {
        let Some(lease) = self.leases.get_mut(&report.lease) else { return };
        let id = lease.record.submission;
        let Some(LiveSubmission { record, work: Work::Solve(solve), .. }) = self.submissions.get_mut(&id) else {
            return;
        };
        priced.iter().for_each(|&(claim, exact)| solve.merge(claim, exact));

        // The clock of an island that was given up for lost ran on while the solve's stood still.
        if report.seconds > record.seconds && (lease.state != LeaseState::Lapsed || report.stage == TaskStage::Spent) {
            (record.seconds, solve.clock_at) = (report.seconds, self.now);
        }
        // Which of its earlier members the merged front has seen depends on when it reported.
        if solve.counts.islands_started == 1 && matches!(report.stage, TaskStage::Spent | TaskStage::Complete) {
            let plans = report.archive.iter().map(|member| StoredPlan(member.order.clone()));
            self.effects.writes.push(Write::Archive(id, plans.collect()));
        }
        solve.counts.complete |= report.stage == TaskStage::Complete;
        solve.counts.proved |= report.proved;
        if !report.archive.is_empty() {
            solve.clear_strikes();
            solve.counts.kernel.clone_from(&self.workers[&lease.record.session].platform.kernel);
        }
        self.count(report);
        self.unwritten.insert(id);
    }

    /// Adds what each island of a report has done since it was last counted, and moves the archive to them.
    fn count(&mut self, report: &mut Report) {
        let LeaseRecord { submission, session, .. } = self.leases[&report.lease].record;
        let Some(LiveSubmission { record, work: Work::Solve(solve), .. }) = self.submissions.get_mut(&submission)
        else {
            return;
        };
        let Report { lease, evaluations, migrants_accepted, .. } = *report;
        let alone = [v1::IslandCounts { lease, evaluations, migrants_received: 0, migrants_accepted }];
        let (archive, mut others): (Arc<[Member]>, _) = (std::mem::take(&mut report.archive).into(), Vec::new());
        for counts in if report.islands.is_empty() { &alone[..] } else { &report.islands } {
            let is_fellow =
                |island: &&mut Lease| (island.record.submission, island.record.session) == (submission, session);
            let Some(island) = self.leases.get_mut(&counts.lease).filter(is_fellow) else { continue };
            let [evaluations, sent, accepted] =
                island.record.counted.advance([counts.evaluations, counts.migrants_received, counts.migrants_accepted]);
            for (total, step) in [
                (&mut record.evaluations, evaluations),
                (&mut self.totals.evaluations, evaluations),
                (&mut solve.counts.migrants_sent, sent),
                (&mut self.totals.migrants_sent, sent),
                (&mut solve.counts.migrants_accepted, accepted),
                (&mut self.totals.migrants_accepted, accepted),
            ] {
                *total = total.saturating_add(step);
            }
            if !archive.is_empty() {
                island.archive = Arc::clone(&archive);
            }
            others.extend((counts.lease != lease).then(|| (counts.lease, island.record.counted.totals())));
        }
        let Some(head) = self.leases.get_mut(&lease) else { return };
        let present: BTreeSet<_> = others.iter().map(|&(other, _)| other).collect();
        let before = std::mem::replace(&mut head.record.others, others).into_iter().map(|(other, _)| other);
        self.write_leases(before.filter(|other| !present.contains(other)).chain([lease]));
    }

    /// Acknowledges an island's report. Migrants ride on the answer, so no island ever waits for another.
    fn answer(&mut self, Report { lease: id, wants_migrants, islands, gains, .. }: Report) {
        let lease = &self.leases[&id];
        let Some(LiveSubmission { work: Work::Solve(solve), held, .. }) =
            self.submissions.get_mut(&lease.record.submission)
        else {
            return;
        };
        let ring = held.of(LeaseState::Running);
        let neighbours = match solve.spec.migration.topology {
            _ if !wants_migrants || ring.len() < 2 => &[],
            Topology::AllToAll => &solve.front[..],
            Topology::Ring => {
                let before = ring.range(..id).next_back().or(ring.last());
                before.map_or(&[][..], |before| &self.leases[before].archive[..])
            }
        };
        let is_news = |member: &&Member| {
            !lease.archive.iter().any(|own| own.values.covers(member.values) || own.order == member.order)
        };
        let news: Vec<&Member> = neighbours.iter().filter(is_news).collect();
        let migrants = emigrants(&news, solve.spec.migration.migrants as usize, self.totals.reports);
        let migrants: Vec<Sequencing> = migrants.map(|member| member.order.clone()).collect();
        // A worker that merges reports hands the migrants out, and tells how many.
        if islands.is_empty() {
            solve.counts.migrants_sent = solve.counts.migrants_sent.saturating_add(migrants.len() as u64);
            self.totals.migrants_sent = self.totals.migrants_sent.saturating_add(migrants.len() as u64);
        }
        let lease = self.leases.get_mut(&id).expect("the lease was just read");
        let gains = if wants_migrants { solve.exchange_gains(gains, &mut lease.gains_read) } else { Vec::new() };
        self.effects.sends.push((lease.record.session, ToWorker::Receipt(id, migrants, gains)));
    }
}
