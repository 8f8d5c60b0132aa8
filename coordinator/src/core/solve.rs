//! One solve: its budget, its merged front and its history.

use std::sync::Arc;

use mombo_model::{Sequencing, Values};
use mombo_plan::{Figures, Spent, Trend};
use mombo_proto::v1::IslandRole;
use mombo_proto::{LeaseId, Migration, SubmissionId, most_plans};
use mombo_search::migration::Topology;
use mombo_search::{Budget, Gain, GainLog, Member, Snapshot};

use super::front::MergedFront;
use super::lease::MOST_STRIKES;
use super::record::{SolveCounts, SubmissionRecord, Write};
use super::spec::{InstanceRef, SolveSpec};
use super::stored_plan::StoredPlan;
use super::worker::Demand;

/// The longest that an island goes without reporting, and so the most search that a dead worker takes with it.
const REPORT_SECONDS: f64 = 1.0;
/// A running solve takes on no new island when it has less than this left.
const LEAST_LEFT_SECONDS: f64 = 0.25;
/// After this long, the merged front is a better start than a lost island's archive.
const ORPHAN_SECONDS: f64 = 30.0;
/// Each entry of the history is this much later than the one before, so a year's search leaves a few hundred.
const HISTORY_SPACING: f64 = 1.05;

pub(super) struct LiveSolve {
    pub(super) spec: SolveSpec,
    pub(super) counts: SolveCounts,
    pub(super) front: MergedFront,
    /// They are stale within seconds, and so are not stored.
    gains: GainLog,
    /// The last archives of islands that were lost or recalled, and when. The next islands start from them.
    pub(super) orphans: Vec<(f64, Arc<[Member]>)>,
    /// Whether the islands' shares of the budget are out of date.
    pub(super) budgets_stale: bool,
    /// Its front is being priced on a larger sample.
    pub(super) is_resampling: bool,
    /// When `record.seconds` last moved.
    pub(super) clock_at: f64,
    /// The most by which islands, which search rounded times, have overstated an order's figures.
    rounding_error: Values,
    strikes: u32,
    /// How often its islands died with their workers, since one last reported.
    pub(super) deaths: u32,
    /// Leases below this were granted before the last strike. Islands that go down together make one strike.
    struck_below: LeaseId,
    front_unwritten: bool,
    history_unwritten: bool,
    history_seconds: f64,
}

impl LiveSolve {
    pub(super) fn new(spec: SolveSpec, record: &SubmissionRecord, front: MergedFront) -> Self {
        let counts = record.solve.clone().unwrap_or_else(|| SolveCounts {
            algorithm: spec.algorithm.clone(),
            budget: spec.budget,
            complete: false,
            proved: false,
            islands_started: 0,
            islands_at_once: 0,
            front_size: 0,
            migrants_sent: 0,
            migrants_accepted: 0,
            kernel: String::new(),
            goal: spec.instance.goal,
            unit: spec.instance.unit.clone(),
            aim: spec.aim,
            scenarios: spec.instance.scenarios as u32,
            thread_seconds: 0.0,
            jobs: spec.instance.jobs,
            can_grow: false,
            trend: Trend::default(),
        });
        Self {
            spec,
            counts,
            front,
            gains: GainLog::default(),
            orphans: Vec::new(),
            budgets_stale: true,
            is_resampling: false,
            clock_at: 0.0,
            rounding_error: Values::default(),
            strikes: 0,
            deaths: 0,
            struck_below: 0,
            front_unwritten: false,
            history_unwritten: false,
            history_seconds: record.seconds,
        }
    }

