//! What earlier releases stored still opens, whole. The fixtures are never edited or made again.
#![cfg(unix)]

#[path = "../cluster/harness.rs"]
mod harness;
mod one_state;
mod plans;
mod release_374e4f9;
#[path = "../app/site.rs"]
mod site;
#[path = "../support/mod.rs"]
mod support;
mod tables;

use std::fs;
use std::path::{Path, PathBuf};

use serde_json::Value;
use tempfile::TempDir;

use crate::harness::{Cluster, block_on};
use crate::support::{json, mombo, stdout};

fn fixture(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/compatibility/format-1").join(name)
}

fn stored(path: &Path) -> Value {
    serde_json::from_slice(&fs::read(path).unwrap()).unwrap()
}

/// What a file holds, without the number of its format, which rises when the file is written again.
fn content(path: &Path) -> Value {
    let mut content = stored(path);
    content.as_object_mut().unwrap().remove("format");
    content
}

/// Later releases may add keys, but every stored one must come back as it was.
#[track_caller]
fn assert_keeps(now: &Value, then: &Value, place: &str) {
    match then {
        Value::Object(fields) => {
            fields.iter().for_each(|(key, then)| assert_keeps(&now[key], then, &format!("{place}/{key}")))
        }
        Value::Array(items) => {
            assert_eq!(now.as_array().map(Vec::len), Some(items.len()), "{place}");
            items
                .iter()
                .enumerate()
                .for_each(|(index, then)| assert_keeps(&now[index], then, &format!("{place}/{index}")));
        }
        // Figures are worked out again, and older releases gave more digits of the paper's shop than are right.
        Value::Number(figure) if figure.is_f64() => {
            let (now, then) = (now.as_f64().expect(place), figure.as_f64().unwrap());
            // Their intervals rest on a series for Student's t.
            let tolerance = if place.contains("interval") { 1e-5 } else { 1e-9 };
            assert!((now - then).abs() <= tolerance * then.abs(), "{place}: {now} was {then}");
        }
        _ => assert_eq!(now, then, "{place}"),
    }
}

/// The orders and their figures on the searched scenarios. Fresh samples may be sized differently later.
fn searched(result: &Value) -> Value {
    let point = |point: &Value| serde_json::json!([point["sequence"], point["mean"], point["std"]]);
    result["front"].as_array().unwrap().iter().map(point).collect()
}

#[test]
fn a_stored_instance_opens_with_its_names_recipe_and_scenarios() {
    let desk = TempDir::new().unwrap();
    let copy = desk.path().join("copy.json");
    stdout(
        mombo()
            .arg("evaluate")
            .arg(fixture("instance.json"))
            .args(["--order", "Bun,Rye,Roll,Bagel", "--save-instance"])
            .arg(&copy),
    );
    assert_keeps(&stored(&copy), &content(&fixture("instance.json")), "");
}

#[test]
fn a_stored_result_opens_with_its_front_and_its_run() {
    let then = stored(&fixture("result.json"));
    let now = json(mombo().arg("report").arg(fixture("instance.json")).arg(fixture("result.json")).arg("--json"));
    assert_keeps(&searched(&now), &searched(&then), "front");
    for key in ["instance_hash", "algorithm", "seed", "evaluations", "progress", "recipe", "deadline", "recommended"] {
        assert_keeps(&now[key], then.get(key).unwrap(), key);
    }
}

#[test]
fn a_stored_study_needs_no_new_run_and_gives_the_same_table() {
    assert_study_opens(&fixture("study"), ["study.json", "runs/plant-5x2-1.jsonl", "fresh/1000/plant-5x2-1.jsonl"]);
}

#[test]
fn so_does_a_stored_study_of_a_general_line() {
    let files = ["study.json", "series.json", "runs/factory-6x3-1.jsonl", "fresh/50/factory-6x3-1.jsonl"];
    assert_study_opens(&fixture("../format-2/study"), files);
}

fn assert_study_opens<const N: usize>(study: &Path, files: [&str; N]) {
    let desk = TempDir::new().unwrap();
    for file in files {
        fs::create_dir_all(desk.path().join(file).parent().unwrap()).unwrap();
        fs::copy(study.join(file), desk.path().join(file)).unwrap();
    }
    stdout(mombo().args(["study", "--output"]).arg(desk.path()));
    let rows = |path: PathBuf| -> Value {
        let mut reader = csv::Reader::from_path(path).unwrap();
        reader
            .deserialize::<std::collections::BTreeMap<String, String>>()
            .map(|row| serde_json::json!(row.unwrap()))
            .collect()
    };
    // Each run's time is among the columns, so a run that was made again would differ.
    for table in ["runs.csv", "fronts.csv"].into_iter().filter(|table| study.join(table).exists()) {
        assert_keeps(&rows(desk.path().join(table)), &rows(study.join(table)), table);
    }
}

/// A coordinator on a copy of these files of a state.
fn cluster_on(files: &[PathBuf]) -> Cluster {
    let mut cluster = Cluster::start(&["--lease-seconds", "2"]);
    cluster.coordinator.kill();
    let state = cluster.path("state");
    fs::remove_dir_all(&state).unwrap();
    fs::create_dir(&state).unwrap();
    for file in files {
        fs::copy(file, state.join(file.file_name().unwrap())).unwrap();
    }
    cluster.restart();
    cluster
}

