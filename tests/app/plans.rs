//! Searching, trying sequences and planning again, against what the command line gives.

use std::fs;

use serde_json::json;
use tempfile::TempDir;

use crate::site::{joined, moving, pinning, start_app, taking};
use crate::support::{json, mombo, stdout};
use crate::{THREE_JOBS, in_project};

#[test]
fn a_dragged_sequence_has_the_figures_and_the_timetable_of_the_command_line() {
    let (directory, workbook) = (TempDir::new().unwrap(), in_project("examples/plant.xlsx"));
    let (_app, site) = start_app(directory.path());
    let plan = site.upload("name=plant.xlsx", &fs::read(&workbook).unwrap());
    let mut sequence = plan.planned();
    sequence[..9].rotate_left(1);
    let query = format!("preview={}", plan.figures(&[taking(&sequence)])["preview"]);
    let timetable = directory.path().join("timetable.csv");

    let mut evaluate = mombo();
    evaluate.arg("evaluate").arg(&workbook).args(["--json", "--sequence", &joined(&sequence)]);
    let expected = json(evaluate.arg("--schedule").arg(&timetable));
    let result = plan.file(&format!("result.json?{query}")).json();
    assert!(expected["validation"]["mean"].is_number());
    assert_eq!(result["front"][0]["validation"], expected["validation"]);
    assert_eq!(plan.file(&format!("timetable.csv?{query}")).body, fs::read(&timetable).unwrap());

    // The app's own result is one that the command line accepts for that workbook.
    fs::write(directory.path().join("result.json"), plan.file("result.json").body).unwrap();
    let report = stdout(mombo().arg("report").arg(&workbook).arg(directory.path().join("result.json")));
    let figures = plan.figures(&[]);
    let lateness = format!("average total lateness of {}", figures["key"][0]["value"].as_str().unwrap());
    assert!(
        report.contains(&lateness) && report.contains(figures["lateness"].as_str().unwrap()),
        "{figures}\n{report}"
    );
}

#[test]
fn a_move_is_compared_with_the_recommended_sequence_and_pins_hold() {
    let state = TempDir::new().unwrap();
    let (_app, site) = start_app(state.path());
    let plan = site.upload("name=a.csv", THREE_JOBS);
    assert_eq!(plan.planned(), [2, 3, 1]);
    // C leaves Bake at 14. B blocks Mix until then, so A is mixed by 21 and baked by 23.
    let figures = plan.figures(&[moving("C", 0, Some("B"))]);
    assert_eq!(figures["changes"], json!([{"name": "time to finish", "sign": 1, "amount": "5 min"}]));
    assert_eq!(
        (&figures["outlooks"][2]["done"], &figures["outlooks"][0]["done"]),
        (&json!("14 min"), &json!("23 min"))
    );
    for wrong in [&[3, 3, 1][..], &[1, 2], &[1, 2, 0], &[1, 2, 4]] {
        assert_eq!(plan.act(&taking(wrong)).status, 400, "{wrong:?}");
    }

    plan.act(&taking(&[1, 3, 2])).json();
    plan.act(&pinning("A", 0, true)).json();
    assert_eq!(plan.planned(), [1, 2, 3]);
    // What was pinned for a search can be moved again.
    let moved = plan.figures(&[moving("A", 0, None)]);
    assert_eq!(moved["changes"][0], json!({"name": "time to finish", "sign": -1, "amount": "5 min"}));
    assert_eq!(moved["lists"][0]["pins"], 0);
    plan.act(&pinning("A", 0, false)).json();
    assert_eq!(plan.planned(), [2, 3, 1]);

    let submissions = || site.get("/overview.json").json()["submissions"].as_array().unwrap().len();
    assert_eq!(submissions(), 1);
    site.send("DELETE", &format!("/api/plans/{}", plan.id), b"").json();
    assert_eq!((site.names().len(), submissions(), plan.file("report.html").status), (0, 0, 404));
}

#[test]
fn an_update_starts_from_the_sequence_that_she_settled_on() {
    let state = TempDir::new().unwrap();
    let (_app, site) = start_app(state.path());
    let morning = site.upload("name=a.csv", THREE_JOBS);
    morning.planned();
    morning.act(&taking(&[3, 1, 2])).json();
    let unrelated = site.send("POST", &format!("/api/plans?earlier={}", morning.id), b"Job,Mix,Bake\nX,1,2\nY,2,1\n");
    assert!(unrelated.status == 400 && unrelated.text().contains("shares no order"));

    // On one machine every sequence is as good, so none may move.
    let noon = site.upload(&format!("name=b.csv&earlier={}", morning.id), b"Job,Mix (min)\nA,7\nB,2\nC,6\nD,1\n");
    site.send("DELETE", &format!("/api/plans/{}", morning.id), b"").json();
    assert_eq!(noon.planned(), [3, 1, 2, 4]);
    let outlooks = &noon.figures(&[moving("B", 0, Some("C"))])["outlooks"];
    assert_eq!(
        (&outlooks[1]["moved"], &outlooks[2]["moved"], &outlooks[3]["isNew"]),
        (&json!([0, 2]), &json!(null), &json!(true))
    );
}

#[test]
fn a_search_around_pins_leaves_the_workbooks_sequence_as_it_is() {
    let state = TempDir::new().unwrap();
    let (_app, site) = start_app(state.path());
    let plan = site.upload("name=a.csv", THREE_JOBS);
    plan.planned();
    let before = plan.file("result.json").json()["current"].clone();
    assert_eq!(before["sequence"], json!([1, 2, 3]));
    plan.act(&moving("C", 0, Some("B"))).json();
    plan.act(&pinning("C", 0, true)).json();
    assert_eq!(plan.planned()[0], 3);
    let after = &plan.file("result.json").json()["current"];
    assert_eq!((&after["sequence"], &after["mean"]), (&before["sequence"], &before["mean"]));
}

#[test]
fn an_earlier_place_is_the_one_on_the_mornings_list() {
    let state = TempDir::new().unwrap();
    let (_app, site) = start_app(state.path());
    let morning = site.upload("name=a.csv", b"Job,Mix (min)\nA,7\nB,2\nC,6\nD,1\nE,1\n");
    morning.planned();
    morning.act(&taking(&[1, 2, 3, 4, 5])).json();
    // A is gone. E was fifth all the same, and its move counts though it is pinned.
    let noon = site.upload(&format!("name=b.csv&earlier={}", morning.id), b"Job,Mix (min)\nB,2\nC,6\nD,1\nE,1\n");
    noon.planned();
    noon.act(&moving("E", 0, Some("B"))).json();
    noon.act(&pinning("E", 0, true)).json();
    assert_eq!(noon.figures(&[])["outlooks"][3]["moved"], json!([0, 4]));
    assert_eq!(noon.planned(), [4, 1, 2, 3]);
    assert_eq!(noon.figures(&[])["outlooks"][3]["moved"], json!([0, 4]));
}
