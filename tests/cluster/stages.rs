//! Shops with a choice of machines: their lists, from the submission to the stored state.

use std::fs;

use mombo::{Budget, Kernel};
use mombo_model::{Instance, Sequencing, StoredSequencing, Suite};
use mombo_plan::{Prepared, Request};
use mombo_proto::v1::from_worker::Message as Said;
use mombo_proto::v1::to_worker::Message as Heard;
use mombo_proto::{Solve, Source, Trial, v1};
use mombo_search::migration::Topology;
use serde_json::{Value, json};
use tonic::{Code, Status};

use crate::fake_worker::FakeWorker;
use crate::harness::{Cluster, block_on, eventually};
use crate::plain::all_runs;
use crate::support::{json, mombo, stdout};

/// Two like presses, of which the second has no buffer, and then an oven. Job 1 takes 4 and 1, and job 2 takes 3 and 5.
const PRESSES: &str = r#"{"format": 3, "sublots": [1, 1], "goal": ["mean:makespan"],
    "line": [{"stage": 1, "buffer": "unlimited"}, {"stage": 1, "buffer": 0}, {"stage": 2}],
    "scenarios": [[[4, 4, 1], [3, 3, 5]]]}"#;
/// The second press holds job 1 until the oven has had job 2, which is behind job 1 on that press.
const CIRCLE: [&[u32]; 3] = [&[], &[1, 2], &[2, 1]];

fn presses() -> Instance {
    mombo_formats::read_json(PRESSES.as_bytes(), "presses").unwrap()
}

fn lists(lists: &[&[u32]]) -> StoredSequencing {
    let lists = lists.iter().map(|list| list.to_vec()).collect();
    StoredSequencing { sequence: vec![1, 2], lists, crew_list: None }
}

/// Holds members against the model's own check and its own walk.
#[track_caller]
pub(crate) fn assert_true_plans(instance: &Instance, members: &[v1::Member]) {
    let prepared = Prepared::new(instance.clone(), Kernel::detect());
    assert!(!members.is_empty());
    for member in members {
        let plan = member.plan().checked(instance.shop().jobs()).unwrap();
        instance.check(&plan).unwrap();
        let exact = prepared.exact(&[plan])[0];
        assert_eq!((member.goal_values(), member.mean), (exact.values, exact.makespan.mean));
    }
}

#[test]
fn a_solve_keeps_its_lists_and_its_pins_over_the_death_of_a_worker_and_of_the_coordinator() {
    let mut cluster = Cluster::start(&[]);
    let instance = Suite::Lines.instance(50, 3, 32, 2).unwrap().with_first(vec![7]).unwrap();
    let machine = (0..3).rfind(|&machine| instance.shop().rules().may_use(4, machine)).unwrap();
    let pins = (0..9).map(|other| if other == machine { vec![4] } else { Vec::new() }).collect();
    let instance = instance.with_pinned_lists(pins).unwrap();
    let mut solve = Solve::new(Source::of(&instance), Budget::Seconds(600.0));
    solve.migration.interval_seconds = 0.05;
    let (client, [mut doomed, survivor]) = (cluster.client(), [cluster.worker(1), cluster.worker(1)]);
    let id = block_on(client.submit("", "", solve)).unwrap();
    cluster.until(id, "a migrant", |status| status["solve"]["migrants_accepted"] != 0);
    let before = block_on(client.front(id, 0)).unwrap().members;
    assert_true_plans(&instance, &before);
    assert!(before.iter().all(|member| !member.crew_list.is_empty()));
    assert_eq!(cluster.metric("false_reports_total"), 0);

    doomed.kill();
    cluster.restart();
    let heir = cluster.worker(1);
    eventually("new reports", || (cluster.metric("reports_total") >= 5).then_some(()));
    block_on(client.cancel(id)).unwrap();
    let after = block_on(client.front(id, 0)).unwrap();
    assert_true_plans(&instance, &after.members);
    assert!(before.iter().all(|old| after.members.iter().any(|new| new.goal_values().covers(old.goal_values()))));
    assert_eq!(cluster.metric("false_reports_total"), 0);

    drop((survivor, heir));
    stdout(&mut cluster.command(&["backup", "--output", "copy"]));
    cluster.coordinator.kill();
    fs::remove_dir_all(cluster.path("state")).unwrap();
    stdout(mombo().current_dir(cluster.path("")).args(["restore", "copy", "--state", "state"]));
    cluster.restart();
    assert_eq!(block_on(client.front(id, 0)).unwrap(), after);
    let watched = stdout(&mut cluster.command(&["front", "1", "--watch", "--json"]));
    let first: Value = serde_json::from_str(watched.lines().next().unwrap()).unwrap();
    let shown: Vec<StoredSequencing> = serde_json::from_value(first["front"].clone()).unwrap();
    assert!(shown.into_iter().eq(after.members.iter().map(v1::Member::plan)));
    let (_, overview) = cluster.get("/overview.json", &format!("Bearer {}", cluster.token()));
    let values = Value::from_iter(after.members.iter().map(|member| json!(member.values)));
    assert_eq!(serde_json::from_str::<Value>(&overview).unwrap()["submissions"][0]["front"], values);
}