#[test]
fn a_stored_coordinator_state_keeps_its_results_and_goes_on_with_its_queue() {
    let cluster = cluster_on(&[fixture("state.sqlite")]);
    let now = json(&mut cluster.command(&["front", "1", "--json"]));
    assert_keeps(&searched(&now), &searched(&stored(&fixture("front.json"))), "front");
    assert_eq!(cluster.status(2)["batch"]["done"], 4);
    assert_eq!(cluster.status(3)["state"], "queued");
    let _worker = cluster.worker(1);
    assert_eq!(cluster.until_ended(3)["state"], "done");

    // What is new is filled in as that release meant it.
    let front = block_on(cluster.client().front(2, 0)).unwrap();
    assert_eq!(front.goal, ["mean:makespan", "std:makespan"]);
    assert!(front.members.iter().all(|member| member.values == [member.mean, member.std]) && !front.members.is_empty());
    let result = json(&mut cluster.command(&["front", "3", "--json"]));
    assert_eq!((&result["aim"], &cluster.status(3)["solve"]["aim"]), (&"searched".into(), &Value::Null));
}

/// It holds a solve of a general line whose sample has grown, a study that was sent whole, and a solve that waits.
#[test]
fn a_stored_state_of_schema_2_keeps_its_sample_its_questions_and_its_study() {
    let cluster = cluster_on(&[fixture("../format-2/state.sqlite")]);
    let (now, then) =
        (json(&mut cluster.command(&["front", "1", "--json"])), stored(&fixture("../format-2/front.json")));
    for key in ["instance_hash", "recipe", "goal", "aim", "evaluations", "progress"] {
        assert_keeps(&now[key], then.get(key).unwrap(), key);
    }
    assert_eq!((searched(&now), &now["deadline"]["time"]), (searched(&then), &120.0.into()));
    stdout(&mut cluster.command(&["front", "1", "--report", "report.html"]));
    let report = fs::read_to_string(cluster.path("report.html")).unwrap();
    assert!(report.split_once("Left out of the planning, from line.csv: ").unwrap().1[..40].contains("Colour"));

    let standings = json(&mut cluster.command(&["front", "2", "--json"]));
    // It has one instance, so its standings over all instances are those of its size too.
    assert_keeps(&standings["sizes"], &stored(&fixture("../format-2/standings.json"))["sizes"], "");
    assert_eq!(standings["algorithms"][1]["p"], standings["sizes"][0]["algorithms"][1]["p"]);
    stdout(&mut cluster.command(&["study", "--collect", "2", "--output", "study"]));
    assert_keeps(&stored(&cluster.path("study/study.json")), &content(&fixture("../format-2/study/study.json")), "");

    let _worker = cluster.worker(1);
    assert_eq!(cluster.until_ended(3)["solve"]["aim"], "searched");
    stdout(&mut cluster.command(&["extend", "1", "--evaluations", "100"]));
    assert_eq!([&cluster.until_ended(1)["state"], &cluster.status(3)["state"]], ["done"; 2]);
}

/// It holds a solve of one island that has ended, and one that waits to plan again from that one's result.
#[test]
fn a_stored_state_of_schema_3_keeps_its_archive_its_start_and_its_previous_plan() {
    let cluster = cluster_on(&[fixture("../format-3/state.sqlite")]);
    let then = stored(&fixture("../format-3/front.json"));
    let now = json(&mut cluster.command(&["front", "1", "--json"]));
    assert_keeps(&searched(&now), &searched(&then), "front");
    let (_, overview) = cluster.get("/overview.json", &format!("Bearer {}", cluster.token()));
    let points = then["front"].as_array().unwrap().iter().map(|point| point["values"].clone()).collect();
    assert_keeps(&serde_json::from_str::<Value>(&overview).unwrap()["submissions"][1]["front"], &points, "overview");

    // One evaluation finds nothing, so its front is what it was given to start from.
    let _worker = cluster.worker(1);
    assert_eq!(cluster.until_ended(2)["state"], "done");
    let again = json(&mut cluster.command(&["front", "2", "--json"]));
    assert_keeps(&searched(&again), &searched(&then), "start");
    assert_eq!(again["replan"]["added"], serde_json::json!([]));
}

#[test]
fn a_stored_general_line_and_its_result_open_whole() {
    let (instance, result) = (fixture("../format-2/instance.json"), fixture("../format-2/result.json"));
    let desk = TempDir::new().unwrap();
    let copy = desk.path().join("copy.json");
    stdout(mombo().arg("check").arg(&instance).arg("--save-instance").arg(&copy));
    assert_keeps(&stored(&copy), &content(&instance), "");

    let (now, then) = (json(mombo().arg("report").arg(&instance).arg(&result).arg("--json")), stored(&result));
    assert_keeps(&searched(&now), &searched(&then), "front");
    for key in ["instance_hash", "goal", "algorithm", "seed", "evaluations", "recommended"] {
        assert_keeps(&now[key], then.get(key).unwrap(), key);
    }
}
