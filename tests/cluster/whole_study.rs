//! A study that is handed to the coordinator whole: its standings, and collecting it.

use std::collections::BTreeMap;
use std::fs;

use mombo_proto::v1;
use mombo_proto::v1::submit_study_request::Definition;
use serde_json::Value;
use tonic::Code;

use crate::harness::{Cluster, block_on};
use crate::support::{json, mombo, refusal, stdout};

const STUDY: &str = r#"
title = "Three on two sizes"
sizes = ["12x3", "20x4"]
instances = 2
scenarios = 32
fresh = 64
replications = 2
evaluations = 2000
algorithms = ["random", "mombo-plus"]

[[algorithm]]
name = "nsga2"
label = "NSGA-II"
"#;

fn run(cluster: &Cluster, line: &str) -> String {
    stdout(&mut cluster.command(&Vec::from_iter(line.split(' '))))
}

fn run_locally(cluster: &Cluster, line: &str) {
    stdout(mombo().current_dir(cluster.path("")).args(line.split(' ')));
}

fn assert_same(cluster: &Cluster, files: &[&str]) {
    for file in files {
        let [local, remote] =
            ["local", "remote"].map(|side| fs::read_to_string(cluster.path(side).join(file)).unwrap());
        assert_eq!(local, remote, "{file}");
    }
}

/// Holds the standings to the report of the study that was made locally.
#[track_caller]
fn assert_as_reported(cluster: &Cluster, standings: &Value) {
    let rows: Vec<BTreeMap<String, String>> =
        csv::Reader::from_path(cluster.path("local/overall.csv")).unwrap().deserialize().map(Result::unwrap).collect();
    let key = if standings["indicator"] == "hypervolume" { "hv" } else { "rpd" };
    let rows: Vec<_> = rows.iter().filter(|row| row["indicator"] == key && row["scenarios"] == "searched").collect();
    let standings = standings["algorithms"].as_array().unwrap();
    assert_eq!(standings.len(), rows.len());
    for standing in standings {
        let row = rows.iter().find(|row| standing["label"] == row["algorithm"]).unwrap();
        assert!((standing["mean"].as_f64().unwrap() - row["mean"].parse::<f64>().unwrap()).abs() < 1e-9, "{standing}");
        assert_eq!(standing["p"].as_f64(), row["p_holm"].parse().ok());
    }
    let merit = |standing: &Value| standing["mean"].as_f64().unwrap() * if key == "hv" { 1.0 } else { -1.0 };
    assert!(standings.is_sorted_by(|a, b| merit(a) >= merit(b)));
}

#[test]
fn its_standings_and_its_report_are_those_of_a_local_study_also_when_runs_are_added() {
    let mut cluster = Cluster::start(&[]);
    fs::write(cluster.path("study.toml"), STUDY).unwrap();
    assert_eq!(run(&cluster, "study study.toml --seed 5 --detach"), "1\n");
    assert!(run(&cluster, "front 1").starts_with("0 of 24 runs have ended"));
    let _worker = cluster.worker(2);
    let last = |lines: String| serde_json::from_str::<Value>(lines.lines().last().unwrap()).unwrap();
    let standings = last(run(&cluster, "front 1 --watch --json"));
    run_locally(&cluster, "study study.toml --seed 5 --output local");
    assert_as_reported(&cluster, &standings);
    assert!(standings["finding"].as_str().unwrap().contains("mombo-plus leads") && standings["instances"] == 4);
    assert_eq!(
        (&standings["sizes"][1]["jobs"], &standings["sizes"][1]["algorithms"][0]["runs"]),
        (&20.into(), &4.into())
    );

    cluster.restart();
    run(&cluster, "study --collect 1 --output remote");
    assert_same(&cluster, &["study.json", "fronts.csv", "sizes.csv", "overall.csv"]);

    run(&cluster, "study --replications 3 --algorithms mbo --output remote");
    run_locally(&cluster, "study --replications 3 --algorithms mbo --output local");
    for id in ["1", "2"] {
        assert_as_reported(&cluster, &json(&mut cluster.command(&["front", id, "--json"])));
    }
    assert!(run(&cluster, "front 1 --instance paper-12x3-2 --algorithm mbo").contains("mbo ("));
    run(&cluster, "study --collect 1 --output remote");
    assert_same(&cluster, &["study.json", "overall.csv"]);

    let refused = |line: &str| refusal(&mut cluster.command(&Vec::from_iter(line.split(' '))));
    assert!(refused("study --collect 1 --output local").contains("holds a different study"));
    assert!(refused("front 1 --baseline nsga").contains("no algorithm"));
}

#[test]
fn a_study_of_files_is_collected_without_them() {
    let cluster = Cluster::start(&[]);
    let _worker = cluster.worker(1);
    fs::copy(concat!(env!("CARGO_MANIFEST_DIR"), "/examples/bakery.xlsx"), cluster.path("bakery.xlsx")).unwrap();
    let study = "study --files bakery.xlsx --scenarios 32 --fresh 64 --sweep mombo:pls=0,1 --evaluations 300";
    run(&cluster, &format!("{study} --detach"));
    run_locally(&cluster, &format!("{study} --output local"));
    fs::remove_file(cluster.path("bakery.xlsx")).unwrap();
    run(&cluster, "study --collect 1 --output remote");
    assert_same(&cluster, &["study.json", "study-instances/bakery.json", "fronts.csv", "overall.csv"]);
    let history = fs::read_to_string(cluster.path("remote/study-history.txt")).unwrap();
    assert!(history.contains("--files bakery.xlsx --coordinator URL --detach"), "{history}");

    fs::rename(cluster.path("remote"), cluster.path("moved")).unwrap();
    run(&cluster, "study --repeat moved --output remote");
    assert_same(&cluster, &["study.json", "fronts.csv"]);
}