#[test]
fn one_island_gives_what_solve_gives_and_plans_again_from_it() {
    let cluster = Cluster::start(&[]);
    let _worker = cluster.worker(1);
    cluster.generate("shop.json", "stages", [10, 4, 32]);
    for more in [&[][..], &["--from", "earlier.json", "--seed", "2"]] {
        let flags = [&["shop.json", "--evaluations", "500", "--islands", "1", "--json"], more].concat();
        let remote = json(cluster.command(&["submit", "--wait"]).args(&flags));
        let local = json(mombo().current_dir(cluster.path("")).arg("solve").args(&flags));
        assert!(local["front"][0]["lists"].is_array() && local["replan"].is_object() != more.is_empty());
        for key in ["instance_hash", "front", "current", "jobs", "rules", "replan"] {
            assert_eq!(remote[key], local[key], "{key} with {more:?}");
        }
        fs::write(cluster.path("earlier.json"), local.to_string()).unwrap();
    }
}

#[test]
fn the_gains_of_a_workers_islands_reach_another_worker_unless_they_are_on_a_ring() {
    for topology in [Topology::AllToAll, Topology::Ring] {
        let cluster = Cluster::start(&["--lease-seconds", "600"]);
        let (client, _worker) = (cluster.client(), cluster.worker(2));
        let instance = Suite::Stages.instance(60, 4, 32, 1).unwrap();
        let mut solve = Solve::new(Source::of(&instance), Budget::Seconds(600.0));
        (solve.migration.topology, solve.migration.interval_seconds) = (topology, 0.05);
        let id = block_on(client.submit("", "", solve)).unwrap();
        cluster.until(id, "migrants", |status| status["solve"]["migrants_accepted"].as_u64() > Some(20));
        let mut listener = block_on(FakeWorker::attach(&cluster.access(), FakeWorker::hello(1))).unwrap();
        let (lease, stage) = (block_on(listener.lease()), v1::Stage::Searching.into());
        let mut listen = || {
            listener.say(Said::Report(v1::Report { lease, stage, wants_migrants: true, ..Default::default() }));
            block_on(listener.until(|heard| if let Heard::Receipt(receipt) = heard { Some(receipt) } else { None }))
        };
        if topology == Topology::Ring {
            assert_eq!(listen().unwrap().gains, []);
        } else {
            let gains = eventually("gains", || Some(listen().unwrap().gains).filter(|gains| !gains.is_empty()));
            assert!(gains.iter().all(|gain| gain.size > 0.0 && !gain.spelling.is_empty()), "{gains:?}");
        }
    }
}

