//! The planner's questions and files, orders to start from, and fronts by name.

use std::fs;

use mombo::Budget;
use mombo_proto::v1::coordinator_client::CoordinatorClient;
use mombo_proto::{Solve, Trial, v1};
use serde_json::Value;
use tonic::Code;

use crate::harness::{Cluster, Process, block_on};
use crate::plain::{all_runs, assert_true_front, figures, small, trial};
use crate::support::{json, mombo, refusal, stdout};

const BAKERY: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/bakery.csv");

#[test]
fn a_cluster_quotes_an_order_as_solve_does_without_its_due_date() {
    let cluster = Cluster::start(&[]);
    let _worker = cluster.worker(1);
    let orders = cluster.path("orders.csv");
    fs::write(&orders, "Order,Cut (min),Due (min)\nA,10,90\nB,10,90\nC,4,4\nNew,5,1\n").unwrap();
    let flags = ["--evaluations", "200", "--islands", "1", "--quote", "New", "--json"];
    let local = json(mombo().arg("solve").arg(&orders).args(flags));
    let remote = json(cluster.command(&["submit"]).arg(&orders).arg("--wait").args(flags));
    for key in ["instance_hash", "front", "quoted", "quotes"] {
        assert!(remote[key] == local[key] && !local[key].is_null(), "{key}");
    }
}

#[test]
fn submit_and_front_answer_the_planner_as_solve_does_without_her_file() {
    let cluster = Cluster::start(&[]);
    let _worker = cluster.worker(1);
    let flags = "--evaluations 3000 --islands 1 --start 22:00 --json --deadline";
    let local = |deadline| {
        let mut solve = mombo();
        solve.current_dir(cluster.path("")).args(["solve", BAKERY]).args(flags.split(' '));
        json(solve.args([deadline, "--schedule", "local.csv"]))
    };
    let read = |name| fs::read_to_string(cluster.path(name)).unwrap();
    let assert_same = |remote: Value, local: Value| {
        for key in ["front", "recommended", "current", "deadline"] {
            assert!(remote[key] == local[key] && !local[key].is_null(), "{key}");
        }
        assert_eq!(read("remote.csv"), read("local.csv"));
    };
    let submit = ["06:00", "--schedule", "remote.csv", "--report", "remote.html"];
    assert_same(json(cluster.command(&["submit", BAKERY]).args(flags.split(' ')).args(submit)), local("06:00"));
    assert!(read("remote.html").contains("bakery") && read("remote.html").contains("</script>"));

    // The solve's own questions hold until others are asked.
    let front = |more: &[&str]| json(cluster.command(&["front", "1", "--json", "--schedule", "remote.csv"]).args(more));
    assert_same(front(&[]), local("06:00"));
    assert_same(front(&["--deadline", "04:30"]), local("04:30"));
    stdout(&mut cluster.command(&["front", "1", "--schedule", "plan.xlsx"]));
    assert!(fs::read(cluster.path("plan.xlsx")).unwrap().starts_with(b"PK"));

    assert!(refusal(&mut cluster.command(&["front", "1", "--current", "Nonesuch"])).contains("--current"));
    assert!(refusal(&mut cluster.command(&["front", "1", "--schedule", "plan.pdf"])).contains(".xlsx or .csv"));
    assert!(refusal(&mut cluster.command(&["submit", BAKERY, "--report", BAKERY])).contains("overwrite an input"));
    let questions = v1::Questions { deadline: "soon".into(), ..Default::default() };
    let refused =
        block_on(cluster.client().submit("", "", Solve { questions, ..Solve::new(small(1), Budget::Seconds(1.0)) }));
    assert_eq!(refused.unwrap_err().code(), Code::InvalidArgument);
}

#[test]
fn a_result_that_has_not_changed_is_worked_out_once() {
    let cluster = Cluster::start(&[]);
    let _worker = cluster.worker(1);
    let id = block_on(cluster.client().submit("", "", Solve::new(small(1), Budget::Evaluations(2000)))).unwrap();
    cluster.until_ended(id);
    let ask = || Process::spawn(&mut cluster.command(&["front", "1", "--json"]));
    let answers = [(); 6].map(|()| ask()).map(|mut asker| asker.output());
    assert!(answers.iter().all(|answer| *answer == answers[0] && answer.contains("sequence")));
    let mut stub = CoordinatorClient::new(block_on(cluster.access().dial()).unwrap());
    assert_eq!(
        block_on(stub.get_result(v1::SubmissionId { id, uid: String::new() })).unwrap().get_ref().json,
        answers[0]
    );
    assert_eq!(cluster.get("/submissions/1/result.json", &format!("Bearer {}", cluster.token())).1, answers[0]);
    assert_eq!(cluster.get("/submissions/1/result.json", "").0, 401);
    assert_eq!(cluster.metric("results_total"), 1);

    block_on(cluster.client().extend(id, Budget::Evaluations(2000))).unwrap();
    cluster.until_ended(id);
    assert_ne!(ask().output(), answers[0]);
}