    pub(super) fn demand(&self) -> Demand<'_> {
        Demand { instance: &self.spec.instance, algorithm: &self.spec.algorithm, aim: self.spec.aim }
    }

    pub(super) fn is_spent(&self, record: &SubmissionRecord) -> bool {
        self.counts.complete
            || match self.counts.budget {
                Budget::Seconds(seconds) => record.seconds >= seconds,
                Budget::Evaluations(count) => record.evaluations >= count,
            }
    }

    pub(super) fn progress(&self, record: &SubmissionRecord) -> f64 {
        match self.counts.budget {
            _ if self.is_spent(record) => 1.0,
            Budget::Seconds(seconds) => record.seconds / seconds,
            Budget::Evaluations(count) => record.evaluations as f64 / count as f64,
        }
    }

    pub(super) fn seconds_left(&self, record: &SubmissionRecord) -> Option<f64> {
        let progress = self.progress(record);
        match self.counts.budget {
            Budget::Seconds(seconds) => Some(seconds * (1.0 - progress)),
            Budget::Evaluations(_) => (progress > 0.0).then(|| record.seconds * (1.0 - progress) / progress),
        }
    }

    /// Whether it can use another island. `starting` says that those it has were all granted just now.
    pub(super) fn wants_island(&self, record: &SubmissionRecord, running: usize, starting: bool) -> bool {
        let (shareable, least_left) = match self.counts.budget {
            Budget::Seconds(_) => (true, LEAST_LEFT_SECONDS),
            // What is left is known only as of the last reports, and must not be dealt twice.
            Budget::Evaluations(count) => {
                (count.saturating_sub(record.evaluations) > running as u64, 2.0 * REPORT_SECONDS)
            }
        };
        !self.is_spent(record)
            && !self.is_resampling
            && shareable
            && self.spec.most_islands.is_none_or(|most| running < most as usize)
            && (starting || self.seconds_left(record).is_some_and(|left| left > least_left))
    }

    /// Adds to the budget; or, if that is of another kind or was given up, to what has been spent.
    pub(super) fn extend(&mut self, record: &SubmissionRecord, more: Budget, cut_short: bool) {
        self.counts.budget = match (self.counts.budget, more) {
            (Budget::Seconds(old), Budget::Seconds(more)) if !cut_short && old + more > record.seconds => {
                Budget::Seconds(old + more)
            }
            (Budget::Evaluations(old), Budget::Evaluations(more))
                if !cut_short && old.saturating_add(more) > record.evaluations =>
            {
                Budget::Evaluations(old.saturating_add(more))
            }
            (_, Budget::Seconds(more)) => Budget::Seconds(record.seconds + more),
            (_, Budget::Evaluations(more)) => Budget::Evaluations(record.evaluations.saturating_add(more)),
        };
        (self.counts.complete, self.budgets_stale) = (false, true);
    }

    /// The budget of the island at `place` of `running`, which has itself made `evaluations`.
    pub(super) fn share(&self, record: &SubmissionRecord, place: usize, running: usize, evaluations: u64) -> Budget {
        let Budget::Evaluations(count) = self.counts.budget else { return self.counts.budget };
        let (left, running) = (count.saturating_sub(record.evaluations), running as u64);
        Budget::Evaluations(evaluations.saturating_add(left / running + u64::from((place as u64) < left % running)))
    }

    /// A new island's part. It takes up a lost island's archive if there is one, and else the merged front, or
    /// before there is one the plans that were given. It also gets those that were carried over from the last sample.
    pub(super) fn role(&mut self, id: SubmissionId, record: &SubmissionRecord, number: u32, now: f64) -> IslandRole {
        self.orphans.retain(|(since, _)| now - since < ORPHAN_SECONDS);
        let orphan = self.orphans.pop().map(|(_, archive)| archive);
        let start = match orphan.as_deref().unwrap_or(&self.front) {
            [] => self.spec.start.iter().map(|given| (&given.0).into()).collect(),
            members => {
                let plans = self.carried().chain(members.iter().map(|member| &member.order));
                plans.take(most_plans(&members[0].order)).map(Into::into).collect()
            }
        };
        let Migration { topology, interval_seconds, migrants } = self.spec.migration;
        IslandRole {
            number,
            seconds: self.clock(record, now),
            start,
            report_seconds: REPORT_SECONDS,
            migration_seconds: interval_seconds,
            // On a ring, an island hears from one other alone, so its archive must stay its own.
            group: if topology == Topology::AllToAll { id } else { 0 },
            migrants,
        }
    }

    /// Takes an island's gains, and gives those that it has not `read`. Islands that are meant to stay apart, on a ring
    /// or with no migrants, exchange none.
    pub(super) fn exchange_gains(&mut self, gains: Vec<Gain>, read: &mut u64) -> Vec<Gain> {
        if self.spec.migration.topology == Topology::AllToAll && self.spec.migration.migrants > 0 {
            self.gains.add(gains);
        }
        self.gains.news(read)
    }

    pub(super) fn carried(&self) -> impl Iterator<Item = &Sequencing> {
        self.spec.carried.iter().map(|plan| &plan.0)
    }

    /// Where the clock of a running solve stands, between two reports.
    fn clock(&self, record: &SubmissionRecord, now: f64) -> f64 {
        record.seconds + if now - self.clock_at <= REPORT_SECONDS { now - self.clock_at } else { 0.0 }
    }

    /// Whether an order with these reported figures may belong in the front.
    pub(super) fn may_enter(&self, order: &Sequencing, claimed: Values) -> bool {
        let hoped = Values {
            first: claimed.first - self.rounding_error.first,
            second: claimed.second - self.rounding_error.second,
        };
        !self.front.covers(hoped) && !self.front.iter().any(|member| member.order == *order)
    }

    pub(super) fn merge(&mut self, claimed: &Member, exact: Figures) {
        self.rounding_error.first = self.rounding_error.first.max(claimed.values.first - exact.values.first);
        self.rounding_error.second = self.rounding_error.second.max(claimed.values.second - exact.values.second);
        if self.front.offer(&claimed.order, exact) {
            (self.front_unwritten, self.history_unwritten) = (true, true);
            self.counts.front_size = self.front.len() as u32;
        }
    }

    /// The larger number of scenarios that is due, if there is the time to search them.
    pub(super) fn next_sample(&self, record: &SubmissionRecord, running: usize) -> Option<usize> {
        let growth = self.spec.growth.filter(|_| !self.is_resampling && !self.front.is_empty())?;
        let SubmissionRecord { seconds, evaluations, .. } = *record;
        let spent = Spent { seconds, evaluations, thread_seconds: self.counts.thread_seconds };
        let has_time = running == 0 || self.seconds_left(record).is_some_and(|left| left > LEAST_LEFT_SECONDS);
        let next = growth.next(self.spec.instance.scenarios, self.counts.budget, spent, running.max(1));
        next.filter(|_| has_time && !self.is_spent(record))
    }

    /// Goes on with a larger sample, on which the plans that were `priced` make this `front`.
    pub(super) fn resample(&mut self, instance: InstanceRef, priced: &[Sequencing], front: MergedFront) {
        let before = std::mem::replace(&mut self.front, front);
        let unpriced = before.iter().filter(|member| !priced.contains(&member.order));
        self.spec.carried = unpriced.map(|member| StoredPlan(member.order.clone())).collect();
        self.orphans.clear();
        (self.counts.scenarios, self.counts.front_size) = (instance.scenarios as u32, self.front.len() as u32);
        self.counts.proved = false;
        self.spec.first_hash.get_or_insert(std::mem::replace(&mut self.spec.instance, instance).hash);
        (self.rounding_error, self.front_unwritten, self.history_unwritten) = (Values::default(), false, true);
    }

    /// Counts against the solve that an island went wrong, and says whether it may go on.
    pub(super) fn strike(&mut self, lease: LeaseId, next_lease: LeaseId, strikes: u32, is_suspicious: bool) -> bool {
        if lease >= self.struck_below && (strikes > 0 || is_suspicious) {
            self.struck_below = next_lease;
            self.strikes += strikes;
            self.deaths += u32::from(is_suspicious);
        }
        self.strikes < MOST_STRIKES
    }

    pub(super) fn clear_strikes(&mut self) {
        (self.strikes, self.deaths) = (0, 0);
    }

    pub(super) fn write(&mut self, id: SubmissionId, record: &SubmissionRecord, writes: &mut Vec<Write>) {
        let points: Vec<Values> = self.front.iter().map(|member| member.values).collect();
        let InstanceRef { jobs, scenarios, .. } = self.spec.instance;
        self.counts.trend.note(record.evaluations, scenarios, &points);
        self.counts.can_grow = self.spec.growth.is_some_and(|growth| growth.can_grow(scenarios));
        self.counts.jobs = jobs;
        if std::mem::take(&mut self.front_unwritten) {
            writes.push(Write::Front(id, self.front.clone()));
        }
        let due = self.history_unwritten && record.seconds >= self.history_seconds * HISTORY_SPACING;
        if due || (record.end.is_some() && !self.front.is_empty()) {
            (self.history_unwritten, self.history_seconds) = (false, record.seconds);
            writes.push(Write::History(
                id,
                Snapshot { seconds: record.seconds, evaluations: record.evaluations, points },
                self.counts.scenarios,
            ));
        }
    }
}
