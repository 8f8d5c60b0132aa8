//! Random schedules of faults. The disk and the nodes check each step, and the end is checked here.

use mombo_search::migration::Topology;
use mombo_search::{Budget, Member};
use rand::RngExt;

use super::node::result_of;
use super::{LEASE_SECONDS, POISON, SCENARIOS, World, growing, solve, trial};
use crate::core::{Ending, Spec, Totals};

const SCHEDULES: u64 = 2000;
const EVENTS: usize = 400;

#[test]
fn every_task_ends_exactly_once_and_no_front_gets_worse_whatever_goes_wrong() {
    let mut seen = [0; 6];
    for seed in 0..SCHEDULES {
        let outcome = std::panic::catch_unwind(|| schedule(seed));
        let (totals, grown) = outcome.unwrap_or_else(|_| panic!("the schedule of seed {seed} broke a promise"));
        let counts = [
            totals.leases_lost,
            totals.false_reports,
            totals.migrants_sent,
            totals.runs_done,
            totals.runs_failed,
            grown,
        ];
        seen.iter_mut().zip(counts).for_each(|(seen, count)| *seen += u64::from(count > 0));
    }
    assert!(seen.iter().all(|&schedules| schedules > SCHEDULES / 10), "the schedules are too tame: {seen:?}");
}

/// Gives the totals, and the solves whose samples grew.
fn schedule(seed: u64) -> (Totals, u64) {
    let mut world = World::new(seed);
    world.join(2);
    world.submit_something();
    (0..EVENTS).for_each(|_| world.anything());

    while let Some(unfit) = world.nodes.iter().position(|node| node.lies || node.stalled) {
        world.kill(unfit);
    }
    world.join(2);
    for id in 1..=world.disk.submissions.len() as u64 {
        world.seconds_to_end(id);
    }
    world.nodes.iter_mut().for_each(|node| node.frozen_until = 0.0);
    world.calm(1.0);
    world.assert_all_is_well();
    let grown = world.disk.submissions.keys().filter(|&&id| world.disk.scenarios(id) > SCENARIOS);
    (world.core.totals, grown.count() as u64)
}

impl World {
    fn submit_something(&mut self) {
        // Each solve has an instance of its own, by which its evaluations and its members are told apart.
        let (jobs, rng) = (6 + self.disk.submissions.len(), &mut self.rng);
        let budget = [Budget::Seconds(rng.random_range(0.5..8.0)), Budget::Evaluations(rng.random_range(1..4000))];
        let mut spec = [solve, growing][rng.random_range(0..2)](jobs, budget[rng.random_range(0..2)]);
        spec.migration.topology = [Topology::Ring, Topology::AllToAll][rng.random_range(0..2)];
        spec.most_islands = rng.random_bool(0.3).then_some(2);
        let trials =
            vec![trial(0..rng.random_range(1..4), 1.0), trial(POISON - 2..POISON + rng.random_range(0..2), 0.5)];
        let spec = if rng.random() { Spec::Solve(spec) } else { Spec::Batch(trials) };
        self.submit(spec);
    }

    fn anything(&mut self) {
        if self.nodes.is_empty() {
            self.join(1);
        }
        let node = self.rng.random_range(0..self.nodes.len());
        let id = self.rng.random_range(1..=self.disk.submissions.len() as u64);
        match self.rng.random_range(0..400) {
            0..110 => (0..3).for_each(|_| self.carry_up(node)),
            110..200 => (0..3).for_each(|_| self.carry_down(node)),
            200..240 if !self.checks.is_empty() => {
                let which = self.rng.random_range(0..self.checks.len());
                self.check(which);
            }
            240..250 if !self.resamplings.is_empty() => self.resample(),
            200..310 => self.commit(),
            310..370 => self.advance(),
            370..373 => self.crash_coordinator(),
            373..378 => self.cut(node),
            378..381 => self.kill(node),
            381..384 => self.nodes[node].frozen_until = self.now + self.rng.random_range(0.0..2.0 * LEASE_SECONDS),
            384 => self.nodes[node].stalled = true,
            385 => (self.nodes[node].lies, self.has_had_a_liar) = (true, true),
            386 => {
                self.nodes[node].session.drain();
                self.nodes[node].act();
            }
            387..393 if self.nodes.len() < 4 => {
                let joiner = self.join(1 + node);
                self.nodes[joiner].memory = [None, Some(5), Some(12), Some(23)][self.rng.random_range(0..4)];
            }
            393..397 if self.disk.submissions.len() < 4 => self.submit_something(),
            397..399 if matches!(self.disk.submissions[&id].spec, Spec::Solve(_)) => {
                self.extend(id, [Budget::Seconds(1.0), Budget::Evaluations(500)][node % 2]);
            }
            399 => self.core.cancel(id),
            _ => {}
        }
    }

    fn carry_up(&mut self, node: usize) {
        if let Some(message) = pick(&mut self.nodes[node].up, &mut self.rng) {
            self.hear(node, message);
        }
    }

    fn carry_down(&mut self, node: usize) {
        let node = &mut self.nodes[node];
        if node.frozen_until <= self.now
            && let Some(message) = pick(&mut node.down, &mut self.rng)
        {
            node.hear(message);
        }
    }

    fn assert_all_is_well(&self) {
        assert!(self.disk.leases.is_empty() && self.core.leases.is_empty(), "a lease is left over");
        assert!(self.has_had_a_liar || self.core.totals.false_reports == 0, "a true report was taken for a false one");
        assert!(self.core.workers.values().all(|worker| worker.isolation.is_none()), "a worker is kept for nothing");
        assert!(self.nodes.iter().all(|node| node.session.is_idle()), "a worker still holds a task");
        for (&id, stored) in &self.disk.submissions {
            let (record, ending) = (&stored.record, &stored.record.end.as_ref().unwrap().ending);
            let runs: Vec<_> = self.disk.runs.range((id, 0)..(id + 1, 0)).map(|(_, run)| run).collect();
            match &stored.spec {
                Spec::Solve(spec) => {
                    let made = self.made.get(&spec.instance.jobs).copied().unwrap_or(0);
                    assert!(record.evaluations <= made, "an evaluation counted twice");
                    let spent = match record.solve.as_ref().unwrap().budget {
                        Budget::Seconds(seconds) => record.seconds >= seconds,
                        Budget::Evaluations(count) => record.evaluations >= count,
                    };
                    assert!(*ending != Ending::Done || (spent && !stored.front.is_empty()), "a solve ended early");
                }
                Spec::Batch(_) => {
                    assert!(*ending == Ending::Cancelled || runs.len() == stored.spec.tasks(), "a run never ended");
                    assert_eq!(record.evaluations, runs.iter().map(|run| run.evaluations).sum::<u64>());
                }
            }
            for run in runs {
                if run.failure.is_empty() {
                    let front: Vec<Member> =
                        run.front.iter().map(|member| member.clone().try_into().unwrap()).collect();
                    assert_eq!(front, [result_of(run.seed)], "a run has another's result");
                } else {
                    assert!(run.seed == POISON || run.failure.contains("lost again"), "{}", run.failure);
                }
            }
        }
    }
}

/// The next message to arrive: mostly the oldest, but it may be overtaken, and it may arrive again.
fn pick<T: Clone>(messages: &mut Vec<T>, rng: &mut impl RngExt) -> Option<T> {
    if messages.is_empty() {
        return None;
    }
    let place = if rng.random_bool(0.2) { rng.random_range(0..messages.len()) } else { 0 };
    Some(if rng.random_bool(0.1) { messages[place].clone() } else { messages.remove(place) })
}
