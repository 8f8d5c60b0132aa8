//! The app's plans, version 1. The file stands alone here, as it would if the coordinator's own state were lost.

use std::fs;
use std::path::Path;

use serde_json::json;
use tempfile::TempDir;

use crate::site::start_app;

#[test]
fn stored_plans_open_with_their_sequences_pins_and_answers() {
    let (fixtures, state) =
        (Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/compatibility/plans-1"), TempDir::new().unwrap());
    fs::copy(fixtures.join("plans.sqlite"), state.path().join("plans.sqlite")).unwrap();
    let (_app, site) = start_app(state.path());
    assert_eq!(site.names(), ["noon", "Monday morning"]);
    let list = site.get("/api/plans").json();
    let [noon, morning] = [0, 1].map(|place| site.plan(list["plans"][place]["id"].as_str().unwrap()));

    assert_eq!(morning.figures(&[])["lists"], json!([{"jobs": [3, 2, 1, 0], "fixed": 0, "pins": 1}]));
    assert_eq!(morning.file("timetable.csv").body, fs::read(fixtures.join("timetable.csv")).unwrap());
    assert_eq!(morning.ask("/workbook")["answers"]["ignore"], "Setup");
    // Its result outlasts a search, for Undo.
    assert_eq!(morning.planned()[0], 4);
    morning.act(&json!({"kind": "undo"})).json();
    assert_eq!(morning.file("timetable.csv").body, fs::read(fixtures.join("timetable.csv")).unwrap());

    // It was stored in the middle of its search, which is gone.
    let status = noon.ask("");
    assert_eq!((&status["state"], &status["earlier"]["name"]), (&json!("draft"), &json!("Monday morning")));
    assert!(status["failure"].is_string());
    noon.planned();
    assert!(noon.file("report.html").text().contains("New since the earlier plan: E."));

    let next = site.upload("name=next.csv", b"Job,Mix (min),Setup,Bake (min),Due\nX,1,1,2,\nY,2,3,1,\n");
    assert_eq!(next.ask("/workbook")["answers"], json!({"ignore": "Setup"}));
}