#[test]
fn a_solve_starts_from_the_orders_of_a_result() {
    let cluster = Cluster::start(&[]);
    let _worker = cluster.worker(2);
    cluster.generate("line.json", "plant", [30, 5, 40]);
    cluster.generate("other.json", "plant", [29, 5, 40]);
    let good = stdout(&mut cluster.command(&["submit", "line.json", "--evaluations", "20000", "--wait", "--json"]));
    fs::write(cluster.path("good.json"), &good).unwrap();
    let good: Value = serde_json::from_str(&good).unwrap();

    let flags =
        ["--algorithm", "random", "--evaluations", "200", "--from", "good.json", "--keep-all", "--wait", "--json"];
    let next = json(cluster.command(&["submit", "line.json"]).args(flags));
    assert_true_front(&cluster, "line.json", &next);
    let points = |result: &Value| result["front"].as_array().unwrap().iter().map(figures).collect::<Vec<_>>();
    assert!(points(&good).iter().all(|old| points(&next).iter().any(|new| new.0 <= old.0 && new.1 <= old.1)));
    let fewer = json(cluster.command(&["submit", "other.json"]).args(flags));
    assert_eq!(fewer["replan"]["dropped"], serde_json::json!(["30"]));
    let strange = Solve {
        start: vec![mombo::Sequencing::from(mombo::Order::rows(19)).stored()],
        ..Solve::new(small(1), Budget::Seconds(1.0))
    };
    assert_eq!(block_on(cluster.client().submit("", "", strange)).unwrap_err().code(), Code::InvalidArgument);
}

#[test]
fn a_front_by_name_covers_its_series_and_says_who_found_each_member() {
    let cluster = Cluster::start(&[]);
    let (client, _worker) = (cluster.client(), cluster.worker(2));
    let named = |name: &str, series: &str, instance, seeds: &[u64], evaluations| Trial {
        algorithms: ["nsga2", "random", "mombo:pls=1"].map(|name| name.parse().unwrap()).into(),
        seeds: seeds.into(),
        name: name.into(),
        series: series.into(),
        ..trial(small(instance), 1, Budget::Evaluations(evaluations))
    };
    let batches = [
        vec![named("east", "ours", 2, &[1], 300), named("west", "ours", 1, &[1, 2], 300)],
        vec![named("west", "ours", 1, &[3], 2000)],
        vec![named("west", "theirs", 1, &[4], 9000)],
    ];
    let runs =
        batches.each_ref().map(|batch| all_runs(&cluster, block_on(client.submit_batch("", "", batch)).unwrap()));
    let ours = runs[0].iter().filter(|run| run.trial == 1).chain(&runs[1]);

    for (algorithm, places) in [("", &[0, 1, 2][..]), ("random", &[1]), ("mombo", &[2])] {
        let found = ours.clone().filter(|run| places.contains(&run.algorithm));
        let all: Vec<_> =
            found.flat_map(|run| run.outcome.as_ref().unwrap().front.iter().map(move |member| (run, member))).collect();
        let request =
            v1::GetFrontRequest { id: 1, instance: "west".into(), algorithm: algorithm.into(), ..Default::default() };
        let front = block_on(client.front_of(request)).unwrap();
        let mut best: Vec<_> = all.iter().map(|(_, member)| member.values).collect();
        best.retain(|&point| !all.iter().any(|(_, other)| other.values.dominates(point)));
        best.sort_by(|a, b| a.total_cmp(b));
        best.dedup();
        assert!(front.instance == "west" && front.members.iter().map(v1::Member::goal_values).eq(best), "{algorithm}");
        for member in &front.members {
            let finders = all.iter().filter(|(_, found)| found.order.numbers().eq(member.sequence.iter().copied()));
            let mut finders: Vec<_> =
                finders.map(|(run, _)| (batches[0][0].algorithms[run.algorithm].to_string(), run.seed)).collect();
            let mut told: Vec<_> =
                member.found_by.iter().map(|finder| (finder.algorithm.clone(), finder.seed)).collect();
            finders.sort();
            told.sort();
            assert_eq!(told, finders);
        }
    }

    cluster.generate("line.json", "plant", [20, 5, 64]);
    let result = json(&mut cluster.command(&["front", "1", "--instance", "west", "--algorithm", "nsga2", "--json"]));
    assert_true_front(&cluster, "line.json", &result);
    assert!(result["front"][0]["found_by"][0]["algorithm"] == "nsga2" && result["front"][0]["validation"].is_object());
    assert!(refusal(&mut cluster.command(&["front", "1", "--instance", "north"])).contains("choose east, west"));
    assert!(
        refusal(&mut cluster.command(&["front", "1", "--instance", "west", "--algorithm", "mbo"]))
            .contains("nsga2, random")
    );
    assert!(refusal(&mut cluster.command(&["front", "1", "--algorithm", "nsga2"])).contains("--instance"));

    let mut stub = CoordinatorClient::new(block_on(cluster.access().dial()).unwrap());
    let page = block_on(stub.list_runs(v1::ListRunsRequest { id: 2, ..Default::default() })).unwrap().into_inner();
    let run = page.runs.iter().find(|run| run.number == 2).unwrap();
    assert_eq!((run.instance_name.as_str(), run.algorithm_name.as_str()), ("west", "mombo:pls=1"));
}
