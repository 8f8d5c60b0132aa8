//! A solve of a shop with stages, whose coordinator and workers are killed at random moments.
//!
//! `KILL_SEED=7 cargo test --test cluster kills` tries other moments, on another shop.

use std::time::Duration;

use mombo::{Budget, Instance, Sequencing, Suite};
use mombo_proto::{Solve, Source, SubmissionId, v1};
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

use crate::harness::{Cluster, Process, block_on, eventually};
use crate::stages::assert_true_plans;

/// The first budget, and two extensions that each buy a larger sample.
const EVALUATIONS: [u64; 3] = [20_000, 100_000, 300_000];
const LONGEST_PAUSE_MS: u64 = 40;

#[derive(Clone, Copy, PartialEq)]
enum Victim {
    Coordinator,
    Worker,
    Both,
}

/// A client that holds each answer of the coordinator against the one before.
struct Witness {
    instance: Instance,
    id: SubmissionId,
    /// As `Submit` or `Extend` last acknowledged it.
    budget: Option<v1::Budget>,
    last: v1::Front,
}

impl Witness {
    /// Asks for the front, and gives the status that comes with it.
    fn look(&mut self, cluster: &Cluster) -> v1::Submission {
        let front = block_on(cluster.client().front(self.id, 0)).unwrap();
        let (now, before) = (front.submission.clone().unwrap(), self.last.submission.clone().unwrap_or_default());
        assert_eq!((now.failure.as_str(), now.solve.as_ref().unwrap().budget), ("", self.budget));
        assert!(now.evaluations >= before.evaluations && now.seconds >= before.seconds, "{before:?}, then {now:?}");
        assert!(front.scenarios >= self.last.scenarios);
        if front.members != self.last.members {
            assert_true_plans(&self.sample_of(&front), &front.members);
        }
        if front.scenarios == self.last.scenarios {
            self.assert_no_worse(&front, &self.last);
        }
        self.last = front;
        now
    }

    fn sample_of(&self, front: &v1::Front) -> Instance {
        self.instance.clone().with_scenarios(front.scenarios as usize).unwrap()
    }

    /// On the sample of `later`, each plan of `earlier` is matched or beaten.
    #[track_caller]
    fn assert_no_worse(&self, later: &v1::Front, earlier: &v1::Front) {
        if earlier.members.iter().all(|member| later.members.contains(member)) {
            return;
        }
        let (instance, jobs) = (self.sample_of(later), self.instance.shop().jobs());
        let plans: Vec<Sequencing> = earlier.members.iter().map(|old| old.plan().checked(jobs).unwrap()).collect();
        for old in instance.searched().values(instance.goal(), &plans) {
            assert!(later.members.iter().any(|new| new.goal_values().covers(old)), "{old:?} is lost");
        }
    }
}

#[test]
fn a_solve_with_stages_loses_nothing_to_random_kills_while_its_sample_grows() {
    let seed = std::env::var("KILL_SEED").map_or(1, |seed| seed.parse().unwrap());
    let rng = &mut Pcg64::seed_from_u64(seed);
    let stated = Suite::Stages.instance(12, 3, 32, seed).unwrap();
    let instance = Instance::from_recipe("open", stated.recipe().unwrap().clone()).with_goal(stated.goal()).unwrap();
    let mut cluster = Cluster::start(&["--lease-seconds", "2"]);
    let mut workers = [cluster.worker(1), cluster.worker(2)];

    let mut solve = Solve::new(Source::of(&instance), Budget::Evaluations(EVALUATIONS[0]));
    solve.migration.interval_seconds = 0.02;
    let id = block_on(cluster.client().submit("", "", solve)).unwrap();
    let budget = Some(Budget::Evaluations(EVALUATIONS[0]).into());
    let mut witness = Witness { instance, id, budget, last: v1::Front::default() };
    kill_until_it_ends(&mut cluster, &mut workers, &mut witness, rng);
    for &more in &EVALUATIONS[1..] {
        let before = witness.last.clone();
        let extended = block_on(cluster.client().extend(id, Budget::Evaluations(more))).unwrap();
        witness.budget = extended.solve.unwrap().budget;
        kill_until_it_ends(&mut cluster, &mut workers, &mut witness, rng);
        assert!(witness.last.scenarios > before.scenarios, "it stays at {} scenarios", before.scenarios);
        witness.assert_no_worse(&witness.last, &before);
    }

    // Nothing of its end is in memory alone, not even what it says of more time.
    let ended = witness.last.clone();
    cluster.restart();
    let prospect = witness.look(&cluster).solve.unwrap().prospect.unwrap();
    assert!(witness.last == ended && prospect.time_finding.contains(&format!("{} searched", ended.scenarios)));
}

/// Kills each victim once, in a random order. The first falls at once, which after an extension is as the sample grows.
fn kill_until_it_ends(cluster: &mut Cluster, workers: &mut [Process; 2], witness: &mut Witness, rng: &mut Pcg64) {
    let mut victims = [Victim::Coordinator, Victim::Worker, Victim::Both];
    victims.shuffle(rng);
    for (number, victim) in victims.into_iter().enumerate() {
        if number > 0 {
            let made = witness.look(cluster).evaluations;
            let has_moved = |status: &v1::Submission| status.evaluations > made || status.ended_at.is_some();
            eventually("a report", || Some(witness.look(cluster)).filter(has_moved));
        }
        std::thread::sleep(Duration::from_millis(rng.random_range(0..=LONGEST_PAUSE_MS)));
        let status = witness.look(cluster);
        println!("a kill at {:.0} %, on {} scenarios", 100.0 * status.progress, witness.last.scenarios);
        assert_eq!(cluster.metric("false_reports_total"), 0);
        let place = rng.random_range(0..workers.len());
        if victim != Victim::Coordinator {
            workers[place].kill();
        }
        if victim != Victim::Worker {
            cluster.restart();
        }
        witness.look(cluster);
        if victim != Victim::Coordinator {
            workers[place] = cluster.worker(place + 1);
        }
    }
    let end = eventually("the solve to end", || Some(witness.look(cluster)).filter(|status| status.ended_at.is_some()));
    // What a lost island had left is dealt again. If it comes back after all, that part is done twice.
    let Some(v1::budget::Limit::Evaluations(budget)) = witness.budget.unwrap().limit else { panic!("{end:?}") };
    assert!(end.state() == v1::State::Done && (budget..2 * budget).contains(&end.evaluations), "{end:?}");
}
