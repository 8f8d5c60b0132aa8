//! The real core and real workers' sessions, with a made-up network, disk, clock and search.

mod admission;
mod disk;
mod growth;
mod node;
mod scenarios;
mod schedules;
mod shop;

use std::collections::BTreeMap;
use std::sync::LazyLock;

use mombo_model::{Instance, Suite};
use mombo_plan::Growth;
use mombo_proto::{FromWorker, LeaseId, Migration, SubmissionId, ToWorker};
use mombo_search::{Budget, Footprint, Member};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

use self::disk::Disk;
use self::node::Node;
use self::shop::{POISON, SCENARIOS, STEP_SECONDS, figures, price};
use super::{
    Check, Core, Effects, InstanceRef, NewSample, Resampling, SolveSpec, Spec, StoredSubmission, TrialSpec,
    Verification,
};

const LEASE_SECONDS: f64 = 4.0;
/// A task with this seed kills its worker.
const KILLER: u64 = 666_666;
const ALGORITHM: &str = "mombo-plus";

fn instance(jobs: usize, scenarios: usize) -> InstanceRef {
    InstanceRef {
        hash: format!("{jobs}x{scenarios}"),
        jobs,
        scenarios,
        footprint: Footprint { instance: 10, task: 1 }.scaled(scenarios as f64 / SCENARIOS as f64),
        ..InstanceRef::default()
    }
}

/// A solve whose sample starts as for 0.3 s, and may grow.
fn growing(jobs: usize, budget: Budget) -> SolveSpec {
    static GROWTH: LazyLock<Option<Growth>> = LazyLock::new(|| {
        let recipe = Suite::Plant.instance(110, 20, SCENARIOS, 1).unwrap().recipe().unwrap().clone();
        Growth::of(&Instance::from_recipe("open", recipe))
    });
    SolveSpec { growth: *GROWTH, ..solve(jobs, budget) }
}

fn solve(jobs: usize, budget: Budget) -> SolveSpec {
    let (algorithm, migration) = (ALGORITHM.to_owned(), Migration::suiting(budget));
    let (aim, start, questions, previous, reading, growth, first_hash, carried) = Default::default();
    SolveSpec {
        instance: instance(jobs, SCENARIOS),
        algorithm,
        seed: 1,
        budget,
        most_islands: None,
        migration,
        keep_all: false,
        aim,
        start,
        questions,
        previous,
        reading,
        growth,
        first_hash,
        carried,
    }
}

fn trial(seeds: impl IntoIterator<Item = u64>, seconds: f64) -> TrialSpec {
    let (seeds, budget) = (seeds.into_iter().collect(), Budget::Seconds(seconds));
    let (snapshots, aim, series) = Default::default();
    TrialSpec {
        instance: instance(5, SCENARIOS),
        algorithms: vec![ALGORITHM.to_owned()],
        seeds,
        budget,
        snapshots,
        aim,
        series,
    }
}

struct World {
    rng: Pcg64,
    now: f64,
    core: Core,
    disk: Disk,
    nodes: Vec<Node>,
    checks: Vec<Check>,
    /// These outlive a core, as they do when a failed commit makes the state load it again.
    resamplings: Vec<Resampling>,
    /// The archive of the report that each lease's next receipt will answer.
    unanswered: BTreeMap<LeaseId, (SubmissionId, Vec<Member>)>,
    /// The evaluations that have really been made, on each instance.
    made: BTreeMap<usize, u64>,
    has_had_a_liar: bool,
}

impl World {
    fn new(seed: u64) -> Self {
        Self {
            rng: Pcg64::seed_from_u64(seed),
            now: 1000.0,
            core: Core::new(LEASE_SECONDS, 1000.0, Vec::new(), Vec::new()),
            disk: Disk::default(),
            nodes: Vec::new(),
            checks: Vec::new(),
            resamplings: Vec::new(),
            unanswered: BTreeMap::new(),
            made: BTreeMap::new(),
            has_had_a_liar: false,
        }
    }

    fn join(&mut self, threads: usize) -> usize {
        self.nodes.push(Node::new(self.rng.random(), threads));
        self.nodes.len() - 1
    }

    fn submit(&mut self, spec: Spec) -> SubmissionId {
        let stored = StoredSubmission::new(self.disk.submissions.len() as u64 + 1, String::new(), spec, self.now);
        self.disk.submissions.insert(stored.id, stored.clone());
        self.core.admit(stored);
        self.disk.submissions.len() as u64
    }

    /// As the state does it.
    fn extend(&mut self, id: SubmissionId, more: Budget) {
        self.commit();
        if self.core.status(id).is_none() {
            self.core.admit(self.disk.submissions[&id].clone());
        }
        self.core.extend(id, more);
        self.disk.submissions.get_mut(&id).unwrap().record.end = None;
        self.commit();
    }