#[test]
fn an_invalid_plan_is_a_false_claim_even_if_it_would_enter_no_front() {
    let cluster = Cluster::start(&["--lease-seconds", "600"]);
    let client = cluster.client();
    let claim = |plan: &StoredSequencing, first| {
        let plan: Sequencing = plan.checked(2).unwrap();
        v1::Claim { plan: Some((&plan).into()), first, second: 0.0 }
    };
    let solve = Solve::new(Source::of(&presses()), Budget::Seconds(600.0));
    let id = block_on(client.submit("", "", solve)).unwrap();
    let truth = claim(&lists(&[&[1], &[2], &[2, 1]]), 9.0);
    let lies = [
        (claim(&lists(&CIRCLE), 1.0), "in a circle"),
        (claim(&lists(&CIRCLE), 99.0), "in a circle"),
        (claim(&lists(&[&[1], &[2], &[1]]), 99.0), "is missing"),
        (claim(&lists(&[&[1, 2], &[1, 2]]), 99.0), "2 lists for 3 machines"),
        (claim(&lists(&[]), 99.0), "not one of this instance"),
        (claim(&lists(&[&[1, 2], &[], &[2, 1]]), 8.0), "is claimed for a plan of [13.0"),
    ];
    for (session, (lie, cause)) in (1..).zip(lies) {
        let status = block_on(async {
            let mut liar = FakeWorker::attach(&cluster.access(), FakeWorker::hello(session)).await.unwrap();
            let (lease, stage) = (liar.lease().await, v1::Stage::Searching.into());
            let report = |claim| Said::Report(v1::Report { lease, stage, archive: vec![claim], ..Default::default() });
            liar.say(report(truth.clone()));
            liar.until(|heard| matches!(heard, Heard::Receipt(_)).then_some(())).await.unwrap();
            liar.say(report(lie));
            liar.until(|_| None::<()>).await.unwrap_err()
        });
        assert!(status.code() == Code::InvalidArgument && status.message().contains(cause), "{cause}: {status}");
    }
    let front = block_on(client.front(id, 0)).unwrap().members;
    assert_true_plans(&presses(), &front);
    assert_eq!((front[0].mean, cluster.metric("false_reports_total")), (9.0, 6));
}

