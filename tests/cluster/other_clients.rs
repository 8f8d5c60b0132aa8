//! Clients that we did not write, running the very examples of docs/grpc.md.

use std::fs;
use std::process::Command;

use serde_json::Value;

use crate::harness::Cluster;
use crate::plain::assert_true_front;
use crate::support::{program, python, stdout};

/// The page's first block of code that holds `mark`, aimed at this cluster.
fn example(cluster: &Cluster, mark: &str) -> String {
    let mut blocks = include_str!("../../docs/grpc.md").split("```").skip(1).step_by(2);
    let (_language, code) = blocks.find(|block| block.contains(mark)).unwrap().split_once('\n').unwrap();
    code.replace("127.0.0.1:7878", cluster.url.trim_start_matches("http://"))
}

fn shell(cluster: &Cluster, script: &str) -> String {
    stdout(Command::new("sh").args(["-ec", script]).current_dir(cluster.path("")).env("MOMBO_TOKEN", cluster.token()))
}

#[test]
fn grpcurl_submits_an_instance_and_reads_its_front_by_reflection_alone() {
    let Some(mut grpcurl) = program("grpcurl") else { return };
    let cluster = Cluster::start(&[]);
    let _worker = cluster.worker(1);
    let documents = |mark| -> Vec<Value> {
        let printed = shell(&cluster, &example(&cluster, mark));
        serde_json::Deserializer::from_str(&printed).into_iter().map(Result::unwrap).collect()
    };
    let members = documents("WatchFront").pop().unwrap()["members"].take();
    let times = "[[[2,6,4],[2,3,5],[3,7,4]], [[4,7,5],[6,7,6],[5,4,2]], [[4,5,5],[6,5,4],[4,6,4]]]";
    fs::write(cluster.path("line.json"), format!(r#"{{"sublots": [1, 2, 1], "scenarios": {times}}}"#)).unwrap();
    assert_true_front(&cluster, "line.json", &serde_json::json!({"front": members}));

    assert_eq!(documents("\"batch\"")[0]["batch"]["runs"], 6);
    assert_eq!(cluster.until_ended(2)["state"], "done");
    assert_eq!(documents("ListRuns")[0]["runs"].as_array().unwrap().len(), 6);
    let finders = documents("Coordinator/GetFront")[0]["members"][0]["foundBy"].take();
    assert!(finders[0]["algorithm"] == "nsga2" && finders[0]["submission"] == "2", "{finders}");
    let plan = documents("Coordinator/GetPlan").remove(0);
    let result: Value = serde_json::from_str(plan["json"].as_str().unwrap()).unwrap();
    assert!(result["deadline"]["time"] == 32.0 && plan["report"].as_str().unwrap().contains("line-3"));

    assert_eq!(documents(r#""lists""#)[0]["id"], "3");
    cluster.until_ended(3);
    let printed = shell(
        &cluster,
        &example(&cluster, "Coordinator/GetFront").replace(r#"2, "instance": "small", "algorithm": "nsga2""#, "3"),
    );
    let best = serde_json::from_str::<Value>(&printed).unwrap()["members"][0].take();
    assert_eq!((&best["mean"], &best["lists"][1]), (&9.into(), &serde_json::json!({"jobs": [2]})), "{best}");

    let (address, token) =
        (cluster.url.trim_start_matches("http://"), format!("authorization: Bearer {}", cluster.token()));
    let health = grpcurl.args(["-plaintext", "-reflect-header", &token, address, "grpc.health.v1.Health/Check"]);
    assert!(stdout(health).contains("\"SERVING\""), "the health call itself needs no token");
}

/// What the Python example that holds `mark` prints, with nothing but the code that the .proto gives.
fn in_python(mut python: Command, cluster: &Cluster, mark: &str) -> String {
    std::os::unix::fs::symlink(concat!(env!("CARGO_MANIFEST_DIR"), "/proto"), cluster.path("proto")).unwrap();
    shell(cluster, &example(cluster, "grpc_tools.protoc"));
    python.args(["-c", &example(cluster, mark)]).current_dir(cluster.path(""));
    stdout(python.env("MOMBO_TOKEN", cluster.token()))
}

#[test]
fn pythons_grpcio_does_the_same_from_the_proto_file() {
    let Some(python) = python(&["grpc", "grpc_tools"]) else { return };
    let cluster = Cluster::start(&[]);
    let _worker = cluster.worker(1);
    cluster.generate("line.json", "nominal", [12, 3, 20]);
    let printed = in_python(python, &cluster, "import grpc");
    let front: Value = printed.lines().map(|line| serde_json::from_str::<Value>(line).unwrap()).collect();
    assert_true_front(&cluster, "line.json", &serde_json::json!({"front": front}));
}

#[test]
fn it_starts_the_180_instances_follows_their_standings_and_fetches_a_front_by_name() {
    let Some(python) = python(&["grpc", "grpc_tools"]) else { return };
    let cluster = Cluster::start(&[]);
    let _worker = cluster.worker(1);
    let printed = in_python(python, &cluster, "SubmitStudyRequest");
    let (standings, members): (Vec<_>, Vec<_>) = printed.lines().partition(|line| line.contains(" instances. "));
    assert!(!standings[0].starts_with("180 of"), "{printed}");
    assert!(standings.last().unwrap().starts_with("180 of 180 instances. On the searched scenarios, "), "{printed}");
    let member = |line: &&str| {
        let words: Vec<Value> = line.split(' ').map(|word| word.parse().unwrap_or_default()).collect();
        serde_json::json!({"mean": words[0], "std": words[1], "sequence": words[3..]})
    };
    cluster.generate("line.json", "paper", [30, 5, 16]);
    assert_true_front(
        &cluster,
        "line.json",
        &serde_json::json!({"front": Value::from_iter(members.iter().map(member))}),
    );
}
