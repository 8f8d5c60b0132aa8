//! How often `status` is right about more time: its answer, against what four times the work then really gains.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use mombo::{Budget, Goal, Instance, Sequencing, Suite, Values};
use mombo_model::Purpose;
use mombo_model::pareto::front_of;
use mombo_plan::{Baseline, fresh_values};
use mombo_proto::{Client, Solve, Source, v1};
use mombo_search::Member;

use crate::harness::{Cluster, block_on};
use crate::quantile;

/// Each with its machines or stages.
const SUITES: [(Suite, usize); 7] = [
    (Suite::Paper, 5),
    (Suite::Nominal, 5),
    (Suite::Plant, 5),
    (Suite::Due, 5),
    (Suite::Factory, 5),
    (Suite::Lines, 3),
    (Suite::Stages, 3),
];
/// From shops that are solved at once to those that are far from it.
const JOBS: [usize; 4] = [12, 20, 50, 110];
/// The rules were chosen on seeds 1 to 5.
const SEEDS: RangeInclusive<u64> = 6..=8;
const FIRST_SECONDS: f64 = 0.8;
/// What the answer is about, as `coordinator.proto` states it: so many times the work, and so much gain.
const WORK_FACTOR: f64 = 4.0;
const HELPFUL_GAIN: f64 = 0.005;
const FRESH_SCENARIOS: usize = 4000;

pub(crate) fn measure() {
    let cluster = Cluster::start(&[]);
    let (client, _worker) = (cluster.client(), cluster.worker(1));
    let mut gains: BTreeMap<_, Vec<f64>> = BTreeMap::new();
    for (instance, seed) in cases() {
        let fronts = follow(&client, &instance, seed);
        let fresh = on_fresh_scenarios(&instance, &fronts);
        for (at, moment) in ["running", "ended"].into_iter().enumerate() {
            let prospect = fronts[at].submission.clone().unwrap().solve.unwrap().prospect.unwrap();
            let gain = Baseline::of(&fresh[at]).gain(&fresh[at + 1]);
            println!(
                "  {}, {}, {moment}: gained {:.2} %. {}",
                instance.name(),
                instance.goal(),
                100.0 * gain,
                prospect.time_finding
            );
            gains.entry((moment, prospect.more_time().word())).or_default().push(gain);
        }
    }
    println!("  solve | answer | times given | more time helped | median gain");
    for ((moment, answer), gains) in gains {
        let (given, helped) = (gains.len(), gains.iter().filter(|&&gain| gain >= HELPFUL_GAIN).count());
        println!("  {moment} | {answer} | {given} | {helped} | {:.2} %", 100.0 * quantile(gains, 0.5));
    }
}

/// Every suite at every size. One case in three has its first criterion alone, and one in five states its sample.
fn cases() -> Vec<(Instance, u64)> {
    let mut cases = Vec::new();
    for seed in SEEDS {
        for (suite, machines) in SUITES {
            for jobs in JOBS {
                let mut instance = suite.instance(jobs, machines, 300, seed).unwrap();
                let mut goal = instance.goal();
                if cases.len() % 3 == 0 {
                    goal = Goal::new(&[goal.first()]).unwrap();
                }
                if cases.len() % 5 != 0 {
                    instance = Instance::from_recipe(instance.name(), instance.recipe().unwrap().clone());
                }
                cases.push((instance.with_goal(goal).unwrap(), seed));
            }
        }
    }
    cases
}

/// A solve's front at a quarter of its budget, at its end, and at the end of an extension to four times that.
fn follow(client: &Client, instance: &Instance, seed: u64) -> [v1::Front; 3] {
    let solve = Solve { seed, ..Solve::new(Source::of(instance), Budget::Seconds(FIRST_SECONDS)) };
    let id = block_on(client.submit("", "", solve)).unwrap();
    let mut early = None;
    let note_early = |front: &v1::Front| {
        if !front.members.is_empty() && front.submission.as_ref().unwrap().progress >= 1.0 / WORK_FACTOR {
            early.get_or_insert_with(|| front.clone());
        }
    };
    block_on(client.watch(id, note_early)).unwrap();
    let ended = block_on(client.front(id, 0)).unwrap();
    block_on(client.extend(id, Budget::Seconds((WORK_FACTOR - 1.0) * FIRST_SECONDS))).unwrap();
    block_on(client.watch(id, |_| ())).unwrap();
    [early.unwrap(), ended, block_on(client.front(id, 0)).unwrap()]
}

/// What is left of each front on one set of fresh scenarios, which is drawn once for all of them.
fn on_fresh_scenarios(instance: &Instance, fronts: &[v1::Front; 3]) -> [Vec<Values>; 3] {
    let members = fronts.iter().flat_map(|front| front.members.clone());
    let plans: Vec<Sequencing> = members.map(|member| Member::try_from(member).unwrap().order).collect();
    let mut values = fresh_values(instance, Purpose::Report, FRESH_SCENARIOS, &plans).into_iter();
    fronts.each_ref().map(|front| {
        let points: Vec<Values> = values.by_ref().take(front.members.len()).collect();
        front_of(&points).into_iter().map(|place| points[place]).collect()
    })
}