#[test]
fn a_clients_invalid_plan_is_refused_with_its_cause() {
    let cluster = Cluster::start(&[]);
    let pinned = presses().with_pinned_lists(vec![vec![1], vec![], vec![]]).unwrap();
    let single_line = Suite::Paper.instance(2, 3, 4, 1).unwrap();
    for (instance, plan, cause) in [
        (presses(), lists(&CIRCLE), r#"in a circle: "M2" is to run job "2" next"#),
        (presses(), lists(&[&[1], &[3], &[1, 2]]), "there is no job 3"),
        (presses(), lists(&[&[1; 10_001], &[], &[]]), "longer than any"),
        (presses(), StoredSequencing { crew_list: Some(vec![[1, 1]]), ..lists(&[]) }, "the machines have none"),
        (
            presses(),
            StoredSequencing { crew_list: Some(vec![[1, 1]]), ..lists(&[&[1], &[2], &[1, 2]]) },
            "needs no crew",
        ),
        (pinned, lists(&[&[1], &[2], &[1, 2]]), "pinned"),
        (single_line, lists(&[&[1, 2][..]; 3]), "single line"),
    ] {
        let solve = Solve { start: vec![plan], ..Solve::new(Source::of(&instance), Budget::Seconds(1.0)) };
        let status = block_on(cluster.client().submit("", "", solve)).unwrap_err();
        let says = |part| status.message().contains(part);
        assert!(status.code() == Code::InvalidArgument && says("plan 1 to start from") && says(cause), "{status}");
    }
}

#[test]
fn a_current_plan_is_kept_with_the_solve_and_a_later_question_takes_its_place() {
    let cluster = Cluster::start(&[]);
    let (client, _worker) = (cluster.client(), cluster.worker(1));
    let request = Request {
        current: Some(lists(&[&[1, 2], &[], &[2, 1]]).checked(2).unwrap()),
        budget: Some(Budget::Evaluations(50)),
        ..Default::default()
    };
    let id = block_on(client.submit("", "", Solve::of(&presses(), &request))).unwrap();
    cluster.until_ended(id);
    let current = |questions| {
        let front = Some(v1::GetFrontRequest { id, ..Default::default() });
        let document =
            block_on(client.plan(v1::GetPlanRequest { front, questions: Some(questions), ..Default::default() }))?;
        let current = serde_json::from_str::<Value>(&document.json).unwrap()["current"].take();
        Ok::<_, Status>(format!("{} {}", current["lists"], current["mean"]))
    };
    let plan = |given| v1::Questions { current_plan: Some(lists(given).into()), ..Default::default() };
    assert_eq!(current(v1::Questions::default()).unwrap(), "[[1,2],[],[2,1]] 13.0");
    assert_eq!(current(plan(&[&[1, 2], &[], &[1, 2]])).unwrap(), "[[1,2],[],[1,2]] 12.0");
    assert_eq!(current(plan(&[])).unwrap(), "[[1],[2],[1,2]] 10.0");
    assert_eq!(current(v1::Questions { current: "1,2".into(), ..Default::default() }).unwrap(), "[[1],[2],[1,2]] 10.0");
    let refused = current(plan(&CIRCLE)).unwrap_err();
    assert!(refused.code() == Code::InvalidArgument && refused.message().contains("in a circle"), "{refused}");
}

#[test]
fn a_start_of_lists_or_of_a_bare_sequence_outlives_a_restart_and_reaches_the_island() {
    let instance = Suite::Stages.instance(12, 3, 32, 1).unwrap();
    let mut cluster = Cluster::start(&[]);
    cluster.generate("shop.json", "stages", [12, 3, 32]);
    let found =
        json(mombo().current_dir(cluster.path("")).args(["solve", "shop.json", "--evaluations", "3000", "--json"]));
    let good: StoredSequencing = serde_json::from_value(found["front"][0].clone()).unwrap();
    let bare = StoredSequencing { sequence: good.sequence.clone(), ..Default::default() };
    let decoded = instance.plan_of(bare.checked(12).unwrap().sequence()).stored();

    let client = cluster.client();
    let ids = [StoredSequencing { sequence: Vec::new(), ..good.clone() }, bare].map(|plan| {
        let solve = Solve::new(Source::of(&instance), Budget::Evaluations(1));
        block_on(client.submit("", "", Solve { start: vec![plan], algorithm: "random".parse().unwrap(), ..solve }))
            .unwrap()
    });
    cluster.restart();
    let _worker = cluster.worker(1);
    for (id, plan) in ids.into_iter().zip([good, decoded]) {
        cluster.until_ended(id);
        assert_eq!(block_on(client.front(id, 0)).unwrap().members[0].plan(), plan);
    }
}

#[test]
fn a_batch_has_lists_in_its_runs_and_its_merged_front_and_standings_by_stages() {
    let cluster = Cluster::start(&[]);
    let (client, _worker) = (cluster.client(), cluster.worker(2));
    let trial = Trial {
        algorithms: ["nsga2", "mombo-plus"].map(|name| name.parse().unwrap()).into(),
        seeds: vec![1, 2],
        ..Trial::new(Source::suite(Suite::Lines, 9, 4, 32, 1), Budget::Evaluations(200))
    };
    let id = block_on(client.submit_batch("", "", &[trial])).unwrap();
    let (runs, instance) = (all_runs(&cluster, id), Suite::Lines.instance(9, 4, 32, 1).unwrap());
    let merged = block_on(client.front(id, 0)).unwrap().members;
    assert_true_plans(&instance, &merged);
    for member in merged {
        let fronts = runs.iter().map(|run| &run.outcome.as_ref().unwrap().front);
        let finders = fronts.filter(|front| front.iter().any(|found| found.order.stored() == member.plan()));
        assert_eq!(finders.count(), member.found_by.len());
    }
    let result = json(&mut cluster.command(&["front", "1", "--trial", "0", "--json"]));
    assert!(result["front"][0]["lists"].is_array() && result["front"][0]["found_by"][0].is_object());
    let sizes = block_on(client.standings(id, "")).unwrap().sizes;
    assert_eq!((sizes[0].jobs, sizes[0].machines), (9, 4));
}
