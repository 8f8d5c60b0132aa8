//! Reports: what must be priced again, and what follows once it has been.

use mombo_model::{Order, Values};
use mombo_proto::{LeaseId, Report, SessionId, Stage, ToWorker, v1};
use mombo_search::Member;
use mombo_search::migration::{Topology, emigrants};

use super::Core;
use super::effects::{Check, Verification};
use super::front::Front;
use super::lease::{Interruption, LeaseState};
use super::record::{Task, Write};
use super::submission::{Submission, Work};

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
        let (instance, claims): (_, Vec<_>) =
            match (&self.submissions[&lease.record.submission].work, lease.record.task) {
                (Work::Batch(batch), Task::Run(run)) => (&batch.trial(run).instance, report.archive.clone()),
                (Work::Solve(solve), _) => {
                    let new = report.archive.iter().filter(|member| solve.may_enter(&member.order, member.values));
                    let new = new.filter(|member| !lease.archive.iter().any(|old| old.order == member.order));
                    (&solve.spec.instance, new.cloned().collect())
                }
                (Work::Batch(_), Task::Island(_)) => return None,
            };
        let fault = match lease.record.task {
            _ if !report.archive.iter().all(|member| instance.allows(&member.order)) => {
                Some("an order is not one of this instance")
            }
            Task::Run(_) if report.stage == Stage::Searching => Some("a run may report only its end"),
            _ => None,
        };
        if let Some(fault) = fault {
            self.on_false_report(session, fault.to_owned());
            return None;
        }
        let check = Check { instance: instance.clone(), claims, report };
        lease.checking = true;
        if check.report.stage != Stage::Searching && lease.state == LeaseState::Running {
            self.set_lease_state(id, LeaseState::Leaving);
        }
        if check.claims.is_empty() {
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
                report = Report::bare(id, Stage::Failed(reason));
                Vec::new()
            }
        };
        match (task, &report.stage) {
            (Task::Island(_), _) => self.merge(&report, &priced),
            (Task::Run(run), Stage::Spent | Stage::Complete) => return self.finish_run(run, report, &priced),
            (Task::Run(_), _) => {}
        }
        match report.stage {
            Stage::Searching => return self.answer(id, report.wants_migrants),
            Stage::Spent | Stage::Complete => {}
            Stage::HandedBack => self.take_back(id, Interruption::HandedBack),
            Stage::Failed(reason) => {
                self.workers.entry(session).and_modify(|worker| worker.paused_until = self.now + PAUSE_SECONDS);
                self.take_back(id, Interruption::Failed(reason));
            }
        }
        self.release(id);
    }

    fn finish_run(&mut self, run: u32, report: Report, priced: &[(&Member, Values)]) {
        let lease = &self.leases[&report.lease].record;
        let Work::Batch(batch) = &self.submissions[&lease.submission].work else { return };
        let front: Front =
            priced.iter().map(|&(claim, values)| Member { order: claim.order.clone(), values }).collect();
        let run = v1::Run {
            front: front.members().iter().map(v1::Member::from).collect(),
            snapshots: report.snapshots.iter().map(v1::Snapshot::from).collect(),
            evaluations: report.evaluations,
            seconds: report.seconds,
            platform: self.workers.get(&lease.session).map(|worker| worker.platform.clone()),
            ..batch.describe(run)
        };
        self.end_run(lease.submission, run);
    }

    /// Takes in an island's report. Its figures are running totals, so a late or repeated one adds nothing.
    fn merge(&mut self, report: &Report, priced: &[(&Member, Values)]) {
        let Some(lease) = self.leases.get_mut(&report.lease) else { return };
        let id = lease.record.submission;
        let Some(Submission { record, work: Work::Solve(solve), .. }) = self.submissions.get_mut(&id) else { return };
        priced.iter().for_each(|&(claim, exact)| solve.merge(claim, exact));

        let evaluations = advance(&mut lease.record.evaluations, report.evaluations);
        record.evaluations = record.evaluations.saturating_add(evaluations);
        self.totals.evaluations = self.totals.evaluations.saturating_add(evaluations);
        let accepted = advance(&mut lease.record.migrants_accepted, report.migrants_accepted);
        solve.counts.migrants_accepted = solve.counts.migrants_accepted.saturating_add(accepted);
        self.totals.migrants_accepted = self.totals.migrants_accepted.saturating_add(accepted);
        // The clock of an island that was given up for lost ran on while the solve's stood still.
        if report.seconds > record.seconds && (lease.state != LeaseState::Lapsed || report.stage == Stage::Spent) {
            (record.seconds, solve.clock_at) = (report.seconds, self.now);
        }
        solve.counts.complete |= report.stage == Stage::Complete;
        if !report.archive.is_empty() {
            solve.clear_strikes();
            lease.archive.clone_from(&report.archive);
            solve.counts.kernel.clone_from(&self.workers[&lease.record.session].platform.kernel);
        }
        self.effects.writes.push(Write::Lease(lease.record.clone()));
        self.unwritten.insert(id);
    }

    /// Acknowledges an island's report. Migrants ride on the answer, so no island ever waits for another.
    fn answer(&mut self, id: LeaseId, wants_migrants: bool) {
        let lease = &self.leases[&id];
        let Some(Submission { work: Work::Solve(solve), held, .. }) =
            self.submissions.get_mut(&lease.record.submission)
        else {
            return;
        };
        let ring = held.of(LeaseState::Running);
        let neighbours = match solve.spec.migration.topology {
            _ if !wants_migrants || ring.len() < 2 => &[],
            Topology::AllToAll => solve.front.members(),
            Topology::Ring => {
                let before = ring.range(..id).next_back().or(ring.last());
                before.map_or(&[][..], |before| &self.leases[before].archive)
            }
        };
        let is_news = |member: &&Member| {
            !lease.archive.iter().any(|own| own.values.covers(member.values) || own.order == member.order)
        };
        let news: Vec<&Member> = neighbours.iter().filter(is_news).collect();
        let migrants = emigrants(&news, solve.spec.migration.migrants as usize, self.totals.reports);
        let migrants: Vec<Order> = migrants.map(|member| member.order.clone()).collect();
        solve.counts.migrants_sent += migrants.len() as u64;
        self.totals.migrants_sent += migrants.len() as u64;
        self.effects.sends.push((lease.record.session, ToWorker::Receipt(id, migrants)));
    }
}

/// Moves a running total forward, and gives the step.
fn advance(counted: &mut u64, reported: u64) -> u64 {
    let step = reported.saturating_sub(*counted);
    *counted += step;
    step
}