    fn commit(&mut self) {
        let Effects { writes, sends, disconnects } = self.core.take_effects();
        writes.into_iter().for_each(|write| self.disk.apply(write));
        self.resamplings.extend(self.core.take_resamplings());
        for (session, message) in sends {
            // If a newer report is being checked, that is the one on record.
            if let ToWorker::Receipt(lease, ..) = &message
                && self.core.leases.get(lease).is_some_and(|lease| !lease.checking)
            {
                let (id, archive) = &self.unanswered[lease];
                self.disk.assert_front_covers(*id, archive, "an acknowledged archive");
            }
            if let Some(node) = self.nodes.iter_mut().find(|node| node.id == session && node.connected) {
                node.down.push(message);
            }
        }
        for (session, _) in disconnects {
            self.nodes.iter_mut().filter(|node| node.id == session).for_each(Node::disconnect);
        }
    }

    /// Whatever has not been committed is lost.
    fn crash_coordinator(&mut self) {
        self.now += STEP_SECONDS;
        let live = self.disk.submissions.values().filter(|stored| stored.record.end.is_none()).cloned().collect();
        let totals = self.core.totals;
        self.core = Core::new(LEASE_SECONDS, self.now, live, self.disk.leases.values().cloned().collect());
        self.core.totals = totals;
        self.checks.clear();
        self.nodes.iter_mut().for_each(Node::disconnect);
    }

    fn cut(&mut self, node: usize) {
        self.nodes[node].disconnect();
        self.core.on_stream_closed(self.nodes[node].id);
    }

    fn kill(&mut self, node: usize) {
        self.cut(node);
        self.nodes.remove(node);
    }

    fn hear(&mut self, node: usize, message: FromWorker) {
        let session = self.nodes[node].id;
        match message {
            FromWorker::Hello(hello) => self.core.on_hello(hello),
            FromWorker::Heartbeat(steps) => self.core.on_heartbeat(session, &steps),
            FromWorker::Draining => self.core.on_draining(session),
            FromWorker::Report(report) => {
                if let Some(lease) = self.core.leases.get(&report.lease).filter(|lease| !lease.checking) {
                    self.unanswered.insert(report.lease, (lease.record.submission, report.archive.clone()));
                }
                self.checks.extend(self.core.on_report(session, report));
            }
        }
    }

    fn check(&mut self, which: usize) {
        let mut check = self.checks.remove(which);
        self.core.narrow(&mut check);
        let prices: Vec<_> = check.claims.iter().map(|claim| price(&claim.order, check.instance.scenarios)).collect();
        let is_true = check.claims.iter().zip(&prices).all(|(claim, price)| claim.values == *price);
        self.core.on_checked(
            check,
            if is_true {
                Verification::Confirmed(prices.into_iter().map(figures).collect())
            } else {
                Verification::False("a lie".into())
            },
        );
    }

    fn resample(&mut self) {
        let asked = self.resamplings.remove(0);
        let mut samples = (1..=asked.scenarios).rev().map(|scenarios| instance(asked.instance.jobs, scenarios));
        let instance = samples.find(|sample| asked.within.is_none_or(|most| sample.footprint.total() <= most)).unwrap();
        let figures = asked.orders.iter().map(|order| figures(price(order, instance.scenarios))).collect();
        let sample = NewSample { instance, bytes: Vec::new(), figures };
        self.core.on_resampled(asked, Ok(sample));
    }

    /// One step of time, in which every worker that is awake dials if it must, and computes.
    fn advance(&mut self) {
        self.now += STEP_SECONDS;
        self.core.tick(self.now);
        for node in 0..self.nodes.len() {
            if self.nodes[node].frozen_until > self.now {
                continue;
            }
            if !self.nodes[node].connected {
                // The disconnects of an old stream are never for a new one.
                self.commit();
                let hello = self.nodes[node].connect();
                self.hear(node, hello);
            }
            self.nodes[node].compute(&mut self.rng, &mut self.made);
        }
    }

    /// Lets time pass with no fault: every message arrives at once, in order.
    fn calm(&mut self, seconds: f64) {
        for _ in 0..(seconds / STEP_SECONDS).ceil() as usize {
            self.advance();
            let mut quiet = false;
            while !std::mem::replace(&mut quiet, true) {
                self.commit();
                for node in 0..self.nodes.len() {
                    while self.nodes[node].frozen_until <= self.now && !self.nodes[node].down.is_empty() {
                        let message = self.nodes[node].down.remove(0);
                        self.nodes[node].hear(message);
                    }
                    for message in std::mem::take(&mut self.nodes[node].up) {
                        self.hear(node, message);
                        quiet = false;
                    }
                }
                while !self.checks.is_empty() {
                    self.check(0);
                }
                while !self.resamplings.is_empty() {
                    self.resample();
                    quiet = false;
                }
            }
        }
    }

    fn has_ended(&self, id: SubmissionId) -> bool {
        self.disk.submissions[&id].record.end.is_some()
    }

    /// The calm seconds that pass until a submission ends.
    fn seconds_to_end(&mut self, id: SubmissionId) -> f64 {
        let start = self.now;
        while !self.has_ended(id) {
            assert!(self.now - start < 300.0, "submission {id} never ends");
            self.calm(STEP_SECONDS);
        }
        self.now - start
    }
}
