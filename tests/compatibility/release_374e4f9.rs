//! What the binary of commit 374e4f9 stored.

use std::fs;
use std::path::{Path, PathBuf};

use serde_json::json;
use tempfile::TempDir;

use crate::harness::block_on;
use crate::site::Site;
use crate::support::{json, mombo, stdout};
use crate::{assert_keeps, assert_study_opens, cluster_on, content, searched, stored};

/// The paper's shop and a plant with shifts, both with pins and listed scenarios, and a line that is a recipe alone.
const INSTANCES: [&str; 3] = ["paper", "plant", "recipe"];

fn fixture(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/compatibility/374e4f9").join(name)
}

#[test]
fn each_kind_of_instance_is_written_again_as_it_was() {
    let desk = TempDir::new().unwrap();
    for name in INSTANCES {
        let (instance, copy) = (fixture(&format!("{name}.json")), desk.path().join("copy.json"));
        stdout(mombo().arg("check").arg(&instance).arg("--save-instance").arg(&copy));
        // The copy lists its scenarios, where a recipe alone gives their number.
        let (now, mut then) = (stored(&copy), content(&instance));
        if let Some(count) = then["recipe"].as_object_mut().unwrap().remove("scenarios") {
            assert_eq!(now["scenarios"].as_array().unwrap().len(), count);
        }
        assert_keeps(&now, &then, name);
    }
}

/// The paper's shop has a deadline. The plant has one too, and was planned again from an earlier result.
#[test]
fn each_result_opens_with_its_front_its_run_and_its_answers() {
    for name in INSTANCES {
        let result = fixture(&format!("{name}-result.json"));
        let now = json(mombo().arg("report").arg(fixture(&format!("{name}.json"))).arg(&result).arg("--json"));
        let mut then = content(&result);
        then.as_object_mut().unwrap().remove("version");
        assert_keeps(&now, &then, name);
    }
}

#[test]
fn studies_need_no_new_run_and_give_the_same_tables() {
    let files = ["study.json", "runs/nominal-10x2-1.jsonl", "fresh/40/nominal-10x2-1.jsonl"];
    assert_study_opens(&fixture("paper-study"), files);
    let files = ["study.json", "runs/changeover-10x2-1.jsonl", "fresh/40/changeover-10x2-1.jsonl"];
    assert_study_opens(&fixture("line-study"), files);
}

/// The coordinator was killed while a worker held tasks of submissions 2, 3 and 4. Submission 1 is the search of the
/// plan "Monday", 2 a solve, 3 a study of which two runs are done, and 4 the search of the plan "Tuesday".
#[test]
fn a_state_that_was_cut_off_goes_on_with_its_solve_its_study_and_its_plans() {
    let cluster = cluster_on(&["state/state.sqlite", "state/plans.sqlite"].map(fixture));
    let (now, then) = (json(&mut cluster.command(&["front", "2", "--json"])), stored(&fixture("state/front-2.json")));
    assert_eq!((searched(&now), &now["deadline"]["time"]), (searched(&then), &json!(900.0)));
    assert_keeps(&now["progress"], &then["progress"], "progress");
    let front_before = block_on(cluster.client().front(2, 0)).unwrap().members;
    let runs_before = block_on(cluster.client().runs(3, 0)).unwrap().runs;
    assert_eq!(runs_before.len(), 2);

    let site = Site::at(&cluster.http_url).with("Authorization", &format!("Bearer {}", cluster.token()));
    assert_eq!(site.names(), ["Tuesday", "Monday"]);
    let list = site.get("/api/plans").json();
    let [tuesday, monday] = [0, 1].map(|place| site.plan(list["plans"][place]["id"].as_str().unwrap()));
    assert_eq!(monday.figures(&[])["lists"], json!([{"jobs": [2, 3, 1, 0], "fixed": 0, "pins": 1}]));
    assert_eq!(monday.file("timetable.csv").body, fs::read(fixture("state/timetable.csv")).unwrap());

    let _worker = cluster.worker(3);
    for id in [2, 3] {
        assert_eq!(cluster.until_ended(id)["state"], "done", "submission {id}");
    }
    tuesday.until("the plan", |status| status["state"] == "ready");
    assert_eq!(tuesday.recommended().len(), 16);
    assert_eq!(cluster.metric("false_reports_total"), 0);

    let front = block_on(cluster.client().front(2, 0)).unwrap().members;
    for old in front_before {
        assert!(front.iter().any(|new| new.values[0] <= old.values[0] && new.values[1] <= old.values[1]));
    }
    let runs = block_on(cluster.client().runs(3, 0)).unwrap().runs;
    assert_eq!((runs.len(), format!("{:?}", &runs[..2])), (6, format!("{runs_before:?}")));
    stdout(&mut cluster.command(&["study", "--collect", "3", "--output", "study"]));
    assert_eq!(fs::read_to_string(cluster.path("study/runs.csv")).unwrap().matches(",done,").count(), 6);
}