#[test]
fn a_study_that_was_not_detached_is_collected_with_the_runs_of_all_its_batches() {
    let cluster = Cluster::start(&[]);
    let _worker = cluster.worker(1);
    fs::write(cluster.path("line.csv"), "job,Mix,Bake\nRye,4,2\nBagel,1,3\nRoll,2,2\nBun,5,1\n").unwrap();
    let study = "study --files line.csv --spread 0.2 --scenarios 16 --fresh 32 --evaluations 100 --replications 2";
    run(&cluster, &format!("{study} --algorithms mombo --output first"));
    fs::remove_file(cluster.path("line.csv")).unwrap();
    run(&cluster, "study --collect 1 --output remote");
    fs::rename(cluster.path("first"), cluster.path("local")).unwrap();
    assert_same(&cluster, &["study.json", "runs.csv", "fronts.csv"]);

    run(&cluster, "study --algorithms nsga2 --output local");
    for output in ["remote", "new", "local"] {
        run(&cluster, &format!("study --collect 2 --output {output}"));
        let [collected, made] = [output, "local"].map(|side| fs::read(cluster.path(side).join("runs.csv")).unwrap());
        assert_eq!(collected, made, "{output}");
    }
    assert_eq!(cluster.metric("runs_done_total"), 4);
    let history = fs::read_to_string(cluster.path("new/study-history.txt")).unwrap();
    assert!(history.contains("--files line.csv --spread 0.2") && history.contains("--collect 2"), "{history}");
}

#[test]
fn the_coordinators_address_and_token_are_not_recorded() {
    let cluster = Cluster::start(&[]);
    let _worker = cluster.worker(1);
    run(&cluster, "study --sizes 6x2 --instances 1 --algorithms neh --evaluations 9 --fresh 0 --output remote");
    for entry in fs::read_dir(cluster.path("remote")).unwrap() {
        let text = fs::read_to_string(entry.unwrap().path()).unwrap_or_default();
        assert!(!text.contains(&cluster.address()) && !text.contains(cluster.token().trim()), "{text}");
    }
    assert!(fs::read_to_string(cluster.path("remote/study-history.txt")).unwrap().contains("--coordinator URL"));
}

#[test]
fn a_reference_goes_with_the_study_and_its_standings_rest_on_it() {
    let cluster = Cluster::start(&[]);
    let _worker = cluster.worker(1);
    fs::write(cluster.path("known.csv"), "instance,value\npaper-9x3-1,100\npaper-9x3-2,200\n").unwrap();
    let study = "study --sizes 9x3 --instances 2 --scenarios 8 --goal mean:makespan --algorithms random,neh \
                 --evaluations 50 --reference known.csv";
    run(&cluster, &format!("{study} --detach"));
    run_locally(&cluster, &format!("{study} --output local"));
    fs::remove_file(cluster.path("known.csv")).unwrap();
    run(&cluster, "study --collect 1 --output remote");
    assert_same(&cluster, &["instances.csv", "overall.csv"]);
    assert_as_reported(&cluster, &json(&mut cluster.command(&["front", "1", "--json"])));
}

#[test]
fn a_wrong_study_is_refused_with_its_place_and_a_repeated_one_starts_nothing() {
    let cluster = Cluster::start(&[]);
    let client = cluster.client();
    let toml =
        |text: &str| v1::SubmitStudyRequest { definition: Some(Definition::Toml(text.into())), ..Default::default() };
    let with =
        |key: &str, text: &str| v1::SubmitStudyRequest { overrides: [(key.into(), text.into())].into(), ..toml(STUDY) };
    let file = |name: &str| v1::File { name: name.into(), content: b"job,M1,M2\nA,1,2\nB,2,1\n".into() };
    // A file that the coordinator could read, if it would.
    fs::write(cluster.path("line.csv"), file("").content).unwrap();
    for (request, wanted) in [
        (
            v1::SubmitStudyRequest { definition: Some(Definition::Preset("comparison".into())), ..toml("") },
            "comparison-30",
        ),
        (toml("alpha = 1\nreplicatons = 2"), "line 2"),
        (with("alpha", "-1"), "the override \"alpha\""),
        (toml("files = [\"line.csv\"]"), "none was sent"),
        (with("files", "line.csv"), "none was sent"),
        (with("reference", "line.csv"), "it was not sent"),
        (v1::SubmitStudyRequest { files: vec![file("sheets/line.csv")], ..toml("") }, "without a directory"),
        (toml("instances = 1000\nreplications = 1000"), "past the limit"),
    ] {
        let refused = block_on(client.submit_study(request)).unwrap_err();
        assert!(refused.code() == Code::InvalidArgument && refused.message().contains(wanted), "{refused}");
    }
    let keyed = |request| block_on(client.submit_study(v1::SubmitStudyRequest { request_key: "k".into(), ..request }));
    assert_eq!([keyed(toml(STUDY)).unwrap(), keyed(toml(STUDY)).unwrap()], [1, 1]);
    assert_eq!(keyed(with("seed", "2")).unwrap_err().code(), Code::AlreadyExists);
}
